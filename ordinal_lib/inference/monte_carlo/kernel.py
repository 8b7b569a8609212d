"""The Monte Carlo test's hot loop. It draws no random numbers of its own.

A candidate `q` is a 2 x (K + 1) array of observable shares, and its stick-breaking form a 2 x K
array: each category's share of what the earlier ones left.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled, inner

from .binomial import quantiles

TIE = 1e-9  # statistics this close are equal
BLOCK = 256  # replicates simulated together, few enough to stay in the processor's cache
LOG_TABLE = 1 << 15


class Draws(NamedTuple):
    """The common random numbers of some replicates."""

    u: Array  # 2 x K x B uniforms
    z: Array  # their normal quantiles
    edge: Array  # +TIE for a replicate that wins a tie with the observed sample, else -TIE


class Data(NamedTuple):
    counts: Array  # 2 x (K + 1), the missing count first
    sizes: Array
    logs: Array  # log(i) for small counts, and 0 at i = 0


@cache
def log_table() -> Array:
    # By the C library, as in compiled code: NumPy's logarithm may differ in the last bit.
    return np.array([0.0, *map(math.log, range(1, LOG_TABLE))])


@inner
def to_shares(sticks: Array) -> Array:
    K = sticks.shape[1]
    q = np.empty((2, K + 1))
    for s in range(2):
        left = 1.0
        for k in range(K):
            q[s, k] = left * sticks[s, k]
            left *= 1 - sticks[s, k]
        q[s, K] = left
    return q


@inner
def to_sticks(q: Array) -> Array:
    K = q.shape[1] - 1
    sticks = np.empty((2, K))
    for s in range(2):
        left = q[s, K]
        for k in range(K - 1, -1, -1):
            left += q[s, k]
            sticks[s, k] = q[s, k] / left if left > 0 else 0.0
    return sticks


@compiled
def observed_deviance(data: Data, q: Array) -> float:
    total = 0.0
    for s in range(2):
        for k in range(q.shape[1]):
            count = data.counts[s, k]
            if count > 0:
                total += 2 * count * _log_ratio(count, data.sizes[s] * q[s, k])
    return total


@inner
def _log_ratio(count: float, expected: float) -> float:
    """Computed as in `_add_deviance`, so that equal counts tie however large they are."""
    if count < LOG_TABLE:
        return math.log(count) - math.log(expected)
    return math.log(count / expected)


@inner
def _add_deviance(counts: Array, expected: float, logs: Array, out: Array) -> None:
    if expected > 0:
        log_expected = math.log(expected)
        for b in range(len(out)):
            count = counts[b]
            if count < LOG_TABLE:
                out[b] += 2 * count * (logs[np.uint32(count)] - log_expected)
            else:
                out[b] += 2 * count * math.log(count / expected)


@inner
def simulate(data: Data, draws: Draws, q: Array, start: int, stop: int) -> Array:
    """The counts of replicates `start` to `stop` under q, as 2 x (K + 1) x replicates."""
    K, size = q.shape[1] - 1, stop - start
    sticks, counts, work = to_sticks(q), np.empty((2, K + 1, size)), np.empty((2, size))
    for s in range(2):
        left = counts[s, K]
        left[:] = data.sizes[s]
        for k in range(K):
            drawn = counts[s, k]
            u, z = draws.u[s, k, start:stop], draws.z[s, k, start:stop]
            quantiles(u, z, left, sticks[s, k], drawn, work)
            for b in range(size):
                left[b] -= drawn[b]
    return counts


@inner
def ratio_leads(data: Data, draws: Draws, q: Array) -> Array:
    """How far each replicate's deviance passes the observed one: positive if it outranks it."""
    out = np.zeros(len(draws.edge))
    for start in range(0, len(out), BLOCK):
        stop = min(start + BLOCK, len(out))
        counts = simulate(data, draws, q, start, stop)
        for s in range(2):
            for k in range(q.shape[1]):
                _add_deviance(counts[s, k], data.sizes[s] * q[s, k], data.logs, out[start:stop])
    observed = observed_deviance(data, q)
    for b in range(len(out)):
        out[b] = out[b] - observed + draws.edge[b]
    return out
