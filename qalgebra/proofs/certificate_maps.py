"""The part of the certificate that concerns a file's maps: the relations, and the Hopf and star axioms."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import Tensor, abridged
from qalgebra.language.evaluator import arithmetic
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.soundness import Findings, Flaw
from qalgebra.scalars.scalar import Scalar
from qalgebra.syntax.parser import Span, parse_expression
from qalgebra.syntax.tree import Node


class Axiom(NamedTuple):
    """left == right for every x, or left == one of the rights. It applies if the file has these maps."""

    name: str
    maps: str
    left: str
    rights: tuple[str, ...]


# With maps of these kinds, an axiom that holds on the generators holds everywhere.
_KINDS = {
    "Delta": ("homomorphism", 2),
    "DeltaT": ("homomorphism", 2),
    "eps": ("homomorphism", 0),
    "S": ("antihomomorphism", 1),
    "Sinv": ("antihomomorphism", 1),
    "star": ("antihomomorphism", 1),
}
_STAR_ON_LEGS = "star(star(Delta(x), leg=1), leg=2)"
_AXIOMS = (
    Axiom("coassociativity", "Delta", "Delta(Delta(x), leg=1)", ("Delta(Delta(x), leg=2)",)),
    Axiom("the left counit axiom", "Delta eps", "eps(Delta(x), leg=1)", ("x",)),
    Axiom("the right counit axiom", "Delta eps", "eps(Delta(x), leg=2)", ("x",)),
    Axiom("the left antipode axiom", "Delta eps S", "mul(S(Delta(x), leg=1))", ("eps(x)",)),
    Axiom("the right antipode axiom", "Delta eps S", "mul(S(Delta(x), leg=2))", ("eps(x)",)),
    Axiom("Sinv as a left inverse of S", "S Sinv", "Sinv(S(x))", ("x",)),
    Axiom("Sinv as a right inverse of S", "S Sinv", "S(Sinv(x))", ("x",)),
    Axiom("DeltaT as the opposite of Delta", "Delta DeltaT", "DeltaT(x)", ("flip(Delta(x))",)),
    Axiom("star as an involution", "star", "star(star(x))", ("x",)),
    # Both conventions are in use.
    Axiom(
        "the star of a coproduct", "Delta star", "Delta(star(x))", (_STAR_ON_LEGS, f"flip({_STAR_ON_LEGS})")
    ),
)


def map_names(presentation: Presentation) -> list[str]:
    is_super = any(presentation.parities)
    schemas = presentation.rule_file.maps.values()
    return [schema.name for schema in schemas if not (is_super and "even-only" in schema.flags)]


def has_axioms(names: list[str]) -> bool:
    return any(set(names) >= set(axiom.maps.split()) for axiom in _AXIOMS)


def maps_respect_relations(algebra: Algebra) -> Findings:
    for name in map_names(algebra.presentation):
        for fault in algebra.map(name).faults():
            yield None if fault is None else Flaw(fault)


def axioms_hold(algebra: Algebra) -> Findings:
    """The axioms, on each generator that has no definition, on its inverse and on its exponentials."""
    names = set(map_names(algebra.presentation))
    misfits = [flaw for name in _KINDS if name in names and (flaw := _misfit(algebra, name))]
    yield from misfits
    for name, needed in (("S", "eps"), ("Sinv", "S")):
        if {"Delta", name} <= names and needed not in names:
            yield Flaw(f"the axiom for {name} cannot be checked without the map {needed}", is_certain=False)
    alphabet = algebra.bases.alphabet
    letters = [alphabet.text(x, 0) for x in alphabet.letters if algebra.presentation.is_primitive(x)]
    for axiom in _AXIOMS:
        if not misfits and names >= set(axiom.maps.split()):
            attempts = [[_on(algebra, axiom, right, x) for x in letters] for right in axiom.rights]
            yield from min(attempts, key=lambda flaws: sum(flaw is not None for flaw in flaws))


def _misfit(algebra: Algebra, name: str) -> Flaw | None:
    kind, legs = _KINDS[name]
    unit = algebra.map(name)(1)
    found = unit.legs if isinstance(unit, Tensor) else 0 if isinstance(unit, Scalar) else None
    if algebra.presentation.rule_file.maps[name].kind == kind and found == legs:
        return None
    target = ("the scalars", "the algebra", "its tensor square")[legs]
    return Flaw(f"{name} must be declared with `{kind}`, and its images must lie in {target}")


@cache
def _parsed(text: str) -> Node:
    return parse_expression(Span.whole(text))


def _on(algebra: Algebra, axiom: Axiom, right: str, generator: str) -> Flaw | None:
    # The file may have given its own meaning to flip or mul.
    scope = algebra.scope.child(algebra._functions() | {"x": algebra(generator)})
    sides = {text: algebra.tensor_of(arithmetic(_parsed(text), scope)) for text in (axiom.left, right)}
    if not sides[axiom.left] - sides[right]:
        return None
    results = tuple((text, abridged(side)) for text, side in sides.items())
    return Flaw(f"{axiom.name} fails at x = {generator}", results)
