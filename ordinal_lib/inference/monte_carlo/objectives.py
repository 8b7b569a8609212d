"""The quantities that the search pushes to their extremes, as functions of a candidate."""

from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, extremes, inner
from ordinal_lib.identification.identified_set import (
    TIE,
    corner,
    corner_discrepancies,
    lower_endpoint,
    most_movement,
    nudged_pair,
    partly_random,
)

QUANTITIES = ("discrepancy", "cell", "movement")
DISCREPANCY, CELL, MOVEMENT = range(3)
LOWER, UPPER = 0, 1
LOW, HIGH = -1, 1
HALVINGS = 4  # of the missing mass, in `_distance_to_move`: more give a truer slope, and cost time


class Goal(NamedTuple):
    """One bound. Its score is side * value, so that every goal is a maximization."""

    quantity: int
    endpoint: int
    side: int
    i: int = 0
    j: int = 0
    share: float = 1.0  # of the nonrespondents who may be anywhere


DISCREPANCY_GOALS = Goal(DISCREPANCY, LOWER, LOW), Goal(DISCREPANCY, UPPER, HIGH)


@inner
def _plan_cell(mu: Array, nu: Array, i: int, j: int, side: int) -> float:
    """One entry of `plan_bounds`, left negative where that says how far it is from positive."""
    if i > j:
        mu, nu, i, j = nu, mu, j, i
    before = 0.0
    for k in range(i):
        before += mu[k] - nu[k]
    gap = before + mu[i] - nu[i]
    low, high = gap - max(before, 0.0), min(mu[i], nu[j])
    if i == j:
        return high if side == HIGH else mu[i] - max(gap, 0.0) - max(-before, 0.0)
    for k in range(i + 1, j + 1):
        high = min(high, gap)
        gap += mu[k] - nu[k]
        low -= nu[k] if k < j else max(gap, 0.0)
    return high if side == HIGH else low


@inner
def _lower_cell(qx: Array, qy: Array, w: Array, i: int, j: int, side: int) -> float:
    first = min(i, j)
    if i == j:
        mu, nu = nudged_pair(qx, qy, w, i - 1, i, side)
        return _plan_cell(mu, nu, i, j, side)
    mu, nu = nudged_pair(qx, qy, w, first, first, -1)
    value = _plan_cell(mu, nu, i, j, side)
    if side == LOW:
        mu, nu = nudged_pair(qx, qy, w, first, first, 1)
        return min(value, _plan_cell(mu, nu, i, j, side))
    return value if value > TIE else -_distance_to_move(qx, qy, w, i, j)


@inner
def _distance_to_move(qx: Array, qy: Array, w: Array, i: int, j: int) -> float:
    """A slope to climb where a lower-endpoint cell is flat at zero: roughly, how much less
    missing mass it would take for the move to survive."""
    first, rx, ry = min(i, j), qx.copy(), qy.copy()
    cut = most = min(qx[0], qy[0])
    distance = np.inf
    for _ in range(HALVINGS):
        rx[0], ry[0] = qx[0] - cut, qy[0] - cut
        mu, nu = nudged_pair(rx, ry, w, first, first, -1)
        value = _plan_cell(mu, nu, i, j, HIGH)
        if value <= TIE:
            break
        distance, cut = min(distance, max(cut - value, 0.0)), cut / 2
    if distance < np.inf:
        return distance
    mu, nu = corner(qx, len(w) if i < j else 0), corner(qy, 0 if i < j else len(w))
    return max(-_plan_cell(mu, nu, i, j, HIGH), most)


@inner
def _upper_cell(qx: Array, qy: Array, w: Array, i: int, j: int, side: int, price: float) -> float:
    table = corner_discrepancies(qx, qy, w)
    top, total, best = extremes(table)[1], w.sum(), -np.inf
    for a in range(len(table) if qx[0] > 0 else 1):
        for b in range(len(table) if qy[0] > 0 else 1):
            shortfall = (top - table[a, b]) / total
            penalty = price * shortfall * len(w) if shortfall > TIE else 0.0
            if penalty <= qx[0] + qy[0]:
                value = _plan_cell(corner(qx, a), corner(qy, b), i, j, side)
                best = max(best, side * value - penalty)
    return side * best


@inner
def score(goal: Goal, w: Array, q: Array, price: float) -> float:
    """The goal's score at q, before a negative cell is raised to zero.

    Upper-endpoint cells jump where another allocation takes over. A finite `price` bridges the
    jump: it admits the runners-up, less that price per unit of D by which they fall short.
    """
    qx, qy = partly_random(q[0], goal.share), partly_random(q[1], goal.share)
    if goal.quantity == CELL and goal.endpoint == LOWER:
        value = _lower_cell(qx, qy, w, goal.i, goal.j, goal.side)
    elif goal.quantity == CELL:
        value = _upper_cell(qx, qy, w, goal.i, goal.j, goal.side, price)
    elif goal.quantity == MOVEMENT:
        value = most_movement(qx, qy, w)
    elif goal.endpoint == LOWER:
        value = lower_endpoint(qx, qy, w)
    else:
        value = extremes(corner_discrepancies(qx, qy, w))[1]
    return goal.side * value


@compiled
def scores(goal: Goal, w: Array, points: Array) -> Array:
    """The goal's exact score at each point."""
    out = np.empty(len(points))
    dust = TIE if goal.quantity == CELL else TIE * min(1.0, w.sum())  # small weights make D small
    for p in range(len(points)):
        value = goal.side * score(goal, w, points[p], np.inf)
        out[p] = goal.side * value if value > dust else 0.0
    return out
