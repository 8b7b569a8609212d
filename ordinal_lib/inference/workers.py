"""Threads for the compiled search, with a progress bar and a prompt Ctrl-C."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

import numpy as np
from tqdm import tqdm

from ordinal_lib import checks
from ordinal_lib.interrupts import ctrl_c_held_back

Answer = TypeVar("Answer")
MAX_WORKERS = 256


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
