"""Simultaneous confidence bounds on D and the CDF differences (docs/direct.md, steps 3, 4 and 6).

D is the greatest signed sum of the CDF differences F_x(k) - F_y(k), and each such sum is a sum of
two mean scores. A row of `slopes` has the coefficients of one sum, and each bound holds however
the nonrespondents are allocated. To bound a sum from above, we bound its negative from below.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import comb
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from ordinal_lib._utils.checks import ROUNDING, Array
from ordinal_lib.identification.finding import Finding, least_d_given, mean_given, mean_within
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification
from ordinal_lib.identification.rounding import is_rounded
from ordinal_lib.inference.settings import PLUG_IN
from ordinal_lib.samples import Sample

from . import means, p_values
from .means import Total
from .pairs import Bound, Pair, pair_of

# Bonferroni shares of alpha, which add up to 1. They are fixed before any data are seen.
HIGH_END = 0.4
ONE_WAY = 0.15  # each of the two patterns with one sign throughout
DIFFERENCES = 0.24  # divided equally among both sides of every CDF difference
MIXED = 0.06  # divided among all the other patterns, by `mixed_shares`

BEAM = 729  # unfinished patterns kept for the low end: all of them, up to K = 8
TRIED = 4  # of the most promising patterns, for either end
BATCH = 64  # patterns bounded at a time, to limit memory
COSTLY = 4  # thresholds, from which a p-value is found sooner by trying fewer alphas at a time

Problems: TypeAlias = tuple[Array, Array]  # rows of slopes, and the level of each


def confidence_bounds(found: Identification, alpha: float) -> Finding:
    """The bounds on D, on each CDF difference and on the difference in mean rank."""
    sums, weights = SignedSums.of(found.x, found.y, found.nonrandom_share), found.threshold_weights
    # In units of the largest weight, so that no scale of weights can overflow.
    unit, count = max(weights), len(weights)
    relative = np.array(weights) / unit
    least = sums.least(*lower_problems(sums, relative, alpha))
    singles, patterns = np.split(least, [2 * count])
    differences = tuple(map(Interval, singles[:count].tolist(), (-singles[count:]).tolist()))
    mean = mean_given(differences, weights)
    if count == 1:
        high = max(-mean.low, mean.high)
    else:
        up, down = (unit * patterns[:2]).tolist()
        mean = Interval(max(up, mean.low), min(-down, mean.high))
        # Scaling back can round the greatest possible D inward.
        high = min(
            unit * greatest_discrepancy(sums, relative, alpha) * (1 + ROUNDING), sum(weights)
        )
        mean = mean_within(mean, high)
    low = max(unit * float(patterns.max(initial=0)), least_d_given(differences, weights))
    return Finding(weights, Interval(low, high), None, differences, mean, searched=False)


def p_value_of_equality(found: Identification, alpha: float, significant: bool) -> float:
    """The least alpha at which the low end of D is above zero."""
    sums = SignedSums.of(found.x, found.y, found.nonrandom_share)
    relative = np.array(found.threshold_weights) / max(found.threshold_weights)
    bound_at = sums.greatest_bound(partial(lower_problems, sums, relative))
    return p_values.p_value(bound_at, alpha, significant, costly=len(relative) >= COSTLY)


@dataclass(frozen=True)
class SignedSums:
    """Lower confidence bounds on signed sums of two samples' CDF differences."""

    pair: Pair
    given: Array  # whether anyone may have given each answer

    @classmethod
    def of(cls, x: Sample, y: Sample, share: float) -> "SignedSums":
        if x.is_known and y.is_known:
            raise ValueError(
                f"Both distributions are known, so there is no sampling error: {PLUG_IN}. If they "
                "are samples' percentages, give each one's base."
            )
        return cls(pair_of(x, y, share), ((x.shares + y.shares)[1:] > 0) | is_rounded(x, y))

    def least(self, slopes: Array, level: Array) -> Array:
        return _as_signed_sum(self._total(slopes, level, means.least_mean).least(level), slopes)

    def greatest_bound(self, problems_at: Callable[[float], Problems]) -> Callable[[Array], Array]:
        """For a p-value: a function of alphas that is positive where any problem's bound is."""
        failed_at: dict[bytes, float] = {}  # the greatest level at which each sum was not positive

        def greatest_bounds(alphas: Array) -> Array:
            slopes, level = map(np.concatenate, zip(*map(problems_at, alphas)))
            names = [row.tobytes() for row in slopes]
            # No bound exceeds its estimate, or the same bound at a greater level.
            hopeful = _as_signed_sum(self._total(slopes, level).estimate, slopes) > 0
            hopeful &= level > [failed_at.get(name, 0) for name in names]
            least = np.full(len(level), -1.0)
            if hopeful.any():
                least[hopeful] = self.least(slopes[hopeful], level[hopeful])
            for row in np.flatnonzero(least <= 0):
                failed_at[names[row]] = max(level[row], failed_at.get(names[row], 0))
            return least.reshape(len(alphas), -1).max(axis=1)

        return greatest_bounds

    def rough_least(self, slopes: Array, level: Array) -> Array:
        """Valid as well, but looser, and quick enough for thousands of rows."""
        total = self._total(slopes, level, means.rough_least_mean)
        return _as_signed_sum(total.rough_least(level), slopes)

    def surely_reaches(self, slopes: Array, level: Array, value: float) -> Array:
        """Whether a coarse test shows that the sum is at least this value."""
        total = self._total(slopes, level, means.rough_least_mean)
        return total.reaches(level, value + (1 + ROUNDING) * _extent(slopes))

    def guess(self, slopes: Array, level: Array) -> Array:
        """The normal approximation to `least`, which is not a valid bound."""
        total = self._total(slopes, level)
        levels, which = np.unique(level, return_inverse=True)
        z = np.array(list(map(NormalDist().inv_cdf, levels)))[which]
        return _as_signed_sum(total.estimate + z * total.standard_error, slopes)

    def distinct(self, slopes: Array) -> Array:
        """One of each set of rows that differ only in answers that nobody gave."""
        seen = answer_scores(slopes)[0][:, self.given]
        return slopes[np.unique(np.c_[seen, _extent(slopes)], axis=0, return_index=True)[1]]

    def _total(
        self, slopes: Array, level: Array, guard: Bound = lambda sample, _: sample.mean
    ) -> Total:
        return self.pair.total(answer_scores(slopes), level, guard)


def answer_scores(slopes: Array) -> tuple[Array, Array]:
    """Each answer's score in x and in y, shifted so that the least is zero."""
    coefficients = _coefficients(slopes)
    return coefficients - coefficients.min(axis=1, keepdims=True), coefficients.max(
        axis=1, keepdims=True
    ) - coefficients


def _coefficients(slopes: Array) -> Array:
    """What each answer adds to the sum if it is x's, and takes away if it is y's."""
    return np.c_[np.cumsum(slopes[:, ::-1], axis=1)[:, ::-1], np.zeros(len(slopes))]


def _extent(slopes: Array) -> Array:
    return np.ptp(_coefficients(slopes), axis=1)


def _as_signed_sum(total: Array, slopes: Array) -> Array:
    extent = _extent(slopes)
    return np.maximum(total - ROUNDING * extent, 0) - extent


def two_sided(slopes: Array, alpha: float) -> Problems:
    """The low side of each of these sums and then the high, with equal shares of alpha."""
    return np.r_[slopes, -slopes], np.full(2 * len(slopes), alpha / (2 * len(slopes)))


def threshold_problems(count: int, alpha: float) -> Problems:
    # With one threshold, every other bound can be read off its CDF difference.
    return two_sided(np.eye(count), alpha if count == 1 else DIFFERENCES * alpha)


def lower_problems(sums: SignedSums, weights: Array, alpha: float) -> Problems:
    """Every sum that can show D to be above zero: the CDF differences, then the two one-way
    patterns, then the most promising mixed ones."""
    singles, levels = threshold_problems(len(weights), alpha)
    if len(weights) == 1:
        return singles, levels
    one_way, mixed = np.outer([1, -1], np.ones(len(weights))), _promising(sums, weights, alpha)
    shares = np.r_[ONE_WAY, ONE_WAY, mixed_shares(mixed)]
    return np.r_[singles, np.r_[one_way, mixed] * weights], np.r_[levels, shares * alpha]


def mixed_shares(patterns: Array) -> Array:
    """Patterns with j changes between neighbours share MIXED / 2^j equally."""
    count, changes = patterns.shape[1], np.count_nonzero(np.diff(patterns), axis=1)
    alike = 3 * np.array([comb(count - 1, j) for j in range(count)])[changes] * 2.0**changes
    return MIXED / 2.0**changes / alike


def _promising(sums: SignedSums, weights: Array, alpha: float) -> Array:
    """Mixed patterns, grown one threshold at a time. Each has its share whether it is chosen or
    not, so any choice is valid."""
    patterns = np.zeros((1, len(weights)))
    for single in np.eye(len(weights)):
        patterns = np.vstack([patterns[:BEAM] + sign * single for sign in (-1, 0, 1)])
        guesses = sums.guess(patterns * weights, mixed_shares(patterns) * alpha)
        patterns = patterns[np.argsort(-guesses, kind="stable")]
    return patterns[np.diff(patterns).any(axis=1)][:TRIED]


def greatest_discrepancy(sums: SignedSums, weights: Array, alpha: float) -> float:
    """The greatest upper bound over all patterns of -1 and 1. One is skipped only if a looser
    bound on it is no greater."""
    slopes = sums.distinct(np.array(list(product((-1, 1), repeat=len(weights)))) * weights)
    level = np.full(len(slopes), HIGH_END * alpha)
    upper_bounds = -sums.rough_least(slopes, level)
    first, waiting = np.split(np.argsort(-upper_bounds, kind="stable"), [TRIED])
    greatest = -sums.least(slopes[first], level[first]).min()
    while (waiting := waiting[upper_bounds[waiting] > greatest]).size:
        batch, waiting = np.split(waiting, [BATCH])
        batch = batch[~sums.surely_reaches(slopes[batch], level[batch], -greatest)]
        if batch.size:
            greatest = max(greatest, -sums.least(slopes[batch], level[batch]).min())
    return float(greatest)
