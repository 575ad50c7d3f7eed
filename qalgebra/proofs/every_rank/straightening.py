"""Reordering words by the local rules, with a case for each order of the indices that a rule looks at."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from qalgebra.proofs.every_rank.cases import Budget
from qalgebra.proofs.every_rank.local_rules import (
    Combination,
    LocalRules,
    constant_letter,
    is_local_pair,
    is_sorted,
    order_patterns,
    stretched,
)
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, Term, Word
from qalgebra.proofs.every_rank.zones import Zone, at_most, negated
from qalgebra.scalars.scalar import ONE, Scalar

# The sum of a term over the values that its bound variables take in a zone, which includes its guards.
Piece = tuple[Zone, Term]
# For each part of a zone, what replaces two neighbouring letters there, or None if they stay.
Outcomes = Iterator[tuple[Zone, Combination | None]]


@dataclass
class Straightener:
    """Either sorts the root vectors wherever a local rule allows, or moves only the simple generators.

    Both ways take the Cartan letters to the right end, in the order of their indices.
    """

    rules: LocalRules
    budget: Budget
    # For each half, whether a simple generator counts as an E' there.
    primed: Mapping[Kind, bool]
    sorts: bool
    # If it does not sort: the simple generators that move wherever they occur, however they are written.
    movers: Sequence[Letter] = ()

    def pieces(self, zone: Zone, value: Sum) -> list[Piece]:
        found: list[Piece] = []
        for term in value.terms:
            own = term.zone_in(zone)
            parts: list[tuple[Zone, Scalar, tuple[Word, ...]]] = [(own, term.coefficient, ())] if own else []
            for word in term.words:
                parts = [
                    (smaller, c * factor, (*done, straight))
                    for part, c, done in parts
                    for smaller, factor, straight in self._straightened(part, word)
                ]
            found += [(part, term._replace(coefficient=c, words=words)) for part, c, words in parts]
        return found

    def _straightened(self, zone: Zone, word: Word) -> Iterator[tuple[Zone, Scalar, Word]]:
        marked = [(zone, word)] if self.sorts else _letter_by_letter(zone, word, self._marked)
        pending = [(part, ONE, start, 0) for part, start in marked]
        while pending:
            self.budget.spend()
            zone, c, word, at = pending.pop()
            if at + 1 >= len(word):
                yield from (
                    (part, c, named) for part, named in _letter_by_letter(zone, word, self._with_one_name)
                )
                continue
            for part, replacement in self._step(zone, word[at], word[at + 1]):
                if replacement is None:
                    pending.append((part, c, word, at + 1))
                for factor, middle in replacement or ():
                    changed = word[:at] + middle + word[at + 2 :]
                    pending.append((part, c if factor is ONE else c * factor, changed, max(at - 1, 0)))

    def is_foreign(self, letter: Letter) -> bool:
        return letter.is_root and letter.primed != self.primed[letter.kind]

    def _marked(self, zone: Zone, letter: Letter) -> list[tuple[Zone, Letter]]:
        """Sets the letter moving in the cases where it is one of the movers."""
        if letter.is_written_simple:
            return [(zone, letter._replace(moving=True))]
        found, others = [], [zone]
        for mover in (x for x in self.movers if x.kind == letter.kind):
            rests, others = others, []
            for rest in rests:
                for constraint in (at_most(mover.low, letter.low), at_most(letter.high, mover.high)):
                    others += filter(None, [rest.meet(negated(constraint))])
                    if not (inside := rest.meet(constraint)):
                        break
                    rest = inside
                else:
                    found.append((rest, letter._replace(moving=True)))
        return found + [(rest, letter) for rest in others]

    def _with_one_name(self, zone: Zone, letter: Letter) -> list[tuple[Zone, Letter]]:
        """Splits off the case in which a letter of the other family is simple, and renames it there."""
        if not self.is_foreign(letter):
            return [(zone, letter)]
        parts = zone.split(letter.simplicity)
        return [(part, letter._replace(primed=letter.primed != is_simple)) for part, is_simple in parts]

    def _step(self, zone: Zone, left: Letter, right: Letter) -> Outcomes:
        if not left.is_root:
            yield from (self._past_root if right.is_root else self._among_cartan)(zone, left, right)
        elif not right.is_root:
            yield zone, None
        elif left.moving and not right.moving:
            yield from self._exchange(zone, left, right, always=True)
        elif (self.sorts or left.moving) and left.kind >= right.kind:
            yield from self._exchange(zone, left, right, always=False)
        else:
            yield zone, None

    def _past_root(self, zone: Zone, cartan: Letter, root: Letter) -> Outcomes:
        at_low, at_high = self.rules.weights[root.kind]
        for part, to_low in zone.compare(cartan.low, root.low):
            for side, to_high in part.compare(cartan.low, root.high):
                weight = at_low if to_low == 0 else at_high if to_high == 0 else 0
                if not weight:
                    yield side, [(ONE, (root, cartan))]
                elif cartan.kind == Kind.EXPONENTIAL:
                    yield side, [(ONE.shifted(weight * cartan.halves), (root, cartan))]
                else:
                    yield side, [(ONE, (root, cartan)), (Scalar(weight), (root,))]

    def _among_cartan(self, zone: Zone, left: Letter, right: Letter) -> Outcomes:
        orders = (
            zone.compare(left.low, right.low) if left.kind == right.kind else [(zone, left.kind - right.kind)]
        )
        for part, sign in orders:
            if sign == 0 and left.kind == Kind.EXPONENTIAL:
                halves = left.halves + right.halves
                yield part, [(ONE, (left._replace(halves=halves),) if halves else ())]
            else:
                yield part, [(ONE, (right, left))] if sign > 0 else None

    def _exchange(self, zone: Zone, left: Letter, right: Letter, always: bool) -> Outcomes:
        for part, chain, places in order_patterns(zone, [left.low, left.high, right.low, right.high]):
            x = constant_letter(left.kind, places[0], places[1], left.primed)
            y = constant_letter(right.kind, places[2], places[3], right.primed)
            if not always and is_sorted(x, y):
                yield part, None
                continue
            for side, primes in self._common_families(part, left, right):
                if primes is None:
                    yield side, None
                    continue
                (factor, _), *others = self.rules.exchanged(
                    x._replace(primed=primes[0]), y._replace(primed=primes[1])
                )
                yield side, [(factor, (right, left)), *((c, stretched(word, chain)) for c, word in others)]

    def _common_families(
        self, zone: Zone, left: Letter, right: Letter
    ) -> Iterator[tuple[Zone, tuple[bool, bool] | None]]:
        """Families for the two under which they have a local rule. A simple generator is in both."""
        if is_local_pair(left, right):
            yield zone, (left.primed, right.primed)
            return
        options = [(left, (not left.primed, right.primed)), (right, (left.primed, not right.primed))]
        options.sort(key=lambda option: (not option[0].moving, not self.is_foreign(option[0])))
        rest: Zone | None = zone
        for letter, primes in options:
            parts = {is_simple: part for part, is_simple in rest.split(letter.simplicity)} if rest else {}
            if True in parts:
                yield parts[True], primes
            rest = parts.get(False)
        if rest:
            yield rest, None


def _letter_by_letter(
    zone: Zone, word: Word, change: Callable[[Zone, Letter], list[tuple[Zone, Letter]]]
) -> list[tuple[Zone, Word]]:
    parts: list[tuple[Zone, Word]] = [(zone, ())]
    for letter in word:
        parts = [(side, (*done, changed)) for part, done in parts for side, changed in change(part, letter)]
    return parts
