"""The closed registry of statements that are not identities."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.proofs.certificate import certificate_part
from qalgebra.proofs.claims import Check
from qalgebra.proofs.instances import Instance
from qalgebra.proofs.module_checks import MODULE_CHECKS
from qalgebra.proofs.r_matrix_checks import R_MATRIX_CHECKS
from qalgebra.proofs.super_checks import SUPER_CHECKS
from qalgebra.proofs.symmetries import symmetry_respects_relations


def respects_relations(algebra: Algebra, name: str) -> Iterator[Instance]:
    """The map sends each defining relation, taken as words that are not yet reduced, to zero."""
    for relation, image in algebra.map(name).relation_images():
        yield Instance(image, {"relation": relation})


# Each takes the algebra, then the words that follow its name in the file, and may take `height=`.
CHECKS: dict[str, Callable[..., Iterator[Instance]]] = {
    "respects-relations": respects_relations,
    "symmetry-respects-relations": symmetry_respects_relations,
    "certificate": certificate_part,
    **MODULE_CHECKS,
    **R_MATRIX_CHECKS,
    **SUPER_CHECKS,
}


def check_instances(check: Check, algebra: Algebra, height: int) -> Iterator[Instance]:
    if check.name not in CHECKS:
        raise AlgebraError(f"there is no check {check.name}; there are: {', '.join(CHECKS)}", check.place)
    signature = inspect.signature(CHECKS[check.name])
    settings: dict[str, object] = {"height": height} if "height" in signature.parameters else {}
    if check.identity is not None:
        settings |= {"identity": check.identity, "definitions": check.definitions}
    try:
        signature.bind(algebra, *check.arguments, **settings)
    except TypeError as mismatch:
        raise AlgebraError(f"wrong arguments for the check {check.name}: {mismatch}", check.place) from None
    return CHECKS[check.name](algebra, *check.arguments, **settings)
