"""The most that a linear function can be on the ball, within a box (docs/proof.md, step 5).

In stick-breaking shares a linear function is a nested average. A box is a 2 x 2 x K array: the
least and the greatest sticks.
"""

import math

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled, inner
from ordinal_lib.inference.monte_carlo.kernel import Data, observed_deviance, to_shares
from ordinal_lib.loops import extremes


@inner
def _best_stick(hits: float, misses: float, slope: float) -> float:
    """The p that maximizes slope * p + hits * log(p) + misses * log(1 - p)."""
    if slope > 0:
        return 1 - _falling_root(misses, hits, slope)
    return _falling_root(hits, misses, -slope)


@inner
def _falling_root(hits: float, misses: float, cost: float) -> float:
    if hits == 0:
        return 0.0
    root = math.sqrt((cost - hits + misses) ** 2 + 4 * hits * misses)
    return min(2 * hits / (cost + hits + misses + root), 1.0)


@inner
def box_maximum(gains: Array, least: Array, most: Array, first: int) -> float:
    """The greatest average of one sample's gains from `first` on, over a box of sticks."""
    value = gains[-1]
    for k in range(len(least) - 1, first - 1, -1):
        value += (most[k] if gains[k] > value else least[k]) * (gains[k] - value)
    return value


@inner
def _climb(data: Data, gains: Array, box: Array, price: float, sticks: Array) -> None:
    """One sweep of coordinate ascent on gains . q - price * deviance."""
    K = sticks.shape[1]
    for s in range(2):
        onward, misses, q = gains[s, K], data.counts[s, K], to_shares(sticks)[s]
        left = q[K]
        for k in range(K - 1, -1, -1):
            left += q[k]
            slope = max(left, 1e-12) * (gains[s, k] - onward) / (2 * price)
            best = _best_stick(data.counts[s, k], misses, slope)
            sticks[s, k] = min(max(best, box[0, s, k]), box[1, s, k])
            onward += sticks[s, k] * (gains[s, k] - onward)
            misses += data.counts[s, k]


@compiled
def support(data: Data, gains: Array, box: Array, radius: float) -> tuple[float, Array]:
    """An upper bound on gains . q over the ball and the box, and sticks that nearly attain it.

    The bound is the tangent of the Lagrangian, so it holds however roughly the ascent ends.
    """
    sticks = box[0].copy()
    bound = box_maximum(gains[0], box[0, 0], box[1, 0], 0)
    bound += box_maximum(gains[1], box[0, 1], box[1, 1], 0)
    least, most = extremes(gains)
    scale = most - least + 1e-300
    cheap, dear = 1e-9 * scale, 10 * scale
    for _ in range(22):
        price = math.sqrt(cheap) * math.sqrt(dear)
        _climb(data, gains, box, price, sticks)
        _climb(data, gains, box, price, sticks)
        if observed_deviance(data, to_shares(sticks)) > radius:
            cheap = price
        else:
            dear = price
    for _ in range(8):
        _climb(data, gains, box, dear, sticks)
    q = to_shares(sticks)
    tangent = dear * (radius - observed_deviance(data, q))
    for s in range(2):
        slopes = gains[s].copy()
        for k in range(len(slopes)):
            pull = data.counts[s, k] / q[s, k] if data.counts[s, k] > 0 else 0.0
            slopes[k] += 2 * dear * (pull - data.sizes[s])
        tangent += box_maximum(slopes, box[0, s], box[1, s], 0)
    return (min(bound, tangent) if math.isfinite(tangent) else bound), sticks


def whole_box(K: int) -> Array:
    return np.stack([np.zeros((2, K)), np.ones((2, K))])
