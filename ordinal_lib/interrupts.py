"""Stopping cleanly: Ctrl-C put off until it is safe, and no process left behind.

A thread pool can strand a lock on Ctrl-C, and LLVM swallow it.
"""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
