"""The PBW basis of a reduced word for the longest element of the Weyl group, and expansions in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial
from math import isqrt, prod
from typing import Any, NamedTuple

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.linear import Span
from qalgebra.algebra.tensor import Element
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, LimitError
from qalgebra.language.values import Family, Value, is_arithmetic, out_of_range, total
from qalgebra.quantum.specialisation import Assignment
from qalgebra.quantum.symmetries import refuse_superalgebra, symmetry
from qalgebra.quantum.triangular import (
    Powers,
    Root,
    TriangularTerm,
    as_element,
    integers,
    natural_numbers,
    rank,
    root_partitions,
    simple_coordinates,
    triangular_terms,
)
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.display import half_multiples_tree, terms_tree
from qalgebra.scalars.qnumbers import qfact, whole_number
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q
from qalgebra.syntax import tree
from qalgebra.syntax.latex import to_latex
from qalgebra.syntax.notebook import displayed
from qalgebra.syntax.text import to_text

Exponents = tuple[int, ...]
# A pair of integers for each index 1..n; the basis says what they mean.
CartanIndex = tuple[tuple[int, int], ...]
LOWER, UPPER = "f", "e"
_MOST_TERMS_TYPESET = 50


class Index(NamedTuple):
    """Names the basis element Π F[k]^(lower[k]) · Cartan part · Π E[k]^(upper[k])."""

    lower: Exponents
    cartan: CartanIndex
    upper: Exponents


def divided(x: Value, k: Value, /) -> Value:
    """The divided power x^k/[k]!, which is 0 for k < 0."""
    k = whole_number(k, "the exponent of a divided power")
    if not is_arithmetic(x):
        raise AlgebraError("divided(x, k) needs an element x")
    if k < 0:
        return x * ZERO
    return qfact(k).inverse() * (x * ONE) ** k


def standard_word(n: int) -> tuple[int, ...]:
    """(1, ..., n−1)(1, ..., n−2)...(1), whose roots come in lexicographic order."""
    return tuple(i for last in range(n - 1, 0, -1) for i in range(1, last + 1))


def roots_of(word: tuple[int, ...], n: int) -> tuple[Root, ...]:
    """The roots s_i1 ... s_i(k−1) α_ik. Refuses all but a reduced word for the longest element."""
    permutation, roots = list(range(n + 1)), []
    for position, i in enumerate(word, 1):
        if not 1 <= i < n:
            raise AlgebraError(f"the letter {i} of the word is outside 1..{n - 1}")
        a, b = permutation[i : i + 2]
        if a > b:
            raise AlgebraError(f"the word is not reduced: its letter number {position} shortens it")
        permutation[i : i + 2] = b, a
        roots.append((a, b))
    if len(word) != n * (n - 1) // 2:
        raise AlgebraError(f"a word for the longest element has {n * (n - 1) // 2} letters, not {len(word)}")
    return tuple(roots)


class PBWBasis:
    """Divided powers of the root vectors E[k] = T_i1 ... T_i(k−1)(e_ik) and F[k], in the order of k.

    The Cartan part with the pairs (d_k, m_k) is Π E[k,k]^d_k q^(m_k·E[k,k]/2).
    """

    def __init__(self, algebra: Algebra, word: Iterable[int] | None = None) -> None:
        refuse_superalgebra(algebra, "the basis of a reduced word")
        self._algebra, self._n = algebra, rank(algebra)
        self._word = standard_word(self._n) if word is None else integers(word, None, "a reduced word")
        self._roots = roots_of(self._word, self._n)
        self._is_standard = self._word == standard_word(self._n)
        self._vectors = {
            side: Family(side.upper(), partial(self._root_vector, side)) for side in (LOWER, UPPER)
        }
        self._coordinates = cache(self._standard_monomial_coordinates)
        self._span = cache(self._weight_space)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._algebra, self._word)

    @property
    def word(self) -> tuple[int, ...]:
        return self._word

    @property
    def roots(self) -> tuple[Root, ...]:
        """The positive roots in the order of the word, with (i, j) for ε_i − ε_j."""
        return self._roots

    @property
    def E(self) -> Family:
        return self._vectors[UPPER]

    @property
    def F(self) -> Family:
        return self._vectors[LOWER]

    def __repr__(self) -> str:
        return f"{self._algebra}.pbw_basis({self._word})"

    def _root_vector(self, side: str, indices: tuple[int, ...]) -> Value:
        if len(indices) != 1 or not 1 <= indices[0] <= len(self._word):
            raise out_of_range(f"a root vector takes one index in 1..{len(self._word)}", 0)
        *before, last = self._word[: indices[0]]
        if self._is_standard:
            return self._standard_vector(side, self._roots[len(before)])
        x = self._algebra.scope[side][last]
        for i in reversed(before):
            x = symmetry(self._algebra, "T")[i](x)
        return x

    def _standard_vector(self, side: str, root: Root) -> Value:
        return self._algebra.E[root] if side == UPPER else self._algebra.Eprime[root[::-1]]

    def _product(self, factors: Iterable[Value]) -> Value:
        return prod(factors, start=self._algebra(1))

    def _half(self, side: str, exponents: Exponents) -> Value:
        return self._product(divided(self._vectors[side][k], a) for k, a in enumerate(exponents, 1) if a)

    def monomial(
        self,
        lower: Iterable[int] | None = None,
        cartan: Iterable[tuple[int, int]] | None = None,
        upper: Iterable[int] | None = None,
    ) -> Element:
        """The basis element with these exponents. A part that is left out is 1."""
        left, right = (
            self._half(side, () if part is None else natural_numbers(part, len(self._word), "the exponents"))
            for side, part in ((LOWER, lower), (UPPER, upper))
        )
        given = [(0, 0)] * self._n if cartan is None else list(cartan) if isinstance(cartan, Iterable) else []
        if len(given) != self._n:
            raise AlgebraError(f"the Cartan part needs {self._n} pairs of integers")
        pairs = [integers(pair, 2, "a pair of the Cartan part") for pair in given]
        middle = self._product(self._cartan_factor(k, *pair) for k, pair in enumerate(pairs, 1))
        element: Element = left * middle * right
        return element

    def _cartan_factor(self, k: int, degree: int, halves: int, /) -> Value:
        h = self._algebra.E[k, k]
        return h**degree * q ** (halves * h / 2)

    def _cartan_coordinates(self, term: TriangularTerm) -> Mapping[CartanIndex, Scalar]:
        return {tuple(zip(term.degrees, term.halves, strict=True)): ONE}

    def _cartan_trees(self, cartan: CartanIndex) -> list[tree.Node]:
        names = [tree.indexed("E", (k, k)) for k in range(1, self._n + 1)]
        factors = [tree.power(name, d) for name, (d, _) in zip(names, cartan, strict=True) if d]
        halves = [(m, name) for name, (_, m) in zip(names, cartan, strict=True) if m]
        return [*factors, tree.Power(tree.Name("q"), half_multiples_tree(halves))] if halves else factors

    def _exponents(self, powers: Powers) -> Exponents:
        counts = dict(powers)
        return tuple(counts.get(root, 0) for root in self._roots)

    def _of_weight(self, weight: tuple[int, ...]) -> list[Exponents]:
        """The exponents of the monomials of one weight, in descending lexicographic order."""
        partitions = root_partitions(weight, isqrt(limits.terms))
        if partitions is None:
            raise LimitError(
                f"the square of the dimension of the weight space {weight} is past the limit "
                f"(terms = {limits.terms:,})"
            )
        return sorted(map(self._exponents, partitions), reverse=True)

    def _weight_space(self, side: str, weight: tuple[int, ...]) -> Span:
        span = Span()
        for exponents in self._of_weight(weight):
            terms = triangular_terms(self._half(side, exponents))
            span.add(exponents, {term.lower + term.upper: term.coefficient for term in terms})
        return span

    def _standard_monomial_coordinates(self, side: str, powers: Powers) -> Mapping[Exponents, Scalar]:
        if self._is_standard:
            return {self._exponents(powers): prod((qfact(count) for _, count in powers), start=ONE)}
        return self._span(side, simple_coordinates(powers, self._n)).reduce({powers: ONE})[1]

    def expand(self, x: Value) -> Expansion:
        """The coefficients of an element in this basis."""
        coefficients: dict[Index, Scalar] = {}
        for term in triangular_terms(as_element(self._algebra, x)):
            for cartan, b in self._cartan_coordinates(term).items():
                for lower, a in self._coordinates(LOWER, term.lower).items():
                    factor = term.coefficient * a * b
                    for upper, c in self._coordinates(UPPER, term.upper).items():
                        add_term(coefficients, Index(lower, cartan, upper), factor * c)
                limits.check("terms", len(coefficients), "the number of terms in an expansion")
        return Expansion(self, dict(sorted(coefficients.items(), reverse=True)))

    @cached_property
    def _vector_tree(self) -> Callable[[str, int], tree.Node]:
        @cache
        def name(side: str, k: int) -> tree.Node:
            """A root vector by its usual name if it has one, and otherwise by its definition."""
            root = self._roots[k - 1] if side == UPPER else self._roots[k - 1][::-1]
            for family in ("E", "Eprime") if side == UPPER or abs(root[0] - root[1]) == 1 else ("Eprime",):
                if self._is_standard or self._vectors[side][k] == self._algebra.scope[family][root]:
                    return tree.indexed(family, root)
            node = tree.indexed(side, (self._word[k - 1],))
            for i in reversed(self._word[: k - 1]):
                node = tree.Call(tree.indexed("T", (i,)), (node,))
            return node

        return name

    def _factor_trees(self, index: Index, for_paper: bool = False) -> list[tree.Node]:
        def power(x: tree.Node, a: tree.Node) -> tree.Node:
            if not for_paper:
                return tree.Call(tree.Name("divided"), (x, a))
            # The printer drops the brackets of a whole exponent, but keeps those of a factor.
            return tree.Power(x, tree.Product((tree.Group(a),)))

        def half(side: str, exponents: Exponents) -> list[tree.Node]:
            powers = ((self._vector_tree(side, k), a) for k, a in enumerate(exponents, 1) if a)
            return [x if a == 1 else power(x, tree.Number(a)) for x, a in powers]

        return half(LOWER, index.lower) + self._cartan_trees(index.cartan) + half(UPPER, index.upper)


class Expansion(Mapping[Index, Scalar]):
    """The non-zero coefficients of an element in a basis. It prints as text that U(...) reads back."""

    def __init__(self, basis: PBWBasis, coefficients: dict[Index, Scalar]) -> None:
        self._basis = basis
        self._coefficients = coefficients

    def __getitem__(self, index: Index) -> Scalar:
        return self._coefficients[index]

    def __iter__(self) -> Iterator[Index]:
        return iter(self._coefficients)

    def __len__(self) -> int:
        return len(self._coefficients)

    def element(self) -> Element:
        """The sum, multiplied out again."""
        return as_element(self._basis._algebra, total(c * self._basis.monomial(*i) for i, c in self.items()))

    def subs(self, *values: Any, **named: Any) -> dict[Index, Any]:
        """The coefficients at these values, without those that vanish."""
        assignment = Assignment.of(values, named)
        found = {index: assignment.of_scalar(c, partial(self._name, index)) for index, c in self.items()}
        return {index: value for index, value in found.items() if value}

    def _name(self, index: Index) -> str:
        return to_text(tree.product_of(self._basis._factor_trees(index)))

    def _tree(self, for_paper: bool) -> tree.Node:
        return terms_tree([(c, self._basis._factor_trees(index, for_paper)) for index, c in self.items()])

    def latex(self) -> str:
        return to_latex(self._tree(True))

    def _repr_latex_(self) -> str | None:
        return displayed(self.latex()) if len(self) <= _MOST_TERMS_TYPESET else None

    def __repr__(self) -> str:
        return to_text(self._tree(False))


@cache
def standard_basis(algebra: Algebra) -> PBWBasis:
    return PBWBasis(algebra)
