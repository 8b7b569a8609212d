"""Warm starts for the annealing, from cheap walks on the likelihood ball with no Monte Carlo test.

Candidates with equal distributions of respondents are offered to the search as well. They have no
volume, so a random walk would only come close, and report a tiny D where the answer is zero.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.inference.monte_carlo.objectives import LOW, signed_value, signed_values
from ordinal_lib.inference.monte_carlo.simulation import Data, observed_statistic

from .annealing import shaped_step
from .problem import (
    RESCORE_EVERY,
    STARTING_PENALTY,
    Coordinates,
    Problem,
    Start,
    confine,
    length,
    shares_at,
)

WALKS_PER_START = 3  # more find narrower optima, and each costs a fraction of a start
SPREAD = 2.0  # of their random origins, in standard errors
BUDGET_PER_STEP = 40  # a walk takes one step per coordinate for this much budget
FAR_STEPS = 2000  # for a start on a larger ball, which need only be roughly placed
# A walk from a random origin starts hot enough to leave a local optimum, and a promising one cool.
HOT, COOL, FINAL_TEMPERATURE = 0.3, 0.02, 0.001
SAME_PEAK = 0.02  # walks that end this close to the best, relative to `scale`, are used as starts
BALL_MARGIN = 1.5  # how far the region may reach beyond the ball, in units of T
NEAR_MISS = 0.3  # a cell this near to positive, relative to `scale`, is tried on that larger ball
# The smoothing penalty of `signed_value` rises from FIRST_PENALTY / heat to LAST_PENALTY.
FIRST_PENALTY, LAST_PENALTY = 0.03, 90.0
DISTANCE_PENALTY = 4  # per squared distance from the ball: less rounds corners, but may wander off
# The first step size, per unit of temperature, and its changes after an accepted and a rejected
# step. These balance at an acceptance rate of 23%.
FIRST_STEP, GROW, SHRINK = 4, 0.22, -0.066
# The random perturbations of a candidate with no change, in standard errors. More of them find a
# zero that the test barely accepts, and each may cost a test.
FROM_ESTIMATE, FROM_WITNESS = np.full(100, 0.5), np.geomspace(0.001, 0.5, 400)

# The stages of the search, each with random streams of its own.
ORIGINS, FIRST_WALKS, SECOND_WALKS, FIRST_ROUND = range(4)


class Effort(NamedTuple):
    budget: int  # proposals per start
    restarts: int
    search_seed: int


def find_starts(
    problems: Mapping[int, Problem], effort: Effort, workers: Workers
) -> dict[int, list[Start]]:
    """For each numbered problem, one start per restart, and none from a clearly lower optimum."""
    budget, restarts, seed = effort
    if not problems:
        return {}
    rng = np.random.default_rng((seed, ORIGINS))
    coordinates = next(iter(problems.values())).coordinates
    origins = rng.uniform(-SPREAD, SPREAD, (WALKS_PER_START * restarts, len(coordinates.least)))
    jobs = [
        (problem, origins, HOT, budget, (seed, FIRST_WALKS, g)) for g, problem in problems.items()
    ]
    first = dict(zip(problems, workers.map(_walks, jobs)))

    # An optimum too narrow to find by chance often lies where another objective's walk ended.
    shared = {g: walks[::restarts] for g, walks in first.items()}  # the best, and some lesser ones
    owners = np.array([g for g in shared for _ in shared[g]])
    ends = np.array([walk.z for g in shared for walk in shared[g]])
    points = np.array([shares_at(coordinates, z) for z in ends])
    jobs = []
    for g, problem in problems.items():
        values = signed_values(problem.objective, problem.weights, points)
        others_first = np.lexsort((-values, owners == g))
        jobs.append((problem, ends[others_first[:restarts]], COOL, budget, (seed, SECOND_WALKS, g)))
    second = dict(zip(problems, workers.map(_walks, jobs)))
    return {g: _from_the_top(first[g] + second[g], p, restarts, rng) for g, p in problems.items()}


def _walks(
    problem: Problem, origins: Array, heat: float, budget: int, stream: tuple[int, ...]
) -> list[Start]:
    """A walk from each origin, the best first."""
    rng, is_low = np.random.default_rng(stream), problem.objective.side == LOW
    steps = max(budget * origins.shape[1] // BUDGET_PER_STEP, 1)
    on_larger_ball, walks = problem._replace(radius=problem.radius + BALL_MARGIN), []
    for origin in origins:
        walks.append(walk := walk_on_ball(problem, origin, heat, steps, rng))
        if problem.stop[0] or (is_low and walk.value > -1e-12):
            break
        if not is_low and -NEAR_MISS * problem.scale < walk.value <= 0:
            problem = on_larger_ball  # the region may permit a move that the ball just excludes
    return _best_first(walks)


def _from_the_top(walks: list[Start], problem: Problem, count: int, rng: Generator) -> list[Start]:
    ranking = _best_first(walks)
    top = [s for s in ranking if s.value >= ranking[0].value - SAME_PEAK * problem.scale]
    starts = [top[number % len(top)] for number in range(count)]
    if problem.far_radius:
        wide = problem._replace(radius=problem.far_radius)
        starts[1::2] = [walk_on_ball(wide, top[0].z, HOT, FAR_STEPS, rng) for _ in starts[1::2]]
    return starts


def _best_first(walks: list[Start]) -> list[Start]:
    return sorted(walks, key=lambda walk: -walk.value)


@compiled
def walk_on_ball(problem: Problem, origin: Array, heat: float, steps: int, rng: Generator) -> Start:
    """Anneal from the relative temperature `heat`. The walk may leave the ball, at a penalty, and
    is then valued at the nearest point inside."""
    objective, w, coordinates = problem.objective, problem.weights, problem.coordinates
    size = len(origin)
    here, here_inside, current, current_distance = origin.copy(), np.zeros(size), -np.inf, 0.0
    trial, inside, noise, step = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    shape = halfway_shape = _round_shape(size, FIRST_STEP * heat)
    temperature, cooling = heat * problem.scale / size, (FINAL_TEMPERATURE / heat) ** (1 / steps)
    penalty, rise = FIRST_PENALTY / heat, (LAST_PENALTY / FIRST_PENALTY * heat) ** (1 / steps)
    for count in range(steps):
        if problem.stop[0]:
            break
        temperature, penalty = temperature * cooling, penalty * rise
        if count == steps // 2:  # later the steps are too small to be of use on the region
            halfway_shape = shape.copy()
        if (count + 1) % RESCORE_EVERY == 0:
            current = signed_value(objective, w, shares_at(coordinates, here_inside), penalty)
        shaped_step(shape, noise, step, rng)
        for c in range(size):
            trial[c] = here[c] + step[c]
        distance = _project_on_ball(coordinates, problem.radius, trial, inside)
        value = signed_value(objective, w, shares_at(coordinates, inside), penalty)
        odds = (value - current) / temperature - DISTANCE_PENALTY * (distance - current_distance)
        moved = odds > math.log(rng.random())  # Metropolis's rule, in logarithms
        if moved:
            current, current_distance = value, distance
            here, trial = trial, here
            here_inside, inside = inside, here_inside
        _adapt(shape, noise, step, GROW if moved else SHRINK)
    current = signed_value(objective, w, shares_at(coordinates, here_inside), STARTING_PENALTY)
    return Start(here_inside, halfway_shape, current)


@jitable
def _round_shape(size: int, width: float) -> Array:
    shape = np.zeros((size, size))
    for c in range(size):
        shape[c, c] = width
    return shape


@jitable
def _project_on_ball(coordinates: Coordinates, radius: float, z: Array, inside: Array) -> float:
    """Fill `inside` with the ball's nearest point to z, and return its squared distance."""
    for c in range(len(z)):
        inside[c] = z[c]
    edge = math.sqrt(radius)
    confine(coordinates, inside, 1.0)
    confine(coordinates, inside, edge / max(length(coordinates, inside), edge))
    distance = 0.0
    for c in range(len(z)):
        distance += (z[c] - inside[c]) ** 2
    return distance


@jitable
def _adapt(shape: Array, noise: Array, step: Array, change: float) -> None:
    """Resize the shape along the last step, as in Vihola's robust adaptive Metropolis.

    This lets the walk follow the ridges of a piecewise linear objective.
    """
    squared = 0.0
    for c in range(len(noise)):
        squared += noise[c] * noise[c]
    change /= squared
    for c in range(len(noise)):
        for d in range(len(step)):
            shape[c, d] += change * noise[c] * step[d]


def no_change_near_estimate(data: Data, radius: float) -> list[Array]:
    pooled = data.counts[:, 1:].sum(axis=0)
    if not pooled.any():
        return []
    points = _around(pooled, data.counts[:, :1] / data.sizes[:, None], FROM_ESTIMATE)
    return points if observed_statistic(data, points[0]) < radius + 2 * BALL_MARGIN else []


def no_change_near(q: Array, data: Data) -> list[Array]:
    """Candidates with no change, near the average of q's two distributions of respondents."""
    answered = q[:, 1:].sum(axis=1, keepdims=True)
    if not answered.all():
        return []
    return _around((q[:, 1:] / answered).mean(axis=0) * data.sizes.sum(), q[:, :1], FROM_WITNESS)


def _around(pooled: Array, missing: Array, widths: Array) -> list[Array]:
    """Both samples answering as these counts do, or nearly so."""
    noise = np.random.default_rng(0).uniform(-1, 1, (len(widths), len(pooled))) * widths[:, None]
    tables = [pooled, *np.maximum(pooled + noise * np.sqrt(pooled), 0)]
    return [np.hstack([missing, (1 - missing) * table / table.sum()]) for table in tables]
