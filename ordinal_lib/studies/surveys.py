"""Simulated surveys of a known population, for coverage studies."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array
from ordinal_lib.designs.variance import Clusters, summarize
from ordinal_lib.samples import Sample


class Stratum(NamedTuple):
    shares: tuple[float, ...]  # of its population, the missing share first
    interviews: int
    population: float = 1  # relative to the other strata's


class Interviews(NamedTuple):
    outcomes: Array  # of each person, from 0 for no answer
    weights: Array
    clusters: Clusters
    size: int  # of the outcomes

    def sample(self, *ignored: str) -> Sample:
        """The Sample, ignoring its "weights", its "clusters" or, with "strata", any design."""
        weights, clusters = self.weights, self.clusters
        sample = _counted(np.bincount(self.outcomes, minlength=self.size))
        if "strata" in ignored:
            return sample
        if "weights" in ignored:
            weights = np.ones(len(weights))
        if "clusters" in ignored:
            strata = np.unique(clusters.stratum[clusters.of_person], return_inverse=True)[1]
            clusters = Clusters(np.arange(len(weights)), strata)
        return sample._replace(design=summarize(self.outcomes, weights, self.size, clusters))


@dataclass(frozen=True)
class Survey:
    """How one survey is drawn. Its weights always restore the population's shares."""

    strata: tuple[Stratum, ...]
    cluster_size: int | tuple[int, ...] = 1  # or that of each cluster in a stratum
    icc: float = 0
    shifted: bool = False  # clusters move along the scale, and icc is that of a latent normal
    pockets: bool = False  # only the last answer is concentrated in clusters
    chances: tuple[float, ...] | None = None  # of being drawn, relative, for each outcome
    spread: float = 0  # the standard deviation of noise in the weights' logarithms
    members: float = 1  # the share in the subpopulation, which is concentrated in some clusters

    @property
    def shares(self) -> Array:
        shares, _, populations = zip(*self.strata)
        return np.average(shares, axis=0, weights=populations)

    def draw(self, rng: np.random.Generator) -> Interviews | Sample:
        """A simple random sample comes as its counts, so that it may be of any size."""
        first, size = self.strata[0], len(self.shares)
        chances = np.array(self.chances or np.ones(size))
        if (chances == 1).all() and self == Survey((first,), chances=self.chances):
            return _counted(rng.multinomial(first.interviews, first.shares))
        tables, weights = [], []
        for shares, interviews, population in self.strata:
            reached = shares @ chances
            tables.append(self._clusters(shares * chances / reached, interviews, rng))
            weights.append(population / tables[-1].sum() * reached / chances)
        stratum = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        table = np.vstack(tables)
        if self.members < 1:
            local = rng.beta(self.members, 1 - self.members, (len(table), 1))
            table = rng.binomial(table, local)
        cluster, outcomes = np.divmod(np.repeat(np.arange(table.size), table.ravel()), size)
        weight = np.array(weights)[stratum[cluster], outcomes]
        if self.spread:
            weight *= rng.lognormal(0, self.spread, len(weight))
        return Interviews(outcomes, weight, Clusters(cluster, stratum), size)

    def _clusters(self, shares: Array, interviews: int, rng: np.random.Generator) -> Array:
        """The counts of each cluster in a stratum."""
        sizes = self.cluster_size
        count = interviews // sizes if isinstance(sizes, int) else len(sizes)
        if self.shifted:
            cuts = scipy.special.ndtri(np.cumsum(shares[1:-1]) / shares[1:].sum())
            shifts = rng.normal(0, self.icc**0.5, (count, 1))
            below = scipy.special.ndtr((cuts - shifts) / (1 - self.icc) ** 0.5)
            answers = np.diff(below, prepend=0, append=1) * shares[1:].sum()
            shares = np.c_[np.full(count, shares[0]), answers]
        elif self.pockets:
            a, b = np.array([shares[-1], 1 - shares[-1]]) * (1 / self.icc - 1)
            last = rng.beta(a, b, count)
            shares = np.c_[np.outer(1 - last, shares[:-1] / shares[:-1].sum()), last]
        elif self.icc:
            # A Dirichlet draw per cluster gives every outcome the same intraclass correlation.
            shares = rng.dirichlet(shares * (1 / self.icc - 1), count)
        return rng.multinomial(sizes, shares, count)


def _counted(counts: Array) -> Sample:
    return Sample(counts[1:], missing=counts[0])
