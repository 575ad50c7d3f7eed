"""Collecting the coefficient of each word, as a function of the indices that is given zone by zone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from math import comb, inf, prod

from qalgebra.bounds import limits
from qalgebra.proofs.every_rank.cases import Budget
from qalgebra.proofs.every_rank.straightening import Piece
from qalgebra.proofs.every_rank.sums import Exponent, Sum, Term
from qalgebra.proofs.every_rank.zones import ORIGIN, RANK, Point, Zone, at_most, shifted
from qalgebra.scalars.scalar import ONE, ZERO, Scalar

# The scalar at each q^exponent times a product of variables.
Coefficient = dict[tuple[Exponent, tuple[int, ...]], Scalar]
# Terms that count throughout a zone, or None for a zone that is to be left out.
Layer = tuple[Zone, list[Term] | None]
_WIDEST_SPLIT = 12
_TERMS_TRIED = 2000


@dataclass(frozen=True)
class Remainder:
    """Words of one shape whose coefficient was not seen to vanish. The zone includes their indices."""

    zone: Zone
    coefficient: Coefficient

    @property
    def never_vanishes(self) -> bool:
        return len(self.coefficient) == 1 and not any(variables for _, variables in self.coefficient)

    def witness(self) -> Zone:
        """A part of the zone at whose least point the coefficient is not zero, if one is near."""
        nearby, seen = [self.zone], set()
        for zone in islice(nearby, 1 + _TERMS_TRIED // len(self.coefficient)):
            point = zone.least_point()
            if point.keys() != zone.positions.keys() or point[RANK] > limits.rank or self._value_at(point):
                return zone
            for variable, value in point.items():
                larger = zone.meet((ORIGIN, variable, -value - 1))
                if larger and (key := tuple(larger.least_point().values())) not in seen:
                    seen.add(key)
                    nearby.append(larger)
        return self.zone

    def _value_at(self, point: dict[int, int]) -> Scalar:
        values = (
            c.shifted(sum(point[x] * halves for x, halves in exponent)) * prod(point[x] for x in variables)
            for (exponent, variables), c in self.coefficient.items()
        )
        return sum(values, ZERO)


def remainders(zone: Zone, pieces: Sequence[Piece], budget: Budget) -> Iterator[Remainder]:
    """Nothing, if the pieces add up to zero at every point of the zone with no further relation."""
    shapes: dict[tuple[object, ...], list[Piece]] = {}
    for piece in pieces:
        shape = tuple(tuple((x.kind, x.primed, x.halves) for x in word) for word in piece[1].words)
        for visible in _without_hidden_sums(*piece, budget):
            shapes.setdefault(shape, []).append(_by_word(zone, *visible))
    for alike in shapes.values():
        layers = _layers(alike)
        # Each point is looked at once, with the first layer that covers it.
        for at, (region, _) in enumerate(layers):
            budget.spend(len(layers) // 8)
            earlier: list[Layer] = [(other, None) for other, _ in layers[:at] if region.may_meet(other)]
            later = [layer for layer in layers[at:] if region.may_meet(layer[0])]
            for cell, terms in cells(region, earlier + later, budget):
                yield from _uncancelled(cell, terms, budget)


def _layers(pieces: Sequence[Piece]) -> list[Layer]:
    """The terms of each zone together, without those that cancel as they stand."""
    by_zone: dict[tuple[object, ...], list[Piece]] = {}
    for piece in pieces:
        by_zone.setdefault(tuple(map(tuple, piece[0].bounds)), []).append(piece)
    totals = ((same[0][0], Sum(0, (term for _, term in same)).terms) for same in by_zone.values())
    return [(zone, terms) for zone, terms in totals if terms]


def _word_indices(term: Term) -> list[Point]:
    return [point for x in term.letters for point in ((x.low, x.high) if x.is_root else (x.low,))]


def _by_word(free: Zone, zone: Zone, term: Term) -> Piece:
    """Changes variables from the bound ones to the word's own indices, which are named −1, −2, ..."""
    slots = {-at: point for at, point in enumerate(_word_indices(term), 1)}
    inverse = {x: (slot, -offset) for slot, (x, offset) in slots.items() if x in term.bound}
    scalar = Term(term.coefficient, (), term.exponent, term.factors).substituted(inverse)
    return zone.image({x: (x, 0) for x in free.positions} | slots), scalar


def _without_hidden_sums(zone: Zone, term: Term, budget: Budget) -> Iterator[Piece]:
    """Carries out each sum over a variable that the word does not show."""
    shown = {variable for variable, _ in _word_indices(term)}
    hidden = next((variable for variable in term.bound if variable not in shown), None)
    if hidden is None:
        yield zone, term
        return
    here = (hidden, 0)
    rest = zone.projected(x for x in zone.positions if x != hidden)
    term = term._replace(bound=tuple(x for x in term.bound if x != hidden), guards=())
    lows = [(x, -int(gap)) for x in rest.positions if (gap := zone.largest((x, 0), here)) < inf]
    highs = [(x, int(gap)) for x in rest.positions if (gap := zone.largest(here, (x, 0))) < inf]
    for only in set(lows) & set(highs):
        yield from _without_hidden_sums(rest, term.substituted({hidden: only}), budget)
        return
    for part, low in _extreme(rest, lows, largest=True):
        for side, high in _extreme(part, highs, largest=False):
            for primitive in _antidifference(term, hidden):
                budget.spend(10)
                lower = primitive._replace(coefficient=-primitive.coefficient).substituted({hidden: low})
                for end in (primitive.substituted({hidden: shifted(high, 1)}), lower):
                    yield from _without_hidden_sums(side, end, budget)


def _extreme(zone: Zone, points: Sequence[Point], largest: bool) -> list[tuple[Zone, Point]]:
    parts = [(zone, points[0])]
    for point in points[1:]:
        better = []
        for part, best in parts:
            keeps, yields = at_most(point, best), at_most(best, point)
            if not largest:
                keeps, yields = yields, keeps
            if part.implies(yields):
                better.append((part, point))
            else:
                better += [(side, best if holds else point) for side, holds in part.split(keeps)]
        parts = better
    return parts


def _monomials(factors: Sequence[Point]) -> Counter[tuple[int, ...]]:
    monomials: Counter[tuple[int, ...]] = Counter({(): 1})
    for variable, offset in factors:
        longer: Counter[tuple[int, ...]] = Counter()
        for monomial, c in monomials.items():
            longer[monomial] += c * offset
            if variable != ORIGIN:
                longer[tuple(sorted((*monomial, variable)))] += c
        monomials = longer
    return monomials


def _antidifference(term: Term, k: int) -> Iterator[Term]:
    """Terms whose sum G has G(k + 1) − G(k) equal to the given one, which is r^k times a polynomial."""
    ratio = ONE.shifted(dict(term.exponent).get(k, 0))
    others = tuple(point for point in term.factors if point[0] != k)
    own = _monomials([point for point in term.factors if point[0] == k])
    left = [Scalar(own[(k,) * degree]) for degree in range(len(term.factors) - len(others) + 1)]
    for degree in reversed(range(len(left))):
        power, c = (
            (degree + 1, left[degree] / (degree + 1)) if ratio == 1 else (degree, left[degree] / (ratio - 1))
        )
        for lower in range(degree):
            left[lower] -= c * ratio * comb(power, lower)
        yield term._replace(coefficient=term.coefficient * c, factors=others + ((k, 0),) * power)


def cells(zone: Zone, layers: Sequence[Layer], budget: Budget) -> Iterator[tuple[Zone, list[Term]]]:
    """Cuts the zone until each part lies inside or outside each layer, and gives the terms over it."""
    pending: list[tuple[Zone, Sequence[Layer], list[Term]]] = [(zone, layers, [])]
    while pending:
        cell, candidates, inside = pending.pop()
        budget.spend(1 + len(candidates) // 2)
        cuts, crossing = [], []
        for region, terms in candidates:
            if cut := region.tighter_than(cell):
                if cell.may_meet(region):
                    cuts.append(cut)
                    crossing.append((region, terms))
            elif terms is None:
                break
            else:
                inside = inside + terms
        else:
            if cuts:
                pending += [(side, crossing, inside) for side, _ in cell.split(cuts[0])]
            else:
                yield cell, inside


def _uncancelled(cell: Zone, terms: Sequence[Term], budget: Budget) -> Iterator[Remainder]:
    budget.spend(len(terms))
    varying = any(term.exponent or term.factors for term in terms)
    pins = {variable: cell.pinned(variable) for variable in cell.positions} if varying else {}
    coefficient: Coefficient = {}
    for given in terms:
        term = given.substituted(pins) if given.exponent or given.factors else given
        for monomial, c in _monomials(term.factors).items():
            key = term.exponent, monomial
            coefficient[key] = coefficient.get(key, ZERO) + term.coefficient * c
    remainder = Remainder(cell, {key: c for key, c in coefficient.items() if c})
    if not remainder.coefficient:
        return
    if not remainder.never_vanishes:
        # Different functions of the indices may agree on the few values that a difference takes.
        for x, y in combinations(cell.positions, 2):
            most = cell.largest((x, 0), (y, 0))
            if 0 < most + cell.largest((y, 0), (x, 0)) <= _WIDEST_SPLIT:
                for side, _ in cell.split((x, y, int(most) - 1)):
                    yield from _uncancelled(side, terms, budget)
                return
    yield remainder
