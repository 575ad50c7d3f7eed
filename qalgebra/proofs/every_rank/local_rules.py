"""Straightening rules that depend only on the order of their indices.

An increasing map of indices gives a homomorphism U_q(gl(m)) → U_q(gl(n)) that keeps the names of the upper
E and the lower E', and another that keeps those of the upper E' and the lower E. So a rule in such letters
holds for every n once it holds for the indices 1..m, m ≤ 4, and there the ordinary engine checks it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from math import prod

from qalgebra.algebra.morphism import Morphism
from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.names import Names
from qalgebra.proofs.every_rank.reading import Reader
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, Term, Word, sum_of
from qalgebra.proofs.every_rank.zones import ORIGIN, Point, Zone
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.rewriting.rulefile import RuleFile, head
from qalgebra.scalars.scalar import ONE, Scalar, from_plain, q
from qalgebra.syntax import tree

Combination = list[tuple[Scalar, Word]]
# Two letters have at most this many indices.
_WINDOW = 4


def is_sorted(left: Letter, right: Letter) -> bool:
    """For root vectors with constant indices."""
    return (left.kind, left.low, left.high) <= (right.kind, right.low, right.high)


def order_patterns(zone: Zone, points: Sequence[Point]) -> Iterator[tuple[Zone, list[Point], list[int]]]:
    """Each way to order the points: its zone, the distinct points ascending, and the place of each point."""

    def insert(part: Zone, chain: list[Point], done: int, start: int) -> Iterator[tuple[Zone, list[Point]]]:
        if done == len(points):
            yield part, chain
        elif start == len(chain):
            yield from insert(part, [*chain, points[done]], done + 1, 0)
        else:
            for side, sign in part.compare(points[done], chain[start]):
                if sign > 0:
                    yield from insert(side, chain, done, start + 1)
                else:
                    longer = [*chain[:start], points[done], *chain[start:]] if sign else chain
                    yield from insert(side, longer, done + 1, 0)

    for part, chain in insert(zone, [], 0, 0):
        yield part, chain, [sum(part.largest(link, point) <= 0 for link in chain) for point in points]


def stretched(word: Word, chain: Sequence[Point]) -> Word:
    """The word with each constant index k replaced by the k-th point of the chain."""
    return tuple(x.at(chain[x.low[1] - 1], chain[x.high[1] - 1]) for x in word)


def constant_letter(kind: Kind, low: int, high: int, primed: bool) -> Letter:
    return Letter(kind, (ORIGIN, low), (ORIGIN, high), primed)


def is_local_pair(left: Letter, right: Letter) -> bool:
    """Whether one homomorphism keeps the names of both."""
    return (left.kind == right.kind) == (left.primed == right.primed)


class LocalRules:
    """Rules between letters whose indices are 1..m, each checked before its first use."""

    def __init__(self, rule_file: RuleFile) -> None:
        self._rule_file = rule_file
        self.exchanged = cache(self._exchanged)

    def _algebra(self, rank: int) -> GeneralLinear:
        return GeneralLinear.of((0,) * rank, self._rule_file)

    @cached_property
    def weights(self) -> dict[Kind, tuple[int, ...]]:
        """[E_kk, x] = w·x for a root vector x: the w for k its low index, and for k its high one."""
        algebra = self._algebra(2)
        return {Kind.UPPER: algebra.E[1, 2].weight(), Kind.LOWER: algebra.E[2, 1].weight()}

    @cached_property
    def _stretching_respects_relations(self) -> bool:
        """Skipping one index is a homomorphism, as far as two neighbouring simple roots can tell."""
        small, large = self._algebra(_WINDOW - 1), self._algebra(_WINDOW)

        def image(indices: tuple[int, ...], skipped: int, primed_upper: bool) -> Value:
            i, j = (index + (index >= skipped) for index in indices)
            return (large.Eprime if i != j and (i < j) == primed_upper else large.E)[i, j]

        given = [
            (x, letter.label(0)[1]) for x, letter in small.bases.alphabet.letters.items() if small.is_given(x)
        ]
        maps = (
            Morphism("stretch", small, {x: partial(image, indices, skipped, primed) for x, indices in given})
            for skipped in range(1, _WINDOW + 1)
            for primed in (False, True)
        )
        return not any(difference for stretch in maps for _, difference in stretch.relation_images())

    def _exchanged(self, left: Letter, right: Letter) -> Combination:
        """left·right as a multiple of right·left, which comes first, plus other words."""
        if left == right:
            return [(ONE, (right, left))]
        if is_sorted(left, right):
            (factor, _), *others = self.exchanged(right, left)
            return [(1 / factor, (right, left)), *((-c / factor, word) for c, word in others)]
        primed_upper = left.primed == (left.kind == Kind.UPPER)
        rule = self._mirrored(left, right) if primed_upper else self._from_rule_file(left, right)
        rule.sort(key=lambda pair: pair[1] != (right, left))
        self._check(left, right, rule, primed_upper)
        return rule

    def recursion(self, letter: Letter, middle: Point) -> Sum:
        """A root vector in terms of the two that meet at an index strictly between its own."""
        first, second = (constant_letter(letter.kind, k, k + 1, letter.primed) for k in (1, 2))
        (swap, swapped), (factor, joined) = self.exchanged(second, first)
        assert joined == (constant_letter(letter.kind, 1, 3, letter.primed),)
        chain = [letter.low, middle, letter.high]
        parts = [(1 / factor, (second, first)), (-swap / factor, swapped)]
        return Sum(1, (Term(c, (stretched(word, chain),)) for c, word in parts))

    def _from_rule_file(self, left: Letter, right: Letter) -> Combination:
        labels = [left.label, right.label]
        values = [index for _, indices in labels for _, index in indices]
        reader = Reader(Cases())
        scope = Names(reader, self._rule_file).private((ORIGIN, max(values)))
        for rule in self._rule_file.rules:
            equation = rule.equation
            heads = (
                [head(x) for x in equation.left.factors] if isinstance(equation.left, tree.Product) else []
            )
            if [name for name, _ in heads] == [name for name, _ in labels]:
                patterns = [index for _, indices in heads for index in indices]
                if inner := reader.match(equation.quantifier, patterns, values, scope):
                    terms = sum_of(reader.arithmetic(equation.right, inner)).with_legs(1).terms
                    return [(term.coefficient, term.words[0]) for term in terms]
        raise Undecided("the rule file lacks a straightening rule")

    def _mirrored(self, left: Letter, right: Letter) -> Combination:
        """A guess from the rule for the other families, with 1/q for q."""

        def mirror(x: Letter) -> Letter:
            return x._replace(primed=x.is_root and not x.primed, halves=-x.halves)

        def inverted(scalar: Scalar) -> Scalar:
            parts = (
                {tuple((x, -k) for x, k in key): c for key, c in part.items()} for part in scalar.plain()
            )
            return from_plain(*parts)

        rule = self.exchanged(mirror(left), mirror(right))
        return [(inverted(c), tuple(map(mirror, word))) for c, word in rule]

    def _check(self, left: Letter, right: Letter, rule: Combination, primed_upper: bool) -> None:
        algebra = self._algebra(max(left.high[1], right.high[1]))

        def element(letter: Letter) -> Value:
            name, (row, column) = letter.label
            value = algebra.scope[name][row[1], column[1]]
            return q ** (value * letter.halves / 2) if letter.kind == Kind.EXPONENTIAL else value

        roots = [x for x in (left, right, *(x for _, word in rule for x in word)) if x.is_root]
        keeps_names = all(x.primed == ((x.kind == Kind.UPPER) == primed_upper) for x in roots)
        holds = element(left) * element(right) == sum(c * prod(map(element, word)) for c, word in rule)
        if not (
            keeps_names and holds and rule[0][1] == (right, left) and self._stretching_respects_relations
        ):
            raise Undecided("a straightening rule of the rule file does not carry over to every n")
