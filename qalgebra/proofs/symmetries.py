"""The check that a map of rules/gl.maps is well defined."""

from __future__ import annotations

from collections.abc import Iterator

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.language.evaluator import index_range
from qalgebra.proofs.instances import Instance
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.quantum.symmetries import schemas, symmetry


def symmetry_respects_relations(algebra: Algebra, name: str) -> Iterator[Instance]:
    """The map, or each of the family, sends every defining relation to zero."""
    if name not in schemas() or not isinstance(algebra, GeneralLinear):
        raise AlgebraError(f"{algebra} has no symmetry {name}")
    found = symmetry(algebra, name)
    binders = schemas()[name].binders
    for one in [found[i] for i in index_range(binders[0], algebra.scope)] if binders else [found]:
        for relation, image in one.relation_images():
            yield Instance(image, {"map": one.name, "relation": relation})
