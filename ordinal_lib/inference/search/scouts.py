"""Starting points for the annealing, from cheap walks on the likelihood ball."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib.checks import Array
from ordinal_lib.inference.goals import LOW, scores
from ordinal_lib.inference.workers import Workers

from .ball_walk import walk_on_ball
from .chart import shares_at
from .problem import Problem, Start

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
