"""Rows of a table of counts that only add up other rows."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ordinal_lib.checks import MAX_CATEGORIES, Array, warn

from .non_answers import means_no_answer
from .phrases import says
from .values import Key, key, shown

# A real answer can equal the sum of its neighbours by chance. These are rough odds against that.
ODDS_TO_WARN = 100
ODDS_TO_LEAVE_OUT = 2000

FROM_PERCENTAGES = (
    "The bounds depend on how many people were asked, so they need counts: multiply each "
    "percentage by its sample's unweighted base, divide by 100 and round."
)

_KEPT = ", but was kept as an answer. If a total, delete it"
_LEFT_OUT = ", and was left out as a total. If it is an answer, put it in the order"
_MAYBE_TOTAL = "", "all", "overall"
_NET = re.compile(r"net\b")
_BOX = re.compile(r"(top|bottom)[ _-]?(\d|two|three)([ _-]?box(es)?)?|[tb]\db")


def is_total(label: Any) -> bool:
    return says(label, "total")


def is_summary(label: Any) -> bool:
    """Such as "Mean", or "Base: all adults"."""
    return says(str(label).partition(":")[0], "summary") or _NET.match(str(key(label))) is not None


def is_box(label: Any) -> bool:
    """Market research calls the sum of the first two answers "Top 2"."""
    return _BOX.fullmatch(str(key(label))) is not None


def rows_to_keep(
    labels: Sequence[Any],
    counts: Array,
    source: str,
    classed: Collection[Key],
    *,
    ordered: bool,
    tallied: bool,
) -> Array:
    """`classed` rows are the user's to decide, and `ordered` says that an order is among them.
    `tallied` counts came straight from people's answers, so only a name makes a row a sum."""
    free = np.array([key(label) not in classed for label in labels], bool)
    totals = free & np.array(list(map(is_total, labels)), bool)
    answers = np.array([not means_no_answer(label, labels) for label in labels], bool)
    kept = ~totals
    free &= len(labels) <= 2 * MAX_CATEGORIES  # a longer table is refused anyway
    for at in np.flatnonzero(free & kept & answers).tolist():
        label = labels[at]
        if not isinstance(key(label), str) or (tallied and not _names_a_subtotal(label)):
            continue
        sure, likely = _is_a_sum(label, at, counts, kept, answers)
        if not (sure or likely or ordered) and _is_nearly_a_sum(label, at, counts, kept):
            warn(f'{source}: the row "{shown(label)}" nearly adds up other rows{_KEPT}.')
        # A row that the user left out of their order needs less evidence, and then no warning.
        kept[at] = not (sure or (likely and ordered))
        if (not ordered) if sure else likely:
            _warn_of_sum(source, label, kept[at])
    for at in np.flatnonzero(totals).tolist():
        row, grand = counts[at], at == len(labels) - 1 and totals.sum() == 1
        adds_up = any(_is_whole(row, counts, kept, among) for among in (answers, ~answers))
        if not (adds_up or (not grand and _runs(counts[kept], row))):
            raise _wrong_total(labels[at], row, counts[kept].sum(axis=0), source)
    return kept


def _is_a_sum(label: Any, at: int, counts: Array, kept: Array, answers: Array) -> tuple[bool, bool]:
    """Whether the row at this place is surely a sum of others, and whether it is likely to be."""
    row, others = counts[at], kept & (np.arange(len(counts)) != at)
    runs, place = _runs(counts[others], row), int(others[:at].sum())
    whole = _is_whole(row, counts, others, answers) and counts[others].any(axis=1).sum() > 1
    # A sum stands beside its parts or apart from them, but never among them.
    runs = [(start, end) for start, end in runs if not start < place < end]
    whole = whole and not ((answers & others)[:at].any() and (answers & others)[at:].any())
    if not (runs or whole):
        return False, False
    odds, samples = _odds(counts, at)
    # After the nonresponse, a row that adds up everything can hardly be the last category.
    closing = (0, place) in runs and place == others.sum() and not answers[others].all()
    named = _names_a_subtotal(label) or (
        whole and (key(label) in _MAYBE_TOTAL or is_summary(label))
    )
    sure = named or closing or (samples > 1 and odds >= ODDS_TO_LEAVE_OUT)
    if whole and place in (0, others.sum()):
        return sure, samples > 1 or (others & answers).sum() > 2 or odds >= ODDS_TO_WARN / 5
    beside = any(place in run for run in runs)
    return sure, beside and (odds if samples == 1 else _product(row)) >= ODDS_TO_WARN


def _is_nearly_a_sum(label: Any, at: int, counts: Array, kept: Array) -> bool:
    """Weighted counts are rounded row by row, so their sums may be out by one."""
    odds, samples = _odds(counts, at)
    unlikely = samples > 1 and odds >= ODDS_TO_LEAVE_OUT * 3**samples
    others = kept & (np.arange(len(counts)) != at)
    place, runs = int(others[:at].sum()), _runs(counts[others], counts[at], slack=1)
    apart = any(not start < place < end for start, end in runs)
    return apart and (unlikely or _names_a_subtotal(label)) and not is_box(label)


def _names_a_subtotal(label: Any) -> bool:
    named = is_box(label) or says(label, "subtotal") or " + " in str(label)
    return named and not says(label, "answers")


def _runs(rows: Array, row: Array, slack: int = 0) -> list[tuple[int, int]]:
    """The start and end of each stretch of two or more filled rows that add up to `row`."""
    before = np.vstack([np.zeros_like(row), np.cumsum(rows, axis=0)])
    filled = np.r_[0, np.cumsum(rows.any(axis=1))]
    starts, ends = np.nonzero(filled - filled[:, None] > 1)
    for sums, count in zip(before.T, row):
        fits = abs(sums[ends] - sums[starts] - count) <= slack
        starts, ends = starts[fits], ends[fits]
    return list(zip(starts.tolist(), ends.tolist()))


def _is_whole(row: Array, counts: Array, others: Array, answers: Array) -> bool:
    """Whether it is the sum of all the other rows, or of all the answers among them."""
    return any((counts[among].sum(axis=0) == row).all() for among in (others, others & answers))


def _odds(counts: Array, at: int) -> tuple[int, int]:
    """The odds against a chance match, and how many different samples they rest on. Round numbers
    match more easily, and a sample in the same proportions as another adds nothing."""
    shapes = {tuple((each // max(np.gcd.reduce(each), 1)).tolist()) for each in counts.T}
    return _product([shape[at] for shape in shapes]), len(shapes)


def _product(row: Any) -> int:
    return math.prod(max(int(count), 1) for count in row)


def _warn_of_sum(source: str, label: Any, kept: bool) -> None:
    warn(f'{source}: the row "{shown(label)}" adds up other rows{_KEPT if kept else _LEFT_OUT}.')


def _wrong_total(label: Any, row: Array, others: Array, source: str) -> ValueError:
    remedy = "Correct the counts, or delete that row. If it is an answer, put it in the order."
    if (row == 100).all():
        remedy = f"These look like percentages. {FROM_PERCENTAGES}"
    return ValueError(
        f'{source}: the row "{shown(label)}" is {row.tolist()}, but the others add up to '
        f"{others.tolist()}. {remedy}"
    )
