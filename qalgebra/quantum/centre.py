"""Central elements: the test, the Harish-Chandra image, and the Cayley–Hamilton coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial
from math import prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import unpack
from qalgebra.algebra.tensor import Tensor, abridged
from qalgebra.errors import AlgebraError
from qalgebra.language.builtins import scomm
from qalgebra.language.scope import Deferred
from qalgebra.language.values import Family, Value, out_of_range, total
from qalgebra.quantum.series import Series
from qalgebra.scalars.qnumbers import LAMBDA, qint
from qalgebra.scalars.scalar import Scalar, q

# For each family of coefficients: its matrix, and the sign t in the factor q^(t(k−n)) of its recursion.
_COEFFICIENTS = {"sigma": ("A", 1), "sigmatilde": ("Atilde", -1), "sigmabar": ("Abar", 1)}


def one_leg(algebra: Algebra, value: Value) -> Tensor:
    if isinstance(value, Series):
        raise AlgebraError(
            "expected an element, not an infinite sum: state this as an identity, and prove it"
        )
    x = algebra.tensor_of(value)
    if x.legs != 1:
        raise AlgebraError(f"expected an element, not a tensor with {x.legs} legs")
    return x


def generators(algebra: Algebra) -> dict[str, Tensor]:
    """E_ii, e_i and f_i by name."""
    n = len(algebra.presentation.parities)
    named = {f"E[{i},{i}]": algebra.E[i, i] for i in range(1, n + 1)}
    return named | {f"{name}[{i}]": algebra.scope[name][i] for name in ("e", "f") for i in range(1, n)}


def is_central(algebra: Algebra, value: Value) -> bool:
    x = one_leg(algebra, value)
    return not any(scomm(generator, x) for generator in generators(algebra).values())


def harish_chandra(algebra: Algebra, value: Value, /) -> Tensor:
    """The Cartan part of an element of weight zero, which is its eigenvalue on a highest-weight vector."""
    x = one_leg(algebra, value)
    if any(algebra.bases.weights[word] for ((word, _),) in x._terms):
        raise AlgebraError(f"{abridged(x)} does not have weight zero, so it has no Harish-Chandra image")
    cartan = algebra.bases.alphabet.cartan_index
    return x._with({key: c for key, c in x._terms.items() if all(letter in cartan for letter in key[0][0])})


def eigenvalue(algebra: Algebra, value: Value, weight: Iterable[Value]) -> Scalar:
    """The scalar by which a central element acts on a module with this highest weight."""
    entries = [Scalar(entry) for entry in weight] if isinstance(weight, Iterable) else []
    cartan = algebra.bases.alphabet.cartan_index
    if len(entries) != len(cartan):
        raise AlgebraError(f"a weight of {algebra} has {len(cartan)} entries")
    if not is_central(algebra, value):
        raise AlgebraError(f"{abridged(algebra(value))} is not central, so it has no one eigenvalue")
    values = (
        prod((entries[cartan[letter]] for letter in word), start=c)
        * q ** total(k * entries[i] / 2 for i, k in unpack(torus))
        for ((word, torus),), c in harish_chandra(algebra, value)._terms.items()
    )
    return Scalar(total(values))


def centre_names(algebra: Algebra) -> dict[str, Value]:
    @cache
    def horner(family: str, k: int) -> tuple[Tensor, Matrix]:
        """σ_k, and σ_k − σ_(k−1)·K + … ± K^k for K = 1 − λM. Its terms cancel where those of K^k swell."""
        name, sign = _COEFFICIENTS[family]
        matrix = 1 - LAMBDA * algebra.scope[name]
        if k == 0:
            return algebra(1), matrix**0
        product = matrix * horner(family, k - 1)[1]
        sigma = q ** (sign * (k - matrix.size)) / qint(k) * product.qtrace()
        return sigma, sigma - product

    def coefficient(family: str, indices: tuple[int, ...]) -> Tensor:
        n = len(algebra.presentation.parities)
        if any(algebra.presentation.parities):
            raise AlgebraError(f"{family} is not defined for a superalgebra, where it would be a quotient")
        if len(indices) != 1:
            raise AlgebraError(f"{family} takes 1 index, not {len(indices)}")
        if not 0 <= indices[0] <= n:
            raise out_of_range(f"the index {indices[0]} of {family} is outside 0..{n}", 0)
        return horner(family, indices[0])[0]

    return {
        **{family: Family(family, partial(coefficient, family)) for family in _COEFFICIENTS},
        "qdet": Deferred(lambda: coefficient("sigma", (len(algebra.presentation.parities),))),
        "harish_chandra": partial(harish_chandra, algebra),
    }
