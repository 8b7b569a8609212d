"""Which patterns of signs are bounded, and at what share of alpha (docs/direct.md, step 4)."""

from itertools import product

import numpy as np
from scipy.special import comb

from ordinal_lib._utils.checks import Array

from .differences import Gaps

# Shares of alpha, which add up to 1. They are fixed before any data are seen.
HIGH_END = 0.4
ONE_WAY = 0.15  # each of the two patterns with one sign throughout
CROSSINGS = 0.24  # divided equally among both sides of every crossing
MIXED = 0.06  # divided among all the other patterns, by `mixed_shares`

BEAM = 729  # unfinished patterns kept for the low end: all of them, up to K = 8
TRIED = 4  # of the most promising patterns, for either end
BATCH = 64  # patterns bounded at a time, to limit memory


def crossings(gaps: Gaps, alpha: float) -> Array:
    """(low, high) for each threshold."""
    count = gaps.counts.shape[1] - 2
    least = gaps.least(*crossing_problems(count, alpha))
    return np.c_[least[:count], -least[count:]]


def crossing_problems(count: int, alpha: float) -> tuple[Array, Array]:
    """The slopes and levels for the low side of each of `count` crossings, then for the high."""
    # With one threshold, the one-way patterns are its two sides.
    share = CROSSINGS / (2 * count) if count > 1 else (1 - HIGH_END) / 2
    return np.r_[np.eye(count), -np.eye(count)], np.full(2 * count, share * alpha)


def least_discrepancy(gaps: Gaps, weights: Array, alpha: float) -> float:
    """The best lower bound from the one-way patterns and the most promising mixed ones."""
    if len(weights) == 1:
        return 0.0
    one_way, mixed = np.outer([1, -1], np.ones(len(weights))), _promising(gaps, weights, alpha)
    shares = np.r_[ONE_WAY, ONE_WAY, mixed_shares(mixed)]
    return max(float(gaps.least(np.r_[one_way, mixed] * weights, shares * alpha).max()), 0.0)


def mixed_shares(patterns: Array) -> Array:
    """Patterns with j changes between neighbours share MIXED / 2^j equally."""
    changes = np.count_nonzero(np.diff(patterns), axis=1)
    alike = 3 * comb(patterns.shape[1] - 1, changes) * 2.0**changes
    return MIXED / 2.0**changes / alike


def _promising(gaps: Gaps, weights: Array, alpha: float) -> Array:
    """Mixed patterns, grown one threshold at a time. Each has its share whether it is chosen or
    not, so any choice is valid."""
    patterns = np.zeros((1, len(weights)))
    for single in np.eye(len(weights)):
        patterns = np.vstack([patterns[:BEAM] + sign * single for sign in (-1, 0, 1)])
        guesses = gaps.guess(patterns * weights, mixed_shares(patterns) * alpha)
        patterns = patterns[np.argsort(-guesses, kind="stable")]
    return patterns[np.diff(patterns).any(axis=1)][:TRIED]


def greatest_discrepancy(gaps: Gaps, weights: Array, alpha: float) -> float:
    """The greatest upper bound over all patterns of -1 and 1. One is skipped only if a looser
    bound on it is no greater."""
    slopes = gaps.distinct(np.array(list(product((-1, 1), repeat=len(weights)))) * weights)
    level = np.full(len(slopes), HIGH_END * alpha)
    ceilings = -gaps.rough_least(slopes, level)
    first, waiting = np.split(np.argsort(-ceilings, kind="stable"), [TRIED])
    greatest = -gaps.least(slopes[first], level[first]).min()
    while (waiting := waiting[ceilings[waiting] > greatest]).size:
        batch, waiting = np.split(waiting, [BATCH])
        batch = batch[~gaps.surely_reaches(slopes[batch], level[batch], -greatest)]
        if batch.size:
            greatest = max(greatest, -gaps.least(slopes[batch], level[batch]).min())
    return float(greatest)
