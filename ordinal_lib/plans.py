"""Transport plans between two known distributions: source in rows, target in columns."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array
from .measures import snap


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


def optimal_plan(mu: ArrayLike, nu: ArrayLike) -> Array:
    """One least-displacement plan: the one that keeps everybody's place in the queue.

    >>> optimal_plan([0.5, 0.5], [0.25, 0.75]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    mu, nu = checks.distributions(mu, nu)
    F, G = np.cumsum(mu), np.cumsum(nu)
    return snap(np.maximum(np.minimum.outer(F, G) - np.maximum.outer(F - mu, G - nu), 0))


def plan_bounds(mu: ArrayLike, nu: ArrayLike) -> CellBounds:
    """Bounds on each cell over all least-displacement plans, whatever the threshold weights.

    >>> plan_bounds([0.5, 0.5, 0], [0, 0.5, 0.5]).high[0].tolist()
    [0.0, 0.5, 0.5]
    """
    mu, nu = checks.distributions(mu, nu)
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
