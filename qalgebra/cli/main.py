"""The `qalgebra` command."""

from __future__ import annotations

import io
import sys
from typing import Annotated

import typer

from qalgebra.caches import collect_seldom
from qalgebra.cli import computing, modules, proving, rules
from qalgebra.cli.limiting import with_limits
from qalgebra.errors import QalgebraError

_BAD_INPUT = 2
# An expression may start with a minus sign.
_TAKES_EXPRESSION = {"ignore_unknown_options": True}

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command()(with_limits(proving.verify))
app.command(context_settings=_TAKES_EXPRESSION)(with_limits(proving.prove))
app.command(context_settings=_TAKES_EXPRESSION)(with_limits(computing.normal))
app.command(context_settings=_TAKES_EXPRESSION)(with_limits(computing.matrix))
app.command(context_settings=_TAKES_EXPRESSION)(with_limits(modules.module))
app.command(context_settings=_TAKES_EXPRESSION)(with_limits(modules.wigner))
app.command()(computing.shell)
app.add_typer(rules.app, name="rules")


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"qalgebra {version('qalgebra-uq')}")
        raise typer.Exit


@app.callback()
def qalgebra(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compute and prove identities in the quantum group U_q(gl(n)).

    Exit status: 0 done or proved, 1 refuted, 2 bad input or past a limit, 3 undecided.
    """


def main(arguments: list[str] | None = None) -> None:
    collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(arguments, prog_name="qalgebra")
    except QalgebraError as error:
        message = str(error)
    except MemoryError:
        message = "the computation ran out of memory"
    except Exception as error:
        # Left to Python, this would exit with 1, which means "refuted".
        message = f"a fault in qalgebra itself, so nothing was decided: {type(error).__name__}: {error}"
    print(f"error: {message}", file=sys.stderr)
    sys.exit(_BAD_INPUT)
