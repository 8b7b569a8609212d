"""The paper's method, in its order and notation, written to be read.

The paper is R. V. Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*
(arXiv 2604.12611), and the theorems and equations cited below are its own. A grid stands in for
the paper's search (Section 5.3). The rest of the package has that search and faster routes to the
same quantities, and is tested against this file.

There are K ordered categories, and K - 1 thresholds between them. The paper's Sections 3 to 5 give
every threshold the weight 1, so the weighted programs under item nonresponse are ours.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import LinearConstraint, linprog
from scipy.special import rel_entr
from scipy.stats import binom

__all__ = ["discrepancy", "comonotone_coupling", "endpoints", "cell_bounds", "cost_range"]
__all__ += ["likelihood_ratio", "p_value", "projection", "grid"]

# Section 2: two known distributions


def discrepancy(mu: ArrayLike, nu: ArrayLike, w: ArrayLike | None = None) -> float:
    """Return D, the weighted sum of absolute CDF differences (Theorem 2.1, Corollary 2.1).

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each.
    w : array_like, optional
        The K - 1 positive threshold weights, by default all 1.

    Returns
    -------
    float
        The Wasserstein-1 distance between the two distributions.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> reference.discrepancy([0.5, 0.25, 0.25], [0.25, 0.25, 0.5])
    0.5
    """
    mu, nu = _shares(mu, nu)
    return float(_weights(w, len(mu)) @ np.abs(_cdf(mu - nu)))


def comonotone_coupling(mu: ArrayLike, nu: ArrayLike) -> NDArray:
    """Return the transport plan that matches equal quantiles (Appendix D.5).

    Its cost is D, the least that any plan can have (Proposition 2.2), so it is one of the paper's
    conservative transition benchmarks.

    Parameters
    ----------
    mu, nu : array_like
        The source and the target distribution: K shares each.

    Returns
    -------
    ndarray
        The plan pi: a K x K joint distribution, with mu as its row sums and nu as its column sums.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> reference.comonotone_coupling([0.5, 0.5], [0.25, 0.75]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    mu, nu = _shares(mu, nu)
    F, G = np.cumsum(mu), np.cumsum(nu)
    # Category i holds the quantiles from F[i] - mu[i] to F[i]. A cell is an overlap of two ranges.
    return np.maximum(np.minimum.outer(F, G) - np.maximum.outer(F - mu, G - nu), 0)


def _ground_cost(w: NDArray) -> NDArray:
    """The cost of moving from category i to j: the weights between them (equation 2.1)."""
    position = np.r_[0, np.cumsum(w)]
    return np.abs(position[:, None] - position)


def _cdf(shares: NDArray) -> NDArray:
    """The CDF at the K - 1 thresholds. Applied to mu - nu, it is the paper's C_k(mu - nu)."""
    return np.cumsum(shares, axis=0)[:-1]


# Section 3: item nonresponse
#
# In the linear programs, mu, nu, t and pi are unknowns, made by `_variables` at the end of this
# file. LinearConstraint(a, low, high) says that low <= a <= high, and `high` may be left out.


def endpoints(qx: ArrayLike, qy: ArrayLike, w: ArrayLike | None = None) -> NDArray:
    """Return the least and greatest D over all allocations of the nonrespondents (Theorem 3.1).

    Parameters
    ----------
    qx, qy : array_like
        Each population's K + 1 observable shares, the missing share first.
    w : array_like, optional
        The K - 1 positive threshold weights, by default all 1.

    Returns
    -------
    ndarray
        The lower and the upper endpoint of the identified interval for D.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> reference.endpoints([0.25, 0.5, 0.25], [0, 0.25, 0.75]).tolist()
    [0.25, 0.5]
    """
    qx, qy = _shares(qx, qy)
    w = _weights(w, len(qx) - 1)
    upper = max(_upper_endpoint_by_sign(qx, qy, w, s) for s in _sign_vectors(len(w)))
    return np.array([_lower_endpoint(qx, qy, w), upper])


def _lower_endpoint(qx: NDArray, qy: NDArray, w: NDArray) -> float:
    """One linear program, in which t_k bounds the absolute CDF difference (Section 5.1)."""
    mu, nu, t = _variables(len(w) + 1, len(w) + 1, len(w))
    absolute = [LinearConstraint(t - _cdf(mu - nu), 0), LinearConstraint(t + _cdf(mu - nu), 0)]
    return _minimize(w @ t, _identified_set(mu, qx) + _identified_set(nu, qy) + absolute)


def _upper_endpoint_by_sign(qx: NDArray, qy: NDArray, w: NDArray, s: NDArray) -> float:
    """The greatest sum of CDF differences with the signs s (Section 5.1)."""
    mu, nu = _variables(len(w) + 1, len(w) + 1)
    return -_minimize(-(s * w) @ _cdf(mu - nu), _identified_set(mu, qx) + _identified_set(nu, qy))


def _identified_set(mu: NDArray, q: NDArray) -> list[LinearConstraint]:
    """M(q): each category holds its respondents, and perhaps some nonrespondents (Section 3)."""
    return [LinearConstraint(mu, q[1:], q[1:] + q[0]), LinearConstraint(mu.sum(axis=0), 1, 1)]


def cell_bounds(qx: ArrayLike, qy: ArrayLike, endpoint: str, w: ArrayLike | None = None) -> NDArray:
    """Return sharp bounds on the cells of the optimal plans at one endpoint of D (Theorem 3.2).

    The programs are equations C.3 to C.9.

    Parameters
    ----------
    qx, qy : array_like
        Each population's K + 1 observable shares, the missing share first.
    endpoint : {"lower", "upper"}
        The endpoint of D that the allocation of the nonrespondents must attain.
    w : array_like, optional
        The K - 1 positive threshold weights, by default all 1.

    Returns
    -------
    ndarray
        Two K x K tables: the least and the greatest share in each cell.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> low, high = reference.cell_bounds([0.25, 0.5, 0.25], [0, 0.25, 0.75], "upper")
    >>> float(low[0, 1])  # at this endpoint, every optimal plan moves this share from 1 to 2
    0.5
    """
    qx, qy = _shares(qx, qy)
    w = _weights(w, len(qx) - 1)
    w = w / w.max()  # the plans do not depend on the unit of cost, but the solver's accuracy does
    C, pi, cost, polytope = _transport_polytope(qx, qy, w)
    lower, upper = endpoints(qx, qy, w)
    if endpoint == "lower":
        return _range_of_cells(pi, [polytope + [LinearConstraint(cost, lower, lower)]])
    if endpoint != "upper":
        raise ValueError(f"endpoint must be 'lower' or 'upper', not {endpoint!r}.")
    # Once the signs are fixed D is linear, so we can require both D and the cost to be `upper`.
    faces = [
        [LinearConstraint(s[:, None] * C, 0), LinearConstraint([(s * w) @ C, cost], upper, upper)]
        for s in _sign_vectors(len(w))
    ]
    return _range_of_cells(pi, [polytope + face for face in faces])


def cost_range(qx: ArrayLike, qy: ArrayLike, w: ArrayLike | None = None) -> NDArray:
    """Return the least and greatest cost of any plan that fits the shares (equation C.2).

    The least is the lower endpoint of D again. The greatest is the maximal reassignment M of
    Appendix D.1, which we extend here to shares with nonresponse.

    Parameters
    ----------
    qx, qy : array_like
        Each population's K + 1 observable shares, the missing share first.
    w : array_like, optional
        The K - 1 positive threshold weights, by default all 1.

    Returns
    -------
    ndarray
        The two costs.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> reference.cost_range([0, 0.5, 0.5], [0, 0.25, 0.75]).tolist()
    [0.25, 0.75]
    """
    qx, qy = _shares(qx, qy)
    _, _, cost, polytope = _transport_polytope(qx, qy, _weights(w, len(qx) - 1))
    return np.array([_minimize(cost, polytope), -_minimize(-cost, polytope)])


def _transport_polytope(qx: NDArray, qy: NDArray, w: NDArray) -> tuple:
    """T(qx, qy) of equation C.1: its CDF differences, its plan, the cost and the constraints."""
    K = len(w) + 1
    mu, nu, cells = _variables(K, K, K * K)
    pi = cells.reshape(K, K, -1)
    marginals = LinearConstraint(np.r_[pi.sum(axis=1) - mu, pi.sum(axis=0) - nu], 0, 0)
    constraints = _identified_set(mu, qx) + _identified_set(nu, qy) + [marginals]
    return _cdf(mu - nu), pi, _ground_cost(w).ravel() @ cells, constraints


def _range_of_cells(pi: NDArray, polytopes: list[list[LinearConstraint]]) -> NDArray:
    """Minimize and maximize each cell over those of the polytopes that are not empty."""
    feasible = [each for each in polytopes if _minimize(pi[0, 0], each) < np.inf]
    low = [[min(_minimize(cell, each) for each in feasible) for cell in row] for row in pi]
    high = [[max(-_minimize(-cell, each) for each in feasible) for cell in row] for row in pi]
    return np.array([low, high])


# Sections 4 and 5: sampling error


def likelihood_ratio(nx: ArrayLike, ny: ArrayLike, qx: ArrayLike, qy: ArrayLike) -> NDArray:
    """Return the likelihood-ratio statistic T of a candidate (Proposition 4.1).

    It is the sum over both samples of 2n times a Kullback-Leibler divergence.

    Parameters
    ----------
    nx, ny : array_like
        Each sample's K + 1 counts, the nonrespondents first: the paper's N_X and N_Y.
    qx, qy : array_like
        The candidate: each population's K + 1 observable shares, in the same order.

    Returns
    -------
    float or ndarray
        T, or one T for each row if nx and ny are tables with a sample in each row.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> T = reference.likelihood_ratio([0, 1, 0], [0, 1, 1], [0, 0.5, 0.5], [0, 0.5, 0.5])
    >>> print(T.round(3))  # 2 log 2, all of it from the first sample
    1.386
    """

    def term(counts: NDArray, q: NDArray) -> NDArray:
        if counts.shape[-1:] != q.shape:
            raise ValueError(f"nx and ny must each have {len(q)} counts, as qx and qy have shares.")
        n = counts.sum(axis=-1, keepdims=True)
        if np.any(counts % 1) or counts.min() < 0 or n.min() == 0:
            raise ValueError("nx and ny must be counts of people, not shares, and not all zero.")
        return 2 * np.sum(n * rel_entr(counts / n, q), axis=-1)

    qx, qy = _shares(qx, qy)
    return term(np.asarray(nx), qx) + term(np.asarray(ny), qy)


def p_value(
    nx: ArrayLike, ny: ArrayLike, qx: ArrayLike, qy: ArrayLike, *, B: int = 999, seed: int = 0
) -> float:
    """Return the Monte Carlo p-value of a candidate (Section 4.4).

    At the true shares the observed sample is exchangeable with the simulated ones, so the test has
    level alpha, exactly if alpha (B + 1) is a whole number (Theorem 4.2).

    Parameters
    ----------
    nx, ny : array_like
        Each sample's K + 1 counts, the nonrespondents first: the paper's N_X and N_Y.
    qx, qy : array_like
        The candidate: each population's K + 1 observable shares, in the same order.
    B : int, default 999
        The number of simulated samples behind a p-value.
    seed : int, default 0
        The seed of those samples.

    Returns
    -------
    float
        The rank of the observed statistic among all B + 1, from the largest, divided by B + 1.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> reference.p_value([1, 16, 3], [1, 3, 16], [0.1, 0.45, 0.45], [0.1, 0.45, 0.45])
    0.001
    """
    qx, qy = _shares(qx, qy)
    ux, uy, U = _common_random_numbers(len(qx) - 1, B, seed)
    simulated = _multinomial(np.sum(nx), qx, ux), _multinomial(np.sum(ny), qy, uy)
    rank = _rank(likelihood_ratio(nx, ny, qx, qy), likelihood_ratio(*simulated, qx, qy), U)
    return rank / (B + 1)


def _rank(observed: NDArray, simulated: NDArray, U: NDArray) -> int:
    """One plus the number of larger statistics, with randomized tie-breaking (Section 4.4)."""
    tied = np.abs(simulated - observed) <= 1e-9  # equal, but for rounding error
    return 1 + int(np.sum(np.where(tied, U[1:] > U[0], simulated > observed)))


def _common_random_numbers(K: int, B: int, seed: int) -> tuple[NDArray, NDArray, NDArray]:
    """The uniforms behind each simulated x and y, and those that break ties. Every candidate is
    tested on the same ones (Section 5.3)."""
    # The top 53 bits of each raw draw. Unlike Generator.random, NumPy guarantees these.
    u = (np.random.PCG64(seed).random_raw(2 * B * K + B + 1) >> 11) * 2.0**-53
    return u[: B * K].reshape(B, K), u[B * K : 2 * B * K].reshape(B, K), u[2 * B * K :]


def _multinomial(n: int, q: NDArray, u: NDArray) -> NDArray:
    """One sample of n for each row of uniforms, by conditional binomials (equation C.12)."""
    counts = np.zeros((len(u), len(q)))
    for k in range(len(q) - 1):
        m, r = n - counts.sum(axis=1), 1 - q[:k].sum()
        if r > 0:
            counts[:, k] = binom.ppf(u[:, k], m, min(q[k] / r, 1))
    counts[:, -1] = n - counts.sum(axis=1)
    return counts


def projection(
    nx: ArrayLike,
    ny: ArrayLike,
    candidates: Iterable[tuple[ArrayLike, ArrayLike]],
    bounds: Callable[[ArrayLike, ArrayLike], NDArray] = endpoints,
    *,
    alpha: float = 0.05,
    B: int = 999,
    seed: int = 0,
) -> NDArray:
    """Return the range of some bounds over the candidates that the test accepts (Theorem 4.1).

    Inverting the test gives a confidence region, and its projection has at least the same coverage
    (Corollary 4.1). A finite list of candidates misses part of the region, so the result is an
    inner bound.

    Parameters
    ----------
    nx, ny : array_like
        Each sample's K + 1 counts, the nonrespondents first: the paper's N_X and N_Y.
    candidates : iterable of (qx, qy)
        The observable shares to test, such as a `grid`.
    bounds : callable, default `endpoints`
        The low and the high bound as a function of qx and qy. The default gives the interval for D
        (Corollary 4.2; equations 5.1 and 5.2), and ``lambda qx, qy: cell_bounds(qx, qy, "lower")``
        gives the cells (Corollary 4.3).
    alpha : float, default 0.05
        One minus the confidence level.
    B : int, default 999
        The number of simulated samples behind a p-value.
    seed : int, default 0
        The seed of those samples.

    Returns
    -------
    ndarray
        The least of the low bounds, and the greatest of the high ones.

    Raises
    ------
    ValueError
        If the test rejects every candidate, or if B is too small for it to reject any.

    Examples
    --------
    This interval is too short, because the grid is so coarse.

    >>> from ordinal_lib import reference
    >>> candidates = reference.grid(K=2, steps=8)
    >>> reference.projection([1, 16, 3], [1, 3, 16], candidates, B=99).tolist()
    [0.125, 0.75]
    """
    if not 1 / (B + 1) <= alpha < 1:
        raise ValueError("alpha must be under 1, and at least 1 / (B + 1), the least p-value.")
    accepted = [q for q in candidates if p_value(nx, ny, *q, B=B, seed=seed) > alpha]
    if not accepted:
        raise ValueError("The test rejects every candidate. Give more of them, or a finer grid.")
    low, high = zip(*(bounds(*q) for q in accepted))
    return np.array([np.min(low, axis=0), np.max(high, axis=0)])


def grid(K: int, steps: int) -> list[tuple[NDArray, NDArray]]:
    """Return the candidates on a grid over the parameter space (Section 4.1).

    Their number grows like steps ** (2 K), which is why the paper searches instead.

    Parameters
    ----------
    K : int
        The number of categories.
    steps : int
        Every share is a multiple of 1 / steps.

    Returns
    -------
    list of (ndarray, ndarray)
        Each candidate, as qx and qy.

    Examples
    --------
    >>> from ordinal_lib import reference
    >>> len(reference.grid(K=2, steps=8))
    2025
    """
    shares = [
        np.array(c) / steps for c in product(range(steps + 1), repeat=K + 1) if sum(c) == steps
    ]
    return list(product(shares, shares))


# Arguments and linear programs


def _shares(first: ArrayLike, second: ArrayLike) -> tuple[NDArray, NDArray]:
    a, b = np.asarray(first, float), np.asarray(second, float)
    if a.shape != b.shape or not all(q.min() >= 0 and abs(q.sum() - 1) < 1e-12 for q in (a, b)):
        raise ValueError("Give two lists of shares of the same length, each summing to exactly 1.")
    return a, b


def _weights(w: ArrayLike | None, K: int) -> NDArray:
    if K < 2:
        raise ValueError("Give two categories or more. In qx and qy, the missing share is extra.")
    w = np.ones(K - 1) if w is None else np.asarray(w, float)
    if w.shape != (K - 1,) or not w.min() > 0:
        raise ValueError(f"w must hold {K - 1} positive weights, one for each threshold.")
    return w


def _sign_vectors(length: int) -> list[NDArray]:
    return [np.array(s) for s in product((-1, 1), repeat=length)]


def _variables(*sizes: int) -> list[NDArray]:
    """Vectors of unknowns. Each unknown is a row of the identity matrix, so that any linear
    expression in them, such as mu - nu, evaluates to its own coefficients."""
    return np.split(np.eye(sum(sizes)), np.cumsum(sizes)[:-1])


def _minimize(objective: NDArray, constraints: list[LinearConstraint]) -> float:
    """The least value over nonnegative unknowns, or infinity if the constraints conflict."""
    A = np.vstack([each.A for each in constraints])
    low, high = np.hstack([(each.lb, each.ub) for each in constraints])
    equal, above, below = low == high, low < high, (low < high) & (high < np.inf)
    inequalities = np.r_[-A[above], A[below]], np.r_[-low[above], high[below]]
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    options["presolve"] = False
    unit = np.abs(objective).max()  # because those tolerances are absolute
    result = linprog(objective / unit, *inequalities, A[equal], low[equal], options=options)
    if result.status not in (0, 2):
        raise RuntimeError(result.message)
    return unit * result.fun if result.success else np.inf
