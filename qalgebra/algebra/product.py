"""The product of two linear combinations of monomials, with any number of legs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain

from qalgebra import caches
from qalgebra.algebra.monomials import Expansion, Key, Monomial, Terms, Weights, pairing, unpack
from qalgebra.algebra.straightening import TOO_MANY, Straightener, straightener_for
from qalgebra.bounds import limits
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.combinations import add_term, scaled
from qalgebra.scalars.scalar import ONE, Scalar, common_denominator


class Product:
    """Multiplication in one basis."""

    def __init__(self, system: RewriteSystem, weights: Weights, parity: Callable[[str], int]) -> None:
        self._system = system
        self._weights = weights
        self._parity = parity
        self._plain = straightener_for(system, weights, ONE)
        letters = system.alphabet.letters.values()
        self._scaled_letters = {letter.character for letter in letters if letter.is_scaled}
        self._harmless_letters = self._scaled_letters | set(system.alphabet.cartan)
        self._scale = system.alphabet.scale

    @cached_property
    def _rescaling(self) -> Straightener:
        return straightener_for(self._system, self._weights, self._scale)

    def __call__(self, x: Terms, y: Terms) -> Terms:
        return self._repeated(x, y, 1)

    def power(self, x: Terms, exponent: int) -> Terms:
        """x^exponent for a positive exponent, one factor at a time: squaring joins two swollen operands."""
        if len(x) == 1 and exponent > 3 and len(square := self(x, x)) < 2:
            # Nothing has swollen, so far.
            half = self.power(square, exponent // 2)
            return self(x, half) if exponent % 2 else half
        return self._repeated(x, x, exponent - 1) if exponent > 1 else x

    def _repeated(self, x: Terms, y: Terms, times: int) -> Terms:
        if not x or not y:
            return {}
        if len(x) == len(y) == 1 and times == 1 and (joined := self._joined(x, y)):
            return joined
        with caches.collector_paused():
            return self._without_fractions(x, y, times)

    def _joined(self, x: Terms, y: Terms) -> Terms | None:
        """The product of two single terms, if they have one leg and one of them has no word."""
        ((left, a),), ((right, b),) = x.items(), y.items()
        if len(left) > 1 or (left[0][0] and right[0][0]):
            return None
        ((first, torus),), ((second, more),) = left, right
        unpack(torus + more)
        return {((first + second, torus + more),): (a * b).shifted(pairing(torus, self._weights[second]))}

    def _without_fractions(self, x: Terms, y: Terms, times: int) -> Terms:
        """x^times·y. With letters rescaled and denominators cleared, the inner loops need no gcd."""
        straightener = self._straightener_for(x, y, times)
        if straightener is self._plain and times == 1 and min(len(x), len(y)) == 1:
            return self._checked(self._multiply(straightener, x, y, times))
        (x, count_x, below_x), (y, count_y, below_y) = _cleared(straightener, x), _cleared(straightener, y)
        product = self._checked(self._multiply(straightener, x, y, times))
        below, taken_on = below_x**times * below_y, count_x * times + count_y
        restored: Terms = {}
        for count, terms in _by_scaled_count(straightener, product).items():
            restored.update(_times(terms, straightener.scale ** (count - taken_on) / below))
        return restored

    def _straightener_for(self, x: Terms, y: Terms, times: int) -> Straightener:
        """Rescaling pays when several scaled letters must pass others. The result is the same either way."""
        left, right = _words(x), _words(y)
        if self._scaled_letters.isdisjoint("".join(left)) or self._harmless_letters.issuperset(
            "".join(right)
        ):
            return self._plain
        if times == 1 and min(max(map(len, left)), max(map(len, right))) == 1:
            return self._plain
        return self._rescaling

    def _multiply(self, straightener: Straightener, x: Terms, y: Terms, times: int) -> Terms:
        if len(next(iter(x))) > 1:
            for _ in range(times):
                _prepare(len(x), len(y))
                y = self._checked(self._many_legs(straightener, x, y))
            return y
        factor, product = _by_word(x), _by_word(y)
        for step in range(times):
            _prepare(len(x), sum(map(len, product.values())))
            if step % 4 == 3:
                _check_tori(chain.from_iterable(product.values()))
            product = straightener.multiply(factor, product)
        return {((word, torus),): c for word, row in product.items() for torus, c in row.items()}

    def _checked(self, terms: Terms) -> Terms:
        limits.check("terms", len(terms), TOO_MANY)
        _check_tori([torus for key in terms for _, torus in key])
        return terms

    def _many_legs(self, straightener: Straightener, x: Terms, y: Terms) -> Terms:
        known: dict[tuple[Monomial, Monomial], list[tuple[Key, Scalar]]] = {}

        def on_one_leg(left: Monomial, right: Monomial) -> list[tuple[Key, Scalar]]:
            halves = pairing(left[1], self._weights[right[0]])
            terms: list[tuple[Key, Scalar]] = [
                (((word, gained + left[1] + right[1]),), factor.shifted(halves) if halves else factor)
                for word, gained, _, factor in straightener.words(left[0], right[0])
            ]
            known[left, right] = terms
            return terms

        odd_before = [self._odd_legs_before(right) for right in y]
        total: Terms = {}
        for left, a in x.items():
            odd_legs = sum(self._parity(word) << leg for leg, (word, _) in enumerate(left))
            signed = (a, -a) if odd_legs else (a,)
            for (right, b), passed in zip(y.items(), odd_before, strict=True):
                partial: list[tuple[Key, Scalar]] = [((), signed[(odd_legs & passed).bit_count() % 2] * b)]
                for pair in zip(left, right, strict=True):
                    leg = known.get(pair) or on_one_leg(*pair)
                    partial = [
                        (key + more, c if d is ONE else c * d) for key, c in partial for more, d in leg
                    ]
                for key, coefficient in partial:
                    add_term(total, key, coefficient)
            limits.check("terms", len(total), TOO_MANY)
        return total

    def _odd_legs_before(self, key: Key) -> int:
        """A bit for each leg: the parity of the legs before it, which pass that leg of a left factor."""
        bits = passed = 0
        for leg, (word, _) in enumerate(key):
            bits |= passed << leg
            passed ^= self._parity(word)
        return bits


def _prepare(left_terms: int, right_terms: int) -> None:
    limits.check("terms", left_terms * right_terms // 10, TOO_MANY)
    caches.trim()


def _check_tori(tori: Iterable[int]) -> None:
    for torus in set(tori):
        unpack(torus)


def _words(terms: Terms) -> list[str]:
    return [word for key in terms for word, _ in key]


def _by_scaled_count(straightener: Straightener, terms: Terms) -> dict[int, Terms]:
    if straightener.scale is ONE:
        return {0: terms}
    groups: dict[int, Terms] = {}
    for key, coefficient in terms.items():
        letters = key[0][0] if len(key) == 1 else "".join([word for word, _ in key])
        groups.setdefault(straightener.scaled_count(letters), {})[key] = coefficient
    return groups


def _cleared(straightener: Straightener, terms: Terms) -> tuple[Terms, int, Scalar]:
    """Polynomial coefficients on rescaled words, with the k and d of the factor scale^k·d taken on."""
    groups = _by_scaled_count(straightener, terms)
    most = max(groups)
    rescaled: Terms = {}
    for count, group in groups.items():
        rescaled.update(group if count == most else _times(group, straightener.scale ** (most - count)))
    below = common_denominator(rescaled.values())
    return _times(rescaled, below), most, below


def _times(terms: Terms, factor: Scalar) -> Terms:
    return terms if factor == ONE else scaled(terms, factor)


def _by_word(terms: Terms) -> Expansion:
    expansion: Expansion = {}
    for ((word, torus),), coefficient in terms.items():
        expansion.setdefault(word, {})[torus] = coefficient
    return expansion
