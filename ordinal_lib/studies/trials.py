"""One replication of a coverage study: draw two surveys, and apply each method to them.

The percentile bootstrap and the normal interval are here for comparison, and have no guarantee.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import scipy
from numpy.random import Generator

from ordinal_lib._utils.checks import ROUNDING, Array
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.designs.variance import Clusters, summarize
from ordinal_lib.identification.identified_set import ENDPOINTS, IdentifiedSet
from ordinal_lib.identification.result import identify
from ordinal_lib.inference.direct.bounds import answer_scores
from ordinal_lib.inference.infer import direct_bounds
from ordinal_lib.inference.monte_carlo.objectives import DISCREPANCY_OBJECTIVES, signed_values
from ordinal_lib.inference.monte_carlo.procedures import MonteCarloTest
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.search.rounds import EmptyRegion, search, search_ball
from ordinal_lib.inference.search.warm_starts import Effort
from ordinal_lib.inference.settings import DIRECT, PAPER
from ordinal_lib.samples import Sample

# What a study can compare, and the method of `infer` whose limits on alpha and B apply to it.
BASE_METHODS = {
    "paper": "paper",
    "direct": "direct",
    "targeted": "targeted",
    "chi-squared": "paper",
    "bootstrap": "paper",
    "normal": "direct",  # which needs no simulation either
    "design ignored": "paper",
    "weights ignored": "paper",
    "clusters ignored": "paper",
}

Outcome: TypeAlias = tuple[float | None, float | None, bool | None]

RESAMPLES = 999


class Interviews(NamedTuple):
    """A simulated survey with weights or clusters, person by person."""

    outcomes: Array  # from 0 for no answer
    weights: Array
    clusters: Clusters
    size: int  # of the outcomes

    @classmethod
    def from_counts(cls, table: Array, weights: Array, stratum: Array) -> Self:
        """From each cluster's counts and stratum, and each stratum's weight for each outcome."""
        size = table.shape[1]
        cluster, outcomes = np.divmod(np.repeat(np.arange(table.size), table.ravel()), size)
        return cls(outcomes, weights[stratum[cluster], outcomes], Clusters(cluster, stratum), size)

    def sample(self, method: str = PAPER) -> Sample:
        """The Sample, without any part of its design that this method ignores."""
        weights, clusters = self.weights, self.clusters
        sample = sample_of(np.bincount(self.outcomes, minlength=self.size))
        if method == "design ignored":
            return sample
        if method == "weights ignored":
            weights = np.ones(len(weights))
        if method == "clusters ignored":
            strata = np.unique(clusters.stratum_of_person, return_inverse=True)[1]
            clusters = Clusters(np.arange(len(weights)), strata)
        return sample._replace(design=summarize(self.outcomes, weights, self.size, clusters))


def sample_of(counts: Array) -> Sample:
    return Sample(counts[1:], missing=counts[0])


def cluster_counts(shares: Array, size: int, count: int, icc: float, rng: Generator) -> Array:
    """A Dirichlet draw for each cluster gives every outcome the same intraclass correlation."""
    local = rng.dirichlet(shares * (1 / icc - 1), count) if icc else shares
    return rng.multinomial(size, local, count)


@dataclass(frozen=True)
class Setup:
    qx: tuple[float, ...]
    qy: tuple[float, ...]
    n: tuple[int, ...]
    methods: tuple[str, ...]
    cluster_size: int
    icc: float
    oversampling: float
    B: int
    alpha: float
    seed: int
    budget: int
    restarts: int

    def draw_survey(self, which: int, rng: Generator) -> Interviews | Sample:
        """A simple random sample comes as its counts, so that it may be of any size."""
        q, n, size = np.array((self.qx, self.qy)[which]), self.n[which], self.cluster_size
        if size == 1 and self.oversampling == 1:
            return sample_of(rng.multinomial(n, q))
        chances = np.r_[1, np.linspace(1, self.oversampling, len(q) - 1)]
        table = cluster_counts(q * chances / (q @ chances), size, n // size, self.icc, rng)
        weights = 1 / n * (q @ chances) / chances
        return Interviews.from_counts(table, weights[None], np.zeros(len(table), int))

    def truth(self) -> IdentifiedSet:
        return IdentifiedSet(np.array(self.qx), np.array(self.qy), np.ones(len(self.qx) - 2))


def replicate(setup: Setup, number: int) -> tuple[int, list[Outcome]]:
    drawn, seeds = draw(setup, number)
    return number, [_apply(method, drawn, setup, *seeds) for method in setup.methods]


def draw(setup: Setup, number: int) -> tuple[list[Interviews | Sample], list[int]]:
    """One replication's two surveys, and its seeds for the test and the search."""
    surveys, tests = np.random.SeedSequence(setup.seed, spawn_key=(number,)).spawn(2)
    rng = np.random.default_rng(surveys)
    drawn = [setup.draw_survey(which, rng) for which in range(2)]
    return drawn, tests.generate_state(2, np.uint64).tolist()


def samples_for(method: str, drawn: list[Interviews | Sample]) -> list[Sample]:
    return [each if isinstance(each, Sample) else each.sample(method) for each in drawn]


def _apply(
    method: str, drawn: list[Interviews | Sample], setup: Setup, seed: int, search_seed: int
) -> Outcome:
    x, y = samples_for(method, drawn)
    if method == DIRECT:
        return _direct(x, y, setup)
    if method == "normal":
        return (*normal_interval(x, y, setup.alpha), None)
    region = ConfidenceRegion(
        x, y, B=setup.B, alpha=setup.alpha, seed=seed, method=BASE_METHODS[method]
    )
    procedure, effort = region.procedure, Effort(setup.budget, setup.restarts, search_seed)
    if method == "bootstrap":
        return (*percentile_bootstrap(procedure, np.random.default_rng(seed)), None)
    with Workers(1, False) as workers:
        if method == "chi-squared":
            radius = float(scipy.special.chdtri(2 * len(x.counts), setup.alpha))
            low, high = search_ball(procedure, radius, DISCREPANCY_OBJECTIVES, effort, workers)
            return low, high, region.deviance(setup.qx, setup.qy) <= radius
        held = region.accepts(setup.qx, setup.qy)
        try:
            least, most = search(procedure, DISCREPANCY_OBJECTIVES, effort, workers)
        except EmptyRegion:
            return None, None, held
    return least.value, most.value, held


def _direct(x: Sample, y: Sample, setup: Setup) -> Outcome:
    """Its region is all the shares for which every one of its bounds holds."""
    result, truth = direct_bounds(identify(x, y), setup.alpha), setup.truth()
    bounds = np.array([result.discrepancy, result.mean_difference, *(result.crossings or ())])
    crossings = truth.crossings()
    true = np.array([list(map(truth.endpoint, ENDPOINTS)), np.sum(crossings, axis=0), *crossings])
    return (*result.discrepancy, bool(covers(*bounds.T, *true.T).all()))


def covers(low: Array, high: Array, true_low: Array | float, true_high: Array | float) -> Array:
    return (low - ROUNDING <= true_low) & (high + ROUNDING >= true_high)


def percentile_bootstrap(test: MonteCarloTest, rng: Generator) -> tuple[float, float]:
    """The alpha/2 quantile of resampled lower endpoints, and the 1 - alpha/2 of upper ones."""
    data, w = test.data, test.model.weights
    shares = [
        rng.multinomial(int(n), c / c.sum(), RESAMPLES) / n for c, n in zip(data.counts, data.sizes)
    ]
    points = np.stack(shares, axis=1)
    lower, upper = (
        np.abs(signed_values(objective, w, points)) for objective in DISCREPANCY_OBJECTIVES
    )
    tail = test.alpha / 2
    return float(np.quantile(lower, tail)), float(np.quantile(upper, 1 - tail))


def normal_interval(x: Sample, y: Sample, alpha: float) -> tuple[float, float]:
    """Each plug-in endpoint, moved out by z of its linearized, design-based standard errors."""
    found, errors = identify(x, y), []
    for endpoint, placed in zip(ENDPOINTS, (np.min, np.max)):
        mu, nu = found.allocation(endpoint)
        signs = np.sign(np.round(np.cumsum(mu - nu)[:-1], 12))
        scores = [np.r_[placed(each), each[0]] for each in answer_scores(signs[None])]
        variance = sum(g @ _covariance(sample) @ g for g, sample in zip(scores, (x, y)))
        errors.append(max(variance, 0) ** 0.5)
    (low, high), z = found.discrepancy, -float(scipy.special.ndtri(alpha / 2))
    return max(low - z * errors[0], 0.0), min(high + z * errors[1], len(x.counts) - 1.0)


def _covariance(sample: Sample) -> Array:
    if sample.design:
        return np.array(sample.design.covariance)
    return (np.diag(sample.shares) - np.outer(sample.shares, sample.shares)) / sample.n
