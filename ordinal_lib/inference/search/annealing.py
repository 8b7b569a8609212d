"""One start of the search: simulated annealing with persistent global exploration.

This is the paper's Section 5.3. With chance rho a proposal is global, and otherwise local, and
the answer is the best accepted proposal. Ours is that the walk may stand on a rejected point, at
a penalty, since the region's extremes are often spikes with rejected points between them.

A shortcut through the Monte Carlo test: simulate only the replicates that decide it nearby.

A candidate is accepted when enough replicates outrank the observed sample. If enough of a subset
do, so do enough of all B. A screen can therefore miss an accepted point, but admits no other.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, inner, kth_largest
from ordinal_lib.identification.identified_set import TIE
from ordinal_lib.inference.monte_carlo.objectives import LOW, score
from ordinal_lib.inference.monte_carlo.procedures import RATIO, Terrain, Tests, leads
from ordinal_lib.inference.monte_carlo.simulation import Draws, observed_deviance

from .problem import RESCORE_EVERY, STARTING_PRICE, Problem, Start, confine, length, shares_at
from .proposals import global_proposal, happens, local_proposal, slid

GLOBAL_RATE = 0.01  # our rho: any positive one converges, and each proposal faces all B replicates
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

SPARE = 28  # replicates beyond twice those needed: more miss fewer points, and cost time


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
    floor: float  # a score below this would not count


@compiled
def anneal(run: Run, steps: int, rng: Generator) -> Record:
    """The best accepted point among this many proposals.

    The walk stands `here`, where the tests leave it `room`: positive if they accept it. Room is
    measured in deviance, and `rate` turns it into score.
    """
    problem, tests, terrain, start, floor = run
    goal, w, chart = problem.goal, problem.weights, problem.chart
    steering, checking = terrain.order[: terrain.steering], terrain.order[terrain.steering :]
    gain, mean_weight = _outward_gain(problem, start.z), w.sum() / len(w)
    rate = _exchange_rate(problem, start.z, gain)
    temperature, cooling = HEAT * rate, COOLING ** (1 / steps)
    price, rise = STARTING_PRICE, PRICE_RISE ** (1 / steps)
    here, room = Place(start.z, shares_at(chart, start.z), -np.inf, np.inf), 0.0
    screens, unscreened = screens_at(tests, here.q), [tests.draws for _ in tests.needed]
    best, tested, rejected = Record(-np.inf, here.q), 0, 0

    for count in range(1, steps + 1):
        if problem.stop[0] or (goal.side == LOW and best.score > -TIE):
            break  # a low bound cannot pass zero
        temperature, price = temperature * cooling, price * rise

        # A global proposal faces all B replicates, and does not move the walk.
        if happens(GLOBAL_RATE, rng):
            best = _better(run, best, global_proposal(len(w) + 1, rng), unscreened, terrain.order)
            continue

        # A local proposal. The first is the start itself.
        z = here.z
        if tested:
            if count % RESCORE_EVERY == 0:
                here = Place(z, here.q, score(goal, w, here.q, price), here.spent)
            z = local_proposal(chart, z, start.shape, terrain.leap_rate, rng)
        trial = _place(run, z, price, rate)
        if tested and gain > 0 and happens(terrain.slide_rate, rng):  # only along a flat edge
            z = slid(chart, z, start.z, here.score - trial.score, PROBES * gain)
            trial = _place(run, z, price, rate)

        # Metropolis's rule. Its bar is drawn first, so that a hopeless trial need not be tested.
        bar = here.score + rate * _worth(room) + temperature * math.log(rng.random())
        if _is_hopeless(trial, here, room, bar, rate, floor):
            continue
        enough = min((bar - trial.score) / rate, 0.0)
        trial_room = room_of(tests, screens, steering, trial.q, rate / mean_weight, enough)
        if trial.score + rate * _worth(trial_room) > bar:
            here, room = trial, trial_room
        if trial_room > 0 and trial.score > best.score:
            best = _better(run, best, trial.q, screens, checking)

        tested += 1
        rejected = 0 if trial_room > 0 else rejected + 1
        if rejected >= PATIENCE and room <= 0:
            rate, rejected = terrain.penalty_rise * rate, 0
        if tested % SCREEN_LIFE == 0:
            screens = screens_at(tests, here.q)
    return best


@inner
def _better(run: Run, best: Record, q: Array, screens: list[Draws], which: Array) -> Record:
    """The new record if q's exact score is higher and these tests accept it, or else the old."""
    exact = score(run.problem.goal, run.problem.weights, q, np.inf)
    if exact > best.score and room_of(run.tests, screens, which, q, 1.0, 0.0) > 0:
        return Record(exact, q)
    return best


@inner
def _place(run: Run, z: Array, price: float, rate: float) -> Place:
    q = shares_at(run.problem.chart, z)
    value = score(run.problem.goal, run.problem.weights, q, price)
    spent = value / rate if run.terrain.flat else observed_deviance(run.tests.data, q)
    return Place(z, q, value, spent)


@inner
def _is_hopeless(
    trial: Place, here: Place, room: float, bar: float, rate: float, floor: float
) -> bool:
    """Whether the trial would miss the bar even with luck, or lead away from scores that count."""
    hope = trial.score + rate * _worth(room + LUCK + here.spent - trial.spent)
    out_of_reach = hope + REACH * rate < floor
    falls_through = trial.score < floor < here.score
    return hope < bar or out_of_reach or falls_through


@inner
def _outward_gain(problem: Problem, z: Array) -> float:
    """The score gained over the last of PROBES equal steps from the estimate to z."""
    goal, w, inward = problem.goal, problem.weights, z.copy()
    confine(problem.chart, inward, 1 - 1 / PROBES)
    at_z, nearer = shares_at(problem.chart, z), shares_at(problem.chart, inward)
    return score(goal, w, at_z, PROBE_PRICE) - score(goal, w, nearer, PROBE_PRICE)


@inner
def _exchange_rate(problem: Problem, z: Array, gain: float) -> float:
    """The score that one more unit of deviance buys. Deviance is the squared length of z."""
    per_radius = PROBES / 2 * gain
    per_radius = min(max(per_radius, LEAST_RATE * problem.scale), MOST_RATE * problem.scale)
    return per_radius / max(problem.radius, length(problem.chart, z) ** 2)


@inner
def _worth(room: float) -> float:
    """What a point's room under the test adds to its standing, in deviance."""
    return REWARD * min(room, MOST_ROOM) if room > 0 else PENALTY * room


@inner
def screens_at(tests: Tests, q: Array) -> list[Draws]:
    """For each test, its most extreme replicates at q."""
    screens = []
    for test in range(len(tests.needed)):
        lead = leads(tests.statistics, tests.data, tests.draws, q, test)
        screens.append(_leaders(tests.draws, lead, min(2 * tests.needed[test] + SPARE, len(lead))))
    return screens


@inner
def room_of(
    tests: Tests, screens: list[Draws], which: Array, q: Array, per_deviance: float, enough: float
) -> float:
    """The least room, in deviance, that the tests in `which` leave q. They accept q if it is
    positive, and stop once it is below `enough`.

    A test other than the likelihood ratio has other units: `per_deviance` of them count as one.
    """
    least = np.inf
    for test in which:
        lead = leads(tests.statistics, tests.data, screens[test], q, test)
        room = kth_largest(lead, tests.needed[test])
        least = min(least, room if test == RATIO else room / per_deviance)
        if least < enough:
            break
    return least


@inner
def _leaders(draws: Draws, lead: Array, size: int) -> Draws:
    """The `size` replicates with the largest leads."""
    cut, K = kth_largest(lead, size), draws.u.shape[1]
    chosen = Draws(np.empty((2, K, size)), np.empty((2, K, size)), np.empty(size))
    filled = 0
    for ties in range(2):  # those at the cut come last, as there may be too many
        for b in range(len(lead)):
            if filled < size and (lead[b] == cut if ties else lead[b] > cut):
                for s in range(2):
                    for k in range(K):
                        chosen.u[s, k, filled] = draws.u[s, k, b]
                        chosen.z[s, k, filled] = draws.z[s, k, b]
                chosen.edge[filled] = draws.edge[b]
                filled += 1
    return chosen
