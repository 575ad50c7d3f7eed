"""Runs the command line inside the test process."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from qalgebra.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    status = 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code or 0
    assert "a fault in qalgebra itself" not in err.getvalue(), err.getvalue()
    return Outcome(status, out.getvalue(), err.getvalue())
