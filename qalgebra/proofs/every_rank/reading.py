"""Trees to values, as the ordinary evaluator does it, but with symbolic indices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from operator import add

from qalgebra.errors import QalgebraError
from qalgebra.language.definitions import Let
from qalgebra.language.scope import Binding, Scope
from qalgebra.language.values import Form, Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.indices import index_in, is_at_most, is_equal, point_of, power, times
from qalgebra.proofs.every_rank.matrices import SymbolicMatrix, diagonal_power
from qalgebra.proofs.every_rank.sums import Linear, Sum, linear_coefficients, sum_of
from qalgebra.scalars.scalar import Scalar
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text

_ARITHMETIC = (int, Fraction, Scalar, Linear, Sum, SymbolicMatrix)
_DEEPEST = 120


@dataclass(frozen=True)
class Named:
    """A name that is worked out at each use, since its value may depend on the case."""

    compute: Callable[[], Value]


@dataclass(frozen=True)
class Indexed:
    member: Callable[..., Value]


def has_shape(value: Value) -> bool:
    return isinstance(value, SymbolicMatrix) or (isinstance(value, Sum) and value.legs > 1)


class Reader:
    def __init__(self, cases: Cases) -> None:
        self.cases = cases
        self._depth = 0
        # Tensors and matrices, by id, that may be bare scalars in the ordinary engine: an empty sum is 0.
        self._loose: dict[int, Value] = {}

    def loosened(self, value: Value) -> Value:
        if has_shape(value):
            self._loose[id(value)] = value
        return value

    def is_firm(self, value: Value) -> bool:
        return has_shape(value) and id(value) not in self._loose

    def folded(self, operation: Callable[[Value, Value], Value], operands: list[Value]) -> Value:
        """A sum or product has its shape for certain if one operand does."""
        result = reduce(operation, operands)
        is_firm = any(self.is_firm(x) and type(x) is type(result) for x in operands)
        return result if is_firm else self.loosened(result)

    def _certain(self, value: Value) -> Value:
        """The value, for a use that depends on its legs or on its being a matrix."""
        if id(value) in self._loose:
            raise Undecided(
                "a sum of tensors or matrices may be empty here, and then is a bare 0", self.cases.zone
            )
        return value

    def evaluate(self, node: tree.Node, scope: Scope) -> Value:
        self._depth += 1
        try:
            self.cases.budget.spend()
            if self._depth > _DEEPEST:
                raise Undecided("it does not follow a recursion whose depth grows with the indices")
            return self._evaluate(node, scope)
        except Undecided as stop:
            stop.place = stop.place or node.place
            raise
        except QalgebraError as error:
            failure = Undecided(error.message, self.cases.zone)
            failure.place = node.place
            raise failure from None
        finally:
            self._depth -= 1

    def arithmetic(self, node: tree.Node, scope: Scope) -> Value:
        value = self.evaluate(node, scope)
        if type(value) not in _ARITHMETIC:
            raise Undecided(f"{to_text(node)[:60]} is nothing to compute with", self.cases.zone)
        return value

    def truth(self, node: tree.Node | None, scope: Scope) -> bool:
        value = True if node is None else self.evaluate(node, scope)
        if not isinstance(value, bool):
            raise Undecided("expected a condition", self.cases.zone)
        return value

    def _evaluate(self, node: tree.Node, scope: Scope) -> Value:
        match node:
            case tree.Name(name):
                try:
                    value = scope[name]
                except QalgebraError:
                    raise Undecided(f"it does not know {name} for a symbolic n", self.cases.zone) from None
                return value.compute() if isinstance(value, Named) else value
            case tree.Number(number):
                return number
            case tree.Index():
                return self._index(node, scope)
            case tree.Call():
                return self._call(node, scope)
            case tree.Sum(terms):
                return self.folded(add, [self.arithmetic(term, scope) for term in terms])
            case tree.Product(factors):
                return self.folded(times, [self.arithmetic(factor, scope) for factor in factors])
            case tree.Group(inner):
                return self.evaluate(inner, scope)
            case tree.Negation(operand):
                value = self.arithmetic(operand, scope)
                return -value if self.is_firm(value) else self.loosened(-value)
            case tree.Divisor(operand):
                return power(self.cases, self._certain(self.arithmetic(operand, scope)), -1)
            case tree.Power(base, exponent):
                operands = [self._certain(self.arithmetic(part, scope)) for part in (base, exponent)]
                if isinstance(operands[1], SymbolicMatrix):
                    return diagonal_power(*operands)
                return power(self.cases, *operands)
            case tree.TensorProduct(legs):
                parts = [sum_of(self._certain(self.arithmetic(leg, scope))) for leg in legs]
                return reduce(Sum.tensor, [part.with_legs(part.legs or 1) for part in parts])
            case tree.Conditional(then, condition, otherwise):
                return self.evaluate(then if self.truth(condition, scope) else otherwise, scope)
            case tree.Comparison():
                return self._comparison(node, scope)
            case tree.Logic(operator, conditions):
                truths = (self.truth(condition, scope) for condition in conditions)
                return all(truths) if operator == "and" else any(truths) == (operator == "or")
        raise Undecided("it does not know this kind of expression")

    def _rational(self, node: tree.Node, scope: Scope) -> Value:
        value = self.arithmetic(node, scope)
        if linear_coefficients(value) is None:
            raise Undecided(f"{to_text(node)[:60]} is not a linear form in the indices")
        return value

    def _integer(self, node: tree.Node, scope: Scope) -> Value:
        value = self._rational(node, scope)
        if any(c.denominator != 1 for c in (linear_coefficients(value) or {}).values()):
            raise Undecided(f"{to_text(node)[:60]} need not be an integer", self.cases.zone)
        return value

    def _comparison(self, node: tree.Comparison, scope: Scope) -> bool:
        left = self._rational(node.operands[0], scope)
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            right = self._rational(operand, scope)
            if sign in ("==", "!="):
                holds = is_equal(self.cases, left, right) == (sign == "==")
            elif sign in ("<=", ">"):
                holds = is_at_most(self.cases, left, right) == (sign == "<=")
            else:
                holds = is_at_most(self.cases, right, left) == {">=": True, "<": False}[sign]
            if not holds:
                return False
            left = right
        return True

    def _index(self, node: tree.Index, scope: Scope) -> Value:
        target = self._certain(self.evaluate(node.target, scope))
        indices = [self._integer(index, scope) for index in node.indices]
        if isinstance(target, Indexed):
            return target.member(*indices)
        if not isinstance(target, SymbolicMatrix) or len(indices) != 2:
            raise Undecided(f"{to_text(node.target)[:60]} does not take these indices", self.cases.zone)
        for index in indices:
            index_in(self.cases, index, target.size)
        return self.loosened(target.entry(*indices))

    def _call(self, node: tree.Call, scope: Scope) -> Value:
        function = self.evaluate(node.function, scope)
        if isinstance(function, Form):
            return function.expand(node, scope)
        keywords = [argument for argument in node.arguments if isinstance(argument, tree.Keyword)]
        named = {keyword.name: self._argument(keyword.value, scope) for keyword in keywords}
        positional = [self._argument(x, scope) for x in node.arguments if not isinstance(x, tree.Keyword)]
        mismatch = Undecided(f"{to_text(node.function)[:60]} does not take these arguments", self.cases.zone)
        if len(named) < len(keywords):
            raise mismatch
        try:
            return function(*positional, **named)
        except TypeError:
            raise mismatch from None

    def _argument(self, node: tree.Node, scope: Scope) -> Value:
        value = self.evaluate(node, scope)
        if type(value) not in _ARITHMETIC and not (isinstance(node, tree.Name) and callable(value)):
            raise Undecided(f"{to_text(node)[:60]} cannot be an argument", self.cases.zone)
        return self._certain(value)

    def span(self, binder: tree.Binder, scope: Scope) -> tuple[Value, Value]:
        return self._integer(binder.low, scope), self._integer(binder.high, scope)

    def instance(self, quantifier: tree.Quantifier, values: Sequence[Value], scope: Scope) -> Scope | None:
        """The scope in which the binders have these values, or None if they are no instance."""
        chosen: dict[str, Value] = {}
        for binder, value in zip(quantifier.binders, values, strict=True):
            low, high = self.span(binder, scope.child(chosen))
            if not (is_at_most(self.cases, low, value) and is_at_most(self.cases, value, high)):
                return None
            chosen = {**chosen, binder.name: value}
        inner = scope.child(chosen)
        return inner if self.truth(quantifier.condition, inner) else None

    def match(
        self,
        quantifier: tree.Quantifier,
        patterns: Sequence[tree.Node],
        values: Sequence[Value],
        scope: Scope,
    ) -> Scope | None:
        """The instance in which the index patterns, which are the binders' names, have these values."""
        chosen: dict[str, Value] = {}
        if len(patterns) != len(values):
            return None
        for pattern, value in zip(patterns, values, strict=True):
            if not isinstance(pattern, tree.Name):
                raise Undecided(f"it cannot match the index {to_text(pattern)} of a definition")
            point_of(self.cases, value)
            if not is_equal(self.cases, chosen.setdefault(pattern.name, value), value):
                return None
        if chosen.keys() != {binder.name for binder in quantifier.binders}:
            raise Undecided("it cannot match a definition whose indices are not its binders")
        return self.instance(quantifier, [chosen[binder.name] for binder in quantifier.binders], scope)

    def with_definitions(self, scope: Scope, definitions: Iterable[Binding]) -> Scope:
        for definition in definitions:
            scope = scope.defining(
                partial(self._let, definition) if isinstance(definition, Let) else definition
            )
        return scope

    def _let(self, let: Let, scope: Scope) -> Mapping[str, Value]:
        def apply(*arguments: Value) -> Value:
            if len(arguments) != len(let.parameters):
                raise Undecided(f"{let.name} takes {', '.join(let.parameters)}", self.cases.zone)
            return self.arithmetic(body, scope.child(dict(zip(let.parameters, arguments, strict=True))))

        body = let.equation.right
        if let.parameters:
            return {let.name: Indexed(apply) if isinstance(let.equation.left, tree.Index) else apply}
        return {let.name: Named(lambda: self.arithmetic(body, scope.parent or scope))}
