"""The targeted method: two one-sided tests of D, and a likelihood-ratio test to guard the rest.

Any statistic gives an exact Monte Carlo test, even one that depends on the candidate.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled, inner
from ordinal_lib.identification.allocations import (
    corner,
    corner_discrepancies,
    lower_endpoint,
    partly_random,
)
from ordinal_lib.inference.goals import DISCREPANCY, LOW, Goal
from ordinal_lib.samples.design import Design

from .kernel import BLOCK, Data, Draws, ratio_leads, simulate
from .method import RATIO, Method, Model, leads, rejected_ranks
from .terrain import AGREEMENT, Round, Terrain

TOO_LOW, TOO_HIGH = 1, 2  # what each one-sided test holds against a candidate's D
# Of alpha. More confines the other directions better, and lengthens D's interval.
GUARD_SHARE = 0.04
# A slab is wide, so the walk must travel along it: by leaps, and by sliding back to its face.
# More of either covers more of the slab, and leaves fewer steps for climbing a spike.
LEAP_RATE, SLIDE_RATE = 0.3, 0.7
FAR = 4  # times the radius: farther finds remoter low ends, and more starts are lost
LEAST_RADIUS = 0.1  # leaves the search room to move when alpha is near 1


class Tails(NamedTuple):
    """The targeted statistics, which depend on what D means."""

    model: Model


class Targeted(Method):
    has_cells = False
    test_count = 3
    # Its starts seldom agree closely, so the dearest round is kept for a wide disagreement.
    rounds = (Round(1.5), Round(1, agreement=5 * AGREEMENT), Round(9))

    @classmethod
    def needed_ranks(cls, alpha: float, B: int) -> tuple[int, ...]:
        by = " by some of the three targeted tests"
        return split_ranks(rejected_ranks(alpha, B, cls.test_count, by))

    @staticmethod
    def effective_size(design: Design) -> float:
        return design.least_effective_size

    def statistics(self) -> Tails:
        return Tails(self.model)

    def p_value(self, q: Array) -> float:
        """The least of the tests' p-values, each over its share of alpha."""
        scaled = (self.alpha * (rank / most) for rank, most in zip(self.ranks(q), self.needed))
        return min(1.0, *scaled)

    def terrain(self, goal: Goal) -> Terrain:
        """In the direction of D the region is a slab, which ends about where a z-test would."""
        if goal.quantity != DISCREPANCY:
            return super().terrain(goal)
        z = ndtri(self.needed[TOO_LOW] / (self.B + 1))
        radius = float(round(max(z * z, LEAST_RADIUS), 3))
        near, far = (TOO_LOW, TOO_HIGH) if goal.side == LOW else (TOO_HIGH, TOO_LOW)
        return Terrain(
            radius,
            order=np.array([near, RATIO, far]),
            steering=2,  # the far tail hardly ever binds
            flat=True,
            leap_rate=LEAP_RATE,
            slide_rate=SLIDE_RATE,
            penalty_rise=1.0,
            # Where gaps close, the plug-in is biased upwards and the test accepts far more.
            far_radius=FAR * radius if goal.side == LOW else 0.0,
        )


def split_ranks(ranks: int) -> tuple[int, int, int]:
    """The ranks that each test rejects: 2, 24 and 24 out of 50. It depends on no data."""
    tail = (ranks - max(round(GUARD_SHARE * ranks), 1)) // 2
    return ranks - 2 * tail, tail, tail


@inner
def _upper_gains(qx: Array, qy: Array, w: Array) -> Array:
    """The linear function of the shares that equals the upper endpoint at and around these."""
    table, K = corner_discrepancies(qx, qy, w), len(w) + 1
    best = int(table.argmax())
    mu, nu = corner(qx, best // K), corner(qy, best % K)
    gains, gap = np.zeros((2, K + 1)), 0.0
    for k in range(K - 1):
        gap += mu[k] - nu[k]
        gains[0, k + 2] = gains[0, k + 1] + (w[k] if gap < -1e-12 else -w[k])
        gains[1, k + 2] = -gains[0, k + 2]
    gains[0, 0], gains[1, 0] = gains[0, 1:].max(), gains[1, 1:].max()
    return gains


@inner
def _statistic(shares: Array, model: Model, gains: Array, test: int) -> float:
    """Large values speak against the candidate."""
    qx, qy = partly_random(shares[0], model.share), partly_random(shares[1], model.share)
    if test == TOO_LOW:
        return lower_endpoint(qx, qy, model.weights)
    total = 0.0
    for k in range(len(qx)):
        total -= gains[0, k] * qx[k] + gains[1, k] * qy[k]
    return total


@leads.register(Tails)
@compiled
def _leads(statistics: Tails, data: Data, draws: Draws, q: Array, test: int) -> Array:
    if test == RATIO:
        return ratio_leads(data, draws, q)
    model = statistics.model
    w = model.weights
    gains = _upper_gains(partly_random(q[0], model.share), partly_random(q[1], model.share), w)
    unit = w.sum() / len(w)
    shares, out = np.empty(q.shape), np.empty(len(draws.edge))
    for s in range(2):
        for k in range(q.shape[1]):
            shares[s, k] = data.counts[s, k] / data.sizes[s]
    observed = _statistic(shares, model, gains, test)
    for start in range(0, len(out), BLOCK):
        counts = simulate(data, draws, q, start, min(start + BLOCK, len(out)))
        for b in range(counts.shape[2]):
            for s in range(2):
                for k in range(q.shape[1]):
                    shares[s, k] = counts[s, k, b] / data.sizes[s]
            lead = (_statistic(shares, model, gains, test) - observed) / unit
            out[start + b] = lead + draws.edge[start + b]
    return out
