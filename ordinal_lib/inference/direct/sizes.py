"""How many people a survey design counts for in each bound (docs/direct.md, step 7)."""

import numpy as np
from scipy.special import ndtri, stdtrit

from ordinal_lib.checks import Array
from ordinal_lib.samples.design import Design

NO_VARIANCE = 1e-24  # all that rounding leaves when everyone has the same gain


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
