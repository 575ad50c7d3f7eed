"""Tables of weights, patterns and values, as text, LaTeX, CSV and JSON."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from qalgebra.errors import printable

_LATEX_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "_%&#${}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


class SheetFormat(str, Enum):
    text = "text"
    latex = "latex"
    csv = "csv"
    json = "json"


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    # The same content, as it goes into JSON.
    fields: Mapping[str, Any]


def print_sheets(
    heading: Mapping[str, Any], sheets: Sequence[Sheet], format: SheetFormat, only: str | None = None
) -> None:
    """`heading` goes into JSON alone. `only` names the one value of it that text and LaTeX then show."""
    if format is SheetFormat.json:
        fields = {**heading, **{name: value for sheet in sheets for name, value in sheet.fields.items()}}
        lines = (f"  {json.dumps(name)}: {json.dumps(value, default=str)}" for name, value in fields.items())
        print("{\n" + ",\n".join(lines) + "\n}")
    elif format is SheetFormat.csv:
        (sheet,) = sheets
        rows = [["" if cell is None else _text(cell, None) for cell in row] for row in sheet.rows]
        csv.writer(sys.stdout, lineterminator="\n").writerows([sheet.header, *rows])
    elif only is not None:
        print(_latex(heading[only]) if format is SheetFormat.latex else _text(heading[only]))
    else:
        print("\n\n".join(map(_tabular if format is SheetFormat.latex else _columns, sheets)))


def _text(cell: Any, digits: int | None = 12) -> str:
    if isinstance(cell, tuple):
        return ";".join(map(_text, cell)) if cell and isinstance(cell[0], tuple) else ",".join(map(str, cell))
    if isinstance(cell, float) and digits:
        return f"{cell:.{digits}g}"
    return "undefined" if cell is None else printable(cell) if isinstance(cell, str) else str(cell)


def _latex(cell: Any) -> str:
    from qalgebra.modules.surds import inline_latex

    if isinstance(cell, tuple):
        return f"({_text(cell)})"
    if isinstance(cell, float):
        digits, _, exponent = _text(cell).partition("e")
        return digits + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")
    return str(cell) if isinstance(cell, int) else inline_latex(cell)


def _latex_cell(cell: Any) -> str:
    return (
        _text(cell).translate(_LATEX_ESCAPES)
        if cell is None or isinstance(cell, str)
        else f"${_latex(cell)}$"
    )


def _columns(sheet: Sheet) -> str:
    cells = [list(sheet.header), *([_text(cell) for cell in row] for row in sheet.rows)]
    # The last column is not padded, since one long value would widen every line.
    widths = [*(max(map(len, column)) for column in list(zip(*cells, strict=True))[:-1]), 0]
    return "\n".join([sheet.title, *("  ".join(map(str.ljust, row, widths)) for row in cells)])


def _tabular(sheet: Sheet) -> str:
    header, *rows = (" & ".join(map(_latex_cell, row)) + r" \\" for row in (sheet.header, *sheet.rows))
    opening = rf"\begin{{tabular}}{{{'l' * len(sheet.header)}}}"
    return "\n".join([f"% {sheet.title}", opening, header, r"\hline", *rows, r"\end{tabular}"])
