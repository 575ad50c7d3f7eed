"""Sets of integer points cut out by inequalities x − y ≤ c, on which every question is decided exactly."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, permutations
from math import inf
from operator import add

# A variable is a number. A point (x, c) is the index x + c, and a constraint (x, y, c) says x − y ≤ c.
Point = tuple[int, int]
Constraint = tuple[int, int, int]
ORIGIN, RANK = 0, 1
FIRST: Point = (ORIGIN, 1)
LAST: Point = (RANK, 0)
_unused = count(2)


def fresh_variable() -> int:
    return next(_unused)


def shifted(point: Point, steps: int) -> Point:
    return point[0], point[1] + steps


def at_most(a: Point, b: Point, slack: int = 0) -> Constraint:
    """a ≤ b + slack."""
    return a[0], b[0], b[1] - a[1] + slack


def below(a: Point, b: Point) -> Constraint:
    return at_most(a, b, -1)


def negated(constraint: Constraint) -> Constraint:
    x, y, c = constraint
    return y, x, -c - 1


class Zone:
    """Immutable and never empty. `bounds` holds the largest value of each difference, which is attained."""

    __slots__ = ("bounds", "positions")

    def __init__(self, positions: dict[int, int], bounds: list[list[float]]) -> None:
        self.positions = positions
        self.bounds = bounds

    @staticmethod
    def of_ranks(lowest: int) -> Zone:
        return Zone({ORIGIN: 0, RANK: 1}, [[0, -lowest], [inf, 0]])

    def with_variables(self, variables: Sequence[int]) -> Zone:
        if not variables:
            return self
        old, size = len(self.bounds), len(self.bounds) + len(variables)
        positions = self.positions | {variable: at for at, variable in enumerate(variables, old)}
        assert len(positions) == size
        rows = [row + [inf] * len(variables) for row in self.bounds]
        rows += [[0 if at == other else inf for other in range(size)] for at in range(old, size)]
        return Zone(positions, rows)

    def largest(self, a: Point, b: Point) -> float:
        """The largest value of a − b."""
        return self.bounds[self.positions[a[0]]][self.positions[b[0]]] + a[1] - b[1]

    def implies(self, constraint: Constraint) -> bool:
        x, y, c = constraint
        return self.bounds[self.positions[x]][self.positions[y]] <= c

    def meet(self, constraint: Constraint) -> Zone | None:
        """The part where the constraint holds, or None if it holds nowhere."""
        x, y, c = self.positions[constraint[0]], self.positions[constraint[1]], constraint[2]
        if self.bounds[x][y] <= c:
            return self
        from_y = self.bounds[y]
        if from_y[x] + c < 0:
            return None
        rows = []
        for row in self.bounds:
            to_y = row[x] + c
            if to_y < row[y]:
                row = [old if old <= to_y + on else to_y + on for old, on in zip(row, from_y, strict=True)]
            rows.append(row)
        return Zone(self.positions, rows)

    def meet_all(self, constraints: Iterable[Constraint]) -> Zone | None:
        zone: Zone | None = self
        for constraint in constraints:
            zone = zone and zone.meet(constraint)
        return zone

    def split(self, constraint: Constraint) -> Iterator[tuple[Zone, bool]]:
        for side, holds in ((constraint, True), (negated(constraint), False)):
            if part := self.meet(side):
                yield part, holds

    def compare(self, a: Point, b: Point) -> list[tuple[Zone, int]]:
        """The parts where a − b has one sign, each with that sign."""
        most, least = self.largest(a, b), -self.largest(b, a)
        if most < 0 or least > 0 or most == least:
            return [(self, (least > 0) - (most < 0))]
        parts = (
            (self.meet(below(a, b)), -1),
            (self.meet_all([at_most(a, b), at_most(b, a)]), 0),
            (self.meet(below(b, a)), 1),
        )
        return [(zone, sign) for zone, sign in parts if zone]

    def image(self, points: Mapping[int, Point]) -> Zone:
        """The values that these points take together, as a zone in the variables that name them."""
        places = [(self.positions[variable], offset) for variable, offset in points.values()]
        rows = [[self.bounds[x][y] + a - b for y, b in places] for x, a in places]
        return Zone({variable: at for at, variable in enumerate(points)}, rows)

    def projected(self, variables: Iterable[int]) -> Zone:
        return self.image({variable: (variable, 0) for variable in variables})

    def pinned(self, variable: int) -> Point:
        """The variable in terms of the first one that is at a fixed distance from it."""
        at = self.positions[variable]
        return next(
            (other, int(self.bounds[at][there]))
            for other, there in self.positions.items()
            if self.bounds[at][there] == -self.bounds[there][at]
        )

    def tighter_than(self, other: Zone) -> Constraint | None:
        """A constraint of this zone that fails somewhere in another, which has the same variables."""
        for x, mine, theirs in zip(self.positions, self.bounds, other.bounds, strict=True):
            if mine != theirs:
                for y, own, given in zip(self.positions, mine, theirs, strict=True):
                    if own < given:
                        return x, y, int(own)
        return None

    def may_meet(self, other: Zone) -> bool:
        """False only if this zone has no point in common with another, which has the same variables."""
        columns = zip(*other.bounds, strict=True)
        return all(min(map(add, row, column)) >= 0 for row, column in zip(self.bounds, columns, strict=True))

    def least_point(self) -> dict[int, int]:
        """The least value of each variable that has one. These values lie in the zone together."""
        lowest = zip(self.positions, self.bounds[self.positions[ORIGIN]], strict=True)
        return {variable: -int(bound) for variable, bound in lowest if bound != inf}

    def text(self, names: Mapping[int, str]) -> str:
        """Conditions that give this zone, with none that follows from two others."""

        def shown(variable: int, offset: float) -> str:
            if variable == ORIGIN:
                return str(int(offset))
            return names[variable] + (f" {'+' if offset > 0 else '-'} {abs(int(offset))}" if offset else "")

        zone = self.projected([ORIGIN, *names])
        loose = [x for x in zone.positions if zone.pinned(x)[0] == x]
        parts = [f"{names[x]} = {shown(*zone.pinned(x))}" for x in names if x not in loose]
        gap = {(x, y): zone.largest((x, 0), (y, 0)) for x, y in permutations(loose, 2)}
        for (x, y), most in gap.items():
            if most < inf and all(gap[x, z] + gap[z, y] > most for z in loose if z not in (x, y)):
                if x == ORIGIN:
                    parts.append(f"{shown(x, -most)} <= {names[y]}")
                else:
                    is_strict = most < 0 and y != ORIGIN
                    parts.append(f"{names[x]} {'<' if is_strict else '<='} {shown(y, most + is_strict)}")
        return ", ".join(parts)
