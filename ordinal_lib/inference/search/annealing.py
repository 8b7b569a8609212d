"""One start of the search: simulated annealing with persistent global exploration.

This is the paper's Section 5.3. With chance rho a proposal is global, and otherwise local, and
the answer is the best accepted proposal. Ours is that the walk may stand on a rejected point, at
a penalty, since the region's extremes are often spikes with rejected points between them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled
from ordinal_lib.identification.allocations import TIE
from ordinal_lib.inference.goals import LOW, score
from ordinal_lib.inference.monte_carlo.kernel import Draws, observed_deviance
from ordinal_lib.inference.monte_carlo.method import Tests
from ordinal_lib.inference.monte_carlo.terrain import Terrain

from .chart import confine, length, shares_at
from .problem import RESCORE_EVERY, STARTING_PRICE, Problem, Start
from .proposals import global_proposal, local_proposal
from .screening import screens_at, slack_of

GLOBAL_RATE = 0.01  # the paper's rho: any positive rate converges, and each faces all B replicates
# The temperature, in deviance, and its fall over a run. Hotter finds more spikes and climbs fewer.
HEAT, COOLING = 0.04, 0.2
PRICE_RISE = 10.0  # over a run, so that the score ends close to the exact one
SCREEN_LIFE = 200  # local tests before the screens are chosen again: fewer miss less, and cost time
PATIENCE = 100  # rejections in a row before the penalty rises: fewer return sooner, explore less

# Room to spare is worth less than the score that it could buy, and a rejection costs more, so
# the walk keeps to the edge.
REWARD, MOST_ROOM, PENALTY = 0.65, 0.5, 1.4
# A proposal goes untested if it needs the critical value to rise by more than LUCK, or lies more
# than REACH below the floor. Both are in deviance; more finds rarer spikes, and costs tests.
LUCK, REACH = 0.3, 4.0

# The score's slope is measured over the outer twentieth of the way from the estimate to the start,
# at a price low enough to smooth over its jumps.
PROBES, PROBE_PRICE = 20, 3.0
LEAST_RATE, MOST_RATE = 0.02, 2.0  # in scales per radius, for a start on a plateau or a cliff


class Place(NamedTuple):
    """A point of the walk."""

    z: Array
    q: Array
    score: float
    spent: float  # how much of the test's allowance it uses, in deviance


class Record(NamedTuple):
    """The best accepted point so far."""

    score: float
    q: Array


class Run(NamedTuple):
    """What stays fixed during one start."""

    problem: Problem
    tests: Tests
    terrain: Terrain
    start: Start


@compiled
def anneal(run: Run, steps: int, rng: Generator) -> Record:
    problem, tests, terrain, start = run
    gain = _outward_gain(problem, start.z)
    rate = _exchange_rate(problem, start.z, gain)
    temperature, cooling = HEAT * rate, COOLING ** (1 / steps)
    price, rise = STARTING_PRICE, PRICE_RISE ** (1 / steps)
    here, room = Place(start.z, shares_at(problem.chart, start.z), -np.inf, np.inf), 0.0
    best, screens = Record(-np.inf, here.q), screens_at(tests, here.q)
    tested = rejected = 0
    for count in range(steps):
        if problem.stop[0] or (problem.goal.side == LOW and best.score > -TIE):
            break  # a low bound cannot pass zero
        temperature, price = temperature * cooling, price * rise
        if rng.random() < GLOBAL_RATE:
            best = _explore(run, best, rng)
            continue
        if tested and (count + 1) % RESCORE_EVERY == 0:
            here = Place(here.z, here.q, _score(problem, here.q, price), here.spent)
        z = (
            local_proposal(problem.chart, here.z, start.shape, terrain.leap_rate, rng)
            if tested
            else here.z
        )
        trial = _place(run, z, price, rate)
        if tested and terrain.slide_rate > 0 and gain > 0 and rng.random() < terrain.slide_rate:
            trial = _place(run, _slid(run, z, here.score - trial.score, gain), price, rate)

        # Metropolis's rule, drawn first so that a hopeless trial need not be tested.
        bar = here.score + rate * _worth(room) + temperature * math.log(rng.random())
        hope = trial.score + rate * _worth(room + LUCK + here.spent - trial.spent)
        if (
            hope < bar
            or hope + REACH * rate < problem.floor
            or trial.score < problem.floor < here.score
        ):
            continue
        enough = min((bar - trial.score) / rate, 0.0)
        slack = slack_of(
            tests, screens, terrain.steering, trial.q, _lead_per(problem, rate), enough
        )
        if slack > 0 and trial.score > best.score:
            best = _better(run, best, trial.q, screens, terrain.checking)
        if trial.score + rate * _worth(slack) > bar:
            here, room = trial, slack

        tested, rejected = tested + 1, 0 if slack > 0 else rejected + 1
        if rejected >= PATIENCE and room <= 0:
            rate, rejected = terrain.penalty_rise * rate, 0
        if tested % SCREEN_LIFE == 0:
            screens = screens_at(tests, here.q)
    return best


@compiled
def _explore(run: Run, best: Record, rng: Generator) -> Record:
    """A global proposal. It faces every test on all B replicates, and does not move the walk."""
    tests = run.tests
    q = global_proposal(len(run.start.z) // 2, rng)
    unscreened = [tests.draws for _ in tests.needed]
    return _better(run, best, q, unscreened, np.arange(len(tests.needed)))


@compiled
def _better(run: Run, best: Record, q: Array, screens: list[Draws], which: Array) -> Record:
    """The new record if q's exact score is higher and these tests accept it, or else the old."""
    exact = _score(run.problem, q, np.inf)
    if exact > best.score and slack_of(run.tests, screens, which, q, 1.0, 0.0) > 0:
        return Record(exact, q)
    return best


@compiled
def _place(run: Run, z: Array, price: float, rate: float) -> Place:
    q = shares_at(run.problem.chart, z)
    value = _score(run.problem, q, price)
    spent = value / rate if run.terrain.flat else observed_deviance(run.tests.data, q)
    return Place(z, q, value, spent)


@compiled
def _slid(run: Run, z: Array, shortfall: float, gain: float) -> Array:
    """z, moved in the start's direction until it has about made up this shortfall in score."""
    slid = z.copy()
    for c in range(len(z)):
        slid[c] += shortfall * run.start.z[c] / (PROBES * gain)
    confine(run.problem.chart, slid, 1.0)
    return slid


@compiled
def _score(problem: Problem, q: Array, price: float) -> float:
    return score(problem.goal, problem.weights, q, price)


@compiled
def _outward_gain(problem: Problem, z: Array) -> float:
    """The score gained over the last of PROBES equal steps from the estimate to z."""
    inward = z.copy()
    confine(problem.chart, inward, 1 - 1 / PROBES)
    outer, inner = shares_at(problem.chart, z), shares_at(problem.chart, inward)
    return _score(problem, outer, PROBE_PRICE) - _score(problem, inner, PROBE_PRICE)


@compiled
def _exchange_rate(problem: Problem, z: Array, gain: float) -> float:
    """The score that one more unit of deviance buys. Deviance is the squared length of z."""
    per_radius = PROBES / 2 * gain
    per_radius = min(max(per_radius, LEAST_RATE * problem.scale), MOST_RATE * problem.scale)
    return per_radius / max(problem.radius, length(problem.chart, z) ** 2)


@compiled
def _lead_per(problem: Problem, rate: float) -> float:
    return rate / (problem.weights.sum() / len(problem.weights))


@compiled
def _worth(slack: float) -> float:
    """What a point's room under the test adds to its standing, in deviance."""
    return REWARD * min(slack, MOST_ROOM) if slack > 0 else PENALTY * slack
