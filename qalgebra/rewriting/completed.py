"""A rule file with its rules found by completion, as text that can be loaded."""

from __future__ import annotations

from dataclasses import dataclass, field

from qalgebra.errors import RuleError
from qalgebra.rewriting.completion import Completion, default_degree
from qalgebra.rewriting.display import rule_text
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import FORMAT, RuleFile
from qalgebra.rewriting.system import LONGEST_LEFT_SIDE, RewriteSystem

_TIED_EXPONENTIAL = (
    "the relations tie q^H to other generators, which no rule can say: use an invertible generator for q^H"
)


_TIED_CARTAN = "the relations bind a Cartan generator H, and no rule can say what that means for q^H"


@dataclass(frozen=True)
class CompletedRules:
    """The text of a rule file. True if its rules are confluent; otherwise `shortfall` says why not."""

    text: str = field(repr=False)
    rules: tuple[str, ...] = field(repr=False)
    shortfall: str | None
    # Time ran out or the rules swelled, so checking their overlaps would be long and in vain.
    _is_unwieldy: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        return self.shortfall is None

    def __repr__(self) -> str:
        count = f"{len(self.rules):,} rule{'s' * (len(self.rules) != 1)}"
        return f"{count}, confluent" if self else f"{count}, not known to be confluent: {self.shortfall}"


def complete(presentation: Presentation, degree: int | None, seconds: float | None) -> CompletedRules:
    """The lines of the given file keep their numbers, so that later errors point to the right place."""
    alphabet, rule_file = presentation.alphabet, presentation.rule_file
    found: dict[str, None] = {}
    shortfall, is_unwieldy = None, False
    for system in presentation.systems:
        equations = [relation.difference.terms for relation in presentation.equations(system.basis)]
        completion = Completion(alphabet, equations, degree or default_degree(alphabet, equations))
        completion.run(seconds)
        if completion.is_trivial:
            raise RuleError(f"{rule_file.source.name}: the relations make 1 = 0")
        shortfall = shortfall or completion.shortfall
        is_unwieldy |= completion.is_unwieldy
        if rule_file.relations:
            _check_nothing_is_lost(system, completion)
        for rule in completion.rules():
            if any(alphabet[letter].is_exponential for letter in rule.word):
                shortfall = _TIED_CARTAN if shortfall is _TIED_CARTAN else _TIED_EXPONENTIAL
            elif len(rule.word) > LONGEST_LEFT_SIDE:
                shortfall = shortfall or f"a left side would have more than {LONGEST_LEFT_SIDE:,} letters"
            else:
                if any(letter in alphabet.cartan_index for letter in rule.word):
                    shortfall = _TIED_CARTAN
                found[rule_text(alphabet, rule, system.basis)] = None
    lines = [_without_rules(rule_file), "", *_heading(presentation)]
    lines.append(
        f"# Not known to be confluent: {shortfall}." if shortfall else "# These rules are confluent."
    )
    lines += [f"rule r{number}: {text}" for number, text in enumerate(found, 1)]
    return CompletedRules("\n".join(lines) + "\n", tuple(found), shortfall, is_unwieldy)


def _check_nothing_is_lost(system: RewriteSystem, completion: Completion) -> None:
    for rule in system.stated_rules():
        if completion.shortfall is None and completion.reduce(rule.difference()):
            message = f"the rule {rule.name} does not follow from the relations: correct it, or make it one"
            raise RuleError(message, rule.place)


def _without_rules(rule_file: RuleFile) -> str:
    """The file with its rules left out. If they are all that presents the algebra, they become relations."""
    text = rule_file.statements[0].body.source.text
    for statement in reversed(rule_file.statements):
        if statement.keyword == "rule":
            body = statement.body
            kept = "" if rule_file.relations else "relation" + body.text.replace("->", "==")
            text = text[: statement.place.offset] + kept + text[body.start + len(body.text) :]
    while rule_file.rules and "\n\n\n" in text:
        text = text.replace("\n\n\n", "\n\n")
    stale = ("# These rules are confluent.", "# Not known to be confluent:")
    return "\n".join("" if line.startswith(stale) else line for line in text.split("\n")).rstrip()


def _heading(presentation: Presentation) -> list[str]:
    rule_file, parities = presentation.rule_file, presentation.parities
    lines = [] if any(s.keyword == "format" for s in rule_file.statements) else [f"format {FORMAT}"]
    if parities and rule_file.parities is None:
        lines.append(f"parities {''.join(map(str, parities))}" if any(parities) else f"rank {len(parities)}")
    return lines
