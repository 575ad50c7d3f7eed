"""Matrices at a real q, in floating point wherever that is known to be accurate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy
from scipy.sparse import csr_array, diags_array, kron

from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import DivisionError, LimitError
from qalgebra.modules.elements import Steps, raising_entry
from qalgebra.modules.patterns import Pattern, bumped, row
from qalgebra.modules.quotients import Quotient
from qalgebra.scalars.floats import RootTerm, sum_at, too_large
from qalgebra.scalars.scalar import ZERO, Scalar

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
    # An entry too small for a float stays as a stored 0, so that no product relies on it.
    return csr_array((numpy.concatenate(values), positions), shape=(size, size))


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


def float_matrix(x: Tensor, legs: Sequence[Module], q: float) -> tuple[Any, list[tuple[int, int]]] | None:
    """The matrix of a tensor, and the positions that cancellation may have spoilt. None if out of range."""
    by_words: dict[tuple[str, ...], list[tuple[tuple[int, ...], Scalar]]] = {}
    for key, coefficient in x._terms.items():
        words, tori = zip(*key, strict=True)
        by_words.setdefault(words, []).append((tori, coefficient))
    values = sizes = csr_array((math.prod(leg.dim for leg in legs),) * 2)
    try:
        for words, terms in by_words.items():
            factors = [_word(leg, word, x._basis) for leg, word in zip(legs, words, strict=True)]
            value, size = reduce(lambda a, b: (kron(a[0], b[0]), _safe(kron(a[1], b[1]).tocsr())), factors)
            cartan = _cartan_part(terms, legs, q)
            values, sizes = values + value @ cartan, sizes + size @ abs(cartan)
    except (_Unsafe, DivisionError, LimitError):
        return None
    values.eliminate_zeros()
    excess = (_LEAST_SURVIVING * sizes - abs(values)).tocoo()
    spoilt = excess.data > 0
    return values, list(zip(excess.row[spoilt].tolist(), excess.col[spoilt].tolist(), strict=True))


def _cartan_part(terms: list[tuple[tuple[int, ...], Scalar]], legs: Sequence[Module], q: float) -> Any:
    """Σ c·q^(linear form in the weights), summed without loss once for each weight."""
    columns = []
    for tori, _ in terms:
        by_leg = [
            [sum(k * weight[at] for at, k in unpack(torus)) for weight in leg.weights]
            for leg, torus in zip(legs, tori, strict=True)
        ]
        columns.append([sum(halves) for halves in product(*by_leg)])

    @cache
    def value(halves: tuple[int, ...]) -> float:
        shifted: list[RootTerm] = [(c.shifted(k), {}, ()) for (_, c), k in zip(terms, halves, strict=True)]
        number = sum_at(shifted, q)
        # Only a true zero may be dropped, and none that is too small for a float.
        if not number and q != 1 and sum((c for c, _, _ in shifted), ZERO):
            raise _Unsafe
        return number

    matrix = _diagonal([value(halves) for halves in zip(*columns, strict=True)])
    _safe(abs(matrix))
    return matrix


def _diagonal(entries: Sequence[float]) -> Any:
    matrix = diags_array(entries, format="csr", dtype=float)
    matrix.eliminate_zeros()
    return matrix


def _safe(sizes: Any) -> Any:
    if sizes.nnz and not 1 / _SAFE_RANGE < sizes.data.min() <= sizes.data.max() < _SAFE_RANGE:
        raise _Unsafe
    return sizes


def _word(module: Module, word: str, basis: int) -> tuple[Any, Any]:
    """Its matrix, and the same product taken over absolute values."""
    value = size = _diagonal([1.0] * module.dim)
    for character in word:
        name, (i, j) = module.algebra.bases.alphabet[character].label(basis)
        if i != j:
            letter = module._float_root_vector(i, j, name == "Eprime")
        elif max(abs(weight[i - 1]) for weight in module.weights) > _SAFE_RANGE:
            raise _Unsafe
        else:
            letter = _diagonal([float(weight[i - 1]) for weight in module.weights])
        value, size = value @ letter, _safe(size @ _safe(abs(letter)))
    return value, size
