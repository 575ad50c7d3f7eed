"""Files to statements: comments go, and the lines of one statement are joined."""

from __future__ import annotations

import codecs
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from qalgebra.bounds import limits
from qalgebra.errors import ParseError, Place, Source
from qalgebra.syntax.parser import Span, check_name

_COMMENT_OR_STRING = re.compile(r'"[^"\n]*"|#[^\n]*')
_STRING = re.compile(r'"[^"\n]*"')
_FIRST_WORD = re.compile(r"\s*([a-z][a-z-]*)(?=\s|$)")
_LABEL = re.compile(r"\s*([A-Za-z0-9][\w-]*)(?=\s|:|$):?", re.ASCII)
_OPERATOR = r"[*/^⊗=·⋅×≠]|\\(otimes|cdot|times)\b"
_ENDS_OPEN = re.compile(rf"({_OPERATOR}|[-−–+,:<>]|\.\.|\\\\|\b(ox|if|else|and|or|not|in))$")
_STARTS_OPEN = re.compile(rf"\s*({_OPERATOR}|&|!=|->|(ox|if|else|and|or)\b)")
_STARTS_SIGNED = re.compile(r"\s*[-−–+]")
_TWO_SIDES = re.compile(r"=|->|≠|\\neq?\b")
_IF = re.compile(r"\bif\b")
_CONDITION = re.compile(r"\bif\b.*?(\belse\b|$)")
_BRACKET = re.compile(r"[][(){}\n]|\\begin|\\end")
_CURLY_QUOTES = re.compile("“(.{0,2000})”")
# The longer marks come first: that of UTF-32 starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    """The text of a file in UTF-8, UTF-16 or UTF-32, or in the Western encoding of Windows."""
    limits.check("input_size", len(data), f"the size of {name}")
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding) if encoding else "".join(map(_decoded_line, data.splitlines(True)))
    except UnicodeDecodeError as error:
        raise ParseError(f"{name} is not text (byte {error.start})") from None
    if "\0" in text:
        raise ParseError(f"{name} is not text: it holds a zero byte")
    return Source(name, text.removeprefix("\ufeff"))


def _decoded_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def read_source(path: Path, name: str | None = None) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(limits.input_size + 1)
    except (OSError, ValueError) as error:
        raise ParseError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    return decode(data, name or str(path))


def split_statements(source: Source, keywords: Collection[str]) -> list[Statement]:
    limits.check("input_size", len(source.text), f"the size of {source.name}")
    # Any line ending counts, or a comment could swallow the identity after it.
    lines = (_with_plain_quotes(line.removeprefix("\ufeff")) for line in source.text.splitlines())
    source = Source(source.name, "\n".join(lines))
    text = _COMMENT_OR_STRING.sub(_blank_comment, source.text)
    stretches: list[_Stretch] = []
    start = 0
    for line, in_brackets in zip(text.split("\n"), _starts_in_brackets(text), strict=True):
        if line.strip():
            first = _FIRST_WORD.match(line)
            keyword = first[1] if first and first[1] in keywords else ""
            if keyword or not stretches or not stretches[-1].goes_on_with(line, in_brackets):
                stretches.append(_Stretch(keyword, start + len(line) - len(line.lstrip())))
            stretches[-1].take(line, start + len(line))
        start += len(line) + 1
    statements = []
    for stretch in stretches:
        body = stretch.start + len(stretch.keyword)
        span = Span(source, body, text[body : stretch.end])
        statements.append(Statement(stretch.keyword, span, Place(source, stretch.start)))
    return statements


def _with_plain_quotes(line: str) -> str:
    return line if '"' in line else _CURLY_QUOTES.sub(r'"\1"', line, count=1)


def _blank_comment(found: re.Match[str]) -> str:
    return " " * len(found[0]) if found[0].startswith("#") else found[0]


def _starts_in_brackets(text: str) -> list[bool]:
    """For each line, whether it starts inside brackets that are closed later."""
    changes = [0]
    opened: list[int] = []
    for found in _BRACKET.finditer(_STRING.sub('""', text)):
        if found[0] == "\n":
            changes.append(0)
        elif found[0] in ("(", "[", "{", r"\begin"):
            opened.append(len(changes) - 1)
        elif opened:
            changes[opened.pop()] += 1
            changes[-1] -= 1
    return [depth > 0 for depth in accumulate(changes[:-1], initial=0)]


def _has_two_sides(line: str, depth: int = 0) -> bool:
    """Whether the line has a sign that is neither in brackets nor in a condition."""
    outside = []
    for piece in re.split(r"([][(){}])", line):
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        outside.append(piece if depth <= 0 else " ")
    return bool(_TWO_SIDES.search(_CONDITION.sub(" ", "".join(outside).rpartition(":")[2])))


@dataclass
class _Stretch:
    """The lines of one statement, as far as they have been read."""

    keyword: str
    start: int
    end: int = 0
    open_brackets: int = 0
    ends_open: bool = False
    has_two_sides: bool = False
    has_open_condition: bool = False

    def take(self, line: str, end: int) -> None:
        code = _STRING.sub('""', line)
        self.end, depth = end, self.open_brackets
        self.open_brackets += sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        self.ends_open = bool(_ENDS_OPEN.search(code.rstrip()[-10:]))
        if ":" in code:
            self.has_two_sides = self.has_open_condition = False
        self.has_two_sides |= _has_two_sides(code, depth)
        self.has_open_condition |= bool(_IF.search(code.rpartition(":")[2]))

    def goes_on_with(self, line: str, in_brackets: bool) -> bool:
        if in_brackets or _STARTS_OPEN.match(line):
            return True
        has_own_sides = _has_two_sides(line)
        if self.open_brackets > 0 or self.ends_open:
            # An identity that breaks off must not take the next one with it.
            is_whole = self.has_two_sides or self.open_brackets > 0
            is_another = is_whole and has_own_sides and self.keyword in ("", "printed", "let")
            return not is_another or self.has_open_condition
        if not _STARTS_SIGNED.match(line):
            return False
        # A leading sign opens a new identity only if this statement is whole and the line has two sides.
        is_whole = self.has_two_sides or self.keyword not in ("", "printed", "relation", "rule")
        return not (is_whole and _TWO_SIDES.search(_without_conditions(line)))


def _without_conditions(line: str) -> str:
    """The line without what stands in brackets or between `if` and `else`, where an == joins no sides."""
    outside, depth = [], 0
    for character in line:
        depth += (character in "([{") - (character in ")]}")
        outside.append(character if depth <= 0 else " ")
    return re.sub(r"\bif\b.*?(\belse\b|$)", " ", "".join(outside))
