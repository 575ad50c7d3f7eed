"""Limits that turn a runaway computation into an error."""

from __future__ import annotations

from dataclasses import dataclass

from qalgebra.errors import LimitError


@dataclass(slots=True)
class Limits:
    """The largest sizes accepted. Assign to a field of `qalgebra.limits` to change one."""

    rank: int = 200
    exponent: int = 100_000
    nesting: int = 100
    degree: int = 2_000_000
    scalar_bits: int = 1_000_000_000
    terms: int = 2_000_000
    dimension: int = 1_000_000
    instances: int = 2_000_000
    input_size: int = 20_000_000

    def __setattr__(self, limit: str, size: int) -> None:
        if type(size) is not int or size < 1:
            raise LimitError(f"the limit {limit} must be a positive integer, not {str(size)[:40]}")
        object.__setattr__(self, limit, size)

    def check(self, limit: str, size: int, what: str) -> None:
        """Refuse `what` if its size is past the named limit."""
        allowed = getattr(self, limit)
        if size > allowed:
            raise LimitError(f"{what} is past the limit ({limit} = {allowed:,})")


limits = Limits()
