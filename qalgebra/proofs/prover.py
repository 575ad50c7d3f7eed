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
from qalgebra.proofs.instances import Instance, identity_instances
from qalgebra.proofs.verdict import Counterexample, ProofScope, Status, Verdict
from qalgebra.scalars.scalar import Scalar


@dataclass
class _Tally:
    """What has been shown so far of one form of a claim."""

    ranks: list[int] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)
    modules: dict[str, None] = field(default_factory=dict)
    # The number of instances that held, by the position of their line in the claim.
    held: Counter[int] = field(default_factory=Counter)
    too_small: IndexRangeError | None = None

    def verdict(self, claim: Claim, status: Status) -> Verdict:
        scope = ProofScope(tuple(self.ranks), None, tuple(self.modules) or None, self.left_out)
        return Verdict(claim.id, status, scope, self.held.total())


class Prover:
    """Claims that go through one prover share the values of their `let`s.

    A line with no instance is an error, unless `allow_empty` says that low ranks are expected.
    """

    def __init__(self, *, allow_empty: bool = False) -> None:
        self._allow_empty = allow_empty
        self._scopes: dict[tuple[Scope, int], tuple[Definition, Scope]] = {}

    def decide(self, claim: Claim, algebras: Sequence[Algebra]) -> Verdict:
        started = time.perf_counter()
        verdict = self._decide_form(claim, claim.assertions, algebras)
        printed = None
        if claim.printed and claim.error is None:
            printed = replace(self._decide_form(claim, claim.printed, algebras), expected="refuted")
        seconds = time.perf_counter() - started
        return replace(verdict, title=claim.title, expected=claim.expected, printed=printed, seconds=seconds)

    def _decide_form(self, claim: Claim, form: list[Assertion], algebras: Sequence[Algebra]) -> Verdict:
        tally = _Tally()
        try:
            if claim.error is not None:
                raise claim.error
            if not algebras:
                raise AlgebraError(
                    "no rank is given: add --n, or n= in Python, or a `ranks` line", claim.origin
                )
            for algebra in algebras:
                if counterexample := self._search(form, algebra, tally):
                    found = _Tally([counterexample.n], modules=tally.modules, held=tally.held + Counter([-1]))
                    return replace(found.verdict(claim, "refuted"), counterexample=counterexample)
            self._refuse_empty(form, tally)
        except QalgebraError as error:
            error.place = error.place or claim.origin
            return Verdict(claim.id, "error", reason=str(error), error=error)
        if not tally.ranks:
            return replace(tally.verdict(claim, "not-applicable"), reason="it has no instance at these ranks")
        return tally.verdict(claim, "proved")

    def _refuse_empty(self, form: list[Assertion], tally: _Tally) -> None:
        if self._allow_empty:
            return
        if not tally.ranks and tally.too_small is not None:
            raise tally.too_small
        for position, assertion in enumerate(form):
            if not tally.held[position]:
                message = "this has no instance at any rank asked for, so there is nothing to prove"
                raise AlgebraError(message, assertion.body.place)

    def _search(self, form: list[Assertion], algebra: Algebra, tally: _Tally) -> Counterexample | None:
        """The first failing instance in one algebra. If there is none, the tally gains that algebra."""
        rank = len(algebra.presentation.parities)
        held: Counter[int] = Counter()
        too_small = None
        for position, assertion in enumerate(form):
            try:
                for instance in self._instances(assertion, algebra):
                    if instance.module is not None:
                        tally.modules[instance.module] = None
                    if bool(instance.difference) == instance.must_vanish:
                        tally.held += held
                        return _counterexample(rank, assertion, instance)
                    held[position] += 1
            except IndexRangeError as error:
                if not error.rank_too_small:
                    raise
                too_small = tally.too_small = error
        if too_small is not None or not held:
            tally.left_out[rank] = "it has no instance" if too_small is None else too_small.message
        else:
            tally.ranks.append(rank)
            tally.held += held
        return None

    def _instances(self, assertion: Assertion, algebra: Algebra) -> Iterator[Instance]:
        if isinstance(assertion.body, Check):
            return check_instances(assertion.body, algebra)
        scope = algebra.scope
        for definition in assertion.definitions:
            key = (scope, id(definition))
            if key not in self._scopes:
                self._scopes[key] = (definition, scope.defining(definition))
            scope = self._scopes[key][1]
        return identity_instances(assertion.body, scope)


def _counterexample(rank: int, assertion: Assertion, instance: Instance) -> Counterexample:
    difference, entry = instance.difference, None
    if isinstance(difference, Matrix):
        entry = difference.first_nonzero()
        difference = 0 if entry is None else difference[entry]
    try:
        text = str(Scalar(difference) if isinstance(difference, int) else difference)
    except LimitError:
        text = "not zero, and too large to show"
    return Counterexample(rank, dict(instance.indices), assertion.text, text, entry)
