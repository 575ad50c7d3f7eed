"""Tensors as trees: lower · Cartan · upper, with each word's Cartan terms gathered."""

from __future__ import annotations

from functools import partial
from itertools import groupby

from qalgebra.algebra.bases import Bases
from qalgebra.algebra.monomials import Key, Monomial, Terms, unpack
from qalgebra.scalars.display import common_factor, half_multiples_tree, signed, split_scalar, terms_tree
from qalgebra.scalars.scalar import ONE, Scalar
from qalgebra.syntax import tree
from qalgebra.syntax.tree import Node

# The factors of a monomial: before its Cartan part, in it, and after it.
Parts = tuple[list[Node], list[Node], list[Node]]
# The parts of each leg of a term, and its coefficient.
Row = tuple[list[Parts], Scalar]


def ordered_terms(bases: Bases, terms: Terms) -> list[tuple[Key, int, Scalar]]:
    """Each key, longest words first, with its coefficient once the Cartan part stands in the middle.

    The integer is the power of q^(1/2) that this move added to the coefficient.
    """
    no_cartan = dict.fromkeys(map(ord, bases.alphabet.cartan))

    def position(key: Key) -> tuple[object, ...]:
        roots = [word.translate(no_cartan) for word, _ in key]
        return (
            -sum(map(len, roots)),
            [(-len(root), root) for root in roots],
            [(-len(word), word) for word, _ in key],
            # Descending, as vectors; the closing (0,) stands for the zeros that follow.
            [[*((-1, k, -v) if v > 0 else (1, -k, -v) for k, v in unpack(torus)), (0,)] for _, torus in key],
        )

    ordered = []
    for key in sorted(terms, key=position):
        halves = sum(bases.centred(*monomial)[1] for monomial in key)
        ordered.append((key, halves, terms[key].shifted(halves)))
    return ordered


def term_rows(bases: Bases, terms: Terms, basis: int = 0, most: int | None = None) -> list[Row]:
    ordered = ordered_terms(bases, terms)[:most]
    return [([monomial_parts(bases, monomial, basis) for monomial in key], c) for key, _, c in ordered]


def tensor_tree(bases: Bases, terms: Terms, basis: int = 0) -> Node:
    return rows_tree(term_rows(bases, terms, basis))


def rows_tree(rows: list[Row], *, for_paper: bool = False) -> Node:
    if not rows:
        return tree.Number(0)
    summed = partial(terms_tree, for_paper=for_paper)
    if len(rows[0][0]) > 1:
        factor = _shared_by_all([c for _, c in rows], for_paper) if for_paper else None
        terms = [_tensor_term(c if factor is None else c / factor, legs, for_paper) for legs, c in rows]
        return tree.sum_of(terms) if factor is None else summed([(factor, [tree.sum_of(terms)])])
    groups = []
    for (lower, upper), group in groupby(rows, lambda row: (row[0][0][0], row[0][0][2])):
        cartan = [(coefficient, legs[0][1]) for legs, coefficient in group]
        groups.extend(_gathered(lower, cartan, upper, for_paper))
    factor = _shared_by_all([coefficient for coefficient, _ in groups], for_paper)
    if factor is None:
        return summed(groups)
    return summed([(factor, [summed([(c / factor, factors) for c, factors in groups])])])


def _shared_by_all(coefficients: list[Scalar], for_paper: bool) -> Scalar | None:
    """A factor for the whole sum, unless it would put the terms over a common denominator."""
    below = coefficients[0].denominator()
    is_alike = all(c.denominator() == below for c in coefficients)
    return _worth_pulling(coefficients, for_paper) if is_alike else None


def _worth_pulling(coefficients: list[Scalar], for_paper: bool) -> Scalar | None:
    """The common factor of several coefficients, if it is more than a monomial (for a paper, than ±1)."""
    if len(coefficients) < 2:
        return None
    factor = common_factor(coefficients)
    is_worth = factor not in (ONE, -ONE) if for_paper else max(map(len, factor.plain())) > 1
    return factor if is_worth else None


def _gathered(
    lower: list[Node], cartan: list[tuple[Scalar, list[Node]]], upper: list[Node], for_paper: bool
) -> list[tuple[Scalar, list[Node]]]:
    if len(cartan) == 1:
        return [(cartan[0][0], lower + cartan[0][1] + upper)]
    coefficients = [coefficient for coefficient, _ in cartan]
    factor = common_factor(coefficients) if lower or upper else _worth_pulling(coefficients, for_paper)
    if factor is None:
        return cartan
    inner = cartan if factor == ONE else [(coefficient / factor, factors) for coefficient, factors in cartan]
    return [(factor, [*lower, terms_tree(inner, for_paper=for_paper), *upper])]


def monomial_parts(bases: Bases, monomial: Monomial, basis: int) -> Parts:
    alphabet = bases.alphabet
    word, torus = monomial
    start = cut = bases.centred(word, 0)[0]
    while start and word[start - 1] in alphabet.cartan_index:
        start -= 1
    lower, cartan, upper = (
        alphabet.factor_trees(w, basis) for w in (word[:start], word[start:cut], word[cut:])
    )
    if torus:
        halves = [(k, tree.indexed(*alphabet[alphabet.cartan[at]].label(basis))) for at, k in unpack(torus)]
        cartan.append(tree.Power(tree.Name("q"), half_multiples_tree(halves)))
    return lower, cartan, upper


def _tensor_term(coefficient: Scalar, legs: list[Parts], for_paper: bool) -> Node:
    negative, scalars, divisors = split_scalar(coefficient, for_paper=for_paper)
    first, *rest = (lower + cartan + upper for lower, cartan, upper in legs)
    products = map(tree.product_of, (scalars + first + divisors, *rest))
    return signed(negative, tree.TensorProduct(tuple(products)))
