"""Checks about R and the small modules that are not single identities."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.modules.sparse import kernel
from qalgebra.proofs.instances import Instance
from qalgebra.quantum.centre import generators
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.quantum.intertwining import solve_theta
from qalgebra.quantum.representations import representation_of, tensor_module
from qalgebra.quantum.rmatrix import theta_by_weight


def as_general_linear(algebra: Algebra) -> GeneralLinear:
    if not isinstance(algebra, GeneralLinear):
        raise AlgebraError(f"this check is about U_q(gl), not {algebra}")
    return algebra


def r_by_recursion(algebra: Algebra, *, height: int) -> Iterator[Instance]:
    """RΔ = Δ^T R, solved weight by weight, has one solution, and that is the ordered product."""
    parts = theta_by_weight(as_general_linear(algebra), height, False)
    for weight, solved in solve_theta(algebra, height):
        yield Instance(solved - parts.get(weight, 0), {"weight": str(weight)}, height=height)


def one_invariant(algebra: Algebra, left: str, right: str) -> Iterator[Instance]:
    """The vectors of the tensor product that every generator kills form a line."""
    module = tensor_module(*(representation_of(algebra, algebra.map(name)) for name in (left, right)))
    indices = range(1, module.dimension + 1)
    matrices = [module(generator) for generator in generators(as_general_linear(algebra)).values()]
    columns = [
        {
            (at, i): entry
            for (at, matrix), i in product(enumerate(matrices), indices)
            if (entry := matrix[i, j].as_scalar())
        }
        for j in indices
    ]
    yield Instance(len(kernel(dict(enumerate(columns)))) - 1, module=f"{left} ⊗ {right}")


R_MATRIX_CHECKS: dict[str, Callable[..., Iterator[Instance]]] = {
    "r-by-recursion": r_by_recursion,
    "one-invariant": one_invariant,
}
