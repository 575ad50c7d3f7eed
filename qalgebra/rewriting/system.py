"""The rules of one basis, built from the schemas of a rule file on demand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from qalgebra.errors import RuleError
from qalgebra.language.evaluator import arithmetic, instances
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.rewriting.alphabet import Alphabet, Label, label_of
from qalgebra.rewriting.declared import conjugated_rule, declared_rule
from qalgebra.rewriting.patterns import matches
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.rewriter import Rewriter, Words
from qalgebra.rewriting.rewriter import Rule as Rule
from qalgebra.rewriting.rulefile import NamedEquation, RuleFile
from qalgebra.rewriting.screening import Screen
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE
from qalgebra.syntax import tree

LONGEST_LEFT_SIDE = 1000


class RewriteSystem(Rewriter):
    def __init__(self, rule_file: RuleFile, alphabet: Alphabet, basis: int, scope: Scope) -> None:
        self.alphabet = alphabet
        self.basis = basis
        self.scope = scope
        self._generator_names = rule_file.generator_names()
        # Schemas with indices and two generators on the left are matched; the others are listed.
        self._matched: list[tuple[NamedEquation, tuple[tree.Node, ...]]] = []
        self._listed: list[NamedEquation] = []
        for schema in rule_file.rules:
            if schema.equation.quantifier.binders and (pair := self._pair_pattern(schema.equation)):
                self._matched.append((schema, pair))
            else:
                self._listed.append(schema)
        self._first_rules: dict[str, Rule | None] = {}
        self._screen = Screen(self._matched)

    def polynomial(self, value: Value) -> Polynomial:
        """A value of an expression in this system's scope, with a scalar taken as a constant."""
        polynomial: Polynomial = Polynomial(self.alphabet, {}) + value
        return polynomial

    def _pair_pattern(self, equation: tree.Equation) -> tuple[tree.Node, ...]:
        """The two generators that a left side x*y or x^2 names, or nothing if it has another shape."""
        match equation.left:
            case tree.Product((x, y)):
                pair = (x, y)
            case tree.Power(x, tree.Number(2)):
                pair = (x, x)
            case _:
                return ()
        known = self._generator_names - {binder.name for binder in equation.quantifier.binders}
        names = [node.target if isinstance(node, tree.Index) else node for node in pair]
        return pair if all(isinstance(name, tree.Name) and name.name in known for name in names) else ()

    def left_word(self, equation: tree.Equation, indices: Scope) -> str | None:
        """The left side of one instance of a rule, if it is a word in the letters of this basis."""
        scope = self.scope.child(indices.names)
        if pair := self._pair_pattern(equation):
            letters = [self._letter(label_of(node, scope)) for node in pair]
            return "".join(letters) if all(letters) else None
        terms = self.polynomial(arithmetic(equation.left, scope)).terms
        word = next(iter(terms), "")
        if not word or terms != {word: ONE}:
            return None
        if any(self.alphabet[letter].is_exponential for letter in word):
            raise RuleError(
                "the rules for q^H follow from the weights and cannot be given", equation.left.place
            )
        if len(word) > LONGEST_LEFT_SIDE:
            raise RuleError(f"a left side has at most {LONGEST_LEFT_SIDE:,} letters", equation.left.place)
        return word

    def _letter(self, label: Label) -> str:
        letter = self.alphabet.by_label.get(label)
        return letter if letter is not None and self.alphabet[letter].label(self.basis) == label else ""

    def _rules_of(self, schemas: list[NamedEquation]) -> Iterator[Rule]:
        for schema in schemas:
            for scope in instances(schema.equation.quantifier, self.scope):
                if word := self.left_word(schema.equation, scope):
                    yield self._instance(schema, word, scope)

    def stated_rules(self) -> Iterator[Rule]:
        """The rules that the file gives for this basis, whether or not they are fit for use."""
        return self._rules_of([schema for schema, _ in self._matched] + self._listed)

    @cached_property
    def _listed_rules(self) -> dict[str, list[Rule]]:
        rules: dict[str, list[Rule]] = {}
        for rule in self._rules_of(self._listed):
            rules.setdefault(rule.word, []).append(self._checked(rule))
        return rules

    @cached_property
    def lengths(self) -> list[int]:
        return sorted({2, *map(len, self._listed_rules)})

    def rules_for(self, word: str) -> Iterator[Rule]:
        """Every rule with exactly this left side."""
        if len(word) == 2:
            if rule := declared_rule(self.alphabet, word):
                yield rule
            is_open = rule is None and word not in self._listed_rules
            letters = [self.alphabet[character] for character in word]
            if all(letter.sign == 1 and not letter.is_exponential for letter in letters):
                labels = [letter.label(self.basis) for letter in letters]
                for schema, pair in self._screen(labels):
                    for scope in matches(schema.equation.quantifier, pair, labels, self.scope):
                        yield self._checked(self._instance(schema, word, scope))
            elif is_open and (rule := conjugated_rule(self.alphabet, word, self.rule_for)):
                yield rule
        yield from self._listed_rules.get(word, ())

    def rule_for(self, word: str) -> Rule | None:
        try:
            return self._first_rules[word]
        except KeyError:
            pass
        rule = next(self.rules_for(word), None)
        if len(word) == 2:
            self._first_rules[word] = rule
        return rule

    @cached_property
    def _all_rules(self) -> list[Rule]:
        pairs = (x + y for x in self.alphabet.letters for y in self.alphabet.letters)
        others = (word for word in self._listed_rules if len(word) != 2)
        return [rule for words in (pairs, others) for word in words for rule in self.rules_for(word)]

    def all_rules(self) -> Iterator[Rule]:
        return iter(self._all_rules)

    def _instance(self, schema: NamedEquation, word: str, scope: Scope) -> Rule:
        terms: Words = {}
        for result, factor in self.polynomial(arithmetic(schema.equation.right, scope)).terms.items():
            add_term(terms, self.alphabet.tidied(result), factor)
        # The rewriter skips a factor that it knows to be 1.
        replacement = {result: ONE if factor == ONE else factor for result, factor in terms.items()}
        return Rule(schema.name, word, replacement, schema.equation.place)

    def fault(self, rule: Rule) -> str | None:
        """Why the rule cannot be used, if it cannot."""
        for result in rule.replacement:
            if self.alphabet.order_key(result) >= self.alphabet.order_key(rule.word):
                fault = "is not a smaller word, so rewriting might never end"
            elif self.alphabet.parity(result) != self.alphabet.parity(rule.word):
                fault = "has the other parity"
            else:
                continue
            before, after = (self.alphabet.text(word, self.basis) for word in (rule.word, result))
            return f"the rule {rule.name} turns {before} into {after}, which {fault}"
        return None

    def _checked(self, rule: Rule) -> Rule:
        if fault := self.fault(rule):
            raise RuleError(fault, rule.place)
        return rule
