"""Weighted shares, and the size of a simple random sample that would be as precise.

The method, and what it is checked against, are in docs/survey_practice.md.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, fdtri

from ordinal_lib.checks import Array

LEVEL = 0.95  # where the corrected statistic is matched to the chi-squared law


class Design(NamedTuple):
    shares: tuple[float, ...]  # weighted, the missing share first
    effective_size: float  # for the region as a whole
    least_effective_size: float  # for the worst single contrast, which a targeted test may be


class Clusters(NamedTuple):
    """Every cluster of the strata that the sample touches, even those that hold none of it."""

    of_person: Array
    stratum: Array  # of each cluster, numbered from 0


def covariance(categories: Array, weights: Array, shares: Array, clusters: Clusters) -> Array:
    """The linearized covariance of the shares, for clusters drawn with replacement in strata."""
    size, count = len(shares), len(clusters.stratum)
    totals = np.bincount(clusters.of_person * size + categories, weights, count * size)
    totals = totals.reshape(count, size) / weights.sum()
    residuals = totals - totals.sum(axis=1, keepdims=True) * shares
    per_stratum = np.bincount(clusters.stratum)
    means = np.array([np.bincount(clusters.stratum, column) for column in residuals.T]).T
    centred = residuals - (means / per_stratum[:, None])[clusters.stratum]
    return (centred.T * (per_stratum / (per_stratum - 1))[clusters.stratum]) @ centred


def summarize(categories: Array, weights: Array, size: int, clusters: Clusters) -> Design:
    """`categories` runs from 0, for no answer, to `size` - 1."""
    n, weights = np.count_nonzero(weights), weights / weights.max()
    shares = np.bincount(categories, weights, size) / weights.sum()
    cluster_weights = np.bincount(clusters.of_person, weights)
    seen = shares > 0
    if (free := np.count_nonzero(seen) - 1) == 0:
        # Unanimous answers show no variance, so each cluster counts as one interview.
        effects = [n * np.sum(cluster_weights**2) / weights.sum() ** 2] * 2
    else:
        spread = covariance(categories, weights, shares, clusters)[np.ix_(seen, seen)]
        # Rao and Scott's generalized design effects, with the F correction for few clusters.
        each = np.linalg.eigvalsh(n * spread / np.sqrt(np.outer(shares[seen], shares[seen])))
        each = np.maximum(each[1:], 1e-12)
        strata = clusters.stratum.max() + 1
        df = max(min(len(clusters.stratum) - strata, np.count_nonzero(cluster_weights) - 1), 1)
        shape = each.sum() ** 2 / np.sum(each**2)
        overall = each.sum() * fdtri(shape, shape * df, LEVEL) / chdtri(free, 1 - LEVEL)
        effects = [overall, max(overall, each[-1] * fdtri(1, df, LEVEL) / chdtri(1, 1 - LEVEL))]
    # Rounded, so that rescaling the weights cannot change a result through its last bits.
    sizes = (round(float(np.clip(n / effect, 1, n)), 6) for effect in effects)
    return Design(tuple(np.round(shares, 13).tolist()), *sizes)
