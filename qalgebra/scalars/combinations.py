"""Linear combinations as dictionaries from keys to non-zero scalars."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeVar

from qalgebra.scalars.polynomials import LONG, UNIT, WHOLE, check_size, inflated
from qalgebra.scalars.scalar import Scalar, _cancelled, _dense, _less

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


def add_multiple(total: dict[Key, Scalar], factor: Scalar, terms: Mapping[Key, Scalar]) -> None:
    """Add a non-zero multiple of the terms, in place."""
    for key, coefficient in terms.items():
        add_term(total, key, factor * coefficient)


def added(x: Mapping[Key, Scalar], y: Mapping[Key, Scalar]) -> dict[Key, Scalar]:
    if len(x) < len(y):
        x, y = y, x
    total = dict(x)
    for key, coefficient in y.items():
        add_term(total, key, coefficient)
    return total


def scaled(terms: Mapping[Key, Scalar], factor: Scalar) -> dict[Key, Scalar]:
    if len(terms) > 8 and factor._bottom is not None and not factor._variables and factor._top == UNIT:
        return _divided(terms, factor)
    return {key: coefficient * factor for key, coefficient in terms.items()} if factor else {}


def _divided(terms: Mapping[Key, Scalar], factor: Scalar) -> dict[Key, Scalar]:
    """`scaled`, for the reciprocal of a Laurent polynomial: the last step of a product with fractions."""
    shift = factor._shift
    bottoms = {step: factor._in_steps(step)[1] for step in (1, 2, 4) if step <= factor._step}
    return {
        key: _cancelled(c._shift + shift, c._step, c._top, bottoms[c._step])
        if c._bottom is None and c._step in bottoms
        else c * factor
        for key, c in terms.items()
    }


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
        is_fraction = factor._bottom is not None
        is_unit = not is_fraction and top == UNIT
        if is_unit and not (target or gained or own_shift):
            target.update(row)
            continue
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
                target[exponents] = _dense(c._shift + own_shift, step, product, None)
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
