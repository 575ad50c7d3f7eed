"""LaTeX and notebook output for tensors and matrices."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qalgebra.algebra.display import Row, rows_tree
from qalgebra.errors import AlgebraError
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.syntax.latex import WIDTH, Printer, aligned, array
from qalgebra.syntax.notebook import MOST_LINES, displayed, plain_summary, shortened
from qalgebra.syntax.text import to_text

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

_MOST_TERMS_SHOWN = 100
_LARGEST_MATRIX_SHOWN = 6
_NARROWEST_ENTRY = 16


class Typeset(ABC):
    """A sum of terms."""

    __slots__ = ()

    @property
    @abstractmethod
    def algebra(self) -> Algebra: ...

    @abstractmethod
    def _term_rows(self, most: int | None = None) -> tuple[list[Row], int]:
        """The first terms, and the number of all."""

    def latex(self, width: int | None = WIDTH) -> str:
        """LaTeX, in lines of about `width` symbols, or on one line for None."""
        return aligned(self._lines(self._term_rows()[0], _checked_width(width)))

    def _lines(self, rows: list[Row], width: int | None) -> list[str]:
        printer = Printer(commas=len(self.algebra.presentation.parities) >= 10, width=width)
        return printer.lines(rows_tree(rows, for_paper=True))

    def _short_latex(self, width: int = WIDTH, most_lines: int = MOST_LINES) -> str:
        rows, count = self._term_rows(_MOST_TERMS_SHOWN)
        return shortened(self._lines(rows, width), _terms(count), most_lines, is_cut=len(rows) < count)

    def _short_text(self) -> str:
        rows, count = self._term_rows(_MOST_TERMS_SHOWN)
        return plain_summary(to_text(rows_tree(rows)), _terms(count), is_cut=len(rows) < count)

    def _repr_latex_(self) -> str:
        return displayed(self._short_latex())

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(self._short_text())


class TypesetMatrix(ABC):
    """A square table of sums."""

    __slots__ = ()

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def rows(self) -> Sequence[Sequence[Typeset]]: ...

    def latex(self, width: int | None = WIDTH, partition: int | None = None) -> str:
        """LaTeX, with rules around the leading block of size `partition`: by default, all but one index."""
        block = self.size - 1 if partition is None else whole_number(partition, "the partition")
        if not 0 <= block <= self.size:
            raise AlgebraError(f"the partition {block} is outside 0..{self.size}")
        width = _checked_width(width)
        share = None if width is None else self._share(width)
        return array([[entry.latex(share) for entry in row] for row in self.rows()], block)

    def _share(self, width: int) -> int:
        return max(_NARROWEST_ENTRY, width // self.size)

    def _repr_latex_(self) -> str:
        if self.size > _LARGEST_MATRIX_SHOWN:
            return displayed(rf"\text{{a matrix of size }} {self.size} \times {self.size}")
        entries = [[entry._short_latex(self._share(2 * WIDTH), 4) for entry in row] for row in self.rows()]
        return displayed(array(entries, self.size - 1))

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        if self.size > _LARGEST_MATRIX_SHOWN:
            printer.text(f"a matrix of size {self.size} x {self.size}")
            return
        entries = ((i, j, x) for i, row in enumerate(self.rows(), 1) for j, x in enumerate(row, 1))
        printer.text("\n".join(f"[{i},{j}] = {entry._short_text()}" for i, j, entry in entries))


def _checked_width(width: object) -> int | None:
    return None if width is None else whole_number(width, "the width")


def _terms(count: int) -> str:
    return f"{count:,} term{'s' * (count != 1)} in all"
