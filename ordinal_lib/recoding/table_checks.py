"""Signs that a table of counts is not what it seems.

Some rows may be totals, the rows may be out of order or hold nonresponse, and the cells may be
percentages. A row is left out only if its name and its counts both say that it is a total. One sign
alone stops the reading, or warns.
"""

import math
import re
from collections.abc import Collection, Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils.checks import MAX_CATEGORIES, Array, warn
from ordinal_lib.columns import BLANK, Key, key, shown
from ordinal_lib.display import listing

from .labels import leading_code, means_no_answer, says, warn_of_doubtful
from .scales import REMEDY

# A real answer can equal a sum of others by chance. These are the rough odds against that.
ODDS_TO_WARN, ODDS_TO_STOP = 40, 10_000

FROM_PERCENTAGES = (
    "Percentages need each sample's unweighted base: give it as base (--base), or in a row called "
    "Base."
)

# "Net gain" is an answer as often as not, unlike "NET Agree" and "Net: agree".
_BOX = re.compile(
    r"^NET (?![A-Z]+$)|(?i:^net ?[:-]|\((net|total)\)"
    r"|^((top|bottom)[ _-]?(\d|two|three)([ _-]?box(es)?)?|[tb]\db)$)"
)
_SENTINEL = re.compile(r"-\d+|9{0,5}[789]|(\d)\1{1,5}")
_LABELLED_CODE = re.compile(r"[(\[]?\d+ ?[.):=\]-]")


class CountTable(NamedTuple):
    """A table of counts as it was given, with what we know of where it came from."""

    source: str
    labels: list[Any]
    names: Sequence[str | None]
    counts: Array  # a row for each label, and a column for each name
    from_value_counts: bool = False  # so these are people, perhaps in order of frequency
    ordered: bool = False  # the rows are an ordered categorical's
    is_series: bool = False  # given to Sample, which has labels in place of an order
    unit: int = 1  # that each figure was multiplied by

    @property
    def give_order(self) -> str:
        if self.is_series:
            return "give labels (all the answers in order, spelt as in the index)"
        return "give the order"

    @property
    def remedy_for_non_answers(self) -> str:
        if self.is_series:
            return (
                "Drop those that are not answers from the Series, and give the number of "
                f"nonrespondents as missing. To keep one, {self.give_order}."
            )
        return REMEDY

    def distrust(self, message: str) -> None:
        """Refuse a row such as "Total", but only warn in a Series, where it may be an answer."""
        if not self.is_series:
            raise ValueError(message)
        warn(message)


def is_total(label: Any) -> bool:
    return says(label, "total")


def is_summary(label: Any) -> bool:
    """Such as "Mean", "Base: all adults" or "Top 2", which are hardly ever answers."""
    return says(str(label).partition(":")[0], "summary") or _BOX.search(shown(label)) is not None


def names_a_subtotal(label: Any) -> bool:
    """Such as "Top 2", or "Total satisfied", although "Total blindness" has the same form."""
    return bool(_BOX.search(shown(label)) or says(label, "subtotal")) and not says(label, "answers")


def rows_to_keep(table: CountTable, user_listed: Collection[Key], *, has_order: bool) -> Array:
    """Return the rows that are not totals or subtotals. Rows that the user listed are always kept,
    and an order that omits a row is as good as a name."""
    labels, counts, kept = table.labels, table.counts, np.ones(len(table.labels), bool)
    if table.ordered or not 2 < len(labels) <= 2 * MAX_CATEGORIES:  # a longer one is refused anyway
        return kept
    answers = np.array([not means_no_answer(label, labels) for label in labels])
    free = np.array([isinstance(key(row), str) and key(row) not in user_listed for row in labels])
    totals = free & [is_total(row) or (has_order and key(row) == "all") for row in labels]
    named = totals | [names_a_subtotal(r) or is_summary(r) or key(r) == BLANK for r in labels]
    scale = listing(map(shown, compress(labels, answers & ~totals)), len(labels))
    remedy = f"If it is an answer, {table.give_order}: {scale}. If it is a total, delete it"
    remedy += "." if table.is_series else ", or give the order without it."
    for at in np.flatnonzero(free & (answers | named)).tolist():
        label, others = labels[at], kept & ~totals & (np.arange(len(labels)) != at)
        row = f'{table.source}: the row "{shown(label)}"'
        parts = [others, others & answers] + [others & ~answers] * int(totals[at])
        whole = any((counts[part].sum(axis=0) == counts[at]).all() for part in parts)
        is_grand_total = np.flatnonzero(totals).tolist() == [at] == [len(labels) - 1]
        odds = 0 if is_grand_total else _odds_of_sum(table, at, others, 1 if named[at] else 2)
        is_margin = whole and says(label, "margin") and not table.from_value_counts
        by_name = (whole or odds) if named[at] else is_margin and counts[at].sum() > ODDS_TO_WARN
        if by_name or (has_order and odds >= ODDS_TO_WARN):
            kept[at], is_sure = False, named[at] or odds >= ODDS_TO_STOP
            if not (is_sure if has_order else totals[at] and not table.is_series):
                warn(f"{row} adds up others, and was left out. If an answer, {table.give_order}.")
        elif totals[at] and not table.from_value_counts:
            _distrust_total(table, at, others)
        elif has_order or table.from_value_counts or is_summary(label):
            continue
        elif odds >= ODDS_TO_STOP or is_margin:
            raise ValueError(f"{row} adds up other rows. {remedy}")
        elif (
            odds >= ODDS_TO_WARN
            or names_a_subtotal(label)
            or _odds_of_sum(table, at, others, 2, slack=1) > ODDS_TO_WARN  # weighted, and rounded
        ):
            warn(f"{row} looks like a subtotal, but was kept. {remedy}")
    return kept


def _odds_of_sum(table: CountTable, at: int, others: Array, least: int, slack: int = 0) -> float:
    """Zero unless the row adds up a stretch of the others, `least` of which are not empty. Then the
    odds against chance, which grow with the counts and fall with the number of stretches."""
    counts, place = table.counts, others[:at].sum()
    before = np.vstack([np.zeros_like(counts[at]), np.cumsum(counts[others], axis=0)])
    used = np.r_[0, np.cumsum(counts[others].any(axis=1))]
    starts, ends = np.nonzero(np.triu(used - used[:, None] >= least, 2))
    beside = (place <= starts) | (ends <= place)  # a sum never stands among its parts
    starts, ends = starts[beside], ends[beside]
    for sums, count in zip(before.T, counts[at]):
        fits = abs(sums[ends] - sums[starts] - count) <= slack * table.unit
        starts, ends = starts[fits], ends[fits]
    sizes = counts[at] / table.unit / (1 + 2 * slack)
    odds = math.prod(sizes.clip(1).tolist()) / beside.sum() if len(starts) else 0
    # Round numbers match more easily, and a sample in the proportions of another adds nothing.
    shapes = {tuple((each // max(np.gcd.reduce(each), 1)).tolist()) for each in counts.T}
    is_strong = len(shapes) > 1 and math.prod(shape[at] for shape in shapes) >= ODDS_TO_STOP
    return odds if is_strong else min(odds, ODDS_TO_WARN)


def _distrust_total(table: CountTable, at: int, kept: Array) -> None:
    row, others = table.counts[at], table.counts[kept].sum(axis=0)
    remedy = f"Correct the counts, or delete that row. If it is an answer, {table.give_order}."
    if (row == 100).all() or near_100(others, len(table.labels)):
        remedy = f"These look like percentages. {FROM_PERCENTAGES}"
    elif (row >= others).all():  # published tables often leave the nonresponse out
        where = "give them as" if table.is_series else "add them in a row called"
        rest = f"If the other {(row - others).tolist()} gave no answer, {where} missing."
        remedy = f"{rest} If not, {remedy[0].lower()}{remedy[1:]}"
    table.distrust(
        f'{table.source}: the row "{shown(table.labels[at])}" is {row.tolist()}, but the others '
        f"add up to {others.tolist()}. {remedy}"
    )


def check_rows(rows: list[Any], table: CountTable) -> None:
    """Check the `rows` that are about to be taken as the scale, in the order that they have."""
    summaries = [shown(row) for row in rows if is_summary(row)]
    if summaries and not (table.from_value_counts or table.ordered):
        table.distrust(
            f"{table.source} has rows that look like no answer, but a summary: "
            f"{listing(summaries)}. Delete them, or {table.give_order} if they are answers. "
            f"Are the other rows percentages? {FROM_PERCENTAGES}"
        )
    codes = _codes(rows)
    # A code such as 9, 98 or -1 is none if it continues the others, or has its opposite.
    odd = [c for c in codes if _SENTINEL.fullmatch(str(c)) and -c not in codes] * _is_uneven(codes)
    odd = [c for c in odd if not set(range(1, c) if c > 0 else [c - 1]) <= set(codes)]
    if doubtful := [shown(row) for row in rows if means_no_answer(row, rows) or key(row) in odd]:
        raise ValueError(
            f"{table.source} has rows that look like no answer: {listing(doubtful)}. "
            + table.remedy_for_non_answers
        )
    warn_of_doubtful(rows, {}, table.source, table.remedy_for_non_answers)
    if not table.ordered:
        _check_order(rows, table)


def _codes(rows: list[Any]) -> list[int]:
    """Those of rows such as "1 Low, 2, 3 High" or "1. Low, 2. High", but not "1 day, 2 weeks"."""
    codes = [code for code in map(leading_code, rows) if code is not None]
    bare = any(isinstance(key(row), int) for row in rows) and len(codes) >= len(rows) - 1
    return codes if bare or all(_LABELLED_CODE.match(str(row)) for row in rows) else []


def _is_uneven(codes: list[int]) -> bool:
    return len({after - before for before, after in pairwise(codes)}) > 1


def _check_order(rows: list[Any], table: CountTable) -> None:
    """Programs sort rows by frequency or as text, and omit a code that nobody chose."""
    forms: list[Any] = list(map(key, rows))
    codes, words = _codes(rows), sum(isinstance(form, str) for form in forms)
    people = [n for row, n in zip(table.labels, table.counts[:, 0].tolist()) if row in rows]
    skipped, uneven = max(codes) - min(codes) + 1 - len(codes) if codes else 0, _is_uneven(codes)
    by_frequency = table.from_value_counts and people == sorted(people, reverse=True)
    if by_frequency and (words or forms != sorted(forms)):
        remedy = "To settle the scale," if words else "Use .sort_index(), or"
        doubt, stop = f"in order of frequency. {remedy}", not words
    elif codes not in (sorted(codes), sorted(codes)[::-1]):
        doubt, stop = "out of order. Sort them, or", words < 2 and not table.is_series
    elif skipped > 0 and (table.from_value_counts or (uneven and (skipped < 3 or words))):
        doubt = "one step apart, though they skip a code. Add a row of zeros, or"
        stop = words < 2 and skipped < 3 and uneven
    elif words and rows[2:] and not codes and _is_alphabetical(rows):
        doubt, stop = "in alphabetical order. To settle the scale,", False
    else:
        return
    found = f"{table.source} has the rows {listing(map(shown, rows))} {doubt} {table.give_order}."
    if stop:
        raise ValueError(found)
    warn(found)


def _is_alphabetical(rows: list[Any]) -> bool:
    texts = list(map(str, rows))
    numbers = [int(match[1]) for text in texts if (match := re.match(r"\W?(\d{1,9})", text))]
    is_rising = len(numbers) == len(rows) and numbers == sorted(numbers)
    return not is_rising and texts in (sorted(texts), sorted(texts, key=lambda t: str(key(t))))


def near_100(sums: Array, figures: int) -> bool:
    """Whether these may be the sums of so many rounded percentages, each out by up to a half."""
    return bool((abs(sums - 100) <= np.clip(figures // 2, 1, 5)).all())


def warn_of_percentages(table: CountTable) -> None:
    counts = table.counts
    # A row of bases, by whatever name, may stand above or below the percentages.
    bases = [row for row in counts[[0, -1]] if (row > 100).all() and counts[2:, 1:].size]
    totals = [counts.sum(axis=0) - base for base in (0, *bases)]
    if not table.from_value_counts and any(near_100(total, len(counts)) for total in totals):
        remedy = f"{FROM_PERCENTAGES} If these are people, give their totals as the base."
        if table.is_series:
            remedy = "For percentages, use Sample.from_shares. If these are people, give a list."
        warn(
            f"{table.source}: every sample has rows that add up to about 100, like rounded "
            f"percentages, but they were read as people and not percentages. {remedy}"
        )
