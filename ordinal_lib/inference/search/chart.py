"""Search coordinates: each stick's signed root deviance, which makes the ball a sphere."""

import math
from typing import NamedTuple

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled
from ordinal_lib.inference.monte_carlo.ball import stick_limit
from ordinal_lib.inference.monte_carlo.kernel import Data, to_shares

NODES_PER_UNIT = 6


class Chart(NamedTuple):
    sticks: Array  # 2K x nodes: each stick's value at evenly spaced coordinates
    least: Array  # a stick estimated at 0 or 1 can move one way only
    most: Array
    counted: Array  # 0 for a stick that nobody reached, which the data leave free


@compiled
def make_chart(data: Data, reach: int) -> Chart:
    K, middle = data.counts.shape[1] - 1, reach * NODES_PER_UNIT
    sticks = np.empty((2 * K, 2 * middle + 1))
    least, most, counted = np.empty(2 * K), np.empty(2 * K), np.empty(2 * K)
    for c in range(2 * K):
        hits, misses = data.counts[c // K, c % K], data.counts[c // K, c % K + 1 :].sum()
        counted[c] = hits + misses > 0
        least[c] = 0 if hits == 0 < misses else -reach
        most[c] = 0 if misses == 0 < hits else reach
        for node in range(2 * middle + 1):
            z = (node - middle) / NODES_PER_UNIT
            if not counted[c]:
                sticks[c, node] = node / (2 * middle)
            elif z == 0:
                sticks[c, node] = hits / (hits + misses)
            else:
                sticks[c, node] = stick_limit(hits, misses, z * z, 1.0 if z > 0 else 0.0)
    return Chart(sticks, least, most, counted)


@compiled
def shares_at(chart: Chart, z: Array) -> Array:
    K, last = len(z) // 2, chart.sticks.shape[1] - 1
    sticks = np.empty((2, K))
    for s in range(2):
        for k in range(K):
            c = s * K + k
            position = z[c] * NODES_PER_UNIT + last / 2
            node = min(int(position), last - 1)
            left, right = chart.sticks[c, node], chart.sticks[c, node + 1]
            sticks[s, k] = min(left + (position - node) * (right - left), 1.0)
    return to_shares(sticks)


@compiled
def length(chart: Chart, z: Array) -> float:
    total = 0.0
    for c in range(len(z)):
        total += chart.counted[c] * z[c] * z[c]
    return math.sqrt(total)


@compiled
def confine(chart: Chart, z: Array, stretch: float) -> None:
    """Stretch z away from the estimate, and keep it on the chart."""
    for c in range(len(z)):
        value = z[c] * stretch if chart.counted[c] else z[c]
        z[c] = min(max(value, chart.least[c]), chart.most[c])
