"""Operators on a module as values of the language. A column is worked out only when it is needed."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.language.values import Operand, Value, checked_index, integer_indices
from qalgebra.modules.module import Module, TensorProduct
from qalgebra.modules.sparse import SparseMatrix, Vector, combination
from qalgebra.modules.surds import Surd
from qalgebra.scalars.combinations import added, scaled
from qalgebra.scalars.scalar import ZERO, Scalar, as_scalar


class Pair(TensorProduct):
    """Two modules side by side. What acts here has a leg for each, and never goes through Δ."""


class Operator(Operand):
    """An operator on a module, or a matrix of them with `size` rows, laid out as in `Module.matrix`."""

    __iter__ = None

    def __init__(self, module: Module, column: Callable[[int], Vector], size: int | None = None) -> None:
        self.module = module
        self.column = cache(column)
        self.size = size

    def __repr__(self) -> str:
        return f"an operator on {self.module.name}"

    def _constant(self, scalar: Scalar) -> Operator:
        return Operator(self.module, lambda j: {j: scalar} if scalar else {}, self.size)

    def _widened(self, size: int | None) -> Operator:
        """Next to a matrix, an operator stands for its multiple of the identity."""
        if size is None or self.size == size:
            return self
        if self.size is not None:
            raise AlgebraError(f"the sizes of the matrices differ: {self.size} and {size}")
        dim = self.module.dim
        return Operator(
            self.module, lambda j: {j - j % dim + i: x for i, x in self.column(j % dim).items()}, size
        )

    def _paired(self, other: Value) -> tuple[Operator, Operator]:
        right = as_operator(self.module, other)
        return self._widened(right.size), right._widened(self.size)

    def __add__(self, other: Value) -> Operator:
        x, y = self._paired(other)
        return Operator(self.module, lambda j: added(x.column(j), y.column(j)), x.size)

    def __mul__(self, other: Value) -> Operator:
        if (scalar := as_scalar(other)) is not None:
            return Operator(self.module, lambda j: scaled(self.column(j), scalar), self.size)
        x, y = self._paired(other)
        return Operator(self.module, lambda j: combination(x.column, y.column(j)), x.size)

    def __rmul__(self, other: Value) -> Operator:
        return self * other if as_scalar(other) is not None else as_operator(self.module, other) * self

    def graded_parts(self) -> tuple[Value, Value]:
        return self, 0

    def eigenvalue(self, j: int, purpose: str) -> Scalar:
        if not self.column(j).keys() <= {j}:
            raise AlgebraError(f"{purpose} only if it is diagonal on the Gelfand-Tsetlin basis")
        value: Scalar = self.column(j).get(j, ZERO)
        return value

    def inverse(self) -> Operator:
        """On those eigenvectors that it meets; it need not be invertible on the others."""

        def column(j: int) -> Vector:
            if not (value := self.eigenvalue(j, "an operator can be inverted")):
                raise DivisionError("division by an operator that is zero on a vector that it meets")
            return {j: value.inverse()}

        return Operator(self.module, column, self.size)

    def _exponential(self, base: Scalar) -> Operator:
        return Operator(
            self.module,
            lambda j: {j: base ** self.eigenvalue(j, "an operator can be an exponent")},
            self.size,
        )

    def __getitem__(self, indices: tuple[int, int]) -> Operator:
        position, dim = integer_indices(indices), self.module.dim
        if self.size is None or len(position) != 2:
            raise AlgebraError("only a matrix takes indices, and it takes 2")
        a, b = (checked_index(index, self.size, at) - 1 for at, index in enumerate(position))
        return Operator(
            self.module, lambda j: {i % dim: x for i, x in self.column(b * dim + j).items() if i // dim == a}
        )

    def block(self, size: Value) -> Operator:
        if self.size is None:
            raise AlgebraError("block needs a matrix")
        kept = checked_index(size, self.size, 1)
        end = kept * self.module.dim
        return Operator(self.module, lambda j: {i: x for i, x in self.column(j).items() if i < end}, kept)


def as_operator(module: Module, value: Value) -> Operator:
    if isinstance(value, Operator):
        return value
    if isinstance(value, Surd) and value.as_scalar() is None:
        raise AlgebraError("a square root cannot be combined with an operator: compare it with a number")
    scalar = value.as_scalar() if isinstance(value, (Surd, Tensor)) else as_scalar(value)
    if scalar is not None:
        return Operator(module, lambda j: {j: scalar} if scalar else {})
    if isinstance(module, Pair):
        if isinstance(value, Matrix):
            raise AlgebraError("on a pair of modules, both sides are tensors and not matrices")
        first, second = module._factors
        return Operator(module, first.matrix(value, second)._column)
    size = value.size if isinstance(value, Matrix) else None
    matrix: SparseMatrix = module.matrix(value)
    if getattr(value, "legs", 1) != 1 or matrix.shape[0] != (size or 1) * module.dim:
        raise AlgebraError("a tensor does not act on one module")
    return Operator(module, matrix._column, size)
