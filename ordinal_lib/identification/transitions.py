"""What only a panel shows: who moved up, stayed and moved down (docs/direct.md, step 10).

The bounds let a person who missed either question have any answer to it, whatever the nonrandom
share, which says nothing of how one person's two answers go together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array
from ordinal_lib.display import Table, from_to
from ordinal_lib.samples import Sample, link_between
from ordinal_lib.transport import discrepancy

from .identified_set import Interval

DIRECTIONS = {"up": 1, "stayed": 0, "down": -1}  # up is towards the last answer


class Transitions(NamedTuple):
    """The answers of those who are in both samples."""

    pairs: Array  # x's answers in rows, and nonresponse first
    labels: Sequence[str]
    weighted: bool

    @classmethod
    def of(cls, x: Sample, y: Sample) -> "Transitions | None":
        link = link_between(x, y)
        if link and link.pairs.any() and (link.declared or link.is_complete):
            # A later wave's weights are the ones that were adjusted for attrition.
            pairs = link.design.transitions[1] if link.design else link.pairs
            return cls(pairs, x.labels, bool(x.design or y.design))
        return None

    def shares(self) -> dict[str, Interval]:
        return {name: self._mean(moves) for name, moves in self._directions().items()}

    def confidence(self, alpha: float) -> dict[str, Interval]:
        """Clopper and Pearson's interval for each share on its own. The pairs must be counts."""
        n, bounds = self.pairs.sum(), {}
        for name, (low, high) in self.shares().items():
            ends = [round(n * low), round(n * (1 - high))]
            least = [k and scipy.special.betaincinv(k, n - k + 1, alpha / 2) for k in ends]
            bounds[name] = Interval(float(least[0]), 1 - float(least[1]))
        return bounds

    def movement(self, weights: Sequence[float]) -> Interval:
        """The average number of thresholds that these people crossed."""
        return self._mean(_distances(weights))

    def sentence(self, weights: Sequence[float], unit: str) -> str:
        if not self.pairs[1:, 1:].any():
            return "Nobody answered both times, so it is not known who moved."
        up, stayed, down = map(self._among_respondents, self._directions().values())
        both = self.pairs[1:, 1:] / self.pairs[1:, 1:].sum()
        least = discrepancy(both.sum(axis=1), both.sum(axis=0), threshold_weights=weights)
        weighted = " (with the second sample's weights)" if self.weighted else ""
        return (
            f"Of those who answered both times{weighted}, "
            f'{up:.1%} moved towards "{self.labels[-1]}", '
            f'{stayed:.1%} stayed and {down:.1%} moved towards "{self.labels[0]}". They moved '
            f"{self._among_respondents(_distances(weights)):.3f} {unit} on average, and the "
            f"least that the change in their distribution requires is {least:.3f}."
        )

    def table(self, level: str | None = None, bounds: dict[str, Interval] | None = None) -> Table:
        names = f'Up, towards "{self.labels[-1]}"', "Stayed", f'Down, towards "{self.labels[0]}"'
        rows = [["", "plug-in", *([f"{level}, each on its own"] if bounds else [])]]
        for name, (key, plug_in) in zip(names, self.shares().items()):
            each = [(plug_in, False), *([(bounds[key], True)] if bounds else [])]
            ends = (from_to([100 * e for e in pair], 1, outwards=way) for pair, way in each)
            rows.append([name, *ends])
        title = "Moves in the panel, %, whatever the nonrespondents would have said"
        return Table(title, rows)

    def _directions(self) -> dict[str, Array]:
        ranks = np.arange(len(self.labels))
        return {name: np.sign(ranks - ranks[:, None]) == way for name, way in DIRECTIONS.items()}

    def _among_respondents(self, values: Array) -> float:
        return float(np.average(values, weights=self.pairs[1:, 1:]))

    def _mean(self, values: Array) -> Interval:
        """Sharp bounds on the mean of a value that each pair of answers has."""
        ends = []
        for extreme in (np.min, np.max):
            filled = np.vstack([extreme(values, axis=0), values])
            filled = np.column_stack([extreme(filled, axis=1), filled])
            ends.append(float(np.average(filled, weights=self.pairs)))
        return Interval(*ends)


def _distances(weights: Sequence[float]) -> Array:
    places = np.r_[0, np.cumsum(weights)]
    return abs(places - places[:, None])
