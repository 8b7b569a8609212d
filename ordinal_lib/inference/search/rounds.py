"""The whole search: several starts for each goal, repeated for longer where they disagree.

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
from ordinal_lib.inference.monte_carlo.objectives import CELL, DISCREPANCY, LOW, Goal, scores
from ordinal_lib.inference.monte_carlo.procedures import Method, Round

from .annealing import Record, Run, anneal
from .problem import Problem, Start, make_chart
from .warm_starts import (
    FIRST_ROUND,
    HOT,
    ORIGINS,
    Effort,
    find_starts,
    no_change_near,
    no_change_near_estimate,
    spread_out,
    walk_on_ball,
)

# The cells and the movement are many, so they get less of the budget, and fewer rounds, than D.
MINOR_BUDGET, MINOR_ROUNDS = 0.25, 2
# A bound has settled when a second start comes within TOLERANCE, or this many scales if more.
RELATIVE_TOLERANCE = 0.01
LEAST_BUDGET = 500  # shorter walks end near where they began, so their agreement shows nothing
CHART_MARGIN = 4  # standard errors beyond the ball: more reach remoter spikes, and take longer
BALL_BUDGET = 4  # when the ball is the answer and not a start, its walks are this much longer
NEAR_ZERO = 0.1  # in scales: a low end this small may stand for a zero that the walk cannot hit


class EmptyRegion(ValueError):
    pass


class Extreme(NamedTuple):
    q: Array
    value: float
    lead: float  # over the second-best start
    settled: bool


class Quest:
    """One goal, and how far the search has got with it."""

    def __init__(self, problem: Problem, method: Method) -> None:
        self.problem, self.goal = problem, problem.goal
        self.terrain = method.terrain(self.goal)
        self.unit = _unit(self.goal, problem.weights)
        self.best = Record(-np.inf, np.zeros_like(method.data.counts))
        self.finishes: list[float] = []  # the best score of each start so far

    @property
    def at_zero(self) -> bool:
        """A low bound that has reached zero is exact."""
        return self.goal.side == LOW and self.best.score == 0

    @property
    def nears_zero(self) -> bool:
        """Whether this is D's low end, positive but small beside the sampling margin."""
        is_least = self.goal.quantity == DISCREPANCY and self.goal.side == LOW
        return is_least and -NEAR_ZERO * self.problem.scale < self.best.score < 0

    def in_doubt(self, last: Round, restarts: int) -> bool:
        """Whether the typical start of the last round fell short of the best."""
        if len(self.finishes) < 2 or self.best.score == -np.inf:
            return True
        typical = sorted(self.finishes[-restarts:])[(restarts - 1) // 2]
        return abs(self.best.score - typical) > last.agreement * self.unit

    def extreme(self, budget: int) -> Extreme:
        lead = 0.0
        if not self.at_zero:
            runner_up = sorted(self.finishes)[-2]
            # A start that found nothing is at most the quantity's whole range behind.
            whole = 1.0 if self.goal.quantity == CELL else self.problem.weights.sum()
            lead = float(min(abs(self.best.score - runner_up), whole))
        tolerance = max(TOLERANCE * self.unit, RELATIVE_TOLERANCE * self.problem.scale)
        settled = self.at_zero or (lead <= tolerance and budget >= LEAST_BUDGET)
        return Extreme(self.best.q, abs(self.best.score), lead, settled)


def search(
    method: Method, goals: Sequence[Goal], effort: Effort, workers: Workers
) -> list[Extreme]:
    """For each goal, the most extreme accepted point that can be found."""
    quests = [Quest(problem, method) for problem in _problems(method, goals, workers)]
    _compile(quests[0], method)
    _pursue(quests, method, effort, workers)
    for quest in quests:
        # D is zero at the same points under any weights, and equal ones lead there more surely.
        if quest.nears_zero and np.ptp(weights := quest.problem.weights):
            even = Quest(quest.problem._replace(weights=np.full_like(weights, quest.unit)), method)
            _pursue([even], method, effort, workers)
            _offer([even.best.q] if even.at_zero else [], quests, method)
    if any(quest.best.score == -np.inf for quest in quests):
        raise EmptyRegion(
            "The search found no shares that the test accepts. "
            "Use a smaller alpha or a larger budget."
        )
    return [quest.extreme(effort.budget) for quest in quests]


def _pursue(quests: list[Quest], method: Method, effort: Effort, workers: Workers) -> None:
    estimate = method.data.counts / method.data.sizes[:, None]
    _offer([estimate, *no_change_near_estimate(method.data, method.radius)], quests, method)
    active = {g: quest for g, quest in enumerate(quests) if not quest.at_zero}
    starts = _starts(active, effort, workers)
    for turn, this in enumerate(method.rounds):
        budget, stage = effort.budget * this.effort, FIRST_ROUND + turn
        jobs = [
            (quest, method, start, budget, (effort.seed, stage, g, number))
            for g, quest in active.items()
            for number, start in enumerate(starts[g])
        ]
        records = workers.map(_one_start, jobs)
        for (quest, *_), record in zip(jobs, records):
            quest.finishes.append(record.score)
        _offer([record.q for record in records if record.score > -np.inf], quests, method)
        for quest in quests:
            if quest.nears_zero:
                _offer(no_change_near(quest.best.q, method.data), [quest], method)
        active = {
            g: quest
            for g, quest in active.items()
            if _may_go_on(quest, turn + 1) and quest.in_doubt(this, effort.restarts)
        }


def search_ball(
    method: Method, radius: float, goals: Sequence[Goal], effort: Effort, workers: Workers
) -> list[float]:
    """The goals' extremes over {deviance <= radius}, with no Monte Carlo test."""
    problems = dict(enumerate(_problems(method, goals, workers, radius)))
    longer = effort._replace(budget=BALL_BUDGET * effort.budget)
    starts = find_starts(problems, longer, workers, np.random.default_rng((effort.seed, ORIGINS)))
    return [abs(best.score) for best, *_ in starts.values()]


def _problems(
    method: Method, goals: Sequence[Goal], workers: Workers, radius: float | None = None
) -> list[Problem]:
    data, weights = method.data, method.model.weights
    chart = make_chart(data, int(math.sqrt(method.radius)) + CHART_MARGIN)
    problems = []
    for goal in goals:
        own = method.terrain(goal).radius if radius is None else radius
        margin = min(math.sqrt(own * np.sum(1 / data.sizes)) / 2, 0.5)  # of one share
        thresholds = 1 if goal.quantity == CELL else (len(weights) + 1) / 2
        scale = margin * thresholds * _unit(goal, weights)
        problems.append(Problem(goal, weights, chart, own, scale, workers.stop))
    return problems


def _unit(goal: Goal, weights: Array) -> float:
    return 1.0 if goal.quantity == CELL else float(weights.mean())


def _compile(quest: Quest, method: Method) -> None:
    """Compile here and not in a worker, where Ctrl-C would have to wait for it."""
    problem, rng = quest.problem, np.random.default_rng(0)
    start = walk_on_ball(problem, problem.chart.least, HOT, 1, rng)
    anneal(Run(problem, method.tests(), quest.terrain, start, floor=0.0), 1, rng)


def _starts(active: dict[int, Quest], effort: Effort, workers: Workers) -> dict[int, list[Start]]:
    rng = np.random.default_rng((effort.seed, ORIGINS))
    starts = find_starts({g: quest.problem for g, quest in active.items()}, effort, workers, rng)
    for g, quest in active.items():
        if quest.terrain.far_radius:
            starts[g] = spread_out(starts[g], quest.problem, quest.terrain.far_radius, rng)
    return starts


def _one_start(
    quest: Quest, method: Method, start: Start, budget: float, stream: tuple[int, ...]
) -> Record:
    steps = math.ceil(budget * (1 if quest.goal.quantity == DISCREPANCY else MINOR_BUDGET))
    is_low = quest.goal.side == LOW
    # Once any point is accepted, a high bound is at least zero.
    floor = -np.inf if is_low or quest.best.score == -np.inf else 0.0
    run = Run(quest.problem, method.tests(), quest.terrain, start, floor)
    finish, q = anneal(run, steps, np.random.default_rng(stream))
    return Record(min(finish, 0) if is_low else max(finish, floor), q)


def _may_go_on(quest: Quest, rounds_done: int) -> bool:
    return not quest.at_zero and (quest.goal.quantity == DISCREPANCY or rounds_done < MINOR_ROUNDS)


def _offer(candidates: list[Array], quests: list[Quest], method: Method) -> None:
    """Offer points to every goal. Only those that would set a record are tested."""
    if not candidates:
        return
    points, firm = np.array(candidates), {}
    for quest in quests:
        values = scores(quest.goal, quest.problem.weights, points)
        for p in np.argsort(-values, kind="stable"):
            if values[p] <= quest.best.score + 1e-15:
                break
            if p not in firm:
                firm[p] = method.accepts_firmly(points[p])
            if firm[p]:
                quest.best = Record(float(values[p]), points[p])
