"""Weighted shares, their linearized covariance, and effective sample sizes.

The method, and what it is checked against, are in docs/methods.md.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array

LEVEL = 0.95  # where the corrected statistic is matched to the chi-squared law
# Weight trimming, for the design effects only: an outcome's largest weight is capped at this
# multiple of its next. A higher cap lets one respondent widen every bound, and a lower one
# overlooks a rare outcome whose respondents really do have large weights.
TRIMMING_RATIO = 1.5
FEW_DEGREES = 10  # of freedom
TYPICAL_ICC = 0.05  # the intraclass correlation assumed in judging which clusters dominate


class Layout(NamedTuple):
    """The numbers of clusters and strata, and how unequal the weights are."""

    clusters: int | None  # that hold some of the sample; None if each person is their own
    strata: int
    degrees_of_freedom: int
    kish_size: float
    heaviest_person: float  # the largest weight, as a share of their sum
    kish_clusters: float  # the size that is left if all the people in each cluster answer alike
    replicates: int = 0  # how many replicate weights stand in for the clusters and strata

    def reduced(self, size: Any, factor: Any) -> Any:
        """Divide an effective size by a degrees-of-freedom adjustment, but not below the size that
        an intraclass correlation of 1 would give."""
        return np.maximum(size / factor, np.minimum(size, self.kish_clusters))


class Design(NamedTuple):
    """What inference needs to know of one sample's weights, clusters and strata."""

    shares: tuple[float, ...]  # weighted, the missing share first
    effective_size: float  # for the region as a whole
    least_effective_size: float  # for the worst single contrast, which a targeted test may be
    # A stored result may lack these two.
    covariance: tuple[tuple[float, ...], ...] | None = None  # of the shares
    layout: Layout | None = None
    warnings: tuple[str, ...] = ()  # given when it was read; stored with a result, and not here

    def to_dict(self) -> dict[str, Any]:
        record = self._asdict() | {
            "shares": list(self.shares),
            "covariance": self.covariance and list(map(list, self.covariance)),
            "layout": self.layout and self.layout._asdict(),
            "warnings": None,
        }
        return {key: value for key, value in record.items() if value is not None}

    def widened(self, places: list[int], size: int) -> "Design":
        """With its outcomes at these places among `size`, and nobody in the others."""
        moved = np.eye(size)[:, places]
        spread = self.covariance and _plain(moved @ self.covariance @ moved.T)
        return self._replace(shares=tuple((moved @ self.shares).tolist()), covariance=spread)


@dataclass
class Clusters:
    """The clusters of the strata that the sample touches, even those that hold none of it."""

    of_person: Array
    stratum: Array  # of each cluster, numbered from 0
    empty: Array | int = 0  # how many more each stratum has, which hold none of the sample

    @cached_property
    def per_stratum(self) -> Array:
        return np.bincount(self.stratum) + self.empty

    @cached_property
    def stratum_of_person(self) -> Array:
        return self.stratum[self.of_person]

    @cached_property
    def inflation(self) -> Array:
        """For each stratum, the factor that makes up for centring its clusters."""
        return self.per_stratum / np.maximum(self.per_stratum - 1, 1)

    @cached_property
    def are_people(self) -> bool:
        return bool(np.bincount(self.of_person).max() == 1)


def covariance(outcomes: Array, weights: Array, shares: Array, clusters: Clusters) -> Array:
    """The linearized covariance of the shares, for clusters drawn with replacement in strata."""
    to_residuals = np.eye(len(shares)) - shares
    totals = covariance_of_totals(outcomes, weights, len(shares), clusters)
    spread = to_residuals.T @ totals @ to_residuals
    return (spread + spread.T) / (2 * weights.sum() ** 2)


def covariance_of_totals(outcomes: Array, weights: Array, size: int, clusters: Clusters) -> Array:
    """A stratum's only cluster is not centred, so that its residuals are taken about the whole
    sample's mean."""
    per_stratum = clusters.per_stratum
    cells, factors = clusters.stratum_of_person * size + outcomes, clusters.inflation

    def totals(cells: Array, units: int, values: Array) -> Array:
        return np.bincount(cells, values, units * size).reshape(units, size)

    if clusters.are_people:  # one outcome each, so no table of people by outcomes is needed
        squares = np.diag(factors @ totals(cells, len(per_stratum), weights**2))
    else:
        by_cluster = totals(clusters.of_person * size + outcomes, len(clusters.stratum), weights)
        squares = (by_cluster.T * factors[clusters.stratum]) @ by_cluster
    by_stratum = totals(cells, len(per_stratum), weights)
    centring = (by_stratum.T * ((per_stratum > 1) / np.maximum(per_stratum - 1, 1))) @ by_stratum
    return squares - centring


def summarize(outcomes: Array, weights: Array, size: int, clusters: Clusters) -> Design:
    """Estimate a sample's design. `outcomes` runs from 0, for nonresponse, to `size` - 1."""
    weights = weights / weights.max()
    shares, trimmed = _shares(outcomes, weights, size), _trimmed(outcomes, weights)
    steadier = _shares(outcomes, trimmed, size)
    effects = _design_effects(steadier, covariance(outcomes, trimmed, steadier, clusters))
    spread = covariance(outcomes, weights, shares, clusters)
    return _design(shares, spread, effects, _layout(weights, clusters), len(weights))


def from_replicates(outcomes: Array, weights: Array, deviations: Array, degrees: int) -> Design:
    """The same, from the replicates' shares less the full sample's, times their factors' roots."""
    weights = weights / weights.max()
    shares, spread = _shares(outcomes, weights, deviations.shape[1]), deviations.T @ deviations
    kish = round(_kish_size(weights), 6)
    # The clusters are hidden, but there are more of them than degrees of freedom.
    layout = Layout(
        None, 1, degrees, kish, _heaviest(weights), min(kish, degrees + 1), len(deviations)
    )
    return _design(shares, spread, _design_effects(shares, spread), layout, len(weights))


def _design(shares: Array, spread: Array, effects: Array, layout: Layout, people: int) -> Design:
    # Rounded, so that rescaling the weights cannot change a result through its last bits.
    overall, least = (
        round(float(np.clip(size, 1, layout.kish_size)), 6)
        for size in _effective_sizes(effects, layout)
    )
    spread = np.round(spread, 10 + len(str(people)))
    return Design(tuple(np.round(shares, 13).tolist()), overall, least, _plain(spread), layout)


def _layout(weights: Array, clusters: Clusters) -> Layout:
    totals = np.bincount(clusters.of_person, weights, len(clusters.stratum))
    occupied = int(np.count_nonzero(totals))
    return Layout(
        clusters=occupied if occupied < np.count_nonzero(weights) else None,
        strata=len(clusters.per_stratum),
        degrees_of_freedom=max(_degrees_of_freedom(weights, clusters, totals), 1),
        kish_size=round(_kish_size(weights), 6),
        heaviest_person=_heaviest(weights),
        kish_clusters=round(_kish_size(totals), 6),
    )


def _degrees_of_freedom(weights: Array, clusters: Clusters, totals: Array) -> int:
    """The clusters of the sample's strata less those strata, and fewer than the occupied clusters.

    A few clusters with most of the weight can decide the variance alone. So Satterthwaite's count
    takes over if it is under both FEW_DEGREES and a third of that, with each cluster's variance
    taken to be what it would be at TYPICAL_ICC.
    """
    per_stratum, occupied = clusters.per_stratum, int(np.count_nonzero(totals))
    singletons = int(np.sum(per_stratum == 1))  # these share one centre, like one stratum
    usual = min(int(np.sum(per_stratum - 1)) + max(singletons - 1, 0), occupied - 1)
    variances = totals**2
    if not clusters.are_people:
        squares = np.bincount(clusters.of_person, weights**2, len(clusters.stratum))
        variances = TYPICAL_ICC * variances + (1 - TYPICAL_ICC) * squares
    spread = clusters.inflation @ np.bincount(clusters.stratum, variances**2)
    satterthwaite = round(variances.sum() ** 2 / spread)
    return satterthwaite if satterthwaite < min(FEW_DEGREES, usual / 3) else usual


def _design_effects(shares: Array, spread: Array) -> Array:
    """Rao and Scott's generalized design effects, each divided by the number of people."""
    seen = shares > 0
    roots = np.sqrt(shares[seen])
    return np.linalg.eigvalsh(spread[np.ix_(seen, seen)] / np.outer(roots, roots))[1:]


def _effective_sizes(effects: Array, layout: Layout) -> list[float]:
    """The overall and the least effective size.

    Each design effect is first raised to Kish's, and then to the geometric mean of them all. The
    least size is that of the largest effect alone, if that is smaller.
    """
    if not effects.size:
        return [layout.kish_clusters] * 2  # unanimous answers show no variance
    # A small effect is often noise: large weights or clusters that happened to miss a rare answer.
    each = np.maximum(effects, 1 / layout.kish_size)
    each = np.maximum(each, np.exp(np.log(each).mean()))
    overall, worst = _matched_size(each, layout), _matched_size(each[-1:], layout)
    return [overall, min(overall, worst)]


def _matched_size(effects: Array, layout: Layout) -> float:
    """The size at which a Satterthwaite-corrected test has the right 5% critical value."""
    shape = effects.sum() ** 2 / np.sum(effects**2)
    if_known = scipy.special.chdtri(shape, 1 - LEVEL) / shape
    if_estimated = scipy.special.fdtri(shape, shape * layout.degrees_of_freedom, LEVEL)
    size = scipy.special.chdtri(len(effects), 1 - LEVEL) / (effects.sum() * if_known)
    return float(layout.reduced(size, if_estimated / if_known))


def _trimmed(outcomes: Array, weights: Array) -> Array:
    """Trim the weights, so that one respondent cannot set an outcome's design effect."""
    trimmed, typical = weights.copy(), weights.sum() / _kish_size(weights)
    for outcome in np.flatnonzero(np.bincount(outcomes)):
        people = np.flatnonzero(outcomes == outcome)
        theirs = weights[people]
        largest = theirs.argmax()
        theirs[largest] = 0
        cap = max(TRIMMING_RATIO * theirs.max(), typical)
        trimmed[people[largest]] = min(weights[people[largest]], cap)
    return trimmed


def _shares(outcomes: Array, weights: Array, size: int) -> Array:
    return np.bincount(outcomes, weights, size) / weights.sum()


def _heaviest(weights: Array) -> float:
    return round(float(weights.max() / weights.sum()), 13)


def _kish_size(weights: Array) -> float:
    return float(weights.sum() ** 2 / np.sum(weights**2))


def _plain(matrix: Array) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, (matrix + 0.0).tolist()))  # adding zero turns -0.0 into 0.0
