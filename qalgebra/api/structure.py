"""The methods of U for maps, special bases, crystals, specialisation and linear algebra."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from qalgebra.algebra import linear
from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import Element
from qalgebra.language.definitions import symbol_names
from qalgebra.language.values import Value
from qalgebra.quantum import canonical, gap, integral, specialisation, weight_spaces
from qalgebra.quantum.classical import classical_limit
from qalgebra.quantum.crystals import Crystal
from qalgebra.quantum.pbw import PBWBasis
from qalgebra.quantum.symmetries import Composition, refuse_superalgebra
from qalgebra.scalars.scalar import Scalar
from qalgebra.shipped import RULES_FOLDER


class StructureMethods(Algebra):
    """Wherever one of these takes an element, it takes its text too."""

    def _functions(self) -> dict[str, Value]:
        return super()._functions() | {"classical": self.classical}

    def classical(self, x: Value, /) -> Value:
        """The limit q → 1 of an element, a tensor or a matrix, in U(gl(n)).

        >>> from qalgebra import gl
        >>> gl(2).classical("(K[1] - K[1]^-1)/(q - q^-1)")
        E[1,1] - E[2,2]
        """
        refuse_superalgebra(self, "the classical limit")
        return classical_limit(self, self._classical_algebra, self(x))

    @cached_property
    def _classical_algebra(self) -> Algebra:
        from qalgebra.api.rules import load_algebra  # it needs this module

        return load_algebra(RULES_FOLDER / "classical-gl.rules", len(self.presentation.parities))

    def compose(self, *maps: Callable[..., Value]) -> Composition:
        """The map that applies these from right to left.

        >>> from qalgebra import gl
        >>> U = gl(3)
        >>> U.compose(U.T[1], U.T[2])(U.e[1])
        E[2,3]
        """
        return Composition(maps)

    def pbw_basis(self, word: Iterable[int] | None = None) -> PBWBasis:
        """The PBW basis of a reduced word for the longest element; by default (1, ..., n−1)...(1, 2)(1)."""
        return PBWBasis(self, word)

    def lusztig_basis(self, word: Iterable[int] | None = None) -> integral.LusztigBasis:
        """The basis of the integral form: divided powers of root vectors, and Cartan binomials.

        >>> from qalgebra import gl
        >>> gl(2).lusztig_basis().expand("e[1]*f[1]")
        E[2,1]*E[1,2] + qbinom(h[1], 1)
        """
        return integral.LusztigBasis(self, word)

    def is_integral(self, x: Value) -> bool:
        """Whether an element lies in Lusztig's form over Z[q, 1/q]."""
        return integral.is_integral(self, x)

    def canonical_basis(self, weight: Iterable[int]) -> list[Element]:
        """The elements of the canonical basis of U⁻ that have the weight −Σ weight[i]·α_i.

        >>> from qalgebra import gl
        >>> U = gl(3)
        >>> U.canonical_basis((1, 1)) == [U("f[1]*f[2]"), U("f[2]*f[1]")]
        True
        """
        return canonical.canonical_basis(self, weight)

    def crystal(self, weight: Iterable[int]) -> Crystal:
        """The crystal of the module with this highest weight."""
        return Crystal(self, weight)

    def subs(self, x: Value, /, *values: Any, **named: Any) -> Value:
        """x with values for symbols or for q, as in U.subs(x, q=2)."""
        return specialisation.subs(self(x), *values, **named)

    def gap_setup(self) -> str:
        """The GAP statements that make QuaGroup's algebra U and its list of generators g."""
        return gap.gap_setup(self)

    def to_gap(self, x: Value, *, hopf: bool = False) -> str:
        """An element as a GAP expression in U and g.

        e, f and K become QuaGroup's E, F and K. With `hopf`, Jantzen's generators do, which keeps Δ and S.
        """
        return gap.to_gap(self, x, hopf)

    def weight_basis(self, weight: Iterable[int], degree: int, *, cartan: str = "whole") -> list[Element]:
        """The PBW monomials of this weight with at most `degree` letters, the shortest first.

        A letter is a root vector, or by `cartan`: "whole", q^±E[k,k]; "half", q^(±E[k,k]/2);
        "polynomial", E[k,k]; "none", nothing.
        """
        return weight_spaces.weight_basis(self, weight, degree, cartan)

    def linear_relations(self, elements: Iterable[Value]) -> list[tuple[Scalar, ...]]:
        """A basis of the tuples c with Σ c_k x_k = 0. It is empty if the x_k are independent.

        >>> from qalgebra import gl
        >>> gl(3).linear_relations(["e[1]*e[2]", "e[2]*e[1]", "E[1,3]"])
        [(-1, q^-1, 1)]
        """
        return linear.linear_relations(self, elements)

    def kernel(self, function: Callable[[Value], Value], candidates: Iterable[Value]) -> list[Value]:
        """A basis of the combinations x of the candidates for which function(x) is 0, or a list of zeros."""
        return linear.kernel(self, function, candidates)

    def solve(
        self, conditions: Value, unknowns: object, symbols: object = None
    ) -> dict[Scalar, Scalar] | None:
        """The values of the unknowns for which every condition is 0, or None if there are none.

        An unknown that stays free is its own value. Other symbols, which text must declare, are generic.

        >>> from qalgebra import gl
        >>> gl(2).solve("K[1]*e[1] - c*e[1]*K[1]", "c")
        {c: q^2}
        """
        return linear.solve(self, conditions, symbol_names(unknowns), symbol_names(symbols))
