"""Simulated files whose two samples depend on each other, for the coverage study.

Each answer is a latent normal variable cut at fixed points, so the true shares are known exactly.
Nobody fails to answer, since nonresponse would only widen the bounds.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import hadamard
from scipy.special import ndtr, ndtri

import ordinal_lib as ol

FIVE_ANSWERS = (0.1, 0.2, 0.35, 0.2, 0.15)


@dataclass(frozen=True)
class File:
    """How one file is drawn. Variances are shares of the latent variable's within a stratum."""

    strata: int = 30
    clusters: int = 2  # in each stratum
    size: int = 40  # people in a cluster; with 1, the file has no psu
    shared: float = 0.05  # the variance between clusters that both samples have
    own: float = 0.0  # and that which each has for itself
    between: float = 0.2  # the standard deviation of the strata's means
    spread: float = 0.5  # that of the weights' logarithms
    heavy: float = 1  # the last stratum's weight, against 1 in the others
    shares: tuple[float, ...] = FIVE_ANSWERS
    shift: float = 0.1  # of the second sample
    second: float = 0.5  # the share of people in the second group
    segregation: float = 0  # the intraclass correlation of belonging to it
    by_cluster: bool = False  # whole clusters belong to a group, as with town and country
    stability: float | None = None  # for a panel, the correlation of a person's own two values
    rotation: float = 0  # the chance that a panel's member is in only one wave
    reweighting: float = 0  # the standard deviation of a change in log weight between waves
    members: float = 1  # the chance that a cluster holds any of the subpopulation
    replicates: str | None = None  # the method, if these stand in for the clusters and strata

    @property
    def truth(self):
        """Each sample's observable shares, the missing share first."""
        below = ndtr(self._cuts - self._means[:, None] - np.array([0, self.shift])[:, None, None])
        below = np.average(below, axis=1, weights=self._stratum_weights)
        return np.c_[np.zeros(2), np.diff(below, prepend=0, append=1)]

    @property
    def _cuts(self):
        return ndtri(np.cumsum(self.shares)[:-1])

    @property
    def _means(self):
        return self.between * ndtri((np.arange(self.strata) + 0.5) / self.strata)

    @property
    def _stratum_weights(self):
        return np.r_[np.ones(self.strata - 1), self.heavy]

    def draw(self, rng):
        """A row for each person in each sample."""
        count = self.strata * self.clusters
        psu = np.repeat(np.arange(count), self.size)
        people = pd.DataFrame(
            {"id": np.arange(len(psu)), "psu": psu, "stratum": psu // self.clusters}
        )
        people["w"] = self._stratum_weights[people.stratum] * rng.lognormal(
            0, self.spread, len(psu)
        )
        sizes = rng.uniform(0.2, 1, count) * (rng.random(count) < self.members)
        people["member"] = 1 * (rng.random(len(psu)) < (sizes[psu] if self.members < 1 else 1))
        if self.stability is None:
            units = psu if self.by_cluster else people.id
            chances = np.full(count, self.second)
            if self.segregation:
                odds = np.array([self.second, 1 - self.second]) * (1 / self.segregation - 1)
                chances = rng.beta(*odds, count)
            rows = people.assign(sample=1 * (rng.random(len(psu)) < chances[psu])[units])
        else:
            rows = pd.concat([people.assign(sample=wave) for wave in (0, 1)], ignore_index=True)
            misses = np.where(
                rng.random(len(psu)) < self.rotation, rng.integers(0, 2, len(psu)), -1
            )
            rows = rows[misses[rows.id] != rows["sample"]].copy()
            rows["w"] *= rng.lognormal(0, self.reweighting, len(rows))
        stability, within = self.stability or 0, 1 - self.shared - self.own
        latent = (
            self._means[rows.stratum]
            + self.shift * rows["sample"]
            + rng.normal(0, self.shared**0.5, count)[rows.psu]
            + rng.normal(0, self.own**0.5, (count, 2))[rows.psu, rows["sample"]]
            + rng.normal(0, (within * stability) ** 0.5, len(psu))[rows.id]
            + rng.normal(0, (within * (1 - stability)) ** 0.5, len(rows))
        )
        return rows.assign(answer=1 + np.searchsorted(self._cuts, latent))

    def read(self, rows):
        options = {"order": range(1, len(self.shares) + 1), "where": {"member": 1}, "by": "sample"}
        if self.stability is not None:
            options |= {"person": "id", "absent": "not_asked"}
        if self.replicates:
            factors, scale = replicate_factors(self.replicates, self.strata, self.clusters)
            weights = pd.DataFrame(factors[rows.psu] * rows.w.to_numpy()[:, None], rows.index)
            rows = rows.join(weights.add_prefix("rep"))
            options |= {"replicate_weights": "rep*", "replicate_method": self.replicates}
            options["replicate_scale"] = scale
        elif self.size > 1:
            options |= {"psu": "psu", "stratum": "stratum"}
        return ol.read_survey(rows, "answer", survey_weight="w", **options)


def replicate_factors(method, strata, clusters):
    """What each replicate multiplies each cluster's weights by, and any replicate_scale."""
    count, stratum = strata * clusters, np.repeat(np.arange(strata), clusters)
    if method == "jackknife":
        same = stratum == stratum[:, None]
        factors = np.where(same, clusters / (clusters - 1), 1) * (1 - np.eye(count))
        return factors, (clusters - 1) / clusters if strata > 1 else None
    if method == "sdr":
        signs = hadamard(64)[1:]
        first, second = (signs[(np.arange(count) + step) % len(signs)] for step in (0, 1))
        return 1 + (first - second) / 8**0.5, None
    signs = hadamard(2 ** strata.bit_length())[1 + stratum] * (-1) ** np.arange(count)[:, None]
    return 1 + signs * {"brr": 1, "fay": 0.5}[method], None
