"""One start of the search: simulated annealing with global proposals (the paper's Section 5.3).

With probability rho a proposal is global, and otherwise local, and the answer is the best proposal
that the test accepts. The paper fixes the global part (equation 5.3). The local moves are ours, and
we add two more things.

The constraint is penalized, so that the walk may pass through rejected points, because the region
is not connected and its extremes often lie in isolated pieces. A point's *slack* is its Monte Carlo
critical value less its statistic T, so the test accepts it when the slack is positive.

A local proposal is *screened*: tested only on the replicates that were most extreme nearby. If
enough of those exceed the observed statistic, so do enough of all B. A screen can therefore miss
an accepted point, but never admits a rejected one.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib.identification.identified_set import TIE
from ordinal_lib.inference.monte_carlo.objectives import LOW, signed_value
from ordinal_lib.inference.monte_carlo.procedures import RATIO, Tests, Tuning, excesses
from ordinal_lib.inference.monte_carlo.simulation import Draws, observed_statistic, to_shares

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

GLOBAL_RATE = 0.01  # rho: any positive value converges, and each such proposal costs a full test
TEMPERATURE, COOLING = 0.04, 0.2  # in units of T, and the factor by which it falls over a run
PENALTY_RISE = 10.0  # of the smoothing penalty over a run, so that the objective ends nearly exact
PATIENCE = 100  # rejections in a row before the multiplier rises: fewer would explore less
# Slack earns less than the multiplier and a violation costs more, so the walk follows the boundary.
SLACK_REWARD, MAX_SLACK, VIOLATION_COST = 0.65, 0.5, 1.4
# A proposal is not tested if it would need the critical value to rise by more than MAX_DRIFT, or
# lies more than FLOOR_MARGIN below the floor. Both are in units of T, and more would cost tests.
MAX_DRIFT, FLOOR_MARGIN = 0.3, 4.0
# The objective's slope is measured over the last twentieth of the way from the estimate to the
# start, at a penalty low enough to smooth its jumps, and then clipped for plateaus and cliffs.
PROBES, PROBE_PENALTY, LEAST_SLOPE, MOST_SLOPE = 20, 3.0, 0.02, 2.0
# A screen has twice the replicates needed and these spare ones, and serves for this many tests.
SPARE, SCREEN_LIFE = 28, 200

# Cumulative probabilities of the local moves; the rest stretch the point away from the estimate.
# Moving one coordinate keeps the other simulated counts, but only a joint move follows a ridge.
ONE_COORDINATE, ALONG_THE_RIDGE = 0.8, 0.9
# The probability that a move is then rescaled to its old radius, and so stays near the boundary.
KEEP_RADIUS = 0.3
# The full widths of the moves. Wider ones find other local optima, and are rejected more often.
COORDINATE_WIDTH, LEAP_WIDTH, RIDGE_WIDTH, STRETCH_WIDTH = 4.0, 3.0, 2.0, 0.2


class Point(NamedTuple):
    """A point of the walk."""

    z: Array
    q: Array
    value: float
    statistic: float  # T, or on a flat boundary the objective in units of T


class Record(NamedTuple):
    """The best accepted point so far."""

    value: float
    q: Array


class Run(NamedTuple):
    """What stays fixed during one start."""

    problem: Problem
    tests: Tests
    tuning: Tuning
    start: Start
    floor: float  # a value below this would not count


@compiled
def anneal(run: Run, steps: int, rng: Generator) -> Record:
    """The best accepted point among this many proposals.

    The walk is at `here`, which has this `slack`. The Lagrange `multiplier` converts slack into
    units of the objective.
    """
    problem, tests, tuning, start, floor = run
    objective, w, coordinates = problem.objective, problem.weights, problem.coordinates
    steering, checking = tuning.order[: tuning.steering], tuning.order[tuning.steering :]
    gain, mean_weight = _outward_gain(problem, start.z), w.sum() / len(w)
    multiplier = _multiplier(problem, start.z, gain)
    temperature, cooling = TEMPERATURE * multiplier, COOLING ** (1 / steps)
    penalty, rise = STARTING_PENALTY, PENALTY_RISE ** (1 / steps)
    here, slack = Point(start.z, shares_at(coordinates, start.z), -np.inf, np.inf), 0.0
    screens, unscreened = screens_at(tests, here.q), [tests.draws for _ in tests.needed]
    best, tested, rejected = Record(-np.inf, here.q), 0, 0

    for count in range(1, steps + 1):
        if problem.stop[0] or (objective.side == LOW and best.value > -TIE):
            break  # a low bound cannot pass zero
        temperature, penalty = temperature * cooling, penalty * rise

        # A global proposal faces all B replicates, and does not move the walk.
        if happens(GLOBAL_RATE, rng):
            best = _better(run, best, global_proposal(len(w) + 1, rng), unscreened, tuning.order)
            continue

        # A local proposal. The first is the start itself.
        z = here.z
        if tested:
            if count % RESCORE_EVERY == 0:
                here = Point(z, here.q, signed_value(objective, w, here.q, penalty), here.statistic)
            z = local_proposal(coordinates, z, start.shape, tuning.leap_rate, rng)
        trial = _point(run, z, penalty, multiplier)
        if tested and gain > 0 and happens(tuning.slide_rate, rng):  # only along a flat boundary
            z = slide(coordinates, z, start.z, here.value - trial.value, PROBES * gain)
            trial = _point(run, z, penalty, multiplier)

        # Metropolis's rule. Its cutoff is drawn first, so that some trials need not be tested.
        penalized = here.value + multiplier * _slack_value(slack)
        cutoff = penalized + temperature * math.log(rng.random())
        if _can_skip(trial, here, slack, cutoff, multiplier, floor):
            continue
        enough = min((cutoff - trial.value) / multiplier, 0.0)
        trial_slack = slack_of(tests, screens, steering, trial.q, multiplier / mean_weight, enough)
        if trial.value + multiplier * _slack_value(trial_slack) > cutoff:
            here, slack = trial, trial_slack
        if trial_slack > 0 and trial.value > best.value:
            best = _better(run, best, trial.q, screens, checking)

        tested += 1
        rejected = 0 if trial_slack > 0 else rejected + 1
        if rejected >= PATIENCE and slack <= 0:
            multiplier, rejected = tuning.multiplier_rise * multiplier, 0
        if tested % SCREEN_LIFE == 0:
            screens = screens_at(tests, here.q)
    return best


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


@jitable
def _better(run: Run, best: Record, q: Array, screens: list[Draws], which: Array) -> Record:
    """The new best point if q's exact value is higher and these tests accept it."""
    exact = signed_value(run.problem.objective, run.problem.weights, q, np.inf)
    if exact > best.value and slack_of(run.tests, screens, which, q, 1.0, 0.0) > 0:
        return Record(exact, q)
    return best


@jitable
def _point(run: Run, z: Array, penalty: float, multiplier: float) -> Point:
    q = shares_at(run.problem.coordinates, z)
    value = signed_value(run.problem.objective, run.problem.weights, q, penalty)
    statistic = value / multiplier if run.tuning.flat else observed_statistic(run.tests.data, q)
    return Point(z, q, value, statistic)


@jitable
def _can_skip(
    trial: Point, here: Point, slack: float, cutoff: float, multiplier: float, floor: float
) -> bool:
    """Whether the trial would miss the cutoff even if the critical value rose, or is too far below
    the floor."""
    most_slack = slack + MAX_DRIFT + here.statistic - trial.statistic
    at_best = trial.value + multiplier * _slack_value(most_slack)
    out_of_reach = at_best + FLOOR_MARGIN * multiplier < floor
    falls_through = trial.value < floor < here.value
    return at_best < cutoff or out_of_reach or falls_through


@jitable
def _outward_gain(problem: Problem, z: Array) -> float:
    """The value gained over the last of PROBES equal steps from the estimate to z."""
    objective, w, inward = problem.objective, problem.weights, z.copy()
    confine(problem.coordinates, inward, 1 - 1 / PROBES)
    at_z, nearer = shares_at(problem.coordinates, z), shares_at(problem.coordinates, inward)
    return signed_value(objective, w, at_z, PROBE_PENALTY) - signed_value(
        objective, w, nearer, PROBE_PENALTY
    )


@jitable
def _multiplier(problem: Problem, z: Array, gain: float) -> float:
    """The objective's rise per unit of T, which is the squared length of z."""
    slope = PROBES / 2 * gain
    slope = min(max(slope, LEAST_SLOPE * problem.scale), MOST_SLOPE * problem.scale)
    return slope / max(problem.radius, length(problem.coordinates, z) ** 2)


@jitable
def _slack_value(slack: float) -> float:
    """What a point's slack adds to the penalized objective, in units of T."""
    return SLACK_REWARD * min(slack, MAX_SLACK) if slack > 0 else VIOLATION_COST * slack


@jitable
def screens_at(tests: Tests, q: Array) -> list[Draws]:
    """For each test, its most extreme replicates at q."""
    screens = []
    for test in range(len(tests.needed)):
        excess = excesses(tests.model, tests.data, tests.draws, q, test)
        screens.append(
            _most_extreme(tests.draws, excess, min(2 * tests.needed[test] + SPARE, len(excess)))
        )
    return screens


@jitable
def slack_of(
    tests: Tests, screens: list[Draws], which: Array, q: Array, per_unit: float, enough: float
) -> float:
    """The least slack of q under the tests in `which`, stopping once it is below `enough`.

    A test other than the likelihood ratio has other units: `per_unit` of them make one of T.
    """
    least = np.inf
    for test in which:
        excess = excesses(tests.model, tests.data, screens[test], q, test)
        slack = kth_largest(excess, tests.needed[test])
        least = min(least, slack if test == RATIO else slack / per_unit)
        if least < enough:
            break
    return least


@jitable
def _most_extreme(draws: Draws, excess: Array, size: int) -> Draws:
    """The `size` replicates with the largest excesses."""
    cut, K = kth_largest(excess, size), draws.u.shape[1]
    chosen = Draws(np.empty((2, K, size)), np.empty((2, K, size)), np.empty(size))
    filled = 0
    for ties in range(2):  # those at the cut come last, as there may be too many
        for b in range(len(excess)):
            if filled < size and (excess[b] == cut if ties else excess[b] > cut):
                for s in range(2):
                    for k in range(K):
                        chosen.u[s, k, filled] = draws.u[s, k, b]
                        chosen.z[s, k, filled] = draws.z[s, k, b]
                chosen.tie_break[filled] = draws.tie_break[b]
                filled += 1
    return chosen


@jitable
def kth_largest(values: Array, k: int) -> float:
    """Hoare's selection, because numba would take seconds to compile `np.partition`."""
    a, place = values.copy(), len(values) - k
    first, last = 0, len(a) - 1
    while first < last:
        pivot, i, j = a[place], first, last
        while i <= j:
            while a[i] < pivot:
                i += 1
            while a[j] > pivot:
                j -= 1
            if i <= j:
                a[i], a[j] = a[j], a[i]
                i, j = i + 1, j - 1
        if j < place:
            first = i
        if place < i:
            last = j
    return a[place]
