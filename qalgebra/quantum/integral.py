"""Lusztig's integral form over Z[q, 1/q], and its basis of divided powers and Cartan binomials."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from itertools import accumulate, product
from math import prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.quantum.pbw import CartanIndex, PBWBasis
from qalgebra.quantum.symmetries import refuse_superalgebra
from qalgebra.quantum.triangular import TriangularTerm, as_element, triangular_terms
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.qnumbers import qbinom
from qalgebra.scalars.scalar import ONE, Scalar, q
from qalgebra.scalars.substitution import laurent_coefficients
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text

# A combination of the K^δ [K; t], by (δ, t).
Binomials = dict[tuple[int, int], Scalar]


def _times_k(combination: Binomials) -> Binomials:
    """From K·[K; t+1](q^(t+1) − q^−(t+1)) = (q^−t K² − q^t)[K; t]."""
    result: Binomials = {}
    for (delta, t), c in combination.items():
        add_term(result, (1 - delta, t), c * q ** (2 * t * delta))
        if delta:
            add_term(result, (1, t + 1), c * (q ** (2 * t + 1) - q**-1))
    return result


def _over_k(combination: Binomials) -> Binomials:
    """From the same relation, divided by K."""
    result: Binomials = {}
    for (delta, t), c in combination.items():
        add_term(result, (1 - delta, t), c * q ** (2 * t * (delta - 1)))
        if not delta:
            add_term(result, (0, t + 1), c * (q ** (-2 * t - 1) - q))
    return result


@lru_cache(maxsize=256)
def _in_binomials(power: int) -> Binomials:
    """K^power. It has about 2·power terms, each a polynomial of degree about power²."""
    limits.check("scalar_bits", 10 * power**4, "the size of a power of K in terms of Cartan binomials")
    combination: Binomials = {(0, 0): ONE}
    for _ in range(abs(power)):
        combination = _times_k(combination) if power > 0 else _over_k(combination)
    return combination


def _has_whole_powers(term: TriangularTerm) -> bool:
    return not any(term.degrees) and not any(k % 2 for k in term.halves)


class LusztigBasis(PBWBasis):
    """The Cartan part with the pairs (δ_k, t_k) is Π q^(δ_k·H_k) qbinom(H_k, t_k), with δ_k = 0 or 1.

    Here H_k = h[k] for k < n, as in QuaGroup, and H_n = E[n,n].
    """

    def __repr__(self) -> str:
        return f"{self._algebra}.lusztig_basis({self.word})"

    def _cartan_factor(self, k: int, delta: int, t: int, /) -> Value:
        if delta not in (0, 1) or t < 0:
            raise AlgebraError(f"a pair (delta, t) needs delta = 0 or 1 and t >= 0, unlike ({delta}, {t})")
        h = self._algebra.h[k] if k < self._n else self._algebra.E[k, k]
        return q ** (delta * h) * qbinom(h, t)

    def _cartan_coordinates(self, term: TriangularTerm) -> Mapping[CartanIndex, Scalar]:
        if not _has_whole_powers(term):
            factors = super()._cartan_trees(tuple(zip(term.degrees, term.halves, strict=True)))
            found = to_text(tree.product_of(factors))
            raise AlgebraError(f"Lusztig's basis spans only whole powers of the q^E[k,k], and not {found}")
        # Σ m_k E[k,k] = Σ (m_1 + ... + m_k) H_k.
        parts = [_in_binomials(power) for power in accumulate(k // 2 for k in term.halves)]
        limits.check("terms", prod(map(len, parts)), "the number of terms in an expansion")
        return {
            pairs: prod((part[pair] for part, pair in zip(parts, pairs, strict=True)), start=ONE)
            for pairs in product(*parts)
        }

    def _cartan_trees(self, cartan: CartanIndex) -> list[tree.Node]:
        factors: list[tree.Node] = []
        for k, (delta, t) in enumerate(cartan, 1):
            h = tree.indexed("h", (k,)) if k < self._n else tree.indexed("E", (k, k))
            if delta:
                factors.append(tree.indexed("K", (k,)) if k < self._n else tree.Power(tree.Name("q"), h))
            if t:
                factors.append(tree.Call(tree.Name("qbinom"), (h, tree.Number(t))))
        return factors


def is_integral(algebra: Algebra, value: Value) -> bool:
    """Whether the element's coefficients in Lusztig's basis are Laurent polynomials in q over Z."""
    refuse_superalgebra(algebra, "the integral form")
    x = as_element(algebra, value)
    terms = list(triangular_terms(x))
    if names := sorted({name for term in terms for name in term.coefficient.symbols()}):
        raise AlgebraError(f"whether this is integral depends on {', '.join(names)}: substitute values first")
    if not all(map(_has_whole_powers, terms)):
        return False
    # Powers of K are integral, and are costly to expand.
    if all(laurent_coefficients(term.coefficient) is not None for term in terms):
        return True
    return all(laurent_coefficients(c) is not None for c in LusztigBasis(algebra).expand(x).values())
