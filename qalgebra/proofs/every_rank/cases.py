"""Running a computation once for each way in which its questions about indices can come out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from qalgebra.errors import Place
from qalgebra.proofs.every_rank.zones import Constraint, Zone, negated

Result = TypeVar("Result")
# The work allowed for one line. A million steps take some ten seconds.
USUAL_STEPS = 1_000_000


class Undecided(Exception):
    """The prover gives up. This says nothing about the truth of the statement."""

    def __init__(self, reason: str, zone: Zone | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        # Where the statement may be false or meaningless, if that is known.
        self.zone = zone
        self.place: Place | None = None


class OutOfRange(Undecided):
    """An index leaves its range at every point of the zone."""

    zone: Zone


class Budget:
    """Counts steps, not seconds, so that a verdict is the same on every machine."""

    def __init__(self, steps: int = USUAL_STEPS) -> None:
        self._left = steps

    def spend(self, steps: int = 1) -> None:
        self._left -= steps
        if self._left < 0:
            raise Undecided("it splits into too many cases")


class Case(Generic[Result]):
    def __init__(self, zone: Zone, answers: tuple[Constraint, ...], result: Result) -> None:
        self.zone = zone
        # What cuts this case out of the zone that was explored.
        self.answers = answers
        self.result = result


class Cases:
    """Answers questions in the current zone. An open one is answered yes now, and no in a later run."""

    def __init__(self, steps: int = USUAL_STEPS) -> None:
        self.zone = Zone.of_ranks(1)
        self.budget = Budget(steps)
        self._answers: tuple[Constraint, ...] = ()
        self._later: list[tuple[Zone, tuple[Constraint, ...]]] = []

    def explore(self, zone: Zone, run: Callable[[], Result]) -> list[Case[Result]]:
        """The results of `run` on zones that partition the given one."""
        outer = self.zone, self._answers, self._later
        self._later = [(zone, ())]
        cases = []
        try:
            while self._later:
                self.budget.spend(10)
                self.zone, self._answers = self._later.pop()
                result = run()
                cases.append(Case(self.zone, self._answers, result))
        finally:
            self.zone, self._answers, self._later = outer
        return cases

    def holds(self, constraint: Constraint) -> bool:
        inside = self.zone.meet(constraint)
        if inside is None:
            return False
        if outside := self.zone.meet(negated(constraint)):
            self._later.append((outside, (*self._answers, negated(constraint))))
            self.zone, self._answers = inside, (*self._answers, constraint)
        return True

    def require(self, constraint: Constraint, failure: str) -> None:
        if outside := self.zone.meet(negated(constraint)):
            raise OutOfRange(failure, outside)
