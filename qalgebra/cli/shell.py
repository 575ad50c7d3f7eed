"""The command `shell`: a prompt that remembers definitions and the last result."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qalgebra.algebra.algebra import Algebra
from qalgebra.api.runs import Run
from qalgebra.api.storage import load, save
from qalgebra.cli.formats import FORMATS, formatted
from qalgebra.cli.limiting import time_limit
from qalgebra.cli.progress import working
from qalgebra.cli.tables import print_report
from qalgebra.errors import AlgebraError, ParseError, QalgebraError, Source
from qalgebra.language.definitions import Definition, Given, Let, Symbols, read_definition, symbol_names
from qalgebra.language.evaluator import arithmetic
from qalgebra.language.resolution import resolved
from qalgebra.language.values import Value
from qalgebra.proofs.claims import read_claims
from qalgebra.quantum.writing import BASES, SIDES
from qalgebra.syntax.parser import Span, parse_expression
from qalgebra.syntax.statements import split_statements

if TYPE_CHECKING:
    from qalgebra.language.scope import Scope

_HELP = """\
e1 f1                     an expression: prints its normal form
S(e[1]) == -e[1]/q        an identity: proves or refutes it
let x = e1 f1             names a value; also let X[i] = ... and let g(x) = ...
symbols a b               declares commuting parameters
ans, or _                 the last result
format text|latex|sympy|json, basis E|Eprime|chevalley, raising right|left
                          how results are shown; the last result is shown again
save FILE, load FILE      the last result to or from a file
names                     every name that is defined
help, quit

Tab completes a name, the arrow keys recall earlier lines, and Ctrl-C stops a computation.
A line that ends in an operator or has an open bracket goes on; an empty line ends it."""
_LAST = "ans"
_BARE_UNDERSCORE = re.compile(r"(?<![\w)\]}'])_(?![\w{\\])")
_UNFINISHED = re.compile(r"(?:[-+*/^⊗=:,]|\\\\)\s*$")
_HISTORY_LENGTH = 2000


class Session:
    """What a shell remembers. A line that fails changes no definition."""

    def __init__(self, algebra: Algebra, symbols: object = None) -> None:
        self._algebra = algebra
        self._definitions: tuple[Definition, ...] = (Symbols(symbol_names(symbols)),)
        self._scope = algebra.scope.defining(self._definitions[0])
        self._last: Value = None
        self._style = {"format": "text", "basis": "E", "raising": "right"}
        self._commands: dict[str, Callable[[str], None]] = {
            "help": lambda _: print(_HELP),
            "names": lambda _: print(" ".join(self._with_last()[1].visible_names())),
            "save": lambda path: save(self._result(), _file_name(path)),
            "load": lambda path: self._show(load(_file_name(path), self._algebra)),
            "format": lambda choice: self._choose("format", choice, FORMATS),
            "basis": lambda choice: self._choose("basis", choice, BASES),
            "raising": lambda choice: self._choose("raising", choice, SIDES),
        }

    def completions(self, start: str) -> list[str]:
        names = {*self._with_last()[1].visible_names(), *self._commands, "let", "symbols", "quit"}
        return sorted(name for name in names if name.startswith(start))

    def run(self, text: str) -> None:
        word, _, rest = text.strip().partition(" ")
        if word in self._commands and word not in self._scope:
            self._commands[word](rest.strip())
            return
        for statement in split_statements(
            Source("input", _BARE_UNDERSCORE.sub(_LAST, text)), ("let", "symbols")
        ):
            if statement.keyword:
                self._define(read_definition(statement))
            elif _is_identity(statement.body):
                self._prove(statement.body.text)
            else:
                scope = self._with_last()[1]
                with working():
                    value = self._algebra(
                        arithmetic(resolved(parse_expression(statement.body), scope), scope)
                    )
                self._show(value)

    def _with_last(self) -> tuple[tuple[Definition, ...], Scope]:
        if self._last is None or any(isinstance(d, Let) and d.name == _LAST for d in self._definitions):
            return self._definitions, self._scope
        given = Given(_LAST, self._last)
        return (*self._definitions, given), self._scope.defining(given)

    def _define(self, definition: Definition) -> None:
        definitions, scope = self._with_last()
        scope = scope.defining(definition)
        if isinstance(definition, Let):
            with working():
                scope[definition.name]  # an error in a value shows now, and not at its first use
        self._definitions, self._scope = (*definitions, definition), scope

    def _prove(self, text: str) -> None:
        claims = read_claims(Source("input", text), self._with_last()[0])
        with working():
            report = Run(algebra=self._algebra).decide(claims)
        print_report(report, claims, as_json=False, in_full=False)

    def _result(self) -> Value:
        if self._last is None:
            raise AlgebraError("there is no result yet")
        return self._last

    def _show(self, value: Value) -> None:
        self._last = value  # kept even if it cannot be shown
        with working():
            text = formatted(value, **self._style)
        print(text)

    def _choose(self, setting: str, choice: str, choices: tuple[str, ...]) -> None:
        if choice not in choices:
            raise ParseError(f"write {setting} and one of {', '.join(choices)}")
        style = {**self._style, setting: choice}
        formatted(self._algebra(0), **style)  # refuses settings that do not go together
        self._style = style
        if self._last is not None:
            self._show(self._last)


def _file_name(text: str) -> str:
    if not text:
        raise ParseError("expected the name of a file")
    return os.path.expanduser(text.strip("\"'"))


def _is_identity(span: Span) -> bool:
    """A sign inside an expression, as in leg=1 or `if i == j`, does not make one."""
    if span.text.startswith("check "):
        return True
    with suppress(QalgebraError):
        parse_expression(span)
        return False
    return any(sign in span.text for sign in ("=", "≠", r"\ne"))


def run_shell(algebra: Algebra, symbols: object = None, timeout: float | None = None) -> None:
    """Read lines until `quit` or the end of the input. The timeout is for each line."""
    with time_limit(timeout):
        session = Session(algebra, symbols)
    is_terminal = sys.stdin.isatty()
    if is_terminal:
        print(f"qalgebra in {algebra}. Type help, or quit.", file=sys.stderr)
    with _line_editing(session, is_terminal):
        while True:
            try:
                text = _read(f"{algebra}> " * is_terminal)
                if text.strip() in ("quit", "exit", "quit()", "exit()"):
                    return
                with time_limit(timeout):
                    session.run("help" if text.strip() == "?" else text)
            except EOFError:
                print(end="\n" * is_terminal)
                return
            except KeyboardInterrupt:
                print("\ninterrupted", file=sys.stderr)
            except (QalgebraError, UnicodeError) as error:
                print(f"error: {error}", file=sys.stderr)
            except MemoryError:
                print("error: the computation ran out of memory", file=sys.stderr)


def _read(prompt: str) -> str:
    """One statement. An open bracket waits for more only at a terminal, so a script stays in step."""
    text = input(prompt)
    with suppress(EOFError):
        while prompt and _is_unfinished(text) and (more := input("... ".rjust(len(prompt)))).strip():
            text += "\n" + more
    return text


def _is_unfinished(text: str) -> bool:
    code = text.rpartition("\n")[2].partition("#")[0]
    opened = sum(map(text.count, ("(", "[", "{", r"\begin"))) - sum(map(text.count, (")", "]", "}", r"\end")))
    return opened > 0 or bool(_UNFINISHED.search(code))


@contextmanager
def _line_editing(session: Session, is_terminal: bool) -> Iterator[None]:
    readline: Any = None
    if is_terminal:
        with suppress(ImportError):
            readline = import_module("readline")
    if readline is None:
        yield
        return
    history = Path(
        os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "qalgebra", "history"
    )
    readline.set_completer(lambda start, position: [*session.completions(start), None][position])
    readline.set_completer_delims(" \t\n+-*/^=<>!,:()[]{}⊗\\$")
    readline.parse_and_bind(
        "bind ^I rl_complete" if "libedit" in (readline.__doc__ or "") else "tab: complete"
    )
    readline.set_history_length(_HISTORY_LENGTH)
    # A history that cannot be read or kept must not stop the work.
    with suppress(OSError):
        readline.read_history_file(history)
    try:
        yield
    finally:
        with suppress(OSError):
            history.parent.mkdir(parents=True, exist_ok=True)
            readline.write_history_file(history)
