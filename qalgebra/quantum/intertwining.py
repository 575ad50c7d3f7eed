"""A second route to R: solving RΔ(f_i) = Δ^T(f_i)R, weight by weight, with no use of the product formula."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.legs import tensor
from qalgebra.algebra.linear import Span
from qalgebra.algebra.monomials import Key
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.values import total
from qalgebra.quantum.rmatrix import RootWeight
from qalgebra.quantum.twisted import Twisted, by_signature
from qalgebra.scalars.scalar import Scalar, q


def solve_theta(U: Algebra, height: int) -> Iterator[tuple[RootWeight, Tensor]]:
    """Each part of Θ, as the only combination of lower ⊗ upper PBW monomials that fits the parts below it."""
    simple = range(1, U.scope["n"])
    one = tensor(U(1), 1)
    solved = {(0,) * len(simple): one}
    cartan = Twisted(U, 2, {(((0, 1), 1),): one})
    # Θ·Δ(f) = Q⁻¹·Δ^T(f)·Q·Θ, with Q the Cartan factor of R.
    moved = [
        Twisted(U, 2, {(): U.f[i].coproduct(opposite=True)}).times(cartan, None).parts[((0, 1), 1),]
        for i in simple
    ]

    def defect(part: Tensor, i: int, level: int) -> dict[tuple[int, Key], Scalar]:
        """The terms of the equation for f_i that have this lower height on the first leg."""
        pieces = by_signature(part * U.f[i].coproduct() - moved[i - 1] * part)
        return {(i, key): c for at, x in pieces.items() if at[0][0] == level for key, c in x._terms.items()}

    for weight in sorted(product(range(height + 1), repeat=len(simple)), key=sum):
        if not 0 < (level := sum(weight)) <= height:
            continue
        half = q ** total(count * U.h[i] / 2 for i, count in enumerate(weight, 1))
        monomials = list(_pbw_monomials(U, weight, list(combinations(range(1, len(simple) + 2), 2))))
        ansatz = [tensor(lower / half, half * upper) for lower, _ in monomials for _, upper in monomials]
        known: dict[tuple[int, Key], Scalar] = {}
        for i in simple:
            below = tuple(count - (at == i) for at, count in enumerate(weight, 1))
            known |= defect(solved[below], i, level) if below in solved else {}
        unknowns = [{key: c for i in simple for key, c in defect(term, i, level).items()} for term in ansatz]
        span = Span()
        is_independent = all(span.add(at, vector) is None for at, vector in enumerate(unknowns))
        left_over, factors = span.reduce(known)
        if left_over or not is_independent:
            raise AlgebraError(f"the equation for R has no single solution in weight {weight}")
        solved[weight] = total([0 * one, *(-c * ansatz[at] for at, c in factors.items())])
        yield weight, solved[weight]


def _pbw_monomials(
    U: Algebra, weight: RootWeight, roots: list[tuple[int, int]]
) -> Iterator[tuple[Tensor, Tensor]]:
    """The lower and the upper monomial for each way to make the weight from these roots."""
    if not any(weight):
        yield U(1), U(1)
    for at, (i, j) in enumerate(roots):
        rest = tuple(count - (i <= k < j) for k, count in enumerate(weight, 1))
        if min(rest) >= 0:
            for lower, upper in _pbw_monomials(U, rest, roots[at + U.E[i, j].parity() :]):
                yield U.E[j, i] * lower, U.E[i, j] * upper
