"""What came of a claim, and how far that result reaches."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from qalgebra.errors import QalgebraError
from qalgebra.proofs.ranks import ranks_text

Status = Literal["proved", "refuted", "undecided", "not-applicable", "error"]
DONE, FAILED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3


@dataclass(frozen=True)
class ProofScope:
    """Where a result was computed. It says nothing of any other rank, height or module."""

    ranks: tuple[int, ...] | Literal["all"] = ()
    height: int | None = None
    modules: tuple[str, ...] | None = None
    # The ranks or parity sequences that were asked for but not checked, each with the reason.
    left_out: Mapping[int | str, str] = field(default_factory=dict)
    # Set when superalgebras were checked: the result is about these parity sequences only.
    parities: tuple[str, ...] = ()
    # For a result about every n: the n from which it holds.
    lowest_rank: int = 1

    def as_dict(self) -> dict[str, Any]:
        modules = None if self.modules is None else list(self.modules)
        ranks = self.ranks if self.ranks == "all" else list(self.ranks)
        scope: dict[str, Any] = {"ranks": ranks, "height": self.height, "modules": modules}
        if self.ranks == "all":
            scope["lowest_rank"] = self.lowest_rank
        if self.parities:
            scope["parities"] = list(self.parities)
        if self.left_out:
            scope["left_out"] = [
                {"parity" if isinstance(key, str) else "n": key, "reason": why}
                for key, why in self.left_out.items()
            ]
        return scope

    def __str__(self) -> str:
        if self.ranks == "all":
            parts = ["every n" + f" >= {self.lowest_rank}" * (self.lowest_rank > 1)]
        else:
            parts = [algebras_text(self.parities or self.ranks)] if self.ranks else []
        if self.height is not None:
            parts.append(f"to height {self.height}")
        if self.modules:
            parts.append(f"on {len(self.modules)} module{'s' * (len(self.modules) > 1)}")
        if self.left_out:
            parts.append(f"{algebras_text(list(self.left_out))} left out")
        return "; ".join(parts)


def algebras_text(keys: Sequence[int | str]) -> str:
    """Ranks, or parity sequences, in words."""
    ranks = [key for key in keys if isinstance(key, int)]
    return f"n = {ranks_text(ranks)}" if len(ranks) == len(keys) else f"parity {', '.join(map(str, keys))}"


@dataclass(frozen=True)
class Counterexample:
    """The first instance that fails, at the lowest rank."""

    n: int
    indices: Mapping[str, Any]
    statement: str
    # The normal form of left − right, as text.
    difference: str
    # The first entry that differs, when the sides are matrices.
    entry: tuple[int, int] | None = None
    # The parity sequence, in a superalgebra.
    parity: str | None = None
    # The module on which the sides differ, if they were compared on modules.
    module: str | None = None

    def as_dict(self) -> dict[str, Any]:
        entry = None if self.entry is None else list(self.entry)
        return {**vars(self), "n": self.n or None, "indices": dict(self.indices), "entry": entry}

    @property
    def where(self) -> str:
        parts = [algebras_text([self.parity or self.n])] if self.n else []
        parts += [f"{name} = {value}" for name, value in self.indices.items()]
        parts += [f"on {self.module}"] if self.module else []
        parts += [f"entry [{self.entry[0]},{self.entry[1]}]"] if self.entry else []
        return ", ".join(parts) or "its one instance"

    def __str__(self) -> str:
        return f"at {self.where}: left - right = {self.difference}"


@dataclass(frozen=True)
class Verdict:
    """True only when the status is "proved"."""

    id: str
    status: Status
    scope: ProofScope = field(default_factory=ProofScope)
    instances: int = 0
    seconds: float = 0.0
    counterexample: Counterexample | None = None
    # Why the claim is undecided or not applicable, or what the error is.
    reason: str = ""
    error: QalgebraError | None = field(default=None, repr=False, compare=False)
    title: str = ""
    expected: str = "proved"
    # For a misprint, the verdict on the form that was published.
    printed: Verdict | None = None
    # The claims that this one requires, at any depth, and that were run and not proved.
    rests_on_failed: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def exit_status(self) -> int:
        own = DONE
        if self.status not in (self.expected, "not-applicable"):
            own = {"error": BAD_INPUT, "undecided": UNDECIDED}.get(self.status, FAILED)
        return worst([own, DONE if self.printed is None else self.printed.exit_status])

    @property
    def as_expected(self) -> bool:
        return self.exit_status == DONE

    def as_dict(self) -> dict[str, Any]:
        report: dict[str, Any] = {
            "id": self.id,
            "title": self.title,
            "status": self.status,
            "as_expected": self.as_expected,
            "scope": self.scope.as_dict(),
            "instances": self.instances,
            "seconds": round(self.seconds, 3),
            "counterexample": None if self.counterexample is None else self.counterexample.as_dict(),
            "reason": self.reason or None,
            "rests_on_failed": list(self.rests_on_failed),
        }
        if self.printed is not None:
            printed = self.printed.as_dict()
            report["printed"] = {key: printed[key] for key in ("status", "counterexample", "reason")}
        return report

    def __repr__(self) -> str:
        if self.counterexample is not None:
            return f"{self.status} {self.counterexample}"
        if self.status == "proved":
            unit = ("case" if self.scope.ranks == "all" else "instance") + "s" * (self.instances != 1)
            return f"proved{f' for {self.scope}' if str(self.scope) else ''} ({self.instances:,} {unit})"
        return f"{self.status}: {self.reason}"


@dataclass(frozen=True)
class Report:
    """The verdicts on several claims. True when each came out as its file says."""

    verdicts: tuple[Verdict, ...]

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self.verdicts)

    def __len__(self) -> int:
        return len(self.verdicts)

    def __getitem__(self, claim: str | int) -> Verdict:
        """A verdict by its claim's id, or by position."""
        return self.verdicts[claim] if isinstance(claim, int) else {v.id: v for v in self.verdicts}[claim]

    @property
    def exit_status(self) -> int:
        return worst([verdict.exit_status for verdict in self.verdicts])

    def __bool__(self) -> bool:
        return self.exit_status == DONE

    def as_dict(self) -> dict[str, Any]:
        return {"claims": [verdict.as_dict() for verdict in self.verdicts]}

    def __repr__(self) -> str:
        statuses: list[str] = [verdict.status for verdict in self.verdicts]
        counts = [f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses)]
        misprints = sum(v.printed is not None and v.printed.status == "refuted" for v in self.verdicts)
        unexpected = sum(verdict.exit_status in (FAILED, BAD_INPUT) for verdict in self.verdicts)
        parts = [f"{len(self)} claim{'s' * (len(self) != 1)}: {', '.join(counts)}"]
        if misprints:
            parts.append(f"{misprints} misprint{'s' * (misprints != 1)} refuted as printed")
        if unexpected or self:
            parts.append(f"{unexpected} NOT as expected" if unexpected else "all as expected")
        return "; ".join(parts)


def worst(exit_statuses: Sequence[int]) -> int:
    return next((status for status in (BAD_INPUT, FAILED, UNDECIDED) if status in exit_statuses), DONE)
