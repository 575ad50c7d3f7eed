"""`morphism`: a map that the user gives on generators."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError, Source
from qalgebra.language.definitions import Symbols, symbol_names
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.scalars.scalar import as_scalar
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_equation, parse_expression
from qalgebra.syntax.statements import split_statements


def morphism(
    source: Algebra,
    images: str | Mapping[Value, Value],
    *,
    into: Algebra | None = None,
    anti: bool = False,
    symbols: object = None,
) -> Morphism:
    """The homomorphism, or with `anti` the anti-homomorphism, that has these images of the generators.

    `images` maps generators to values, or is text with lines `generator -> image`. Text for an image is
    read in the algebra `into`, by default the source. An error names the first relation that fails.

    >>> from qalgebra import gl
    >>> U = gl(2)
    >>> scaling = morphism(U, {"E[1,1]": "E[1,1]", "E[2,2]": "E[2,2]", U.e[1]: 2*U.e[1], U.f[1]: U.f[1]/2})
    >>> scaling(U.e[1]**3)
    8*E[1,2]^3
    """
    if not isinstance(source, Algebra) or not isinstance(into, (Algebra, type(None))):
        raise AlgebraError("a morphism runs between algebras, such as gl(2)")
    target = source if into is None else into
    if isinstance(images, str):
        scope = target.scope.defining(Symbols(symbol_names(symbols)))
        lines = [_line(line.body, source, scope) for line in split_statements(Source("images", images), ())]
        values = {letter: image() for letter, image in source._images(lines, scope).items()}
    elif isinstance(images, Mapping):
        values = {}
        for key, image in images.items():
            values[_letter(source, key, values)] = target(image, symbols) if isinstance(image, str) else image
    else:
        raise AlgebraError('give the images as a dictionary, or as text with lines such as "e[1] -> f[1]"')
    source._check_covers(values, "the map", None)
    given: dict[str, Callable[[], Value]] = {x: partial(_image, value, into) for x, value in values.items()}
    made = Morphism("the map", source, given, reverses=anti, legwise=True)
    _check_conclusive([source, *_targets([image() for image in given.values()])])
    made.check()
    return made


def _line(text: Span, source: Algebra, target: Scope) -> tree.Equation:
    """`generator -> image`, with each side read in its own algebra."""
    line, nothing = parse_equation(text, "->"), tree.Number(0)
    image = resolved(replace(line, quantifier=replace(line.quantifier, condition=None), left=nothing), target)
    return replace(resolved(replace(line, right=nothing), source.scope), right=image.right)


def _letter(source: Algebra, key: Value, taken: Mapping[str, Value]) -> str:
    if isinstance(key, Tensor):
        source.check_owns(key)
    scope = source.presentation.systems[0].scope
    node = resolved(parse_expression(Span.whole(str(key), "generator")), source.scope)
    return source._given_letter(node, scope, taken)


def _image(value: Value, into: Algebra | None) -> Value:
    if not isinstance(value, (Tensor, Matrix)) and as_scalar(value) is None:
        raise AlgebraError(
            f"an image must be a scalar, an element, a tensor or a matrix, not {str(value)[:40]}"
        )
    return value if into is None else into(value)


def _targets(images: list[Value]) -> list[Algebra]:
    targets = list(dict.fromkeys(image.algebra for image in images if isinstance(image, (Tensor, Matrix))))
    if len(targets) > 1:
        raise AlgebraError(f"the images lie in different algebras: {targets[0]} and {targets[1]}")
    return targets


def _check_conclusive(algebras: list[Algebra]) -> None:
    for algebra in algebras:
        reason = algebra.why_inconclusive(is_zero=True)
        if reason is not None:
            raise AlgebraError(f"the map cannot be checked, since in {algebra} {reason}")
