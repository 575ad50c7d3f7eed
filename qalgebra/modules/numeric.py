"""Matrices at a real q, in floating point wherever that is known to be accurate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy
from scipy.sparse import csr_array, diags_array, kron

from qalgebra.algebra.monomials import Monomial, unpack
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import DivisionError, LimitError
from qalgebra.modules.elements import Steps, raising_entry
from qalgebra.modules.patterns import Pattern, bumped, row
from qalgebra.modules.quotients import Quotient
from qalgebra.scalars.floats import scalar_at, too_large

if TYPE_CHECKING:
    from qalgebra.modules.module import Module

# An entry is trusted if it is at least this part of the sum of the sizes of its terms.
_LEAST_SURVIVING = 1e-3
# The product of two numbers within this factor of 1 neither overflows nor underflows.
_SAFE_RANGE = 1e150


def pattern_columns(patterns: Sequence[Pattern]) -> Pattern:
    """One pattern of arrays for all the patterns, shifted so that the top row ends in 0."""
    last = patterns[0][0][-1]
    levels = zip(*patterns, strict=True)
    return tuple(
        tuple((numpy.array(rows, dtype=object) - last).astype(numpy.int64).T.copy()) for rows in levels
    )


def raising_matrix(columns: Pattern, i: int, j: int, prime: bool, q: float) -> Any:
    """E_ij or E'_ij, for i < j, from the closed formula. No entry involves a subtraction."""
    size = len(columns[0][0])
    everything = numpy.arange(size)
    top = row(columns, j)
    values, targets, sources = [numpy.zeros(0)], [everything[:0]], [everything[:0]]
    for steps, raised, lowered in _moves(columns, i, j - 1, {}, [(everything, top), (everything, top)]):
        rows = tuple(
            tuple(entry[raised] for entry in entries) if i - 1 <= len(entries) <= j else entries
            for entries in columns
        )
        values.append(_roots(raising_entry(rows, steps, prime=prime), q))
        # Adding fixed steps keeps the order of patterns, so the k-th that can be raised goes to
        # the k-th that can be lowered.
        sources.append(raised)
        targets.append(lowered)
    positions = (numpy.concatenate(targets), numpy.concatenate(sources))
    matrix = csr_array((numpy.concatenate(values), positions), shape=(size, size))
    matrix.eliminate_zeros()
    return matrix


def _moves(
    columns: Pattern, low: int, m: int, steps: Steps, ways: list[tuple[Any, Any]]
) -> Iterator[tuple[Steps, Any, Any]]:
    """Each choice of steps in the rows low..m, with the patterns that it can raise and that it can lower.

    `ways` has, for raising and for lowering, the patterns still in question and their changed row m + 1.
    """
    rows = [tuple(entry[at] for entry in row(columns, m)) for at, _ in ways]
    for r in range(1, m + 1) if m >= low else [0]:
        kept = []
        for (at, above), entries, step in zip(ways, rows, (1, -1), strict=True):
            changed = bumped(entries, r, step) if r else entries
            fits = numpy.ones(len(at), dtype=bool)
            for x, y, z in zip(above, changed, above[1:], strict=False):
                fits &= (x >= y) & (y >= z)
            if not fits.any():
                break
            kept.append((at[fits], tuple(entry[fits] for entry in changed)))
        else:
            if r:
                yield from _moves(columns, low, m - 1, {**steps, m: r}, kept)
            else:
                yield steps, kept[0][0], kept[1][0]


def _roots(quotient: Quotient, q: float) -> Any:
    """With Q = max(q, 1/q), [k] is Q^(k−1) times a number from 1 to k. The powers of Q cancel as integers."""
    rate, direction = abs(math.log(q)), 1 if q >= 1 else -1
    halves, mantissa, twos = quotient.power, 1.0, 0
    for side, arguments in ((1, quotient.above), (-1, quotient.below)):
        for k in arguments:
            halves = halves + direction * side * (k - 1)
            factor = numpy.expm1(-2 * rate * k) / math.expm1(-2 * rate) if rate else k
            mantissa, more = numpy.frexp(mantissa * factor if side > 0 else mantissa / factor)
            twos = twos + more
    with numpy.errstate(over="ignore", under="ignore"):
        half = q ** (halves / 4)
        values = quotient.sign * numpy.sqrt(numpy.ldexp(mantissa, twos)) * half * half
    if not numpy.isfinite(values).all():
        raise too_large(q)
    return values


class _Unsafe(Exception):
    """Floating point may lose this result."""


def float_matrix(x: Tensor, legs: Sequence[Module], q: float) -> Any:
    """The matrix of a tensor that is no scalar, or None if floats could lose it to cancellation or range."""
    (key, coefficient), *more = x._terms.items()
    if not more and coefficient == 1 and len(key) == 1 and len(key[0][0]) == 1 and not key[0][1]:
        return _letter(legs[0], key[0][0], x._basis).copy()
    values = sizes = None
    try:
        for key, coefficient in x._terms.items():
            factors = [_monomial(leg, monomial, x._basis, q) for leg, monomial in zip(legs, key, strict=True)]
            value, size = reduce(lambda a, b: (kron(a[0], b[0]), _safe(kron(a[1], b[1]).tocsr())), factors)
            number = scalar_at(coefficient, q)
            if not 1 / _SAFE_RANGE < abs(number) < _SAFE_RANGE and (number or q != 1):
                return None
            values = number * value if values is None else values + number * value
            sizes = abs(number) * size if sizes is None else sizes + abs(number) * size
    except (_Unsafe, DivisionError, LimitError):
        return None
    matrix = csr_array(values)
    matrix.eliminate_zeros()
    return None if ((_LEAST_SURVIVING * csr_array(sizes) - abs(matrix)).data > 0).any() else matrix


def _safe(sizes: Any) -> Any:
    if sizes.nnz and not 1 / _SAFE_RANGE < sizes.data.min() <= sizes.data.max() < _SAFE_RANGE:
        raise _Unsafe
    return sizes


def _letter(module: Module, character: str, basis: int) -> Any:
    name, (i, j) = module.algebra.bases.alphabet[character].label(basis)
    if i != j:
        return module._float_root_vector(i, j, name == "Eprime")
    entries = [float(weight[i - 1]) for weight in module.weights]
    matrix = diags_array(entries, format="csr")
    matrix.eliminate_zeros()
    return matrix


def _monomial(module: Module, monomial: Monomial, basis: int, q: float) -> tuple[Any, Any]:
    """Its matrix, and the same product taken over absolute values."""
    word, torus = monomial
    halves = [sum(k * weight[at] for at, k in unpack(torus)) for weight in module.weights]
    if max(map(abs, halves)) * abs(math.log(q)) / 2 > math.log(_SAFE_RANGE):
        raise _Unsafe
    value = size = diags_array(q ** (numpy.array(halves, dtype=float) / 2), format="csr")
    for character in reversed(word):
        letter = _letter(module, character, basis)
        value, size = letter @ value, _safe(_safe(abs(letter)) @ size)
    return value, size
