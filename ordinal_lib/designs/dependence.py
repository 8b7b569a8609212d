"""What two samples have in common: people, clusters, strata or replicate weights.

A Sample that was read from a file keeps its `Origin`. When two from one file meet, their `Link` is
worked out from those, so it does not matter how many other samples were read, or in which call.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np

from ordinal_lib._utils.checks import Array

from .variance import Clusters, Layout, covariance_of_totals

SAME_WEIGHT = 1e-9  # a person's shares of two samples are equal if they agree this closely
SEVERAL = 10
MOST_PEOPLE = 10**7  # that counts in long form are turned into


class JointDesign(NamedTuple):
    """What inference needs to know of two dependent samples (docs/direct.md, step 13)."""

    covariance: Array  # of x's shares followed by y's
    squares: Array  # the sums of squared weight shares: in both samples, in x alone, in y alone
    large_weights: Array  # in each sample, the share of the weight that a missed person may have
    transitions: Array  # of the people in both, by x's weights and then by y's
    degrees_of_freedom: int
    greatest_effect: float  # the design effect if all the people in each cluster answered alike
    clusters: int  # that hold people of both samples, if there are clusters


class Link(NamedTuple):
    """How two samples depend on each other. With no `design`, they are one unweighted panel."""

    declared: bool  # the user said that these are the same people
    people: int  # who are in both
    pairs: Array  # their answers, x's in rows and nonresponse first: counts, or shares of weight
    design: JointDesign | None = None

    @property
    def is_complete(self) -> bool:
        """Whether everyone is in both samples, with the same share of the weight in each."""
        return not (self.design and self.design.squares[1:].any())

    def swapped(self) -> Link:
        if design := self.design:
            covariance = np.roll(design.covariance, len(self.pairs), axis=(0, 1))
            design = design._replace(
                covariance=covariance,
                squares=design.squares[[0, 2, 1]],
                large_weights=design.large_weights[::-1],
                transitions=design.transitions[::-1].transpose(0, 2, 1),
            )
        return self._replace(pairs=self.pairs.T, design=design)

    def to_dict(self) -> dict[str, Any]:
        def plain(record: Link | JointDesign) -> dict[str, Any]:
            fields = record._asdict().items()
            return {key: v.tolist() if isinstance(v, np.ndarray) else v for key, v in fields}

        return plain(self) | {"design": self.design and plain(self.design)}


class Placement(NamedTuple):
    """A sample's clusters, with the numbers that they and their strata have in the whole file."""

    clusters: Clusters
    numbers: Array
    strata: Array

    @classmethod
    def of_people(cls, people: Array) -> Placement:
        alike = np.zeros(len(people), np.int64)
        return cls(Clusters(np.arange(len(people)), alike), people, alike[:1])


class Members(NamedTuple):
    """A sample, person by person. A simple random one has only the first four, and `times`
    if its rows are counts in long form."""

    variable: Hashable
    rows: Array
    people: Array  # their numbers in the file
    outcomes: Array  # from 0 for no answer
    weights: Array | None = None
    layout: Layout | None = None
    placement: Placement | None = None
    deviations: Array | None = None  # of each replicate's shares, times the root of its factor
    times: Array | None = None  # how many people each row stands for, numbered on from `people`

    def one_by_one(self) -> Members:
        if self.times is None:
            return self
        starts = np.cumsum(checked_size(self.times)) - self.times
        people = np.repeat(self.people - starts, self.times) + np.arange(self.times.sum())
        return Members(self.variable, people, people, np.repeat(self.outcomes, self.times))


def checked_size(times: Array) -> Array:
    if times.sum() > MOST_PEOPLE:
        raise ValueError(
            f"The counts add up to {times.sum():,} people. With a survey design, or with samples "
            f"that share only some of their people, the limit is {MOST_PEOPLE:,}. Use unweighted "
            "counts, and samples of different people."
        )
    return times


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a sample's people came from, which is never stored."""

    source: Hashable  # equal for two samples only if their people and clusters are numbered alike
    declared: bool = False
    members: Members | None = None  # None if the link was given, as a table or a stored result
    key: str = field(default_factory=lambda: uuid4().hex)
    links: dict[str, Link | None] = field(default_factory=dict)  # by the other sample's key

    def link(self, other: Origin, size: int) -> Link | None:
        """None if the samples are independent. `size` is the number of outcomes."""
        if self.source == other.source and self.members and other.members:
            if other.key not in self.links:
                declared = self.declared and other.declared
                self.links[other.key] = _link(self.members, other.members, size, declared)
        return self.links.get(other.key)

    def widened(self, places: list[int], size: int) -> Origin:
        """With its outcomes at these places among `size`."""
        if members := self.members:
            members = members._replace(outcomes=np.array(places)[members.outcomes])
            if members.deviations is not None:
                members = members._replace(deviations=members.deviations @ np.eye(size)[places])
        return Origin(self.source, self.declared, members)


def linked_origins(link: Link) -> tuple[Origin, Origin]:
    """For two samples whose link is known without their people."""
    x, y = Origin(None), Origin(None)
    x.links[y.key], y.links[x.key] = link, link.swapped()
    return x, y


def _link(x: Members, y: Members, size: int, declared: bool) -> Link | None:
    if x.variable == y.variable and np.array_equal(x.rows, y.rows):
        return None  # a sample against itself stands for two surveys that came out alike
    both, in_x, in_y = np.intersect1d(x.people, y.people, assume_unique=True, return_indices=True)
    cells = x.outcomes[in_x] * size + y.outcomes[in_y]

    def table(weights: Array | None) -> Array:
        return np.bincount(cells, weights, size**2).reshape(size, size)

    if not (x.layout or y.layout) and len(both) == len(x.people) == len(y.people):
        pairs = table(None if x.times is None else x.times[in_x]).astype(np.int64)
        return Link(declared, int(pairs.sum()), pairs)
    if not (len(both) or _share_a_design(x, y)):
        return None
    if x.times is not None or y.times is not None:
        return _link(x.one_by_one(), y.one_by_one(), size, declared)
    # Where a person's shares of the two samples differ, the surplus counts as in one sample alone.
    weights = [_weight_shares(x), _weight_shares(y)]
    common, alone = np.minimum(weights[0][in_x], weights[1][in_y]), []
    for own, places in zip(weights, (in_x, in_y)):
        surplus = own - np.bincount(places, common, len(own))
        alone.append(surplus[surplus > SAME_WEIGHT * own])
    layouts = [each.layout for each in (x, y) if each.layout]
    design = JointDesign(
        _joint_covariance(x, y, weights, size),
        np.array([part @ part for part in (common, *alone)]),
        np.array([_large_weight(own) for own in weights]),
        np.array([table(weights[0][in_x]), table(weights[1][in_y])], float),
        min(s.layout.degrees_of_freedom if s.layout else max(len(s.people) - 1, 1) for s in (x, y)),
        max((layout.kish_size / layout.kish_clusters for layout in layouts), default=1.0),
        _shared_clusters(x, y) if any(layout.clusters for layout in layouts) else 0,
    )
    return Link(declared, len(both), table(common).astype(float), design)


def _weight_shares(sample: Members) -> Array:
    weights = np.ones(len(sample.people)) if sample.weights is None else sample.weights
    weights = weights / weights.max()
    return weights / weights.sum()


def _large_weight(weights: Array) -> float:
    """Near the largest if a few dominate, and at least one that several people reach. The largest
    itself would make the intervals of ordinary weighted panels up to twice as wide."""
    several = np.partition(weights, -SEVERAL)[-SEVERAL] if len(weights) >= SEVERAL else 0
    return max(np.average(weights, weights=weights**2), several)


def _shared_clusters(x: Members, y: Members) -> int:
    if not (x.placement and y.placement):
        return 0
    return len(np.intersect1d(x.placement.numbers, y.placement.numbers, assume_unique=True))


def _share_a_design(x: Members, y: Members) -> bool:
    """Common strata count too, since a cluster that falls to one sample is lost to the other.
    That has no effect on a sample within a single stratum, whose residuals add up to zero."""
    if not (x.placement and y.placement):
        return x.deviations is not None and y.deviations is not None
    ours, theirs = x.placement.strata, y.placement.strata
    stratified = min(len(ours), len(theirs)) > 1 and np.isin(ours, theirs).any()
    return bool(stratified or _shared_clusters(x, y))


def _joint_covariance(x: Members, y: Members, weights: list[Array], size: int) -> Array:
    """Both samples' shares, linearized over the same clusters or taken over the same replicates."""
    if x.deviations is not None and y.deviations is not None:
        deviations = np.c_[x.deviations, y.deviations]
        return deviations.T @ deviations
    outcomes, both = np.r_[x.outcomes, size + y.outcomes], np.concatenate(weights)
    same_sample = np.kron(np.eye(2), np.ones((size, size)))
    to_residuals = np.eye(2 * size) - same_sample * np.bincount(outcomes, both, 2 * size)
    clusters = _union(*(each.placement or Placement.of_people(each.people) for each in (x, y)))
    totals = covariance_of_totals(outcomes, both, 2 * size, clusters)
    spread = to_residuals.T @ totals @ to_residuals
    return (spread + spread.T) / 2


def _union(x: Placement, y: Placement) -> Clusters:
    """The clusters of x's people followed by y's."""
    _, first, cluster = np.unique(
        np.r_[x.numbers, y.numbers], return_index=True, return_inverse=True
    )
    of_person = cluster[np.r_[x.clusters.of_person, len(x.numbers) + y.clusters.of_person]]
    in_file = np.r_[x.strata[x.clusters.stratum], y.strata[y.clusters.stratum]][first]
    strata, stratum = np.unique(in_file, return_inverse=True)
    held = np.bincount(stratum)
    per_stratum = held.copy()
    for each in (x, y):
        np.maximum.at(per_stratum, np.searchsorted(strata, each.strata), each.clusters.per_stratum)
    return Clusters(of_person, stratum, per_stratum - held)
