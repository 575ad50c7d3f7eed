"""Identity files: bare identities and named claims."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import cache

from qalgebra.errors import ParseError, Place, QalgebraError, Source
from qalgebra.language.definitions import Definition, Let, Unreadable, read_definition
from qalgebra.proofs.ranks import parse_ranks
from qalgebra.quantum.series import checked_height
from qalgebra.shipped import CLAIMS_FOLDER
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_equation
from qalgebra.syntax.statements import Statement, quoted, read_source, split_statements

_DEFINITIONS = ("let", "symbols")
_PROPERTIES = ("place", "note", "requires", "ranks", "largest", "height", "expect", "ungraded")
_FORMS = ("printed", "graded")
_KEYWORDS = ("claim", "check", *_FORMS, *_DEFINITIONS, *_PROPERTIES)
_CHECK = re.compile(r"\s*check\s")


@dataclass(frozen=True)
class Check:
    """`check NAME ARGUMENT ...`: a statement that is no identity, decided by the package."""

    name: str
    arguments: tuple[str, ...]
    place: Place
    # After a colon: an identity that the check decides, such as one that holds on modules only.
    identity: tree.Equation | None = None
    definitions: tuple[Definition, ...] = ()


@dataclass(frozen=True)
class Assertion:
    """One line of a claim, with the definitions in force there."""

    body: tree.Equation | Check
    text: str
    definitions: tuple[Definition, ...]


@dataclass
class Claim:
    id: str
    origin: Place
    title: str = ""
    place: str = ""
    note: str = ""
    requires: tuple[str, ...] = ()
    ranks: tuple[int, ...] = ()
    expected: str = "proved"
    assertions: list[Assertion] = field(default_factory=list)
    # The form in which a misprinted statement was published.
    printed: list[Assertion] = field(default_factory=list)
    # What takes the place of the assertions in a superalgebra, or else why nothing does.
    graded: list[Assertion] = field(default_factory=list)
    ungraded: str = ""
    height: int | None = None
    # Above this rank the claim is costly, and `verify` runs it only when it is named.
    largest: int | None = None
    # Why the claim could not be read. The other claims of its file are not affected.
    error: QalgebraError | None = None


def read_claims(source: Source, definitions: tuple[Definition, ...] = ()) -> list[Claim]:
    """The claims of an identity file, in order. A bare identity is a claim named after its line."""
    claims: list[Claim] = []
    for group in _grouped(split_statements(source, _KEYWORDS)):
        first = group[0]
        if first.keyword in _DEFINITIONS:
            try:
                definitions += (read_definition(first),)
            except QalgebraError as error:
                definitions += (Unreadable(first),)
                claims.append(Claim(f"line-{first.place.line}", first.place, error=error))
        elif first.keyword in ("", "check", "claim"):
            claims.append(_read_claim(group, definitions))
        else:
            stray = ParseError(f"`{first.keyword}` belongs under a `claim` line", first.place)
            claims.append(Claim(f"line-{first.place.line}", first.place, error=stray))
    if not claims:
        raise ParseError(f"{source.name} holds no identity")
    check_distinct(claims)
    return claims


def check_distinct(claims: list[Claim]) -> None:
    seen: set[str] = set()
    for claim in claims:
        if claim.id in seen:
            raise ParseError(f"there are two claims called {claim.id}", claim.origin)
        seen.add(claim.id)


@cache
def paper_claims() -> dict[str, Claim]:
    """The claims that ship with the package, by id."""
    paths = sorted(CLAIMS_FOLDER.glob("*.claims"))
    claims = [claim for path in paths for claim in read_claims(read_source(path, path.name))]
    check_distinct(claims)
    return {claim.id: claim for claim in claims}


def _grouped(statements: list[Statement]) -> list[list[Statement]]:
    """Each `claim` line with the statements under it; every other statement alone."""
    groups: list[list[Statement]] = []
    for statement in statements:
        if groups and _is_under(groups[-1], statement):
            groups[-1].append(statement)
        else:
            groups.append([statement])
    return groups


def _is_under(group: list[Statement], statement: Statement) -> bool:
    heading = group[0]
    if heading.keyword != "claim" or statement.keyword == "claim":
        return False
    if statement.keyword in (*_FORMS, *_PROPERTIES) or statement.place.column > heading.place.column:
        return True
    # A claim written without indentation runs up to the next claim or definition.
    is_flat = all(line.place.column <= heading.place.column for line in group)
    return is_flat and statement.keyword not in _DEFINITIONS


def _read_claim(group: list[Statement], definitions: tuple[Definition, ...]) -> Claim:
    claim = Claim(f"line-{group[0].place.line}", group[0].place)
    given: set[str] = set()
    try:
        for statement in group:
            if statement.keyword in _DEFINITIONS:
                definitions += (read_definition(statement),)
            elif statement.keyword in ("", "check", *_FORMS):
                form = {"printed": claim.printed, "graded": claim.graded}.get(
                    statement.keyword, claim.assertions
                )
                form.append(_read_assertion(statement, definitions))
            elif statement.keyword in given:
                raise ParseError(f"`{statement.keyword}` is given twice", statement.place)
            else:
                given.add(statement.keyword)
                _read_property(claim, statement)
        if not claim.assertions:
            raise ParseError(f"the claim {claim.id} holds no identity", claim.origin)
    except QalgebraError as error:
        error.place = error.place or statement.place
        claim.error = error
    return claim


def _read_property(claim: Claim, statement: Statement) -> None:
    match statement.keyword:
        case "claim":
            claim.id, rest = statement.label()
            claim.title = quoted(rest)
        case "place":
            claim.place = quoted(statement.body)
        case "note":
            claim.note = quoted(statement.body)
        case "ungraded":
            claim.ungraded = quoted(statement.body) or "it has no graded form"
        case "largest":
            claim.largest = max(parse_ranks(statement.body.text))
        case "height":
            digits = statement.body.text.strip()
            if not re.fullmatch("[0-9]{1,9}", digits):
                raise ParseError("expected a whole number after height", statement.body.place)
            claim.height = checked_height(int(digits))
        case "requires":
            claim.requires = tuple(statement.words())
        case "ranks":
            claim.ranks = parse_ranks(statement.body.text)
        case _:
            if statement.words() not in (["proved"], ["refuted"]):
                raise ParseError("write `expect refuted` or `expect proved`", statement.body.place)
            claim.expected = statement.words()[0]


def _read_assertion(statement: Statement, definitions: tuple[Definition, ...]) -> Assertion:
    body: Span = statement.body
    nested = _CHECK.match(body.text) if statement.keyword in _FORMS else None
    if nested or statement.keyword == "check":
        body = body.after(nested.end()) if nested else body
        head, colon, _ = body.text.partition(":")
        name, *arguments = Statement("check", replace(body, text=head), statement.place).words()
        identity = parse_equation(body.after(len(head) + 1), "==", "!=") if colon else None
        for definition in definitions:
            if isinstance(definition, Let) and definition.name in arguments:
                message = f"a check is about the algebra's own {definition.name}, which a `let` shadows here"
                raise ParseError(message, statement.place)
        check = Check(name, tuple(arguments), statement.place, identity, definitions)
        return Assertion(check, " ".join(["check", *body.text.split()]), definitions)
    return Assertion(parse_equation(body, "==", "!="), " ".join(body.text.split()), definitions)
