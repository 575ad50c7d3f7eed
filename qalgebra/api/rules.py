"""Users' own algebras: loading, certifying and completing a rule file."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, cast

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.exchange import ExchangeMethods
from qalgebra.api.groups import gl, parse_parity
from qalgebra.errors import AlgebraError, ParseError, RuleError, Source
from qalgebra.language.values import Value
from qalgebra.proofs.certificate import Certificate, Part, certify, order_text
from qalgebra.proofs.certificate_maps import map_names
from qalgebra.proofs.ranks import checked_rank, parse_ranks
from qalgebra.quantum.general_linear import GeneralLinear, gl_rule_file, twice_rho
from qalgebra.rewriting import soundness
from qalgebra.rewriting.completed import CompletedRules, complete
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import RuleFile, read_rule_file
from qalgebra.rewriting.validation import check_names_exist, check_order, validate
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.shipped import RULES_FOLDER
from qalgebra.syntax.statements import read_source

# A path, the name of a shipped file, or the text of a file.
Rules = str | os.PathLike[str]
Parity = str | Iterable[int] | None

_LOADING_SECONDS = 10


class FileAlgebra(ExchangeMethods):
    """An algebra from a rule file, as `load_algebra` returns it.

    Call it on text to get a value. Every name of its file is also an attribute.
    """

    _checks_maps = True
    # The file as the user gave it, and the outcome of completion if that had no rules.
    _given: Source
    _completed: CompletedRules | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        given = vars(self).get("_given", self.presentation.rule_file.source)
        return _algebra_of, (given, self.presentation.parities, self._completed)

    @cached_property
    def _derivation_flaw(self) -> soundness.Flaw | None:
        return None if self._completed is not None else super()._derivation_flaw

    def why_inconclusive(self, is_zero: bool = False) -> str | None:
        is_hopeless = self._completed is not None and self._completed._is_unwieldy and not is_zero
        reason = "" if is_hopeless else super().why_inconclusive(is_zero)
        if reason is not None and self._completed is not None and self._completed.shortfall:
            return f"completion of the relations fell short, since {self._completed.shortfall}"
        return reason

    def confirmed(self, is_equal: bool) -> bool:
        reason = self.why_inconclusive(is_equal)
        if reason is not None:
            raise AlgebraError(f"equality in {self} is undecided: {reason}")
        return is_equal

    def __repr__(self) -> str:
        return repr(self.presentation)


class EditedGeneralLinear(FileAlgebra):
    """A changed copy of gl.rules, whose L-operators and Casimir elements need rho and qtrace.

    It is no GeneralLinear: embeddings, braid maps, modules and R were made for the shipped relations.
    """

    @property
    def parities(self) -> tuple[int, ...]:
        return self.presentation.parities

    @property
    def _twice_rho(self) -> list[int]:
        return twice_rho(self.parities)

    def _functions(self) -> dict[str, Value]:
        alike = cast(GeneralLinear, self)
        borrowed = {
            "rho": partial(GeneralLinear._rho, alike),
            "qtrace": partial(GeneralLinear._qtrace, alike),
        }
        return {**super()._functions(), **borrowed}


_loaded: dict[tuple[str, tuple[int, ...]], FileAlgebra] = {}


def load_algebra(rules: Rules, n: int | None = None, *, parity: Parity = None) -> Algebra:
    """The algebra of a rule file: a path, the name of a shipped file, or the text itself.

    >>> plane = load_algebra("quantum-plane")
    >>> (plane.x + plane.y)**2
    x^2 + (q^2 + 1)*x*y + y^2
    """
    rule_file = rule_file_of(rules)
    return algebra_at(rule_file, _parities(rule_file, n, parity))


def load_algebras(rules: Rules, ranks: object = None, parities: Iterable[Parity] = ()) -> list[Algebra]:
    """The algebra of a file at each of these ranks or parity sequences; with neither, its only one."""
    rule_file = rule_file_of(rules)
    return [algebra_at(rule_file, chosen) for chosen in chosen_parities(rule_file, ranks, parities)]


def check_rules(
    rules: Rules = "gl",
    n: int | None = None,
    *,
    parity: Parity = None,
    degree: int | None = None,
    seconds: float | None = 60,
) -> Certificate:
    """The certificate of a rule file. `degree` and `seconds` bound the derivation of its rules.

    >>> check_rules("gl", 3)["overlaps"].count
    1000
    """
    rule_file = rule_file_of(rules)
    return certificate_of(rule_file, _parities(rule_file, n, parity), degree, seconds)


def complete_rules(
    rules: Rules,
    n: int | None = None,
    *,
    parity: Parity = None,
    degree: int | None = None,
    seconds: float | None = 60,
) -> CompletedRules:
    """Rules for the relations of a file, from overlaps up to `degree`. Its `text` is a rule file.

    >>> complete_rules("algebra A\\ngenerator x, y\\nrelation r: x*y == q*y*x + 1").rules
    ('y*x -> q^-1*x*y - q^-1',)
    """
    rule_file = rule_file_of(rules)
    return completion_of(rule_file, _parities(rule_file, n, parity), degree, seconds)


def completion_of(
    rule_file: RuleFile, parities: tuple[int, ...], degree: int | None, seconds: float | None
) -> CompletedRules:
    return complete(validated(rule_file, parities), *_bounds(degree, seconds))


def shipped_path(name: str) -> Path:
    return RULES_FOLDER / f"{name}.rules"


def shipped_names() -> list[str]:
    return sorted(path.stem for path in RULES_FOLDER.glob("*.rules"))


def rule_file_of(rules: object) -> RuleFile:
    if not isinstance(rules, (str, os.PathLike)):
        raise AlgebraError(f"expected the path or the text of a rule file, not a {type(rules).__name__}")
    if isinstance(rules, str) and "\n" in rules:
        source = Source("rules", rules)
    elif os.path.isfile(rules) or not isinstance(rules, str):
        source = read_source(Path(rules))
    elif (name := rules.removesuffix(".rules")) in shipped_names():
        source = read_source(shipped_path(name), f"{name}.rules")
    elif os.path.exists(rules):
        source = read_source(Path(rules))
    else:
        raise ParseError(
            f"there is no rule file {rules[:200]!r}; these are shipped: {', '.join(shipped_names())}"
        )
    return _read(source)


@lru_cache(maxsize=32)
def _read(source: Source) -> RuleFile:
    shipped = read_source(shipped_path("gl")).text
    return gl_rule_file() if source.text == shipped else read_rule_file(source)


def chosen_parities(rule_file: RuleFile, ranks: object, parities: Iterable[Parity]) -> list[tuple[int, ...]]:
    sequences = list(parities) or [None]
    numbers = [None] if ranks is None else parse_ranks(ranks)
    return [_parities(rule_file, n, parity) for n in numbers for parity in sequences]


def _parities(rule_file: RuleFile, n: object, parity: Parity) -> tuple[int, ...]:
    name, fixed = rule_file.source.name, rule_file.parities
    if n is not None and parity is not None:
        raise AlgebraError("give a rank or a parity sequence, not both")
    if n is None and parity is None:
        if fixed is None and rule_file.uses_rank:
            raise AlgebraError(f"{name} needs a rank: add --n, or n= in Python")
        return fixed or ()
    asked = (0,) * checked_rank(n) if parity is None else parse_parity(parity)
    if fixed is not None and asked != fixed:
        only = f"the parities {''.join(map(str, fixed))}" if any(fixed) else f"n = {len(fixed)}"
        raise AlgebraError(f"{name} is for {only} only")
    if fixed is None and not rule_file.uses_rank:
        raise AlgebraError(f"{name} does not use n, so it takes no rank")
    if fixed is None and any(asked) and not rule_file.uses_parities:
        raise AlgebraError(f"{name} does not use parity(i) or sign(i), so it takes no parity sequence")
    return asked


def _bounds(degree: object, seconds: object) -> tuple[int | None, float | None]:
    bound = None if degree is None else whole_number(degree, "the degree bound")
    if bound is not None and bound < 1:
        raise AlgebraError("the degree bound must be at least 1")
    if seconds is None:
        return bound, None
    if not isinstance(seconds, (int, float)) or not 0 < seconds < math.inf:
        raise AlgebraError("the time limit must be a positive number of seconds")
    return bound, seconds


def validated(rule_file: RuleFile, parities: tuple[int, ...]) -> Presentation:
    presentation = Presentation(rule_file, parities)
    validate(presentation)
    return presentation


def certificate_of(
    rule_file: RuleFile, parities: tuple[int, ...], degree: int | None, seconds: float | None
) -> Certificate:
    bounds = _bounds(degree, seconds)
    if _is_shipped_gl(rule_file):
        return certify(gl(parity=parities).presentation, partial(gl, parity=parities), *bounds)
    presentation = validated(rule_file, parities)
    if _lacks_rules(presentation):
        completed = complete(presentation, *bounds)
        presentation = Presentation(_file_of(rule_file, completed), parities)
        if not completed and (
            completed._is_unwieldy or soundness.first_flaw(soundness.overlaps_resolve(presentation))
        ):
            # The user wrote none of these rules, so their overlaps are no fault of the file.
            part = Part(
                "overlaps", "undecided", flaws=(f"completion fell short, since {completed.shortfall}",)
            )
            return Certificate(repr(presentation), order_text(presentation.alphabet), (part,))
    return certify(presentation, partial(_built, presentation), *bounds)


def _lacks_rules(presentation: Presentation) -> bool:
    rule_file = presentation.rule_file
    return not rule_file.rules and bool(rule_file.relations or presentation.defined_letters())


def _file_of(rule_file: RuleFile, completed: CompletedRules) -> RuleFile:
    return read_rule_file(Source(rule_file.source.name, completed.text))


def _built(presentation: Presentation) -> FileAlgebra:
    is_gl = presentation.rule_file.name == "gl" and presentation.parities
    algebra = (EditedGeneralLinear if is_gl else FileAlgebra)(presentation)
    if not is_gl:
        check_names_exist(presentation.rule_file, algebra._file_scope)
    for name in map_names(presentation):
        algebra.map(name)
    return algebra


def algebra_at(
    rule_file: RuleFile, parities: tuple[int, ...], completed: CompletedRules | None = None
) -> Algebra:
    """One object for each text and rank, so that elements from two loads, or two processes, combine."""
    if _is_shipped_gl(rule_file):
        return gl(parity=parities)
    key = rule_file.source.text, parities
    if key not in _loaded:
        presentation = validated(rule_file, parities)
        if _lacks_rules(presentation):
            completed = complete(presentation, None, _LOADING_SECONDS) if completed is None else completed
            presentation = Presentation(_file_of(rule_file, completed), parities)
        check_order(presentation)
        algebra = _built(presentation)
        algebra._given, algebra._completed = rule_file.source, completed
        _loaded[key] = algebra
    return _loaded[key]


def _algebra_of(source: Source, parities: tuple[int, ...], completed: CompletedRules | None) -> Algebra:
    known = _loaded.get((source.text, parities))
    if known is None:
        return algebra_at(read_rule_file(source), parities, completed)
    if known._completed != completed:
        raise RuleError(
            f"{source.name} was completed to another point here: complete it with `rules complete`"
        )
    return known


def _is_shipped_gl(rule_file: RuleFile) -> bool:
    return rule_file.name == "gl" and rule_file is gl_rule_file()
