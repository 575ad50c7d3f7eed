"""The FLINT polynomials that scalars are made of: dense ones in a power of q, sparse ones with symbols."""

from __future__ import annotations

from math import gcd, prod
from typing import Any, NamedTuple

from flint import fmpz_mpoly_ctx, fmpz_poly

from qalgebra.bounds import limits


class Variable(NamedTuple):
    """A generator of the field: `symbol` itself, or q^(symbol/2). The empty symbol stands for 1."""

    symbol: str
    in_exponent: bool


ROOT_Q = Variable("", True)
Exponents = tuple[tuple[Variable, int], ...]
# A Laurent polynomial as plain data: the integer coefficient of each monomial.
PlainPolynomial = dict[Exponents, int]

UNIT = fmpz_poly([1])
# Polynomials shorter than this are not checked against the limits.
LONG = 512
# A length that no polynomial reaches: x.mul_low(y, WHOLE) is x*y, at less than half the overhead.
WHOLE = 2**31 - 1


def inflated(polynomial: Any, ratio: int) -> Any:
    """p(x^ratio)."""
    return polynomial if ratio == 1 or len(polynomial) < 2 else polynomial.inflate(ratio)


def valuation(polynomial: Any) -> int:
    lowest = 1
    while not polynomial[lowest]:
        lowest += 1
    return lowest


def ring(variables: tuple[Variable, ...]) -> Any:
    return fmpz_mpoly_ctx.get(tuple(f"{'q_' if v.in_exponent else 'x_'}{v.symbol}" for v in variables), "lex")


def monomial_part(polynomial: Any) -> Any:
    return polynomial.context().from_dict({polynomial.term_content().monoms()[0]: 1})


def densified(top: Any, bottom: Any) -> tuple[int, int, Any, Any]:
    """A sparse fraction in its first variable t alone, as (shift, step, top, bottom), dense in t^step."""
    parts = [{int(exponents[0]): c for exponents, c in part.terms()} for part in (top, bottom)]
    spans = [(min(part), max(part)) for part in parts]
    step = gcd(4, *(k - lowest for part, (lowest, _) in zip(parts, spans, strict=True) for k in part))
    dense = []
    for part, (lowest, highest) in zip(parts, spans, strict=True):
        limits.check("degree", highest - lowest, "the spread of the powers of q in a sum")
        dense.append(fmpz_poly([part.get(k, 0) for k in range(lowest, highest + 1, step)]))
    return spans[0][0] - spans[1][0], step, dense[0], dense[1]


def plain_dense(polynomial: Any, shift: int, step: int) -> PlainPolynomial:
    powers = range(shift + step * polynomial.degree(), shift - 1, -step)
    terms = zip(powers, map(int, reversed(polynomial.coeffs())), strict=True)
    return {((ROOT_Q, k),) if k else (): coefficient for k, coefficient in terms if coefficient}


def plain_sparse(
    polynomial: Any, variables: tuple[Variable, ...], lowest: tuple[int, ...]
) -> PlainPolynomial:
    return {
        tuple(
            (v, int(k - low)) for v, k, low in zip(variables, powers, lowest, strict=True) if k != low
        ): int(c)
        for powers, c in polynomial.terms()
    }


def check_size(degree: int, terms: int, bits: int) -> None:
    # FLINT aborts the whole process when it runs out of memory, so sizes are checked first.
    limits.check("degree", degree, "the degree of a scalar")
    limits.check("scalar_bits", terms * bits, "the size of a scalar")


def sparse_product(a: Any, b: Any) -> Any:
    if len(a) * len(b) > 10_000:
        box = prod(int(x + y) + 1 for x, y in zip(a.degrees(), b.degrees(), strict=True))
        bits = sum(max(map(abs, polynomial.coeffs())).bit_length() for polynomial in (a, b))
        check_size(0, min(box, len(a) * len(b)), bits + 128)
    return a * b


def power(polynomial: Any, exponent: int, step: int) -> Any:
    coefficients = [abs(int(c)) for c in polynomial.coeffs() if c]
    is_dense = isinstance(polynomial, fmpz_poly)
    if is_dense and coefficients == [1]:
        return polynomial if exponent % 2 else UNIT
    degrees = [polynomial.degree()] if is_dense else [int(degree) for degree in polynomial.degrees()]
    bits = (sum(coefficients) - 1).bit_length() * exponent
    check_size(max(degrees) * step * exponent, 1, bits * 100)
    box = 1
    for degree in degrees:
        box *= degree * exponent + 1
    check_size(0, min(box, (exponent + 1) ** min(len(coefficients) - 1, 64)), bits)
    return polynomial**exponent
