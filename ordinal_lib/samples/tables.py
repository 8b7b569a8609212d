"""From a table of counts, in a file or in pandas, to Counts."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from .columns import Column
from .counting import count
from .counts import Counts
from .given import CountTable
from .rows import check_rows
from .scales import Found, Scale, order_entries
from .sums import rows_to_keep
from .values import BLANK, as_list, is_tagged, key, shown

MISSING_ROWS = "missing", "(missing)", "nonresponse", "non-response"
IF_LONG = (
    "Counts with a row for each answer in each sample must be pivoted, to a column for each "
    "sample, and read as a table of counts."
)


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
    kept = rows_to_keep(table, classed, has_order=order is not None)
    labels, counts = [row for row, keep in zip(table.labels, kept) if keep], table.counts[kept]
    check_names("row", labels, table.source)
    column = Column(table.source, pd.Series(labels, dtype=object))
    if order is None:
        order = [row for row in labels if key(row) not in no_answer and not is_tagged(key(row))]
        check_rows(order, table._replace(labels=labels, counts=counts))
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
        raise ValueError(
            f"{source} has counts in a {kind} with no name. If those people gave no answer, "
            "call them missing. If not, name or delete it."
        )
    if repeated := [shown(name) for name in names if times[key(name)] > 1]:
        raise ValueError(
            f'{source} has more than one {kind} "{repeated[0]}". Merge or rename them; '
            f"if there is one row per person, name the variable. {IF_LONG}"
        )
