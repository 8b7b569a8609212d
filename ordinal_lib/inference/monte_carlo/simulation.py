"""Simulating multinomial samples from fixed uniforms, and their likelihood-ratio statistics.

This is the Monte Carlo test's inner loop, and the fast version of `reference._multinomial`
(equation C.12) and `reference.likelihood_ratio` (Proposition 4.1). Its binomial quantiles are those
of `scipy.stats.binom.ppf`.

A candidate `q` is a 2 x (K + 1) array of observable shares. Its `conditionals` are 2 x K: the
probability of each outcome given that no earlier one occurred (stick-breaking). In them the
statistic T is a sum of binomial terms. The *likelihood ball* is the smooth set {T <= radius}, which
the confidence region resembles.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable

SMALL_MEAN = 14.0  # below this, adding up the terms beats the expansion
LEAST_VARIANCE = 6.0  # below this, the expansion is not trusted

TIE_TOLERANCE = 1e-9  # statistics this close are equal
BLOCK = 256  # replicates simulated together, few enough to stay in the processor's cache
LOG_TABLE = 1 << 15

BISECTIONS = 44  # to within 1e-13; fewer would only round further outwards


@jitable
def binomial_statistic(successes: float, failures: float, p: float, q: float) -> float:
    """The likelihood-ratio statistic of a binomial outcome at the probability p = 1 - q."""
    total, trials = 0.0, successes + failures
    surplus = successes * q - failures * p
    if successes > 0:
        total += successes * math.log1p(surplus / (trials * p))
    if failures > 0:
        total += failures * math.log1p(-surplus / (trials * q))
    return max(2 * total, 0.0)


@jitable
def _stirling_error(n: float) -> float:
    if n < 16:
        return math.lgamma(n + 1) - (n + 0.5) * math.log(n) + n - 0.5 * math.log(2 * math.pi)
    s = 1 / (n * n)
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / n


@jitable
def _probability(x: float, m: float, p: float, q: float) -> float:
    """P(X = x) in saddle-point form, which keeps its digits when m is in the millions."""
    exponent = -binomial_statistic(x, m - x, p, q) / 2
    if x == 0 or x == m:
        return math.exp(exponent)
    exponent += _stirling_error(m) - _stirling_error(x) - _stirling_error(m - x)
    return math.exp(exponent) * math.sqrt(m / (2 * math.pi * x * (m - x)))


@jitable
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


@jitable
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


@jitable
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


@jitable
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
    tie_break: Array  # TIE_TOLERANCE, negated where the observed sample wins a tie


class Data(NamedTuple):
    counts: Array  # 2 x (K + 1), the missing count first
    sizes: Array
    logs: Array  # log(i) for small counts, and 0 at i = 0


@cache
def log_table() -> Array:
    # By the C library, as in compiled code: NumPy's logarithm may differ in the last bit.
    return np.array([0.0, *map(math.log, range(1, LOG_TABLE))])


@jitable
def to_shares(conditionals: Array) -> Array:
    """The paper's stick-breaking map (Appendix C.3), from conditional probabilities to shares."""
    K = conditionals.shape[1]
    q = np.empty((2, K + 1))
    for s in range(2):
        left = 1.0
        for k in range(K):
            q[s, k] = left * conditionals[s, k]
            left *= 1 - conditionals[s, k]
        q[s, K] = left
    return q


@jitable
def to_conditionals(q: Array) -> Array:
    K = q.shape[1] - 1
    conditionals = np.empty((2, K))
    for s in range(2):
        left = q[s, K]
        for k in range(K - 1, -1, -1):
            left += q[s, k]
            conditionals[s, k] = q[s, k] / left if left > 0 else 0.0
    return conditionals


@compiled
def observed_statistic(data: Data, q: Array) -> float:
    total = 0.0
    for s in range(2):
        for k in range(q.shape[1]):
            count = data.counts[s, k]
            if count > 0:
                total += 2 * count * _log_ratio(count, data.sizes[s] * q[s, k])
    return total


@jitable
def _log_ratio(count: float, expected: float) -> float:
    """Computed as in `_add_statistic`, so that equal counts tie however large they are."""
    if count < LOG_TABLE:
        return math.log(count) - math.log(expected)
    return math.log(count / expected)


@jitable
def _add_statistic(counts: Array, expected: float, logs: Array, out: Array) -> None:
    if expected > 0:
        log_expected = math.log(expected)
        for b in range(len(out)):
            count = counts[b]
            if count < LOG_TABLE:
                out[b] += 2 * count * (logs[np.uint32(count)] - log_expected)
            else:
                out[b] += 2 * count * math.log(count / expected)


@jitable
def simulate(data: Data, draws: Draws, q: Array, start: int, stop: int) -> Array:
    """The counts of replicates `start` to `stop` under q, as 2 x (K + 1) x replicates."""
    K, size = q.shape[1] - 1, stop - start
    conditionals, counts, work = to_conditionals(q), np.empty((2, K + 1, size)), np.empty((2, size))
    for s in range(2):
        left = counts[s, K]
        left[:] = data.sizes[s]
        for k in range(K):
            drawn = counts[s, k]
            u, z = draws.u[s, k, start:stop], draws.z[s, k, start:stop]
            quantiles(u, z, left, conditionals[s, k], drawn, work)
            for b in range(size):
                left[b] -= drawn[b]
    return counts


@jitable
def ratio_excesses(data: Data, draws: Draws, q: Array) -> Array:
    """How far each replicate's statistic T exceeds the observed one, ties already broken."""
    out = np.zeros(len(draws.tie_break))
    for start in range(0, len(out), BLOCK):
        stop = min(start + BLOCK, len(out))
        counts = simulate(data, draws, q, start, stop)
        for s in range(2):
            for k in range(q.shape[1]):
                _add_statistic(counts[s, k], data.sizes[s] * q[s, k], data.logs, out[start:stop])
    observed = observed_statistic(data, q)
    for b in range(len(out)):
        out[b] = out[b] - observed + draws.tie_break[b]
    return out


def later_counts(counts: Array) -> Array:
    """The count in the categories after each one, which are its binomial's failures."""
    return np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]


@compiled
def likelihood_limit(successes: float, failures: float, radius: float, side: float) -> float:
    """The likelihood-ratio confidence limit of a probability, towards `side` (0 or 1) and rounded
    outwards."""
    inside, outside = successes / (successes + failures) if successes + failures > 0 else side, side
    for _ in range(BISECTIONS):
        middle = (inside + outside) / 2
        if middle != side and binomial_statistic(successes, failures, middle, 1 - middle) <= radius:
            inside = middle
        else:
            outside = middle
    return outside
