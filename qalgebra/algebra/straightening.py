"""Products of normal words: by tables compiled from quadratic rules, or else by plain rewriting."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qalgebra.algebra.monomials import Expansion, Monomial, Piece, Weights, pairing, split_exponentials
from qalgebra.algebra.powers import opposite_powers
from qalgebra.bounds import limits
from qalgebra.caches import Memo, Table
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.combinations import Row, add_products, add_term, footprint
from qalgebra.scalars.scalar import ONE, Scalar

TOO_MANY = "the number of terms in a product"
_UNIT_ROW: Row = {0: ONE}
_DEEPEST = 30
# A longer word is cut in the middle. A shorter one loses its first letter, so that its endings are shared.
_SHORT = 8
# A longer block is taken one power of a letter at a time.
_LONGEST_BLOCK = 48
# Past this many pieces, repeated monomials are worth gathering block by block.
_MOST_UNGATHERED = 2000


class _TooDeep(Exception):
    """Asks the outermost call to multiply these two words first, so that the stack stays shallow."""


class Straightener:
    """Multiplies normal words in any terminating system, with the plain rewriter.

    Letters that the rule file marks are taken times `scale`. No caller may change a result.
    """

    def __init__(self, system: RewriteSystem, weights: Weights, scale: Scalar) -> None:
        self._system = system
        self._weights = weights
        self._table: Table[tuple[str, str], Sequence[Piece]] = Table()
        letters = system.alphabet.letters.values()
        self._unscaled = {ord(letter.character): None for letter in letters if not letter.is_scaled}
        self.scale = scale

    def scaled_count(self, word: str) -> int:
        """The rescaled word is the word times `scale` to this power."""
        return len(word.translate(self._unscaled))

    def words(self, left: str, right: str, depth: int = 0) -> Sequence[Piece]:
        """left·right, with each monomial once. It is remembered."""
        known = self._table.get((left, right))
        if known is not None:
            return known
        if depth > _DEEPEST:
            raise _TooDeep(left, right)
        if depth:
            return self._remember(left, right, depth)
        pending = [(left, right)]
        while True:
            try:
                known = self._remember(*pending[-1], 0)
            except _TooDeep as deeper:
                pending.append(deeper.args)
                continue
            pending.pop()
            if not pending:
                return known

    def _remember(self, left: str, right: str, depth: int) -> Sequence[Piece]:
        expansion = self._work_out(left, right, depth + 1)
        pieces = [(word, torus, 0, c) for word, row in expansion.items() for torus, c in row.items()]
        size = footprint([piece[3] for piece in pieces]) + (len(left) + len(right)) * (len(expansion) + 1)
        self._table.keep((left, right), pieces, size + 200)
        return pieces

    def _work_out(self, left: str, right: str, depth: int) -> Expansion:
        return _gathered(self._rescaled(left + right, self._system.reduce({left + right: ONE}).items()))

    def pieces(self, left: str, right: str, depth: int = 0) -> Sequence[Piece]:
        """left·right, as cheaply as it can be had."""
        return self.words(left, right, depth)

    def _first_factor(self, word: str) -> tuple[str, str]:
        """The part of a word by which to multiply last, and the rest."""
        return word, ""

    def multiply(self, x: Expansion, y: Expansion, depth: int = 0) -> Expansion:
        """x·y. A torus part passes all words of one weight alike, so y is taken weight by weight."""
        if not depth and len(y) < len(x) and all(len(word) < 2 for word in y):
            return self._times_letters(x, y)
        parts: dict[int, Expansion] = {0: y}
        if any(map(any, x.values())):
            parts = {}
            for word, row in y.items():
                parts.setdefault(self._weights[word], {})[word] = row
        total: Expansion = {}
        for weight, part in parts.items():
            # Words of x that end alike share the product of that ending with y.
            endings = {"": part}
            last: tuple[str, Row] | None = None
            for word, row in x.items():
                first, rest = self._first_factor(word)
                if (rest, row) != last:
                    last, ending = (rest, row), self._ending(rest, endings, depth)
                    if row != _UNIT_ROW:
                        ending = _times_row(ending, row, weight)
                self._add_word_times(total, first, ending, depth)
        return _pruned(total)

    def _times_letters(self, x: Expansion, y: Expansion) -> Expansion:
        """x·y, term by term: a single letter leaves no work to share among the words of x."""
        total: Expansion = {}
        for right, factor in y.items():
            self._add_times_word(total, x, right, factor, 0)
        return _pruned(total)

    def _add_times_word(self, total: Expansion, x: Expansion, right: str, factor: Row, depth: int) -> None:
        """Add x·right·factor."""
        weight, is_unit = self._weights[right], factor == _UNIT_ROW
        for left, row in x.items():
            if weight:
                row = {t: c.shifted(k) if t and (k := pairing(t, weight)) else c for t, c in row.items()}
            pieces = self.pieces(left, right, depth)
            if not is_unit:
                pieces = [
                    (word, torus + more, halves, d if c is ONE else c * d)
                    for word, torus, halves, c in pieces
                    for more, d in factor.items()
                ]
            add_products(total, pieces, row)
            if len(total) > limits.terms:
                limits.check("terms", len(total), TOO_MANY)

    def _ending(self, word: str, endings: dict[str, Expansion], depth: int) -> Expansion:
        firsts = []
        while word not in endings:
            first, word = self._first_factor(word)
            firsts.append(first)
        for first in reversed(firsts):
            endings[first + word] = self._word_times(first, endings[word], depth)
            word = first + word
        return endings[word]

    def _word_times(self, left: str, y: Expansion, depth: int) -> Expansion:
        total: Expansion = {}
        self._add_word_times(total, left, y, depth)
        total = _pruned(total)
        limits.check("terms", sum(map(len, total.values())), TOO_MANY)
        return total

    def _add_word_times(self, total: Expansion, left: str, y: Expansion, depth: int) -> None:
        pieces, most = self.pieces, limits.terms
        for right, row in y.items():
            add_products(total, pieces(left, right, depth), row)
            if len(total) > most:
                limits.check("terms", len(total), TOO_MANY)

    def _rescaled(self, word: str, equal_to: Iterable[tuple[str, Scalar]]) -> list[Piece]:
        """An equation between plain words, as one between rescaled monomials."""
        terms: dict[Monomial, Scalar] = {}
        for result, coefficient in equal_to:
            kept, torus, halves = split_exponentials(result, self._system.alphabet, self._weights)
            lost = self.scaled_count(word) - self.scaled_count(kept)
            add_term(terms, (kept, torus), coefficient.shifted(halves) * self.scale**lost)
        return [(kept, torus, 0, coefficient) for (kept, torus), coefficient in terms.items()]


class FastStraightener(Straightener):
    """Multiplies normal words when every rule has two letters on its left.

    A word is cut into blocks, one for each family of generators. Products of single blocks are
    remembered, so upper × lower is solved once, whatever stands around it.
    """

    def __init__(self, system: RewriteSystem, weights: Weights, scale: Scalar) -> None:
        super().__init__(system, weights, scale)
        blocks = system.alphabet.blocks

        def cut_first(word: str) -> tuple[str, str]:
            kinds = word.translate(blocks)
            cut = len(kinds) - len(kinds.lstrip(kinds[:1]))
            if cut > _LONGEST_BLOCK:
                cut = len(word) - len(word.lstrip(word[0]))
            return word[:cut], word[cut:]

        def cut_last(word: str) -> tuple[str, str]:
            kinds = word.translate(blocks)
            cut = len(kinds.rstrip(kinds[-1:]))
            if len(word) - cut > _LONGEST_BLOCK:
                cut = len(word.rstrip(word[-1]))
            return word[:cut], word[cut:]

        self._cut_first, self._cut_last = Memo(cut_first), Memo(cut_last)
        self._is_normal = Memo(lambda pair: system.rule_for(pair) is None)

    def _first_factor(self, word: str) -> tuple[str, str]:
        return self._cut_first[word]

    def pieces(self, left: str, right: str, depth: int = 0) -> Sequence[Piece]:
        is_normal = self._is_normal
        if not left or not right or is_normal[left[-1] + right[0]]:
            return ((left + right, 0, 0, ONE),)
        head, inner_left = self._cut_last[left]
        inner_right, tail = self._cut_first[right]
        table = self._table
        middle = table.get((inner_left, inner_right)) or self.words(inner_left, inner_right, depth)
        if not head and not tail:
            return middle
        done: list[Piece] = []
        # Each stands for head·middle·tail, times a torus part, a power of q^(1/2) and a factor.
        pending = [(head, middle, tail, 0, 0, ONE)]
        while pending:
            head, middle, tail, torus, halves, factor = pending.pop()
            for word, gained, _, c in middle:
                if factor is not ONE:
                    c = factor if c is ONE else factor * c
                moved = halves + pairing(gained, self._weights[tail]) if gained and tail else halves
                if head and word and not is_normal[head[-1] + word[0]]:
                    pending.append(("", self.words(head, word, depth), tail, torus + gained, moved, c))
                    continue
                word = head + word
                if not word or not tail or is_normal[word[-1] + tail[0]]:
                    done.append((word + tail, torus + gained, moved, c))
                    continue
                start, inner_left = self._cut_last[word]
                inner_right, end = self._cut_first[tail]
                inner = table.get((inner_left, inner_right)) or self.words(inner_left, inner_right, depth)
                pending.append((start, inner, end, torus + gained, moved, c))
            if pending and len(done) + len(pending) > _MOST_UNGATHERED:
                return self.words(left, right, depth)
        return done

    def _work_out(self, left: str, right: str, depth: int) -> Expansion:
        if not left or not right or self._is_normal[left[-1] + right[0]]:
            return {left + right: _UNIT_ROW}
        if self._cut_last[left][0]:
            return self.multiply({left: _UNIT_ROW}, {right: _UNIT_ROW}, depth)
        first, rest = self._cut_first[right]
        if min(len(left), len(right)) > 1 and (closed := self._by_closed_rule(left, right, depth)):
            return closed
        # A whole word passes a Cartan generator in two terms, so it is the run of those that is cut.
        is_cartan_run = len(right) > 1 and right[0] in self._system.alphabet.cartan_index
        if not rest and len(left) > 1 and not is_cartan_run:
            return self._long_left(left, right, depth)
        total: Expansion = {}
        if len(right) > 1:
            cut = len(first) if rest else 1 if len(right) <= _SHORT else len(right) // 2
            start = _gathered(self.words(left, right[:cut], depth))
            self._add_times_word(total, start, right[cut:], _UNIT_ROW, depth)
            return _pruned(total)
        rule = self._system.rule_for(left + right)
        assert rule is not None
        for word, torus, _, coefficient in self._rescaled(rule.word, rule.replacement.items()):
            # The right side of a rule need not be normal.
            product = {"": {torus: coefficient}}
            for letter in reversed(word):
                product = self._word_times(letter, product, depth)
            self._add_word_times(total, "", product, depth)
        return _pruned(total)

    def _by_closed_rule(self, left: str, right: str, depth: int) -> Expansion | None:
        if left.strip(left[0]) or right.strip(right[0]):
            return None
        return opposite_powers(left, right, self.words(left[0], right[0], depth), self._weights)

    def _long_left(self, left: str, right: str, depth: int) -> Expansion:
        cut = 1 if len(left) <= _SHORT else len(left) // 2
        product = _gathered(self.words(left[cut:], right, depth))
        # A swollen product takes one letter at a time, since that needs only small tables.
        is_swollen = len(product) > 1 and 8 * len(product) ** 2 > cut
        for factor in reversed(left[:cut]) if is_swollen else [left[:cut]]:
            product = self._word_times(factor, product, depth)
        return product


def _gathered(pieces: Iterable[Piece]) -> Expansion:
    """Pieces with no half powers outside and no monomial twice."""
    expansion: Expansion = {}
    for word, torus, _, coefficient in pieces:
        expansion.setdefault(word, {})[torus] = coefficient
    return expansion


def _pruned(expansion: Expansion) -> Expansion:
    return expansion if all(expansion.values()) else {word: row for word, row in expansion.items() if row}


def _times_row(expansion: Expansion, factor: Row, weight: int) -> Expansion:
    """The expansion times a row that has come from its left, past words of this weight."""
    terms = [(torus, pairing(torus, weight) if torus else 0, c) for torus, c in factor.items()]
    total: Expansion = {}
    for word, row in expansion.items():
        add_products(total, [(word, torus, halves, c) for torus, halves, c in terms], row)
    return total


def straightener_for(system: RewriteSystem, weights: Weights, scale: Scalar) -> Straightener:
    return (FastStraightener if system.lengths == [2] else Straightener)(system, weights, scale)
