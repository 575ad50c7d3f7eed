"""Trees to values."""

from __future__ import annotations

import inspect
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, IndexRangeError, LimitError, QalgebraError
from qalgebra.language.scope import Scope
from qalgebra.language.values import Family, Form, Operand, Value, inverse, total
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node

TENSOR_PRODUCT = "⊗"
# Up to this many choices of indices are not worth counting ahead.
_SHORT_RUN = 500
COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def evaluate(node: Node, scope: Scope) -> Value:
    """The value of a tree. An error points to the innermost part of the text that caused it."""
    try:
        return _RULES[type(node)](node, scope)
    except QalgebraError as error:
        # A limit is passed by the text that asked for the work, not by a definition in a rule file.
        is_elsewhere = error.place and node.place and error.place.source is not node.place.source
        if error.place is None or (isinstance(error, LimitError) and is_elsewhere):
            error.place = node.place
        raise
    except TypeError as error:
        if not str(error).startswith("unsupported operand"):
            raise
        kinds = " and ".join(re.findall(r"'(\w+)'", str(error)))
        raise AlgebraError(f"these values do not combine: {kinds}", node.place) from None
    except RecursionError:
        raise LimitError("this is nested too deeply, or is defined in terms of itself", node.place) from None


def arithmetic(node: Node, scope: Scope) -> Value:
    """The value of a tree that must be something to compute with."""
    value = evaluate(node, scope)
    if type(value) is int or isinstance(value, (Scalar, Operand)):
        return value
    if isinstance(value, bool):
        raise AlgebraError("a condition is not a number: write (1 if condition else 0)", node.place)
    lacks = "indices in [ ]" if isinstance(value, Family) else "arguments in ( )"
    raise AlgebraError(f"{to_text(node)} needs {lacks}", node.place)


def integer(node: Node, scope: Scope, role: str) -> int:
    value = evaluate(node, scope)
    if type(value) is int:
        return value
    try:
        return whole_number(value, role)
    except QalgebraError as error:
        error.place = node.place
        raise


def truth(node: Node | None, scope: Scope) -> bool:
    if node is None:
        return True
    value = evaluate(node, scope)
    if not isinstance(value, bool):
        raise AlgebraError("expected a condition, such as i < j", node.place)
    return value


def rational(value: Value, role: str) -> int | Fraction:
    number = value.as_fraction() if isinstance(value, Scalar) else value
    if type(number) not in (int, Fraction):
        raise AlgebraError(f"{role} must be a rational number, not {str(value)[:60]}")
    return number  # type: ignore[return-value]


def index_range(binder: tree.Binder, scope: Scope) -> range:
    role = "the end of a range"
    return range(integer(binder.low, scope, role), integer(binder.high, scope, role) + 1)


def instances(
    quantifier: tree.Quantifier, scope: Scope, fixed: Mapping[str, int] | None = None
) -> Iterator[Scope]:
    """A scope for each choice of the indices that meets the condition, with some `fixed` in advance."""
    visited = 0

    def choose(position: int, chosen: dict[str, int]) -> Iterator[Scope]:
        nonlocal visited
        inner = scope.child(chosen)
        if position == len(quantifier.binders):
            if truth(quantifier.condition, inner):
                yield inner
            return
        binder = quantifier.binders[position]
        values = index_range(binder, inner)
        if fixed and binder.name in fixed:
            value = fixed[binder.name]
            values = range(value, value + (value in values))
        was_short = visited <= _SHORT_RUN
        visited += max(0, values.stop - values.start)
        is_long = was_short and visited > _SHORT_RUN and not fixed
        if visited > limits.instances or (is_long and _has_too_many_choices(quantifier, scope)):
            message = f"the number of choices of indices is past the limit (instances = {limits.instances:,})"
            raise LimitError(message, quantifier.place)
        for value in values:
            yield from choose(position + 1, {**chosen, binder.name: value})

    return choose(0, {})


def _has_too_many_choices(quantifier: tree.Quantifier, scope: Scope) -> bool:
    """Counts ahead, so that a refusal does not wait for the work on the choices below the limit."""
    count = 0
    pending: list[Iterator[dict[str, int]]] = [iter([{}])]
    while pending and count <= limits.instances:
        chosen = next(pending[-1], None)
        if chosen is None:
            pending.pop()
            continue
        binder = quantifier.binders[len(pending) - 1]
        values = index_range(binder, scope.child(chosen))
        count += max(0, values.stop - values.start)
        if len(pending) < len(quantifier.binders):
            pending.append(_extended(chosen, binder.name, values))
    return count > limits.instances


def _extended(chosen: dict[str, int], name: str, values: range) -> Iterator[dict[str, int]]:
    return ({**chosen, name: value} for value in values)


def note_small_rank(error: IndexRangeError, node: Node, value: int) -> None:
    """Mark the error if the index at fault is a literal, or counts down from n, and n is too small."""
    names = tree.names_in(node)
    error.rank_too_small = value >= 1 if not names else names == {"n"} and value < 1


def _index(node: tree.Index, scope: Scope) -> Value:
    target = evaluate(node.target, scope)
    if not hasattr(target, "__getitem__"):
        raise AlgebraError(f"{to_text(node.target)} takes no indices")
    indices = tuple([integer(index, scope, "an index") for index in node.indices])
    try:
        return target[indices]
    except IndexRangeError as error:
        if error.place is None and error.position is not None:
            note_small_rank(error, node.indices[error.position], indices[error.position])
        raise


@lru_cache(maxsize=256)
def _signature(function: Callable[..., Value]) -> inspect.Signature:
    return inspect.signature(function)


def _call(node: tree.Call, scope: Scope) -> Value:
    function = evaluate(node.function, scope)
    if isinstance(function, Form):
        return function.expand(node, scope)
    if not callable(function):
        raise AlgebraError(f"{to_text(node.function)} is not a function: write * for a product")
    positional, named = [], {}
    for argument in node.arguments:
        if not isinstance(argument, tree.Keyword):
            positional.append(_argument(argument, scope))
        elif argument.name in named:
            raise AlgebraError(f"the argument {argument.name} is given twice", argument.place)
        else:
            named[argument.name] = _argument(argument.value, scope)
    try:
        return function(*positional, **named)
    except IndexRangeError as error:
        if error.place is None and error.position is not None:
            note_small_rank(error, node.arguments[error.position], positional[error.position])
        raise
    except TypeError:
        try:
            _signature(function).bind(*positional, **named)
        except TypeError as mismatch:
            raise AlgebraError(f"wrong arguments for {to_text(node.function)}: {mismatch}") from None
        if all(
            type(value) is int or isinstance(value, (Scalar, Operand))
            for value in (*positional, *named.values())
        ):
            raise
        raise AlgebraError(f"{to_text(node.function)} cannot take a function as an argument") from None


def _argument(node: Node, scope: Scope) -> Value:
    """A function may be passed by name, as the module is in qtrace(M, pi)."""
    if isinstance(node, tree.Name) and callable(value := evaluate(node, scope)):
        return value
    return arithmetic(node, scope)


def _product(node: tree.Product, scope: Scope) -> Value:
    result = arithmetic(node.factors[0], scope)
    for factor in node.factors[1:]:
        result = result * arithmetic(factor, scope)
        if type(result) is int:
            limits.check("scalar_bits", 100 * result.bit_length(), "the size of an integer")
    return result


def _power(node: tree.Power, scope: Scope) -> Value:
    base, exponent = arithmetic(node.base, scope), arithmetic(node.exponent, scope)
    if type(base) is not int:
        return base**exponent
    if base == -1 and type(exponent) is int:
        return -1 if exponent % 2 else 1
    return Scalar(base) ** exponent


def _comparison(node: tree.Comparison, scope: Scope) -> bool:
    role = "each side of a condition"
    left = rational(evaluate(node.operands[0], scope), role)
    for sign, operand in zip(node.operators, node.operands[1:], strict=True):
        right = rational(evaluate(operand, scope), role)
        if not COMPARISONS[sign](left, right):
            return False
        left = right
    return True


def _logic(node: tree.Logic, scope: Scope) -> bool:
    truths = (truth(operand, scope) for operand in node.operands)
    return all(truths) if node.operator == "and" else any(truths) == (node.operator == "or")


def _stray_comprehension(_node: Node, _scope: Scope) -> Value:
    raise AlgebraError("only sum, prod and matrix take a `for`")


_RULES: dict[type[Node], Callable[[Any, Scope], Value]] = {
    tree.Number: lambda node, scope: node.value,
    tree.Name: lambda node, scope: scope[node.name],
    tree.Group: lambda node, scope: evaluate(node.inner, scope),
    tree.Negation: lambda node, scope: -arithmetic(node.operand, scope),
    tree.Divisor: lambda node, scope: inverse(arithmetic(node.operand, scope)),
    tree.Sum: lambda node, scope: total([arithmetic(term, scope) for term in node.terms]),
    tree.TensorProduct: lambda node, scope: scope[TENSOR_PRODUCT](*[arithmetic(x, scope) for x in node.legs]),
    tree.Conditional: lambda node, scope: evaluate(
        node.then if truth(node.condition, scope) else node.otherwise, scope
    ),
    tree.Comprehension: _stray_comprehension,
    tree.Product: _product,
    tree.Power: _power,
    tree.Index: _index,
    tree.Call: _call,
    tree.Comparison: _comparison,
    tree.Logic: _logic,
}
