"""The one way this package calls numba.

`@compiled` marks what Python calls at speed. `@inner` marks the functions under those: they are
compiled into their callers, and run as plain Python when Python calls them.

Each function takes time to compile, and so does every level of calls above it, since numba
optimizes a callee again inside each caller. `make bench only=first` measures the total.

Plain loops in place of NumPy calls that numba takes seconds to compile.
"""

import hashlib
import multiprocessing
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, singledispatch
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import types
from numba.core import event, serialize
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher
from numba.extending import overload

from .checks import Array
from .parallel import ctrl_c_held_back

Function = TypeVar("Function", bound=Callable[..., Any])

NOTICE = "Compiling for this machine. That takes up to a minute, and is saved for later runs."
UNSAVED = "Compiling, for up to a minute. To save that, set NUMBA_CACHE_DIR to a writable folder."
# No fastmath, so that results do not depend on the processor.
OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    # numba watches only a function's own file, and would keep stale copies of its callees.
    function.__qualname__ += f"_{_fingerprint()}"
    dispatcher = _Compiled(function, targetoptions=OPTIONS | {"nogil": True})
    with suppress(RuntimeError):  # nowhere to write: compile in every process
        dispatcher.enable_caching()
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    return cast(Function, _Inner(function, targetoptions=OPTIONS | {"no_cpython_wrapper": True}))


def by_first_argument(generic: Callable[..., Any]) -> Any:
    """`functools.singledispatch` on a named tuple, which works in compiled code too.

    There the choice is made while compiling, so a version that is not used is never compiled.
    """
    dispatcher = singledispatch(generic)

    @overload(dispatcher, strict=False, jit_options={"error_model": "numpy"})
    def choose(first: Any, *_: Any) -> Any:
        return dispatcher.dispatch(first.instance_class).py_func  # type: ignore[attr-defined]

    return dispatcher


class _Dispatcher(CPUDispatcher):
    def compile(self, sig: Any) -> Any:
        with ctrl_c_held_back():
            return super().compile(sig)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Otherwise f(x, 1) and f(x, -1) would each be compiled for their constant.
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _Inner(_Dispatcher):
    def __call__(self, *args: Any) -> Any:
        return self.py_func(*args)


class _Compiled(_Dispatcher):
    def enable_caching(self) -> None:
        self._cache = _Cache(self.py_func)


class _Cache(FunctionCache):
    """A cache that is damaged or cannot be written costs time, and does not stop an analysis."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file: Any = _Checksummed(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _Checksummed:
    """Damaged machine code would load, and then crash. zlib's checksum refuses it first."""

    def __init__(self, file: Any) -> None:
        self.file, self.flush = file, file.flush

    def save(self, key: Any, data: Any) -> None:
        self.file.save(key, zlib.compress(serialize.dumps(data)))

    def load(self, key: Any) -> Any:
        packed = self.file.load(key)
        return packed and pickle.loads(zlib.decompress(packed))


class _Announcer(event.Listener):
    """Says that we are compiling, once. Of several processes, only the first speaks."""

    said = False

    def on_start(self, start: event.Event) -> None:
        dispatcher = start.data["dispatcher"]
        if isinstance(dispatcher, _Compiled) and not self.said:
            self.said = True
            if multiprocessing.parent_process() is None:
                _tell(NOTICE if dispatcher.stats.cache_path else UNSAVED)

    def on_end(self, end: event.Event) -> None:
        pass


def _tell(message: str) -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    if kernel and not kernel.get_parent().get("content", {}).get("allow_stdin"):
        # Nobody is at this notebook, and nbval would take the notice for a changed output.
        kernel.log.warning(message)
    elif sys.stderr:
        print(message, file=sys.stderr, flush=True)


@cache
def _fingerprint() -> str:
    """Of the files whose code or constants can end up in compiled code."""
    package, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"ordinal_lib.compiled" in source or path.is_relative_to(package / "inference"):
            digest.update(source)
    return digest.hexdigest()[:8]


event.register("numba:compile", _Announcer())


@inner
def extremes(values: Array) -> tuple[float, float]:
    """The least and the greatest."""
    least, most = np.inf, -np.inf
    for value in values.flat:
        least, most = min(least, value), max(most, value)
    return least, most


@inner
def kth_largest(values: Array, k: int) -> float:
    """By Hoare's selection."""
    a, place = values.copy(), len(values) - k
    first, last = 0, len(a) - 1
    while first < last:
        pivot, i, j = a[place], first, last
        while i <= j:
            while a[i] < pivot:
                i += 1
            while a[j] > pivot:
                j -= 1
            if i <= j:
                a[i], a[j] = a[j], a[i]
                i, j = i + 1, j - 1
        if j < place:
            first = i
        if place < i:
            last = j
    return a[place]
