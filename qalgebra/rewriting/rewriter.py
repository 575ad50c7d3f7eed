"""The plain rewriter: it applies one rule at a time, to words that are strings of letters."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from qalgebra.bounds import limits
from qalgebra.errors import Place
from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, Scalar

# A linear combination of words.
Words = dict[str, Scalar]


@dataclass(frozen=True, eq=False)
class Rule:
    """word → replacement. Rules that follow from the declarations have no place."""

    name: str
    word: str
    replacement: Words
    place: Place | None = None

    def applied(self, word: str, position: int) -> Words:
        """What a word becomes when the left side, which it holds at this position, is replaced."""
        before, after = word[:position], word[position + len(self.word) :]
        return {before + middle + after: coefficient for middle, coefficient in self.replacement.items()}

    def difference(self) -> Words:
        """Left side minus right side."""
        return minus({self.word: ONE}, self.replacement)


def minus(left: Mapping[str, Scalar], right: Mapping[str, Scalar]) -> Words:
    difference = dict(left)
    for word, coefficient in right.items():
        add_term(difference, word, -coefficient)
    return difference


class OutOfTime(Exception):
    """A rewriter has passed its deadline."""


class Rewriter(ABC):
    """A subclass supplies rules that lower words in the order of the alphabet."""

    alphabet: Alphabet
    # A reading of time.monotonic().
    deadline = math.inf

    @property
    @abstractmethod
    def lengths(self) -> Sequence[int]:
        """The lengths that the left side of a rule may have, in ascending order."""

    @abstractmethod
    def rule_for(self, word: str) -> Rule | None:
        """The rule that rewriting uses for this left side."""

    def redexes(self, word: str) -> Iterator[tuple[int, Rule]]:
        """Each position at which a rule applies, with that rule, from the left."""
        lengths, rule_for, size = self.lengths, self.rule_for, len(word)
        for position in range(size):
            for length in lengths:
                if position + length <= size and (rule := rule_for(word[position : position + length])):
                    yield position, rule

    def reduce(self, terms: Mapping[str, Scalar]) -> Words:
        """The normal form of a combination of words, largest word first."""
        descending, deadline = self.alphabet.descending_key, self.deadline
        pending = dict(terms)
        # Largest first: a word never comes back once it has been rewritten.
        queue = [(descending(word), word) for word in pending]
        heapify(queue)
        normal: Words = {}
        count = 0
        while queue:
            word = heappop(queue)[1]
            coefficient = pending.pop(word, None)
            if coefficient is None:
                continue
            found = next(self.redexes(word), None)
            if found is None:
                normal[word] = coefficient
                continue
            for result, factor in found[1].applied(word, found[0]).items():
                if result not in pending:
                    heappush(queue, (descending(result), result))
                    count += 1
                add_term(pending, result, coefficient if factor is ONE else coefficient * factor)
            if count > limits.terms:
                limits.check("terms", count, "the number of words rewritten")
            if deadline < math.inf and time.monotonic() > deadline:
                raise OutOfTime
        return normal
