"""One replication of a coverage study: draw two surveys, and apply each method to them."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import chdtri

from ordinal_lib.checks import Array
from ordinal_lib.inference.goals import DISCREPANCY_GOALS, scores
from ordinal_lib.inference.infer import infer
from ordinal_lib.inference.methods import DIRECT
from ordinal_lib.inference.monte_carlo.method import Method
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.search.rounds import EmptyRegion, search, search_ball
from ordinal_lib.inference.search.scouts import Effort
from ordinal_lib.inference.workers import Workers
from ordinal_lib.samples.design import Clusters, summarize
from ordinal_lib.samples.sample import Sample, revised

# What a study can compare, and the method that each one sets out from.
CONTENDERS = {
    "paper": "paper",
    "direct": "direct",
    "targeted": "targeted",
    "chi-squared": "paper",
    "bootstrap": "paper",
    "design ignored": "paper",
}
RESAMPLES = 999

Outcome: TypeAlias = tuple[float | None, float | None, bool | None]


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


def replicate(setup: Setup, number: int) -> tuple[int, list[Outcome]]:
    surveys, tests = np.random.SeedSequence(setup.seed, spawn_key=(number,)).spawn(2)
    rng = np.random.default_rng(surveys)
    x, y = (_survey(np.array(q), n, setup, rng) for q, n in zip((setup.qx, setup.qy), setup.n))
    seeds = tests.generate_state(2, np.uint64).tolist()
    return number, [_apply(method, x, y, setup, *seeds) for method in setup.methods]


def _survey(q: Array, n: int, setup: Setup, rng: np.random.Generator) -> Sample:
    if setup.cluster_size == 1 and setup.oversampling == 1:
        counts = rng.multinomial(n, q)
        return Sample(counts[1:], missing=counts[0])
    chances = np.r_[1, np.linspace(1, setup.oversampling, len(q) - 1)]
    drawn, clusters = q * chances / (q @ chances), n // setup.cluster_size
    # A Dirichlet draw per cluster gives every category the same intraclass correlation.
    local = rng.dirichlet(drawn * (1 / setup.icc - 1), clusters) if setup.icc else drawn
    table = rng.multinomial(setup.cluster_size, local, clusters)
    cluster, category = np.divmod(np.repeat(np.arange(table.size), table.ravel()), len(q))
    design = summarize(
        category, 1 / chances[category], len(q), Clusters(cluster, np.zeros(clusters, int))
    )
    counts = table.sum(axis=0)
    return revised(Sample(counts[1:], missing=counts[0]), design=design)


def _apply(method: str, x: Sample, y: Sample, setup: Setup, seed: int, search_seed: int) -> Outcome:
    if method == DIRECT:
        return (*infer(x, y, alpha=setup.alpha, method=DIRECT).discrepancy, None)
    if method == "design ignored":
        x, y = (revised(sample, design=None) for sample in (x, y))
    region = ConfidenceRegion(
        x, y, B=setup.B, alpha=setup.alpha, seed=seed, method=CONTENDERS[method]
    )
    procedure, effort = region.procedure, Effort(setup.budget, setup.restarts, search_seed)
    if method == "bootstrap":
        return (*_percentile_bootstrap(procedure, np.random.default_rng(seed)), None)
    with Workers(1, False) as workers:
        if method == "chi-squared":
            radius = float(chdtri(2 * len(x.counts), setup.alpha))
            low, high = search_ball(procedure, radius, DISCREPANCY_GOALS, effort, workers)
            return low, high, region.deviance(setup.qx, setup.qy) <= radius
        held = region.accepts(setup.qx, setup.qy)
        try:
            least, most = search(procedure, DISCREPANCY_GOALS, effort, workers)
        except EmptyRegion:
            return None, None, held
    return least.value, most.value, held


def _percentile_bootstrap(method: Method, rng: np.random.Generator) -> tuple[float, float]:
    """The alpha/2 quantile of resampled lower endpoints, and the 1 - alpha/2 of upper ones."""
    data, w = method.data, method.model.weights
    shares = [
        rng.multinomial(int(n), c / c.sum(), RESAMPLES) / n for c, n in zip(data.counts, data.sizes)
    ]
    points = np.stack(shares, axis=1)
    lower, upper = (np.abs(scores(goal, w, points)) for goal in DISCREPANCY_GOALS)
    tail = method.alpha / 2
    return float(np.quantile(lower, tail)), float(np.quantile(upper, 1 - tail))
