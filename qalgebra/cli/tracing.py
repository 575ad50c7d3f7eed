"""What --trace prints."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.groups import gl
from qalgebra.api.tracing import trace_claims, trace_expression
from qalgebra.errors import AlgebraError
from qalgebra.proofs.claims import Claim
from qalgebra.proofs.verdict import Report
from qalgebra.rewriting.traces import Trace


def formatted_trace(trace: Trace, format: str) -> str:
    writers = {"text": trace.__repr__, "latex": trace.latex, "json": trace.json}
    if format not in writers:
        raise AlgebraError(f"a trace is written as {', '.join(writers)}")
    return writers[format]()


def expression_trace(algebra: Algebra, expression: str, symbols: str | None, format: str) -> str:
    return formatted_trace(trace_expression(expression, algebra, symbols), format)


def print_claim_traces(
    claims: Sequence[Claim], algebras: Sequence[Algebra], report: Report, format: str
) -> None:
    """The traces, then the verdicts. With no algebras given, each claim is traced at its own ranks.

    LaTeX and JSON are for a file, so the verdicts then go to standard error.
    """
    errors = [verdict.error for verdict in report if verdict.error is not None]
    if errors:
        raise errors[0]
    work = ((claim, algebras or [gl(rank) for rank in claim.ranks]) for claim in claims)
    print(formatted_trace(trace_claims(work), format))
    verdicts = [f"{verdict.id}: " * (len(report) > 1) + repr(verdict) for verdict in report]
    print(
        *[""] * (format == "text"), *verdicts, sep="\n", file=sys.stdout if format == "text" else sys.stderr
    )
