"""The crossings in words: which shares rose or fell.

A crossing is positive towards the later answers, so it is a fall in the share before its threshold
and a rise in the share after it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .numbers import from_to, rounded

Bounds = Sequence[Sequence[float]]


class Share(NamedTuple):
    """The answers on one side of a threshold, and bounds on their change in percentage points."""

    answers: str
    low: float
    high: float

    @property
    def least_change(self) -> float:
        return max(self.low, -self.high, 0)

    def statement(self, unit: str, plug_in: bool) -> str:
        amount = f"at least {rounded(self.least_change, 1, math.floor)}"
        if plug_in:
            amount = from_to(sorted([abs(self.low), abs(self.high)]), 1, outwards=False)
        verb = "rose" if self.low > 0 else "fell"
        return f"the share saying {self.answers} {verb} by {amount}{unit}"


def shares(labels: Sequence[str], crossings: Bounds) -> list[Share]:
    """For each threshold, the side with fewer answers, which is easier to name."""
    found = []
    for cut, (low, high) in enumerate(crossings, 1):
        if 2 * cut <= len(labels):
            found.append(Share(_named(labels[:cut]), -100 * high, -100 * low))
        else:
            found.append(Share(_named(labels[cut:]), 100 * low, 100 * high))
    return found


def _named(labels: Sequence[str]) -> str:
    if len(labels) == 1:
        return f'"{labels[0]}"'
    return f'"{labels[0]}" {"or" if len(labels) == 2 else "through"} "{labels[-1]}"'


def signs(crossings: Bounds) -> list[int]:
    """1 or -1 where the direction is decided, and otherwise 0."""
    return [int(low > 0) - int(high < 0) for low, high in crossings]


def headline(labels: Sequence[str], crossings: Bounds) -> str:
    """What the answers did, given that a change is established."""
    ways = set(signs(crossings))
    if ways in ({1}, {-1}):
        return f'moved towards "{labels[-1 if 1 in ways else 0]}"'
    return "changed in both directions" if ways >= {1, -1} else "changed"


def sentences(labels: Sequence[str], crossings: Bounds, plug_in: bool) -> str:
    """From "the answers" on, given that a change is established."""
    opening, points = f"the answers {headline(labels, crossings)}", " percentage points"
    decided = [share for share in shares(labels, crossings) if share.least_change]
    if not decided:
        return f"{opening}, but no single threshold shows which way."
    if len(decided) > 1 and len(set(signs(crossings))) == 1:
        largest = max(decided, key=lambda share: share.least_change)
        return f"{opening} at every threshold, and {largest.statement(points, plug_in)}."
    statements = "; ".join(
        share.statement("" if place else points, plug_in) for place, share in enumerate(decided)
    )
    if left := len(crossings) - len(decided):
        rest = "threshold" if left == 1 else f"{left} thresholds"
        return f"{opening}: {statements}. No direction is established at the other {rest}."
    return f"{opening}: {statements}."
