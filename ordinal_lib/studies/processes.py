"""Worker processes that do not outlive the process that started them."""

import os
from typing import Any

from joblib import Parallel
from joblib.parallel import LokyBackend, get_active_backend

from ordinal_lib.interrupts import end_with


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
