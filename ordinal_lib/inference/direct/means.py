"""Lower confidence bounds on mean scores, by Gaffke's test (docs/direct.md, steps 1, 2 and 6).

Each row is a problem of its own, whose `level` is the probability that its bound may be too high.
The `rough_` bounds are Chernoff's: looser, but quick enough to show that a problem can be skipped.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array

from .gamma_sums import chance_at_most_zero

# Shares of each level that go to preliminary bounds on a sample's mean, and on its respondents'
# mean, as in Berger and Boos's treatment of a nuisance parameter.
MEAN_GUARD, RESPONDENT_GUARD = 0.009, 0.001
MAIN_TEST = 1 - 2 * (MEAN_GUARD + RESPONDENT_GUARD)
ONLY_TEST = 1 - 2 * RESPONDENT_GUARD  # one sample has no split to guard
PIECES = 128  # of the ways to split a total: half as many would double the 0.03 s.e. that they cost
# A margin is bisected on a log scale, from its greatest value down to exp(-DEPTH) times that.
DEPTH = 24.0
BISECTIONS, GUARD_BISECTIONS = 16, 12  # which leave it up to 0.04% and 0.6% too wide

PASSES = 3  # each uses the last margin to allow less variance; any number is valid
COARSE_PIECES = 24  # more rule out more problems, and cost time in proportion


class Scores(NamedTuple):
    """One sample's outcomes. No outcome, observed or not, has a score below zero."""

    values: Array  # problems x outcomes
    counts: Array  # of people; the same shape, or one row for all
    unseen_size: Array | float = np.inf  # under a design, the unseen person weighs 1 / this or more

    @property
    def size(self) -> Array:
        return self.counts.sum(axis=-1)

    @property
    def size_for_unseen(self) -> Array:
        """Gaffke's test allows for one more person, who scores zero and is one in this many."""
        return np.minimum(self.size, self.unseen_size)

    @property
    def mean(self) -> Array:
        return np.vecdot(self.values, self.counts) / self.size

    @property
    def variance_of_mean(self) -> Array:
        return np.vecdot((self.values - self.mean[:, None]) ** 2, self.counts) / self.size**2

    def merged(self) -> "Scores":
        """With outcomes of equal score as one, which saves time and changes nothing."""
        values, counts = np.zeros((2, *self.values.shape))
        for row, people in enumerate(np.broadcast_to(self.counts, values.shape)):
            distinct, which = np.unique(self.values[row, people > 0], return_inverse=True)
            values[row, : len(distinct)] = distinct
            counts[row, : len(distinct)] = np.bincount(which, people[people > 0])
        used = counts.any(axis=0)
        return self._replace(values=values[:, used], counts=counts[:, used])


class Total(NamedTuple):
    """A constant, plus the mean scores of one sample or of two independent ones."""

    samples: Sequence[Scores]
    constant: Array | float = 0.0
    ceiling: Array | float = np.inf  # that no lower bound may exceed

    @property
    def estimate(self) -> Array:
        return sum(sample.mean for sample in self.samples) + np.asarray(self.constant)

    @property
    def standard_error(self) -> Array:
        return np.sqrt(sum(sample.variance_of_mean for sample in self.samples))

    def least(self, level: Array) -> Array:
        x, *y = self.samples
        bound = least_total(x, y[0], level) if y else least_mean(x, ONLY_TEST * level, BISECTIONS)
        return np.minimum(bound + self.constant, self.ceiling)

    def rough_least(self, level: Array) -> Array:
        x, *y = self.samples
        bound = rough_least_total(x, y[0], level) if y else rough_least_mean(x, ONLY_TEST * level)
        return np.minimum(bound + self.constant, self.ceiling)

    def reaches(self, level: Array, value: Array) -> Array:
        """Whether a quick test shows the total to be at least this value."""
        (x, *y), rest = self.samples, value - self.constant
        if y:
            return total_reaches(x, y[0], level, rest)
        p = p_values([x.merged()], [rest.clip(0)[:, None]], ONLY_TEST * level)[:, 0]
        return ((rest <= 0) | (p <= ONLY_TEST * level)) & (value <= self.ceiling)


def least_mean(sample: Scores, level: Array, bisections: int = GUARD_BISECTIONS) -> Array:
    """For scores of 0 and 1 this is Clopper and Pearson's bound."""
    sample = sample.merged()
    estimate = sample.mean

    def rejects(margin: Array) -> Array:
        return p_values([sample], [(estimate - margin)[:, None]], level)[:, 0] <= level

    return estimate - _least_margin(rejects, estimate, bisections)


def for_each(
    bound: Callable[[Scores, Array], Array], samples: Sequence[Scores], level: Array
) -> list[Array]:
    """A one-sample bound on each of the samples. One batch takes half as long as two."""
    batch = Scores(
        np.vstack([sample.values for sample in samples]),
        np.vstack([np.broadcast_to(sample.counts, sample.values.shape) for sample in samples]),
        np.repeat([sample.unseen_size for sample in samples], len(level)),
    )
    return np.split(bound(batch, np.tile(level, len(samples))), len(samples))


def least_total(x: Scores, y: Scores, level: Array) -> Array:
    """A lower bound on the sum of the two samples' mean scores."""
    a, b = for_each(least_mean, [x, y], MEAN_GUARD * level)
    splits = Splits(x.merged(), y.merged(), a, b, MAIN_TEST * level)
    widest = x.mean + y.mean - a - b

    def rejects(margin: Array) -> Array:
        return splits.p_values(widest - margin, watched, PIECES).max(axis=1) <= splits.level

    # The end pieces nearly always decide, so another is added only if it is not rejected.
    watched = np.tile([0, PIECES - 1], (len(level), 1))
    while True:
        margin = _least_margin(rejects, widest, BISECTIONS)
        others = splits.p_values(widest - margin, np.arange(PIECES), PIECES)
        np.put_along_axis(others, watched, 0, axis=1)
        if ((others.max(axis=1) <= splits.level) | (margin == widest)).all():
            return a + b + (widest - margin)
        watched = np.c_[watched, others.argmax(axis=1)]


class Splits(NamedTuple):
    """The ways to divide a total between two means, given that they are at least a and b."""

    x: Scores
    y: Scores
    a: Array
    b: Array
    level: Array

    def p_values(self, surplus: Array, pieces: Array, count: int) -> Array:
        """For the total a + b + surplus, a p-value that covers each of these pieces of `count`."""
        width = surplus[:, None] / count
        means = [self.a[:, None] + (pieces + 1) * width, self.b[:, None] + (count - pieces) * width]
        return p_values([self.x, self.y], means, self.level)


def p_values(samples: list[Scores], means: list[Array], level: Array) -> Array:
    """Gaffke's p-values against means this low, for problems x candidates, erring upwards."""
    problems, candidates = means[0].shape
    scales = [
        (sample.values[:, None, :] - mean[:, :, None]) / sample.size[:, None, None]
        for sample, mean in zip(samples, means)
    ]
    losses = [mean / sample.size_for_unseen[:, None] for sample, mean in zip(samples, means)]
    shapes = np.hstack([*(sample.counts for sample in samples), np.ones((problems, 1))])
    chances = chance_at_most_zero(
        np.dstack([*scales, -np.max(losses, axis=0)]).reshape(problems * candidates, -1),
        np.repeat(shapes, candidates, axis=0),
        np.repeat(level, candidates),
    )
    return chances.reshape(problems, candidates)


def _least_margin(rejects: Callable[[Array], Array], greatest: Array, bisections: int) -> Array:
    """A margin that `rejects` was seen to allow, or else the greatest, which needs no test."""
    depth = np.zeros(len(greatest))
    for halving in range(1, bisections + 1):
        deeper = depth + DEPTH / 2**halving
        depth = np.where(rejects(greatest * np.exp(-deeper)), deeper, depth)
    return greatest * np.exp(-depth)


def rough_least_mean(sample: Scores, level: Array) -> Array:
    estimate, variance, n = sample.mean, sample.variance_of_mean, sample.size
    margin, unseen = estimate, estimate / sample.size_for_unseen
    for _ in range(PASSES):
        margin = np.minimum(margin, _margin(variance + margin**2 / n, unseen, level))
    return estimate - margin


def rough_least_total(x: Scores, y: Scores, level: Array) -> Array:
    a, b = x.mean, y.mean
    u, v = a - rough_least_mean(x, MEAN_GUARD * level), b - rough_least_mean(y, MEAN_GUARD * level)
    off_centre = np.maximum(u, v) ** 2 * (1 / x.size + 1 / y.size)
    variance = x.variance_of_mean + y.variance_of_mean + off_centre
    unseen = np.maximum((a + v) / x.size_for_unseen, (b + u) / y.size_for_unseen)
    return a + b - np.minimum(u + v, _margin(variance, unseen, MAIN_TEST * level))


def total_reaches(x: Scores, y: Scores, level: Array, total: Array) -> Array:
    """Whether a coarse test shows the sum of the mean scores to be at least this total."""
    a, b = (rough_least_mean(sample, MEAN_GUARD * level) for sample in (x, y))
    splits, surplus = Splits(x.merged(), y.merged(), a, b, MAIN_TEST * level), total - a - b
    p = splits.p_values(np.maximum(surplus, 0), np.arange(COARSE_PIECES), COARSE_PIECES)
    return (surplus <= 0) | (p.max(axis=1) <= splits.level)


def _margin(variance: Array, unseen: Array, level: Array) -> Array:
    exponent = -np.log(level)
    return unseen * (1 + exponent) + np.sqrt(2 * exponent * (variance + unseen**2))
