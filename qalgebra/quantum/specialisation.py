"""Values for q and for symbols, and the elements of the algebra at such values."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix, from_rows
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.errors import AlgebraError, DivisionError, LimitError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.scope import Scope
from qalgebra.language.values import Operand, Value, inverse, is_arithmetic
from qalgebra.quantum.symmetries import Symmetry
from qalgebra.scalars.numberfield import LARGEST_ORDER, Point, Turn
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ZERO, Scalar, as_scalar, q, symbol
from qalgebra.scalars.substitution import pole, variables, with_symbols
from qalgebra.syntax import tree
from qalgebra.syntax.text import PRODUCT, to_text

# Gives the monomial that a coefficient belongs to, should an error need it.
Owner = Callable[[], object]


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
    if fixed or (assignment.point and assignment.point.q is not None and not _is_shipped(x.algebra)):
        raise AlgebraError(f"subs cannot change {min(fixed, default='q')} in the relations of {x.algebra}")
    x = _mapped(x, assignment.with_symbols) if assignment.symbols else x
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


def _is_shipped(algebra: Algebra) -> bool:
    """Whether the relations are those of gl.rules, whose poles are known."""
    from qalgebra.quantum.general_linear import gl_rule_file  # it needs this module

    return algebra.presentation.rule_file is gl_rule_file()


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
        return scalar if self.point is None else _shown(_reduced(self.point, scalar, owner), self.point)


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


def _reduced(point: Point, scalar: Scalar, owner: Owner) -> Scalar:
    value = point.reduce(scalar)
    if value is None:
        error = pole(scalar, str(point), owner())
        error.message += "; classical(...) takes the limit" if point.q == 1 else ""
        raise error
    return value


def _is_number(scalar: Scalar, point: Point) -> bool:
    names = {variable.symbol for variable in variables(scalar)}
    return names <= {*dict(point.symbols), *([] if point.q is None else [""])}


def _shown(scalar: Scalar, point: Point) -> Value:
    """A reduced scalar as users get it: a Python number if they gave a float."""
    if not point.is_float or not _is_number(scalar, point):
        return Specialised(scalar, point)
    number = point.number(scalar)
    return number if number.imag else number.real


def _mapped(x: Value, function: Callable[[Scalar, Owner], Scalar]) -> Value:
    """x with the function applied to each coefficient that printing shows."""
    if isinstance(x, Matrix):
        return from_rows(
            x.algebra, [[_mapped(entry, function) for entry in row] for row in x.rows()], x._modules
        )
    if not isinstance(x, Tensor):
        return function(Scalar(x), lambda: None)
    terms = {}
    for key, coefficient in x._shown().items():
        halves = sum(x.algebra.bases.centred(*monomial)[1] for monomial in key)
        owner = partial(make, x.algebra, x.legs, 0, {key: Scalar(1).shifted(-halves)})
        if value := function(coefficient.shifted(halves), owner):
            terms[key] = value.shifted(-halves)
    return make(x.algebra, x.legs, 0, terms, x._is_open)


def _entries(x: Value) -> list[Tensor]:
    if isinstance(x, Matrix):
        return [entry for row in x.rows() for entry in row]
    return [x] if isinstance(x, Tensor) else []


def _coefficients(x: Value) -> list[Scalar]:
    if not isinstance(x, Operand):
        return [Scalar(x)]
    return [term.coefficient for entry in _entries(x) for term in entry.terms()]


def _scalar_of(x: Value) -> Scalar | None:
    return x.as_scalar() if isinstance(x, Operand) else as_scalar(x)


class Specialised(Operand):
    """A scalar, element, tensor or matrix at a special value. The q^E[k,k] remain generators.

    It keeps a generic value with the same specialisation. The rules have poles only at q = 0 and ±1, so
    elsewhere a product does not depend on that choice.
    """

    __slots__ = ("_point", "_value")
    __iter__ = None

    def __init__(self, value: Value, point: Point) -> None:
        if point.q == 0 and _scalar_of(value) is None:
            raise AlgebraError(
                "the algebra has no meaning at q = 0; scalars and expansions can be taken there"
            )
        self._point = point
        self._value = _mapped(value, partial(_reduced, point))
        if point.q == 1 and any(torus for x in _entries(self._value) for key in x._terms for _, torus in key):
            raise AlgebraError("q^E[k,k] is no generator at q = 1; classical(...) takes the limit")

    def __reduce__(self) -> tuple[Any, ...]:
        return Specialised, (self._value, replace(self._point))

    def _operand(self, other: Value) -> tuple[Value, Point]:
        """The other operand's value, and the point that the two share."""
        if isinstance(other, Specialised):
            if replace(other._point, is_float=self._point.is_float) != self._point:
                raise AlgebraError(f"cannot combine a value at {self._point} with one at {other._point}")
            return other._value, other._point if other._point.is_float else self._point
        if isinstance(other, Operand) and not isinstance(other, (Tensor, Matrix)):
            raise AlgebraError(
                f"cannot combine a value at {self._point} with a {type(other).__name__.lower()}"
            )
        if isinstance(other, Operand) and not isinstance(self._value, Operand):
            # root_of_unity(3)*e[1] reads as if q stayed generic, so it must not change the algebra.
            raise AlgebraError(
                f"cannot combine a number at {self._point} with a generic {type(other).__name__.lower()}: "
                "substitute in both"
            )
        # Substituting silently would make subs(x, q=2) == x true.
        for coefficient in _coefficients(other):
            if self._point.involves(coefficient):
                raise AlgebraError(
                    f"cannot combine a value at {self._point} with one that has the generic coefficient "
                    f"{str(coefficient)[:100]}: substitute in both"
                )
        return other, self._point

    def __add__(self, other: Value) -> Value:
        if not is_arithmetic(other):
            return NotImplemented
        value, point = self._operand(other)
        return Specialised(self._value + value, point)

    def _product(self, left: Value, right: Value, point: Point) -> Specialised:
        if point.q in (1, -1) and _scalar_of(left) is None and _scalar_of(right) is None:
            raise AlgebraError(
                f"the relations have a pole at {point}, so elements do not multiply there: "
                "multiply first, or take the limit with classical(...)"
            )
        return Specialised(left * right, point)

    def __mul__(self, other: Value) -> Value:
        return self._product(self._value, *self._operand(other)) if is_arithmetic(other) else NotImplemented

    def __rmul__(self, other: Value) -> Value:
        if not is_arithmetic(other):
            return NotImplemented
        value, point = self._operand(other)
        return self._product(value, self._value, point)

    def __truediv__(self, other: Value) -> Value:
        if not is_arithmetic(other):
            return NotImplemented
        return self * Specialised(*self._operand(other)).inverse()

    def inverse(self) -> Specialised:
        if isinstance(self._value, Matrix):
            raise DivisionError("invert a matrix before substituting in it")
        return Specialised(inverse(self._value), self._point)

    def _constant(self, scalar: Scalar) -> Specialised:
        value = self._value
        return Specialised(value._constant(scalar) if isinstance(value, Operand) else scalar, self._point)

    def graded_parts(self) -> tuple[Value, Value]:
        even, odd = self._value.graded_parts() if isinstance(self._value, Operand) else (self._value, ZERO)
        return Specialised(even, self._point), Specialised(odd, self._point)

    def under_map(self, morphism: Morphism, leg: Value) -> Specialised:
        """Only the shipped maps are known to have no pole here."""
        source = morphism.source
        is_shipped = isinstance(morphism, Symmetry) or (
            _is_shipped(source)
            and morphism.name in source.presentation.rule_file.maps
            and source.map(morphism.name) is morphism
        )
        if not is_shipped or self._point.q in (1, -1):
            raise AlgebraError(f"apply {morphism.name} first, and substitute {self._point} afterwards")
        return Specialised(morphism(self._value, leg), self._point)

    def __getitem__(self, indices: tuple[int, int]) -> Specialised:
        if not isinstance(self._value, Matrix):
            raise AlgebraError("only a matrix takes indices")
        return Specialised(self._value[indices], self._point)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __eq__(self, other: object) -> bool:
        return not self - other if is_arithmetic(other) else NotImplemented

    __hash__ = None  # type: ignore[assignment]

    def terms(self) -> list[tuple[Tensor, Value]]:
        """Each PBW monomial of an element or a tensor, with its coefficient."""
        return [(monomial, _shown(c, self._point)) for monomial, c in self._tensor().terms()]

    def coefficient(self, monomial: Tensor | str | int) -> Value:
        """The coefficient of a PBW monomial."""
        return _shown(
            _reduced(self._point, self._tensor().coefficient(monomial), lambda: monomial), self._point
        )

    def _tensor(self) -> Tensor:
        if not isinstance(self._value, Tensor):
            raise AlgebraError("only an element or a tensor has terms")
        return self._value

    def _as_exact(self) -> Scalar | Turn | None:
        """The rational number or root of unity that this is, if either."""
        scalar = _scalar_of(self._value)
        if scalar is None or scalar.as_fraction() is not None:
            return scalar
        if not isinstance(self._point.q, Turn) or not _is_number(scalar, self._point):
            return None
        # The angle picks the one candidate, and exact arithmetic confirms it.
        number = complex(self)
        angle = Fraction(math.atan2(number.imag, number.real) / math.tau)
        turn = Turn.of(angle.limit_denominator(2 * self._point.q.order))
        if 2 * self._point.q.order % turn.order:
            return None
        both = replace(self._point, symbols=(*self._point.symbols, ("_root", turn)))
        return None if both.reduce(scalar - symbol("_root")) else turn

    def __complex__(self) -> complex:
        scalar = _scalar_of(self._value)
        if scalar is None:
            raise AlgebraError("only a scalar is a number")
        return self._point.number(scalar)

    def __float__(self) -> float:
        number = complex(self)
        if number.imag:
            raise AlgebraError(f"{self} is not real: use complex(...)")
        return number.real

    def latex(self) -> str:
        """The exact value, followed by the point."""
        point = str(self._point).replace("_", r"\_")
        return rf"{self._value.latex()} \quad \text{{at {point}}}"

    def _text(self, value: Value) -> str:
        if isinstance(value, Matrix):
            rows = enumerate(value.rows(), 1)
            return "\n".join(f"[{i},{j}] = {self._text(x)}" for i, row in rows for j, x in enumerate(row, 1))
        if not self._point.is_float or not isinstance(value, Tensor) or not value:
            return str(value)
        texts = []
        for monomial, c in value.terms():
            number = to_text(c.tree(), PRODUCT) if c.symbols() else repr(_shown(c, self._point))
            texts.append(number if monomial == 1 else f"{number}*{monomial}")
        return " + ".join(texts).replace("+ -", "- ")

    def __repr__(self) -> str:
        gap = "\n" if isinstance(self._value, Matrix) else " "
        return f"{self._text(self._value)}{gap}at {self._point}"
