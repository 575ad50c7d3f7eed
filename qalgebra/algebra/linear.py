"""Linear algebra over the scalars, with elements, tensors and matrices as the vectors."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import UNIT
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.scalars.combinations import add_multiple, scaled
from qalgebra.scalars.scalar import ONE, ZERO, PlainPolynomial, Scalar, from_plain, q, symbol
from qalgebra.syntax import parser
from qalgebra.syntax.tree import names_in

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

Vector = dict[Any, Scalar]
# The key of the constant part of an equation, beside the names of the unknowns.
_CONSTANT = ""


class Span:
    """The span of labelled vectors, kept in echelon form."""

    def __init__(self) -> None:
        # A pivot, a vector that is 1 there and 0 at earlier pivots, and that vector in terms of the labels.
        self._rows: list[tuple[Hashable, Vector, Vector]] = []

    def reduce(self, vector: Mapping[Any, Scalar]) -> tuple[Vector, Vector]:
        """What is left of the vector, and the combination of labels that was taken away."""
        rest: Vector = dict(vector)
        taken: Vector = {}
        for pivot, row, combination in self._rows:
            if factor := rest.get(pivot):
                add_multiple(rest, -factor, row)
                add_multiple(taken, factor, combination)
        return rest, taken

    def add(self, label: Hashable, vector: Mapping[Any, Scalar]) -> Vector | None:
        """Add a vector. If it is in the span already, return it as a combination of earlier labels."""
        rest, taken = self.reduce(vector)
        if not rest:
            return taken
        # A short pivot keeps denominators from growing.
        pivot = min(rest, key=lambda key: sum(map(len, rest[key].plain())))
        scale = rest[pivot].inverse()
        self._rows.append((pivot, scaled(rest, scale), scaled(taken, -scale) | {label: scale}))
        return None


def _parts(value: Value) -> list[Value]:
    return [part for one in value for part in _parts(one)] if isinstance(value, (list, tuple)) else [value]


def _listed(values: object, what: str) -> list[Value]:
    if isinstance(values, str) or not isinstance(values, Iterable) or isinstance(values, Matrix):
        raise AlgebraError(f"expected a list of {what}")
    return list(values)


def _coordinates(algebra: Algebra, value: Value, size: int | None = None) -> Vector:
    """The coefficients in the PBW basis. Beside matrices of this size, an element is a diagonal one."""
    if isinstance(value, Matrix) or size is not None:
        indices = range(1, (size or value.size) + 1)
        return {
            (i, j, key): coefficient
            for i in indices
            for j in indices
            for key, coefficient in _coordinates(
                algebra, value[i, j] if isinstance(value, Matrix) else value if i == j else 0
            ).items()
        }
    terms = algebra.tensor_of(value)._shown()
    # Legs of 1 at the end are dropped, so that a scalar or an open tensor reads the same at any length.
    return {_trimmed(key): coefficient for key, coefficient in terms.items()}


def _trimmed(key: tuple[Any, ...]) -> tuple[Any, ...]:
    while key and key[-1] == UNIT:
        key = key[:-1]
    return key


def _vectors(algebra: Algebra, rows: Sequence[list[Value]]) -> list[Vector]:
    """One vector for each row of values. The values in a column must be of one kind."""
    if len({len(row) for row in rows}) > 1:
        raise AlgebraError("the lists to compare have different lengths")
    vectors: list[Vector] = [{} for _ in rows]
    for position, column in enumerate(zip(*rows, strict=True)):
        values = [algebra(value) for value in column]
        sizes = {x.size for x in values if isinstance(x, Matrix)}
        legs = {x.legs for x in values if isinstance(x, Tensor) and not x._is_open and x.as_scalar() is None}
        if len(sizes) > 1 or len(legs) > 1:
            raise AlgebraError(f"the {'sizes' if len(sizes) > 1 else 'numbers of legs'} differ")
        size = max(sizes, default=None)
        for vector, value in zip(vectors, values, strict=True):
            vector.update({(position, key): c for key, c in _coordinates(algebra, value, size).items()})
    return vectors


def linear_relations(algebra: Algebra, values: Iterable[Value]) -> list[tuple[Scalar, ...]]:
    """A basis of the c with Σ c_k x_k = 0. Each gives one x_k in terms of the independent ones before it."""
    vectors = _vectors(algebra, [_parts(value) for value in _listed(values, "elements")])
    span = Span()
    relations = []
    for position, vector in enumerate(vectors):
        earlier = span.add(position, vector)
        if earlier is not None:
            relations.append(
                tuple(ONE if k == position else -earlier.get(k, ZERO) for k in range(len(vectors)))
            )
    return relations


def kernel(algebra: Algebra, function: Callable[[Value], Value], candidates: Iterable[Value]) -> list[Value]:
    """A basis of the combinations of the candidates that a linear function sends to zero."""
    if not callable(function):
        raise AlgebraError("expected a linear function, such as lambda x: [comm(U.e[1], x), comm(U.f[1], x)]")
    given = [algebra(candidate) for candidate in _listed(candidates, "candidates")]
    dependent = {max(k for k, c in enumerate(r) if c) for r in linear_relations(algebra, given)}
    basis = [x for k, x in enumerate(given) if k not in dependent]
    images = [_images(algebra, function, x) for x in basis]
    relations = linear_relations(algebra, images)
    # A function that is not linear would give a meaningless answer, so it is tried on combinations.
    for weights in [[(k + 2) * q for k in range(len(basis))], *relations] if basis else []:
        direct = _images(algebra, function, _combination(weights, basis))
        if direct != [_combination(weights, column) for column in zip(*images, strict=True)]:
            raise AlgebraError("the function is not linear; solve takes equations with a constant part")
    return [_combination(relation, basis) for relation in relations]


def _images(algebra: Algebra, function: Callable[[Value], Value], x: Value) -> list[Value]:
    return [_vanishing(algebra, part, ()) for part in _parts(function(x))]


def _combination(weights: Sequence[Scalar], values: Sequence[Value]) -> Value:
    return total(weight * value for weight, value in zip(weights, values, strict=True))


def _vanishing(algebra: Algebra, condition: Value, symbols: Sequence[str]) -> Value:
    if isinstance(condition, bool):
        raise AlgebraError("give left - right, which is to vanish, and not left == right")
    if isinstance(condition, str) and "bar" in names_in(
        parser.parse_expression(parser.Span.whole(condition))
    ):
        raise AlgebraError(
            "bar is not linear in unknowns that may depend on q: apply it in Python, and solve for an "
            "unknown and its conjugate as two symbols"
        )
    return algebra(condition, symbols)


def solve(
    algebra: Algebra, conditions: Value, unknowns: Sequence[str], parameters: Sequence[str] = ()
) -> dict[Scalar, Scalar] | None:
    """The general values of the unknowns at which all conditions vanish, or None if there are none."""
    if not unknowns or len(set(unknowns)) != len(unknowns):
        raise AlgebraError('name each unknown once, as in unknowns="a b"')
    columns: dict[str, Vector] = {name: {} for name in (*unknowns, _CONSTANT)}
    for position, condition in enumerate(_parts(conditions)):
        value = _vanishing(algebra, condition, (*unknowns, *parameters))
        for key, coefficient in _coordinates(algebra, value).items():
            for name, part in _linear_parts(coefficient, set(unknowns)).items():
                columns[name][position, key] = part
    span = Span()
    values = dict.fromkeys(unknowns, ZERO)
    for name, column in columns.items():
        earlier = span.add(name, column)
        if earlier is not None:
            free = ONE if name == _CONSTANT else symbol(name)
            values[name] = free
            for other, factor in earlier.items():
                values[other] -= factor * free
        elif name == _CONSTANT:
            return None
    return {symbol(name): values[name] for name in unknowns}


def _linear_parts(scalar: Scalar, unknowns: set[str]) -> dict[str, Scalar]:
    """The factor of each unknown in a scalar, and its constant part."""
    top, bottom = scalar.plain()
    parts: dict[str, PlainPolynomial] = {}
    is_linear = not any(v.symbol in unknowns for exponents in bottom for v, _ in exponents)
    for exponents, coefficient in top.items():
        used = [(v, k) for v, k in exponents if v.symbol in unknowns]
        if not is_linear or len(used) > 1 or any(v.in_exponent or k != 1 for v, k in used):
            raise AlgebraError(f"the coefficient {str(scalar)[:200]} is not linear in the unknowns")
        rest = tuple(pair for pair in exponents if pair not in used)
        parts.setdefault(used[0][0].symbol if used else _CONSTANT, {})[rest] = coefficient
    return {name: from_plain(part, bottom) for name, part in parts.items()}
