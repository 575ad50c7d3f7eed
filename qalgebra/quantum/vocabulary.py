"""The names of the language for symmetries, other conventions, special bases and specialisation."""

from __future__ import annotations

from functools import partial

from qalgebra.algebra.algebra import Algebra
from qalgebra.language.scope import Deferred
from qalgebra.language.values import Form, Value
from qalgebra.quantum.canonical import canonical, kashiwara
from qalgebra.quantum.conventions import Convention
from qalgebra.quantum.pbw import divided
from qalgebra.quantum.specialisation import root_of_unity, subs_form
from qalgebra.quantum.symmetries import SYMMETRIES, compose_form, symmetry


def structure_names(algebra: Algebra) -> dict[str, Value]:
    """Nothing is built until a name is looked up."""
    return {
        **{name: Deferred(partial(symmetry, algebra, name)) for name in SYMMETRIES},
        **{name: Deferred(partial(Convention, algebra, name)) for name in ("jantzen", "kassel")},
        "compose": Form(compose_form),
        "divided": divided,
        "canonical": partial(canonical, algebra),
        "kashiwara_e": Deferred(partial(kashiwara, algebra, "kashiwara_e", -1)),
        "kashiwara_f": Deferred(partial(kashiwara, algebra, "kashiwara_f", 1)),
        "subs": Form(subs_form),
        "root_of_unity": root_of_unity,
    }
