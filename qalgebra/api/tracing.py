"""`trace` and `replay`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.rules import EditedGeneralLinear, Rules, load_algebra, shipped_names, shipped_path
from qalgebra.errors import AlgebraError, IndexRangeError, ParseError, QalgebraError, Source, printable
from qalgebra.language.definitions import Definition, Let, Symbols, symbol_names, with_definitions
from qalgebra.language.evaluator import arithmetic, instances
from qalgebra.language.resolution import resolved
from qalgebra.language.scope import Deferred
from qalgebra.language.values import Value
from qalgebra.proofs.claims import Assertion, Claim, read_claims
from qalgebra.proofs.prover import form_in
from qalgebra.quantum.free_functions import free_functions
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.rewriting.display import legs_tree
from qalgebra.rewriting.free_scope import FreeScope
from qalgebra.rewriting.free_values import FreeMatrix
from qalgebra.rewriting.replay import Checker, Rejected, require, subject_of
from qalgebra.rewriting.steps import check_size, reduce_in_steps
from qalgebra.rewriting.subjects import TRACE_FORMAT, TRACE_VERSION, Subject
from qalgebra.rewriting.traces import Reduction, Trace
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_expression
from qalgebra.syntax.text import to_text

_LARGEST_TRACE = 200_000_000


def trace(text: str, algebra: Algebra, *, symbols: object = None) -> Trace:
    """Each rewriting step for an expression, or for left − right of each instance of an identity.

    >>> from qalgebra import gl
    >>> trace("f[2]*f[1]", gl(3)).reductions[0].steps
    [TraceStep(word='E[3,2]*E[2,1]', rule='lower-join', result='q^-1*E[2,1]*E[3,2] + E[3,1]')]
    """
    _check_arguments(text, algebra)
    try:
        parse_expression(Span.whole(text))
    except ParseError:
        if "=" not in text and "≠" not in text:
            raise
        claims = read_claims(Source("input", text), (Symbols(symbol_names(symbols)),))
        return trace_claims((claim, [algebra]) for claim in claims)
    return trace_expression(text, algebra, symbols)


def trace_expression(text: str, algebra: Algebra, symbols: object) -> Trace:
    return _collected(_reductions(expression_subject(text, algebra, symbols), algebra))


def trace_claims(work: Iterable[tuple[Claim, Sequence[Algebra]]]) -> Trace:
    """The trace of every identity of each claim, in each of its algebras."""
    return _collected(
        reduction
        for claim, algebras in work
        for algebra in algebras
        for subject in _claim_subjects(claim, algebra)
        for reduction in _reductions(subject, algebra)
    )


def _collected(reductions: Iterable[Reduction]) -> Trace:
    found, moves = [], 0
    for reduction in reductions:
        found.append(reduction)
        check_size(moves := moves + 1 + sum(len(step.moves) for step in reduction._steps))
    if not found:
        raise AlgebraError("there is no instance of an identity to trace")
    return Trace(tuple(found))


def _check_arguments(text: object, algebra: object) -> None:
    if not isinstance(text, str) or not isinstance(algebra, Algebra):
        raise AlgebraError(
            'expected text and an algebra, as in ("e[1]*f[1]", gl(2)): a value is normal already'
        )


def expression_subject(text: str, algebra: Algebra, symbols: object) -> Subject:
    _check_arguments(text, algebra)
    definitions = (Symbols(symbol_names(symbols)),)
    scope = with_definitions(algebra.scope, definitions)
    node = resolved(parse_expression(Span.whole(text)), scope)
    # This finds bad input, and a map that does not respect the relations, with the usual messages.
    arithmetic(node, scope)
    return Subject(to_text(node), None, _definitions_used(node, definitions, algebra))


def _claim_subjects(claim: Claim, algebra: Algebra) -> list[Subject]:
    if claim.error is not None:
        raise claim.error
    try:
        return [subject for line in form_in(claim, algebra) for subject in _line_subjects(line, algebra)]
    except IndexRangeError as error:
        if error.rank_too_small:
            return []
        raise


def _line_subjects(line: Assertion, algebra: Algebra) -> Iterator[Subject]:
    if not isinstance(line.body, tree.Equation):
        return
    scope = with_definitions(algebra.scope, line.definitions)
    equation = resolved(line.body, scope)
    definitions = _definitions_used(equation, line.definitions, algebra)
    for inner in instances(equation.quantifier, scope):
        _ = arithmetic(equation.left, inner) - arithmetic(equation.right, inner)
        yield Subject(to_text(equation.left), to_text(equation.right), definitions, dict(inner.names))


def _definitions_used(
    node: tree.Node, definitions: Sequence[Definition], algebra: Algebra
) -> tuple[str, ...]:
    needed, texts = tree.names_in(node), list[str]()
    for count, definition in reversed(list(enumerate(definitions))):
        if isinstance(definition, Symbols) and (names := [x for x in definition.names if x in needed]):
            texts.insert(0, f"symbols {' '.join(names)}")
        elif isinstance(definition, Let) and definition.name in needed:
            home = with_definitions(algebra.scope, definitions[: count + bool(definition.parameters)])
            body = resolved(definition.equation.right, home, definition.parameters)
            needed |= tree.names_in(body)
            texts.insert(0, f"let {to_text(definition.equation.left)} = {to_text(body)}")
    return tuple(texts)


@lru_cache(maxsize=16)
def free_scope_of(algebra: Algebra) -> FreeScope:
    free = FreeScope(
        algebra.presentation,
        free_functions if isinstance(algebra, (GeneralLinear, EditedGeneralLinear)) else lambda _: {},
    )
    others = {
        name: Deferred(partial(_refuse, name)) for name in algebra.scope.names if name not in free.scope
    }
    free.scope = free.scope.child(others)
    return free


def _refuse(name: str) -> Value:
    raise AlgebraError(f"{name} cannot be traced: put what it gives in its place, as `normal` prints it")


def written_out(subject: Subject, free: FreeScope) -> Value:
    try:
        return subject.written_out(free)
    except QalgebraError as error:
        # The place would be in text that the user did not write.
        error.place = None
        raise


def _reductions(subject: Subject, algebra: Algebra) -> Iterator[Reduction]:
    free = free_scope_of(algebra)
    value = written_out(subject, free)
    entries = {at: value[at] for at in value.positions()} if isinstance(value, FreeMatrix) else {None: value}
    for position, entry in entries.items():
        start = free.tensor_of(entry).terms
        steps, result = reduce_in_steps(algebra.presentation.systems[0], start)
        yield Reduction(algebra.presentation, replace(subject, entry=position), start, tuple(steps), result)


@dataclass(frozen=True)
class Replay:
    """True when every step of a saved trace is right. `shown` has what each reduction then shows."""

    shown: tuple[str, ...]
    steps: int
    rejection: str | None = None

    def __bool__(self) -> bool:
        return self.rejection is None

    def __repr__(self) -> str:
        if self.rejection is not None:
            return f"rejected: {self.rejection}"
        return "\n".join([*self.shown, f"accepted: {self.steps:,} step{'s' * (self.steps != 1)} repeated"])


def replay(saved: str | os.PathLike[str], rules: Rules | None = None) -> Replay:
    """Check a trace, given as its JSON or as a `Path`, against a rule file: by default a shipped one.

    >>> from qalgebra import gl
    >>> replay(trace("S(e[1]*e[1]) == e[1]^2/q^2", gl(2)).json())
    By the rules of gl.rules, in gl(2): S(e[1]*e[1]) == e[1]^2/q^2: left - right = 0
    accepted: 0 steps repeated
    """
    shown, steps = [], 0
    checkers: dict[Algebra, Checker] = {}
    for number, record in enumerate(_records(saved), 1):
        try:
            subject = subject_of(record)
            algebra = _algebra_for(record, rules)
            if algebra not in checkers:
                checkers[algebra] = Checker(free_scope_of(algebra))
            result = to_text(legs_tree(algebra.presentation.alphabet, checkers[algebra].check(record)))
        except Rejected as fault:
            return Replay((), 0, printable(f"reduction {number}: {fault}"))
        name = "value" if subject.right is None else "left - right"
        source = algebra.presentation.rule_file.source.name
        shown.append(
            printable(f"By the rules of {source}, in {algebra.presentation}: {subject}: {name} = {result}")
        )
        steps += len(record["steps"])
    return Replay(tuple(shown), steps)


def _records(saved: object) -> list[dict[str, Any]]:
    if not isinstance(saved, (str, os.PathLike)):
        raise AlgebraError(f"expected the JSON of a trace, or its Path, not a {type(saved).__name__}")
    try:
        if isinstance(saved, str):
            document = json.loads(saved, object_pairs_hook=_without_repeats)
        else:
            with Path(saved).open("rb") as file:
                document = json.loads(file.read(_LARGEST_TRACE), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise ParseError(f"cannot read {saved}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise ParseError(f"this is not the JSON of a trace: {str(error)[:100]}") from None
    if type(document) is not dict or document.get("format") != TRACE_FORMAT:
        raise ParseError("this is not a trace: save one with --trace --format json")
    if document.get("version") != TRACE_VERSION:
        raise ParseError(f"this version of qalgebra reads traces of version {TRACE_VERSION}")
    records = document.get("reductions")
    if len(document) != 3 or type(records) is not list or {type(record) for record in records} != {dict}:
        raise ParseError("a trace holds its format, its version and a list of one or more reductions")
    return records


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader would see the first of two equal keys, and Python the last."""
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is given twice")
    return dict(pairs)


def _algebra_for(record: dict[str, Any], rules: Rules | None) -> Algebra:
    name, parities = record["algebra"], record["parities"]
    require(type(name) is str and type(parities) is str, "a field has the wrong type")
    if rules is None and name not in shipped_names():
        raise AlgebraError(f"this trace is for the algebra {printable(name[:60])}: give its rule file")
    algebra = load_algebra(shipped_path(name) if rules is None else rules, parity=parities or None)
    require(algebra.presentation.rule_file.name == name, "it is for another algebra")
    return algebra
