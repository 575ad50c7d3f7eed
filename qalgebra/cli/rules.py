"""The commands under `qalgebra rules`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qalgebra.cli.limiting import with_limits
from qalgebra.cli.options import SymbolsOption
from qalgebra.errors import AlgebraError

if TYPE_CHECKING:
    from qalgebra.rewriting.rulefile import RuleFile

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Inspect, certify and complete rule files."
)

File = Annotated[
    str,
    typer.Argument(metavar="[FILE]", help="A rule file, or the name of a shipped one.", show_default=True),
]
Rank = Annotated[str | None, typer.Option("--n", metavar="N", help="The rank, if the file uses n.")]
Parity = Annotated[
    str | None, typer.Option("--parity", metavar="0011", help="The parities of the indices, in place of --n.")
]
Degree = Annotated[
    int | None, typer.Option("--degree", metavar="D", help="Take no rule from an overlap of higher degree.")
]
Seconds = Annotated[float, typer.Option("--seconds", metavar="S", help="Stop a completion after this long.")]

_CHECKED_RANK = "4"
_FAILED, _UNDECIDED = 1, 3


def _chosen(rule_file: RuleFile, n: str | None, parity: str | None) -> list[tuple[int, ...]]:
    from qalgebra.api.rules import chosen_parities

    return chosen_parities(rule_file, n, [] if parity is None else [p.strip() for p in parity.split(",")])


def _only(rule_file: RuleFile, n: str | None, parity: str | None) -> tuple[int, ...]:
    first, *more = _chosen(rule_file, n, parity)
    if more:
        raise AlgebraError("give one rank or one parity sequence")
    return first


@app.command()
@with_limits
def show(
    file: File = "gl",
    n: Rank = None,
    parity: Parity = None,
    format: Annotated[
        str, typer.Option("--format", metavar="text|latex|json|singular", help="How to write them.")
    ] = "text",
) -> None:
    """Print the rules at one rank. With no rank, print the file as it is written."""
    from qalgebra.api.rules import algebra_at, rule_file_of
    from qalgebra.cli.rule_lists import WRITERS

    if format not in WRITERS:
        raise AlgebraError(f"the formats are {', '.join(WRITERS)}")
    rule_file = rule_file_of(file)
    if n is None and parity is None and format == "text" and _needs_rank(rule_file):
        print(rule_file.source.text.rstrip())
    else:
        print(WRITERS[format](algebra_at(rule_file, _only(rule_file, n, parity))))


def _needs_rank(rule_file: RuleFile) -> bool:
    return rule_file.uses_rank and rule_file.parities is None


@app.command()
@with_limits
def check(
    file: File = "gl",
    n: Annotated[
        str | None, typer.Option("--n", metavar="RANKS", help="Such as 3 or 2..6. By default 4.")
    ] = None,
    parity: Annotated[
        str | None, typer.Option("--parity", metavar="001,010", help="Parity sequences, in place of --n.")
    ] = None,
    degree: Degree = None,
    seconds: Seconds = 60,
    as_json: Annotated[bool, typer.Option("--json", help="Print the certificates as JSON.")] = False,
) -> None:
    """Certify that the rules end, are confluent, and present the same algebra as the relations."""
    from qalgebra.api.rules import certificate_of, rule_file_of
    from qalgebra.proofs.verdict import worst

    rule_file = rule_file_of(file)
    if n is None and parity is None and _needs_rank(rule_file):
        n = _CHECKED_RANK
    certificates = []
    for parities in _chosen(rule_file, n, parity):
        certificates.append(certificate_of(rule_file, parities, degree, seconds))
        if not as_json:
            print(certificates[-1], flush=True)
    if as_json:
        print(json.dumps({"certificates": [c.as_dict() for c in certificates]}, indent=2, ensure_ascii=False))
    raise typer.Exit(worst([certificate.exit_status for certificate in certificates]))


@app.command()
@with_limits
def complete(
    file: Annotated[str, typer.Argument(metavar="FILE", show_default=False)],
    n: Rank = None,
    parity: Parity = None,
    degree: Degree = None,
    seconds: Seconds = 60,
) -> None:
    """Print the file with confluent rules for its relations. Exit status 3 if a bound stops it early."""
    from qalgebra.api.rules import completion_of, rule_file_of

    rule_file = rule_file_of(file)
    completed = completion_of(rule_file, _only(rule_file, n, parity), degree, seconds)
    print(completed.text, end="")
    if not completed:
        print(f"warning: {completed}", file=sys.stderr)
        raise typer.Exit(_UNDECIDED)


@app.command()
@with_limits
def replay(
    trace: Annotated[Path, typer.Argument(metavar="TRACE", show_default=False)],
    rules: Annotated[
        str | None, typer.Option("--rules", metavar="FILE", help="The rule file, if it is not a shipped one.")
    ] = None,
) -> None:
    """Check a trace that was saved with --trace --format json."""
    from qalgebra.api import tracing

    outcome = tracing.replay(trace, rules)
    print(outcome)
    raise typer.Exit(0 if outcome else _FAILED)


@app.command(context_settings={"ignore_unknown_options": True})
@with_limits
def graph(
    expression: Annotated[str, typer.Argument(metavar="EXPR", show_default=False)],
    n: Rank = None,
    parity: Parity = None,
    rules: Annotated[str, typer.Option("--rules", metavar="FILE", help="The rule file.")] = "gl",
    symbols: SymbolsOption = None,
) -> None:
    """Print the graph of all rewritings of an expression, as DOT."""
    from qalgebra.api.graphs import rewriting_graph, to_dot
    from qalgebra.api.rules import algebra_at, rule_file_of

    rule_file = rule_file_of(rules)
    print(
        to_dot(
            rewriting_graph(expression, algebra_at(rule_file, _only(rule_file, n, parity)), symbols=symbols)
        )
    )


@app.command(name="map", context_settings={"ignore_unknown_options": True})
@with_limits
def map_(
    images: Annotated[Path, typer.Argument(metavar="IMAGES", show_default=False)],
    expression: Annotated[str | None, typer.Argument(metavar="[EXPR]", show_default=False)] = None,
    n: Rank = None,
    parity: Parity = None,
    rules: Annotated[str, typer.Option("--rules", metavar="FILE", help="The source's rule file.")] = "gl",
    into: Annotated[
        str | None, typer.Option("--into", metavar="FILE", help="The target's rule file.")
    ] = None,
    into_n: Annotated[str | None, typer.Option("--into-n", metavar="N", help="The target's rank.")] = None,
    anti: Annotated[bool, typer.Option("--anti", help="The map reverses products.")] = False,
    symbols: SymbolsOption = None,
) -> None:
    """Check that a file of lines `generator -> image` gives a map, and print the image of EXPR.

    The target is the source, unless --into or --into-n says otherwise.
    """
    from qalgebra.algebra.morphism import BrokenRelation
    from qalgebra.api.morphisms import morphism
    from qalgebra.api.rules import algebra_at, rule_file_of
    from qalgebra.syntax.statements import read_source

    source_file, target_file = rule_file_of(rules), rule_file_of(into or rules)
    source = algebra_at(source_file, _only(source_file, n, parity))
    if into_n is None and _needs_rank(target_file) and source.presentation.parities:
        target = source if into is None else algebra_at(target_file, _only(target_file, n, parity))
    else:
        target = algebra_at(target_file, _only(target_file, into_n, None))
    try:
        made = morphism(source, read_source(images).text, into=target, anti=anti, symbols=symbols)
    except BrokenRelation as fault:
        print(fault)
        raise typer.Exit(_UNDECIDED if target.why_inconclusive() else _FAILED) from None
    kind = "an anti-homomorphism" if anti else "a homomorphism"
    print(f"{kind} from {source} to {target}" if expression is None else made(source(expression, symbols)))


@app.command()
@with_limits
def dependencies(
    file: Annotated[Path | None, typer.Argument(metavar="[CLAIMS]", show_default=False)] = None,
) -> None:
    """Print which claims rest on which, as DOT: the paper's, or those of an identity file."""
    from qalgebra.api.graphs import claim_graph, to_dot

    print(to_dot(claim_graph(file)))
