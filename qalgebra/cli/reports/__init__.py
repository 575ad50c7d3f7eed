"""Reports on claims, as Markdown, LaTeX or one HTML page."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.files import write_atomically
from qalgebra.cli.reports import html, latex, markdown
from qalgebra.cli.reports.content import content
from qalgebra.errors import ParseError
from qalgebra.proofs.claims import Claim
from qalgebra.proofs.verdict import Report

_WRITERS = {".html": html.page, ".htm": html.page, ".md": markdown.page, ".tex": latex.page}


def check_report_path(path: Path | None) -> None:
    """Refuse a bad name before the work, and not after it."""
    if path is None:
        return
    if path.suffix.lower() not in _WRITERS:
        raise ParseError(f"the name of a report ends in .html, .md or .tex, and {path.name[:60]!r} does not")
    if not os.path.isdir(path.parent) or os.path.isdir(path):
        why = "it is a folder" if os.path.isdir(path) else "its folder does not exist"
        raise ParseError(f"cannot write {path}: {why}")


def write_report(
    path: Path | None, report: Report, claims: Sequence[Claim], algebra: Algebra | None = None
) -> None:
    """`algebra` is one in which the claims were decided; by default they are about gl."""
    check_report_path(path)
    if path is not None:
        write_atomically(path, _WRITERS[path.suffix.lower()](content(report, claims, algebra)))
