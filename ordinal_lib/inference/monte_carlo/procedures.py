"""The Monte Carlo tests whose inversion gives a confidence region.

`MonteCarloTest` is the paper's randomized likelihood-ratio test (Section 4.4), as in
`reference.p_value`. `TargetedTest` is our variant: any statistic gives an exact Monte Carlo test,
even one that depends on the candidate. The search and the outer bounds are handed one of the two,
and know the region only through it.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import MAX_B, Array
from ordinal_lib._utils.jit import compiled, jitable
from ordinal_lib.designs.variance import Design
from ordinal_lib.identification.identified_set import (
    corner,
    corner_discrepancies,
    lower_endpoint,
    partly_random,
)
from ordinal_lib.inference.settings import PAPER, TARGETED
from ordinal_lib.samples import Sample

from .objectives import DISCREPANCY, LOW, Objective
from .simulation import (
    BLOCK,
    TIE_TOLERANCE,
    Data,
    Draws,
    log_table,
    observed_statistic,
    ratio_excesses,
    simulate,
)

RATIO = 0  # the first test is always the likelihood ratio, on which the outer bounds rest
TOO_LOW, TOO_HIGH = 1, 2  # the one-sided tests, by what they conclude of a candidate's D
# The likelihood ratio's share of alpha in the targeted test. More confines the other directions
# better, and lengthens the interval for D.
GUARD_SHARE = 0.04
CLEAR_MARGIN = 1e-6  # a difference between two statistics that no rounding can reverse
QUANTILE_SHIFT = 1e-11  # more than another machine's arithmetic could shift a uniform's quantile

AGREEMENT = 0.0004  # starts this close agree; less would spend rounds on digits never printed
EDGE_MARGIN = 0.5  # how far the region's extremes typically lie beyond the critical value


class Round(NamedTuple):
    """One pass of all the starts."""

    effort: float  # a multiple of the budget
    agreement: float = AGREEMENT  # starts that end this close need no further round


class Tuning(NamedTuple):
    """How to search the region in the direction of one objective. It never changes the region."""

    radius: float  # of the likelihood ball that it resembles
    order: Array  # of the tests, the likeliest to reject first
    steering: int  # how many of them guide each step; the rest only confirm a new best point
    # The paper's test keeps all the defaults below.
    flat: bool = False  # whether the boundary follows the objective's contours, not the ball
    leap_rate: float = 0.0  # the probability that a step moves two coordinates far
    slide_rate: float = 0.0  # the probability that a step is projected back to the old value
    multiplier_rise: float = (
        1.5  # after a long run of rejections; more returns sooner, explores less
    )
    far_radius: float = 0.0  # if positive, every second start sets out from this larger ball


class Model(NamedTuple):
    """The assumptions that define D."""

    weights: Array  # of the thresholds
    share: float  # of the nonrespondents who may be anywhere


class Tests(NamedTuple):
    """The tests, as compiled code needs them."""

    model: Model | None  # None if the statistics do not depend on it
    data: Data
    draws: Draws
    needed: Array  # for each test, the replicates that must outrank the observed sample


class MonteCarloTest:
    """Tests candidates q, each a 2 x (K + 1) array of shares, against B fixed replicates."""

    has_cells = True
    test_count = 1
    rounds: tuple[Round, ...] = (Round(1), Round(3), Round(9))

    def __init__(
        self, samples: tuple[Sample, Sample], model: Model, B: int, alpha: float, seed: int
    ) -> None:
        self.model, self.B, self.alpha = model, B, alpha
        self._tested_model = model if self.test_count > 1 else None
        self.needed = self.needed_ranks(alpha, B)
        counts = np.array([self._counts(sample) for sample in samples], float)
        self.data = Data(counts, np.rint(counts.sum(axis=1)), log_table())
        self.draws = common_random_numbers(counts.shape[1] - 1, B, seed)

    @classmethod
    def needed_ranks(cls, alpha: float, B: int) -> tuple[int, ...]:
        """For each test, how many replicates must outrank the observed sample."""
        return (rejected_ranks(alpha, B),)

    @staticmethod
    def effective_size(design: Design) -> float:
        return design.effective_size

    def tests(self) -> Tests:
        return Tests(self._tested_model, self.data, self.draws, np.array(self.needed))

    def p_value(self, q: Array) -> float:
        """The randomized p-value of Section 4.4, which is exact by Theorem 4.2."""
        return self.ranks(q)[RATIO] / (self.B + 1)

    def accepts(self, q: Array) -> bool:
        return all(rank > most for rank, most in zip(self.ranks(q), self.needed))

    def ranks(self, q: Array) -> list[int]:
        """For each test, the observed sample's rank among the replicates, from the top."""
        return [1 + int(np.count_nonzero(excess > 0)) for excess in self._excesses(self.draws, q)]

    def accepts_firmly(self, q: Array) -> bool:
        """Whether q is accepted on replicates that rounding cannot turn against it."""
        firm = np.ones((self.test_count, self.B), bool)
        for shift in (-QUANTILE_SHIFT, QUANTILE_SHIFT):
            draws = self.draws._replace(u=np.clip(self.draws.u + shift, 1e-17, 1 - 1e-16))
            excess = np.array(self._excesses(draws, q))
            wins_an_exact_tie = np.abs(excess - TIE_TOLERANCE) < TIE_TOLERANCE / 10
            firm &= (excess > CLEAR_MARGIN) | wins_an_exact_tie
        return bool((firm.sum(axis=1) >= self.needed).all())

    @cached_property
    def radius(self) -> float:
        """The approximate critical value of the likelihood ratio, simulated near the estimate."""
        padded = self.data.counts + 0.5  # just inside the simplex
        q = padded / padded.sum(axis=1, keepdims=True)
        excess = excesses(self._tested_model, self.data, self.draws, q, RATIO)
        slack = np.sort(excess)[-self.needed[RATIO]]
        critical_value = float(slack + observed_statistic(self.data, q))
        # Rounded, so that the last bit of a logarithm cannot steer the search.
        return round(critical_value, 3) + EDGE_MARGIN

    def tuning(self, objective: Objective) -> Tuning:
        """The boundary is irregular, but close to the likelihood ball's in every direction."""
        return Tuning(self.radius, np.arange(self.test_count), steering=self.test_count)

    def _excesses(self, draws: Draws, q: Array) -> list[Array]:
        return [
            excesses(self._tested_model, self.data, draws, q, test)
            for test in range(self.test_count)
        ]

    def _counts(self, sample: Sample) -> Array:
        if sample.design:
            return sample.shares * math.floor(self.effective_size(sample.design))
        return np.r_[sample.missing, sample.counts]


def common_random_numbers(K: int, B: int, seed: int) -> Draws:
    """The order of these draws is a promise: a seed means the same region in every release."""
    # NumPy guarantees PCG64's raw stream, but not what Generator.random makes of it.
    uniforms = (np.random.PCG64(seed).random_raw(2 * B * K + B + 1) >> 11) * 2.0**-53
    replicates, ties = np.split(uniforms, [2 * B * K])
    u = np.ascontiguousarray(replicates.reshape(2, B, K).transpose(0, 2, 1))
    return Draws(
        u,
        scipy.special.ndtri(u),
        tie_break=np.where(ties[1:] > ties[0], TIE_TOLERANCE, -TIE_TOLERANCE),
    )


def rejected_ranks(alpha: float, B: int, least: int = 1, by: str = "") -> int:
    """floor(alpha (B + 1)), which must come to `least` if the tests are to reject anything."""
    # The margin is for products such as 0.29 * 100 = 28.999999999999996.
    ranks = min(math.floor(alpha * (B + 1) + 1e-9), B)
    if ranks < least:
        if alpha * (MAX_B + 1) + 1e-9 < least:
            remedy = f"Even the largest B, {MAX_B:,}, needs alpha of {least / (MAX_B + 1):g}"
        else:
            remedy = f"Use B = {max(math.ceil((least - 1e-9) / alpha) - 1, least)}"
        raise ValueError(
            f"With B = {B} nothing can be rejected at alpha = {alpha:g}{by}. {remedy} or more."
        )
    return ranks


class TargetedTest(MonteCarloTest):
    """Two one-sided tests of D, and a likelihood-ratio test of the nuisance parameters."""

    has_cells = False
    test_count = 3
    # Its starts seldom agree closely, so the longest round is kept for a wide disagreement.
    rounds = (Round(1.5), Round(1, agreement=5 * AGREEMENT), Round(9))

    @classmethod
    def needed_ranks(cls, alpha: float, B: int) -> tuple[int, ...]:
        by = " by some of the three targeted tests"
        return split_ranks(rejected_ranks(alpha, B, cls.test_count, by))

    @staticmethod
    def effective_size(design: Design) -> float:
        return design.least_effective_size

    def p_value(self, q: Array) -> float:
        """The least of the tests' p-values, each over its share of alpha."""
        scaled = (self.alpha * (rank / most) for rank, most in zip(self.ranks(q), self.needed))
        return min(1.0, *scaled)

    def tuning(self, objective: Objective) -> Tuning:
        """In the direction of D the region is a slab, which ends about where a z-test would."""
        if objective.quantity != DISCREPANCY:
            return super().tuning(objective)
        z = scipy.special.ndtri(self.needed[TOO_LOW] / (self.B + 1))
        radius = float(round(max(z * z, 0.1), 3))  # so that the search can move at any alpha
        near, far = (TOO_LOW, TOO_HIGH) if objective.side == LOW else (TOO_HIGH, TOO_LOW)
        return Tuning(
            radius,
            order=np.array([near, RATIO, far]),
            steering=2,  # the far tail hardly ever binds
            flat=True,
            # A slab is wide, so the walk needs long steps, and to be projected back to its face.
            leap_rate=0.3,
            slide_rate=0.7,
            multiplier_rise=1.0,
            # Where the CDFs meet, the plug-in D is biased upwards and the test accepts far more.
            far_radius=4 * radius if objective.side == LOW else 0.0,
        )


def split_ranks(ranks: int) -> tuple[int, int, int]:
    """The ranks that each test rejects: 2, 24 and 24 out of 50. It depends on no data."""
    tail = (ranks - max(round(GUARD_SHARE * ranks), 1)) // 2
    return ranks - 2 * tail, tail, tail


@jitable
def _upper_coefficients(qx: Array, qy: Array, w: Array) -> Array:
    """The linear function of the shares that equals the upper endpoint at and around these."""
    table, K = corner_discrepancies(qx, qy, w), len(w) + 1
    best = int(table.argmax())
    mu, nu = corner(qx, best // K), corner(qy, best % K)
    slopes, difference = np.zeros((2, K + 1)), 0.0
    for k in range(K - 1):
        difference += mu[k] - nu[k]
        slopes[0, k + 2] = slopes[0, k + 1] + (w[k] if difference < -1e-12 else -w[k])
        slopes[1, k + 2] = -slopes[0, k + 2]
    slopes[0, 0], slopes[1, 0] = slopes[0, 1:].max(), slopes[1, 1:].max()
    return slopes


@jitable
def _statistic(shares: Array, model: Model, coefficients: Array, test: int) -> float:
    """A one-sided statistic, whose large values are evidence against the candidate."""
    qx, qy = partly_random(shares[0], model.share), partly_random(shares[1], model.share)
    if test == TOO_LOW:
        return lower_endpoint(qx, qy, model.weights)
    total = 0.0
    for k in range(len(qx)):
        total -= coefficients[0, k] * qx[k] + coefficients[1, k] * qy[k]
    return total


@compiled
def excesses(model: Model | None, data: Data, draws: Draws, q: Array, test: int) -> Array:
    """How far each replicate's statistic exceeds the observed one, ties already broken.

    The one-sided tests of D are in mean threshold weights. With no `model`, numba leaves them out.
    """
    if model is not None:
        if test != RATIO:
            return _one_sided_excesses(model, data, draws, q, test)
    return ratio_excesses(data, draws, q)


@jitable
def _one_sided_excesses(model: Model, data: Data, draws: Draws, q: Array, test: int) -> Array:
    w = model.weights
    coefficients = _upper_coefficients(
        partly_random(q[0], model.share), partly_random(q[1], model.share), w
    )
    unit = w.sum() / len(w)
    shares, out = np.empty(q.shape), np.empty(len(draws.tie_break))
    for s in range(2):
        for k in range(q.shape[1]):
            shares[s, k] = data.counts[s, k] / data.sizes[s]
    observed = _statistic(shares, model, coefficients, test)
    for start in range(0, len(out), BLOCK):
        counts = simulate(data, draws, q, start, min(start + BLOCK, len(out)))
        for b in range(counts.shape[2]):
            for s in range(2):
                for k in range(q.shape[1]):
                    shares[s, k] = counts[s, k, b] / data.sizes[s]
            excess = (_statistic(shares, model, coefficients, test) - observed) / unit
            out[start + b] = excess + draws.tie_break[start + b]
    return out


PROCEDURES: dict[str, type[MonteCarloTest]] = {PAPER: MonteCarloTest, TARGETED: TargetedTest}
