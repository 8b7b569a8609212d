"""What the index of a pandas Series says about its numbers. pandas itself is not loaded."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, warn


def has_categories(values: Any, name: str) -> bool:
    """Whether this is a pandas Series whose index holds categories, and not row numbers."""
    index = getattr(values, "index", None)
    if index is None or not hasattr(index, "dtype"):
        return False
    if index.dtype.kind not in "iu" or index.name is not None or index.hasnans:
        return True
    if list(index) == list(range(1, len(index) + 1)):
        return True
    counted = values.name in ("count", "proportion") and type(index).__name__ != "RangeIndex"
    if counted or list(index) == list(range(len(index))):
        return counted
    if values.name is not None:  # a column of a frame, from which some rows were chosen
        warn(
            f"The index of {name}, from {index[0]} to {index[-1]}, was taken for row numbers. If "
            'it holds the codes of the answers, name it with .rename_axis("answer"). If not, drop '
            "it with .to_numpy()."
        )
    return values.name is None


def distributions(mu: ArrayLike, nu: ArrayLike) -> tuple[Array, Array]:
    """Two lists of shares, checked, whose indexes agree if they have any."""
    if has_categories(mu, "mu") and has_categories(nu, "nu"):
        _check_same_scale(mu, nu)
    return checks.distributions(mu, nu)


def _check_same_scale(mu: Any, nu: Any) -> None:
    """Shares are taken by position, and value_counts() has an order and categories of its own."""
    ours, theirs = (list(map(str, each.index)) for each in (mu, nu))
    remedy = "Put both on one scale, with .reindex(order, fill_value=0).to_numpy()."
    numbers = mu.index.dtype.kind in "iuf" and nu.index.dtype.kind in "iuf"
    if numbers:
        ours, theirs = (list(map(str, each.index.astype(float))) for each in (mu, nu))
    if ours != theirs and (numbers or set(ours) & set(theirs)):
        raise ValueError(f"mu is indexed by {list(mu.index)} and nu by {list(nu.index)}. {remedy}")
    rising = mu.index.is_monotonic_increasing
    if numbers or getattr(mu.index, "ordered", False):
        doubtful = not (rising or mu.index.is_monotonic_decreasing) or mu.index.hasnans
        doubtful |= mu.index.dtype.kind in "iuf" and len(set(np.diff(mu.index))) > 1
    else:
        doubtful = rising or (mu.is_monotonic_decreasing and nu.is_monotonic_decreasing)
    if doubtful and mu.name == "proportion" and len(ours) > 2:
        warn(f"The shares were taken one step apart, in the order {list(mu.index)}. {remedy}")
