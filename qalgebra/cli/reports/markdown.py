"""A report as Markdown, with formulas between $$ and the graph in Mermaid."""

from __future__ import annotations

import re
from collections.abc import Sequence

from qalgebra.cli.reports.content import TITLE, Block, Code, Formula, Heading, Paragraph, Partitions, Table
from qalgebra.cli.reports.figures import Graph, Partition
from qalgebra.errors import printable
from qalgebra.syntax.latex import aligned, array


def page(blocks: Sequence[Block]) -> str:
    return "\n\n".join([f"# {TITLE}", *map(_block, blocks)]) + "\n"


def _text(text: str) -> str:
    """Entities stand for the characters that a backslash does not tame in every dialect."""
    plain = re.sub(r"[\\`*_{}\[\]#|~!^@]|:(?=\S)", r"\\\g<0>", printable(text))
    return re.sub(r"[&<>$]", lambda found: f"&#{ord(found[0])};", plain)


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {_text(text)}"
        case Paragraph(label, text):
            return f"{f'**{label}:** ' if label else ''}{_text(text)}".rstrip()
        case Formula(lines):
            return f"$$\n{aligned(lines)}\n$$"
        case Code(text):
            return "\n".join("    " + printable(line) for line in text.split("\n"))
        case Table(header, rows):
            cells = [header, ["---"] * len(header), *([_text(cell) for cell in row] for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case Partitions(pictures):
            return "\n\n".join(map(_picture, pictures))
        case Graph():
            return _graph(block)


def _graph(graph: Graph) -> str:
    number = {name: position for position, name in enumerate(graph.boxes)}
    labels = (
        re.sub(r"[^A-Za-z0-9 -]", lambda found: f"#{ord(found[0])};", b.label) for b in graph.boxes.values()
    )
    lines = [f'  c{position}["{label}"]' for position, label in enumerate(labels)]
    lines += [f"  c{number[start]} --> c{number[end]}" for start, end in graph.edges]
    return "\n".join(["```mermaid", "graph LR", *lines, "```"])


def _picture(picture: Partition) -> str:
    places = ("Leading block", "Last column", "Last row", "Corner")
    notes = [
        f"{place}: {caption}" for place, caption in zip(places, picture.captions, strict=True) if caption
    ]
    matrix = array([picture.cells[:2], picture.cells[2:]], 1)
    return f"$$\n{picture.name} = {matrix}\n$$\n\n" + "\n".join(
        f"- {_text(line)}" for line in notes + picture.evidence
    )
