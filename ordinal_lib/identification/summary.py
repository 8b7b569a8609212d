"""The table and the finding for one pair of samples, which both come from the same rows.

The sentences read as well for two groups as for two dates: they say "differ" and "is higher".
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordinal_lib.display import Table, from_to, rounded
from ordinal_lib.samples import Sample, pair_names

from . import wording
from .finding import least_size
from .identified_set import Interval
from .rounding import is_rounded
from .scores import Score, share_saying

NOT_STORED = "not stored"
NONRESPONSE, ROUNDING, BOTH = "nonresponse", "rounding", "nonresponse with rounding"
SAMPLING = "sampling error"
EXPLANATIONS = {
    NONRESPONSE: "the missing answers alone could account for any gap between the samples",
    ROUNDING: "the rounding of the percentages alone could account for any gap between the samples",
    BOTH: "those two alone could account for any gap between the samples",
    SAMPLING: "the samples differ, but by too little for their size",
}


class Row(NamedTuple):
    """Bounds on the difference in one mean score."""

    score: Score
    plug_in: Interval
    bounds: Interval | None  # what the finding rests on; None if a stored result lacks them

    @property
    def sign(self) -> int:
        return wording.sign(self.bounds)

    @property
    def least_size(self) -> float:
        return least_size(self.bounds) if self.bounds else 0


def printed(score: Score, bounds: Interval | None) -> str:
    """Confidence bounds on a difference, signed and rounded outwards."""
    return from_to(bounds, score.digits, outwards=True, sign="+") if bounds else NOT_STORED


def cumulative_rows(
    labels: Sequence[str], plug_in: Sequence[Interval], bounds: Sequence[Interval] | None
) -> list[Row]:
    """The share at or below each threshold, from bounds on the CDF differences F_x - F_y. A
    printed difference is y's share less x's, so it has the other sign."""

    def in_points(crossing: Interval) -> Interval:
        return Interval(-100 * crossing.high, -100 * crossing.low)

    return [
        Row(
            share_saying(labels, slice(k + 1)),
            in_points(sharp),
            in_points(bounds[k]) if bounds else None,
        )
        for k, sharp in enumerate(plug_in)
    ]


class Summary(NamedTuple):
    x: Sample
    y: Sample
    nonrandom_share: float
    level: str | None  # such as "95% confidence", or None for plug-in bounds

    def compared(self, link: str = "compared with") -> str:
        def size(sample: Sample) -> str:
            if given := sample.published:
                kind = f"percentages of {given.base:,}" if given.base else "a known distribution"
                return kind + (
                    f"; {given.percent[0]:.4g}% did not answer" if given.percent[0] else ""
                )
            missing = f"{sample.missing:,} did not answer" if sample.missing else "no nonresponse"
            return f"n = {sample.n:,}; {missing}"

        first, second = pair_names(self.x, self.y)
        return f"{second} ({size(self.y)}) {link} {first} ({size(self.x)})"

    @property
    def has_nonresponse(self) -> bool:
        return any(sample.missing or sample.shares[0] for sample in (self.x, self.y))

    @property
    def doubt(self) -> str:
        """Why the plug-in bounds may be a range."""
        if is_rounded(self.x, self.y):
            return BOTH if self.has_nonresponse and self.nonrandom_share else ROUNDING
        return NONRESPONSE

    def introduction(self, subject: str) -> str:
        return f"We compare {self.compared('with')}{f' on {subject}' if subject else ''}."

    def table(self, rows: Sequence[Row], *more: Sequence[str]) -> Table:
        lines = [["", *pair_names(self.x, self.y), "difference", self.level or ""]]
        for score, plug_in, bounds in rows:
            difference = from_to(plug_in, score.digits, outwards=False, sign="+")
            levels = score.level(self.x), score.level(self.y)
            lines.append([score.heading, *levels, difference, printed(score, bounds)])
        return Table("", [line if self.level else line[:-1] for line in (*lines, *more)])

    def note(self) -> str:
        first, second = pair_names(self.x, self.y)
        differences = f"Differences are {second} minus {first}."
        return f"Each sample's column omits its nonrespondents. {differences}"

    def significant(self, claim: str, p_value: str, rows: Sequence[Row]) -> str:
        """The claim, and then how each of these rows differs."""
        opening = f"{claim}, with {self.level}{p_value}." if self.level else f"{claim}."
        if not rows:
            return f"{opening} No single row of the table shows in which direction."
        statements = ", and ".join(map(self._statement, rows))
        return f"{opening} {wording.capital(statements)}{self._proviso()}."

    def _statement(self, row: Row) -> str:
        score, higher, name = row.score, row.sign > 0, pair_names(self.x, self.y)[1]
        amount = f"at least {rounded(row.least_size, score.digits, math.floor)}"
        if not self.level:
            amount = from_to(sorted(map(abs, row.plug_in)), score.digits, outwards=False)
        first, second = (score.level(sample) + score.symbol for sample in (self.x, self.y))
        among = " among respondents" if self.has_nonresponse else ""
        return (
            f"{score.name} is {'higher' if higher else 'lower'} for {name} "
            f"({second} against {first}{among}{score.scale}), by {amount}{score.unit}"
        )

    def _proviso(self) -> str:
        if not (self.x.shares[0] or self.y.shares[0]):  # or they have no weight
            return ""
        if self.nonrandom_share == 1:
            return f", {wording.WHATEVER}"
        return f", if {wording.like_respondents(self.nonrandom_share)}"

    def inconclusive(self, plug_in: Interval, mean: Row, p_value: str, what: str = "") -> str:
        """Say what stands in the way of a finding, given the plug-in bounds on the quantity."""
        at = f" at {self.level}{p_value}" if self.level else ""
        opening = f"The comparison is inconclusive{at}, {wording.NOT_THE_SAME}."
        if plug_in.low == plug_in.high == 0 or np.array_equal(self.x.shares, self.y.shares):
            same = f"The samples show no difference{what}"
            causes = [self.doubt] if plug_in.low < plug_in.high else []
            if self.level:
                causes.append(SAMPLING)
            if not causes:
                return f"{same}."
            return f"{opening} {same}, but {' or '.join(causes)} could hide one."
        first, *others = self.obstacles(plug_in, mean)
        also = "".join(f" But {other} widens the bounds more." for other in others if at)
        return f"{opening} The obstacle is {first}: {EXPLANATIONS[first]}.{also}"

    def obstacles(self, plug_in: Interval, mean: Row) -> list[str]:
        """What leaves a result inconclusive: nonresponse or rounding if it would with no sampling
        error, and otherwise sampling error. The other follows, if it widens the mean's more."""
        is_open = plug_in.low < plug_in.high and not wording.sign(plug_in)
        found = [self.doubt if is_open else SAMPLING]
        if mean.bounds:
            found.append(SAMPLING if np.ptp(mean.bounds) > 2 * np.ptp(mean.plug_in) else self.doubt)
        return list(dict.fromkeys(found))
