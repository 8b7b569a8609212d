"""Plain loops in place of NumPy calls that numba takes seconds to compile."""

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import inner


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
