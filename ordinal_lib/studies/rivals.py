"""The familiar intervals for D that a coverage study sets beside ours. Neither has a guarantee."""

import numpy as np
from scipy.special import ndtri

from ordinal_lib.checks import Array
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.identify import identify
from ordinal_lib.inference.direct.gaps import answer_gains
from ordinal_lib.inference.goals import DISCREPANCY_GOALS, scores
from ordinal_lib.inference.monte_carlo.method import Method
from ordinal_lib.samples.sample import Sample

RESAMPLES = 999


def percentile_bootstrap(method: Method, rng: np.random.Generator) -> tuple[float, float]:
    """The alpha/2 quantile of resampled lower endpoints, and the 1 - alpha/2 of upper ones."""
    data, w = method.data, method.model.weights
    shares = [
        rng.multinomial(int(n), c / c.sum(), RESAMPLES) / n for c, n in zip(data.counts, data.sizes)
    ]
    points = np.stack(shares, axis=1)
    lower, upper = (np.abs(scores(goal, w, points)) for goal in DISCREPANCY_GOALS)
    tail = method.alpha / 2
    return float(np.quantile(lower, tail)), float(np.quantile(upper, 1 - tail))


def normal_interval(x: Sample, y: Sample, alpha: float) -> tuple[float, float]:
    """Each plug-in endpoint, moved out by z of its linearized, design-based standard errors."""
    found, errors = identify(x, y), []
    for endpoint, placed in zip(ENDPOINTS, (np.min, np.max)):
        mu, nu = found.allocation(endpoint)
        signs = np.sign(np.round(np.cumsum(mu - nu)[:-1], 12))
        gains = [np.r_[placed(each), each[0]] for each in answer_gains(signs[None])]
        variance = sum(g @ _covariance(sample) @ g for g, sample in zip(gains, (x, y)))
        errors.append(max(variance, 0) ** 0.5)
    (low, high), z = found.discrepancy, -float(ndtri(alpha / 2))
    return max(low - z * errors[0], 0.0), min(high + z * errors[1], len(x.counts) - 1.0)


def _covariance(sample: Sample) -> Array:
    if sample.design:
        return np.array(sample.design.covariance)
    return (np.diag(sample.shares) - np.outer(sample.shares, sample.shares)) / sample.n
