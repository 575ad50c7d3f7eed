"""A rule file at one rank: its letters, its names, and a rewriting system for each basis."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from qalgebra.errors import AlgebraError, IndexRangeError, Place, RuleError
from qalgebra.language.builtins import builtin_names
from qalgebra.language.definitions import with_definitions
from qalgebra.language.evaluator import TENSOR_PRODUCT, arithmetic, index_range, instances
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Family, Value, out_of_range
from qalgebra.rewriting.alphabet import Alphabet, Label, label_text
from qalgebra.rewriting.patterns import matches
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.rulefile import RuleFile, head
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.scalar import ONE, symbol
from qalgebra.syntax import tree

# Gives the value of a generator by its label, or None if the label is to be expanded by its definition.
GeneratorValue = Callable[[Label], Value]


@dataclass(frozen=True)
class Relation:
    """One instance of a defining relation: `difference` is zero in the algebra."""

    name: str
    indices: Mapping[str, int]
    difference: Polynomial
    place: Place | None = None
    kind: str = "relation"

    @property
    def instance(self) -> str:
        indices = ", ".join(f"{name} = {value}" for name, value in self.indices.items())
        return f"{self.name} ({indices})" if indices else self.name

    def __str__(self) -> str:
        return f"the {self.kind} {self.instance}"


class Presentation:
    def __init__(self, rule_file: RuleFile, parities: tuple[int, ...]) -> None:
        self.rule_file = rule_file
        self.parities = parities
        no_tensors = {TENSOR_PRODUCT: _refuse_tensor}
        first = self.scopes(partial(self._free_generator, 0), no_tensors)[1]
        self.alphabet = Alphabet(rule_file, first)
        later = range(1, self.alphabet.basis_count)
        free = [first, *(self.scopes(partial(self._free_generator, basis), no_tensors)[1] for basis in later)]
        self.systems = [
            RewriteSystem(rule_file, self.alphabet, basis, scope) for basis, scope in enumerate(free)
        ]

    def __repr__(self) -> str:
        name, parities = self.rule_file.name, self.parities
        if any(parities):
            return f'{name}(parity="{"".join(map(str, parities))}")'
        return f"{name}({len(parities)})" if parities else name

    def scopes(self, generator: GeneratorValue, extra: Mapping[str, Value]) -> tuple[Scope, Scope]:
        """The names that users see, and those with the file's own `let`s, for generators of any type."""
        names = builtin_names(self.parities) | dict(extra)
        if not self.rule_file.uses_parities and any(
            "parity" in s.properties for s in self.rule_file.generators
        ):
            # Generators may be odd when no index is; [x,y] must then refuse two odd elements too.
            names[tree.COMMUTATOR] = builtin_names((1,))[tree.COMMUTATOR]
        names.update({name: symbol(name) for name in self.rule_file.symbols})
        public = Scope(names)
        private = with_definitions(public, self.rule_file.lets)

        def member(name: str, indices: tuple[int, ...]) -> Value:
            value = generator((name, indices))
            return self._defined((name, indices), private) if value is None else value

        for name, patterns in self._patterns().items():
            is_indexed = any(head(pattern)[1] for _, pattern in patterns)
            names[name] = (
                Family(name, partial(member, name)) if is_indexed else Deferred(partial(member, name, ()))
            )
        return public, private

    def _patterns(self) -> dict[str, list[tuple[tree.Quantifier, tree.Node]]]:
        """For each name, the left sides that declare or define it."""
        patterns = {
            name: [(equation.quantifier, equation.left) for equation in equations]
            for name, equations in self.rule_file.definitions.items()
        }
        for schema in self.rule_file.generators:
            for node in (node for names in schema.declaration.generators for node in names):
                patterns.setdefault(head(node)[0], []).append((schema.declaration.quantifier, node))
        return patterns

    def _free_generator(self, basis: int, label: Label) -> Polynomial | None:
        if not hasattr(self, "alphabet"):
            raise RuleError(f"{label_text(label)} cannot be used while the generators are being declared")
        letter = self.letter_in(basis, label)
        return None if letter is None else Polynomial(self.alphabet, {letter: ONE})

    def letter_in(self, basis: int, label: Label) -> str | None:
        """The letter of this basis that the label names; None if it stands for its definition."""
        letter = self.alphabet.by_label.get(label)
        if letter is None or (self.alphabet[letter].label(basis) != label and not self.is_primitive(letter)):
            return None
        return letter

    def _definitions(self, label: Label, scope: Scope) -> Iterator[tuple[tree.Equation, Scope]]:
        for equation in self.rule_file.definitions.get(label[0], ()):
            for inner in matches(equation.quantifier, [equation.left], [label], scope):
                yield equation, inner

    def _defined(self, label: Label, scope: Scope) -> Value:
        found = list(self._definitions(label, scope))
        if not found:
            raise self._missing(label, scope)
        if len(found) > 1:
            raise RuleError(f"{label_text(label)} is defined twice", found[1][0].place)
        return arithmetic(found[0][0].right, found[0][1])

    def _missing(self, label: Label, scope: Scope) -> AlgebraError:
        name, values = label
        patterns = self._patterns()[name]
        counts = {len(head(pattern)[1]) for _, pattern in patterns}
        if len(values) not in counts:
            count = min(counts)
            return AlgebraError(
                f"{name} takes {count} {'index' if count == 1 else 'indices'}, not {len(values)}"
            )
        text = f"{label_text(label)} does not exist" + (
            f" for n = {len(self.parities)}" if self.parities else ""
        )
        # Lowest first: an index below its range is at fault whatever the rank.
        for position in sorted(range(len(values)), key=values.__getitem__):
            spans = [_span(quantifier, pattern, position, scope) for quantifier, pattern in patterns]
            known = [span for span in spans if span is not None]
            if known and not any(values[position] in span for span in known):
                low, high = min(span.start for span in known), max(span.stop for span in known) - 1
                return out_of_range(
                    f"{text}: the index {values[position]} is outside {low}..{high}", position
                )
        return IndexRangeError(text)

    def is_primitive(self, letter: str) -> bool:
        """Whether the letter has no definition. Such a letter is the same element in every basis."""
        labels = self.alphabet[letter].labels
        scope = self.alphabet[letter].scope
        defined = {any(self._definitions(label, scope)) for label in labels}
        if len(defined) > 1:
            names = " and ".join(map(label_text, labels))
            raise RuleError(
                f"define both of {names}, or neither", self.alphabet[letter].schema.declaration.place
            )
        return not defined.pop()

    def definition(self, letter: str, basis: int, written_in: int | None = None) -> Polynomial:
        """What a letter of this basis is by definition, in the letters of that basis or of another."""
        system = self.systems[basis if written_in is None else written_in]
        return system.polynomial(self._defined(self.alphabet[letter].label(basis), system.scope))

    def relations(self, basis: int = 0) -> Iterator[Relation]:
        """The relations that the file states, or else its rules. Weights and inverses imply more."""
        system = self.systems[basis]
        kind = "relation" if self.rule_file.relations else "rule"
        for schema in self.rule_file.relations or self.rule_file.rules:
            equation = schema.equation
            for scope in instances(equation.quantifier, system.scope):
                difference = arithmetic(equation.left, scope) - arithmetic(equation.right, scope)
                yield Relation(schema.name, scope.names, system.polynomial(difference), equation.place, kind)

    def defined_letters(self) -> list[str]:
        """The generators that have a definition, such as the root vectors."""
        return [
            letter
            for letter in dict.fromkeys(self.alphabet.by_label.values())
            if not self.is_primitive(letter)
        ]

    def definition_place(self, letter: str, basis: int) -> Place | None:
        label = self.alphabet[letter].label(basis)
        return next(self._definitions(label, self.systems[basis].scope))[0].place

    def equations(self, basis: int) -> Iterator[Relation]:
        """All that presents the algebra on the letters of one basis: relations, then definitions."""
        yield from self.relations(basis)
        for letter in self.defined_letters():
            difference = Polynomial(self.alphabet, {letter: ONE}) - self.definition(letter, basis)
            name, place = self.alphabet.text(letter, basis), self.definition_place(letter, basis)
            yield Relation(name, {}, difference, place, "definition of")


def _refuse_tensor(*_legs: Value) -> Value:
    raise RuleError("a relation or a rule is about elements, not tensors")


def _span(quantifier: tree.Quantifier, pattern: tree.Node, position: int, scope: Scope) -> range | None:
    """The range of the pattern's index at this position, if it is a plain variable with a fixed range."""
    indices = head(pattern)[1]
    bound = {binder.name for binder in quantifier.binders}
    for binder in quantifier.binders:
        if (
            indices[position : position + 1] == (tree.Name(binder.name),)
            and not tree.names_in(binder) & bound
        ):
            return index_range(binder, scope)
    return None
