"""Highest weights and Gelfand–Tsetlin patterns. An entry is an integer, or a linear form in symbols."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations, pairwise, product
from typing import Any

from qalgebra.errors import AlgebraError, ParseError
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar

Weight = tuple[Any, ...]
# The rows from the top down, so that row m is pattern[-m].
Pattern = tuple[Weight, ...]

_INTEGER = r"[-+]?[0-9]{1,100}"
_ENTRIES = re.compile(rf"\s*{_INTEGER}(\s*,\s*{_INTEGER})*\s*,?\s*")
_BETWEEN_ROWS = re.compile(r";|(?<=[)\]])\s*,\s*(?=[(\[])")


def refuse_superalgebra(algebra: object, what: str) -> None:
    if not isinstance(algebra, GeneralLinear) or any(algebra.parities):
        raise AlgebraError(f"{what} are for U_q(gl(n)) with no odd index, and not for {algebra}")


def _unbracketed(text: str) -> str:
    text = text.strip()
    return text[1:-1] if text[:1] + text[-1:] in ("()", "[]") else text


def _items(given: object, expected: str) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, (bytes, Set, Mapping)):
        try:
            return list(given)
        except TypeError:
            pass
    raise AlgebraError(f"expected {expected}, not {str(given)[:60]}")


def _entry(value: object, symbolic: bool) -> Any:
    if symbolic and isinstance(value, Scalar) and value.symbols():
        form = value.linear_form()
        if form is None or any(weight.denominator != 1 for weight in form.values()):
            raise AlgebraError(f"an entry of a weight must be linear in symbols over the integers: {value}")
        return value
    return whole_number(value, "an entry of a weight")


def read_row(given: object, length: int | None = None, *, symbolic: bool = False) -> Weight:
    """The entries of (2, 1, 0), "2,1,0" or "(2, 1, 0)"."""
    if isinstance(given, str):
        text = _unbracketed(given.replace("−", "-"))
        if not _ENTRIES.fullmatch(text):
            raise ParseError(f"cannot read {given[:40]!r} as a weight: write integers, as in 2,1,0")
        given = map(int, re.findall(_INTEGER, text))
    row = tuple(_entry(entry, symbolic) for entry in _items(given, "a weight such as (2, 1, 0)"))
    if length is not None and len(row) != length:
        raise AlgebraError(
            f"a weight of gl({length}) has {length} entries, and {row_text(row)} has {len(row)}"
        )
    return row


def read_weight(given: object, length: int | None = None, *, symbolic: bool = False) -> Weight:
    """A dominant weight."""
    weight = read_row(given, length, symbolic=symbolic)
    for k, (left, right) in enumerate(pairwise(weight), 1):
        if not at_least(left, right):
            raise AlgebraError(
                f"the weight {row_text(weight)} is not dominant: entry {k} is less than entry {k + 1}"
            )
    return weight


def read_rows(given: object, n: int, count: int) -> Pattern:
    """The top rows of a pattern, from rows or from text like "2,1,0;2,0;1". Only the shape is checked."""
    if isinstance(given, str):
        is_nested = re.match(r"\s*[(\[]\s*[(\[]", given)
        given = _BETWEEN_ROWS.split(_unbracketed(given) if is_nested else given)
    rows = _items(given, 'a pattern such as "2,1,0;2,0;1"')
    if n == 1 and count == 2 and len(rows) == 1:
        rows.append(())
    pattern = tuple(read_row(row, symbolic=True) for row in rows)
    lengths = list(range(n, n - count, -1))
    if [len(row) for row in pattern] != lengths:
        raise AlgebraError(
            f"expected rows of {', '.join(map(str, lengths))} entries, not {pattern_text(pattern)[:80]}"
        )
    return pattern


def read_valid_rows(given: object, n: int, count: int) -> Pattern:
    pattern = read_rows(given, n, count)
    read_weight(pattern[0], symbolic=True)
    for above, below in pairwise(pattern):
        if not is_branch(above, below):
            raise AlgebraError(
                f"{row_text(below)} is not a branch of {row_text(above)}: they do not interlace"
            )
    return pattern


def row_text(row: Weight) -> str:
    return f"({','.join(map(str, row))})"


def pattern_text(pattern: Pattern) -> str:
    return ";".join(",".join(map(str, row)) for row in pattern)


def simplified(entry: Any) -> Any:
    """An int, where the symbols have cancelled."""
    whole = entry.as_integer() if isinstance(entry, Scalar) else None
    return entry if whole is None else whole


def at_least(x: Any, y: Any) -> bool:
    """x ≥ y. Entries that differ by a symbol are taken to be far enough apart."""
    gap = x - y
    if type(gap) is not int:
        gap = simplified(gap)
    return type(gap) is not int or gap >= 0


def is_dominant(row: Weight) -> bool:
    return all(at_least(left, right) for left, right in pairwise(row))


def is_branch(above: Weight, below: Weight) -> bool:
    if not all(map(at_least, above, below)) or not all(map(at_least, below, above[1:])):
        return False
    # With symbols, the order of a row does not follow from the interlacing.
    return is_dominant(above) and is_dominant(below)


def is_valid(pattern: Pattern) -> bool:
    return all(is_branch(above, below) for above, below in pairwise(pattern))


def branches(weight: Weight) -> Iterator[Weight]:
    """The highest weights of gl(n−1) in V(weight), in descending order."""
    return product(*(range(high, low - 1, -1) for high, low in pairwise(weight)))


def all_patterns(weight: Weight) -> tuple[Pattern, ...]:
    """In descending order, so that the highest comes first."""
    patterns: list[Pattern] = [(weight,)]
    for _ in weight[1:]:
        patterns = [(*rows, branch) for rows in patterns for branch in branches(rows[-1])]
    return tuple(patterns)


def highest_pattern(weight: Weight) -> Pattern:
    return tuple(weight[:m] for m in range(len(weight), 0, -1))


def row(pattern: Pattern, m: int) -> Weight:
    """Row m. Row 0 is empty."""
    return pattern[len(pattern[0]) - m] if m else ()


def weight_of(pattern: Pattern) -> Weight:
    sums = [0, *map(sum, reversed(pattern))]
    return tuple(simplified(upper - lower) for lower, upper in pairwise(sums))


def bumped(weight: Weight, r: int, step: int) -> Weight:
    """weight + step·ε_r."""
    return (*weight[: r - 1], weight[r - 1] + step, *weight[r:])


def moved(pattern: Pattern, r: int, m: int, step: int) -> Pattern:
    """The pattern with `step` added to entry r of row m."""
    at = len(pattern[0]) - m
    return (*pattern[:at], bumped(pattern[at], r, step), *pattern[at + 1 :])


def changed_entry(before: Weight, after: Weight, step: int) -> int | None:
    """The r with after = before + step·ε_r, if there is one."""
    changes = [(r, y - x) for r, (x, y) in enumerate(zip(before, after, strict=True), 1) if x != y]
    return changes[0][0] if len(changes) == 1 and changes[0][1] == step else None


def parent(pattern: Pattern) -> tuple[Pattern, int] | None:
    """An earlier pattern and an m, such that f_m takes it to this pattern plus, at most, an earlier one."""
    for m in range(1, len(pattern)):
        for r, (entry, most) in enumerate(zip(row(pattern, m), row(pattern, m + 1), strict=False), 1):
            if entry < most:
                return moved(pattern, r, m, 1), m
    return None


def classical_roots(weight: Sequence[Any]) -> list[Any]:
    """ᾱ_k = Λ_k + 1 − k."""
    return [entry - k for k, entry in enumerate(weight)]


def dimension(weight: Weight) -> int:
    pairs = [(i, j) for i, j in combinations(range(len(weight)), 2) if weight[i] != weight[j]]
    top: int = math.prod(weight[i] - weight[j] + j - i for i, j in pairs)
    return top // math.prod(j - i for i, j in pairs)
