"""The functions of the language that act on tensors and matrices of any algebra."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qalgebra.algebra import legs
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Representation
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.builtins import builtin_names, comprehension
from qalgebra.language.evaluator import TENSOR_PRODUCT, arithmetic, index_range, truth
from qalgebra.language.scope import Scope
from qalgebra.language.values import Form, Value
from qalgebra.scalars.scalar import ZERO, Scalar, as_scalar
from qalgebra.syntax import tree

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

_LARGEST_MATRIX = 10_000


def as_matrix(value: Value, function: str) -> Matrix:
    if not isinstance(value, Matrix):
        raise AlgebraError(f"{function} needs a matrix")
    return value


def as_module(value: Value) -> Representation:
    if not isinstance(value, Representation):
        raise AlgebraError("expected the name of a representation, such as pi")
    return value


def algebra_functions(algebra: Algebra) -> dict[str, Value]:
    def with_legs(x: Value, count: int) -> Tensor:
        """A bare scalar has as many legs as it needs."""
        scalar = as_scalar(x)
        return algebra.tensor_of(x) if scalar is None else legs.tensor(*[algebra(1)] * max(count, 1)) * scalar

    def tensor_product(*factors: Value) -> Value:
        # The factors may all lie in another algebra, as classical limits do.
        is_placed = any(isinstance(factor, Tensor) for factor in factors)
        return legs.tensor(*(factors if is_placed else map(algebra.tensor_of, factors)))

    def matrix(call: tree.Call, scope: Scope) -> Matrix:
        """matrix(X for i, j in 1..m if condition), with 0 where the condition fails."""
        body, quantifier = comprehension(call).body, comprehension(call).quantifier
        spans = [index_range(binder, scope) for binder in quantifier.binders]
        if (
            len(spans) != 2
            or spans[0] != spans[1]
            or spans[0].start != 1
            or not 1 < spans[0].stop <= _LARGEST_MATRIX
        ):
            raise AlgebraError(
                f"expected matrix(X for i, j in 1..m), with m from 1 to {_LARGEST_MATRIX - 1:,}"
            )
        row, column = (binder.name for binder in quantifier.binders)

        def entry(i: int, j: int) -> Value:
            inner = scope.child({row: i, column: j})
            value = arithmetic(body, inner) if truth(quantifier.condition, inner) else ZERO
            if not isinstance(value, (int, Scalar, Tensor)):
                raise AlgebraError(
                    "an entry of a matrix must be a scalar, an element or a tensor", body.place
                )
            return Scalar(value) if isinstance(value, int) else value

        return Matrix(algebra, len(spans[0]), entry)

    def acting_on(module: Value, over_algebra: Value, /) -> Matrix:
        """The same matrix, known to act on this module, so that it has a q-trace."""
        given = as_matrix(over_algebra, "acting_on")
        return Matrix(algebra, given.size, given._entry, [given], frozenset([as_module(module).name]))

    index_parity = builtin_names(algebra.presentation.parities).get("parity")

    def parity(x: Value, /) -> int:
        return x.parity() if isinstance(x, Tensor) else index_parity(x) if index_parity else 0

    return {
        TENSOR_PRODUCT: tensor_product,
        "flip": lambda x, /: legs.flip(with_legs(x, 2)),
        "mul": lambda x, /, leg=None: legs.mul(with_legs(x, 2), leg),
        "legs": lambda x, /, *positions, of=None: legs.on_legs(
            with_legs(x, len(positions)), *positions, of=of
        ),
        "matrix": Form(matrix),
        "acting_on": acting_on,
        "block": lambda x, size, /: as_matrix(x, "block").block(size),
        "transpose": lambda x, /: as_matrix(x, "transpose").transpose(),
        "parity": parity,
    }
