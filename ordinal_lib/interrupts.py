"""Ctrl-C, put off until it is safe. A thread pool can strand a lock on it, and LLVM swallow it."""

import signal
import threading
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
