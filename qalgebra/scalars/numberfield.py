"""Scalars at special values of q or of a symbol, exactly, in a quadratic or a cyclotomic field.

An element of the field is kept as a scalar: a polynomial of low degree in one generator, which is q^(1/2), q
or a symbol. So the ordinary arithmetic serves, and is followed by a reduction.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import Any

from flint import acb, ctx, fmpq, fmpq_poly, fmpz_poly

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, LimitError
from qalgebra.scalars.scalar import ROOT_Q, ZERO, Exponents, PlainPolynomial, Scalar, Variable, from_plain
from qalgebra.scalars.substitution import variables

LARGEST_ORDER = 1000
_X = fmpq_poly([0, 1])


@dataclass(frozen=True)
class Turn:
    """The root of unity exp(2πi·fraction), with the fraction in (−1/2, 1/2]."""

    fraction: Fraction

    @classmethod
    def of(cls, fraction: Fraction) -> Turn:
        return cls(Fraction(1, 2) - (Fraction(1, 2) - fraction) % 1)

    @property
    def order(self) -> int:
        return self.fraction.denominator

    def __str__(self) -> str:
        power = self.fraction.numerator % self.order
        return f"root_of_unity({self.order}{'' if power == 1 else f', {power}'})"


@dataclass(frozen=True)
class Point:
    """A value for q, or none, and roots of unity for some symbols.

    `branch` is −1 if q^(1/2) is minus the principal root. Floats are exact here too: `is_float` only says
    how values are shown.
    """

    q: Fraction | Turn | None
    branch: int = 1
    symbols: tuple[tuple[str, Turn], ...] = ()
    is_float: bool = False

    def __str__(self) -> str:
        shown = float(self.q) if self.is_float and isinstance(self.q, Fraction) else self.q
        parts = [] if shown is None else [f"q = {shown}"]
        parts += [f"{name} = {turn}" for name, turn in self.symbols]
        return ", ".join(parts + ["branch = -1"] * (self.branch < 0))

    @cached_property
    def _turns(self) -> dict[Variable, Turn]:
        turns = {Variable(name, False): turn for name, turn in self.symbols}
        if isinstance(self.q, Turn):
            return {ROOT_Q: Turn.of(self.q.fraction / 2 + Fraction(self.branch < 0, 2))} | turns
        return turns

    @cached_property
    def _field(self) -> tuple[Variable, int, Any, dict[Variable, Any]]:
        """The generator, as a variable and a power of it; its minimal polynomial; each variable's value."""
        images: dict[Variable, Any] = {}
        if isinstance(self.q, Fraction):
            root = Fraction(isqrt(abs(self.q.numerator)), isqrt(self.q.denominator))
            if root * root != self.q:
                if self._turns:
                    raise self._two_fields()
                return ROOT_Q, 1, _X**2 - _rational(self.q), {ROOT_Q: _X}
            images[ROOT_Q] = fmpq_poly([_rational(self.branch * root)])
            if not self._turns:
                return ROOT_Q, 1, _X, images
        # q itself where that is enough, since it reads better than q^(1/2).
        candidates = [(ROOT_Q, 2, self.q)] if isinstance(self.q, Turn) else []
        for variable, step, turn in candidates + [(v, 1, turn) for v, turn in self._turns.items()]:
            modulus = fmpq_poly(fmpz_poly.cyclotomic(turn.order))
            powers = {v: _as_power(other, turn) for v, other in self._turns.items()}
            if all(power is not None for power in powers.values()):
                return variable, step, modulus, images | {v: p % modulus for v, p in powers.items()}
        raise self._two_fields()

    def _two_fields(self) -> AlgebraError:
        return AlgebraError(
            f"at {self} no one value generates the others: roots of unity must be powers of one of them "
            "or of q^(1/2), up to sign"
        )

    def involves(self, scalar: Scalar) -> bool:
        """Whether the scalar depends on something that has a value here."""
        return not variables(scalar).isdisjoint(self._field[3])

    def _power(self, variable: Variable, k: int) -> Any:
        _, _, modulus, images = self._field
        base = images[variable]
        if variable in self._turns:
            k %= self._turns[variable].order
        elif isinstance(self.q, Fraction):
            bits = max(abs(self.q.numerator), self.q.denominator).bit_length() - 1
            limits.check("scalar_bits", 100 * abs(k) * bits, f"the size of a power of q at {self}")
            base = base if k >= 0 else _inverse(base, modulus)
        result = fmpq_poly([1])
        for digit in f"{abs(k):b}":
            result = (result * result * base if digit == "1" else result * result) % modulus
        return result

    def _evaluated(self, polynomial: PlainPolynomial) -> dict[Exponents, Any]:
        """The non-zero coefficient in the field of each monomial in the other variables."""
        _, _, modulus, images = self._field
        found: dict[Exponents, Any] = {}
        for exponents, coefficient in polynomial.items():
            value = fmpq_poly([coefficient])
            for variable, k in exponents:
                if variable in images:
                    value = value * self._power(variable, k) % modulus
                elif variable.in_exponent and (variable.symbol in dict(self.symbols) or self.q in (0, 1)):
                    raise AlgebraError(
                        f"q^{variable.symbol} has no value at {self}: give {variable.symbol} one"
                    )
            rest = tuple(pair for pair in exponents if pair[0] not in images)
            found[rest] = found.get(rest, 0) + value
        return {rest: value for rest, value in found.items() if not value.is_zero()}

    def _lifted(self, parts: Mapping[Exponents, Any], factor: Any) -> Scalar:
        variable, step, modulus, _ = self._field
        total = ZERO
        for rest, part in parts.items():
            value = part * factor % modulus
            powers = enumerate(value.numer().coeffs())
            plain = {(*rest, (variable, step * k)): int(c) for k, c in powers if c}
            total += from_plain(plain) / int(value.denom())
        return total

    def reduce(self, scalar: Scalar) -> Scalar | None:
        """The scalar of lowest degree with the same value here; it is 0 if the value is. None at a pole."""
        if not scalar:
            return scalar
        top, bottom = scalar.plain()
        if self.q == 0 and any(v == ROOT_Q and k < 0 for exponents in top for v, k in exponents):
            return None
        above, below = self._evaluated(top), self._evaluated(bottom)
        if not below:
            return None
        factor = _inverse(next(iter(below.values())), self._field[2])
        return self._lifted(above, factor) / self._lifted(below, factor)

    def _value(self, variable: Variable) -> Any:
        if variable in self._turns:
            return acb(_rational(2 * self._turns[variable].fraction)).exp_pi_i()
        if variable != ROOT_Q or not isinstance(self.q, Fraction):
            raise AlgebraError(f"this is not a number: {variable.symbol or 'q'} has no value")
        return self.branch * acb(_rational(self.q)).sqrt()

    def number(self, scalar: Scalar) -> complex:
        """A reduced scalar as a float. The precision grows until cancellation does no harm."""
        precision = 128
        while scalar:
            with ctx.workprec(precision):
                top, bottom = (sum(map(self._term, part.items()), acb(0)) for part in scalar.plain())
                value = top / bottom
                if value.rel_accuracy_bits() > 64:
                    parts = [0.0 if 0 in part else float(part.mid()) for part in (value.real, value.imag)]
                    if not 0 < max(map(abs, parts)) < float("inf"):
                        raise LimitError(f"a value at {self} does not fit a float")
                    return complex(*parts)
            precision *= 2
        return 0j

    def _term(self, term: tuple[Exponents, int]) -> Any:
        value = acb(term[1])
        for variable, k in term[0]:
            value *= self._value(variable) ** k
        return value


def _rational(fraction: Fraction) -> Any:
    return fmpq(fraction.numerator, fraction.denominator)


def _inverse(value: Any, modulus: Any) -> Any:
    divisor, inverse, _ = value.xgcd(modulus)
    return inverse / divisor[0]


def _as_power(turn: Turn, generator: Turn) -> Any:
    """±x^k, if that is the turn when x is the generator; else None."""
    for sign, fraction in ((1, turn.fraction), (-1, turn.fraction + Fraction(1, 2))):
        steps = fraction * generator.order
        if steps.denominator == 1:
            k = steps.numerator * pow(generator.fraction.numerator, -1, generator.order) % generator.order
            return sign * fmpq_poly([1]).left_shift(k)
    return None
