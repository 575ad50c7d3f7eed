"""Elements of an algebra and of its tensor powers, always in normal form."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Rational
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from qalgebra.algebra import display
from qalgebra.algebra.monomials import UNIT, Key, Terms, pack, unpack
from qalgebra.algebra.shortcuts import Shortcuts
from qalgebra.algebra.typesetting import Typeset
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value
from qalgebra.rewriting.polynomial import NOT_LINEAR, half_steps
from qalgebra.scalars.combinations import added, scaled
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, as_scalar, q_power
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

Same = TypeVar("Same", bound="Tensor")


class Term(NamedTuple):
    """A PBW monomial, or a tensor product of them, with its coefficient."""

    monomial: Tensor
    coefficient: Scalar


class Tensor(Shortcuts, Typeset, Operand):
    """An immutable element of a tensor power of an algebra. `==` decides equality in the algebra."""

    __slots__ = ("_algebra", "_basis", "_is_open", "_legs", "_terms")
    _algebra: Algebra
    _basis: int
    _legs: int
    _terms: Terms
    # An open tensor, such as R_12, takes on further legs of 1 when it meets a longer one.
    _is_open: bool

    def __init__(self) -> None:
        raise AlgebraError('make elements with an algebra, as in U("e[1]") or U.e[1]')

    @property
    def algebra(self) -> Algebra:
        return self._algebra

    @property
    def legs(self) -> int:
        return self._legs

    def _with(self: Same, terms: Terms) -> Same:
        made: Same = make(self._algebra, self._legs, self._basis, terms, self._is_open)
        return made

    def _constant(self: Same, scalar: Scalar) -> Same:
        return self._with({(UNIT,) * self._legs: scalar} if scalar else {})

    def as_scalar(self) -> Scalar | None:
        """The scalar that this equals, or None."""
        return (
            self._terms.get((UNIT,) * self._legs) if len(self._terms) == 1 else None if self._terms else ZERO
        )

    def _paired(self, other: Value) -> tuple[Tensor, Tensor] | None:
        """Both operands with the same legs and basis, or None if the other is of a foreign type."""
        if not isinstance(other, Tensor):
            scalar = as_scalar(other)
            return None if scalar is None else (self, self._constant(scalar))
        x, y = self, other
        if x._legs != y._legs:
            x, y = x._widened(y), y._widened(x)
        algebra, basis, (left, right) = in_one_basis([x, y])
        is_open = x._is_open and y._is_open
        return make(algebra, x._legs, basis, left, is_open), make(algebra, x._legs, basis, right, is_open)

    def _widened(self, other: Tensor) -> Tensor:
        if self._legs > other._legs:
            return self
        is_scalar = self._legs == 1 and self.as_scalar() is not None
        if not self._is_open and not is_scalar:
            raise AlgebraError(f"the numbers of legs differ: {self._legs} and {other._legs}")
        padding = (UNIT,) * (other._legs - self._legs)
        terms = {key + padding: coefficient for key, coefficient in self._terms.items()}
        widened: Tensor = make(self._algebra, other._legs, self._basis, terms, True)
        return widened

    def __add__(self, other: Value) -> Value:
        pair = self._paired(other)
        return NotImplemented if pair is None else pair[0]._with(added(pair[0]._terms, pair[1]._terms))

    def __mul__(self, other: Value) -> Value:
        if not isinstance(other, Tensor):
            scalar = as_scalar(other)
            return NotImplemented if scalar is None else self._with(scaled(self._terms, scalar))
        x, y = self._paired(other) or (self, other)
        return x._with(x._algebra.bases.products[x._basis](x._terms, y._terms))

    def inverse(self: Same) -> Same:
        """The inverse of a scalar times invertible generators, such as K[1]."""
        if not self._terms:
            raise DivisionError("division by zero")
        (key, coefficient), *more = self._terms.items()
        words = [self._algebra.bases.alphabet.inverse(word) for word, _ in key]
        if more or None in words:
            raise DivisionError(
                f"cannot divide by {abridged(self)}: it is not a product of invertible generators"
            )
        result = self._with({tuple(("", -torus) for _, torus in key): coefficient.inverse()})
        # Legs go in from the right, which spares the signs of odd ones.
        for leg, word in reversed(list(enumerate(words))):
            if word:
                terms = self._algebra.bases.from_words({word: ONE}, self._basis, self._basis)
                after = (UNIT,) * (self._legs - leg - 1)
                result = result * self._with({(UNIT,) * leg + one + after: c for one, c in terms.items()})
        return result

    def _power(self, exponent: Scalar) -> Value:
        count = exponent.as_integer()
        if count is not None and count > 1 and any(word for key in self._terms for word, _ in key):
            limits.check("exponent", count, "the exponent of an operator")
            longest = max(len(word) for key in self._terms for word, _ in key)
            limits.check("degree", count * longest, "the degree of a power")
            return self._with(self._algebra.bases.products[self._basis].power(self._terms, count))
        if len(self._terms) != 1 or any(word for word, _ in next(iter(self._terms))):
            return super()._power(exponent)
        ((key, coefficient),) = self._terms.items()
        halves = [
            [(position, half_steps(q_power(k), exponent)) for position, k in unpack(torus)]
            for _, torus in key
        ]
        return self._with({tuple(("", pack(leg)) for leg in halves): coefficient**exponent})

    def _exponential(self: Same, base: Scalar) -> Same:
        cartan_index = self._algebra.bases.alphabet.cartan_index
        tori, factor = [0] * self._legs, ONE
        for key, coefficient in self._terms.items():
            used = [(leg, monomial) for leg, monomial in enumerate(key) if monomial != UNIT]
            if not used:
                factor = base**coefficient
                continue
            leg, (word, torus) = used[0]
            if len(used) > 1 or torus or word not in cartan_index:
                raise AlgebraError(NOT_LINEAR)
            tori[leg] += pack([(cartan_index[word], half_steps(base, coefficient))])
        return self._with({tuple(("", torus) for torus in tori): factor})

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        is_same = self._has_normal_form_of(other)
        is_comparable = (
            other._algebra is self._algebra
            if isinstance(other, Tensor)
            else isinstance(other, (Scalar, Rational))
        )
        # Rules from a user's file may not settle equality, and then the algebra raises an error.
        return self._algebra.confirmed(is_same is True) if is_comparable else is_same

    def _has_normal_form_of(self, other: object) -> bool:
        scalar = self.as_scalar()
        if not isinstance(other, Tensor):
            return NotImplemented if scalar is None else scalar.__eq__(other)
        if scalar is not None:
            return scalar == other.as_scalar()
        if self._algebra is not other._algebra or self._legs != other._legs:
            return False
        left, right = in_one_basis([self, other])[2]
        return left == right

    def __hash__(self) -> int:
        self._algebra.confirmed(False)  # equal values must have one normal form
        scalar = self.as_scalar()
        return hash(frozenset(self._shown().items()) if scalar is None else scalar)

    def __reduce__(self) -> tuple[Any, ...]:
        return make, (self._algebra, self._legs, self._basis, self._terms, self._is_open)

    def _shown(self) -> Terms:
        return self._algebra.bases.convert(self._terms, self._basis, 0)

    def terms(self) -> list[Term]:
        """The terms in the PBW basis (lower, Cartan, upper), in printing order.

        >>> from qalgebra import gl
        >>> gl(2)("e[1]*K[1] + 3").terms()
        [Term(monomial=q^(E[1,1] - E[2,2])*E[1,2], coefficient=q^-2), Term(monomial=1, coefficient=3)]
        """
        return [
            Term(make(self._algebra, self._legs, 0, {key: q_power(-halves)}), coefficient)
            for key, halves, coefficient in display.ordered_terms(self._algebra.bases, self._shown())
        ]

    def coefficient(self, monomial: Tensor | str | int) -> Scalar:
        """The coefficient of a PBW monomial, given as an element or as text."""
        _, given = self._paired(self._algebra(monomial)) or (self, self)
        terms = given._shown()
        if len(terms) != 1:
            raise AlgebraError(f"{abridged(given)} is not a PBW monomial")
        ((key, factor),) = terms.items()
        return self._shown().get(key, ZERO) / factor

    def weight(self) -> tuple[int, ...]:
        """The numbers w with Hx − xH = wx for each Cartan generator H, added over the legs."""
        bases = self._algebra.bases
        weights = {sum(bases.weights[word] for word, _ in key) for key in self._terms}
        if len(weights) > 1:
            raise AlgebraError(f"{abridged(self)} has terms of different weights")
        entries = dict(unpack(weights.pop() if weights else 0))
        return tuple(entries.get(position, 0) for position in range(len(bases.alphabet.cartan)))

    def graded_parts(self: Same) -> tuple[Same, Same]:
        """The even part and the odd part."""
        parts: tuple[Terms, Terms] = ({}, {})
        for key, coefficient in self._terms.items():
            parts[key_parity(self._algebra, key)][key] = coefficient
        return self._with(parts[0]), self._with(parts[1])

    def parity(self) -> int:
        """0 for an even element and 1 for an odd one."""
        even, odd = self.graded_parts()
        if even and odd:
            raise AlgebraError(f"{abridged(self)} has both even and odd terms")
        return int(bool(odd))

    def coproduct(self, leg: int | None = None, *, opposite: bool = False) -> Value:
        """Δ, or its opposite, on one leg.

        >>> from qalgebra import gl
        >>> gl(2).E[1, 1].coproduct()
        E[1,1] ⊗ 1 + 1 ⊗ E[1,1]
        """
        return self._algebra.map("DeltaT" if opposite else "Delta")(self, leg)

    def antipode(self, power: int = 1, leg: int | None = None) -> Value:
        """A power of S on one leg; −1 gives the inverse."""
        power = whole_number(power, "the power of the antipode")
        limits.check("exponent", abs(power), "the power of the antipode")
        result = self
        for _ in range(abs(power)):
            result = self._algebra.map("S" if power > 0 else "Sinv")(result, leg)
        return result

    def counit(self, leg: int | None = None) -> Value:
        """ε on one leg. For an element the result is a scalar."""
        return self._algebra.map("eps")(self, leg)

    def star(self, leg: int | None = None) -> Value:
        """The anti-automorphism †, on every leg unless one is named. It takes q and symbols as real."""
        return self._algebra.map("star")(self, leg)

    def flip(self) -> Value:
        """a ⊗ b → b ⊗ a, with a sign if both are odd."""
        return self._algebra.scope["flip"](self)

    def mul(self, leg: int | None = None) -> Value:
        """Multiply all the legs together, or just this leg with the next."""
        return self._algebra.scope["mul"](self, leg)

    def on_legs(self, *positions: int, of: int | None = None) -> Value:
        """Send the legs to these positions among `of` legs, with 1 elsewhere: R.on_legs(1, 3) is R_13."""
        return self._algebra.scope["legs"](self, *positions, of=of)

    def tree(self) -> Node:
        return display.tensor_tree(self._algebra.bases, self._shown())

    def _term_rows(self, most: int | None = None) -> tuple[list[display.Row], int]:
        terms = self._shown()
        return display.term_rows(self._algebra.bases, terms, 0, most), len(terms)

    def to_sympy(self) -> Any:
        """A SymPy expression in noncommutative symbols, with TensorProduct for several legs."""
        from qalgebra.algebra.symbolic import tensor_to_sympy  # SymPy is slow to import

        return tensor_to_sympy(self)

    def __repr__(self) -> str:
        return to_text(self.tree())


class Element(Tensor):
    """An element of the algebra itself: a tensor with one leg."""

    __slots__ = ()


def make(algebra: Algebra, legs: int, basis: int, terms: Terms, is_open: bool = False) -> Any:
    """The tensor with these terms, which are normal and which nobody changes afterwards."""
    made = object.__new__(Element if legs == 1 else Tensor)
    made._algebra, made._legs, made._basis, made._terms, made._is_open = algebra, legs, basis, terms, is_open
    return made


def in_one_basis(operands: Sequence[Tensor]) -> tuple[Algebra, int, list[Terms]]:
    algebra = operands[0]._algebra
    for operand in operands:
        algebra.check_owns(operand)
    basis = algebra.bases.meeting([(x._basis, x._terms) for x in operands])
    return algebra, basis, [algebra.bases.convert(x._terms, x._basis, basis) for x in operands]


def key_parity(algebra: Algebra, key: Key) -> int:
    return sum(algebra.bases.parity(word) for word, _ in key) % 2


def abridged(value: Tensor) -> str:
    """The value for an error message, in the basis that it is in, which is never costly."""
    few = dict(list(value._terms.items())[:6])
    text = to_text(display.tensor_tree(value._algebra.bases, few, value._basis))
    return text if len(text) < 200 and len(few) == len(value._terms) else text[:200] + " ..."
