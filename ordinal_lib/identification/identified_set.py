"""Sharp bounds under item nonresponse: the paper's Theorems 3.1 and 3.2, without linear programs.

`qx` and `qy` are observable shares, with the missing share first, and `w` the threshold weights.
The routes are derived in docs/methods.md, and tested against `reference.endpoints`,
`reference.cell_bounds` and `reference.cost_range`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import jitable
from ordinal_lib.transport import CellBounds, cdf, discrepancy, envelope, plan_bounds, snap

ENDPOINTS = ("lower", "upper")

NO_MASS = 1e-15  # mass left by rounding
TIE = 1e-13  # values of D this close, relative to its maximum, are equal
PERTURBATION = 1e-11  # a change of weight, relative to their sum, that breaks ties and nothing else


class Interval(NamedTuple):
    """A lower and an upper bound. It is a named tuple, so it unpacks as two numbers.

    Attributes
    ----------
    low, high : float
        The two bounds.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> low, high = ol.Interval(0.25, 0.5)
    >>> high - low
    0.25
    """

    low: float
    high: float


class IdentifiedSet:
    """The sharp bounds at one pair of observable shares. Its arguments are taken on trust."""

    def __init__(self, qx: Array, qy: Array, weights: Array, share: float = 1.0) -> None:
        self.qx, self.qy = (partly_random(q, share) for q in (qx, qy))
        self.weights = weights

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        if endpoint == "upper":
            return next(self._farthest_pairs())
        return closest_pair(self.qx, self.qy, self.weights, 0)

    def endpoint(self, endpoint: str) -> float:
        return discrepancy(*self.allocation(endpoint), threshold_weights=self.weights)

    def crossings(self) -> tuple[Interval, ...]:
        """Bounds on each CDF difference. It is greatest when x's nonrespondents are all below the
        threshold and y's all above it."""
        differences = cdf(self.qx[1:]) - cdf(self.qy[1:])
        ends = np.clip(snap(np.c_[differences - self.qy[0], differences + self.qx[0]]), -1, 1)
        return tuple(map(Interval._make, ends.tolist()))

    def most_movement(self) -> float:
        return float(most_movement(self.qx, self.qy, self.weights))

    def cells(self, endpoint: str) -> CellBounds:
        """Bounds over the optimal plans of every allocation at this endpoint (Theorem 3.2)."""
        pairs = self._closest_pairs() if endpoint == "lower" else self._farthest_pairs()
        distinct = {np.round(pair, 15).tobytes(): pair for pair in pairs}
        return envelope(plan_bounds(mu, nu) for mu, nu in distinct.values())

    def _farthest_pairs(self) -> Iterator[tuple[Array, Array]]:
        table = corner_discrepancies(self.qx, self.qy, self.weights)
        table = table[: None if self.qx[0] else 1, : None if self.qy[0] else 1]
        for i, j in np.argwhere(table >= table.max() - TIE * self.weights.sum()):
            yield corner(self.qx, i), corner(self.qy, j)

    def _closest_pairs(self) -> Array:
        """Enough of the closest pairs to attain every cell's bounds."""
        problems = [
            perturbed(self.weights, first, k, sign)
            for k in range(len(self.weights) + 1)
            for first in (k - 1, k)
            for sign in (1, -1)
        ]
        return closest_pairs(self.qx, self.qy, *map(np.array, zip(*problems)))


def closest_pairs(qx: Array, qy: Array, weights: Array, homes: Array) -> Array:
    """`closest_pair` for every row of `weights` at once, which needs no compiler to be quick."""
    rows, K = np.arange(len(weights)), len(qx) - 1
    excess, flow = np.tile(qx[1:] - qy[1:], (len(rows), 1)), np.zeros(weights.shape)
    to_move = np.full(len(rows), np.cumsum(np.r_[-qy[0], excess[0].clip(0)])[-1])
    while True:
        least, source, sink = np.full(len(rows), np.inf), 0 * rows, 0 * rows
        for step in (1, -1):
            costs = np.where(flow * step < -NO_MASS, -weights, weights)
            cost, start = np.full(len(rows), np.inf), 0 * rows
            for position, k in enumerate(range(K)[::step]):
                cost += costs[:, min(k, k - step)] if position else 0
                restart = (excess[:, k] > NO_MASS) & (cost > 0)
                cost[restart], start[restart] = 0.0, k
                better = (excess[:, k] < -NO_MASS) & (cost < least)
                least[better], source[better], sink[better] = cost[better], start[better], k
        if not (active := (to_move > NO_MASS) & (source != sink)).any():
            break
        path = 1 * (np.arange(K - 1) >= source[:, None]) - (np.arange(K - 1) >= sink[:, None])
        against = np.where(flow * path < -NO_MASS, abs(flow), np.inf).min(axis=1)
        mass = active * np.min([to_move, excess[rows, source], -excess[rows, sink], against], 0)
        flow += path * mass[:, None]
        excess[rows, source] -= mass
        excess[rows, sink] += mass
        to_move -= mass
    free = np.eye(K)[homes] * (-to_move).clip(0)[:, None]
    return np.stack([qx[1:] + (-excess).clip(0) + free, qy[1:] + excess.clip(0) + free], axis=1)


@jitable
def closest_pair(qx: Array, qy: Array, w: Array, home: int) -> tuple[Array, Array]:
    """Distributions that attain the lower endpoint, by successive shortest paths on the line.

    If they can be equal, any mass that is still free goes to category `home` in both.
    """
    K = len(w) + 1
    excess, flow = np.empty(K), np.zeros(K - 1)
    to_move = -qy[0]
    for k in range(K):
        excess[k] = qx[k + 1] - qy[k + 1]
        to_move += max(excess[k], 0.0)
    while to_move > NO_MASS:
        least, source, sink = np.inf, 0, 0
        for step in (1, -1):
            cost, start = np.inf, 0
            for position in range(K):
                k = position if step == 1 else K - 1 - position
                if position > 0:
                    edge = min(k, k - step)
                    cost += -w[edge] if flow[edge] * step < -NO_MASS else w[edge]
                if excess[k] > NO_MASS and cost > 0:
                    cost, start = 0.0, k
                elif excess[k] < -NO_MASS and cost < least:
                    least, source, sink = cost, start, k
        if source == sink:
            break
        step = 1 if sink > source else -1
        mass = min(to_move, excess[source], -excess[sink])
        for edge in range(min(source, sink), max(source, sink)):
            if flow[edge] * step < -NO_MASS:
                mass = min(mass, abs(flow[edge]))
        for edge in range(min(source, sink), max(source, sink)):
            flow[edge] += step * mass
        excess[source] -= mass
        excess[sink] += mass
        to_move -= mass
    mu, nu = np.empty(K), np.empty(K)
    for k in range(K):
        free = max(-to_move, 0.0) if k == home else 0.0
        mu[k] = qx[k + 1] + max(-excess[k], 0.0) + free
        nu[k] = qy[k + 1] + max(excess[k], 0.0) + free
    return mu, nu


@jitable
def perturbed(w: Array, first: int, last: int, sign: int) -> tuple[Array, int]:
    """The weights and the `home` that select, of all the closest pairs, one with the least
    (`sign` 1) or the most (-1) mass crossing thresholds `first` to `last`."""
    weights, change = w.copy(), sign * PERTURBATION * w.sum()
    for k in range(max(first, 0), min(last + 1, len(w))):
        weights[k] += change
    return weights, last if sign == 1 else (last + 1) % (len(w) + 1)


@jitable
def corner_discrepancies(qx: Array, qy: Array, w: Array) -> Array:
    """D with all of x's nonrespondents in category i and all of y's in j, as a K x K table.

    D is convex, so the largest entry is the upper endpoint (Theorem 3.1).
    """
    K = len(w) + 1
    # Running totals of D with neither, x's, y's and both missing shares below the threshold.
    totals = np.zeros((4, K))
    difference = 0.0
    for k in range(K - 1):
        difference += qx[k + 1] - qy[k + 1]
        totals[0, k + 1] = totals[0, k] + w[k] * abs(difference)
        totals[1, k + 1] = totals[1, k] + w[k] * abs(difference + qx[0])
        totals[2, k + 1] = totals[2, k] + w[k] * abs(difference - qy[0])
        totals[3, k + 1] = totals[3, k] + w[k] * abs(difference + qx[0] - qy[0])
    table = np.empty((K, K))
    for i in range(K):
        for j in range(K):
            first, last, only = (i, j, 1) if i < j else (j, i, 2)
            between = totals[only, last] - totals[only, first]
            table[i, j] = totals[0, first] + between + (totals[3, K - 1] - totals[3, last])
    return table


@jitable
def corner(q: Array, category: int) -> Array:
    """The distribution with every nonrespondent in one category."""
    distribution = q[1:].copy()
    distribution[category] += q[0]
    return distribution


@jitable
def partly_random(q: Array, share: float) -> Array:
    """The observable shares if all but `share` of the nonrespondents are missing completely at
    random. If nobody answered, the nonrespondents may all be anywhere.
    """
    answered = q[1:].sum()
    if share == 1 or answered == 0:
        return q
    spread = q * (1 + (1 - share) * q[0] / answered)
    spread[0] = share * q[0]
    return spread


@jitable
def most_movement(qx: Array, qy: Array, w: Array) -> float:
    """The greatest M over the identified sets (Appendix D.1). The nonrespondents are then all in
    the two end categories."""
    best, missing, pooled = 0.0, qx[0] + qy[0], 0.0
    for pivot in range(len(w)):
        pooled += qx[pivot + 1] + qy[pivot + 1]
        below = min(max(1 - pooled, 0.0), missing)
        total = 0.0
        for k in range(len(w)):
            below += qx[k + 1] + qy[k + 1]
            total += w[k] * (1 - abs(below - 1))
        best = max(best, total)
    return best


@jitable
def lower_endpoint(qx: Array, qy: Array, w: Array) -> float:
    """The least D over the identified sets (Theorem 3.1)."""
    difference, up, down, all_up, all_down = 0.0, 0.0, 0.0, True, True
    for k in range(len(w)):
        difference += qx[k + 1] - qy[k + 1]
        up, all_up = up + w[k] * (difference - qy[0]), all_up and difference >= qy[0]
        down, all_down = down - w[k] * (difference + qx[0]), all_down and difference <= -qx[0]
    if all_up or all_down:  # the two CDFs' bounds never overlap, so there is a closed form
        return up if all_up else down
    mu, nu = closest_pair(qx, qy, w, len(w) * 0)  # a literal 0 would be compiled for separately
    difference, total = 0.0, 0.0
    for k in range(len(w)):
        difference += mu[k] - nu[k]
        total += w[k] * abs(difference)
    return total
