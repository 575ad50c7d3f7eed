"""An identity, decided on modules that were built without any closed formula, or for symbolic weights."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from qalgebra.algebra.algebra import Algebra
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, ParseError
from qalgebra.language.definitions import Definition
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.modules.cut import CutModule, cut_module
from qalgebra.modules.operators import as_operator
from qalgebra.modules.patterns import (
    Pattern,
    Weight,
    dimension,
    pattern_text,
    read_weight,
    refuse_superalgebra,
    row_text,
)
from qalgebra.modules.surds import Surd
from qalgebra.proofs.instances import Instance, identity_instances
from qalgebra.proofs.module_checks.vocabulary import by_entry_and_row, operator_names, pattern_names
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.scalar import Scalar, symbol
from qalgebra.syntax.tree import Equation

_IN_BRACKETS = re.compile(r"\([^()]*\)")
# Cutting a module out of tensor powers costs far more than writing it down.
_COST_OF_CUTTING = 1000
# Each entry holds on to its definition, so that the id in its key stays unique.
_SCOPES: dict[tuple[Scope, int], tuple[Definition, Scope]] = {}
_MOST_SCOPES = 10_000
_LOW_RANK_WEIGHTS: list[list[Weight]] = [
    [(0,), (2,)],
    [(0, 0), (1, 0), (2, -1)],
    [(0, 0, 0), (1, 1, 0), (2, 0, -1)],
]


def _usual_weights(n: int) -> list[Weight]:
    """Between them they have repeated, negative and well separated entries."""
    if n <= len(_LOW_RANK_WEIGHTS):
        return _LOW_RANK_WEIGHTS[n - 1]
    return [(1, 1) + (0,) * (n - 2), (1,) + (0,) * (n - 2) + (-1,)]


def chosen_modules(
    algebra: Algebra, words: Sequence[str], usual: Callable[[int], list[Weight]] = _usual_weights
) -> list[CutModule]:
    """The modules whose weights follow the name of a check, as in (2,1,0) (1,0), or else the usual ones."""
    refuse_superalgebra(algebra, "checks on Gelfand-Tsetlin modules")
    assert isinstance(algebra, GeneralLinear)
    text = ",".join(words)
    if _IN_BRACKETS.sub("", text).strip(","):
        raise ParseError("write each highest weight in brackets, as in check on-modules (2,1,0) (1,0,0): ...")
    given = [read_weight(found.replace("(,", "(")) for found in _IN_BRACKETS.findall(text)]
    weights = [weight for weight in given or usual(algebra.n) if len(weight) == algebra.n]
    for weight in weights:
        cost = dimension(weight) * max(_COST_OF_CUTTING, (weight[0] - weight[-1]) ** 3)
        limits.check("dimension", cost, f"the work for a check on V{row_text(weight)[:80]}")
    return [cut_module(algebra, weight) for weight in weights]


@lru_cache(maxsize=1024)
def _vector_scope(module: CutModule, top: Pattern) -> Scope:
    return module.algebra.scope.child(operator_names(module) | pattern_names(module, top))


@lru_cache(maxsize=16)
def _symbolic_scope(algebra: Algebra) -> Scope:
    # No declared symbol can have such a name.
    n = len(algebra.presentation.parities)
    entries = by_entry_and_row("Lambda", n, lambda k, m: symbol(f"Lambda[{k},{m}]"))
    return algebra.scope.child({"Lambda": entries})


def _defining(scope: Scope, definitions: Sequence[Definition]) -> Scope:
    """Lines that share their first definitions also share the values of those."""
    if len(_SCOPES) > _MOST_SCOPES:
        _SCOPES.clear()
    for definition in definitions:
        key = (scope, id(definition))
        known = _SCOPES.get(key) or _SCOPES.setdefault(key, (definition, scope.defining(definition)))
        scope = known[1]
    return scope.child({})


def _on_vectors(
    rows: int, algebra: Algebra, words: Sequence[str], identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """The identity on each set of basis vectors that share their top rows."""
    for module in chosen_modules(algebra, words):
        for top, group in groupby(enumerate(module.patterns), lambda pair: pair[1][:rows]):
            vectors = [j for j, _ in group]
            for instance in identity_instances(identity, _defining(_vector_scope(module, top), definitions)):
                difference, where = _first_entry(module, instance.difference, vectors)
                indices = {"Λ": f"({pattern_text(top)})", **instance.indices, **where}
                yield replace(instance, difference=difference, indices=indices, module=module.name)


def _first_entry(module: CutModule, difference: Value, vectors: list[int]) -> tuple[Value, dict[str, str]]:
    """The first non-zero entry of an operator in the columns of these vectors, with its place; or 0."""
    if isinstance(difference, (int, Scalar, Surd)):
        return difference, {}
    operator = as_operator(module, difference)
    for block in range(operator.size or 1):
        for j in vectors:
            if column := operator.column(block * module.dim + j):
                line, i = divmod(min(column), module.dim)
                where = {} if operator.size is None else {"entry": f"[{line + 1},{block + 1}]"}
                where["source"] = f"({pattern_text(module.patterns[j])})"
                if i != j:
                    where["target"] = f"({pattern_text(module.patterns[i])})"
                return column[min(column)], where
    return 0, {}


def on_modules(
    algebra: Algebra, *weights: str, identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """Both sides act alike on each module."""
    return _on_vectors(1, algebra, weights, identity, definitions)


def on_branches(
    algebra: Algebra, *weights: str, identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """Both sides act alike on each module of gl(n−1) in each module."""
    return _on_vectors(2, algebra, weights, identity, definitions)


def on_patterns(
    algebra: Algebra, *weights: str, identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """Both sides act alike on each basis vector of each module."""
    return _on_vectors(len(algebra.presentation.parities), algebra, weights, identity, definitions)


def for_symbolic_weights(
    algebra: Algebra, *, identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """Both sides are one rational function of q and of the entries of a pattern."""
    refuse_superalgebra(algebra, "checks on Gelfand-Tsetlin patterns")
    if identity.sign != "==":
        raise AlgebraError(
            "two different functions may agree at some weights, so != is not decided", identity.place
        )
    for instance in identity_instances(identity, _defining(_symbolic_scope(algebra), definitions)):
        if not isinstance(instance.difference, (int, Scalar)):
            raise AlgebraError("for symbolic weights, both sides must be scalars", identity.place)
        yield instance
