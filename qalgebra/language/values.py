"""What an expression can stand for."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, IndexRangeError, LimitError
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar, as_exponent, as_scalar
from qalgebra.syntax.notebook import ShownAsLatex

if TYPE_CHECKING:
    from qalgebra.language.scope import Scope
    from qalgebra.syntax.tree import Call

# The language is dynamically typed: an int, a Scalar, an Operand, a condition, a Family or a function.
Value = Any
Self = TypeVar("Self", bound="Operand")


class Operand(ShownAsLatex, ABC):
    """A noncommutative value. A subclass gives sums, products and inverses; the rest follows."""

    __slots__ = ()
    # Makes NumPy leave `integer * operand` to us.
    __array_ufunc__ = None

    @abstractmethod
    def __add__(self, other: Value) -> Value: ...

    @abstractmethod
    def __mul__(self, other: Value) -> Value: ...

    @abstractmethod
    def inverse(self: Self) -> Self: ...

    @abstractmethod
    def _constant(self: Self, scalar: Scalar) -> Self:
        """The scalar as a value of the same kind as this one."""

    def _exponential(self: Self, base: Scalar) -> Self:
        """base^self, for a power of q as the base."""
        raise AlgebraError("an exponent of q must be a linear form in symbols and Cartan generators")

    def as_scalar(self) -> Scalar | None:
        """The scalar that this value equals, if any."""
        return None

    def graded_parts(self) -> tuple[Value, Value]:
        """The even part and the odd part."""
        raise AlgebraError(f"a {type(self).__name__.lower()} has no parity")

    def __radd__(self, other: Value) -> Value:
        return self.__add__(other)

    def __rmul__(self, other: Value) -> Value:
        return NotImplemented if as_scalar(other) is None else self * other

    def __neg__(self: Self) -> Self:
        negated: Self = self * -1
        return negated

    def __pos__(self: Self) -> Self:
        return self

    def __sub__(self, other: Value) -> Value:
        # An unsigned NumPy integer would wrap round if it were negated as it is.
        known = other if isinstance(other, Operand) else as_scalar(other)
        return NotImplemented if known is None else self + -known

    def __rsub__(self, other: Value) -> Value:
        return (-self).__add__(other)

    def __truediv__(self, other: Value) -> Value:
        return self * inverse(other) if is_arithmetic(other) else NotImplemented

    def __rtruediv__(self, other: Value) -> Value:
        return other * self.inverse() if is_arithmetic(other) else NotImplemented

    def __pow__(self, exponent: Value) -> Value:
        known = exponent.as_scalar() if isinstance(exponent, Operand) else as_exponent(exponent)
        if known is not None:
            return self._power(known)
        if isinstance(exponent, Operand):
            base = self.as_scalar()
            if base is None:
                raise AlgebraError("only a power of q can have an operator as its exponent")
            return base**exponent
        return NotImplemented

    def __rpow__(self, base: Value) -> Value:
        scalar, exponent = as_scalar(base), self.as_scalar()
        if scalar is None:
            return NotImplemented
        return self._exponential(scalar) if exponent is None else self._constant(scalar**exponent)

    def _power(self, exponent: Scalar) -> Value:
        count = whole_number(exponent, "the exponent of an operator")
        limits.check("exponent", abs(count), "the exponent of an operator")
        if count == 0:
            return self._constant(Scalar(1))
        # One factor at a time: squaring would multiply two swollen operands.
        result = factor = self if count > 0 else self.inverse()
        for _ in range(abs(count) - 1):
            result = result * factor
        return result


def is_arithmetic(value: object) -> bool:
    return isinstance(value, Operand) or as_scalar(value) is not None


def inverse(value: Value) -> Value:
    return value.inverse() if isinstance(value, Operand) else Scalar(value).inverse()


def total(values: Iterable[Value]) -> Value:
    """The sum, taken in pairs so that a long one is not quadratic."""
    level = list(values) or [0]
    while len(level) > 1:
        paired = [x + y for x, y in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def out_of_range(message: str, position: int | None) -> IndexRangeError:
    error = IndexRangeError(message)
    error.position = position
    return error


def checked_index(value: object, last: int, position: int | None = None) -> int:
    index = whole_number(value, "an index")
    if not 1 <= index <= last:
        raise out_of_range(f"the index {index} is outside 1..{last}", position)
    return index


def integer_indices(indices: object) -> tuple[int, ...]:
    given = indices if isinstance(indices, tuple) else (indices,)
    return tuple(whole_number(index, "an index") for index in given)


class _TooDeep(Exception):
    """Asks the outermost family to build this member of that family first."""


class _Building(threading.local):
    """How many members of families this thread is building, one inside another."""

    depth = 0


_building = _Building()
_DEEPEST = 24
_MOST_RESTARTS = 1000


class Family:
    """Values that are picked by integer indices, such as E[i,j], and built on first use."""

    # Without this, Python would iterate from index 0 and silently find nothing.
    __iter__ = None

    def __init__(
        self, name: str, member: Callable[[tuple[int, ...]], Value], arity: int | None = None
    ) -> None:
        self._name = name
        # The number of indices, where the family says.
        self.arity = arity
        self._member = member
        self._members: dict[tuple[int, ...], Value] = {}

    def __getitem__(self, indices: int | tuple[int, ...]) -> Value:
        key = integer_indices(indices)
        if key in self._members:
            return self._members[key]
        if _building.depth:
            return self._build(key)
        # A deep recursion restarts from the outside, so a value never depends on which were asked for before.
        pending: list[tuple[Family, tuple[int, ...]]] = [(self, key)]
        while pending:
            try:
                pending[-1][0]._build(pending[-1][1])
                pending.pop()
            except _TooDeep as deeper:
                if deeper.args in pending or len(pending) > _MOST_RESTARTS:
                    raise LimitError("this is nested too deeply, or is defined in terms of itself") from None
                pending.append(deeper.args)
        return self._members[key]

    def _build(self, key: tuple[int, ...]) -> Value:
        if _building.depth >= _DEEPEST:
            raise _TooDeep(self, key)
        _building.depth += 1
        try:
            value = self._members[key] = self._member(key)
        finally:
            _building.depth -= 1
        return value

    def __repr__(self) -> str:
        return f"{self._name}[...]"


@dataclass(frozen=True)
class Form:
    """A function that gets its call unevaluated, as sum and embed must."""

    expand: Callable[[Call, Scope], Value]
