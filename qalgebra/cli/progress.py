"""Progress on standard error, when that is a terminal."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from qalgebra.errors import printable


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("")
        yield lambda name, done, count: bar.update(
            task, description=printable(name), completed=done, total=count
        )


@contextmanager
def working() -> Iterator[None]:
    """Shows the time taken by one long computation, whose end cannot be foreseen."""
    if not sys.stderr.isatty():
        yield
        return
    started, finished = time.monotonic(), threading.Event()

    def show() -> None:
        line = ""
        while not finished.wait(1):
            line = f"working for {time.monotonic() - started:.0f} s; Ctrl-C stops it"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * (len(line) + 2)}\r", end="", file=sys.stderr, flush=True)

    clock = threading.Thread(target=show, daemon=True)
    clock.start()
    try:
        yield
    finally:
        finished.set()
        clock.join()
