"""Upper bounds on linear functions over the confidence region (docs/proof.md, steps 4 and 5).

In conditional probabilities a linear function of the shares is a nested average. A *box* is a
2 x 2 x K array of their least and greatest values.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib.inference.monte_carlo.objectives import extremes
from ordinal_lib.inference.monte_carlo.procedures import RATIO, MonteCarloTest
from ordinal_lib.inference.monte_carlo.simulation import (
    Data,
    later_counts,
    likelihood_limit,
    observed_statistic,
    to_shares,
)

from .envelope import Tails, ceilings, tails_of

RADIUS_MARGIN = 1e-5
VALUE_MARGIN = 1e-8  # relative to the largest coefficient


class LinearForm(NamedTuple):
    """A linear function of (mu, nu), maximized over where the nonrespondents are allowed to be."""

    coefficients: Array  # 2 x K
    allowed: Array  # 2 x K, boolean

    def best_categories(self) -> Array:
        return np.where(self.allowed, self.coefficients, -np.inf).argmax(axis=1)


class Branch(NamedTuple):
    """One form on one box, as an entry of a heap that puts the worst bound first."""

    negated_bound: float
    age: int  # breaks ties
    form: LinearForm
    box: Array
    radius: float
    tops: list[Array]  # each sample's ceilings: upper bounds on its replicates' statistics
    stale: int | None  # the sample whose ceilings are still those of the parent box


class OuterRegion:
    """A likelihood ball and a box that together contain the whole confidence region."""

    def __init__(self, procedure: MonteCarloTest, stop: Array) -> None:
        self.data, self.needed, self.stop = procedure.data, procedure.needed[RATIO], stop
        self.share = procedure.model.share
        self.successes, self.failures = self.data.counts[:, :-1], later_counts(self.data.counts)
        self.tails, self.floor = tails_of(procedure.draws), 0.0
        self.radius = np.inf
        tops = self.tails.chernoff.max(axis=-1).sum(axis=(0, 1))
        for _ in range(3):
            self.radius = min(self.radius, self._critical(tops))
            self.box = self._box_around_ball()
            tops = self._drop_small_replicates(
                self._ceilings(0, self.box) + self._ceilings(1, self.box)
            )
        self.radius = min(self.radius, self._critical(tops))

    def _box_around_ball(self) -> Array:
        limit = np.vectorize(lambda *arguments: likelihood_limit(*arguments), otypes=[float])
        return np.stack(
            [limit(self.successes, self.failures, self.radius, side) for side in (0.0, 1.0)]
        )

    def _drop_small_replicates(self, tops: Array) -> Array:
        """Drop the replicates that can hardly matter. None of them can pass `floor` from now on."""
        ranking = np.argsort(-tops, kind="stable")
        kept, dropped = np.split(ranking, [4 * self.needed + 20])
        self.floor = max(self.floor, tops[dropped].max(initial=0))
        self.tails = Tails(*(np.ascontiguousarray(part[:, :, kept]) for part in self.tails))
        return tops[kept]

    def _ceilings(self, s: int, box: Array) -> Array:
        return ceilings(self.tails, s, self.data.sizes[s], box[0, s], box[1, s])

    def _critical(self, tops: Array) -> float:
        return max(np.partition(tops, -self.needed)[-self.needed], self.floor) + RADIUS_MARGIN

    def _support(self, form: LinearForm, box: Array, radius: float) -> tuple[float, Array]:
        missing = form.coefficients[[0, 1], form.best_categories()]
        coefficients = np.concatenate([missing[:, None], form.coefficients], axis=1)
        for s in range(2 if self.share < 1 else 0):
            respondents_mean = box_maximum(coefficients[s], box[0, s], box[1, s], 1)
            coefficients[s, 0] = (
                self.share * coefficients[s, 0] + (1 - self.share) * respondents_mean
            )
        bound, conditionals = support(self.data, coefficients, box, radius)
        return bound + VALUE_MARGIN * np.abs(coefficients).max(), conditionals

    def bound(self, form: LinearForm) -> float:
        return self._support(form, self.box, self.radius)[0]

    def bound_and_place(self, form: LinearForm) -> tuple[float, Array]:
        """The bound, and distributions (mu, nu) that come near it."""
        bound, conditionals = self._support(form, self.box, self.radius)
        conditionals[:, 0] *= self.share
        q = to_shares(conditionals)
        q[[0, 1], 1 + form.best_categories()] += q[:, 0]
        return bound, q[:, 1:]

    def refined(self, forms: Sequence[LinearForm], target: float, splits: int) -> float:
        """A bound on the greatest of the forms, by splitting the box whose bound is worst, until
        it is no more than `target`. Smaller boxes have lower ceilings, and so smaller radii."""
        ages, tops = count(), [self._ceilings(s, self.box) for s in range(2)]
        heap = [
            Branch(-self.bound(form), next(ages), form, self.box, self.radius, tops, stale=None)
            for form in forms
        ]
        heapq.heapify(heap)
        for _ in range(splits):
            if -heap[0].negated_bound <= target or self.stop[0]:
                break
            worst = heapq.heappop(heap)
            # A half's own ceilings wait until it is the worst box; most never are.
            for part in self._halves(worst) if worst.stale is None else [self._refreshed(worst)]:
                bound = min(
                    -worst.negated_bound, self._support(part.form, part.box, part.radius)[0]
                )
                heapq.heappush(heap, part._replace(negated_bound=-bound, age=next(ages)))
        return float(-heap[0].negated_bound)

    def _refreshed(self, branch: Branch) -> Branch:
        tops = [
            self._ceilings(s, branch.box) if s == branch.stale else branch.tops[s] for s in range(2)
        ]
        radius = min(branch.radius, self._critical(tops[0] + tops[1]))
        return branch._replace(radius=radius, tops=tops, stale=None)

    def _halves(self, branch: Branch) -> list[Branch]:
        """Halve the side of the box that most loosens the ceilings. Any choice would be valid."""
        box = branch.box
        people = self.successes + self.failures + 0.5
        spreads = np.sqrt(people * box * (1 - box) + 0.5)
        width = people * (box[1] - box[0])
        looseness = np.abs(1 / spreads[0] - 1 / spreads[1])
        looseness += (np.minimum(width, 0.7) + 0.015 * width) / spreads.mean(axis=0) ** 2
        s, k = np.unravel_index(looseness.argmax(), looseness.shape)
        lower, upper = box.copy(), box.copy()
        lower[1, s, k] = upper[0, s, k] = box[:, s, k].mean()
        return [branch._replace(box=half, stale=int(s)) for half in (lower, upper)]


@jitable
def _best_probability(successes: float, failures: float, slope: float) -> float:
    """The p that maximizes slope * p + successes * log(p) + failures * log(1 - p)."""
    if slope > 0:
        return 1 - _quadratic_root(failures, successes, slope)
    return _quadratic_root(successes, failures, -slope)


@jitable
def _quadratic_root(successes: float, failures: float, cost: float) -> float:
    if successes == 0:
        return 0.0
    root = math.sqrt((cost - successes + failures) ** 2 + 4 * successes * failures)
    return min(2 * successes / (cost + successes + failures + root), 1.0)


@jitable
def box_maximum(coefficients: Array, least: Array, most: Array, first: int) -> float:
    """The greatest average of one sample's coefficients from `first` on, over a box."""
    value = coefficients[-1]
    for k in range(len(least) - 1, first - 1, -1):
        value += (most[k] if coefficients[k] > value else least[k]) * (coefficients[k] - value)
    return value


@jitable
def _ascend(
    data: Data, coefficients: Array, box: Array, multiplier: float, conditionals: Array
) -> None:
    """One sweep of coordinate ascent on the Lagrangian, coefficients . q - multiplier * T."""
    K = conditionals.shape[1]
    for s in range(2):
        onward, failures, q = coefficients[s, K], data.counts[s, K], to_shares(conditionals)[s]
        left = q[K]
        for k in range(K - 1, -1, -1):
            left += q[k]
            slope = max(left, 1e-12) * (coefficients[s, k] - onward) / (2 * multiplier)
            best = _best_probability(data.counts[s, k], failures, slope)
            conditionals[s, k] = min(max(best, box[0, s, k]), box[1, s, k])
            onward += conditionals[s, k] * (coefficients[s, k] - onward)
            failures += data.counts[s, k]


@compiled
def support(data: Data, coefficients: Array, box: Array, radius: float) -> tuple[float, Array]:
    """An upper bound on coefficients . q over the ball and the box, and a point near the maximum.

    The bound is the tangent of the Lagrangian, so it holds however roughly the ascent ends.
    """
    conditionals = box[0].copy()
    bound = box_maximum(coefficients[0], box[0, 0], box[1, 0], 0)
    bound += box_maximum(coefficients[1], box[0, 1], box[1, 1], 0)
    least, most = extremes(coefficients)
    scale = most - least + 1e-300
    too_low, enough = 1e-9 * scale, 10 * scale
    for _ in range(22):
        multiplier = math.sqrt(too_low) * math.sqrt(enough)
        _ascend(data, coefficients, box, multiplier, conditionals)
        _ascend(data, coefficients, box, multiplier, conditionals)
        if observed_statistic(data, to_shares(conditionals)) > radius:
            too_low = multiplier
        else:
            enough = multiplier
    for _ in range(8):
        _ascend(data, coefficients, box, enough, conditionals)
    q = to_shares(conditionals)
    tangent = enough * (radius - observed_statistic(data, q))
    for s in range(2):
        slopes = coefficients[s].copy()
        for k in range(len(slopes)):
            gradient = data.counts[s, k] / q[s, k] if data.counts[s, k] > 0 else 0.0
            slopes[k] += 2 * enough * (gradient - data.sizes[s])
        tangent += box_maximum(slopes, box[0, s], box[1, s], 0)
    return (min(bound, tangent) if math.isfinite(tangent) else bound), conditionals
