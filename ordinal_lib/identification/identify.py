"""What two samples' shares imply when the nonrespondents could be anywhere."""

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib import checks
from ordinal_lib.samples.alignment import align
from ordinal_lib.samples.sample import Sample

from .identified_set import IdentifiedSet, Interval
from .result import Identification

MAX_WEIGHT = 1e100  # this and its inverse keep sums, squares and printed digits from overflowing


def identify(
    x: Sample, y: Sample, *, threshold_weights: ArrayLike | None = None, nonrandom_share: float = 1
) -> Identification:
    """Sharp bounds on D, the crossings and the cells, from the samples' own shares.

    `threshold_weights` are the K - 1 costs of crossing between neighbours, by default all 1.
    `nonrandom_share` of the nonrespondents may be anywhere; the rest are like the respondents.

    >>> identify(Sample([0, 2, 0], missing=2), Sample([2, 0, 2])).discrepancy
    Interval(low=0.5, high=1.0)
    """
    x, y = align(x, y)
    with np.errstate(over="ignore"):  # weights that overflow are refused just below
        weights = checks.threshold_weights(threshold_weights, len(x.counts))
    if not 1 / MAX_WEIGHT <= weights.max() <= MAX_WEIGHT:
        raise ValueError(
            f"The largest of threshold_weights must be from {1 / MAX_WEIGHT:g} to {MAX_WEIGHT:g}. "
            "Multiply them all by one number, which only changes the unit of D."
        )
    share = checks.fraction(nonrandom_share, "nonrandom_share", ends=True)
    found = IdentifiedSet(x.shares, y.shares, weights, share)
    high = found.endpoint("upper")
    interval = Interval(min(found.endpoint("lower"), high), high)
    movement = Interval(interval.low, max(found.most_movement(), high))
    return Identification(
        x, y, tuple(weights.tolist()), share, interval, movement, found.crossings()
    )
