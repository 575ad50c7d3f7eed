"""The rules that nobody has to write: those of inverses, Cartan generators and weights."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.rewriter import Rule, Words
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, Scalar, q_power


def declared_rule(alphabet: Alphabet, word: str) -> Rule | None:
    """The rule for a word of two letters that the declarations of the generators imply."""
    x, y = word[0], word[1]
    left, right = alphabet[x], alphabet[y]
    if alphabet.inverse(x) == y:
        return Rule("inverse", word, {"": ONE})
    if x <= y or not (left.schema.is_cartan or right.schema.is_cartan):
        return None
    if left.schema.is_cartan and right.schema.is_cartan:
        return Rule("cartan-commute", word, {y + x: ONE})
    cartan, other, direction = (left, right, 1) if left.schema.is_cartan else (right, left, -1)
    weight = direction * other.weight.get(alphabet.cartan_position(cartan), 0)
    if not weight:
        return Rule("weight", word, {y + x: ONE})
    if cartan.is_exponential:
        return Rule("weight", word, {y + x: q_power(cartan.sign * weight)})
    return Rule("weight", word, {y + x: ONE, other.character: Scalar(weight)})


def declared_rules(alphabet: Alphabet) -> Iterator[Rule]:
    for x in alphabet.letters:
        for y in alphabet.letters:
            if rule := declared_rule(alphabet, x + y):
                yield rule


def conjugated_rule(alphabet: Alphabet, word: str, rule_for: Callable[[str], Rule | None]) -> Rule | None:
    """The rule for two letters, one of them an inverse g⁻¹, that follows from the rule with g in its place.

    Multiply yx = c·xy + r by g⁻¹ on both sides. The result is a rule if it still lowers the word.
    """
    for at, inverse in enumerate(word):
        letter, other = alphabet[inverse], word[1 - at]
        if letter.sign > 0 or letter.is_exponential or alphabet[other].labels == letter.labels:
            continue
        plain = word.replace(inverse, alphabet.by_label[letter.labels[0]])
        rule = rule_for(plain)
        if rule is None or plain[::-1] not in rule.replacement:
            continue
        factor = rule.replacement[plain[::-1]].inverse()
        replacement: Words = {word[::-1]: factor}
        for rest, coefficient in rule.replacement.items():
            if rest != plain[::-1]:
                add_term(replacement, alphabet.cancelled(inverse + rest + inverse), -coefficient * factor)
        if all(alphabet.order_key(result) < alphabet.order_key(word) for result in replacement):
            return Rule(rule.name.removesuffix("-inverted") + "-inverted", word, replacement, rule.place)
    return None
