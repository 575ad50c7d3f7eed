"""The crystal of V(Λ), on Gelfand–Tsetlin patterns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import Element
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import checked_index
from qalgebra.quantum.canonical import canonical
from qalgebra.quantum.crystal_pictures import Tableau, crystal_dot, crystal_svg
from qalgebra.quantum.symmetries import refuse_superalgebra
from qalgebra.quantum.triangular import integers, positive_roots, rank

# The rows from the top down, so that the row of length k is pattern[-k].
Pattern = tuple[tuple[int, ...], ...]
_LARGEST_SHOWN = 300


class Crystal:
    """The vertices are patterns, and `e` and `f` are Kashiwara's operators, with None for 0."""

    def __init__(self, algebra: Algebra, weight: Iterable[int]) -> None:
        refuse_superalgebra(algebra, "the crystal")
        self._algebra, self._n = algebra, rank(algebra)
        self._top = top = integers(weight, self._n, "a highest weight")
        if any(left < right for left, right in pairwise(top)):
            raise AlgebraError(f"the weight {top} is not dominant: its entries must not increase")
        # A tableau has no rows of negative length, so those weights are shifted.
        self._floor = min(top[-1], 0)

    def __repr__(self) -> str:
        return f"{self._algebra}.crystal({self._top})"

    @property
    def highest(self) -> Pattern:
        return tuple(self._top[:k] for k in range(self._n, 0, -1))

    @cached_property
    def size(self) -> int:
        """The number of vertices, by Weyl's formula."""
        roots, top = positive_roots(self._n), self._top
        return prod(top[i - 1] - top[j - 1] + j - i for i, j in roots) // prod(j - i for i, j in roots)

    def _vertex(self, pattern: object) -> Pattern:
        given = list(pattern) if isinstance(pattern, Iterable) else []
        rows = tuple(integers(row, None, "a row of a pattern") for row in given)
        if (
            [len(row) for row in rows] != list(range(self._n, 0, -1))
            or rows[0] != self._top
            or not all(a[r] >= b[r] >= a[r + 1] for a, b in pairwise(rows) for r in range(len(b)))
        ):
            raise AlgebraError(
                f"{str(pattern)[:80]} is not a Gelfand–Tsetlin pattern with the top row {self._top}"
            )
        return rows

    def _count(self, pattern: Pattern, row: int, letter: int) -> int:
        """How often the letter stands in that row of the tableau."""
        if letter < row:
            return 0
        return pattern[-letter][row - 1] - (pattern[1 - letter][row - 1] if letter > row else self._floor)

    def _moved(self, pattern: Pattern, i: int, step: int) -> Pattern | None:
        """Read the tableau by rows from the bottom, and pair each i + 1 with a later i.

        Then f changes the last unpaired i, and e the first unpaired i + 1.
        """
        waiting, last_i, first_next = 0, None, None
        for row in range(i + 1, 0, -1):
            count = self._count(pattern, row, i)
            if count > waiting:
                last_i = row
            waiting = max(waiting - count, 0)
            if not waiting:
                first_next = row
            waiting += self._count(pattern, row, i + 1)
        changed = last_i if step < 0 else first_next if waiting else None
        if changed is None:
            return None
        entries = tuple(entry + step * (r == changed) for r, entry in enumerate(pattern[-i], 1))
        return tuple(entries if len(old) == i else old for old in pattern)

    def _colour(self, i: int) -> int:
        return checked_index(i, self._n - 1, 0)

    def e(self, i: int, pattern: Pattern) -> Pattern | None:
        return self._moved(self._vertex(pattern), self._colour(i), 1)

    def f(self, i: int, pattern: Pattern) -> Pattern | None:
        return self._moved(self._vertex(pattern), self._colour(i), -1)

    def weight(self, pattern: Pattern) -> tuple[int, ...]:
        sums = [0, *map(sum, reversed(self._vertex(pattern)))]
        return tuple(after - before for before, after in pairwise(sums))

    def tableau(self, pattern: Pattern) -> Tableau:
        """The semistandard tableau of a vertex. If Λ_n < 0, its shape is Λ − Λ_n."""
        pattern, letters = self._vertex(pattern), range(1, self._n + 1)
        limits.check("exponent", self._top[0] - self._floor, "the length of a row of a tableau")
        rows = (tuple(k for k in letters for _ in range(self._count(pattern, row, k))) for row in letters)
        return tuple(filter(None, rows))

    def canonical_element(self, pattern: Pattern) -> Element:
        """The b in the canonical basis of U⁻ for which b·v_Λ belongs to this vertex."""
        pattern = self._vertex(pattern)
        return canonical(self._algebra, *(self._count(pattern, i, j) for i, j in positive_roots(self._n)))

    def _arrows(self) -> Iterator[tuple[Pattern, Pattern, int]]:
        level = [self.highest]
        while level:
            below: dict[Pattern, None] = {}
            for pattern in level:
                for i in range(1, self._n):
                    if target := self._moved(pattern, i, -1):
                        below[target] = None
                        yield pattern, target, i
            level = list(below)

    def graph(self) -> Any:
        """A networkx DiGraph. Vertices carry `weight` and `tableau`; an arrow of f_i carries `i`."""
        import networkx

        boxes = sum(self._top) - self._n * self._floor
        limits.check("terms", self.size * max(self._n**2, boxes // 10), "the size of the crystal graph")
        graph = networkx.DiGraph()
        graph.add_node(self.highest)
        graph.add_edges_from((source, target, {"i": i}) for source, target, i in self._arrows())
        for pattern, data in graph.nodes(data=True):
            data.update(weight=self.weight(pattern), tableau=self.tableau(pattern))
        return graph

    def dot(self) -> str:
        """The graph as input for Graphviz."""
        return crystal_dot(self.graph())

    def svg(self) -> str:
        """A picture of the graph, with the highest weight at the top."""
        return crystal_svg(self.graph(), self.highest)

    def _repr_svg_(self) -> str | None:
        return self.svg() if self.size <= _LARGEST_SHOWN else None
