"""What a set of bounds establishes. Every result takes its verdict and its tables from here."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ordinal_lib.display import Table, from_to, outward, rounded, span
from ordinal_lib.transport import CellBounds

from . import wording
from .identified_set import Interval

CHANGED, UNPROVEN, INCONCLUSIVE = "changed", "unproven", "undecided"  # as to_frame() has them
TOLERANCE = 0.001  # in mean threshold weights: a search cannot tell a smaller D from zero


class Finding(NamedTuple):
    """Bounds on D and on the CDF differences, at one confidence level or as plug-in bounds."""

    weights: tuple[float, ...]
    discrepancy: Interval  # the inner bound, if there was a search
    outer: Interval | None  # the outer bound on D; None under a survey design
    crossings: tuple[Interval, ...] | None  # None in a record that holds none
    searched: bool = True

    @property
    def verdict(self) -> str:
        """Whether the change is significant. UNPROVEN means that the inner bound on D excludes
        zero and the outer bound does not."""
        if any(wording.signs(self.crossings or ())) or (self.outer and self.outer.low > 0):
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
        if self.verdict != CHANGED:
            return self.verdict
        return wording.headline(labels, self.crossings or ())

    def sentences(self, labels: Sequence[str], level: str | None) -> str:
        """Whether the answers changed, which way, and how much."""
        return wording.capital(self.statement(labels, level)) + self._size(level)

    def statement(self, labels: Sequence[str], level: str | None) -> str:
        """The verdict at this confidence, or with None in the samples. It starts in lower case."""
        if self.verdict == CHANGED:
            opening = f"with {level}" if level else wording.PLUG_IN
            what = "the answers changed. This record holds no bounds on the direction."
            if self.crossings:
                what = wording.describe_change(labels, self.crossings, plug_in=not level)
            return f"{opening}, {what}"
        if not level and self.quoted.high == 0:
            return "the two samples have the same shares."
        opening = (
            f"these data do not establish a change at {level}."
            if level
            else "the samples do not establish a change, even before sampling error."
        )
        return f"{opening} {wording.search_alone()}" if self.verdict == UNPROVEN else opening

    def _size(self, level: str | None) -> str:
        (low, high), steps = self.quoted, f"{wording.unit(self.weights)} per person"
        if not level:
            size = self.bounds_on_d(outwards=False)
            return f" The least average move, D, is {size} {steps}." if high else ""
        if self.verdict == CHANGED:
            least = rounded(low, 3, math.floor)
            return f" The change takes an average move of at least {least} {steps}."
        most = rounded(high, 3, math.ceil)
        return f" The least average move, D, may be as large as {most} {steps}."


def least_d_given(crossings: Sequence[Interval], weights: Sequence[float]) -> float:
    """The least D that these bounds on the CDF differences allow."""
    return sum(w * max(low, -high, 0.0) for w, (low, high) in zip(weights, crossings))


def short_table(labels: Sequence[str], plug_in: Finding, others: Mapping[str, Finding]) -> Table:
    """D, then a share for each threshold, in the samples and with any confidence bounds."""
    answers = [share.answers for share in wording.shares(labels, plug_in.crossings or ())]
    names = [f"Change in {each}, points" for each in answers]
    columns = [["", f"Least average move D, {wording.unit(plug_in.weights)}", *names]]
    for heading, finding in {wording.PLUG_IN: plug_in, **others}.items():
        outwards = finding is not plug_in
        shares = wording.shares(labels, finding.crossings or ())
        changes = [from_to(share[1:], 1, outwards=outwards, sign="+") for share in shares]
        columns.append([heading, finding.bounds_on_d(outwards), *changes])
    return Table("", list(zip_longest(*columns, fillvalue="not stored")))


def crossings_table(
    labels: Sequence[str],
    confidence: Mapping[str, Sequence[Interval] | None],
    plug_in: Sequence[Interval] = (),
) -> Table:
    columns = [["threshold", *(f"{before} | {after}" for before, after in pairwise(labels))]]
    if plug_in:
        columns.append(["plug-in", *map(span, plug_in)])
    for heading, bounds in confidence.items():
        if bounds:
            columns.append([heading, *(outward(each, 3) for each in bounds)])
    title = f'Crossings: the net share that crossed each threshold, positive towards "{labels[-1]}"'
    return Table(title, list(zip(*columns)))


def cell_table(
    title: str, labels: Sequence[str], bounds: CellBounds, outer: CellBounds | None
) -> Table:
    """Outer bounds get rows of their own, unless the bounds are sharp and so equal to them."""
    rows = [["from \\ to", *labels]]
    for i, words in enumerate(wording.cell_words(bounds.verdicts, outer and outer.verdicts)):
        ends = zip(bounds.low[i], bounds.high[i])
        rows.append([labels[i], *(f"{span(e, 3)} {word}" for e, word in zip(ends, words))])
        if outer and outer is not bounds:
            rows.append(["", *(outward(e, 3) for e in zip(outer.low[i], outer.high[i]))])
    return Table(title, rows)
