"""The free algebra on an alphabet, where no relation holds yet."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value
from qalgebra.scalars.combinations import add_term, added, scaled
from qalgebra.scalars.display import terms_tree
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, as_scalar
from qalgebra.syntax.text import to_text

if TYPE_CHECKING:
    from qalgebra.rewriting.alphabet import Alphabet

NOT_LINEAR = "an exponent of q must be linear in the Cartan generators, with multiples of 1/2 as coefficients"


def half_steps(base: Scalar, coefficient: Scalar) -> int:
    """The k for which base^(coefficient·H) is q^(k·H/2)."""
    steps = (2 * base.log_q() * coefficient).as_integer()
    if steps is None:
        raise AlgebraError(NOT_LINEAR)
    return steps


class Polynomial(Operand):
    """A linear combination of words. A word is a string with one character for each letter."""

    __slots__ = ("alphabet", "terms")

    def __init__(self, alphabet: Alphabet, terms: dict[str, Scalar]) -> None:
        self.alphabet = alphabet
        self.terms = terms

    def _constant(self, scalar: Scalar) -> Polynomial:
        return Polynomial(self.alphabet, {"": scalar} if scalar else {})

    def as_scalar(self) -> Scalar | None:
        return None if any(self.terms) else self.terms.get("", ZERO)

    def __add__(self, other: Value) -> Polynomial:
        if not isinstance(other, Polynomial):
            scalar = as_scalar(other)
            return NotImplemented if scalar is None else self + self._constant(scalar)
        return Polynomial(self.alphabet, added(self.terms, other.terms))

    def __mul__(self, other: Value) -> Polynomial:
        if not isinstance(other, Polynomial):
            scalar = as_scalar(other)
            return NotImplemented if scalar is None else Polynomial(self.alphabet, scaled(self.terms, scalar))
        limits.check("terms", len(self.terms) * len(other.terms), "the number of words in a product")
        product: dict[str, Scalar] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                add_term(product, left + right, a * b)
        return Polynomial(self.alphabet, product)

    def inverse(self) -> Polynomial:
        if not self.terms:
            raise DivisionError("division by zero")
        (word, coefficient), *more = self.terms.items()
        inverted = self.alphabet.inverse(word)
        if more or inverted is None:
            raise DivisionError("only a scalar times a word of invertible generators has an inverse")
        return Polynomial(self.alphabet, {inverted: coefficient.inverse()})

    def _exponential(self, base: Scalar) -> Polynomial:
        word = ""
        for letter, coefficient in sorted(self.terms.items()):
            if letter:
                if letter not in self.alphabet.cartan_index:
                    raise AlgebraError(NOT_LINEAR)
                word += self.alphabet.exponential(
                    self.alphabet.cartan_index[letter], half_steps(base, coefficient)
                )
        return Polynomial(self.alphabet, {word: base ** self.terms[""] if "" in self.terms else ONE})

    def graded_parts(self) -> tuple[Polynomial, Polynomial]:
        parts: tuple[dict[str, Scalar], ...] = ({}, {})
        for word, coefficient in self.terms.items():
            parts[self.alphabet.parity(word)][word] = coefficient
        return Polynomial(self.alphabet, parts[0]), Polynomial(self.alphabet, parts[1])

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        return to_text(
            terms_tree([(c, self.alphabet.factor_trees(word, 0)) for word, c in self.terms.items()])
        )
