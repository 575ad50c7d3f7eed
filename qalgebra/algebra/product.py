"""The product of two linear combinations of monomials, with any number of legs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from qalgebra.algebra.monomials import Key, Monomial, Terms, Weights, pairing, unpack
from qalgebra.algebra.straightening import straightener_for
from qalgebra.bounds import limits
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.combinations import add_term, scaled
from qalgebra.scalars.scalar import ONE, Scalar, common_denominator

_TOO_MANY = "the number of terms in a product"


class Product:
    """Multiplication in one basis."""

    def __init__(self, system: RewriteSystem, weights: Weights, parity: Callable[[str], int]) -> None:
        self._straightener = straightener_for(system, weights)
        self._weights = weights
        self._parity = parity

    def __call__(self, x: Terms, y: Terms) -> Terms:
        if not x or not y:
            return {}
        limits.check("terms", len(x) * len(y) // 10, _TOO_MANY)
        self._straightener.trim()
        # With letters rescaled and denominators cleared, the inner loops need no gcd.
        (x, count_x, below_x), (y, count_y, below_y) = self._cleared(x), self._cleared(y)
        product = self._one_leg(x, y) if len(next(iter(x))) == 1 else self._many_legs(x, y)
        for torus in {torus for key in product for _, torus in key}:
            unpack(torus)
        below = below_x * below_y
        restored: Terms = {}
        for count, terms in self._by_scaled_count(product).items():
            restored.update(_times(terms, self._straightener.scale ** (count - count_x - count_y) / below))
        return restored

    def _by_scaled_count(self, terms: Terms) -> dict[int, Terms]:
        groups: dict[int, Terms] = {}
        for key, coefficient in terms.items():
            letters = key[0][0] if len(key) == 1 else "".join([word for word, _ in key])
            groups.setdefault(self._straightener.scaled_count(letters), {})[key] = coefficient
        return groups

    def _cleared(self, terms: Terms) -> tuple[Terms, int, Scalar]:
        """Polynomial coefficients on rescaled words, with the k and d of the factor scale^k·d taken on."""
        groups = self._by_scaled_count(terms)
        most = max(groups)
        rescaled: Terms = {}
        for count, group in groups.items():
            rescaled.update(
                group if count == most else _times(group, self._straightener.scale ** (most - count))
            )
        below = common_denominator(rescaled.values())
        return _times(rescaled, below), most, below

    def _one_leg(self, x: Terms, y: Terms) -> Terms:
        total: dict[Monomial, Scalar] = {}
        words_of_x = _by_word(x)
        for right, right_part in _by_word(y).items():
            weight = self._weights[right]
            for left, left_part in words_of_x.items():
                cartan: dict[int, Scalar] = {}
                for left_torus, a in left_part:
                    if left_torus and (halves := pairing(left_torus, weight)):
                        a = a.shifted(halves)
                    for right_torus, b in right_part:
                        add_term(cartan, left_torus + right_torus, a * b)
                for (word, gained), factor in self._straightener.words(left, right).items():
                    for torus, c in cartan.items():
                        add_term(total, (word, gained + torus), c if factor is ONE else c * factor)
                if len(total) > limits.terms:
                    limits.check("terms", len(total), _TOO_MANY)
        return {(monomial,): coefficient for monomial, coefficient in total.items()}

    def _many_legs(self, x: Terms, y: Terms) -> Terms:
        @cache
        def on_one_leg(left: Monomial, right: Monomial) -> list[tuple[Key, Scalar]]:
            halves = pairing(left[1], self._weights[right[0]])
            return [
                (((word, gained + left[1] + right[1]),), factor.shifted(halves) if halves else factor)
                for (word, gained), factor in self._straightener.words(left[0], right[0]).items()
            ]

        total: Terms = {}
        for left, a in x.items():
            for right, b in y.items():
                partial: list[tuple[Key, Scalar]] = [((), -a * b if self._crossings(left, right) else a * b)]
                for pair in zip(left, right, strict=True):
                    leg = on_one_leg(*pair)
                    partial = [
                        (key + more, c if d is ONE else c * d) for key, c in partial for more, d in leg
                    ]
                for key, coefficient in partial:
                    add_term(total, key, coefficient)
            limits.check("terms", len(total), _TOO_MANY)
        return total

    def _crossings(self, left: Key, right: Key) -> int:
        """1 if an odd number of odd legs of the right factor pass odd legs of the left one."""
        crossings = passed = 0
        for (left_word, _), (right_word, _) in zip(left, right, strict=True):
            crossings += passed * self._parity(left_word)
            passed += self._parity(right_word)
        return crossings % 2


def _times(terms: Terms, factor: Scalar) -> Terms:
    return terms if factor == ONE else scaled(terms, factor)


def _by_word(terms: Terms) -> dict[str, list[tuple[int, Scalar]]]:
    groups: dict[str, list[tuple[int, Scalar]]] = {}
    for ((word, torus),), coefficient in terms.items():
        groups.setdefault(word, []).append((torus, coefficient))
    return groups
