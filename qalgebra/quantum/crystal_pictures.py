"""A crystal graph drawn as SVG, or written for Graphviz."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from statistics import fmean
from typing import Any

Tableau = tuple[tuple[int, ...], ...]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_BOX, _GAP, _DROP, _MARGIN = 18, 34, 56, 12


def _colour(i: int) -> str:
    return _COLOURS[(i - 1) % len(_COLOURS)]


def crystal_dot(graph: Any) -> str:
    number = {vertex: k for k, vertex in enumerate(graph)}
    lines = ["digraph crystal {", "  node [shape=box];"]
    for vertex, tableau in graph.nodes(data="tableau"):
        label = "".join(" ".join(map(str, row)) + r"\l" for row in tableau)
        lines.append(f'  {number[vertex]} [label="{label}"];')
    for source, target, i in graph.edges(data="i"):
        lines.append(f'  {number[source]} -> {number[target]} [label="{i}", color="{_colour(i)}"];')
    return "\n".join([*lines, "}", ""])


def _layout(graph: Any, highest: Hashable) -> dict[Any, tuple[float, int]]:
    """Each vertex's column, counted from the middle, and its level. A vertex sits near those above it."""
    places: dict[Any, tuple[float, int]] = {}
    level, depth = [highest], 0
    while level:
        places |= {vertex: (k - (len(level) - 1) / 2, depth) for k, vertex in enumerate(level)}
        below = dict.fromkeys(target for vertex in level for target in graph.successors(vertex))
        level = sorted(
            below, key=lambda vertex: fmean(places[above][0] for above in graph.predecessors(vertex))
        )
        depth += 1
    return places


def _tableau_svg(tableau: Tableau, left: float, top: float) -> Iterator[str]:
    if not tableau:
        yield f'<text x="{left + _BOX / 2:g}" y="{top + 13:g}">∅</text>'
    for r, row in enumerate(tableau):
        for c, letter in enumerate(row):
            x, y = left + c * _BOX, top + r * _BOX
            yield f'<rect x="{x:g}" y="{y:g}" width="{_BOX}" height="{_BOX}" fill="white" stroke="black"/>'
            yield f'<text x="{x + _BOX / 2:g}" y="{y + 13:g}">{letter}</text>'


def crystal_svg(graph: Any, highest: Hashable) -> str:
    shape = graph.nodes[highest]["tableau"] or ((0,),)
    wide, tall = len(shape[0]) * _BOX, len(shape) * _BOX
    places = _layout(graph, highest)
    columns, depth = (max(part) for part in zip(*places.values(), strict=True))
    width = 2 * (columns * (wide + _GAP) + _MARGIN) + wide
    height = depth * (tall + _DROP) + tall + 2 * _MARGIN
    tops = {v: (width / 2 + c * (wide + _GAP), _MARGIN + d * (tall + _DROP)) for v, (c, d) in places.items()}
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="sans-serif" font-size="12" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for i in sorted({i for *_, i in graph.edges(data="i")}):
        parts.append(
            f'<marker id="crystal-arrow-{i}" markerWidth="7" markerHeight="6" refX="7" refY="3" '
            f'orient="auto"><path d="M0,0L7,3L0,6z" fill="{_colour(i)}"/></marker>'
        )
    for source, target, i in graph.edges(data="i"):
        x1, y1, x2, y2 = tops[source][0], tops[source][1] + tall + 3, tops[target][0], tops[target][1] - 3
        parts.append(
            f'<path d="M{x1:g},{y1:g}L{x2:g},{y2:g}" stroke="{_colour(i)}" '
            f'marker-end="url(#crystal-arrow-{i})"/><text x="{0.6 * x1 + 0.4 * x2 + 7:g}" '
            f'y="{0.6 * y1 + 0.4 * y2:g}" fill="{_colour(i)}">{i}</text>'
        )
    for vertex, tableau in graph.nodes(data="tableau"):
        parts.extend(_tableau_svg(tableau, tops[vertex][0] - wide / 2, tops[vertex][1]))
    return "\n".join([*parts, "</svg>", ""])
