"""The PBW monomials of one weight, up to a degree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from math import comb, prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import Element
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.quantum.triangular import Root, integers, positive_roots, rank
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import q

_CARTAN_KINDS = ("whole", "half", "polynomial", "none")
Word = tuple[Root, ...]


def weight_basis(algebra: Algebra, weight: Iterable[int], degree: int, cartan: str) -> list[Element]:
    n = rank(algebra)
    target = integers(weight, n, "a weight")
    degree = whole_number(degree, "a degree")
    if cartan not in _CARTAN_KINDS:
        raise AlgebraError(f"cartan must be one of {', '.join(map(repr, _CARTAN_KINDS))}")
    if degree < 0:
        raise AlgebraError("a degree cannot be negative")
    limits.check("exponent", degree, "the degree")
    halves = _halves(algebra, degree)
    found: list[tuple[int, Word, int, Word]] = []
    count = 0
    for upper_weight, uppers in halves.items():
        lowers = halves.get(tuple(u - t for u, t in zip(upper_weight, target, strict=True)), [])
        for lower, upper in product(lowers, uppers):
            for spare in range(degree - len(lower) - len(upper) + 1):
                count += _cartan_count(n, spare, cartan)
                limits.check("terms", 10 * count, "ten times the number of monomials")
                found.append((len(lower) + spare + len(upper), lower, spare, upper))
    E, one = algebra.E, algebra(1)
    return [
        prod([*(E[j, i] for i, j in lower), middle, *(E[root] for root in upper)], start=one)
        for _, lower, spare, upper in sorted(found)
        for middle in _cartan_monomials(algebra, spare, cartan)
    ]


def _halves(algebra: Algebra, degree: int) -> dict[tuple[int, ...], list[Word]]:
    """The ordered words of at most this many positive roots, by weight. An odd root occurs at most once."""
    n, parities = rank(algebra), algebra.presentation.parities
    roots = positive_roots(n)
    limits.check(
        "terms", comb(len(roots) + degree, degree) * max(n, degree), "the size of the search for monomials"
    )
    words: dict[tuple[int, ...], list[Word]] = {}
    for length in range(degree + 1):
        for word in combinations_with_replacement(roots, length):
            if not any(word.count((i, j)) > 1 for i, j in set(word) if parities[i - 1] != parities[j - 1]):
                weight = tuple(sum((i == k) - (j == k) for i, j in word) for k in range(1, n + 1))
                words.setdefault(weight, []).append(word)
    return words


def _cartan_count(n: int, degree: int, kind: str) -> int:
    if not degree or kind == "none":
        return int(not degree)
    if kind == "polynomial":
        return comb(n + degree - 1, degree)
    return sum(2**k * comb(n, k) * comb(degree - 1, k - 1) for k in range(1, min(n, degree) + 1))


def _cartan_monomials(algebra: Algebra, degree: int, kind: str) -> Iterator[Value]:
    """The products of exactly this many Cartan letters, with nothing cancelling."""
    if kind == "none" and degree:
        return
    E = algebra.E
    for chosen in combinations_with_replacement(range(1, rank(algebra) + 1), degree):
        powers = {k: chosen.count(k) for k in dict.fromkeys(chosen)}
        if kind == "polynomial":
            yield prod(E[k, k] ** m for k, m in powers.items())
            continue
        for signs in product((1, -1), repeat=len(powers)):
            exponent = sum(sign * m * E[k, k] for sign, (k, m) in zip(signs, powers.items(), strict=True))
            yield q ** (exponent / 2 if kind == "half" and powers else exponent)
