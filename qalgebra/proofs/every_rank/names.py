"""What the names of the language and of the rule file mean at a symbolic rank."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add

from qalgebra.language.builtins import BRACKETS, comm, comprehension
from qalgebra.language.scope import Scope
from qalgebra.language.values import Form, Value
from qalgebra.proofs.every_rank.cases import OutOfRange, Undecided
from qalgebra.proofs.every_rank.indices import (
    index_in,
    integer_of,
    is_at_most,
    is_equal,
    point_of,
    power,
    summed,
    times,
)
from qalgebra.proofs.every_rank.maps import SymbolicMap
from qalgebra.proofs.every_rank.matrices import SymbolicMatrix, matrix_of, range_sum
from qalgebra.proofs.every_rank.reading import Indexed, Named, Reader, has_shape
from qalgebra.proofs.every_rank.sums import Kind, Letter, Sum, as_number, as_sum, sum_of, value_of
from qalgebra.proofs.every_rank.zones import FIRST, Point, at_most
from qalgebra.rewriting.rulefile import RuleFile, head
from qalgebra.scalars.qnumbers import LAMBDA, qbinom, qfact
from qalgebra.scalars.scalar import Scalar, q
from qalgebra.syntax import tree

_LONGEST_WRITTEN_OUT = 64
_LONGEST_BINOMIAL = 12
_MOST_LEGS = 16


class Names:
    """The scopes of U_q(gl(m)), where m is n or the rank of a subalgebra. Every index is even."""

    def __init__(
        self,
        reader: Reader,
        rule_file: RuleFile,
        maps: Callable[[Point], Mapping[str, Value]] = lambda rank: {},
        diagonal_weight: Callable[[str], int] | None = None,
    ) -> None:
        """`diagonal_weight` gives the eigenvalue of E_ii on the i-th vector of a representation."""
        self._reader = reader
        self._cases = reader.cases
        self._rule_file = rule_file
        self._maps = maps
        self._diagonal_weight = diagonal_weight
        self._scopes: dict[Point, tuple[Scope, Scope]] = {}

    def public(self, rank: Point) -> Scope:
        return self._both(rank)[0]

    def private(self, rank: Point) -> Scope:
        """With the rule file's own `let`s."""
        return self._both(rank)[1]

    def _both(self, rank: Point) -> tuple[Scope, Scope]:
        if rank not in self._scopes:
            names = self._functions() | self._of_rank(rank) | dict(self._maps(rank))
            names |= {bracket: names[name] for bracket, name in BRACKETS.items()}
            for name, equations in self._rule_file.definitions.items():
                member = partial(self._defined, name, rank)
                names[name] = Indexed(member) if head(equations[0].left)[1] else Named(member)
            names["E"], names["Eprime"] = (Indexed(partial(self._letter, p, rank)) for p in (False, True))
            public = Scope(names)
            self._scopes[rank] = public, self._reader.with_definitions(public, self._rule_file.lets)
        return self._scopes[rank]

    def _letter(self, primed: bool, rank: Point, *indices: Value) -> Sum:
        if len(indices) != 2:
            raise Undecided("a root vector takes 2 indices", self._cases.zone)
        row, column = (index_in(self._cases, index, rank) for index in indices)
        if not self._cases.holds(at_most(row, column)):
            return Sum.of_word(Letter(Kind.LOWER, column, row, primed))
        if not self._cases.holds(at_most(column, row)):
            return Sum.of_word(Letter(Kind.UPPER, row, column, primed))
        if primed:
            raise OutOfRange("Eprime has two equal indices", self._cases.zone)
        return Sum.of_word(Letter(Kind.CARTAN, row, row))

    def _defined(self, name: str, rank: Point, *indices: Value) -> Value:
        for equation in self._rule_file.definitions[name]:
            inner = self._reader.match(
                equation.quantifier, head(equation.left)[1], indices, self.private(rank)
            )
            if inner is not None:
                try:
                    return self._reader.arithmetic(equation.right, inner)
                except Undecided as stop:
                    stop.place = None  # The user's line is the place to show, not the rule file's.
                    raise
        raise OutOfRange(f"an index of {name} is outside its range", self._cases.zone)

    def _of_rank(self, rank: Point) -> dict[str, Value]:
        def index(value: Value) -> Value:
            return value_of(index_in(self._cases, value, rank))

        return {
            "n": value_of(rank),
            "parity": lambda i, /: 0 * index(i),
            "sign": lambda i, /: 1 + 0 * index(i),
            "rho": lambda i, /: (value_of(rank) + 1 - 2 * index(i)) * (Scalar(1) / 2),
            "embed": Form(partial(self._embed, rank)),
            "qtrace": partial(self._qtrace, rank),
            "ad": partial(self._adjoint, rank),
        }

    def _functions(self) -> dict[str, Value]:
        cases = self._cases
        return {
            "q": q,
            "comm": comm,
            "scomm": comm,
            "qint": self._qint,
            "qfact": lambda k, /: qfact(integer_of(cases, k, "the argument of qfact")),
            "qbinom": self._qbinom,
            "min": lambda *xs: reduce(lambda x, y: x if is_at_most(cases, x, y) else y, xs, xs[0]),
            "max": lambda *xs: reduce(lambda x, y: y if is_at_most(cases, x, y) else x, xs, xs[0]),
            "abs": lambda x, /: x if is_at_most(cases, 0, x) else -x,
            "div": self._div,
            "delta": lambda i, j, /: int(is_equal(cases, i, j)),
            "sum": Form(partial(self._folded, add)),
            "prod": Form(partial(self._folded, times)),
            "flip": lambda x, /: self._on_legs(x, 2, 1),
            "legs": self._on_legs,
            "mul": self._mul,
            "matrix": Form(self._matrix),
            "acting_on": lambda module, x, /: replace(
                matrix_of(x), modules=frozenset([self._module(module)])
            ),
            "block": self._block,
            "transpose": self._transpose,
        }

    def _qint(self, x: Value, /) -> Value:
        return (power(self._cases, q, x) - power(self._cases, q, -x)) * LAMBDA.inverse()

    def _qbinom(self, top: Value, lower: Value, /) -> Value:
        count = integer_of(self._cases, lower, "the lower argument of qbinom")
        if count < 0 or isinstance(top, (int, Scalar)):
            return qbinom(top if count >= 0 else 0, count)
        if count > _LONGEST_BINOMIAL:
            raise Undecided("the lower argument of qbinom is too large")
        return reduce(times, (self._qint(top - step) for step in range(count)), qfact(count).inverse())

    def _div(self, a: Value, b: Value, /) -> int:
        top, bottom = (integer_of(self._cases, x, "an argument of div") for x in (a, b))
        if not bottom:
            raise Undecided("division by zero", self._cases.zone)
        return top // bottom

    def _folded(self, operation: Callable[[Value, Value], Value], call: tree.Call, scope: Scope) -> Value:
        """sum(...) or prod(...). A range of fixed length is written out."""
        body, quantifier = comprehension(call).body, comprehension(call).quantifier
        unit = int(operation is times)

        def over(binders: Sequence[tree.Binder], chosen: dict[str, Value]) -> Value:
            inner = scope.child(chosen)
            if not binders:
                is_wanted = self._reader.truth(quantifier.condition, inner)
                return self._reader.arithmetic(body, inner) if is_wanted else unit

            are_firm: list[bool] = []

            def part(index: Value) -> Value:
                value = over(binders[1:], {**chosen, binders[0].name: index})
                are_firm.append(self._reader.is_firm(value))
                return value

            low, high = self._reader.span(binders[0], inner)
            length = as_number(high - low + 1)
            if operation is add and (length is None or length > _LONGEST_WRITTEN_OUT):
                total = range_sum(self._cases, low, high, part)
                is_firm = has_shape(total) and all(are_firm) and is_at_most(self._cases, low, high)
                return total if is_firm else self._reader.loosened(total)
            if not is_at_most(self._cases, low, high):
                return unit
            count = integer_of(self._cases, high - low + 1, "the length of a product")
            return self._reader.folded(operation, [part(low + step) for step in range(count)])

        return over(quantifier.binders, {})

    def _on_legs(self, x: Value, /, *positions: Value, of: Value = None) -> Sum:
        targets = [integer_of(self._cases, position, "a leg") for position in positions]
        count = max(targets, default=0) if of is None else integer_of(self._cases, of, "the number of legs")
        if not targets or len(set(targets)) < len(targets) or not 1 <= min(targets) <= max(targets) <= count:
            raise Undecided("these are no positions for the legs", self._cases.zone)
        if count > _MOST_LEGS:
            raise Undecided("there are too many legs")
        places = range(1, count + 1)
        return (sum_of(x).with_legs(len(targets))).rearranged(
            count, lambda words: tuple(words[targets.index(at)] if at in targets else () for at in places)
        )

    def _mul(self, x: Value, /, leg: Value = None) -> Sum:
        tensor = sum_of(x)
        tensor = tensor.with_legs(tensor.legs or 2)
        if leg is None:
            return tensor.rearranged(1, lambda words: (sum(words, ()),))
        at = integer_of(self._cases, leg, "a leg")
        if not 1 <= at < tensor.legs:
            raise Undecided(f"leg {at} is out of range", self._cases.zone)
        return tensor.rearranged(tensor.legs - 1, lambda w: (*w[: at - 1], w[at - 1] + w[at], *w[at + 1 :]))

    def _adjoint(self, rank: Point, acting: Value, acted_on: Value, /) -> Sum:
        maps = self._maps(rank)
        a, x = (sum_of(value).with_legs(1) for value in (acting, acted_on))
        return self._mul(maps["S"](maps["Delta"](a), leg=2) * x.tensor(Sum.of_word()))

    def _matrix(self, call: tree.Call, scope: Scope) -> SymbolicMatrix:
        body, quantifier = comprehension(call).body, comprehension(call).quantifier
        spans = [
            [point_of(self._cases, end) for end in self._reader.span(b, scope)] for b in quantifier.binders
        ]
        if len(spans) != 2 or spans[0] != spans[1] or spans[0][0] != FIRST:
            raise Undecided("expected matrix(X for i, j in 1..m)", self._cases.zone)
        self._cases.require(at_most(FIRST, spans[0][1]), "a matrix has no rows")
        row, column = (binder.name for binder in quantifier.binders)

        def entry(i: Value, j: Value) -> Value:
            inner = scope.child({row: i, column: j})
            value = (
                self._reader.arithmetic(body, inner) if self._reader.truth(quantifier.condition, inner) else 0
            )
            if isinstance(value, SymbolicMatrix):
                raise Undecided("an entry of a matrix is a matrix", self._cases.zone)
            return value

        return SymbolicMatrix(self._cases, spans[0][1], entry)

    def _block(self, x: Value, size: Value, /) -> SymbolicMatrix:
        return replace(
            matrix_of(x), size=index_in(self._cases, size, matrix_of(x).size, "the size of a block")
        )

    def _transpose(self, x: Value, /) -> SymbolicMatrix:
        matrix = matrix_of(x)
        return SymbolicMatrix(self._cases, matrix.size, lambda i, j: matrix.entry(j, i))

    def _embed(self, rank: Point, call: tree.Call, scope: Scope) -> Value:
        """The embedding sends each letter to the letter of the same name."""
        if len(call.arguments) != 2:
            raise Undecided("expected embed(X, m)", self._cases.zone)
        size = self._reader.arithmetic(call.arguments[1], scope)
        smaller = index_in(self._cases, size, rank, "the rank of a subalgebra")
        if _holds_operator_argument(scope, tree.names_in(call.arguments[0])):
            raise Undecided("an argument of a function was worked out outside the embed that uses it")
        return self._reader.arithmetic(call.arguments[0], scope.moved_to(self.public(smaller)))

    def _module(self, value: Value) -> str:
        if isinstance(value, SymbolicMap) and value.schema.kind == "representation":
            return value.schema.name
        raise Undecided("expected the name of a representation", self._cases.zone)

    def _qtrace(self, rank: Point, x: Value, module: Value = None, /) -> Sum:
        """Σ_k π(q^(2h_ρ))_kk M_kk, with the ρ of the matrix's own size."""
        matrix = matrix_of(x)
        modules = matrix.modules if module is None else {self._module(module)}
        if len(modules) != 1 or self._diagonal_weight is None:
            raise Undecided("the module of a q-trace is not known", self._cases.zone)
        self._cases.require(at_most(matrix.size, rank), "a matrix is larger than its module")
        (name,) = modules
        size = value_of(matrix.size)
        sign = self._diagonal_weight(name)
        trace: Sum = self._reader.loosened(
            summed(
                self._cases,
                1,
                size,
                lambda k: power(self._cases, q, sign * (size + 1 - 2 * k)) * matrix.entry(k, k),
            )
        )
        return trace


def _holds_operator_argument(scope: Scope, names: set[str]) -> bool:
    """Whether one of the names is a parameter whose value is more than a scalar."""
    if scope.parent is None:
        return False
    values = [scope.names[name] for name in names & scope.names.keys() if scope._binding is None]
    if any((found := as_sum(value)) is None or found.legs for value in values):
        return True
    return _holds_operator_argument(scope.parent, names)
