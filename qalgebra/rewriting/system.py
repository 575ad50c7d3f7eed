"""The rules of one basis, built on demand, and the plain rewriter that applies them one at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from qalgebra.bounds import limits
from qalgebra.errors import Place, RuleError
from qalgebra.language.evaluator import arithmetic, instances
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.patterns import matches
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.rulefile import NamedEquation, RuleFile
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, Scalar, q_power
from qalgebra.syntax import tree


@dataclass(frozen=True, eq=False)
class Rule:
    """word → replacement. Rules that follow from the declarations have no place."""

    name: str
    word: str
    replacement: dict[str, Scalar]
    place: Place | None = None


class RewriteSystem:
    def __init__(self, rule_file: RuleFile, alphabet: Alphabet, basis: int, scope: Scope) -> None:
        self.alphabet = alphabet
        self.basis = basis
        self.scope = scope
        generator_names = rule_file.generator_names()
        patterns = [
            (schema, _pair_pattern(schema.equation.left, generator_names)) for schema in rule_file.rules
        ]
        self._pair_schemas = [(schema, pair) for schema, pair in patterns if pair]
        self._other_schemas = [schema for schema, pair in patterns if not pair]
        self._first_rules: dict[str, Rule | None] = {}

    def polynomial(self, value: Value) -> Polynomial:
        """A value of an expression in this system's scope, with a scalar taken as a constant."""
        polynomial: Polynomial = Polynomial(self.alphabet, {}) + value
        return polynomial

    @cached_property
    def _listed_rules(self) -> dict[str, list[Rule]]:
        """Rules whose left side is no plain pair of generators cannot be matched, so they are listed."""
        rules: dict[str, list[Rule]] = {}
        for schema in self._other_schemas:
            left = schema.equation.left
            for scope in instances(schema.equation.quantifier, self.scope):
                terms = self.polynomial(arithmetic(left, scope)).terms
                word = next(iter(terms), "")
                if not word or terms != {word: ONE}:
                    raise RuleError(
                        "the left side of a rule must be one word, with no coefficient", left.place
                    )
                if any(self.alphabet[letter].is_exponential for letter in word):
                    raise RuleError(
                        "the rules for q^H follow from the weights and cannot be given", left.place
                    )
                rules.setdefault(word, []).append(self._instance(schema, word, scope))
        return rules

    @cached_property
    def lengths(self) -> list[int]:
        """The lengths that the left side of a rule may have."""
        return sorted({2, *map(len, self._listed_rules)})

    def rules_for(self, word: str) -> Iterator[Rule]:
        """Every rule with exactly this left side."""
        if len(word) == 2:
            yield from self._declared_rules(word)
            letters = [self.alphabet[character] for character in word]
            if all(letter.sign == 1 and not letter.is_exponential for letter in letters):
                labels = [letter.label(self.basis) for letter in letters]
                for schema, pair in self._pair_schemas:
                    for scope in matches(schema.equation.quantifier, pair, labels, self.scope):
                        yield self._instance(schema, word, scope)
        yield from self._listed_rules.get(word, ())

    def rule_for(self, word: str) -> Rule | None:
        """The rule that rewriting uses for this left side."""
        if len(word) != 2:
            return next(self.rules_for(word), None)
        if word not in self._first_rules:
            self._first_rules[word] = next(self.rules_for(word), None)
        return self._first_rules[word]

    def all_rules(self) -> Iterator[Rule]:
        pairs = (x + y for x in self.alphabet.letters for y in self.alphabet.letters)
        for word in (*pairs, *(word for word in self._listed_rules if len(word) != 2)):
            yield from self.rules_for(word)

    def _declared_rules(self, word: str) -> Iterator[Rule]:
        """The rules that come with inverses, Cartan generators and weights."""
        x, y = word[0], word[1]
        left, right = self.alphabet[x], self.alphabet[y]
        if self.alphabet.inverse(x) == y:
            yield Rule("inverse", word, {"": ONE})
        elif x > y and left.schema.is_cartan and right.schema.is_cartan:
            yield Rule("cartan-commute", word, {y + x: ONE})
        elif x > y and (left.schema.is_cartan or right.schema.is_cartan):
            cartan, other, direction = (left, right, 1) if left.schema.is_cartan else (right, left, -1)
            weight = direction * other.weight.get(self.alphabet.cartan_position(cartan), 0)
            if cartan.is_exponential:
                yield Rule("weight", word, {y + x: q_power(cartan.sign * weight)})
            else:
                yield Rule(
                    "weight", word, {y + x: ONE} | ({other.character: Scalar(weight)} if weight else {})
                )

    def _instance(self, schema: NamedEquation, word: str, scope: Scope) -> Rule:
        place = schema.equation.place
        replacement = self.polynomial(arithmetic(schema.equation.right, scope)).terms
        for result in replacement:
            fault = ""
            if self.alphabet.order_key(result) >= self.alphabet.order_key(word):
                fault = "is not a smaller word, so rewriting might never end"
            elif self.alphabet.parity(result) != self.alphabet.parity(word):
                fault = "has the other parity"
            if fault:
                before, after = (self.alphabet.text(w, self.basis) for w in (word, result))
                raise RuleError(f"the rule {schema.name} turns {before} into {after}, which {fault}", place)
        return Rule(schema.name, word, replacement, place)

    def redex(self, word: str) -> tuple[int, Rule] | None:
        """The leftmost position at which a rule applies, with that rule; None if the word is normal."""
        for position in range(len(word)):
            for length in self.lengths:
                if position + length <= len(word) and (
                    rule := self.rule_for(word[position : position + length])
                ):
                    return position, rule
        return None

    def reduce(self, terms: dict[str, Scalar]) -> dict[str, Scalar]:
        """The normal form of a combination of words."""
        pending = dict(terms)
        keys = {word: self.alphabet.order_key(word) for word in pending}
        normal = {}
        while pending:
            # Largest first: a word never comes back once it has been rewritten.
            word = max(pending, key=keys.__getitem__)
            coefficient = pending.pop(word)
            found = self.redex(word)
            if found is None:
                normal[word] = coefficient
                continue
            position, rule = found
            for middle, factor in rule.replacement.items():
                result = word[:position] + middle + word[position + len(rule.word) :]
                add_term(pending, result, coefficient * factor)
                keys[result] = self.alphabet.order_key(result)
            limits.check("terms", len(keys), "the number of words rewritten")
        return normal


def _pair_pattern(left: tree.Node, generator_names: set[str]) -> tuple[tree.Node, ...]:
    """The two generators that a left side x*y or x^2 names, or nothing if it has another shape."""
    match left:
        case tree.Product((x, y)):
            pair = (x, y)
        case tree.Power(x, tree.Number(2)):
            pair = (x, x)
        case _:
            return ()
    names = [node.target if isinstance(node, tree.Index) else node for node in pair]
    return pair if all(isinstance(name, tree.Name) and name.name in generator_names for name in names) else ()
