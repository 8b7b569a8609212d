"""Numbers from two known distributions on one ordered scale."""

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib import checks, indexes
from ordinal_lib.checks import Array

ROUNDING = 1e-13  # below this, a share is an artefact of floating point


def snap(values: ArrayLike) -> Array:
    """Turn rounding error into exact zeros, so that it is never read as a required move."""
    return np.where(np.abs(values) < ROUNDING, 0.0, values)


def cdf(shares: Array) -> Array:
    """The share at or below each of the K - 1 thresholds."""
    return np.cumsum(shares)[:-1]


def discrepancy(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """D: the least average number of thresholds crossed in turning `mu` into `nu`.

    >>> round(discrepancy([0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]), 12)
    0.5
    """
    mu, nu = indexes.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * np.abs(snap(cdf(mu - nu)))))


def max_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """M: the greatest average number of thresholds crossed by any plan from `mu` to `nu`.

    >>> round(max_reassignment([0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]), 12)
    1.7
    """
    mu, nu = indexes.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * snap(1 - np.abs(cdf(mu) + cdf(nu) - 1))))


def independent_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """A: the average crossed if the two answers are independent. A(mu, mu) is Gini's mean
    difference.

    >>> independent_reassignment([0.5, 0.5], [0.5, 0.5])
    0.5
    """
    mu, nu = indexes.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    F, G = cdf(mu), cdf(nu)
    return float(np.sum(w * snap(F * (1 - G) + G * (1 - F))))


def distances(weights: Array) -> Array:
    """The K x K cost of moving from one category to another."""
    position = np.r_[0, np.cumsum(weights)]
    return np.abs(position[:, None] - position)
