"""Binomial quantiles, the same as `scipy.stats.binom.ppf` gives, for many draws at once.

The Monte Carlo test's hot loop. It draws no random numbers of its own.

A candidate `q` is a 2 x (K + 1) array of observable shares, and its stick-breaking form a 2 x K
array: each category's share of what the earlier ones left.

The likelihood ball {deviance <= radius}, the smooth shape that the ragged region hugs.

In stick-breaking shares the deviance is a sum of binomial deviances, one per share. The
`radius` is a deviance throughout, so it is the square of the distance in the search's coordinates.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, inner

SMALL_MEAN = 14.0  # below this, adding up the terms beats the expansion
LEAST_VARIANCE = 6.0  # below this, the expansion is not trusted

TIE = 1e-9  # statistics this close are equal
BLOCK = 256  # replicates simulated together, few enough to stay in the processor's cache
LOG_TABLE = 1 << 15

BISECTIONS = 44  # to within 1e-13; fewer would only round further outwards


@inner
def deviance(hits: float, misses: float, p: float, q: float) -> float:
    """Twice the log likelihood ratio of a binomial outcome against the chance p = 1 - q."""
    total, trials = 0.0, hits + misses
    surplus = hits * q - misses * p
    if hits > 0:
        total += hits * math.log1p(surplus / (trials * p))
    if misses > 0:
        total += misses * math.log1p(-surplus / (trials * q))
    return max(2 * total, 0.0)


@inner
def _stirling_error(n: float) -> float:
    if n < 16:
        return math.lgamma(n + 1) - (n + 0.5) * math.log(n) + n - 0.5 * math.log(2 * math.pi)
    s = 1 / (n * n)
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / n


@inner
def _probability(x: float, m: float, p: float, q: float) -> float:
    """P(X = x) in saddle-point form, which keeps its digits when m is in the millions."""
    exponent = -deviance(x, m - x, p, q) / 2
    if x == 0 or x == m:
        return math.exp(exponent)
    exponent += _stirling_error(m) - _stirling_error(x) - _stirling_error(m - x)
    return math.exp(exponent) * math.sqrt(m / (2 * math.pi * x * (m - x)))


@inner
def exact_quantile(u: float, m: float, p: float, guess: float) -> float:
    """The least x with P(X <= x) >= u, from the tail that holds u."""
    q, mirrored = 1 - p, u > 0.5
    if mirrored:
        u, p, q, guess = 1 - u, q, p, m - guess
    x = min(guess, np.floor(m * p)) if guess > 0 else 0.0
    at_x = _probability(x, m, p, q)
    if at_x < 1e-200:
        x = np.floor(m * p)
        at_x = _probability(x, m, p, q)
    below, term, k = 0.0, at_x, x
    while k > 0 and term > 1e-17 * min(below, u):
        term *= k * q / ((m - k + 1) * p)
        below += term
        k -= 1
    while x > 0 and below >= u:
        at_x *= x * q / ((m - x + 1) * p)
        below -= at_x
        x -= 1
    while x < m and below + at_x < u:
        below += at_x
        at_x *= (m - x) * p / ((x + 1) * q)
        x += 1
    return m - x if mirrored else x


@inner
def _by_summing(u: Array, m: Array, p: float, out: Array, work: Array) -> None:
    """Add one term of every draw's CDF per pass, which the processor does in parallel."""
    mirrored, rare = p > 0.5, min(p, 1 - p)
    log_none, odds = math.log1p(-rare), rare / (1 - rare)
    term, short = work[0], work[1]
    for b in range(len(u)):
        term[b] = term[b - 1] if b and m[b] == m[b - 1] else math.exp(m[b] * log_none)
        short[b] = 1 - u[b] if mirrored else u[b]
        out[b] = 0.0
    for x in range(int(10 * SMALL_MEAN)):
        unfinished, ratio = 0, odds / (x + 1)
        for b in range(len(u)):
            short[b] -= term[b]
            more = (short[b] > 0) & (x < m[b])
            out[b] += 1.0 if more else 0.0
            unfinished += more
            term[b] *= (m[b] - x) * ratio
        if unfinished == 0:
            break
    if mirrored:
        for b in range(len(u)):
            out[b] = m[b] - out[b]


@inner
def _by_expansion(u: Array, z: Array, m: Array, p: float, out: Array, work: Array) -> None:
    """Round a Cornish-Fisher expansion down, unless it is too near a whole number to call."""
    pq, clearance = p * (1 - p), work[0]
    constant, skew = (1 + p) / 3, (1 - 2 * p) / 6
    linear, cubic = (14 * pq - 2) / 72, (1 + 2 * pq) / 72
    for b in range(len(u)):
        variance, z2 = m[b] * pq, z[b] * z[b]
        sd = math.sqrt(variance)
        inverse = 1 / sd
        x = m[b] * p + constant + skew * z2 + z[b] * (sd + (linear - cubic * z2) * inverse)
        out[b] = np.floor(x)
        # About twice the worst error. A test probes every step's edge.
        error = (4 + z2 * (2 + z2)) * inverse * inverse * (1 / 80) + 1e-7
        trusted = (variance >= LEAST_VARIANCE) & (z2 < min(variance, 36.0))
        clearance[b] = 0.5 - abs(x - out[b] - 0.5) - error if trusted else 0.0
    for b in range(len(u)):
        if not clearance[b] > 0:
            out[b] = exact_quantile(u[b], m[b], p, out[b])


@inner
def quantiles(u: Array, z: Array, m: Array, p: float, out: Array, work: Array) -> None:
    """Fill `out` with the Binomial(m, p) quantiles at u, given z = ndtri(u) and two spare rows."""
    most = 0.0
    for trials in m:
        most = max(most, trials)
    if most * min(p, 1 - p) < SMALL_MEAN:
        _by_summing(u, m, p, out, work)
    else:
        _by_expansion(u, z, m, p, out, work)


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


def later_counts(counts: Array) -> Array:
    """Each stick's misses: the count in the categories after it."""
    return np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]


@compiled
def stick_limit(hits: float, misses: float, radius: float, side: float) -> float:
    """How far towards `side` (0 or 1) a stick can go within the radius, rounded outwards."""
    inside, outside = hits / (hits + misses) if hits + misses > 0 else side, side
    for _ in range(BISECTIONS):
        middle = (inside + outside) / 2
        if middle != side and deviance(hits, misses, middle, 1 - middle) <= radius:
            inside = middle
        else:
            outside = middle
    return outside
