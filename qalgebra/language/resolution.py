"""The part of reading that depends on the names: a tree as it was typed, to one in the clean language.

Whether x(y) is a call or a product, and whether e1 is a name or e[1], is known only in a scope. A tree
that is already clean comes back equal.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, TypeVar

from qalgebra.errors import IndexRangeError, LimitError, QalgebraError
from qalgebra.language.builtins import plain_name
from qalgebra.language.evaluator import evaluate
from qalgebra.language.scope import Scope
from qalgebra.language.subscripts import known, pieces, unpacked, with_indices
from qalgebra.language.values import Family, Operand, Value, is_arithmetic
from qalgebra.syntax import tree
from qalgebra.syntax.parser import ambiguous_quotient, refuse_ambiguous_half, two_readings
from qalgebra.syntax.text import POWER, to_text
from qalgebra.syntax.tree import Node

Tree = TypeVar("Tree", bound=Node)
_ARITHMETIC = (tree.Number, tree.Sum, tree.Product, tree.Power, tree.Negation, tree.TensorProduct)
_MOST_REPEATS = 20


def resolved(node: Tree, scope: Scope, parameters: Collection[str] = ()) -> Tree:
    """The clean form of an expression or an equation. `parameters` are names of unknown value."""
    try:
        clean: Any = _Resolver(scope, frozenset(parameters), frozenset(parameters)).clean(node)
    except RecursionError:
        raise LimitError("this is nested too deeply, or is defined in terms of itself", node.place) from None
    return clean  # type: ignore[no-any-return]


class _Resolver:
    def __init__(self, outer: Scope, parameters: frozenset[str], bound: frozenset[str]) -> None:
        self._outer = outer
        self._parameters = parameters
        self._bound = bound
        # Indices and parameters have no value yet, so 1 stands in for each.
        self._scope = outer.child(dict.fromkeys(bound, 1))

    def clean(self, node: Node) -> Node:
        match node:
            case tree.Number():
                return node
            case tree.Product(factors):
                return self._product(self._joined(factors), node)
            case tree.Name() | tree.Index() | tree.Call() | tree.Power():
                return self._product(self._factors(node), node)
            case tree.Equation(quantifier) | tree.Comprehension(_, quantifier):
                names = {binder.name for binder in quantifier.binders}
                return _Resolver(self._outer, self._parameters - names, self._bound | names)._parts(node)
        return self._parts(node)

    def _parts(self, node: Node) -> Node:
        changed: dict[str, Any] = {}
        for field in fields(node):
            part = getattr(node, field.name)
            if isinstance(part, Node):
                changed[field.name] = self.clean(part)
            elif isinstance(part, tuple) and part and isinstance(part[0], Node):
                changed[field.name] = self._each(part)
        return replace(node, **changed)

    def _each(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple([self.clean(node) for node in nodes])

    def _product(self, factors: list[Node], original: Node) -> Node:
        joined: list[Node] = []
        for factor in factors:
            if joined:
                self._refuse_entry_of_power(joined[-1], factor)
            applied = self._repeated_map(joined[-1], factor) if joined else None
            joined[len(joined) - (applied is not None) :] = [applied or factor]
        return joined[0] if len(joined) == 1 else tree.Product(tuple(joined), place=original.place)

    def _joined(self, factors: Iterable[Node]) -> list[Node]:
        joined: list[Node] = []
        for factor in factors:
            if not isinstance(factor, tree.Divisor):
                joined.extend(self._factors(factor))
                continue
            divisor, *rest = self._signed_factors(factor.operand)
            if rest:
                raise ambiguous_quotient(joined, divisor, rest[0], joined[0].place)
            refuse_ambiguous_half(joined[-1], divisor)
            joined.append(tree.Divisor(divisor, place=factor.place))
        return joined

    def _signed_factors(self, node: Node) -> list[Node]:
        if not isinstance(node, tree.Negation):
            return self._factors(node)
        first, *rest = self._signed_factors(node.operand)
        return [tree.Negation(first, place=node.place), *rest]

    def _factors(self, node: Node, *, is_indexed: bool = False) -> list[Node]:
        """The clean factors of something that was written with no sign in it."""
        match node:
            case tree.Name(name):
                return [node] if name in self._scope else pieces(node, self._scope, is_indexed=is_indexed)
            case tree.Index():
                return self._index(node)
            case tree.Call(tree.Name(bracket), arguments) if plain := plain_name(bracket, self._scope):
                arguments = self._each(arguments)
                # A bracket that may hold two numbers stays as written, so that it can refuse them.
                is_safe = bracket != tree.COMMUTATOR or any(map(self._is_operator, arguments[:2]))
                return [tree.Call(tree.Name(plain if is_safe else bracket), arguments, place=node.place)]
            case tree.Call(function, arguments):
                *before, last = self._factors(function)
                form = known(last.name, self._scope) if isinstance(last, tree.Name) else None
                # A form such as jantzen(...) has names of its own inside its brackets.
                outer = (
                    form.inner_scope(self._outer)
                    if form is not None and hasattr(type(form), "inner_scope")
                    else None
                )
                inside = self if outer is None else _Resolver(outer, self._parameters, self._bound)
                arguments = inside._each(arguments)
                is_plain = len(arguments) == 1 and not isinstance(
                    arguments[0], (tree.Keyword, tree.Comprehension)
                )
                if is_plain and self._is_value(last):
                    return [*before, last, tree.Group(arguments[0], place=arguments[0].place)]
                return [*before, tree.Call(last, arguments, place=node.place)]
            case tree.Power(base, exponent):
                *before, last = self._factors(base)
                first, *after = self._signed_factors(exponent)
                if after:
                    self._refuse_unclear_exponent(last, first, after[0])
                return [*before, tree.Power(last, first, place=node.place), *after]
        return [self.clean(node)]

    def _index(self, node: tree.Index) -> list[Node]:
        match node:
            case tree.Index(target, (tree.Name(packed),)) if packed.startswith("{"):
                if isinstance(target, tree.Name) and f"{target.name}_{packed[1:-1]}" in self._scope:
                    return [tree.Name(f"{target.name}_{packed[1:-1]}", place=node.place)]
                *before, last = self._factors(target, is_indexed=True)
                return [*before, unpacked(last, packed[1:-1], self._scope)]
        *before, last = self._factors(node.target, is_indexed=True)
        indices = self._each(node.indices)
        if len(indices) == 2 and any(map(self._is_operator, indices)) and self._is_value(last):
            bracket = tree.Call(tree.Name(tree.COMMUTATOR), indices, place=indices[0].place)
            return [*before, last, self.clean(bracket)]
        return [*before, with_indices(last, indices, self._scope)]

    def _sample(self, node: Node) -> Value:
        """A value of the kind that the node has, or None."""
        candidates = [node]
        if isinstance(node, tree.Index):
            # Any member of a family shows its kind, and the first ones are the cheapest.
            count = len(node.indices)
            firsts = ((1,) * count, range(1, count + 1))
            candidates[:0] = [tree.Index(node.target, tuple(map(tree.Number, first))) for first in firsts]
        for candidate in candidates:
            with suppress(QalgebraError):
                return evaluate(candidate, self._scope)
        return None

    def _is_value(self, node: Node) -> bool:
        """Whether the node is surely something to multiply, and no function."""
        match node:
            case tree.Group(inner):
                return self._is_value(inner)
            case tree.Conditional(then, _, otherwise):
                return self._is_value(then) and self._is_value(otherwise)
            case tree.Name(name) if name in self._parameters:
                return False
            case tree.Index(tree.Name(name)) if self._has_only_values(known(name, self._scope)):
                return True
        if isinstance(node, _ARITHMETIC):
            return True
        sample = self._sample(node)
        return is_arithmetic(sample) and not callable(sample)

    @staticmethod
    def _has_only_values(indexed: Value) -> bool:
        return isinstance(indexed, Operand) or (isinstance(indexed, Family) and indexed.arity is not None)

    def _is_operator(self, node: Node) -> bool:
        """Whether the node is surely no index. A large operand is judged by its parts."""
        match node:
            case (
                tree.Group(part)
                | tree.Negation(part)
                | tree.Power(part, _)
                | tree.Call(tree.Name("comm"), (part, *_))
            ):
                if self._is_operator(part):
                    return True
            case tree.Sum(parts) | tree.Product(parts) | tree.TensorProduct(parts):
                return any(map(self._is_operator, parts))
        if tree.names_in(node) <= self._bound | {"n"}:
            return False
        return isinstance(self._sample(node), Operand)

    def _refuse_unclear_exponent(self, base: Node, exponent: Node, after: Node) -> None:
        """Refuse b^2x where b^(2x) means something, and b^12x, which TeX reads as b^1·2x."""
        b, k, x = to_text(base, POWER + 1), to_text(exponent), to_text(after, POWER)
        digits = k.lstrip("-")
        if digits.isdigit() and len(digits) > 1 and not isinstance(after, tree.Group):
            texs = f"{b}^{k[: 1 - len(digits)]}*{digits[1:]}*{x}"
            raise two_readings(f"{b}^{k}{x}", f"{b}^{k}*{x}", texs, base.place)
        rival = tree.Power(base, tree.Product((exponent, after)))
        # The rival's meaning may depend on the indices, so any doubt about them counts as a reading.
        for stand_in in (1, 2, 3):
            try:
                evaluate(rival, self._outer.child(dict.fromkeys(self._bound, stand_in)))
                break
            except (IndexRangeError, LimitError) as error:
                if isinstance(error, IndexRangeError) and (error.rank_too_small or not self._bound):
                    return
            except QalgebraError:
                return
        raise two_readings(f"{b}^{k}{x}", f"{b}^{k}*{x}", f"{b}^({k}*{x})", base.place)

    def _refuse_entry_of_power(self, power: Node, factor: Node) -> None:
        """Refuse A^2[i,j], which would be A² times the commutator of two indices."""
        match power, factor:
            case tree.Power(base), tree.Call(tree.Name(tree.COMMUTATOR), (i, j)) if base != tree.Name("q"):
                if not self._is_operator(i) and not self._is_operator(j):
                    a, entry = to_text(power), f"[{to_text(i)},{to_text(j)}]"
                    raise two_readings(a + entry, f"({a}){entry}", f"{a}*comm({entry[1:-1]})", factor.place)

    def _repeated_map(self, power: Node, argument: Node) -> Node | None:
        """S^2(x) as S(S(x)), and S^-1(x) as Sinv(x)."""
        if not isinstance(power, tree.Power) or not isinstance(argument, tree.Group):
            return None
        function = power.base
        head = function.target if isinstance(function, tree.Index) else function
        if (
            not isinstance(head, tree.Name)
            or head.name + "inv" not in self._scope
            or self._is_value(function)
        ):
            return None
        count = None if tree.names_in(power.exponent) else self._sample(power.exponent)
        if type(count) is not int or not 0 < abs(count) <= _MOST_REPEATS:
            return None
        if count < 0:
            inverse = replace(head, name=head.name + "inv")
            function = replace(function, target=inverse) if isinstance(function, tree.Index) else inverse
        applied = argument.inner
        for _ in range(abs(count)):
            applied = tree.Call(function, (applied,), place=power.place)
        return applied
