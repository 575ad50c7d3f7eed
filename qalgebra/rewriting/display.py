"""Words and their combinations as trees, in the order in which the letters stand."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from itertools import groupby

from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.rewriter import Rule
from qalgebra.scalars.display import half_multiples_tree, signed, split_scalar, terms_tree
from qalgebra.scalars.scalar import Scalar
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text


def word_factors(alphabet: Alphabet, word: str, basis: int) -> list[tree.Node]:
    """The word as a list of powers. Exponentials that stand in their order share one q."""
    factors: list[tree.Node] = []
    for is_exponential, stretch in groupby(word, lambda letter: alphabet[letter].is_exponential):
        letters = "".join(stretch)
        runs = [(alphabet[letter], len(list(run))) for letter, run in groupby(letters)]
        positions = [alphabet.cartan_position(letter) for letter, _ in runs] if is_exponential else []
        if positions and positions == sorted(set(positions)):
            halves = [(letter.sign * size, tree.indexed(*letter.label(basis))) for letter, size in runs]
            factors.append(tree.Power(tree.Name("q"), half_multiples_tree(halves)))
        else:
            factors.extend(alphabet.factor_trees(letters, basis))
    return factors


def _longest_first(alphabet: Alphabet, word: str) -> tuple[int, bool, str]:
    return -sum(not alphabet[letter].is_exponential for letter in word), not word, word


def words_tree(alphabet: Alphabet, terms: Mapping[str, Scalar], basis: int) -> tree.Node:
    words = sorted(terms, key=partial(_longest_first, alphabet))
    return terms_tree([(terms[word], word_factors(alphabet, word, basis)) for word in words])


def words_text(alphabet: Alphabet, terms: Mapping[str, Scalar], basis: int) -> str:
    return to_text(words_tree(alphabet, terms, basis))


def rule_text(alphabet: Alphabet, rule: Rule, basis: int) -> str:
    return f"{alphabet.text(rule.word, basis)} -> {words_text(alphabet, rule.replacement, basis)}"


def legs_tree(alphabet: Alphabet, terms: Mapping[tuple[str, ...], Scalar]) -> tree.Node:
    """A combination of tensor products of words, in the first basis."""
    if all(len(words) == 1 for words in terms):
        return words_tree(alphabet, {words[0]: coefficient for words, coefficient in terms.items()}, 0)
    nodes = []
    for words in sorted(terms, key=lambda words: [_longest_first(alphabet, word) for word in words]):
        negative, scalars, divisors = split_scalar(terms[words])
        first, *rest = (word_factors(alphabet, word, 0) for word in words)
        products = map(tree.product_of, (scalars + first + divisors, *rest))
        nodes.append(signed(negative, tree.TensorProduct(tuple(products))))
    return tree.sum_of(nodes)
