"""The kinds of pair that the direct method takes (docs/direct.md, steps 3, 7 and 10 to 13).

Every bound is one on a total: the mean of some scores in x, plus the mean of others in y. A pair's
only job is to write that total as one or two independent samples of scores, and a constant.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np
import scipy  # scipy.special loads on first use, and only a survey design needs it

from ordinal_lib._utils.checks import Array
from ordinal_lib.designs.dependence import JointDesign
from ordinal_lib.designs.variance import Design
from ordinal_lib.identification.identified_set import partly_random
from ordinal_lib.recoding.percentages import least_table
from ordinal_lib.samples import Sample, link_between

from .means import RESPONDENT_GUARD, Scores, Total, for_each

NO_VARIANCE = 1e-24  # all that rounding leaves when everyone has the same score

Bound: TypeAlias = Callable[[Scores, Array], Array]


class Pair(Protocol):
    def total(self, scores: Sequence[Array], level: Array, guard: Bound) -> Total:
        """`scores` has x's and y's, as problems x answers. `guard` bounds the respondents' mean,
        which a nonrandom share below 1 gives to some of the nonrespondents."""


def pair_of(x: Sample, y: Sample, share: float) -> Pair:
    if not (link := link_between(x, y)):
        return Independent((x, y), share)
    if link.design:
        return Dependent((x, y), share, link.pairs, link.design)
    return Panel((x, y), share, link.pairs)


class Independent:
    """Two independent samples, of which one may be a known distribution."""

    def __init__(self, samples: Sequence[Sample], share: float) -> None:
        self.samples, self.share = samples, share

    def total(self, scores: Sequence[Array], level: Array, guard: Bound) -> Total:
        share, constant, drawn = self.share, np.zeros(len(level)), []
        for sample, values in zip(self.samples, scores):
            if sample.is_known:
                constant += values @ partly_random(sample.shares, share)[1:]
            else:
                drawn.append((sample, values))
        if share == 0:
            return Total([_respondents(*each, share, level) for each in drawn], constant)
        filled = _with_nonresponse(drawn, share, level, guard)
        each = zip(drawn, filled)
        return Total([_everyone(s, values, share, level) for (s, _), values in each], constant)


class Panel:
    """The same people twice, who are one sample of pairs of answers."""

    def __init__(self, samples: Sequence[Sample], share: float, pairs: Array) -> None:
        self.samples, self.share, self.pairs = samples, share, pairs

    def total(self, scores: Sequence[Array], level: Array, guard: Bound) -> Total:
        g, h = _with_nonresponse(list(zip(self.samples, scores)), self.share, level, guard)
        first, second = np.nonzero(self.pairs)
        return Total([Scores(g[:, first] + h[:, second], self.pairs[first, second].astype(float))])


class Dependent:
    """Samples that overlap under a survey design, which become one made-up sample of three parts:
    the weight that is in both, that in x alone, and that in y alone."""

    def __init__(
        self, samples: Sequence[Sample], share: float, pairs: Array, design: JointDesign
    ) -> None:
        self.samples, self.share, self.design = samples, share, design
        self.shares = [sample.shares for sample in samples]
        first, second = np.nonzero(pairs)
        x_alone, y_alone = (q - pairs.sum(axis=1 - at) for at, q in enumerate(self.shares))
        masses = pairs[first, second], x_alone.clip(0), y_alone.clip(0)
        # Each part has Kish's size, so each of its people has this share of a sample's weight.
        self.weights = [s and s / mass.sum() for s, mass in zip(design.squares, masses)]
        self.counts = np.concatenate([m / w if w else 0 * m for m, w in zip(masses, self.weights)])
        self.cells, self.overlap = (first, second), pairs.sum()

    def total(self, scores: Sequence[Array], level: Array, guard: Bound) -> Total:
        g, h = linear = [_linearized(v, q, self.share) for v, q in zip(scores, self.shares)]
        a, b = (values @ q for values, q in zip(linear, self.shares))
        g, h = g - a[:, None], h - b[:, None]
        parts = g[:, self.cells[0]] + h[:, self.cells[1]], g, h
        shifts = np.hstack([weight * part for weight, part in zip(self.weights, parts)])
        effect = self._effect(np.c_[g, h], shifts**2 @ self.counts, level)
        # The scores are moved up just so far that a person who had the lowest would score zero.
        size = self.counts.sum()
        lift = size * np.max(np.transpose([a + b, a, b]) * self.weights, axis=1)
        values = (lift[:, None] + size * shifts).clip(0)
        estimate = sum(v @ partly_random(q, self.share)[1:] for v, q in zip(scores, self.shares))
        # Someone who was missed counts in both samples, as far as they hold the same people.
        losses = np.c_[a, b] * self._unseen_weights
        unseen = losses.max(axis=1) + self.overlap * losses.min(axis=1)
        sample = Scores(values, self.counts / effect[:, None])
        return Total([sample], estimate - lift, ceiling=estimate + unseen * np.log(level))

    def _effect(self, centred: Array, without_design: Array, level: Array) -> Array:
        """Each problem's design effect, raised for few degrees of freedom as in step 7."""
        variance = np.vecdot(centred @ self.design.covariance, centred)
        effect = variance / np.where(without_design > NO_VARIANCE, without_design, np.inf)
        raised = effect * _t_over_z(self.design.degrees_of_freedom, level) ** 2
        effect = np.minimum(raised, np.maximum(effect, self.design.greatest_effect))
        return effect.clip(1, max(self.counts.sum(), 1))

    @cached_property
    def _unseen_weights(self) -> Array:
        """In each sample, the share of someone who was missed, and who may have a large weight or
        may bring along as many neighbours as the worst contrast's design effect suggests."""
        layouts = [sample.design and sample.design.layout for sample in self.samples]
        kish = np.array([e.kish_size if e else s.n for e, s in zip(layouts, self.samples)])
        to_difference = np.kron([-1, 1], np.eye(len(self.shares[0])))
        spread = to_difference @ self.design.covariance @ to_difference.T
        roots = np.sqrt(1 / kish @ self.shares).clip(NO_VARIANCE**0.25)
        worst_effect = np.linalg.eigvalsh(spread / np.outer(roots, roots))[-1]
        return np.maximum(self.design.large_weights, worst_effect / kish)


def _linearized(values: Array, shares: Array, share: float) -> Array:
    """The gradient of a sample's least mean score in its shares, the missing one first."""
    answered = shares[1:].sum() or 1
    scores = np.c_[(1 - share) * (values @ shares[1:]) / answered**2, values]
    scores[:, 1:] *= 1 + (1 - share) * shares[0] / answered
    return scores


def _with_nonresponse(
    scored: Sequence[tuple[Sample, Array]], share: float, level: Array, guard: Bound
) -> list[Array]:
    """Each sample's scores, after the lowest one that its nonrespondents can have on average."""
    lowest = [np.zeros(len(level))] * len(scored)
    if share < 1:
        respondents = [_respondents(sample, values, share, level) for sample, values in scored]
        lowest = for_each(guard, respondents, RESPONDENT_GUARD * level)
    return [np.c_[(1 - share) * low, values] for low, (_, values) in zip(lowest, scored)]


def _everyone(sample: Sample, values: Array, share: float, level: Array) -> Scores:
    """One sample's scores, the missing one first."""
    if given := sample.published:
        counts = least_table(values, *given.limits(), sample.n)
        return Scores(values, counts / given.design_effect)
    if design := sample.design:
        sizes = effective_sizes(design, values[:, 1:], share, level)
        return Scores(values, np.outer(sizes, design.shares), unseen_size(design))
    return Scores(values, np.r_[sample.missing, sample.counts].astype(float))


def _respondents(sample: Sample, values: Array, share: float, level: Array) -> Scores:
    """The same without the nonrespondents. Those whom rounding leaves in doubt stay, and score
    zero, as they all do if nobody answered."""
    scores = _everyone(sample, np.c_[np.zeros(len(values)), values], share, level)
    if given := sample.published:
        scores.counts[:, 0] -= given.limits()[0][0] / given.design_effect
    elif scores.counts[..., 1:].any():
        scores.counts[..., 0] = 0
    return scores


def effective_sizes(design: Design, values: Array, share: float, level: Array) -> Array:
    """One size for each row of scores, as Korn and Graubard find one for a proportion."""
    sizes = np.full(len(values), design.least_effective_size)
    if not (design.covariance and design.layout):
        return sizes
    shares = np.array(design.shares)
    respondents_mean = values @ shares[1:] / (shares[1:].sum() or 1)
    scores = np.c_[(1 - share) * respondents_mean, values]
    centred = scores - (scores @ shares)[:, None]
    variance, of_mean = centred**2 @ shares, np.vecdot(centred @ design.covariance, centred)
    varied, layout = variance > NO_VARIANCE, design.layout
    estimated = variance / np.maximum(of_mean, NO_VARIANCE**2)
    reduced = layout.reduced(estimated, _t_over_z(layout.degrees_of_freedom, level) ** 2)
    return np.where(varied, reduced.clip(1, layout.kish_size), sizes)


def _t_over_z(degrees_of_freedom: int, level: Array) -> Array:
    levels, which = np.unique(level, return_inverse=True)  # thousands of rows share a few
    return (scipy.special.stdtrit(degrees_of_freedom, levels) / scipy.special.ndtri(levels))[which]


def unseen_size(design: Design) -> float:
    """The size that sets the weight of Gaffke's extra observation. Someone whom the sample missed
    may have its largest weight, or may stand for part of a cluster."""
    heaviest = design.layout.heaviest_person if design.layout else 0
    return 1 / max(heaviest, 1 / design.least_effective_size)
