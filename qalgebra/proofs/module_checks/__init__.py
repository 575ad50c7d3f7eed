"""Checks on modules, and for symbolic weights."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qalgebra.proofs.instances import Instance
from qalgebra.proofs.module_checks import domains, products

MODULE_CHECKS: dict[str, Callable[..., Iterator[Instance]]] = {
    "on-modules": domains.on_modules,
    "on-branches": domains.on_branches,
    "on-patterns": domains.on_patterns,
    "on-pairs": products.on_pairs,
    "for-symbolic-weights": domains.for_symbolic_weights,
    "wigner-factorises": products.wigner_factorises,
}
