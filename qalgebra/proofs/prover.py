"""Decides a claim in given algebras, by reducing each instance to its normal form."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.errors import AlgebraError, IndexRangeError, LimitError, QalgebraError
from qalgebra.language.definitions import Definition
from qalgebra.language.scope import Scope
from qalgebra.proofs.checks import check_instances
from qalgebra.proofs.claims import Assertion, Check, Claim
from qalgebra.proofs.infinite import finite_instances
from qalgebra.proofs.instances import EVERY, Instance, identity_instances
from qalgebra.proofs.verdict import Counterexample, ProofScope, Verdict
from qalgebra.quantum.series import DEFAULT_HEIGHT
from qalgebra.scalars.scalar import Scalar

# The statuses of a printed line, the least expected first.
_SURPRISE = ("error", "proved", "undecided", "refuted", "not-applicable")


@dataclass
class Finding:
    """What one line of a claim came to in one algebra. Only the last four fields can stop it."""

    held: int = 0
    height: int | None = None
    modules: dict[str, None] = field(default_factory=dict)
    counterexample: Counterexample | None = None
    undecided: str = ""
    too_small: IndexRangeError | None = None
    error: QalgebraError | None = None


class Prover:
    """Claims that go through one prover share the values of their `let`s.

    A line with no instance is an error, unless `allow_empty` says that low ranks are expected.
    `height` replaces each claim's own height for infinite sums.
    """

    def __init__(self, *, allow_empty: bool = False, height: int | None = None) -> None:
        self.allow_empty = allow_empty
        self.height = height
        self._scopes: dict[tuple[Scope, int], tuple[Definition, Scope]] = {}

    def decide(self, claim: Claim, algebras: Sequence[Algebra]) -> Verdict:
        started = time.perf_counter()
        verdict = self._decide_form(claim, [(algebra, form_in(claim, algebra)) for algebra in algebras])
        printed = None
        # A misprint is about gl(n), and may not show below the claim's own ranks.
        lowest = min(claim.ranks, default=0) if self.allow_empty else 0
        ordinary = [a for a in algebras if not _is_super(a) and len(a.presentation.parities) >= lowest]
        if claim.printed and claim.error is None and ordinary:
            # Each printed line must fail by itself, or one misprint would vouch for another.
            lines = [self._decide_form(claim, [(a, [line]) for a in ordinary]) for line in claim.printed]
            printed = replace(min(lines, key=lambda line: _SURPRISE.index(line.status)), expected="refuted")
        seconds = time.perf_counter() - started
        return replace(verdict, title=claim.title, expected=claim.expected, printed=printed, seconds=seconds)

    def _decide_form(self, claim: Claim, forms: list[tuple[Algebra, list[Assertion]]]) -> Verdict:
        tally = _Tally(claim, by_parity=any(_is_super(algebra) for algebra, _ in forms))
        try:
            if claim.error is not None:
                raise claim.error
            if not forms:
                raise AlgebraError("no rank is given: add --n, or n= in Python, or a `ranks` line")
            for algebra, form in forms:
                findings = (self.examine(claim, line, algebra) for line in form)
                if (refutation := tally.add(algebra, form, findings)) is not None:
                    # An expected failure must not hide a mistake in a later line.
                    for finding in findings if claim.expected == "refuted" else ():
                        if finding.error is not None:
                            raise finding.error
                    return refutation
            if not self.allow_empty:
                tally.refuse_empty()
        except QalgebraError as error:
            error.place = error.place or claim.origin
            return Verdict(claim.id, "error", reason=str(error), error=error)
        return tally.verdict()

    def examine(self, claim: Claim, assertion: Assertion, algebra: Algebra, part: slice = EVERY) -> Finding:
        """Go through the instances of one line in one algebra, up to the first that fails."""
        height = next(h for h in (self.height, claim.height, DEFAULT_HEIGHT) if h is not None)
        finding = Finding()
        try:
            for whole in self._instances(assertion, algebra, height, part):
                for instance in finite_instances(whole, height):
                    _judge(instance, assertion, algebra, finding)
                    if finding.counterexample is not None:
                        return finding
        except QalgebraError as error:
            if isinstance(error, IndexRangeError) and error.rank_too_small:
                finding.too_small = error
            else:
                finding.error = error
        return finding

    def _instances(
        self, assertion: Assertion, algebra: Algebra, height: int, part: slice
    ) -> Iterator[Instance]:
        if isinstance(assertion.body, Check):
            return check_instances(assertion.body, algebra, height)
        return identity_instances(assertion.body, self.scope_of(assertion, algebra), part)

    def scope_of(self, assertion: Assertion, algebra: Algebra) -> Scope:
        scope = algebra.scope
        for definition in assertion.definitions:
            key = (scope, id(definition))
            if key not in self._scopes:
                self._scopes[key] = (definition, scope.defining(definition))
            scope = self._scopes[key][1]
        return scope


def form_in(claim: Claim, algebra: Algebra) -> list[Assertion]:
    """The lines that state the claim in this algebra; none if it has no form there."""
    if not _is_super(algebra):
        return claim.assertions
    return [] if claim.ungraded else claim.graded or claim.assertions


def _is_super(algebra: Algebra) -> bool:
    return any(algebra.presentation.parities)


def _parity_text(algebra: Algebra) -> str:
    return "".join(map(str, algebra.presentation.parities))


def label_of(algebra: Algebra, by_parity: bool) -> int | str:
    """What a scope calls the algebra: its parity sequence or its rank."""
    return _parity_text(algebra) if by_parity else len(algebra.presentation.parities)


def _judge(instance: Instance, assertion: Assertion, algebra: Algebra, finding: Finding) -> None:
    is_zero = not instance.difference
    if instance.module is not None:
        finding.modules[instance.module] = None
    if instance.height is not None:
        finding.height = instance.height if finding.height is None else min(finding.height, instance.height)
    # A check on the rules themselves describes its failure in words.
    doubt = None if isinstance(instance.difference, str) else algebra.why_inconclusive(is_zero)
    if is_zero and not instance.must_vanish and (instance.module is not None or instance.height is not None):
        doubt = "the sides agree as far as they were compared, and may differ beyond that"
    if doubt:
        finding.undecided = finding.undecided or doubt
    elif is_zero == instance.must_vanish:
        finding.held += 1
    else:
        finding.counterexample = _counterexample(algebra, assertion, instance)


def _counterexample(algebra: Algebra, assertion: Assertion, instance: Instance) -> Counterexample:
    difference, entry = instance.difference, None
    if isinstance(difference, Matrix):
        entry = difference.first_nonzero()
        difference = 0 if entry is None else difference[entry]
    try:
        text = str(Scalar(difference) if isinstance(difference, int) else difference)
    except LimitError:
        text = "not zero, and too large to show"
    rank, parity = len(algebra.presentation.parities), _parity_text(algebra) if _is_super(algebra) else None
    return Counterexample(rank, dict(instance.indices), assertion.text, text, entry, parity, instance.module)


@dataclass
class _Tally:
    """What has been shown so far of one form of a claim."""

    claim: Claim
    by_parity: bool
    algebras: list[Algebra] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    left_out: dict[int | str, str] = field(default_factory=dict)
    # The number of instances that held, for each line.
    held: Counter[int] = field(default_factory=Counter)
    lines: dict[int, Assertion] = field(default_factory=dict)
    undecided: str = ""
    too_small: IndexRangeError | None = None

    def add(self, algebra: Algebra, form: list[Assertion], findings: Iterator[Finding]) -> Verdict | None:
        """Take in one algebra. Returns the verdict if the claim fails there."""
        seen: list[Finding] = []
        for finding in findings:
            if finding.error is not None:
                raise finding.error
            seen.append(finding)
            if found := finding.counterexample:
                where = Finding(height=finding.height, modules={found.module: None} if found.module else {})
                count = 1 + sum(earlier.held for earlier in (*self.findings, *seen))
                return Verdict(
                    self.claim.id, "refuted", self._scope([algebra], [where]), count, counterexample=found
                )
        self.lines.update({id(line): line for line in form})
        too_small = next((finding.too_small for finding in seen if finding.too_small), None)
        undecided = next((finding.undecided for finding in seen if finding.undecided), "")
        self.too_small, self.undecided = too_small or self.too_small, self.undecided or undecided
        if too_small or not (undecided or any(finding.held for finding in seen)):
            reason = too_small.message if too_small else "it has no instance" if form else self.claim.ungraded
            self.left_out[label_of(algebra, self.by_parity)] = reason
        elif not undecided:
            self.algebras.append(algebra)
            self.findings += seen
            self.held.update({id(line): finding.held for line, finding in zip(form, seen, strict=True)})
        return None

    def refuse_empty(self) -> None:
        if self.undecided:
            return
        if not self.algebras and self.too_small is not None:
            raise self.too_small
        for key, line in self.lines.items():
            if not self.held[key]:
                message = "this has no instance at any rank asked for, so there is nothing to prove"
                raise AlgebraError(message, line.body.place)

    def _scope(self, algebras: list[Algebra], findings: list[Finding]) -> ProofScope:
        return ProofScope(
            tuple(sorted({len(algebra.presentation.parities) for algebra in algebras} - {0})),
            min((finding.height for finding in findings if finding.height is not None), default=None),
            tuple({name: None for finding in findings for name in finding.modules}) or None,
            parities=tuple(map(_parity_text, algebras)) if self.by_parity else (),
        )

    def verdict(self) -> Verdict:
        scope = replace(self._scope(self.algebras, self.findings), left_out=self.left_out)
        if self.undecided:
            return Verdict(self.claim.id, "undecided", scope, self.held.total(), reason=self.undecided)
        if not self.algebras:
            reason = "it has no instance at these ranks" if self.lines else self.claim.ungraded
            return Verdict(self.claim.id, "not-applicable", scope, reason=reason)
        return Verdict(self.claim.id, "proved", scope, self.held.total())
