"""Square matrices over an algebra, whose entries are worked out when they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from numbers import Rational
from typing import TYPE_CHECKING, Any

from qalgebra.algebra.shortcuts import Shortcuts
from qalgebra.algebra.tensor import Tensor
from qalgebra.algebra.typesetting import TypesetMatrix
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value, integer_indices, inverse, out_of_range, total
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ZERO, Scalar, as_scalar

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

# Past this many pending operations, the operands are worked out, so that the stack stays shallow.
_LONGEST_CHAIN = 12


class Matrix(Shortcuts, TypesetMatrix, Operand):
    """An immutable square matrix. Indices start at 1, and a scalar or element stands for a multiple of 1.

    >>> from qalgebra import gl
    >>> gl(2).Atilde[1, 1]
    (1 - q^(-2*E[1,1]))/(q - q^-1)
    """

    __slots__ = ("_algebra", "_chain", "_compute", "_entries", "_modules", "_size")
    __iter__ = None

    def __init__(
        self,
        algebra: Algebra,
        size: int,
        compute: Callable[[int, int], Value],
        made_from: Sequence[Matrix] = (),
        modules: frozenset[str] | None = None,
    ) -> None:
        self._algebra: Algebra = algebra
        self._size = size
        self._compute = compute
        self._entries: dict[tuple[int, int], Value] = {}
        # The names of the modules that the indices are said to run over, which fix the q-trace.
        self._modules: frozenset[str] = (
            frozenset().union(*(m._modules for m in made_from)) if modules is None else modules
        )
        for operand in made_from:
            if operand._chain > _LONGEST_CHAIN:
                operand.rows()
        self._chain: int = 1 + max((operand._chain for operand in made_from), default=0)

    @property
    def algebra(self) -> Algebra:
        return self._algebra

    @property
    def size(self) -> int:
        return self._size

    def _entry(self, i: int, j: int) -> Value:
        """A scalar or a tensor."""
        entry = self._entries.get((i, j))
        if entry is None:
            entry = self._entries[i, j] = self._compute(i, j)
        return entry

    def _positions(self) -> Iterator[tuple[int, int]]:
        limits.check("terms", self._size**2, "the number of entries of a matrix")
        return ((i, j) for i in range(1, self._size + 1) for j in range(1, self._size + 1))

    def __getitem__(self, indices: tuple[int, int]) -> Value:
        position = integer_indices(indices)
        if len(position) != 2:
            raise AlgebraError(f"a matrix takes 2 indices, not {len(position)}")
        for index in sorted(position):
            if not 1 <= index <= self._size:
                raise out_of_range(f"the index {index} is outside 1..{self._size}", position.index(index))
        return self._algebra.tensor_of(self._entry(*position))

    def rows(self) -> list[list[Tensor]]:
        """All the entries."""
        limits.check("terms", self._size**2, "the number of entries of a matrix")
        indices = range(1, self._size + 1)
        rows = [[self[i, j] for j in indices] for i in indices]
        self._chain = 0
        return rows

    def map(self, function: Callable[[Value], Value]) -> Matrix:
        """The matrix of function(entry)."""
        return Matrix(self._algebra, self._size, lambda i, j: function(self[i, j]), [self])

    def transpose(self) -> Matrix:
        return Matrix(self._algebra, self._size, lambda i, j: self._entry(j, i), [self], frozenset())

    def block(self, size: int) -> Matrix:
        """The leading block with this many rows and columns."""
        size = whole_number(size, "the size of a block")
        if not 1 <= size <= self._size:
            raise out_of_range(f"the size {size} of the block is outside 1..{self._size}", 1)
        return Matrix(self._algebra, size, self._entry, [self])

    def qtrace(self) -> Value:
        """The q-trace over the module that the matrix acts on; it is central for powers of A, Ã and Ā."""
        return self._algebra.scope["qtrace"](self)

    def _diagonal(self, entry: Callable[[int], Value]) -> Matrix:
        return Matrix(self._algebra, self._size, lambda i, j: entry(i) if i == j else ZERO, [self])

    def _constant(self, scalar: Scalar) -> Matrix:
        return self._diagonal(lambda _: scalar)

    def _operand(self, other: Value) -> Matrix | None:
        if isinstance(other, (Matrix, Tensor)):
            self._algebra.check_owns(other)
        if not isinstance(other, Matrix):
            entry = other if isinstance(other, Tensor) else as_scalar(other)
            return None if entry is None else self._diagonal(lambda _: entry)
        if other._size != self._size:
            raise AlgebraError(f"the sizes of the matrices differ: {self._size} and {other._size}")
        return other

    def __add__(self, other: Value) -> Value:
        right = self._operand(other)
        if right is None:
            return NotImplemented
        return Matrix(
            self._algebra, self._size, lambda i, j: self._entry(i, j) + right._entry(i, j), [self, right]
        )

    def __mul__(self, other: Value) -> Value:
        right = self._operand(other)
        if right is None:
            return NotImplemented

        def entry(i: int, j: int) -> Value:
            if right is not other:
                return self._entry(i, j) * right._entry(j, j)
            row = ((k, self._entry(i, k)) for k in range(1, self._size + 1))
            return total(x * y for k, x in row if x and (y := right._entry(k, j))) or ZERO

        return Matrix(self._algebra, self._size, entry, [self, right])

    def __rmul__(self, other: Value) -> Value:
        left = self._operand(other)
        if left is None:
            return NotImplemented
        return Matrix(self._algebra, self._size, lambda i, j: left._entry(i, i) * self._entry(i, j), [self])

    def inverse(self) -> Matrix:
        """The inverse of a triangular matrix with an invertible diagonal, such as an L-operator."""
        off_diagonal = {i < j for i, j in self._positions() if i != j and self._entry(i, j)}
        if len(off_diagonal) > 1:
            raise DivisionError("only a triangular matrix can be inverted")
        entries = {(i, i): inverse(self._entry(i, i)) for i in range(1, self._size + 1)}
        for i, j in sorted(self._positions(), key=lambda position: abs(position[0] - position[1])):
            if i != j:
                between = range(i + 1, j + 1) if i < j else range(j, i)
                entries[i, j] = -entries[i, i] * total(self._entry(i, k) * entries[k, j] for k in between)
        return Matrix(self._algebra, self._size, lambda i, j: entries[i, j], [self])

    def _exponential(self, base: Scalar) -> Matrix:
        if any(self._entry(i, j) for i, j in self._positions() if i != j):
            raise AlgebraError("a matrix in an exponent of q must be diagonal")
        return self._diagonal(lambda i: base ** self._entry(i, i))

    def first_nonzero(self) -> tuple[int, int] | None:
        return next((position for position in self._positions() if self._entry(*position)), None)

    def __bool__(self) -> bool:
        return self.first_nonzero() is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Matrix, Tensor, Scalar, Rational)):
            return NotImplemented
        try:
            right = self._operand(other)
        except AlgebraError:
            return False
        return right is not None and all(self[at] == right[at] for at in self._positions())

    def __hash__(self) -> int:
        # A multiple of the identity equals its entry, so the hash may depend on nothing else.
        return hash(self[1, 1])

    def __reduce__(self) -> tuple[Any, ...]:
        return from_rows, (self._algebra, self.rows(), self._modules)

    def to_sympy(self) -> Any:
        """An immutable SymPy matrix, whose indices start at 0."""
        from sympy import ImmutableMatrix  # slow to import

        return ImmutableMatrix([[entry.to_sympy() for entry in row] for row in self.rows()])

    def __repr__(self) -> str:
        return "\n".join(f"[{i},{j}] = {self[i, j]}" for i, j in self._positions())


def from_rows(
    algebra: Algebra, rows: Sequence[Sequence[Value]], modules: frozenset[str] = frozenset()
) -> Matrix:
    return Matrix(algebra, len(rows), lambda i, j: rows[i - 1][j - 1], (), modules)
