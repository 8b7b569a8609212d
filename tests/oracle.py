"""The paper's formulas, word for word, on SciPy. Slow, and independent of the library."""

from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.special import rel_entr
from scipy.stats import binom

EXACT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def solve(cost, **constraints):
    """The least value of a linear program, or None if it is infeasible."""
    result = linprog(cost, **constraints, options=EXACT | {"presolve": False})
    assert result.status in (0, 2), result.message
    return result.fun if result.status == 0 else None


def ground_cost(w):
    position = np.r_[0, np.cumsum(w)]
    return np.abs(position[:, None] - position)


def weights_for(qx, w):
    return np.ones(len(qx) - 2) if w is None else np.asarray(w, float)


def marginal_boxes(qx, qy):
    return [(share, share + q[0]) for q in (qx, qy) for share in q[1:]]


def gap_rows(K):
    """C_k(mu - nu) as rows acting on (mu, nu)."""
    below = np.tri(K - 1, K)
    return np.c_[below, -below]


def signs(K):
    return map(np.array, product((-1, 1), repeat=K - 1))


def lower_endpoint(qx, qy, w=None):
    """Theorem 3.1's program in (gamma, eta, t)."""
    w = weights_for(qx, w)
    K = len(w) + 1
    return solve(
        np.r_[np.zeros(2 * K), w],
        A_ub=np.block([[gap_rows(K), -np.eye(K - 1)], [-gap_rows(K), -np.eye(K - 1)]]),
        b_ub=np.zeros(2 * K - 2),
        A_eq=np.c_[np.kron(np.eye(2), np.ones(K)), np.zeros((2, K - 1))],
        b_eq=[1, 1],
        bounds=marginal_boxes(qx, qy) + [(0, None)] * (K - 1),
    )


def upper_by_sign(qx, qy, w, s):
    K = len(s) + 1
    sums = np.kron(np.eye(2), np.ones(K))
    return -solve(-(s * w) @ gap_rows(K), A_eq=sums, b_eq=[1, 1], bounds=marginal_boxes(qx, qy))


def upper_endpoint(qx, qy, w=None):
    """Theorem 3.1's 2^(K-1) sign programs."""
    w = weights_for(qx, w)
    return max(upper_by_sign(qx, qy, w, s) for s in signs(len(w) + 1))


def transport_polytope(qx, qy):
    """The set T(qx, qy) of Appendix C.1, in the variables (mu, nu, pi)."""
    K = len(qx) - 1
    margins = np.r_[np.kron(np.eye(K), np.ones(K)), np.kron(np.ones(K), np.eye(K))]
    sums = np.c_[np.kron(np.eye(2), np.ones(K)), np.zeros((2, K * K))]
    return {
        "A_eq": np.r_[np.c_[-np.eye(2 * K), margins], sums],
        "b_eq": np.r_[np.zeros(2 * K), 1, 1],
        "bounds": marginal_boxes(qx, qy) + [(0, None)] * (K * K),
    }


def plan_cost_row(w):
    return np.r_[np.zeros(2 * len(w) + 2), ground_cost(w).ravel()]


def with_equality(program, row, value):
    return program | {"A_eq": np.r_[program["A_eq"], [row]], "b_eq": np.r_[program["b_eq"], value]}


def cell_range(programs, K):
    low, high = np.full(K * K, np.inf), np.full(K * K, -np.inf)
    for program in programs:
        if solve(np.zeros(2 * K + K * K), **program) is None:
            continue
        for cell, unit in enumerate(np.eye(2 * K + K * K)[2 * K :]):
            low[cell] = min(low[cell], solve(unit, **program))
            high[cell] = max(high[cell], -solve(-unit, **program))
    return low.reshape(K, K), high.reshape(K, K)


def endpoint_cells(qx, qy, endpoint, w=None):
    """The endpoint-conditioned cell programs of Appendix C.1."""
    w = weights_for(qx, w)
    K = len(w) + 1
    value = (lower_endpoint if endpoint == "lower" else upper_endpoint)(qx, qy, w)
    optimal = with_equality(transport_polytope(qx, qy), plan_cost_row(w), value)
    if endpoint == "lower":
        return cell_range([optimal], K)
    gaps = np.c_[gap_rows(K), np.zeros((K - 1, K * K))]
    programs = [
        with_equality(optimal, (s * w) @ gaps, value)
        | {"A_ub": -s[:, None] * gaps, "b_ub": np.zeros(K - 1)}
        for s in signs(K)
    ]
    return cell_range(programs, K)


def draws(K, B, seed):
    rng = np.random.default_rng(seed)
    return rng.random((B, K)), rng.random((B, K)), rng.random(B + 1)


def multinomial(n, q, uniforms):
    """Appendix C.2's conditional binomials."""
    counts = np.zeros((len(uniforms), len(q)))
    for k in range(len(q) - 1):
        m, r = n - counts.sum(axis=1), 1 - np.sum(q[:k])
        if r > 0:
            counts[:, k] = binom.ppf(uniforms[:, k], m, min(q[k] / r, 1))
    counts[:, -1] = n - counts.sum(axis=1)
    return counts


def deviance(counts, q):
    n = np.sum(counts, axis=-1, keepdims=True)
    return 2 * np.sum(n * rel_entr(counts / n, q), axis=-1)


def rank(observed, simulated, ties):
    tied = np.abs(simulated - observed) <= 1e-9
    return 1 + int(np.sum(np.where(tied, ties[1:] > ties[0], simulated > observed)))


def p_value(x, y, qx, qy, B=999, seed=0):
    """Section 4.4's randomized p-value."""
    ux, uy, ties = draws(len(x.counts), B, seed)
    observed = deviance(np.r_[x.missing, x.counts], qx) + deviance(np.r_[y.missing, y.counts], qy)
    simulated = deviance(multinomial(x.n, qx, ux), qx) + deviance(multinomial(y.n, qy, uy), qy)
    return rank(observed, simulated, ties) / (B + 1)


def plans_between(mu, nu):
    return transport_polytope(np.r_[0, mu], np.r_[0, nu])


def most_movement(qx, qy, w=None):
    """Appendix D.1's M_w, by a program over plans; with missing shares, over marginals too."""
    return -solve(-plan_cost_row(weights_for(qx, w)), **transport_polytope(qx, qy))
