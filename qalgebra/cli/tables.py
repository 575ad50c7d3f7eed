"""Claims and verdicts as text for a terminal."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Sequence

from qalgebra.errors import printable
from qalgebra.language.definitions import Let
from qalgebra.proofs.claims import Assertion, Claim
from qalgebra.proofs.verdict import Report, Verdict, algebras_text
from qalgebra.syntax import tree
from qalgebra.syntax.text import to_text


def print_report(report: Report, claims: Sequence[Claim], *, as_json: bool, in_full: bool) -> None:
    errors = [
        form.reason for v in report for form in (v, v.printed) if form is not None and form.status == "error"
    ]
    if as_json:
        print(json.dumps(report.as_dict(), indent=2, ensure_ascii=False))
    elif in_full:
        print("\n\n".join([*map(_in_full, claims, report), repr(report)]))
    elif len(report) > 1 or claims[0].title or claims[0].printed or claims[0].expected != "proved":
        print(_verdicts_table(report))
    elif not errors:
        print(_result(report[0]))
    for error in errors:
        print(f"error: {error}", file=sys.stderr)


def claims_table(claims: Sequence[Claim]) -> str:
    rows = [[claim.id, claim.place, claim.title + " (misprint)" * bool(claim.printed)] for claim in claims]
    return columns([["claim", "place", "statement"], *rows])


def claims_json(claims: Sequence[Claim]) -> str:
    listed = [{"id": claim.id, "title": claim.title, "place": claim.place} for claim in claims]
    return json.dumps({"claims": listed}, indent=2, ensure_ascii=False)


def columns(rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _verdicts_table(report: Report) -> str:
    rows = [[v.id, v.status, str(v.scope), f"{v.instances:,}", remark(v)] for v in report]
    failures = [
        f"{verdict.id}: {_result(verdict)}"
        for verdict in report
        if verdict.status in ("refuted", "undecided") and not verdict.as_expected
    ]
    return "\n\n".join(
        [columns([["claim", "status", "scope", "instances", "remark"], *rows]), *failures, repr(report)]
    )


def remark(verdict: Verdict) -> str:
    remarks = [] if verdict.as_expected or verdict.status == "undecided" else ["NOT AS EXPECTED"]
    if verdict.counterexample is not None:
        remarks.append(f"{'as expected, ' * verdict.as_expected}at {verdict.counterexample.where}")
    if verdict.status == "not-applicable":
        remarks.append(verdict.reason)
    elif verdict.printed is not None:
        found = verdict.printed.counterexample
        remarks.append(f"as printed: {verdict.printed.status}{f' at {found.where}' if found else ''}")
    if verdict.rests_on_failed:
        remarks.append(f"rests on {', '.join(verdict.rests_on_failed)}, not proved here")
    return "; ".join(remarks)


def _result(verdict: Verdict) -> str:
    found = verdict.counterexample
    if found is None:
        reasons = [f"\n  {line}" for line in left_out(verdict)]
        return repr(verdict) + "".join(reasons)
    return f"refuted at {found.where}\n  {found.statement}\n  left - right = {found.difference}"


def left_out(verdict: Verdict) -> list[str]:
    return [f"{algebras_text([key])} is left out: {reason}" for key, reason in verdict.scope.left_out.items()]


def _in_full(claim: Claim, verdict: Verdict) -> str:
    lines = [f"{claim.id}: {claim.title}", f"  place: {claim.place}"]
    lines += [f"  note: {claim.note}"] if claim.note else []
    lines += [f"  requires: {', '.join(claim.requires)}"] if claim.requires else []
    lines += [f"  let {to_text(let.equation)}" for let in lets_used(claim, verdict)]
    lines += [f"  {assertion.text}" for assertion in claim.assertions]
    lines += [f"  graded: {assertion.text}" for assertion in graded_lines(claim, verdict)]
    lines.append(_result(verdict))
    if verdict.printed is not None:
        if verdict.printed.counterexample is None:
            lines += [f"  as printed: {assertion.text}" for assertion in claim.printed]
        lines.append(f"as printed: {_result(verdict.printed)}")
    return "\n".join(lines)


def graded_lines(claim: Claim, verdict: Verdict) -> list[Assertion]:
    """The lines that stood for the claim in a superalgebra, if it was decided in one."""
    found = verdict.counterexample
    parities = [*verdict.scope.parities, *([found.parity] if found and found.parity else [])]
    return claim.graded if any("1" in sequence for sequence in parities) else []


def identity_of(assertion: Assertion) -> tree.Equation | None:
    return assertion.body if isinstance(assertion.body, tree.Equation) else assertion.body.identity


def lets_used(claim: Claim, verdict: Verdict) -> list[Let]:
    assertions = [*claim.assertions, *claim.printed, *graded_lines(claim, verdict)]
    needed = {name for a in assertions if (identity := identity_of(a)) for name in _names_meant(identity)}
    used: list[Let] = []
    for definition in reversed(max((a.definitions for a in assertions), key=len, default=())):
        if isinstance(definition, Let) and definition.name in needed:
            needed |= _names_meant(definition.equation.right)
            used.insert(0, definition)
    return used


def _names_meant(node: tree.Node) -> set[str]:
    """The names in a tree, with the X of X1 and of X_i."""
    names = tree.names_in(node)
    return names | {
        stem for name in names for stem in re.findall(r"[A-Za-z]+(?=[0-9]|_\w{1,2}(?![a-z]))", name)
    }
