"""Decides a claim for every n: proofs come from the symbolic prover, refutations from the ordinary one."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from operator import itemgetter

from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, LimitError
from qalgebra.proofs.claims import Assertion, Check, Claim
from qalgebra.proofs.every_rank.cases import USUAL_STEPS
from qalgebra.proofs.every_rank.lemmas import shipped_lemmas
from qalgebra.proofs.every_rank.symbolic import LineProver, Outcome, Trace
from qalgebra.proofs.every_rank.zones import RANK
from qalgebra.proofs.prover import Prover
from qalgebra.proofs.ranks import ranks_text
from qalgebra.proofs.verdict import ProofScope, Verdict
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.syntax import tree

# Decides a claim at some ranks, and takes a line with no instance there as no error.
AtRanks = Callable[[Claim, Sequence[int]], Verdict]

_FIRST_RANKS = (1, 2, 3)
_RANK_IF_UNDECIDED = 4
_MOST_WITNESSES = 8
_FEW_STEPS = 80_000
# A root vector of height h has 2^(h−1) terms in the other family, so a trial at a large rank may swell.
_TERMS_IN_A_TRIAL = 5000


def _ordinary(claim: Claim, ranks: Sequence[int]) -> Verdict:
    return Prover(allow_empty=True).decide(claim, [GeneralLinear.of((0,) * rank) for rank in ranks])


def decide_for_every_rank(claim: Claim, at_ranks: AtRanks = _ordinary, trace: Trace | None = None) -> Verdict:
    """The verdict for all n at once. `trace` is given each case of the proof as a line of text."""
    started = time.perf_counter()
    decider = _Decider(at_ranks, trace)
    verdict = decider.decide(replace(claim, printed=[]))
    # Each printed line must fail by itself.
    lines = [
        decider.decide(replace(claim, assertions=[line], printed=[]))
        for line in claim.printed
        if not claim.error
    ]
    printed = next((line for line in lines if line.status != "refuted"), lines[0] if lines else None)
    printed = None if printed is None else replace(printed, expected="refuted")
    seconds = time.perf_counter() - started
    return replace(verdict, title=claim.title, expected=claim.expected, printed=printed, seconds=seconds)


def strengthened(claim: Claim, checked: Verdict, at_ranks: AtRanks = _ordinary) -> Verdict:
    """A verdict at some ranks, with its scope raised to every n if that can be proved quickly."""
    if checked.status != "proved" or not _is_exact(checked):
        return checked
    started = time.perf_counter()
    verdict = _Decider(at_ranks, None).extend(replace(claim, printed=[]), searches=False)
    seconds = checked.seconds + time.perf_counter() - started
    if not verdict:
        return replace(checked, seconds=seconds)
    return replace(checked, scope=verdict.scope, instances=verdict.instances, seconds=seconds)


class _Decider:
    def __init__(self, at_ranks: AtRanks, trace: Trace | None) -> None:
        self._at_ranks = at_ranks
        self._trace = trace

    def decide(self, claim: Claim) -> Verdict:
        checked = self._at_ranks(claim, claim.ranks or _FIRST_RANKS)
        if _is_final(checked):
            return checked
        verdict = self.extend(claim, searches=True)
        return self._undecided(claim, checked, verdict.reason) if verdict.status == "undecided" else verdict

    def extend(self, claim: Claim, *, searches: bool) -> Verdict:
        """Goes through the lines with n symbolic. If it `searches`, a line that is stuck may be refuted."""
        lowest, cases = 1, 0
        reasons: list[str] = []
        for line in claim.assertions:
            alone = replace(claim, assertions=[line])
            if self._trace:
                self._trace(line.text)
            sample = GeneralLinear.of((0,) * _RANK_IF_UNDECIDED)
            # Once a line is stuck, the others can only give a refutation.
            steps = USUAL_STEPS if searches and not reasons else _FEW_STEPS
            outcome = LineProver(shipped_lemmas(), sample, self._trace, steps).prove(line)
            if outcome.failure is not None and not searches:
                return Verdict(claim.id, "undecided", reason=_reason(outcome))
            cases += outcome.cases
            low = self._below(alone, outcome.lowest_rank)
            if _is_final(low):
                return low
            lowest = max([lowest, *(int(rank) + 1 for rank in low.scope.left_out)])
            if outcome.failure is not None:
                if (found := self._counterexample(alone, outcome)) is not None:
                    return found
                reasons.append(_reason(outcome))
            elif low.status == "undecided" or not _is_exact(low):
                reasons.append(f"it was not decided in the algebra itself below n = {outcome.lowest_rank}")
            elif not outcome.cases and not low.scope.ranks:
                error = AlgebraError(
                    "this has no instance for any n, so there is nothing to prove", line.body.place
                )
                return Verdict(claim.id, "error", reason=str(error), error=error)
        if reasons:
            return Verdict(claim.id, "undecided", reason=reasons[0])
        return Verdict(claim.id, "proved", ProofScope("all", lowest_rank=lowest), cases)

    def _below(self, claim: Claim, rank: int) -> Verdict:
        """The ranks that the symbolic proof leaves out, because some index is out of range there."""
        if rank == 1:
            return Verdict(claim.id, "not-applicable")
        if self._trace:
            self._trace(f"  n = {ranks_text(range(1, rank))}: left to the ordinary engine")
        return self._at_ranks(claim, range(1, rank))

    def _counterexample(self, claim: Claim, outcome: Outcome) -> Verdict | None:
        (line,) = claim.assertions
        for rank, indices in _witnesses(outcome):
            with _fewer_terms():
                found = self._at_ranks(replace(claim, assertions=[_narrowed(line, indices)]), [rank])
            if _is_final(found) and not isinstance(found.error, LimitError):
                return found
        return None

    def _undecided(self, claim: Claim, checked: Verdict, reason: str) -> Verdict:
        if not claim.ranks:
            with _fewer_terms():
                further = self._at_ranks(claim, [*_FIRST_RANKS, _RANK_IF_UNDECIDED])
            checked = checked if isinstance(further.error, LimitError) else further
        if _is_final(checked):
            return checked
        held = f"It holds for {checked.scope}" if checked.status == "proved" else "No rank was checked"
        return replace(checked, status="undecided", reason=f"no proof for every n: {reason}. {held}")


def _is_final(verdict: Verdict) -> bool:
    return verdict.status in ("refuted", "error")


def _is_exact(verdict: Verdict) -> bool:
    return verdict.scope.height is None and not verdict.scope.modules


def _reason(outcome: Outcome) -> str:
    failure = outcome.failure
    assert failure is not None
    where = f" (line {failure.place.line}, column {failure.place.column})" if failure.place else ""
    lowest = min((zone.least_point()[RANK] for zone in outcome.suspects), default=0)
    return failure.reason + where + f"; it may fail from n = {lowest}" * (lowest > _RANK_IF_UNDECIDED)


def _witnesses(outcome: Outcome) -> list[tuple[int, tuple[int | None, ...]]]:
    """Ranks and indices at which the line may fail: the least point of each suspect zone."""
    points = sorted((zone.least_point() for zone in outcome.suspects), key=itemgetter(RANK))
    found = dict.fromkeys((point[RANK], tuple(map(point.get, outcome.variables))) for point in points)
    return [witness for witness in found if witness[0] <= limits.rank][:_MOST_WITNESSES]


def _narrowed(line: Assertion, indices: Sequence[int | None]) -> Assertion:
    """The line with each range cut down to one value. It never gains an instance."""
    if isinstance(line.body, Check) or not indices:
        return line
    binders = [
        binder
        if index is None
        else replace(binder, low=_clamped(binder.low, "<", index), high=_clamped(binder.high, ">", index))
        for binder, index in zip(line.body.quantifier.binders, indices, strict=True)
    ]
    return replace(
        line, body=replace(line.body, quantifier=replace(line.body.quantifier, binders=tuple(binders)))
    )


def _clamped(end: tree.Node, sign: str, index: int) -> tree.Node:
    value = tree.integer(index)
    return tree.Conditional(value, tree.Comparison((end, value), (sign,)), end)


@contextmanager
def _fewer_terms() -> Iterator[None]:
    usual = limits.terms
    limits.terms = min(usual, _TERMS_IN_A_TRIAL)
    try:
        yield
    finally:
        limits.terms = usual
