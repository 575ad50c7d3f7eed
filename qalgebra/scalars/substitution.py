"""Changes of variable that stay in the field: q → 1/q, values for symbols, and the limit q → 1."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx

from qalgebra.bounds import limits
from qalgebra.errors import DivisionError
from qalgebra.scalars.scalar import (
    ZERO,
    Exponents,
    PlainPolynomial,
    Scalar,
    Variable,
    from_plain,
    q,
)


def pole(coefficient: object, where: str, of: object = None) -> DivisionError:
    """The error for a coefficient, of the monomial `of`, that has no value."""
    text = str(coefficient)
    text = text if len(text) < 300 else text[:300] + " ..."
    owner = "" if of is None or of == 1 else f" of {of}"
    return DivisionError(f"the coefficient {text}{owner} has a pole at {where}")


def variables(scalar: Scalar) -> set[Variable]:
    return {variable for part in scalar.plain() for exponents in part for variable, _ in exponents}


def conjugate(scalar: Scalar) -> Scalar:
    """The scalar with 1/q for q. Symbols stay, so q^a becomes q^−a."""
    if not scalar:
        return scalar
    top, bottom = (
        {tuple((v, -k if v.in_exponent else k) for v, k in exponents): c for exponents, c in part.items()}
        for part in scalar.plain()
    )
    return from_plain(top, None if bottom == {(): 1} else bottom)


def with_symbols(scalar: Scalar, values: Mapping[str, Scalar]) -> Scalar | None:
    """The scalar with all these values put in at once, or None at a pole."""
    if scalar.symbols().isdisjoint(values):
        return scalar

    def power(variable: Variable, k: int) -> Scalar:
        value = values[variable.symbol]
        return q ** (k * value / 2) if variable.in_exponent else value**k

    def evaluated(polynomial: PlainPolynomial) -> Scalar:
        groups: dict[Exponents, PlainPolynomial] = {}
        for exponents, coefficient in polynomial.items():
            given = tuple(pair for pair in exponents if pair[0].symbol in values)
            kept = tuple(pair for pair in exponents if pair[0].symbol not in values)
            groups.setdefault(given, {})[kept] = coefficient
        return sum(
            (
                prod((power(*pair) for pair in given), start=from_plain(kept))
                for given, kept in groups.items()
            ),
            ZERO,
        )

    try:
        top, bottom = map(evaluated, scalar.plain())
        return top / bottom
    except DivisionError:
        return None


def limit_at_one(scalar: Scalar) -> Scalar | None:
    """The limit as q → 1 with the symbols fixed, or None if there is none."""
    if not scalar:
        return scalar
    top, bottom = scalar.plain()
    for order, above, below in zip(count(), _derivatives(top), _derivatives(bottom)):
        if below:
            return above / below
        if above:
            break
        limits.check("exponent", order, "the order of a zero at q = 1")
    return None


def _derivatives(polynomial: PlainPolynomial) -> Iterator[Scalar]:
    """The derivatives at ε = 0, from the zeroth, where q^(1/2) = exp(ε) and so q^(a/2) = exp(aε)."""
    names = sorted({v.symbol for exponents in polynomial for v, _ in exponents} - {""})
    ring = fmpz_mpoly_ctx.get(("x", max(len(names), 1)), "lex")
    one = ring.constant(1)
    generators = dict(zip(names, ring.gens(), strict=False)) | {"": one}
    # Symbols may have negative powers, which the ring lacks.
    lowest = dict.fromkeys(names, 0)
    for variable, k in (pair for exponents in polynomial for pair in exponents if not pair[0].in_exponent):
        lowest[variable.symbol] = min(lowest[variable.symbol], k)
    rates: list[Any] = []
    terms: list[Any] = []
    for exponents, coefficient in polynomial.items():
        powers = {v.symbol: k for v, k in exponents if not v.in_exponent}
        rates.append(sum((k * generators[v.symbol] for v, k in exponents if v.in_exponent), 0 * one))
        terms.append(
            prod((generators[a] ** (powers.get(a, 0) - lowest[a]) for a in names), start=coefficient * one)
        )
    while True:
        plain = {
            tuple(
                (Variable(a, False), int(k) + lowest[a])
                for a, k in zip(names, powers, strict=False)
                if k + lowest[a]
            ): int(c)
            for powers, c in sum(terms, 0 * one).terms()
        }
        yield from_plain(plain) if plain else ZERO
        terms = [term * rate for term, rate in zip(terms, rates, strict=True)]


def laurent_coefficients(scalar: Scalar) -> dict[int, int] | None:
    """The coefficient of each power of q, if the scalar lies in Z[q, 1/q]."""
    top, bottom = scalar.plain()
    if scalar.symbols() or bottom != {(): 1}:
        return None
    halves = {exponents[0][1] if exponents else 0: c for exponents, c in top.items()}
    return None if any(k % 2 for k in halves) else {k // 2: c for k, c in halves.items()}
