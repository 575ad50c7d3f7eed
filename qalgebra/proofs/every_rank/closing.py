"""The ways of showing that a sum is zero throughout a zone, and that it is zero nowhere in it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from qalgebra.proofs.every_rank.cases import Budget
from qalgebra.proofs.every_rank.comparison import Layer, Remainder, cells, remainders
from qalgebra.proofs.every_rank.local_rules import LocalRules
from qalgebra.proofs.every_rank.straightening import Straightener
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, added
from qalgebra.proofs.every_rank.zones import Zone, negated, shifted

# Root vectors up to this height are written out in the other family, where that helps.
_CONVERTIBLE_HEIGHT = 6
_REMAINDERS_KEPT = 12
HALVES = (Kind.LOWER, Kind.UPPER)


@dataclass(frozen=True)
class Attempt:
    method: str
    # Some of what did not cancel. The sum is zero if there is none.
    left_over: list[Remainder]


class Closer:
    """One sum in one zone, with a family chosen for each half."""

    def __init__(self, rules: LocalRules, budget: Budget, zone: Zone, value: Sum) -> None:
        self._rules = rules
        self._budget = budget
        self._zone = zone
        heights = _greatest_heights(zone, value)
        long = {
            half: [p for p in (False, True) if heights.get((half, p), 0) > _CONVERTIBLE_HEIGHT]
            for half in HALVES
        }
        upper = long[Kind.UPPER][0] if long[Kind.UPPER] else long[Kind.LOWER] == [False]
        self._primed = {Kind.UPPER: upper, Kind.LOWER: long[Kind.LOWER][0] if long[Kind.LOWER] else not upper}
        self.mixes_families = any(len(families) > 1 for families in long.values())
        # Whether sorting leads to the PBW normal form.
        self.is_complete = not self.mixes_families and self._primed[Kind.UPPER] != self._primed[Kind.LOWER]

        def renamed(letter: Letter) -> Sum:
            height = heights.get((letter.kind, letter.primed), 1)
            if not letter.is_root or letter.primed == self._primed[letter.kind]:
                return Sum.of_word(letter)
            if letter.is_written_simple or height <= _CONVERTIBLE_HEIGHT:
                return self._converted(letter, int(min(height, _CONVERTIBLE_HEIGHT)))
            return Sum.of_word(letter)

        self._value = value.within(zone).replaced(renamed)

    def _converted(self, letter: Letter, height: int) -> Sum:
        """A root vector of at most this height, in simple generators of the other family."""
        simple = letter._replace(high=shifted(letter.low, 1), primed=not letter.primed)
        if height <= 1 or letter.is_written_simple:
            return Sum.of_word(simple)
        longer = self._rules.recursion(letter, simple.high).replaced(lambda x: self._converted(x, height - 1))
        cases = ((Sum.of_word(simple), letter.simplicity), (longer, negated(letter.simplicity)))
        return added([value.summed((), (guard,)) for value, guard in cases])

    def _remainders(self, value: Sum, sorts: bool) -> Iterator[Remainder]:
        simple = (x for term in value.terms for x in term.letters if x.is_written_simple)
        movers = [*dict.fromkeys(x for x in simple if x.low[0] in self._zone.positions)]
        pieces = Straightener(self._rules, self._budget, self._primed, sorts, movers).pieces(
            self._zone, value
        )
        return remainders(self._zone, pieces, self._budget)

    def attempts(self) -> Iterator[Attempt]:
        pins = {x: point for x in self._zone.positions if (point := self._zone.pinned(x))[0] != x}
        ways = [("sorting", self._value, True)]
        if not self.is_complete:
            moved = [self._value, self._value.renamed(pins)] if pins else [self._value]
            ways[:0] = [("moving simple generators", value, False) for value in moved]
        for method, value, sorts in ways:
            yield Attempt(method, list(islice(self._remainders(value, sorts), _REMAINDERS_KEPT)))

    def vanishes(self) -> bool:
        return any(not attempt.left_over for attempt in self.attempts())

    def doubtful_zones(self) -> list[Zone]:
        """The sum is not zero at any point outside these, by the PBW theorem."""
        straightener = Straightener(self._rules, self._budget, self._primed, True)
        pieces = straightener.pieces(self._zone, self._value)
        if self.mixes_families:
            return [self._zone]
        for word in (word for _, term in pieces for word in term.words):
            # With one family in each half, only an upper letter before a lower one can lack a rule.
            kinds = [x.kind for x in word]
            if any(map(straightener.is_foreign, word)) or kinds != sorted(kinds):
                return [self._zone]
        sure: list[Layer] = [
            (remainder.zone.projected(self._zone.positions), None)
            for remainder in remainders(self._zone, pieces, self._budget)
            if remainder.never_vanishes
        ]
        return [cell for cell, _ in cells(self._zone, sure, self._budget)]


def _greatest_heights(zone: Zone, value: Sum) -> dict[tuple[Kind, bool], float]:
    """For each half and family, the greatest height that one of its letters reaches."""
    heights: dict[tuple[Kind, bool], float] = {}
    for term in value.terms:
        own = term.zone_in(zone)
        for x in term.letters:
            if own and x.is_root:
                heights[x.kind, x.primed] = max(
                    heights.get((x.kind, x.primed), 0), own.largest(x.high, x.low)
                )
    return heights
