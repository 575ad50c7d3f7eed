"""To and from SymPy. A generator is a noncommutative symbol, named as LaTeX would write it."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from functools import cache, reduce
from operator import mul
from typing import TYPE_CHECKING, Any

import sympy
from sympy.physics.quantum import AntiCommutator, Commutator, TensorProduct

from qalgebra.algebra.display import ordered_terms
from qalgebra.algebra.legs import tensor
from qalgebra.algebra.monomials import Monomial, unpack
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError, LimitError, QalgebraError
from qalgebra.language.values import Value, total
from qalgebra.scalars.scalar import Scalar, as_scalar, q, symbol
from qalgebra.scalars.symbolic import scalar_to_sympy
from qalgebra.syntax import tree
from qalgebra.syntax.latex import Printer
from qalgebra.syntax.parser import check_name

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra


def tensor_to_sympy(x: Tensor) -> Any:
    bases = x.algebra.bases
    alphabet = bases.alphabet

    def name(character: str) -> str:
        return Printer(commas=True).line(tree.indexed(*alphabet[character].label(0)))

    @cache
    def letter(character: str) -> Any:
        return sympy.Symbol(name(character), commutative=False) ** alphabet[character].sign

    def monomial(word_and_torus: Monomial) -> Any:
        word, torus = word_and_torus
        cut = bases.centred(word, 0)[0]
        # q^H is a symbol of its own: as a power of the scalar q, SymPy might move it.
        exponentials = [
            sympy.Symbol(f"q^{{{name(alphabet.cartan[at])}}}", commutative=False) ** sympy.Rational(halves, 2)
            for at, halves in unpack(torus)
        ]
        return sympy.Mul(*map(letter, word[:cut]), *exponentials, *map(letter, word[cut:]))

    terms = []
    for key, _, coefficient in ordered_terms(bases, x._shown()):
        legs = [monomial(leg) for leg in key]
        terms.append(scalar_to_sympy(coefficient) * (legs[0] if len(legs) == 1 else TensorProduct(*legs)))
    return sympy.Add(*terms)


def from_sympy(algebra: Algebra, expression: object, symbols: Collection[str] = ()) -> Value:
    """The value of a SymPy expression or matrix. The `symbols` are scalars, whatever their names."""

    @cache
    def value(part: Any) -> Value:
        if isinstance(part, sympy.Rational):
            return Scalar(Fraction(int(part.p), int(part.q)))
        if isinstance(part, sympy.Symbol) and not isinstance(part, sympy.Dummy):
            return _scalar_named(part.name, algebra, symbols) if part.is_commutative else algebra(part.name)
        if isinstance(part, TensorProduct):
            return tensor(*(algebra.tensor_of(value(leg)) for leg in part.args))
        if isinstance(part, sympy.Add):
            return total(map(value, part.args))
        if isinstance(part, sympy.Mul):
            return reduce(mul, map(value, part.args))
        if isinstance(part, sympy.Pow):
            return value(part.base) ** (float(part.exp) if part.exp.is_Float else value(part.exp))
        if isinstance(part, (Commutator, AntiCommutator)):
            x, y = map(value, part.args)
            return x * y - y * x if isinstance(part, Commutator) else x * y + y * x
        if isinstance(part, sympy.Float):
            raise AlgebraError(f"{part} is not exact: use sympy.Rational")
        raise AlgebraError(f"SymPy's {type(part).__name__} has no meaning in {algebra}")

    try:
        if isinstance(expression, sympy.MatrixBase):
            return algebra.matrix([[value(entry) for entry in row] for row in expression.tolist()])
        if isinstance(expression, sympy.Basic):
            return algebra(value(expression))
    except RecursionError:
        raise LimitError("the SymPy expression is nested too deeply") from None
    if as_scalar(expression) is None:
        raise AlgebraError(f"expected a SymPy expression or matrix, not a {type(expression).__name__}")
    return algebra(expression)


def _scalar_named(name: str, algebra: Algebra, declared: Collection[str]) -> Scalar:
    if name == "q":
        return q
    if name not in declared and _names_an_operator(name, algebra):
        raise AlgebraError(
            f"the symbol {name} is commutative, so SymPy has lost the order of its products: make it with "
            f'commutative=False, or pass symbols="{name}" if it is a scalar'
        )
    check_name(name)
    return symbol(name)


def _names_an_operator(name: str, algebra: Algebra) -> bool:
    """Whether it is a generator, or has indices. Other names, such as u or A, are free for parameters."""
    if name in algebra.scope:
        return (name, ()) in algebra.bases.alphabet.by_label
    try:
        return algebra(name).as_scalar() is None
    except QalgebraError:
        return False
