"""Linear combinations as dictionaries from keys to non-zero scalars."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeVar

from qalgebra.scalars.polynomials import LONG, UNIT, WHOLE, check_size, inflated
from qalgebra.scalars.scalar import Scalar, _dense, _less

Key = TypeVar("Key")
# A Laurent polynomial in commuting variables, with the exponents of each term packed into an integer.
Row = dict[int, Scalar]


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


def add_products(total: dict[Key, Row], terms: Iterable[tuple[Key, int, int, Scalar]], row: Row) -> None:
    """For each (key, exponents, halves, c), add c·q^(halves/2)·x^exponents·row to total[key].

    This is the inner loop of every product, so it fuses the multiplication with the addition where the
    scalars are Laurent polynomials in q. A row of `total` may be left empty.
    """
    for key, gained, halves, factor in terms:
        target = total.get(key)
        if target is None:
            target = total[key] = {}
        top, own_step, own_shift = factor._top, factor._step, factor._shift + halves
        is_unit, is_fraction = top == UNIT, factor._bottom is not None
        for exponents, c in row.items():
            exponents += gained
            if is_fraction or c._bottom is not None:
                add_term(target, exponents, c * factor.shifted(halves) if halves else c * factor)
                continue
            product, step = c._top, c._step
            if not is_unit:
                if step == own_step:
                    product = product.mul_low(top, WHOLE)
                elif step < own_step:
                    product = product.mul_low(inflated(top, own_step // step), WHOLE)
                else:
                    product, step = inflated(product, step // own_step).mul_low(top, WHOLE), own_step
                if len(product) > LONG:
                    check_size(len(product) * step, len(product), product.height_bits())
            known = target.get(exponents)
            if known is None:
                is_same = is_unit and not own_shift
                target[exponents] = c if is_same else _dense(c._shift + own_shift, step, product, None)
            elif known._bottom is not None:
                add_term(target, exponents, _dense(c._shift + own_shift, step, product, None))
            elif (summed := _less(known, c._shift + own_shift, step, -product))._top:
                target[exponents] = summed
            else:
                del target[exponents]


def footprint(scalars: Iterable[Scalar]) -> int:
    """Roughly how many bytes the scalars take in a dictionary."""
    size = 0
    for scalar in scalars:
        length = len(scalar._top)
        bits = 0 if length < 16 or scalar._variables else scalar._top.height_bits()
        size += 250 + length * (8 if bits < 63 else 48 + bits // 8)
    return size
