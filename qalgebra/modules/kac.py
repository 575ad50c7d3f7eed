"""Modules that superalgebras have too: the vector module, and Kac modules."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import combinations, pairwise, product
from typing import Any

from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.errors import AlgebraError
from qalgebra.modules.irreducible import GelfandTsetlin
from qalgebra.modules.module import EXACT, Module
from qalgebra.modules.patterns import Weight, read_row, row_text
from qalgebra.modules.sparse import SparseMatrix, Vector
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.combinations import add_multiple
from qalgebra.scalars.scalar import ONE, Scalar

# A normal word in the odd lowering letters, and a basis vector of each of the two even factors.
State = tuple[str, int, int]


class VectorModule(Module):
    def __init__(self, algebra: GeneralLinear) -> None:
        super().__init__(algebra, "V", algebra.n)

    def __reduce__(self) -> tuple[Any, ...]:
        return VectorModule, (self.algebra,)

    def _weights(self) -> list[Weight]:
        return [tuple(int(i == j) for j in range(self.dim)) for i in range(self.dim)]

    @cached_property
    def parities(self) -> tuple[int, ...]:
        return self.algebra.parities

    def _simple(self, i: int, j: int) -> SparseMatrix:
        return SparseMatrix(
            self.dim, [{i - 1: ONE} if column == j else {} for column in range(1, self.dim + 1)]
        )


class KacModule(Module):
    """Induced from an irreducible module of gl(m) ⊕ gl(n), on which the odd raising operators vanish.

    A generator acts by moving right through the odd word of a state, with the algebra's own rules.
    """

    def __init__(self, algebra: GeneralLinear, weight: object) -> None:
        even = algebra.parities.count(0)
        if not 0 < even < algebra.n or any(algebra.parities[:even]):
            raise AlgebraError(f"a Kac module needs gl(m, n) with its even indices first, not {algebra}")
        self.highest_weight = read_row(weight, algebra.n)
        blocks = self.highest_weight[:even], self.highest_weight[even:]
        if any(left < right for block in blocks for left, right in pairwise(block)):
            even_part = f"gl({even}) ⊕ gl({algebra.n - even})"
            raise AlgebraError(f"the weight {row_text(self.highest_weight)} is not dominant for {even_part}")
        self._even = even
        self._factors = [GelfandTsetlin(algebra.of((0,) * len(block)), block, EXACT) for block in blocks]
        self._alphabet = algebra.bases.alphabet
        self._odd = [
            self._alphabet.by_label["E", (j, i)]
            for i in range(1, even + 1)
            for j in range(even + 1, algebra.n + 1)
        ]
        dim = 2 ** len(self._odd) * self._factors[0].dim * self._factors[1].dim
        super().__init__(algebra, f"K{row_text(self.highest_weight)}", dim)
        self._letter_on = cache(self._letter_on_state)

    def __reduce__(self) -> tuple[Any, ...]:
        return KacModule, (self.algebra, self.highest_weight)

    @cached_property
    def _states(self) -> dict[State, int]:
        self._check_size()
        words = (
            "".join(word) for count in range(len(self._odd) + 1) for word in combinations(self._odd, count)
        )
        states = product(words, range(self._factors[0].dim), range(self._factors[1].dim))
        return {(word, a, b): position for position, (word, a, b) in enumerate(states)}

    def _weight(self, state: State) -> Weight:
        word, a, b = state
        lowered = dict(unpack(self.algebra.bases.weights[word]))
        top = (*self._factors[0].weights[a], *self._factors[1].weights[b])
        return tuple(entry + lowered.get(i, 0) for i, entry in enumerate(top))

    def _weights(self) -> list[Weight]:
        return list(map(self._weight, self._states))

    @cached_property
    def parities(self) -> tuple[int, ...]:
        return tuple(len(word) % 2 for word, _, _ in self._states)

    def _simple(self, i: int, j: int) -> SparseMatrix:
        letter = self._alphabet.by_label["E", (i, j)]
        columns = (self._letter_on(letter, state) for state in self._states)
        return SparseMatrix(
            self.dim, [{self._states[state]: c for state, c in column.items()} for column in columns]
        )

    def _element(self, letter: str) -> Tensor:
        element: Tensor = make(self.algebra, 1, 0, {((letter, 0),): ONE})
        return element

    def _element_on(self, x: Tensor, state: State) -> Vector:
        result: Vector = {}
        weight = self._weight(state)
        for ((word, torus),), coefficient in x._terms.items():
            vector = {state: coefficient.shifted(sum(k * weight[i] for i, k in unpack(torus)))}
            add_multiple(result, ONE, self._word_on(word, vector))
        return result

    def _word_on(self, word: str, vector: Vector) -> Vector:
        for letter in reversed(word):
            moved: Vector = {}
            for state, coefficient in vector.items():
                add_multiple(moved, coefficient, self._letter_on(letter, state))
            vector = moved
        return vector

    def _letter_on_state(self, letter: str, state: State) -> Vector:
        word, a, b = state
        if letter in self._odd and (not word or letter < word[0]):
            return {(letter + word, a, b): ONE}
        if not word:
            return self._on_even_factors(letter, a, b)
        x, first, rest = self._element(letter), self._element(word[0]), (word[1:], a, b)
        if letter >= word[0]:
            return self._element_on(x * first, rest)
        # An even lowering letter is already in normal order here, so its rule is read backwards.
        swapped = first * x
        factor: Scalar = swapped.coefficient(x * first).inverse()
        result = self._word_on(word[0] + letter, {rest: factor})
        add_multiple(result, ONE, self._element_on(x * first - factor * swapped, rest))
        return result

    def _on_even_factors(self, letter: str, a: int, b: int) -> Vector:
        i, j = self._alphabet[letter].label(0)[1]
        if self._alphabet[letter].parity:
            return {}
        if abs(i - j) > 1:
            result: Vector = {}
            for word, coefficient in self.algebra.presentation.definition(letter, 0).terms.items():
                add_multiple(result, ONE, self._word_on(word, {("", a, b): coefficient}))
            return result
        # The simple generators of the odd block obey the relations of gl(n) as they stand.
        if i <= self._even:
            return {("", row, b): c for row, c in self._factors[0]._simple(i, j)._column(a).items()}
        matrix = self._factors[1]._simple(i - self._even, j - self._even)
        return {("", a, row): c for row, c in matrix._column(b).items()}
