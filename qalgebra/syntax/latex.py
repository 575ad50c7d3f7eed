"""Trees of results to LaTeX."""

from __future__ import annotations

from qalgebra.syntax import tree
from qalgebra.syntax.digits import to_digits
from qalgebra.syntax.text import ATOM, LOOSEST, POWER, PRODUCT, TENSOR, binding
from qalgebra.syntax.tree import Node


def to_latex(node: Node, at_least: int = LOOSEST) -> str:
    text = _bare(node)
    return rf"\left({text}\right)" if binding(node) < at_least else text


def _bare(node: Node) -> str:
    match node:
        case tree.Number(value):
            return to_digits(value)
        case tree.Name(name):
            return name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"
        case tree.Index(target, indices):
            written = [to_latex(index) for index in indices]
            separator = "" if all(len(index) == 1 for index in written) else ","
            return f"{to_latex(target, ATOM)}_{{{separator.join(written)}}}"
        case tree.Power(base, exponent):
            return f"{to_latex(base, ATOM)}^{{{_exponent(exponent)}}}"
        case tree.Product(factors):
            return _product(factors)
        case tree.Negation(operand):
            return "-" + to_latex(operand, TENSOR)
        case tree.Sum(terms):
            return to_latex(terms[0], TENSOR) + "".join(map(_signed, terms[1:]))
        case tree.TensorProduct(legs):
            return r" \otimes ".join(to_latex(leg, PRODUCT) for leg in legs)
    raise TypeError(f"no LaTeX for {node!r}")


def _signed(term: Node) -> str:
    if isinstance(term, tree.Negation):
        return " - " + to_latex(term.operand, TENSOR)
    return " + " + to_latex(term, TENSOR)


def _exponent(node: Node) -> str:
    """Halves in an exponent read better with a slash."""
    match node:
        case tree.Negation(tree.Product() as operand):
            return "-" + _exponent(operand)
        case tree.Product((*factors, tree.Divisor(divisor))):
            return f"{to_latex(tree.product_of(list(factors)), PRODUCT)}/{to_latex(divisor, ATOM)}"
    return to_latex(node)


def _product(factors: tuple[Node, ...]) -> str:
    above = [factor for factor in factors if not isinstance(factor, tree.Divisor)]
    below = [factor.operand for factor in factors if isinstance(factor, tree.Divisor)]
    if below:
        return rf"\frac{{{to_latex(tree.product_of(above))}}}{{{to_latex(tree.product_of(below))}}}"
    return " ".join(to_latex(factor, POWER) for factor in above)
