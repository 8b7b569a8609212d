"""Argument checks and warnings. Every message names the argument and what it should be."""

import inspect
import warnings
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

_NOT_THE_USERS = "ordinal_lib", "contextlib", "functools", "matplotlib"

MAX_CATEGORIES = 200
MAX_B = 199_999
MAX_WEIGHT_RATIO = 1e6
MAX_UNIT = 1e100  # this and its inverse keep sums, squares and printed digits from overflowing
# Wide enough for float32 shares, too narrow for shares rounded by hand.
SUM_TOLERANCE = 1e-6
ROUNDING = 1e-12  # more than floating point can lose in a sum of shares, relative to its range

# The least and the most of each whole-number option. The rest, such as seeds, start from 0.
_RANGES = {"B": (1, MAX_B), "B_large": (0, MAX_B), "replications": (1,)}
_RANGES |= {"budget": (1, 10**9), "restarts": (1, 1000)}

# The arrays that `Sample.shares` gave out, by id. Nothing in their values tells them from a
# distribution over one more answer.
OBSERVABLE_SHARES: WeakValueDictionary[int, Array] = WeakValueDictionary()


def frozen(values: ArrayLike) -> Array:
    array = np.array(values)
    array.flags.writeable = False
    return array


def nonnegative(values: Any, name: str, ndim: int = 1) -> Array:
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
    """Return a number between 0 and 1, which may equal either only if `ends` is true."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if 0 < number < 1 or (ends and number in (0, 1)):
            return number
    span = "from 0 to 1" if ends else "strictly between 0 and 1"
    raise ValueError(f"{name} must be a number {span}, not {value!r}.")


def option(value: Any, name: str) -> Any:
    """Check an option that several functions and the notebooks share, by the rule for its name."""
    if name in ("alpha", "nonrandom_share"):
        return fraction(value, name, ends=name != "alpha")
    return whole_number(value, name, *_RANGES.get(name, ()))


def options(**given: Any) -> dict[str, Any]:
    return {name: option(value, name) for name, value in given.items()}


def margin(value: Any, most: float, unit: str) -> float | None:
    """An equivalence margin, for a quantity that cannot exceed `most` in size."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"margin must be a positive number, in {unit}, not {value!r}.")
    if float(value) >= most:
        warn(
            f"margin is {float(value):g}, but it is in {unit}, and no two distributions on this "
            f"scale differ by more than {most:g}. Give a smaller margin."
        )
    return float(value)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def choice(value: Any, name: str, options: tuple[str, ...]) -> int:
    """Return the position of `value` among `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be {' or '.join(map(repr, options))}, not {value!r}.")
    return options.index(value)


class Problems(ValueError):
    """Several refusals at once, a line for each."""


class DataWarning(UserWarning):
    """The data were read in a way that their owner should check.

    The message names what was assumed, and the option that settles it. Warnings that a survey
    design may undercover are of this class too.

    Examples
    --------
    To stop at the first one:

    >>> import ordinal_lib as ol
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=ol.DataWarning):
    ...     ol.Sample.from_responses([None, None], order=[1, 2], name="2010")
    Traceback (most recent call last):
    ordinal_lib._utils.checks.DataWarning: Nobody in 2010 gave an answer. Is it the right column?
    """

    minor = False  # if it only tells of a choice that cannot make a stated finding false


def warn(message: str, category: type[Warning] = DataWarning, *, minor: bool = False) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warning: Any = category(message)
    warning.minor = minor
    warnings.warn(warning, stacklevel=level)


def has_categories(values: Any) -> bool:
    """Whether this is a pandas Series with an index other than the default one."""
    if not hasattr(index := getattr(values, "index", ()), "dtype"):
        return False
    is_default = type(index).__name__ == "RangeIndex" and list(index) == list(range(len(index)))
    return not is_default or values.index.name is not None


def bare_numbers(series: Any) -> frozenset[int]:
    """An unnamed index of whole numbers, which may be codes or a frame's row numbers."""
    index = series.index
    is_bare = index.dtype.kind in "iu" and index.name is None and not index.hasnans
    return frozenset(index if is_bare else ())


def are_row_numbers(indexes: Sequence[frozenset[int]]) -> bool:
    """Rows chosen from one frame have no number in common, as samples on one scale would."""
    sizes = list(map(len, indexes))
    apart = len(set(sizes)) == 1 < len(sizes) and 0 < sum(sizes) == len(frozenset().union(*indexes))
    if apart:
        warn(
            "The indexes of the Series have no number in common, so they were taken for row "
            "numbers. If they are, drop them with .to_numpy(). If they are the answers' codes, "
            'name them with .rename_axis("answer").'
        )
    return apart


def distributions(mu: ArrayLike, nu: ArrayLike) -> tuple[Array, Array]:
    """Two lists of shares, checked, whose pandas indexes agree if they have any."""
    if any(OBSERVABLE_SHARES.get(id(each)) is each for each in (mu, nu) if each is not None):
        warn(
            "A Sample's .shares start with its nonrespondents, who were taken here as one more "
            "answer, the lowest. For two Samples, use identify(x, y), which allows for nonresponse."
        )
    if has_categories(mu) and has_categories(nu):
        if not are_row_numbers([bare_numbers(mu), bare_numbers(nu)]):
            _check_same_scale(mu, nu)
    source, target = shares(mu, "mu"), shares(nu, "nu")
    if len(source) != len(target):
        raise ValueError(
            f"mu has {len(source)} categories and nu has {len(target)}. "
            "Put both on one scale, with 0 for an empty category."
        )
    category_count(len(source), "mu")
    return source, target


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
