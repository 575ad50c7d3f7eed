"""Bounded tables of results. Forgetting one costs time and never changes an answer."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

Key = TypeVar("Key")
Value = TypeVar("Value")

# About how many bytes all tables together may hold between two products.
_BUDGET = 400_000_000

_tables: WeakValueDictionary[int, dict[Any, Any]] = WeakValueDictionary()
_lock = RLock()
# Threads may lose an update to this count, which only delays the next clearing a little.
_held = 0


class Table(dict[Key, Value], Generic[Key, Value]):
    """A dictionary that is emptied with all the others. Read it with `get`: a key may go at any time."""

    def __init__(self) -> None:
        with _lock:
            _tables[id(self)] = self

    def keep(self, key: Key, value: Value, size: int) -> Value:
        """Store a value that takes about `size` bytes."""
        global _held
        self[key] = value
        _held += size
        return value


class Memo(Table[str, Value]):
    """A small result for each word, worked out when it is first looked up."""

    def __init__(self, function: Callable[[str], Value]) -> None:
        super().__init__()
        self._function = function

    def __missing__(self, word: str) -> Value:
        return self.keep(word, self._function(word), 250 + 2 * len(word))


def remembered(function: Callable[..., Value], size: Callable[[Value], int]) -> Callable[..., Value]:
    """The function, with a table of its results by their positional arguments."""
    table: Table[tuple[Any, ...], Value] = Table()

    def lookup(*arguments: Any) -> Value:
        value = table.get(arguments)
        if value is None:
            value = function(*arguments)
            table.keep(arguments, value, 200 + size(value))
        return value

    return lookup


@contextmanager
def collector_paused() -> Iterator[None]:
    """Terms form no cycles, yet Python's search for cycles can take half the time of a large product."""
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()


def collect_seldom() -> None:
    """For a process that only computes: search for cycles far less often than Python would."""
    gc.set_threshold(100_000, 20, 100)


def trim() -> None:
    """Empty the tables once they are over the budget. Called between products, so that each can finish."""
    if _held > _BUDGET:
        clear_caches()


def clear_caches() -> None:
    """Forget the remembered products of every algebra. Elements stay valid."""
    global _held
    with _lock:
        for table in list(_tables.values()):
            table.clear()
        _held = 0
