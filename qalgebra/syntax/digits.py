"""Integers to and from decimal digits, past the length at which Python refuses."""

from decimal import Decimal

_SHORT = 10**600


def to_digits(value: int) -> str:
    return str(value) if abs(value) < _SHORT else format(Decimal(value), "f")


def from_digits(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))
