"""The bases of one algebra, and the passage between them.

A rule file may give a letter a second name, as in `E[j,i] or Eprime[j,i]`. The second names span a second
basis. A value stays in the basis that it was written in until it meets a value from the other.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from qalgebra.algebra.monomials import UNIT, Terms, Weights, pairing, split_exponentials
from qalgebra.algebra.product import Product
from qalgebra.bounds import limits
from qalgebra.caches import Memo, remembered
from qalgebra.rewriting.presentation import Presentation
from qalgebra.scalars.combinations import add_term, footprint
from qalgebra.scalars.scalar import ONE, Scalar


class Bases:
    """Basis 0 is the one in which results are shown."""

    def __init__(self, presentation: Presentation) -> None:
        self._presentation = presentation
        self.alphabet = presentation.alphabet
        self.weights = Weights(self.alphabet)
        self.parity = Memo(self.alphabet.parity).__getitem__
        self.products = [Product(system, self.weights, self.parity) for system in presentation.systems]
        self._varies = cache(self._letter_varies)
        self._letter_in = cache(self._convert_letter)
        self._word_in = remembered(self._convert_word, lambda terms: footprint(terms.values()))

    def _letter_varies(self, letter: str) -> bool:
        """Whether the letter stands for different elements in different bases."""
        return len(self.alphabet[letter].labels) > 1 and not self._presentation.is_primitive(letter)

    def burden(self, terms: Terms) -> int:
        """A measure of the work of changing basis; 0 if the terms read the same in all."""
        if len(self.products) == 1:
            return 0
        letters = set("".join([word for key in terms for word, _ in key]))
        return sum(self.alphabet[letter].degree ** 2 for letter in letters if self._varies(letter)) * len(
            terms
        )

    def meeting(self, operands: Sequence[tuple[int, Terms]]) -> int:
        """The basis in which to combine these: the one that would be most work to leave."""
        if all(basis == operands[0][0] for basis, _ in operands):
            return operands[0][0]
        return max((self.burden(terms), basis) for basis, terms in operands)[1]

    def convert(self, terms: Terms, source: int, target: int) -> Terms:
        if source == target or not self.burden(terms):
            return terms
        for leg in range(len(next(iter(terms)))):
            converted: Terms = {}
            for key, coefficient in terms.items():
                word, torus = key[leg]
                for ((new_word, gained),), factor in self._word_in(word, source, target).items():
                    add_term(
                        converted,
                        (*key[:leg], (new_word, gained + torus), *key[leg + 1 :]),
                        coefficient * factor,
                    )
                limits.check("terms", len(converted), "the number of terms after a change of basis")
            terms = converted
        return terms

    def from_words(self, words: dict[str, Scalar], source: int, target: int) -> Terms:
        """A combination of any words in the letters of one basis, normally ordered in that or another."""
        total: Terms = {}
        for word, coefficient in words.items():
            kept, torus, halves = split_exponentials(word, self.alphabet, self.weights)
            for ((normal, gained),), factor in self._word_in(kept, source, target).items():
                add_term(total, ((normal, gained + torus),), (coefficient * factor).shifted(halves))
        return total

    def _convert_word(self, word: str, source: int, target: int) -> Terms:
        if len(word) < 2:
            return self._letter_in(word, source, target) if word else {(UNIT,): ONE}
        middle = len(word) // 2
        return self.products[target](
            self._word_in(word[:middle], source, target), self._word_in(word[middle:], source, target)
        )

    def _convert_letter(self, letter: str, source: int, target: int) -> Terms:
        if source != target and self._varies(letter):
            return self.from_words(self._presentation.definition(letter, source).terms, source, target)
        rule = self._presentation.systems[target].rule_for(letter)
        return {((letter, 0),): ONE} if rule is None else self.from_words(rule.replacement, target, target)

    def letter(self, letter: str, basis: int) -> Terms:
        """A generator as an element: a rule may have a single letter as its left side."""
        return self._letter_in(letter, basis, basis)

    def centred(self, word: str, torus: int) -> tuple[int, int]:
        """Where the Cartan part sits in a word, and the power of q^(1/2) gained by moving it there."""
        if not self.alphabet.cartan:
            return len(word), 0
        cut = len(word)
        while cut and word[cut - 1] > self.alphabet.cartan[-1]:
            cut -= 1
        return cut, -pairing(torus, self.weights[word[cut:]]) if torus else 0
