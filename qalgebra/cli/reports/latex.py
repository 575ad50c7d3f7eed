"""A report as a LaTeX document that the base packages of any TeX can compile."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from textwrap import wrap

from qalgebra.cli.reports.content import TITLE, Block, Code, Formula, Heading, Paragraph, Partitions, Table
from qalgebra.cli.reports.figures import BOX_HEIGHT, Graph, Partition
from qalgebra.errors import printable
from qalgebra.syntax.latex import array
from qalgebra.syntax.spelling import GREEK

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,color,graphicx,longtable}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\sloppy
\begin{document}"""
_SIGN_NAMES = ("otimes", "cdot", "leq", "geq", "neq", "dagger", "varepsilon")
_CHARACTERS = {
    **{character: "\\" + character for character in "#%&_"},
    **{character: rf"\texttt{{\char{ord(character)}}}" for character in '\\{}$^~"`'},
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **{letter: f"$\\{name}$" for name, letter in GREEK.items()},
    **dict(zip("ßøØæÆłŁ", (rf"{{\{name}}}" for name in ("ss", "o", "O", "ae", "AE", "l", "L")), strict=True)),
    **{sign: f"$\\{name}$" for sign, name in zip("⊗·≤≥≠†ε", _SIGN_NAMES, strict=True)},
    "−": "$-$",
    **dict(zip("–—‘’“”", ("--", "---", "`", "'", "``", "''"), strict=True)),
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# The room for the graph, in points.
_PAGE = (490, 640)


def page(blocks: Sequence[Block]) -> str:
    return "\n\n".join(
        [_PREAMBLE, rf"{{\LARGE\bfseries {TITLE}}}", *map(_block, blocks), "\\end{document}\n"]
    )


def _text(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", printable(text))))


def _character(character: str) -> str:
    if character in _CHARACTERS or character.isascii():
        return _CHARACTERS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # The base fonts do not have it.
    return f"{{[U+{ord(character):04X}]}}"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return rf"\{'sub' * (level - 1)}section*{{{_text(text)}}}"
        case Paragraph(label, text):
            return (rf"\textbf{{{label}:}} " if label else "") + _text(text)
        case Formula(lines):
            return (
                "\\vspace{-\\baselineskip}\\begin{align*}\n& "
                + " \\\\\n& \\quad {} ".join(lines)
                + "\n\\end{align*}"
            )
        case Code(text):
            lines = [piece for line in text.split("\n") for piece in wrap(line, 90)]
            shown = (r"\mbox{" + _text(line).replace(" ", r"\ ") + "}" for line in lines)
            return r"{\small\ttfamily " + "\\\\\n".join(shown) + r"\par}"
        case Table(header, rows):
            columns = "".join(
                rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in (0.3, 0.11, 0.17, 0.32)
            )
            head = " & ".join(header) + r" \\ \hline \endhead"
            body = "\n".join(" & ".join(map(_text, row)) + r" \\" for row in rows)
            return f"{{\\small\\begin{{longtable}}{{{columns}}}\n{head}\n{body}\n\\end{{longtable}}}}"
        case Partitions(pictures):
            return "\n\n".join(map(_picture, pictures))
        case Graph():
            return _graph(block)


def _graph(graph: Graph) -> str:
    width, height = graph.size
    upright, turned = (min(0.8, across / width, down / height) for across, down in (_PAGE, _PAGE[::-1]))
    scale = max(upright, turned)
    lines = [
        rf"\setlength{{\unitlength}}{{{scale:.4f}pt}}\begin{{picture}}({width},{height})",
        r"\color[gray]{0.6}",
    ]
    for x, y, u, v in graph.segments():
        lines.append(rf"\qbezier({x},{height - y})({(x + u) / 2},{height - (y + v) / 2})({u},{height - v})")
    lines.append(r"\color{black}\setlength{\fboxsep}{0pt}")
    for box in graph.boxes.values():
        label = rf"\scalebox{{{1.25 * scale:.4f}}}{{\ttfamily {_text(box.label)}}}"
        frame = rf"\colorbox{{white}}{{\framebox({box.width},{BOX_HEIGHT}){{{label}}}}}"
        lines.append(rf"\put({box.x},{height - box.y - BOX_HEIGHT}){{{frame}}}")
    return rf"\rotatebox{{{90 * (turned > upright)}}}{{" + "\n".join(lines) + "\n\\end{picture}}"


def _picture(picture: Partition) -> str:
    cells = [
        rf"\begin{{array}}{{c}} {cell} \\ \text{{\footnotesize {_text(caption)}}} \end{{array}}"
        for cell, caption in zip(picture.cells, picture.captions, strict=True)
    ]
    matrix = array([cells[:2], cells[2:]], 1)
    evidence = _text("; ".join(picture.evidence))
    return (
        rf"{{\renewcommand{{\arraystretch}}{{1.4}}\[{picture.name} = {matrix}\]}}"
        + f"\n{{\\small {evidence}.}}"
    )
