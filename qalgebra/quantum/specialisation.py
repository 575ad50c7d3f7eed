"""Substituting values for q and for symbols."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError, LimitError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.quantum.specialised import (
    Owner,
    Specialised,
    has_shipped_rules,
    reduced,
    shown,
    with_coefficients,
)
from qalgebra.scalars.numberfield import LARGEST_ORDER, Point, Turn
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar, as_scalar, q, symbol
from qalgebra.scalars.substitution import pole, with_symbols
from qalgebra.syntax import tree


def root_of_unity(order: Value, power: Value = 1, /) -> Specialised:
    """exp(2πi·power/order), exactly.

    >>> root_of_unity(3) ** 2
    -(q + 1) at q = root_of_unity(3)
    """
    order = whole_number(order, "the order of a root of unity")
    if order < 1:
        raise AlgebraError("the order of a root of unity must be positive")
    if order > LARGEST_ORDER:
        raise LimitError(f"the order of a root of unity is at most {LARGEST_ORDER:,}")
    turn = Turn.of(Fraction(whole_number(power, "the power of a root of unity"), order))
    return Specialised(q, Point(_simplest(turn)))


def subs(x: Value, /, *values: Any, **named: Any) -> Value:
    """A scalar, element, tensor or matrix with values for its symbols, and then for q.

    Write subs(x, q=2), subs(x, q, 2) or subs(x, {q: 2}).

    >>> from qalgebra import qint
    >>> subs(qint(2), q=2)
    5/2 at q = 2
    """
    if isinstance(x, Specialised):
        raise AlgebraError(f"this is at {x._point} already: give all values in one call of subs")
    assignment = Assignment.of(values, named)
    if not isinstance(x, (Tensor, Matrix)):
        scalar = as_scalar(x)
        if scalar is None:
            raise AlgebraError(
                f"subs needs a scalar, an element, a tensor or a matrix, not a {type(x).__name__}"
            )
        return assignment.of_scalar(scalar, lambda: None)
    fixed = set(x.algebra.presentation.rule_file.symbols) & set(assignment.names)
    if fixed or (assignment.point and assignment.point.q is not None and not has_shipped_rules(x.algebra)):
        raise AlgebraError(f"subs cannot change {min(fixed, default='q')} in the relations of {x.algebra}")
    x = with_coefficients(x, assignment.with_symbols) if assignment.symbols else x
    return x if assignment.point is None else Specialised(x, assignment.point)


def subs_form(call: tree.Call, scope: Scope) -> Value:
    """subs(X, q=2, z=3), where each name must be q or a declared symbol."""
    first, *rest = call.arguments
    keywords = {argument.name: argument for argument in rest if isinstance(argument, tree.Keyword)}
    if isinstance(first, tree.Keyword) or len(keywords) != len(rest):
        raise AlgebraError("expected subs(X, q=2) or subs(X, z=3), with each name given once")
    for name, keyword in keywords.items():
        if name not in ("q", "branch") and not (
            isinstance(scope[name], Scalar) and scope[name] == symbol(name)
        ):
            raise AlgebraError(f"only q and symbols take values, and {name} is neither", keyword.place)
    return subs(
        arithmetic(first, scope), **{name: arithmetic(k.value, scope) for name, k in keywords.items()}
    )


def _simplest(turn: Turn) -> Fraction | Turn:
    return Fraction(3 - 2 * turn.order) if turn.order <= 2 else turn


@dataclass(frozen=True)
class Assignment:
    """Values for symbols that stay in the field, which go in first, and the point that leaves it."""

    symbols: Mapping[str, Scalar]
    point: Point | None

    @property
    def names(self) -> list[str]:
        return [*self.symbols, *(dict(self.point.symbols) if self.point else ())]

    @classmethod
    def of(cls, values: tuple[Any, ...], named: Mapping[str, Any]) -> Assignment:
        if len(values) > 2 or (len(values) == 1 and not isinstance(values[0], Mapping)):
            raise AlgebraError("give values by name, as in subs(x, q=2, z=3), or as a dictionary")
        named = dict(named)
        branch = whole_number(named.pop("branch", 1), "branch")
        listed = values[0].items() if len(values) == 1 else [values] if values else []
        pairs = [(_name(key), value) for key, value in (*listed, *named.items())]
        given = {name: _value(name, value) for name, value in pairs}
        if len(given) != len(pairs) or not (values or pairs):
            raise AlgebraError("give each of q and the symbols at most one value, and at least one in all")
        of_q = given.pop("q", None)
        at = of_q.as_fraction() if isinstance(of_q, Scalar) else of_q
        if at is None and of_q is not None:
            raise AlgebraError("q takes a rational number, a float or a root of unity; bar sends q to 1/q")
        if branch != 1 and (branch != -1 or at is None):
            raise AlgebraError(
                "branch is 1 for the principal q^(1/2) and -1 for the other, and needs a value for q"
            )
        turns = tuple(sorted((name, v) for name, v in given.items() if isinstance(v, Turn)))
        symbols = {name: v for name, v in given.items() if isinstance(v, Scalar)}
        # Roots of unity go in last, so they would also reach into the other values.
        if late := {name for value in symbols.values() for name in value.symbols()} & dict(turns).keys():
            raise AlgebraError(f"{min(late)} becomes a root of unity, so it cannot occur in another value")
        if at is None and not turns:
            return cls(symbols, None)
        is_float = at is not None and any(_is_float(value) for _, value in pairs)
        return cls(symbols, Point(at, branch, turns, is_float))

    def with_symbols(self, scalar: Scalar, owner: Owner) -> Scalar:
        value = with_symbols(scalar, self.symbols)
        if value is None:
            raise pole(scalar, ", ".join(f"{name} = {v}" for name, v in self.symbols.items()), owner())
        return value

    def of_scalar(self, scalar: Scalar, owner: Owner) -> Value:
        scalar = self.with_symbols(scalar, owner)
        return scalar if self.point is None else shown(reduced(self.point, scalar, owner), self.point)


def _name(key: object) -> str:
    if isinstance(key, str) and key.isidentifier():
        return key
    if isinstance(key, Scalar) and (key == q or [key] == list(map(symbol, key.symbols()))):
        return str(key)
    raise AlgebraError(f"only q and symbols take values, not the {type(key).__name__} {str(key)[:60]}")


def _is_float(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)


def _value(name: str, value: Any) -> Scalar | Turn:
    if _is_float(value) and math.isfinite(value):
        # The decimal that was typed, and not the binary fraction nearest to it.
        return Scalar(Fraction(repr(float(value))))
    if isinstance(value, Specialised):
        found = value._as_exact()
    elif isinstance(value, Tensor):
        found = value.as_scalar()
    else:
        found = as_scalar(value) if isinstance(value, (Scalar, numbers.Rational)) else None
    if found is None or isinstance(value, bool):
        raise AlgebraError(
            f"the value of {name} must be a scalar, a float or a root_of_unity, not {str(value)[:60]}"
        )
    return found
