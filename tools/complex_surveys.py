"""Simulated surveys with the designs that `ol.coverage_study` does not offer: strata,
subpopulations, noisy weights and other kinds of cluster."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ordinal_lib.studies.trials import Interviews, cluster_counts, sample_of


class Stratum(NamedTuple):
    shares: tuple[float, ...]  # of its population, the missing share first
    interviews: int
    population: float = 1  # relative to the other strata's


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
    def shares(self):
        shares, _, populations = zip(*self.strata)
        return np.average(shares, axis=0, weights=populations)

    def draw(self, rng):
        """A simple random sample comes as its counts, so that it may be of any size."""
        first = self.strata[0]
        chances = np.array(self.chances or np.ones(len(self.shares)))
        if (chances == 1).all() and self == Survey((first,), chances=self.chances):
            return sample_of(rng.multinomial(first.interviews, first.shares))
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
        drawn = Interviews.from_counts(table, np.array(weights), stratum)
        noise = rng.lognormal(0, self.spread, len(drawn.weights)) if self.spread else 1
        return drawn._replace(weights=drawn.weights * noise)

    def _clusters(self, shares, interviews, rng):
        """The counts of each cluster in a stratum."""
        sizes = self.cluster_size
        count = interviews // sizes if isinstance(sizes, int) else len(sizes)
        if self.shifted:
            cuts = ndtri(np.cumsum(shares[1:-1]) / shares[1:].sum())
            shifts = rng.normal(0, self.icc**0.5, (count, 1))
            below = ndtr((cuts - shifts) / (1 - self.icc) ** 0.5)
            answers = np.diff(below, prepend=0, append=1) * shares[1:].sum()
            shares = np.c_[np.full(count, shares[0]), answers]
        elif self.pockets:
            a, b = np.array([shares[-1], 1 - shares[-1]]) * (1 / self.icc - 1)
            last = rng.beta(a, b, count)
            shares = np.c_[np.outer(1 - last, shares[:-1] / shares[:-1].sum()), last]
        else:
            return cluster_counts(shares, sizes, count, self.icc, rng)
        return rng.multinomial(sizes, shares, count)
