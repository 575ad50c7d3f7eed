"""Integers to and from decimal digits, past the length at which Python refuses or slows down."""

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

_SHORT = 10**600
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def to_digits(value: int) -> str:
    if abs(value) < _SHORT:
        return str(value)
    return "-" * (value < 0) + format(_decimal(abs(value)), "f")


def _decimal(value: int) -> Decimal:
    half = value.bit_length() // 2
    if half < 2000:
        return Decimal(value)
    return _EXACT.fma(_decimal(value >> half), _EXACT.power(2, half), _decimal(value & ((1 << half) - 1)))


def from_digits(digits: str) -> int:
    if len(digits) < 600:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return from_digits(digits[:-half]) * scale + from_digits(digits[-half:])
