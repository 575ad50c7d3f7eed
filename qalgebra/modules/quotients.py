"""Quotients of q-numbers, the shape of every closed formula, kept as lists of their arguments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from qalgebra.errors import DivisionError
from qalgebra.modules.patterns import simplified
from qalgebra.modules.surds import Surd, Term, expanded, terms_at
from qalgebra.scalars.scalar import ZERO, Scalar, q, q_power


def half_power(halves: Any) -> Scalar:
    """q^(halves/2), for an integer or a linear form."""
    return q_power(halves) if type(halves) is int else q ** (Scalar(halves) / 2)


@dataclass(frozen=True)
class Quotient:
    """sign · q^power · Π [x] / Π [y], over x in `above` and y in `below`.

    Where `q` is None a result is exact, and otherwise a float.
    """

    above: Sequence[Any] = ()
    below: Sequence[Any] = ()
    power: Any = 0
    sign: int = 1

    def __mul__(self, other: Quotient) -> Quotient:
        above, below = [*self.above, *other.above], [*self.below, *other.below]
        return Quotient(above, below, self.power + other.power, self.sign * other.sign)

    def _cancelled(self) -> tuple[int, dict[Any, int]]:
        """The sign, which is 0 for the value 0, and the exponent of each q-number."""
        sign, exponents = self.sign, dict[Any, int]()
        for side, arguments in ((1, self.above), (-1, self.below)):
            for x in arguments:
                x = x if type(x) is int else simplified(x)
                if type(x) is int and x <= 0:
                    if x == 0 and side < 0:
                        raise DivisionError("division by zero")
                    sign, x = -sign if x else 0, -x
                exponents[x] = exponents.get(x, 0) + side
        return sign, {x: e for x, e in exponents.items() if e and (type(x) is not int or x > 1)}

    def term(self) -> Term:
        sign, exponents = self._cancelled()
        return sign * half_power(2 * self.power), {x: 2 * e for x, e in exponents.items()}

    def root_term(self) -> Term:
        """sign · sqrt(q^power · Π [x] / Π [y]), where no x or y is negative."""
        sign, exponents = self._cancelled()
        return sign * half_power(self.power), exponents

    def exact(self) -> Scalar:
        sign, exponents = self._cancelled()
        return sign * half_power(2 * self.power) * expanded(exponents) if sign else ZERO

    def value(self, q: float | None) -> Any:
        return self.exact() if q is None else terms_at([self.term()], q)

    def root(self, q: float | None) -> Any:
        return Surd([self.root_term()]) if q is None else terms_at([self.root_term()], q)


NOTHING = Quotient(sign=0)


def total_value(quotients: Iterable[Quotient], q: float | None) -> Any:
    if q is None:
        return sum((quotient.exact() for quotient in quotients), ZERO)
    return terms_at([quotient.term() for quotient in quotients], q)


def phase(x: int) -> int:
    """S(x): +1 for x ≥ 0, and −1 otherwise."""
    return 1 if x >= 0 else -1


def factorials_as_q_numbers(factorials: Mapping[int, int]) -> dict[int, int]:
    """Π ([k]!)^e as Π [k]^e. What cancels is never listed."""
    exponents: dict[int, int] = {}
    running = 0
    for high, low in pairwise([*sorted((k for k in factorials if k > 1), reverse=True), 1]):
        running += factorials[high]
        if running:
            exponents.update(dict.fromkeys(range(low + 1, high + 1), running))
    return exponents
