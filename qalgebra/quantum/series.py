"""R, and the infinite sums made from it, as values to compute with."""

from __future__ import annotations

from math import inf
from typing import Any, NoReturn

from qalgebra.algebra import legs as tensor_legs
from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Morphism, Representation
from qalgebra.algebra.tensor import Tensor
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Operand, Value
from qalgebra.quantum import expressions
from qalgebra.quantum.actions import as_matrix_on
from qalgebra.quantum.expressions import HOPF_MAPS, Constant, Expression
from qalgebra.quantum.representations import representation_of, trivial_module
from qalgebra.quantum.twisted import Form, Twisted, by_signature, closed
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar, as_scalar

DEFAULT_HEIGHT = 4
_HIGHEST = 1000
_UNSOUND = "the omitted heights of R feed its constant term, so no term is exact"


def checked_height(height: object) -> int:
    whole = whole_number(height, "a height")
    if not 0 <= whole <= _HIGHEST:
        raise AlgebraError(f"a height must lie in 0..{_HIGHEST}, not {whole}")
    return whole


class Series(Operand):
    """An infinite sum in a tensor power of the algebra, such as R or R_13·Δ(f).

    It is shown to a height, which travels with it. On finite-dimensional modules it is exact.

    >>> from qalgebra import gl
    >>> U = gl(2)
    >>> (U.R(height=3) * U.f[1].coproduct()).leg_heights
    (3, 2)
    """

    __slots__ = ("_expression", "_is_open")

    def __init__(self, expression: Expression, is_open: bool = False) -> None:
        limits.check("nesting", expression.depth, "the number of operations in an expression in R")
        self._expression = expression
        self._is_open = is_open

    @property
    def algebra(self) -> Algebra:
        return self._expression.algebra

    @property
    def legs(self) -> int:
        return self._expression.legs

    @property
    def is_truncatable(self) -> bool:
        """Whether a finite part of R fixes any term. That fails for u, which is raising times lowering."""
        return self._expression.precision(inf).height() >= 0

    @property
    def height(self) -> int | None:
        """A term is exact if its lower heights add up to at most this, and its upper heights too."""
        return _finite(self._expression.precision(DEFAULT_HEIGHT).height())

    @property
    def leg_heights(self) -> tuple[int | None, ...]:
        """For each leg, the height through which all terms are exact, whatever the other legs hold."""
        return tuple(map(_finite, self._expression.precision(DEFAULT_HEIGHT).leg_heights()))

    def _unit(self) -> Tensor:
        """1 ⊗ … ⊗ 1, on which the functions for tensors can check their arguments."""
        unit: Tensor = tensor_legs.tensor(*[self.algebra(1)] * self.legs)
        return unit

    def _constant(self, scalar: Scalar) -> Series:
        return Series(Constant(self._unit() * scalar), self._is_open)

    def _combined(
        self, kind: type[expressions.Sum | expressions.Product], left: Value, right: Value
    ) -> Value:
        if isinstance(left, Matrix) or isinstance(right, Matrix):
            raise AlgebraError("an infinite sum does not combine with a matrix: put a leg in a module first")
        if not all(isinstance(x, (Series, Tensor)) or as_scalar(x) is not None for x in (left, right)):
            return NotImplemented
        x, y = as_series(self.algebra, left), as_series(self.algebra, right)
        if x.legs != y.legs and not min(x, y, key=lambda operand: operand.legs)._is_open:
            raise AlgebraError(f"the numbers of legs differ: {x.legs} and {y.legs}")
        count = max(x.legs, y.legs)
        return Series(kind(x._padded(count), y._padded(count)), x._is_open and y._is_open)

    def _padded(self, legs: int) -> Expression:
        return (
            self._expression
            if legs == self.legs
            else expressions.Placed(self._expression, tuple(range(self.legs)), legs)
        )

    def __add__(self, other: Value) -> Value:
        return self._combined(expressions.Sum, self, other)

    def __mul__(self, other: Value) -> Value:
        return self._combined(expressions.Product, self, other)

    def __rmul__(self, other: Value) -> Value:
        return self._combined(expressions.Product, other, self)

    def inverse(self) -> Series:
        return Series(self._expression.inverse(), self._is_open)

    def on_legs(self, *positions: int, of: int | None = None) -> Series:
        """Send the legs to these positions: R.on_legs(1, 3) is R_13."""
        count = tensor_legs.on_legs(self._unit(), *positions, of=of).legs
        targets = tuple(whole_number(position, "a leg") - 1 for position in positions)
        return Series(expressions.Placed(self._expression, targets, count), of is None)

    def flip(self) -> Series:
        tensor_legs.flip(self._unit())
        return self.on_legs(2, 1, of=2)

    def mul(self, leg: int | None = None) -> Series:
        """Multiply all the legs together, or just this leg with the next."""
        if leg is None:
            return self if self.legs == 1 else self.mul(1).mul()
        return Series(
            expressions.Multiplied(self._expression, tensor_legs.leg_index(self._unit(), leg, self.legs - 1))
        )

    def under_map(self, morphism: Morphism, leg: Value = None) -> Value:
        is_module = isinstance(morphism, Representation)
        if not is_module and (
            morphism.name not in HOPF_MAPS or morphism is not self.algebra.map(morphism.name)
        ):
            raise AlgebraError(
                f"{morphism.name} cannot act on an infinite sum; the Hopf maps of {self.algebra} can"
            )
        if leg is None and self.legs > 1:
            if morphism.name != "star":
                raise AlgebraError(f"say on which of the {self.legs} legs {morphism.name} acts, as in leg=1")
            result = self
            for each in range(1, self.legs + 1):
                result = result.under_map(morphism, each)
            return result
        at = 0 if leg is None else tensor_legs.leg_index(self._unit(), leg, self.legs)
        if is_module:
            return self.on(*(morphism if position == at else None for position in range(self.legs)))
        if morphism.name == "eps" and self.legs == 1:
            return self.on(trivial_module(self.algebra))[1, 1].as_scalar()
        image = Series(expressions.Mapped(self._expression, morphism, at))
        if not image._expression.precision(inf).corners:
            # The counit has cut the sum short.
            parts = image._expression.expand(0).parts
            if not any(parts):
                return parts.get((), image._unit() * 0)
        return image

    def coproduct(self, leg: int | None = None, *, opposite: bool = False) -> Value:
        return self.under_map(self.algebra.map("DeltaT" if opposite else "Delta"), leg)

    def antipode(self, power: int = 1, leg: int | None = None) -> Value:
        result = self
        for _ in range(abs(whole_number(power, "the power of the antipode"))):
            result = result.under_map(self.algebra.map("S" if power > 0 else "Sinv"), leg)
        return result

    def counit(self, leg: int | None = None) -> Value:
        return self.under_map(self.algebra.map("eps"), leg)

    def star(self, leg: int | None = None) -> Value:
        return self.under_map(self.algebra.map("star"), leg)

    def on(self, *modules: Value) -> Matrix:
        """The exact matrix with the first legs in these modules. A leg given None stays in the algebra."""
        if len(modules) > self.legs or all(module is None for module in modules):
            raise AlgebraError(
                f"expected a module for at least one, and at most all, of the {self.legs} legs"
            )
        chosen = [None if module is None else representation_of(self.algebra, module) for module in modules]
        return as_matrix_on(self._expression, chosen + [None] * (self.legs - len(chosen)))

    def truncated(self, height: int) -> tuple[Twisted, float]:
        """The exact terms, with each R taken far enough for this height, and the height reached."""
        if not self.is_truncatable:
            raise AlgebraError(f"{_UNSOUND}: evaluate it on a module")
        precision = self._expression.precision
        taken = height
        # An R with a height of its own can hold the result back for good.
        while precision(taken).height() < min(height, precision(inf).height()):
            taken = checked_height(taken + 1)
        return self._expression.expand(taken), min(height, precision(taken).height())

    def leading_height(self) -> int:
        """The greatest height among the terms that come from the first term of each R."""
        nothing = frozenset([(0,) * (len(self.algebra.presentation.parities) - 1)])
        parts = self._expression.expand((nothing,) * self.legs).parts.values()
        halves = (
            half for x in parts for signature in by_signature(x) for half in zip(*signature, strict=True)
        )
        return int(max(map(sum, halves), default=0))

    def graded_parts(self) -> tuple[Series, Series]:
        if any(self.algebra.presentation.parities):
            raise AlgebraError("an infinite sum is not split by parity: write the bracket out with comm")
        return self, self * 0

    def agrees_with(self, other: Value) -> bool:
        """Whether the two are equal in every term that is exact in both."""
        difference: Series = self - other
        if difference.height is None and difference._expression.precision(DEFAULT_HEIGHT).corners:
            raise AlgebraError("no term is exact in both, so there is nothing to compare")
        return not difference._expression.expand(DEFAULT_HEIGHT).parts

    def __eq__(self, other: object) -> NoReturn:
        raise AlgebraError(
            "== cannot decide whether infinite sums are equal: prove(..., height=N) does so to a height"
        )

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> NoReturn:
        self.__eq__(0)

    def __deepcopy__(self, memo: Any) -> Series:
        return self

    def shown(self, height: int = DEFAULT_HEIGHT, *, as_latex: bool = False) -> str:
        """The exact terms and the remainder, with this height for each R that has none."""
        if not self.is_truncatable:
            raise AlgebraError(f"{_UNSOUND}: evaluate it on a module, as in pi(u)")
        precision = self._expression.precision(height)
        text = twisted_text(self._expression.expand(height), as_latex)
        words = precision.remainder()[2:-1].replace(" > ", r"} > \text{")
        remainder = rf"O(\text{{{words}}})" if as_latex else precision.remainder()
        return f"{text} + {remainder}" if precision.corners else text

    def latex(self) -> str:
        return self.shown(as_latex=True)

    def __repr__(self) -> str:
        return self.shown() if self.is_truncatable else f"<an infinite sum: {_UNSOUND}>"


def _finite(height: float) -> int | None:
    return int(height) if 0 <= height < inf else None


def as_series(algebra: Algebra, value: Value) -> Series:
    if isinstance(value, Series):
        if value.algebra is not algebra:
            raise AlgebraError(f"cannot combine a value from {algebra} with one from {value.algebra}")
        return value
    x = algebra.tensor_of(value)
    return Series(Constant(closed(x)), x._is_open or (x.legs == 1 and x.as_scalar() is not None))


def twisted_text(value: Twisted, as_latex: bool = False) -> str:
    def term(form: Form, x: Tensor) -> str:
        if not form:
            return x.latex() if as_latex else f"({x})" if len(value.parts) > 1 else str(x)
        if as_latex:
            return rf"q^{{{_exponent_text(value, form, True)}}} \left({x.latex()}\right)"
        return f"q^({_exponent_text(value, form, False)})*({x})"

    return " + ".join(term(form, value.parts[form]) for form in sorted(value.parts)) or "0"


def _exponent_text(value: Twisted, form: Form, as_latex: bool) -> str:
    algebra = value.algebra
    exponent = 0
    for (a, b), c in form:
        for i, parity in enumerate(algebra.presentation.parities, 1):
            first, second = (algebra.E[i, i].on_legs(leg + 1, of=value.legs) for leg in (a, b))
            exponent += c * (1 - 2 * parity) * first * second
    return algebra.tensor_of(exponent).latex() if as_latex else str(exponent)
