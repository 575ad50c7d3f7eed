"""Reading and writing sets of ranks and of parity sequences."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, ParseError
from qalgebra.scalars.qnumbers import whole_number

_RANGE = re.compile(r"\s*([0-9]{1,18})\s*(?:\.\.\s*([0-9]{1,18})\s*)?")


def checked_rank(value: object) -> int:
    rank = whole_number(value, "a rank")
    if rank < 1:
        raise AlgebraError(f"a rank must be at least 1, not {rank}")
    limits.check("rank", rank, f"the rank {rank:,}")
    return rank


def parse_ranks(given: object) -> tuple[int, ...]:
    """The ranks in 3, range(2, 6), [2, 4], "3", "2..5" or "2,4..6", in ascending order."""
    ranks: set[int] = set()
    if isinstance(given, str):
        for part in given.split(","):
            found = _RANGE.fullmatch(part)
            if found is None:
                raise ParseError(f"cannot read {given.strip()[:40]!r} as ranks: write 3, 2..5 or 2,4")
            low, high = checked_rank(int(found[1])), checked_rank(int(found[2] or found[1]))
            if low > high:
                raise ParseError(f"the range of ranks {low}..{high} is empty")
            ranks.update(range(low, high + 1))
    else:
        ranks.update(map(checked_rank, given if isinstance(given, Iterable) else [given]))
    if not ranks:
        raise AlgebraError("the range of ranks is empty")
    return tuple(sorted(ranks))


def ranks_text(ranks: Sequence[int]) -> str:
    runs = [[rank for _, rank in run] for _, run in groupby(enumerate(ranks), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs)
