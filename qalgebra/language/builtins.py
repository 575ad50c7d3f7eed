"""The names that every algebra offers."""

from __future__ import annotations

from fractions import Fraction

from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.evaluator import arithmetic, instances, rational
from qalgebra.language.scope import Scope
from qalgebra.language.values import Form, Operand, Value, checked_index, total
from qalgebra.scalars.qnumbers import qbinom, qfact, qint, whole_number
from qalgebra.scalars.scalar import Scalar, q
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text


def comm(x: Value, y: Value, c: Value = 1, /) -> Value:
    """xy − c·yx, with no sign for odd elements."""
    return x * y - c * (y * x)


def scomm(x: Value, y: Value, c: Value = 1, /) -> Value:
    """The graded bracket xy − (−1)^(|x||y|) c·yx, extended linearly."""
    odd_x, odd_y = (z.graded_parts()[1] if isinstance(z, Operand) else 0 for z in (x, y))
    return comm(x, y, c) + 2 * c * (odd_y * odd_x)


def _written_bracket(x: Value, y: Value, c: Value = 1, /) -> Value:
    """[x,y]. Two numbers in it were most likely meant as indices."""
    if not isinstance(x, Operand) and not isinstance(y, Operand):
        raise AlgebraError("a bracket [x,y] needs an operator, and indices need a name before them")
    return comm(x, y, c)


def _written_super_bracket(x: Value, y: Value, c: Value = 1, /) -> Value:
    """[x,y], which some authors grade and others do not."""
    plain = _written_bracket(x, y, c)
    if scomm(x, y, c) - plain:
        raise AlgebraError("[x,y] of odd elements has two readings: write comm(x,y) or scomm(x,y)")
    return plain


def comprehension(call: tree.Call) -> tree.Comprehension:
    argument = call.arguments[0]
    if not isinstance(argument, tree.Comprehension):
        raise AlgebraError(f"expected {to_text(call.function)}(X for k in 1..n)")
    return argument


def _terms(call: tree.Call, scope: Scope) -> list[Value]:
    argument = comprehension(call)
    return [arithmetic(argument.body, inner) for inner in instances(argument.quantifier, scope)]


def _prod(call: tree.Call, scope: Scope) -> Value:
    result: Value = Scalar(1)
    for factor in _terms(call, scope):
        result = result * factor
    return result


def _number(value: int | Fraction) -> int | Scalar:
    return int(value) if value.denominator == 1 else Scalar(value)


def _div(a: Value, b: Value, /) -> int:
    if b == 0:
        raise DivisionError("division by zero")
    return whole_number(a, "an argument of div") // whole_number(b, "an argument of div")


def _delta(i: Value, j: Value, /) -> int:
    return int(rational(i, "an argument of delta") == rational(j, "an argument of delta"))


_COMMON: dict[str, Value] = {
    "q": q,
    "qint": lambda x, /: qint(x),
    "qfact": lambda k, /: qfact(k),
    "qbinom": lambda m, k, /: qbinom(m, k),
    "comm": comm,
    "scomm": scomm,
    "sum": Form(lambda call, scope: total(_terms(call, scope))),
    "prod": Form(_prod),
    "min": lambda x, /, *more: _number(min(rational(y, "an argument of min") for y in (x, *more))),
    "max": lambda x, /, *more: _number(max(rational(y, "an argument of max") for y in (x, *more))),
    "abs": lambda x, /: -x if rational(x, "the argument of abs") < 0 else x,
    "div": _div,
    "delta": _delta,
}
BRACKETS = {tree.COMMUTATOR: "comm", tree.Q_NUMBER: "qint", tree.Q_FACTORIAL: "qfact"}
_COMMON |= {
    tree.COMMUTATOR: _written_bracket,
    tree.Q_NUMBER: _COMMON["qint"],
    tree.Q_FACTORIAL: _COMMON["qfact"],
}


def plain_name(bracket: str, scope: Scope) -> str | None:
    """The name of the function that does what a pair of square brackets does, unless it is shadowed."""
    name = BRACKETS.get(bracket)
    owner: Scope | None = scope
    while name is not None and owner is not None and name not in owner.names:
        owner = owner.parent
    is_plain = owner is not None and name is not None and owner.names.get(bracket) is _COMMON[bracket]
    return name if is_plain else None


def builtin_names(parities: tuple[int, ...]) -> dict[str, Value]:
    """The common names, with n and the parities of the indices 1..n if there are any."""

    def parity(i: Value, /) -> int:
        index = checked_index(i, len(parities), 0)
        return parities[index - 1]

    if not parities:
        return dict(_COMMON)
    names = {**_COMMON, "n": len(parities), "parity": parity, "sign": lambda i, /: 1 - 2 * parity(i)}
    return names | {tree.COMMUTATOR: _written_super_bracket} if any(parities) else names
