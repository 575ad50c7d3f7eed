"""A file of the instances that have held so far, from which an interrupted run resumes.

It has a heading, then one line of JSON for each run of instances. Failures are not stored.
"""

from __future__ import annotations

import hashlib
import json
import os
from functools import cache
from pathlib import Path
from typing import BinaryIO

from qalgebra.algebra.algebra import Algebra
from qalgebra.errors import AlgebraError
from qalgebra.proofs.claims import Assertion
from qalgebra.proofs.prover import Finding
from qalgebra.shipped import RULES_FOLDER

_HEADING = b'{"format": "qalgebra checkpoint", "version": 1}\n'
# The instances of a line from `start` up to `stop`; a stop of None is the end of the line.
Span = tuple[int, int | None]


@cache
def program_digest() -> str:
    """Stands for the version: it changes with any of the package's code or rule files."""
    package = Path(__file__).parent.parent
    paths = [*sorted(package.rglob("*.py")), *sorted(package.rglob("*.lark"))]
    paths += sorted(path for path in RULES_FOLDER.iterdir() if path.suffix in (".rules", ".maps"))
    return _digest([path.read_text("utf-8") for path in paths])


def line_key(assertion: Assertion, algebra: Algebra, heights: tuple[int | None, ...]) -> str | None:
    """Equal only for the same statement, definitions, rules, parities, height and version."""
    presentation = algebra.presentation
    try:
        statement = repr((assertion.body, assertion.definitions))
    except (RecursionError, ValueError):
        return None
    rules = [type(algebra).__name__, presentation.rule_file.source.text, presentation.parities]
    return _digest([program_digest(), rules, statement, heights])


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, (str, os.PathLike)):
            raise AlgebraError(f"a checkpoint is the name of a file, not a {type(path).__name__}")
        self._path = Path(path)
        self._saved: dict[str, dict[int, tuple[Span, Finding]]] = {}
        try:
            if self._path.exists() and not self._path.is_file():
                raise AlgebraError(f"the checkpoint {path} is not a regular file")
            self._file: BinaryIO = self._path.open("a+b")
        except (OSError, ValueError) as error:
            raise self._unusable(error) from None
        self._file.seek(0)
        heading = self._file.readline(len(_HEADING))
        if heading and heading != _HEADING:
            self._file.close()
            raise AlgebraError(f"{path} is not a checkpoint in this version's format; name another file")
        last = heading
        for last in self._file:
            self._read(last)
        if not last.endswith(b"\n"):
            self._write(b"\n" if heading else _HEADING)

    def _unusable(self, error: Exception) -> AlgebraError:
        return AlgebraError(f"cannot write the checkpoint {self._path}: {getattr(error, 'strerror', error)}")

    def _read(self, line: bytes) -> None:
        """A line that is cut short or damaged is left out, so its instances are worked out again."""
        try:
            *entry, checksum = json.loads(line)
            key, start, stop, held, height, modules = entry
        except (ValueError, TypeError, RecursionError):
            return
        if checksum == _digest(entry):
            finding = Finding(held, height, dict.fromkeys(modules))
            self._saved.setdefault(key, {})[start] = ((start, stop), finding)

    def saved(self, key: str) -> dict[int, tuple[Span, Finding]]:
        """What is known of a line, by the instance at which each entry starts."""
        return self._saved.get(key, {})

    def save(self, key: str, span: Span, finding: Finding) -> None:
        if finding == Finding(finding.held, finding.height, finding.modules):
            entry = [key, *span, finding.held, finding.height, list(finding.modules)]
            self._write(json.dumps([*entry, _digest(entry)]).encode() + b"\n")

    def _write(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise self._unusable(error) from None

    def close(self) -> None:
        try:
            self._file.close()
        except OSError as error:
            raise self._unusable(error) from None
