"""Vector and pseudo-vector Wigner coefficients, with the phases of Gould and Isaac."""

from __future__ import annotations

from collections.abc import Iterator

from qalgebra.modules.elements import moves
from qalgebra.modules.invariants import omega, omega_kr, step_of
from qalgebra.modules.patterns import Pattern, changed_entry, is_valid, row
from qalgebra.modules.quotients import NOTHING, Quotient, phase


def reduced_wigner(source: Pattern, target: Pattern, pseudo: bool) -> Quotient:
    """Its root is the reduced coefficient from (Λ, Λ0) to (Λ ± ε_k, Λ0) or to (Λ ± ε_k, Λ0 ± ε_r)."""
    (weight, branch), tilde = source, not pseudo
    k, r = (changed_entry(old, new, step_of(tilde)) for old, new in zip(source, target, strict=True))
    if k is None or (r is None and branch != target[1]):
        return NOTHING
    if r is None:
        return omega(weight, branch, k, tilde)
    return omega_kr(weight, branch, k, r, tilde) * Quotient(sign=phase(r - k))


def wigner(source: Pattern, i: int, target: Pattern, pseudo: bool) -> Quotient:
    """Its root is ⟨target | e_i ⊗ source⟩, a product of reduced coefficients down to row i."""
    n = len(source)
    if source[n - i + 1 :] != target[n - i + 1 :] or not is_valid(target):
        return NOTHING
    result = Quotient()
    for m in range(i, n + 1):
        old, new = ((row(pattern, m), row(pattern, m - 1)) for pattern in (source, target))
        result *= reduced_wigner(old, new, pseudo)
    return result


def couplings(source: Pattern, i: int, pseudo: bool) -> Iterator[tuple[Pattern, Quotient]]:
    """Each target that e_i ⊗ source reaches."""
    for target, _ in moves(source, i, len(source), step_of(not pseudo)):
        yield target, wigner(source, i, target, pseudo)
