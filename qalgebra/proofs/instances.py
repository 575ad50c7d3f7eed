"""A claim's lines, as one difference for each choice of indices."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from qalgebra.errors import QalgebraError
from qalgebra.language.evaluator import arithmetic, instances
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.syntax import tree

EVERY = slice(None)


@dataclass(frozen=True)
class Instance:
    """Holds when `difference` is zero, or when it is not, for a statement with !=."""

    difference: Value
    indices: Mapping[str, Any] = field(default_factory=dict)
    must_vanish: bool = True
    # The module on which the difference was computed; None in the algebra itself.
    module: str | None = None
    # The height through which the difference is exact; None if it is exact throughout.
    height: int | None = None


def identity_instances(equation: tree.Equation, scope: Scope, part: slice = EVERY) -> Iterator[Instance]:
    equation = resolved(equation, scope)
    left_less_right = tree.Sum((equation.left, tree.Negation(equation.right)), place=equation.right.place)
    for inner in islice(instances(equation.quantifier, scope), part.start, part.stop):
        try:
            difference = arithmetic(left_less_right, inner)
        except QalgebraError as error:
            error.place = error.place or equation.right.place
            if inner.names:
                where = ", ".join(f"{name} = {value}" for name, value in inner.names.items())
                error.message += f" (at {where})"
            raise
        yield Instance(difference, inner.names, equation.sign == "==")
