"""Statements about tensor products of modules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.language.definitions import Definition, with_definitions
from qalgebra.language.values import Family, Value, checked_index
from qalgebra.modules import measured
from qalgebra.modules.cut import CutModule, cut_module
from qalgebra.modules.operators import Pair, as_operator
from qalgebra.modules.patterns import (
    Pattern,
    Weight,
    bumped,
    changed_entry,
    pattern_text,
    row,
    row_text,
    weight_of,
)
from qalgebra.modules.surds import Surd
from qalgebra.proofs.instances import Instance, identity_instances
from qalgebra.proofs.module_checks.domains import chosen_modules
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.scalar import ONE
from qalgebra.syntax.tree import Equation


def on_pairs(
    algebra: Algebra, *weights: str, identity: Equation, definitions: Sequence[Definition]
) -> Iterator[Instance]:
    """Both sides, which have two legs, act alike on V(Λ) ⊗ V(μ)."""
    modules = chosen_modules(algebra, weights, _small_weights)
    for first, second in product(modules, repeat=2):
        space = Pair(first, second)
        acting = partial(as_operator, space)
        scope = algebra.scope.child({**_weight_names(first, second), "acting": acting}).child({})
        for instance in identity_instances(identity, with_definitions(scope, definitions)):
            operator = acting(instance.difference)
            entries = (entry for j in range(space.dim) for entry in operator.column(j).values())
            indices = {"Λ": row_text(first.highest_weight), "μ": row_text(second.highest_weight)}
            yield replace(
                instance,
                difference=next(entries, 0),
                indices={**indices, **instance.indices},
                module=space.name,
            )


def _small_weights(n: int) -> list[Weight]:
    second = (1, 1) + (0,) * (n - 2) if n > 3 else (1,) + (0,) * (n - 2) + (-1,)
    return [(0,) * (n - 1) + (-1,), second[:n]]


def _weight_names(first: CutModule, second: CutModule) -> dict[str, Value]:
    n, distinct = first.algebra.n, list(first.multiplicities)

    def weight(indices: tuple[int, ...]) -> Value:
        if len(indices) != 2:
            raise AlgebraError("write weight[i,k] for entry k of the i-th distinct weight")
        return distinct[checked_index(indices[0], len(distinct)) - 1][checked_index(indices[1], n, 1) - 1]

    def entries(name: str, module: CutModule) -> Family:
        def entry(indices: tuple[int, ...]) -> Value:
            if len(indices) != 1:
                raise AlgebraError(f"write {name}[k]")
            return module.highest_weight[checked_index(indices[0], n, 0) - 1]

        return Family(name, entry)

    return {
        "Lambda": entries("Lambda", first),
        "mu": entries("mu", second),
        "weight": Family("weight", weight),
        "weights": len(distinct),
    }


def wigner_factorises(algebra: Algebra, kind: str, *weights: str) -> Iterator[Instance]:
    """Each coefficient that the weights allow is the product of the reduced ones of gl(n), ..., gl(i)."""
    if kind not in ("vector", "pseudo-vector"):
        raise AlgebraError("expected check wigner-factorises vector, or pseudo-vector")
    pseudo = kind != "vector"
    step = -1 if pseudo else 1
    reduced = cache(_reduced)
    for module in chosen_modules(algebra, weights):
        n = module.algebra.n
        summands = measured.summands(module, pseudo).values()
        for source, i, inside in product(module.patterns, range(1, n + 1), summands):
            for target in inside.by_weight.get(bumped(weight_of(source), i, step), ()):
                factorised = Surd([(ONE, {})] * (source[n - i + 1 :] == target[n - i + 1 :]))
                for m in range(i, n + 1):
                    old, new = ((row(pattern, m), row(pattern, m - 1)) for pattern in (source, target))
                    factorised = factorised and factorised * reduced(module.algebra, old, new, pseudo)
                yield Instance(
                    measured.wigner(module, source, i, target, pseudo) - factorised,
                    {"source": f"({pattern_text(source)})", "i": i, "target": f"({pattern_text(target)})"},
                    module=module.name,
                )


def _reduced(algebra: GeneralLinear, old: Pattern, new: Pattern, pseudo: bool) -> Surd:
    r = 0 if old[1] == new[1] else changed_entry(old[1], new[1], -1 if pseudo else 1)
    module = cut_module(algebra.subalgebra(len(old[0])), old[0])
    return Surd() if r is None else measured.reduced_wigner(module, old[1], new[0], r, pseudo)
