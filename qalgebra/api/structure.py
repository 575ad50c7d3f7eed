"""The methods of U for maps, special bases, crystals and linear algebra."""

from __future__ import annotations

from collections.abc import Callable

from qalgebra.algebra.algebra import Algebra
from qalgebra.language.values import Value
from qalgebra.quantum.symmetries import Composition


class StructureMethods(Algebra):
    def compose(self, *maps: Callable[..., Value]) -> Composition:
        """The map that applies these from right to left."""
        return Composition(maps)
