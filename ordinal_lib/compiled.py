"""The one way this package calls numba."""

import hashlib
from collections.abc import Callable
from functools import singledispatch
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])


def _fingerprint() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"@compiled" in s)).hexdigest()[:8]


_FINGERPRINT = _fingerprint()


def compiled(function: Function) -> Function:
    """Compile on first use. No fastmath, so that results do not depend on the processor."""
    # numba watches only a function's own file, and would keep stale copies of its callees.
    function.__qualname__ += f"_{_FINGERPRINT}"
    dispatcher = numba.njit(function, nogil=True, error_model="numpy")
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        pass  # Nowhere to write a cache: compile in every process.
    return cast(Function, dispatcher)


def by_first_argument(generic: Callable[..., Any]) -> Any:
    """`functools.singledispatch` on a named tuple, which works in compiled code too.

    There the choice is made while compiling, so a version that is not used is never compiled.
    """
    dispatcher = singledispatch(generic)

    @overload(dispatcher, strict=False, jit_options={"error_model": "numpy"})
    def choose(first: Any, *_: Any) -> Any:
        return interpreted(dispatcher.dispatch(first.instance_class))

    return dispatcher


def interpreted(function: Function) -> Function:
    """The plain Python behind a compiled function, for one call that is not worth compiling."""
    return cast(Function, getattr(function, "py_func", function))
