"""What a truncated series leaves out, and how that changes under each operation.

A PBW term has, on each leg, a lower height and an upper height. Together they are its signature. The terms
left out of a series all lie at or beyond one of a few corners in the space of signatures; every other term
is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from math import inf

# The lower and the upper height on one leg.
Heights = tuple[float, float]
Signature = tuple[Heights, ...]
FLAT: Heights = (0, 0)


def least_in_product(left: Heights, right: Heights, most_left: Heights, most_right: Heights) -> Heights:
    """The least heights in a product. The left factor's upper part can cancel the right one's lower part."""
    return left[0] + _excess(right[0], most_left[1]), right[1] + _excess(left[1], most_right[0])


def _excess(height: float, cancelled: float) -> float:
    return 0 if cancelled >= height else height - cancelled


def _reaches(signature: Signature, corner: Signature) -> bool:
    return all(l >= low and u >= up for (l, u), (low, up) in zip(signature, corner, strict=True))


def _splits(height: float) -> list[tuple[float, float]]:
    return [(inf, 0), (0, inf)] if height == inf else [(k, height - k) for k in range(int(height) + 1)]


@dataclass(frozen=True)
class Precision:
    # The greatest heights of any term, left out or not.
    most: Signature
    corners: tuple[Signature, ...] = ()

    @classmethod
    def of(cls, most: Iterable[Heights], corners: Iterable[Iterable[Heights]]) -> Precision:
        least: list[Signature] = []
        for corner in sorted({tuple(corner) for corner in corners}):
            if not any(_reaches(corner, known) for known in least):
                least.append(corner)
        return cls(tuple(most), tuple(least))

    def is_exact_at(self, signature: Signature) -> bool:
        return not any(_reaches(signature, corner) for corner in self.corners)

    def leg_heights(self) -> tuple[float, ...]:
        """For each leg, the height through which all terms are exact, whatever the other legs hold."""
        return tuple(
            min((max(c[leg]) - 1 for c in self.corners), default=inf) for leg in range(len(self.most))
        )

    def height(self) -> float:
        """Terms whose lower heights add up to at most this, and the upper ones too, are exact; or −1."""
        joint = min((max(map(sum, zip(*corner, strict=True))) - 1 for corner in self.corners), default=inf)
        return min([joint, *(height for height in self.leg_heights() if height >= 0)])

    def __add__(self, other: Precision) -> Precision:
        most = ((max(a[0], b[0]), max(a[1], b[1])) for a, b in zip(self.most, other.most, strict=True))
        return Precision.of(most, self.corners + other.corners)

    def __mul__(self, other: Precision) -> Precision:
        flat = (FLAT,) * len(self.most)
        pairs = [(corner, flat) for corner in self.corners] + [(flat, corner) for corner in other.corners]
        return Precision.of(
            ((a[0] + b[0], a[1] + b[1]) for a, b in zip(self.most, other.most, strict=True)),
            (map(least_in_product, left, right, self.most, other.most) for left, right in pairs),
        )

    def _replaced(
        self, at: int, count: int, most: Signature, least: Callable[..., Iterable[Signature]]
    ) -> Precision:
        """`count` legs from `at` become others, with these greatest heights and these least ones."""
        return Precision.of(
            self.most[:at] + most + self.most[at + count :],
            (c[:at] + new + c[at + count :] for c in self.corners for new in least(*c[at : at + count])),
        )

    def coproduct(self, at: int) -> Precision:
        def shared_out(heights: Heights) -> Iterable[Signature]:
            return (tuple(zip(l, u, strict=True)) for l, u in product(*map(_splits, heights)))

        return self._replaced(at, 1, (self.most[at],) * 2, shared_out)

    def counit(self, at: int) -> Precision:
        return self._replaced(at, 1, (), lambda heights: [()] if heights == FLAT else [])

    def antipode(self, at: int) -> Precision:
        """The upper part comes to stand on the left, where it can cancel the lower part."""
        most = self.most[at]
        return self._replaced(
            at, 1, (most,), lambda h: [(least_in_product((0, h[1]), (h[0], 0), most, most),)]
        )

    def star(self, at: int) -> Precision:
        return self._replaced(at, 1, (self.most[at][::-1],), lambda heights: [(heights[::-1],)])

    def multiplied(self, at: int) -> Precision:
        left, right = self.most[at : at + 2]
        most = (left[0] + right[0], left[1] + right[1])
        return self._replaced(at, 2, (most,), lambda a, b: [(least_in_product(a, b, left, right),)])

    def placed(self, positions: tuple[int, ...], legs: int) -> Precision:
        def spread(signature: Signature) -> Signature:
            return tuple(signature[positions.index(leg)] if leg in positions else FLAT for leg in range(legs))

        return Precision.of(spread(self.most), map(spread, self.corners))

    def remainder(self) -> str:
        """The terms left out, in words."""

        def described(corner: Signature) -> str:
            bounds = [
                f"{half} height > {int(height) - 1}" + f" on leg {leg}" * (len(corner) > 1)
                for leg, heights in enumerate(corner, 1)
                for half, height in zip(("lower", "upper"), heights, strict=True)
                if height
            ]
            return " and ".join(bounds) or "1"

        if len(self.corners) > 4 and self.height() >= 0:
            return f"O(total lower or upper height > {int(self.height())})"
        return f"O({', or '.join(map(described, self.corners))})"
