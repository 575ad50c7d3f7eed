"""The graph of which claims rest on which."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from qalgebra.errors import AlgebraError
from qalgebra.proofs.claims import Claim, paper_claims
from qalgebra.proofs.verdict import Verdict

_FAILED = ("refuted", "undecided", "error")


def dependency_graph(claims: Sequence[Claim]) -> Any:
    """An edge runs from a claim to each that requires it. A required claim may be one of the paper's."""
    graph, errors = _graph(claims)
    for error in errors.values():
        raise error
    return graph


def _graph(claims: Sequence[Claim]) -> tuple[Any, dict[str, AlgebraError]]:
    """The graph without circles, and what is wrong with the `requires` of each claim that has a bad one."""
    import networkx

    own = {claim.id: claim for claim in claims}
    graph = networkx.DiGraph()
    graph.add_nodes_from((claim.id, {"tooltip": claim.title}) for claim in claims)
    errors = {}
    pending = list(claims)
    while pending:
        claim = pending.pop()
        for name in claim.requires:
            required = own.get(name) or paper_claims().get(name)
            if required is None:
                errors[claim.id] = AlgebraError(
                    f"{claim.id} requires {name[:60]}, which is no claim", claim.origin
                )
                continue
            if name not in graph:
                graph.add_node(name, tooltip=required.title)
                pending.append(required)
            graph.add_edge(name, claim.id)
    for group in list(networkx.strongly_connected_components(graph)):
        circle = list(graph.subgraph(group).edges)
        graph.remove_edges_from(circle)
        for required, name in circle:
            if name in own:
                errors[name] = AlgebraError(f"{name} rests on itself, through {required}", own[name].origin)
    return graph, {name: errors[name] for name in own if name in errors}


def in_dependency_order(claims: Sequence[Claim]) -> list[Claim]:
    """Each claim after those that it rests on, and otherwise in the order given.

    A claim that requires an unknown claim, or itself, comes back with that error.
    """
    if not any(claim.requires for claim in claims):
        return list(claims)
    import networkx

    graph, errors = _graph(claims)
    position = {claim.id: at for at, claim in enumerate(claims)}
    order = networkx.lexicographical_topological_sort(graph, lambda name: position.get(name, -1))
    ordered = [claims[position[name]] for name in order if name in position]
    return [replace(c, error=c.error or errors[c.id]) if c.id in errors else c for c in ordered]


def failed_foundations(claims: Sequence[Claim], verdicts: Iterable[Verdict]) -> dict[str, tuple[str, ...]]:
    """For each claim that rests, at any depth, on claims that were run and not proved: those claims."""
    failed = [verdict.id for verdict in verdicts if verdict.status in _FAILED]
    if not failed or not any(claim.requires for claim in claims):
        return {}
    import networkx

    graph = _graph(claims)[0]
    above = {name: networkx.descendants(graph, name) for name in failed}
    found = {claim.id: tuple(name for name in failed if claim.id in above[name]) for claim in claims}
    return {name: foundations for name, foundations in found.items() if foundations}
