"""The maps of rules/gl.maps: braid automorphisms and involutions. Also the composition of any maps."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.monomials import Monomial, split_exponentials
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.evaluator import arithmetic, evaluate, index_range, instances
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Family, Form, Value, out_of_range, total
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.rulefile import head
from qalgebra.scalars.substitution import conjugate
from qalgebra.shipped import RULES_FOLDER
from qalgebra.syntax import tree
from qalgebra.syntax.parser import parse_declaration, parse_equation
from qalgebra.syntax.statements import read_source, split_statements

SYMMETRIES = ("T", "Tinv", "bar", "omega", "tau", "diagram")
_KINDS = ("homomorphism", "antihomomorphism")
_FLAGS = ("even-only", "legwise", "semilinear")


@dataclass
class Schema:
    """One map, or a family of them with one index."""

    kind: str
    binders: tuple[tree.Binder, ...]
    flags: set[str] = field(default_factory=set)
    images: list[tree.Equation] = field(default_factory=list)


@cache
def schemas() -> dict[str, Schema]:
    found: dict[str, Schema] = {}
    for statement in split_statements(read_source(RULES_FOLDER / "gl.maps", "gl.maps"), _KINDS + _FLAGS):
        if statement.keyword in _KINDS:
            declaration = parse_declaration(statement.body)
            schema = Schema(statement.keyword, declaration.quantifier.binders)
            found[head(declaration.generators[0][0])[0]] = schema
        elif statement.keyword:
            schema.flags.add(statement.keyword)
        else:
            schema.images.append(parse_equation(statement.body, "->"))
    return found


def refuse_superalgebra(algebra: Algebra, what: str) -> None:
    if any(algebra.presentation.parities):
        raise AlgebraError(f"{what} is not defined for a superalgebra such as {algebra}")


@cache
def symmetry(algebra: Algebra, name: str) -> Value:
    """The map with this name in gl.maps, or the family of them."""
    schema = schemas()[name]
    if "even-only" in schema.flags:
        refuse_superalgebra(algebra, name)
    if not schema.binders:
        return build(algebra, name, schema, algebra.scope)
    (binder,) = schema.binders
    span = index_range(binder, algebra.scope)

    def member(indices: tuple[int, ...]) -> Morphism:
        if len(indices) != 1:
            raise AlgebraError(
                f"{name} takes 1 index, not {len(indices)}: compose({name}[1], ...) joins maps"
            )
        (i,) = indices
        if i not in span:
            raise out_of_range(
                f"{name}[{i}] does not exist in {algebra}: the index {i} is outside 1..{span.stop - 1}", 0
            )
        return build(algebra, f"{name}[{i}]", schema, algebra.scope.child({binder.name: i}))

    return Family(name, member)


def build(algebra: Algebra, name: str, schema: Schema, scope: Scope) -> Morphism:
    images = {}
    for equation in schema.images:
        for inner in instances(equation.quantifier, scope):
            (((letter, _),),) = arithmetic(equation.left, inner)._terms
            images[letter] = Deferred(partial(arithmetic, equation.right, inner)).value
    kind = Semilinear if "semilinear" in schema.flags else Symmetry
    return kind(
        name, algebra, images, reverses=schema.kind == "antihomomorphism", legwise="legwise" in schema.flags
    )


class Symmetry(Morphism):
    """A linear map of gl.maps. Its images have no poles but at q = 0, so it acts at special values too."""


class Semilinear(Morphism):
    """A ring homomorphism that sends q to 1/q."""

    def _monomial_image(self, monomial: Monomial, basis: int) -> Value:
        word, torus = monomial
        return super()._monomial_image(monomial if word else ("", -torus), basis)

    def of_polynomial(self, polynomial: Polynomial, basis: int = 0) -> Value:
        bases = self.source.bases
        images = []
        for word, coefficient in polynomial.terms.items():
            kept, torus, halves = split_exponentials(word, bases.alphabet, bases.weights)
            images.append(self._of_monomial((kept, torus), basis) * conjugate(coefficient.shifted(halves)))
        return total(images or [self.source(0)])

    def __call__(self, x: Value, /, leg: Value = None) -> Value:
        if isinstance(x, Matrix):
            self.source.check_owns(x)
            return x.map(partial(self, leg=leg))
        x = self.source.tensor_of(x)
        if leg is not None and x.legs > 1:
            raise AlgebraError(f"{self.name} changes q, which all legs share, so it cannot act on one alone")
        return super().__call__(x._with({key: conjugate(c) for key, c in x._terms.items()}), leg)


class Composition:
    """Maps applied from right to left."""

    def __init__(self, maps: Sequence[Callable[..., Value]]) -> None:
        if not maps or not all(callable(one) and not isinstance(one, Form) for one in maps):
            raise AlgebraError("compose takes one or more maps, as in compose(T[1], T[2], S)")
        self._maps = tuple(maps)

    def __call__(self, x: Value, /, leg: Value = None) -> Value:
        legs = x.legs if isinstance(x, Tensor) else None
        for one in reversed(self._maps):
            if leg is not None and isinstance(x, Tensor) and legs not in (None, x.legs):
                raise AlgebraError(f"the number of legs has changed before {one} acts, so leg= is unclear")
            x = _applied(one, x, leg)
        return x

    def __repr__(self) -> str:
        return f"compose({', '.join(map(repr, self._maps))})"


def _applied(one: Callable[..., Value], x: Value, leg: Value) -> Value:
    named = {} if leg is None else {"leg": leg}
    try:
        inspect.signature(one).bind(x, **named)
    except TypeError as mismatch:
        raise AlgebraError(f"an argument of compose is not a map that can act here: {mismatch}") from None
    return one(x, **named)


def compose_form(call: tree.Call, scope: Scope) -> Composition:
    """compose(f, g, ...), whose arguments are maps and not values to compute with."""
    if any(isinstance(argument, tree.Keyword) for argument in call.arguments):
        raise AlgebraError("compose takes only maps: write compose(f, g)(X, leg=1)")
    return Composition([evaluate(argument, scope) for argument in call.arguments])
