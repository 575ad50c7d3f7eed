"""The values that the commands `module` and `wigner` list, as rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qalgebra.modules import invariants
from qalgebra.modules.irreducible import GelfandTsetlin
from qalgebra.modules.patterns import Pattern, Weight, bumped, is_dominant
from qalgebra.modules.quotients import Quotient
from qalgebra.modules.surds import Surd
from qalgebra.modules.wigner import couplings


def matrix_entries(module: GelfandTsetlin, x: object) -> list[tuple[Pattern, Pattern, Any]]:
    """Each non-zero ⟨target | x | source⟩ of an element, as (source, target, value)."""
    matrix = module.matrix(x)
    if module.q is None:
        found = [(j, i, value) for (i, j), value in matrix.items()]
    else:
        entries = matrix.tocoo()
        found = sorted(zip(entries.col.tolist(), entries.row.tolist(), entries.data.tolist(), strict=True))
    return [(module.patterns[j], module.patterns[i], value) for j, i, value in found]


def branch_values(weight: Weight, branch: Weight, q: float | None) -> dict[str, Any]:
    """The invariants on one branch, as lists over k and r. None stands for one that is undefined there."""

    def value(quotient: Quotient) -> Any:
        # A Surd keeps large q-numbers as they are.
        return Surd([quotient.term()]) if q is None else quotient.value(q)

    def kind(tilde: bool) -> dict[str, Any]:
        ks, rs = range(1, len(weight) + 1), range(1, len(weight))
        defined = {r: is_dominant(bumped(branch, r, invariants.step_of(tilde))) for r in rs}
        return {
            "omega": [value(invariants.omega(weight, branch, k, tilde)) for k in ks],
            "gamma": [value(invariants.gamma(weight, branch, r, tilde)) for r in rs],
            "mu": [value(invariants.mu(weight, branch, r, tilde)) if defined[r] else None for r in rs],
            "omega_kr": [
                [value(invariants.omega_kr(weight, branch, k, r, tilde)) if defined[r] else None for r in rs]
                for k in ks
            ],
        }

    plain, tilde = kind(False), kind(True)
    return {name + end: values[name] for name in plain for end, values in (("", plain), ("_tilde", tilde))}


def wigner_entries(
    sources: Iterable[Pattern], components: Iterable[int], pseudo: bool, q: float | None
) -> Iterator[tuple[int, Pattern, Pattern, Any]]:
    """Each ⟨target | e_i ⊗ source⟩ that the selection rules allow, as (i, source, target, value)."""
    for source in sources:
        for i in components:
            for target, quotient in couplings(source, i, pseudo):
                yield i, source, target, quotient.root(q)
