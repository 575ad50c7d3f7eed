"""Completion (Buchberger, Mora, Knuth–Bendix): rules from relations, each a consequence of them."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count

from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.declared import declared_rules
from qalgebra.rewriting.overlaps import Overlap, OverlapFinder
from qalgebra.rewriting.rewriter import OutOfTime, Rewriter, Rule, Words
from qalgebra.scalars.combinations import footprint
from qalgebra.scalars.scalar import ONE

# Overlaps with a Cartan letter seldom give a rule, so they wait as if their degree were this much higher.
_CARTAN_DELAY = 4

# In bytes, roughly.
_LARGEST_UNFINISHED = 20_000


class Completion(Rewriter):
    """Starts from the rules of the declarations, and from `equations`, which are zero in the algebra.

    An overlap whose degree is above the bound gives no new rule.
    """

    def __init__(self, alphabet: Alphabet, equations: Iterable[Words], degree: int) -> None:
        self.alphabet = alphabet
        self.degree = degree
        # Why the rules may not be confluent; None once they are known to be.
        self.shortfall: str | None = "it has not run to its end"
        self.is_done_to_bound = False
        self._rules: dict[str, Rule] = {}
        self._length_counts: Counter[int] = Counter()
        self._lengths: list[int] = []
        self._finder = OverlapFinder()
        self._queue: list[tuple[int, int, Words | Overlap]] = []
        self._arrivals = count()
        self._too_high: list[Overlap] = []
        self._cartan = {c for c, letter in alphabet.letters.items() if letter.schema.is_cartan}
        for rule in declared_rules(alphabet):
            # Their overlaps with one another resolve, whatever the weights are.
            self._enter(rule)
        self._declared = set(self._rules.values())
        for equation in equations:
            self._push_equation(equation)

    @property
    def lengths(self) -> Sequence[int]:
        return self._lengths

    def rule_for(self, word: str) -> Rule | None:
        return self._rules.get(word)

    def run(self, seconds: float | None = None, until: Callable[[Rule], bool] | None = None) -> None:
        """Add rules until all overlaps resolve, time is up, or `until` holds of a new rule."""
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        try:
            while self._queue:
                if time.monotonic() > self.deadline:
                    raise OutOfTime
                task = heappop(self._queue)[2]
                remainder = self._remainder(task)
                if remainder:
                    rule = self._add(remainder)
                    if until is not None and until(rule):
                        return
            self.is_done_to_bound = True
            is_cut_short = any(map(self._remainder, self._too_high))
            self.shortfall = f"it stopped at the degree bound {self.degree}" if is_cut_short else None
        except OutOfTime:
            self.shortfall = f"it stopped at the time limit of {seconds:g} s"
        finally:
            self.deadline = math.inf

    def rules(self) -> list[Rule]:
        """The rules found, in ascending order, with their right sides in normal form."""
        found = [rule for rule in self._rules.values() if rule not in self._declared]
        found.sort(key=lambda rule: self.alphabet.order_key(rule.word))
        if self.is_unwieldy:
            # Tidying or rereading a swollen rule would take many times longer.
            return [rule for rule in found if footprint(rule.replacement.values()) < _LARGEST_UNFINISHED]
        return [Rule(f"r{k}", rule.word, self.reduce(rule.replacement)) for k, rule in enumerate(found, 1)]

    @property
    def is_unwieldy(self) -> bool:
        """Whether completion fell short, and either ran out of time or made a huge rule on the way."""
        sizes = (footprint(rule.replacement.values()) for rule in self._rules.values())
        return self.shortfall is not None and (
            not self.is_done_to_bound or max(sizes, default=0) > 5 * _LARGEST_UNFINISHED
        )

    @property
    def is_trivial(self) -> bool:
        """Whether the equations have been found to make 1 = 0."""
        return "" in self._rules

    def _remainder(self, task: Words | Overlap) -> Words:
        if not isinstance(task, Overlap):
            return self.reduce(task)
        if any(self._rules.get(rule.word) is not rule for rule in (task.first, task.second)):
            return {}
        return self.reduce(task.difference())

    def _add(self, remainder: Words) -> Rule:
        word = max(remainder, key=self.alphabet.order_key)
        factor = -remainder.pop(word).inverse()
        scaled = ((result, coefficient * factor) for result, coefficient in remainder.items())
        rule = Rule("", word, {result: ONE if c == ONE else c for result, c in scaled})
        if not word:
            self._rules, self._queue, self._too_high = {"": rule}, [], []
            return rule
        for displaced in [other for left, other in self._rules.items() if word in left]:
            del self._rules[displaced.word]
            self._length_counts[len(displaced.word)] -= 1
            self._push_equation(displaced.difference())
        for overlap in self._enter(rule):
            degree = self.alphabet.degree(overlap.word)
            if degree > self.degree:
                self._too_high.append(overlap)
            else:
                delay = 1 if self._cartan.isdisjoint(overlap.word) else _CARTAN_DELAY
                heappush(self._queue, (degree * delay, next(self._arrivals), overlap))
        return rule

    def _enter(self, rule: Rule) -> list[Overlap]:
        self._rules[rule.word] = rule
        self._length_counts[len(rule.word)] += 1
        self._lengths = sorted(length for length, number in self._length_counts.items() if number)
        return self._finder.add(rule)

    def _push_equation(self, equation: Words) -> None:
        degree = max(map(self.alphabet.degree, equation), default=0)
        heappush(self._queue, (degree, next(self._arrivals), equation))


def default_degree(alphabet: Alphabet, equations: Iterable[Words]) -> int:
    """Three times the highest degree in the equations, and at least 12."""
    return max([12, *(3 * alphabet.degree(word) for equation in equations for word in equation)])
