"""The names of the language for symmetries, other conventions, special bases and specialisation."""

from __future__ import annotations

from functools import partial

from qalgebra.algebra.algebra import Algebra
from qalgebra.language.scope import Deferred
from qalgebra.language.values import Form, Value
from qalgebra.quantum.symmetries import compose_form, symmetry

SYMMETRIES = ("T", "Tinv", "bar", "omega", "tau", "diagram")


def structure_names(algebra: Algebra) -> dict[str, Value]:
    """Nothing is built until a name is looked up."""
    return {
        **{name: Deferred(partial(symmetry, algebra, name)) for name in SYMMETRIES},
        "compose": Form(compose_form),
    }
