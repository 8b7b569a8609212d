"""Plug-in bounds for percentages that were rounded (docs/direct.md, step 12).

Each sample's observable shares are then known only to lie in a box. Every bound is found at the
shares in the two boxes that make it extreme.
"""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array
from ordinal_lib.recoding.percentages import least_table
from ordinal_lib.samples import Sample
from ordinal_lib.transport import CellBounds, snap

from .identified_set import IdentifiedSet, Interval, partly_random

MAX_ROUNDED_CATEGORIES = 15  # the upper endpoint tries every pattern of signs


class Box(NamedTuple):
    """Limits on the observable shares, after the missing ones that are random were spread out."""

    low: Array
    high: Array

    @classmethod
    def of(cls, sample: Sample, nonrandom_share: float) -> "Box":
        if not (sample.published and sample.published.base):
            return cls(*[partly_random(sample.shares, nonrandom_share)] * 2)
        limits = np.array(sample.published.limits()) / sample.n
        missing = limits[:, :1]
        spread = 1 + (1 - nonrandom_share) * missing / (1 - missing)
        return cls(*np.c_[nonrandom_share * missing, spread * limits[:, 1:]])

    def least(self, scores: Array) -> tuple[Array, Array]:
        """For each row of the answers' scores, the least mean and the shares that attain it."""
        scores = np.concatenate([scores.min(axis=-1, keepdims=True), scores], axis=-1)
        shares = least_table(scores, self.low, self.high, 1)
        return np.vecdot(scores, shares), shares


class RoundedSet:
    """As `IdentifiedSet`, but the cells are those of one table that attains each endpoint."""

    def __init__(self, x: Sample, y: Sample, weights: Array, share: float) -> None:
        if len(x.counts) > MAX_ROUNDED_CATEGORIES:
            raise ValueError(
                f"D allows for rounded percentages on up to {MAX_ROUNDED_CATEGORIES} categories, "
                f"not {len(x.counts)}. Merge neighbouring categories, or use compare_means."
            )
        self.x, self.y, self.weights = Box.of(x, share), Box.of(y, share), weights
        self.below = np.tri(len(weights), len(weights) + 1)  # turns a distribution into its CDF

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        return self._at(endpoint).allocation(endpoint)

    def endpoint(self, endpoint: str) -> float:
        return self._at(endpoint).endpoint(endpoint)

    def cells(self, endpoint: str) -> CellBounds:
        return self._at(endpoint).cells(endpoint)

    def crossings(self) -> tuple[Interval, ...]:
        low, high = (
            way * (self.x.least(way * self.below)[0] + self.y.least(-way * self.below)[0])
            for way in (1, -1)
        )
        return tuple(map(Interval._make, snap(np.c_[low, high]).clip(-1, 1).tolist()))

    def most_movement(self) -> float:
        # M is greatest where the two CDFs come closest to adding up to 1 (Appendix D.1).
        return self._closest(sign=1, target=1).most_movement()

    def _at(self, endpoint: str) -> IdentifiedSet:
        return self._closest(sign=-1, target=0) if endpoint == "lower" else self._farthest

    @cached_property
    def _farthest(self) -> IdentifiedSet:
        patterns = np.array(list(product((-1, 1), repeat=len(self.weights))))
        scores = patterns * self.weights @ self.below
        (first, qx), (second, qy) = self.x.least(scores), self.y.least(-scores)
        best = np.argmin(first + second)
        return IdentifiedSet(qx[best], qy[best], self.weights)

    def _closest(self, sign: int, target: float) -> IdentifiedSet:
        """The shares at which F_x + sign * F_y can come closest to the target, in weighted L1."""
        count, K = self.below.shape
        # Each sample's variables are its K + 1 shares and the K parts of its missing share. The
        # last ones are each threshold's excess and shortfall.
        to_cdf = np.c_[np.zeros(count), self.below, self.below]
        sums = [np.r_[np.ones(K + 1), np.zeros(K)], np.r_[-1, np.zeros(K), np.ones(K)]]
        equations = np.r_[
            np.c_[np.kron(np.eye(2), sums), np.zeros((4, 2 * count))],
            np.c_[to_cdf, sign * to_cdf, -np.eye(count), np.eye(count)],
        ]
        free = [(0, None)]
        solution = scipy.optimize.linprog(
            np.r_[np.zeros(4 * K + 2), np.tile(self.weights / self.weights.max(), 2)],
            A_eq=equations,
            b_eq=np.r_[1, 0, 1, 0, np.full(count, target)],
            bounds=[*zip(*self.x), *free * K, *zip(*self.y), *free * (K + 2 * count)],
            options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
        ).x
        qx, qy = solution[: 4 * K + 2].reshape(2, -1)[:, : K + 1].clip(0)
        return IdentifiedSet(qx / qx.sum(), qy / qy.sum(), self.weights)


def is_rounded(*samples: Sample) -> bool:
    return any(sample.published and sample.published.base for sample in samples)
