"""Sums of words over symbolic ranges of indices. No relation of the algebra is applied here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Undecided
from qalgebra.proofs.every_rank.zones import ORIGIN, Constraint, Point, Zone, at_most, fresh_variable, shifted
from qalgebra.scalars.scalar import ONE, Scalar, as_scalar

_MOST_TERMS = 50_000
_LONGEST_WORD = 200


class Kind(IntEnum):
    """The kinds of letter, in the order that they have in a sorted word."""

    LOWER = 0
    UPPER = 1
    CARTAN = 2
    EXPONENTIAL = 3


class Letter(NamedTuple):
    """A root vector between the indices low < high; or E_ii or q^(halves·E_ii/2), with low = high = i."""

    kind: Kind
    low: Point
    high: Point
    primed: bool = False
    halves: int = 0
    # Set on a simple generator that is to be moved through the other letters.
    moving: bool = False

    @property
    def is_root(self) -> bool:
        return self.kind <= Kind.UPPER

    @property
    def is_written_simple(self) -> bool:
        return self.high == shifted(self.low, 1)

    @property
    def simplicity(self) -> Constraint:
        return at_most(self.high, self.low, 1)

    @property
    def label(self) -> tuple[str, tuple[Point, Point]]:
        indices = (self.high, self.low) if self.kind == Kind.LOWER else (self.low, self.high)
        return "Eprime" if self.primed else "E", indices

    def at(self, low: Point, high: Point) -> Letter:
        return Letter(self.kind, low, high, self.primed, self.halves, self.moving)


Word = tuple[Letter, ...]
# q^(Σ halves·x/2), as pairs (x, halves) in the order of the variables x.
Exponent = tuple[tuple[int, int], ...]


def exponent_of(pairs: Iterable[tuple[int, int]]) -> Exponent:
    halves: dict[int, int] = {}
    for variable, count in pairs:
        halves[variable] = halves.get(variable, 0) + count
    return tuple(sorted(pair for pair in halves.items() if pair[1] and pair[0] != ORIGIN))


class Term(NamedTuple):
    """The sum, over the values of `bound` that meet the guards, of coefficient·q^exponent·Πfactors·words."""

    coefficient: Scalar
    # One for each leg, and none for a scalar.
    words: tuple[Word, ...] = ()
    exponent: Exponent = ()
    factors: tuple[Point, ...] = ()
    bound: tuple[int, ...] = ()
    guards: tuple[Constraint, ...] = ()

    def substituted(self, points: Mapping[int, Point]) -> Term:
        def moved(point: Point) -> Point:
            return shifted(points[point[0]], point[1]) if point[0] in points else point

        powers = [(moved((variable, 0)), halves) for variable, halves in self.exponent]
        return Term(
            self.coefficient.shifted(sum(offset * halves for (_, offset), halves in powers)),
            tuple(tuple(x.at(moved(x.low), moved(x.high)) for x in word) for word in self.words),
            exponent_of((variable, halves) for (variable, _), halves in powers),
            tuple(map(moved, self.factors)),
            tuple(moved((variable, 0))[0] for variable in self.bound),
            tuple(at_most(moved((x, 0)), moved((y, c))) for x, y, c in self.guards),
        )

    def renamed(self, points: Mapping[int, Point]) -> Term:
        """With these free variables replaced, and new names for the bound ones."""
        return self.substituted({**points, **{variable: (fresh_variable(), 0) for variable in self.bound}})

    def zone_in(self, zone: Zone) -> Zone | None:
        """The values of the free and the bound variables at which the term has a summand."""
        return zone.with_variables(self.bound).meet_all(self.guards)

    @property
    def letters(self) -> list[Letter]:
        return [letter for word in self.words for letter in word]

    @property
    def is_single(self) -> bool:
        return not self.bound and not self.guards


Joining = Callable[[tuple[Word, ...], tuple[Word, ...]], tuple[Word, ...]]


class Sum:
    """A scalar (no legs), an element or a tensor that depends on indices."""

    __slots__ = ("legs", "terms")

    def __init__(self, legs: int, terms: Iterable[Term]) -> None:
        merged: dict[tuple[object, ...], Term] = {}
        for term in terms:
            like = merged.get(key := term[1:])
            merged[key] = Term(like.coefficient + term.coefficient, *term[1:]) if like else term
        self.legs = legs
        self.terms = [term for term in merged.values() if term.coefficient]

    @staticmethod
    def of_word(*letters: Letter) -> Sum:
        return Sum(1, [Term(ONE, (letters,))])

    def with_legs(self, legs: int) -> Sum:
        """A scalar takes any number of legs. Anything else must have them already."""
        if self.legs == legs:
            return self
        if self.legs:
            raise Undecided(f"the numbers of legs differ: {self.legs} and {legs}")
        return self.rearranged(legs, lambda _: ((),) * legs)

    def rearranged(self, legs: int, change: Callable[[tuple[Word, ...]], tuple[Word, ...]]) -> Sum:
        return Sum(legs, (term._replace(words=change(term.words)) for term in self.terms))

    def summed(self, variables: tuple[int, ...], guards: tuple[Constraint, ...]) -> Sum:
        return Sum(
            self.legs, (t._replace(bound=variables + t.bound, guards=guards + t.guards) for t in self.terms)
        )

    def renamed(self, points: Mapping[int, Point]) -> Sum:
        return Sum(self.legs, (term.renamed(points) for term in self.terms))

    def within(self, zone: Zone) -> Sum:
        """Without the terms that have no summand anywhere in the zone."""
        return Sum(self.legs, (term for term in self.terms if term.zone_in(zone)))

    def _joined(self, other: Sum, legs: int, join: Joining) -> Sum:
        if len(self.terms) * len(other.terms) > _MOST_TERMS:
            raise Undecided("a product has too many terms")

        def product(x: Term, y: Term) -> Term:
            if not set(x.bound).isdisjoint(y.bound):
                y = y.renamed({})
            words = join(x.words, y.words)
            if sum(map(len, words)) + len(x.factors) + len(y.factors) > _LONGEST_WORD:
                raise Undecided("a product has too many factors")
            exponent = exponent_of(x.exponent + y.exponent) if y.exponent else x.exponent
            rest = x.factors + y.factors, x.bound + y.bound, x.guards + y.guards
            return Term(x.coefficient * y.coefficient, words, exponent, *rest)

        return Sum(legs, (product(x, y) for x in self.terms for y in other.terms))

    def tensor(self, other: Sum) -> Sum:
        return self._joined(other, self.legs + other.legs, lambda left, right: left + right)

    def __add__(self, other: Value) -> Value:
        right = as_sum(other)
        return NotImplemented if right is None else added([self, right])

    def __mul__(self, other: Value) -> Value:
        right = as_sum(other)
        if right is None:
            return NotImplemented
        if not self.legs or not right.legs:
            return self.tensor(right)
        return self._joined(
            right.with_legs(self.legs),
            self.legs,
            lambda x, y: tuple(a + b for a, b in zip(x, y, strict=True)),
        )

    __radd__ = __add__
    # Only a scalar leaves its product to us.
    __rmul__ = __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def mapped(self, leg: int, image: Callable[[Letter], Sum], legs: int = 1, reverses: bool = False) -> Sum:
        """With each letter on one leg replaced by its image, which has this many legs."""
        terms: list[Term] = []
        for term in self.terms:
            product = Sum(legs, [Term(ONE, ((),) * legs)])
            for letter in reversed(term.words[leg]) if reverses else term.words[leg]:
                product *= image(letter).with_legs(legs)
            whole = Sum(self.legs, [term])._joined(
                product, self.legs - 1 + legs, lambda old, new: old[:leg] + new + old[leg + 1 :]
            )
            terms += whole.terms
            if len(terms) > _MOST_TERMS:
                raise Undecided("the image under a map has too many terms")
        return Sum(self.legs - 1 + legs, terms)

    def replaced(self, image: Callable[[Letter], Sum]) -> Sum:
        """With each letter on every leg replaced by an element."""
        result = self
        for leg in range(self.legs):
            result = result.mapped(leg, image)
        return result


class Linear:
    """A rational linear form in index variables. Its constant is the coefficient of ORIGIN."""

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: dict[int, int | Fraction]) -> None:
        self.coefficients = coefficients

    def __add__(self, other: Value) -> Value:
        right = linear_coefficients(other)
        if right is None:
            return self.as_sum().__add__(other)
        return linear({x: self.coefficients.get(x, 0) + right.get(x, 0) for x in self.coefficients | right})

    def __mul__(self, other: Value) -> Value:
        factor = as_number(other)
        if factor is None:
            return self.as_sum().__mul__(other)
        return linear({variable: factor * c for variable, c in self.coefficients.items()})

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def as_sum(self) -> Sum:
        pairs = self.coefficients.items()
        return Sum(0, (Term(Scalar(c), factors=() if x == ORIGIN else ((x, 0),)) for x, c in pairs))


def linear(coefficients: Mapping[int, int | Fraction]) -> Value:
    """A Linear, or a plain number if no variable is left."""
    kept = {variable: c for variable, c in coefficients.items() if c}
    if kept.keys() - {ORIGIN}:
        return Linear(kept)
    constant = kept.get(ORIGIN, 0)
    return int(constant) if constant.denominator == 1 else Scalar(constant)


def value_of(point: Point) -> Value:
    return linear({point[0]: 1, ORIGIN: point[1]})


def as_number(value: Value) -> int | Fraction | None:
    if type(value) in (int, Fraction):
        number: int | Fraction = value
        return number
    return value.as_fraction() if isinstance(value, Scalar) else None


def linear_coefficients(value: Value) -> dict[int, int | Fraction] | None:
    if isinstance(value, Linear):
        return value.coefficients
    number = as_number(value)
    return None if number is None else {ORIGIN: number}


def as_sum(value: Value) -> Sum | None:
    if isinstance(value, (Sum, Linear)):
        return value if isinstance(value, Sum) else value.as_sum()
    scalar = None if isinstance(value, bool) else as_scalar(value)
    return None if scalar is None else Sum(0, [Term(scalar)])


def sum_of(value: Value) -> Sum:
    found = as_sum(value)
    if found is None:
        raise Undecided("only a scalar, an element or a tensor can stand here")
    return found


def added(parts: Sequence[Sum]) -> Sum:
    legs = max((part.legs for part in parts), default=0)
    if sum(len(part.terms) for part in parts) > _MOST_TERMS:
        raise Undecided("a sum has too many terms")
    return Sum(legs, (term for part in parts for term in part.with_legs(legs).terms))
