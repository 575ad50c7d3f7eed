"""The adjoint action, and the test of whether elements form a tensor operator."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.legs import tensor
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.quantum.centre import generators, one_leg
from qalgebra.quantum.representations import representation_of


def adjoint(algebra: Algebra, acting: Value, acted_on: Value, /) -> Value:
    """a_(1)·x·S(a_(2)), with a sign when an odd x passes an odd a_(2)."""
    a, x = one_leg(algebra, acting), one_leg(algebra, acted_on)
    return (a.coproduct().antipode(leg=2) * tensor(x, 1)).mul()


@dataclass(frozen=True)
class OperatorTest:
    """True when the elements form a tensor operator. If not, it names the first failure."""

    generator: str | None = None
    component: int | None = None
    # ad(a, T_α) − Σ_β π(a)_βα T_β for that generator and component.
    difference: Tensor | None = None

    def __bool__(self) -> bool:
        return self.generator is None

    def __repr__(self) -> str:
        if self:
            return "a tensor operator"
        return f"not a tensor operator: {self.generator} fails on component {self.component}"


def check_tensor_operator(algebra: Algebra, components: Iterable[Value], module: Value) -> OperatorTest:
    """The module may belong to a subalgebra, and then only that subalgebra acts."""
    pi = representation_of(None, module)
    operators = [one_leg(algebra, x) for x in components] if isinstance(components, Iterable) else []
    if len(operators) != pi.dimension:
        raise AlgebraError(
            f"an operator of type {pi.name} is a list of {pi.dimension} elements, not {len(operators)}"
        )
    for name, generator in generators(pi.source).items():
        matrix = pi(generator)
        for column, operator in enumerate(operators, 1):
            expected = total(matrix[row, column].as_scalar() * x for row, x in enumerate(operators, 1))
            if difference := adjoint(algebra, algebra.embed(generator), operator) - expected:
                return OperatorTest(name, column, difference)
    return OperatorTest()
