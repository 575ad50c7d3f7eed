"""Names with their indices run together, such as e1, E_{12} and e_if_j."""

from __future__ import annotations

import re
from weakref import WeakKeyDictionary

from qalgebra.errors import AlgebraError, IndexRangeError, ParseError, Place, QalgebraError
from qalgebra.language.scope import Scope
from qalgebra.language.values import Family, Value
from qalgebra.syntax import tree
from qalgebra.syntax.digits import from_digits
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node

# Functions that are commonly written with subscripts, and how many they take.
_SUBSCRIPTED_FUNCTIONS = {"delta": 2, "rho": 1}
_LONGEST_NAME = 200
_COUNTS_FOUND: WeakKeyDictionary[Family, list[int]] = WeakKeyDictionary()
_DIGITS = re.compile(r"[0-9]+")


def known(name: str, scope: Scope) -> Value:
    """What the name stands for, or None if that cannot be told."""
    if name not in scope:
        return None
    try:
        return scope[name]
    except QalgebraError:
        return None


def index_counts(name: str, scope: Scope) -> list[int]:
    """The numbers of indices that a name may take."""
    value = known(name, scope)
    if callable(value) and name in _SUBSCRIPTED_FUNCTIONS:
        return [_SUBSCRIPTED_FUNCTIONS[name]]
    if isinstance(value, Family) and value.arity is not None:
        return [value.arity]
    if isinstance(value, Family):
        if value not in _COUNTS_FOUND:
            _COUNTS_FOUND[value] = _probed_counts(value)
        return _COUNTS_FOUND[value]
    return _probed_counts(value) if hasattr(value, "__getitem__") else []


def _probed_counts(family: Value) -> list[int]:
    """With the right number of indices, one below every range is out of range, and no other error."""
    return [count for count in (1, 2, 3) if _takes(family, count)]


def _takes(family: Value, count: int) -> bool:
    try:
        family[(-1,) * count]
    except QalgebraError as error:
        return isinstance(error, IndexRangeError)
    return True


def with_indices(target: Node, indices: tuple[Node, ...], scope: Scope) -> Node:
    is_function = isinstance(target, tree.Name) and target.name in _SUBSCRIPTED_FUNCTIONS
    if is_function and callable(known(to_text(target), scope)):
        return tree.Call(target, indices, place=target.place)
    return tree.Index(target, indices, place=target.place)


def unpacked(target: Node, packed: str, scope: Scope) -> Node:
    """The target with the indices that a subscript such as 12 or ij stands for."""
    place = target.place
    counts = index_counts(target.name, scope) if isinstance(target, tree.Name) else [2]
    whole = _one_index(packed, scope, place)
    apart = tuple(_index(character, place) for character in packed[:_LONGEST_NAME])
    if len(packed) == 1 or not counts:
        return with_indices(target, (whole or _index(packed, place),), scope)
    readings = [indices for indices in ((whole,) if whole else (), apart) if len(indices) in counts]
    rank = known("n", scope)
    if readings == [(whole,)]:
        return with_indices(target, readings[0], scope)
    if len(readings) == 1 and (not re.search("[0-9]{2}", packed) or rank is None or rank < 10):
        return with_indices(target, apart, scope)
    name = to_text(target)
    if len(readings) == 2:
        options = [f"{name}[{packed}]", f"{name}[{','.join(packed)}]"]
    elif 2 in counts and packed.isdigit() and len(packed) < 7:
        options = [f"{name}[{packed[:cut]},{packed[cut:]}]" for cut in range(1, len(packed))]
    else:
        options = [f"{name}[{','.join('ijk'[: counts[0]].ljust(counts[0], 'l'))}]"]
    why = " from n = 10" if rank is not None and rank >= 10 else ""
    raise ParseError(
        f"the indices {packed[:20]} of {name} are ambiguous{why}: write {' or '.join(options)}", place
    )


def _index(text: str, place: Place | None) -> Node:
    return tree.Number(from_digits(text), place=place) if text.isdigit() else tree.Name(text, place=place)


def _one_index(packed: str, scope: Scope, place: Place | None) -> Node | None:
    """12, a declared name, or 2i as a single index."""
    name = packed.lstrip("0123456789")
    if not name or (name == packed and (name in scope or len(name) == 1)):
        return _index(packed, place)
    if name not in scope:
        return None
    return tree.Product((_index(packed[: -len(name)], place), _index(name, place)), place=place)


def pieces(node: tree.Name, scope: Scope, *, is_indexed: bool = False) -> list[Node]:
    """The factors that an undeclared name spells, or the name itself if it spells none.

    Only a name with indices in it or after it is split, so that a mistyped word stays an unknown name.
    """
    text, place = node.name, node.place
    factors: list[Node] = []
    if leading := _DIGITS.match(text):
        rest = tree.Name(text[leading.end() :], place=place)
        return [
            _index(leading[0], place),
            *([rest] if rest.name in scope else pieces(rest, scope, is_indexed=is_indexed)),
        ]
    has_indices = is_indexed
    while text and len(text) <= _LONGEST_NAME:
        if is_indexed and text in scope:
            return [*factors, tree.Name(text, place=place)]
        if found := _subscripted(text, scope, place):
            has_indices = True
        elif text[0] in scope and _is_plain_factor(text[0], scope, may_be_index=not factors):
            found = tree.Name(text[0], place=place), 1
        else:
            break
        factors.append(found[0])
        text = text[found[1] :]
    return factors if has_indices and not text else [node]


def _is_plain_factor(name: str, scope: Scope, *, may_be_index: bool) -> bool:
    """An index after a subscript is more likely a part of it, as in e_ij."""
    value = known(name, scope)
    if value is None or isinstance(value, Family) or callable(value):
        return False
    return may_be_index or type(value) is not int


def _subscripted(text: str, scope: Scope, place: Place | None) -> tuple[Node, int] | None:
    """The name with a subscript that opens the text, and its length."""
    found = re.match(r"([A-Za-z]+)(?:_?([0-9]+)|_([A-Za-z0-9]+))", text)
    if found is None:
        return None
    if found[0] in scope:
        return tree.Name(found[0], place=place), found.end()
    name, counts = found[1], index_counts(found[1], scope)
    if not counts:
        return None
    start = found.start(2) if found[2] else found.start(3)
    packed = found[2] or found[3]
    if text[start - 1] == "_" and packed not in scope and (not found[2] or len(packed) < min(counts)):
        packed = text[start : start + min(counts)]
        if not all(character.isdigit() or character in scope for character in packed):
            raise AlgebraError(f"unknown index in {name}_{packed}: bind it with `for`", place)
    return unpacked(tree.Name(name, place=place), packed, scope), start + len(packed)
