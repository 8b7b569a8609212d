"""Starting points for the annealing, from cheap walks on the likelihood ball.

Annealing on the smooth likelihood ball, with no Monte Carlo test. It finds starting points.

Candidates whose respondents agree exactly.

Such points have no volume, so a random walk would only come close, and report a tiny D where the
answer is zero. They are offered to the search instead.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, inner
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.inference.monte_carlo.objectives import LOW, score, scores
from ordinal_lib.inference.monte_carlo.simulation import Data, observed_deviance

from .problem import (
    RESCORE_EVERY,
    STARTING_PRICE,
    Chart,
    Problem,
    Start,
    confine,
    length,
    shares_at,
)
from .proposals import shaped_step

SCOUTS_PER_START = 3  # more find narrower peaks, and each costs a fraction of a start
SPREAD = 2.0  # of their random origins, in standard errors of each stick
HOT, COOL = 0.3, 0.02  # a random origin must be free to leave its peak; a promising one must not
BUDGET_PER_STEP = 40  # a walk takes a step per coordinate for this much budget
SAME_PEAK = 0.02  # in scales: wider gives the starts more variety, and lower ground
SPIKES = 1.5  # how far the region may reach beyond the ball, in deviance
NEAR_MISS = 0.3  # in scales: how far below zero a cell may be, for the spikes to be worth trying
FAR_STEPS = 2000  # a far start need only be roughly placed

# The stages of the search, each with random streams of its own.
ORIGINS, FIRST_SCOUTS, SECOND_SCOUTS, FIRST_ROUND = range(4)

FINAL_HEAT = 0.001  # colder ends nearer the peak, but leaves fewer steps for choosing among peaks
FIRST_STEP = 4  # per unit of heat; the shape soon adapts
# Of a runner-up (see `goals.score`); the first is per unit of coolness, 1 / heat. A low price
# bridges the score's jumps, and a high one makes it exact.
FIRST_PRICE, LAST_PRICE = 0.03, 90.0
LEASH = 4  # the cost of straying from the ball: slacker rounds its corners, but may wander off
# Changes of the step after a move and after a refusal. They balance when 23% of steps move.
GROW, SHRINK = 0.22, -0.066

# How far each try strays, in standard errors. More tries find a zero that the test barely accepts,
# and each may cost a test.
FROM_ESTIMATE, FROM_WITNESS = np.full(100, 0.5), np.geomspace(0.001, 0.5, 400)


class Effort(NamedTuple):
    budget: int  # proposals per start
    restarts: int
    seed: int


def find_starts(
    problems: Mapping[int, Problem], effort: Effort, workers: Workers, rng: Generator
) -> dict[int, list[Start]]:
    """For each numbered problem, one start per restart, and none from a clearly lower peak."""
    budget, restarts, seed = effort
    if not problems:
        return {}
    chart = next(iter(problems.values())).chart
    origins = rng.uniform(-SPREAD, SPREAD, (SCOUTS_PER_START * restarts, len(chart.least)))
    jobs = [
        (problem, origins, HOT, budget, (seed, FIRST_SCOUTS, g)) for g, problem in problems.items()
    ]
    first = dict(zip(problems, workers.map(_scout, jobs)))

    # A peak too narrow to find by chance often lies where another goal's scout ended.
    lent = {g: scouts[::restarts] for g, scouts in first.items()}  # the best, and some lesser ones
    owners = np.array([g for g in lent for _ in lent[g]])
    ends = np.array([scout.z for g in lent for scout in lent[g]])
    points = np.array([shares_at(chart, z) for z in ends])
    jobs = []
    for g, problem in problems.items():
        promise = scores(problem.goal, problem.weights, points)
        others_first = np.lexsort((-promise, owners == g))
        jobs.append(
            (problem, ends[others_first[:restarts]], COOL, budget, (seed, SECOND_SCOUTS, g))
        )
    second = dict(zip(problems, workers.map(_scout, jobs)))
    return {g: _from_the_top(first[g] + second[g], p, restarts) for g, p in problems.items()}


def spread_out(starts: list[Start], problem: Problem, radius: float, rng: Generator) -> list[Start]:
    """These starts, with every second one moved to the goal's extreme on a larger ball."""
    wide = problem._replace(radius=radius)
    return [
        walk_on_ball(wide, starts[0].z, HOT, FAR_STEPS, rng) if number % 2 else start
        for number, start in enumerate(starts)
    ]


def _scout(
    problem: Problem, origins: Array, heat: float, budget: int, stream: tuple[int, ...]
) -> list[Start]:
    """A walk from each origin, the best first."""
    rng, is_low = np.random.default_rng(stream), problem.goal.side == LOW
    steps = max(budget * origins.shape[1] // BUDGET_PER_STEP, 1)
    with_spikes, scouts = problem._replace(radius=problem.radius + SPIKES), []
    for origin in origins:
        scouts.append(scout := walk_on_ball(problem, origin, heat, steps, rng))
        if problem.stop[0] or (is_low and scout.score > -1e-12):
            break
        if not is_low and -NEAR_MISS * problem.scale < scout.score <= 0:
            problem = with_spikes  # they may permit a move that the ball just excludes
    return _best_first(scouts)


def _from_the_top(scouts: list[Start], problem: Problem, restarts: int) -> list[Start]:
    ranking = _best_first(scouts)
    top = [s for s in ranking if s.score >= ranking[0].score - SAME_PEAK * problem.scale]
    return [top[number % len(top)] for number in range(restarts)]


def _best_first(scouts: list[Start]) -> list[Start]:
    return sorted(scouts, key=lambda scout: -scout.score)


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


def no_change_near_estimate(data: Data, radius: float) -> list[Array]:
    pooled = data.counts[:, 1:].sum(axis=0)
    if not pooled.any():
        return []
    points = _around(pooled, data.counts[:, :1] / data.sizes[:, None], FROM_ESTIMATE)
    return points if observed_deviance(data, points[0]) < radius + 2 * SPIKES else []


def no_change_near(q: Array, data: Data) -> list[Array]:
    """From the average of q's two distributions of respondents."""
    answered = q[:, 1:].sum(axis=1, keepdims=True)
    if not answered.all():
        return []
    return _around((q[:, 1:] / answered).mean(axis=0) * data.sizes.sum(), q[:, :1], FROM_WITNESS)


def _around(pooled: Array, missing: Array, reaches: Array) -> list[Array]:
    """Both samples answering as these counts do, or nearly so."""
    noise = np.random.default_rng(0).uniform(-1, 1, (len(reaches), len(pooled))) * reaches[:, None]
    tables = [pooled, *np.maximum(pooled + noise * np.sqrt(pooled), 0)]
    return [np.hstack([missing, (1 - missing) * table / table.sum()]) for table in tables]
