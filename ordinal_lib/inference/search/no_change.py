"""Candidates whose respondents agree exactly.

Such points have no volume, so a random walk would only come close, and report a tiny D where the
answer is zero. They are offered to the search instead.
"""

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.inference.monte_carlo.kernel import Data, observed_deviance

from .scouts import SPIKES

# How far each try strays, in standard errors. More tries find a zero that the test barely accepts,
# and each may cost a test.
FROM_ESTIMATE, FROM_WITNESS = np.full(100, 0.5), np.geomspace(0.001, 0.5, 400)


def no_change_near_estimate(data: Data, radius: float) -> list[Array]:
    pooled = data.counts[:, 1:].sum(axis=0)
    if not pooled.any():
        return []
    points = _around(pooled, data.counts[:, :1] / data.sizes[:, None], FROM_ESTIMATE)
    return points if observed_deviance(data, points[0]) < radius + 2 * SPIKES else []


def no_change_near(q: Array, data: Data) -> list[Array]:
    """From the average of q's two distributions of respondents."""
    answered = q[:, 1:].sum(axis=1, keepdims=True)
    if not answered.all():
        return []
    return _around((q[:, 1:] / answered).mean(axis=0) * data.sizes.sum(), q[:, :1], FROM_WITNESS)


def _around(pooled: Array, missing: Array, reaches: Array) -> list[Array]:
    """Both samples answering as these counts do, or nearly so."""
    noise = np.random.default_rng(0).uniform(-1, 1, (len(reaches), len(pooled))) * reaches[:, None]
    tables = [pooled, *np.maximum(pooled + noise * np.sqrt(pooled), 0)]
    return [np.hstack([missing, (1 - missing) * table / table.sum()]) for table in tables]
