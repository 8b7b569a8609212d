"""Bounds on a signed sum of the gaps F_x(k) - F_y(k), as a sum of gains (docs/direct.md, step 3).

A row of `slopes` has one coefficient per threshold. Each bound holds however the nonrespondents
are placed. To bound a sum from above, bound its negative from below.

How many people a survey design counts for in each bound (docs/direct.md, step 7).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from ordinal_lib._utils.checks import Array
from ordinal_lib.designs.variance import Design

from . import means
from .means import RESPONDENT_GUARD, Gains

ROUNDING = 1e-12  # relative to the range of the gains

NO_VARIANCE = 1e-24  # all that rounding leaves when everyone has the same gain


@dataclass(frozen=True)
class Gaps:
    counts: Array  # 2 x (K + 1), the missing count first; weighted under a design
    share: float  # of the nonrespondents who may be anywhere
    designs: tuple[Design | None, ...] = (None, None)

    def least(self, slopes: Array, level: Array) -> Array:
        x, y = self._gains(slopes, level, means.least_mean)
        return _as_sum_of_gaps(means.least_total(x, y, level), slopes)

    def rough_least(self, slopes: Array, level: Array) -> Array:
        """Valid as well, but looser, and quick enough for thousands of rows."""
        x, y = self._gains(slopes, level, means.rough_least_mean)
        return _as_sum_of_gaps(means.rough_least_total(x, y, level), slopes)

    def surely_reaches(self, slopes: Array, level: Array, value: float) -> Array:
        """Whether a coarse test shows that the sum is at least this value."""
        x, y = self._gains(slopes, level, means.rough_least_mean)
        return means.total_reaches(x, y, level, value + (1 + ROUNDING) * _extent(slopes))

    def guess(self, slopes: Array, level: Array) -> Array:
        """What `least` would be in large samples. It is no bound."""
        x, y = self._gains(slopes, level, lambda sample, _: sample.mean)
        error = np.sqrt(x.variance_of_mean + y.variance_of_mean)
        return _as_sum_of_gaps(x.mean + y.mean + ndtri(level) * error, slopes)

    def distinct(self, slopes: Array) -> Array:
        """One of each set of rows that differ only in answers that nobody gave."""
        worth = _worth(slopes)
        seen = (worth - worth.min(axis=1, keepdims=True))[:, self.counts[:, 1:].any(axis=0)]
        return slopes[np.unique(np.c_[seen, _extent(slopes)], axis=0, return_index=True)[1]]

    def _gains(
        self, slopes: Array, level: Array, least_mean: Callable[[Gains, Array], Array]
    ) -> list[Gains]:
        """Each sample's gains, counted from its least."""
        samples = []
        for values, counts, design in zip(answer_gains(slopes), self.counts, self.designs):
            answered, unseen = counts[1:].any(), np.inf
            if design:
                counts = np.outer(effective_sizes(design, values, self.share, level), design.shares)
                unseen = unseen_size(design)
            respondents, missing = Gains(values, counts[..., 1:], unseen), np.zeros(len(slopes))
            if self.share == 0 and answered:
                samples.append(respondents)
                continue
            if self.share < 1 and answered:
                missing = (1 - self.share) * least_mean(respondents, RESPONDENT_GUARD * level)
            samples.append(Gains(np.c_[missing, values], counts, unseen))
        return samples


def answer_gains(slopes: Array) -> tuple[Array, Array]:
    """What each answer gains in x and in y, counted from the least."""
    worth = _worth(slopes)
    return worth - worth.min(axis=1, keepdims=True), worth.max(axis=1, keepdims=True) - worth


def _worth(slopes: Array) -> Array:
    """What each answer adds to the sum if it is x's, and takes away if it is y's."""
    return np.c_[np.cumsum(slopes[:, ::-1], axis=1)[:, ::-1], np.zeros(len(slopes))]


def _extent(slopes: Array) -> Array:
    return np.ptp(_worth(slopes), axis=1)


def _as_sum_of_gaps(total: Array, slopes: Array) -> Array:
    extent = _extent(slopes)
    return np.maximum(total - ROUNDING * extent, 0) - extent


def effective_sizes(design: Design, values: Array, share: float, level: Array) -> Array:
    """One for each row of the answers' gains, as Korn and Graubard find one for a proportion."""
    sizes = np.full(len(values), design.least_effective_size)
    if not (design.covariance and design.layout):
        return sizes
    shares = np.array(design.shares)
    respondents_mean = values @ shares[1:] / (shares[1:].sum() or 1)
    gains = np.c_[(1 - share) * respondents_mean, values]
    centred = gains - (gains @ shares)[:, None]
    variance, of_mean = centred**2 @ shares, np.vecdot(centred @ design.covariance, centred)
    varied, layout = variance > NO_VARIANCE, design.layout
    estimated = variance / np.maximum(of_mean, NO_VARIANCE**2)
    t_over_z = stdtrit(layout.degrees_of_freedom, level) / ndtri(level)
    return np.where(varied, layout.reduced(estimated, t_over_z**2).clip(1, layout.kish_size), sizes)


def unseen_size(design: Design) -> float:
    """Someone whom the sample missed may weigh as much as its heaviest person, or bring along a
    part of their cluster."""
    heaviest = design.layout.heaviest_person if design.layout else 0
    return 1 / max(heaviest, 1 / design.least_effective_size)
