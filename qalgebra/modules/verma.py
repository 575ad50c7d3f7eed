"""Verma modules, whose highest weight may hold symbols."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Element, Tensor, make
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.modules.patterns import Weight, read_row, row_text, simplified
from qalgebra.modules.quotients import half_power
from qalgebra.modules.sparse import SparseMatrix, kernel
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, Scalar

# The lowering words y of a vector Σ c·y·v, with their coefficients c.
_Words = dict[str, Scalar]


@dataclass(frozen=True)
class Verma:
    """The Verma module. A vector y·v is written as the element y, so that 1 is the highest vector v.

    A depth (d_1, ..., d_{n−1}) names the weight space Λ − Σ d_i α_i.

    >>> from qalgebra import gl, symbols, qint
    >>> U, a = gl(2), symbols("a")
    >>> U.verma((a, 0)).act(U.e[1], U.f[1] ** 2) == qint(2) * qint(a - 1) * U.f[1]
    True
    """

    algebra: GeneralLinear
    highest_weight: Weight

    def __repr__(self) -> str:
        return f"Verma module M{row_text(self.highest_weight)} of {self.algebra}"

    @cached_property
    def _letters(self) -> dict[str, tuple[int, ...]]:
        """The indices (i, j) of each letter, in PBW order."""
        return {c: letter.label(0)[1] for c, letter in sorted(self.algebra.bases.alphabet.letters.items())}

    def _element(self, x: Value) -> Tensor:
        element = self.algebra.tensor_of(self.algebra(x))
        if element.legs != 1:
            raise AlgebraError(
                f"only an element acts on a Verma module, not a tensor with {element.legs} legs"
            )
        return element

    def _vector(self, words: _Words) -> Element:
        vector: Element = make(self.algebra, 1, 0, {((word, 0),): c for word, c in words.items()})
        return vector

    def _on_highest(self, x: Tensor) -> _Words:
        words: _Words = {}
        for ((word, torus),), coefficient in x._shown().items():
            factor = coefficient * half_power(sum(k * self.highest_weight[at] for at, k in unpack(torus)))
            lowering = ""
            for character in word:
                i, j = self._letters[character]
                if i > j:
                    lowering += character
                else:
                    factor *= self.highest_weight[i - 1] if i == j else 0
            if factor:
                add_term(words, lowering, factor)
        return words

    def act(self, x: Value, vector: Value = 1) -> Element:
        """The element x applied to a vector."""
        start = self._vector(self._on_highest(self._element(vector)))
        return self._vector(self._on_highest(self._element(x) * start))

    def _depth(self, given: object) -> tuple[int, ...]:
        depth = read_row(given)
        if len(depth) != self.algebra.n - 1:
            raise AlgebraError(f"a depth has one entry for each of the {self.algebra.n - 1} simple roots")
        limits.check("exponent", sum(map(abs, depth)), "this depth")
        return depth

    def _words(self, depth: tuple[int, ...]) -> Iterator[str]:
        lowering = [(c, j - 1, i - 1) for c, (i, j) in self._letters.items() if i > j]
        partial = [("", depth)] if min(depth, default=0) >= 0 else []
        for position, (character, low, high) in enumerate(lowering):
            is_odd = self.algebra.bases.alphabet[character].parity
            # The last letter that reaches a simple root must use up what is left of it.
            ending = set(range(low, high)).difference(*(range(a, b) for _, a, b in lowering[position + 1 :]))
            longer = []
            for word, left in partial:
                most = min(left[low:high])
                for count in range(min(most, 1) if is_odd else most, -1, -1):
                    if all(left[k] == count for k in ending):
                        rest = tuple(d - count * (low <= k < high) for k, d in enumerate(left))
                        longer.append((word + character * count, rest))
                limits.check("terms", 20 * len(longer), "the size of this weight space")
            partial = longer
        return (word for word, _ in partial)

    def weight(self, depth: object) -> Weight:
        """The weight Λ − Σ d_i α_i."""
        d = (0, *self._depth(depth), 0)
        return tuple(simplified(x - d[k + 1] + d[k]) for k, x in enumerate(self.highest_weight))

    def basis(self, depth: object) -> list[Element]:
        """The PBW basis of one weight space."""
        return [self._vector({word: ONE}) for word in self._words(self._depth(depth))]

    def matrix(self, x: Value, depth: object) -> SparseMatrix:
        """An element of one weight, from the basis at this depth to that at the depth which it reaches."""
        element, start = self._element(x), self._depth(depth)
        end = tuple(d - rise for d, rise in zip(start, accumulate(element.weight()), strict=False))
        positions = {word: at for at, word in enumerate(self._words(end))}
        images = (self._on_highest(element * vector) for vector in self.basis(start))
        return SparseMatrix(len(positions), [{positions[w]: c for w, c in image.items()} for image in images])

    def shapovalov(self, depth: object) -> SparseMatrix:
        """The matrix of ⟨x·v, y·v⟩ = ⟨v, x†y·v⟩ on one weight space, with ⟨v, v⟩ = 1."""
        basis = self.basis(depth)
        adjoints = [x.star() for x in basis]
        columns = [
            {i: entry for i, x in enumerate(adjoints) if (entry := self._on_highest(x * y).get(""))}
            for y in basis
        ]
        return SparseMatrix(len(basis), columns)

    def singular_vectors(self, depth: object) -> list[Element]:
        """A basis of the vectors at this depth that every e_i kills, for generic values of the symbols."""
        basis, raising = self.basis(depth), [self.algebra.e[i] for i in range(1, self.algebra.n)]
        images = {
            j: {(k, word): c for k, e in enumerate(raising) for word, c in self._on_highest(e * y).items()}
            for j, y in enumerate(basis)
        }
        return [total(c * basis[j] for j, c in vector.items()) for vector in kernel(images)]
