"""Linear combinations as dictionaries from keys to non-zero scalars."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

from qalgebra.scalars.scalar import Scalar

Key = TypeVar("Key")


def add_term(total: dict[Key, Scalar], key: Key, coefficient: Scalar) -> None:
    """Add a term with a non-zero coefficient, in place."""
    known = total.get(key)
    if known is None:
        total[key] = coefficient
    elif summed := known + coefficient:
        total[key] = summed
    else:
        del total[key]


def added(x: Mapping[Key, Scalar], y: Mapping[Key, Scalar]) -> dict[Key, Scalar]:
    if len(x) < len(y):
        x, y = y, x
    total = dict(x)
    for key, coefficient in y.items():
        add_term(total, key, coefficient)
    return total


def scaled(terms: Mapping[Key, Scalar], factor: Scalar) -> dict[Key, Scalar]:
    return {key: coefficient * factor for key, coefficient in terms.items()} if factor else {}
