"""The irreducible module V(Λ) in its Gelfand–Tsetlin basis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

from qalgebra.algebra.tensor import Tensor
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, checked_index
from qalgebra.modules import elements
from qalgebra.modules.module import EXACT, Form, Length, Module
from qalgebra.modules.paths import matrix_element
from qalgebra.modules.patterns import (
    Pattern,
    Weight,
    all_patterns,
    branches,
    bumped,
    classical_roots,
    dimension,
    moved,
    pattern_text,
    read_valid_rows,
    row,
    row_text,
    weight_of,
)
from qalgebra.modules.quotients import Quotient
from qalgebra.modules.sparse import SparseMatrix, Vector
from qalgebra.modules.surds import terms_at
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.scalar import Scalar

# The patterns of a module may together hold this many numbers for each unit of `limits.dimension`.
_ENTRIES_PER_PATTERN = 50
# Following one entry through the patterns costs about as much as this many exact columns.
_COST_OF_A_PATH = 3


class PatternModule(Module):
    """V(Λ) in a basis that is adapted to gl(n) ⊃ gl(n−1) ⊃ ..., and so is labelled by patterns."""

    def __init__(self, algebra: GeneralLinear, weight: Weight, form: Form = EXACT) -> None:
        super().__init__(algebra, f"V{row_text(weight)}", dimension(weight), form)
        self._weight = weight

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.algebra, self._weight, self._form)

    @property
    def highest_weight(self) -> Weight:
        return self._weight

    def _check_size(self) -> None:
        super()._check_size()
        entries = self.dim * math.comb(self.algebra.n + 1, 2)
        limits.check(
            "instances", entries // _ENTRIES_PER_PATTERN, f"the size of the patterns of {self.name[:80]}"
        )

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        """The pattern of each basis vector, top row first. The highest comes first."""
        self._check_size()
        return all_patterns(self._weight)

    @cached_property
    def _positions(self) -> dict[Pattern, int]:
        return {pattern: position for position, pattern in enumerate(self.patterns)}

    def index(self, pattern: object) -> int:
        """The position of a pattern in the basis."""
        rows = read_valid_rows(pattern, self.algebra.n, self.algebra.n)
        if rows not in self._positions:
            raise AlgebraError(f"{pattern_text(rows)} is not a pattern of {self.name}")
        return self._positions[rows]

    def _weights(self) -> list[Weight]:
        return [weight_of(pattern) for pattern in self.patterns]

    def _constituents(self) -> Mapping[Weight, int]:
        return {self._weight: 1}

    @property
    def branches(self) -> tuple[Weight, ...]:
        """The highest weights of the modules of gl(n−1) in this one. Each occurs once."""
        count = math.prod(high - low + 1 for high, low in pairwise(self._weight))
        limits.check("dimension", count, f"the number of branches of {self.name[:80]}")
        return tuple(branches(self._weight))

    def branching_graph(self) -> Any:
        """A networkx graph from each row to its branches. Its paths down to gl(1) are the patterns."""
        import networkx

        self._check_size()
        graph, level = networkx.DiGraph(), [self._weight]
        graph.add_node(self._weight)
        for _ in self._weight[1:]:
            edges = [(above, below) for above in level for below in branches(above)]
            graph.add_edges_from(edges)
            level = list(dict.fromkeys(below for _, below in edges))
        for weight, data in graph.nodes(data=True):
            data.update(rank=len(weight), dim=dimension(weight))
        return graph

    def _exact_projector(self, r: int, tilde: bool, rank: int) -> SparseMatrix:
        entries = (self.algebra.Atilde if tilde else self.algebra.A).block(rank).rows()
        matrix = SparseMatrix.from_blocks([[self._exact(entry) for entry in line] for line in entries])
        roots_of = cache(
            lambda weight: [characteristic_root(x).exact() for x in root_exponents(weight, tilde)]
        )
        roots = [roots_of(row(pattern, rank)) for pattern in self.patterns] * rank
        result = SparseMatrix.diagonal([1] * len(roots))
        for l in set(range(rank)) - {r - 1}:
            result = (matrix - SparseMatrix.diagonal(a[l] for a in roots)) @ result
        gaps = cache(lambda j: math.prod(roots[j][r - 1] - a for l, a in enumerate(roots[j]) if l != r - 1))
        return result._mapped(lambda _, j, entry: entry / gaps(j % self.dim))

    def projector(self, r: int, *, tilde: bool = False, rank: int | None = None) -> Any:
        """P_r or P̃_r on this module, in blocks like `matrix(U.A)`. With `rank`, that of a leading block."""
        size = self.algebra.n if rank is None else checked_index(rank, self.algebra.n)
        return self._in_form(self._exact_projector(checked_index(r, size), tilde, size))

    def shift_component(self, x: Value, r: int, *, lowering: bool = False, rank: int | None = None) -> Any:
        """The part of an element's matrix that raises, or lowers, the highest weight of gl(n−1) by ε_r.

        With `rank`, the highest weight is that of gl(rank).
        """
        m = checked_index(self.algebra.n - 1 if rank is None else rank, self.algebra.n)
        r, step = checked_index(r, m), -1 if lowering else 1
        rows = [row(pattern, m) for pattern in self.patterns]
        whole = self._exact(self.algebra.tensor_of(self.algebra(x)))
        return self._in_form(whole._mapped(lambda i, j, entry: rows[i] == bumped(rows[j], r, step) and entry))


def root_exponents(weight: Weight, tilde: bool) -> list[Any]:
    """The ᾱ_k that go with Ã, or the α_k that go with A."""
    return [x + (0 if tilde else len(weight) - 1) for x in classical_roots(weight)]


def characteristic_root(exponent: Any) -> Quotient:
    """a = q^−α [α]."""
    return Quotient([exponent], power=-exponent)


class GelfandTsetlin(PatternModule):
    """V(Λ), as `U.module` returns it."""

    def __init__(self, algebra: GeneralLinear, weight: Weight, form: Form = EXACT) -> None:
        super().__init__(algebra, weight, form)
        self._lengths: dict[int, Length] = {}
        self._raising: dict[tuple[int, int, bool], Any] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GelfandTsetlin) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._weight)

    @property
    def qdim(self) -> Any:
        """The trace of q^(2h_ρ)."""
        return elements.q_dimension(self._weight).value(self.q)

    def _simple(self, i: int, j: int) -> SparseMatrix:
        limits.check("scalar_bits", self._exact_bits(), f"the size of the exact matrices of {self.name[:80]}")
        m, step = min(i, j), j - i
        known: dict[tuple[Any, ...], Scalar] = {}
        columns: list[Vector] = []
        for pattern in self.patterns:
            columns.append({})
            for r in range(1, m + 1):
                target = self._positions.get(moved(pattern, r, m, step))
                if target is not None:
                    key = (row(pattern, m + 1), row(pattern, m), row(pattern, m - 1), r)
                    if key not in known:
                        known[key] = elements.root_free_entry(*key, step).exact()
                    columns[-1][target] = known[key]
        return SparseMatrix(self.dim, columns)

    def _exact_bits(self) -> int:
        """About the size of one exact matrix, whose entries grow with the spread of the weight."""
        spread: int = self._weight[0] - self._weight[-1]
        return 100 * self.dim * spread

    def _orthonormal_root_vector(self, i: int, j: int, prime: bool) -> Any:
        if self.q is not None:
            return super()._orthonormal_root_vector(i, j, prime)
        columns = [
            {
                self._positions[target]: elements.raising_entry(source, steps, prime=prime).root(None)
                for target, steps in elements.moves(source, min(i, j), max(i, j) - 1, 1)
            }
            for source in self.patterns
        ]
        raising = SparseMatrix(self.dim, columns)
        return raising if i < j else raising.transpose()

    def _mended(self, x: Tensor, matrix: Any, spoilt: list[tuple[int, int]]) -> Any:
        if len(spoilt) * _COST_OF_A_PATH > self.dim and self._exact_bits() <= limits.scalar_bits:
            return None
        entries = matrix.tolil()
        for i, j in spoilt:
            entries[i, j] = terms_at(matrix_element(x, self.patterns[j], self.patterns[i]), self.q or 1.0)
        return entries.tocsr()

    def _length(self, position: int) -> Length:
        if position not in self._lengths:
            self._lengths[position] = elements.squared_length(self.patterns[position])
        return self._lengths[position]

    @cached_property
    def _columns(self) -> Pattern:
        from qalgebra.modules.numeric import pattern_columns

        return pattern_columns(self.patterns)

    def _float_root_vector(self, i: int, j: int, prime: bool) -> Any:
        from qalgebra.modules.numeric import raising_matrix

        key = (min(i, j), max(i, j), prime and abs(i - j) > 1)
        if key not in self._raising:
            self._raising[key] = raising_matrix(self._columns, *key, self.q or 1.0)
        return self._raising[key] if i < j else self._raising[key].T.tocsr()
