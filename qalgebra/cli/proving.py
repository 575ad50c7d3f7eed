"""The commands `verify` and `prove`."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from qalgebra.bounds import limits
from qalgebra.cli.options import HeightOption, JsonOption, ParitiesOption, RanksOption, SymbolsOption
from qalgebra.errors import ParseError, Source


def verify(
    claims: Annotated[list[str] | None, typer.Argument(metavar="[CLAIM]...", show_default=False)] = None,
    n: RanksOption = None,
    parity: ParitiesOption = None,
    height: HeightOption = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims and prove nothing.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Prove the claims of Gould and Isaac's paper.

    With the ids of some claims, prove just those and show each statement in full.
    """
    from qalgebra.api.proving import selected_claims
    from qalgebra.api.runs import Run
    from qalgebra.cli import tables
    from qalgebra.cli.progress import progress_bar

    selected = selected_claims(claims or [])
    if list_only:
        print(tables.claims_json(selected) if as_json else tables.claims_table(selected))
        return
    with progress_bar() as progress:
        report = Run(n, parity, height=height, is_paper=True).decide(selected, progress)
    tables.print_report(report, selected, as_json=as_json, in_full=bool(claims))
    raise typer.Exit(report.exit_status)


def prove(
    identity: Annotated[str, typer.Argument(metavar="IDENTITY|FILE|-", show_default=False)],
    n: RanksOption = None,
    parity: ParitiesOption = None,
    height: HeightOption = None,
    symbols: SymbolsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Prove or refute an identity, or those in a file or on standard input."""
    from qalgebra.api.proving import user_claims
    from qalgebra.api.runs import Run
    from qalgebra.cli import tables
    from qalgebra.cli.progress import progress_bar

    claims = user_claims(_identity_source(identity), symbols)
    with progress_bar() as progress:
        report = Run(n, parity, height=height).decide(claims, progress)
    tables.print_report(report, claims, as_json=as_json, in_full=False)
    raise typer.Exit(report.exit_status)


def _identity_source(argument: str) -> Source:
    from qalgebra.syntax.statements import decode, read_source

    if argument == "-":
        return decode(sys.stdin.buffer.read(limits.input_size + 1), "standard input")
    if "==" not in argument and "!=" not in argument and os.path.exists(argument):
        return read_source(Path(argument))
    if not any(sign in argument for sign in ("=", "≠", "\\ne")) and not argument.startswith("check "):
        raise ParseError(f"{argument[:80]!r} is neither a file nor an identity LEFT == RIGHT")
    return Source("input", argument)
