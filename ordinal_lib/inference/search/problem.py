"""Search coordinates: each stick's signed root deviance, which makes the ball a sphere.

One of the paper's outer problems: a goal, to be pushed as far as the region allows.
"""

import math
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import inner
from ordinal_lib.inference.monte_carlo.objectives import Goal
from ordinal_lib.inference.monte_carlo.simulation import Data, later_counts, stick_limit, to_shares

NODES_PER_UNIT = 6  # more make the sphere truer, and the chart slower to build

# A walk's score is out of date once the price has risen. Doing this oftener costs time.
RESCORE_EVERY = 32
# The price of a runner-up (see `goals.score`) at which scouts are ranked and starts set out.
STARTING_PRICE = 10.0


class Chart(NamedTuple):
    sticks: Array  # 2K x nodes: each stick's value at evenly spaced coordinates
    least: Array  # a stick estimated at 0 or 1 can move one way only
    most: Array
    counted: Array  # 0 for a stick that nobody reached, which the data leave free


def make_chart(data: Data, reach: int) -> Chart:
    """Coordinates from -reach to reach, in standard errors, for x's sticks and then y's."""
    hits, misses = data.counts[:, :-1].ravel(), later_counts(data.counts).ravel()
    middle = reach * NODES_PER_UNIT
    nodes = np.arange(-middle, middle + 1) / NODES_PER_UNIT
    counted = hits + misses > 0
    return Chart(
        sticks=np.array([_stick_values(*counts, nodes) for counts in zip(hits, misses)]),
        least=np.where(counted & (hits == 0), 0.0, -reach),
        most=np.where(counted & (misses == 0), 0.0, reach),
        counted=counted.astype(float),
    )


def _stick_values(hits: float, misses: float, nodes: Array) -> list[float]:
    if hits + misses == 0:
        return [node / (len(nodes) - 1) for node in range(len(nodes))]
    estimate = hits / (hits + misses)
    return [stick_limit(hits, misses, z * z, float(z > 0)) if z else estimate for z in nodes]


@inner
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


@inner
def length(chart: Chart, z: Array) -> float:
    total = 0.0
    for c in range(len(z)):
        total += chart.counted[c] * z[c] * z[c]
    return math.sqrt(total)


@inner
def confine(chart: Chart, z: Array, stretch: float) -> None:
    """Stretch z away from the estimate, and keep it on the chart."""
    for c in range(len(z)):
        value = z[c] * stretch if chart.counted[c] else z[c]
        z[c] = min(max(value, chart.least[c]), chart.most[c])


class Problem(NamedTuple):
    goal: Goal
    weights: Array
    chart: Chart
    radius: float  # of the likelihood ball that the region resembles
    scale: float  # roughly how far the score moves between the estimate and the region's edge
    stop: Array  # set to 1 from outside to end every loop


class Start(NamedTuple):
    """Where a walk on the ball ended, for the annealing to set out from."""

    z: Array
    shape: Array  # of the steps that suit the goal there
    score: float
