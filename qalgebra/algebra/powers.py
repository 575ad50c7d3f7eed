"""The closed rule for x^a·y^b, wherever the loaded rules make two letters an sl(2) pair."""

from __future__ import annotations

from collections.abc import Sequence

from qalgebra.algebra.monomials import Expansion, Piece, Weights, pairing
from qalgebra.bounds import limits
from qalgebra.scalars.combinations import add_products
from qalgebra.scalars.scalar import ONE, Scalar, q_power


def opposite_powers(left: str, right: str, swapped: Sequence[Piece], weights: Weights) -> Expansion | None:
    """x^a·y^b from the product `swapped` of x and y, or None if that is not of the following form.

    Let xy = yx + αK + βK⁻¹, Kx = v²xK and yK = v²Ky. With q-numbers in v, induction on a gives
    x^a y^b = Σ_j [a; j] [b; j] [j]! y^(b−j) x^(a−j) Π_(r ≤ j) (α v^(a−b−r+1) K + β v^(b−a+r−1) K⁻¹).
    """
    x, y, a, b = left[0], right[0], len(left), len(right)
    cartan = {torus: c for word, torus, _, c in swapped if not word}
    if (
        len(swapped) != 3
        or len(cartan) != 2
        or min(cartan) != -max(cartan)
        or (y + x, 0, 0, ONE) not in swapped
    ):
        return None
    v, is_odd = divmod(pairing(max(cartan), weights[x]), 2)
    if is_odd or not v or weights[x] + weights[y]:
        return None
    # Each of about j²/2 coefficients has some j·(a + b) terms of j·log(a + b) bits.
    limits.check(
        "scalar_bits", min(a, b) ** 4 * (a + b) * (a + b).bit_length() // 40, "the size of a product"
    )

    def number(k: int) -> Scalar:
        return (q_power(k * v) - q_power(-k * v)) / (q_power(v) - q_power(-v))

    total: Expansion = {right + left: {0: ONE}}
    count, row = ONE, {0: ONE}
    for j in range(1, min(a, b) + 1):
        count = count * number(a - j + 1) * number(b - j + 1) / number(j)
        longer: Expansion = {}
        halves = (a - b - j + 1) * v
        add_products(longer, [("", k, halves if k > 0 else -halves, c) for k, c in cartan.items()], row)
        row = longer[""]
        add_products(total, [(right[j:] + left[j:], 0, 0, count)], row)
    return total
