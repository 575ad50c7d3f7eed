"""The universal R-matrix is q^(Σ s_i E_ii ⊗ E_ii)·Θ. This builds Θ, as an ordered product."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.legs import tensor
from qalgebra.algebra.tensor import Tensor
from qalgebra.bounds import limits
from qalgebra.language.values import total

# A weight in the root lattice, by its coefficients on the simple roots.
RootWeight = tuple[int, ...]


def theta(algebra: Algebra, height: int, *, inverse: bool = False) -> Tensor:
    """Θ or its inverse, through this root height."""
    whole: Tensor = total(theta_by_weight(algebra, height, inverse).values())
    return whole


@lru_cache(maxsize=64)
def theta_by_weight(
    algebra: Algebra, height: int, inverse: bool, bound: RootWeight | None = None
) -> dict[RootWeight, Tensor]:
    """The parts of Θ by the weight of their second leg, up to a height and, if given, below a bound."""
    n = len(algebra.presentation.parities)
    term: Callable[[int, int, int, int], Tensor] = algebra._file_scope["exponential_term"]
    roots = list(combinations(range(1, n + 1), 2))
    parts: dict[RootWeight, Tensor] = {(0,) * (n - 1): tensor(algebra(1), 1)}
    for i, j in reversed(roots) if inverse else roots:
        grown = dict(parts)
        for k in range(1, height // (j - i) + 1):
            factor = term(i, j, k, -1 if inverse else 1)
            for weight, part in parts.items() if factor else ():
                raised = tuple(entry + k * (i <= at < j) for at, entry in enumerate(weight, 1))
                if sum(raised) <= height and all(map(int.__le__, raised, bound or raised)):
                    grown[raised] = grown.get(raised, 0) + part * factor
            limits.check("terms", len(grown) * 100, "the number of terms in R")
        parts = grown
    return parts
