"""Bounds on a signed sum of the gaps F_x(k) - F_y(k), as a sum of gains (docs/direct.md, step 3).

A row of `slopes` has one coefficient per threshold. Each bound holds however the nonrespondents
are placed. To bound a sum from above, bound its negative from below.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ordinal_lib.checks import Array
from ordinal_lib.samples.design import Design

from . import means, screens
from .means import RESPONDENT_GUARD, Gains
from .sizes import effective_sizes, unseen_size

ROUNDING = 1e-12  # relative to the range of the gains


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
        x, y = self._gains(slopes, level, screens.least_mean)
        return _as_sum_of_gaps(screens.least_total(x, y, level), slopes)

    def surely_reaches(self, slopes: Array, level: Array, value: float) -> Array:
        """Whether a coarse test shows that the sum is at least this value."""
        x, y = self._gains(slopes, level, screens.least_mean)
        return screens.total_reaches(x, y, level, value + (1 + ROUNDING) * _extent(slopes))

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
