"""Gaussian elimination on sparse vectors of scalars."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qalgebra.scalars.combinations import Key, added, scaled
from qalgebra.scalars.scalar import ONE, Scalar


def null_space(vectors: Iterable[Mapping[Key, Scalar]]) -> list[dict[int, Scalar]]:
    """A basis of the linear relations, by position. The last vector in each relation has coefficient 1."""
    pivots: dict[Key, tuple[dict[Key, Scalar], dict[int, Scalar]]] = {}
    relations = []
    for position, given in enumerate(vectors):
        vector, recipe = dict(given), {position: ONE}
        for pivot, (known, known_recipe) in pivots.items():
            if pivot in vector:
                factor = -vector[pivot] / known[pivot]
                vector, recipe = (
                    added(vector, scaled(known, factor)),
                    added(recipe, scaled(known_recipe, factor)),
                )
        if vector:
            pivots[next(iter(vector))] = vector, recipe
        else:
            relations.append(recipe)
    return relations
