"""One matrix element of any element, by following it from one pattern. No module is built."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Tensor
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.modules.elements import characteristic_entry, moves, raising_entry
from qalgebra.modules.patterns import Pattern, changed_entry, is_valid, moved, row, weight_of
from qalgebra.modules.quotients import half_power
from qalgebra.modules.surds import Term, merged
from qalgebra.scalars.scalar import Scalar

# A pattern reached, the coefficient so far, and the exponents under the root.
_Path = tuple[Pattern, Scalar, frozenset[tuple[Any, int]]]


def matrix_element(x: Tensor, source: Pattern, target: Pattern) -> list[Term]:
    """Terms whose sum is ⟨target | x | source⟩ in the orthonormal basis."""
    if x.legs != 1:
        raise AlgebraError(f"a matrix element needs an element, not a tensor with {x.legs} legs")
    if source[0] != target[0] or not is_valid(target):
        return []
    if (closed := _characteristic_element(x, source, target)) is not None:
        return closed
    weight = weight_of(source)
    terms: list[Term] = []
    for ((word, torus),), coefficient in x._terms.items():
        start = coefficient * half_power(sum(k * weight[at] for at, k in unpack(torus)))
        paths: dict[_Path, int] = {(source, start, frozenset()): 1}
        for character in reversed(word):
            name, (i, j) = x.algebra.bases.alphabet[character].label(x._basis)
            longer: dict[_Path, int] = {}
            for (pattern, factor, radicand), count in paths.items():
                for reached, (entry, more) in _steps(pattern, i, j, name == "Eprime"):
                    path = (reached, factor * entry, frozenset(merged(dict(radicand), more).items()))
                    longer[path] = longer.get(path, 0) + count
                limits.check("terms", 20 * len(longer), "the number of paths from this pattern")
            paths = longer
        terms += [(count * c, dict(radicand)) for (end, c, radicand), count in paths.items() if end == target]
    return terms


def _steps(pattern: Pattern, i: int, j: int, prime: bool) -> Iterator[tuple[Pattern, Term]]:
    if i == j:
        yield pattern, (Scalar(weight_of(pattern)[i - 1]), {})
        return
    for reached, steps in moves(pattern, min(i, j), max(i, j) - 1, 1 if i < j else -1):
        yield reached, raising_entry(pattern if i < j else reached, steps, prime=prime).root_term()


def _characteristic_element(x: Tensor, source: Pattern, target: Pattern) -> list[Term] | None:
    """The entries of A and Ã next to the diagonal have a formula of one term."""
    for m in range(1, len(source)):
        for lower, upper, way in ((source, target, 1), (target, source, -1)):
            r = changed_entry(row(lower, m), row(upper, m), 1)
            if r is not None and moved(lower, r, m, 1) == upper and len(x._terms) <= 2 * m:
                for tilde, entry in ((False, (m, m + 1)), (True, (m + 1, m))):
                    if x == (x.algebra.Atilde if tilde else x.algebra.A)[entry[::way]]:
                        return [characteristic_entry(lower, r, m, tilde=tilde).root_term()]
    return None
