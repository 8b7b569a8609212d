"""One of the paper's outer problems (Section 5.1), and the coordinates in which we search it.

A point z has one coordinate for each conditional probability: the signed root of its
likelihood-ratio statistic. So the statistic T is the squared length of z, and the likelihood ball
is a sphere.
"""

import math
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import jitable
from ordinal_lib.inference.monte_carlo.objectives import Objective
from ordinal_lib.inference.monte_carlo.simulation import (
    Data,
    later_counts,
    likelihood_limit,
    to_shares,
)

NODES_PER_UNIT = 6  # for interpolation: more make the sphere truer, and take longer to compute
RESCORE_EVERY = 32  # steps, because a walk's value is out of date once the penalty has risen
STARTING_PENALTY = 10.0  # of `signed_value`, when warm starts are ranked and annealing begins


class Coordinates(NamedTuple):
    conditionals: Array  # 2K x nodes: each probability at evenly spaced values of z
    least: Array  # of z: a probability estimated at 0 or 1 can move one way only
    most: Array
    counted: Array  # 0 for a probability with no trials, which the data leave free


def make_coordinates(data: Data, limit: int) -> Coordinates:
    """Coordinates from -limit to limit, in standard errors, for x's conditionals and then y's."""
    successes, failures = data.counts[:, :-1].ravel(), later_counts(data.counts).ravel()
    middle = limit * NODES_PER_UNIT
    nodes = np.arange(-middle, middle + 1) / NODES_PER_UNIT
    counted = successes + failures > 0
    return Coordinates(
        conditionals=np.array(
            [_probabilities_at(*counts, nodes) for counts in zip(successes, failures)]
        ),
        least=np.where(counted & (successes == 0), 0.0, -limit),
        most=np.where(counted & (failures == 0), 0.0, limit),
        counted=counted.astype(float),
    )


def _probabilities_at(successes: float, failures: float, nodes: Array) -> list[float]:
    if successes + failures == 0:
        return [node / (len(nodes) - 1) for node in range(len(nodes))]
    estimate = successes / (successes + failures)
    return [
        likelihood_limit(successes, failures, z * z, float(z > 0)) if z else estimate for z in nodes
    ]


@jitable
def shares_at(coordinates: Coordinates, z: Array) -> Array:
    K, last = len(z) // 2, coordinates.conditionals.shape[1] - 1
    conditionals = np.empty((2, K))
    for s in range(2):
        for k in range(K):
            c = s * K + k
            position = z[c] * NODES_PER_UNIT + last / 2
            node = min(int(position), last - 1)
            left, right = coordinates.conditionals[c, node], coordinates.conditionals[c, node + 1]
            conditionals[s, k] = min(left + (position - node) * (right - left), 1.0)
    return to_shares(conditionals)


@jitable
def length(coordinates: Coordinates, z: Array) -> float:
    total = 0.0
    for c in range(len(z)):
        total += coordinates.counted[c] * z[c] * z[c]
    return math.sqrt(total)


@jitable
def confine(coordinates: Coordinates, z: Array, stretch: float) -> None:
    """Stretch z away from the estimate, and keep it within its limits."""
    for c in range(len(z)):
        value = z[c] * stretch if coordinates.counted[c] else z[c]
        z[c] = min(max(value, coordinates.least[c]), coordinates.most[c])


class Problem(NamedTuple):
    objective: Objective
    weights: Array
    coordinates: Coordinates
    radius: float  # of the likelihood ball that the region resembles
    far_radius: float  # if positive, every second start sets out from this larger ball
    scale: float  # roughly how far the value moves between the estimate and the boundary
    stop: Array  # set to 1 from outside to end every loop


class Start(NamedTuple):
    """A warm start for the annealing."""

    z: Array
    shape: Array  # a square root of the covariance of steps that suit the objective there
    value: float
