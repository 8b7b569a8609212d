"""What is not data in a sheet or text file: titles above the header, totals and notes below."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from ordinal_lib.checks import warn
from ordinal_lib.samples.values import BLANK, key, shown

Row: TypeAlias = Sequence[Any]

HEADER_ROWS = 50  # the header must be this near the top
FOOTER_ROWS = 10

_TOTAL = re.compile(
    r"((grand |valid |sub-?)?totals?|sum|totale|totaal|gesamt|summe|insgesamt|suma)( ?\(.*\))?:?"
)
_STATISTIC = re.compile(r"(average|mean|median|count|base|n ?=.*):?")
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]|\S+ \S+ \S+")


def filled(row: Row) -> list[Any]:
    return [cell for cell in row if cell is not None and str(cell).strip()]


def width_of(header: Row) -> int:
    """A table's first heading is often left blank."""
    return len(filled(header)) + (not filled(header[:1]) and bool(filled(header[1:2])))


def is_total(cell: Any) -> bool:
    return _TOTAL.fullmatch(str(key(cell))) is not None


def header_position(rows: Sequence[Row], name: str) -> int | None:
    """The first row that holds this name, passing over a title that is only the name."""
    holding = [i for i, row in enumerate(rows) if key(name) in set(map(key, row)) - {BLANK}]
    return max(holding, key=lambda i: width_of(rows[i]) > 1, default=None)


def footer_length(tail: Sequence[Row], width: int, first_column: set[Any] | None, file: str) -> int:
    """How many of the last filled rows are totals or notes. `first_column` holds the keys seen
    earlier in that column, if it is a needed one: a value that people gave is no footer."""
    length = 0
    for row in reversed(tail):
        cells = filled(row)
        alone = width > 1 and len(cells) == 1 and bool(filled(row[:1]))
        text = str(key(cells[0]))
        if first_column and key(cells[0]) in first_column:
            break
        statistic = first_column is None and filled(row[:1]) and _STATISTIC.fullmatch(text)
        if not (is_total(text) or statistic or (alone and _NOTE.match(text))):
            break
        warn(f'{file}: the closing row "{shown(cells[0])}" was left out, as a total or a note.')
        length += 1
    return length
