"""Rows of a table of counts that only add up other rows."""

import math
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from ordinal_lib.checks import MAX_CATEGORIES, Array, warn

from .given import CountTable
from .non_answers import means_no_answer
from .phrases import holds, listed, says
from .values import Key, key, shown

# A real answer can equal a sum of others by chance. These are the rough odds against chance from
# which to act. Lower ones would disturb more honest tables, and higher ones miss more subtotals.
ODDS_IF_WHOLE = 20  # to warn of a first or last row that adds up all the others
ODDS_IF_BESIDE = 100  # to warn of one that adds up its neighbours
ODDS_IF_APART = 2000  # to warn of one that adds up rows elsewhere
ODDS_TO_LEAVE_OUT = 10_000

SURE, LIKELY, POSSIBLE = "is a sum", "adds up other rows", "looks like a subtotal"

FROM_PERCENTAGES = (
    "The bounds depend on how many people were asked, so they need counts: multiply each "
    "percentage by its sample's unweighted base, divide by 100 and round."
)

_LEFT_OUT = "adds up other rows, and was left out as a total."
_MAYBE_TOTAL = "", "all", "overall"
_NET = re.compile(r"net\b")
_BOX = re.compile(r"^((top|bottom)[ _-]?(\d|two|three)([ _-]?box(es)?)?|[tb]\db)$|\((net|total)\)")


def is_total(label: Any) -> bool:
    return says(label, "total")


def is_summary(label: Any) -> bool:
    """Such as "Mean", or "Base: all adults"."""
    return says(str(label).partition(":")[0], "summary") or _NET.match(str(key(label))) is not None


def rows_to_keep(table: CountTable, classed: Collection[Key], *, has_order: bool) -> Array:
    """All but the sums. `classed` rows are the user's to decide."""
    labels, counts = table.labels, table.counts
    if table.ordered or len(labels) > 2 * MAX_CATEGORIES:  # a longer table is refused anyway
        return np.ones(len(labels), bool)
    free = np.array([key(label) not in classed for label in labels], bool)
    totals = free & np.array(list(map(is_total, labels)), bool)
    if has_order and labels and key(labels[-1]) == "all":  # pandas' margin
        totals[-1] = free[-1]
    answers = np.array([not means_no_answer(label, labels) for label in labels], bool)
    kept = ~totals
    for at in np.flatnonzero(free & kept & answers).tolist():
        label, row = labels[at], f'{table.source}: the row "{shown(labels[at])}"'
        if not isinstance(key(label), str) or (table.tallied and not _names_a_subtotal(label)):
            continue
        verdict = _verdict(label, at, counts, kept, answers)
        # A row that the user left out of their order needs less evidence.
        if verdict == SURE or (verdict == LIKELY and has_order):
            kept[at] = False
            if not (verdict == SURE and has_order):
                warn(f"{row} {_LEFT_OUT} If it is an answer, {table.give_order}.")
        elif verdict and not has_order:
            warn(f"{row} {verdict}, but was kept as an answer. If a total, delete it.")
    for at in np.flatnonzero(totals).tolist():
        grand = at == len(labels) - 1 and totals.sum() == 1
        adds_up = any(_is_whole(counts[at], counts, kept, among) for among in (answers, ~answers))
        if not (adds_up or (not grand and _runs(counts[kept], counts[at]))):
            if not table.tallied:
                _distrust_total(table, at, kept)
            kept[at] = True
        elif table.is_series and not has_order:
            warn(f'counts: the row "{labels[at]}" {_LEFT_OUT} If an answer, {table.give_order}.')
    return kept


def _verdict(label: Any, at: int, counts: Array, kept: Array, answers: Array) -> str | None:
    """How sure it is that the row at this place is a sum of others."""
    row, others = counts[at], kept & (np.arange(len(counts)) != at)
    place, named = int(others[:at].sum()), _names_a_subtotal(label)
    odds, samples = _odds(counts, at)

    def runs(slack: Any = 0) -> list[tuple[int, int]]:
        # A sum stands beside its parts or apart from them, but never among them.
        found = _runs(counts[others], row, slack, filled=1 if named else 2)
        return [(start, end) for start, end in found if not start < place < end]

    exact, parts = runs(), others & answers
    whole = _is_whole(row, counts, others, answers) and counts[others].any(axis=1).sum() > 1
    whole = whole and not (parts[:at].any() and parts[at:].any())
    if not (exact or whole):
        # Weighted counts are rounded row by row, so their sums may be a little out.
        unlikely = samples > 1 and odds >= ODDS_IF_APART * 3**samples
        near = runs(np.maximum(row // 50, 1)) if named else unlikely and runs(1)
        return POSSIBLE if near or _BOX.search(str(key(label))) else None
    # After the nonresponse, a row that adds up everything can hardly be the last category.
    closing = (0, place) in exact and place == others.sum() and not answers[others].all()
    named = named or (whole and (key(label) in _MAYBE_TOTAL or is_summary(label)))
    if named or closing or (samples > 1 and odds >= ODDS_TO_LEAVE_OUT):
        return SURE
    if whole:
        likely = samples > 1 or parts.sum() > 2 or odds >= ODDS_IF_WHOLE
    elif any(place in run for run in exact):
        likely = (odds if samples == 1 else _product(row)) >= ODDS_IF_BESIDE
    else:
        likely = odds >= ODDS_IF_APART
    hinted = holds(label, listed("total")) and not says(label, "answers")  # or an adjective
    return LIKELY if likely or hinted else None


def _names_a_subtotal(label: Any) -> bool:
    named = _BOX.search(str(key(label))) is not None or says(label, "subtotal")
    return named and not says(label, "answers")


def _runs(rows: Array, row: Array, slack: Any = 0, filled: int = 2) -> list[tuple[int, int]]:
    """The start and end of each stretch that adds up to `row`, with `filled` rows or more."""
    before = np.vstack([np.zeros_like(row), np.cumsum(rows, axis=0)])
    used = np.r_[0, np.cumsum(rows.any(axis=1))]
    starts, ends = np.nonzero(np.triu(used - used[:, None] >= filled, 2))
    for sums, count, allowed in zip(before.T, row, np.broadcast_to(slack, row.shape)):
        fits = abs(sums[ends] - sums[starts] - count) <= allowed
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


def _distrust_total(table: CountTable, at: int, kept: Array) -> None:
    row, others = table.counts[at], table.counts[kept].sum(axis=0)
    remedy = f"Correct the counts, or delete that row. If it is an answer, {table.give_order}."
    if (row == 100).all():
        remedy = f"These look like percentages. {FROM_PERCENTAGES}"
    elif (row >= others).all():  # published tables often leave the nonresponse out
        where = "give them as" if table.is_series else "add them in a row called"
        rest = f"If the other {(row - others).tolist()} gave no answer, {where} missing."
        remedy = f"{rest} If not, {remedy[0].lower()}{remedy[1:]}"
    table.distrust(
        f'{table.source}: the row "{shown(table.labels[at])}" is {row.tolist()}, but the others '
        f"add up to {others.tolist()}. {remedy}"
    )
