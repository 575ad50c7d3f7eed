"""Joining, moving and multiplying the legs of tensors, with the signs that odd factors need."""

from __future__ import annotations

from itertools import combinations
from math import prod

from qalgebra.algebra.monomials import UNIT, Key, Terms
from qalgebra.algebra.tensor import Tensor, in_one_basis, make
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, LimitError
from qalgebra.language.values import Value
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ONE

MOST_LEGS = 1000


def tensor(*factors: Value) -> Value:
    """The tensor product. A scalar counts as one leg.

    >>> from qalgebra import gl, tensor
    >>> U = gl(2)
    >>> tensor(U.e[1], 1) * tensor(U.e[1], U.f[1])
    E[1,2]^2 ⊗ E[2,1]
    """
    algebra = next((factor.algebra for factor in factors if isinstance(factor, Tensor)), None)
    if algebra is None:
        raise AlgebraError("a tensor product needs a factor from an algebra: write U(1) for the scalar 1")
    operands = [algebra.tensor_of(factor) for factor in factors]
    _, basis, parts = in_one_basis(operands)
    legs = sum(operand.legs for operand in operands)
    if legs > MOST_LEGS:
        raise LimitError(f"a tensor has at most {MOST_LEGS:,} legs")
    limits.check("terms", prod(map(len, parts)), "the number of terms in a tensor product")
    terms: Terms = {(): ONE} if all(parts) else {}
    for part in parts:
        terms = {left + right: a * b for left, a in terms.items() for right, b in part.items()}
    return make(algebra, legs, basis, terms)


def leg_index(x: Tensor, leg: object, last: int) -> int:
    """The position, counted from 0, of a leg that the user numbered from 1 to `last`."""
    number = whole_number(leg, "a leg")
    if not 1 <= number <= last:
        raise AlgebraError(f"leg {number} is out of range: the argument has {x.legs} leg{'s' * (x.legs > 1)}")
    return number - 1


def on_legs(x: Tensor, *positions: Value, of: Value = None) -> Value:
    """Send each leg of x to its position, with 1 on the others."""
    targets = [whole_number(position, "a leg") for position in positions]
    if len(targets) != x.legs or len(set(targets)) != x.legs:
        raise AlgebraError(f"expected {x.legs} different positions, one for each leg of the argument")
    count = max(targets) if of is None else whole_number(of, "the number of legs")
    if min(targets) < 1 or not max(targets) <= count <= MOST_LEGS:
        raise AlgebraError(f"the positions of legs must lie in 1..{min(count, MOST_LEGS)}")
    crossing = [(a, b) for a, b in combinations(range(x.legs), 2) if targets[a] > targets[b]]
    parity = x.algebra.bases.parity
    terms: Terms = {}
    for key, coefficient in x._terms.items():
        placed = dict(zip(targets, key, strict=True))
        is_odd = sum(parity(key[a][0]) * parity(key[b][0]) for a, b in crossing) % 2
        terms[tuple(placed.get(leg, UNIT) for leg in range(1, count + 1))] = (
            -coefficient if is_odd else coefficient
        )
    return make(x.algebra, count, x._basis, terms, of is None)


def flip(x: Tensor) -> Value:
    if x.legs != 2:
        raise AlgebraError(f"flip needs two legs, not {x.legs}: use legs(X, ...) to permute more")
    return on_legs(x, 2, 1, of=2)


def mul(x: Tensor, leg: Value = None) -> Value:
    """Multiply one leg with the next, or all the legs together."""
    if leg is None:
        while x.legs > 1:
            x = mul(x, 1)
        return x
    at = leg_index(x, leg, x.legs - 1)
    left_factors: dict[Key, Terms] = {}
    for key, coefficient in x._terms.items():
        left_factors.setdefault(key[:at] + key[at + 1 :], {})[key[at],] = coefficient
    terms: Terms = {}
    for rest, left in left_factors.items():
        for monomial, coefficient in x.algebra.bases.products[x._basis](left, {(rest[at],): ONE}).items():
            add_term(terms, rest[:at] + monomial + rest[at + 1 :], coefficient)
    return make(x.algebra, x.legs - 1, x._basis, terms)
