"""The two figures of a report, laid out but not yet drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from qalgebra.proofs.claims import Claim, paper_claims
from qalgebra.proofs.verdict import Report

ROW, BOX_HEIGHT, CHARACTER, GAP = 26, 20, 7, 50


@dataclass(frozen=True)
class Box:
    """A claim, by the top left corner of its box. A claim outside the report has no tone."""

    id: str
    status: str
    tone: str
    x: int
    y: int
    width: int

    @property
    def label(self) -> str:
        return self.id if self.status == "proved" else f"{self.id} ({self.status})"


@dataclass(frozen=True)
class Graph:
    boxes: dict[str, Box]
    # From what is required to what rests on it.
    edges: list[tuple[str, str]]

    @property
    def size(self) -> tuple[int, int]:
        boxes = self.boxes.values()
        return max(box.x + box.width for box in boxes) + 2, max(box.y for box in boxes) + BOX_HEIGHT + 2

    def segments(self) -> list[tuple[int, int, int, int]]:
        middle = BOX_HEIGHT // 2
        ends = ((self.boxes[start], self.boxes[end]) for start, end in self.edges)
        return [(a.x + a.width, a.y + middle, b.x, b.y + middle) for a, b in ends]


def dependency_graph(report: Report, claims: Sequence[Claim]) -> Graph:
    """The claims in columns, each to the right of those that it rests on."""
    import networkx  # slow to import

    edges = [(required, claim.id) for claim in claims for required in claim.requires]
    graph = networkx.DiGraph(edges)
    # A user's claims may require one another in a circle.
    circles = networkx.condensation(graph)
    states = {v.id: (v.status, "good" if v.as_expected else "bad") for v in report}
    boxes: dict[str, Box] = {}

    def wanted_height(name: str) -> float:
        return fmean([boxes[other].y for other in graph.predecessors(name) if other in boxes] or [0])

    x = 1
    for generation in networkx.topological_generations(circles):
        names = sorted(name for circle in generation for name in circles.nodes[circle]["members"])
        column = [Box(name, *states.get(name, ("not checked here", "")), 0, 0, 0) for name in names]
        width = CHARACTER * max(len(box.label) for box in column) + 12
        for row, box in enumerate(sorted(column, key=lambda box: wanted_height(box.id))):
            boxes[box.id] = replace(box, x=x, y=1 + ROW * row, width=width)
        x += width + GAP
    return Graph(boxes, edges)


@dataclass(frozen=True)
class Partition:
    """A matrix of U_q(gl(n)), cut after its first n − 1 rows and columns."""

    # The matrix and its four blocks, in LaTeX, with a few words on each block.
    name: str
    cells: tuple[str, str, str, str]
    captions: tuple[str, str, str, str]
    does_partition: bool
    # What this report shows of the claims that the picture draws.
    evidence: list[str]


_PICTURES = (
    (
        "A",
        ("A of the subalgebra", "dual pseudo-vector", "pseudo-vector", "invariant"),
        ("a-partitions", "a-column-and-row", "a-corner-invariant"),
    ),
    (
        r"\tilde{A}",
        ("Ã of the subalgebra", "dual vector", "vector", "invariant"),
        ("atilde-partitions", "atilde-column-dual-vector", "atilde-row-vector", "atilde-corner-invariant"),
    ),
    (r"\bar{A}", ("not Ā of the subalgebra", "", "", ""), ("abar-does-not-partition",)),
)


def partitions(report: Report, claims: Sequence[Claim]) -> list[Partition]:
    # A user's claim with the id of one of the paper's is no evidence.
    own = {claim.id for claim in claims if paper_claims().get(claim.id) is claim}
    shown = {v.id: f"{v.status}, {v.scope}".rstrip(", ") for v in report if v.id in own}
    pictures = []
    for name, captions, ids in _PICTURES:
        does_partition = not captions[0].startswith("not")
        extra = "" if does_partition else r" - \frac{\hat{E}_{ni} \hat{E}_{jn}}{q - q^{-1}}"
        cells = (f"{name}^{{(n-1)}}_{{ij}}{extra}", f"{name}_{{in}}", f"{name}_{{nj}}", f"{name}_{{nn}}")
        evidence = [f"{claim}: {shown.get(claim, 'not checked here')}" for claim in ids]
        pictures.append(Partition(name, cells, captions, does_partition, evidence))
    return pictures
