"""Which rows under the header are people: not the empty ones, nor the totals and notes below."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.samples.columns import Column
from ordinal_lib.samples.sums import is_total
from ordinal_lib.samples.values import key, shown

from .headers import Header, Row, filled, width_of

FOOTER_ROWS = 10

_STATISTIC = re.compile(r"(average|mean|median|count|base|n ?=.*):?")
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]|\S+ \S+ \S+")


class Body(NamedTuple):
    """The rows under the header."""

    columns: Mapping[int, pd.Series]  # the needed ones, by position
    empty: Array  # whether each row is blank in every column
    tail: Sequence[tuple[int, Row]]  # the last filled rows, whole, with their positions


def is_person(body: Body, header: Header, positions: Mapping[str, int], file: str) -> Array:
    person, width = ~body.empty, width_of(header.names)
    if width == 1 and body.empty.any():
        warn(
            f"{file} has one column, so its {body.empty.sum():,} empty rows count as nonresponse. "
            "Delete them if they are not people."
        )
        person[:] = True
    earlier = None
    if 0 in positions.values() and body.tail:
        earlier = set(map(key, body.columns[0].iloc[: body.tail[0][0]].unique()[:1000]))
    if footer := _footer_length([row for _, row in body.tail], width, earlier, file):
        person[body.tail[-footer][0] :] = False
    return person


def people(
    body: Body, header: Header, positions: Mapping[str, int], file: str
) -> dict[str, Column]:
    return columns_of(body, positions, is_person(body, header, positions, file))


def columns_of(body: Body, positions: Mapping[str, int], person: Array) -> dict[str, Column]:
    rows: Any = slice(None) if person.all() else person
    return {
        name: Column(name, body.columns[at].iloc[rows].reset_index(drop=True))
        for name, at in positions.items()
    }


def _footer_length(
    tail: Sequence[Row], width: int, first_column: set[Any] | None, file: str
) -> int:
    """How many of the last filled rows are totals or notes. `first_column` holds the keys seen
    earlier in that column, if it is a needed one: a value that people gave is no footer."""
    length = 0
    for row in reversed(tail):
        cells = filled(row)
        if not cells or (first_column and key(cells[0]) in first_column):
            break
        alone = width > 1 and len(cells) == 1 and bool(filled(row[:1]))
        text = str(key(cells[0]))
        statistic = first_column is None and filled(row[:1]) and _STATISTIC.fullmatch(text)
        if not (is_total(text) or statistic or (alone and _NOTE.match(text))):
            break
        warn(f'{file}: the closing row "{shown(cells[0])}" was left out, as a total or a note.')
        length += 1
    return length


class Formula(NamedTuple):
    """A workbook's cell whose result was never calculated."""

    cell: str
    text: str


def refuse_formulas(cells: Iterable[Any], file: str) -> None:
    for cell in cells:
        if isinstance(cell, Formula):
            raise ValueError(
                f"{file}: cell {cell.cell} holds the formula {cell.text}, which was never "
                "calculated. Open the file in Excel and save it, or replace formulas by values."
            )
