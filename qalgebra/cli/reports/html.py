"""A report as one HTML page, with MathML and SVG, and no script or outside resource."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from qalgebra.cli.reports.content import TITLE, Block, Code, Formula, Heading, Paragraph, Partitions, Table
from qalgebra.cli.reports.figures import BOX_HEIGHT, Graph, Partition
from qalgebra.errors import printable

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem;
  color: #1c1c1c; background: white; overflow-wrap: anywhere }
h2 { margin-top: 2.5rem } h3 { margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid #ddd }
p { margin: .4rem 0 } p.good, p.bad { padding: .3rem .6rem; border-left: 4px solid }
p.good { border-color: #2b7a3d; background: #e9f5ec } p.bad { border-color: #b3261e; background: #fbeae8 }
table { border-collapse: collapse; font-size: .9rem; overflow-wrap: normal }
th, td { text-align: left; vertical-align: top; padding: .2rem .6rem; border-bottom: 1px solid #ddd }
td:nth-child(-n+2) { white-space: nowrap }
pre { background: #f4f4f4; padding: .5rem; white-space: pre-wrap }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.15em;
  display: inline math }
mtd { text-align: left }
.wide, .formula { overflow: auto hidden } .formula { margin: .4rem 0 .4rem 1.5rem }
.formula div { padding: .35rem 0 } .formula div + div { margin-left: 2rem }
svg { width: 100%; font: 11.5px monospace } svg path { fill: none; stroke: #8a97a5 }
svg rect { fill: #eee; stroke: #888 } svg rect.good { fill: #e9f5ec; stroke: #2b7a3d }
svg rect.bad { fill: #fbeae8; stroke: #b3261e }
.pictures { display: flex; flex-wrap: wrap; gap: 1.5rem }
figure { margin: 0; width: 20rem; text-align: center }
.blocks { display: grid; grid-template: 11rem 5rem / 14rem 6rem; margin: .5rem 0 }
.blocks div { border: 1px solid #555; display: flex; flex-direction: column; align-items: center;
  justify-content: center; background: #fdf6e3; overflow-wrap: normal; line-height: 1.2; gap: .4rem }
.blocks div:first-child { background: #e3eefb } .blocks div:last-child { background: #efe7f7 }
.blocks.whole div { background: #f4f4f4; border-style: dashed } figcaption { font-size: .8rem }
"""


def page(blocks: Sequence[Block]) -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{TITLE}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{TITLE}</h1>",
            *map(_block, blocks),
            "</body>\n</html>\n",
        ]
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _math(latex: str) -> str:
    from latex2mathml.converter import convert

    # A bracket that closes on a later line has no partner here, and would be stretched.
    mathml: str = convert(latex.replace(r"\bigl", "").replace(r"\bigr", ""), display="block")
    return mathml.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


def _block(block: Block) -> str:
    match block:
        case Heading(text, level, anchor):
            name = f' id="claim-{_text(anchor)}"' if anchor else ""
            return f"<h{level + 1}{name}>{_text(text)}</h{level + 1}>"
        case Paragraph(label, text, tone):
            return f'<p class="{tone}">{f"<b>{label}:</b> " if label else ""}{_text(text)}</p>'
        case Formula(lines):
            return f'<div class="formula">{"".join(f"<div>{_math(line)}</div>" for line in lines)}</div>'
        case Code(text):
            return "<pre>" + "\n".join(map(_text, text.split("\n"))) + "</pre>"
        case Table():
            return _table(block)
        case Partitions(pictures):
            return f'<div class="pictures">{"".join(map(_picture, pictures))}</div>'
        case Graph():
            return _graph(block)


def _table(table: Table) -> str:
    rows = ["".join(f"<th>{title}</th>" for title in table.header)]
    for claim, *cells in table.rows:
        link = f'<a href="#claim-{_text(claim)}">{_text(claim)}</a>'
        rows.append("".join(f"<td>{cell}</td>" for cell in (link, *map(_text, cells))))
    return '<div class="wide"><table>\n' + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table></div>"


def _graph(graph: Graph) -> str:
    width, height = graph.size
    shapes = [f'<path d="M{x},{y} C{x + 30},{y} {u - 30},{v} {u},{v}"/>' for x, y, u, v in graph.segments()]
    for box in graph.boxes.values():
        shapes.append(
            f'<a href="#claim-{_text(box.id)}">'
            f'<rect class="{box.tone}" x="{box.x}" y="{box.y}" '
            f'width="{box.width}" height="{BOX_HEIGHT}" rx="4"/>'
            f'<text x="{box.x + 6}" y="{box.y + 14}">{_text(box.label)}</text></a>'
        )
    sizes = f'viewBox="0 0 {width} {height}" style="max-width: {width}px; min-width: {width * 2 // 3}px"'
    return f'<div class="wide"><svg {sizes} aria-label="The dependency graph">{"".join(shapes)}</svg></div>'


def _picture(picture: Partition) -> str:
    cells = "".join(
        f"<div>{_math(cell)}<small>{_text(caption)}</small></div>"
        for cell, caption in zip(picture.cells, picture.captions, strict=True)
    )
    kind = "blocks" if picture.does_partition else "blocks whole"
    evidence = "<br>".join(map(_text, picture.evidence))
    drawing = f'{_math(picture.name)}<div class="{kind}">{cells}</div>'
    return f"<figure>{drawing}<figcaption>{evidence}</figcaption></figure>"
