"""The expression tree: what the parser makes, the evaluator reads and the printers print."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

from qalgebra.errors import Place

# The functions behind [x,y], [k]_q and [k]_q!, under names that no user can shadow.
COMMUTATOR, Q_NUMBER, Q_FACTORIAL = "[,]", "[ ]", "[ ]!"


@dataclass(frozen=True)
class Node:
    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Node):
    value: int


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Group(Node):
    """Parentheses that were written out."""

    inner: Node


@dataclass(frozen=True)
class Negation(Node):
    operand: Node


@dataclass(frozen=True)
class Sum(Node):
    """A subtracted term is a Negation."""

    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Divisor(Node):
    """A factor of a Product, never the first, that follows a slash."""

    operand: Node


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Node, ...]


@dataclass(frozen=True)
class TensorProduct(Node):
    legs: tuple[Node, ...]


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Index(Node):
    target: Node
    indices: tuple[Node, ...]


@dataclass(frozen=True)
class Keyword(Node):
    """The argument `name=value` of a call."""

    name: str
    value: Node


@dataclass(frozen=True)
class Call(Node):
    function: Node
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Binder(Node):
    """`name in low..high`."""

    name: str
    low: Node
    high: Node


@dataclass(frozen=True)
class Quantifier(Node):
    """`for binders if condition`. With no binders it has exactly one instance."""

    binders: tuple[Binder, ...] = ()
    condition: Node | None = None


@dataclass(frozen=True)
class Comprehension(Node):
    """`body for ...`, the argument of sum, prod and matrix."""

    body: Node
    quantifier: Quantifier


@dataclass(frozen=True)
class Conditional(Node):
    then: Node
    condition: Node
    otherwise: Node


@dataclass(frozen=True)
class Comparison(Node):
    operands: tuple[Node, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Logic(Node):
    """`and` or `or` of the operands, or `not` of the only one."""

    operator: str
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Equation(Node):
    """`for ...: left SIGN right`, where the sign is ==, !=, = or ->."""

    quantifier: Quantifier
    left: Node
    sign: str
    right: Node


@dataclass(frozen=True)
class Declaration(Node):
    """`for ...: x or y, z`: generators, each with its name in every basis."""

    quantifier: Quantifier
    generators: tuple[tuple[Node, ...], ...]


def children(node: Node) -> list[Node]:
    found: list[Node] = []
    pending = [getattr(node, part.name) for part in reversed(fields(node))]
    while pending:
        value = pending.pop()
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, tuple):
            pending.extend(reversed(value))
    return found


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, parents first."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(children(current)))


def names_in(node: Node) -> set[str]:
    return {found.name for found in walk(node) if isinstance(found, Name)}


def indexed(name: str, indices: tuple[int, ...]) -> Node:
    """The tree of `name[indices]`, or of the bare name when there are none."""
    return Index(Name(name), tuple(map(integer, indices))) if indices else Name(name)


def integer(value: int) -> Node:
    return Number(value) if value >= 0 else Negation(Number(-value))


def power(base: Node, exponent: int) -> Node:
    return base if exponent == 1 else Power(base, integer(exponent))


def sum_of(terms: list[Node]) -> Node:
    if not terms:
        return Number(0)
    return terms[0] if len(terms) == 1 else Sum(tuple(terms))


def product_of(factors: list[Node]) -> Node:
    if not factors or isinstance(factors[0], Divisor):
        factors = [Number(1), *factors]
    return factors[0] if len(factors) == 1 else Product(tuple(factors))
