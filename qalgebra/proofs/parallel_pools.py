"""Where tasks run: in processes of our own, on a dask cluster, or on the caller's executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Executor, ProcessPoolExecutor
from importlib import import_module

from qalgebra.caches import collect_seldom
from qalgebra.errors import AlgebraError

# Seconds to wait for a scheduler to answer, and for it to have a worker.
_PATIENCE = 30


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """The caller's executor, which is left running. `width` tasks are given to it at a time."""

    def __init__(self, executor: Executor, width: int) -> None:
        self.executor = executor
        self.width = width

    def restart(self) -> bool:
        """Stop all running tasks and start afresh, if that is in our power."""
        return False

    def check(self) -> None:
        """Called during a long wait. Raises an error if nothing can come of waiting."""

    def close(self) -> None:
        pass


class Processes(Pool):
    def __init__(self, count: int) -> None:
        super().__init__(self._started(count), count)

    def _started(self, count: int) -> ProcessPoolExecutor:
        # A fork starts at once, with warm tables, but it is safe only where there is a single thread.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        context = multiprocessing.get_context("fork" if can_fork else "spawn")
        return ProcessPoolExecutor(count, context, _prepare_worker)

    def restart(self) -> bool:
        self.close()
        self.executor = self._started(self.width)
        return True

    def close(self) -> None:
        # Before Python 3.14 an executor has no public way to stop a task that is running.
        for process in list((getattr(self.executor, "_processes", None) or {}).values()):
            process.kill()
        self.executor.shutdown()


def _prepare_worker() -> None:
    """Ctrl-C is for the parent to handle, and a worker ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


class Cluster(Pool):
    def __init__(self, address: str, width: int | None) -> None:
        if not isinstance(address, str) or not address.strip():
            raise AlgebraError("a scheduler is given by its address, such as tcp://127.0.0.1:8786")
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise AlgebraError('a scheduler needs the extra `cluster`: pip install ".[cluster]"') from None
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except Exception as error:  # dask raises many kinds for a bad address
            raise AlgebraError(f"cannot reach a dask scheduler at {address}: {error}") from None
        self._given_width = width
        super().__init__(self._client.get_executor(pure=False), 1)
        try:
            self.check()
        except BaseException:
            self.close()
            raise

    def check(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
            self.width = self._given_width or 2 * max(1, sum(self._client.nthreads().values()))
        except Exception:  # as above, for a lost connection
            raise AlgebraError(f"the dask scheduler at {self._address} has no worker, or is gone") from None

    def close(self) -> None:
        self._client.close()
