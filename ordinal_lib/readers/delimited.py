"""CSV and TSV files as people save them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ordinal_lib.checks import Array, warn
from ordinal_lib.samples.columns import Column

from . import encodings, records
from .headers import HEADER_ROWS, Header, Row, filled, find_header
from .layout import FOOTER_ROWS, Body, people

DELIMITERS = ",;\t|"
WHOLE_LINE = "\x1f"  # as the delimiter of a one-column file, whose answers may hold commas
TOP = 1 << 22  # characters in which to look for the header


@contextmanager
def _opened(path: Path, encoding: str) -> Iterator[TextIO]:
    try:
        with path.open(encoding=encoding) as file:
            yield file
    except UnicodeError:
        raise ValueError(
            f"{path.name} has bytes that are not {encoding} text. Give its encoding."
        ) from None


def read_grid(path: Path, encoding: str | None) -> tuple[list[Row], str]:
    """All the rows of a small file, split by the delimiter that makes the most regular table."""
    used = encodings.of_text_file(path, encoding)
    with _opened(path, used) as file:
        top = records.next_lines(file, TOP)

    def regularity(delimiter: str) -> tuple[int, bool]:
        rows = _top_rows(top, delimiter)
        widths = [sum(map(_is_number, row[1:])) for row in rows]
        # In a tie the commas are the ones inside the numbers or labels.
        return max(map(widths.count, filter(None, widths)), default=0), delimiter != ","

    delimiter = max(DELIMITERS, key=regularity)
    width = max(map(len, _top_rows(top, delimiter)), default=1)
    with _opened(path, used) as file:
        tables = [block.table for block in records.blocks(file, path.name, delimiter, width, None)]
    rows = [row for table in tables for row in records.as_rows(table) if filled(row)]
    if used == encodings.GUESS and not encoding:
        encodings.warn_of_guess(path.name, chain(*rows))
    return [row for row in rows if not re.fullmatch(r"sep=.?\s*", "".join(row))], delimiter


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+\d.,'’%\seE]*\d[%\s]*", cell) is not None


def _top_rows(text: bytes, delimiter: str) -> list[list[str]]:
    """The first records. Few lines hold them, unless the headings have many line breaks."""
    for lines in (2 * HEADER_ROWS, 200 * HEADER_ROWS):
        top = b"".join(line + b"\n" for line in text.split(b"\n", lines)[:-1])
        if len(rows := records.rows_of(top, delimiter, HEADER_ROWS)) == HEADER_ROWS:
            break
    return rows


def _find_header(top: bytes, name: str) -> tuple[Header, str, list[list[str]]]:
    """By the delimiter that gives the most columns, among those that show the name."""
    tops = {delimiter: _top_rows(top, delimiter) for delimiter in (WHOLE_LINE, *DELIMITERS)}
    headers = {delimiter: find_header(rows, name) for delimiter, rows in tops.items()}
    showing = [each for each, header in headers.items() if header.matches(name)]
    delimiter = max(showing or tops, key=lambda each: len(headers[each].names))
    return headers[delimiter], delimiter, tops[delimiter]


def read_columns(path: Path, wanted: Sequence[str], encoding: str | None) -> dict[str, Column]:
    used = encodings.of_text_file(path, encoding)
    with _opened(path, used) as file:
        header, delimiter, top = _find_header(records.next_lines(file, TOP), wanted[0])
    try:
        positions = header.positions(wanted, path.name)
    except ValueError:
        if used == encodings.GUESS and not encoding:
            encodings.warn_of_guess(path.name, header.names)
        raise
    # A row can be empty only where the fullest column is blank, and that is seldom.
    below = [row for row in top[header.end :] if len(row) >= len(header.names)]
    fullest = int(np.argmax([len(filled(cells)) for cells in zip(header.names, *below)]))
    needed = sorted({*positions.values(), fullest})
    with _opened(path, used) as file:
        blocks = records.blocks(file, path.name, delimiter, len(header.names), needed)
        body = _body(blocks, header, fullest, path.name)
    columns = people(body, header, positions, path.name)
    if used == encodings.GUESS and not encoding:
        encodings.warn_of_guess(path.name, columns[wanted[0]].data.unique())
    return columns


def _body(blocks: Iterator[records.Block], header: Header, fullest: int, file: str) -> Body:
    tables, empty, short, above = [], [], list[int](), header.end
    last: list[tuple[records.Block, Array, int]] = []  # the blocks that hold the last filled rows
    count = -header.end  # rows so far, counted from the first below the header
    for block in blocks:
        ragged = [record for record in block.ragged if record.number > above]
        lacking = _short_records(block, ragged, header, file)
        short += [block.line_of(lacking[0]) if lacking and not short else 0] * len(lacking)
        blank = _blank([block.table[str(fullest)]])
        blank = _blank(block.in_full().columns) if blank.any() else blank
        tables.append(block.table)
        empty.append(blank)
        if not blank.all():
            last = [*last[-1:], (block, np.flatnonzero(~blank)[-FOOTER_ROWS:], count)]
        above, count = above - len(blank), count + len(blank)
    if short:
        warn(
            f"{file}: {len(short):,} rows, from line {short[0]}, are shorter than the header. "
            "Their last columns were read as blank; check that the file is whole."
        )
    table = pa.concat_tables(tables)[header.end :].combine_chunks()
    columns = {
        int(at): pd.Series(pd.arrays.ArrowExtensionArray(table[at])) for at in table.column_names
    }
    return Body(columns, np.concatenate(empty)[header.end :], _tail(last))


def _blank(columns: Sequence[pa.ChunkedArray]) -> Array:
    lengths = (pc.binary_length(pc.utf8_trim_whitespace(each)).fill_null(0) for each in columns)
    return np.asarray(sum(length.to_numpy() for length in lengths) == 0)


def _tail(last: list[tuple[records.Block, Array, int]]) -> list[tuple[int, Row]]:
    tail: list[tuple[int, Row]] = []
    for block, places, first in reversed(last):
        if len(tail) < FOOTER_ROWS:
            tail[:0] = zip((places + first).tolist(), records.as_rows(block.in_full().take(places)))
    return [(place, row) for place, row in tail if place >= 0]


def _short_records(
    block: records.Block, ragged: list[records.csv.InvalidRow], header: Header, file: str
) -> list[records.csv.InvalidRow]:
    """Those that lack a named column, other than notes. One with extra values is an error."""
    if not ragged:
        return []
    named = max(at for at, name in enumerate(header.names) if name.strip()) + 1
    rows = records.as_rows(block.in_full().take([record.number - 1 for record in ragged]))
    short = []
    for record, row in zip(ragged, rows):
        if filled(row[block.width :]):
            raise ValueError(
                f"{file}, line {block.line_of(record)}, has {len(row)} fields but the header has "
                f"{block.width}. Put quotes around any value that holds the delimiter."
            )
        is_note = len(row) == 1 and " " in row[0].strip()
        if len(row) < named and filled(row) and not is_note:
            short.append(record)
    return short
