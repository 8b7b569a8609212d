"""An upper bound on each replicate's likelihood-ratio statistic over a box of conditional
probabilities (docs/proof.md, steps 1 to 3).
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib.inference.monte_carlo.simulation import Draws, binomial_statistic

SKEW = 0.377  # Lemma 2's constant
SUMMED_MEAN = 60.0  # up to here the CDF is summed, which loses no count
U_MARGIN, Z_MARGIN = 1e-10, 1e-6


class Tails(NamedTuple):
    """Indexed by sample, category, replicate, and then 0 for successes or 1 for failures."""

    u: Array
    z: Array
    chernoff: Array
    anchor: Array  # where Lemma 2 takes its tangent
    slope: Array  # half the reciprocal of the normal hazard there


def tails_of(draws: Draws) -> Tails:
    u, z = np.stack([draws.u, 1 - draws.u], -1), np.stack([draws.z, -draws.z], -1)
    anchor = np.maximum(z, -0.5)
    slope = np.exp(scipy.special.log_ndtr(-anchor) + anchor**2 / 2) * math.sqrt(math.pi / 2)
    return Tails(u, z, -2 * scipy.special.log_ndtr(-z), anchor, slope)


@jitable
def fewest(u: float, z: float, m: float, p: float, q: float) -> float:
    """A count that the Binomial(m, p) quantile at u is sure to reach. q is 1 - p."""
    rare = min(p, q)
    if m * rare <= SUMMED_MEAN:
        target = u - U_MARGIN if p <= q else 1 - u + U_MARGIN
        term = total = math.exp(m * math.log1p(-rare))
        x, odds = 0.0, rare / (1 - rare)
        while x < m and total < target:
            if x > 10 * SUMMED_MEAN:
                return 0.0
            term *= (m - x) * odds / (x + 1)
            total += term
            x += 1
        return x if p <= q else m - x
    guess = m * p + math.sqrt(m * p * q) * z + (q - p) * z * z / 6
    x = min(np.floor(guess), m) if guess > 0 else 0.0
    while (
        x > 0
        and math.copysign(math.sqrt(binomial_statistic(x, m - x, p, q)), x - m * p) >= z - Z_MARGIN
    ):
        x -= 1
    return x


@jitable
def _surplus_ceiling(
    successes: tuple[float, float], failures: float, p: float, q: float, anchor: float, slope: float
) -> float:
    """The greatest statistic from too many successes, if they lie in this range and the failures
    and the probability are at least these."""
    if successes[1] * q <= failures * p:
        return 0.0
    ceiling = binomial_statistic(successes[1], failures, p, q) if p > 0 else np.inf
    if failures > 0:
        share = successes[1] / (successes[1] + failures)
        kappa = SKEW * (1 + share) * math.sqrt(1 / max(successes[0], 1.0) + 1 / failures)
        ceiling = min(ceiling, max(anchor + kappa + kappa * kappa * slope, 0.0) ** 2)
    return ceiling


@compiled
def ceilings(tails: Tails, s: int, n: float, least: Array, most: Array) -> Array:
    """For sample s, a value that each replicate's statistic cannot exceed anywhere in the box."""
    u, z, anchor, slope = tails.u[s], tails.z[s], tails.anchor[s], tails.slope[s]
    out = np.zeros(u.shape[1])
    for b in range(len(out)):
        low = high = n  # the range of people left
        for k in range(len(least)):
            p, P = least[k], most[k]
            q, Q = 1 - P, 1 - p
            successes = (
                fewest(u[k, b, 0], z[k, b, 0], low, p, Q),
                high - fewest(u[k, b, 1], z[k, b, 1], high, q, P),
            )
            failures = (
                fewest(u[k, b, 1], z[k, b, 1], low, q, P),
                high - fewest(u[k, b, 0], z[k, b, 0], high, p, Q),
            )
            over = _surplus_ceiling(successes, failures[0], p, Q, anchor[k, b, 0], slope[k, b, 0])
            under = _surplus_ceiling(failures, successes[0], q, P, anchor[k, b, 1], slope[k, b, 1])
            out[b] += max(
                min(over, tails.chernoff[s, k, b, 0]), min(under, tails.chernoff[s, k, b, 1])
            )
            low, high = failures
    return out
