"""The eigenvalues of the invariants of Gould and Isaac, for a weight Λ and a branch Λ0 of it.

`tilde` chooses Ã, which goes with Λ + ε_k, in place of A, which goes with Λ − ε_k. Each difference of roots
is written the way round in which it is positive on a branch, so that roots can be taken factor by factor.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, checked_index, total
from qalgebra.modules.elements import q_dimension
from qalgebra.modules.irreducible import characteristic_root, root_exponents
from qalgebra.modules.patterns import Weight, bumped, classical_roots, is_branch, is_dominant, row_text
from qalgebra.modules.quotients import NOTHING, Quotient, phase, total_value
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar

# For each kind of operator: whether Ã projects it, its step in the highest weight, and whether
# the projector stands on its left.
_OPERATOR_KINDS = {
    "vector": (True, 1, False),
    "dual-vector": (True, -1, True),
    "pseudo-vector": (False, -1, False),
    "dual-pseudo-vector": (False, 1, True),
}


def step_of(tilde: bool) -> int:
    return 1 if tilde else -1


def dimension_ratio(weight: Weight, k: int, tilde: bool) -> Quotient:
    """D[Λ ± ε_k]/D[Λ]."""
    roots = classical_roots(weight)
    gaps = [(phase(p - k), roots[k - 1] - y) for p, y in enumerate(roots, 1) if p != k]
    return Quotient([s * (gap + step_of(tilde)) for s, gap in gaps], [s * gap for s, gap in gaps])


def omega(weight: Weight, branch: Weight, k: int, tilde: bool) -> Quotient:
    if not is_branch(bumped(weight, k, step_of(tilde)), branch):
        return NOTHING
    roots = classical_roots(weight)
    x = roots[k - 1]
    return Quotient(
        [phase(r - k) * (x - y + int(tilde)) for r, y in enumerate(classical_roots(branch), 1)],
        [phase(p - k) * (x - y) for p, y in enumerate(roots, 1) if p != k],
        sum(weight) - sum(branch) - root_exponents(weight, tilde)[k - 1],
    )


def omega_kr(weight: Weight, branch: Weight, k: int, r: int, tilde: bool) -> Quotient:
    step = step_of(tilde)
    if not is_branch(bumped(weight, k, step), bumped(branch, r, step)):
        return NOTHING
    upper, lower = classical_roots(weight), classical_roots(branch)
    x, x0 = upper[k - 1], lower[r - 1] - int(not tilde)
    others = [(p, y) for p, y in enumerate(upper, 1) if p != k]
    others0 = [(l, y - int(tilde)) for l, y in enumerate(lower, 1) if l != r]
    return Quotient(
        [phase(l - k) * (x - y) for l, y in others0] + [phase(r - p) * (y - x0) for p, y in others],
        [phase(l - r) * (x0 - y) for l, y in others0] + [phase(k - p) * (y - x) for p, y in others],
        x - x0,
    )


def gamma(weight: Weight, branch: Weight, r: int, tilde: bool) -> Quotient:
    step = step_of(tilde)
    if not is_branch(weight, bumped(branch, r, -step)):
        return NOTHING
    upper, lower = root_exponents(weight, tilde), root_exponents(branch, tilde)
    x = lower[r - 1]
    return Quotient(
        [phase(r - k) * (y - x + step) for k, y in enumerate(upper, 1)],
        [phase(l - r) * (x - y) for l, y in enumerate(lower, 1) if l != r],
        3 * (step - x) - sum(weight) + sum(branch),
    )


def mu(weight: Weight, branch: Weight, r: int, tilde: bool) -> Quotient:
    shifted = bumped(branch, r, step_of(tilde))
    return gamma(weight, shifted, r, tilde) if is_branch(weight, shifted) else NOTHING


def lagrange(matrix: Matrix, exponents: Sequence[Any], r: int) -> Matrix:
    """Π_{l≠r} (M − m_l)/(m_r − m_l), for the roots with these exponents."""
    roots = [characteristic_root(x).exact() for x in exponents]
    result = matrix**0
    for root in roots[: r - 1] + roots[r:]:
        if root == roots[r - 1]:
            raise AlgebraError("two roots coincide at this weight, so there is no such projector")
        result = result * (matrix - root) / (roots[r - 1] - root)
    projector: Matrix = result
    return projector


@dataclass(frozen=True)
class Invariants:
    """The paper's quantities for a highest weight and, where they need one, a branch. Indices start at 1.

    >>> from qalgebra import gl
    >>> on = gl(2).invariants((1, 0), (1,))
    >>> on.omega(1, tilde=True), on.mu(1), on.gamma(1)
    (q^-1/(q + q^-1), q^-4, 0)
    """

    algebra: GeneralLinear
    weight: Weight
    branch: Weight | None = None
    q: float | None = None

    def __repr__(self) -> str:
        branch = "" if self.branch is None else f" on the branch {row_text(self.branch)}"
        return f"invariants of V{row_text(self.weight)}{branch}" + (f" at q = {self.q}" if self.q else "")

    def _branch(self) -> Weight:
        if self.branch is None:
            raise AlgebraError("this depends on a branch: write U.invariants(weight, branch)")
        return self.branch

    def _k(self, k: int) -> int:
        return checked_index(k, len(self.weight))

    def _r(self, r: int) -> int:
        return checked_index(r, len(self._branch()))

    def alpha(self, k: int) -> Any:
        """α_k = Λ_k + n − k."""
        return root_exponents(self.weight, False)[self._k(k) - 1]

    def alphabar(self, k: int) -> Any:
        """ᾱ_k = Λ_k + 1 − k."""
        return root_exponents(self.weight, True)[self._k(k) - 1]

    def root(self, k: int, *, tilde: bool = False, bar: bool = False) -> Any:
        """The characteristic root a_k of A, ã_k of Ã, or ā_k of Ā."""
        if tilde and bar:
            raise AlgebraError("choose one of tilde and bar")
        if bar:
            return Quotient([self.alphabar(k)], power=self.alphabar(k), sign=-1).value(self.q)
        return characteristic_root(self.alphabar(k) if tilde else self.alpha(k)).value(self.q)

    @property
    def qdim(self) -> Any:
        """D[Λ]."""
        return q_dimension(self.weight).value(self.q)

    def casimir(self, m: int, *, tilde: bool = False) -> Any:
        """The eigenvalue of C_m or C̃_m."""
        m = whole_number(m, "the order of a Casimir element")
        if m < 0:
            raise AlgebraError(f"the order of a Casimir element cannot be negative, as {m} is")
        limits.check("exponent", m, "the order of a Casimir element")
        terms = (
            Quotient([x] * m, power=-m * x) * dimension_ratio(self.weight, k, bool(tilde))
            for k, x in enumerate(root_exponents(self.weight, tilde), 1)
        )
        return total_value(terms, self.q)

    def omega(self, k: int, r: int | None = None, *, tilde: bool = False) -> Any:
        """ω_k, or with two indices ω_kr."""
        if r is None:
            return omega(self.weight, self._branch(), self._k(k), bool(tilde)).value(self.q)
        return omega_kr(self.weight, self._branch(), self._k(k), self._r(r), bool(tilde)).value(self.q)

    def gamma(self, r: int, *, tilde: bool = False) -> Any:
        """γ_r, the squared length of a shift component of the last column of the matrix."""
        return gamma(self.weight, self._branch(), self._r(r), tilde).value(self.q)

    def mu(self, r: int, *, tilde: bool = False) -> Any:
        """μ_r, the squared reduced matrix element of a shift component of the last row of the matrix."""
        return mu(self.weight, self._branch(), self._r(r), tilde).value(self.q)

    def has_projector(self, r: int, *, tilde: bool = False) -> bool:
        """Whether P_0r is non-zero on the branch. Where it is zero, μ_r and ω_kr are given as 0."""
        return is_dominant(bumped(self._branch(), self._r(r), step_of(tilde)))

    def _matrix(self, tilde: bool) -> Matrix:
        if self.q is not None:
            raise AlgebraError("a matrix over the algebra is exact: leave q out, or ask a numeric module")
        matrix: Matrix = self.algebra.Atilde if tilde else self.algebra.A
        return matrix

    def projector(self, r: int, *, tilde: bool = False) -> Matrix:
        """P_r or P̃_r as a matrix over the algebra. It is a projector on modules with this highest weight."""
        return lagrange(self._matrix(tilde), root_exponents(self.weight, tilde), self._k(r))

    def shift_component(self, operator: Sequence[Value], r: int, *, kind: str = "vector") -> list[Any]:
        """The part of a vector operator of gl(n−1) that shifts the branch by ±ε_r, as n − 1 elements."""
        if kind not in _OPERATOR_KINDS:
            raise AlgebraError(f"the kind of an operator is one of {', '.join(_OPERATOR_KINDS)}")
        tilde, step, from_left = _OPERATOR_KINDS[kind]
        size = len(self._branch())
        if not isinstance(operator, (list, tuple)) or len(operator) != size:
            raise AlgebraError(f"a vector operator of gl({size}) is a list of {size} elements")
        parts = list(enumerate((self.algebra.tensor_of(self.algebra(x)) for x in operator), 1))
        # From the left, the matrix meets each component after its shift.
        exponents = [x + step * from_left for x in root_exponents(self._branch(), tilde)]
        P = lagrange(self._matrix(tilde).block(size), exponents, self._r(r))
        zero = self.algebra(Scalar(0))
        return [zero + total(P[i, j] * x if from_left else x * P[j, i] for j, x in parts) for i, _ in parts]
