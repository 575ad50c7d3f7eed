"""A quick first look at which rule schemas can match two generators. `patterns.matches` has the last word."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from qalgebra.language.evaluator import COMPARISONS
from qalgebra.rewriting.alphabet import Label
from qalgebra.rewriting.rulefile import NamedEquation, head
from qalgebra.syntax import tree

Candidate = tuple[NamedEquation, tuple[tree.Node, ...]]
# Given the indices of both generators in a row: False if the schema surely does not apply.
Test = Callable[[tuple[int, ...]], bool]


class Screen:
    """Leaves out the schemas whose names, repeated indices or comparisons of plain indices do not fit."""

    def __init__(self, candidates: Sequence[Candidate]) -> None:
        self._by_shape: dict[tuple[tuple[str, int], ...], list[tuple[Candidate, Test]]] = {}
        for schema, pair in candidates:
            heads = [head(node) for node in pair]
            test = _schema_test(schema.equation.quantifier, [i for _, indices in heads for i in indices])
            shape = tuple((name, len(indices)) for name, indices in heads)
            self._by_shape.setdefault(shape, []).append(((schema, pair), test))

    def __call__(self, labels: Sequence[Label]) -> Iterator[Candidate]:
        values = tuple(value for _, indices in labels for value in indices)
        shape = tuple((name, len(indices)) for name, indices in labels)
        return (candidate for candidate, test in self._by_shape.get(shape, ()) if test(values))


def _schema_test(quantifier: tree.Quantifier, indices: list[tree.Node]) -> Test:
    bound = [binder.name for binder in quantifier.binders]
    named = [(at, x.name) for at, x in enumerate(indices) if isinstance(x, tree.Name) and x.name in bound]
    positions = {name: at for at, name in named}
    repeats = [("==", at, positions[name]) for at, name in named if at != positions[name]]
    same, condition = _comparisons_test(repeats), _condition_test(quantifier.condition, positions)
    return lambda values: same(values) and condition(values)


def _condition_test(node: tree.Node | None, positions: Mapping[str, int]) -> Test:
    match node:
        case tree.Group(inner):
            return _condition_test(inner, positions)
        case tree.Logic("and" | "or" as word, operands):
            join, tests = all if word == "and" else any, [_condition_test(x, positions) for x in operands]
            return lambda values: join(test(values) for test in tests)
        case tree.Comparison(operands, signs):
            at = [positions.get(x.name) if isinstance(x, tree.Name) else None for x in operands]
            links = zip(signs, at, at[1:], strict=False)
            return _comparisons_test([(s, a, b) for s, a, b in links if a is not None and b is not None])
    return _comparisons_test([])


def _comparisons_test(comparisons: list[tuple[str, int, int]]) -> Test:
    links = [(COMPARISONS[sign], left, right) for sign, left, right in comparisons]

    def test(values: tuple[int, ...]) -> bool:
        for holds, left, right in links:  # noqa: SIM110 - this is several times faster than all()
            if not holds(values[left], values[right]):
                return False
        return True

    return test
