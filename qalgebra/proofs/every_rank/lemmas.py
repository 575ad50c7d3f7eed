"""The lemmas of rules/every-n.lemmas, each proved for every n before it is first used."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.proofs.claims import Assertion, Claim, read_claims
from qalgebra.proofs.every_rank.cases import USUAL_STEPS, Budget, Cases, Undecided
from qalgebra.proofs.every_rank.closing import Closer
from qalgebra.proofs.every_rank.indices import exponential, is_equal
from qalgebra.proofs.every_rank.local_rules import LocalRules
from qalgebra.proofs.every_rank.maps import Images, SymbolicMap
from qalgebra.proofs.every_rank.matrices import matrix_of
from qalgebra.proofs.every_rank.names import Names
from qalgebra.proofs.every_rank.reading import Reader
from qalgebra.proofs.every_rank.statements import Goal, goals, variables_for
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, Term, added, sum_of, value_of
from qalgebra.proofs.every_rank.zones import (
    FIRST,
    LAST,
    RANK,
    Constraint,
    Point,
    Zone,
    at_most,
    below,
    fresh_variable,
    negated,
    shifted,
)
from qalgebra.quantum.general_linear import gl_rule_file
from qalgebra.rewriting.rulefile import RuleFile, head
from qalgebra.scalars.scalar import ONE, ZERO, q_power
from qalgebra.shipped import RULES_FOLDER
from qalgebra.syntax import tree
from qalgebra.syntax.statements import read_source

# The variables of a template: a formula for one kind of letter, or for one entry of its matrix.
LOW, HIGH, ROW, COLUMN = ((fresh_variable(), 0) for _ in range(4))
# The induction for a bridge starts above this height, where no two of its letters are both simple.
_BRIDGE_BASE = 3
_KNOWN_FLAGS = {"even-only", "legwise"}


@cache
def shipped_lemmas() -> Lemmas:
    return Lemmas(gl_rule_file(), read_claims(read_source(RULES_FOLDER / "every-n.lemmas", "every-n.lemmas")))


def _generic(kind: Kind, primed: bool = False) -> Letter:
    return Letter(kind, LOW, HIGH if kind <= Kind.UPPER else LOW, primed)


def _simple(kind: Kind) -> Letter:
    return Letter(kind, LOW, shifted(LOW, 1))


def _zone_of(letter: Letter, *more: Constraint) -> Zone:
    """Every place where the letter exists, and every entry of a matrix."""
    zone = Zone.of_ranks(1).with_variables([LOW[0], HIGH[0], ROW[0], COLUMN[0]])
    ends = [c for x in (letter.low, letter.high, ROW, COLUMN) for c in (at_most(FIRST, x), at_most(x, LAST))]
    found = zone.meet_all([*ends, *([below(letter.low, letter.high)] if letter.is_root else []), *more])
    assert found
    return found


def _filled(template: Sum, letter: Letter, rank: Point, entry: tuple[Point, ...] = ()) -> Sum:
    places = dict(zip((ROW[0], COLUMN[0]), entry, strict=False))
    return template.renamed({LOW[0]: letter.low, HIGH[0]: letter.high, RANK: rank, **places})


def _equation(line: Assertion) -> tree.Equation:
    assert isinstance(line.body, tree.Equation)
    return line.body


def _indices(letter: Letter) -> list[Value]:
    return [value_of(point) for point in letter.label[1]]


class Session:
    """A reader with its own cases and budget, and the names that it sees."""

    def __init__(self, lemmas: Lemmas, steps: int = USUAL_STEPS) -> None:
        self._lemmas = lemmas
        self.cases = Cases(steps)
        self.reader = Reader(self.cases)
        self.names = Names(self.reader, lemmas.rule_file, self._maps, lemmas.diagonal_weight)
        # The lemmas that were used, in words.
        self.used: dict[str, None] = {}

    def _maps(self, rank: Point) -> dict[str, Value]:
        return {
            name: self.map(name, partial(self._image, name), rank, True) for name in self._lemmas.map_names
        }

    def map(self, name: str, images: Images, rank: Point = LAST, is_checked: bool = False) -> SymbolicMap:
        def legs() -> int:
            if is_checked:
                self._lemmas.check_well_defined(name)
                self.used[f"{name} respects the defining relations"] = None
            return self._lemmas.generator_image(name, _generic(Kind.CARTAN)).legs

        return SymbolicMap(self._lemmas.rule_file.maps[name], images, legs, self.cases, rank)

    def _image(self, name: str, letter: Letter, rank: Point, entry: tuple[Point, ...]) -> Sum:
        if not letter.is_root or letter.is_written_simple:
            return self._lemmas.on_generators(name, letter, rank, entry)
        generic = _generic(letter.kind, letter.primed)
        self.used[
            f"{name} on the {letter.kind.name.lower()} {letter.label[0]}, by induction on the height"
        ] = None
        return _filled(self._lemmas.closed_form(name, generic), letter, rank, entry)

    def scope_of(self, line: Assertion) -> Scope:
        return self.reader.with_definitions(self.names.public(LAST), line.definitions)

    def template(self, letter: Letter, compute: Callable[[], Value]) -> Sum:
        """One sum that has the computed value wherever the letter exists."""
        found = self.cases.explore(_zone_of(letter), lambda: sum_of(compute()))
        return added([case.result.within(case.zone).summed((), case.answers) for case in found])

    def right_side(
        self, equation: tree.Equation, left: tree.Node, values: list[Value], scope: Scope
    ) -> Value:
        inner = self.reader.match(equation.quantifier, head(left)[1], values, scope)
        if inner is None:
            raise Undecided("a formula for a root vector leaves out some indices")
        return self.reader.arithmetic(equation.right, inner)


class Lemmas:
    def __init__(self, rule_file: RuleFile, claims: list[Claim]) -> None:
        self.rule_file = rule_file
        self.rules = LocalRules(rule_file)
        self._lines = {claim.id: claim.assertions for claim in claims}
        self._closed_forms: dict[tuple[str, str], tuple[Assertion, tree.Node]] = {}
        for line in self._lines["closed-forms"]:
            call = _equation(line).left
            assert isinstance(call, tree.Call)
            self._closed_forms[head(call.function)[0], head(call.arguments[0])[0]] = line, call.arguments[0]
        named = {name for name, _ in self._closed_forms}
        self.map_names = [
            name for name, given in rule_file.maps.items() if name in named and given.flags <= _KNOWN_FLAGS
        ]
        self.bridge_count = len(self._lines["bridges"])
        # Only what has been proved is remembered, since a failure raises.
        self.generator_image = cache(self._generator_image)
        self.diagonal_weight = cache(self._diagonal_weight)
        self.check_well_defined = cache(self._check_well_defined)
        self.closed_form = cache(self._closed_form)
        self.bridge = cache(self._bridge)

    def _vanishes(self, zone: Zone, value: Sum) -> bool:
        return Closer(self.rules, Budget(), zone, value).vanishes()

    def _is_representation(self, name: str) -> bool:
        return self.rule_file.maps[name].kind == "representation"

    def _image_template(self, session: Session, name: str, letter: Letter, image: Callable[[], Value]) -> Sum:
        if not self._is_representation(name):
            return session.template(letter, image)
        return session.template(letter, lambda: matrix_of(image()).entry(value_of(ROW), value_of(COLUMN)))

    def _generator_image(self, name: str, letter: Letter) -> Sum:
        """What the rule file says of a simple or a Cartan generator."""
        session = Session(self)
        scope = session.names.private(LAST)
        for equation in self.rule_file.maps[name].images:
            values = [value_of(LOW)] * len(head(equation.left)[1])

            def generator(equation: tree.Equation = equation, values: list[Value] = values) -> Value:
                inner = session.reader.match(equation.quantifier, head(equation.left)[1], values, scope)
                return 0 if inner is None else session.reader.arithmetic(equation.left, inner)

            if session.template(letter, generator).terms == Sum.of_word(letter).terms:
                image = partial(session.right_side, equation, equation.left, values, scope)
                return self._image_template(session, name, letter, image)
        raise Undecided(f"{name} lacks the image of a generator")

    def _diagonal_weight(self, name: str) -> int:
        """The w such that a representation sends E_ii to w times the i-th diagonal matrix unit."""
        cartan = _generic(Kind.CARTAN)
        unit = Sum(
            0, [Term(ONE, guards=tuple(c for x in (ROW, COLUMN) for c in (at_most(x, LOW), at_most(LOW, x))))]
        )
        for weight in (1, -1):
            if self._vanishes(_zone_of(cartan), self.generator_image(name, cartan) - weight * unit):
                return weight
        raise Undecided(f"it does not know the weights of {name}")

    def on_generators(self, name: str, letter: Letter, rank: Point, entry: tuple[Point, ...]) -> Sum:
        if letter.is_root:
            assert letter.is_written_simple
            return _filled(self.generator_image(name, _simple(letter.kind)), letter, rank, entry)
        if letter.kind == Kind.EXPONENTIAL and entry:
            return _filled(self._diagonal_exponential(name, letter.halves), letter, rank, entry)
        image = _filled(self.generator_image(name, _generic(Kind.CARTAN)), letter, rank, entry)
        return image if letter.kind == Kind.CARTAN else exponential(q_power(letter.halves), image)

    def _diagonal_exponential(self, name: str, halves: int) -> Sum:
        session, power = Session(self), q_power(halves * self.diagonal_weight(name))
        i, row, column = map(value_of, (LOW, ROW, COLUMN))
        return session.template(
            _generic(Kind.CARTAN),
            lambda: (
                power ** int(is_equal(session.cases, row, i))
                if is_equal(session.cases, row, column)
                else ZERO
            ),
        )

    def relation_goals(self, name: str) -> Iterator[tuple[str, Goal]]:
        """The cases of the image of each defining relation, as words that nothing has reduced."""
        session = Session(self)
        mapping = session.map(name, partial(self.on_generators, name))
        relations = [("weights", _equation(line), session.scope_of(line)) for line in self._lines["weights"]]
        relations += [(x.name, x.equation, session.names.private(LAST)) for x in self.rule_file.relations]
        for label, equation, scope in relations:
            for goal in goals(session.reader, equation, scope, variables_for(equation), mapping=mapping):
                yield label, goal

    def _check_well_defined(self, name: str) -> None:
        for label, goal in self.relation_goals(name):
            if not self._vanishes(goal.zone, goal.difference):
                raise Undecided(f"{name} was not seen to respect the relation {label}", goal.zone)

    def _closed_form(self, name: str, letter: Letter) -> Sum:
        """The formula agrees with the map on simple generators, and obeys the recursion of the letter."""
        session = Session(self)
        line, argument = self._closed_forms[name, letter.label[0]]
        right = partial(
            session.right_side, _equation(line), argument, _indices(letter), session.scope_of(line)
        )
        formula = self._image_template(session, name, letter, right)

        def difference(images: Images, value: Sum) -> Value:
            image = session.map(name, images)(value)
            return image.entry(value_of(ROW), value_of(COLUMN)) if self._is_representation(name) else image

        def is_zero(zone: Zone, compute: Callable[[], Value]) -> bool:
            return all(
                self._vanishes(case.zone, case.result) for case in session.cases.explore(zone, compute)
            )

        def claimed(x: Letter, rank: Point, entry: tuple[Point, ...]) -> Sum:
            assert (x.kind, x.primed) == (letter.kind, letter.primed)
            return _filled(formula, x, rank, entry)

        simple = _simple(letter.kind)._replace(primed=letter.primed)
        given, generator = partial(self.on_generators, name), Sum.of_word(simple)
        recursion = Sum.of_word(letter) - self.rules.recursion(letter, shifted(HIGH, -1))
        if not (
            is_zero(_zone_of(simple), lambda: difference(claimed, generator) - difference(given, generator))
            and is_zero(_zone_of(letter, negated(letter.simplicity)), lambda: difference(claimed, recursion))
        ):
            raise Undecided(f"the induction for {name} on {letter.label[0]} fails")
        return formula

    def across_bridge(self, number: int, letter: Letter) -> Sum:
        """An unprimed root vector in terms of both families."""
        return _filled(self.bridge(number, letter.kind), letter, LAST)

    def _bridge(self, number: int, kind: Kind) -> Sum:
        """The error of the formula is zero at low heights, and obeys the recursion of the letter."""
        session, line, letter = Session(self), self._lines["bridges"][number], _generic(kind)
        equation = _equation(line)
        right = partial(session.right_side, equation, equation.left, _indices(letter), session.scope_of(line))
        formula = session.template(letter, right)

        def error(x: Letter) -> Sum:
            """In each word of the recursion, one letter is simple and the other is a step shorter."""
            return Sum.of_word(x) if x.is_written_simple else Sum.of_word(x) - _filled(formula, x, LAST)

        is_low = at_most(HIGH, LOW, _BRIDGE_BASE)
        steps = (self.rules.recursion(letter, middle) for middle in (shifted(HIGH, -1), shifted(LOW, 1)))
        if not self._vanishes(_zone_of(letter, is_low), error(letter)) or not any(
            self._vanishes(_zone_of(letter, negated(is_low)), error(letter) - step.replaced(error))
            for step in steps
        ):
            raise Undecided("the induction for a formula between E and Eprime fails")
        return formula
