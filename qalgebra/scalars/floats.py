"""Exact values at a real q > 0, as floats that are right to the last digit or two.

The work is done in ball arithmetic, at a precision that grows until cancellation has done no harm.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from flint import arb, ctx, fmpz_poly

from qalgebra.errors import AlgebraError, DivisionError, LimitError
from qalgebra.scalars.scalar import PlainPolynomial, Scalar

# c, {k: e}, [p, ...] stands for c·sqrt(Π [k]^e · Π p).
RootTerm = tuple[Scalar, Mapping[int, int], Sequence[Scalar]]

_PRECISIONS = [128 * 4**step for step in range(8)]
_GOOD_BITS = 60
_BELOW_EVERY_FLOAT = -1100
# A limit is read off at q·(1 + 2^−k) for this k and its double, far closer than any two floats are.
_NEAR = 400


def real_q(value: object) -> float:
    """A value of q as a float."""
    try:
        is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
        number = float(value) if is_real else math.nan  # type: ignore[arg-type]
    except OverflowError:
        number = math.inf
    if not 0 < number < math.inf:
        raise AlgebraError(f"q must be a real number above 0, not {str(value)[:40]}")
    return number


def too_large(q: float) -> LimitError:
    return LimitError(f"at q = {q:g} the result does not fit a float: leave q out to get it exactly")


def scalar_at(scalar: Scalar, q: float) -> float:
    return sum_at([(scalar, {}, ())], q)


def sum_at(terms: Sequence[RootTerm], q: float) -> float:
    """The sum of the terms. Where their poles cancel, it is the limit."""
    try:
        value = _accurate_sum(terms, q, None)
    except DivisionError:
        if len(terms) == 1:
            raise
        near, value = (_accurate_sum(terms, q, bits) for bits in (_NEAR, 2 * _NEAR))
        if abs(value) < abs(near) / 2**_GOOD_BITS:
            return 0.0
        if abs(value) > 2 * abs(near):
            raise
    if value.abs_lower() > arb(2) ** 1024 or math.isinf(float(value)):
        raise too_large(q)
    return float(value)


def _accurate_sum(terms: Sequence[RootTerm], q: float, offset_bits: int | None) -> Any:
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            point = arb(q) if offset_bits is None else arb(q) * (1 + arb(2) ** -offset_bits)
            value = sum((_term(term, point) for term in terms), arb(0))
            if value.is_finite() and value.abs_upper() < arb(2) ** _BELOW_EVERY_FLOAT:
                return arb(0)
            if value.is_finite() and value.rel_accuracy_bits() >= _GOOD_BITS:
                return value
    raise LimitError(f"at q = {q:g} the result needs more than {_PRECISIONS[-1]:,} bits")


def _term(term: RootTerm, q: Any) -> Any:
    coefficient, q_numbers, others = term
    radicand = arb(1)
    for k, exponent in q_numbers.items():
        radicand *= (arb(k) if q == 1 else (q**k - q**-k) / (q - 1 / q)) ** exponent
    for factor in others:
        radicand *= _scalar(factor, q)
    if radicand < 0:
        raise AlgebraError(f"at q = {float(q):g} this is the square root of a negative number")
    return _scalar(coefficient, q) * radicand.sqrt()


def _scalar(scalar: Scalar, q: Any) -> Any:
    if scalar.symbols():
        raise AlgebraError(f"a value with the symbol {min(scalar.symbols())} is no number: leave q out")
    top, bottom = (_polynomial(part, q) for part in scalar.plain())
    if bottom.is_zero():
        raise DivisionError(f"this has a pole at q = {float(q):g}")
    return top / bottom


def _polynomial(polynomial: PlainPolynomial, q: Any) -> Any:
    """Whole and half powers of q are summed apart, so that a zero comes out as exactly 0."""
    powers = {exponents[0][1] if exponents else 0: c for exponents, c in polynomial.items()}
    if not powers:
        return arb(0)
    lowest, highest, root = min(powers), max(powers), q.sqrt()
    even, odd = (
        fmpz_poly([powers.get(k, 0) for k in range(start, highest + 1, 2)])(q)
        for start in (lowest, lowest + 1)
    )
    return (even + root * odd) * root**lowest
