"""The canonical basis of the lower half U⁻, and Kashiwara's operators on it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import Element
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Family, Value, out_of_range, total
from qalgebra.quantum.pbw import Exponents, divided, standard_basis
from qalgebra.quantum.symmetries import refuse_superalgebra, symmetry
from qalgebra.quantum.triangular import (
    as_element,
    natural_numbers,
    rank,
    simple_coordinates,
    triangular_terms,
)
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.qnumbers import LAMBDA
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q
from qalgebra.scalars.substitution import laurent_coefficients


@lru_cache(maxsize=64)
def _of_weight(algebra: Algebra, weight: tuple[int, ...]) -> dict[Exponents, Element]:
    """For each PBW monomial F, the one bar-invariant b in F + Σ qZ[q]·(other monomials).

    bar(F) − F involves only lexicographically larger monomials. So it is Σ c·b over the b found so far, with
    bar(c) = −c, and F + Σ (the positive powers of q in c)·b is invariant.
    """
    basis, bar = standard_basis(algebra), symmetry(algebra, "bar")
    monomials = {exponents: basis.monomial(exponents) for exponents in basis._of_weight(weight)}
    found: dict[Exponents, dict[Exponents, Scalar]] = {}
    for exponents, monomial in monomials.items():
        defect = {index.lower: c for index, c in basis.expand(bar(monomial) - monomial).items()}
        element = {exponents: ONE}
        while defect:
            lowest = min(defect)
            c = defect[lowest]
            positive = sum((a * q**k for k, a in (laurent_coefficients(c) or {}).items() if k > 0), ZERO)
            for other, factor in found[lowest].items():
                add_term(defect, other, -c * factor)
                add_term(element, other, positive * factor)
        found[exponents] = element
    return {key: total(c * monomials[other] for other, c in b.items()) for key, b in found.items()}


def canonical_basis(algebra: Algebra, weight: Iterable[int]) -> list[Element]:
    refuse_superalgebra(algebra, "the canonical basis")
    simple = natural_numbers(weight, rank(algebra) - 1, "a weight in terms of the simple roots")
    return list(_of_weight(algebra, simple).values())


def canonical(algebra: Algebra, /, *exponents: Value) -> Element:
    """The element of the canonical basis that is the PBW monomial with these exponents modulo q."""
    refuse_superalgebra(algebra, "the canonical basis")
    roots = standard_basis(algebra).roots
    key = natural_numbers(exponents, len(roots), "the argument of canonical, one for each positive root,")
    return _of_weight(algebra, simple_coordinates(tuple(zip(roots, key, strict=True)), rank(algebra)))[key]


def _derivation(x: Element, i: int) -> Element:
    """Kashiwara's e'_i, from [e_i, x] = (K_i e''_i(x) − K_i⁻¹ e'_i(x))/(q − 1/q)."""
    U = x.algebra
    bracket = U.K[i] * (U.e[i] * x - x * U.e[i])
    part: Element = bracket._with({key: -LAMBDA * c for key, c in bracket._terms.items() if not key[0][1]})
    return part


def _strings(x: Element, i: int) -> dict[int, Element]:
    """The x_k with x = Σ f_i^(k) x_k and e'_i x_k = 0."""
    parts = {}
    while x:
        k, top = 0, x
        while lowered := _derivation(top, i):
            k, top = k + 1, lowered
        parts[k] = top * q ** (k * (k - 1) // 2)
        x = x - divided(x.algebra.f[i], k) * parts[k]
    return parts


def kashiwara(algebra: Algebra, name: str, step: int) -> Family:
    """The operators that send f_i^(k) x_k to f_i^(k + step) x_k."""
    refuse_superalgebra(algebra, name)

    def member(indices: tuple[int, ...]) -> Value:
        if len(indices) != 1 or not 1 <= indices[0] < rank(algebra):
            raise out_of_range(f"{name} takes one index in 1..{rank(algebra) - 1}", 0)
        (i,) = indices

        def operator(value: Value, /) -> Element:
            x = as_element(algebra, value)
            if any(term.upper or any(term.degrees) or any(term.halves) for term in triangular_terms(x)):
                raise AlgebraError(f"{name} acts only on the lower half, which the f[i] generate")
            parts = _strings(x, i).items()
            return as_element(algebra, total(divided(algebra.f[i], k + step) * part for k, part in parts))

        return operator

    return Family(name, member)
