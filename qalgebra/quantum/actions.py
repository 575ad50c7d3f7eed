"""Expressions in R as exact matrices, with some of their legs in finite-dimensional modules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate, product
from math import prod

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import Key, Terms, pack, unpack
from qalgebra.algebra.morphism import Representation
from qalgebra.algebra.tensor import make
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.quantum.expressions import Expression, Product, Sum
from qalgebra.quantum.twisted import Form, Twisted
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q_power

# The non-zero entries by row and column, each a basis vector for every leg that is in a module.
States = tuple[int, ...]
Entries = dict[tuple[States, States], Value]
Sparse = dict[tuple[int, int], Scalar]


class Action:
    """A representation on weight vectors, as sparse matrices with indices from 0."""

    def __init__(self, module: Representation) -> None:
        self.module = module
        self.parities = module.parities
        self.word = cache(self._word)
        cartan = [self.word(letter, 0) for letter in module.source.bases.alphabet.cartan]
        weights = [[h.get((v, v), ZERO).as_integer() for h in cartan] for v in range(module.dimension)]
        if any(i != j for h in cartan for i, j in h) or any(None in weight for weight in weights):
            raise AlgebraError(
                f"R acts only on weight vectors with integer weights, and {module.name} has others"
            )
        self.weights = [tuple(entry or 0 for entry in weight) for weight in weights]
        distinct = set(self.weights)
        differences = (tuple(accumulate(map(int.__sub__, a, b))) for a in distinct for b in distinct)
        self.reach = frozenset(difference[:-1] for difference in differences if not difference[-1])

    def _word(self, word: str, basis: int) -> Sparse:
        if not word:
            return {(v, v): ONE for v in range(self.module.dimension)}
        if len(word) == 1:
            rows = self.module(make(self.module.source, 1, basis, {((word, 0),): ONE})).rows()
            return {(i, j): x.as_scalar() for i, row in enumerate(rows) for j, x in enumerate(row) if x}
        result: Sparse = {}
        middle = len(word) // 2
        right: dict[int, list[tuple[int, Scalar]]] = {}
        for (k, j), b in self.word(word[middle:], basis).items():
            right.setdefault(k, []).append((j, b))
        for (i, k), a in self.word(word[:middle], basis).items():
            for j, b in right.get(k, ()):
                add_term(result, (i, j), a * b)
        return result

    def monomial(self, word: str, torus: int, basis: int) -> list[tuple[int, int, Scalar]]:
        return [
            (i, j, value.shifted(sum(k * self.weights[j][at] for at, k in unpack(torus))))
            for (i, j), value in self.word(word, basis).items()
        ]


@lru_cache(maxsize=256)
def action_of(module: Representation) -> Action:
    return Action(module)


def as_matrix_on(expression: Expression, modules: Sequence[Representation | None]) -> Matrix:
    """The matrix on the tensor product of the modules, over the legs that have None for a module."""
    actions = [None if module is None else action_of(module) for module in modules]
    used = [action for action in actions if action is not None]
    limits.check("terms", prod(len(action.weights) for action in used) ** 2, "the size of this matrix")
    entries = entries_on(expression, actions)
    states = list(product(*(range(len(action.weights)) for action in used)))
    names = frozenset([used[0].module.name]) if len(used) == 1 else frozenset()
    return Matrix(
        expression.algebra,
        len(states),
        lambda i, j: entries.get((states[i - 1], states[j - 1]), ZERO),
        (),
        names,
    )


def entries_on(expression: Expression, actions: Sequence[Action | None]) -> Entries:
    @cache
    def entries(node: Expression) -> Entries:
        # Matrices are far cheaper to multiply than the elements that they come from.
        if isinstance(node, Sum):
            return _collected([*entries(node.left).items(), *entries(node.right).items()])
        if isinstance(node, Product):
            rows: dict[States, list[tuple[States, Value]]] = {}
            for (k, j), y in entries(node.right).items():
                rows.setdefault(k, []).append((j, y))
            return _collected(
                [((i, j), x * y) for (i, k), x in entries(node.left).items() for j, y in rows.get(k, ())]
            )
        value = node.expand(tuple(None if action is None else action.reach for action in actions))
        order = sorted(range(node.legs), key=lambda leg: actions[leg] is None)
        in_front = value.placed(tuple(map(order.index, range(node.legs))), node.legs)
        return _evaluated(in_front, [action for action in actions if action is not None])

    return entries(expression)


def _collected(terms: list[tuple[tuple[States, States], Value]]) -> Entries:
    lists: dict[tuple[States, States], list[Value]] = {}
    for position, value in terms:
        lists.setdefault(position, []).append(value)
    return {position: summed for position, values in lists.items() if (summed := total(values))}


def _evaluated(value: Twisted, actions: list[Action]) -> Entries:
    """The first legs in these modules. Entries follow M(v_j ⊗ w) = Σ_i v_i ⊗ M_ij w."""
    algebra, count = value.algebra, len(actions)
    terms = []
    for form, x in value.parts.items():
        found: dict[tuple[States, States], Terms] = {}
        for key, coefficient in x._terms.items():
            odd_after = [
                sum(algebra.bases.parity(word) for word, _ in key[leg + 1 :]) for leg in range(count)
            ]
            for picks in product(
                *(action.monomial(*key[leg], x._basis) for leg, action in enumerate(actions))
            ):
                rows, columns, factors = zip(*picks, strict=True)
                sign = (-1) ** sum(
                    a.parities[j] * odd for a, j, odd in zip(actions, columns, odd_after, strict=True)
                )
                add_term(
                    found.setdefault((rows, columns), {}),
                    key[count:],
                    prod(factors, start=coefficient * sign),
                )
        for position, rest in found.items():
            key, factor = _cartan_factor(
                value, form, [a.weights[i] for a, i in zip(actions, position[0], strict=True)]
            )
            if key:
                left, right = (make(algebra, len(key), x._basis, part) for part in ({key: factor}, rest))
                terms.append((position, left * right))
            else:
                terms.append((position, factor * rest.get((), ZERO)))
    return _collected(terms)


def _cartan_factor(value: Twisted, form: Form, weights: list[tuple[int, ...]]) -> tuple[Key, Scalar]:
    """Q with these weights on its first legs, as a term on the other legs."""
    signs = [1 - 2 * parity for parity in value.algebra.presentation.parities]
    tori, halves = [0] * (value.legs - len(weights)), 0
    for (a, b), c in form:
        if a >= len(weights):
            raise AlgebraError("an R with neither leg in a module is still an infinite sum")
        steps = [2 * c * sign * entry for sign, entry in zip(signs, weights[a], strict=True)]
        if b < len(weights):
            halves += sum(map(int.__mul__, steps, weights[b]))
        else:
            tori[b - len(weights)] += pack(enumerate(steps))
    return tuple(("", torus) for torus in tori), q_power(halves)
