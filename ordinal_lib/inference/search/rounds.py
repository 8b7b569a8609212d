"""Projection by search: for each goal, the most extreme accepted point that can be found.

Every start has its own random stream, and starts share what they find only between rounds, so
the outcome does not depend on the number of workers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ordinal_lib.checks import Array
from ordinal_lib.inference.goals import CELL, DISCREPANCY, LOW, Goal, score, scores
from ordinal_lib.inference.monte_carlo import kernel
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.workers import Workers

from .annealing import Problem, on_ball, on_region
from .chart import make_chart, shares_at

SCOUTS_PER_START = 3
HOT, COOL = 0.3, 0.02  # starting temperatures for a random origin and for a promising one
SPIKES = 1.5  # how far the region may reach beyond the ball, in deviance
MINOR_BUDGET = 0.25  # for the cells and the movement
# Multiples of the budget. Rounds after the first are spent only where the starts disagree.
ROUNDS = {"paper": (1, 3, 9), "targeted": (1.5, 1, 9)}
AGREEMENT = 0.0004
TOLERANCE = 0.001


class EmptyRegion(ValueError):
    pass


class Extreme(NamedTuple):
    q: Array
    value: float
    lead: float  # over the second-best start
    settled: bool


class Start(NamedTuple):
    z: Array
    shape: Array
    score: float


class Search:
    def __init__(self, region: ConfidenceRegion, goals: Sequence[Goal], workers: Workers) -> None:
        self.region, self.goals, self.workers = region, goals, workers
        data = region._data
        radius = _critical_value(region) + 0.5
        chart = make_chart(data, int(math.sqrt(radius)) + 4)
        self.problem = Problem(
            data,
            region._draws,
            np.array(region._needed),
            region._model,
            chart,
            radius,
            workers.stop,
        )
        self.best = np.full(len(goals), -np.inf)
        self.points = np.zeros((len(goals), *data.counts.shape))
        self.finishes: list[list[float]] = [[] for _ in goals]
        self._compile()
        self._offer([data.counts / data.sizes[:, None], *_no_change(data, radius)])

    def run(self, budget: int, restarts: int, seed: int) -> list[Extreme]:
        active = [g for g in range(len(self.goals)) if not self._at_zero(g)]
        starts = self._starts(active, budget, restarts, seed)
        for turn, effort in enumerate(ROUNDS[self.region.method]):
            jobs = [
                (g, start, budget * effort, (seed, 3 + turn, g, number))
                for g in active
                for number, start in enumerate(starts[g])
            ]
            found = self.workers.map(self._anneal, jobs)
            for (g, *_), (finish, _) in zip(jobs, found):
                self.finishes[g].append(finish)
            self._offer([q for finish, q in found if finish > -np.inf])
            active = [g for g in active if self._deserves_more(g, turn, restarts)]
        if np.isinf(self.best).any():
            raise EmptyRegion(
                "The search found no shares that the test accepts. "
                "Use a smaller alpha or a larger budget."
            )
        return [self._extreme(g) for g in range(len(self.goals))]

    def on_ball(self, radius: float, budget: int, restarts: int, seed: int) -> list[float]:
        """The goals' extremes over {deviance <= radius}, with no Monte Carlo test."""
        self.problem = self.problem._replace(radius=radius)
        starts = self._starts(list(range(len(self.goals))), 4 * budget, restarts, seed)
        return [abs(starts[g][0].score) for g in starts]

    def _compile(self) -> None:
        """Compile here and not in a worker, where Ctrl-C would have to wait for it."""
        rng, goal = np.random.default_rng(0), self.goals[0]
        z, shape = on_ball(self.problem, goal, self.problem.chart.least, HOT, 1.0, 1, rng)
        on_region(self.problem, goal, z, shape, 1.0, 0.0, 1, rng)

    def _problem(self, g: int) -> Problem:
        """A targeted region ends, in the direction of D, about where a z-test would end it."""
        if self.region.method == "paper" or self.goals[g].quantity != DISCREPANCY:
            return self.problem
        z = ndtri(self.problem.needed[1] / (self.region.B + 1))
        return self.problem._replace(radius=round(max(z * z, 0.1), 3))

    def _unit(self, g: int) -> float:
        return 1.0 if self.goals[g].quantity == CELL else float(self.problem.model.weights.mean())

    def _scale(self, g: int) -> float:
        """Roughly how far the goal's value moves between the estimate and the region's edge."""
        data = self.problem.data
        share = math.sqrt(self._problem(g).radius * np.sum(1 / data.sizes)) / 2
        thresholds = 1 if self.goals[g].quantity == CELL else (data.counts.shape[1] - 1) / 2
        return min(share, 0.5) * thresholds * self._unit(g)

    def _at_zero(self, g: int) -> bool:
        return bool(self.goals[g].side == LOW and self.best[g] == 0)

    def _starts(
        self, active: list[int], budget: int, restarts: int, seed: int
    ) -> dict[int, list[Start]]:
        """Each goal's best scouts on the ball, but none from a clearly lower peak."""
        chart, rng = self.problem.chart, np.random.default_rng((seed, 0))
        origins = rng.uniform(-2, 2, (SCOUTS_PER_START * restarts, len(chart.least)))
        jobs = [(g, origins, HOT, budget, (seed, 1, g)) for g in active]
        scouts = dict(zip(active, self.workers.map(self._scout, jobs)))
        # A peak too narrow to find by chance often lies where another goal's scout ended.
        ends = np.array([scout.z for g in active for scout in scouts[g][::restarts]])
        points = np.array([shares_at(chart, z) for z in ends])
        jobs = []
        for g in active:
            promise = scores(self.goals[g], self.problem.model, points)
            foreign = np.array([h != g for h in active for _ in scouts[h][::restarts]])
            ranked = np.lexsort((-promise, ~foreign))[:restarts]
            jobs.append((g, ends[ranked], COOL, budget, (seed, 2, g)))
        starts = {}
        for g, more in zip(active, self.workers.map(self._scout, jobs)):
            ranking = sorted(scouts[g] + more, key=lambda scout: -scout.score)
            near = [s for s in ranking if s.score >= ranking[0].score - 0.02 * self._scale(g)]
            starts[g] = [near[number % len(near)] for number in range(restarts)]
            if self.region.method == "targeted" and self.goals[g].side == LOW:
                # Where gaps close, the plug-in is biased upwards and the test accepts far more.
                wide = self.problem._replace(radius=4 * self._problem(g).radius)
                for number in range(1, restarts, 2):
                    z, shape = on_ball(
                        wide, self.goals[g], near[0].z, HOT, self._scale(g), 2000, rng
                    )
                    starts[g][number] = Start(z, shape, near[0].score)
        return starts

    def _scout(
        self, g: int, origins: Array, heat: float, budget: int, stream: tuple[int, ...]
    ) -> list[Start]:
        problem, goal, rng = self._problem(g), self.goals[g], np.random.default_rng(stream)
        steps = max(budget * origins.shape[1] // 40, 1)
        scouts = []
        for origin in origins:
            z, shape = on_ball(problem, goal, origin, heat, self._scale(g), steps, rng)
            value = score(goal, problem.model, shares_at(problem.chart, z), 10.0)
            scouts.append(Start(z, shape, value))
            if goal.side != LOW and -0.3 * self._scale(g) < value <= 0:
                # A move that the ball just excludes may still be permitted by the region's spikes.
                problem = problem._replace(radius=self._problem(g).radius + SPIKES)
            if problem.stop[0] or (goal.side == LOW and value > -1e-12):
                break
        return sorted(scouts, key=lambda scout: -scout.score)

    def _anneal(
        self, g: int, start: Start, budget: float, stream: tuple[int, ...]
    ) -> tuple[float, Array]:
        goal, rng = self.goals[g], np.random.default_rng(stream)
        steps = math.ceil(budget * (1 if goal.quantity == DISCREPANCY else MINOR_BUDGET))
        floor = -np.inf if goal.side == LOW or np.isinf(self.best[g]) else 0.0
        finish, q = on_region(
            self._problem(g), goal, start.z, start.shape, self._scale(g), floor, steps, rng
        )
        return (min(finish, 0) if goal.side == LOW else max(finish, floor)), q

    def _offer(self, candidates: list[Array]) -> None:
        """Offer accepted points to every goal. Only those that would set a record are retested."""
        if not candidates:
            return
        points, firm = np.array(candidates), {}
        for g, goal in enumerate(self.goals):
            values = scores(goal, self.problem.model, points)
            for p in np.argsort(-values, kind="stable"):
                if values[p] <= self.best[g] + 1e-15:
                    break
                if p not in firm:
                    firm[p] = self.region._accepts_firmly(points[p])
                if firm[p]:
                    self.best[g], self.points[g] = values[p], points[p]

    def _deserves_more(self, g: int, turn: int, restarts: int) -> bool:
        if self._at_zero(g) or (turn > 0 and self.goals[g].quantity != DISCREPANCY):
            return False
        if len(self.finishes[g]) < 2 or np.isinf(self.best[g]):
            return True
        typical = sorted(self.finishes[g][-restarts:])[(restarts - 1) // 2]
        patience = 5 if turn > 0 and self.region.method == "targeted" else 1
        return bool(abs(self.best[g] - typical) > patience * AGREEMENT * self._unit(g))

    def _extreme(self, g: int) -> Extreme:
        lead = 0.0
        if not self._at_zero(g):
            runner_up = sorted(self.finishes[g])[-2]
            # A start that found nothing is at most the quantity's whole range behind.
            whole = 1.0 if self.goals[g].quantity == CELL else self.problem.model.weights.sum()
            lead = float(min(abs(self.best[g] - runner_up), whole))
        tolerance = max(TOLERANCE * self._unit(g), 0.01 * self._scale(g))
        return Extreme(self.points[g], abs(float(self.best[g])), lead, lead <= tolerance)


def _no_change(data: kernel.Data, radius: float) -> list[Array]:
    """Likely candidates whose respondents agree exactly. Such points have no volume, so a random
    walk would only come close, and report a tiny D where the answer is zero."""
    pooled = data.counts[:, 1:].sum(axis=0)
    if not pooled.any():
        return []
    missing = data.counts[:, :1] / data.sizes[:, None]
    wobbles = np.random.default_rng(0).uniform(-0.5, 0.5, (100, len(pooled))) * np.sqrt(pooled)
    tables = [pooled, *np.maximum(pooled + wobbles, 0)]
    points = [np.hstack([missing, (1 - missing) * table / table.sum()]) for table in tables]
    return points if kernel.observed_deviance(data, points[0]) < radius + 2 * SPIKES else []


def _critical_value(region: ConfidenceRegion) -> float:
    """The test's critical value just inside the simplex from the estimate."""
    padded = region._data.counts + 0.5
    q = padded / padded.sum(axis=1, keepdims=True)
    slack = np.sort(kernel.margins(region._data, region._draws, q))[-region._needed[0]]
    # Rounded, so that the last bit of a logarithm cannot steer the search.
    return round(float(slack + kernel.observed_deviance(region._data, q)), 3)
