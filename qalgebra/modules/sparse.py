"""Exact sparse matrices, and the linear algebra of their columns."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value, out_of_range
from qalgebra.modules.surds import Surd, inline_latex
from qalgebra.scalars.combinations import add_multiple, add_term
from qalgebra.scalars.floats import real_q, scalar_at
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, as_scalar

# The non-zero entries, each a Scalar or a Surd, by position.
Vector = dict[Any, Any]


def combination(column: Callable[[Any], Vector], coefficients: Vector) -> Vector:
    total: Vector = {}
    for at, coefficient in coefficients.items():
        add_multiple(total, coefficient, column(at))
    return total


def echelon(vectors: Iterable[Vector]) -> dict[Any, Vector]:
    """The reduced basis of the span, by pivot. A pivot is a vector's first position, and holds 1."""
    basis: dict[Any, Vector] = {}
    for given in vectors:
        vector = dict(given)
        for pivot in [at for at in vector if at in basis]:
            add_multiple(vector, -vector[pivot], basis[pivot])
        if vector:
            pivot = min(vector)
            scale = vector[pivot].inverse()
            vector = {at: entry * scale for at, entry in vector.items()}
            for other in basis.values():
                if pivot in other:
                    add_multiple(other, -other[pivot], vector)
            basis[pivot] = vector
    return dict(sorted(basis.items()))


def kernel(columns: Mapping[int, Vector]) -> list[Vector]:
    """The reduced basis of the combinations of these columns that vanish, in the order of their pivots."""
    rows: dict[Any, Vector] = {}
    for j, column in columns.items():
        for i, entry in column.items():
            # With the unknowns reversed, the free ones come first.
            rows.setdefault(i, {})[-j] = entry
    solved = echelon(sorted(rows.values(), key=lambda row: (min(row), len(row))))
    return [
        {j: ONE} | {-pivot: -row[-j] for pivot, row in solved.items() if -j in row}
        for j in sorted(columns)
        if -j not in solved
    ]


class SparseMatrix(Operand):
    """An immutable exact matrix. As in SciPy, positions start at 0. Both `@` and `*` are the matrix product.

    Next to a square matrix, a scalar stands for its multiple of the identity.

    >>> from qalgebra import gl
    >>> U = gl(2)
    >>> U.module((2, 0)).matrix(U.e[1] * U.f[1])
    3 x 3 matrix
    [0,0] = q + q^-1
    [1,1] = q + q^-1
    """

    __slots__ = ("_columns", "_height")
    __iter__ = None

    def __init__(self, height: int, columns: Sequence[Vector]) -> None:
        self._height = height
        self._columns = columns

    @staticmethod
    def diagonal(entries: Iterable[Value]) -> SparseMatrix:
        columns = [{j: _entry(entry)} if entry else {} for j, entry in enumerate(entries)]
        return SparseMatrix(len(columns), columns)

    @staticmethod
    def from_blocks(blocks: Sequence[Sequence[SparseMatrix]]) -> SparseMatrix:
        height, width = blocks[0][0].shape
        columns = [
            {a * height + i: entry for a, row in enumerate(blocks) for i, entry in row[b]._columns[j].items()}
            for b in range(len(blocks[0]))
            for j in range(width)
        ]
        return SparseMatrix(len(blocks) * height, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self._height, len(self._columns)

    @property
    def nnz(self) -> int:
        """The number of non-zero entries."""
        return sum(map(len, self._columns))

    def __getitem__(self, position: tuple[int, int]) -> Any:
        try:
            i, j = map(operator.index, position)
        except (TypeError, ValueError):
            raise AlgebraError("a matrix takes two integer positions, as in M[0, 1]") from None
        for index, size in zip((i, j), self.shape, strict=True):
            if not 0 <= index < size:
                raise out_of_range(f"the position {index} is outside 0..{size - 1}", None)
        return self._columns[j].get(i, ZERO)

    def items(self) -> Iterator[tuple[tuple[int, int], Any]]:
        """Each non-zero entry with its (row, column), column by column."""
        return (((i, j), column[i]) for j, column in enumerate(self._columns) for i in sorted(column))

    def rows(self) -> list[list[Any]]:
        """All the entries, zeros too."""
        limits.check("terms", self._height * len(self._columns), "the size of a dense matrix")
        return [[column.get(i, ZERO) for column in self._columns] for i in range(self._height)]

    def _column(self, j: int) -> Vector:
        return self._columns[j]

    def _apply(self, vector: Vector) -> Vector:
        return combination(self._columns.__getitem__, vector)

    def _mapped(self, function: Callable[[int, int, Any], Any]) -> SparseMatrix:
        """The matrix of function(row, column, entry) at the non-zero entries."""
        columns = [
            {i: image for i, entry in column.items() if (image := function(i, j, entry))}
            for j, column in enumerate(self._columns)
        ]
        return SparseMatrix(self._height, columns)

    def transpose(self) -> SparseMatrix:
        rows: list[Vector] = [{} for _ in range(self._height)]
        for j, column in enumerate(self._columns):
            for i, entry in column.items():
                rows[i][j] = entry
        return SparseMatrix(len(self._columns), rows)

    T = property(transpose)

    def trace(self) -> Any:
        return sum((self[j, j] for j in range(self._size())), ZERO)

    def rank(self) -> int:
        return len(echelon(self._columns))

    def kron(self, other: SparseMatrix) -> SparseMatrix:
        """The Kronecker product."""
        if not isinstance(other, SparseMatrix):
            raise AlgebraError("kron takes another exact matrix")
        limits.check("dimension", len(self._columns) * len(other._columns), "the size of a Kronecker product")
        limits.check("terms", self.nnz * other.nnz // 4, "the number of entries of a Kronecker product")
        columns = [
            {i * other._height + k: x * y for i, x in left.items() for k, y in right.items()}
            for left in self._columns
            for right in other._columns
        ]
        return SparseMatrix(self._height * other._height, columns)

    def _size(self) -> int:
        if self._height != len(self._columns):
            raise AlgebraError(f"this needs a square matrix, not a {self._shape_text()} one")
        return self._height

    def _shape_text(self) -> str:
        return f"{self._height} x {len(self._columns)}"

    def _constant(self, scalar: Scalar) -> SparseMatrix:
        return SparseMatrix.diagonal([scalar] * self._size())

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, SparseMatrix):
            scalar = _entry(other)
            return NotImplemented if scalar is None else self + self._constant(scalar)
        if self.shape != other.shape:
            raise AlgebraError(f"cannot add a {self._shape_text()} matrix and a {other._shape_text()} one")
        columns = [dict(column) for column in self._columns]
        for total, column in zip(columns, other._columns, strict=True):
            for i, entry in column.items():
                add_term(total, i, entry)
        return SparseMatrix(self._height, columns)

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, SparseMatrix):
            return self @ other
        scalar = _entry(other)
        if scalar is None:
            return NotImplemented
        return self if scalar == ONE else self._mapped(lambda _i, _j, entry: entry * scalar)

    def __rmul__(self, other: Value) -> Value:
        return self.__mul__(other)

    def __matmul__(self, other: SparseMatrix) -> SparseMatrix:
        if not isinstance(other, SparseMatrix):
            return NotImplemented
        if len(self._columns) != other._height:
            raise AlgebraError(
                f"cannot multiply a {self._shape_text()} matrix by a {other._shape_text()} one"
            )
        return SparseMatrix(self._height, [self._apply(column) for column in other._columns])

    def inverse(self) -> SparseMatrix:
        size = self._size()
        solved = echelon(column | {size + j: ONE} for j, column in enumerate(self._columns))
        if list(solved) != list(range(size)):
            raise DivisionError("this matrix has no inverse")
        return SparseMatrix(size, [{i - size: x for i, x in v.items() if i >= size} for v in solved.values()])

    def _is_diagonal(self) -> bool:
        return self._height == len(self._columns) and all(
            c.keys() <= {j} for j, c in enumerate(self._columns)
        )

    def _exponential(self, base: Scalar) -> SparseMatrix:
        if not self._is_diagonal():
            raise AlgebraError("a matrix in an exponent of q must be diagonal")
        exponents = [column.get(j, ZERO) for j, column in enumerate(self._columns)]
        powers = {exponent: base**exponent for exponent in set(exponents)}
        return SparseMatrix.diagonal(map(powers.__getitem__, exponents))

    def __bool__(self) -> bool:
        return any(self._columns)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SparseMatrix):
            return self.shape == other.shape and list(self._columns) == list(other._columns)
        scalar = None if isinstance(other, (float, complex)) else _entry(other)
        if scalar is None:
            return NotImplemented
        return self._is_diagonal() and self == self._constant(scalar) if scalar else not self

    def __hash__(self) -> int:
        # A multiple of the identity equals its entry, so the hash may depend on nothing else.
        return hash(self._columns[0].get(0, ZERO) if self._columns else ZERO)

    def __reduce__(self) -> tuple[Any, ...]:
        return SparseMatrix, (self._height, self._columns)

    def at(self, q: float) -> Any:
        """The values at a real q > 0, as a SciPy sparse array."""
        from scipy.sparse import csr_array

        q, items = real_q(q), list(self.items())
        values = [x.at(q) if isinstance(x, Surd) else scalar_at(x, q) for _, x in items]
        positions = tuple([position[axis] for position, _ in items] for axis in (0, 1))
        matrix = csr_array((values, positions), shape=self.shape, dtype=float)
        matrix.eliminate_zeros()
        return matrix

    def to_sympy(self) -> Any:
        import sympy

        entries = {at: (Surd() + entry).to_sympy() for at, entry in self.items()}
        return sympy.SparseMatrix(*self.shape, entries)

    def latex(self) -> str:
        rows = (" & ".join(map(inline_latex, row)) for row in self.rows())
        return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"

    def __repr__(self) -> str:
        return "\n".join(
            [f"{self._shape_text()} matrix", *(f"[{i},{j}] = {x}" for (i, j), x in self.items())]
        )


def _entry(value: object) -> Any:
    return value if isinstance(value, Surd) else as_scalar(value)
