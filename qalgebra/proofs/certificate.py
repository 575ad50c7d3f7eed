"""The certificate of a rule file at one rank: why its normal forms decide equality."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from qalgebra.algebra.algebra import DERIVATION_SECONDS, Algebra
from qalgebra.errors import AlgebraError, IndexRangeError, LimitError
from qalgebra.proofs.certificate_maps import axioms_hold, has_axioms, map_names, maps_respect_relations
from qalgebra.proofs.instances import Instance
from qalgebra.proofs.verdict import DONE, FAILED, UNDECIDED, worst
from qalgebra.rewriting import soundness
from qalgebra.rewriting.alphabet import Alphabet
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.soundness import Findings, Flaw

PartStatus = Literal["holds", "fails", "undecided", "skipped"]

_MOST_FLAWS = 3
_MOST_LETTERS_SHOWN = 60
# The number of overlaps grows as n^6, so claims leave larger ranks to `rules check`.
_HIGHEST_CLAIM_RANK = 6
_STATEMENTS = {
    "order": "rules that lower their word",
    "overlaps": "overlaps that resolve",
    "relations": "relations and definitions that reduce to zero",
    "derivation": "stated rules that completion derives from the relations",
    "bases": "equations and generators that survive a change of basis",
    "maps": "relations that the maps send to zero",
    "axioms": "Hopf and star axioms that hold on a generator",
}
_ON_WORDS: dict[str, Callable[[Presentation], Findings]] = {
    "order": soundness.rules_decrease,
    "overlaps": soundness.overlaps_resolve,
    "relations": soundness.relations_reduce,
    "derivation": soundness.rules_follow,
    "bases": soundness.bases_agree,
}


@dataclass(frozen=True)
class Part:
    """One statement of a certificate: how many things it is about, how many fail, and the first few."""

    name: str
    status: PartStatus
    count: int = 0
    failures: int = 0
    flaws: tuple[str, ...] = ()

    def __str__(self) -> str:
        held = f"{self.count - self.failures:,}" + (f" of {self.count:,}" if self.failures else "")
        text = "it needs the parts above" if self.status == "skipped" else f"{_STATEMENTS[self.name]}: {held}"
        status = self.status.upper() if self.status == "fails" else self.status
        flaws = (f"\n    {line}" for flaw in self.flaws for line in flaw.split("\n"))
        return f"  {self.name:<10}  {status:<9}  {text}{''.join(flaws)}"


@dataclass(frozen=True)
class Certificate:
    """True when every part holds. `certificate["overlaps"]` is one part."""

    algebra: str
    order: str
    parts: tuple[Part, ...]

    def __getitem__(self, name: str) -> Part:
        return {part.name: part for part in self.parts}[name]

    @property
    def exit_status(self) -> int:
        return worst(
            [{"fails": FAILED, "undecided": UNDECIDED}.get(part.status, DONE) for part in self.parts]
        )

    def __bool__(self) -> bool:
        return self.exit_status == DONE

    def as_dict(self) -> dict[str, Any]:
        parts = [{**vars(part), "flaws": list(part.flaws)} for part in self.parts]
        return {"algebra": self.algebra, "certified": bool(self), "order": self.order, "parts": parts}

    def __repr__(self) -> str:
        outcome = {DONE: "certified", FAILED: "NOT certified"}.get(
            self.exit_status, "not certified: undecided"
        )
        return "\n".join([f"{self.algebra}: {outcome}", f"  {self.order}", *map(str, self.parts)])


def certify(
    presentation: Presentation, build: Callable[[], Algebra], degree: int | None, seconds: float | None
) -> Certificate:
    """`build` makes the algebra, which only ordered rules allow. The bounds are for the derivation."""
    parts = {"order": _part("order", soundness.rules_decrease(presentation))}
    algebra = build() if parts["order"].status == "holds" else None

    def add(name: str, findings: Findings | None, *needs: str) -> None:
        if findings is None or any(parts[other].status != "holds" for other in needs):
            parts[name] = Part(name, "skipped")
        else:
            parts[name] = _part(name, findings)

    add("overlaps", _unique_normal_forms(presentation), "order")
    add("relations", soundness.relations_reduce(presentation), "order")
    if presentation.rule_file.relations:
        add("derivation", soundness.rules_follow(presentation, degree, seconds))
    if len(presentation.systems) > 1:
        add("bases", soundness.bases_agree(presentation), "order")
    if names := map_names(presentation):
        add("maps", None if algebra is None else maps_respect_relations(algebra), "overlaps", "relations")
    if has_axioms(names):
        add("axioms", None if algebra is None else axioms_hold(algebra), "maps")
    return Certificate(repr(presentation), order_text(presentation.alphabet), tuple(parts.values()))


def _unique_normal_forms(presentation: Presentation) -> Findings:
    yield from soundness.overlaps_resolve(presentation)
    if flaw := soundness.constrained_cartan(presentation):
        yield flaw


def _part(name: str, findings: Findings) -> Part:
    count, flaws = 0, list[Flaw]()
    for flaw in findings:
        count += 1
        if flaw is not None:
            flaws.append(flaw)
    flaws.sort(key=lambda flaw: not flaw.is_certain)
    status: PartStatus = "holds" if not flaws else "fails" if flaws[0].is_certain else "undecided"
    return Part(name, status, count, len(flaws), tuple(dict.fromkeys(map(str, flaws[:_MOST_FLAWS]))))


def order_text(alphabet: Alphabet) -> str:
    letters = [
        alphabet.text(character, 0) + (f" (degree {letter.degree})" if letter.degree > 1 else "")
        for character, letter in list(alphabet.letters.items())[:_MOST_LETTERS_SHOWN]
    ]
    more = " < ..." if len(alphabet.letters) > _MOST_LETTERS_SHOWN else ""
    return f"Words compare by degree, then letter by letter: {' < '.join(letters)}{more}"


def certificate_part(algebra: Algebra, name: str) -> Iterator[Instance]:
    """`check certificate NAME`: one part of the certificate. A failure's difference is its description."""
    if name not in _ON_WORDS:
        raise AlgebraError(f"a certificate has no part {name}; there are: {', '.join(_ON_WORDS)}")
    if len(algebra.presentation.parities) > _HIGHEST_CLAIM_RANK:
        error = IndexRangeError(f"past n = {_HIGHEST_CLAIM_RANK}, run the certificate with `rules check`")
        error.rank_too_small = True  # which leaves the rank out of the scope
        raise error
    findings = _ON_WORDS[name](algebra.presentation)
    if name == "derivation" and not algebra._is_certified():
        if not algebra.presentation.rule_file.relations:
            raise AlgebraError(f"{algebra} has no relations to derive its rules from")
        findings = soundness.rules_follow(algebra.presentation, None, DERIVATION_SECONDS)
    for flaw in findings:
        if flaw is not None and not flaw.is_certain:
            raise LimitError(flaw.message)
        yield Instance("" if flaw is None else str(flaw), {"part": name})
