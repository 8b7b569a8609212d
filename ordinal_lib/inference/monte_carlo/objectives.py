"""The bounds that the search pushes to their extremes, as functions of a candidate.

These are the objectives of the paper's outer problems (Sections 5.1 and 5.2), in compiled form.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib.identification.identified_set import (
    TIE,
    closest_pair,
    corner,
    corner_discrepancies,
    lower_endpoint,
    most_movement,
    partly_random,
    perturbed,
)

QUANTITIES = ("discrepancy", "cell", "movement")
DISCREPANCY, CELL, MOVEMENT = range(3)
LOWER, UPPER = 0, 1
LOW, HIGH = -1, 1
# As NumPy integers, because numba would compile a callee again for each plain constant.
TOP: Any = np.int64(HIGH)
LEAST: Any = np.int64(1)  # mass crossing a threshold
MOST: Any = np.int64(-1)
HALVINGS = 4  # of the missing mass, in `_distance_to_move`: more give a truer slope, and cost time


class Objective(NamedTuple):
    """One bound. Its signed value is `side` times the bound, so that it is always maximized."""

    quantity: int
    endpoint: int
    side: int
    i: int = 0
    j: int = 0
    share: float = 1.0  # of the nonrespondents who may be anywhere


DISCREPANCY_OBJECTIVES = Objective(DISCREPANCY, LOWER, LOW), Objective(DISCREPANCY, UPPER, HIGH)


def objectives_for(K: int, cells: bool, share: float) -> list[Objective]:
    """The two ends of D and the maximal reassignment; with `cells`, four bounds for each cell."""
    objectives = [*DISCREPANCY_OBJECTIVES, Objective(MOVEMENT, UPPER, HIGH)]
    if cells:
        bounds = product((LOWER, UPPER), (LOW, HIGH), range(K), range(K))
        objectives += [Objective(CELL, *bound) for bound in bounds]
    return [objective._replace(share=share) for objective in objectives]


@jitable
def _plan_cell(mu: Array, nu: Array, i: int, j: int, side: int) -> float:
    """One entry of `plan_bounds`, left negative where that says how far it is from positive."""
    if i > j:
        mu, nu, i, j = nu, mu, j, i
    before = 0.0
    for k in range(i):
        before += mu[k] - nu[k]
    difference = before + mu[i] - nu[i]
    low, high = difference - max(before, 0.0), min(mu[i], nu[j])
    if i == j:
        return high if side == HIGH else mu[i] - max(difference, 0.0) - max(-before, 0.0)
    for k in range(i + 1, j + 1):
        high = min(high, difference)
        difference += mu[k] - nu[k]
        low -= nu[k] if k < j else max(difference, 0.0)
    return high if side == HIGH else low


@jitable
def _extreme_pair(
    qx: Array, qy: Array, w: Array, first: int, last: int, sign: int
) -> tuple[Array, Array]:
    weights, home = perturbed(w, first, last, sign)
    return closest_pair(qx, qy, weights, home)


@jitable
def _lower_cell(qx: Array, qy: Array, w: Array, i: int, j: int, side: int) -> float:
    first = min(i, j)
    if i == j:
        mu, nu = _extreme_pair(qx, qy, w, i - 1, i, side)
        return _plan_cell(mu, nu, i, j, side)
    mu, nu = _extreme_pair(qx, qy, w, first, first, MOST)
    value = _plan_cell(mu, nu, i, j, side)
    if side == LOW:
        mu, nu = _extreme_pair(qx, qy, w, first, first, LEAST)
        return min(value, _plan_cell(mu, nu, i, j, side))
    return value if value > TIE else -_distance_to_move(qx, qy, w, i, j)


@jitable
def _distance_to_move(qx: Array, qy: Array, w: Array, i: int, j: int) -> float:
    """A surrogate objective where a lower-endpoint cell is flat at zero: roughly, how much less
    nonresponse it would take for the cell to be positive."""
    first, rx, ry = min(i, j), qx.copy(), qy.copy()
    cut = most = min(qx[0], qy[0])
    distance = np.inf
    for _ in range(HALVINGS):
        rx[0], ry[0] = qx[0] - cut, qy[0] - cut
        mu, nu = _extreme_pair(rx, ry, w, first, first, MOST)
        value = _plan_cell(mu, nu, i, j, TOP)
        if value <= TIE:
            break
        distance, cut = min(distance, max(cut - value, 0.0)), cut / 2
    if distance < np.inf:
        return distance
    mu, nu = corner(qx, len(w) if i < j else 0), corner(qy, 0 if i < j else len(w))
    return max(-_plan_cell(mu, nu, i, j, TOP), most)


@jitable
def _upper_cell(qx: Array, qy: Array, w: Array, i: int, j: int, side: int, penalty: float) -> float:
    table = corner_discrepancies(qx, qy, w)
    top, total, best = extremes(table)[1], w.sum(), -np.inf
    for a in range(len(table) if qx[0] > 0 else 1):
        for b in range(len(table) if qy[0] > 0 else 1):
            shortfall = (top - table[a, b]) / total
            cost = penalty * shortfall * len(w) if shortfall > TIE else 0.0
            if cost <= qx[0] + qy[0]:
                value = _plan_cell(corner(qx, a), corner(qy, b), i, j, side)
                best = max(best, side * value - cost)
    return side * best


@jitable
def signed_value(objective: Objective, w: Array, q: Array, penalty: float) -> float:
    """The objective's signed value at q, before a negative cell is raised to zero.

    Upper-endpoint cells jump where another allocation takes over. A finite `penalty` smooths the
    jump: it admits other allocations, less that penalty per unit of D by which they fall short.
    """
    qx, qy = partly_random(q[0], objective.share), partly_random(q[1], objective.share)
    if objective.quantity == CELL and objective.endpoint == LOWER:
        value = _lower_cell(qx, qy, w, objective.i, objective.j, objective.side)
    elif objective.quantity == CELL:
        value = _upper_cell(qx, qy, w, objective.i, objective.j, objective.side, penalty)
    elif objective.quantity == MOVEMENT:
        value = most_movement(qx, qy, w)
    elif objective.endpoint == LOWER:
        value = lower_endpoint(qx, qy, w)
    else:
        value = extremes(corner_discrepancies(qx, qy, w))[1]
    return objective.side * value


@compiled
def signed_values(objective: Objective, w: Array, points: Array) -> Array:
    """The objective's signed value at each point, with no smoothing."""
    out = np.empty(len(points))
    # Small weights make D small, but not the cells.
    negligible = TIE if objective.quantity == CELL else TIE * min(1.0, w.sum())
    for p in range(len(points)):
        value = objective.side * signed_value(objective, w, points[p], np.inf)
        out[p] = objective.side * value if value > negligible else 0.0
    return out


@jitable
def extremes(values: Array) -> tuple[float, float]:
    """The least and the greatest. numba would take seconds to compile `min` and `max`."""
    least, most = np.inf, -np.inf
    for value in values.flat:
        least, most = min(least, value), max(most, value)
    return least, most
