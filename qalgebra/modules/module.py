"""Finite-dimensional weight modules, their three forms, and their tensor products and duals."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import accumulate, product
from typing import Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Morphism, Representation
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.modules.characters import product_constituents
from qalgebra.modules.orthogonal import inner, orthogonalised
from qalgebra.modules.patterns import Weight, read_row, refuse_superalgebra
from qalgebra.modules.quotients import factorials_as_q_numbers, half_power
from qalgebra.modules.sparse import SparseMatrix, Vector, kernel
from qalgebra.modules.surds import Surd, expanded, merged, square_root
from qalgebra.quantum.actions import action_of, entries_on
from qalgebra.quantum.general_linear import GeneralLinear, twice_rho
from qalgebra.quantum.representations import representation_of
from qalgebra.quantum.rmatrix import theta_by_weight
from qalgebra.quantum.series import Series
from qalgebra.scalars.floats import scalar_at
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE, Scalar

# The squared length of a basis vector with no roots, as the exponent of each [k]!.
Length = Mapping[int, int]


@dataclass(frozen=True)
class Form:
    """How a module gives its matrices: exact with no roots, exact and orthonormal, or at a real q."""

    orthonormal: bool = False
    q: float | None = None

    def __str__(self) -> str:
        return f"at q = {self.q}" if self.q else "exact, orthonormal" if self.orthonormal else "exact"

    def scalar(self, value: Scalar) -> Any:
        return value if self.q is None else scalar_at(value, self.q)

    def matrix(
        self, exact: SparseMatrix, rows: Callable[[int], Length], columns: Callable[[int], Length]
    ) -> Any:
        """A matrix between bases with no roots and these lengths, in this form."""
        if not self.orthonormal:
            return exact
        scaled = exact._mapped(
            lambda i, j, entry: Surd([(entry, factorials_as_q_numbers(merged(rows(i), columns(j), -1)))])
        )
        return scaled if self.q is None else scaled.at(self.q)


EXACT = Form()


class Module(ABC):
    """A finite-dimensional module with a basis of weight vectors.

    A subclass gives the dimension, the weights and the exact matrices of the e_i and the f_i.
    """

    def __init__(self, algebra: GeneralLinear, name: str, dim: int, form: Form = EXACT) -> None:
        self._algebra = algebra
        self._name = name
        self._dim = dim
        self._form = form

    @property
    def algebra(self) -> GeneralLinear:
        return self._algebra

    @property
    def name(self) -> str:
        return self._name

    @property
    def dim(self) -> int:
        return self._dim

    @property
    def q(self) -> float | None:
        """The value of q, or None for an exact module."""
        return self._form.q

    def __repr__(self) -> str:
        return f"{self.name} of {self.algebra}: dimension {self._dim_text()}, {self._form}"

    def _dim_text(self) -> str:
        return f"{self.dim:,}" if self.dim < 10**30 else f"about 10^{math.log10(self.dim):.0f}"

    def _check_size(self) -> None:
        limits.check("dimension", self.dim, f"the dimension {self._dim_text()} of {self.name[:80]}")

    @abstractmethod
    def _weights(self) -> Sequence[Weight]: ...

    @abstractmethod
    def _simple(self, i: int, j: int) -> SparseMatrix:
        """The exact matrix of E[i,j], for j = i ± 1."""

    def _length(self, position: int) -> Length:
        return {}

    def _squared_length(self, position: int) -> Scalar:
        return expanded(factorials_as_q_numbers(self._length(position)))

    def _root_vector(self, i: int, j: int, prime: bool) -> Tensor:
        x: Tensor = (self.algebra.Eprime if prime else self.algebra.E)[i, j]
        return x

    def _float_root_vector(self, i: int, j: int, prime: bool) -> Any:
        """The numeric matrix of E[i,j] or Eprime[i,j]."""
        return self._in_form(self._exact(self._root_vector(i, j, prime)))

    @cached_property
    def weights(self) -> tuple[Weight, ...]:
        """The weight of each basis vector."""
        self._check_size()
        return tuple(self._weights())

    @cached_property
    def parities(self) -> tuple[int, ...]:
        """The parity of each basis vector."""
        return (0,) * len(self.weights)

    @property
    def multiplicities(self) -> dict[Weight, int]:
        """The dimension of each weight space."""
        return dict(Counter(self.weights))

    @property
    def qdim(self) -> Any:
        """The trace of q^(2h_ρ), which is a supertrace if the module has odd vectors."""
        rho = twice_rho(self.algebra.parities)
        powers = (half_power(2 * sum(r * x for r, x in zip(rho, w, strict=True))) for w in self.weights)
        return self._form.scalar(
            total(-x if odd else x for x, odd in zip(powers, self.parities, strict=True))
        )

    def _images(self, convert: Callable[[SparseMatrix], Value]) -> dict[str, Callable[[], Value]]:
        def image(i: int, j: int) -> Value:
            self._check_size()
            return convert(
                SparseMatrix.diagonal(w[i - 1] for w in self.weights) if i == j else self._simple(i, j)
            )

        letters = self.algebra.bases.alphabet.letters.items()
        return {c: partial(image, *letter.label(0)[1]) for c, letter in letters if self.algebra.is_given(c)}

    @cached_property
    def _action(self) -> Morphism:
        return Morphism(self.name, self.algebra, self._images(lambda matrix: matrix))

    def _exact(self, x: Value) -> SparseMatrix:
        """The matrix of an element, in the basis with no roots."""
        matrix: SparseMatrix = self._action(x)
        return matrix

    def _in_form(self, exact: SparseMatrix) -> Any:
        """A matrix on this module, or on several copies of it, in the form of this module."""

        def length(position: int) -> Length:
            return self._length(position % self.dim)

        return self._form.matrix(exact, length, length)

    @cached_property
    def representation(self) -> Representation:
        """The module, in its basis with no roots, as a map into matrices over the algebra, like U.pi."""

        def over_algebra(exact: SparseMatrix) -> Matrix:
            return Matrix(self.algebra, self.dim, lambda i, j: exact[i - 1, j - 1])

        return _ModuleRepresentation(self, self._images(over_algebra))

    def matrix(self, x: Value, *others: Module) -> Any:
        """The sparse matrix of an element, a tensor or a matrix over the algebra, or of a text for one.

        A tensor acts on copies of this module, or on this one and the `others`. A matrix over the algebra
        gives one block for each entry.

        >>> from qalgebra import gl
        >>> gl(2).module((2, 0), orthonormal=True).matrix("e[1]")
        3 x 3 matrix
        [0,1] = sqrt(qint(2))
        [1,2] = sqrt(qint(2))
        """
        self._check_alike(others)
        if isinstance(x, str):
            x = self.algebra(x)
        if isinstance(x, Series):
            legs = self._legs(x, others)
            return reduce(TensorProduct, legs)._in_form(_series_matrix(x, legs))
        if isinstance(x, Matrix):
            return self._block_matrix(x, others)
        x = self.algebra.tensor_of(x)
        return self._tensor_matrix(x, self._legs(x, others))

    def _check_alike(self, others: Sequence[object]) -> None:
        for other in others:
            if not isinstance(other, Module):
                raise AlgebraError(f"expected a module, not {str(other)[:60]}")
            if other.algebra is not self.algebra:
                raise AlgebraError(f"cannot combine a module of {self.algebra} with one of {other.algebra}")
            if other._form != self._form:
                raise AlgebraError(f"the modules differ in form: one is {self._form}, and one {other._form}")

    def _exact_r(self, other: Module) -> SparseMatrix:
        self._check_alike([other])
        space = TensorProduct(self, other)
        limits.check("terms", space._commutant_bound(), f"the size of R on {space.name[:80]}")
        signs = [1 - 2 * parity for parity in self.algebra.parities]
        cartan = SparseMatrix.diagonal(
            half_power(2 * sum(s * x * y for s, x, y in zip(signs, left, right, strict=True)))
            for left, right in product(self.weights, other.weights)
        )
        # A term of Θ vanishes if its weight is more than either module spans.
        bound = tuple(map(min, self._spans(), other._spans()))
        parts = theta_by_weight(self.algebra, sum(bound), False, bound)
        return cartan @ exact_matrix(total(parts.values()), [self, other])

    def _commutant_bound(self) -> int:
        """The most entries that a matrix can have if it keeps the weights."""
        return sum(size * size for size in self.multiplicities.values())

    def _spans(self) -> list[int]:
        """For each simple root, the most that it occurs in a difference of two weights."""
        first = self.weights[0]
        sums = [accumulate(x - y for x, y in zip(weight, first, strict=True)) for weight in self.weights]
        depths = [[whole_number(x, "a depth") for x in column] for column in zip(*sums, strict=True)]
        return [max(column) - min(column) for column in depths[:-1]]

    def R(self, other: Module | None = None) -> Any:
        """The R-matrix on this module ⊗ another, or ⊗ itself."""
        other = self if other is None else other
        exact = self._exact_r(other)
        return TensorProduct(self, other)._in_form(exact)

    def braiding(self, other: Module | None = None) -> Any:
        """R followed by the flip: a map of modules from V ⊗ W to W ⊗ V."""
        other = self if other is None else other
        exact = self._exact_r(other)
        flip = [
            {b * self.dim + a: -ONE if x and y else ONE}
            for (a, x), (b, y) in product(enumerate(self.parities), enumerate(other.parities))
        ]
        rows, columns = TensorProduct(other, self), TensorProduct(self, other)
        return self._form.matrix(SparseMatrix(len(flip), flip) @ exact, rows._length, columns._length)

    def _legs(self, x: Tensor | Series, others: Sequence[Module]) -> list[Module]:
        if others and x.legs != 1 + len(others) and x.as_scalar() is None:
            raise AlgebraError(f"the number of legs is {x.legs}, but that of modules is {1 + len(others)}")
        return [self, *others] if others else [self] * x.legs

    def _tensor_matrix(self, x: Tensor, legs: Sequence[Module]) -> Any:
        space = reduce(TensorProduct, legs)
        space._check_size()
        scalar = x.as_scalar()
        if scalar is not None:
            exact = SparseMatrix.diagonal([scalar] * space.dim)
            return exact if self.q is None else exact.at(self.q)
        if self._form.orthonormal and (root := _as_root_vector(x)) is not None:
            return self._orthonormal_root_vector(*root)
        if self.q is not None:
            from qalgebra.modules.numeric import float_matrix

            if (found := float_matrix(x, legs, self.q)) is not None:
                matrix, spoilt = found
                if not spoilt or (matrix := space._mended(x, matrix, spoilt)) is not None:
                    return matrix
        return space._in_form(exact_matrix(x, legs))

    def _orthonormal_root_vector(self, i: int, j: int, prime: bool) -> Any:
        if self.q is None:
            return self._in_form(self._exact(self._root_vector(i, j, prime)))
        matrix = self._float_root_vector(i, j, prime).copy()
        matrix.eliminate_zeros()
        return matrix

    def _mended(self, x: Tensor, matrix: Any, spoilt: list[tuple[int, int]]) -> Any:
        """The numeric matrix with these entries put right, or None if it is better to start again exactly."""
        return None

    def _block_matrix(self, x: Matrix, others: Sequence[Module]) -> Any:
        self.algebra.check_owns(x)
        rows = x.rows()
        entries = [entry for row in rows for entry in row if entry.as_scalar() is None] or rows[0]
        if len({entry.legs for entry in entries}) > 1:
            raise AlgebraError("the entries of this matrix differ in their numbers of legs")
        legs = self._legs(entries[0], others)
        blocks = [[self._tensor_matrix(entry, legs) for entry in row] for row in rows]
        if self.q is None:
            return SparseMatrix.from_blocks(blocks)
        from scipy.sparse import block_array

        return block_array(blocks, format="csr")

    def tensor(self, *others: Module) -> Module:
        """The tensor product. Its basis runs through the last factor fastest."""
        self._check_alike(others)
        return reduce(TensorProduct, others, self)

    def dual(self) -> Module:
        """The dual module in the dual basis, on which x acts by the transpose of S(x)."""
        return Dual(self)

    def decompose(self) -> dict[Weight, int]:
        """The multiplicity of each irreducible module in this one, by highest weight, highest first.

        >>> from qalgebra import gl
        >>> V = gl(3).module((1, 0, 0))
        >>> V.tensor(V, V).decompose()
        {(3, 0, 0): 1, (2, 1, 0): 2, (1, 1, 1): 1}
        """
        refuse_superalgebra(self.algebra, "decompositions")
        return dict(sorted(self._constituents().items(), reverse=True))

    def _constituents(self) -> Mapping[Weight, int]:
        return product_constituents({(0,) * self.algebra.n: 1}, self.multiplicities)

    def _highest_vectors(self, weight: Weight) -> list[Vector]:
        """The reduced basis of the vectors of this weight that every e_i kills."""
        raising = [self._exact(self.algebra.e[i]) for i in range(1, self.algebra.n)]
        return kernel(
            {
                j: {(k, i): entry for k, e in enumerate(raising) for i, entry in e._column(j).items()}
                for j, own in enumerate(self.weights)
                if own == weight
            }
        )

    def highest_weight_vectors(self, weight: object = None) -> Any:
        """The vectors of a weight that every e_i kills, as the columns of a matrix.

        With no weight, a dictionary of these matrices for all highest weights.
        """
        if weight is None:
            weights = self.multiplicities if any(self.algebra.parities) else self.decompose()
            found = {own: self.highest_weight_vectors(own) for own in weights}
            return {own: vectors for own, vectors in found.items() if vectors.shape[1]}
        vectors = self._highest_vectors(read_row(weight, self.algebra.n, symbolic=True))
        if not self._form.orthonormal:
            return SparseMatrix(self.dim, vectors)
        vectors = orthogonalised(vectors, self._squared_length)
        scales = [square_root(inner(v, v, self._squared_length)).inverse() for v in vectors]
        columns = SparseMatrix(self.dim, vectors)._mapped(lambda i, j, x: x * scales[j] * self._scale(i))
        return columns if self.q is None else columns.at(self.q)

    def _scale(self, position: int) -> Surd:
        """The length of a basis vector with no roots."""
        return Surd([(ONE, factorials_as_q_numbers(self._length(position)))])

    def weight_graph(self) -> Any:
        """A networkx graph of the weights, with an edge from μ to μ − α_i wherever f_i leads there."""
        import networkx

        graph = networkx.DiGraph()
        graph.add_nodes_from(
            (weight, {"multiplicity": count}) for weight, count in self.multiplicities.items()
        )
        for weight, i in product(list(graph), range(1, self.algebra.n)):
            lower = (*weight[: i - 1], weight[i - 1] - 1, weight[i] + 1, *weight[i + 1 :])
            if lower in graph:
                graph.add_edge(weight, lower, i=i)
        return graph


class _ModuleRepresentation(Representation):
    def __init__(self, module: Module, images: Mapping[str, Callable[[], Value]]) -> None:
        super().__init__(module.name, module.algebra, images)
        self._module = module

    @property
    def parities(self) -> tuple[int, ...]:
        return self._module.parities


class TensorProduct(Module):
    def __init__(self, left: Module, right: Module) -> None:
        super().__init__(left.algebra, f"{left.name}⊗{right.name}", left.dim * right.dim, left._form)
        self._factors = (left, right)

    def __reduce__(self) -> tuple[Any, ...]:
        return TensorProduct, self._factors

    def _weights(self) -> list[Weight]:
        pairs = product(*(factor.weights for factor in self._factors))
        return [tuple(x + y for x, y in zip(left, right, strict=True)) for left, right in pairs]

    @cached_property
    def parities(self) -> tuple[int, ...]:
        self._check_size()
        return tuple((x + y) % 2 for x, y in product(*(factor.parities for factor in self._factors)))

    @property
    def qdim(self) -> Any:
        left, right = self._factors
        return left.qdim * right.qdim if self.q is None else super().qdim

    def _simple(self, i: int, j: int) -> SparseMatrix:
        return exact_matrix(self.algebra.E[i, j].coproduct(), self._factors)

    def _float_root_vector(self, i: int, j: int, prime: bool) -> Any:
        return self._factors[0]._tensor_matrix(self._root_vector(i, j, prime).coproduct(), self._factors)

    def _length(self, position: int) -> Length:
        left, right = self._factors
        return merged(left._length(position // right.dim), right._length(position % right.dim))

    def _constituents(self) -> Mapping[Weight, int]:
        smaller, larger = sorted(self._factors, key=lambda factor: factor.dim)
        return product_constituents(larger._constituents(), smaller.multiplicities)


class Dual(Module):
    def __init__(self, module: Module) -> None:
        name = f"({module.name})*" if "⊗" in module.name else f"{module.name}*"
        super().__init__(module.algebra, name, module.dim, module._form)
        self._module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return Dual, (self._module,)

    def _weights(self) -> list[Weight]:
        return [tuple(-x for x in weight) for weight in self._module.weights]

    @cached_property
    def parities(self) -> tuple[int, ...]:
        return self._module.parities

    def _simple(self, i: int, j: int) -> SparseMatrix:
        x = self.algebra.E[i, j]
        transposed = self._module._exact(x.antipode()).transpose()
        return transposed @ _grading(self) if x.parity() else transposed

    def _float_root_vector(self, i: int, j: int, prime: bool) -> Any:
        return self._module.matrix(self._root_vector(i, j, prime).antipode()).T.tocsr()

    def _length(self, position: int) -> Length:
        return merged({}, self._module._length(position), -1)

    def _constituents(self) -> Mapping[Weight, int]:
        return {tuple(-x for x in reversed(w)): count for w, count in self._module._constituents().items()}


def _as_root_vector(x: Tensor) -> tuple[int, int, bool] | None:
    """(i, j, False) for E[i,j] and (i, j, True) for Eprime[i,j], where i ≠ j."""
    if x.legs != 1 or len(x._terms) != 1:
        return None
    ((((word, torus),), coefficient),) = x._terms.items()
    if len(word) != 1 or torus or coefficient != ONE:
        return None
    name, (i, j) = x.algebra.bases.alphabet[word].label(x._basis)
    return None if i == j else (i, j, name == "Eprime")


def _grading(module: Module) -> SparseMatrix:
    return SparseMatrix.diagonal(1 - 2 * parity for parity in module.parities)


def exact_matrix(x: Tensor, legs: Sequence[Module]) -> SparseMatrix:
    """A tensor on one module for each leg: (a ⊗ b)(v ⊗ w) = (−1)^(|b||v|) av ⊗ bw."""
    first, *rest = legs
    if not rest:
        return first._exact(x)
    by_first: dict[Any, dict[Any, Scalar]] = {}
    for key, coefficient in x._terms.items():
        by_first.setdefault(key[0], {})[key[1:]] = coefficient
    result = SparseMatrix.diagonal([0] * math.prod(leg.dim for leg in legs))
    for monomial, terms in by_first.items():
        if head := first._exact(make(x.algebra, 1, x._basis, {(monomial,): ONE})):
            for is_odd, part in enumerate(make(x.algebra, len(rest), x._basis, terms).graded_parts()):
                if part:
                    result += (head @ _grading(first) if is_odd else head).kron(exact_matrix(part, rest))
    return result


def _series_matrix(x: Series, legs: Sequence[Module]) -> SparseMatrix:
    """An expression in R, which is a finite sum on these modules."""
    positions = {state: at for at, state in enumerate(product(*(range(leg.dim) for leg in legs)))}
    columns: list[Vector] = [{} for _ in positions]
    actions = [action_of(representation_of(x.algebra, leg)) for leg in legs]
    for (row, column), entry in entries_on(x._expression, actions).items():
        columns[positions[column]][positions[row]] = entry
    return SparseMatrix(len(columns), columns)
