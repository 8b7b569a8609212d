"""What a method tells the search about its region. It can change the effort, never the region.

The paper's method: the randomized Monte Carlo likelihood-ratio test of its Section 4.4.

The search and the proof are handed a Method, and know the region only through it.

The targeted method: two one-sided tests of D, and a likelihood-ratio test to guard the rest.

Any statistic gives an exact Monte Carlo test, even one that depends on the candidate.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.jit import by_first_argument, compiled, inner
from ordinal_lib.designs.variance import Design
from ordinal_lib.identification.identified_set import (
    corner,
    corner_discrepancies,
    lower_endpoint,
    partly_random,
)
from ordinal_lib.inference.settings import MAX_B
from ordinal_lib.samples import Sample

from .objectives import DISCREPANCY, LOW, Goal
from .simulation import BLOCK, TIE, Data, Draws, log_table, observed_deviance, ratio_leads, simulate

# Starts this close agree. Less would spend more rounds on digits that are not printed.
AGREEMENT = 0.0004

RATIO = 0  # every method's first test is the likelihood ratio, on which the proof rests
CLEAR_MARGIN = 1e-6  # a lead in deviance that no difference in rounding can undo
QUANTILE_SHIFT = 1e-11  # more than another machine's arithmetic could shift a uniform's quantile
SHELL = 0.5  # how far the region's extremes typically lie beyond the critical value

TOO_LOW, TOO_HIGH = 1, 2  # what each one-sided test holds against a candidate's D
# Of alpha. More confines the other directions better, and lengthens D's interval.
GUARD_SHARE = 0.04
# A slab is wide, so the walk must travel along it: by leaps, and by sliding back to its face.
# More of either covers more of the slab, and leaves fewer steps for climbing a spike.
LEAP_RATE, SLIDE_RATE = 0.3, 0.7
FAR = 4  # times the radius: farther finds remoter low ends, and more starts are lost
LEAST_RADIUS = 0.1  # leaves the search room to move when alpha is near 1


class Round(NamedTuple):
    """One pass of all the starts."""

    effort: float  # a multiple of the budget
    agreement: float = AGREEMENT  # starts that end this close need no further round


class Terrain(NamedTuple):
    """The region's edge in the direction of one goal, and the moves that suit it."""

    radius: float  # of the likelihood ball that it resembles
    order: Array  # the method's tests, the likeliest to reject first
    steering: int  # how many of them guide each step; the rest are consulted only before a record
    # The paper's method keeps all the defaults below.
    flat: bool = False  # whether it follows the goal's contours, and not the ball's surface
    leap_rate: float = 0.0  # the chance that a step moves two coordinates far
    slide_rate: float = 0.0  # the chance that a step is pushed back to the score that it left
    penalty_rise: float = 1.5  # after a long run of rejections; more returns sooner, explores less
    far_radius: float = 0.0  # if positive, every second start sets out from this larger ball


class Model(NamedTuple):
    """What D means."""

    weights: Array  # of the thresholds
    share: float  # of the nonrespondents who may be anywhere


class Tests(NamedTuple):
    """A method's tests, as compiled code needs them."""

    statistics: Any  # a named tuple, whose type picks the version of `leads`
    data: Data
    draws: Draws
    needed: Array  # for each test, the replicates that must outrank the observed sample


class LikelihoodRatio(NamedTuple):
    """The paper's statistic, which needs nothing but the data."""


@by_first_argument
def leads(statistics: Any, data: Data, draws: Draws, q: Array, test: int) -> Array:
    """How far each replicate's statistic passes the observed one: positive if it outranks it.

    The likelihood ratio's lead is a deviance. Any other test's is in mean threshold weights.
    Each method registers its version, and the paper's is just below.
    """
    raise NotImplementedError


@leads.register(LikelihoodRatio)
@compiled
def _paper_leads(statistics: Any, data: Data, draws: Draws, q: Array, test: int) -> Array:
    return ratio_leads(data, draws, q)


class Method:
    """Tests candidates q, each a 2 x (K + 1) array of shares, against B fixed replicates."""

    has_cells = True
    test_count = 1
    rounds: tuple[Round, ...] = (Round(1), Round(3), Round(9))

    def __init__(
        self, samples: tuple[Sample, Sample], model: Model, B: int, alpha: float, seed: int
    ) -> None:
        self.model, self.B, self.alpha = model, B, alpha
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

    def statistics(self) -> Any:
        return LikelihoodRatio()

    def tests(self) -> Tests:
        return Tests(self.statistics(), self.data, self.draws, np.array(self.needed))

    def p_value(self, q: Array) -> float:
        return self.ranks(q)[RATIO] / (self.B + 1)

    def accepts(self, q: Array) -> bool:
        return all(rank > most for rank, most in zip(self.ranks(q), self.needed))

    def ranks(self, q: Array) -> list[int]:
        """For each test, the observed sample's rank among the replicates, from the top."""
        return [1 + int(np.count_nonzero(lead > 0)) for lead in self._leads(self.draws, q)]

    def accepts_firmly(self, q: Array) -> bool:
        """Whether q is accepted on replicates that rounding cannot turn against it."""
        firm = np.ones((self.test_count, self.B), bool)
        for shift in (-QUANTILE_SHIFT, QUANTILE_SHIFT):
            draws = self.draws._replace(u=np.clip(self.draws.u + shift, 1e-17, 1 - 1e-16))
            lead = np.array(self._leads(draws, q))
            wins_an_exact_tie = np.abs(lead - TIE) < TIE / 10
            firm &= (lead > CLEAR_MARGIN) | wins_an_exact_tie
        return bool((firm.sum(axis=1) >= self.needed).all())

    @cached_property
    def radius(self) -> float:
        """Of the ball that the likelihood-ratio test roughly accepts, judged near the estimate."""
        padded = self.data.counts + 0.5  # just inside the simplex
        q = padded / padded.sum(axis=1, keepdims=True)
        lead = leads(self.statistics(), self.data, self.draws, q, RATIO)
        slack = np.sort(lead)[-self.needed[RATIO]]
        critical_value = float(slack + observed_deviance(self.data, q))
        # Rounded, so that the last bit of a logarithm cannot steer the search.
        return round(critical_value, 3) + SHELL

    def terrain(self, goal: Goal) -> Terrain:
        """A ragged shell around the ball, whatever the goal."""
        return Terrain(self.radius, np.arange(self.test_count), steering=self.test_count)

    def _leads(self, draws: Draws, q: Array) -> list[Array]:
        statistics = self.statistics()
        return [leads(statistics, self.data, draws, q, test) for test in range(self.test_count)]

    def _counts(self, sample: Sample) -> Array:
        if sample.design:
            return sample.shares * math.floor(self.effective_size(sample.design))
        return np.r_[sample.missing, sample.counts]


def common_random_numbers(K: int, B: int, seed: int) -> Draws:
    """The order of these draws is a promise: a seed means the same region in every release."""
    rng = np.random.default_rng(seed)
    ux, uy, ties = rng.random((B, K)), rng.random((B, K)), rng.random(B + 1)
    u = np.ascontiguousarray([ux.T, uy.T])
    return Draws(u, ndtri(u), edge=np.where(ties[1:] > ties[0], TIE, -TIE))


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
