"""Argument checks. Every message names the argument and what it should be."""

import warnings
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

MAX_CATEGORIES = 200
MAX_WEIGHT_RATIO = 1e6
# Wide enough for float32 shares, too narrow for shares rounded by hand.
SUM_TOLERANCE = 1e-6


def frozen(values: ArrayLike) -> Array:
    array = np.array(values)
    array.flags.writeable = False
    return array


def nonnegative(values: ArrayLike, name: str, ndim: int = 1) -> Array:
    shape = "a flat list" if ndim == 1 else "a table"
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO" or np.ma.is_masked(values):
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be {shape} of numbers.") from None
    if array.ndim != ndim:
        raise ValueError(f"{name} must be {shape} of numbers, but has shape {array.shape}.")
    if array.size and not (array.min() >= 0 and array.max() < np.inf):
        bad = array[~np.isfinite(array) | (array < 0)]
        raise ValueError(f"{name} must be finite and not negative, but holds {bad[0]:g}.")
    return array


def category_count(K: int, name: str) -> None:
    if not 2 <= K <= MAX_CATEGORIES:
        remedy = " Group the values into bands first." if K > 2 else ""
        raise ValueError(f"{name} must have 2 to {MAX_CATEGORIES} categories, not {K}.{remedy}")


def shares(values: ArrayLike, name: str) -> Array:
    array = nonnegative(values, name)
    total = float(array.sum())
    if abs(total - 1) > SUM_TOLERANCE:
        raise ValueError(
            f"{name} must be shares that sum to 1, but sums to {total:.7g}. "
            "Divide by the total, or put counts in a Sample."
        )
    return array if abs(total - 1) < 1e-14 else array / total


def distributions(mu: ArrayLike, nu: ArrayLike) -> tuple[Array, Array]:
    source, target = shares(mu, "mu"), shares(nu, "nu")
    if len(source) != len(target):
        raise ValueError(
            f"mu has {len(source)} categories and nu has {len(target)}. "
            "Put both on one scale, with 0 for an empty category."
        )
    category_count(len(source), "mu")
    return source, target


def threshold_weights(values: ArrayLike | None, K: int) -> Array:
    if values is None:
        return np.ones(K - 1)
    weights = nonnegative(values, "threshold_weights")
    if len(weights) != K - 1:
        raise ValueError(
            "threshold_weights needs one value between each pair of neighbouring categories: "
            f"{K - 1} in all, not {len(weights)}."
        )
    if weights.min() == 0 or weights.max() > MAX_WEIGHT_RATIO * weights.min():
        raise ValueError(
            f"threshold_weights must be positive and within a factor of {MAX_WEIGHT_RATIO:,.0f} "
            "of each other. To ignore a threshold, merge the two categories beside it."
        )
    return weights


def whole_number(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
    if isinstance(value, bool) or not is_whole or value < least or (most and value > most):
        span = f"from {least:,} to {most:,}" if most else f"of at least {least:,}"
        raise ValueError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)


def fraction(value: Any, name: str, *, ends: bool) -> float:
    """A number between 0 and 1, which may be one of the two only with `ends`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if 0 < number < 1 or (ends and number in (0, 1)):
            return number
    span = "from 0 to 1" if ends else "strictly between 0 and 1"
    raise ValueError(f"{name} must be a number {span}, not {value!r}.")


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def choice(value: Any, name: str, options: tuple[str, ...]) -> int:
    """The position of `value` among `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be {' or '.join(map(repr, options))}, not {value!r}.")
    return options.index(value)


class DataWarning(UserWarning):
    """The data were read in a way that their owner should check."""


def warn(message: str, category: type[DataWarning] = DataWarning) -> None:
    warnings.warn(message, category, stacklevel=2)
