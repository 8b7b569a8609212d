"""What is not data in a sheet or text file: titles above the header, totals and notes below."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from ..samples import warn
from .values import BLANK, key, shown

Row: TypeAlias = Sequence[Any]

HEADER_ROWS = 50  # the header must be this near the top
FOOTER_ROWS = 10

_TOTAL = re.compile(
    r"((grand )?totals?|sum|totale|totaal|gesamt|summe|insgesamt|suma)( ?\(.*\))?:?"
)
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]|\S+ \S+ \S+")


def filled(row: Row) -> list[Any]:
    return [cell for cell in row if cell is not None and str(cell).strip()]


def is_total(cell: Any) -> bool:
    return _TOTAL.fullmatch(str(key(cell))) is not None


def header_position(rows: Sequence[Row], name: str) -> int | None:
    """The fullest of the top rows that hold this name: a title may repeat it."""
    holding = [i for i, row in enumerate(rows) if key(name) in set(map(key, row)) - {BLANK}]
    return max(holding, key=lambda i: len(filled(rows[i])), default=None)


def footer_length(tail: Sequence[Row], width: int, first_column: set[Any], file: str) -> int:
    """How many of the last filled rows are totals or notes. `first_column` holds the keys seen
    earlier in that column, if it is a needed one: a value that people gave is no footer."""
    length = 0
    for row in reversed(tail):
        cells = filled(row)
        alone = width > 1 and len(cells) == 1 and bool(filled(row[:1]))
        if key(cells[0]) in first_column:
            break
        if not (is_total(cells[0]) or (alone and _NOTE.match(str(key(cells[0]))))):
            break
        warn(f'{file}: the closing row "{shown(cells[0])}" was left out, as a total or a note.')
        length += 1
    return length
