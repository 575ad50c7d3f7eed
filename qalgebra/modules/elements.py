"""Closed formulas for the action on a Gelfand–Tsetlin basis.

Each difference of roots is written the way round in which it is positive on a valid pattern. The entries of
a pattern may be integers, linear forms in symbols, or NumPy arrays.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

from qalgebra.modules.patterns import Pattern, Weight, bumped, classical_roots, is_branch, is_dominant, row
from qalgebra.modules.quotients import Quotient, phase

# The entry that changes in each row, by the number of the row.
Steps = Mapping[int, int]


def q_dimension(weight: Weight) -> Quotient:
    pairs = [(i, j) for i, j in combinations(range(len(weight)), 2) if weight[i] != weight[j]]
    return Quotient([weight[i] - weight[j] + j - i for i, j in pairs], [j - i for i, j in pairs])


def moves(pattern: Pattern, low: int, high: int, step: int) -> Iterator[tuple[Pattern, Steps]]:
    """The valid patterns that come from adding `step` to one entry in each of the rows low..high."""
    n = len(pattern)
    partial: list[tuple[Pattern, Steps]] = [(pattern[: n - high], {})]
    for m in range(high, low - 1, -1):
        entries = row(pattern, m)
        rows = [(r, bumped(entries, r, step)) for r in range(1, m + 1)]
        partial = [
            ((*top, new), {**steps, m: r})
            for top, steps in partial
            for r, new in rows
            if (is_branch(top[-1], new) if top else is_dominant(new))
        ]
    for top, steps in partial:
        if is_branch(top[-1], row(pattern, low - 1)):
            yield (*top, *pattern[len(top) :]), steps


def root_free_entry(above: Weight, entries: Weight, below: Weight, r: int, step: int) -> Quotient:
    """The entry of e_m (step 1) or f_m (step −1) in the basis with no roots, from rows m + 1, m and m − 1.

    Of the factors of the squared orthonormal entry, e_m takes those right of entry r, and f_m the rest.
    """
    upper, roots, lower = map(classical_roots, (above, entries, below))
    x = roots[r - 1]
    if step > 0:
        top = [x - y for y in upper[r:]] + [x - y + 1 for y in lower[r - 1 :]]
        return Quotient(top, [x - y + d for y in roots[r:] for d in (0, 1)])
    top = [y - x + 1 for y in upper[:r]] + [y - x for y in lower[: r - 1]]
    return Quotient(top, [y - x + d for y in roots[: r - 1] for d in (0, 1)])


def squared_length(pattern: Pattern) -> dict[int, int]:
    """The squared length of a vector of the basis with no roots, as the exponent of each [k]!."""
    factorials: Counter[int] = Counter()
    for upper, lower in pairwise(map(classical_roots, pattern)):
        for i, (x, y) in enumerate(zip(upper, lower, strict=False)):
            if x != y:
                factorials.update([y - z for z in lower[i:]] + [x - z - 1 for z in upper[i + 1 :]])
                factorials.subtract([x - z for z in lower[i:]] + [y - z - 1 for z in upper[i + 1 :]])
    return {k: exponent for k, exponent in factorials.items() if exponent}


def raising_entry(source: Pattern, steps: Steps, *, prime: bool = False) -> Quotient:
    """Its root is the orthonormal entry of E_ij, or of E'_ij, that raises the rows i..j−1 by these steps."""
    above, below, power, sign = [], [], 0, 1
    for m, r in steps.items():
        upper, roots, lower = (classical_roots(row(source, level)) for level in (m + 1, m, m - 1))
        x = roots[r - 1]
        above += [phase(r - k) * (y - x) for k, y in enumerate(upper, 1) if k != steps.get(m + 1)]
        above += [phase(l - r) * (x - y + 1) for l, y in enumerate(lower, 1) if l != steps.get(m - 1)]
        below += [phase(l - r) * (x - y + d) for l, y in enumerate(roots, 1) if l != r for d in (0, 1)]
        if m - 1 in steps:
            power = power + 2 * (x - lower[steps[m - 1] - 1])
            sign *= phase(steps[m - 1] - r)
    return Quotient(above, below, -power if prime else power, sign)


def characteristic_entry(lower: Pattern, r: int, m: int, *, tilde: bool) -> Quotient:
    """Its root is the entry of Ã_{m+1,m}, or of A_{m,m+1}, that raises entry r of row m of `lower`.

    The transposed entry of the matrix lowers it again, by the same number.
    """
    h = 2 * sum(row(lower, m)) - sum(row(lower, m - 1)) - sum(row(lower, m + 1))
    x = classical_roots(row(lower, m))[r - 1] + (0 if tilde else m)
    return raising_entry(lower, {m: r}) * Quotient(power=h + 1 - 4 * x)
