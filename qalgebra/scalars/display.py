"""Scalars as trees, written the way a physicist would: balanced in q, with q − 1/q pulled out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from math import gcd

from qalgebra.scalars.qnumbers import LAMBDA, qint
from qalgebra.scalars.scalar import (
    ROOT_Q,
    ZERO,
    Exponents,
    PlainPolynomial,
    Scalar,
    common_denominator,
    from_plain,
)
from qalgebra.syntax import tree
from qalgebra.syntax.tree import Node

_Q = tree.Name("q")
_LAMBDA = tree.Sum((_Q, tree.Negation(tree.power(_Q, -1))))
# The widest spread of powers of q^(1/2) in which q-numbers are looked for.
_WIDEST_SEARCH = 2000


def scalar_tree(scalar: Scalar, *, for_paper: bool = False) -> Node:
    """`for_paper` also recognises q-numbers, which the text output never uses."""
    if not scalar:
        return tree.Number(0)
    negative, factors, divisors = split_scalar(scalar, for_paper=for_paper)
    if not negative and not divisors and len(factors) == 1:
        return factors[0]
    return signed(negative, tree.product_of(factors + divisors))


def signed(negative: bool, node: Node) -> Node:
    return tree.Negation(node) if negative else node


def term_tree(coefficient: Scalar, factors: list[Node], *, for_paper: bool = False) -> Node:
    """The coefficient times the factors, with the sign in front and the denominator last."""
    negative, scalars, divisors = split_scalar(coefficient, for_paper=for_paper)
    return signed(negative, tree.product_of(scalars + factors + divisors))


def terms_tree(terms: Sequence[tuple[Scalar, list[Node]]], *, for_paper: bool = False) -> Node:
    """A sum of coefficients times factors. A polynomial on its own joins the sum term by term."""
    nodes: list[Node] = []
    for coefficient, factors in terms:
        top, bottom = coefficient.plain() if not factors else ({}, {})
        if bottom == {(): 1} and len(terms) > 1 and not (for_paper and _q_numbers(coefficient)[0]):
            nodes.extend(_monomial_trees(top))
        else:
            nodes.append(term_tree(coefficient, factors, for_paper=for_paper))
    return tree.sum_of(nodes)


def split_scalar(scalar: Scalar, *, for_paper: bool = False) -> tuple[bool, list[Node], list[Node]]:
    """Whether a non-zero scalar is written with a minus, its factors, and its divisors."""
    top, bottom = scalar.plain()
    negative = next(iter(top.values())) < 0
    if len(top) == 1 and bottom == {(): 1}:
        ((exponents, coefficient),) = top.items()
        return negative, _monomial_factors(exponents, abs(coefficient)), []
    below = _balanced(scalar.denominator())
    above = (-scalar if negative else scalar) * below
    factored = _factors_for_paper if for_paper else _factors
    divisors = factored(below)
    return negative, factored(above), [tree.Divisor(tree.product_of(divisors))] if divisors else []


def common_factor(scalars: Sequence[Scalar]) -> Scalar:
    """What is worth pulling out of a sum with these coefficients."""
    below = _balanced(common_denominator(scalars))
    factor = _balanced(reduce(Scalar.gcd, (scalar * below for scalar in scalars), ZERO)) / below
    rests = [(scalar / factor).plain()[0] for scalar in scalars]
    middles = {_middle(rest) for rest in rests}
    if len(middles) == 1:
        factor = factor.shifted(middles.pop())
    return -factor if next(iter(rests[0].values())) < 0 else factor


def half_multiples_tree(halves: Sequence[tuple[int, Node | None]]) -> Node:
    """Σ count·node/2, where None stands for 1."""
    whole = all(count % 2 == 0 for count, _ in halves)
    terms = []
    for count, node in halves:
        size = abs(count) // 2 if whole else abs(count)
        factors: list[Node] = [] if size == 1 else [tree.Number(size)]
        terms.append(signed(count < 0, tree.product_of(factors if node is None else [*factors, node])))
    if whole:
        return tree.sum_of(terms)
    negative = len(terms) == 1 and halves[0][0] < 0
    body = terms[0].operand if negative and isinstance(terms[0], tree.Negation) else tree.sum_of(terms)
    factors = list(body.factors) if isinstance(body, tree.Product) else [body]
    return signed(negative, tree.Product((*factors, tree.Divisor(tree.Number(2)))))


def _middle(polynomial: PlainPolynomial) -> int:
    """The power of q^(1/2) that centres a polynomial, unless that would bring in new half powers."""
    powers = [dict(exponents).get(ROOT_Q, 0) for exponents in polynomial]
    lowest, highest = min(powers), max(powers)
    if (highest - lowest) % 4 == 0:
        return (lowest + highest) // 2
    return 0 if lowest <= 0 <= highest else lowest


def _balanced(polynomial: Scalar) -> Scalar:
    if polynomial.symbols():
        return polynomial
    return polynomial.shifted(-_middle(polynomial.plain()[0]))


def _factors(polynomial: Scalar) -> list[Node]:
    """A Laurent polynomial with a positive first term, as monomial · (q − 1/q)^k · rest."""
    top = polynomial.plain()[0]
    count = 0
    while len(top) > 1 and sum(top.values()) == 0:
        quotient, remainder = (polynomial / LAMBDA).plain()
        # q^100 − 1 is divisible too, but reads better as it stands.
        if remainder != {(): 1} or len(quotient) > len(top) + 1:
            break
        polynomial, top, count = from_plain(quotient), quotient, count + 1
    lambdas = [tree.power(_LAMBDA, count)] if count else []
    if len(top) > 1:
        return [*lambdas, tree.sum_of(_monomial_trees(top))]
    ((exponents, coefficient),) = top.items()
    return _monomial_factors(exponents, coefficient) + lambdas


def _q_numbers(polynomial: Scalar) -> tuple[list[int], Scalar]:
    """The k of each factor [k] whose removal leaves no more terms than there were, and what is left."""
    found: list[int] = []
    top = polynomial.plain()[0]
    if len(top) < 2:
        return found, polynomial
    powers = [dict(exponents).get(ROOT_Q, 0) for exponents in top]
    spread = max(powers) - min(powers)
    for k in range(spread // 4 + 1, 1, -1) if spread <= _WIDEST_SEARCH else ():
        while len(top) > 1 and _vanishes_at_roots(top, k):
            rest = polynomial / qint(k)
            quotient, remainder = rest.plain()
            if remainder != {(): 1} or len(quotient) > len(top):
                break
            polynomial, top = rest, quotient
            found.insert(0, k)
    return found, polynomial


def _vanishes_at_roots(top: PlainPolynomial, k: int) -> bool:
    """A quick test that a multiple of [k] passes: its product with q² − 1 is 0 modulo q^(2k) − 1."""
    residues: Counter[int] = Counter()
    for exponents, coefficient in top.items():
        power = dict(exponents).get(ROOT_Q, 0)
        residues[(power + 4) % (4 * k)] += coefficient
        residues[power % (4 * k)] -= coefficient
    return not any(residues.values())


def _factors_for_paper(polynomial: Scalar) -> list[Node]:
    """As `_factors`, with q-numbers, and with the integer that all terms share."""
    numbers, rest = _q_numbers(polynomial)
    top = rest.plain()[0]
    content = gcd(*top.values())
    factors = _factors(rest / content)
    if content > 1:
        factors.insert(0, tree.Number(content))
    brackets = [
        tree.power(tree.Call(tree.Name("qint"), (tree.Number(k),)), count)
        for k, count in Counter(numbers).items()
    ]
    return factors + brackets


def _monomial_trees(polynomial: PlainPolynomial) -> list[Node]:
    return [
        signed(coefficient < 0, tree.product_of(_monomial_factors(exponents, abs(coefficient))))
        for exponents, coefficient in polynomial.items()
    ]


def _monomial_factors(exponents: Exponents, size: int) -> list[Node]:
    factors: list[Node] = [] if size == 1 else [tree.Number(size)]
    halves = [(count, tree.Name(v.symbol) if v.symbol else None) for v, count in exponents if v.in_exponent]
    if halves == [(2, None)]:
        factors.append(_Q)
    elif halves:
        factors.append(tree.Power(_Q, half_multiples_tree(sorted(halves, key=lambda half: half[1] is None))))
    factors.extend(tree.power(tree.Name(v.symbol), count) for v, count in exponents if not v.in_exponent)
    return factors
