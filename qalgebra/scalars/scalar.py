"""Exact scalars: rational functions of q^(1/2), of symbols, and of q^(a/2) for each symbol a."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd
from typing import Any

from flint import fmpz_poly

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.scalars import polynomials
from qalgebra.scalars.polynomials import LONG, UNIT, WHOLE, sparse_product
from qalgebra.scalars.polynomials import ROOT_Q as ROOT_Q
from qalgebra.scalars.polynomials import Exponents as Exponents
from qalgebra.scalars.polynomials import PlainPolynomial as PlainPolynomial
from qalgebra.scalars.polynomials import Variable as Variable
from qalgebra.scalars.presentable import Presentable
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node


class Scalar(Presentable):
    """An immutable element of the field, always in lowest terms.

    >>> from qalgebra import q
    >>> (q**2 - q**-2) / (q - 1/q)
    q + q^-1
    """

    # Without symbols: t^shift * top/bottom for t = q^(1/2), dense in t^step, with non-zero constant terms
    # and None for a bottom of 1. The step is 4, 2 or 1; it saves zeros, and equal scalars may differ in it.
    # With symbols: top/bottom, sparse in `variables`, each of which occurs.
    __slots__ = ("_bottom", "_shift", "_step", "_top", "_variables")
    _shift: int
    _step: int
    _top: Any
    _bottom: Any
    _variables: tuple[Variable, ...]

    def __new__(cls, value: Scalar | int | Fraction = 0) -> Scalar:
        scalar = as_scalar(value)
        if scalar is None:
            raise AlgebraError(f"cannot make a scalar from a value of type {type(value).__name__}")
        return scalar

    def __add__(self, other: Scalar | int | Fraction) -> Scalar:
        if type(other) is not Scalar:
            known = as_scalar(other)
            return NotImplemented if known is None else self + known
        if self._variables or other._variables:
            variables, (a, b), (c, d) = _in_common(self, other)
            if b == d:
                return _sparse(variables, a + c, b)
            return _sparse(variables, sparse_product(a, d) + sparse_product(c, b), sparse_product(b, d))
        if not self._top:
            return other
        if not other._top:
            return self
        if self._bottom is None and other._bottom is None:
            return _less(self, other._shift, other._step, -other._top)
        gap = other._shift - self._shift
        step = gcd(self._step, other._step, gap)
        (a, b), (c, d) = self._in_steps(step), other._in_steps(step)
        if b != d:
            a, c, b = a * d, c * b, b * d
        above = _less(_dense(self._shift, step, a, None), other._shift, step, -c)
        return _cancelled(above._shift, step, above._top, b) if above._top else ZERO

    __radd__ = __add__

    def __neg__(self) -> Scalar:
        return _dense(self._shift, self._step, -self._top, self._bottom, self._variables)

    def __pos__(self) -> Scalar:
        return self

    def __sub__(self, other: Scalar | int | Fraction) -> Scalar:
        known = as_scalar(other)
        return NotImplemented if known is None else self + -known

    def __rsub__(self, other: int | Fraction) -> Scalar:
        return (-self).__add__(other)

    def __mul__(self, other: Scalar | int | Fraction) -> Scalar:
        if type(other) is not Scalar:
            known = as_scalar(other)
            return NotImplemented if known is None else self * known
        if self._variables or other._variables:
            variables, (a, b), (c, d) = _in_common(self, other)
            return _sparse(variables, sparse_product(a, c), sparse_product(b, d))
        a, b, c, d = self._top, self._bottom, other._top, other._bottom
        if not a or not c:
            return ZERO
        shift, step = self._shift + other._shift, self._step
        if d is None and c == UNIT:
            return _dense(shift, step, a, b)
        if b is None and a == UNIT:
            return _dense(shift, other._step, c, d)
        if step != other._step:
            step = min(step, other._step)
            a, c = polynomials.inflated(a, self._step // step), polynomials.inflated(c, other._step // step)
            b, d = (
                b and polynomials.inflated(b, self._step // step),
                d and polynomials.inflated(d, other._step // step),
            )
        length, bits = len(a) + len(c), a.height_bits() + c.height_bits()
        if length > LONG or bits > LONG:
            polynomials.check_size(length * step, length, bits)
        top = a.mul_low(c, WHOLE)
        if b is None and d is None:
            return _dense(shift, step, top, None)
        return _cancelled(shift, step, top, d if b is None else b if d is None else b * d)

    __rmul__ = __mul__

    def __truediv__(self, other: Scalar | int | Fraction) -> Scalar:
        known = as_scalar(other)
        return NotImplemented if known is None else self * known.inverse()

    def __rtruediv__(self, other: int | Fraction) -> Scalar:
        return self.inverse().__mul__(other)

    def inverse(self) -> Scalar:
        if not self:
            raise DivisionError("division by zero")
        if self._variables:
            return _sparse(self._variables, self._bottom, self._top)
        return _signed(-self._shift, self._step, self._bottom or UNIT, self._top)

    def __pow__(self, exponent: Scalar | int | Fraction | float) -> Scalar:
        if type(exponent) is not int:
            known = as_exponent(exponent)
            if known is None:
                return NotImplemented
            whole = known.as_integer()
            return self._exponential(known) if whole is None else self**whole
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1:
            return self
        if not exponent or not self:
            return ZERO if exponent else ONE
        step = self._step
        top, bottom = (part and polynomials.power(part, exponent, step) for part in (self._top, self._bottom))
        return _dense(self._shift * exponent, step, top, bottom, self._variables)

    def _in_steps(self, step: int) -> tuple[Any, Any]:
        """Top and bottom of a scalar without symbols, as polynomials in t^step."""
        ratio = self._step // step
        return polynomials.inflated(self._top, ratio), polynomials.inflated(self._bottom or UNIT, ratio)

    def _exponential(self, exponent: Scalar) -> Scalar:
        """This power of q, raised to a fraction or to a linear form in symbols."""
        logarithm = self.log_q() * exponent
        if (halves := (2 * logarithm).as_integer()) is not None:
            return q_power(halves)
        form = logarithm.linear_form()
        if form is None or any((2 * weight).denominator != 1 for weight in form.values()):
            raise AlgebraError(
                f"({self})^({exponent}) is outside the field: the exponent of q must be "
                "linear in the symbols, with multiples of 1/2 as coefficients"
            )
        return from_plain({tuple((Variable(name, True), int(2 * w)) for name, w in form.items()): 1})

    def log_q(self) -> Scalar:
        """The x with q^x equal to this scalar."""
        if self._bottom is None and self._top == UNIT:
            return Scalar(Fraction(self._shift, 2) if self._shift % 2 else self._shift // 2)
        top, bottom = self.plain()
        if len(top) == 1 and bottom == {(): 1}:
            ((exponents, coefficient),) = top.items()
            if coefficient == 1 and all(variable.in_exponent for variable, _ in exponents):
                halves = (count * (symbol(v.symbol) if v.symbol else ONE) for v, count in exponents)
                return sum(halves, ZERO) / 2
        raise AlgebraError(
            f"only a power of q can have an exponent that is not an integer, and {self} is not one"
        )

    def linear_form(self) -> dict[str, Fraction] | None:
        """The rational coefficient of each symbol ("" for the constant), if the scalar is linear in them."""
        top, bottom = self.plain()
        if list(bottom) != [()]:
            return None
        form = {}
        for exponents, coefficient in top.items():
            if exponents and (len(exponents) > 1 or exponents[0][0].in_exponent or exponents[0][1] != 1):
                return None
            form[exponents[0][0].symbol if exponents else ""] = Fraction(coefficient, bottom[()])
        return form

    def shifted(self, halves: int) -> Scalar:
        """This scalar times q^(halves/2)."""
        if self._variables:
            return self * q_power(halves)
        return _dense(self._shift + halves, self._step, self._top, self._bottom) if self._top else self

    def as_fraction(self) -> Fraction | None:
        if self._variables or self._shift or len(self._top) > 1 or len(self._bottom or UNIT) > 1:
            return None
        return Fraction(int(self._top[0]), int((self._bottom or UNIT)[0]))

    def as_integer(self) -> int | None:
        if self._variables or self._shift or self._bottom is not None or len(self._top) > 1:
            return None
        return int(self._top[0])

    def symbols(self) -> set[str]:
        return {variable.symbol for variable in self._variables if variable.symbol}

    def denominator(self) -> Scalar:
        """The polynomial, divisible by no variable, that makes this scalar a Laurent polynomial."""
        if self._bottom is None:
            return ONE
        if not self._variables:
            return _dense(0, self._step, self._bottom, None)
        return _sparse(self._variables, self._bottom, polynomials.monomial_part(self._bottom))

    def gcd(self, other: Scalar) -> Scalar:
        """The greatest common divisor of the numerators, up to a monomial."""
        if self._variables or other._variables:
            variables, (a, _), (c, _) = _in_common(self, other)
            divisor = a.gcd(c)
            return _sparse(variables, divisor, polynomials.monomial_part(divisor))
        step = min(self._step, other._step)
        return _dense(0, step, self._in_steps(step)[0].gcd(other._in_steps(step)[0]), None)

    def plain(self) -> tuple[PlainPolynomial, PlainPolynomial]:
        """Numerator and denominator, highest term first. No variable divides the denominator."""
        if not self._variables:
            return (
                polynomials.plain_dense(self._top, self._shift, self._step),
                polynomials.plain_dense(self._bottom or UNIT, 0, self._step),
            )
        lowest = self._bottom.term_content().monoms()[0]
        return (
            polynomials.plain_sparse(self._top, self._variables, lowest),
            polynomials.plain_sparse(self._bottom, self._variables, lowest),
        )

    def __bool__(self) -> bool:
        return bool(self._top)

    def __eq__(self, other: object) -> bool:
        if type(other) is not Scalar:
            known = as_scalar(other)
            return NotImplemented if known is None else self == known
        if self._shift != other._shift or self._variables != other._variables:
            return False
        if self._step != other._step:
            step = min(self._step, other._step)
            return self._in_steps(step) == other._in_steps(step)
        return bool(
            self._top == other._top
            and (self._bottom is None) == (other._bottom is None)
            and (self._bottom is None or self._bottom == other._bottom)
        )

    def __hash__(self) -> int:
        fraction = self.as_fraction()
        if fraction is not None:
            return hash(fraction)
        return hash(tuple(tuple(part.items()) for part in self.plain()))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_plain, self.plain()

    def tree(self) -> Node:
        from qalgebra.scalars.display import scalar_tree  # it needs this module

        return scalar_tree(self)

    def __repr__(self) -> str:
        return to_text(self.tree())


def as_scalar(value: object) -> Scalar | None:
    """The value as a scalar, or None if it is no number. A float is refused, since it is not exact."""
    if type(value) is Scalar:
        return value
    if type(value) is int:
        return _dense(0, 4, fmpz_poly([value]), None)
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        return _dense(0, 4, fmpz_poly([top]), None if bottom == 1 else fmpz_poly([bottom]))
    if isinstance(value, numbers.Number):
        raise AlgebraError(f"{value!r} is not exact: use integers, as in x/2, or fractions.Fraction")
    return None


def as_exponent(value: object) -> Scalar | None:
    """As `as_scalar`, but a float that is a multiple of 1/2 is exact enough."""
    if isinstance(value, float) and abs(value) < 2**40 and (2 * value).is_integer():
        value = Fraction(value)
    return as_scalar(value)


def q_power(halves: int) -> Scalar:
    """q^(halves/2)."""
    return _dense(halves, 4, UNIT, None)


def symbol(name: str) -> Scalar:
    return from_plain({((Variable(name, False), 1),): 1})


def from_plain(top: Mapping[Exponents, int], bottom: Mapping[Exponents, int] | None = None) -> Scalar:
    """The inverse of `Scalar.plain`."""
    if bottom is not None:
        return from_plain(top) / from_plain(bottom)
    monomials = [dict(exponents) for exponents in top]
    variables = tuple(sorted({ROOT_Q, *(variable for monomial in monomials for variable in monomial)}))
    rows = [[monomial.get(variable, 0) for variable in variables] for monomial in monomials]
    lowest = [min(0, *column) for column in zip(*rows, strict=True)] or [0]
    ring = polynomials.ring(variables)
    raised = (tuple(count - low for count, low in zip(row, lowest, strict=True)) for row in rows)
    numerator = ring.from_dict(dict(zip(raised, top.values(), strict=True)))
    return _sparse(variables, numerator, ring.from_dict({tuple(-low for low in lowest): 1}))


def common_denominator(scalars: Iterable[Scalar]) -> Scalar:
    multiple = ONE
    seen: list[tuple[int, Any]] = []
    for scalar in scalars:
        if scalar._bottom is not None and (scalar._variables or (scalar._step, scalar._bottom) not in seen):
            multiple *= (scalar * multiple).denominator()
            seen = seen if scalar._variables else [(scalar._step, scalar._bottom), *seen[:15]]
    return multiple


def _dense(shift: int, step: int, top: Any, bottom: Any, variables: tuple[Variable, ...] = ()) -> Scalar:
    scalar = _new(Scalar)
    scalar._shift = shift
    scalar._step = step
    scalar._top = top
    scalar._bottom = bottom
    scalar._variables = variables
    return scalar


def _less(x: Scalar, shift: int, step: int, top: Any) -> Scalar:
    """x − t^shift·top(t^step), both non-zero and without a bottom. python-flint adds more slowly."""
    own, gap = x._top, shift - x._shift
    if step != x._step or gap % step:
        common = gcd(step, x._step, gap)
        own, top = polynomials.inflated(own, x._step // common), polynomials.inflated(top, step // common)
        step = common
    if not gap:
        top = own - top
        if not top:
            return ZERO
        if not top[0]:
            lowest = polynomials.valuation(top)
            top, shift = top.right_shift(lowest), shift + lowest * step
        return _dense(shift, step, top, None)
    if not -LONG < gap < LONG:
        limits.check("degree", abs(gap), "the spread of the powers of q in a sum")
    if gap > 0:
        return _dense(x._shift, step, own - top.left_shift(gap // step), None)
    return _dense(shift, step, own.left_shift(-gap // step) - top, None)


def _cancelled(shift: int, step: int, top: Any, bottom: Any) -> Scalar:
    divisor = top.gcd(bottom)
    if divisor != UNIT:
        top, bottom = top // divisor, bottom // divisor
    return _dense(shift, step, top, None if bottom == UNIT else bottom)


def _signed(shift: int, step: int, top: Any, bottom: Any) -> Scalar:
    """Coprime polynomials as a scalar, whose bottom must have a positive leading coefficient."""
    if bottom.leading_coefficient() < 0:
        top, bottom = -top, -bottom
    return _dense(shift, step, top, None if bottom == UNIT else bottom)


def _in_common(x: Scalar, y: Scalar) -> tuple[tuple[Variable, ...], tuple[Any, Any], tuple[Any, Any]]:
    """Both scalars as sparse fractions in one ring."""
    if x._variables == y._variables:
        return x._variables, (x._top, x._bottom), (y._top, y._bottom)
    variables = tuple(sorted({ROOT_Q, *x._variables, *y._variables}))
    return variables, _lifted(x, variables), _lifted(y, variables)


def _lifted(scalar: Scalar, variables: tuple[Variable, ...]) -> tuple[Any, Any]:
    ring = polynomials.ring(variables)
    if scalar._variables:
        return scalar._top.project_to_context(ring), scalar._bottom.project_to_context(ring)
    padding = (0,) * (len(variables) - 1)

    def lift(polynomial: Any, shift: int) -> Any:
        terms = enumerate(polynomial.coeffs())
        return ring.from_dict({(k * scalar._step + shift, *padding): c for k, c in terms if c})

    return lift(scalar._top, max(scalar._shift, 0)), lift(scalar._bottom or UNIT, max(-scalar._shift, 0))


def _sparse(variables: tuple[Variable, ...], top: Any, bottom: Any) -> Scalar:
    """top/bottom in lowest terms, over just the variables that are left. The first is always q^(1/2)."""
    if top.is_zero():
        return ZERO
    if not bottom.is_one():
        if len(bottom) > 1 and len(top) > 1:
            limits.check(
                "degree", int(max(top.total_degree(), bottom.total_degree())), "the degree of a fraction"
            )
        divisor = top.gcd(bottom)
        top, bottom = top / divisor, bottom / divisor
        if bottom.leading_coefficient() < 0:
            top, bottom = -top, -bottom
    degrees = zip(variables, top.degrees(), bottom.degrees(), strict=True)
    left = tuple(variable for variable, above, below in degrees if above or below or variable == ROOT_Q)
    if len(left) == 1:
        return _signed(*polynomials.densified(top, bottom))
    if left != variables:
        top, bottom = (
            top.project_to_context(polynomials.ring(left)),
            bottom.project_to_context(polynomials.ring(left)),
        )
    return _dense(0, 1, top, bottom, left)


_new = object.__new__
ZERO = _dense(0, 4, fmpz_poly([]), None)
ONE = _dense(0, 4, UNIT, None)
q = q_power(2)
