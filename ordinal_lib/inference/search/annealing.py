"""One start of the search: anneal on the smooth ball, then on the ragged region around it."""

import math
from typing import NamedTuple

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled
from ordinal_lib.identification.allocations import TIE
from ordinal_lib.inference.goals import DISCREPANCY, LOW, Goal, Model, score
from ordinal_lib.inference.monte_carlo.kernel import Data, Draws, observed_deviance, to_shares
from ordinal_lib.inference.monte_carlo.targeted import RATIO, TOO_HIGH, TOO_LOW, leads

from .chart import Chart, confine, length, shares_at

GLOBAL_RATE = 0.01  # the paper's rho
SCREEN_LIFE = 200  # local tests between two choices of the screening replicates
PATIENCE = 100  # rejections in a row before the penalty is raised
LUCK = 0.3  # a local proposal that needs the critical value to rise by more is not tested


class Problem(NamedTuple):
    data: Data
    draws: Draws
    needed: Array  # for each test, the replicates that must outrank the observed sample
    model: Model
    chart: Chart
    radius: float  # of the ball that the region resembles
    stop: Array  # set to 1 from outside to end every loop


@compiled
def _step(shape: Array, noise: Array, out: Array, rng: np.random.Generator) -> float:
    """Fill `out` with shape @ noise for fresh noise, and return the noise's squared length."""
    total = 0.0
    out[:] = 0.0
    for c in range(len(noise)):
        noise[c] = rng.random() - 0.5
        total += noise[c] * noise[c]
        for d in range(len(noise)):
            out[d] += shape[c, d] * noise[c]
    return total


@compiled
def on_ball(
    problem: Problem,
    goal: Goal,
    start: Array,
    heat: float,
    scale: float,
    steps: int,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Anneal over the ball, with no Monte Carlo test. Returns the end point and the step shape.

    The shape adapts as in Vihola's robust adaptive Metropolis, which lets it follow ridges.
    """
    chart, edge = problem.chart, math.sqrt(problem.radius)
    size = len(chart.least)
    y, trial, z, end = start.copy(), np.empty(size), np.empty(size), np.zeros(size)
    noise, step, shape = np.empty(size), np.empty(size), np.zeros((size, size))
    for c in range(size):
        shape[c, c] = 4 * heat
    kept_shape = shape.copy()
    value, strayed = -np.inf, 0.0
    temperature, cooling = heat * scale / size, (0.001 / heat) ** (1 / steps)
    price, rise = 0.03 / heat, (3000 * heat) ** (1 / steps)
    for count in range(steps):
        if problem.stop[0]:
            break
        temperature, price = temperature * cooling, price * rise
        if count == steps // 2:
            kept_shape = shape.copy()
        if count % 32 == 31:
            value = score(goal, problem.model, shares_at(chart, end), price)
        noise_size = _step(shape, noise, step, rng)
        for c in range(size):
            z[c] = trial[c] = y[c] + step[c]
        # The walk may leave the ball, on a leash; it scores at the nearest point inside.
        confine(chart, z, 1.0)
        confine(chart, z, edge / max(length(chart, z), edge))
        stray = 0.0
        for c in range(size):
            stray += (trial[c] - z[c]) ** 2
        new = score(goal, problem.model, shares_at(chart, z), price)
        moved = (new - value) / temperature - 4 * (stray - strayed) > math.log(rng.random())
        if moved:
            value, strayed = new, stray
            y, trial, end, z = trial, y, z, end
        change = (0.22 if moved else -0.066) / noise_size
        for c in range(size):
            for d in range(size):
                shape[c, d] += change * noise[c] * step[d]
    return end, kept_shape


@compiled
def _kth_largest(values: Array, k: int) -> float:
    return np.partition(values, len(values) - k)[len(values) - k]


@compiled
def _screen(problem: Problem, q: Array, test: int) -> Draws:
    """The most extreme replicates at q: they decide the test near q."""
    draws, lead = problem.draws, leads(problem.data, problem.model, problem.draws, q, test)
    size = min(2 * problem.needed[test] + 28, len(lead))
    cut, K = _kth_largest(lead, size), draws.u.shape[1]
    chosen = Draws(np.empty((2, K, size)), np.empty((2, K, size)), np.empty(size))
    filled = 0
    for above in (True, False):
        for b in range(len(lead)):
            if filled < size and (lead[b] > cut if above else lead[b] == cut):
                for s in range(2):
                    for k in range(K):
                        chosen.u[s, k, filled] = draws.u[s, k, b]
                        chosen.z[s, k, filled] = draws.z[s, k, b]
                chosen.edge[filled] = draws.edge[b]
                filled += 1
    return chosen


@compiled
def _screens(problem: Problem, q: Array) -> list[Draws]:
    return [_screen(problem, q, test) for test in range(len(problem.needed))]


@compiled
def _slack(
    problem: Problem, screens: list[Draws], q: Array, tests: Array, rate: float, enough: float
) -> float:
    """The least room that these tests leave q, in units of deviance: they accept q if it is
    positive. They stop once it is below `enough`."""
    slack, unit = np.inf, problem.model.weights.sum() / len(problem.model.weights)
    for test in tests:
        lead = leads(problem.data, problem.model, screens[test], q, test)
        room = _kth_largest(lead, problem.needed[test])
        slack = min(slack, room if test == RATIO else room * unit / rate)
        if slack < enough:
            break
    return slack


@compiled
def _worth(slack: float) -> float:
    """Room to spare is worth less, and a rejection costs more, than the gain it could buy."""
    return 0.65 * min(slack, 0.5) if slack > 0 else 1.4 * slack


@compiled
def _propose(chart: Chart, z: Array, shape: Array, roam: bool, rng: np.random.Generator) -> Array:
    """Move one coordinate, which keeps the other draws' luck, or all of them along the ridge."""
    trial, kind, size = z.copy(), rng.random(), rng.random() ** 3
    if roam and rng.random() < 0.3:
        for _ in range(2):
            trial[int(rng.random() * len(z))] += (rng.random() - 0.5) * 3 * rng.random()
    elif kind < 0.8:
        trial[int(rng.random() * len(z))] += (rng.random() - 0.5) * 4 * size
    elif kind < 0.9:
        step = np.empty(len(z))
        _step(shape, np.empty(len(z)), step, rng)
        for c in range(len(z)):
            trial[c] += 2 * size * step[c]
    confine(chart, trial, 1.0)
    if kind >= 0.9:
        confine(chart, trial, 1 + (rng.random() - 0.5) * 0.2 * size)
    elif rng.random() < 0.3 and length(chart, trial) > 0 < length(chart, z):
        confine(chart, trial, length(chart, z) / length(chart, trial))
    return trial


@compiled
def _uniform_candidate(K: int, rng: np.random.Generator) -> Array:
    sticks = np.empty((2, K))
    for c in range(2 * K):
        sticks[c % 2, c // 2] = rng.random()
    return to_shares(sticks)


@compiled
def on_region(
    problem: Problem,
    goal: Goal,
    z: Array,
    shape: Array,
    scale: float,
    floor: float,
    steps: int,
    rng: np.random.Generator,
) -> tuple[float, Array]:
    """Anneal over the Monte Carlo region from z. Returns the best accepted score and its point.

    Local proposals that cannot lead to a score above `floor` are not tested.
    """
    model, chart, data = problem.model, problem.chart, problem.data
    q, inward = shares_at(chart, z), z.copy()
    confine(chart, inward, 0.95)
    gain = score(goal, model, q, 3.0) - score(goal, model, shares_at(chart, inward), 3.0)
    # The score that one more unit of deviance buys: the exchange rate of the penalty.
    rate = min(max(10 * gain, 0.02 * scale), 2 * scale) / max(problem.radius, length(chart, z) ** 2)
    # A targeted region is a slab, on which the walk slides by undoing each step's change of score.
    targeted, lever = len(problem.needed) > 1 and goal.quantity == DISCREPANCY, z.copy()
    # The opposite tail hardly ever binds, so it is consulted only before a record.
    near, far = (TOO_LOW, TOO_HIGH) if goal.side == LOW else (TOO_HIGH, TOO_LOW)
    every_test = np.array([near, RATIO, far]) if targeted else np.arange(len(problem.needed))
    steering, checking = every_test[: 3 - targeted], every_test[3 - targeted :]
    everyone = [problem.draws for _ in problem.needed]
    screens, tests, drought = _screens(problem, q), 0, 0
    standing, room, spent = -np.inf, 0.0, np.inf
    best, best_q = -np.inf, q
    price, rise = 10.0, 10 ** (1 / steps)
    temperature, cooling = 0.04 * rate, 0.2 ** (1 / steps)
    for count in range(steps):
        if problem.stop[0] or (goal.side == LOW and best > -TIE):
            break
        temperature, price = temperature * cooling, price * rise
        if rng.random() < GLOBAL_RATE:
            q = _uniform_candidate(len(z) // 2, rng)
            value = score(goal, model, q, np.inf)
            if value > best and _slack(problem, everyone, q, every_test, rate, 0.0) > 0:
                best, best_q = value, q
            continue
        if count % 32 == 31 and tests:
            standing = score(goal, model, shares_at(chart, z), price)
        trial = _propose(chart, z, shape, targeted, rng) if tests else z
        q = shares_at(chart, trial)
        value = score(goal, model, q, price)
        if targeted and tests and gain > 0 and rng.random() < 0.7:
            for c in range(len(z)):
                trial[c] += (standing - value) * lever[c] / (20 * gain)
            confine(chart, trial, 1.0)
            q = shares_at(chart, trial)
            value = score(goal, model, q, price)
        spending = value / rate if targeted else observed_deviance(data, q)
        bar = standing + rate * _worth(room) + temperature * math.log(rng.random())
        hope = value + rate * _worth(room + LUCK + spent - spending)
        if hope < bar or hope + 4 * rate < floor or value < floor < standing:
            continue
        slack = _slack(problem, screens, q, steering, rate, min((bar - value) / rate, 0.0))
        if slack > 0 and value > best:
            exact = score(goal, model, q, np.inf)
            if exact > best and _slack(problem, screens, q, checking, rate, 0.0) > 0:
                best, best_q = exact, q
        if value + rate * _worth(slack) > bar:
            z, standing, room, spent = trial, value, slack, spending
        tests, drought = tests + 1, 0 if slack > 0 else drought + 1
        if drought >= PATIENCE and room <= 0 and not targeted:
            rate, drought = 1.5 * rate, 0
        if tests % SCREEN_LIFE == 0:
            screens = _screens(problem, shares_at(chart, z))
    return best, best_q
