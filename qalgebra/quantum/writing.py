"""Results in other bases: in E', in Chevalley generators, and with the raising operators on the left.

Each PBW monomial is paired with a product in the wanted form that has it as its leading term. These
products are therefore a basis too, and elimination from the top finds the coefficients.
"""

from __future__ import annotations

from bisect import insort
from functools import cache, cached_property
from itertools import accumulate, groupby
from typing import Any

from qalgebra.algebra.display import Parts, Row, monomial_parts, ordered_terms, rows_tree
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import Monomial, Terms, unpack
from qalgebra.algebra.tensor import Tensor
from qalgebra.algebra.typesetting import Typeset, TypesetMatrix
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.values import Value
from qalgebra.quantum.general_linear import GeneralLinear, gl_rule_file
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.display import half_multiples_tree
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node

BASES = ("E", "Eprime", "chevalley")
SIDES = ("right", "left")


def written(value: Value, basis: str = "E", raising: str = "right") -> Any:
    """An element, tensor or matrix as it reads in another basis. The result prints, and has `latex()`.

    >>> from qalgebra import gl
    >>> written(gl(3).E[1, 3], "chevalley")
    e[1]*e[2] - q^-1*e[2]*e[1]
    """
    if basis not in BASES or raising not in SIDES:
        raise AlgebraError(f"the basis is one of {', '.join(BASES)}, and raising is right or left")
    algebra = value.algebra if isinstance(value, (Tensor, Matrix)) else None
    if not isinstance(algebra, GeneralLinear) or algebra.presentation.rule_file is not gl_rule_file():
        raise AlgebraError("only an element, tensor or matrix of gl can be written in another basis")
    form = _Form(algebra, basis, raising)
    return WrittenTensor(value, form) if isinstance(value, Tensor) else WrittenMatrix(value, form)


class _Form:
    def __init__(self, algebra: GeneralLinear, basis: str, raising: str) -> None:
        self.algebra = algebra
        self._basis = basis
        self._raising = raising
        self.parts = cache(self._parts)
        self._normal_form = cache(self._multiplied_out)

    def _parts(self, monomial: Monomial) -> Parts:
        word, torus = monomial
        bases = self.algebra.bases
        cartan = monomial_parts(bases, monomial, 0)[1]
        if self._basis == "chevalley" and torus and (powers := self._powers_of_k(torus)):
            cartan[-1:] = powers
        roots = [bases.alphabet[letter].label(0)[1] for letter in word]
        lower = self._spelled([(i, j) for i, j in roots if i > j])
        upper = self._spelled([(i, j) for i, j in roots if i < j])
        return (lower, cartan, upper) if self._raising == "right" else (upper, cartan, lower)

    def _spelled(self, roots: list[tuple[int, int]]) -> list[Node]:
        if self._basis == "chevalley":
            letters = [
                tree.indexed("e" if i < j else "f", (k,))
                for i, j in roots
                for k in reversed(range(min(i, j), max(i, j)))
            ]
        else:
            letters = [tree.indexed(self._basis, root) for root in roots]
        return [tree.power(letter, len(list(run))) for letter, run in groupby(letters)]

    def _powers_of_k(self, torus: int) -> list[Node]:
        """The exponential as a product of powers of the K[i]; nothing if it is not one."""
        halves = dict(unpack(torus))
        signed = (halves.get(at, 0) * (1 - 2 * parity) for at, parity in enumerate(self.algebra.parities))
        *counts, rest = accumulate(signed)
        return [
            tree.indexed("K", (i,))
            if count == 2
            else tree.Power(tree.indexed("K", (i,)), half_multiples_tree([(count, None)]))
            for i, count in enumerate(counts, 1)
            if count and not rest
        ]

    def _multiplied_out(self, monomial: Monomial) -> Terms:
        product = tree.product_of([factor for part in self.parts(monomial) for factor in part])
        return self.algebra.tensor_of(arithmetic(product, self.algebra.scope))._shown()

    def coefficients(self, terms: Terms, leg: int) -> Terms:
        """The terms, with each monomial on this leg now standing for its product in the wanted form."""
        order = cache(self.algebra.bases.alphabet.order_key)
        left = dict(terms)
        found: Terms = {}
        pending = sorted((order(key[leg][0]), key) for key in terms)
        while pending:
            key = pending.pop()[1]
            if key not in left:
                continue
            expansion = self._normal_form(key[leg])
            factor = left[key] / expansion[key[leg],]
            add_term(found, key, factor)
            for (monomial,), coefficient in expansion.items():
                other = (*key[:leg], monomial, *key[leg + 1 :])
                if other not in left:
                    insort(pending, (order(monomial[0]), other))
                add_term(left, other, -factor * coefficient)
            limits.check("terms", len(left) + len(found), "the number of terms after a change of basis")
        return found


class WrittenTensor(Typeset):
    def __init__(self, value: Tensor, form: _Form) -> None:
        self._value = value
        self._form = form

    @property
    def algebra(self) -> GeneralLinear:
        return self._form.algebra

    @cached_property
    def _terms(self) -> Terms:
        terms = self._value._shown()
        for leg in range(self._value.legs):
            terms = self._form.coefficients(terms, leg)
        return terms

    def _term_rows(self, most: int | None = None) -> tuple[list[Row], int]:
        keys = [key for key, _, _ in ordered_terms(self.algebra.bases, self._terms)[:most]]
        return [(list(map(self._form.parts, key)), self._terms[key]) for key in keys], len(self._terms)

    def __repr__(self) -> str:
        return to_text(rows_tree(self._term_rows()[0]))


class WrittenMatrix(TypesetMatrix):
    def __init__(self, value: Matrix, form: _Form) -> None:
        self._value = value
        self._form = form

    @property
    def size(self) -> int:
        return self._value.size

    def rows(self) -> list[list[WrittenTensor]]:
        return [[WrittenTensor(entry, self._form) for entry in row] for row in self._value.rows()]

    def __repr__(self) -> str:
        rows = enumerate(self.rows(), 1)
        return "\n".join(f"[{i},{j}] = {entry}" for i, row in rows for j, entry in enumerate(row, 1))
