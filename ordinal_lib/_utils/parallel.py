"""Stopping cleanly: Ctrl-C put off until it is safe, and no process left behind.

A thread pool can strand a lock on Ctrl-C, and LLVM swallow it.

Threads for the compiled search, with a progress bar and a prompt Ctrl-C.

Worker processes that do not outlive the process that started them.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Self, TypeVar

import numpy as np
from joblib import Parallel
from joblib.parallel import LokyBackend, get_active_backend
from tqdm import tqdm

from . import checks

Answer = TypeVar("Answer")
MAX_WORKERS = 256


class _Holder:
    """Stands in for the handler of Ctrl-C, and only takes note."""

    def __init__(self, handler: Callable[..., object]) -> None:
        self.handler = handler
        self.pressed: list[int] = []

    def __call__(self, number: int, _: object) -> None:
        self.pressed.append(number)


@contextmanager
def ctrl_c_held_back() -> Iterator[list[int]]:
    """Yields the presses so far, and acts on them when any such block ends, a nested one too."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(before):
        yield []
        return
    holder = before if isinstance(before, _Holder) else _Holder(before)
    signal.signal(signal.SIGINT, holder)
    try:
        yield holder.pressed
    finally:
        signal.signal(signal.SIGINT, before)
    if holder.pressed:
        holder.pressed.clear()
        holder.handler(signal.SIGINT, None)


def end_with(parent: int) -> None:
    """End this process once its parent has gone. A handler in the parent would miss SIGKILL."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":  # on Windows an orphan keeps its parent's id
        threading.Thread(target=watch, daemon=True).start()


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return checks.whole_number(workers, "workers", 1, MAX_WORKERS)
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MAX_WORKERS)


def progress_bar(wanted: bool | None, **options: Any) -> tqdm:
    """By default a bar appears after two seconds, and only where somebody is watching."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        options |= {"delay": 2}
    return tqdm(disable=not checks.flag(wanted, "progress"), leave=False, **options)


class Workers:
    def __init__(self, count: int | None, progress: bool | None) -> None:
        self.stop = np.zeros(1, np.int64)  # compiled loops poll this; they cannot see signals
        self._pool = ThreadPoolExecutor(worker_count(count))
        self._bar = progress_bar(progress, total=0, desc="Searching", unit=" tasks")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop[0] = 1
        self._pool.shutdown(cancel_futures=True)
        self._bar.close()

    def map(self, task: Callable[..., Answer], jobs: Sequence[tuple[Any, ...]]) -> list[Answer]:
        with ctrl_c_held_back() as pressed:
            futures = [self._pool.submit(task, *job) for job in jobs]
            self._bar.total += len(jobs)
            pending = set(futures)
            while pending and not pressed:
                done, pending = wait(pending, timeout=0.2)
                self._bar.update(len(done))
        return [future.result() for future in futures]


class _Tethered(LokyBackend):
    # joblib 1.4 has no other way to pass an initializer.
    def configure(self, *args: Any, **options: Any) -> int:
        tether = {"initializer": end_with, "initargs": (os.getpid(),)}
        return super().configure(*args, **(options | tether))


def parallel(jobs: int, return_as: str) -> Parallel:
    """joblib's `Parallel`. A backend that the user has set up, such as Dask, is left as it is."""
    active, _ = get_active_backend()
    if type(active) is not LokyBackend or getattr(active, "backend_kwargs", None):
        return Parallel(jobs, return_as=return_as)
    backend = _Tethered(
        nesting_level=active.nesting_level, inner_max_num_threads=active.inner_max_num_threads
    )
    return Parallel(jobs, backend=backend, return_as=return_as)
