"""The paper's method: the randomized Monte Carlo likelihood-ratio test of its Section 4.4.

The search and the proof are handed a Method, and know the region only through it.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ordinal_lib.checks import Array
from ordinal_lib.compiled import by_first_argument, compiled
from ordinal_lib.inference.goals import Goal
from ordinal_lib.inference.limits import MAX_B
from ordinal_lib.samples.design import Design
from ordinal_lib.samples.sample import Sample

from .kernel import TIE, Data, Draws, log_table, observed_deviance, ratio_leads
from .terrain import Round, Terrain

RATIO = 0  # every method's first test is the likelihood ratio, on which the proof rests
CLEAR_MARGIN = 1e-6  # a lead in deviance that no difference in rounding can undo
ROUNDING = 1e-11  # more than another machine's arithmetic could shift a uniform's quantile
SHELL = 0.5  # how far the region's extremes typically lie beyond the critical value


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
        for shift in (-ROUNDING, ROUNDING):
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
