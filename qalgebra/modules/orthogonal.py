"""Inner products and orthogonalisation, in a basis that is orthogonal but not normalised."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qalgebra.modules.sparse import Vector
from qalgebra.scalars.combinations import add_multiple
from qalgebra.scalars.scalar import ZERO, Scalar


def inner(x: Vector, y: Vector, squared_length: Callable[[int], Scalar]) -> Scalar:
    """The inner product in an orthogonal basis."""
    return sum((entry * y[at] * squared_length(at) for at, entry in x.items() if at in y), ZERO)


def orthogonalised(vectors: Sequence[Vector], squared_length: Callable[[int], Scalar]) -> list[Vector]:
    """Each vector less its projection on the later ones. That keeps the pivots of a reduced basis."""
    done: list[tuple[Vector, Scalar]] = []
    for given in reversed(vectors):
        vector = dict(given)
        for other, square in done:
            if overlap := inner(given, other, squared_length):
                add_multiple(vector, -overlap / square, other)
        done.append((vector, inner(vector, vector, squared_length)))
    return [vector for vector, _ in reversed(done)]
