"""Identities on modules with a highest-weight generator, for any parities."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from operator import matmul

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.errors import AlgebraError
from qalgebra.language.definitions import Definition, with_definitions
from qalgebra.language.evaluator import arithmetic, evaluate, instances
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Scope
from qalgebra.language.values import Family, checked_index
from qalgebra.modules.kac import KacModule, VectorModule
from qalgebra.modules.module import Module
from qalgebra.modules.patterns import Weight
from qalgebra.modules.sparse import SparseMatrix
from qalgebra.proofs.instances import Instance, identity_instances
from qalgebra.proofs.r_matrix_checks import as_general_linear
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.syntax import tree


def highest_weight_modules(algebra: GeneralLinear) -> Iterator[tuple[Module, Weight]]:
    """V and its dual; with the even indices first, also an atypical and a typical Kac module."""
    n, even = algebra.n, algebra.parities.count(0)
    yield VectorModule(algebra), (1,) + (0,) * (n - 1)
    yield VectorModule(algebra).dual(), (0,) * (n - 1) + (-1,)
    if 0 < even < n and not any(algebra.parities[:even]) and even * (n - even) <= 6:
        for weight in ((0,) * n, (n + 1,) + (n,) * (even - 1) + (0,) * (n - even)):
            yield KacModule(algebra, weight), weight


def on_highest_weight_modules(
    algebra: Algebra, *, identity: tree.Equation, definitions: tuple[Definition, ...]
) -> Iterator[Instance]:
    """The identity as an equation of operators on each module, with Lambda[r] its highest weight."""
    for module, weight in highest_weight_modules(as_general_linear(algebra)):
        scope = with_definitions(_scope_on(module, weight), definitions)
        on_module = _vanishing_product(resolved(identity, scope), scope, module)
        for instance in (
            [Instance(on_module)] if on_module is not None else identity_instances(identity, scope)
        ):
            matrix = module.matrix(instance.difference) if on_module is None else on_module
            yield replace(instance, difference=next((x for _, x in matrix.items()), 0), module=module.name)


def _vanishing_product(identity: tree.Equation, scope: Scope, module: Module) -> SparseMatrix | None:
    """For `prod(matrices) == 0`, the product taken on the module, where it does not swell; else None."""
    match identity:
        case tree.Equation(
            tree.Quantifier(()), tree.Call(name, (tree.Comprehension(body, each),)), "==", tree.Number(0)
        ):
            if evaluate(name, scope) is module.algebra.scope["prod"]:
                factors = [arithmetic(body, inner) for inner in instances(each, scope)]
                if factors and all(isinstance(x, Matrix) and x.size == module.algebra.n for x in factors):
                    product: SparseMatrix = reduce(matmul, map(module.matrix, factors))
                    return product
    return None


def _scope_on(module: Module, weight: Weight) -> Scope:
    U = module.algebra

    def entry(indices: tuple[int, ...]) -> object:
        if len(indices) != 1:
            raise AlgebraError(f"Lambda takes 1 index, not {len(indices)}")
        return weight[checked_index(indices[0], U.n) - 1]

    return U.scope.child({"Lambda": Family("Lambda", entry)})


SUPER_CHECKS: dict[str, Callable[..., Iterator[Instance]]] = {
    "on-highest-weight-modules": on_highest_weight_modules
}
