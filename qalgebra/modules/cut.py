"""V(Λ) cut out of tensor powers of the vector module, by linear algebra alone.

No closed formula is used here, so these modules can judge the closed formulas.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

from qalgebra.modules.irreducible import PatternModule
from qalgebra.modules.module import Module, TensorProduct
from qalgebra.modules.orthogonal import inner
from qalgebra.modules.patterns import Pattern, Weight, all_patterns, bumped, parent, weight_of
from qalgebra.modules.sparse import SparseMatrix, Vector
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.scalars.combinations import add_multiple
from qalgebra.scalars.scalar import ONE, Scalar


class Defining(Module):
    """The vector module or the pseudo-vector module, as the rule file gives it. Its basis is orthonormal."""

    def __init__(self, algebra: GeneralLinear, pseudo: bool) -> None:
        super().__init__(algebra, "pibar" if pseudo else "pi", algebra.n)

    def _given(self, i: int, j: int) -> SparseMatrix:
        rows = self.algebra.map(self.name)(self.algebra.E[i, j]).rows()
        columns = [
            {a: x.as_scalar() for a, x in enumerate(column) if x} for column in zip(*rows, strict=True)
        ]
        return SparseMatrix(self.dim, columns)

    def _weights(self) -> list[Weight]:
        cartan = [self._given(k, k) for k in range(1, self.dim + 1)]
        return [tuple(h[a, a].as_integer() for h in cartan) for a in range(self.dim)]

    def _simple(self, i: int, j: int) -> SparseMatrix:
        return self._given(i, j)


class Embedding:
    """An orthogonal Gelfand–Tsetlin basis of the one copy of V(weight) in (pseudo-)vector ⊗ `factor`."""

    def __init__(self, factor: CutModule, weight: Weight, pseudo: bool) -> None:
        self.factor = factor
        self.space = factor.coupled(pseudo)
        self.vectors: dict[Pattern, Vector] = {}
        self.squares: dict[Pattern, Scalar] = {}
        self.by_weight: dict[Weight, list[Pattern]] = {}
        algebra = factor.algebra
        lowering = {m: self.space._exact(algebra.f[m]) for m in range(1, algebra.n)}
        for pattern in all_patterns(weight):
            if (found := parent(pattern)) is None:
                (vector,) = self.space._highest_vectors(weight)
            else:
                vector = lowering[found[1]]._apply(self.vectors[found[0]])
                for earlier, overlap in self.components(vector, weight_of(pattern)).items():
                    add_multiple(vector, -overlap, self.vectors[earlier])
            self.vectors[pattern], self.squares[pattern] = vector, inner(vector, vector, self.square_at)
            self.by_weight.setdefault(weight_of(pattern), []).append(pattern)

    def square_at(self, position: int) -> Scalar:
        return self.factor._squared_length(position % self.factor.dim)

    def components(self, vector: Vector, weight: Weight) -> dict[Pattern, Scalar]:
        """The orthogonal projection of a vector of this weight on the basis found so far."""
        overlaps = {p: inner(vector, self.vectors[p], self.square_at) for p in self.by_weight.get(weight, ())}
        return {pattern: overlap / self.squares[pattern] for pattern, overlap in overlaps.items() if overlap}


class CutModule(PatternModule):
    def __init__(self, algebra: GeneralLinear, weight: Weight) -> None:
        super().__init__(algebra, weight)
        self._coupled: dict[bool, Module] = {}

    def coupled(self, pseudo: bool) -> Module:
        if pseudo not in self._coupled:
            self._coupled[pseudo] = TensorProduct(Defining(self.algebra, pseudo), self)
        return self._coupled[pseudo]

    @cached_property
    def _embedding(self) -> Embedding | None:
        """None for a module of dimension 1, which needs no construction."""
        weight = self.highest_weight
        longer_rows = sum(entry > weight[-1] for entry in weight)
        if not longer_rows:
            return None
        self._check_size()
        # Smaller modules are built first, so that the recursion stays shallow.
        chain = [bumped(weight, longer_rows, -1)]
        while rows := sum(entry > weight[-1] for entry in chain[-1]):
            chain.append(bumped(chain[-1], rows, -1))
        for smaller in reversed(chain):
            cut_module(self.algebra, smaller)._squared_length(0)
        return embedding(cut_module(self.algebra, chain[0]), weight, False)

    def _simple(self, i: int, j: int) -> SparseMatrix:
        inside = self._embedding
        if inside is None:
            return SparseMatrix.diagonal([0])
        x = inside.space._exact(self.algebra.E[i, j])
        images = (
            inside.components(x._apply(inside.vectors[pattern]), bumped(bumped(weight, i, 1), j, -1))
            for pattern, weight in zip(self.patterns, self.weights, strict=True)
        )
        return SparseMatrix(self.dim, [{self._positions[p]: c for p, c in image.items()} for image in images])

    def _squared_length(self, position: int) -> Scalar:
        return ONE if self._embedding is None else self._embedding.squares[self.patterns[position]]


@lru_cache(maxsize=1024)
def cut_module(algebra: GeneralLinear, weight: Weight) -> CutModule:
    return CutModule(algebra, weight)


@lru_cache(maxsize=1024)
def embedding(factor: CutModule, weight: Weight, pseudo: bool) -> Embedding:
    return Embedding(factor, weight, pseudo)
