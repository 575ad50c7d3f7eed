"""The parent object: an algebra given by a presentation, which makes elements and offers its names."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from functools import cached_property, partial
from typing import Any

from qalgebra.algebra.bases import Bases
from qalgebra.algebra.functions import algebra_functions
from qalgebra.algebra.matrix import Matrix, from_rows
from qalgebra.algebra.monomials import UNIT
from qalgebra.algebra.morphism import Morphism, Representation
from qalgebra.algebra.tensor import Element, Tensor, make
from qalgebra.errors import AlgebraError, Place, RuleError
from qalgebra.language.definitions import Symbols, symbol_names
from qalgebra.language.evaluator import arithmetic, instances
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Operand, Value
from qalgebra.rewriting import soundness
from qalgebra.rewriting.alphabet import Label
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import MapSchema
from qalgebra.scalars.scalar import ONE, as_scalar
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_expression

# How long to look for a derivation of a file's rules from its relations, before a verdict is left undecided.
DERIVATION_SECONDS = 30


class Algebra:
    """Call it on text to get a value. Every name of the language is also an attribute: U.E, U.A, U.Delta."""

    # Whether a map of the rule file is checked against the relations when it is first applied.
    _checks_maps = False

    def __init__(self, presentation: Presentation) -> None:
        self.presentation = presentation
        self.bases = Bases(presentation)
        maps = {
            name: Deferred(partial(self._build_map, schema))
            for name, schema in presentation.rule_file.maps.items()
        }
        self.scope, self._file_scope = presentation.scopes(self._generator, self._functions() | maps)

    def _functions(self) -> dict[str, Value]:
        """The functions that this algebra adds to the language."""
        return algebra_functions(self)

    def _generator(self, label: Label) -> Element | None:
        letter = self.bases.alphabet.by_label.get(label)
        if letter is None:
            return None
        basis = self.bases.alphabet[letter].labels.index(label)
        generator: Element = make(self, 1, basis, self.bases.letter(letter, basis))
        return generator

    def _build_map(self, schema: MapSchema) -> Morphism:
        if "even-only" in schema.flags and any(self.presentation.parities):
            raise AlgebraError(f"{schema.name} is not defined for a superalgebra such as {self}")
        images = self._images(schema.images, self._file_scope)
        self._check_covers(images, schema.name, schema.place)
        kind = Representation if schema.kind == "representation" else Morphism
        return kind(
            schema.name,
            self,
            images,
            reverses=schema.kind == "antihomomorphism",
            legwise="legwise" in schema.flags,
            unchecked=self._checks_maps,
        )

    def _images(self, lines: Iterable[tree.Equation], target: Scope) -> dict[str, Callable[[], Value]]:
        """The images that lines `generator -> image` give, with the right sides read in another scope."""
        images: dict[str, Callable[[], Value]] = {}
        for line in lines:
            for scope in instances(line.quantifier, self.presentation.systems[0].scope):
                image = Deferred(partial(arithmetic, line.right, target.child(scope.names)))
                images[self._given_letter(line.left, scope, images)] = image.value
        return images

    def _given_letter(self, node: tree.Node, scope: Scope, taken: Container[str]) -> str:
        terms = self.presentation.systems[0].polynomial(arithmetic(node, scope)).terms
        letter = next(iter(terms), "")
        if terms != {letter: ONE} or len(letter) != 1 or not self.is_given(letter) or letter in taken:
            raise RuleError("expected a generator that has no definition and no image yet", node.place)
        return letter

    def _check_covers(self, images: Container[str], name: str, place: Place | None) -> None:
        for letter in self.bases.alphabet.letters:
            if letter not in images and self.is_given(letter):
                raise RuleError(f"{name} gives no image for {self.bases.alphabet.text(letter, 0)}", place)

    def is_given(self, character: str) -> bool:
        """Whether a map must be told this letter's image, since nothing else fixes it."""
        letter = self.bases.alphabet[character]
        return letter.sign == 1 and not letter.is_exponential and self.presentation.is_primitive(character)

    def map(self, name: str) -> Morphism:
        """A map that the rule file gives."""
        if name not in self.presentation.rule_file.maps:
            raise AlgebraError(f"{self} has no map {name}")
        found: Morphism = self.scope[name]
        return found

    def _is_certified(self) -> bool:
        """Whether the rules are known to be a confluent consequence of the relations, with no check here."""
        return False

    def why_inconclusive(self, is_zero: bool = False) -> str | None:
        """Why a non-zero normal form does not show that a value is non-zero; None if it does.

        With `is_zero`, why a normal form of zero does not show that the value is zero.
        """
        if self._is_certified():
            return None
        flaw = self._derivation_flaw or (None if is_zero else self._uniqueness_flaw)
        return None if flaw is None else flaw.message

    @cached_property
    def _derivation_flaw(self) -> soundness.Flaw | None:
        if not self.presentation.rule_file.relations:
            return None
        return soundness.first_flaw(soundness.rules_follow(self.presentation, None, DERIVATION_SECONDS))

    @cached_property
    def _uniqueness_flaw(self) -> soundness.Flaw | None:
        flaw = soundness.first_flaw(
            soundness.relations_reduce(self.presentation), soundness.overlaps_resolve(self.presentation)
        )
        if flaw is None:
            return soundness.constrained_cartan(self.presentation)
        return soundness.Flaw(f"the rules are not complete: {flaw.message}")

    def confirmed(self, is_equal: bool) -> bool:
        """The answer of `==` for two values, given whether their normal forms are the same."""
        return is_equal

    def check_owns(self, value: Tensor | Matrix) -> None:
        if value.algebra is not self:
            raise AlgebraError(f"cannot combine a value from {self} with one from {value.algebra}")

    def tensor_of(self, value: Value) -> Tensor:
        """A tensor of this algebra as it is, and a scalar as an element."""
        if isinstance(value, Tensor):
            self.check_owns(value)
            return value
        scalar = as_scalar(value)
        if scalar is None:
            raise AlgebraError(
                f"expected a scalar, an element or a tensor, not a {type(value).__name__.lower()}"
            )
        element: Element = make(self, 1, 0, {(UNIT,): scalar} if scalar else {})
        return element

    def __call__(self, value: Value, symbols: object = None) -> Value:
        """The element, tensor or matrix that a text stands for; a scalar as an element.

        Symbols in the text must be named in `symbols`.

        >>> from qalgebra import gl
        >>> gl(2)("z*e[1]*E[1,1]", symbols="z")
        (z*E[1,1] - z)*E[1,2]
        """
        if isinstance(value, str):
            scope = self.scope.defining(Symbols(symbol_names(symbols)))
            value = arithmetic(resolved(parse_expression(Span.whole(value)), scope), scope)
            if isinstance(value, (Tensor, Matrix)):
                return value  # which may belong to another algebra, as classical(X) does
        if isinstance(value, Matrix):
            self.check_owns(value)
        return (
            value if isinstance(value, Operand) and not isinstance(value, Tensor) else self.tensor_of(value)
        )

    def matrix(self, rows: list[list[Value]]) -> Matrix:
        """The square matrix with these rows of scalars, elements or tensors."""
        is_table = isinstance(rows, (list, tuple)) and all(isinstance(row, (list, tuple)) for row in rows)
        if not is_table or not rows or any(len(row) != len(rows) for row in rows):
            raise AlgebraError("a matrix needs a list of rows, as many as each has entries")
        return from_rows(self, [[self.tensor_of(entry) for entry in row] for row in rows])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "scope" not in vars(self) or name not in self.scope.names:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self.scope[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.scope.visible_names()})

    def __repr__(self) -> str:
        return repr(self.presentation)
