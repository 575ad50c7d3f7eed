"""The options --limit and --timeout."""

from __future__ import annotations

import _thread
import inspect
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated, Any

import typer

from qalgebra.bounds import limits
from qalgebra.errors import LimitError, ParseError

LimitOption = Annotated[
    list[str] | None,
    typer.Option("--limit", metavar="NAME=VALUE", help=f"Change a limit: {', '.join(asdict(limits))}."),
]
TimeoutOption = Annotated[
    float | None, typer.Option("--timeout", metavar="SECONDS", help="Give up after this long, with status 2.")
]
_LONGEST_TIMEOUT = 10**7


class _TimeIsUp(KeyboardInterrupt):
    """Travels as Ctrl-C does, so that nothing on the way takes it for the failure of one claim."""


def with_limits(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with the two options added."""

    def limited(*, limit: list[str] | None = None, timeout: float | None = None, **arguments: Any) -> None:
        with changed_limits(limit or []), time_limit(timeout):
            command(**arguments)

    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in (("limit", LimitOption), ("timeout", TimeoutOption))
    ]
    parameters = [*inspect.signature(command, eval_str=True).parameters.values(), *added]
    limited.__name__, limited.__doc__ = command.__name__, command.__doc__
    limited.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    limited.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return limited


@contextmanager
def changed_limits(settings: Sequence[str]) -> Iterator[None]:
    before = asdict(limits)
    try:
        for setting in settings:
            name, _, value = (part.strip() for part in setting.partition("="))
            digits = value.replace(",", "").replace("_", "")
            if name not in before or not (digits.isascii() and digits.isdigit() and len(digits) < 19):
                names = ", ".join(before)
                raise ParseError(
                    f"cannot read {setting[:40]!r} as a limit: write NAME=NUMBER, for one of {names}"
                )
            setattr(limits, name, int(digits))
        yield
    finally:
        for name, size in before.items():
            setattr(limits, name, size)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    if seconds is None:
        yield
        return
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise ParseError(f"a timeout is a number of seconds above 0 and up to {_LONGEST_TIMEOUT:,}")
    try:
        with _alarm(seconds):
            yield
    except _TimeIsUp:
        raise LimitError(f"the time is past the limit (timeout = {seconds:g} s)") from None


def _ring(_number: int, _frame: object) -> None:
    raise _TimeIsUp


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    has_timer = hasattr(signal, "setitimer")
    number = signal.SIGALRM if has_timer else signal.SIGTERM
    before = signal.signal(number, _ring)
    timer = threading.Timer(seconds, _thread.interrupt_main, [number])
    try:
        if has_timer:
            # It rings again each second, in case Python dropped the exception in a finalizer.
            signal.setitimer(signal.ITIMER_REAL, seconds, 1)
        else:
            timer.start()
        yield
    finally:
        if has_timer:
            signal.setitimer(signal.ITIMER_REAL, 0)
        timer.cancel()
        signal.signal(number, before)
