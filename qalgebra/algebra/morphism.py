"""Maps given on generators, and the one place where they are extended to everything else."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from qalgebra.algebra.legs import leg_index, on_legs, tensor
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import Monomial, Terms, split_exponentials, unpack
from qalgebra.algebra.tensor import Tensor, abridged, key_parity, make
from qalgebra.caches import remembered
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Operand, Value, inverse, total
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.scalars.combinations import add_term, footprint
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra


class BrokenRelation(AlgebraError):
    """Images of the generators that do not give a map."""


class Morphism:
    """A homomorphism, or a graded anti-homomorphism, into scalars, tensors or matrices.

    `images` gives the image of each letter that has no definition, on demand. An `unchecked` map is checked
    against the relations before it is first applied.
    """

    def __init__(
        self,
        name: str,
        source: Algebra,
        images: Mapping[str, Callable[[], Value]],
        *,
        reverses: bool = False,
        legwise: bool = False,
        unchecked: bool = False,
    ) -> None:
        self.name = name
        self.source = source
        self._images = images
        self._reverses = reverses
        self._legwise = legwise
        self._is_unchecked = unchecked
        self._of_letter = cache(self._letter_image)
        self._of_monomial = remembered(self._monomial_image, _footprint)

    def __repr__(self) -> str:
        return self.name

    @cached_property
    def _unit(self) -> Value:
        """The image of 1, which shows what the target is."""
        unit: Value = ONE
        for image in (image() for image in self._images.values()):
            if isinstance(image, Operand):
                unit = image._constant(ONE)
                # An element that is a scalar may stand for a tensor with more legs.
                if not isinstance(image, Tensor) or image.legs > 1 or image.as_scalar() is None:
                    break
        return unit

    def _letter_image(self, character: str, basis: int) -> Value:
        letter = self.source.bases.alphabet[character]
        if letter.sign < 0:
            image = inverse(self._of_letter(self.source.bases.alphabet.by_label[letter.labels[0]], basis))
            return -image if self._reverses and letter.parity else image
        if character not in self._images:
            return self.of_polynomial(self.source.presentation.definition(character, basis), basis)
        image = self._unit * self._images[character]()
        if isinstance(self._unit, Tensor) and (
            not isinstance(image, Tensor) or image.legs != self._unit.legs
        ):
            raise AlgebraError("the images of a map must all have the same number of legs, or be matrices")
        if (
            isinstance(image, Tensor)
            and image.algebra.presentation.rule_file is self.source.presentation.rule_file
        ):
            # Staying in the argument's basis saves converting there and back.
            return make(
                image.algebra,
                image.legs,
                basis,
                image.algebra.bases.convert(image._terms, image._basis, basis),
            )
        return image

    def _monomial_image(self, monomial: Monomial, basis: int) -> Value:
        word, torus = monomial
        alphabet = self.source.bases.alphabet
        if word and torus:
            factors = [self._of_monomial((word, 0), basis), self._of_monomial(("", torus), basis)]
        elif torus:
            factors = [
                q ** (total(k * self._of_letter(alphabet.cartan[at], basis) for at, k in unpack(torus)) / 2)
            ]
        else:
            factors = [self._of_letter(letter, basis) ** len(list(run)) for letter, run in groupby(word)]
        if self._reverses:
            factors.reverse()
        image = factors[0] if factors else self._unit
        for factor in factors[1:]:
            image = image * factor
        odd_pairs = (
            sum(alphabet[letter].parity for letter in word) // 2 if self._reverses and not torus else 0
        )
        return -image if odd_pairs % 2 else image

    def of_polynomial(self, polynomial: Polynomial, basis: int = 0) -> Value:
        """The image of words as they stand, with no relation of the source applied but those of weights."""
        bases = self.source.bases
        images = [self._unit * ZERO]
        for word, coefficient in polynomial.terms.items():
            kept, torus, halves = split_exponentials(word, bases.alphabet, bases.weights)
            images.append(self._of_monomial((kept, torus), basis) * coefficient.shifted(halves))
        return total(images[len(images) > 1 :])

    def relation_images(self) -> Iterator[tuple[str, Value]]:
        """Each defining relation by name, with the image of left − right, which ought to be 0."""
        alphabet = self.source.bases.alphabet
        for position, cartan in enumerate(alphabet.cartan):
            h = self._of_letter(cartan, 0)
            for letter in self._images:
                x, weight = self._of_letter(letter, 0), alphabet[letter].weight.get(position, 0)
                bracket = x * h - h * x if self._reverses else h * x - x * h
                yield (
                    f"the weight of {alphabet.text(letter, 0)} under {alphabet.text(cartan, 0)}",
                    bracket - weight * x,
                )
        for relation in self.source.presentation.relations():
            yield relation.instance, self.of_polynomial(relation.difference)

    def faults(self) -> Iterator[str | None]:
        """For each generator and each relation, what is wrong with its image, or None."""
        alphabet = self.source.bases.alphabet
        unfit = [
            fault for letter in self._images if (fault := self._image_fault(letter, alphabet.text(letter, 0)))
        ]
        yield from unfit
        for name, image in () if unfit else self.relation_images():
            if not image:
                yield None
                continue
            what = name if name.startswith("the ") else f"the relation {name}"
            entry = image.first_nonzero() if isinstance(image, Matrix) else None
            shown = image if entry is None else image[entry]
            text = abridged(shown) if isinstance(shown, Tensor) else str(shown)
            where = "" if entry is None else f" in the entry [{entry[0]},{entry[1]}]"
            doubt = shown.algebra.why_inconclusive() if isinstance(shown, Tensor) else None
            verb = "does not respect" if doubt is None else "cannot be shown to respect"
            yield f"{self.name} {verb} {what}: left - right goes to {text}{where}" + (
                f"; {doubt}" if doubt else ""
            )

    def _image_fault(self, character: str, name: str) -> str | None:
        letter = self.source.bases.alphabet[character]
        self._images[character]()
        try:
            image = self._of_letter(character, 0)
            if letter.schema.is_invertible:
                inverse(image)
            if letter.schema.is_cartan:
                q ** (image / 2)  # q^(H/2) needs an image too
        except AlgebraError as error:
            return f"{self.name} cannot take the given image of {name}: {error.message}"
        # Signs come from the parities when factors are reversed, or when they move past other legs.
        is_graded = self._reverses or (
            isinstance(image, Tensor) and any(x.parity for x in image.algebra.bases.alphabet.letters.values())
        )
        if isinstance(image, Tensor) and is_graded and image.graded_parts()[1 - letter.parity]:
            return f"{self.name} does not keep the parity of {name}"
        if isinstance(image, Scalar) and image and letter.parity:
            return f"{self.name} sends the odd generator {name} to a scalar, which is even"
        return None

    def check(self) -> None:
        """Raise an error that names the first relation which the images do not satisfy."""
        fault = next(filter(None, self.faults()), None)
        if fault is not None:
            schema = self.source.presentation.rule_file.maps.get(self.name) if self._is_unchecked else None
            raise BrokenRelation(fault, None if schema is None else schema.place)
        self._is_unchecked = False

    def __call__(self, x: Value, /, leg: Value = None) -> Value:
        """The image of an element, of one leg of a tensor, or of each entry of a matrix."""
        if self._is_unchecked:
            self.check()
        if hasattr(type(x), "under_map"):
            return x.under_map(self, leg)
        if isinstance(x, Matrix):
            return self._on_entries(x, leg)
        x = self.source.tensor_of(x)
        if leg is None and x.legs > 1:
            if not self._legwise:
                raise AlgebraError(f"say on which of the {x.legs} legs {self.name} acts, as in leg=1")
            return self._on_every_leg(x)
        at = 0 if leg is None else leg_index(x, leg, x.legs)
        if x.legs > 1:
            return self._on_leg(x, at)
        images = [self._of_monomial(monomial, x._basis) * c for (monomial,), c in x._terms.items()]
        return total(images or [self._unit * ZERO])

    def _on_entries(self, matrix: Matrix, leg: Value) -> Matrix:
        self.source.check_owns(matrix)
        if isinstance(self._unit, Matrix):
            raise AlgebraError(f"{self.name} takes an element or a tensor, not a matrix")

        def entry(i: int, j: int) -> Value:
            value = matrix[i, j]
            # A scalar entry may stand for a tensor of any length.
            scalar = value.as_scalar()
            return self(value, leg) if scalar is None else scalar

        target = self._unit.algebra if isinstance(self._unit, Tensor) else self.source
        return Matrix(target, matrix.size, entry, [matrix])

    def _on_every_leg(self, x: Tensor) -> Value:
        images = [c * tensor(*(self._of_monomial(m, x._basis) for m in key)) for key, c in x._terms.items()]
        return total(images or [tensor(*[self._unit] * x.legs) * ZERO])

    def _on_leg(self, x: Tensor, at: int) -> Value:
        unit = self._unit
        if not isinstance(unit, Scalar) and not (isinstance(unit, Tensor) and unit.algebra is self.source):
            raise AlgebraError(f"{self.name} leaves the algebra, so it cannot act on one leg alone")
        terms: Terms = {}
        for key, coefficient in x._terms.items():
            image = self._of_monomial(key[at], x._basis)
            if isinstance(image, Tensor):
                pieces = self.source.bases.convert(image._terms, image._basis, x._basis)
            else:
                pieces = {(): image} if image else {}
            for piece, factor in pieces.items():
                add_term(terms, key[:at] + piece + key[at + 1 :], coefficient * factor)
        return make(self.source, x.legs - 1 + (unit.legs if isinstance(unit, Tensor) else 0), x._basis, terms)


class Representation(Morphism):
    """A homomorphism into matrices of scalars. On one leg of a tensor it gives a matrix over the others."""

    @property
    def dimension(self) -> int:
        if not isinstance(self._unit, Matrix):
            raise AlgebraError(f"the images of the representation {self.name} must be matrices")
        return self._unit.size

    @property
    def parities(self) -> tuple[int, ...]:
        """The parity of each basis vector: that of the indices 1..n, if there are n vectors."""
        parities = self.source.presentation.parities
        return parities if len(parities) == self.dimension else (0,) * self.dimension

    def _on_leg(self, x: Tensor, at: int) -> Matrix:
        """Entries follow M(v_j ⊗ w) = Σ_i v_i ⊗ M_ij w, so that matrices multiply without signs."""
        x = on_legs(x, *(1 if leg == at else leg + 1 + (leg < at) for leg in range(x.legs)), of=x.legs)
        parities = self.parities

        def entry(i: int, j: int) -> Value:
            terms: Terms = {}
            for key, coefficient in x._terms.items():
                if factor := self._of_monomial(key[0], x._basis)[i, j].as_scalar():
                    is_odd = parities[j - 1] and key_parity(self.source, key[1:])
                    add_term(terms, key[1:], coefficient * (-factor if is_odd else factor))
            return make(self.source, x.legs - 1, x._basis, terms)

        return Matrix(self.source, self.dimension, entry, (), frozenset([self.name]))


def _footprint(image: Value) -> int:
    return footprint(image._terms.values()) if isinstance(image, Tensor) else 2000
