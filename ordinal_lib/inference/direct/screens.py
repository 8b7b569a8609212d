"""Looser and quicker versions of the bounds in `means` (docs/direct.md, step 6).

They can prove that a problem is not worth solving. The first two are Chernoff's, in closed form.
"""

import numpy as np

from ordinal_lib.checks import Array

from .means import MAIN_TEST, MEAN_GUARD, Gains, Splits

PASSES = 3  # each uses the last margin to allow less variance; any number is valid
COARSE_PIECES = 24  # more rule out more problems, and cost time in proportion


def least_mean(sample: Gains, level: Array) -> Array:
    estimate, variance, n = sample.mean, sample.variance_of_mean, sample.size
    margin, unseen = estimate, estimate / sample.size_for_unseen
    for _ in range(PASSES):
        margin = np.minimum(margin, _margin(variance + margin**2 / n, unseen, level))
    return estimate - margin


def least_total(x: Gains, y: Gains, level: Array) -> Array:
    a, b = x.mean, y.mean
    u, v = a - least_mean(x, MEAN_GUARD * level), b - least_mean(y, MEAN_GUARD * level)
    off_centre = np.maximum(u, v) ** 2 * (1 / x.size + 1 / y.size)
    variance = x.variance_of_mean + y.variance_of_mean + off_centre
    unseen = np.maximum((a + v) / x.size_for_unseen, (b + u) / y.size_for_unseen)
    return a + b - np.minimum(u + v, _margin(variance, unseen, MAIN_TEST * level))


def total_reaches(x: Gains, y: Gains, level: Array, total: Array) -> Array:
    """Whether a coarse test shows the sum of the mean gains to be at least this total."""
    a, b = (least_mean(sample, MEAN_GUARD * level) for sample in (x, y))
    splits, surplus = Splits(x.merged(), y.merged(), a, b, MAIN_TEST * level), total - a - b
    p = splits.p_values(np.maximum(surplus, 0), np.arange(COARSE_PIECES), COARSE_PIECES)
    return (surplus <= 0) | (p.max(axis=1) <= splits.level)


def _margin(variance: Array, unseen: Array, level: Array) -> Array:
    surprise = -np.log(level)
    return unseen * (1 + surprise) + np.sqrt(2 * surprise * (variance + unseen**2))
