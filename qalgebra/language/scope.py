"""Which value each name stands for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any

from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value

_UNSET: Any = object()


class Deferred:
    """A named value that is computed when it is first looked up."""

    def __init__(self, compute: Callable[[], Value]) -> None:
        self._compute = compute
        self._value = _UNSET

    def value(self) -> Value:
        if self._value is _UNSET:
            self._value = self._compute()
        return self._value


# Makes the names of one scope, given that scope.
Binding = Callable[["Scope"], Mapping[str, Value]]


class Scope:
    """Names, which shadow those of an enclosing scope. The outermost one belongs to an algebra."""

    __slots__ = ("_binding", "_moved", "names", "parent")

    def __init__(self, names: Mapping[str, Value], parent: Scope | None = None) -> None:
        self.names = names
        self.parent = parent
        self._binding: Binding | None = None
        self._moved: dict[Scope, Scope] | None = None

    def child(self, names: Mapping[str, Value]) -> Scope:
        return Scope(names, self)

    def defining(self, binding: Binding) -> Scope:
        """A child whose names depend on the algebra, and so are made anew if it is moved to another."""
        scope = Scope({}, self)
        scope.names, scope._binding, scope._moved = binding(scope), binding, {}
        return scope

    def moved_to(self, outermost: Scope) -> Scope:
        """The same indices and definitions, inside another algebra's scope."""
        if self.parent is None:
            return outermost
        if self._binding is None or self._moved is None:
            return self.parent.moved_to(outermost).child(self.names)
        if outermost not in self._moved:
            self._moved[outermost] = self.parent.moved_to(outermost).defining(self._binding)
        return self._moved[outermost]

    def __getitem__(self, name: str) -> Value:
        scope: Scope | None = self
        while scope is not None:
            value = scope.names.get(name, _UNSET)
            if value is not _UNSET:
                return value.value() if type(value) is Deferred else value
            scope = scope.parent
        raise AlgebraError(f"unknown name {name[:60]}: {self._advice(name[:60])}")

    def __contains__(self, name: str) -> bool:
        scope: Scope | None = self
        while scope is not None and name not in scope.names:
            scope = scope.parent
        return scope is not None

    def _advice(self, name: str) -> str:
        if not name[:1].isalpha():
            return "here, write indices in [ ] and * between factors"
        known = self.visible_names()
        stem = name.rstrip("0123456789_")
        close = [other for other in known if other.lower() == stem.lower() and other != stem]
        close = close or get_close_matches(name, known, n=1) or get_close_matches(stem, known, n=1)
        if len(name) > 1 and all(letter in self for letter in name):
            close.append("*".join(name))
        declare = "a symbol must be declared first"
        return f"did you mean {' or '.join(close[:2])}? Otherwise, {declare}" if close else declare

    def visible_names(self) -> list[str]:
        names: set[str] = set()
        scope: Scope | None = self
        while scope is not None:
            names.update(name for name in scope.names if name.isidentifier())
            scope = scope.parent
        return sorted(names)
