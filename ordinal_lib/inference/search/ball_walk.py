"""Annealing on the smooth likelihood ball, with no Monte Carlo test. It finds starting points."""

import math

import numpy as np
from numpy.random import Generator

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled, inner
from ordinal_lib.inference.goals import score

from .chart import Chart, confine, length, shares_at
from .problem import RESCORE_EVERY, STARTING_PRICE, Problem, Start
from .proposals import shaped_step

FINAL_HEAT = 0.001  # colder ends nearer the peak, but leaves fewer steps for choosing among peaks
FIRST_STEP = 4  # per unit of heat; the shape soon adapts
# Of a runner-up (see `goals.score`); the first is per unit of coolness, 1 / heat. A low price
# bridges the score's jumps, and a high one makes it exact.
FIRST_PRICE, LAST_PRICE = 0.03, 90.0
LEASH = 4  # the cost of straying from the ball: slacker rounds its corners, but may wander off
# Changes of the step after a move and after a refusal. They balance when 23% of steps move.
GROW, SHRINK = 0.22, -0.066


@compiled
def walk_on_ball(problem: Problem, origin: Array, heat: float, steps: int, rng: Generator) -> Start:
    """The walk may leave the ball, on a leash, and scores at the nearest point inside."""
    goal, w, chart, size = problem.goal, problem.weights, problem.chart, len(origin)
    here, here_inside, standing, strayed = origin.copy(), np.zeros(size), -np.inf, 0.0
    trial, inside, noise, step = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    shape = halfway_shape = _round_shape(size, FIRST_STEP * heat)
    temperature, cooling = heat * problem.scale / size, (FINAL_HEAT / heat) ** (1 / steps)
    price, rise = FIRST_PRICE / heat, (LAST_PRICE / FIRST_PRICE * heat) ** (1 / steps)
    for count in range(steps):
        if problem.stop[0]:
            break
        temperature, price = temperature * cooling, price * rise
        if count == steps // 2:  # later the steps are too small to be of use on the region
            halfway_shape = shape.copy()
        if (count + 1) % RESCORE_EVERY == 0:
            standing = score(goal, w, shares_at(chart, here_inside), price)
        shaped_step(shape, noise, step, rng)
        for c in range(size):
            trial[c] = here[c] + step[c]
        stray = _pull_inside(chart, problem.radius, trial, inside)
        value = score(goal, w, shares_at(chart, inside), price)
        odds = (value - standing) / temperature - LEASH * (stray - strayed)
        moved = odds > math.log(rng.random())  # Metropolis's rule, in logarithms
        if moved:
            standing, strayed = value, stray
            here, trial = trial, here
            here_inside, inside = inside, here_inside
        _adapt(shape, noise, step, GROW if moved else SHRINK)
    standing = score(goal, w, shares_at(chart, here_inside), STARTING_PRICE)
    return Start(here_inside, halfway_shape, standing)


@inner
def _round_shape(size: int, width: float) -> Array:
    shape = np.zeros((size, size))
    for c in range(size):
        shape[c, c] = width
    return shape


@inner
def _pull_inside(chart: Chart, radius: float, z: Array, inside: Array) -> float:
    """Fill `inside` with the ball's nearest point to z, and return its squared distance."""
    for c in range(len(z)):
        inside[c] = z[c]
    edge = math.sqrt(radius)
    confine(chart, inside, 1.0)
    confine(chart, inside, edge / max(length(chart, inside), edge))
    stray = 0.0
    for c in range(len(z)):
        stray += (z[c] - inside[c]) ** 2
    return stray


@inner
def _adapt(shape: Array, noise: Array, step: Array, change: float) -> None:
    """Resize the shape along the last step, as in Vihola's robust adaptive Metropolis.

    This lets the walk follow the ridges of a piecewise linear goal.
    """
    squared = 0.0
    for c in range(len(noise)):
        squared += noise[c] * noise[c]
    change /= squared
    for c in range(len(noise)):
        for d in range(len(step)):
            shape[c, d] += change * noise[c] * step[d]
