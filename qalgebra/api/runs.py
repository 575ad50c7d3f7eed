"""One run of the provers: where and how far its claims are decided."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.groups import gl
from qalgebra.errors import AlgebraError
from qalgebra.proofs.claims import Claim
from qalgebra.proofs.prover import Prover
from qalgebra.proofs.ranks import parse_ranks
from qalgebra.proofs.verdict import Report
from qalgebra.quantum.series import checked_height

Ranks = int | str | Iterable[int] | None
Parities = str | Iterable[str] | None
# Told each claim's id as its turn comes, with the number done and the number in all.
Progress = Callable[[str, int, int], None]

_PAPER_RANKS = (2, 3, 4)


@dataclass(frozen=True)
class Run:
    n: Ranks = None
    parity: Parities = None
    algebra: Algebra | None = None
    height: int | None = None
    is_paper: bool = False

    def algebras(self) -> list[Algebra]:
        """The algebras asked for; none if each claim is to choose its own ranks."""
        if sum(choice is not None for choice in (self.n, self.parity, self.algebra)) > 1:
            raise AlgebraError("give only one of a rank n, a parity sequence and an algebra")
        if self.algebra is not None:
            if not isinstance(self.algebra, Algebra):
                raise AlgebraError(f"expected an algebra, such as gl(3), not a {type(self.algebra).__name__}")
            return [self.algebra]
        if self.parity is not None:
            return list(dict.fromkeys(gl(parity=sequence) for sequence in _sequences(self.parity)))
        return [] if self.n is None else [gl(rank) for rank in parse_ranks(self.n)]

    def decide(self, claims: Sequence[Claim], progress: Progress | None = None) -> Report:
        algebras = self.algebras()
        prover = Prover(
            allow_empty=self.is_paper, height=None if self.height is None else checked_height(self.height)
        )
        verdicts = []
        for done, claim in enumerate(claims):
            if progress is not None:
                progress(claim.id, done, len(claims))
            own_ranks = claim.ranks or (_PAPER_RANKS if self.is_paper else ())
            verdicts.append(prover.decide(claim, algebras or [gl(rank) for rank in own_ranks]))
        return Report(tuple(verdicts))


def _sequences(given: object) -> list[str]:
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    parts = list(given) if isinstance(given, Iterable) else []
    # (0, 1) is one sequence, and ("0", "1") is two.
    return parts if parts and all(isinstance(part, str) for part in parts) else ["".join(map(str, parts))]
