"""Elements as input for GAP's package QuaGroup."""

from __future__ import annotations

from itertools import accumulate

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.quantum.symmetries import refuse_superalgebra, symmetry
from qalgebra.quantum.triangular import Powers, TriangularTerm, as_element, rank, triangular_terms
from qalgebra.scalars.scalar import PlainPolynomial, Scalar
from qalgebra.syntax.digits import to_digits


def _checked_rank(algebra: Algebra) -> int:
    refuse_superalgebra(algebra, "the export to QuaGroup")
    if rank(algebra) < 2:
        raise AlgebraError("QuaGroup has U_q(sl(n)) only for n >= 2")
    return rank(algebra)


def gap_setup(algebra: Algebra) -> str:
    return (
        'LoadPackage("quagroup");;\n'
        f'U := QuantizedUEA(RootSystem("A", {_checked_rank(algebra) - 1}));;\n'
        "g := GeneratorsOfAlgebra(U);;\n"
    )


def to_gap(algebra: Algebra, value: Value, hopf: bool) -> str:
    n = _checked_rank(algebra)
    x = as_element(algebra, value)
    if hopf:
        x = symmetry(algebra, "jantzeninv")(x)
    terms = sorted(triangular_terms(x), key=lambda term: term[:4], reverse=True)
    return " + ".join(_term(term, n) for term in terms) or "Zero(U)"


def _term(term: TriangularTerm, n: int) -> str:
    """QuaGroup lists the F's, then K_1, 1/K_1, K_2, ..., then the E's, with roots (i, j) ordered by j."""
    root_count = n * (n - 1) // 2

    def half(powers: Powers, offset: int) -> list[tuple[int, int]]:
        return [(offset + (j - 1) * (j - 2) // 2 + i, count) for (i, j), count in powers]

    *halves, trace = accumulate(term.halves)
    if any(term.degrees) or trace or any(k % 2 for k in halves):
        raise AlgebraError(
            "QuaGroup has only U_q(sl(n)), whose Cartan part is made of whole powers of the K[i]; "
            "this element has another one"
        )
    cartan = [(root_count + 2 * i - (k > 0), abs(k) // 2) for i, k in enumerate(halves, 1) if k]
    powers = half(term.lower, 0) + cartan + half(term.upper, root_count + 2 * (n - 1))
    factors = [f"g[{position}]" + (f"^{count}" if count > 1 else "") for position, count in powers]
    scalars = [] if term.coefficient == 1 else [_scalar(term.coefficient)]
    return "*".join(scalars + (factors or ["One(U)"]))


def _scalar(scalar: Scalar) -> str:
    top, bottom = scalar.plain()
    if scalar.symbols() or any(k % 2 for exponents in (*top, *bottom) for _, k in exponents):
        raise AlgebraError(f"QuaGroup's coefficients lie in Q(q), and {str(scalar)[:200]} does not")
    return _polynomial(top) + ("" if bottom == {(): 1} else "/" + _polynomial(bottom))


def _polynomial(polynomial: PlainPolynomial) -> str:
    terms = []
    for exponents, c in polynomial.items():
        factors = [] if abs(c) == 1 and exponents else [to_digits(abs(c))]
        factors += ["_q" if k == 2 else f"_q^{k // 2}" for _, k in exponents]
        terms.append(("-" if c < 0 else "+") + "*".join(factors))
    return f"({''.join(terms).removeprefix('+')})"
