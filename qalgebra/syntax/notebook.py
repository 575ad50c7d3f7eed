"""What a notebook shows of a value: all of a small one, and the start of a huge one."""

from __future__ import annotations

from collections.abc import Sequence

from qalgebra.syntax.latex import aligned

MOST_LINES = 12
_LONGEST_LINE = 2000
_LONGEST_SHOWN = 10_000


def shortened(lines: Sequence[str], size: str, most: int = MOST_LINES, *, is_cut: bool = False) -> str:
    """LaTeX for the first lines of a formula. If there are more, it ends with dots and the `size`."""
    kept = list(lines[:most])
    del kept[next((at for at, line in enumerate(kept) if len(line) > _LONGEST_LINE), most) :]
    if is_cut or len(kept) < len(lines):
        kept.append(rf"\cdots \quad \text{{({size})}}")
    return aligned(kept)


def displayed(latex: str) -> str:
    return rf"$\displaystyle {latex}$"


class ShownAsLatex:
    """A base for a class with a method `latex`, which notebooks then use."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        latex = getattr(self, "latex", None)
        if latex is None:
            return None
        text = latex()
        return displayed(text if len(text) < _LONGEST_SHOWN else rf"\text{{a long {type(self).__name__}}}")


def plain_summary(text: str, size: str, *, is_cut: bool = False) -> str:
    return text if len(text) <= _LONGEST_LINE and not is_cut else f"{text[:_LONGEST_LINE]} ... ({size})"
