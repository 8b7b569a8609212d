"""The two parts of the mixture proposal in the paper's equation 5.3.

The paper fixes the global part. The local moves are ours.
"""

import numpy as np
from numpy.random import Generator

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import jitable
from ordinal_lib.inference.monte_carlo.simulation import to_shares

from .problem import Coordinates, confine, length

# Cumulative probabilities of the local moves; the rest stretch the point away from the estimate.
# Moving one coordinate keeps the other simulated counts, but only a joint move follows a ridge.
ONE_COORDINATE, ALONG_THE_RIDGE = 0.8, 0.9
# The probability that a move is then rescaled to its old radius, and so stays near the boundary.
KEEP_RADIUS = 0.3
# The full widths of the moves. Wider ones find other local optima, and are rejected more often.
COORDINATE_WIDTH, LEAP_WIDTH, RIDGE_WIDTH, STRETCH_WIDTH = 4.0, 3.0, 2.0, 0.2


@jitable
def global_proposal(K: int, rng: Generator) -> Array:
    """The paper's Gamma (equation 5.3): uniform conditional probabilities, with full support."""
    conditionals = np.empty((2, K))
    for k in range(K):
        for s in range(2):
            conditionals[s, k] = rng.random()
    return to_shares(conditionals)


@jitable
def local_proposal(
    coordinates: Coordinates, z: Array, shape: Array, leap_rate: float, rng: Generator
) -> Array:
    """A point near z."""
    trial, kind = z.copy(), rng.random()
    size = rng.random() ** 3  # cubed, so that most moves are small and a few are large
    if happens(leap_rate, rng):
        for _ in range(2):
            trial[int(rng.random() * len(z))] += (rng.random() - 0.5) * LEAP_WIDTH * rng.random()
    elif kind < ONE_COORDINATE:
        trial[int(rng.random() * len(z))] += (rng.random() - 0.5) * COORDINATE_WIDTH * size
    elif kind < ALONG_THE_RIDGE:
        noise, step = np.empty(len(z)), np.empty(len(z))
        shaped_step(shape, noise, step, rng)
        for c in range(len(z)):
            trial[c] += RIDGE_WIDTH * size * step[c]
    confine(coordinates, trial, 1.0)
    if kind >= ALONG_THE_RIDGE:
        confine(coordinates, trial, 1 + (rng.random() - 0.5) * STRETCH_WIDTH * size)
    elif happens(KEEP_RADIUS, rng):
        old, new = length(coordinates, z), length(coordinates, trial)
        if old > 0 and new > 0:
            confine(coordinates, trial, old / new)
    return trial


@jitable
def slide(
    coordinates: Coordinates, z: Array, direction: Array, shortfall: float, slope: float
) -> Array:
    """Move z along `direction` by one Newton step, to make up a shortfall in the objective."""
    moved = z.copy()
    for c in range(len(z)):
        moved[c] += shortfall * direction[c] / slope
    confine(coordinates, moved, 1.0)
    return moved


@jitable
def happens(probability: float, rng: Generator) -> bool:
    return probability > 0 and rng.random() < probability


@jitable
def shaped_step(shape: Array, noise: Array, step: Array, rng: Generator) -> None:
    """Fill `noise` afresh, and `step` with noise @ shape."""
    for d in range(len(step)):
        step[d] = 0.0
    for c in range(len(noise)):
        noise[c] = rng.random() - 0.5
        for d in range(len(step)):
            step[d] += shape[c, d] * noise[c]
