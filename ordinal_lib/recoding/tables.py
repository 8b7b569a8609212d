"""From a table of counts, or a pandas Series whose index holds the categories, to Counts."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, Key, as_list, is_tagged, key, shown, with_categories
from ordinal_lib.display import counted, listing

from .counts import Counts
from .labels import means_no_answer
from .scales import Observed, Scale, listed
from .table_checks import CountTable, check_rows, rows_to_keep, warn_of_percentages

MISSING_ROWS = "missing", "(missing)", "nonresponse", "non-response"
LAYOUT = (
    "A table needs one header row, the answers in its first column, and one column of numbers for "
    "each sample, like this (/ starts a row): category,Before,After / Low,12,9 / High,30,41 / "
    "missing,2,0. With one row per person, name the variable. With counts in long form, give "
    "their column as count (--count) too."
)


def count_table(
    table: CountTable, order: Any, missing: Any = (), not_asked: Any = (), extendable: bool = False
) -> list[Counts]:
    """Each sample's Counts. With no `order` the rows are the scale, once they pass the checks.

    If `extendable`, a scale of consecutive codes may later grow to hold another sample's.
    """
    missing = with_missing_rows(missing, not_asked := as_list(not_asked))
    kept = rows_to_keep(table, listed(order, missing, not_asked), has_order=order is not None)
    table = table._replace(labels=list(compress(table.labels, kept)), counts=table.counts[kept])
    check_names("row", table.labels, table.source)
    if order is None:
        order = order_of_rows(table, listed(None, missing, not_asked))
    observed = observed_in(table)
    scale = Scale(observed, order, missing, not_asked, extendable and _are_consecutive(order))
    warn_of_percentages(table)
    return [scale.count(each, scale.recode(each), from_table=True) for each in observed]


def with_missing_rows(missing: Any, not_asked: Sequence[Any] = ()) -> list[Any]:
    return as_list(missing) + [row for row in MISSING_ROWS if row not in map(key, not_asked)]


def order_of_rows(table: CountTable, no_answer: Collection[Key]) -> list[Any]:
    order = [row for row in table.labels if key(row) not in no_answer and not is_tagged(key(row))]
    check_rows(order, table)
    return order


def observed_in(table: CountTable) -> list[Observed]:
    column = Column(table.source, pd.Series(table.labels, dtype=object))
    each = zip(table.names, table.counts.T)
    return [Observed(name, column, table.labels, counts.tolist()) for name, counts in each]


def _are_consecutive(rows: list[Any]) -> bool:
    first = key(rows[0]) if rows else None
    return isinstance(first, int) and list(map(key, rows)) == list(range(first, first + len(rows)))


def check_names(kind: str, names: Sequence[Any], source: str) -> None:
    times = Counter(map(key, names))
    if BLANK in times:
        raise ValueError(
            f"{source} has counts in a {kind} with no name. If those people gave no answer, "
            f"call them missing. {LAYOUT}"
        )
    if repeated := [shown(name) for name in names if times[key(name)] > 1]:
        raise ValueError(
            f'{source} has more than one {kind} "{repeated[0]}". Merge or rename them. {LAYOUT}'
        )


def count_series(
    series: pd.Series, people: Array, missing: int, labels: Sequence[str] | None
) -> Counts:
    """`labels` are the order if they hold all the index's answers, and otherwise rename them."""
    index, is_fresh = _one_level(series.index), series.name == "count"
    ordered = has_own_order(index)
    backwards = ordered and len(index) > 1 and index.dropna().is_monotonic_decreasing
    # An ordered index may have been reversed on purpose, unless value_counts() can have done it.
    if ordered and (series.is_monotonic_decreasing or not backwards):
        index, people = index[index.argsort()], people[index.argsort()]
        backwards &= not is_fresh
    absent = nonresponse_rows(index, people, labels)
    if (more := int(people[absent].sum())) and missing:
        warn(
            f"counts has {counted(more, 'nonrespondent')} in its index, added to the {missing:,} "
            "given as missing. If they are the same people, leave missing out."
        )
    rows, people, missing = list(compress(index, ~absent)), people[~absent], missing + more
    every_row, people = ([*rows, "missing"], np.r_[people, missing]) if missing else (rows, people)
    table = CountTable("counts", every_row, [None], people[:, None], is_fresh, ordered, True)
    if not (rows or labels):
        raise ValueError(f"counts holds no answers, so its scale is unknown: {table.give_order}.")
    order = _as_order(rows, labels) if labels else None
    if backwards and not order:
        warn(
            f"counts has its categories in reverse, and was read as {listing(map(shown, rows))}. "
            f"To settle the scale, use .sort_index(), or {table.give_order}."
        )
    (counts,) = count_table(table, order or None, extendable=labels is None)
    return counts


def has_own_order(index: pd.Index) -> bool:
    return isinstance(index.dtype, pd.IntervalDtype) or getattr(index, "ordered", False)


def _one_level(index: pd.Index) -> pd.Index:
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    varying = [level for level in levels if len(level.unique()) > 1] or levels[-1:]
    if len(varying) > 1:
        raise ValueError(
            "counts has several levels in its index, so it holds more than one sample. "
            "Choose one, as in counts.loc[2010]."
        )
    return with_categories(varying[0])


def nonresponse_rows(index: pd.Index, people: Array, labels: Sequence[str] | None) -> Array:
    """NaN is nonresponse. A categorical also lists a "Refused" that nobody chose."""
    rows, wanted = list(_one_level(index)), set(map(key, labels or ()))
    absent = [form in (BLANK, *MISSING_ROWS) or is_tagged(form) for form in map(key, rows)]
    unwanted = [key(row) not in wanted and means_no_answer(row, rows) for row in rows]
    return np.array(absent, bool) | ((people == 0) & np.array(unwanted, bool))


def _as_order(answers: list[Any], labels: Sequence[str]) -> list[str]:
    ours, theirs = list(map(key, answers)), list(map(key, labels))
    if set(ours) <= set(theirs):
        return list(labels)
    shared = [form for form in ours if form in theirs and isinstance(form, str)]
    if any(ours.index(form) != theirs.index(form) for form in shared):
        strays = listing(shown(row) for row in answers if key(row) not in theirs)
        raise ValueError(
            f"labels lacks {strays}, which the index of counts has. List all the answers as the "
            "index spells them. Drop any other rows, and give nonrespondents as missing."
        )
    return []
