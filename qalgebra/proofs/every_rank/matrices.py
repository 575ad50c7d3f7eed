"""Matrices of symbolic size, as a rule for the entry at symbolic indices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.indices import is_equal, summed
from qalgebra.proofs.every_rank.sums import sum_of, value_of
from qalgebra.proofs.every_rank.zones import Point, at_most

Entry = Callable[[Value, Value], Value]


@dataclass(frozen=True)
class SymbolicMatrix:
    """Entries are never remembered, since each holds only in the case that it was worked out for."""

    cases: Cases
    size: Point
    entry: Entry
    # The modules that the indices are said to run over, which fix the q-trace.
    modules: frozenset[str] = frozenset()

    def with_entries(self, entry: Entry) -> SymbolicMatrix:
        return replace(self, entry=entry)

    def _joined(self, other: SymbolicMatrix, entry: Entry) -> SymbolicMatrix:
        for constraint in (at_most(self.size, other.size), at_most(other.size, self.size)):
            self.cases.require(constraint, "the sizes of two matrices differ")
        return replace(self, entry=entry, modules=self.modules | other.modules)

    def __add__(self, other: Value) -> SymbolicMatrix:
        if isinstance(other, SymbolicMatrix):
            return self._joined(other, lambda i, j: self.entry(i, j) + other.entry(i, j))
        return self.with_entries(lambda i, j: self.entry(i, j) + (other if is_equal(self.cases, i, j) else 0))

    __radd__ = __add__

    def __mul__(self, other: Value) -> SymbolicMatrix:
        if not isinstance(other, SymbolicMatrix):
            return self.with_entries(lambda i, j: self.entry(i, j) * other)

        def product(i: Value, k: Value, j: Value) -> Value:
            left = sum_of(self.entry(i, k))
            return left * other.entry(k, j) if left.terms else 0

        last = value_of(self.size)
        return self._joined(other, lambda i, j: summed(self.cases, 1, last, lambda k: product(i, k, j)))

    def __rmul__(self, other: Value) -> SymbolicMatrix:
        return self.with_entries(lambda i, j: other * self.entry(i, j))

    def __neg__(self) -> SymbolicMatrix:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other


def matrix_of(value: Value) -> SymbolicMatrix:
    if not isinstance(value, SymbolicMatrix):
        raise Undecided("expected a matrix")
    return value
