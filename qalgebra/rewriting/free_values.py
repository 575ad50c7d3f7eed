"""Tensors and matrices over the free algebra, which keep products as they are written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cache

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value, integer_indices, out_of_range, total
from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.display import legs_tree
from qalgebra.rewriting.polynomial import NOT_LINEAR, half_steps
from qalgebra.scalars.combinations import add_term, added, scaled
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, as_scalar, q_power
from qalgebra.syntax.text import to_text

# One word for each leg.
Legs = tuple[str, ...]
FreeTerms = dict[Legs, Scalar]


class FreeTensor(Operand):
    __slots__ = ("alphabet", "legs", "terms")

    def __init__(self, alphabet: Alphabet, legs: int, terms: FreeTerms) -> None:
        self.alphabet = alphabet
        self.legs = legs
        self.terms = terms

    @classmethod
    def of(cls, alphabet: Alphabet, value: Value) -> FreeTensor:
        """A tensor as it is, and a scalar as one leg."""
        if isinstance(value, FreeTensor):
            return value
        scalar = as_scalar(value)
        if scalar is None:
            raise AlgebraError("expected a scalar, an element or a tensor")
        return cls(alphabet, 1, {("",): scalar} if scalar else {})

    def _with(self, terms: FreeTerms) -> FreeTensor:
        return FreeTensor(self.alphabet, self.legs, terms)

    def _constant(self, scalar: Scalar) -> FreeTensor:
        return self._with({("",) * self.legs: scalar} if scalar else {})

    def as_scalar(self) -> Scalar | None:
        return None if any(map(any, self.terms)) else self.terms.get(("",) * self.legs, ZERO)

    def _paired(self, other: Value) -> tuple[FreeTensor, FreeTensor]:
        x, y = self, FreeTensor.of(self.alphabet, other)
        if x.legs == y.legs:
            return x, y
        scalar = min(x, y, key=lambda z: z.legs).as_scalar()
        if scalar is None:
            raise AlgebraError(f"the numbers of legs differ: {x.legs} and {y.legs}")
        return (y._constant(scalar), y) if x.legs < y.legs else (x, x._constant(scalar))

    def __add__(self, other: Value) -> Value:
        if isinstance(other, FreeMatrix):
            return NotImplemented
        x, y = self._paired(other)
        return x._with(added(x.terms, y.terms))

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, FreeMatrix):
            return NotImplemented
        if (scalar := as_scalar(other)) is not None:
            return self._with(scaled(self.terms, scalar))
        x, y = self._paired(other)
        limits.check("terms", 20 * len(x.terms) * len(y.terms), "the size of a product that is written out")
        parity = self.alphabet.parity
        product: FreeTerms = {}
        for left, a in x.terms.items():
            for right, b in y.terms.items():
                crossings = sum(parity(left[k]) * parity("".join(right[:k])) for k in range(1, x.legs))
                words = tuple(map(self.alphabet.tidied, map(str.__add__, left, right)))
                add_term(product, words, -a * b if crossings % 2 else a * b)
        return x._with(product)

    def tensor(self, other: FreeTensor) -> FreeTensor:
        limits.check("terms", 20 * len(self.terms) * len(other.terms), "the size of a tensor product")
        terms = {left + right: a * b for left, a in self.terms.items() for right, b in other.terms.items()}
        return FreeTensor(self.alphabet, self.legs + other.legs, terms)

    def inverse(self) -> FreeTensor:
        if not self.terms:
            raise DivisionError("division by zero")
        (words, coefficient), *more = self.terms.items()
        inverses = tuple(inverse for word in words if (inverse := self.alphabet.inverse(word)) is not None)
        if more or len(inverses) < self.legs:
            raise DivisionError("a trace can only invert a single word of invertible generators")
        sign = -1 if sum(map(self.alphabet.parity, words)) // 2 % 2 else 1
        return self._with({tuple(map(self.alphabet.tidied, inverses)): sign / coefficient})

    def _power(self, exponent: Scalar) -> Value:
        words = next(iter(self.terms)) if len(self.terms) == 1 else None
        if words is None or not all(self.alphabet[letter].is_exponential for letter in "".join(words)):
            return super()._power(exponent)
        legs = []
        for word in words:
            halves: Counter[int] = Counter()
            for letter in map(self.alphabet.__getitem__, word):
                halves[self.alphabet.cartan_position(letter)] += letter.sign
            powers = ((at, half_steps(q_power(k), exponent)) for at, k in sorted(halves.items()))
            legs.append("".join(self.alphabet.exponential(at, k) for at, k in powers))
        return self._with({tuple(legs): self.terms[words] ** exponent})

    def _exponential(self, base: Scalar) -> FreeTensor:
        legs, factor = [""] * self.legs, ONE
        for words, coefficient in sorted(self.terms.items()):
            letter = "".join(words)
            if not letter:
                factor = base**coefficient
            elif letter in self.alphabet.cartan_index:
                position = self.alphabet.cartan_index[letter]
                legs[words.index(letter)] += self.alphabet.exponential(
                    position, half_steps(base, coefficient)
                )
            else:
                raise AlgebraError(NOT_LINEAR)
        return self._with({tuple(legs): factor})

    def graded_parts(self) -> tuple[FreeTensor, FreeTensor]:
        parts: tuple[FreeTerms, FreeTerms] = ({}, {})
        for words, coefficient in self.terms.items():
            parts[self.alphabet.parity("".join(words))][words] = coefficient
        return self._with(parts[0]), self._with(parts[1])

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        return to_text(legs_tree(self.alphabet, self.terms))


class FreeMatrix(Operand):
    """A square matrix of scalars and free tensors. `modules` names what it acts on, for the q-trace."""

    __slots__ = ("entry", "modules", "size")
    __iter__ = None

    def __init__(self, size: int, entry: Callable[[int, int], Value], modules: frozenset[str]) -> None:
        self.size = size
        self.entry = cache(entry)
        self.modules = modules

    def __getitem__(self, indices: tuple[int, int]) -> Value:
        position = integer_indices(indices)
        if len(position) != 2 or not all(1 <= index <= self.size for index in position):
            raise out_of_range(f"a matrix takes 2 indices in 1..{self.size}", None)
        return self.entry(*position)

    def positions(self) -> list[tuple[int, int]]:
        return [(i, j) for i in range(1, self.size + 1) for j in range(1, self.size + 1)]

    def _constant(self, scalar: Value) -> FreeMatrix:
        return FreeMatrix(self.size, lambda i, j: scalar if i == j else ZERO, self.modules)

    def _operand(self, other: Value) -> FreeMatrix:
        matrix = other if isinstance(other, FreeMatrix) else self._constant(other)
        if matrix.size != self.size:
            raise AlgebraError(f"the sizes of the matrices differ: {self.size} and {matrix.size}")
        return matrix

    def __add__(self, other: Value) -> FreeMatrix:
        y = self._operand(other)
        return FreeMatrix(self.size, lambda i, j: self.entry(i, j) + y.entry(i, j), self.modules | y.modules)

    def __mul__(self, other: Value) -> FreeMatrix:
        y = self._operand(other)

        def entry(i: int, j: int) -> Value:
            return total(self.entry(i, k) * y.entry(k, j) for k in range(1, self.size + 1) if y.entry(k, j))

        return FreeMatrix(self.size, entry, self.modules | y.modules)

    def __rmul__(self, other: Value) -> FreeMatrix:
        return self._operand(other) * self

    def inverse(self) -> FreeMatrix:
        raise AlgebraError("the inverse of a matrix cannot be traced")

    def _exponential(self, base: Scalar) -> FreeMatrix:
        if any(self.entry(i, j) for i, j in self.positions() if i != j):
            raise AlgebraError("a matrix in an exponent of q must be diagonal")
        return FreeMatrix(self.size, lambda i, j: base ** self.entry(i, i) if i == j else ZERO, self.modules)

    def __bool__(self) -> bool:
        return any(self.entry(*position) for position in self.positions())
