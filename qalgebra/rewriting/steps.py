"""Rewriting that keeps a record: one step takes one word of a sum to what the rules make of it."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from qalgebra.errors import LimitError
from qalgebra.rewriting.free_values import FreeTerms, Legs
from qalgebra.rewriting.rewriter import Rewriter, Rule
from qalgebra.scalars.combinations import add_term, scaled
from qalgebra.scalars.scalar import ONE

_MOST_MOVES = 200_000


class Move(NamedTuple):
    """One rule, applied at one position of one leg. Both count from 0."""

    leg: int
    position: int
    rule: Rule

    def applied(self, words: Legs) -> FreeTerms:
        results = self.rule.applied(words[self.leg], self.position)
        return {(*words[: self.leg], word, *words[self.leg + 1 :]): c for word, c in results.items()}


class Step(NamedTuple):
    """A step is one move, or all the moves that bring the exponentials of a word into place."""

    words: Legs
    moves: tuple[Move, ...]
    result: FreeTerms

    @property
    def rule_names(self) -> str:
        return ", ".join(dict.fromkeys(move.rule.name for move in self.moves))

    def apply_to(self, terms: FreeTerms) -> None:
        coefficient = terms.pop(self.words)
        for words, factor in self.result.items():
            add_term(terms, words, coefficient * factor)


def steps_from(system: Rewriter, words: Legs) -> Iterator[Step]:
    """The steps that a word allows. If an exponential is out of place, that is the only one."""
    moves: list[Move] = []
    current, factor = words, ONE
    while move := next((m for m in _moves(system, current) if _shifts_exponential(system, m)), None):
        ((current, gained),) = move.applied(current).items()
        factor *= gained
        moves.append(move)
        check_size(len(moves) + len(moves) * len("".join(current)) // 20)
    if moves:
        yield Step(words, tuple(moves), {current: factor})
    else:
        yield from (Step(words, (move,), move.applied(words)) for move in _moves(system, words))


def _moves(system: Rewriter, words: Legs) -> Iterator[Move]:
    return (Move(leg, *redex) for leg, word in enumerate(words) for redex in system.redexes(word))


def _shifts_exponential(system: Rewriter, move: Move) -> bool:
    return any(system.alphabet[letter].is_exponential for letter in move.rule.word)


def check_size(moves: int) -> None:
    if moves > _MOST_MOVES:
        raise LimitError(f"a trace applies at most {_MOST_MOVES:,} rules: trace a smaller part or rank")


def reduce_in_steps(system: Rewriter, start: FreeTerms) -> tuple[list[Step], FreeTerms]:
    """The steps, largest word first, and the normal form."""

    def descending(words: Legs) -> tuple[list[tuple[int, str]], Legs]:
        return [system.alphabet.descending_key(word) for word in words], words

    terms = scaled(start, ONE)
    queue = list(map(descending, terms))
    heapify(queue)
    steps: list[Step] = []
    moves = 0
    while queue:
        words = heappop(queue)[1]
        if words in terms and (step := next(steps_from(system, words), None)):
            step.apply_to(terms)
            steps.append(step)
            check_size(moves := moves + len(step.moves))
            for result in step.result:
                heappush(queue, descending(result))
    return steps, terms
