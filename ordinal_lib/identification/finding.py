"""What a set of bounds establishes. Every result takes its verdict, and its words, from here."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ordinal_lib.display import directions, sentences
from ordinal_lib.display.numbers import from_to, rounded

from .identified_set import Interval

CHANGED, UNPROVEN, UNDECIDED = "changed", "unproven", "undecided"
TOLERANCE = 0.001  # in mean threshold weights: a search cannot tell a smaller D from zero


class Finding(NamedTuple):
    weights: tuple[float, ...]
    discrepancy: Interval  # as a search attained it, if there was one
    proven: Interval | None  # None under a survey design
    crossings: tuple[Interval, ...] | None  # None in a record that holds none
    searched: bool = True

    @property
    def verdict(self) -> str:
        """Whether a change is established. UNPROVEN means that only a search points to one."""
        if any(directions.signs(self.crossings or ())) or (self.proven and self.proven.low > 0):
            return CHANGED
        if not self.searched:
            return CHANGED if self.discrepancy.low > 0 else UNDECIDED
        if self.discrepancy.low <= TOLERANCE * sum(self.weights) / len(self.weights):
            return UNDECIDED
        return UNPROVEN if self.proven else CHANGED

    @property
    def by_search_alone(self) -> bool:
        return self.searched and not self.proven

    @property
    def quoted(self) -> Interval:
        """The interval to print beside a confidence level."""
        low, high = self.proven or self.discrepancy
        return Interval(low if self.verdict == CHANGED else 0.0, high)

    def bounds_on_d(self, outwards: bool = True) -> str:
        return from_to(self.quoted, 3, outwards=outwards)

    def headline(self, labels: Sequence[str]) -> str:
        if self.verdict != CHANGED:
            return self.verdict
        return directions.headline(labels, self.crossings or ())

    def sentences(self, labels: Sequence[str], level: str | None) -> str:
        """Whether the answers changed, which way, and how much."""
        return sentences.capital(self.statement(labels, level)) + self._size(level)

    def statement(self, labels: Sequence[str], level: str | None) -> str:
        """The verdict at this confidence, or with None in the samples. It starts in lower case."""
        if self.verdict == CHANGED:
            opening = f"with {level}" if level else sentences.PLUG_IN
            what = "the answers changed. This record holds no bounds on the direction."
            if self.crossings:
                what = directions.sentences(labels, self.crossings, plug_in=not level)
            return f"{opening}, {what}"
        if not level and self.quoted.high == 0:
            return "the two samples have the same shares."
        opening = (
            f"these data do not establish a change at {level}."
            if level
            else "the samples do not establish a change, even before sampling error."
        )
        return f"{opening} {sentences.search_alone()}" if self.verdict == UNPROVEN else opening

    def _size(self, level: str | None) -> str:
        (low, high), steps = self.quoted, f"{sentences.unit(self.weights)} per person"
        if not level:
            size = self.bounds_on_d(outwards=False)
            return f" The least average move, D, is {size} {steps}." if high else ""
        if self.verdict == CHANGED:
            least = rounded(low, 3, math.floor)
            return f" The change takes an average move of at least {least} {steps}."
        most = rounded(high, 3, math.ceil)
        return f" The least average move, D, may be as large as {most} {steps}."


def required_by(crossings: Sequence[Interval], weights: Sequence[float]) -> float:
    """The least D that these crossings allow."""
    return sum(w * max(low, -high, 0.0) for w, (low, high) in zip(weights, crossings))
