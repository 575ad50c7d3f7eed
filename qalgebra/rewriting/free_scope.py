"""The language over the free algebra: definitions and maps are written out, and no rule is applied."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, cached_property, reduce

from qalgebra.errors import AlgebraError
from qalgebra.language.builtins import comprehension
from qalgebra.language.evaluator import TENSOR_PRODUCT, arithmetic, index_range, instances, truth
from qalgebra.language.scope import Scope
from qalgebra.language.values import Form, Value, inverse, total
from qalgebra.rewriting.alphabet import Label
from qalgebra.rewriting.free_values import FreeMatrix, FreeTensor, FreeTerms
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import MapSchema
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q
from qalgebra.syntax import tree


class FreeScope:
    """`scope` has the names of a presentation, with values in the letters of its first basis."""

    def __init__(self, presentation: Presentation, extra: Callable[[FreeScope], Mapping[str, Value]]) -> None:
        self.presentation = presentation
        self.alphabet = presentation.alphabet
        names = {
            TENSOR_PRODUCT: lambda *factors: reduce(FreeTensor.tensor, map(self.tensor_of, factors)),
            "flip": self._flip,
            "mul": self._mul,
            "matrix": Form(_matrix),
            "acting_on": _acting_on,
            "block": _block,
            "transpose": _transpose,
        }
        maps = {name: FreeMap(self, schema) for name, schema in presentation.rule_file.maps.items()}
        self.scope, self.file_scope = presentation.scopes(self._generator, {**names, **extra(self), **maps})

    def tensor_of(self, value: Value) -> FreeTensor:
        return FreeTensor.of(self.alphabet, value)

    def word(self, *legs: str) -> FreeTensor:
        return FreeTensor(self.alphabet, len(legs), {legs: ONE})

    def _generator(self, label: Label) -> FreeTensor | None:
        letter = self.presentation.letter_in(0, label)
        return None if letter is None else self.word(letter)

    def _flip(self, value: Value, /) -> Value:
        x = self.word("", "") * self.tensor_of(value)
        parity = self.alphabet.parity
        terms: FreeTerms = {
            (b, a): -c if parity(a) and parity(b) else c for (a, b), c in _two_legs(x).terms.items()
        }
        return FreeTensor(self.alphabet, 2, terms)

    def _mul(self, value: Value, /, leg: Value = None) -> Value:
        x = self.tensor_of(value)
        start = 0 if leg is None else _leg_index(leg, x.legs - 1)
        stop = x.legs if leg is None else start + 2
        joined = (c * self.word(*w[:start], "".join(w[start:stop]), *w[stop:]) for w, c in x.terms.items())
        return total(joined)


class FreeMap:
    """A map of the rule file, applied letter by letter."""

    def __init__(self, free: FreeScope, schema: MapSchema) -> None:
        self.name = schema.name
        self._free = free
        self._schema = schema
        self._reverses = schema.kind == "antihomomorphism"
        self._of_letter = cache(self._letter_image)

    @cached_property
    def _given(self) -> dict[str, Value]:
        system = self._free.presentation.systems[0]
        return {
            next(iter(system.polynomial(arithmetic(line.left, scope)).terms)): arithmetic(
                line.right, self._free.file_scope.child(scope.names)
            )
            for line in self._schema.images
            for scope in instances(line.quantifier, system.scope)
        }

    @cached_property
    def _unit(self) -> Value:
        """The image of 1: a scalar, a tensor with the most legs, or a matrix."""
        units = [x._constant(ONE) for x in self._given.values() if not isinstance(x, (int, Scalar))]
        return max(units, key=lambda unit: getattr(unit, "legs", 0), default=ONE)

    def _letter_image(self, character: str) -> Value:
        alphabet = self._free.alphabet
        letter = alphabet[character]
        plain = alphabet.by_label[letter.labels[0]]
        if letter.is_exponential:
            return q ** (self._of_letter(plain) * letter.sign / 2)
        if letter.sign < 0:
            return inverse(self._of_letter(plain)) * (-1 if self._reverses and letter.parity else 1)
        if character in self._given:
            return self._unit * self._given[character]
        definition = self._free.presentation.definition(character, 0)
        return total(self._of_word(word) * c for word, c in definition.terms.items())

    def _of_word(self, word: str) -> Value:
        image = self._unit
        for letter in reversed(word) if self._reverses else word:
            image = image * self._of_letter(letter)
        odd_pairs = sum(self._free.alphabet[letter].parity for letter in word) // 2
        return -image if self._reverses and odd_pairs % 2 else image

    def __call__(self, value: Value, /, leg: Value = None) -> Value:
        if "even-only" in self._schema.flags and any(self._free.presentation.parities):
            raise AlgebraError(f"{self.name} is not defined for a superalgebra")
        if isinstance(value, FreeMatrix):
            return FreeMatrix(value.size, lambda i, j: self._on_entry(value[i, j], leg), value.modules)
        x = self._free.tensor_of(value)
        if x.legs == 1:
            image = total([self._unit * ZERO, *(self._of_word(word) * c for (word,), c in x.terms.items())])
            return _acting_on(self, image) if isinstance(image, FreeMatrix) else image
        if leg is not None:
            return self._on_leg(x, _leg_index(leg, x.legs))
        if "legwise" not in self._schema.flags:
            raise AlgebraError(f"say on which of the {x.legs} legs {self.name} acts, as in leg=1")
        return reduce(self._on_leg, reversed(range(x.legs)), x)

    def _on_entry(self, entry: Value, leg: Value) -> Value:
        return self(entry, leg) if self._free.tensor_of(entry).as_scalar() is None else entry

    def _on_leg(self, x: FreeTensor, at: int) -> FreeTensor:
        if isinstance(self._unit, FreeMatrix):
            raise AlgebraError(f"{self.name} on one leg of a tensor cannot be traced")
        parts = [FreeTensor(x.alphabet, x.legs - 1 + getattr(self._unit, "legs", 0), {})]
        for words, coefficient in x.terms.items():
            image = self._of_word(words[at]) * coefficient
            middle = image if isinstance(image, FreeTensor) else FreeTensor(x.alphabet, 0, {(): ONE}) * image
            parts.append(
                self._free.word(*words[:at]).tensor(middle).tensor(self._free.word(*words[at + 1 :]))
            )
        summed: FreeTensor = total(parts)
        return summed


def _leg_index(leg: Value, last: int) -> int:
    number = whole_number(leg, "a leg")
    if not 1 <= number <= last:
        raise AlgebraError(f"leg {number} is out of range")
    return number - 1


def _two_legs(x: FreeTensor) -> FreeTensor:
    if x.legs != 2:
        raise AlgebraError(f"flip needs two legs, not {x.legs}")
    return x


def free_matrix(value: Value) -> FreeMatrix:
    if not isinstance(value, FreeMatrix):
        raise AlgebraError("expected a matrix")
    return value


def _matrix(call: tree.Call, scope: Scope) -> FreeMatrix:
    body, quantifier = comprehension(call).body, comprehension(call).quantifier
    spans = [index_range(binder, scope) for binder in quantifier.binders]
    if len(spans) != 2 or spans[0] != spans[1] or spans[0].start != 1 or not 1 < spans[0].stop <= 1000:
        raise AlgebraError("expected matrix(X for i, j in 1..m), with m below 1,000 in a trace")
    row, column = (binder.name for binder in quantifier.binders)

    def entry(i: int, j: int) -> Value:
        inner = scope.child({row: i, column: j})
        return ONE * arithmetic(body, inner) if truth(quantifier.condition, inner) else ZERO

    return FreeMatrix(len(spans[0]), entry, frozenset())


def _acting_on(module: Value, value: Value, /) -> FreeMatrix:
    if not isinstance(module, FreeMap):
        raise AlgebraError("expected the name of a representation, such as pi")
    return FreeMatrix(free_matrix(value).size, value.entry, frozenset([module.name]))


def _block(value: Value, size: Value, /) -> FreeMatrix:
    if not 1 <= whole_number(size, "the size of a block") <= free_matrix(value).size:
        raise AlgebraError(f"the size of the block is outside 1..{value.size}")
    return FreeMatrix(whole_number(size, "the size of a block"), value.entry, value.modules)


def _transpose(value: Value, /) -> FreeMatrix:
    return FreeMatrix(free_matrix(value).size, lambda i, j: value.entry(j, i), frozenset())
