"""New representations from given ones, and the small modules on which u and v are checked."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from itertools import product
from math import prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Representation
from qalgebra.algebra.tensor import Tensor, make
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.quantum.actions import as_matrix_on
from qalgebra.quantum.expressions import Constant
from qalgebra.scalars.scalar import ONE


class BuiltRepresentation(Representation):
    """Given by the matrix of each generator and the parity of each basis vector."""

    def __init__(
        self, name: str, algebra: Algebra, matrix_of: Callable[[Tensor], Matrix], parities: tuple[int, ...]
    ) -> None:
        letters = filter(algebra.is_given, algebra.bases.alphabet.letters)
        images = {x: cache(partial(matrix_of, make(algebra, 1, 0, {((x, 0),): ONE}))) for x in letters}
        super().__init__(name, algebra, images)
        self._parities = parities

    @property
    def parities(self) -> tuple[int, ...]:
        return self._parities


def representation_of(algebra: Algebra | None, module: Value) -> Representation:
    """A representation as it is, or that of a module."""
    found = getattr(module, "representation", module)
    if not isinstance(found, Representation):
        raise AlgebraError("expected a module, such as pi, pibar or pidual")
    if algebra is not None and found.source is not algebra:
        raise AlgebraError(f"{found.name} is a module of {found.source}, not of {algebra}")
    return found


@lru_cache(maxsize=128)
def dual(module: Representation) -> Representation:
    """(xφ)(v) = (−1)^(|x||φ|) φ(S(x)v), in the dual basis."""

    def matrix_of(x: Tensor) -> Matrix:
        image, is_odd = module(x.antipode()), x.parity()
        return Matrix(
            module.source, image.size, lambda i, j: (-1) ** (is_odd * module.parities[j - 1]) * image[j, i]
        )

    return BuiltRepresentation(f"dual({module.name})", module.source, matrix_of, module.parities)


@lru_cache(maxsize=128)
def tensor_module(left: Representation, right: Representation) -> Representation:
    """Through Δ. The basis runs through the right factor first."""
    parities = tuple((a + b) % 2 for a in left.parities for b in right.parities)
    name = f"tensor_module({left.name}, {right.name})"
    return BuiltRepresentation(
        name, left.source, lambda x: as_matrix_on(Constant(x.coproduct()), [left, right]), parities
    )


@lru_cache(maxsize=128)
def trivial_module(algebra: Algebra) -> Representation:
    return BuiltRepresentation("trivial", algebra, lambda x: algebra.matrix([[x.counit()]]), (0,))


def small_modules(algebra: Algebra, legs: int) -> Iterator[tuple[str, tuple[Representation, ...]]]:
    """Named choices of a module for each leg: V and V̄ in every way, and their products while cheap."""
    v, v_bar = (representation_of(algebra, algebra.map(name)) for name in ("pi", "pibar"))
    square = tensor_module(v, v)
    factors = {
        "V": (1, v),
        "Vbar": (1, v_bar),
        "V⊗V": (2, square),
        "V⊗Vbar": (2, tensor_module(v, v_bar)),
        "V⊗V⊗V": (3, tensor_module(square, v)),
    }
    n = len(algebra.presentation.parities)
    most = max(legs, {1: 4, 2: 4, 3: 2}.get(n, 1))
    for names in product(factors if legs < most else ["V", "Vbar"], repeat=legs):
        if (
            sum(factors[name][0] for name in names) <= most
            and prod(factors[name][1].dimension for name in names) <= 4096
        ):
            yield ", ".join(names), tuple(factors[name][1] for name in names)
