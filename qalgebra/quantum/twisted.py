"""Finite sums of terms Q·X, where X is a tensor and Q = q^(quadratic form in the E_ii) is kept symbolic.

With (E_a, E_b) for Σ_i s_i E_ii E_ii, the first factor on leg a and the second on leg b, a form is
Σ c·(E_a, E_b) over a ≤ b. Moving a word past Q leaves a factor q^(linear form), which X absorbs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from qalgebra.algebra import legs as tensor_legs
from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.monomials import Key, Terms, pack, unpack
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.language.values import total
from qalgebra.quantum.precision import Heights, Precision, Signature, least_in_product
from qalgebra.scalars.scalar import q_power

Form = tuple[tuple[tuple[int, int], int], ...]
# What E_a becomes: a coefficient for each new leg.
Substitution = Sequence[Mapping[int, int]]
Label = TypeVar("Label")


@lru_cache(maxsize=1 << 16)
def word_heights(algebra: Algebra, word: str) -> Heights:
    steps = [j - i for _, (i, j) in (algebra.bases.alphabet[letter].labels[0] for letter in word)]
    return -sum(step for step in steps if step < 0), sum(step for step in steps if step > 0)


def grouped(x: Tensor, label: Callable[[Key], Label]) -> dict[Label, Tensor]:
    groups: dict[Label, Terms] = {}
    for key, coefficient in x._terms.items():
        groups.setdefault(label(key), {})[key] = coefficient
    return {name: x._with(terms) for name, terms in groups.items()}


def by_signature(x: Tensor) -> dict[Signature, Tensor]:
    return grouped(x, lambda key: tuple([word_heights(x.algebra, word) for word, _ in key]))


def _by_weights(x: Tensor) -> dict[tuple[int, ...], Tensor]:
    return grouped(x, lambda key: tuple([x.algebra.bases.weights[word] for word, _ in key]))


def _substituted(form: Form, substitution: Substitution) -> Form:
    result: Counter[tuple[int, int]] = Counter()
    for (a, b), c in form:
        for new_a, x in substitution[a].items():
            for new_b, y in substitution[b].items():
                result[min(new_a, new_b), max(new_a, new_b)] += c * x * y
    return tuple(sorted((pair, c) for pair, c in result.items() if c))


def _shifted(x: Tensor, form: Form, substitution: Substitution, shifts: Sequence[int]) -> Tensor:
    """x, times what Q gives off when each E_a becomes its substitute less the packed weight shifts[a]."""
    signs = [1 - 2 * parity for parity in x.algebra.presentation.parities]
    tori, halves = [0] * x.legs, 0
    for (a, b), c in form:
        for moved, other in ((a, b), (b, a)):
            for leg, factor in substitution[other].items():
                tori[leg] -= pack((i, 2 * c * factor * signs[i] * w) for i, w in unpack(shifts[moved]))
        halves += 2 * c * sum(signs[i] * w * dict(unpack(shifts[b])).get(i, 0) for i, w in unpack(shifts[a]))
    if not halves and not any(tori):
        return x
    shifted: Tensor = x._with({tuple(("", torus) for torus in tori): q_power(halves)}) * x
    return shifted


@dataclass(frozen=True)
class Twisted:
    algebra: Algebra
    legs: int
    parts: Mapping[Form, Tensor]

    @classmethod
    def of(cls, algebra: Algebra, legs: int, terms: Iterable[tuple[Form, Tensor]]) -> Twisted:
        lists: dict[Form, list[Tensor]] = {}
        for form, x in terms:
            lists.setdefault(form, []).append(x)
        return cls(algebra, legs, {form: summed for form, xs in lists.items() if (summed := total(xs))})

    def _unchanged(self) -> list[dict[int, int]]:
        return [{leg: 1} for leg in range(self.legs)]

    def __add__(self, other: Twisted) -> Twisted:
        return Twisted.of(self.algebra, self.legs, [*self.parts.items(), *other.parts.items()])

    def times(self, other: Twisted, precision: Precision | None) -> Twisted:
        """The product, without the pairs of terms that can reach no exact signature."""
        terms = []
        for right_form, y in other.parts.items():
            right_groups = by_signature(y)
            for left_form, x in self.parts.items():
                form = _substituted(left_form + right_form, self._unchanged())
                groups = _by_weights(x).items() if right_form else [((), x)]
                moved = total(
                    _shifted(part, right_form, self._unchanged(), shifts) for shifts, part in groups
                )
                for left, part in by_signature(moved).items():
                    partners = [
                        partner
                        for right, partner in right_groups.items()
                        if precision is None
                        or precision.is_exact_at(tuple(map(least_in_product, left, right, left, right)))
                    ]
                    if partners:
                        terms.append((form, part * total(partners)))
        return Twisted.of(self.algebra, self.legs, terms)

    def exact_part(self, precision: Precision) -> Twisted:
        def kept(x: Tensor) -> Iterable[Tensor]:
            return (part for signature, part in by_signature(x).items() if precision.is_exact_at(signature))

        return Twisted.of(
            self.algebra, self.legs, ((f, part) for f, x in self.parts.items() for part in kept(x))
        )

    def placed(self, positions: tuple[int, ...], legs: int) -> Twisted:
        substitution = [{position: 1} for position in positions]
        targets = [position + 1 for position in positions]
        terms = (
            (_substituted(f, substitution), tensor_legs.on_legs(x, *targets, of=legs))
            for f, x in self.parts.items()
        )
        return Twisted.of(self.algebra, legs, terms)

    def multiplied(self, at: int) -> Twisted:
        """Legs `at` and `at + 1` multiplied. The second one's E stands right of the first one's word."""
        substitution = [{leg - (leg > at): 1} for leg in range(self.legs)]
        terms = []
        for form, x in self.parts.items():
            for weight, part in grouped(x, lambda key: self.algebra.bases.weights[key[at][0]]).items():
                shifts = [weight * (leg == at + 1) for leg in range(self.legs)]
                product = _shifted(tensor_legs.mul(part, at + 1), form, substitution, shifts)
                terms.append((_substituted(form, substitution), product))
        return Twisted.of(self.algebra, self.legs - 1, terms)

    def mapped(self, morphism: Morphism, at: int, images: tuple[int, ...], reverses: bool) -> Twisted:
        """A Hopf map on one leg, where E becomes Σ images[k]·E on the k-th new leg."""
        gained = len(images) - 1
        substitution = [{leg + gained * (leg > at): 1} for leg in range(self.legs)]
        substitution[at] = dict(enumerate(images, at))
        terms = []
        for form, x in self.parts.items():
            image = morphism(x, at + 1)
            # A map that reverses products puts the leg's E on the right of its word.
            for weights, part in _by_weights(image).items() if reverses else [((0,) * self.legs, image)]:
                shifts = [
                    images[0] * weights[at] if reverses and leg == at else 0 for leg in range(self.legs)
                ]
                terms.append((_substituted(form, substitution), _shifted(part, form, substitution, shifts)))
        return Twisted.of(self.algebra, self.legs + gained, terms)


def closed(x: Tensor) -> Tensor:
    """The tensor with its number of legs fixed."""
    fixed: Tensor = make(x.algebra, x.legs, x._basis, x._terms)
    return fixed
