"""The maps of the rule file, extended from the images of letters to sums, tensors and matrices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Cases, Undecided
from qalgebra.proofs.every_rank.indices import integer_of, point_of
from qalgebra.proofs.every_rank.matrices import SymbolicMatrix
from qalgebra.proofs.every_rank.sums import Letter, Sum, Term, Word, added, sum_of
from qalgebra.proofs.every_rank.zones import FIRST, Point, at_most, fresh_variable
from qalgebra.rewriting.rulefile import MapSchema
from qalgebra.scalars.scalar import ONE

# The image of a letter at a rank. For a representation it is the entry at a row and a column.
Images = Callable[[Letter, Point, tuple[Point, ...]], Sum]


@dataclass(frozen=True, eq=False)
class SymbolicMap:
    schema: MapSchema
    images: Images
    # The number of legs of an image, which is found only when it is needed.
    legs: Callable[[], int]
    cases: Cases
    rank: Point

    def __call__(self, x: Value, /, leg: Value = None) -> Value:
        is_representation = self.schema.kind == "representation"
        if isinstance(x, SymbolicMatrix) and not is_representation:
            return x.with_entries(lambda i, j: self(v, leg) if (v := sum_of(x.entry(i, j))).legs else v)
        tensor = sum_of(x)
        tensor = tensor.with_legs(tensor.legs or 1)
        if leg is None and tensor.legs > 1:
            if "legwise" not in self.schema.flags:
                raise Undecided(f"say on which leg {self.schema.name} acts", self.cases.zone)
            for at in reversed(range(tensor.legs)):
                tensor = self._on_leg(tensor, at)
            return tensor
        at = 0 if leg is None else integer_of(self.cases, leg, "a leg") - 1
        if not 0 <= at < tensor.legs:
            raise Undecided(f"leg {at + 1} is out of range", self.cases.zone)
        return self._matrix(tensor, at) if is_representation else self._on_leg(tensor, at)

    def _on_leg(self, tensor: Sum, at: int) -> Sum:
        reverses = self.schema.kind == "antihomomorphism"
        image = tensor.mapped(at, lambda letter: self.images(letter, self.rank, ()), self.legs(), reverses)
        return image.within(self.cases.zone)

    def _matrix(self, tensor: Sum, at: int) -> SymbolicMatrix:
        def entry(i: Value, j: Value) -> Sum:
            row, column = point_of(self.cases, i), point_of(self.cases, j)
            parts = [
                Sum(tensor.legs - 1, [term._replace(words=term.words[:at] + term.words[at + 1 :])])
                * self._word_entry(term.words[at], row, column)
                for term in tensor.terms
            ]
            return added([Sum(tensor.legs - 1, []), *parts]).within(self.cases.zone)

        self.legs()
        return SymbolicMatrix(self.cases, self.rank, entry, frozenset([self.schema.name]))

    def _word_entry(self, word: Word, row: Point, column: Point) -> Sum:
        if not word:
            return Sum(0, [Term(ONE, guards=(at_most(row, column), at_most(column, row)))])
        if len(word) == 1:
            return self.images(word[0], self.rank, (row, column))
        middle = (fresh_variable(), 0)
        product: Sum = self._word_entry(word[:1], row, middle) * self._word_entry(word[1:], middle, column)
        return product.summed((middle[0],), (at_most(FIRST, middle), at_most(middle, self.rank)))
