"""q-integers, q-factorials and q-binomials, all symmetric in q and 1/q."""

from __future__ import annotations

import operator
from typing import Any

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q

LAMBDA = q - q**-1


def whole_number(value: object, role: str) -> int:
    """The value as an int. `role` says what it is for, should it not be one."""
    if type(value) is int:
        return value
    # An element may be a number too.
    scalar = value.as_scalar() if hasattr(value, "as_scalar") else value
    if isinstance(scalar, Scalar):
        whole = scalar.as_integer()
        if whole is not None:
            return whole
    elif not isinstance(value, bool) and hasattr(value, "__index__"):
        return operator.index(value)
    raise AlgebraError(f"{role} must be an integer, not {str(value)[:60]}")


def qint(x: Any) -> Any:
    """[x] = (q^x − q^−x)/(q − 1/q), for a linear form x in symbols and Cartan generators.

    >>> qint(3), qint(-2)
    (q^2 + 1 + q^-2, -(q + q^-1))
    """
    try:
        power = q**x
    except TypeError:
        raise AlgebraError("qint needs a number or a linear form, not text or a function") from None
    return (power - power**-1) / LAMBDA


def qfact(k: int | Scalar) -> Scalar:
    """[k]! = [1][2]…[k]. For negative k it is [−1][−2]…[k], that is (−1)^k [−k]!.

    >>> qfact(3)
    q^3 + 2*q + 2*q^-1 + q^-3
    """
    k = whole_number(k, "the argument of qfact")
    limits.check("scalar_bits", 2 * abs(k) ** 3 * k.bit_length(), "the size of a q-factorial")
    product = ONE
    for factor in range(1, abs(k) + 1):
        product *= qint(factor if k > 0 else -factor)
    return product


def qbinom(m: Any, k: int | Scalar) -> Any:
    """[m][m−1]…[m−k+1]/[k]!, which is 0 for k < 0. The top m is anything that `qint` takes.

    >>> qbinom(-2, 3)
    -(q^3 + q + q^-1 + q^-3)
    """
    k = whole_number(k, "the lower argument of qbinom")
    top = m.as_integer() if isinstance(m, Scalar) else m
    if isinstance(top, int) and top >= 0:
        k = min(k, top - k)
    if k < 0:
        return ZERO
    reach = abs(top) + k if isinstance(top, int) else k * k
    limits.check("scalar_bits", 4 * k * k * reach * reach.bit_length(), "the size of a q-binomial")
    result = ONE
    for step in range(k):
        result = result * qint(m - step) / qint(step + 1)
    return result
