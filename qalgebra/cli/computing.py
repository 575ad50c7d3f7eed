"""The commands `normal` and `matrix`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from qalgebra.cli.limiting import LimitOption, TimeoutOption, changed_limits
from qalgebra.cli.options import (
    BasisOption,
    Format,
    FormatOption,
    HeightOption,
    ParityOption,
    RaisingOption,
    RankOption,
    RulesOption,
    SymbolsOption,
    TraceOption,
)
from qalgebra.cli.progress import working
from qalgebra.errors import AlgebraError

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

Expression = Annotated[str, typer.Argument(metavar="EXPR", show_default=False)]


def one_algebra(n: str | None, parity: str | None, rules: str | None) -> Algebra:
    from qalgebra.api.runs import Run

    algebras = Run(n, parity, rules=rules).algebras()
    if len(algebras) != 1:
        raise AlgebraError("give one algebra, as in --n 3 or --parity 001")
    if rules is not None and (reason := algebras[0].why_inconclusive()) is not None:
        print(f"warning: {reason}", file=sys.stderr)
    return algebras[0]


def normal(
    expression: Expression,
    n: RankOption = None,
    parity: ParityOption = None,
    rules: RulesOption = None,
    symbols: SymbolsOption = None,
    height: HeightOption = None,
    format: FormatOption = Format.text,
    basis: BasisOption = "E",
    raising: RaisingOption = "right",
    trace: TraceOption = False,
) -> None:
    """Print the PBW normal form of an expression."""
    from qalgebra.cli.formats import formatted
    from qalgebra.quantum.series import DEFAULT_HEIGHT, Series, checked_height

    if trace:
        from qalgebra.cli.tracing import expression_trace

        if (basis, raising) != ("E", "right"):
            raise AlgebraError("a trace ends in the usual basis: leave out --basis and --raising")
        print(expression_trace(one_algebra(n, parity, rules), expression, symbols, format.value))
        return
    with working():
        value = one_algebra(n, parity, rules)(expression, symbols)
        if not isinstance(value, Series):
            text = formatted(value, format, basis, raising)
        elif format in (Format.text, Format.latex) and (basis, raising) == ("E", "right"):
            taken = DEFAULT_HEIGHT if height is None else checked_height(height)
            text = value.shown(taken, as_latex=format is Format.latex)
        else:
            raise AlgebraError("an infinite sum is printed only as text or LaTeX, in the usual basis")
    print(text)


def matrix(
    expression: Expression,
    n: RankOption = None,
    parity: ParityOption = None,
    rules: RulesOption = None,
    symbols: SymbolsOption = None,
    format: FormatOption = Format.text,
    basis: BasisOption = "E",
    raising: RaisingOption = "right",
) -> None:
    """Print the entries of a matrix, such as A or Atilde^2."""
    from qalgebra.algebra.matrix import Matrix
    from qalgebra.cli.formats import formatted

    with working():
        value = one_algebra(n, parity, rules)(expression, symbols)
        if not isinstance(value, Matrix):
            raise AlgebraError("this is not a matrix: `qalgebra normal` prints elements and tensors")
        text = formatted(value, format, basis, raising)
    print(text)


def shell(
    n: RankOption = None,
    parity: ParityOption = None,
    rules: RulesOption = None,
    symbols: SymbolsOption = None,
    limit: LimitOption = None,
    timeout: TimeoutOption = None,
) -> None:
    """Compute and prove at a prompt. The timeout is for each line."""
    from qalgebra.cli.shell import run_shell

    with changed_limits(limit or []):
        run_shell(one_algebra(n, parity, rules), symbols, timeout)
