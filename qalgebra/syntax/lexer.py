"""Text to tokens. Brackets are matched here, and a product that is written with no sign gets one."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from qalgebra.bounds import limits
from qalgebra.errors import LimitError, ParseError, Place
from qalgebra.syntax.spelling import Respelled

KEYWORDS = frozenset({"and", "else", "for", "if", "in", "not", "or", "ox"})
_TOKEN = re.compile(
    r"""\s*(?:(?P<NAME>[A-Za-z](?:[A-Za-z0-9]|_(?!\{))*)
    |(?P<DECIMAL>(?:[0-9]+|(?<![.\w)\]}]))\.[0-9]+(?!\.[0-9]))
    |(?P<INTEGER>[0-9]+)
    |(?P<sign>\*\*|->|\.\.|[=!<>]=|[-+*/^⊗=<>,:!])
    |(?P<nothing>\{\s*\}|\.(?=(?:[\s$]|\\[])]|\\end\{[a-z]+\*?\})*$))
    |(?P<opening>[(\[{])
    |(?P<closing>[)\]}]|\\end\{[a-zA-Z]+\*?\})
    |(?P<subscript>_(?:\{(?=\s*[A-Za-z0-9])[A-Za-z0-9\s]+\}|\{|(?<=\]_)[A-Za-z0-9]|[0-9]+|[A-Za-z]{1,2}))
    |(?P<environment>\\begin\{(?:array\}\s*\{[lcr|\s]+|[a-zA-Z]+\*?)\}(?:\[[tbc]\])?)
    |(?P<gap>[$&]|\\\\|\\[][()]|\\q?quad(?![A-Za-z]))
    |(?P<FRACTION>\\frac(?![A-Za-z]))
    |(?P<unknown>\\[A-Za-z]+|\S))""",
    re.VERBOSE,
)
_KINDS = {
    "+": "PLUS",
    "-": "MINUS",
    "*": "STAR",
    "/": "SLASH",
    "^": "_POWER",
    "**": "_POWER",
    "⊗": "_OX",
    "==": "EQUAL",
    "!=": "UNEQUAL",
    "=": "ASSIGN",
    "->": "ARROW",
    "!": "FACTORIAL",
    ",": "_COMMA",
    ":": "_COLON",
    "..": "_DOTS",
    "for": "FOR",
    "not": "NOT",
    **dict.fromkeys(("<", "<=", ">", ">="), "ORDER"),
    **{word: "_" + word.upper() for word in KEYWORDS - {"for", "not"}},
}
_MATRICES = ("pmatrix", "bmatrix", "matrix", "array")
_LAYOUTS = ("aligned", "align", "split", "gathered", "gather", "multline", "equation", "displaymath")
_ADVICE = {
    r"\sum": "write sum(X for k in 1..n)",
    r"\prod": "write prod(X for k in 1..n)",
    r"\sqrt": "write q^(1/2)",
    r"\dagger": "write star(x)",
    "†": "write star(x)",
}
_ENDS_OPERAND = {"NAME", "INTEGER", "DECIMAL", "_CLOSE", "_CLOSE_SQUARE", "_CLOSE_BRACE", "FACTORIAL", "_END"}
_STARTS_OPERAND = {"NAME", "INTEGER", "DECIMAL", "OPEN", "SQUARE", "BRACE", "FRACTION", "BEGIN"}
_COMPARISONS = ("EQUAL", "UNEQUAL", "ORDER")
_NUMBERS = ("INTEGER", "DECIMAL")
# One integer may take a hundredth of the room of a scalar.
_BITS_A_DIGIT = 333
_Q_NUMBER_END = re.compile(r"\]_(q|\{q\})$")
_GLUED_NAME = re.compile(r"[A-Za-z](?:[A-Za-z0-9]|_(?!\{))*")


@dataclass
class _Open:
    """A bracket that is not closed yet."""

    text: str
    offset: int
    closed_by: str
    # The kind of the closing token; empty for an environment that only lays a formula out.
    kind: str
    # Which token opened it.
    position: int
    is_numerator: bool = False


class Token(NamedTuple):
    type: str
    value: str
    place: Place


def tokens(text: str, place_at: Callable[[int], Place]) -> list[Token]:
    limits.check("input_size", len(text), "the length of the text")
    return _Lexer(text, place_at).run()


class _Lexer:
    def __init__(self, text: str, place_at: Callable[[int], Place]) -> None:
        self._respelled = Respelled(text)
        self._place_at = place_at
        self._found: list[Token] = []
        self._open: list[_Open] = []
        self._just_closed: _Open | None = None
        # Set after $, & or a line break: what stands on its two sides is not a product.
        self._is_apart = False
        # The depth of brackets at each `if` whose condition has not ended.
        self._conditions: list[int] = []

    def run(self) -> list[Token]:
        text, position = self._respelled.text.rstrip(), 0
        while found := _TOKEN.match(text, position):
            kind = found.lastgroup or ""
            value, at, position = found[kind], found.start(kind), found.end()
            if value == "!=" and _Q_NUMBER_END.search(text, max(0, at - 8), at):
                raise self._error("[k]_q!=x has two readings: write [k]_q! = x or [k]_q != x", at)
            if kind == "sign" or value in KEYWORDS:
                self._sign(value, at)
            elif kind in _NUMBERS and len(value) * _BITS_A_DIGIT > limits.scalar_bits:
                message = f"the size of a number is past the limit (scalar_bits = {limits.scalar_bits:,})"
                raise LimitError(message, self._place_at(self._respelled.origin(at)))
            elif kind == "INTEGER" and self._in_bare_exponent() and (name := _glued_name(text, position)):
                # Whether q^2x is q^(2x) can be told only when x is known.
                self._add("NAME", value + name, at)
                position += len(name)
            elif kind.isupper():
                self._add(kind, value, at)
            elif kind != "nothing":
                getattr(self, "_" + kind)(value, at)
        if self._open:
            raise self._error(f"this {self._open[-1].text} is never closed", self._open[-1].offset)
        return self._found

    def _error(self, message: str, at: int) -> ParseError:
        return ParseError(message, self._place_at(self._respelled.origin(at)))

    @property
    def _last(self) -> str:
        return self._found[-1].type if self._found else ""

    def _in_bare_exponent(self, skip: int = 0) -> bool:
        kinds = [token.type for token in self._found[-2 - skip : len(self._found) - skip]]
        return kinds[-1:] == ["_POWER"] or kinds in (["_POWER", "MINUS"], ["_POWER", "PLUS"])

    def _add(self, kind: str, value: str, at: int) -> None:
        origin = self._place_at(self._respelled.origin(at))
        if kind in _STARTS_OPERAND and self._last in _ENDS_OPERAND:
            if self._is_apart or (
                kind in _NUMBERS and self._last in _NUMBERS and not self._in_bare_exponent(1)
            ):
                raise self._error(f"unexpected {value[:40]!r}; write * between factors", at)
            if not self._continues_operand(kind):
                self._found.append(Token("BESIDE", value, origin))
            elif kind == "SQUARE":
                kind = "INDEX"
        self._found.append(Token(kind, value, origin))
        self._is_apart, self._just_closed = False, None

    def _continues_operand(self, kind: str) -> bool:
        """Whether a bracket opens the arguments, the indices or the denominator of what precedes it."""
        if kind == "BRACE":
            return self._just_closed is not None and self._just_closed.is_numerator
        if self._last == "INTEGER":
            return kind == "OPEN" and self._in_bare_exponent(1)
        return kind in ("OPEN", "SQUARE") and self._last in ("NAME", "_CLOSE", "_CLOSE_SQUARE")

    def _sign(self, value: str, at: int) -> None:
        kind, is_in_condition = _KINDS[value], self._conditions[-1:] == [len(self._open)]
        if kind == "_POWER" and self._is_superscript(self._just_closed):
            raise self._error("x^{a}^{b} has several readings: write x^{ab}, (x^a)^b or x^(a^b)", at)
        if value == "if":
            self._conditions.append(len(self._open))
        elif is_in_condition and value in ("else", ":"):
            self._conditions.pop()
        elif is_in_condition and value == "=":
            kind, value = "EQUAL", "=="
        if self._conditions and kind in _COMPARISONS and self._follows_a_run_on_comparison():
            raise self._error("a < b c < d has two readings: write a < b and c < d, or a < b*c < d", at)
        self._add(kind, value, at)

    def _is_superscript(self, bracket: _Open | None) -> bool:
        if bracket is None or bracket.text != "{" or bracket.position < 2:
            return False
        return self._found[bracket.position - 1].type == "_POWER"

    def _follows_a_run_on_comparison(self) -> bool:
        has_gap = False
        for token in reversed(self._found):
            if token.type in _COMPARISONS or token.value in KEYWORDS:
                return has_gap and token.type in _COMPARISONS
            before = token.place.source.text[token.place.offset - 1]
            has_gap |= token.type == "BESIDE" and before.isspace()
        return False

    def _push(self, text: str, at: int, closed_by: str, kind: str) -> None:
        self._open.append(_Open(text, at, closed_by, kind, len(self._found) - 1))
        if len(self._open) > limits.nesting:
            message = f"the depth of brackets is past the limit (nesting = {limits.nesting:,})"
            raise LimitError(message, self._place_at(self._respelled.origin(at)))

    def _opening(self, value: str, at: int) -> None:
        is_numerator = self._last == "FRACTION"
        kind, closed_by, closing = {
            "(": ("OPEN", ")", "_CLOSE"),
            "[": ("SQUARE", "]", "_CLOSE_SQUARE"),
            "{": ("BRACE", "}", "_CLOSE_BRACE"),
        }[value]
        self._add(kind, value, at)
        self._push(value, at, closed_by, closing)
        self._open[-1].is_numerator = is_numerator

    def _environment(self, value: str, at: int) -> None:
        name = value[value.index("{") + 1 : value.index("}")]
        if name in _MATRICES:
            self._add("BEGIN", value, at)
        elif name.rstrip("*") not in _LAYOUTS:
            raise self._error(f"the environment {name} is not understood", at)
        self._push(value, at, rf"\end{{{name}}}", "_END" if name in _MATRICES else "")

    def _closing(self, value: str, at: int) -> None:
        if not self._open or self._open[-1].closed_by != value:
            raise self._error(f"this {value} closes nothing", at)
        opened = self._open.pop()
        while self._conditions and self._conditions[-1] > len(self._open):
            self._conditions.pop()
        inner = self._just_closed
        is_bracketed = inner is not None and inner.text == "(" and inner.position == opened.position + 1
        if is_bracketed and self._is_superscript(opened) and self._found[opened.position - 2].value != "q":
            message = "x^{(k)} has several readings: write x^k, divided(x, k) or embed(x, k)"
            raise self._error(message, opened.offset)
        if opened.kind == "_END" and self._last == "_ROW":
            self._found.pop()
        if opened.kind:
            self._add(opened.kind, value, at)
            self._just_closed = opened

    def _gap(self, value: str, at: int) -> None:
        if value in ("&", "\\\\") and self._open and self._open[-1].kind == "_END":
            self._add("_CELL" if value == "&" else "_ROW", value, at)
        else:
            self._is_apart = True

    def _subscript(self, value: str, at: int) -> None:
        if self._just_closed is not None and self._just_closed.text == "[":
            self._bracket_parameter(self._just_closed, value, at)
            return
        if self._is_superscript(self._just_closed) or (self._last == "INTEGER" and self._in_bare_exponent(1)):
            raise self._error("A^k_{ij} has two readings: write (A^k)_{ij} or A_{ij}^k", at)
        if self._last not in ("NAME", "_CLOSE", "_CLOSE_BRACE"):
            raise self._error("unexpected character '_'", at)
        self._add("INDEX", "_", at)
        if value == "_{":
            self._push("{", at + 1, "}", "_CLOSE_SQUARE")
        else:
            # How the 12 of E_{12} divides into indices depends on E.
            self._add("NAME", "{" + "".join(value.strip("_{}").split()) + "}", at + 1)
            self._add("_CLOSE_SQUARE", "}", at + len(value) - 1)

    def _bracket_parameter(self, bracket: _Open, value: str, at: int) -> None:
        """The _q of [x,y]_q, which also shows that the brackets hold no indices."""
        opening = self._found[bracket.position]
        if opening.type == "INDEX":
            self._found[bracket.position : bracket.position + 1] = [
                Token(kind, "[", opening.place) for kind in ("BESIDE", "SQUARE")
            ]
        self._add("_UNDER", "_", at)
        self._add("BRACE", "{", at)
        if value == "_{":
            self._push("{", at + 1, "}", "_CLOSE_BRACE")
            return
        parameter = value.strip("_{}").strip()
        if not parameter.isidentifier() and not parameter.isdigit():
            raise self._error(f"unexpected {parameter[:40]!r}", at + 1)
        self._add("INTEGER" if parameter.isdigit() else "NAME", parameter, at + 1)
        self._add("_CLOSE_BRACE", "}", at + 1)

    def _unknown(self, value: str, at: int) -> None:
        what = (
            f"the command {value[:40]} is not understood"
            if len(value) > 1
            else f"unexpected character {value!r}"
        )
        raise self._error(what + (f"; {_ADVICE[value]}" if value in _ADVICE else ""), at)


def _glued_name(text: str, position: int) -> str:
    found = _GLUED_NAME.match(text, position)
    return "" if found is None or found[0] in KEYWORDS else found[0]
