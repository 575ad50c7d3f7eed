"""Methods of elements, tensors and matrices that hand the work to their algebra, if it can do it."""

from __future__ import annotations

from typing import Any

from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value


class Shortcuts:
    __slots__ = ()
    _algebra: Any

    def _of_algebra(self, name: str) -> Any:
        if not hasattr(self._algebra, name):
            raise AlgebraError(f"{self._algebra} has no {name}: it belongs to the algebras that gl returns")
        return getattr(self._algebra, name)

    def bar(self) -> Value:
        """The bar involution, which sends q to 1/q and fixes e, f and E[k,k]."""
        return self._of_algebra("bar")(self)

    def subs(self, *values: Any, **named: Any) -> Value:
        """This with values for symbols or for q, as in x.subs(q=2)."""
        return self._of_algebra("subs")(self, *values, **named)

    def classical(self) -> Value:
        """The limit q → 1, in U(gl(n))."""
        return self._of_algebra("classical")(self)
