"""Trees to one line of text that parses back."""

from __future__ import annotations

from itertools import groupby

from qalgebra.syntax import tree
from qalgebra.syntax.digits import to_digits
from qalgebra.syntax.tree import Node

LOOSEST, DISJUNCTION, CONJUNCTION, DENIAL, COMPARISON, SUM, TENSOR, PRODUCT, UNARY, POWER, ATOM = range(11)
_LOGIC = {"or": DISJUNCTION, "and": CONJUNCTION, "not": DENIAL}
_BINDING: dict[type[Node], int] = {
    tree.Conditional: LOOSEST,
    tree.Comparison: COMPARISON,
    tree.Sum: SUM,
    tree.TensorProduct: TENSOR,
    tree.Product: PRODUCT,
    tree.Power: POWER,
}


def binding(node: Node) -> int:
    """How tightly the node's outermost operator binds."""
    if isinstance(node, tree.Logic):
        return _LOGIC[node.operator]
    if isinstance(node, tree.Negation):
        # -a*b and -a ⊗ b need no brackets, but bind only as their operand does.
        return min(UNARY, max(TENSOR, binding(node.operand)))
    return _BINDING.get(type(node), ATOM)


def to_text(node: Node, at_least: int = LOOSEST) -> str:
    """The node as text, in parentheses if it binds more loosely than `at_least`."""
    text = _bare(node)
    return f"({text})" if binding(node) < at_least else text


def _listed(nodes: tuple[Node, ...], separator: str, at_least: int = LOOSEST) -> str:
    return separator.join(to_text(node, at_least) for node in nodes)


def _bare(node: Node) -> str:
    match node:
        case tree.Number(value):
            return to_digits(value)
        case tree.Name(name):
            return name
        case tree.Index(target, (tree.Name(packed),)) if packed.startswith("{"):
            return f"{to_text(target, ATOM)}_{packed}"
        case tree.Call(tree.Name(tree.COMMUTATOR), (x, y, *factor)):
            return f"[{to_text(x)}, {to_text(y)}]" + "".join(f"_{{{to_text(c)}}}" for c in factor)
        case tree.Call(tree.Name(tree.Q_NUMBER | tree.Q_FACTORIAL as name), (x,)):
            return f"[{to_text(x)}]_q{'!' * (name == tree.Q_FACTORIAL)}"
        case tree.Index(target, indices):
            return f"{to_text(target, ATOM)}[{_listed(indices, ',')}]"
        case tree.Power(base, exponent):
            return f"{to_text(base, ATOM)}^{to_text(exponent, UNARY)}"
        case tree.Product(factors):
            return _product(factors)
        case tree.Negation(operand):
            return "-" + to_text(operand, TENSOR)
        case tree.Sum(terms):
            return to_text(terms[0], TENSOR) + "".join(map(_signed, terms[1:]))
        case tree.TensorProduct(legs):
            return _listed(legs, " ⊗ ", PRODUCT)
        case tree.Group(inner):
            return f"({to_text(inner)})"
        case tree.Call(function, arguments):
            return f"{to_text(function, ATOM)}({_listed(arguments, ', ')})"
        case tree.Keyword(name, value):
            return f"{name}={to_text(value)}"
        case tree.Comprehension(body, quantifier):
            return f"{to_text(body)} {to_text(quantifier)}"
        case tree.Quantifier():
            return _quantifier(node)
        case tree.Conditional(then, condition, otherwise):
            return f"{to_text(then, SUM)} if {to_text(condition, DISJUNCTION)} else {to_text(otherwise)}"
        case tree.Comparison(operands, operators):
            rest = (
                f" {sign} {to_text(side, SUM)}" for sign, side in zip(operators, operands[1:], strict=True)
            )
            return to_text(operands[0], SUM) + "".join(rest)
        case tree.Logic("not", operands):
            return f"not {to_text(operands[0], DENIAL)}"
        case tree.Logic(operator, operands):
            return _listed(operands, f" {operator} ", _LOGIC[operator] + 1)
        case tree.Equation(quantifier, left, sign, right):
            prefix = f"{to_text(quantifier)}: " if quantifier.binders else ""
            return f"{prefix}{to_text(left)} {sign} {to_text(right)}"
    raise TypeError(f"no text for {node!r}")


def _signed(term: Node) -> str:
    if isinstance(term, tree.Negation):
        return " - " + to_text(term.operand, TENSOR)
    return " + " + to_text(term, TENSOR)


def _product(factors: tuple[Node, ...]) -> str:
    parts: list[str] = []
    for factor, following in zip(factors, (*factors[1:], None), strict=True):
        operand = factor.operand if isinstance(factor, tree.Divisor) else factor
        text = to_text(operand, UNARY)
        if (
            following == tree.Divisor(tree.Number(2))
            and text.lstrip("-").startswith("q^")
            and text[-1] != ")"
        ):
            text = f"({text})"  # the parser refuses q^x/2
        parts.append(("/" if operand is not factor else "*") + text)
    return "".join(parts)[1:]


def _quantifier(node: tree.Quantifier) -> str:
    ranges = (
        f"{', '.join(binder.name for binder in binders)} in {to_text(low, SUM)}..{to_text(high, SUM)}"
        for (low, high), binders in groupby(node.binders, lambda binder: (binder.low, binder.high))
    )
    condition = "" if node.condition is None else f" if {to_text(node.condition, DISJUNCTION)}"
    return f"for {', '.join(ranges)}{condition}"
