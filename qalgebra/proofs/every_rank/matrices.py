"""Matrices of symbolic size, as a rule for the entry at symbolic indices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.indices import is_equal, power, summed
from qalgebra.proofs.every_rank.sums import sum_of, value_of
from qalgebra.proofs.every_rank.zones import FIRST, Point, at_most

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


def range_sum(cases: Cases, low: Value, high: Value, summand: Callable[[Value], Value]) -> Value:
    """As `summed`, but the summands may be matrices."""
    matrices: list[SymbolicMatrix] = []

    def unless_matrix(index: Value) -> Value:
        value = summand(index)
        if isinstance(value, SymbolicMatrix):
            matrices.append(value)
            return 0
        return value

    total = summed(cases, low, high, unless_matrix)
    if not matrices:
        return total
    if matrices[0].size[0] not in cases.zone.positions:
        raise Undecided("the size of a matrix changes along a sum")
    cases.require(at_most(FIRST, matrices[0].size), "a matrix has no rows")
    zero = matrices[0].with_entries(lambda i, j: 0)
    return zero.with_entries(lambda i, j: summed(cases, low, high, lambda k: (zero + summand(k)).entry(i, j)))


def diagonal_power(base: Value, exponent: SymbolicMatrix) -> SymbolicMatrix:
    cases, last = exponent.cases, value_of(exponent.size)

    def off_diagonal(i: Value, j: Value) -> Value:
        if not is_equal(cases, i, j) and sum_of(exponent.entry(i, j)).within(cases.zone).terms:
            raise Undecided("a matrix in an exponent was not seen to be diagonal")
        return 0

    summed(cases, 1, last, lambda i: summed(cases, 1, last, lambda j: off_diagonal(i, j)))
    return exponent.with_entries(
        lambda i, j: power(cases, base, sum_of(exponent.entry(i, i))) if is_equal(cases, i, j) else 0
    )
