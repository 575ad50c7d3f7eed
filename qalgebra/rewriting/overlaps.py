"""Ambiguities: the shortest words that two rules can rewrite in two ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qalgebra.rewriting.rewriter import Rule, Words, minus


class Overlap(NamedTuple):
    """A word that starts with the left side of `first`, and holds that of `second` at `position`."""

    word: str
    first: Rule
    second: Rule
    position: int

    def results(self) -> tuple[Words, Words]:
        return self.first.applied(self.word, 0), self.second.applied(self.word, self.position)

    def difference(self) -> Words:
        return minus(*self.results())


class OverlapFinder:
    """Finds where the end of one left side is the start of another."""

    def __init__(self) -> None:
        self._starting: dict[str, list[Rule]] = defaultdict(list)
        self._ending: dict[str, list[Rule]] = defaultdict(list)

    def add(self, rule: Rule) -> list[Overlap]:
        """The overlaps of a new rule with itself and with those added before."""
        word = rule.word
        cuts = range(1, len(word))
        found = [
            Overlap(other.word + word[cut:], other, rule, len(other.word) - cut)
            for cut in cuts
            for other in self._ending.get(word[:cut], ())
        ]
        for cut in cuts:
            self._starting[word[:cut]].append(rule)
            self._ending[word[cut:]].append(rule)
        return found + [
            Overlap(word[:cut] + other.word, rule, other, cut)
            for cut in cuts
            for other in self._starting.get(word[cut:], ())
        ]


def ambiguities(rules: Iterable[Rule]) -> Iterator[Overlap]:
    """Every overlap, and every left side that lies within another: all that the diamond lemma asks for."""
    finder = OverlapFinder()
    by_word: dict[str, list[Rule]] = defaultdict(list)
    for rule in rules:
        yield from (Overlap(rule.word, other, rule, 0) for other in by_word[rule.word])
        by_word[rule.word].append(rule)
        yield from finder.add(rule)
    lengths = sorted(set(map(len, by_word)))
    for word, outer in by_word.items():
        for length in lengths[: lengths.index(len(word))]:
            for position in range(len(word) - length + 1):
                for inner in by_word.get(word[position : position + length], ()):
                    yield from (Overlap(word, rule, inner, position) for rule in outer)
