"""Two known distributions: the Wasserstein-1 distance D between them, and their transport plans.

The paper's Section 2 and Appendix D. Nothing here knows of samples or nonresponse. The bounds on
cells are closed forms, derived in docs/methods.md, for the programs of `reference.cell_bounds`.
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
    """Return D, the Wasserstein-1 distance between two distributions on an ordered scale.

    D is the weighted sum of the absolute differences between the two CDFs. It is also the least
    average number of thresholds that people must cross to turn one distribution into the other.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        D, in steps per person.

    Raises
    ------
    ValueError
        If the shares are negative, differ in length or do not sum to 1.

    See Also
    --------
    identify : Bounds on D from two samples with nonresponse.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Theorem 2.1 and Corollary 2.1.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> mu, nu = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]
    >>> round(ol.discrepancy(mu, nu), 12)
    0.5
    """
    mu, nu = checks.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * np.abs(snap(cdf(mu - nu)))))


def max_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """Return M, the greatest cost of any transport plan between two distributions.

    The countermonotone coupling attains it. Individual-level movement, which is the average
    number of thresholds that people crossed, lies between D and M.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        M, in steps per person.

    Raises
    ------
    ValueError
        If the shares are negative, differ in length or do not sum to 1.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Appendix D.1.

    docs/differences.md explains why the paper's example has another value.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> mu, nu = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]
    >>> round(ol.max_reassignment(mu, nu), 12)
    1.7
    """
    mu, nu = checks.distributions(mu, nu)
    w = checks.threshold_weights(threshold_weights, len(mu))
    return float(np.sum(w * snap(1 - np.abs(cdf(mu) + cdf(nu) - 1))))


def independent_reassignment(
    mu: ArrayLike, nu: ArrayLike, *, threshold_weights: ArrayLike | None = None
) -> float:
    """Return A, the expected number of thresholds crossed under the independent coupling.

    With the same distribution on both sides, A is Gini's mean difference.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        A, in steps per person.

    Raises
    ------
    ValueError
        If the shares are negative, differ in length or do not sum to 1.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Appendix D.5.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.independent_reassignment([0.5, 0.5], [0.5, 0.5])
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
    """Bounds on each cell of a transport plan, with the source in rows and the target in columns.

    Each bound is sharp on its own, but no single plan need attain them all.

    Attributes
    ----------
    low, high : ndarray
        The least and the greatest share of the population in each cell, as K x K arrays.
    verdicts : ndarray of str
        Each cell as "required" (low > 0), "excluded" (high = 0) or "permitted".

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.plan_bounds([0.5, 0.5], [0.25, 0.75]).verdicts.tolist()
    [['required', 'required'], ['excluded', 'required']]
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
    """Return one optimal transport plan, or one plan with the greatest cost.

    Other plans may have the same cost. `plan_bounds` describes them all.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    movement : {"least", "most"}, default "least"
        "least" gives the comonotone coupling, which matches equal quantiles and costs D. "most"
        gives the countermonotone coupling, which costs M.

    Returns
    -------
    ndarray
        K x K shares, with the source in rows and the target in columns.

    Raises
    ------
    ValueError
        If the shares are negative, differ in length or do not sum to 1.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Proposition 2.2, Appendices D.1 and D.5.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.optimal_plan([0.5, 0.5], [0.25, 0.75]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    mu, nu = checks.distributions(mu, nu)
    step = -1 if checks.choice(movement, "movement", ("least", "most")) else 1
    nu = nu[::step]
    F, G = np.cumsum(mu), np.cumsum(nu)
    overlap = np.minimum.outer(F, G) - np.maximum.outer(F - mu, G - nu)
    return snap(np.maximum(overlap, 0))[:, ::step]


def plan_cost(plan: ArrayLike, *, threshold_weights: ArrayLike | None = None) -> float:
    """Return the average number of thresholds that people cross under a transport plan.

    Parameters
    ----------
    plan : array_like
        A K x K joint distribution that sums to 1, with the source in rows and the target in
        columns.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        The cost, in steps per person.

    Raises
    ------
    ValueError
        If the plan is not square, has a negative cell or does not sum to 1.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Proposition 2.2 and Appendix D.1.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.plan_cost([[0.25, 0.25], [0, 0.5]])
    0.25
    """
    plan = _checked_plan(plan)
    return float(np.sum(plan * distances(checks.threshold_weights(threshold_weights, len(plan)))))


def excess_movement(plan: ArrayLike, *, threshold_weights: ArrayLike | None = None) -> float:
    """Return S, the position of a plan's cost between the least possible and the greatest.

    Use it on a panel's table of transitions, to see how far individual-level movement exceeds
    what the change in the distribution requires.

    Parameters
    ----------
    plan : array_like
        A K x K joint distribution that sums to 1, with the source in rows and the target in
        columns.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        (cost - D) / (M - D), where D and M are those of the plan's marginals. It lies from 0 to
        1.

    Raises
    ------
    ValueError
        If the plan is not a joint distribution, or if D equals M.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Appendix D.2.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.excess_movement([[0.25, 0.25], [0.25, 0.25]])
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
    """Return the Wasserstein distance of order p, which gives more weight to long moves.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    p : float, default 1
        The order, at least 1. Order 1 gives D.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.

    Returns
    -------
    float
        The power mean of the distance between matching quantiles.

    Raises
    ------
    ValueError
        If p is below 1, or if the shares are not two distributions on one scale.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Appendix D.6.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.quantile_discrepancy([1, 0, 0], [0.75, 0, 0.25], p=2)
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
    """Return sharp bounds on each cell over all the optimal transport plans.

    The paper calls these plans conservative transition benchmarks. Threshold weights do not
    change which plans are optimal, so there is no argument for them.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each, in the order of the scale, that
        sum to 1.
    movement : {"least", "most", "any"}, default "least"
        Which plans to range over: those with the least cost, those with the greatest, or all of
        them, which gives the Fréchet bounds.

    Returns
    -------
    CellBounds
        The least and the greatest share in each cell.

    Raises
    ------
    ValueError
        If the shares are negative, differ in length or do not sum to 1.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Section 2.2, Appendices D.1 and D.3.

    docs/differences.md explains where the paper's Appendix D.3 differs.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.plan_bounds([0.5, 0.5, 0], [0, 0.5, 0.5]).high[0].tolist()
    [0.0, 0.5, 0.5]
    """
    mu, nu = checks.distributions(mu, nu)
    checks.choice(movement, "movement", ("least", "most", "any"))
    if movement == "any":
        return cell_bounds(np.add.outer(mu, nu) - 1, np.minimum.outer(mu, nu))
    if movement == "most":
        return _most_movement(mu, nu)
    (up_low, up_high), (down_low, down_high) = _upward(mu, nu), _upward(nu, mu)
    differences = np.cumsum(mu - nu)
    leaving = np.maximum(differences, 0) + np.maximum(-np.r_[0, differences[:-1]], 0)
    return cell_bounds(
        up_low + down_low.T + np.diag(mu - leaving),
        up_high + down_high.T + np.diag(np.minimum(mu, nu)),
    )


def _upward(mu: Array, nu: Array) -> tuple[Array, Array]:
    """The bounds above the diagonal, before negative values are raised to zero."""
    G, differences = np.cumsum(nu), np.cumsum(mu - nu)
    crossing = np.maximum(differences, 0)
    arriving = np.r_[0, crossing[:-1]]
    between = (G - nu) - G[:, None]
    low = (differences - arriving)[:, None] - between - crossing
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
