"""Files to statements: comments go, and the lines of one statement are joined."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from qalgebra.errors import ParseError, Place, Source
from qalgebra.syntax.parser import Span, check_name

_COMMENT_OR_STRING = re.compile(r'"[^"\n]*"|#[^\n]*')
_STRING = re.compile(r'"[^"\n]*"')
_FIRST_WORD = re.compile(r"\s*([a-z][a-z-]*)(?=\s|$)")
_LABEL = re.compile(r"\s*([A-Za-z0-9][\w-]*)(?=\s|:|$):?", re.ASCII)
_ENDS_OPEN = re.compile(r"([-+*/^⊗=,:<>]|\.\.|\b(ox|if|else|and|or|not|in))\s*$")
_STARTS_OPEN = re.compile(r"\s*([*/^⊗=]|!=|->|(ox|if|else|and|or)\b)")
_TWO_SIDES = re.compile(r"=|->")


@dataclass(frozen=True)
class Statement:
    """A keyword (empty for a bare equation) and the text after it."""

    keyword: str
    body: Span
    place: Place

    def label(self) -> tuple[str, Span]:
        """The label that opens the body, such as a claim's id, and the rest."""
        found = _LABEL.match(self.body.text)
        if found is None or found[1] == "for":
            raise ParseError(f"expected a name after {self.keyword}", self.body.place)
        return found[1], self.body.after(found.end())

    def words(self) -> list[str]:
        """The body as words apart by spaces or commas; there is at least one."""
        words = self.body.text.replace(",", " ").split()
        if not words:
            raise ParseError(f"expected a name after {self.keyword}", self.place)
        return words

    def names(self) -> list[str]:
        """The body as a list of new names."""
        names = self.words()
        for name in names:
            check_name(name, self.body.place_at(self.body.text.index(name)))
        return names


def quoted(span: Span) -> str:
    """The text between double quotes; empty when the span is."""
    text = span.text.strip()
    if text and not _STRING.fullmatch(text):
        raise ParseError("expected text in double quotes", span.place)
    return text[1:-1]


def decode(data: bytes, name: str) -> Source:
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise ParseError(f"{name} is not UTF-8 text (byte {error.start})") from None
    return Source(name, text)


def read_source(path: Path, name: str | None = None) -> Source:
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise ParseError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    return decode(data, name or str(path))


def split_statements(source: Source, keywords: Collection[str]) -> list[Statement]:
    # Any line ending counts, or a comment could swallow the identity after it.
    source = Source(source.name, "\n".join(source.text.splitlines()))
    text = _COMMENT_OR_STRING.sub(_blank_comment, source.text)
    stretches: list[_Stretch] = []
    start = 0
    for line in text.split("\n"):
        if line.strip():
            first = _FIRST_WORD.match(line)
            keyword = first[1] if first and first[1] in keywords else ""
            if keyword or not stretches or not stretches[-1].goes_on_with(line):
                stretches.append(_Stretch(keyword, start + len(line) - len(line.lstrip())))
            stretches[-1].take(line, start + len(line))
        start += len(line) + 1
    statements = []
    for stretch in stretches:
        body = stretch.start + len(stretch.keyword)
        span = Span(source, body, text[body : stretch.end])
        statements.append(Statement(stretch.keyword, span, Place(source, stretch.start)))
    return statements


def _blank_comment(found: re.Match[str]) -> str:
    return " " * len(found[0]) if found[0].startswith("#") else found[0]


@dataclass
class _Stretch:
    """The lines of one statement, as far as they have been read."""

    keyword: str
    start: int
    end: int = 0
    open_brackets: int = 0
    ends_open: bool = False
    has_two_sides: bool = False

    def take(self, line: str, end: int) -> None:
        code = _STRING.sub('""', line)
        self.end = end
        self.open_brackets += sum(map(code.count, "([")) - sum(map(code.count, ")]"))
        self.ends_open = bool(_ENDS_OPEN.search(code.rstrip()[-8:]))
        self.has_two_sides |= bool(_TWO_SIDES.search(code.rpartition(":")[2]))

    def goes_on_with(self, line: str) -> bool:
        if self.open_brackets > 0 or self.ends_open or _STARTS_OPEN.match(line):
            return True
        if not line.lstrip().startswith(("+", "-")):
            return False
        # A leading sign opens a new identity only if this statement is whole and the line has two sides.
        is_whole = self.has_two_sides or self.keyword not in ("", "printed", "relation", "rule")
        return not (is_whole and _TWO_SIDES.search(line))
