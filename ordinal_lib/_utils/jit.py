"""The package's only use of numba, which is imported when compiled code is first needed.

`@compiled` marks a function that Python calls at speed. `@jitable` marks the functions under it:
they are compiled into their callers, and stay plain Python when Python calls them.

Each function takes time to compile, and so does every level of calls above it, because numba
optimizes a callee again inside each caller. `make bench only=first` measures the total.
"""

import ast
import hashlib
import multiprocessing
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, partial, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from .files import write_whole
from .parallel import ctrl_c_held_back

Function = TypeVar("Function", bound=Callable[..., Any])

PACKAGE = Path(__file__).parents[1]
NOTICE = "Compiling for this machine. That takes up to a minute, and is saved for later runs."
UNSAVED = "Compiling, for up to a minute. To save that, set NUMBA_CACHE_DIR to a writable folder."
# No fastmath, so that results do not depend on the processor. Leaving out the unused wrappers saves
# compiling time, but numba does not document those two options, so pyproject.toml caps its version.
OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
INNER: Any = {"no_cpython_wrapper": True}

_compilers: dict[Any, Callable[[], Any]] = {}  # for each marked function, how to get its dispatcher
_cached: list[Any] = []  # the dispatchers that keep their code on disk
_preparing = threading.Lock()


def jitable(function: Function) -> Function:
    _compilers[function] = partial(_inner_dispatcher, function)
    return function


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with _preparing:  # so that threads share one dispatcher, and compile only once
            dispatcher = _dispatcher(function)
        if dispatcher is function:  # NUMBA_DISABLE_JIT is set
            return function(*arguments)
        known = len(dispatcher.overloads)
        try:
            return dispatcher(*arguments)
        except OSError:  # it is compiled now, but could not be saved
            return dispatcher(*arguments)
        finally:
            if len(dispatcher.overloads) > known:
                _record_checksums()

    _compilers[call] = partial(_dispatcher, function)
    return cast(Function, call)


@cache
def _dispatcher(function: FunctionType) -> Any:
    from numba import config, njit

    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    _listen()
    # numba discards its cache when the function's own file changes, even in a docstring, and keeps
    # it when a callee's file changes. So it is shown a file that never changes, and a name that
    # changes with any compiled code.
    code = function.__code__.replace(co_filename=str(PACKAGE / "py.typed"), co_firstlineno=1)
    stand_in = FunctionType(code, _compiled_globals(function))
    stand_in.__qualname__ += f"_{_fingerprint()}"
    try:
        dispatcher = njit(stand_in, cache=True, nogil=True, **OPTIONS)
        record, checksum, files = _checksum(dispatcher)
        if not (record.exists() and record.read_bytes() == checksum):
            for file in files:  # damaged machine code would load, and then crash
                file.unlink(missing_ok=True)
        _cached.append(dispatcher)
        return dispatcher
    except (RuntimeError, OSError):  # nowhere to write: compile in every process
        return njit(stand_in, nogil=True, **OPTIONS)


@cache
def _inner_dispatcher(function: FunctionType) -> Any:
    from numba import njit

    stand_in = FunctionType(function.__code__, _compiled_globals(function))
    return njit(stand_in, **OPTIONS, **INNER)


def _compiled_globals(function: FunctionType) -> dict[str, Any]:
    """A function's globals, with numba's dispatchers in place of the functions that it calls."""
    used = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    marked = {
        name: f for name, f in used.items() if isinstance(f, FunctionType) and f in _compilers
    }
    return function.__globals__ | {name: _compilers[f]() for name, f in marked.items()}


def _checksum(dispatcher: Any) -> tuple[Path, bytes, list[Path]]:
    """Where the checksum of a function's cache is kept, its value now, and the cache's files."""
    folder, name = Path(dispatcher.stats.cache_path), dispatcher.py_func.__qualname__
    version = "{}{}".format(*sys.version_info)
    files = sorted(folder.glob(f"*.{name}-*.py{version}*.nb[ic]"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files))
    return folder / f"{name}.py{version}.sha256", digest.digest(), files


def _record_checksums() -> None:
    """For every function that has just been compiled, some perhaps as callees of another."""
    for dispatcher in _cached:
        if dispatcher.stats.cache_misses:
            with suppress(OSError):
                write_whole(*_checksum(dispatcher)[:2])


def compiled_sources() -> list[Path]:
    """The files that use this module. Constants that compiled code reads must be in one of them."""
    return [path for path in sorted(PACKAGE.rglob("*.py")) if b"jit import" in path.read_bytes()]


@cache
def _fingerprint() -> str:
    """A digest of the code in those files, without their comments and docstrings."""
    digest = hashlib.sha256()
    for path in compiled_sources():
        tree = ast.parse(path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                node.body = node.body[ast.get_docstring(node) is not None :]
        digest.update(ast.dump(tree).encode())
    return digest.hexdigest()[:8]


@cache
def _listen() -> None:
    """Say that we are compiling, and put off Ctrl-C meanwhile, because LLVM would swallow it."""
    from numba.core import event

    in_progress: list[ExitStack] = []

    class Listener(event.Listener):
        def on_start(self, start: event.Event) -> None:
            dispatcher = start.data["dispatcher"]
            in_progress.append(ExitStack())
            if str(dispatcher.py_func.__module__).startswith(PACKAGE.name):
                in_progress[-1].enter_context(ctrl_c_held_back())
                if len(in_progress) == 1:
                    _announce(NOTICE if dispatcher.stats.cache_path else UNSAVED)

        def on_end(self, end: event.Event) -> None:
            if in_progress:  # another thread may have been compiling when we began to listen
                in_progress.pop().close()

    event.register("numba:compile", Listener())


@cache
def _announce(message: str) -> None:
    """Say it once. Of several processes, only the first speaks."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    if kernel and not kernel.get_parent().get("content", {}).get("allow_stdin"):
        # Nobody is at this notebook, and nbval would take the notice for a changed output.
        kernel.log.warning(message)
    elif sys.stderr and multiprocessing.parent_process() is None:
        print(message, file=sys.stderr, flush=True)
