"""Which rows under the header are people: not the empty ones, nor the totals and notes below."""

import re
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.samples.columns import Column
from ordinal_lib.samples.sums import is_total
from ordinal_lib.samples.tables import IF_LONG
from ordinal_lib.samples.values import key, shown

from .headers import Header, Row, filled, width_of

FOOTER_ROWS = 10
LONG_FORM_COLUMNS = 5  # at most: the answer, its count and a few that name the sample
TAIL_ROWS = 100  # that are read whole, to tell a footer from the people above it

_STATISTIC = re.compile(
    r"((average|avg|mean|median)( score)?|(std\.?|standard) dev\w*|count|base|n ?=.*"
    r"|promedio|moyenne|mittelwert|gemiddelde)[.:]?"
)
_COUNTS = re.compile(r"_?(n|counts?|freq|frequency|size|people|respondents|0)")  # pandas writes 0
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]")


class Body(NamedTuple):
    """The rows under the header."""

    columns: Mapping[int, pd.Series]  # the needed ones, by position
    empty: Array  # whether each row is blank in every column
    tail: Sequence[tuple[int, Row]]  # the last filled rows, whole, with their positions
    typed: bool = True  # so that a few words alone in a closing row are likely to be a note


def is_person(body: Body, header: Header, positions: Mapping[str, int], file: str) -> Array:
    person, width = ~body.empty, width_of(header.names)
    if width == 1 and body.empty.any():
        warn(
            f"{file} has one column, so an empty row counts as nonresponse. It has "
            f"{body.empty.sum():,}. Delete any that are not people."
        )
        person[:] = True
    earlier = None
    if 0 in positions.values() and body.tail:
        above = body.columns[0].iloc[: body.tail[-FOOTER_ROWS:][0][0]]
        spread = above.iloc[:: len(above) // 100_000 + 1].dropna().astype(str)
        earlier = set(map(key, spread.unique()[:1000]))
    footer = _footer(body, width, earlier)
    for row in footer:
        warn(
            f'{file}: the closing row "{shown(filled(row)[0])}" was left out, as a total or a '
            "note. If it is a person, move it up."
        )
    if footer:
        person[body.tail[-len(footer)][0] :] = False
    if _is_long_form([row for _, row in body.tail], header.names, next(iter(positions.values()))):
        warn(
            f'{file}: each row was read as one person, but the column "{shown(header.names[-1])}" '
            f"looks like counts. {IF_LONG} If the rows are people, rename that column."
        )
    return person


def _is_long_form(rows: Sequence[Row], names: Row, answers: int) -> bool:
    """A row for each answer in each sample, and then how many gave it. Nobody has an id."""
    last = len(names) - 1
    if not (answers < last < LONG_FORM_COLUMNS and _COUNTS.fullmatch(str(key(names[last])))):
        return False
    cells = [tuple(map(key, row[:last])) for row in rows if len(row) > last]
    others = (each for at, each in enumerate(zip(*cells)) if at != answers and filled([names[at]]))
    return len(set(cells)) == len(cells) > 1 and all(len(set(c)) < len(c) for c in others)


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


def _is_numbered(row: Row) -> bool:
    return bool(row) and isinstance(key(row[0]), int)


def _footer(body: Body, width: int, first_column: set[Any] | None) -> Sequence[Row]:
    """The last rows, if they are totals or notes. `first_column` holds the keys seen earlier in
    that column, if it is a needed one: a value that people gave is no footer."""

    def is_footer(row: Row, statistics: bool) -> bool:
        if not (cells := filled(row)) or key(cells[0]) in (first_column or ()):
            return False
        text, labelled = str(key(cells[0])), bool(filled(row[:1]))
        wordy = _NOTE.match(text) or (body.typed and len(text.split()) > 2)
        is_note = labelled and width > 1 and len(cells) == 1 and wordy
        is_statistic = labelled and statistics and _STATISTIC.fullmatch(text)
        return bool(is_total(text) or is_note or is_statistic)

    tail = [row for _, row in body.tail]
    last = list(reversed(tail[-FOOTER_ROWS:]))
    # Under numbered people, one statistic that we know vouches for the named rows beside it.
    named = list(takewhile(lambda row: not _is_numbered(row) and filled(row[:1]), last))
    numbered = tail[: len(tail) - len(named)]
    if first_column is None and numbered and all(map(_is_numbered, numbered)):
        if any(_STATISTIC.fullmatch(str(key(row[0]))) for row in named):
            return named
    footer = list(takewhile(lambda row: is_footer(row, first_column is None), last))
    # "Average" is also an answer, and then people above the footer have it too.
    above = {key(row[0]) for row in tail[: len(tail) - len(footer)] if row}
    return list(takewhile(lambda row: is_footer(row, key(row[0]) not in above), footer))
