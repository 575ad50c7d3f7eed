"""Sums of rational functions times square roots."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value
from qalgebra.scalars.display import half_multiples_tree
from qalgebra.scalars.factoring import factored
from qalgebra.scalars.floats import RootTerm, real_q, sum_at
from qalgebra.scalars.qnumbers import qint
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, as_scalar, q_power
from qalgebra.syntax import tree
from qalgebra.syntax.latex import to_latex
from qalgebra.syntax.text import PRODUCT, to_text

# A q-number past this is printed as such, even where it needs no root.
_LONGEST_EXPANDED = 40


class Irreducible(NamedTuple):
    """A factor under a root that is no q-number."""

    value: Scalar


# The exponent of each factor under a root. An integer k ≥ 2 or a linear form k stands for [k].
Radicand = Mapping[Any, int]
Term = tuple[Scalar, Radicand]


@lru_cache(maxsize=1 << 12)
def _factor(key: Any) -> Scalar:
    value: Scalar = key.value if isinstance(key, Irreducible) else qint(key)
    return value


def expanded(powers: Radicand) -> Scalar:
    """Π factor^exponent."""
    top = bottom = ONE
    for key, exponent in powers.items():
        if exponent > 0:
            top *= _factor(key) ** exponent
        elif exponent:
            bottom *= _factor(key) ** -exponent
    return top / bottom


def merged(x: Radicand, y: Radicand, times: int = 1) -> dict[Any, int]:
    """x·y^times."""
    both = dict(x)
    for key, exponent in y.items():
        both[key] = both.get(key, 0) + times * exponent
    return {key: exponent for key, exponent in both.items() if exponent}


def _root_of_square(radicand: Radicand) -> Scalar:
    return expanded({key: exponent // 2 for key, exponent in radicand.items()})


class Surd(Operand):
    """An exact number with square roots: a sum of rational functions times roots of quotients of q-numbers.

    >>> from qalgebra import gl
    >>> x = gl(2).wigner("1,0;0", 1, "2,0;1")
    >>> x, x**2, round(x.at(2), 6)
    (q^(1/2)*sqrt(1/qint(2)), q/(q + q^-1), 0.894427)
    """

    # Terms are kept by the set of factors with an odd exponent. Roots with different sets are linearly
    # independent, so this decides equality. Nothing is multiplied out until two terms must be added.
    __slots__ = ("_terms",)

    def __init__(self, terms: Iterable[Term] = ()) -> None:
        self._terms: dict[frozenset[Any], Term] = {}
        for coefficient, radicand in terms:
            odd = frozenset(key for key, exponent in radicand.items() if exponent % 2)
            if odd in self._terms:
                known, shared = self._terms.pop(odd)
                coefficient, radicand = (
                    known + coefficient * _root_of_square(merged(radicand, shared, -1)),
                    shared,
                )
            if coefficient:
                self._terms[odd] = (coefficient, radicand)

    def _constant(self, scalar: Scalar) -> Surd:
        return Surd([(scalar, {})])

    def _operand(self, other: Value) -> Surd | None:
        if isinstance(other, Surd):
            return other
        scalar = as_scalar(other)
        return None if scalar is None else self._constant(scalar)

    def __add__(self, other: Value) -> Value:
        right = self._operand(other)
        return NotImplemented if right is None else Surd([*self._terms.values(), *right._terms.values()])

    def __mul__(self, other: Value) -> Value:
        right = self._operand(other)
        if right is None:
            return NotImplemented
        return Surd((a * b, merged(x, y)) for a, x in self._terms.values() for b, y in right._terms.values())

    def inverse(self) -> Surd:
        if not self:
            raise DivisionError("division by zero")
        if len(self._terms) == 1:
            ((coefficient, radicand),) = self._terms.values()
            return Surd([(coefficient.inverse(), merged({}, radicand, -1))])
        key = next(key for odd in self._terms for key in odd)
        conjugate = Surd((-c if key in odd else c, x) for odd, (c, x) in self._terms.items())
        reciprocal: Surd = conjugate * (self * conjugate).inverse()
        return reciprocal

    def as_scalar(self) -> Scalar | None:
        """The rational function that this equals, or None."""
        if any(self._terms):
            return None
        return sum((c * _root_of_square(radicand) for c, radicand in self._terms.values()), ZERO)

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (float, complex)):
            return NotImplemented
        right = self._operand(other)
        if right is None:
            return NotImplemented
        return self._terms.keys() == right._terms.keys() and not self - right

    def __hash__(self) -> int:
        scalar = self.as_scalar()
        return hash(frozenset(self._terms) if scalar is None else scalar)

    def __reduce__(self) -> tuple[Any, ...]:
        return Surd, (list(self._terms.values()),)

    def at(self, q: float) -> float:
        """The value at a real q > 0."""
        return terms_at(self._terms.values(), real_q(q))

    def _tidy_terms(self) -> list[tuple[Scalar, Radicand, Radicand]]:
        """Each term as a coefficient, q-numbers outside the root, and factors inside it, in a fixed order."""
        tidy: list[tuple[Scalar, Radicand, Radicand]] = []
        for odd, (coefficient, radicand) in sorted(
            self._terms.items(), key=lambda t: sorted(map(_order, t[0]))
        ):
            is_short = all(type(key) is not int or key <= _LONGEST_EXPANDED for key in radicand)
            if is_short and not odd and not any(isinstance(key, Scalar) for key in radicand):
                coefficient, radicand = coefficient * _root_of_square(radicand), {}
            elif _length(coefficient) > 2 and not coefficient.symbols():
                q_numbers = factored(coefficient).q_numbers
                rest = coefficient / expanded(q_numbers)
                if _length(rest) < _length(coefficient):
                    coefficient, radicand = rest, merged(radicand, q_numbers, 2)
            keys = sorted(radicand, key=_order)
            inside = {key: 1 if radicand[key] > 0 else -1 for key in keys if radicand[key] % 2}
            outside = {key: (radicand[key] - inside.get(key, 0)) // 2 for key in keys}
            coefficient *= expanded({k: e for k, e in outside.items() if isinstance(k, Irreducible)})
            tidy.append(
                (
                    coefficient,
                    {k: e for k, e in outside.items() if e and not isinstance(k, Irreducible)},
                    inside,
                )
            )
        return tidy

    def _written(self, is_latex: bool) -> str:
        terms = [_term_text(*term, is_latex) for term in self._tidy_terms()]
        signed = (f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in terms[1:])
        return terms[0] + "".join(signed) if terms else "0"

    def __repr__(self) -> str:
        return self._written(False)

    def latex(self) -> str:
        return self._written(True)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> Any:
        """The value as a SymPy expression. It can be evaluated at q = 1 if its coefficients can."""
        import sympy

        from qalgebra.scalars.symbolic import scalar_to_sympy

        def product(powers: Radicand) -> Any:
            return sympy.Mul(*(scalar_to_sympy(_factor(key)) ** exponent for key, exponent in powers.items()))

        terms = self._tidy_terms()
        return sympy.Add(
            *(scalar_to_sympy(c) * product(out) * sympy.sqrt(product(inside)) for c, out, inside in terms)
        )


def square_root(value: Value) -> Surd:
    """The square root of a function of q that is positive for large q; for −x it is sqrt(−1)·sqrt(x)."""
    scalar = value.as_scalar() if isinstance(value, Operand) else as_scalar(value)
    if scalar is None or scalar.symbols():
        raise AlgebraError("sqrt takes a rational function of q alone")
    if not scalar:
        return Surd()
    sign, halves, q_numbers, others = factored(scalar)
    others += [(-ONE, 1)] * (sign < 0) + [(q_power(1), 1)] * (halves % 2)
    return Surd([(q_power(halves // 2), merged(q_numbers, {Irreducible(p): count for p, count in others}))])


def terms_at(terms: Iterable[Term], q: float) -> float:
    """The sum of terms at a real q, with no q-number multiplied out."""
    plain: list[RootTerm] = []
    for coefficient, radicand in terms:
        rest = {key: exponent for key, exponent in radicand.items() if type(key) is not int}
        plain.append(
            (
                coefficient * _root_of_square(rest) if rest else coefficient,
                {key: exponent for key, exponent in radicand.items() if type(key) is int},
                [_factor(key) for key, exponent in rest.items() if exponent % 2],
            )
        )
    return sum_at(plain, q)


def inline_latex(value: Scalar | Surd) -> str:
    """LaTeX on one line, as a cell of a table needs it."""
    return value.latex() if isinstance(value, Surd) else to_latex(value.tree())


def _length(scalar: Scalar) -> int:
    return sum(map(len, scalar.plain()))


def _order(key: Any) -> tuple[int, int, str]:
    return (0, key, "") if type(key) is int else (1 + isinstance(key, Irreducible), 0, str(key))


def _argument_tree(key: int | Scalar) -> tree.Node:
    """A linear form, with the positive symbols first and the constant last."""
    form = Scalar(key).linear_form() or {}
    names = sorted(form, key=lambda name: (not name, form[name] < 0, name))
    return half_multiples_tree([(int(2 * form[name]), tree.Name(name) if name else None) for name in names])


def _factor_text(key: Any, exponent: int, is_latex: bool) -> str:
    if isinstance(key, Irreducible):
        return (to_latex if is_latex else to_text)(key.value.tree(), PRODUCT + 1)
    if is_latex:
        return f"[{to_latex(_argument_tree(key))}]_q" + f"^{{{exponent}}}" * (exponent > 1)
    return f"qint({to_text(_argument_tree(key))})" + f"^{exponent}" * (exponent > 1)


def _quotient_text(first: list[str], powers: Radicand, is_latex: bool) -> str:
    above = first + [_factor_text(key, e, is_latex) for key, e in powers.items() if e > 0]
    below = [_factor_text(key, -e, is_latex) for key, e in powers.items() if e < 0]
    top, bottom = ((" " if is_latex else "*").join(side) or "1" for side in (above, below))
    if not below:
        return top
    if is_latex:
        return rf"\frac{{{top}}}{{{bottom}}}"
    return f"{top}/({bottom})" if len(below) > 1 else f"{top}/{bottom}"


def _term_text(coefficient: Scalar, outside: Radicand, inside: Radicand, is_latex: bool) -> str:
    if not outside and not inside:
        return inline_latex(coefficient) if is_latex else str(coefficient)
    node, sign = coefficient.tree(), ""
    if isinstance(node, tree.Negation):
        node, sign = node.operand, "-"
    first = [] if node == tree.Number(1) else [(to_latex if is_latex else to_text)(node, PRODUCT)]
    parts = [_quotient_text(first, outside, is_latex)] if first or outside else []
    if inside:
        radicand = _quotient_text([], inside, is_latex)
        parts.append(rf"\sqrt{{{radicand}}}" if is_latex else f"sqrt({radicand})")
    return sign + (" " if is_latex else "*").join(parts)
