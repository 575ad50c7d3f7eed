"""What a worker is sent, and what it does with it."""

from __future__ import annotations

import pickle
from dataclasses import asdict, dataclass, replace
from functools import lru_cache

from qalgebra.algebra.algebra import Algebra
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError, LimitError, QalgebraError
from qalgebra.language.definitions import Definition
from qalgebra.proofs.checkpoint import Span, program_digest
from qalgebra.proofs.claims import Assertion, Claim
from qalgebra.proofs.prover import Finding, Prover


@dataclass(frozen=True)
class Order:
    """One line of a claim in one algebra, with all the settings on which its finding depends."""

    # Names the run, within which a worker keeps the values of `let`s.
    run: str
    program: str
    limits: dict[str, int]
    height: int | None
    # The claim, the line and the algebra, pickled once for all the parts of the line.
    subject: bytes


def order_for(run: str, height: int | None, claim: Claim, line: Assertion, algebra: Algebra) -> Order | None:
    """None if the line cannot be sent, or if the algebra would not arrive as the same one."""
    bare = replace(claim, assertions=[], printed=[], graded=[])
    definitions = line.definitions
    try:
        copy: Algebra = pickle.loads(pickle.dumps(algebra))
        parts = (bare, replace(line, definitions=()), [pickle.dumps(d) for d in definitions], algebra)
        subject = pickle.dumps(parts)
    except (pickle.PickleError, AttributeError, TypeError, RecursionError, QalgebraError):
        return None
    if _identity(copy) != _identity(algebra):
        return None
    return Order(run, program_digest(), asdict(limits), height, subject)


def _identity(algebra: Algebra) -> tuple[object, ...]:
    return type(algebra), algebra.presentation.rule_file.source.text, algebra.presentation.parities


def examine_part(order: Order, span: Span) -> Finding:
    """Runs on a worker."""
    if order.program != program_digest():
        return Finding(
            error=AlgebraError("a worker has another version of qalgebra; install the same on all")
        )
    for name, size in order.limits.items():
        setattr(limits, name, size)
    prover, known = _state(order.run, order.height)
    claim, line, pickled, algebra = pickle.loads(order.subject)
    # The prover knows a definition by its identity.
    definitions = tuple(known.get(data) or known.setdefault(data, pickle.loads(data)) for data in pickled)
    try:
        return prover.examine(claim, replace(line, definitions=definitions), algebra, slice(*span))
    except MemoryError:
        return Finding(error=LimitError("a worker ran out of memory"))


@lru_cache(maxsize=2)
def _state(run: str, height: int | None) -> tuple[Prover, dict[bytes, Definition]]:
    return Prover(height=height), {}
