"""Options that several commands share."""

from __future__ import annotations

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer


class Format(str, Enum):
    text = "text"
    latex = "latex"
    sympy = "sympy"
    json = "json"


RankOption = Annotated[
    str | None, typer.Option("--n", metavar="N", help="The rank: the algebra is U_q(gl(N)).")
]
RanksOption = Annotated[
    str | None,
    typer.Option("--n", metavar="RANKS", help="Such as 3, 2..5, 2,4 or all. By default, each claim's own."),
]
SymbolsOption = Annotated[
    str | None, typer.Option("--symbols", metavar="A,B", help="Declare commuting parameters.")
]
FormatOption = Annotated[Format, typer.Option("--format", help="How to write the result.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the verdicts as JSON.")]
ParityOption = Annotated[
    str | None,
    typer.Option(
        "--parity", metavar="0011", help="A superalgebra, by the parity of each index, in place of --n."
    ),
]
ParitiesOption = Annotated[
    str | None,
    typer.Option("--parity", metavar="001,010", help="Superalgebras, by their parities, in place of --n."),
]
HeightOption = Annotated[
    int | None, typer.Option("--height", metavar="H", help="The root height through which R is taken.")
]
BasisOption = Annotated[
    str, typer.Option("--basis", metavar="E|Eprime|chevalley", help="The generators to write the result in.")
]
RaisingOption = Annotated[
    str, typer.Option("--raising", metavar="right|left", help="The side for the raising operators.")
]
ReportOption = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE", help="Also write a report: FILE.html, FILE.md or FILE.tex."),
]
RulesOption = Annotated[
    str | None,
    typer.Option("--rules", metavar="FILE", help="Your own algebra: a rule file, or a shipped one's name."),
]
TraceOption = Annotated[
    bool, typer.Option("--trace", help="Show each rewriting step; with --n all, each case.")
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", metavar="J", help="Worker processes. By default all cores, in a long run."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this dask scheduler."),
]
CheckpointOption = Annotated[
    Path | None,
    typer.Option("--checkpoint", metavar="FILE", help="Record progress here, and resume from it."),
]
