"""Monomials: a normal word without exponentials, times q^(Σ k_i H_i/2) on its right.

The vector k, called the torus part, is packed into one integer, so that adding two costs one addition.
Weights are packed the same way.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from qalgebra.caches import Table
from qalgebra.errors import LimitError
from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.scalars.combinations import Row
from qalgebra.scalars.scalar import Scalar

Monomial = tuple[str, int]
# One monomial for each leg.
Key = tuple[Monomial, ...]
Terms = dict[Key, Scalar]
UNIT: Monomial = ("", 0)
# For each normal word, what stands on its right: the coefficient of each torus part.
Expansion = dict[str, Row]
# (word, torus, halves, c) stands for c·q^(halves/2)·word·torus. A list of pieces may repeat a monomial.
Piece = tuple[str, int, int, Scalar]

_WIDTH = 64
# Entries stay far enough below the width that a sum of a few cannot spill into a neighbour.
_LARGEST = 2**60


def _checked(entry: int) -> int:
    if abs(entry) >= _LARGEST:
        raise LimitError("a coefficient of a Cartan generator in an exponent of q must stay below 2^59")
    return entry


def pack(entries: Iterable[tuple[int, int]]) -> int:
    """The packed vector with these (position, entry) pairs."""
    return sum(_checked(entry) << (_WIDTH * position) for position, entry in entries)


@lru_cache(maxsize=1 << 16)
def unpack(packed: int) -> tuple[tuple[int, int], ...]:
    """The (position, entry) pairs with a non-zero entry. Refuses a vector that has grown too large."""
    entries = []
    position = 0
    while packed:
        entry = (packed + (1 << _WIDTH - 1)) % (1 << _WIDTH) - (1 << _WIDTH - 1)
        if entry:
            entries.append((position, _checked(entry)))
        packed = (packed - entry) >> _WIDTH
        position += 1
    return tuple(entries)


@lru_cache(maxsize=1 << 18)
def pairing(torus: int, weight: int) -> int:
    """The power of q^(1/2) that the torus part gains as it moves right, past a word of this weight."""
    entries = dict(unpack(weight))
    return sum(entry * entries.get(position, 0) for position, entry in unpack(torus))


class Weights(Table[str, int]):
    """The packed weight of each word, worked out when it is first asked for."""

    def __init__(self, alphabet: Alphabet) -> None:
        super().__init__()
        self._alphabet = alphabet

    def __missing__(self, word: str) -> int:
        if len(word) == 1:
            weight = pack(self._alphabet[word].weight.items())
        elif len(word) < 32:
            weight = sum(map(self.__getitem__, word))
        else:
            weight = sum(count * self[letter] for letter, count in Counter(word).items())
        return self.keep(word, weight, 150 + len(word) + weight.bit_length() // 8)


def split_exponentials(word: str, alphabet: Alphabet, weights: Weights) -> tuple[str, int, int]:
    """Move a word's exponentials to its right end: the word left, the torus part, the power of q^(1/2)."""
    kept, torus, halves = [], 0, 0
    for character in word:
        letter = alphabet[character]
        if letter.is_exponential:
            torus += pack([(alphabet.cartan_position(letter), letter.sign)])
        else:
            kept.append(character)
            halves += pairing(torus, weights[character]) if torus else 0
    return "".join(kept), torus, halves
