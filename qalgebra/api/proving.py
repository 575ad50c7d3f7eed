"""`prove`, `prove_file` and `verify`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from difflib import get_close_matches
from pathlib import Path

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.runs import Parities, Ranks, Run
from qalgebra.errors import AlgebraError, Source
from qalgebra.language.definitions import Symbols, symbol_names
from qalgebra.proofs.claims import Claim, paper_claims, read_claims
from qalgebra.proofs.parallel import Sharing
from qalgebra.proofs.verdict import Report, Verdict
from qalgebra.syntax.statements import read_source

Names = str | Iterable[object] | None


def prove(
    identity: str,
    n: Ranks = None,
    *,
    parity: Parities = None,
    algebra: Algebra | None = None,
    symbols: Names = None,
    height: int | None = None,
    jobs: int | None = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Verdict:
    """Decide one identity or claim. Bad input raises an error.

    >>> prove("for i in 1..n-1: S(e[i]) == -e[i]/q", n=range(2, 5))
    proved for n = 2..4 (6 instances)
    >>> prove("for i in 1..n-1: S(e[i]) == -e[i]", n=3)
    refuted at n = 3, i = 1: left - right = (1 - q^-1)*E[1,2]
    """
    claims = user_claims(_source(identity), symbols)
    for claim in claims:
        if claim.error is not None:
            raise claim.error
    if len(claims) > 1:
        raise AlgebraError("prove takes one identity or claim; prove_all takes several", claims[1].origin)
    verdict = Run(n, parity, algebra, height, sharing=Sharing(jobs, executor, scheduler, checkpoint)).decide(
        claims
    )[0]
    for form in (verdict, verdict.printed):
        if form is not None and form.error is not None:
            raise form.error
    return verdict


def prove_all(
    identities: str | os.PathLike[str],
    n: Ranks = None,
    *,
    parity: Parities = None,
    algebra: Algebra | None = None,
    symbols: Names = None,
    height: int | None = None,
    jobs: int | None = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Report:
    """Decide every claim of an identity file, given as its text or as a `Path`.

    A bad claim gets the status "error" and does not hide the others.
    """
    source = read_source(Path(identities)) if isinstance(identities, os.PathLike) else _source(identities)
    return Run(n, parity, algebra, height, sharing=Sharing(jobs, executor, scheduler, checkpoint)).decide(
        user_claims(source, symbols)
    )


def verify(
    *claims: str,
    n: Ranks = None,
    parity: Parities = None,
    height: int | None = None,
    jobs: int | None = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Report:
    """Decide the claims of Gould and Isaac's paper: all of them, or those with these ids.

    >>> verify("a-partitions", "a-law-e", n=3)
    2 claims: 2 proved; 1 misprint refuted as printed; all as expected
    """
    return Run(
        n,
        parity,
        height=height,
        is_paper=True,
        skips_costly=not claims,
        sharing=Sharing(jobs, executor, scheduler, checkpoint),
    ).decide(selected_claims(claims))


def _source(text: object) -> Source:
    if not isinstance(text, str):
        raise AlgebraError(f'expected text such as "e[1]*f[2] == f[2]*e[1]", not a {type(text).__name__}')
    return Source("input", text)


def user_claims(source: Source, symbols: Names) -> list[Claim]:
    return read_claims(source, (Symbols(symbol_names(symbols)),))


def selected_claims(ids: Sequence[str]) -> list[Claim]:
    known = paper_claims()
    for name in map(str, ids):
        if name not in known:
            close = get_close_matches(name, known, n=1)
            advice = f"did you mean {close[0]}?" if close else "`qalgebra verify --list` shows them"
            raise AlgebraError(f"there is no claim {name[:60]!r}: {advice}")
    return [known[name] for name in dict.fromkeys(ids or known)]
