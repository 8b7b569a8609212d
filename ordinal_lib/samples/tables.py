"""From a table of counts, in a file or in pandas, to Counts."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing

from .columns import Column
from .counting import count
from .counts import Counts
from .non_answers import means_no_answer, warn_of_doubtful
from .scales import REMEDY, Found, Scale, order_entries
from .sums import FROM_PERCENTAGES, is_box, rows_to_keep
from .values import BLANK, as_list, is_tagged, key, shown

MISSING_ROWS = "missing", "(missing)", "nonresponse", "non-response"

_SUMMARY = re.compile(r"net\b.*|(un)?weighted\b.*|base|n|valid|year|wave|mean|median")
_SENTINEL = re.compile(r"-\d+|9*[789]|(\d)\1+")


class Advice(NamedTuple):
    """What to tell the user to do, in the terms of the door that they came in by."""

    give_order: str = "give the order"
    class_rows: str = REMEDY


class CountTable(NamedTuple):
    source: str
    labels: list[Any]
    names: Sequence[str | None]
    counts: Array  # a row for each label, and a column for each name
    tallied: bool = False  # by pandas, from people's answers: so no percentages, and no subtotals
    ordered: bool = False  # the rows are an ordered categorical's
    advice: Advice = Advice()


def count_table(
    table: CountTable, order: Any, missing: Any = (), not_asked: Any = (), extendable: bool = False
) -> list[Counts]:
    """Each sample's Counts. With no `order` the rows are the scale, once they pass the checks.

    If `extendable`, a scale of consecutive codes may later grow to hold another sample's.
    """
    not_asked = as_list(not_asked)
    missing = as_list(missing) + [row for row in MISSING_ROWS if row not in map(key, not_asked)]
    order = None if order is None else order_entries(order)
    no_answer = set(map(key, missing + not_asked))
    classed = no_answer | {key(spelling) for entry in order or () for spelling in entry}
    given = {"ordered": order is not None, "tallied": table.tallied}
    kept = rows_to_keep(table.labels, table.counts, table.source, classed, **given)
    labels, counts = [row for row, keep in zip(table.labels, kept) if keep], table.counts[kept]
    check_names("row", labels, table.source)
    column = Column(table.source, pd.Series(labels, dtype=object))
    if order is None:
        answers = [key(row) not in no_answer and not is_tagged(key(row)) for row in labels]
        order = [row for row, is_answer in zip(labels, answers) if is_answer]
        _check_rows(order, table)
        if not table.ordered:
            _check_codes(order, table)
        _warn_of_order(order, table)
        _warn_of_percentages(counts, np.array(answers, bool), table)
    found = [
        Found(name, column, labels, each.tolist()) for name, each in zip(table.names, counts.T)
    ]
    scale = Scale(found, order, missing, not_asked, extendable and _are_consecutive(order))
    return [count(scale.classed(each), from_table=True) for each in found]


def _are_consecutive(rows: list[Any]) -> bool:
    first = key(rows[0]) if rows else None
    return isinstance(first, int) and list(map(key, rows)) == list(range(first, first + len(rows)))


def check_names(kind: str, names: Sequence[Any], source: str) -> None:
    times = Counter(map(key, names))
    if BLANK in times:
        raise ValueError(f"{source} has counts in a {kind} with no name. Name or delete it.")
    if repeated := [shown(name) for name in names if times[key(name)] > 1]:
        raise ValueError(
            f'{source} has more than one {kind} "{repeated[0]}". Merge or rename them; '
            "if there is one row per person, name the variable."
        )


def _check_rows(rows: list[Any], table: CountTable) -> None:
    if summaries := [shown(row) for row in rows if _SUMMARY.fullmatch(str(key(row)))]:
        raise ValueError(
            f"{table.source} has rows that look like no answer, but a summary: "
            f"{listing(summaries)}. Delete them, or {table.advice.give_order} if they are answers. "
            f"Are the other rows percentages? {FROM_PERCENTAGES}"
        )
    doubtful = [shown(row) for row in rows if means_no_answer(row, rows)]
    if doubtful := doubtful + _sentinels(rows):
        raise ValueError(
            f"{table.source} has rows that look like no answer: {listing(doubtful)}. "
            + table.advice.class_rows
        )


def uneven_codes(rows: Sequence[Any]) -> list[int]:
    """The codes, if the rows are codes that do not go up or down in equal steps."""
    codes = [code for code in map(key, rows) if isinstance(code, int)]
    steps = {after - before for before, after in zip(codes, codes[1:])}
    return codes if len(codes) >= len(rows) - 1 and len(steps) > 1 else []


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
    if codes not in (sorted(codes), sorted(codes)[::-1]):
        raise ValueError(
            f"{table.source} has the categories {listing(map(str, codes))}, which are out of "
            f"order. Sort them, or {table.advice.give_order}. If they are counts, add a first "
            "column that names the categories."
        )
    if max(codes) - min(codes) <= len(codes) + 1:
        raise ValueError(
            f"{table.source} skips a code among {codes}. Add a row of zeros, or "
            f"{table.advice.give_order}."
        )


def _warn_of_order(rows: list[Any], table: CountTable) -> None:
    warn_of_doubtful(rows, {}, table.source, table.advice.class_rows)
    if boxes := [shown(row) for row in rows if is_box(row)]:
        warn(f"{table.source}: {listing(boxes)} was kept as an answer. If a subtotal, delete it.")
    if len(rows) > 2 and all(isinstance(row, str) and isinstance(key(row), str) for row in rows):
        numbered = all(re.match(r"\W?\d\D", row) for row in rows)  # "1. Low" sorts as it should
        alphabetical = rows in (sorted(rows), sorted(rows, key=lambda row: str(key(row))))
        if alphabetical and not (numbered or table.ordered):
            warn(
                f"{table.source}: the rows are in alphabetical order. If the scale is not, "
                f"{table.advice.give_order}."
            )


def _warn_of_percentages(counts: Array, answers: Array, table: CountTable) -> None:
    rounding = min(max(len(counts) // 2, 1), 5)  # each row may be out by a half
    for totals in (counts.sum(axis=0), counts[answers].sum(axis=0)):
        if (abs(totals - 100) <= rounding).all() and not table.tallied:
            warn(
                f"{table.source}: every sample adds up to about 100, like rounded percentages, but "
                f"was read as people and not percentages. {FROM_PERCENTAGES} If these are people, "
                f"{table.advice.give_order}."
            )
            return
