"""Scalars, elements, tensors and matrices at a special value of q or of symbols."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix, from_rows
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value, inverse, is_arithmetic
from qalgebra.quantum.symmetries import Symmetry
from qalgebra.scalars.numberfield import Point, Turn
from qalgebra.scalars.scalar import ZERO, Scalar, as_scalar, symbol
from qalgebra.scalars.substitution import pole, variables
from qalgebra.syntax.text import PRODUCT, to_text

# Gives the monomial that a coefficient belongs to, should an error need it.
Owner = Callable[[], object]


def has_shipped_rules(algebra: Algebra) -> bool:
    """Whether the relations are those of gl.rules, whose poles are known."""
    from qalgebra.quantum.general_linear import gl_rule_file  # it needs this module

    return algebra.presentation.rule_file is gl_rule_file()


def reduced(point: Point, scalar: Scalar, owner: Owner) -> Scalar:
    value = point.reduce(scalar)
    if value is None:
        error = pole(scalar, str(point), owner())
        error.message += "; classical(...) takes the limit" if point.q == 1 else ""
        raise error
    return value


def _is_number(scalar: Scalar, point: Point) -> bool:
    names = {variable.symbol for variable in variables(scalar)}
    return names <= {*dict(point.symbols), *([] if point.q is None else [""])}


def shown(scalar: Scalar, point: Point) -> Value:
    """A reduced scalar as users get it: a Python number if they gave a float."""
    if not point.is_float or not _is_number(scalar, point):
        return Specialised(scalar, point)
    number = point.number(scalar)
    return number if number.imag else number.real


def with_coefficients(x: Value, function: Callable[[Scalar, Owner], Scalar]) -> Value:
    """x with the function applied to each coefficient that printing shows."""
    if isinstance(x, Matrix):
        return from_rows(
            x.algebra, [[with_coefficients(entry, function) for entry in row] for row in x.rows()], x._modules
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
        self._value = with_coefficients(value, partial(reduced, point))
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
            has_shipped_rules(source)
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
        return [(monomial, shown(c, self._point)) for monomial, c in self._tensor().terms()]

    def coefficient(self, monomial: Tensor | str | int) -> Value:
        """The coefficient of a PBW monomial."""
        return shown(
            reduced(self._point, self._tensor().coefficient(monomial), lambda: monomial), self._point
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
            number = to_text(c.tree(), PRODUCT) if c.symbols() else repr(shown(c, self._point))
            texts.append(number if monomial == 1 else f"{number}*{monomial}")
        return " + ".join(texts).replace("+ -", "- ")

    def __repr__(self) -> str:
        gap = "\n" if isinstance(self._value, Matrix) else " "
        return f"{self._text(self._value)}{gap}at {self._point}"
