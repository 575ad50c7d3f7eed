"""ρ and the q-trace over the free algebra, so that traces can write out A and the Casimir elements."""

from __future__ import annotations

from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, checked_index, total
from qalgebra.quantum.general_linear import twice_rho
from qalgebra.rewriting.free_scope import FreeMap, FreeScope, free_matrix
from qalgebra.scalars.scalar import Scalar, q


def free_functions(free: FreeScope) -> dict[str, Value]:
    parities = free.presentation.parities

    def rho(i: Value, /) -> Scalar:
        index = checked_index(i, len(parities), 0)
        return Scalar(twice_rho(parities)[index - 1]) / 2

    def qtrace(value: Value, module: Value = None, /) -> Value:
        matrix = free_matrix(value)
        if module is None and len(matrix.modules) == 1:
            module = free.scope[min(matrix.modules)]
        if not isinstance(module, FreeMap) or matrix.size > len(parities):
            raise AlgebraError("the q-trace needs the module that the matrix acts on")
        signs = [1 - 2 * parity for parity in parities[: matrix.size]]
        doubled = twice_rho(parities[: matrix.size])
        indices = range(1, matrix.size + 1)
        h = total(doubled[i - 1] * free.scope["E"][i, i] for i in indices)
        weights = free_matrix(module(q**h))
        return total(signs[i - 1] * weights[i, i] * matrix[i, i] for i in indices)

    return {"rho": rho, "qtrace": qtrace}
