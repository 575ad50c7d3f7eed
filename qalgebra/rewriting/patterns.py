"""Matching a schema's left side against given generators, without listing all its instances."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qalgebra.language.evaluator import instances
from qalgebra.language.scope import Scope
from qalgebra.rewriting.alphabet import Label, label_of
from qalgebra.rewriting.rulefile import head
from qalgebra.syntax import tree


def matches(
    quantifier: tree.Quantifier, patterns: Sequence[tree.Node], labels: Sequence[Label], scope: Scope
) -> Iterator[Scope]:
    """The instances of the quantifier in which the patterns, such as E[i,j], spell the labels."""
    bound = {binder.name for binder in quantifier.binders}
    fixed: dict[str, int] = {}
    is_settled = True
    for pattern, (name, values) in zip(patterns, labels, strict=True):
        pattern_name, indices = head(pattern)
        if pattern_name != name or len(indices) != len(values):
            return
        for index, value in zip(indices, values, strict=True):
            if not isinstance(index, tree.Name) or index.name not in bound:
                is_settled = False
            elif fixed.setdefault(index.name, value) != value:
                return
    for inner in instances(quantifier, scope, fixed):
        if is_settled or [label_of(pattern, inner) for pattern in patterns] == list(labels):
            yield inner
