"""The sentences that results are described in.

A CDF difference F_x(k) - F_y(k) is positive when answers move towards the later categories. It is
then a fall in the share at or below its threshold, and a rise in the share above it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib.display import from_to, listing, rounded

PLUG_IN = "in the samples"
UNSETTLED = "The search had NOT settled: raise the budget."
WHATEVER = "whatever those who skipped the question would have said"
REFUSALS = "Nothing here speaks for people who refused the whole survey."

Bounds = Sequence[Sequence[float]]

NONE_FOUND, INNER_REQUIRED = "none found", "required (unproven)"
NO_VERDICT = (
    "D may be 0, and then nobody need move. So there is no verdict on moves: each table only "
    "describes one endpoint of D."
)
CAVEAT = (
    "This holds at the two endpoints only: other answers from those who skipped the question may "
    "need other moves. The direction of change comes from the crossings. These plans are "
    "benchmarks, not estimates of who really moved."
)


def unit(weights: Sequence[float]) -> str:
    return "steps" if set(weights) == {1} else "weighted steps"


def weighting(weights: Sequence[float]) -> list[str]:
    if set(weights) == {1}:
        return []
    return [f"The threshold weights are {', '.join(f'{weight:g}' for weight in weights)}."]


def meaning_of_d(weights: Sequence[float]) -> str:
    meaning = f"D is the least average move that makes the change, in {unit(weights)} per person."
    return " ".join([meaning, *weighting(weights)])


def level(alpha: float, approximate: bool) -> str:
    hedge = "approximate " if approximate else ""
    digits = 3 - math.floor(math.log10(alpha))  # so that it never rounds to 100
    return f"{hedge}{100 * (1 - alpha):.{digits}g}% confidence"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def search_alone(where: str = "") -> str:
    opening = f"The search points to a change {where}".rstrip()
    return f"{opening}, but the proof does not rule out zero."


def unsettled_for(what: str) -> str:
    return f"The search had not settled for {what}. Raise budget."


def sampling(approximate: bool) -> str:
    if approximate:
        return (
            "The samples are taken to be independent. They enter with any survey weights, at the "
            "effective sizes of their designs."
        )
    return "The data are taken to be independent simple random samples."


def nonresponse(share: float) -> str:
    if share == 1:
        return f"The bounds hold {WHATEVER}."
    rest = f"{100 * (1 - share):.4g}% of those who skipped the question"
    return f"The bounds assume that {rest} resemble those who answered."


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
    """1 or -1 where the bounds on a CDF difference exclude zero, and otherwise 0."""
    return [int(low > 0) - int(high < 0) for low, high in crossings]


def headline(labels: Sequence[str], crossings: Bounds) -> str:
    """Name the direction of a significant change."""
    ways = set(signs(crossings))
    if ways in ({1}, {-1}):
        return f'moved towards "{labels[-1 if 1 in ways else 0]}"'
    return "changed in both directions" if ways >= {1, -1} else "changed"


def describe_change(labels: Sequence[str], crossings: Bounds, plug_in: bool) -> str:
    """Describe a significant change, in a sentence that starts with "the answers"."""
    opening, points = f"the answers {headline(labels, crossings)}", " percentage points"
    significant = [share for share in shares(labels, crossings) if share.least_change]
    if not significant:
        return f"{opening}, but no single threshold shows which way."
    if len(significant) > 1 and len(set(signs(crossings))) == 1:
        largest = max(significant, key=lambda share: share.least_change)
        return f"{opening} at every threshold, and {largest.statement(points, plug_in)}."
    statements = "; ".join(
        share.statement("" if place else points, plug_in) for place, share in enumerate(significant)
    )
    if left := len(crossings) - len(significant):
        rest = "threshold" if left == 1 else f"{left} thresholds"
        return f"{opening}: {statements}. No direction is established at the other {rest}."
    return f"{opening}: {statements}."


def cell_words(found: Array, outer: Array | None) -> Array:
    """What to call each cell, given the verdicts of the inner bounds and of any outer ones."""
    doubtful = np.select(
        [found == "excluded", found == "required"], [NONE_FOUND, INNER_REQUIRED], found
    )
    named = doubtful if outer is None else np.where(found == outer, found, doubtful)
    return np.where(np.eye(len(found), dtype=bool), "staying put", named)


def describe_moves(named: Array, labels: Sequence[str]) -> str:
    """Describe the moves, given the `cell_words` that hold at both endpoints of D."""
    K = len(labels)
    upward, excluded = np.triu(np.ones((K, K), bool), 1), named == "excluded"
    ruled_out = f"{excluded.sum()} of the {K * (K - 1)} moves"
    for end, side in ((-1, upward), (0, upward.T)):
        if (excluded == side).all():
            ruled_out = f'every move towards "{labels[end]}"'
    required = np.argwhere(named == "required")
    needed = listing(f'from "{labels[i]}" to "{labels[j]}"' for i, j in required)
    parts = [
        f"At both endpoints of D, the least-movement plans exclude {ruled_out}."
        if excluded.any()
        else "No move is shown to be excluded at both endpoints of D.",
        f"At both, they require some movement {needed}."
        if needed
        else "No move is shown to be required at both.",
    ]
    if np.isin(named, [NONE_FOUND, INNER_REQUIRED]).any():
        parts.append(f'"{NONE_FOUND.capitalize()}" and "unproven" rest on the search alone.')
    return " ".join([*parts, CAVEAT])
