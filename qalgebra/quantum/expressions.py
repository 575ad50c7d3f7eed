"""Expressions in R. Each can be worked out to a height, or exactly as far as given modules can see."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import inf

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError, DivisionError
from qalgebra.quantum.precision import FLAT, Precision
from qalgebra.quantum.rmatrix import RootWeight, theta, theta_by_weight
from qalgebra.quantum.twisted import Twisted, by_signature

# The weights that can act on a leg without giving zero, closed under negation; None if all can.
Reach = frozenset[RootWeight] | None
# A height for every R that has none of its own, or the reach of each leg.
Request = int | tuple[Reach, ...]

_MOST_KEPT = 24

# What each map does to E_ii, whether it reverses products, and what it does to the precision.
HOPF_MAPS = {
    "Delta": ((1, 1), False, Precision.coproduct),
    "DeltaT": ((1, 1), False, Precision.coproduct),
    "eps": ((), False, Precision.counit),
    "S": ((-1,), True, Precision.antipode),
    "Sinv": ((-1,), True, Precision.antipode),
    "star": ((1,), True, Precision.star),
}


class Expression(ABC):
    def __init__(self, algebra: Algebra, legs: int, *operands: Expression) -> None:
        self.algebra = algebra
        self.legs = legs
        self.depth: int = 1 + max((operand.depth for operand in operands), default=0)
        self.known_inverse: Expression | None = None
        self._precisions: dict[float, Precision] = {}
        self._expansions: dict[Request, Twisted] = {}

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_expansions": {}}

    def precision(self, height: float) -> Precision:
        """What is left out if R is taken to this height. An infinite one shows the limit."""
        if height not in self._precisions:
            self._precisions[height] = self._precision(height)
        return self._precisions[height]

    def expand(self, request: Request) -> Twisted:
        value = self._expansions.get(request)
        if value is None:
            value = self._expand(request)
            if isinstance(request, int):
                value = value.exact_part(self.precision(request))
            self._expansions = dict(list(self._expansions.items())[-_MOST_KEPT:]) | {request: value}
        return value

    def inverse(self) -> Expression:
        if self.known_inverse is None:
            inverse = self._inverse()
            inverse.known_inverse, self.known_inverse = self, inverse
        return self.known_inverse

    @abstractmethod
    def _precision(self, height: float) -> Precision: ...

    @abstractmethod
    def _expand(self, request: Request) -> Twisted: ...

    def _inverse(self) -> Expression:
        raise DivisionError(
            "this infinite sum cannot be inverted: only products of R, u, v and their coproducts can"
        )


class Constant(Expression):
    def __init__(self, value: Tensor) -> None:
        super().__init__(value.algebra, value.legs)
        self.value = value

    def _precision(self, height: float) -> Precision:
        signatures = [(FLAT,) * self.legs, *by_signature(self.value)]
        legs = zip(*signatures, strict=True)
        return Precision(tuple((max(l for l, _ in leg), max(u for _, u in leg)) for leg in legs))

    def _expand(self, request: Request) -> Twisted:
        return Twisted.of(self.algebra, self.legs, [((), self.value)])

    def _inverse(self) -> Expression:
        return Constant(self.value.inverse())


class UniversalR(Expression):
    """R or its inverse, with a height of its own or none."""

    def __init__(self, algebra: Algebra, height: int | None, is_inverse: bool = False) -> None:
        super().__init__(algebra, 2)
        self.height = height
        self.is_inverse = is_inverse

    def _precision(self, height: float) -> Precision:
        first = 1 + (height if self.height is None else self.height)
        return Precision(((inf, 0), (0, inf)), (((first, 0), (0, first)),))

    def _expand(self, request: Request) -> Twisted:
        if isinstance(request, int):
            parts = [
                theta(self.algebra, request if self.height is None else self.height, inverse=self.is_inverse)
            ]
        else:
            reaches = [reach for reach in request if reach is not None]
            if not reaches:
                raise AlgebraError("an R with neither leg in a module is still an infinite sum")
            weights = [weight for weight in frozenset.intersection(*reaches) if min(weight, default=0) >= 0]
            bound = tuple(map(max, zip(*weights, strict=True)))
            known = theta_by_weight(self.algebra, max(map(sum, weights)), self.is_inverse, bound)
            parts = [known[weight] for weight in weights if weight in known]
        series = Twisted.of(self.algebra, 2, (((), part) for part in parts))
        cartan = Twisted(self.algebra, 2, {(((0, 1), -1 if self.is_inverse else 1),): parts[0] ** 0})
        return series.times(cartan, None) if self.is_inverse else cartan.times(series, None)

    def _inverse(self) -> Expression:
        return UniversalR(self.algebra, self.height, not self.is_inverse)


class Sum(Expression):
    def __init__(self, left: Expression, right: Expression) -> None:
        super().__init__(left.algebra, left.legs, left, right)
        self.left, self.right = left, right

    def _precision(self, height: float) -> Precision:
        return self.left.precision(height) + self.right.precision(height)

    def _expand(self, request: Request) -> Twisted:
        return self.left.expand(request) + self.right.expand(request)


class Product(Expression):
    def __init__(self, left: Expression, right: Expression) -> None:
        super().__init__(left.algebra, left.legs, left, right)
        self.left, self.right = left, right

    def _precision(self, height: float) -> Precision:
        return self.left.precision(height) * self.right.precision(height)

    def _expand(self, request: Request) -> Twisted:
        precision = self.precision(request) if isinstance(request, int) else None
        return self.left.expand(request).times(self.right.expand(request), precision)

    def _inverse(self) -> Expression:
        return Product(self.right.inverse(), self.left.inverse())


class Placed(Expression):
    """The operand's legs at these positions, counted from 0, among `legs`."""

    def __init__(self, operand: Expression, positions: tuple[int, ...], legs: int) -> None:
        super().__init__(operand.algebra, legs, operand)
        self.operand, self.positions = operand, positions

    def _precision(self, height: float) -> Precision:
        return self.operand.precision(height).placed(self.positions, self.legs)

    def _expand(self, request: Request) -> Twisted:
        inner = request if isinstance(request, int) else tuple(request[at] for at in self.positions)
        return self.operand.expand(inner).placed(self.positions, self.legs)

    def _inverse(self) -> Expression:
        return Placed(self.operand.inverse(), self.positions, self.legs)


class Multiplied(Expression):
    """The operand with the legs `at` and `at + 1` multiplied."""

    def __init__(self, operand: Expression, at: int) -> None:
        super().__init__(operand.algebra, operand.legs - 1, operand)
        self.operand, self.at = operand, at

    def _precision(self, height: float) -> Precision:
        return self.operand.precision(height).multiplied(self.at)

    def _expand(self, request: Request) -> Twisted:
        inner = request if isinstance(request, int) else request[: self.at + 1] + request[self.at :]
        return self.operand.expand(inner).multiplied(self.at)


class Mapped(Expression):
    """One of the Hopf maps, on one leg."""

    def __init__(self, operand: Expression, morphism: Morphism, at: int) -> None:
        self.images, self.reverses, self.on_precision = HOPF_MAPS[morphism.name]
        super().__init__(operand.algebra, operand.legs + len(self.images) - 1, operand)
        self.operand, self.map_name, self.at = operand, morphism.name, at

    def _precision(self, height: float) -> Precision:
        return self.on_precision(self.operand.precision(height), self.at)

    def _expand(self, request: Request) -> Twisted:
        if not isinstance(request, int):
            after = self.at + len(self.images)
            request = (*request[: self.at], self._joint_reach(request[self.at : after]), *request[after:])
        return self.operand.expand(request).mapped(
            self.algebra.map(self.map_name), self.at, self.images, self.reverses
        )

    def _joint_reach(self, reaches: tuple[Reach, ...]) -> Reach:
        """The reach of a tensor product of modules; of none, that is the trivial module."""
        joint = frozenset([(0,) * (len(self.algebra.presentation.parities) - 1)])
        for reach in reaches:
            if reach is None:
                return None
            joint = frozenset(tuple(map(int.__add__, a, b)) for a in joint for b in reach)
        return joint

    def _inverse(self) -> Expression:
        if self.reverses and self.legs > 1:
            return super()._inverse()
        return Mapped(self.operand.inverse(), self.algebra.map(self.map_name), self.at)
