"""Proven upper bounds on linear functions over the region (docs/proof.md, steps 4 and 5).

The most that a linear function can be on the ball, within a box (docs/proof.md, step 5).

In stick-breaking shares a linear function is a nested average. A box is a 2 x 2 x K array: the
least and the greatest sticks.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, extremes, inner
from ordinal_lib.inference.monte_carlo.procedures import RATIO, Method
from ordinal_lib.inference.monte_carlo.simulation import (
    Data,
    later_counts,
    observed_deviance,
    stick_limit,
    to_shares,
)

from .envelope import Tails, ceilings, tails_of

RADIUS_MARGIN = 1e-5
VALUE_MARGIN = 1e-8  # relative to the largest gain


class Form(NamedTuple):
    """gains . (mu, nu), at its greatest over the categories that may host the nonrespondents."""

    gains: Array  # 2 x K
    hosts: Array  # 2 x K, boolean

    def best_hosts(self) -> Array:
        return np.where(self.hosts, self.gains, -np.inf).argmax(axis=1)


class Branch(NamedTuple):
    """One form on one box, as an entry of a heap that puts the worst bound first."""

    negated_bound: float
    age: int  # breaks ties
    form: Form
    box: Array
    radius: float
    tops: list[Array]  # each sample's ceilings
    stale: int | None  # the sample whose ceilings are still those of the parent box


class Enclosure:
    """A ball and a box that are sure to hold the whole region."""

    def __init__(self, method: Method, stop: Array) -> None:
        self.data, self.needed, self.stop = method.data, method.needed[RATIO], stop
        self.share = method.model.share
        self.hits, self.misses = self.data.counts[:, :-1], later_counts(self.data.counts)
        self.tails, self.floor = tails_of(method.draws), 0.0
        self.radius, self.box = np.inf, whole_box(self.hits.shape[1])
        tops = self.tails.chernoff.max(axis=-1).sum(axis=(0, 1))
        for _ in range(3):
            self.radius = min(self.radius, self._critical(tops))
            self.box = self._box_around_ball()
            tops = self._keep_contenders(self._ceilings(0, self.box) + self._ceilings(1, self.box))
        self.radius = min(self.radius, self._critical(tops))

    def _box_around_ball(self) -> Array:
        limit = np.vectorize(lambda *arguments: stick_limit(*arguments), otypes=[float])
        return np.stack([limit(self.hits, self.misses, self.radius, side) for side in (0.0, 1.0)])

    def _keep_contenders(self, tops: Array) -> Array:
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

    def _support(self, form: Form, box: Array, radius: float) -> tuple[float, Array]:
        missing = form.gains[[0, 1], form.best_hosts()]
        gains = np.concatenate([missing[:, None], form.gains], axis=1)
        for s in range(2 if self.share < 1 else 0):
            like_respondents = box_maximum(gains[s], box[0, s], box[1, s], 1)
            gains[s, 0] = self.share * gains[s, 0] + (1 - self.share) * like_respondents
        bound, sticks = support(self.data, gains, box, radius)
        return bound + VALUE_MARGIN * np.abs(gains).max(), sticks

    def bound(self, form: Form) -> float:
        return self._support(form, self.box, self.radius)[0]

    def bound_and_place(self, form: Form) -> tuple[float, Array]:
        """The bound, and distributions (mu, nu) that come near it."""
        bound, sticks = self._support(form, self.box, self.radius)
        sticks[:, 0] *= self.share
        q = to_shares(sticks)
        q[[0, 1], 1 + form.best_hosts()] += q[:, 0]
        return bound, q[:, 1:]

    def refined(self, forms: Sequence[Form], goal: float, splits: int) -> float:
        """A bound on the greatest of the forms, by splitting the box whose bound is worst, until
        it is no more than `goal`. Smaller boxes have lower ceilings, and so smaller radii."""
        ages, tops = count(), [self._ceilings(s, self.box) for s in range(2)]
        heap = [
            Branch(-self.bound(form), next(ages), form, self.box, self.radius, tops, stale=None)
            for form in forms
        ]
        heapq.heapify(heap)
        for _ in range(splits):
            if -heap[0].negated_bound <= goal or self.stop[0]:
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
        """Halve the stick whose range most loosens the ceilings. Any choice would be valid."""
        box = branch.box
        people = self.hits + self.misses + 0.5
        spreads = np.sqrt(people * box * (1 - box) + 0.5)
        width = people * (box[1] - box[0])
        looseness = np.abs(1 / spreads[0] - 1 / spreads[1])
        looseness += (np.minimum(width, 0.7) + 0.015 * width) / spreads.mean(axis=0) ** 2
        s, k = np.unravel_index(looseness.argmax(), looseness.shape)
        lower, upper = box.copy(), box.copy()
        lower[1, s, k] = upper[0, s, k] = box[:, s, k].mean()
        return [branch._replace(box=half, stale=int(s)) for half in (lower, upper)]


@inner
def _best_stick(hits: float, misses: float, slope: float) -> float:
    """The p that maximizes slope * p + hits * log(p) + misses * log(1 - p)."""
    if slope > 0:
        return 1 - _falling_root(misses, hits, slope)
    return _falling_root(hits, misses, -slope)


@inner
def _falling_root(hits: float, misses: float, cost: float) -> float:
    if hits == 0:
        return 0.0
    root = math.sqrt((cost - hits + misses) ** 2 + 4 * hits * misses)
    return min(2 * hits / (cost + hits + misses + root), 1.0)


@inner
def box_maximum(gains: Array, least: Array, most: Array, first: int) -> float:
    """The greatest average of one sample's gains from `first` on, over a box of sticks."""
    value = gains[-1]
    for k in range(len(least) - 1, first - 1, -1):
        value += (most[k] if gains[k] > value else least[k]) * (gains[k] - value)
    return value


@inner
def _climb(data: Data, gains: Array, box: Array, price: float, sticks: Array) -> None:
    """One sweep of coordinate ascent on gains . q - price * deviance."""
    K = sticks.shape[1]
    for s in range(2):
        onward, misses, q = gains[s, K], data.counts[s, K], to_shares(sticks)[s]
        left = q[K]
        for k in range(K - 1, -1, -1):
            left += q[k]
            slope = max(left, 1e-12) * (gains[s, k] - onward) / (2 * price)
            best = _best_stick(data.counts[s, k], misses, slope)
            sticks[s, k] = min(max(best, box[0, s, k]), box[1, s, k])
            onward += sticks[s, k] * (gains[s, k] - onward)
            misses += data.counts[s, k]


@compiled
def support(data: Data, gains: Array, box: Array, radius: float) -> tuple[float, Array]:
    """An upper bound on gains . q over the ball and the box, and sticks that nearly attain it.

    The bound is the tangent of the Lagrangian, so it holds however roughly the ascent ends.
    """
    sticks = box[0].copy()
    bound = box_maximum(gains[0], box[0, 0], box[1, 0], 0)
    bound += box_maximum(gains[1], box[0, 1], box[1, 1], 0)
    least, most = extremes(gains)
    scale = most - least + 1e-300
    cheap, dear = 1e-9 * scale, 10 * scale
    for _ in range(22):
        price = math.sqrt(cheap) * math.sqrt(dear)
        _climb(data, gains, box, price, sticks)
        _climb(data, gains, box, price, sticks)
        if observed_deviance(data, to_shares(sticks)) > radius:
            cheap = price
        else:
            dear = price
    for _ in range(8):
        _climb(data, gains, box, dear, sticks)
    q = to_shares(sticks)
    tangent = dear * (radius - observed_deviance(data, q))
    for s in range(2):
        slopes = gains[s].copy()
        for k in range(len(slopes)):
            pull = data.counts[s, k] / q[s, k] if data.counts[s, k] > 0 else 0.0
            slopes[k] += 2 * dear * (pull - data.sizes[s])
        tangent += box_maximum(slopes, box[0, s], box[1, s], 0)
    return (min(bound, tangent) if math.isfinite(tangent) else bound), sticks


def whole_box(K: int) -> Array:
    return np.stack([np.zeros((2, K)), np.ones((2, K))])
