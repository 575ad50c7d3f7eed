"""`gl`, the algebra that it returns, and `symbols`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qalgebra.api.exchange import ExchangeMethods
from qalgebra.api.module_methods import ModuleMethods
from qalgebra.api.structure import StructureMethods
from qalgebra.api.super_methods import SuperMethods
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.definitions import symbol_names
from qalgebra.proofs.ranks import checked_rank
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import symbol


class QuantumGroup(StructureMethods, ModuleMethods, SuperMethods, ExchangeMethods):
    """U_q(gl(n)) or U_q(gl(m|n)), as `gl` returns it.

    Call it on text to get a value. Every name of the language is also an attribute: U.E, U.A, U.Delta.
    """


def gl(n: int | None = None, odd: int = 0, *, parity: str | Iterable[int] | None = None) -> QuantumGroup:
    """U_q(gl(n)); with `odd` indices after the n even ones, or a `parity` for each, a superalgebra.

    >>> U = gl(2)
    >>> U.e[1] * U.f[1] - U.f[1] * U.e[1] == U("(K[1] - K[1]^-1)/(q - q^-1)")
    True
    """
    if (n is None) == (parity is None) or (odd and n is None):
        raise AlgebraError('write gl(3), gl(2, 1) or gl(parity="010")')
    if parity is not None:
        return QuantumGroup.of(parse_parity(parity))
    even, odd = whole_number(n, "a rank"), whole_number(odd, "the number of odd indices")
    if odd and min(even, odd) < 0:
        raise AlgebraError("the numbers of even and odd indices cannot be negative")
    checked_rank(even + odd)
    return QuantumGroup.of((0,) * even + (1,) * odd)


def parse_parity(parity: object) -> tuple[int, ...]:
    digits = [str(digit) for digit in parity] if isinstance(parity, Iterable) else []
    if not digits or not set(digits) <= {"0", "1"}:
        raise AlgebraError(
            f'a parity sequence is a string of 0s and 1s such as "0011", not {str(parity)[:40]!r}'
        )
    limits.check("rank", len(digits), f"the rank {len(digits):,}")
    return tuple(map(int, digits))


def symbols(names: str | Iterable[str]) -> Any:
    """Commuting scalars that belong to no one algebra: one symbol for one name, else a tuple.

    >>> from qalgebra import q
    >>> a, z = symbols("a z")
    >>> q**(a/2) * z * q**(a/2)
    q^a*z
    """
    made = tuple(map(symbol, symbol_names(names)))
    if not made:
        raise AlgebraError('name at least one symbol, as in symbols("a z")')
    return made[0] if len(made) == 1 else made
