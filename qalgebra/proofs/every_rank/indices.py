"""Comparisons, powers and ranges of values that depend on symbolic indices."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import floor

from qalgebra.bounds import limits
from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.sums import (
    Kind,
    Letter,
    Linear,
    Sum,
    Term,
    added,
    as_number,
    exponent_of,
    linear_coefficients,
    sum_of,
    value_of,
)
from qalgebra.proofs.every_rank.zones import FIRST, ORIGIN, Point, at_most, fresh_variable
from qalgebra.scalars.scalar import ONE, Scalar

_LARGEST_OFFSET = 10**9
_MOST_VALUES = 64


def _coefficients(value: Value) -> dict[int, int | Fraction]:
    coefficients = linear_coefficients(value)
    if coefficients is None:
        raise Undecided("this is not a linear form in the indices")
    if any(not -_LARGEST_OFFSET <= c <= _LARGEST_OFFSET for c in coefficients.values()):
        raise Undecided("an index or a bound is too large")
    return coefficients


def _as_difference(value: Value) -> tuple[int | Fraction, int, int, int | Fraction] | None:
    """(a, x, y, c) with a > 0 and value = a·(x − y) + c."""
    coefficients = dict(_coefficients(value))
    constant = coefficients.pop(ORIGIN, 0)
    plus, minus = ([x for x, c in coefficients.items() if sign * c > 0] for sign in (1, -1))
    sizes = {max(c, -c) for c in coefficients.values()}
    if len(plus) > 1 or len(minus) > 1 or len(sizes) > 1:
        return None
    return max(sizes, default=1), max(plus, default=ORIGIN), max(minus, default=ORIGIN), constant


def _pinned(cases: Cases, value: Value) -> Value:
    pairs = _coefficients(value).items()
    return sum(c if x == ORIGIN else c * value_of(cases.zone.pinned(x)) for x, c in pairs)


def _difference(cases: Cases, value: Value) -> tuple[int | Fraction, int, int, int | Fraction]:
    found = _as_difference(value) or _as_difference(_pinned(cases, value))
    if found is None:
        raise Undecided("this depends on more than the difference of two indices")
    return found


def is_at_most(cases: Cases, left: Value, right: Value) -> bool:
    if type(left) is int and type(right) is int:
        return left <= right
    scale, x, y, constant = _difference(cases, left - right)
    return cases.holds((x, y, -constant // 1 if scale == 1 else floor(Fraction(-constant) / scale)))


def is_equal(cases: Cases, left: Value, right: Value) -> bool:
    return is_at_most(cases, left, right) and is_at_most(cases, right, left)


def point_of(cases: Cases, value: Value) -> Point:
    """The value as one variable plus an integer."""
    for simplify in (False, True):
        found = _as_difference(_pinned(cases, value) if simplify else value)
        if found and found[0] == 1 and found[2] == ORIGIN and found[3].denominator == 1:
            return found[1], int(found[3])
    raise Undecided("an index must be an integer, or n or a bound index plus an integer")


def index_in(cases: Cases, value: Value, last: Point, what: str = "an index") -> Point:
    point = point_of(cases, value)
    cases.require(at_most(FIRST, point), f"{what} is below its range")
    cases.require(at_most(point, last), f"{what} is above its range")
    return point


def constant_of(cases: Cases, value: Value, role: str) -> int | Fraction:
    """The value as a number, with a case for each of the few that it can be."""
    number = as_number(value)
    if number is not None:
        return number
    if isinstance(value, Linear):
        scale, x, y, constant = _difference(cases, value)
        least, most = -cases.zone.largest((y, 0), (x, 0)), cases.zone.largest((x, 0), (y, 0))
        if most - least < _MOST_VALUES:
            return (
                scale * next(c for c in range(int(least), int(most) + 1) if cases.holds((x, y, c))) + constant
            )
    raise Undecided(f"{role} must have only a few values, whatever n is")


def integer_of(cases: Cases, value: Value, role: str) -> int:
    return _whole(constant_of(cases, value, role), f"{role} must be an integer")


def _whole(number: int | Fraction | None, failure: str) -> int:
    if number is None or number.denominator != 1:
        raise Undecided(failure)
    return int(number)


def summed(cases: Cases, low: Value, high: Value, summand: Callable[[Value], Value]) -> Sum:
    """Σ summand(k) for k from low to high, cut wherever the summand asks about k."""
    first, last, variable = point_of(cases, low), point_of(cases, high), fresh_variable()

    def run() -> Sum:
        is_inside = cases.holds(at_most(first, (variable, 0))) and cases.holds(at_most((variable, 0), last))
        return sum_of(summand(value_of((variable, 0))) if is_inside else 0)

    parts = cases.explore(cases.zone.with_variables([variable]), run)
    return added([part.result.within(part.zone).summed((variable,), part.answers) for part in parts])


def times(x: Value, y: Value) -> Value:
    product = x * y
    if type(product) is int:
        limits.check("scalar_bits", 100 * product.bit_length(), "the size of an integer")
    return product


def power(cases: Cases, base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Sum) or (isinstance(exponent, Linear) and _is_power_of_q(base)):
        return exponential(base, _written_out(cases, sum_of(exponent)))
    if isinstance(exponent, Linear):
        exponent = constant_of(cases, exponent, "the exponent of anything but q")
    if isinstance(base, (int, Fraction, Scalar)):
        result = Scalar(base) ** exponent
        whole = result.as_integer()
        return result if whole is None else whole
    number = as_number(exponent)
    if number is not None and isinstance(base, Sum) and _is_invertible(base):
        return _cartan_power(base, number)
    count = _whole(number, "the exponent of an operator must be an integer")
    if count < 0:
        raise Undecided("it divides only by constants, powers of q and Cartan exponentials")
    if count > _MOST_VALUES:
        raise Undecided("the exponent of an operator is too large")
    result = base * 0 + 1
    for step in range(count):
        result = result * base if step else base
    return result


def _written_out(cases: Cases, value: Sum) -> Sum:
    """With each sum that has at most one summand replaced by it, or by nothing, case by case."""
    terms = []
    for term in value.terms:
        if zone := term.zone_in(cases.zone):
            pins = {variable: zone.pinned(variable) for variable in term.bound}
            if any(variable in pins for variable, _ in pins.values()):
                raise Undecided("an exponent has a sum whose length grows with the indices")
            single = term._replace(bound=()).substituted(pins)
            if all(map(cases.holds, single.guards)):
                terms.append(single._replace(guards=()))
    return Sum(value.legs, terms)


def _is_power_of_q(value: Value) -> bool:
    if not isinstance(value, Scalar) or value.symbols():
        return False
    top, bottom = value.plain()
    return list(top.values()) == [1] and bottom == {(): 1}


def _is_invertible(value: Sum) -> bool:
    return len(value.terms) == 1 and all(
        term.is_single and not term.factors and all(x.kind == Kind.EXPONENTIAL for x in term.letters)
        for term in value.terms
    )


_NOT_HALVES = "an exponent of q must be linear in indices and single E[i,i], with multiples of 1/2"


def _cartan_power(base: Sum, power: int | Fraction) -> Sum:
    (term,) = base.terms
    words = tuple(
        tuple(x._replace(halves=_whole(x.halves * power, _NOT_HALVES)) for x in word if power)
        for word in term.words
    )
    exponent = exponent_of((x, _whole(halves * power, _NOT_HALVES)) for x, halves in term.exponent)
    return Sum(base.legs, [Term(term.coefficient**power, words, exponent)])


def exponential(base: Value, form: Sum) -> Sum:
    """base^form, for a power of q and a linear form in indices, symbols and Cartan generators."""
    if not _is_power_of_q(base):
        raise Undecided("only a constant power of q can have such an exponent")
    twice_log = 2 * base.log_q()
    result = Sum(form.legs, [Term(ONE, ((),) * form.legs)])
    for term in form.terms:
        letters = term.letters
        is_linear = len(letters) + len(term.factors) <= 1 and all(x.kind == Kind.CARTAN for x in letters)
        if not is_linear or not term.is_single or term.exponent:
            raise Undecided(_NOT_HALVES)
        if not letters and not term.factors:
            result *= base**term.coefficient
        elif halves := _whole((twice_log * term.coefficient).as_fraction(), _NOT_HALVES):
            words = tuple(
                tuple(Letter(Kind.EXPONENTIAL, x.low, x.low, halves=halves) for x in word)
                for word in term.words
            )
            coefficient = ONE.shifted(sum(offset * halves for _, offset in term.factors))
            result *= Sum(
                form.legs, [Term(coefficient, words, exponent_of((x, halves) for x, _ in term.factors))]
            )
    return result
