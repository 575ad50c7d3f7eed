"""The product of two normal words: by tables compiled from quadratic rules, or else by plain rewriting."""

from __future__ import annotations

from collections.abc import Iterable

from qalgebra.algebra.monomials import Monomial, Weights, pairing, split_exponentials
from qalgebra.bounds import limits
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, Scalar

Expansion = dict[Monomial, Scalar]

_DEEPEST = 40
_MOST_REMEMBERED = 2_000_000


class Straightener:
    """Multiplies normal words in any terminating system, with the plain rewriter.

    Results are in rescaled letters (see `scaled_count`), and must not be changed by the caller.
    """

    def __init__(self, system: RewriteSystem, weights: Weights) -> None:
        self._system = system
        self._weights = weights
        self._memo: dict[tuple[str, str], Expansion] = {}
        self._remembered = 0
        letters = system.alphabet.letters.values()
        self._unscaled = {ord(letter.character): None for letter in letters if not letter.is_scaled}
        self.scale = system.alphabet.scale

    def scaled_count(self, word: str) -> int:
        """The rescaled word is the word times `scale` to this power."""
        return len(word.translate(self._unscaled))

    def words(self, left: str, right: str) -> Expansion:
        known = self._memo.get((left, right))
        if known is None:
            reduced = self._system.reduce({left + right: ONE})
            known = self._remember(left, right, self._rescaled(left + right, reduced.items()))
        return known

    def trim(self) -> None:
        """Forget the tables once they are large. Call it between products."""
        if self._remembered > _MOST_REMEMBERED:
            self._memo, self._remembered = {}, 0

    def _remember(self, left: str, right: str, expansion: Expansion) -> Expansion:
        self._memo[left, right] = expansion
        self._remembered += len(expansion) + 1
        return expansion

    def _rescaled(self, word: str, equal_to: Iterable[tuple[str, Scalar]]) -> Expansion:
        """An equation between plain words, as one between rescaled monomials."""
        expansion: Expansion = {}
        for result, coefficient in equal_to:
            kept, torus, halves = split_exponentials(result, self._system.alphabet, self._weights)
            lost = self.scaled_count(word) - self.scaled_count(kept)
            add_term(expansion, (kept, torus), coefficient.shifted(halves) * self.scale**lost)
        return expansion


class _TooDeep(Exception):
    """Asks the outermost call to multiply these two words first, so that the stack stays shallow."""


class FastStraightener(Straightener):
    """Multiplies normal words when every rule has two letters on its left.

    A word is cut into blocks, one for each family of generators. Only products of single blocks are
    remembered, so upper × lower is solved once, whatever stands around it.
    """

    def __init__(self, system: RewriteSystem, weights: Weights) -> None:
        super().__init__(system, weights)
        self._blocks = system.alphabet.blocks
        self._rule_for = system.rule_for

    def words(self, left: str, right: str) -> Expansion:
        pending = [(left, right)]
        while True:
            try:
                expansion = self._words(*pending[-1], 0)
            except _TooDeep as deeper:
                pending.append(deeper.args)
                continue
            pending.pop()
            if not pending:
                return expansion

    def _words(self, left: str, right: str, depth: int) -> Expansion:
        known = self._memo.get((left, right))
        if known is not None:
            return known
        if not left or not right or self._rule_for(left[-1] + right[0]) is None:
            return {(left + right, 0): ONE}
        blocks = left.translate(self._blocks)
        if cut := len(blocks.rstrip(blocks[-1])):
            return self._prepend(left[:cut], self._words(left[cut:], right, depth + 1), depth)
        blocks = right.translate(self._blocks)
        if rest := len(blocks.lstrip(blocks[0])):
            return self._append(self._words(left, right[:-rest], depth + 1), right[-rest:], depth)
        if depth > _DEEPEST:
            raise _TooDeep(left, right)
        return self._remember(left, right, self._single_blocks(left, right, depth))

    def _single_blocks(self, left: str, right: str, depth: int) -> Expansion:
        if len(right) > 1:
            return self._spelled({(left, 0): ONE}, right, depth)
        if len(left) > 1:
            middle = len(left) // 2
            return self._prepend(left[:middle], self._words(left[middle:], right, depth + 1), depth)
        rule = self._rule_for(left + right)
        assert rule is not None
        total: Expansion = {}
        for (word, torus), coefficient in self._rescaled(rule.word, rule.replacement.items()).items():
            for (normal, gained), factor in self._spelled({("", 0): coefficient}, word, depth).items():
                add_term(total, (normal, gained + torus), factor)
        return total

    def _spelled(self, expansion: Expansion, word: str, depth: int) -> Expansion:
        """expansion · word, one letter at a time; the word need not be normal."""
        for letter in word:
            expansion = self._append(expansion, letter, depth)
        return expansion

    def _prepend(self, left: str, expansion: Expansion, depth: int) -> Expansion:
        total: Expansion = {}
        for (word, torus), coefficient in expansion.items():
            for (normal, gained), factor in self._words(left, word, depth + 1).items():
                add_term(
                    total, (normal, gained + torus), coefficient if factor is ONE else coefficient * factor
                )
        limits.check("terms", len(total), "the number of terms in a product")
        return total

    def _append(self, expansion: Expansion, right: str, depth: int) -> Expansion:
        total: Expansion = {}
        weight = self._weights[right]
        for (word, torus), coefficient in expansion.items():
            if torus and (halves := pairing(torus, weight)):
                coefficient = coefficient.shifted(halves)
            for (normal, gained), factor in self._words(word, right, depth + 1).items():
                add_term(
                    total, (normal, gained + torus), coefficient if factor is ONE else coefficient * factor
                )
        limits.check("terms", len(total), "the number of terms in a product")
        return total


def straightener_for(system: RewriteSystem, weights: Weights) -> Straightener:
    return (FastStraightener if system.lengths == [2] else Straightener)(system, weights)
