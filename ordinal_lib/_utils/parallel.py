"""Threads, worker processes and progress bars, all of which stop cleanly on Ctrl-C.

joblib and tqdm are imported when they are used, because the quickest commands need neither.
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
    """Put off Ctrl-C until this block or a nested one ends, and yield the presses so far.

    An interrupt can otherwise strand one of a thread pool's locks.
    """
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


def progress_bar(wanted: bool | None, **options: Any) -> Any:
    """By default a bar appears after two seconds, and only where somebody is watching."""
    from tqdm import tqdm

    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        options |= {"delay": 2}
    return tqdm(disable=not checks.flag(wanted, "progress"), leave=False, **options)


class Workers:
    """A pool of threads for compiled code, which releases the interpreter's lock."""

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


def in_processes(
    task: Callable[..., Answer], jobs: Sequence[tuple[Any, ...]], processes: int, *, ordered: bool
) -> Iterator[Answer]:
    """Yield each job's answer as it comes. A joblib backend that the user has set up, such as
    Dask, is left as it is, and the default one's processes do not outlive this one."""
    from joblib import Parallel, delayed, effective_n_jobs
    from joblib.parallel import LokyBackend, get_active_backend

    class Tethered(LokyBackend):  # joblib 1.4 has no other way to pass an initializer
        def configure(self, *args: Any, **options: Any) -> int:
            tether = {"initializer": end_with, "initargs": (os.getpid(),)}
            return super().configure(*args, **(options | tether))

    tasks, (active, _), backend = [delayed(task)(*job) for job in jobs], get_active_backend(), None
    if type(active) is LokyBackend and not getattr(active, "backend_kwargs", None):
        threads = active.inner_max_num_threads
        backend = Tethered(nesting_level=active.nesting_level, inner_max_num_threads=threads)
    if active.supports_return_generator:
        return_as = "generator" if ordered else "generator_unordered"
        yield from Parallel(processes, backend=backend, return_as=return_as)(tasks)
        return
    with Parallel(processes) as run:  # in batches, so that progress is still shown and saved
        size = 4 * effective_n_jobs(processes)
        for start in range(0, len(tasks), size):
            yield from run(tasks[start : start + size])
