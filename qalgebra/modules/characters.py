"""Which irreducible modules a tensor product holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import combinations, product

from qalgebra.modules.patterns import Weight, classical_roots


def product_constituents(highest: Mapping[Weight, int], weights: Mapping[Weight, int]) -> dict[Weight, int]:
    """The Brauer–Klimyk rule: add each weight to each highest weight, and reflect to a dominant one."""
    found: Counter[Weight] = Counter()
    for (top, copies), (weight, count) in product(highest.items(), weights.items()):
        roots = classical_roots([x + y for x, y in zip(top, weight, strict=True)])
        if len(set(roots)) == len(roots):
            sign = (-1) ** sum(x < y for x, y in combinations(roots, 2))
            found[tuple(x + k for k, x in enumerate(sorted(roots, reverse=True)))] += sign * copies * count
    return {weight: count for weight, count in found.items() if count}
