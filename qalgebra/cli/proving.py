"""The commands `verify` and `prove`."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qalgebra.bounds import limits
from qalgebra.cli.options import (
    CheckpointOption,
    Format,
    HeightOption,
    JobsOption,
    JsonOption,
    ParitiesOption,
    RanksOption,
    ReportOption,
    RulesOption,
    SchedulerOption,
    SymbolsOption,
    TraceOption,
)
from qalgebra.errors import AlgebraError, ParseError, Source, printable

if TYPE_CHECKING:
    from qalgebra.api.runs import Run
    from qalgebra.proofs.claims import Claim
    from qalgebra.proofs.verdict import Report


def verify(
    claims: Annotated[list[str] | None, typer.Argument(metavar="[CLAIM]...", show_default=False)] = None,
    n: RanksOption = None,
    parity: ParitiesOption = None,
    height: HeightOption = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims and prove nothing.")] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="With --n all, show the cases of each proof.")
    ] = False,
    as_json: JsonOption = False,
    report_file: ReportOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    checkpoint: CheckpointOption = None,
) -> None:
    """Prove the claims of Gould and Isaac's paper.

    With the ids of some claims, prove just those and show each statement in full.
    """
    from qalgebra.api.proving import selected_claims
    from qalgebra.api.runs import Run
    from qalgebra.cli import tables
    from qalgebra.proofs.parallel import Sharing

    selected = selected_claims(claims or [])
    if list_only:
        print(tables.claims_json(selected) if as_json else tables.claims_table(selected))
        return
    sharing = Sharing(jobs, None, scheduler, checkpoint)
    run = Run(
        n,
        parity,
        height=height,
        is_paper=True,
        skips_costly=not claims,
        show_case=_show_case if trace else None,
        sharing=sharing,
    )
    if trace and (as_json or not run.is_for_every_rank):
        raise AlgebraError("verify takes --trace only with --n all, and without --json")
    report = _decided(run, selected, report_file)
    tables.print_report(report, selected, as_json=as_json, in_full=bool(claims))
    if not (claims or n or parity or as_json):
        everywhere = sum(verdict.scope.ranks == "all" for verdict in report)
        print(f"{everywhere} are proved for every n. `qalgebra verify --n all` says what stops the others.")
    _finish(report, selected, report_file, run)


def prove(
    identity: Annotated[str, typer.Argument(metavar="IDENTITY|FILE|-", show_default=False)],
    n: RanksOption = None,
    parity: ParitiesOption = None,
    rules: RulesOption = None,
    symbols: SymbolsOption = None,
    height: HeightOption = None,
    trace: TraceOption = False,
    format: Annotated[Format, typer.Option("--format", help="How to write the trace.")] = Format.text,
    as_json: JsonOption = False,
    report_file: ReportOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    checkpoint: CheckpointOption = None,
) -> None:
    """Prove or refute an identity, or those in a file or on standard input."""
    from qalgebra.api.proving import user_claims
    from qalgebra.api.runs import Run
    from qalgebra.cli import tables
    from qalgebra.proofs.parallel import Sharing

    claims = user_claims(_identity_source(identity), symbols)
    sharing = Sharing(jobs, None, scheduler, checkpoint)
    run = Run(n, parity, height=height, rules=rules, show_case=_show_case if trace else None, sharing=sharing)
    for given in filter(None, (identity, rules)):
        if (
            report_file is not None
            and os.path.exists(given)
            and report_file.exists()
            and report_file.samefile(given)
        ):
            raise AlgebraError(f"the report would overwrite {given}, which is its input")
    shows_steps = trace and not run.is_for_every_rank
    if not shows_steps and (format is not Format.text or (trace and as_json)):
        raise AlgebraError("only the steps of --trace at given ranks come in other formats")
    report = _decided(run, claims, report_file)
    if shows_steps:
        from qalgebra.cli.tracing import print_claim_traces

        print_claim_traces(claims, run.algebras(), report, "json" if as_json else format.value)
    else:
        tables.print_report(report, claims, as_json=as_json, in_full=False)
    _finish(report, claims, report_file, run)


def _show_case(line: str) -> None:
    print(printable(line))


def _decided(run: Run, claims: list[Claim], report_file: Path | None) -> Report:
    from qalgebra.cli.progress import progress_bar

    if report_file is not None:
        from qalgebra.cli.reports import check_report_path

        check_report_path(report_file)
    with progress_bar() as progress:
        return run.decide(claims, progress)


def _finish(report: Report, claims: list[Claim], report_file: Path | None, run: Run) -> None:
    if report_file is not None:
        from qalgebra.cli.reports import write_report

        algebra = None if run.rules is None else run.algebras_for(claims[0])[0]
        write_report(report_file, report, claims, algebra)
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
