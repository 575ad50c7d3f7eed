"""Text to trees."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, Transformer, UnexpectedToken, v_args
from lark.lexer import Lexer

from qalgebra.errors import LimitError, ParseError, Place, Source
from qalgebra.syntax import tree
from qalgebra.syntax.digits import from_digits
from qalgebra.syntax.lexer import KEYWORDS, Token, tokens
from qalgebra.syntax.text import POWER, to_text
from qalgebra.syntax.tree import Node

RESERVED = KEYWORDS | {"n", "q"}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


@dataclass(frozen=True)
class Span:
    """A stretch of a source. `text` is that stretch with its comments blanked."""

    source: Source
    start: int
    text: str

    @classmethod
    def whole(cls, text: str, name: str = "input") -> Span:
        return cls(Source(name, text), 0, text)

    @property
    def place(self) -> Place:
        return self.place_at(len(self.text) - len(self.text.lstrip()))

    def place_at(self, offset: int) -> Place:
        return Place(self.source, self.start + offset)

    def after(self, offset: int) -> Span:
        return Span(self.source, self.start + offset, self.text[offset:])


def check_name(name: str, place: Place | None = None) -> None:
    """Refuse what cannot name a symbol, an index or a definition."""
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise ParseError(f"{name!r} is not a name: use a letter, then letters, digits or _", place)
    if name in RESERVED:
        raise ParseError(f"the name {name} is reserved", place)


def parse_expression(span: Span) -> Node:
    return _parse(span, "expression")


def parse_equation(span: Span, *signs: str) -> tree.Equation:
    """`[for ...:] left SIGN right`, with one of the given signs.

    A statement that may have either == or != is one to prove, and there = stands for ==.
    """
    equation = cast(tree.Equation, _parse(span, "equation", signs[0]))
    if equation.sign == "=" and {"==", "!="} <= set(signs):
        equation = replace(equation, sign="==")
    if equation.sign not in signs:
        raise ParseError(f"expected {signs[0]} between the two sides, not {equation.sign}", span.place)
    return equation


def parse_declaration(span: Span) -> tree.Declaration:
    return cast(tree.Declaration, _parse(span, "declaration"))


class _NoLexer(Lexer):
    """Lark is fed the tokens of lexer.py."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, _text: object) -> Iterator[Any]:  # type: ignore[override]
        return iter(())


@cache
def _grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    starts = ["expression", "equation", "declaration"]
    return Lark(text, parser="lalr", lexer=_NoLexer, start=starts, transformer=_Builder())


def _parse(span: Span, start: str, sign: str = "") -> Node:
    feed: Any = _grammar().parse_interactive("", start=start).feed_token
    end = Token("$END", "", span.place_at(len(span.text.rstrip())))
    try:
        for token in (*tokens(span.text, span.place_at), end):
            node: Node = feed(token)
    except UnexpectedToken:
        raise _unexpected(span, token, sign) from None
    except RecursionError:
        raise LimitError("this is nested too deeply", span.place) from None
    return node if start == "expression" else replace(node, place=span.place)


def _unexpected(span: Span, token: Token, sign: str) -> ParseError:
    if token.type == "$END":
        missing = f"{sign} and a right side" if sign and sign[0] not in span.text else "more"
        return ParseError(f"the text ends too soon: expected {missing}", token.place)
    advice = "; write [k]_q! or qfact(k)" if token.type == "FACTORIAL" else ""
    return ParseError(f"unexpected {token.value[:40]!r}{advice}", token.place)


def two_readings(written: str, first: str, second: str, place: Place | None) -> ParseError:
    written, first, second = (
        text if len(text) < 120 else text[:120] + "..." for text in (written, first, second)
    )
    return ParseError(f"{written} has two readings: write {first} or {second}", place)


def ambiguous_quotient(before: Sequence[Node], divisor: Node, after: Node, place: Place | None) -> ParseError:
    """The error for a/b c."""
    a, b, c = to_text(tree.product_of(list(before))), to_text(divisor, POWER), to_text(after, POWER)
    return two_readings(f"{a}/{b} {c}", f"({a}/{b})*{c}", f"{a}/({b}*{c})", place)


def _entry_chooser(entries: Sequence[Node], first: int, position: Node) -> Node:
    """The tree that picks one of the entries by its position, in few comparisons."""
    if len(entries) == 1:
        return entries[0]
    half = len(entries) // 2
    return tree.Conditional(
        _entry_chooser(entries[:half], first, position),
        tree.Comparison((position, tree.Number(first + half)), ("<",)),
        _entry_chooser(entries[half:], first + half, position),
    )


def refuse_ambiguous_half(factor: Node, divisor: Node) -> None:
    """Refuse q^x/2, which people write both for q^(x/2) and for (q^x)/2."""
    while isinstance(factor, (tree.Negation, tree.Divisor)):
        factor = factor.operand
    if not isinstance(factor, tree.Power) or factor.base != tree.Name("q") or divisor != tree.Number(2):
        return
    if not isinstance(factor.exponent, tree.Group):
        exponent = to_text(factor.exponent)
        raise two_readings(f"q^{exponent}/2", f"q^({exponent}/2)", f"(q^{exponent})/2", factor.place)


def _refuse_mixed_number(whole: tree.Number, beside: Token, factor: Node) -> None:
    """A number before a fraction of two numbers may be added to it, as in 2½."""
    match factor:
        case tree.Group(tree.Product((above, tree.Divisor(below)))) if beside.value != "(":
            if not tree.names_in(factor):
                k, part = to_text(whole), f"{to_text(above)}/{to_text(below)}"
                raise two_readings(f"{k} {part}", f"{k}*{part}", f"{k} + {part}", whole.place)


@v_args(inline=True)
class _Builder(Transformer[Any, Node]):
    """One method for each rule of the grammar."""

    def expression(self, value: Node) -> Node:
        return value

    def equation(self, quantifier: tree.Quantifier | None, left: Node, sign: Token, right: Node) -> Node:
        return tree.Equation(quantifier or tree.Quantifier(), left, sign.value, right)

    def declaration(self, quantifier: tree.Quantifier | None, *generators: tuple[Node, ...]) -> Node:
        return tree.Declaration(quantifier or tree.Quantifier(), generators)

    def alternatives(self, *names: Node) -> tuple[Node, ...]:
        return names

    def quantifier(self, keyword: Token, *parts: Any) -> Node:
        binders = tuple(binder for group in parts[:-1] for binder in group)
        for position, binder in enumerate(binders):
            if any(binder.name == earlier.name for earlier in binders[:position]):
                raise ParseError(f"the index {binder.name} is bound twice", binder.place)
        return tree.Quantifier(binders, parts[-1], place=keyword.place)

    def binders(self, *parts: Any) -> list[tree.Binder]:
        *names, low, high = parts
        for name in names:
            check_name(name.value, name.place)
        return [tree.Binder(name.value, low, high, place=name.place) for name in names]

    def conditional(self, then: Node, condition: Node, otherwise: Node) -> Node:
        return tree.Conditional(then, condition, otherwise, place=then.place)

    def disjunction(self, *operands: Node) -> Node:
        return tree.Logic("or", operands, place=operands[0].place)

    def conjunction(self, *operands: Node) -> Node:
        return tree.Logic("and", operands, place=operands[0].place)

    def denial(self, keyword: Token, operand: Node) -> Node:
        return tree.Logic("not", (operand,), place=keyword.place)

    def comparison(self, *parts: Any) -> Node:
        return tree.Comparison(parts[::2], tuple(sign.value for sign in parts[1::2]), place=parts[0].place)

    def sum(self, first: Node, *rest: Any) -> Node:
        signed = (self.unary(sign, term) for sign, term in zip(rest[::2], rest[1::2], strict=True))
        return tree.Sum((first, *signed), place=first.place)

    def tensor(self, *legs: Node) -> Node:
        return tree.TensorProduct(legs, place=legs[0].place)

    def product(self, first: Node, *rest: Any) -> Node:
        factors = [first]
        for operator, factor in zip(rest[::2], rest[1::2], strict=True):
            if operator.type == "BESIDE" and isinstance(factors[-1], tree.Divisor):
                raise ambiguous_quotient(factors[:-1], factors[-1].operand, factor, first.place)
            if operator.type == "BESIDE" and isinstance(factors[-1], tree.Number):
                _refuse_mixed_number(factors[-1], operator, factor)
            if operator.type == "SLASH":
                refuse_ambiguous_half(factors[-1], factor)
                factor = tree.Divisor(factor, place=factor.place)
            factors.append(factor)
        return tree.Product(tuple(factors), place=first.place)

    def unary(self, sign: Token, operand: Node) -> Node:
        return tree.Negation(operand, place=sign.place) if sign.type == "MINUS" else operand

    def power(self, base: Node, exponent: Node) -> Node:
        return tree.Power(base, exponent, place=base.place)

    def index(self, target: Node, _bracket: Token, *indices: Node) -> Node:
        return tree.Index(target, indices, place=target.place)

    def call(self, function: Node, _bracket: Token, *arguments: Node) -> Node:
        return tree.Call(function, arguments, place=function.place)

    def keyword(self, name: Token, _sign: Token, value: Node) -> Node:
        return tree.Keyword(name.value, value, place=name.place)

    def comprehension(self, body: Node, quantifier: tree.Quantifier) -> Node:
        return tree.Comprehension(body, quantifier, place=body.place)

    def number(self, digits: Token) -> Node:
        return tree.Number(from_digits(digits.value), place=digits.place)

    def name(self, name: Token) -> Node:
        return tree.Name(name.value, place=name.place)

    def group(self, bracket: Token, inner: Node) -> Node:
        return tree.Group(inner, place=bracket.place)

    def decimal(self, digits: Token) -> Node:
        whole, _, tail = digits.value.partition(".")
        quotient = (tree.Number(from_digits(whole + tail)), tree.Divisor(tree.Number(10 ** len(tail))))
        return tree.Group(tree.Product(quotient, place=digits.place), place=digits.place)

    def fraction(self, command: Token, above: Node, below: Node) -> Node:
        quotient = tree.Product((above, tree.Divisor(below, place=below.place)), place=command.place)
        return tree.Group(quotient, place=quotient.place)

    def commutator(self, bracket: Token, x: Node, y: Node, factor: tree.Group | None) -> Node:
        arguments = (x, y) if factor is None else (x, y, factor.inner)
        return tree.Call(tree.Name(tree.COMMUTATOR), arguments, place=bracket.place)

    def q_number(self, bracket: Token, x: Node, base: tree.Group | None, factorial: Token | None) -> Node:
        place = bracket.place
        if base is None and factorial is None:
            raise two_readings(f"[{to_text(x)}]", f"[{to_text(x)}]_q", f"({to_text(x)})", place)
        if base is not None and base.inner != tree.Name("q"):
            raise ParseError("a q-number takes only q as its subscript", base.place)
        return tree.Call(tree.Name(tree.Q_FACTORIAL if factorial else tree.Q_NUMBER), (x,), place=place)

    def row(self, *entries: Node) -> tuple[Node, ...]:
        return entries

    def table(self, begin: Token, *rows: tuple[Node, ...]) -> Node:
        place = begin.place
        if any(len(row) != len(rows) for row in rows):
            raise ParseError("a matrix needs as many rows as each has entries", place)
        i, j = tree.Name("row__"), tree.Name("column__")
        body = _entry_chooser([_entry_chooser(row, 1, j) for row in rows], 1, i)
        binders = tuple(tree.Binder(index.name, tree.Number(1), tree.Number(len(rows))) for index in (i, j))
        return tree.Call(
            tree.Name("matrix"), (tree.Comprehension(body, tree.Quantifier(binders)),), place=place
        )
