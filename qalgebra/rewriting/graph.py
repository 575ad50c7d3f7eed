"""The graph of all the ways to rewrite an expression."""

from __future__ import annotations

from typing import Any

from qalgebra.errors import LimitError
from qalgebra.rewriting.display import legs_tree
from qalgebra.rewriting.free_values import FreeTerms
from qalgebra.rewriting.rewriter import Rewriter
from qalgebra.rewriting.steps import steps_from
from qalgebra.syntax.text import to_text

_MOST_NODES = 2_000


def graph_from(system: Rewriter, start: FreeTerms) -> Any:
    """A node is a sum, as text. An edge rewrites one word of it, and has the rule's name as its `label`."""
    import networkx

    def text(terms: FreeTerms) -> str:
        return to_text(legs_tree(system.alphabet, terms))

    graph = networkx.DiGraph()
    graph.add_node(text(start))
    pending = [(text(start), start)]
    while pending:
        node, terms = pending.pop()
        for step in (step for words in terms for step in steps_from(system, words)):
            result = dict(terms)
            step.apply_to(result)
            target = text(result)
            if target not in graph:
                pending.append((target, result))
            if not graph.has_edge(node, target):
                graph.add_edge(node, target, label=step.rule_names)
            if len(graph) > _MOST_NODES:
                raise LimitError(f"a rewriting graph has at most {_MOST_NODES:,} nodes: take a shorter word")
    return graph
