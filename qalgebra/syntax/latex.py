"""Trees to LaTeX, on one line or broken into several. It needs the package amsmath."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from qalgebra.syntax import tree
from qalgebra.syntax.digits import to_digits
from qalgebra.syntax.spelling import GREEK
from qalgebra.syntax.text import ATOM, COMPARISON, DENIAL, LOOSEST, POWER, PRODUCT, SUM, TENSOR, binding
from qalgebra.syntax.tree import Node

# About how many symbols fit on a line of a paper.
WIDTH = 60
_SIGNS = {"==": "=", "!=": r"\neq", "<=": r"\leq", ">=": r"\geq", "->": r"\to"}
_FUNCTIONS = {"Sinv": "S^{-1}", "DeltaT": r"\Delta^{T}", "min": r"\min", "max": r"\max"}
_WORDS = (r"\mathit", r"\mathrm")
_LARGE_OPERATORS = {"sum": r"\sum", "prod": r"\prod"}
_SCRIPT = re.compile(r"[_^]\{(?:[^{}]|\{[^{}]*\})*\}")
_INVISIBLE = re.compile(r"\\(?:left|right|big[lr]|frac|mathit|mathrm|text|hat|tilde|bar)|[{}\s]")


def to_latex(node: Node, at_least: int = LOOSEST) -> str:
    """The node on one line."""
    return Printer().line(node, at_least)


def aligned(lines: Sequence[str]) -> str:
    """Lines of one formula, set under one another."""
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n& " + " \\\\\n& \\quad {} ".join(lines) + "\n\\end{aligned}"


def array(rows: Sequence[Sequence[str]], partition: int) -> str:
    """A matrix, with a rule after the first `partition` rows and columns."""
    is_drawn = 0 < partition < len(rows)
    columns = "c" * partition + "|" + "c" * (len(rows) - partition) if is_drawn else "c" * len(rows)
    # TeX would take a bracket after a line break for an option.
    lines = ["{}" * row[0].startswith("[") + " & ".join(row) for row in rows]
    if is_drawn:
        lines[partition] = "\\hline\n" + lines[partition]
    return f"\\left(\\begin{{array}}{{{columns}}}\n" + " \\\\\n".join(lines) + "\n\\end{array}\\right)"


def name_latex(name: str) -> str:
    if len(name) == 1:
        return name
    if name in GREEK or name == "eps":
        return r"\varepsilon" if name == "eps" else "\\" + name
    if marked := re.fullmatch(r"([A-Z]|pi)(hat|tilde|bar|prime)", name):
        letter = name_latex(marked[1])
        return f"{letter}'" if marked[2] == "prime" else rf"\{marked[2]}{{{letter}}}"
    # A symbol e_1 must not look like the generator.
    if subscripted := re.fullmatch(r"(?![efh])([a-z])_([0-9]+)", name):
        return f"{subscripted[1]}_{{{subscripted[2]}}}"
    return r"\mathit{" + re.sub(r"\W", "", name, flags=re.ASCII).replace("_", r"\_") + "}"


def _visible_length(latex: str) -> float:
    def length(text: str) -> int:
        return len(
            re.sub(r"\\[A-Za-z]+|[_^]", lambda found: "x" * (len(found[0]) > 1), _INVISIBLE.sub("", text))
        )

    plain = _SCRIPT.sub("", latex)
    spaced = sum(map(plain.count, ("+", "-", "=", "otimes")))
    return length(plain) + 1.5 * spaced + 0.75 * sum(map(length, _SCRIPT.findall(latex)))


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)" if re.search(r"\\(frac|sum|prod|begin)", text) else f"({text})"


def _bare_of(node: Node) -> Node:
    while isinstance(node, tree.Group):
        node = node.inner
    return node


def _is_plain_scalar(node: Node) -> bool:
    """Whether it is safe under a fraction bar, where nobody could tell left from right."""
    return not any(
        isinstance(part, tree.Index) or (isinstance(part, tree.Name) and part.name[0].isupper())
        for part in tree.walk(node)
    )


class Printer:
    """`commas` keeps indices apart, as they must be where one can have two digits."""

    def __init__(self, *, commas: bool = False, width: float | None = WIDTH) -> None:
        self._commas = commas
        self._width = width

    def line(self, node: Node, at_least: int = LOOSEST) -> str:
        text = self._bare(node)
        return _bracketed(text) if self._binding(node) < at_least else text

    def lines(self, node: Node) -> list[str]:
        """The node broken before signs, into lines of about the width."""
        if self._width is None:
            return [self.line(node)]
        lines: list[list[str]] = []
        used = 0.0
        for chunk in self._chunks(node, LOOSEST):
            length = _visible_length(chunk)
            if not lines or used + length > self._width:
                lines.append([])
                used = 0
            lines[-1].append(chunk)
            used += length
        return [" ".join(chunks) for chunks in lines]

    def _chunks(self, node: Node, at_least: int) -> list[str]:
        """Pieces of which each but the first starts with a sign, and whose braces balance."""
        if not isinstance(node, tree.Sum) or at_least > SUM:
            whole = self.line(node, at_least)
            if self._width is None or len(whole) <= self._width or _visible_length(whole) <= self._width:
                return [whole]
        if self._binding(node) < at_least or isinstance(node, tree.Group):
            return _joined([[r"\bigl("], self._chunks(_bare_of(node), LOOSEST), [r"\bigr)"]], "")
        match node:
            case tree.Sum((first, *rest)):
                chunks = self._chunks(first, TENSOR)
                for term in rest:
                    sign, operand = ("-", term.operand) if isinstance(term, tree.Negation) else ("+", term)
                    chunks += _joined([[sign], self._chunks(operand, TENSOR)], " ")
                return chunks
            case tree.Negation(operand):
                return _joined([["-"], self._chunks(operand, TENSOR)], "")
            case tree.TensorProduct(legs):
                return _joined([self._chunks(leg, PRODUCT) for leg in legs], r" \otimes ")
            case tree.Product((*above, tree.Divisor(below))) if _is_plain_scalar(below):
                numerator = self._chunks(tree.product_of(list(above)), PRODUCT)
                return _joined([[rf"\frac{{1}}{{{self.line(_bare_of(below))}}}"], numerator], " ")
            case tree.Product(factors) if not any(isinstance(factor, tree.Divisor) for factor in factors):
                return _joined([self._chunks(factor, POWER) for factor in self._spaced(factors)], " ")
            case tree.Equation(_, left, sign, right):
                relation = _joined([[_SIGNS.get(sign, sign)], self._chunks(right, LOOSEST)], " ")
                scope = [rf"\qquad {self._ranges(node.quantifier)}"] if node.quantifier.binders else []
                return [*self._chunks(left, LOOSEST), *relation, *scope]
        return [self.line(node, at_least)]

    @staticmethod
    def _binding(node: Node) -> int:
        match node:
            case tree.Call(tree.Name("sum" | "prod"), (tree.Comprehension(),)):
                return TENSOR
            case tree.Conditional():
                return PRODUCT
        return binding(node)

    def _listed(self, nodes: Iterable[Node], separator: str = ", ", at_least: int = LOOSEST) -> str:
        return separator.join(self.line(node, at_least) for node in nodes)

    def _side_by_side(self, factors: Sequence[Node]) -> str:
        """Factors that are words get a thin space, or they would run together."""
        written = [self.line(factor, POWER) for factor in factors]
        return (r" \, " if any(text.startswith(_WORDS) for text in written) else " ").join(written)

    def _bare(self, node: Node) -> str:
        match node:
            case tree.Number(value):
                return to_digits(value)
            case tree.Name(name):
                return name[1:-1] if name.startswith("{") else name_latex(name)
            case tree.Index(target, indices):
                return self._marked(self.line(target, ATOM), "_", self._subscript(indices))
            case tree.Power(base, exponent):
                return self._marked(self.line(base, ATOM), "^", self._exponent(_bare_of(exponent)))
            case tree.Product(factors):
                return self._product(factors)
            case tree.Negation(operand):
                return "-" + self.line(operand, TENSOR)
            case tree.Sum((first, *rest)):
                return self.line(first, TENSOR) + "".join(map(self._signed, rest))
            case tree.TensorProduct(legs):
                return self._listed(legs, r" \otimes ", PRODUCT)
            case tree.Group(inner):
                return _bracketed(self.line(_bare_of(inner)))
            case tree.Call():
                return self._call(node)
        return self._statement(node)

    def _statement(self, node: Node) -> str:
        match node:
            case tree.Keyword(name, value):
                return f"{name_latex(name)} = {self.line(value)}"
            case tree.Comprehension(body, quantifier):
                return rf"{self.line(body)} \mid {self._ranges(quantifier)}"
            case tree.Conditional():
                cases = []
                while isinstance(node, tree.Conditional):
                    cases.append(rf"{self.line(node.then)} & \text{{if }} {self.line(node.condition)}")
                    node = node.otherwise
                rows = r" \\ {}".join([*cases, rf"{self.line(node)} & \text{{otherwise}}"])
                return rf"\begin{{cases}} {rows} \end{{cases}}"
            case tree.Comparison((first, *operands), operators):
                pairs = zip(operators, operands, strict=True)
                return self.line(first) + "".join(
                    f" {_SIGNS.get(sign, sign)} {self.line(x)}" for sign, x in pairs
                )
            case tree.Logic("not", (operand,)):
                return rf"\text{{not }} {self.line(operand, COMPARISON)}"
            case tree.Logic(operator, operands):
                return self._listed(operands, rf" \text{{ {operator} }} ", min(DENIAL, binding(node) + 1))
            case tree.Equation(quantifier, left, sign, right):
                scope = rf" \qquad {self._ranges(quantifier)}" if quantifier.binders else ""
                return f"{self.line(left)} {_SIGNS.get(sign, sign)} {self.line(right)}{scope}"
        raise TypeError(f"no LaTeX for {node!r}")

    def _ranges(self, quantifier: tree.Quantifier) -> str:
        ranges = [
            rf"{self.line(low)} \leq {', '.join(name_latex(b.name) for b in binders)} \leq {self.line(high)}"
            for (low, high), binders in groupby(quantifier.binders, lambda binder: (binder.low, binder.high))
        ]
        conditions = [] if quantifier.condition is None else [self.line(quantifier.condition)]
        return r";\; ".join(ranges + conditions)

    @staticmethod
    def _marked(base: str, mark: str, script: str) -> str:
        """A second subscript or superscript needs brackets around what has the first."""
        outer = _SCRIPT.sub(lambda found: found[0][0], base)
        is_taken = not base.endswith(")") and (mark in outer or (mark == "^" and "'" in outer))
        return f"{_bracketed(base) if is_taken else base}{mark}{{{script}}}"

    def _subscript(self, indices: Sequence[Node]) -> str:
        written = [self.line(index) for index in indices]
        return ("" if not self._commas and all(len(index) == 1 for index in written) else ",").join(written)

    def _signed(self, term: Node) -> str:
        if isinstance(term, tree.Negation):
            return " - " + self.line(term.operand, TENSOR)
        return " + " + self.line(term, TENSOR)

    def _exponent(self, node: Node) -> str:
        """Halves in an exponent read better with a slash."""
        match node:
            case tree.Negation(tree.Product() as operand):
                return "-" + self._exponent(operand)
            case tree.Product((*factors, tree.Divisor(divisor))):
                return f"{self.line(tree.product_of(list(factors)), PRODUCT)}/{self.line(divisor, ATOM)}"
        return self.line(node)

    @staticmethod
    def _spaced(factors: Sequence[Node]) -> list[Node]:
        """A number after another factor gets brackets, so that 2·3 never reads as 23."""
        first, *rest = factors
        return [first, *(tree.Group(x) if _starts_with_digit(x) else x for x in rest)]

    def _product(self, factors: Sequence[Node]) -> str:
        if isinstance(factors[0], tree.Negation):
            return "-" + self.line(tree.product_of([factors[0].operand, *factors[1:]]), PRODUCT)
        text, start = "", 0
        for position, factor in enumerate(factors):
            if isinstance(factor, tree.Divisor):
                above = list(factors[start:position])
                if not _is_plain_scalar(factor.operand):
                    text += f" {self._product([*above, tree.Power(factor.operand, tree.integer(-1))])}"
                else:
                    top = self.line(_bare_of(tree.product_of(above)))
                    text += rf" \frac{{{top}}}{{{self.line(_bare_of(factor.operand))}}}"
                start = position + 1
        if not factors[start:]:
            return text.lstrip()
        # After a fraction, the first of the other factors follows something too.
        rest = self._spaced(factors[max(start - 1, 0) :])[start > 0 :]
        return f"{text} {self._side_by_side(rest)}".lstrip()

    def _call(self, node: tree.Call) -> str:
        match node.function, node.arguments:
            case tree.Name("qint" | tree.Q_NUMBER), (x,):
                return f"[{self.line(x)}]_q"
            case tree.Name("qfact" | tree.Q_FACTORIAL), (x,):
                return f"{{[{self.line(x)}]_q!}}"
            case tree.Name("qbinom"), (m, k):
                return rf"{{\begin{{bmatrix}} {{{self.line(m)}}} \\ {{{self.line(k)}}} \end{{bmatrix}}}}_q"
            case tree.Name("comm" | tree.COMMUTATOR), (x, y, *factor) if len(factor) < 2:
                return f"[{self._listed((x, y))}]" + "".join(f"_{{{self.line(c)}}}" for c in factor)
            case tree.Name("delta" | "rho" as name), indices:
                return rf"\{name}_{{{self._subscript(indices)}}}"
            case tree.Name("abs"), (x,):
                return f"|{self.line(x)}|"
            case tree.Name("star"), (x,):
                return self._marked(self.line(x, ATOM), "^", r"\dagger")
            case tree.Name("sum" | "prod" as name), (tree.Comprehension(body, quantifier),):
                return f"{_LARGE_OPERATORS[name]}_{{{self._ranges(quantifier)}}} {self.line(body, PRODUCT)}"
            case tree.Name(name), _ if name in _FUNCTIONS:
                return _FUNCTIONS[name] + _bracketed(self._listed(node.arguments))
        return self.line(node.function, ATOM).replace(r"\mathit", r"\mathrm") + _bracketed(
            self._listed(node.arguments)
        )


def _starts_with_digit(node: Node) -> bool:
    return isinstance(node.base if isinstance(node, tree.Power) else node, tree.Number)


def _joined(parts: Iterable[list[str]], separator: str) -> list[str]:
    """Runs of chunks, with the last of each tied to the first of the next."""
    chunks: list[str] = []
    for first, *rest in parts:
        chunks[-1:] = [chunks[-1] + separator + first if chunks else first, *rest]
    return chunks
