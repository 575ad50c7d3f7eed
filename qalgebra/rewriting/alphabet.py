"""The letters of a presentation at one rank, in their order, with what the rule file says of each."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from qalgebra.bounds import limits
from qalgebra.errors import LimitError, RuleError
from qalgebra.language.evaluator import arithmetic, instances, integer
from qalgebra.language.scope import Scope
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.rulefile import GeneratorSchema, RuleFile, head
from qalgebra.scalars.display import half_multiples_tree
from qalgebra.scalars.scalar import ONE, Scalar, as_scalar
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text

# A name with its indices, such as ("E", (1, 3)).
Label = tuple[str, tuple[int, ...]]
_MOST_LETTERS = 1_000_000


@dataclass(eq=False)
class Letter:
    """A generator, the inverse of one, or q^(±H/2) for a Cartan generator H."""

    character: str
    labels: tuple[Label, ...]
    block: int
    schema: GeneratorSchema = field(repr=False)
    scope: Scope = field(repr=False)
    # Which of the generators of its statement this is.
    slot: int = 0
    # −1 for an inverse or for q^(−H/2).
    sign: int = 1
    is_exponential: bool = False

    def label(self, basis: int) -> Label:
        return self.labels[min(basis, len(self.labels) - 1)]

    def stated(self, name: str) -> tree.Node | None:
        """The tree of a property. A statement gives one value for all its generators, or one for each."""
        values = self.schema.properties.get(name)
        return None if values is None else values[self.slot if len(values) > 1 else 0]

    def _integer(self, name: str, default: int) -> int:
        node = self.stated(name)
        return default if node is None else integer(node, self.scope, f"a {name}")

    @cached_property
    def parity(self) -> int:
        return self._integer("parity", 0) % 2

    @cached_property
    def degree(self) -> int:
        degree = self._integer("degree", 1)
        if degree < 1:
            raise RuleError("a degree must be positive", self.schema.properties["degree"][0].place)
        return degree

    @property
    def is_scaled(self) -> bool:
        return "scale" in self.schema.properties

    @cached_property
    def weight(self) -> dict[int, int]:
        """The non-zero w with Hx − xH = wx, by the position of H among the Cartan generators."""
        node = self.stated("weight")
        form = 0 if node is None else arithmetic(node, self.scope)
        if node is None or not form:
            return {}
        if isinstance(form, Polynomial):
            weight = {form.alphabet.cartan_index.get(word): c.as_integer() for word, c in form.terms.items()}
            known = {k: self.sign * w for k, w in weight.items() if k is not None and w is not None}
            if len(known) == len(form.terms):
                return known
        raise RuleError("a weight must be a sum of Cartan generators with integer coefficients", node.place)


class _Degrees(dict[str, int]):
    def __init__(self, letters: dict[str, Letter]) -> None:
        self._letters = letters

    def __missing__(self, character: str) -> int:
        self[character] = self._letters[character].degree
        return self[character]


class Alphabet:
    """Letters are characters, ordered as the rule file declares them."""

    def __init__(self, rule_file: RuleFile, scope: Scope) -> None:
        self.letters: dict[str, Letter] = {}
        self.by_label: dict[Label, str] = {}
        self.cartan: list[str] = []
        # For each Cartan generator H, the letters q^(H/2) and q^(−H/2).
        self._exponentials: list[tuple[str, str]] = []
        self._inverses: dict[str, str] = {}
        self._degrees = _Degrees(self.letters)
        for block, schema in enumerate(rule_file.generators):
            self._declare(block, schema, scope)
        self.cartan_index = {letter: index for index, letter in enumerate(self.cartan)}
        self.basis_count = max(len(names) for s in rule_file.generators for names in s.declaration.generators)
        self.blocks = {ord(character): letter.block for character, letter in self.letters.items()}

    @cached_property
    def scale(self) -> Scalar:
        """The factor by which the fast product rescales some letters, to keep fractions out."""
        scales = set()
        for letter in {letter.block: letter for letter in self.letters.values() if letter.is_scaled}.values():
            node, *more = letter.schema.properties["scale"]
            scales.add(scale := as_scalar(arithmetic(node, letter.scope)))
            if not scale or more or len(scales) > 1:
                raise RuleError("a scale must be a non-zero scalar, the same for all generators", node.place)
        return next(iter(scales), None) or ONE

    def _declare(self, block: int, schema: GeneratorSchema, scope: Scope) -> None:
        if schema.is_cartan and self.cartan:
            raise RuleError("declare all the Cartan generators in one statement", schema.declaration.place)
        for inner in instances(schema.declaration.quantifier, scope):
            for slot, names in enumerate(schema.declaration.generators):
                labels = tuple(label_of(name, inner) for name in names)
                character = self._add(Letter("", labels, block, schema, inner, slot))
                for label, name in zip(labels, names, strict=True):
                    if self.by_label.setdefault(label, character) != character or labels.count(label) > 1:
                        raise RuleError(f"{label_text(label)} is declared twice", name.place)
                if schema.is_cartan:
                    self.cartan.append(character)
                elif schema.is_invertible:
                    self._pair(character, self._add(Letter("", labels, block, schema, inner, slot, -1)))
        for character in self.cartan if schema.is_cartan else ():
            labels = self.letters[character].labels
            up, down = (self._add(Letter("", labels, block, schema, scope, 0, s, True)) for s in (1, -1))
            self._exponentials.append((up, down))
            self._pair(up, down)

    def _add(self, letter: Letter) -> str:
        if len(self.letters) == _MOST_LETTERS:
            raise LimitError(f"an algebra has at most {_MOST_LETTERS:,} generators")
        letter.character = chr(len(self.letters))
        self.letters[letter.character] = letter
        return letter.character

    def _pair(self, letter: str, inverse: str) -> None:
        self._inverses[letter], self._inverses[inverse] = inverse, letter

    def __getitem__(self, character: str) -> Letter:
        return self.letters[character]

    def cartan_position(self, letter: Letter) -> int:
        """Which Cartan generator H the letter H or q^(±H/2) belongs to."""
        return self.cartan_index[self.by_label[letter.labels[0]]]

    def exponential(self, position: int, halves: int) -> str:
        """The word q^(halves·H/2) for the Cartan generator H at this position."""
        limits.check("exponent", abs(halves), "a power of q^(H/2) written out as a word")
        return self._exponentials[position][halves < 0] * abs(halves)

    def inverse(self, word: str) -> str | None:
        if not all(letter in self._inverses for letter in word):
            return None
        return "".join(self._inverses[letter] for letter in reversed(word))

    def cancelled(self, word: str) -> str:
        """The word without the pairs of a letter and its inverse."""
        kept: list[str] = []
        for letter in word:
            if kept and self._inverses.get(letter) == kept[-1]:
                kept.pop()
            else:
                kept.append(letter)
        return "".join(kept)

    def tidied(self, word: str) -> str:
        """The word with each run of exponentials in order and cancelled, as q^(H + K) writes it."""
        runs = groupby(word, lambda letter: self.letters[letter].is_exponential)
        return "".join(
            self.cancelled("".join(sorted(run))) if is_run else "".join(run) for is_run, run in runs
        )

    def degree(self, word: str) -> int:
        return sum(map(self._degrees.__getitem__, word))

    def parity(self, word: str) -> int:
        return sum(self.letters[letter].parity for letter in word) % 2

    def order_key(self, word: str) -> tuple[int, str]:
        """Words compare by total degree, then letter by letter: a well-order that products respect."""
        return self.degree(word), word

    def descending_key(self, word: str) -> tuple[int, str]:
        """The opposite order. Of two words with one degree, neither is the start of the other."""
        return -sum(map(self._degrees.__getitem__, word)), word.translate(self._mirror)

    @cached_property
    def _mirror(self) -> list[int]:
        return list(reversed(range(len(self.letters))))

    def factor_trees(self, word: str, basis: int) -> list[tree.Node]:
        """The word as a list of powers."""
        factors: list[tree.Node] = []
        for character, run in groupby(word):
            letter = self.letters[character]
            name, count = tree.indexed(*letter.label(basis)), letter.sign * len(list(run))
            if letter.is_exponential:
                factors.append(tree.Power(tree.Name("q"), half_multiples_tree([(count, name)])))
            else:
                factors.append(tree.power(name, count))
        return factors

    def text(self, word: str, basis: int) -> str:
        return to_text(tree.product_of(self.factor_trees(word, basis)))


def label_of(node: tree.Node, scope: Scope) -> Label:
    name, indices = head(node)
    return name, tuple([integer(index, scope, "an index") for index in indices])


def label_text(label: Label) -> str:
    return to_text(tree.indexed(*label))
