"""The ways in which a scalar is shown, other than as text."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from qalgebra.syntax.latex import WIDTH, Printer, aligned
from qalgebra.syntax.notebook import displayed, plain_summary, shortened

if TYPE_CHECKING:
    from qalgebra.scalars.scalar import Scalar

_MOST_TERMS_SHOWN = 2000


class Presentable:
    """A base of Scalar. Its imports are late, since the modules behind them need that class."""

    __slots__ = ()

    def latex(self, width: int | None = WIDTH) -> str:
        """LaTeX, in lines of about `width` symbols, or on one line for None."""
        return aligned(self._latex_lines(width))

    def _latex_lines(self, width: int | None) -> list[str]:
        from qalgebra.scalars.display import scalar_tree

        return Printer(width=width).lines(scalar_tree(cast("Scalar", self), for_paper=True))

    def to_sympy(self) -> Any:
        """The scalar as a SymPy expression in commutative symbols."""
        from qalgebra.scalars.symbolic import scalar_to_sympy

        return scalar_to_sympy(cast("Scalar", self))

    def _term_count(self) -> int:
        return sum(map(len, cast("Scalar", self).plain()))

    def _repr_latex_(self) -> str:
        count = self._term_count()
        lines = self._latex_lines(WIDTH) if count <= _MOST_TERMS_SHOWN else []
        return displayed(shortened(lines, "a long scalar", is_cut=not lines))

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        is_cut = self._term_count() > _MOST_TERMS_SHOWN
        printer.text(plain_summary("" if is_cut else repr(self), "a long scalar", is_cut=is_cut))
