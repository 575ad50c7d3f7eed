"""Graphs of rewritings and of claims, as networkx graphs and as DOT."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.tracing import expression_subject, free_scope_of, written_out
from qalgebra.errors import AlgebraError, Source, printable
from qalgebra.proofs.claims import paper_claims, read_claims
from qalgebra.proofs.dependencies import dependency_graph
from qalgebra.rewriting.free_values import FreeMatrix
from qalgebra.rewriting.graph import graph_from
from qalgebra.syntax.statements import read_source


def rewriting_graph(expression: str, algebra: Algebra, *, symbols: object = None) -> Any:
    """The `networkx.DiGraph` of all rewritings. With confluent rules its one sink is the normal form.

    >>> from qalgebra import gl
    >>> graph = rewriting_graph("f[2]*f[1]*f[1]", gl(3))
    >>> [node for node in graph if not graph.out_degree(node)]
    ['q^-2*E[2,1]^2*E[3,2] + (q + q^-1)*E[2,1]*E[3,1]']
    """
    subject = expression_subject(expression, algebra, symbols)
    free = free_scope_of(algebra)
    value = written_out(subject, free)
    if isinstance(value, FreeMatrix):
        raise AlgebraError("a rewriting graph is of one entry, not of a matrix")
    return graph_from(algebra.presentation.systems[0], free.tensor_of(value).terms)


def claim_graph(identities: str | os.PathLike[str] | None = None) -> Any:
    """The `networkx.DiGraph` with an edge from each claim to those that require it.

    The claims are the paper's, or those of an identity file, given as its text or as a `Path`.
    """
    if identities is None:
        return dependency_graph(list(paper_claims().values()))
    if not isinstance(identities, (str, os.PathLike)):
        raise AlgebraError(f"expected the text or the Path of a file, not a {type(identities).__name__}")
    claims = read_claims(
        Source("input", identities) if isinstance(identities, str) else read_source(Path(identities))
    )
    for claim in claims:
        if claim.error is not None:
            raise claim.error
    return dependency_graph(claims)


def to_dot(graph: Any) -> str:
    """A directed networkx graph, with its attributes, in the DOT language of Graphviz."""
    import networkx

    if not isinstance(graph, networkx.DiGraph):
        raise AlgebraError(f"expected a directed networkx graph, not a {type(graph).__name__}")
    nodes = [f"  {_quoted(node)}{_attributes(data)};" for node, data in graph.nodes(data=True)]
    edges = [f"  {_quoted(a)} -> {_quoted(b)}{_attributes(data)};" for a, b, data in graph.edges(data=True)]
    return "\n".join(["digraph {", "  node [shape=box];", *nodes, *edges, "}"])


def _quoted(value: object) -> str:
    return '"' + printable(str(value)).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _attributes(data: Mapping[str, object]) -> str:
    pairs = [
        f"{key if str(key).isidentifier() else _quoted(key)}={_quoted(value)}"
        for key, value in data.items()
        if value != ""
    ]
    return f" [{', '.join(pairs)}]" if pairs else ""
