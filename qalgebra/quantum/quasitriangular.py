"""The names of the language that come with R: R itself, the ribbon elements, and evaluation on modules."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from math import prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.errors import AlgebraError
from qalgebra.language.evaluator import TENSOR_PRODUCT, evaluate
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Form, Value, total
from qalgebra.quantum.expressions import UniversalR
from qalgebra.quantum.representations import dual, representation_of, tensor_module
from qalgebra.quantum.series import Series, as_series, checked_height
from qalgebra.scalars.qnumbers import LAMBDA
from qalgebra.scalars.scalar import q
from qalgebra.syntax import tree


class Ribbon:
    """R to one height, or to none in particular, with the elements that it defines."""

    def __init__(self, algebra: Algebra, height: int | None = None) -> None:
        self.algebra = algebra
        self.R = Series(UniversalR(algebra, height))

    @cached_property
    def Rtilde(self) -> Series:
        return self.R.flip().inverse()

    @cached_property
    def u(self) -> Series:
        return _drinfeld_element(self.R)

    @cached_property
    def utilde(self) -> Series:
        return _drinfeld_element(self.Rtilde)

    @cached_property
    def v(self) -> Value:
        return self._pivot * self.u

    @cached_property
    def vtilde(self) -> Value:
        return self._pivot * self.utilde

    @cached_property
    def _pivot(self) -> Value:
        U = self.algebra
        return q ** total(2 * U.rho(i) * U.E[i, i] for i in range(1, U.scope["n"] + 1))


def _drinfeld_element(r_matrix: Series) -> Series:
    """Σ S(b)a for R = Σ a ⊗ b. Its inverse is Σ S⁻¹(d)c for R⁻¹ = Σ c ⊗ d, as the claim u-inverse shows."""
    element: Series = r_matrix.flip().antipode(leg=1).mul()
    inverse = r_matrix.inverse().flip().antipode(-1, leg=1).mul()._expression
    element._expression.known_inverse, inverse.known_inverse = inverse, element._expression
    return element


class NamedSeries(Series):
    """One of R, u, v and their tilde forms. Call it to fix a height: R(height=4)."""

    __slots__ = ("_name",)

    def __init__(self, ribbon: Ribbon, name: str) -> None:
        super().__init__(getattr(ribbon, name)._expression)
        self._name = name

    def __call__(self, height: int) -> Series:
        series: Series = getattr(Ribbon(self.algebra, checked_height(height)), self._name)
        return series

    def __hash__(self) -> int:  # type: ignore[override]
        return id(self)


def r_matrix_names(algebra: Algebra, on_tensors: Mapping[str, Value]) -> dict[str, Value]:
    """The new names, and those functions on tensors that must now take an infinite sum too."""
    ribbon = Deferred(lambda: Ribbon(algebra))

    def named(name: str) -> Deferred:
        return Deferred(lambda: NamedSeries(ribbon.value(), name))

    def tensor_product(*factors: Value) -> Value:
        if not any(isinstance(factor, Series) for factor in factors):
            return on_tensors[TENSOR_PRODUCT](*factors)
        operands = [as_series(algebra, factor) for factor in factors]
        count = sum(operand.legs for operand in operands)
        positions = iter(range(1, count + 1))
        return prod(x.on_legs(*(next(positions) for _ in range(x.legs)), of=count) for x in operands)

    def characteristic(module: Value, r_matrix: Value = None, /) -> Matrix:
        """(1 − R^T·R)/(q − 1/q) with the first leg in the module."""
        r = as_series(algebra, ribbon.value().R if r_matrix is None else r_matrix)
        matrix: Matrix = (1 - (r.flip() * r).on(module)) / LAMBDA
        return matrix

    def module(value: Value) -> Value:
        return representation_of(algebra, value)

    return {
        **{name: named(name) for name in ("R", "Rtilde", "u", "utilde", "v", "vtilde")},
        TENSOR_PRODUCT: tensor_product,
        "flip": lambda x, /: x.flip() if isinstance(x, Series) else on_tensors["flip"](x),
        "mul": lambda x, /, leg=None: x.mul(leg) if isinstance(x, Series) else on_tensors["mul"](x, leg),
        "legs": lambda x, /, *positions, of=None: (
            x.on_legs(*positions, of=of)
            if isinstance(x, Series)
            else on_tensors["legs"](x, *positions, of=of)
        ),
        "on": ModuleFunction(lambda x, /, *modules: as_series(algebra, x).on(*modules), 2, None),
        "characteristic": ModuleFunction(characteristic, 1, 2),
        "dual": ModuleFunction(lambda x, /: dual(module(x)), 1, 1),
        "tensor_module": ModuleFunction(lambda x, y, /: tensor_module(module(x), module(y)), 2, 2),
    }


class ModuleFunction(Form):
    """A function whose arguments may be modules that are themselves computed, as in dual(dual(pi))."""

    def __init__(self, function: Callable[..., Value], fewest: int, most: int | None) -> None:
        def expand(call: tree.Call, scope: Scope) -> Value:
            is_plain = not any(isinstance(argument, tree.Keyword) for argument in call.arguments)
            if not is_plain or not fewest <= len(call.arguments) <= (most or len(call.arguments)):
                count = f"{fewest} or more" if most is None else " or ".join(map(str, sorted({fewest, most})))
                raise AlgebraError(f"expected {count} arguments, with no keywords")
            return function(*(evaluate(argument, scope) for argument in call.arguments))

        super().__init__(expand)
        object.__setattr__(self, "_function", function)

    def __call__(self, *arguments: Value) -> Value:
        return vars(self)["_function"](*arguments)
