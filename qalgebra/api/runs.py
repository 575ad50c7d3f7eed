"""One run of the provers: where and how far its claims are decided."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.groups import gl
from qalgebra.errors import AlgebraError
from qalgebra.proofs.claims import Claim
from qalgebra.proofs.dependencies import failed_foundations, in_dependency_order
from qalgebra.proofs.parallel import Sharing
from qalgebra.proofs.prover import Prover, form_in, label_of
from qalgebra.proofs.ranks import parse_ranks
from qalgebra.proofs.verdict import Report, Verdict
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
    # A rule file, for an algebra other than U_q(gl).
    rules: str | None = None
    is_paper: bool = False
    # Whether to leave out the ranks above a claim's `largest`.
    skips_costly: bool = False
    # Told each case of a proof for every n.
    show_case: Callable[[str], None] | None = None
    sharing: Sharing = field(default_factory=Sharing)

    @property
    def is_for_every_rank(self) -> bool:
        return isinstance(self.n, str) and self.n.strip() == "all"

    def algebras(self) -> list[Algebra]:
        """The algebras asked for; none if each claim is to choose its own ranks."""
        if sum(choice is not None for choice in (self.n, self.parity, self.algebra)) > 1:
            raise AlgebraError("give only one of a rank n, a parity sequence and an algebra")
        if self.is_for_every_rank:
            if self.rules is not None:
                raise AlgebraError("proofs for every n are about U_q(gl(n)), so they take no --rules")
            if self.sharing != Sharing(self.sharing.jobs):
                raise AlgebraError("proofs for every n take no executor, scheduler or checkpoint")
            return []
        if self.rules is not None:
            from qalgebra.api.rules import load_algebras

            return load_algebras(self.rules, self.n, [] if self.parity is None else _sequences(self.parity))
        if self.algebra is not None:
            if not isinstance(self.algebra, Algebra):
                raise AlgebraError(f"expected an algebra, such as gl(3), not a {type(self.algebra).__name__}")
            return [self.algebra]
        if self.parity is not None:
            return list(dict.fromkeys(gl(parity=sequence) for sequence in _sequences(self.parity)))
        return [] if self.n is None else [gl(rank) for rank in parse_ranks(self.n)]

    def decide(self, claims: Sequence[Claim], progress: Progress | None = None) -> Report:
        """The verdicts, in the order of the claims. Each is decided after those that it requires."""
        height = None if self.height is None else checked_height(self.height)
        if self.rules is None or self.n is not None:
            self.algebras()  # refuses bad choices before any work
        verdicts: dict[str, Verdict] = {}
        ordered = in_dependency_order(claims)
        work = ((claim, self.algebras_for(claim)) for claim in ordered)
        with self.sharing.prover(work, allow_empty=self.is_paper, height=height) as prover:
            for claim in ordered:
                if progress is not None:
                    progress(claim.id, len(verdicts), len(claims))
                verdicts[claim.id] = self.verdict_on(claim, prover)
        unsound = failed_foundations(claims, verdicts.values())
        return Report(tuple(replace(verdicts[c.id], rests_on_failed=unsound.get(c.id, ())) for c in claims))

    @property
    def _is_free(self) -> bool:
        return self.n is None and self.parity is None and self.algebra is None

    def algebras_for(self, claim: Claim) -> list[Algebra]:
        ranks = claim.ranks or (_PAPER_RANKS if self.is_paper else ())
        asked = (replace(self, n=ranks) if self._is_free and ranks else self).algebras()
        return [algebra for algebra in asked if not self._is_costly(claim, algebra)]

    def _is_costly(self, claim: Claim, algebra: Algebra) -> bool:
        if not self.skips_costly or claim.largest is None or not form_in(claim, algebra):
            return False
        return len(algebra.presentation.parities) > claim.largest

    def verdict_on(self, claim: Claim, prover: Prover) -> Verdict:
        if self.is_paper and not claim.ranks:
            claim = replace(claim, ranks=_PAPER_RANKS)
        algebras = self.algebras_for(claim)
        if not self.is_for_every_rank and not (self.is_paper and self._is_free):
            verdict = self._within_reach(claim, prover, algebras)
            if self.is_paper and verdict.printed:
                # A misprint may be harmless at the ranks asked for, and show at the claim's own.
                own = Prover(allow_empty=True).decide(claim, [gl(rank) for rank in claim.ranks])
                return replace(verdict, printed=own.printed)
            return verdict
        from qalgebra.proofs.every_rank.prover import decide_for_every_rank, strengthened

        def at_ranks(asked: Claim, ranks: Iterable[int]) -> Verdict:
            return Prover(allow_empty=True, height=prover.height).decide(asked, [gl(rank) for rank in ranks])

        if self.is_for_every_rank:
            return decide_for_every_rank(claim, at_ranks, self.show_case)
        return strengthened(claim, prover.decide(claim, algebras), at_ranks)

    def _within_reach(self, claim: Claim, prover: Prover, algebras: list[Algebra]) -> Verdict:
        costly = [a for a in self.algebras() if self._is_costly(claim, a)] if self.skips_costly else []
        if not costly:
            return prover.decide(claim, algebras)
        reason = f"costly above n = {claim.largest}: name the claim to run it"
        verdict = Verdict(claim.id, "not-applicable", reason=reason, title=claim.title)
        if algebras:
            verdict = prover.decide(claim, algebras)
        left_out = {label_of(algebra, self.parity is not None): reason for algebra in costly}
        return replace(verdict, scope=replace(verdict.scope, left_out={**verdict.scope.left_out, **left_out}))


def _sequences(given: object) -> list[str]:
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    parts = list(given) if isinstance(given, Iterable) else []
    # (0, 1) is one sequence, and ("0", "1") is two.
    return parts if parts and all(isinstance(part, str) for part in parts) else ["".join(map(str, parts))]
