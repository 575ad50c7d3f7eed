"""What a report says, in no format yet. Every string is plain text, but for those of a Formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.groups import gl
from qalgebra.cli.reports.figures import Graph, Partition, dependency_graph, partitions
from qalgebra.cli.tables import graded_lines, identity_of, left_out, lets_used, remark
from qalgebra.errors import QalgebraError
from qalgebra.language.definitions import Definition, with_definitions
from qalgebra.language.resolution import resolved
from qalgebra.proofs.claims import Assertion, Claim
from qalgebra.proofs.verdict import Report, Verdict
from qalgebra.quantum.general_linear import gl_rule_file
from qalgebra.syntax import tree
from qalgebra.syntax.latex import Printer
from qalgebra.syntax.parser import Span, parse_expression
from qalgebra.syntax.text import to_text

_LONGEST_TYPESET = 3000


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    label: str
    text: str = ""
    # "good" or "bad" for a result, by whether it is as expected.
    tone: str = ""


@dataclass(frozen=True)
class Formula:
    lines: list[str]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Table:
    """The first cell of each row is the id of a claim."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True)
class Partitions:
    pictures: list[Partition]


Block = Heading | Paragraph | Formula | Code | Table | Graph | Partitions
TITLE = "qalgebra report"


def content(report: Report, claims: Sequence[Claim], algebra: Algebra | None) -> list[Block]:
    algebra = algebra or gl(3)
    rule_file = algebra.presentation.rule_file
    is_gl = rule_file is gl_rule_file()
    by_id = {claim.id: claim for claim in claims}
    rows: list[tuple[str, ...]] = [(v.id, v.status, str(v.scope), remark(v)) for v in report]
    blocks: list[Block] = [
        Paragraph("Result", f"{report!r}.", "good" if report else "bad"),
        Paragraph("Algebra", "U_q(gl)" if is_gl else f"{rule_file.name}, from {rule_file.source.name}"),
        Paragraph("", "A result holds in the scope that is stated with it, and says nothing beyond that."),
        Table(("Claim", "Status", "Scope", "Remark"), rows),
    ]
    if misprints := [verdict for verdict in report if verdict.printed is not None]:
        rows = [
            (v.id, v.status, v.printed.status, by_id[v.id].note) for v in misprints if v.printed is not None
        ]
        blocks += [Heading("Corrections"), Table(("Claim", "Corrected", "As printed", "Note"), rows)]
    graph = dependency_graph(report, claims)
    blocks.append(Heading("Dependencies"))
    if graph.edges:
        blocks += [
            Paragraph("", "Each line leads from a claim, on its left, to one that rests on it."),
            graph,
        ]
    else:
        blocks.append(Paragraph("", "No claim here says that it rests on another."))
    if is_gl:
        blocks += [Heading("The characteristic matrices in blocks"), Partitions(partitions(report, claims))]
    blocks.append(Heading("Claims"))
    for verdict in report:
        blocks.extend(_claim(by_id[verdict.id], verdict, algebra))
    return blocks


def _claim(claim: Claim, verdict: Verdict, algebra: Algebra) -> Iterator[Block]:
    yield Heading(f"{claim.id}: {claim.title}" if claim.title else claim.id, 2, claim.id)
    for label, text in (
        ("Place", claim.place),
        ("Rests on", ", ".join(claim.requires)),
        ("Note", claim.note),
    ):
        if text:
            yield Paragraph(label, text)
    graded = graded_lines(claim, verdict)
    definitions = max(
        (a.definitions for a in (*claim.assertions, *claim.printed, *graded)), key=len, default=()
    )
    if lets := lets_used(claim, verdict):
        yield Paragraph("Definitions")
        for let in lets:
            known = definitions[: next(at for at, d in enumerate(definitions) if d is let) + 1]
            body = _clean(
                let.equation.right, known if let.parameters else known[:-1], algebra, let.parameters
            )
            yield _formula(tree.Equation(tree.Quantifier(), let.equation.left, "=", body))
    if claim.assertions:
        yield Paragraph("Corrected statement" if claim.printed else "Statement")
    yield from _statements(claim.assertions, algebra)
    if graded:
        yield Paragraph("In a superalgebra")
        yield from _statements(graded, algebra)
    yield from _status(verdict)
    if verdict.printed is not None:
        yield Paragraph("As printed")
        yield from _statements(claim.printed, algebra)
        yield from _status(verdict.printed)


def _statements(assertions: Sequence[Assertion], algebra: Algebra) -> Iterator[Block]:
    for assertion in assertions:
        identity = identity_of(assertion)
        if identity is None or len(assertion.text) > _LONGEST_TYPESET:
            yield _code(assertion.text)
            continue
        if identity is not assertion.body:
            yield Code(assertion.text.partition(":")[0])
        yield _formula(_clean(identity, assertion.definitions, algebra))


def _status(verdict: Verdict) -> Iterator[Block]:
    tone = "good" if verdict.status in (verdict.expected, "not-applicable") else "bad"
    found = verdict.counterexample
    if verdict.status == "error":
        yield Paragraph("Status", "error", tone)
        yield _code(verdict.reason)
    elif found is None:
        yield Paragraph("Status", repr(verdict), tone)
    else:
        expected = ", as expected," * (tone == "good")
        yield Paragraph(
            "Status", f"refuted{expected} at {found.where}. The left side less the right is", tone
        )
        yield _difference(found.difference)
    for line in left_out(verdict):
        yield Paragraph("", line)
    if verdict.rests_on_failed:
        yield Paragraph("Rests on what failed", ", ".join(verdict.rests_on_failed), "bad")


def _clean(
    node: tree.Node, definitions: Sequence[Definition], algebra: Algebra, parameters: Sequence[str] = ()
) -> tree.Node:
    with suppress(QalgebraError):
        return resolved(node, with_definitions(algebra.scope, definitions), parameters)
    return node


def _formula(node: tree.Node) -> Block:
    try:
        return Formula(Printer(commas=True, width=64).lines(node))
    except RecursionError:
        return Code("(nested too deeply to typeset)")


def _difference(text: str) -> Block:
    if len(text) <= _LONGEST_TYPESET:
        with suppress(QalgebraError):
            node = parse_expression(Span.whole(text))
            # The difference may be given in words, which must not be read as a product.
            if to_text(node) == text:
                return _formula(node)
    return _code(text)


def _code(text: str) -> Code:
    is_long = len(text) > _LONGEST_TYPESET
    return Code(f"{text[:_LONGEST_TYPESET]} ... ({len(text):,} characters in all)" if is_long else text)
