"""Scalars as SymPy expressions."""

from __future__ import annotations

from typing import Any

import sympy

from qalgebra.scalars.scalar import PlainPolynomial, Scalar, Variable


def scalar_to_sympy(scalar: Scalar) -> Any:
    top, bottom = scalar.plain()
    return _polynomial(top) / _polynomial(bottom)


def _polynomial(polynomial: PlainPolynomial) -> Any:
    return sympy.Add(
        *(
            sympy.Mul(sympy.Integer(coefficient), *(_power(*factor) for factor in exponents))
            for exponents, coefficient in polynomial.items()
        )
    )


def _power(variable: Variable, count: int) -> Any:
    symbol = sympy.Symbol(variable.symbol) if variable.symbol else 1
    return sympy.Symbol("q") ** (sympy.Rational(count, 2) * symbol) if variable.in_exponent else symbol**count
