"""Signs that a table of counts is not what it seems.

Some rows may be totals or subtotals, the rows may be out of order or hold nonresponse, and the
cells may be percentages. These checks apply to the rows that the user did not list.
"""

import math
import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils.checks import MAX_CATEGORIES, Array, warn
from ordinal_lib.columns import Key, key, shown
from ordinal_lib.display import listing

from .labels import holds, leading_code, listed, means_no_answer, says, warn_of_doubtful
from .scales import REMEDY

# A real answer can equal a sum of others by chance. These are the rough odds against chance from
# which to act. Lower ones would disturb more honest tables, and higher ones miss more subtotals.
ODDS_IF_WHOLE = 20  # to warn of a first or last row that adds up all the others
ODDS_IF_BESIDE = 100  # to warn of one that adds up its neighbours
ODDS_IF_APART = 2000  # to warn of one that adds up rows elsewhere
ODDS_TO_LEAVE_OUT = 10_000

SURE, LIKELY, POSSIBLE = "is a sum", "adds up other rows", "looks like a subtotal"

FROM_PERCENTAGES = (
    "Percentages need each sample's unweighted base: give it as base (--base), or in a row called "
    "Base."
)

_LEFT_OUT = "adds up other rows, and was left out as a total."
_MAYBE_TOTAL = "", "all", "overall"
_NET = re.compile(r"net\b")
_BOX = re.compile(r"^((top|bottom)[ _-]?(\d|two|three)([ _-]?box(es)?)?|[tb]\db)$|\((net|total)\)")

_SENTINEL = re.compile(r"-\d+|9*[789]|(\d)\1+")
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
    """Such as "Mean", or "Base: all adults"."""
    return says(str(label).partition(":")[0], "summary") or _NET.match(str(key(label))) is not None


def rows_to_keep(table: CountTable, user_listed: Collection[Key], *, has_order: bool) -> Array:
    """Return the rows that are not subtotals. Rows that the user listed are always kept."""
    labels, counts = table.labels, table.counts
    if table.ordered or len(labels) > 2 * MAX_CATEGORIES:  # a longer table is refused anyway
        return np.ones(len(labels), bool)
    free = np.array([key(label) not in user_listed for label in labels], bool)
    totals = free & np.array(list(map(is_total, labels)), bool)
    if has_order and labels and key(labels[-1]) == "all":  # pandas' margin
        totals[-1] = free[-1]
    answers = np.array([not means_no_answer(label, labels) for label in labels], bool)
    kept = ~totals
    for at in np.flatnonzero(free & kept & answers).tolist():
        label, row = labels[at], f'{table.source}: the row "{shown(labels[at])}"'
        if not isinstance(key(label), str) or (
            table.from_value_counts and not names_a_subtotal(label)
        ):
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
            if not table.from_value_counts:
                _distrust_total(table, at, kept)
            kept[at] = True
        elif table.is_series and not has_order:
            warn(f'counts: the row "{labels[at]}" {_LEFT_OUT} If an answer, {table.give_order}.')
    return kept


def _verdict(label: Any, at: int, counts: Array, kept: Array, answers: Array) -> str | None:
    """How sure it is that the row at this place is a sum of others."""
    row, others = counts[at], kept & (np.arange(len(counts)) != at)
    place, named = int(others[:at].sum()), names_a_subtotal(label)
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


def names_a_subtotal(label: Any) -> bool:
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
    if (row == 100).all() or (abs(others - 100) <= len(table.labels) // 2).all():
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
    _refuse_non_answers(rows, table)
    warn_of_doubtful(rows, {}, table.source, table.remedy_for_non_answers)
    if not (table.ordered or _is_by_frequency(rows, table)):
        _check_codes(rows, table)
        _warn_of_order(rows, table)


def _refuse_non_answers(rows: list[Any], table: CountTable) -> None:
    summaries = [shown(row) for row in rows if is_summary(row)]
    if summaries and not (table.from_value_counts or table.ordered):
        table.distrust(
            f"{table.source} has rows that look like no answer, but a summary: "
            f"{listing(summaries)}. Delete them, or {table.give_order} if they are answers. "
            f"Are the other rows percentages? {FROM_PERCENTAGES}"
        )
    doubtful = [shown(row) for row in rows if means_no_answer(row, rows)]
    if doubtful := doubtful + _sentinels(rows):
        raise ValueError(
            f"{table.source} has rows that look like no answer: {listing(doubtful)}. "
            + table.remedy_for_non_answers
        )


def _is_by_frequency(rows: list[Any], table: CountTable) -> bool:
    """value_counts() puts the commonest answer first."""
    counts = [n for row, n in zip(table.labels, table.counts[:, 0].tolist()) if row in rows]
    forms: list[Any] = list(map(key, rows))
    if not table.from_value_counts:
        return False
    if not any(isinstance(form, str) for form in forms):
        if counts == sorted(counts, reverse=True) and forms != sorted(forms):
            raise ValueError(
                f"{table.source} is in order of frequency. Use .sort_index(), or "
                f"{table.give_order}."
            )
        return False
    if doubtful := counts == sorted(counts, reverse=True):
        warn(
            f"{table.source} may be in order of frequency: {listing(map(shown, rows))}. "
            f"To settle the scale, {table.give_order}."
        )
    return doubtful


def _steps(codes: list[int]) -> set[int]:
    return {after - before for before, after in pairwise(codes)}


def is_shuffled(codes: list[int]) -> bool:
    return codes not in (sorted(codes), sorted(codes)[::-1])


def uneven_codes(rows: Sequence[Any]) -> list[int]:
    """The codes, if the rows are codes that do not go up or down in equal steps."""
    codes = [code for code in map(key, rows) if isinstance(code, int)]
    return codes if len(codes) >= len(rows) - 1 and len(_steps(codes)) > 1 else []


def _sentinels(rows: list[Any]) -> list[str]:
    codes = uneven_codes(rows)
    if not codes or min(codes) == -max(codes):
        return []

    def continues(code: int) -> bool:
        return sum(0 < each < code for each in codes) == code - 1 if code > 0 else code - 1 in codes

    return [str(code) for code in codes if _SENTINEL.fullmatch(str(code)) and not continues(code)]


def _check_codes(rows: list[Any], table: CountTable) -> None:
    if not (codes := uneven_codes(rows)):
        return
    if is_shuffled(codes):
        raise ValueError(
            f"{table.source} has the categories {listing(map(str, codes))}, which are out of "
            f"order. Sort them, or {table.give_order}. If they are counts, add a first "
            "column that names the categories."
        )
    if max(codes) - min(codes) <= len(codes) + 1:
        raise ValueError(
            f"{table.source} skips a code among {codes}. Add a row of zeros, or {table.give_order}."
        )


def _warn_of_order(rows: list[Any], table: CountTable) -> None:
    words = [row for row in rows if isinstance(key(row), str)]
    codes = [code for code in map(leading_code, rows) if code is not None]
    if len(rows) < 3 or not words:
        return
    # "1 Low, 2, 3 High" and "1. Low, 2. High" are codes, but "1 day, 2 weeks" is not.
    if len(codes) == len(rows) and (words != rows or all(map(_LABELLED_CODE.match, words))):
        doubt = len(_steps(codes)) > 1 and "the rows' codes skip, or are out of order"
    else:
        texts = list(map(str, rows))
        alphabetical = texts in (sorted(texts), sorted(texts, key=lambda text: str(key(text))))
        numbers = [int(match[1]) for text in texts if (match := re.match(r"\W?(\d{1,9})", text))]
        rising = len(numbers) == len(rows) and numbers == sorted(numbers)
        doubt = alphabetical and not rising and "the rows are in alphabetical order"
    if doubt:
        warn(f"{table.source}: {doubt}. To settle the scale, {table.give_order}.")


def warn_of_percentages(table: CountTable) -> None:
    counts = table.counts
    rounding = min(max(len(counts) // 2, 1), 5)  # each row may be out by a half
    # A row of bases, by whatever name, may stand above or below the percentages.
    bases = [
        row
        for row in (counts[0], counts[-1])
        if (row > 100).all() and len(row) > 1 and len(counts) > 2
    ]
    totals = [counts.sum(axis=0) - base for base in (0, *bases)]
    if not table.from_value_counts and any((abs(t - 100) <= rounding).all() for t in totals):
        remedy = f"{FROM_PERCENTAGES} If these are people, give their totals as the base."
        if table.is_series:
            remedy = "For percentages, use Sample.from_shares. If these are people, give a list."
        warn(
            f"{table.source}: every sample has rows that add up to about 100, like rounded "
            f"percentages, but they were read as people and not percentages. {remedy}"
        )
