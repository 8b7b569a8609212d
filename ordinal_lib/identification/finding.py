"""What a set of bounds establishes. Every kind of result takes its verdict from here."""

from collections.abc import Sequence
from typing import NamedTuple

from ordinal_lib.display import from_to

from .identified_set import Interval
from .wording import sign

CHANGED, UNPROVEN, INCONCLUSIVE = "changed", "unproven", "undecided"  # as to_frame() has them
TOLERANCE = 0.001  # in mean threshold weights: a search cannot tell a smaller D from zero


class Finding(NamedTuple):
    """Simultaneous bounds at one confidence level, or plug-in bounds."""

    weights: tuple[float, ...]
    discrepancy: Interval  # the inner bound, if there was a search
    outer: Interval | None  # the outer bound on D; None under a survey design
    crossings: tuple[Interval, ...] | None = None  # this and the next: None if not stored
    mean: Interval | None = None  # on the difference in mean rank
    searched: bool = True

    @property
    def direction(self) -> str | None:
        """Where the significant differences point: "up" is towards the last answer."""
        signs = set(map(sign, [*(self.crossings or ()), self.mean])) - {0}
        return "both" if len(signs) > 1 else {1: "up", -1: "down"}.get(sum(signs))

    @property
    def dominance(self) -> bool:
        """Whether there are several CDF differences, all significant and of one sign."""
        crossings = self.crossings or ()
        return abs(sum(map(sign, crossings))) == len(crossings) > 1

    @property
    def verdict(self) -> str:
        """Whether the difference is significant. UNPROVEN means that the inner bound on D excludes
        zero and the outer bound does not."""
        if self.direction or (self.outer and self.outer.low > 0):
            return CHANGED
        if not self.searched:
            return CHANGED if self.discrepancy.low > 0 else INCONCLUSIVE
        if self.discrepancy.low <= TOLERANCE * sum(self.weights) / len(self.weights):
            return INCONCLUSIVE
        return UNPROVEN if self.outer else CHANGED

    @property
    def by_search_alone(self) -> bool:
        return self.searched and not self.outer

    @property
    def quoted(self) -> Interval:
        """The interval to print beside a confidence level."""
        low, high = self.outer or self.discrepancy
        return Interval(low if self.verdict == CHANGED else 0.0, high)

    def bounds_on_d(self, outwards: bool = True) -> str:
        return from_to(self.quoted, 3, outwards=outwards)

    def headline(self, labels: Sequence[str]) -> str:
        """The verdict in a few words, for a row of a table."""
        if self.verdict != CHANGED:
            return "inconclusive"
        if self.direction == "both":
            return "both directions"
        if self.dominance or sign(self.mean):
            return f'towards "{labels[-1 if self.direction == "up" else 0]}"'
        return "differ"


def least_size(bounds: Interval) -> float:
    """How far the bounds lie from zero."""
    return max(bounds.low, -bounds.high, 0.0)


def least_d_given(crossings: Sequence[Interval], weights: Sequence[float]) -> float:
    """The least D that these bounds on the CDF differences allow."""
    return sum(w * least_size(bounds) for w, bounds in zip(weights, crossings))


def mean_given(crossings: Sequence[Interval], weights: Sequence[float]) -> Interval:
    """The bounds on the difference in mean rank that they imply."""
    return Interval(*(sum(w * end for w, end in zip(weights, ends)) for ends in zip(*crossings)))


def mean_within(mean: Interval, greatest_d: float) -> Interval:
    """The difference in mean rank is never larger than D, whichever its sign."""
    return Interval(max(mean.low, -greatest_d), min(mean.high, greatest_d))
