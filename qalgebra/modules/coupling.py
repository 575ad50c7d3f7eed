"""Clebsch–Gordan coefficients for any two irreducible modules."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.modules.elements import root_free_entry, squared_length
from qalgebra.modules.irreducible import GelfandTsetlin
from qalgebra.modules.module import TensorProduct
from qalgebra.modules.orthogonal import inner, orthogonalised
from qalgebra.modules.patterns import (
    Pattern,
    Weight,
    all_patterns,
    changed_entry,
    highest_pattern,
    is_valid,
    moved,
    parent,
    read_rows,
    row,
    row_text,
    weight_of,
)
from qalgebra.modules.quotients import factorials_as_q_numbers
from qalgebra.modules.sparse import SparseMatrix, Vector, kernel
from qalgebra.modules.surds import Surd, merged, square_root
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.combinations import add_multiple, scaled
from qalgebra.scalars.factoring import sign_for_large_q
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE, common_denominator, q_power

PHASES = ("condon-shortley", "paper")


class Coupled(NamedTuple):
    """A basis vector of one of the irreducible modules in a tensor product. Copies count from 1."""

    pattern: Pattern
    copy: int


class _Copy(NamedTuple):
    # The factor that gives the highest vector length 1 and its phase.
    scale: Surd
    # The image of each vector of the basis with no roots, as far as they are known.
    images: dict[Pattern, Vector]


class ClebschGordan:
    """The coefficients ⟨target | first ⊗ second⟩ between orthonormal bases, worked out as they are needed.

    >>> from qalgebra import gl
    >>> C = gl(2).clebsch_gordan((1, 0), (1, 0))
    >>> C("1,0;1", "1,0;0", "1,1;1")
    q^(-1/2)*sqrt(1/qint(2))
    """

    def __init__(
        self, algebra: GeneralLinear, first: Weight, second: Weight, q: float | None, phase: str
    ) -> None:
        if phase not in PHASES:
            raise AlgebraError(f'the phase is "condon-shortley" or "paper", not {str(phase)[:40]!r}')
        self._arguments = (algebra, first, second, q, phase)
        self._q, self._phase = q, phase
        self._first, self._second = GelfandTsetlin(algebra, first), GelfandTsetlin(algebra, second)
        self._space = TensorProduct(self._first, self._second)
        self._space._check_size()
        self._check_work(self._space.dim)
        self._constituents = self._space.decompose()
        self._copies = cache(self._find_copies)
        self._simple = cache(GelfandTsetlin._simple)

    def _check_work(self, count: int) -> None:
        """The degree of a coefficient grows as the product of the spreads of the weights."""
        a, b = (m.highest_weight[0] - m.highest_weight[-1] + 1 for m in (self._first, self._second))
        what = f"the size of the coefficients of {self._space.name[:80]}"
        limits.check("scalar_bits", count * (4 * a * b + 1000), what)

    def __reduce__(self) -> tuple[Any, ...]:
        return ClebschGordan, self._arguments

    def __repr__(self) -> str:
        return f"Clebsch-Gordan coefficients of {self._space.name}" + (
            f" at q = {self._q}" if self._q else ""
        )

    @property
    def multiplicities(self) -> dict[Weight, int]:
        """The number of copies of each irreducible module, by highest weight."""
        return dict(self._constituents)

    @property
    def targets(self) -> list[Coupled]:
        """The coupled basis, in the order of the columns of `matrix`."""
        return [
            Coupled(pattern, copy)
            for weight, count in self._constituents.items()
            for copy in range(1, count + 1)
            for pattern in all_patterns(weight)
        ]

    def __call__(self, first: object, second: object, target: object, copy: int = 1) -> Any:
        """One coefficient. It is 0 for a target that the product does not hold."""
        position = self._first.index(first) * self._second.dim + self._second.index(second)
        n = self._space.algebra.n
        pattern, copy = read_rows(target, n, n), whole_number(copy, "the number of a copy")
        if any(type(entry) is not int for entries in pattern for entry in entries):
            raise AlgebraError("Clebsch-Gordan coefficients need patterns of integers")
        count = self._constituents.get(pattern[0], 0)
        if copy < 1 or 0 < count < copy:
            raise AlgebraError(f"there is no copy {copy} of V{row_text(pattern[0])}: there are {count}")
        value = Surd()
        if count and is_valid(pattern) and weight_of(pattern) == self._weight(position):
            value = self._entries(Coupled(pattern, copy), position).get(position, value)
        return value if self._q is None else value.at(self._q)

    def matrix(self) -> Any:
        """The orthogonal matrix with a row for each vector of the product and a column for each target."""
        self._check_work(self._space._commutant_bound())
        exact = SparseMatrix(self._space.dim, [self._entries(target) for target in self.targets])
        return exact if self._q is None else exact.at(self._q)

    def items(self) -> Iterator[tuple[Pattern, Pattern, Coupled, Any]]:
        """Each non-zero coefficient as (first, second, target, value)."""
        self._check_work(self._space._commutant_bound())
        for target in self.targets:
            for position, exact in sorted(self._entries(target).items()):
                a, b = divmod(position, self._second.dim)
                if value := exact if self._q is None else exact.at(self._q):
                    yield self._first.patterns[a], self._second.patterns[b], target, value

    def _weight(self, position: int) -> Weight:
        a, b = divmod(position, self._second.dim)
        return tuple(x + y for x, y in zip(self._first.weights[a], self._second.weights[b], strict=True))

    def _entries(self, target: Coupled, only: int | None = None) -> Vector:
        copy = self._copies(target.pattern[0])[target.copy - 1]
        length = squared_length(target.pattern)
        return {
            at: copy.scale
            * Surd([(entry, factorials_as_q_numbers(merged(self._space._length(at), length, -1)))])
            for at, entry in self._image(copy.images, target.pattern).items()
            if only in (None, at)
        }

    def _act(self, i: int, j: int, vector: Vector) -> Vector:
        """Δ(E[i,j]) on one vector, for j = i ± 1, without the matrix on the whole product."""
        width = self._second.dim
        left, right = (self._simple(factor, i, j) for factor in (self._first, self._second))
        m, image = min(i, j), dict[int, Any]()
        for position, entry in vector.items():
            a, b = divmod(position, width)
            h_a, h_b = (w[m - 1] - w[m] for w in (self._first.weights[a], self._second.weights[b]))
            add_multiple(image, entry * q_power(h_a), {a * width + k: x for k, x in right._column(b).items()})
            add_multiple(image, entry * q_power(-h_b), {k * width + b: x for k, x in left._column(a).items()})
        return image

    def _find_copies(self, weight: Weight) -> list[_Copy]:
        n, width = self._space.algebra.n, self._second.dim
        by_weight: dict[Weight, list[int]] = {}
        for b, own in enumerate(self._second.weights):
            by_weight.setdefault(own, []).append(b)
        positions = [
            a * width + b
            for a, own in enumerate(self._first.weights)
            for b in by_weight.get(tuple(x - y for x, y in zip(weight, own, strict=True)), ())
        ]
        raised = {
            j: {(m, i): x for m in range(1, n) for i, x in self._act(m, m + 1, {j: ONE}).items()}
            for j in positions
        }
        square = cache(self._space._squared_length)
        copies = []
        for found in orthogonalised(kernel(raised), square):
            # With no denominators, lowering the vector needs far fewer gcds.
            vector = scaled(found, common_denominator(found.values()))
            scale = self._sign(vector) * square_root(inner(vector, vector, square)).inverse()
            copies.append(_Copy(scale, {highest_pattern(weight): vector}))
        return copies

    def _sign(self, highest: Vector) -> int:
        # For the pseudo-vector module, the paper's choice is that of Condon and Shortley.
        weight = self._first.highest_weight
        if self._phase != "paper" or weight == (0,) * (len(weight) - 1) + (-1,):
            return sign_for_large_q(highest[min(highest)])
        return sign_for_large_q(highest[min(highest, key=lambda at: divmod(at, self._second.dim)[::-1])])

    def _image(self, images: dict[Pattern, Vector], wanted: Pattern) -> Vector:
        """f_m takes the parent of a pattern to a multiple of it plus, at most, one of an earlier pattern."""
        pending = [wanted]
        while pending:
            pattern = pending[-1]
            if pattern in images or (found := parent(pattern)) is None:
                pending.pop()
                continue
            above, m = found
            rows = row(above, m + 1), row(above, m), row(above, m - 1)
            r = changed_entry(rows[1], row(pattern, m), -1) or m
            other = moved(above, m, m, -1)
            needed = [above, other] if r != m and is_valid(other) else [above]
            if missing := [earlier for earlier in needed if earlier not in images]:
                pending += missing
                continue
            image = self._act(m + 1, m, images[above])
            if len(needed) > 1:
                add_multiple(image, -root_free_entry(*rows, m, -1).exact(), images[other])
            scale = root_free_entry(*rows, r, -1).exact().inverse()
            images[pattern] = {at: entry * scale for at, entry in image.items()}
        return images[wanted]
