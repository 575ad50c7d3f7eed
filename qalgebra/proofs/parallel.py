"""A prover that cuts each line into runs of instances, for workers and for a checkpoint.

It works ahead of the plain prover and hands it the findings in their order, so the report is that of one job.
"""

from __future__ import annotations

import os
import time
import uuid
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError, QalgebraError
from qalgebra.language.evaluator import instances
from qalgebra.proofs.checkpoint import Checkpoint, Span, line_key
from qalgebra.proofs.claims import Assertion, Check, Claim
from qalgebra.proofs.instances import EVERY
from qalgebra.proofs.parallel_pools import Cluster, Pool, Processes, available_cores
from qalgebra.proofs.parallel_tasks import Order, examine_part, order_for
from qalgebra.proofs.prover import Finding, Prover, form_in
from qalgebra.scalars.qnumbers import whole_number

_MOST_JOBS = 1024
_ATTEMPTS = 3
# With no number of jobs given, workers start once a run has taken this many seconds.
_WORTH_SHARING = 1.5
_SECONDS_BETWEEN_CHECKS = 5

Work = Iterable[tuple[Claim, Sequence[Algebra]]]


@dataclass(frozen=True)
class Sharing:
    """How a run is spread and resumed. `jobs` of None means all cores, once the work is worth it."""

    jobs: int | None = 1
    executor: Executor | None = None
    scheduler: str | None = None
    checkpoint: str | os.PathLike[str] | None = None

    @contextmanager
    def prover(self, work: Work, *, allow_empty: bool = False, height: int | None = None) -> Iterator[Prover]:
        """A prover for these claims, each in its algebras, to be decided in this order."""
        jobs = None if self.jobs is None else whole_number(self.jobs, "the number of jobs")
        if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
            raise AlgebraError(f"the number of jobs must be from 1 to {_MOST_JOBS}")
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise AlgebraError(
                f"expected a concurrent.futures executor, not a {type(self.executor).__name__}"
            )
        if self.executor is not None and self.scheduler is not None:
            raise AlgebraError("give an executor or a scheduler, not both")
        cores, is_local = jobs or available_cores(), self.executor is None and self.scheduler is None
        if is_local and cores == 1 and self.checkpoint is None:
            yield Prover(allow_empty=allow_empty, height=height)
            return
        prover = SharingProver(work, cores, allow_empty=allow_empty, height=height)
        with ExitStack() as stack:
            stack.callback(prover.close)
            if self.checkpoint is not None:
                prover.checkpoint = Checkpoint(self.checkpoint)
                stack.callback(prover.checkpoint.close)
            width = jobs if jobs != 1 else None
            if self.executor is not None:
                prover.pool = Pool(self.executor, width or 2 * available_cores())
            elif self.scheduler is not None:
                prover.pool = Cluster(self.scheduler, width)
            elif cores > 1:
                prover.share_at = time.monotonic() + (0 if jobs else _WORTH_SHARING)
            yield prover


@dataclass(eq=False)
class _Line:
    claim: Claim
    assertion: Assertion
    algebra: Algebra
    # Shared by the lines of one form of a claim: after a failure, the later ones are probably not needed.
    form: object
    parts: list[_Part] = field(default_factory=list)
    key: str | None = None
    order: Order | None = None
    is_passed: bool = False


@dataclass(eq=False)
class _Part:
    line: _Line
    span: Span
    finding: Finding | None = None
    attempts: int = 0


class SharingProver(Prover):
    def __init__(self, work: Work, cores: int, *, allow_empty: bool, height: int | None) -> None:
        super().__init__(allow_empty=allow_empty, height=height)
        self.pool: Pool | None = None
        self.checkpoint: Checkpoint | None = None
        # When to start processes of our own, if ever.
        self.share_at: float | None = None
        self._cores = cores
        self._run = uuid.uuid4().hex
        self._plan = deque(line for claim, algebras in work for line in _lines(claim, algebras))
        self._planned = {(id(line.assertion), line.algebra): line for line in self._plan}
        self._line_count = max(1, len(self._plan))
        self._failed_forms: set[object] = set()
        self._ahead = self._parts_ahead(list(self._plan))
        # Why no more can be had from the workers, if that is so.
        self._lost = ""
        self._running: dict[Future[Finding], _Part] = {}

    def examine(self, claim: Claim, assertion: Assertion, algebra: Algebra, part: slice = EVERY) -> Finding:
        line = self._planned.get((id(assertion), algebra))
        if line is None or line.is_passed:
            line = _Line(claim, assertion, algebra, object())
        else:
            while (earlier := self._plan.popleft()) is not line:
                self._pass(earlier)
        finding = Finding()
        for piece in self._parts(line):
            finding = _joined(finding, self._finding(piece))
            if _stops(finding):
                break
        self._pass(line)
        return finding

    def close(self) -> None:
        if self.share_at is None:
            for future in self._running:
                future.cancel()
        if self.pool is not None:
            self.pool.close()

    def _pass(self, line: _Line) -> None:
        line.is_passed = True
        # Tasks of our own processes start at once; those that are not needed are stopped by a restart.
        for future, part in list(self._running.items()) if self.share_at is None else ():
            if part.line is line:
                future.cancel()
                del self._running[future]

    def _parts(self, line: _Line) -> list[_Part]:
        """Consecutive runs of instances. The last is open, so they cover the line whatever its length."""
        if line.parts:
            return line.parts
        saved = {}
        if self.checkpoint is not None:
            line.key = line_key(line.assertion, line.algebra, (self.height, line.claim.height))
            saved = self.checkpoint.saved(line.key) if line.key else {}
        width = self._cores if self.pool is None else self.pool.width
        wanted = max(2 * width, 32 * width // self._line_count, 16 if self.checkpoint else 1)
        count = self._count(line)
        size = max(1, -(-count // wanted))
        start: int | None = 0
        while start is not None:
            stop = min([start + size, *(later for later in saved if later > start)])
            span, finding = saved.get(start, ((start, stop if stop < count else None), None))
            line.parts.append(_Part(line, span, finding))
            start = span[1]
        return line.parts

    def _count(self, line: _Line) -> int:
        """The number of instances, or 1 for a line that is not to be cut."""
        body = line.assertion.body
        if isinstance(body, Check) or any(line.assertion is printed for printed in line.claim.printed):
            return 1
        try:
            return sum(1 for _ in instances(body.quantifier, self.scope_of(line.assertion, line.algebra)))
        except QalgebraError:
            return 1

    def _parts_ahead(self, plan: list[_Line]) -> Iterator[_Part]:
        for line in plan:
            for part in () if line.is_passed or line.form in self._failed_forms else self._parts(line):
                if line.is_passed or line.form in self._failed_forms:
                    break
                if part.finding is None and not part.attempts and self._order(line):
                    yield part

    def _order(self, line: _Line) -> Order | None:
        line.order = line.order or order_for(self._run, self.height, line.claim, line.assertion, line.algebra)
        return line.order

    def _finding(self, part: _Part) -> Finding:
        line = part.line
        while part.finding is None:
            if self._lost:
                return Finding(error=AlgebraError(self._lost))
            if self.pool is None and self.share_at is not None and time.monotonic() >= self.share_at:
                self.pool = Processes(self._cores)
            if self.pool is not None and self._order(line):
                self._advance(self.pool, part)
            else:
                self._record(
                    part, super().examine(line.claim, line.assertion, line.algebra, slice(*part.span))
                )
        return part.finding

    def _advance(self, pool: Pool, needed: _Part) -> None:
        """Keep the workers busy, and wait until some task ends."""
        if needed not in self._running.values():
            is_blocked = len(self._running) >= pool.width and all(
                part.line.is_passed for part in self._running.values()
            )
            # A task that has failed runs alone, so that it is not blamed when another ends a worker.
            if (is_blocked or (needed.attempts and self._running)) and pool.restart():
                self._running.clear()
            self._submit(pool, needed)
        while len(self._running) < pool.width and needed.attempts == 1 and (part := next(self._ahead, None)):
            self._submit(pool, part)
        done, _ = wait(self._running, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED)
        if not done:
            try:
                pool.check()
            except QalgebraError as error:
                self._lost = error.message
        failures = [self._collect(future) for future in done]
        if any(failures) and pool.restart():
            self._running.clear()

    def _submit(self, pool: Pool, part: _Part) -> None:
        assert part.line.order is not None
        part.attempts += 1
        try:
            future = pool.executor.submit(examine_part, part.line.order, part.span)
        except Exception as error:  # a broken or closed executor, of any make
            future = Future()
            future.set_exception(error)
        self._running[future] = part

    def _collect(self, future: Future[Finding]) -> bool:
        """Take in the result. True if there was none: the part is tried again when its turn comes."""
        part = self._running.pop(future)
        failure = "it was cancelled" if future.cancelled() else future.exception()
        if failure is None and isinstance(finding := future.result(), Finding):
            self._record(part, finding)
            return False
        if part.attempts >= _ATTEMPTS:
            cause = (str(failure) or type(failure).__name__) if failure else "it gave no result"
            message = f"a worker failed {_ATTEMPTS} times on this line: {cause[:300]}"
            self._record(part, Finding(error=AlgebraError(message, part.line.assertion.body.place)))
        return True

    def _record(self, part: _Part, finding: Finding) -> None:
        part.finding = finding
        if finding.counterexample or finding.error:
            self._failed_forms.add(part.line.form)
        if self.checkpoint is not None and part.line.key:
            self.checkpoint.save(part.line.key, part.span, finding)


def _lines(claim: Claim, algebras: Sequence[Algebra]) -> Iterator[_Line]:
    """The lines that the prover will ask for, if the claim holds and its misprints fail at once."""
    if claim.error is None:
        form = object()
        yield from (_Line(claim, line, a, form) for a in algebras for line in form_in(claim, a))
        ordinary = [algebra for algebra in algebras if not any(algebra.presentation.parities)]
        yield from (_Line(claim, line, a, object()) for line in claim.printed for a in ordinary[:1])


def _stops(finding: Finding) -> bool:
    return any(cause is not None for cause in (finding.counterexample, finding.too_small, finding.error))


def _joined(before: Finding, after: Finding) -> Finding:
    """The finding on two consecutive parts, of which the first did not stop."""
    return replace(
        after,
        held=before.held + after.held,
        height=min((part.height for part in (before, after) if part.height is not None), default=None),
        modules=before.modules | after.modules,
        undecided=before.undecided or after.undecided,
    )
