"""The paper's Theorems 3.1 and 3.2: the bounds on D, and on the cells at each of its endpoints."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled
from ordinal_lib.transport.measures import cdf, discrepancy, snap
from ordinal_lib.transport.plans import CellBounds, envelope, plan_bounds

from . import allocations

ENDPOINTS = ("lower", "upper")
MAX_INTERPRETED = 15  # categories: the cells of a longer scale are worth a few seconds' compiling


class Interval(NamedTuple):
    """The two sides of a bound."""

    low: float
    high: float


class IdentifiedSet:
    """The sharp bounds at one pair of observable shares. Its arguments are taken on trust."""

    def __init__(self, qx: Array, qy: Array, weights: Array, share: float = 1.0) -> None:
        self.qx, self.qy = (allocations.partly_random(q, share) for q in (qx, qy))
        self.weights = weights

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        if endpoint == "upper":
            return next(self._farthest_pairs())
        return allocations.closest_pair(self.qx, self.qy, self.weights, 0)

    def endpoint(self, endpoint: str) -> float:
        return discrepancy(*self.allocation(endpoint), threshold_weights=self.weights)

    def crossings(self) -> tuple[Interval, ...]:
        """Each is greatest with x's nonrespondents before the threshold and y's after it."""
        gaps = cdf(self.qx[1:]) - cdf(self.qy[1:])
        ends = np.clip(snap(np.c_[gaps - self.qy[0], gaps + self.qx[0]]), -1, 1)
        return tuple(map(Interval._make, ends.tolist()))

    def most_movement(self) -> float:
        return float(allocations.most_movement(self.qx, self.qy, self.weights))

    def cells(self, endpoint: str) -> CellBounds:
        pairs = self._closest_pairs() if endpoint == "lower" else self._farthest_pairs()
        distinct = {np.round(pair, 15).tobytes(): pair for pair in pairs}
        return envelope(plan_bounds(mu, nu) for mu, nu in distinct.values())

    def _farthest_pairs(self) -> Iterator[tuple[Array, Array]]:
        table = allocations.corner_discrepancies(self.qx, self.qy, self.weights)
        table = table[: None if self.qx[0] else 1, : None if self.qy[0] else 1]
        for i, j in np.argwhere(table >= table.max() - allocations.TIE * self.weights.sum()):
            yield allocations.corner(self.qx, i), allocations.corner(self.qy, j)

    def _closest_pairs(self) -> Iterator[tuple[Array, Array]]:
        """Enough of the closest pairs to attain every cell's bounds."""
        K = len(self.weights) + 1
        pair = allocations.nudged_pair if K <= MAX_INTERPRETED else _compiled_nudged_pair
        for k in range(K):
            for first in (k - 1, k):
                for sign in (1, -1):
                    yield pair(self.qx, self.qy, self.weights, first, k, sign)


@compiled
def _compiled_nudged_pair(
    qx: Array, qy: Array, w: Array, first: int, last: int, sign: int
) -> tuple[Array, Array]:
    return allocations.nudged_pair(qx, qy, w, first, last, sign)
