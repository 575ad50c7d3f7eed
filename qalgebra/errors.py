"""The package's errors, and the places in users' text that they point to."""

from __future__ import annotations

from dataclasses import dataclass, field

_EXCERPT_REACH = 60


@dataclass(frozen=True)
class Source:
    """A text that a user gave, with the name that errors call it by."""

    name: str
    text: str = field(repr=False)


@dataclass(frozen=True)
class Place:
    """One character of a source."""

    source: Source
    offset: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    def __str__(self) -> str:
        return f"{self.source.name}, line {self.line}, column {self.column}"

    def excerpt(self) -> str:
        """The text around the place, with a caret under it."""
        line = self.source.text.split("\n")[self.line - 1]
        start = max(0, self.column - 1 - _EXCERPT_REACH)
        shown = printable(line[start : self.column + _EXCERPT_REACH])
        return f"  {shown.rstrip()}\n  {' ' * (self.column - 1 - start)}^"


def printable(text: str) -> str:
    """The text with control characters blanked, so that it cannot drive a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


class QalgebraError(Exception):
    """Base of every error that bad input can cause."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.message
        return f"{self.place}: {self.message}\n{self.place.excerpt()}"


class ParseError(QalgebraError):
    """Text that is not in the language, or a file that cannot be read."""


class AlgebraError(QalgebraError):
    """An operation that has no meaning for its operands."""


class DivisionError(AlgebraError, ZeroDivisionError):
    """Division by zero, or by something else that has no inverse."""


class IndexRangeError(AlgebraError, IndexError):
    """An index outside its range."""

    # Which of the indices is at fault, where one alone is.
    position: int | None = None
    # Set when the index is a literal that a larger rank would allow.
    rank_too_small = False


class RuleError(QalgebraError):
    """A rule file that does not describe an algebra."""


class LimitError(QalgebraError):
    """Work that would pass one of the limits."""
