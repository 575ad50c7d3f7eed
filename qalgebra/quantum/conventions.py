"""The generators of other books: reading a formula as they write it, and writing an element their way."""

from __future__ import annotations

from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.functions import algebra_functions
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.builtins import builtin_names
from qalgebra.language.definitions import Symbols, symbol_names
from qalgebra.language.evaluator import TENSOR_PRODUCT, arithmetic
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Family, Form, Value, out_of_range
from qalgebra.quantum.pbw import divided
from qalgebra.quantum.symmetries import SYMMETRIES, Composition, compose_form, refuse_superalgebra, symmetry
from qalgebra.quantum.triangular import Powers, TriangularTerm, triangular_legs
from qalgebra.scalars.display import half_multiples_tree, signed, split_scalar, terms_tree
from qalgebra.syntax import tree
from qalgebra.syntax.latex import to_latex
from qalgebra.syntax.parser import Span, parse_expression
from qalgebra.syntax.text import to_text

# The conventions are Hopf isomorphisms, so these mean the same in every book.
_HOPF_MAPS = ("Delta", "DeltaT", "S", "Sinv", "eps")
_TENSOR_FUNCTIONS = (TENSOR_PRODUCT, "flip", "mul", "legs")


class Convention(Form):
    """In the language, jantzen(X) reads X with the book's names. In Python, U.jantzen("X") does.

    The book's names are attributes too: U.jantzen.E[1], U.jantzen.T[2].
    """

    _algebra: Algebra
    _name: str

    def __init__(self, algebra: Algebra, name: str) -> None:
        refuse_superalgebra(algebra, name)
        super().__init__(self._read_call)
        vars(self).update(_algebra=algebra, _name=name)

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"{self._algebra}.{self._name}"

    @cached_property
    def _scope(self) -> Scope:
        """Only what the book has, so that none of our names slips in with our meaning."""
        U = self._algebra
        functions = algebra_functions(U)
        return Scope(
            builtin_names(U.presentation.parities)
            | {name: functions[name] for name in _TENSOR_FUNCTIONS}
            | {name: Deferred(partial(U.map, name)) for name in _HOPF_MAPS}
            | {name: Deferred(partial(self._symmetry, name)) for name in SYMMETRIES}
            | {name: Family(name, partial(self._generator, name)) for name in ("E", "F", "K", "h")}
            | {"divided": divided, "compose": Form(compose_form)}
        )

    def _ours(self, x: Value) -> Value:
        """x with the book's generators put in place of e, f and K."""
        return symmetry(self._algebra, self._name)(x)

    def _theirs(self, x: Value) -> Value:
        return symmetry(self._algebra, self._name + "inv")(x)

    def _generator(self, name: str, indices: tuple[int, ...]) -> Value:
        U = self._algebra
        if name in "Kh" or len(indices) != 2:
            return self._ours(U.scope[{"E": "e", "F": "f"}.get(name, name)][indices])
        i, j = indices
        if i > j or (i == j and name == "F"):
            raise out_of_range(
                f"{name}[{i},{j}] does not exist: root vectors are E[i,j] and F[i,j], i < j", None
            )
        return self._ours(U.E[i, j] if name == "E" else U.Eprime[j, i])

    def _symmetry(self, name: str) -> Value:
        """The map that has on the book's generators the formulas that ours has on e, f and K."""
        U = self._algebra
        there, back, found = symmetry(U, self._name), symmetry(U, self._name + "inv"), symmetry(U, name)
        if isinstance(found, Family):
            return Family(name, lambda indices: Composition([there, found[indices], back]))
        return Composition([there, found, back])

    def inner_scope(self, scope: Scope) -> Scope:
        """The scope inside the brackets: the same indices and definitions, with the book's names."""
        return scope.moved_to(self._scope)

    def _read_call(self, call: tree.Call, scope: Scope) -> Value:
        if len(call.arguments) != 1 or isinstance(call.arguments[0], tree.Keyword):
            raise AlgebraError(f"expected {self._name}(X), with X as the book writes it")
        return arithmetic(call.arguments[0], self.inner_scope(scope))

    def __call__(self, text: str, symbols: object = None) -> Value:
        """The value of a text in the book's generators."""
        if not isinstance(text, str):
            raise AlgebraError(f'expected text such as "E[1]*F[1]"; {self}.text(x) converts the other way')
        scope = self._scope.defining(Symbols(symbol_names(symbols)))
        return self._algebra(arithmetic(resolved(parse_expression(Span.whole(text)), scope), scope))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._scope.names:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self._scope[name]

    def text(self, x: Value) -> str:
        """An element or a tensor in the book's generators, as text that this convention reads back."""
        return to_text(self._tree(x))

    def latex(self, x: Value) -> str:
        return to_latex(self._tree(x))

    def _tree(self, value: Value) -> tree.Node:
        x: Tensor = self._theirs(self._algebra.tensor_of(self._algebra(value)))
        rows = sorted(triangular_legs(x), key=lambda row: [leg[:4] for leg in row[1]], reverse=True)
        if x.legs == 1:
            return terms_tree([(coefficient, _factors(term)) for coefficient, (term,) in rows])
        return tree.sum_of([_tensor_term(*row) for row in rows])


def _factors(term: TriangularTerm) -> list[tree.Node]:
    def half(name: str, powers: Powers) -> list[tree.Node]:
        return [tree.power(tree.indexed(name, (i,) if j == i + 1 else (i, j)), a) for (i, j), a in powers]

    n = len(term.degrees)
    cartan = [tree.power(tree.indexed("E", (k, k)), d) for k, d in enumerate(term.degrees, 1) if d]
    for k, halves in enumerate(accumulate(term.halves), 1):
        if halves and k == n:
            cartan.append(
                tree.Power(tree.Name("q"), half_multiples_tree([(halves, tree.indexed("E", (n, n)))]))
            )
        elif halves:
            K = tree.indexed("K", (k,))
            cartan.append(K if halves == 2 else tree.Power(K, half_multiples_tree([(halves, None)])))
    return half("F", term.lower) + cartan + half("E", term.upper)


def _tensor_term(coefficient: Value, legs: list[TriangularTerm]) -> tree.Node:
    negative, scalars, divisors = split_scalar(coefficient)
    first, *rest = map(_factors, legs)
    products = map(tree.product_of, (scalars + first + divisors, *rest))
    return signed(negative, tree.TensorProduct(tuple(products)))
