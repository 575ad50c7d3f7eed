"""`save` and `load`: values as versioned JSON."""

from __future__ import annotations

import hashlib
import json
import os
from functools import cache
from typing import Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.display import term_rows
from qalgebra.algebra.legs import MOST_LEGS, on_legs, tensor
from qalgebra.algebra.matrix import Matrix, from_rows
from qalgebra.algebra.tensor import Tensor
from qalgebra.api.files import as_path, write_atomically
from qalgebra.api.groups import gl
from qalgebra.api.rules import load_algebra, shipped_names, shipped_path
from qalgebra.errors import AlgebraError, LimitError, ParseError, QalgebraError
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.scope import Scope
from qalgebra.language.values import Value, total
from qalgebra.quantum.general_linear import gl_rule_file
from qalgebra.scalars.scalar import Scalar, q, symbol
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, check_name, parse_expression
from qalgebra.syntax.statements import read_source, split_statements
from qalgebra.syntax.text import to_text

FORMAT, VERSION = "qalgebra-value", 1
# A saved formula is arithmetic on names: it calls nothing and loops over nothing.
_ALLOWED = (
    *(tree.Number, tree.Name, tree.Index, tree.Group, tree.Negation),
    *(tree.Sum, tree.Product, tree.Divisor, tree.Power),
)


def save(value: Tensor | Matrix, path: str | os.PathLike[str]) -> None:
    """Write an element, a tensor or a matrix to a file. If that fails, the file stays as it was."""
    if not isinstance(value, (Tensor, Matrix)):
        raise AlgebraError(
            f"only an element, a tensor or a matrix can be saved, not a {type(value).__name__}"
        )
    target = as_path(path)
    entries = [entry for row in value.rows() for entry in row] if isinstance(value, Matrix) else [value]
    names = {name for entry in entries for c in entry._terms.values() for name in c.symbols()}
    document = {
        "format": FORMAT,
        "version": VERSION,
        "algebra": _identity(value.algebra),
        "symbols": sorted(names),
    }
    if isinstance(value, Matrix):
        rows = [[_tensor_record(entry) for entry in row] for row in value.rows()]
        document["matrix"] = {"acts_on": sorted(value._modules), "rows": rows}
    else:
        document["tensor"] = _tensor_record(value)
    write_atomically(target, json.dumps({**document, "sha256": _checksum(document)}) + "\n")


def load(path: str | os.PathLike[str], algebra: Algebra | None = None) -> Value:
    """The value in a file that `save` wrote. If an algebra is given, the value must belong to it."""
    if algebra is not None and not isinstance(algebra, Algebra):
        raise AlgebraError(f"expected an algebra such as gl(3), not a {type(algebra).__name__}")
    source = read_source(as_path(path))
    document = _checked_document(source.name, source.text)
    owner = _owner(source.name, document.get("algebra"), algebra)
    try:
        return _Reader(owner, _field(document, "symbols", list)).value(document)
    except QalgebraError as error:
        if isinstance(error, LimitError):
            raise LimitError(f"{source.name}: {error.message}") from None
        raise ParseError(f"{source.name} is damaged: {error.message}") from None


def _identity(algebra: Algebra) -> dict[str, Any]:
    """What names an algebra. One from a user's rule file is known by the statements of that file."""
    rule_file = algebra.presentation.rule_file
    identity = {"name": rule_file.name, "parities": "".join(map(str, algebra.presentation.parities))}
    if rule_file is gl_rule_file():
        return identity
    words = [
        word for statement in split_statements(rule_file.source, ()) for word in statement.body.text.split()
    ]
    return {**identity, "rules": _checksum(words)}


def _checksum(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _tensor_record(x: Tensor) -> dict[str, Any]:
    """The terms stay in the basis that they are in, since leaving it can multiply their number."""
    terms = [
        [
            str(coefficient),
            *(to_text(tree.product_of(lower + cartan + upper)) for lower, cartan, upper in legs),
        ]
        for legs, coefficient in term_rows(x.algebra.bases, x._terms, x._basis)
    ]
    return {"legs": x.legs, "open": x._is_open, "terms": terms}


def _checked_document(name: str, text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise ParseError(f"{name} is not a file that qalgebra saved")
        version = document.get("version")
        if type(version) is int and version > VERSION:
            raise ParseError(
                f"{name} has the newer format {version}, and this qalgebra reads {VERSION}: upgrade it"
            )
        stated = document.pop("sha256", None)
        if type(version) is not int or version != VERSION or stated != _checksum(document):
            raise ParseError(f"{name} is damaged: its content does not match its checksum and version")
    except (ValueError, RecursionError) as error:
        raise ParseError(f"{name} is damaged, or is not JSON: {str(error)[:100]}") from None
    return document


def _owner(name: str, saved: object, given: Algebra | None) -> Algebra:
    if not isinstance(saved, dict) or not all(
        isinstance(saved.get(key), str) for key in ("name", "parities")
    ):
        raise ParseError(f"{name} is damaged: it names no algebra")
    is_gl = saved["name"] == "gl" and "rules" not in saved
    owner = gl(parity=saved["parities"]) if is_gl else None if given else _shipped(saved)
    described = owner or f"the algebra {saved['name'][:40]!r} of a rule file"
    if given is not None and _identity(given) != saved:
        other = " with other rules or indices" * (
            not is_gl and saved["name"] == given.presentation.rule_file.name
        )
        raise AlgebraError(f"{name} holds a value of {described}{other}, not of {given}")
    found = given or owner
    if found is None:
        raise AlgebraError(f"{name} holds a value of {described}: pass that algebra to load")
    return found


def _shipped(saved: dict[str, str]) -> Algebra | None:
    """The algebra of a rule file that comes with the package, if that is the one named."""
    if saved["name"] not in shipped_names():
        return None
    algebra = load_algebra(shipped_path(saved["name"]), parity=saved["parities"] or None)
    return algebra if _identity(algebra) == saved else None


def _field(record: object, key: str, kind: type) -> Any:
    if not isinstance(record, dict) or type(record.get(key)) is not kind:
        raise ParseError(f"the field {key} is missing or of the wrong type")
    return record[key]


def _formula(text: str, scope: Scope) -> Value:
    node = parse_expression(Span.whole(text))
    if not all(isinstance(part, _ALLOWED) for part in tree.walk(node)):
        raise ParseError(f"{text[:40]!r} is not a plain formula")
    return arithmetic(node, scope)


class _Reader:
    """Coefficients and monomials have separate names, since a symbol may be called like a generator."""

    def __init__(self, algebra: Algebra, symbols: list[str]) -> None:
        for name in symbols:
            check_name(name)
        self._algebra = algebra
        scalars = Scope({"q": q, **{name: symbol(name) for name in symbols}})
        names = algebra.presentation.rule_file.generator_names()
        generators = Scope({"q": q, **{name: algebra.scope[name] for name in names}})
        self._coefficient = cache(lambda text: Scalar(_formula(text, scalars)))
        self._monomial = cache(lambda text: algebra.tensor_of(_formula(text, generators)))

    def value(self, document: dict[str, Any]) -> Value:
        if "matrix" not in document:
            return self._tensor(_field(document, "tensor", dict))
        rows, modules = _field(document["matrix"], "rows", list), _field(document["matrix"], "acts_on", list)
        if not rows or any(type(row) is not list or len(row) != len(rows) for row in rows):
            raise ParseError("the matrix is not square")
        if not all(isinstance(name, str) and name in self._algebra.scope for name in modules):
            raise ParseError("the matrix acts on an unknown module")
        return from_rows(self._algebra, [list(map(self._tensor, row)) for row in rows], frozenset(modules))

    def _tensor(self, record: object) -> Value:
        legs, terms = _field(record, "legs", int), _field(record, "terms", list)
        if not 1 <= legs <= MOST_LEGS:
            raise ParseError(f"the number of legs is outside 1..{MOST_LEGS}")
        for term in terms:
            if type(term) is not list or len(term) != legs + 1 or not all(type(text) is str for text in term):
                raise ParseError("a term is not a coefficient and one monomial for each leg")
        value = total(
            self._coefficient(coefficient) * tensor(*map(self._monomial, monomials))
            for coefficient, *monomials in terms or [["0", *["1"] * legs]]
        )
        return on_legs(value, *range(1, legs + 1)) if _field(record, "open", bool) else value
