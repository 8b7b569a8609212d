"""Scores, which give each answer a number, so that a sample has a mean.

A share, the mean rank and the net promoter score are all mean scores. The difference between two
samples' means is always the second's less the first's.
"""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import MAX_UNIT, ROUNDING
from ordinal_lib.samples import Sample, numbered_labels

from .identified_set import Interval
from .rounding import Box

BOXES = {"first": slice(1), "first2": slice(2), "last": slice(-1, None), "last2": slice(-2, None)}
NAMED_SCORES = ("rank", *BOXES, "nps")
NET_PROMOTER = (-100,) * 7 + (0, 0) + (100, 100)


class Score(NamedTuple):
    """A number for each answer, and what to call its mean."""

    values: tuple[float, ...]
    heading: str  # of its row in a table
    name: str  # in a sentence
    unit: str = ""  # of a difference, with a space before it
    symbol: str = ""  # after a level
    scale: str = ""  # after two levels, if the numbers need explaining

    @property
    def extent(self) -> float:
        return max(self.values) - min(self.values)

    @property
    def digits(self) -> int:
        """The decimals that show about a thousandth of the range."""
        return max(3 - math.floor(math.log10(self.extent)), 0)

    def among_respondents(self, sample: Sample) -> float | None:
        shares = sample.shares[1:]
        return float(shares @ self.values / shares.sum()) if shares.any() else None

    def level(self, sample: Sample) -> str:
        """The respondents' mean, as it is printed."""
        mean, digits = self.among_respondents(sample), self.digits - (self.digits > 2)
        return "none" if mean is None else f"{mean:z.{digits}f}"

    def mean(self, sample: Sample, nonrandom_share: float) -> Interval:
        """Sharp plug-in bounds, from giving the nonrespondents the lowest or the highest score."""
        box, values = Box.of(sample, nonrandom_share), np.array(self.values, float)
        return Interval(float(box.least(values)[0]), 0.0 - float(box.least(-values)[0]))

    def difference(self, x: Sample, y: Sample, nonrandom_share: float) -> Interval:
        # From zero, so that a large constant in the scores costs no digits.
        shifted = self._replace(values=tuple(v - min(self.values) for v in self.values))
        first, second = (shifted.mean(sample, nonrandom_share) for sample in (x, y))
        ends = second.low - first.high, second.high - first.low
        return Interval(*(end if abs(end) > ROUNDING * self.extent else 0.0 for end in ends))


def share_saying(labels: Sequence[str], answers: slice) -> Score:
    first, *others = chosen = labels[answers]
    named = f'"{first}"'
    if others:
        named += f' {"through" if others[1:] else "or"} "{others[-1]}"'
    values = tuple(100.0 * (label in chosen) for label in labels)
    return Score(values, f"{named}, %", f"the share saying {named}", " percentage points", "%")


def mean_rank(labels: Sequence[str], weights: Sequence[float]) -> Score:
    """With threshold weights other than 1, the scores are their running sums."""
    name, first = ("rank", 1.0) if set(weights) == {1} else ("score", 0.0)
    values = tuple(accumulate(weights, initial=first))
    heading = f"Mean {name}, {first:g} to {values[-1]:g}"
    scale = f', where "{labels[0]}" is {first:g} and "{labels[-1]}" is {values[-1]:g}'
    return Score(values, heading, f"the mean {name}", scale=scale)


def chosen_score(scores: Any, labels: Sequence[str]) -> Score:
    """The `scores` argument of `compare_means`, checked."""
    if not isinstance(scores, str):
        values = _numbers(scores, labels)
        score = Score(values, f"Mean score, {min(values):g} to {max(values):g}", "the mean score")
    elif scores in BOXES:
        score = share_saying(labels, BOXES[scores])
    elif scores == "rank":
        score = mean_rank(labels, [1.0] * (len(labels) - 1))
    elif scores == "nps":
        _check_zero_to_ten(labels)
        score = Score(NET_PROMOTER, "Net promoter score", "the net promoter score", " points")
    else:
        raise _not_scores(scores, labels)
    if score.extent == 0:
        raise ValueError(
            f"scores={scores!r} gives all {len(labels)} answers the same score, so the means "
            "cannot differ. Choose scores that tell the answers apart."
        )
    if not 1 / MAX_UNIT <= score.extent <= MAX_UNIT:
        raise ValueError(
            f"The range of scores must be from {1 / MAX_UNIT:g} to {MAX_UNIT:g}. "
            "Multiply them all by one number, which only changes their unit."
        )
    return score


def _numbers(scores: Any, labels: Sequence[str]) -> tuple[float, ...]:
    # A Series would be taken by position, whatever its index says.
    if checks.has_categories(scores) and list(map(str, scores.index)) != list(labels):
        raise ValueError(
            f"scores is indexed by {list(scores.index)}, but the answers are {list(labels)}. "
            "Give a list, in the order of the answers."
        )
    try:
        values = np.asarray(scores)
        if values.dtype.kind in "biufO" and not isinstance(scores, Mapping | set):
            if values.shape == (len(labels),) and np.isfinite(values.astype(float)).all():
                return tuple(values.astype(float).tolist())
    except (TypeError, ValueError, OverflowError):
        pass
    raise _not_scores(scores, labels)


def _not_scores(scores: Any, labels: Sequence[str]) -> ValueError:
    return ValueError(
        f'scores must be {len(labels)} finite numbers, one for each answer from "{labels[0]}" to '
        f'"{labels[-1]}", or one of {", ".join(map(repr, NAMED_SCORES))}; not {scores!r}.'
    )


def _check_zero_to_ten(labels: Sequence[str]) -> None:
    """Any label that starts with a number must be at that number's place, counted from 0."""
    numbers = {k: re.match(r"\d+", label) for k, label in enumerate(labels)}
    in_place = all(int(number[0]) == k for k, number in numbers.items() if number)
    if len(labels) != len(NET_PROMOTER) or not (in_place or labels == numbered_labels(len(labels))):
        raise ValueError(
            f'scores="nps" needs the 11 answers from 0 to 10, in rising order, but the scale is '
            f"{list(labels)}. Give those 11 as the order, with any that nobody chose, and put "
            "other values under missing or not asked."
        )
