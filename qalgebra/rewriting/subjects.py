"""What a trace is about, as text that stands on its own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from qalgebra.errors import AlgebraError, Source
from qalgebra.language.definitions import read_definition
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.values import Value
from qalgebra.rewriting.free_scope import FreeScope, free_matrix
from qalgebra.syntax.parser import Span, check_name, parse_expression
from qalgebra.syntax.statements import split_statements

TRACE_FORMAT, TRACE_VERSION = "qalgebra-trace", 1


@dataclass(frozen=True)
class Subject:
    """An expression, or left − right of one instance of an identity; for matrices, one entry of it."""

    left: str
    right: str | None = None
    # `symbols` and `let` statements, one each.
    definitions: tuple[str, ...] = ()
    indices: Mapping[str, int] = field(default_factory=dict)
    entry: tuple[int, int] | None = None

    def written_out(self, free: FreeScope) -> Value:
        """The value in the free algebra."""
        scope = free.scope
        for text in self.definitions:
            statements = split_statements(Source("trace", text), ("let", "symbols"))
            if len(statements) != 1 or not statements[0].keyword:
                raise AlgebraError("a definition must be one `let` or `symbols` statement")
            scope = scope.defining(read_definition(statements[0]))
        for name in self.indices:
            check_name(name)
        scope = scope.child(self.indices)
        value = arithmetic(parse_expression(Span.whole(self.left, "trace")), scope)
        if self.right is not None:
            value = value - arithmetic(parse_expression(Span.whole(self.right, "trace")), scope)
        return value if self.entry is None else free_matrix(value)[self.entry]

    def __str__(self) -> str:
        where = [f"{name} = {value}" for name, value in self.indices.items()]
        where += [] if self.entry is None else [f"entry [{self.entry[0]},{self.entry[1]}]"]
        text = self.left if self.right is None else f"{self.left} == {self.right}"
        text += f" at {', '.join(where)}" if where else ""
        return text + (f", with {'; '.join(self.definitions)}" if self.definitions else "")
