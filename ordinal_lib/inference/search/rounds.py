"""The whole search: several starts for each objective, repeated for longer where they disagree.

Every start has its own random stream, and starts share what they find only between rounds, so
the outcome does not depend on the number of workers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.identification.finding import TOLERANCE
from ordinal_lib.inference.monte_carlo.objectives import (
    CELL,
    DISCREPANCY,
    LOW,
    Objective,
    signed_values,
)
from ordinal_lib.inference.monte_carlo.procedures import MonteCarloTest, Round

from .annealing import Record, Run, anneal
from .problem import Problem, Start, make_coordinates
from .warm_starts import (
    FIRST_ROUND,
    Effort,
    find_starts,
    no_change_near,
    no_change_near_estimate,
    walk_on_ball,
)

# The cells and the movement are many, so they get less of the budget, and fewer rounds, than D.
MINOR_BUDGET, MINOR_ROUNDS = 0.25, 2
# A bound has settled when a second start comes within TOLERANCE, or this share of `scale` if more.
RELATIVE_TOLERANCE = 0.01
LEAST_BUDGET = 500  # shorter walks end near where they began, so their agreement shows nothing
COORDINATE_MARGIN = 4  # standard errors beyond the ball: more reach remoter optima, but slowly
BALL_BUDGET = 4  # when the ball is the answer and not a start, its walks are this much longer
NEAR_ZERO = 0.1  # of `scale`: a low end this small may stand for a zero that the walk cannot hit


class EmptyRegion(ValueError):
    pass


class Extreme(NamedTuple):
    q: Array
    value: float
    lead: float  # how far the second-best start fell short
    settled: bool


class Progress:
    """One objective, and how far the search has got with it."""

    def __init__(self, problem: Problem, test: MonteCarloTest) -> None:
        self.problem, self.objective = problem, problem.objective
        self.tuning = test.tuning(self.objective)
        self.unit = _unit(self.objective, problem.weights)
        self.best = Record(-np.inf, np.zeros_like(test.data.counts))
        self.results: list[float] = []  # the best value of each start so far

    @property
    def at_zero(self) -> bool:
        """A low bound that has reached zero is exact."""
        return self.objective.side == LOW and self.best.value == 0

    @property
    def nears_zero(self) -> bool:
        """Whether this is D's low end, positive but small beside the sampling margin."""
        is_least = self.objective.quantity == DISCREPANCY and self.objective.side == LOW
        return is_least and -NEAR_ZERO * self.problem.scale < self.best.value < 0

    def in_doubt(self, last: Round, restarts: int) -> bool:
        """Whether the typical start of the last round fell short of the best."""
        if len(self.results) < 2 or self.best.value == -np.inf:
            return True
        typical = sorted(self.results[-restarts:])[(restarts - 1) // 2]
        return abs(self.best.value - typical) > last.agreement * self.unit

    def extreme(self, budget: int) -> Extreme:
        lead = 0.0
        if not self.at_zero:
            runner_up = sorted(self.results)[-2]
            # A start that found nothing is at most the quantity's whole range behind.
            whole = 1.0 if self.objective.quantity == CELL else self.problem.weights.sum()
            lead = float(min(abs(self.best.value - runner_up), whole))
        tolerance = max(TOLERANCE * self.unit, RELATIVE_TOLERANCE * self.problem.scale)
        settled = self.at_zero or (lead <= tolerance and budget >= LEAST_BUDGET)
        return Extreme(self.best.q, abs(self.best.value), lead, settled)


def search(
    test: MonteCarloTest, objectives: Sequence[Objective], effort: Effort, workers: Workers
) -> list[Extreme]:
    """For each objective, the most extreme accepted point that can be found."""
    states = [Progress(problem, test) for problem in _problems(test, objectives, workers)]
    _compile(states[0], test)
    _run_rounds(states, test, effort, workers)
    for state in states:
        # D is zero at the same points under any weights, and equal ones lead there more surely.
        if state.nears_zero and np.ptp(weights := state.problem.weights):
            even = Progress(state.problem._replace(weights=np.full_like(weights, state.unit)), test)
            _run_rounds([even], test, effort, workers)
            _offer([even.best.q] if even.at_zero else [], states, test)
    if any(state.best.value == -np.inf for state in states):
        raise EmptyRegion(
            "The search found no shares that the test accepts. "
            "Use a smaller alpha or a larger budget."
        )
    return [state.extreme(effort.budget) for state in states]


def _run_rounds(
    states: list[Progress], test: MonteCarloTest, effort: Effort, workers: Workers
) -> None:
    estimate = test.data.counts / test.data.sizes[:, None]
    _offer([estimate, *no_change_near_estimate(test.data, test.radius)], states, test)
    active = {g: state for g, state in enumerate(states) if not state.at_zero}
    starts = find_starts({g: state.problem for g, state in active.items()}, effort, workers)
    for turn, this in enumerate(test.rounds):
        budget, stage = effort.budget * this.effort, FIRST_ROUND + turn
        jobs = [
            (state, test, start, budget, (effort.search_seed, stage, g, number))
            for g, state in active.items()
            for number, start in enumerate(starts[g])
        ]
        records = workers.map(_one_start, jobs)
        for (state, *_), record in zip(jobs, records):
            state.results.append(record.value)
        _offer([record.q for record in records if record.value > -np.inf], states, test)
        for state in states:
            if state.nears_zero:
                _offer(no_change_near(state.best.q, test.data), [state], test)
        active = {
            g: state
            for g, state in active.items()
            if _may_go_on(state, turn + 1) and state.in_doubt(this, effort.restarts)
        }


def search_ball(
    test: MonteCarloTest,
    radius: float,
    objectives: Sequence[Objective],
    effort: Effort,
    workers: Workers,
) -> list[float]:
    """The objectives' extremes over the likelihood ball, with no Monte Carlo test."""
    problems = dict(enumerate(_problems(test, objectives, workers, radius)))
    longer = effort._replace(budget=BALL_BUDGET * effort.budget)
    starts = find_starts(problems, longer, workers)
    return [abs(best.value) for best, *_ in starts.values()]


def _problems(
    test: MonteCarloTest,
    objectives: Sequence[Objective],
    workers: Workers,
    radius: float | None = None,
) -> list[Problem]:
    data, weights = test.data, test.model.weights
    coordinates = make_coordinates(data, int(math.sqrt(test.radius)) + COORDINATE_MARGIN)
    problems = []
    for objective in objectives:
        tuning = test.tuning(objective)
        own, far = (tuning.radius, tuning.far_radius) if radius is None else (radius, 0.0)
        margin = min(math.sqrt(own * np.sum(1 / data.sizes)) / 2, 0.5)  # of one share
        thresholds = 1 if objective.quantity == CELL else (len(weights) + 1) / 2
        scale = margin * thresholds * _unit(objective, weights)
        problems.append(Problem(objective, weights, coordinates, own, far, scale, workers.stop))
    return problems


def _unit(objective: Objective, weights: Array) -> float:
    return 1.0 if objective.quantity == CELL else float(weights.mean())


def _compile(state: Progress, test: MonteCarloTest) -> None:
    """Compile here and not in a worker, where Ctrl-C would have to wait for it."""
    problem, rng = state.problem, np.random.default_rng(0)
    start = walk_on_ball(problem, problem.coordinates.least, 1.0, 1, rng)
    anneal(Run(problem, test.tests(), state.tuning, start, floor=0.0), 1, rng)


def _one_start(
    state: Progress, test: MonteCarloTest, start: Start, budget: float, stream: tuple[int, ...]
) -> Record:
    steps = math.ceil(budget * (1 if state.objective.quantity == DISCREPANCY else MINOR_BUDGET))
    is_low = state.objective.side == LOW
    # Once any point is accepted, a high bound is at least zero.
    floor = -np.inf if is_low or state.best.value == -np.inf else 0.0
    run = Run(state.problem, test.tests(), state.tuning, start, floor)
    reached, q = anneal(run, steps, np.random.default_rng(stream))
    return Record(min(reached, 0) if is_low else max(reached, floor), q)


def _may_go_on(state: Progress, rounds_done: int) -> bool:
    return not state.at_zero and (
        state.objective.quantity == DISCREPANCY or rounds_done < MINOR_ROUNDS
    )


def _offer(candidates: list[Array], states: list[Progress], test: MonteCarloTest) -> None:
    """Offer points to every objective. Only those that would improve on its best are tested."""
    if not candidates:
        return
    points, firm = np.array(candidates), {}
    for state in states:
        values = signed_values(state.objective, state.problem.weights, points)
        for p in np.argsort(-values, kind="stable"):
            if values[p] <= state.best.value + 1e-15:
                break
            if p not in firm:
                firm[p] = test.accepts_firmly(points[p])
            if firm[p]:
                state.best = Record(float(values[p]), points[p])
