"""Scalars in q alone, as products of q-numbers and of what is left."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any, NamedTuple

from flint import fmpz, fmpz_poly

from qalgebra.errors import AlgebraError
from qalgebra.scalars.scalar import ROOT_Q, PlainPolynomial, Scalar, from_plain

_QUICK_DEGREE = 40


class Factored(NamedTuple):
    """sign · q^(halves/2) · Π [k]^e · Π p^e, where each p is a prime or an irreducible polynomial.

    No product of the [k] and the p is a square, and each is positive for large q.
    """

    sign: int
    halves: int
    q_numbers: dict[int, int]
    others: list[tuple[Scalar, int]]


def sign_for_large_q(scalar: Scalar) -> int:
    top, bottom = (next(iter(part.values()), 0) for part in scalar.plain())
    return (top * bottom > 0) - (top * bottom < 0)


def factored(scalar: Scalar) -> Factored:
    if not scalar or scalar.symbols():
        raise AlgebraError(f"only a non-zero function of q alone can be factored, not {str(scalar)[:60]}")
    halves = 0
    cyclotomic: Counter[int] = Counter()
    others: list[tuple[Scalar, int]] = []
    for side, part in zip((1, -1), scalar.plain(), strict=True):
        lowest, polynomial = _dense(part)
        halves += side * lowest
        # Most scalars are polynomials in q^2, and factor far faster as such.
        coefficients = polynomial.coeffs()
        stride = math.gcd(4, *(k for k, c in enumerate(coefficients) if c))
        content, factors = _factor(fmpz_poly(coefficients[::stride]))
        others += [(Scalar(int(prime)), side * count) for prime, count in fmpz(abs(content)).factor()]
        for factor, count in factors:
            if order := int(factor.is_cyclotomic()):
                multiples = range(order, order * stride + 1, order)
                cyclotomic.update({d: side * count for d in multiples if d == order * math.gcd(d, stride)})
            else:
                _, parts = factor(fmpz_poly([0] * stride + [1])).factor()
                others += [(_scalar(part), side * count) for part, _ in parts]
    # In t = q^(1/2), [k] is t^(2 − 2k) times the Φ_d(t) with d dividing 4k but not 4. It alone has Φ_4k.
    q_numbers = {}
    while order := max((d for d, count in cyclotomic.items() if count and d > 4 and d % 4 == 0), default=0):
        count = q_numbers[order // 4] = cyclotomic[order]
        halves += count * (order // 2 - 2)
        cyclotomic.subtract({d: count for d in range(3, order + 1) if order % d == 0 and d != 4})
    others += [(_scalar(fmpz_poly.cyclotomic(d)), count) for d, count in sorted(cyclotomic.items()) if count]
    return Factored(sign_for_large_q(scalar), halves, q_numbers, others)


def has_positive_zero_or_pole(scalar: Scalar) -> bool:
    """Whether a non-zero function of q alone vanishes, or is infinite, at some real q > 0."""
    for factor, _ in factored(scalar).others:
        polynomial = _dense(factor.plain()[0])[1]
        if any(c < 0 for c in polynomial.coeffs()):
            roots = (root for root, _ in polynomial.complex_roots())
            if any(root.imag.is_zero() and not root.real < 0 for root in roots):
                return True
    return False


def _factor(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
    """As FLINT's `factor`, which is slow on many cyclotomic factors, so the low ones go first."""
    found = []
    order = last_found = 0
    while polynomial.degree() > _QUICK_DEGREE and order < 2 * last_found + _QUICK_DEGREE:
        order += 1
        divisor, count = fmpz_poly.cyclotomic(order), 0
        while not (division := divmod(polynomial, divisor))[1]:
            polynomial, count, last_found = division[0], count + 1, order
        if count:
            found.append((divisor, count))
    content, rest = polynomial.factor()
    return content, found + rest


def _dense(polynomial: PlainPolynomial) -> tuple[int, Any]:
    powers = {exponents[0][1] if exponents else 0: c for exponents, c in polynomial.items()}
    lowest = min(powers)
    return lowest, fmpz_poly([powers.get(k, 0) for k in range(lowest, max(powers) + 1)])


def _scalar(polynomial: Any) -> Scalar:
    return from_plain({((ROOT_Q, k),): int(c) for k, c in enumerate(polynomial.coeffs()) if c})
