"""Wigner coefficients and projectors read off from tensor products, with no closed formula."""

from __future__ import annotations

from functools import lru_cache

from qalgebra.modules.cut import CutModule, Embedding, cut_module, embedding
from qalgebra.modules.patterns import Pattern, Weight, bumped, highest_pattern, is_branch
from qalgebra.modules.sparse import Vector, combination
from qalgebra.modules.surds import Surd, square_root
from qalgebra.scalars.factoring import sign_for_large_q
from qalgebra.scalars.scalar import ONE


@lru_cache(maxsize=1024)
def summands(module: CutModule, pseudo: bool) -> dict[Weight, Embedding]:
    """The irreducible modules in (pseudo-)vector ⊗ module, by highest weight."""
    return {weight: embedding(module, weight, pseudo) for weight in module.coupled(pseudo).decompose()}


def projection(module: CutModule, weight: Weight, pseudo: bool, position: int) -> Vector:
    """The part of a basis vector of (pseudo-)vector ⊗ module that lies in V(weight)."""
    inside = summands(module, pseudo).get(weight)
    if inside is None:
        return {}
    parts = inside.components({position: ONE}, inside.space.weights[position])
    return combination(inside.vectors.__getitem__, parts)


@lru_cache(maxsize=1024)
def _free_sign(inside: Embedding) -> int:
    """The sign that makes the first coefficient with i = n positive."""
    start = inside.space.dim - inside.factor.dim
    return sign_for_large_q(next(x for v in inside.vectors.values() for at, x in v.items() if at >= start))


@lru_cache(maxsize=1 << 14)
def wigner(module: CutModule, source: Pattern, i: int, target: Pattern, pseudo: bool) -> Surd:
    inside = summands(module, pseudo).get(target[0])
    position = (i - 1) * module.dim + module._positions[source]
    if inside is None or position not in inside.vectors.get(target, ()):
        return Surd()
    length = square_root(inside.square_at(position) / inside.squares[target])
    value: Surd = length * (_free_sign(inside) * inside.vectors[target][position])
    return value


def reduced_wigner(module: CutModule, branch: Weight, weight: Weight, r: int, pseudo: bool) -> Surd:
    """From `branch` to the branch ± ε_r of V(weight), or to the same branch for r = 0.

    It is a coefficient between vectors that are highest for gl(n−1), divided by that of gl(n−1).
    """
    reached = bumped(branch, r, -1 if pseudo else 1) if r else branch
    if not is_branch(weight, reached):
        return Surd()
    source, target = highest_pattern(branch), highest_pattern(reached)
    whole = wigner(module, (module.highest_weight, *source), r or len(weight), (weight, *target), pseudo)
    if not r:
        return whole
    smaller = cut_module(module.algebra.subalgebra(len(branch)), branch)
    quotient: Surd = whole / wigner(smaller, source, r, target, pseudo)
    return quotient
