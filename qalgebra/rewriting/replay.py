"""The checker of saved traces. It takes nothing from a trace on trust, and does no rewriting of its own.

It reads the rules from the rule file, writes the expression out again, and repeats each substitution.
It uses neither the fast product nor the code that made the trace.
"""

from __future__ import annotations

from typing import Any

from qalgebra.errors import QalgebraError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.scope import Scope
from qalgebra.rewriting.free_scope import FreeScope
from qalgebra.rewriting.subjects import Subject
from qalgebra.scalars.scalar import ONE, ZERO, Scalar, q, symbol
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_expression

Sum = dict[tuple[str, ...], Scalar]

_FIELDS = {
    "algebra",
    "parities",
    "definitions",
    "indices",
    "left",
    "right",
    "entry",
    "start",
    "steps",
    "result",
}


class Rejected(Exception):
    """A trace that does not show what it says."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def _has_types(values: object, *types: type) -> bool:
    return isinstance(values, list) and list(map(type, values)) == list(types)


def subject_of(record: dict[str, Any]) -> Subject:
    require(set(record) == _FIELDS, f"a reduction has the fields {', '.join(sorted(_FIELDS))}")
    definitions, indices, right, entry = (record[key] for key in ("definitions", "indices", "right", "entry"))
    require(
        _has_types([record["left"], definitions, indices, record["steps"]], str, list, dict, list)
        and all(type(text) is str for text in definitions)
        and all(type(index) is int for index in indices.values())
        and (right is None or type(right) is str)
        and (entry is None or _has_types(entry, int, int)),
        "a field has the wrong type",
    )
    return Subject(record["left"], right, tuple(definitions), indices, entry and tuple(entry))


class Checker:
    def __init__(self, free: FreeScope) -> None:
        self._free = free
        self._system = free.presentation.systems[0]
        self._letters = {free.alphabet.text(letter, 0): letter for letter in free.alphabet.letters}
        self._scalars: dict[str, Scalar] = {}

    def check(self, record: dict[str, Any]) -> Sum:
        """The normal form that the record arrives at."""
        try:
            current = dict(self._free.tensor_of(subject_of(record).written_out(self._free)).terms)
        except QalgebraError as error:
            raise Rejected(f"its expression cannot be written out: {error.message}") from None
        require(self._sum(record["start"]) == current, "it does not start from its expression")
        for number, step in enumerate(record["steps"], 1):
            try:
                self._take(step, current)
            except Rejected as fault:
                raise Rejected(f"step {number}: {fault}") from None
        require(self._sum(record["result"]) == current, "its steps do not lead to its result")
        require(all(self._is_normal(word) for words in current for word in words), "its result is not normal")
        return current

    def _take(self, step: Any, current: Sum) -> None:
        require(type(step) is dict and set(step) == {"word", "moves", "result"}, "it is not a step")
        require(type(step["moves"]) is list and step["moves"], "it has no move")
        words = self._words(step["word"])
        require(words in current, "its word is not in the sum")
        result = {words: ONE}
        for move in step["moves"]:
            result = self._moved(result, move)
        require(self._sum(step["result"]) == result, "the rule gives another result")
        coefficient = current.pop(words)
        for new, factor in result.items():
            current[new] = current.get(new, ZERO) + coefficient * factor
            if not current[new]:
                del current[new]

    def _moved(self, term: Sum, move: Any) -> Sum:
        require(_has_types(move, str, int, int, int) and len(term) == 1, "a move is not well formed")
        name, leg, position, length = move
        ((words, coefficient),) = term.items()
        require(1 <= leg <= len(words), "a move is outside its word")
        word, start, stop = words[leg - 1], position - 1, position - 1 + length
        require(0 <= start < stop <= len(word), "a move is outside its word")
        rules = [rule for rule in self._system.rules_for(word[start:stop]) if rule.name == name]
        require(rules, f"no rule {name[:60]} applies there")
        return {
            (*words[: leg - 1], word[:start] + middle + word[stop:], *words[leg:]): coefficient * factor
            for middle, factor in rules[0].replacement.items()
        }

    def _is_normal(self, word: str) -> bool:
        parts = (word[at : at + size] for size in self._system.lengths for at in range(len(word) - size + 1))
        return not any(any(self._system.rules_for(part)) for part in parts)

    def _words(self, text: Any) -> tuple[str, ...]:
        require(type(text) is str, "a word must be text")
        legs: list[list[str]] = [[] if leg == "1" else leg.split(" ") for leg in text.split(" ⊗ ")]
        require(all(name in self._letters for leg in legs for name in leg), "a word has an unknown letter")
        return tuple("".join(self._letters[name] for name in leg) for leg in legs)

    def _sum(self, terms: Any) -> Sum:
        require(type(terms) is dict, "a sum must map words to coefficients")
        return {self._words(word): self._scalar(coefficient) for word, coefficient in terms.items()}

    def _scalar(self, text: Any) -> Scalar:
        require(type(text) is str, "a coefficient must be text")
        if text not in self._scalars:
            try:
                node = parse_expression(Span.whole(text))
                names = {name: symbol(name) for name in tree.names_in(node)}
                self._scalars[text] = Scalar(arithmetic(node, Scope(names | {"q": q})))
            except QalgebraError as error:
                raise Rejected(f"a coefficient cannot be read: {error.message}") from None
        return self._scalars[text]
