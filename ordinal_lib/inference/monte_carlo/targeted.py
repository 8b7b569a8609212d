"""The targeted method's two one-sided tests. A likelihood-ratio test guards the other directions.

Any statistic gives an exact Monte Carlo test, even one that depends on the candidate.
"""

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled
from ordinal_lib.identification.allocations import (
    corner,
    corner_discrepancies,
    lower_endpoint,
    partly_random,
)
from ordinal_lib.inference.goals import Model

from .kernel import BLOCK, Data, Draws, margins, simulate

RATIO, TOO_LOW, TOO_HIGH = 0, 1, 2  # what each test holds against a candidate
GUARD_SHARE = 0.04  # of alpha


def split_ranks(ranks: int) -> tuple[int, int, int]:
    """The ranks that each test rejects: 2, 24 and 24 out of 50. It depends on no data."""
    tail = (ranks - max(round(GUARD_SHARE * ranks), 1)) // 2
    return ranks - 2 * tail, tail, tail


@compiled
def _upper_gains(qx: Array, qy: Array, w: Array) -> Array:
    """The linear function of the shares that equals the upper endpoint at and around these."""
    table, K = corner_discrepancies(qx, qy, w), len(w) + 1
    best = int(table.argmax())
    mu, nu = corner(qx, best // K), corner(qy, best % K)
    gains, gap = np.zeros((2, K + 1)), 0.0
    for k in range(K - 1):
        gap += mu[k] - nu[k]
        gains[0, k + 2] = gains[0, k + 1] + (w[k] if gap < -1e-12 else -w[k])
        gains[1, k + 2] = -gains[0, k + 2]
    gains[0, 0], gains[1, 0] = gains[0, 1:].max(), gains[1, 1:].max()
    return gains


@compiled
def _statistic(shares: Array, model: Model, gains: Array, test: int) -> float:
    """Large values speak against the candidate."""
    qx, qy = partly_random(shares[0], model.share), partly_random(shares[1], model.share)
    if test == TOO_LOW:
        return lower_endpoint(qx, qy, model.weights)
    total = 0.0
    for k in range(len(qx)):
        total -= gains[0, k] * qx[k] + gains[1, k] * qy[k]
    return total


@compiled
def leads(data: Data, model: Model, draws: Draws, q: Array, test: int) -> Array:
    """As `margins`, for any of the three tests. The tails are in units of the mean weight."""
    if test == RATIO:
        return margins(data, draws, q)
    w = model.weights
    gains = _upper_gains(partly_random(q[0], model.share), partly_random(q[1], model.share), w)
    unit = w.sum() / len(w)
    shares, out = np.empty(q.shape), np.empty(len(draws.edge))
    for s in range(2):
        for k in range(q.shape[1]):
            shares[s, k] = data.counts[s, k] / data.sizes[s]
    observed = _statistic(shares, model, gains, test)
    for start in range(0, len(out), BLOCK):
        counts = simulate(data, draws, q, start, min(start + BLOCK, len(out)))
        for b in range(counts.shape[2]):
            for s in range(2):
                for k in range(q.shape[1]):
                    shares[s, k] = counts[s, k, b] / data.sizes[s]
            lead = (_statistic(shares, model, gains, test) - observed) / unit
            out[start + b] = lead + draws.edge[start + b]
    return out
