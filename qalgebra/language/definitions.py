"""The `let` and `symbols` statements, which identity files and rule files share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from qalgebra.errors import AlgebraError, ParseError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Deferred, Scope
from qalgebra.language.values import Family, Value
from qalgebra.scalars.scalar import symbol
from qalgebra.syntax import tree
from qalgebra.syntax.parser import check_name, parse_equation
from qalgebra.syntax.statements import Statement


@dataclass(frozen=True)
class Symbols:
    """`symbols a b`."""

    names: tuple[str, ...]

    def __call__(self, scope: Scope) -> Mapping[str, Value]:
        return {name: symbol(name) for name in self.names}


@dataclass(frozen=True)
class Let:
    """`let x = ...`, `let X[i,j] = ...` or `let g(x, y) = ...`."""

    name: str
    parameters: tuple[str, ...]
    equation: tree.Equation

    def __call__(self, scope: Scope) -> Mapping[str, Value]:
        # A plain name cannot recur, so `let x = x + 1` means the earlier x.
        home = scope if self.parameters else scope.parent or scope
        body = Deferred(lambda: resolved(self.equation.right, home, self.parameters)).value

        def apply(*arguments: Value) -> Value:
            if len(arguments) != len(self.parameters):
                raise AlgebraError(
                    f"{self.name} takes {', '.join(self.parameters)}, but got {len(arguments)}"
                )
            return arithmetic(body(), scope.child(dict(zip(self.parameters, arguments, strict=True))))

        if isinstance(self.equation.left, tree.Index):
            return {self.name: Family(self.name, lambda indices: apply(*indices), len(self.parameters))}
        if self.parameters:
            return {self.name: apply}
        return {self.name: Deferred(lambda: arithmetic(body(), home))}


@dataclass(frozen=True)
class Unreadable:
    """A definition with an error in it. Whatever uses its names fails, and sees no earlier meaning."""

    statement: Statement

    def __call__(self, scope: Scope) -> Mapping[str, Value]:
        names = re.findall(r"[A-Za-z]\w*", self.statement.body.text)
        line = self.statement.place.line

        def refuse() -> Value:
            raise ParseError(f"this rests on line {line}, which could not be read")

        return dict.fromkeys(names[:1] if self.statement.keyword == "let" else names, Deferred(refuse))


@dataclass(frozen=True, eq=False)
class Given:
    """A value that is already computed, such as the last result of the shell."""

    name: str
    value: Value

    def __call__(self, scope: Scope) -> Mapping[str, Value]:
        return {self.name: self.value}


Definition = Symbols | Let | Unreadable | Given


def read_definition(statement: Statement) -> Definition:
    if statement.keyword == "symbols":
        return Symbols(tuple(statement.names()))
    equation = parse_equation(statement.body, "=")
    parts: tuple[tree.Node, ...] = (equation.left,)
    if isinstance(equation.left, tree.Index):
        parts = (equation.left.target, *equation.left.indices)
    elif isinstance(equation.left, tree.Call):
        parts = (equation.left.function, *equation.left.arguments)
    names = [part.name for part in parts if isinstance(part, tree.Name)]
    if equation.quantifier.binders or len(set(names)) != len(parts):
        raise ParseError("expected let x = ..., let X[i,j] = ... or let g(x) = ...", equation.place)
    for name, part in zip(names, parts, strict=True):
        check_name(name, part.place)
    return Let(names[0], tuple(names[1:]), equation)


def with_definitions(scope: Scope, definitions: Iterable[Definition]) -> Scope:
    for definition in definitions:
        scope = scope.defining(definition)
    return scope


def symbol_names(declared: object) -> tuple[str, ...]:
    """The names in "a b", in "a,b", or in a collection of names and symbols."""
    if declared is None:
        return ()
    items = declared if isinstance(declared, Iterable) and not isinstance(declared, str) else [declared]
    names = tuple(name for item in items for name in str(item).replace(",", " ").split())
    for name in names:
        check_name(name)
    return names
