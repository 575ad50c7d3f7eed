"""Elements cut into lower, Cartan and upper parts, and the monomials in root vectors of one weight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Element, Tensor
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE, Scalar

# The positive root ε_i − ε_j, as (i, j) with i < j.
Root = tuple[int, int]
# The roots that occur in a monomial, in lexicographic order, each with its exponent.
Powers = tuple[tuple[Root, int], ...]
_PRIMED_BASIS = 1


class TriangularTerm(NamedTuple):
    """coefficient · Π Eprime[j,i]^a · Π E[k,k]^degree q^(halves·E[k,k]/2) · Π E[i,j]^b."""

    lower: Powers
    degrees: tuple[int, ...]
    halves: tuple[int, ...]
    upper: Powers
    coefficient: Scalar


def rank(algebra: Algebra) -> int:
    return len(algebra.presentation.parities)


def positive_roots(n: int) -> list[Root]:
    return list(combinations(range(1, n + 1), 2))


def as_element(algebra: Algebra, value: Value) -> Element:
    x = algebra(value)
    if not isinstance(x, Element):
        raise AlgebraError(f"expected an element of {algebra}, not a {type(x).__name__.lower()}")
    algebra.check_owns(x)
    return x


def integers(values: object, length: int | None, what: str) -> tuple[int, ...]:
    if isinstance(values, (str, set, dict)) or not isinstance(values, Iterable):
        raise AlgebraError(f"{what} must be a tuple of integers")
    entries = tuple(whole_number(value, f"an entry of {what}") for value in values)
    if length is not None and len(entries) != length:
        raise AlgebraError(
            f"{what} needs {length} {'entry' if length == 1 else 'entries'}, not {len(entries)}"
        )
    return entries


def natural_numbers(values: object, length: int, what: str) -> tuple[int, ...]:
    entries = integers(values, length, what)
    if min(entries, default=0) < 0:
        raise AlgebraError(f"{what} cannot have a negative entry")
    limits.check("exponent", max(entries, default=0), f"an entry of {what}")
    return entries


def triangular_terms(x: Element) -> Iterator[TriangularTerm]:
    """The terms of x in the basis whose root vectors come from the braid group, as QuaGroup's do."""
    return (term._replace(coefficient=coefficient) for coefficient, (term,) in triangular_legs(x))


def triangular_legs(x: Tensor) -> Iterator[tuple[Scalar, list[TriangularTerm]]]:
    """The same for a tensor: each coefficient, with a monomial for each leg."""
    bases, indices = x.algebra.bases, range(1, rank(x.algebra) + 1)

    def cut(word: str, torus: int) -> TriangularTerm:
        counts = {bases.alphabet[letter].label(0)[1]: count for letter, count in Counter(word).items()}
        halves = dict(unpack(torus))
        return TriangularTerm(
            tuple(((j, i), count) for (i, j), count in counts.items() if i > j),
            tuple(counts.get((k, k), 0) for k in indices),
            tuple(halves.get(k - 1, 0) for k in indices),
            tuple(((i, j), count) for (i, j), count in counts.items() if i < j),
            ONE,
        )

    for key, coefficient in bases.convert(x._terms, x._basis, _PRIMED_BASIS).items():
        shift = sum(bases.centred(*monomial)[1] for monomial in key)
        yield coefficient.shifted(shift), [cut(*monomial) for monomial in key]


def simple_coordinates(powers: Powers, n: int) -> tuple[int, ...]:
    """The sum of the roots, in terms of the simple ones."""
    return tuple(sum(count for (i, j), count in powers if i <= k < j) for k in range(1, n))


def root_partitions(weight: Sequence[int], limit: int) -> list[Powers] | None:
    """The ways to write Σ weight[k]·α_(k+1) as a sum of positive roots; None if more than `limit`."""
    n = len(weight) + 1
    partial: list[tuple[Powers, tuple[int, ...]]] = [((), (*weight, 0))]
    for i, j in positive_roots(n):
        # What is left at α_i belongs to roots that start at i. Those that do not end at j go on over α_j.
        extended = []
        for powers, left in partial:
            unplaced = left[i - 1]
            for going_on in range(min(unplaced, left[j - 1]) + 1):
                count = unplaced - going_on
                rest = list(left)
                rest[i - 1], rest[j - 1] = going_on, left[j - 1] - going_on
                extended.append(((*powers, ((i, j), count)) if count else powers, tuple(rest)))
            if len(extended) > limit:
                return None
        partial = extended
    return [powers for powers, _ in partial]
