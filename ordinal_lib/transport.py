"""Numbers from two known distributions on one ordered scale.

Transport plans between two known distributions: source in rows, target in columns.
"""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array

NEGLIGIBLE = 1e-13  # below this, a share is an artefact of floating point


def snap(values: ArrayLike) -> Array:
    """Turn rounding error into exact zeros, so that it is never read as a required move."""
    return np.where(np.abs(values) < NEGLIGIBLE, 0.0, values)


def cdf(shares: Array) -> Array:
    """The share at or below each of the K - 1 thresholds."""
    return np.cumsum(shares)[:-1]


def discrepancy(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """D: the least average number of thresholds crossed in turning `mu` into `nu`.

    >>> round(discrepancy([0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]), 12)
    0.5
    """
    mu, nu = checks.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * np.abs(snap(cdf(mu - nu)))))


def max_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """M: the greatest average number of thresholds crossed by any plan from `mu` to `nu`.

    >>> round(max_reassignment([0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]), 12)
    1.7
    """
    mu, nu = checks.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * snap(1 - np.abs(cdf(mu) + cdf(nu) - 1))))


def independent_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """A: the average crossed if the two answers are independent. A(mu, mu) is Gini's mean
    difference.

    >>> independent_reassignment([0.5, 0.5], [0.5, 0.5])
    0.5
    """
    mu, nu = checks.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    F, G = cdf(mu), cdf(nu)
    return float(np.sum(w * snap(F * (1 - G) + G * (1 - F))))


def distances(weights: Array) -> Array:
    """The K x K cost of moving from one category to another."""
    position = np.r_[0, np.cumsum(weights)]
    return np.abs(position[:, None] - position)


class CellBounds(NamedTuple):
    """The least and greatest share in each cell, as two K x K arrays.

    Each bound holds on its own: no single plan need reach them all.
    """

    low: Array
    high: Array

    @property
    def verdicts(self) -> Array:
        """Each cell as "required" (low > 0), "excluded" (high = 0) or "permitted"."""
        return np.where(self.low > 0, "required", np.where(self.high > 0, "permitted", "excluded"))


def cell_bounds(low: ArrayLike, high: ArrayLike) -> CellBounds:
    """Read-only bounds, cleared of rounding error."""
    top = np.clip(snap(high), 0, 1)
    return CellBounds(checks.frozen(np.clip(snap(low), 0, top)), checks.frozen(top))


def envelope(bounds: Iterable[CellBounds]) -> CellBounds:
    low, high = np.ones(()), np.zeros(())
    for each in bounds:
        low, high = np.minimum(low, each.low), np.maximum(high, each.high)
    return cell_bounds(low, high)


def optimal_plan(mu: ArrayLike, nu: ArrayLike, *, movement: str = "least") -> Array:
    """One plan with the "least" movement, which keeps everybody's place in the queue, or with
    the "most", which reverses the queue.

    >>> optimal_plan([0.5, 0.5], [0.25, 0.75]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    mu, nu = checks.distributions(mu, nu)
    step = -1 if checks.choice(movement, "movement", ("least", "most")) else 1
    nu = nu[::step]
    F, G = np.cumsum(mu), np.cumsum(nu)
    overlap = np.minimum.outer(F, G) - np.maximum.outer(F - mu, G - nu)
    return snap(np.maximum(overlap, 0))[:, ::step]


def plan_cost(plan: ArrayLike, *, threshold_weights: ArrayLike | None = None) -> float:
    """The average number of thresholds that a plan (K x K shares) makes people cross.

    >>> plan_cost([[0.25, 0.25], [0, 0.5]])
    0.25
    """
    plan = _checked_plan(plan)
    return float(np.sum(plan * distances(checks.threshold_weights(threshold_weights, len(plan)))))


def excess_movement(plan: ArrayLike, *, threshold_weights: ArrayLike | None = None) -> float:
    """S: where a panel's real transitions lie, from the least movement (0) to the most (1).

    >>> excess_movement([[0.25, 0.25], [0.25, 0.25]])
    0.5
    """
    plan = _checked_plan(plan)
    mu, nu, w = plan.sum(axis=1), plan.sum(axis=0), threshold_weights
    least = discrepancy(mu, nu, threshold_weights=w)
    most = max_reassignment(mu, nu, threshold_weights=w)
    if most - least <= 1e-12 * most:
        raise ValueError("S is undefined: every plan with these marginals has the same cost.")
    return float(np.clip((plan_cost(plan, threshold_weights=w) - least) / (most - least), 0, 1))


def quantile_discrepancy(
    mu: ArrayLike, nu: ArrayLike, *, p: float = 1, threshold_weights: ArrayLike | None = None
) -> float:
    """D_p: the power mean of the distance between matching quantiles. D_1 is D.

    >>> quantile_discrepancy([1, 0, 0], [0.75, 0, 0.25], p=2)
    1.0
    """
    if isinstance(p, bool) or not isinstance(p, Real) or not float(p) >= 1:
        raise ValueError(f"p must be a number of at least 1, not {p!r}.")
    plan = optimal_plan(mu, nu)
    moved = distances(checks.threshold_weights(threshold_weights, len(plan)))[plan > 0]
    longest = moved.max() or 1.0  # factored out, so that a large p cannot overflow
    mean = np.sum(plan[plan > 0] * (moved / longest) ** p)
    return float(longest * mean ** (1 / p)) if mean else 0.0


def _checked_plan(plan: ArrayLike) -> Array:
    table = checks.nonnegative(plan, "plan", ndim=2)
    if table.shape[0] != table.shape[1]:
        raise ValueError(f"plan must be square, but has shape {table.shape}.")
    checks.category_count(len(table), "plan")
    if abs(table.sum() - 1) > checks.SUM_TOLERANCE:
        raise ValueError(f"plan must sum to 1, but sums to {table.sum():.7g}. Divide by the total.")
    return table / table.sum()


def plan_bounds(mu: ArrayLike, nu: ArrayLike, *, movement: str = "least") -> CellBounds:
    """Bounds on each cell over all plans with the "least" movement, the "most", or "any"
    (Frechet's bounds). Threshold weights change none of these.

    >>> plan_bounds([0.5, 0.5, 0], [0, 0.5, 0.5]).high[0].tolist()
    [0.0, 0.5, 0.5]
    """
    mu, nu = checks.distributions(mu, nu)
    checks.choice(movement, "movement", ("least", "most", "any"))
    if movement == "any":
        return cell_bounds(np.add.outer(mu, nu) - 1, np.minimum.outer(mu, nu))
    if movement == "most":
        return _most_movement(mu, nu)
    (up_low, up_high), (down_low, down_high) = _upward(mu, nu), _upward(nu, mu)
    gaps = np.cumsum(mu - nu)
    leaving = np.maximum(gaps, 0) + np.maximum(-np.r_[0, gaps[:-1]], 0)
    return cell_bounds(
        up_low + down_low.T + np.diag(mu - leaving),
        up_high + down_high.T + np.diag(np.minimum(mu, nu)),
    )


def _upward(mu: Array, nu: Array) -> tuple[Array, Array]:
    """The bounds above the diagonal, before negative values are raised to zero."""
    G, gaps = np.cumsum(nu), np.cumsum(mu - nu)
    crossing = np.maximum(gaps, 0)
    arriving = np.r_[0, crossing[:-1]]
    between = (G - nu) - G[:, None]
    low = (gaps - arriving)[:, None] - between - crossing
    above = np.triu(np.ones(low.shape, bool), 1)
    narrowest = np.minimum.accumulate(np.where(above, arriving, np.inf), axis=1)
    return np.triu(low, 1), np.triu(np.minimum(np.minimum.outer(mu, nu), narrowest), 1)


def _most_movement(mu: Array, nu: Array) -> CellBounds:
    """Such plans keep nobody wholly below, or wholly above, the pooled median category."""
    median = int(np.searchsorted(np.cumsum(mu + nu), 1))
    block = np.sign(np.arange(len(mu)) - median) + 1
    rows, columns = np.bincount(block, mu, 3), np.bincount(block, nu, 3)
    # The masses that pass right over the median, up and down, fix all nine blocks.
    most_up, most_down = min(rows[0], columns[2]), min(rows[2], columns[0])
    needed = max(columns[0] + columns[2] - rows[1], 0)
    least_up, least_down = max(needed - most_down, 0), max(needed - most_up, 0)
    totals = np.array(
        [
            [
                [0, rows[0] - up, up],
                [columns[0] - down, rows[1] - columns[0] - columns[2] + up + down, columns[2] - up],
                [down, rows[2] - down, 0],
            ]
            for up, down in [
                (most_up, most_down),
                (least_up, max(needed - least_up, 0)),
                (max(needed - least_down, 0), least_down),
            ]
        ]
    )[:, block][:, :, block]
    elsewhere = np.add.outer(rows[block] - mu, columns[block] - nu)
    high = np.minimum(np.minimum.outer(mu, nu), totals.max(axis=0))
    return cell_bounds(totals.min(axis=0) - elsewhere, high)
