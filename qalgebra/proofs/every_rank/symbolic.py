"""Proves one line of a claim with n symbolic, or says where it is stuck. It never refutes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import QalgebraError
from qalgebra.language.definitions import Let
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Binding, Scope
from qalgebra.proofs.claims import Assertion, Check
from qalgebra.proofs.every_rank.cases import USUAL_STEPS, OutOfRange, Undecided
from qalgebra.proofs.every_rank.closing import HALVES, Closer
from qalgebra.proofs.every_rank.comparison import Remainder
from qalgebra.proofs.every_rank.lemmas import Lemmas, Session
from qalgebra.proofs.every_rank.reading import Named
from qalgebra.proofs.every_rank.statements import Goal, goals, variables_for
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, added
from qalgebra.proofs.every_rank.zones import FIRST, LAST, Zone
from qalgebra.syntax import tree

Trace = Callable[[str], None]
# Ranks up to this may be left to the ordinary engine, where an index is out of range only in them.
_MOST_RANKS_LEFT = 40


@dataclass
class Outcome:
    # The line is proved for every n from this one on, unless there is a failure.
    lowest_rank: int = 1
    cases: int = 0
    failure: Undecided | None = None
    # Zones in which to look for a counterexample, and the variable of each binder in them.
    suspects: list[Zone] = field(default_factory=list)
    variables: list[int] = field(default_factory=list)


class LineProver:
    def __init__(
        self, lemmas: Lemmas, sample: Algebra, trace: Trace | None = None, steps: int = USUAL_STEPS
    ) -> None:
        """`sample` is an algebra in which to settle how the text is read."""
        self._lemmas = lemmas
        self._sample = sample
        self._trace = trace
        self._session = Session(lemmas, steps)
        self._outcome = Outcome()

    def prove(self, line: Assertion) -> Outcome:
        outcome = self._outcome
        must_vanish = isinstance(line.body, Check) or line.body.sign == "=="
        try:
            for label, goal in self._goals(line):
                outcome.cases += 1
                where = label + goal.zone.text(goal.names)
                method = self._vanishing(goal) if must_vanish else self._non_vanishing(goal)
                if self._trace:
                    self._trace(f"  case {where}: {method or 'left open'}")
                if method is None:
                    problem = "terms are left over" if must_vanish else "the sides were not seen to differ"
                    raise Undecided(f"{problem} in the case {where}")
        except Undecided as stop:
            stop.place = stop.place or line.body.place
            outcome.failure = stop
            outcome.suspects += [stop.zone] if stop.zone else []
        except QalgebraError as error:
            outcome.failure = Undecided(error.message)
            outcome.failure.place = line.body.place
        except RecursionError:
            outcome.failure = Undecided("it is nested too deeply")
        if self._trace:
            for lemma in self._session.used:
                self._trace(f"  lemma: {lemma}")
        return outcome

    def _goals(self, line: Assertion) -> list[tuple[str, Goal]]:
        if isinstance(line.body, Check):
            check = line.body
            name, *others = check.arguments or ("",)
            if (
                check.name != "respects-relations"
                or check.identity
                or others
                or name not in self._lemmas.map_names
            ):
                raise Undecided("it cannot make this check for a symbolic n")
            return [(f"{label}, ", goal) for label, goal in self._lemmas.relation_goals(name)]
        equation, scope = self._read(line.body, line)
        outcome = self._outcome
        outcome.variables = variables_for(equation)
        while True:
            try:
                found = goals(self._session.reader, equation, scope, outcome.variables, outcome.lowest_rank)
            except OutOfRange as stop:
                highest = stop.zone.largest(LAST, FIRST) + 1
                if not outcome.lowest_rank <= highest <= _MOST_RANKS_LEFT:
                    raise
                outcome.lowest_rank = int(highest) + 1
            else:
                return [("", goal) for goal in reversed(found)]

    def _read(self, equation: tree.Equation, line: Assertion) -> tuple[tree.Equation, Scope]:
        """The line and its definitions in the clean language."""
        ordinary = self._sample.scope
        definitions: list[Binding] = []
        for definition in line.definitions:
            outer, ordinary = ordinary, ordinary.defining(definition)
            definitions.append(
                _cleaned(definition, ordinary, outer) if isinstance(definition, Let) else definition
            )
        scope = self._session.reader.with_definitions(self._session.names.public(LAST), definitions)
        return resolved(equation, ordinary), scope

    def _closer(self, goal: Goal, value: Sum) -> Closer:
        return Closer(self._lemmas.rules, self._session.cases.budget, goal.zone, value)

    def _vanishing(self, goal: Goal) -> str | None:
        closer = self._closer(goal, goal.difference)
        left_over: list[Remainder] = []
        for attempt in closer.attempts():
            if not attempt.left_over:
                return f"zero by {attempt.method}" if goal.difference.terms else "zero as written"
            left_over[:0] = attempt.left_over
        self._outcome.suspects = [remainder.witness() for remainder in left_over]
        for number in range(self._lemmas.bridge_count if closer.mixes_families else 0):
            if self._closer(goal, added(list(self._bridged(goal.difference, number)))).vanishes():
                self._session.used[f"bridge {number + 1} from E to Eprime, by induction on the height"] = None
                self._outcome.suspects = []
                return f"zero by bridge {number + 1}"
        return None

    def _bridged(self, value: Sum, number: int) -> Iterator[Sum]:
        """Sends E across a bridge in each term where no Eprime of its half goes with it."""
        for term in value.terms:
            halves = set(HALVES) - {x.kind for x in term.letters if x.primed}

            def image(letter: Letter, halves: set[Kind] = halves) -> Sum:
                is_crossing = letter.kind in halves and not letter.is_written_simple
                return self._lemmas.across_bridge(number, letter) if is_crossing else Sum.of_word(letter)

            yield Sum(value.legs, [term]).replaced(image)

    def _non_vanishing(self, goal: Goal) -> str | None:
        self._outcome.suspects = self._closer(goal, goal.difference).doubtful_zones()
        return None if self._outcome.suspects else "not zero, by the PBW theorem"


def _cleaned(let: Let, own: Scope, outer: Scope) -> Binding:
    try:
        body = resolved(let.equation.right, own if let.parameters else outer, let.parameters)
    except QalgebraError as error:
        failure = Undecided(error.message)

        def refuse() -> None:
            raise failure

        return lambda _: {let.name: Named(refuse)}
    return replace(let, equation=replace(let.equation, right=body))
