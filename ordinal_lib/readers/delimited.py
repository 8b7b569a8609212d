"""CSV and TSV files as people save them."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import chain, islice
from pathlib import Path
from statistics import mode
from typing import TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column
from ordinal_lib.display import counted

from . import encodings, records
from .encodings import undecodable
from .layout import (
    HEADER_ROWS,
    TAIL_ROWS,
    Body,
    Header,
    Numbers,
    Row,
    answers_in,
    filled,
    find_header,
    people,
)

DELIMITERS = ",;\t|"
WHOLE_LINE = "\x1f"  # as the delimiter of a one-column file, whose answers may hold commas
TOP = 1 << 22  # characters in which to look for the header

_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"

_SHORT = (
    "had fewer fields than the header. The last columns there were read as blank; check that the "
    "file is whole."
)
_PADDED = (
    "ended in a blank field that the others lack. If a value there holds the delimiter, the "
    "columns after it were shifted: put quotes around it."
)


@contextmanager
def _opened(path: Path, encoding: str) -> Iterator[TextIO]:
    try:
        with path.open(encoding=encoding) as file:
            yield file
    except UnicodeError:
        raise undecodable(path, encoding) from None


def read_grid(path: Path, encoding: str | None, heading: str = "") -> tuple[list[Row], str]:
    """All the rows of a small file, split by the delimiter that shows this heading, or else by the
    one that makes the most regular table of numbers."""
    used = encodings.of_text_file(path, encoding)
    with _opened(path, used) as file:
        top = records.next_lines(file, TOP)

    def regularity(delimiter: str) -> tuple[int, bool]:
        rows = _top_rows(top, delimiter)
        widths = [sum(map(_is_number, row[1:])) for row in rows]
        # In a tie the commas are the ones inside the numbers or labels.
        return max(map(widths.count, filter(None, widths)), default=0), delimiter != ","

    delimiter = _find_header(top, [heading])[1] if heading else max(DELIMITERS, key=regularity)
    width = max(map(len, _top_rows(top, delimiter)), default=1)
    with _opened(path, used) as file:
        tables = [block.table for block in records.blocks(file, path.name, delimiter, width, None)]
    rows = [row for table in tables for row in records.as_rows(table) if filled(row)]
    encodings.warn_of_guess(path.name, used, encoding, chain(*rows))
    return [row for row in rows if not re.fullmatch(r"sep=.?\s*", "".join(row))], delimiter


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+\d.,'’%\seE]*\d[%\s]*", cell) is not None


def _top_rows(text: bytes, delimiter: str) -> list[list[str]]:
    """The first records. Few lines hold them, unless the headings have many line breaks."""
    for lines in (HEADER_ROWS, 4 * HEADER_ROWS, 400 * HEADER_ROWS):
        top = records.parse(b"".join(islice(BytesIO(text), lines)), delimiter, 1).table
        if len(top) >= HEADER_ROWS:
            break
    return records.as_rows(top[:HEADER_ROWS])


def _find_header(top: bytes, wanted: Sequence[str]) -> tuple[Header, str, list[list[str]]]:
    """By the delimiter that gives the most columns, among those that show the wanted ones."""
    tops = {delimiter: _top_rows(top, delimiter) for delimiter in (WHOLE_LINE, *DELIMITERS)}
    headers = {delimiter: find_header(rows, wanted) for delimiter, rows in tops.items()}
    showing = [each for each, header in headers.items() if header.shows(wanted)]
    delimiter = max(showing or tops, key=lambda each: len(headers[each].names))
    return headers[delimiter], delimiter, tops[delimiter]


def read_columns(path: Path, wanted: Sequence[str], encoding: str | None) -> dict[str, Column]:
    used = encodings.of_text_file(path, encoding)
    with _opened(path, used) as file:
        header, delimiter, top = _find_header(records.next_lines(file, TOP), wanted)
    try:
        positions = header.positions(wanted, path.name)
    except ValueError:
        encodings.warn_of_guess(path.name, used, encoding, header.names)
        raise
    below = [row for row in top[header.end :] if filled(row)]
    width = max(mode([len(row) for row in below] or [0]), _named(header))
    # A row can be empty only where the fullest column is blank, and that is seldom.
    fullness = Counter(at for row in below for at in range(width) if filled(row[at : at + 1]))
    fullest = max([*positions.values(), *range(width)], key=fullness.__getitem__)
    needed = sorted({*positions.values(), fullest})
    with _opened(path, used) as file:
        blocks = records.blocks(file, path.name, delimiter, width, needed)
        numbers = [at for name, at in positions.items() if isinstance(name, Numbers)]
        body = _body(blocks, header, fullest, numbers, path.name)
    columns = people(body, header, positions, path.name)
    for column in columns.values():
        column.decimal_comma = delimiter == ";"
    encodings.warn_of_guess(path.name, used, encoding, answers_in(columns, wanted))
    return columns


def _named(header: Header) -> int:
    """How many fields reach as far as the last column that has a name."""
    return max(at for at, name in enumerate(header.names) if name.strip()) + 1


def _body(
    blocks: Iterator[records.Block], header: Header, fullest: int, numbers: list[int], file: str
) -> Body:
    tables, empty = [], []
    floats = {at: array("d") for at in numbers}  # these grow in place, and need no joining
    odd: dict[str, tuple[int, int]] = {}  # for each doubt, how many rows, and the first one's line
    last: list[tuple[records.Block, Array, int]] = []  # the blocks that hold the last filled rows
    start = -header.end  # of each block, counted from the first row below the header
    for block in blocks:
        blank = _blank(block.table.select([str(fullest)]))
        blank = _blank(block.columns()) if blank.any() else blank
        rows = ~blank
        rows[: max(-start, 0)] = False
        _refuse_long(block, rows, len(header.names), file)
        padded = np.flatnonzero(rows & (block.widths > max(block.width, len(header.names))))
        for doubt, found in ((_SHORT, _short(block, rows, _named(header))), (_PADDED, padded)):
            if found.size:
                count, line = odd.get(doubt) or (0, block.line_of(found[0]))
                odd[doubt] = count + len(found), line
        if rows.any():
            last = [*last[-1:], (block, np.flatnonzero(rows)[-TAIL_ROWS:], start)]
        for at, values in floats.items():
            values.frombytes(_as_floats(block.table[str(at)]).to_numpy().tobytes())
        tables.append(block.table.drop_columns(list(map(str, numbers))))
        empty.append(blank)
        start += len(blank)
    for doubt, (count, line) in odd.items():
        warn(f"{file}: {counted(count, 'row')}, from line {line}, {doubt}")
    table = pa.concat_tables(tables)[header.end :].combine_chunks()
    columns = {
        int(at): pd.Series(pd.arrays.ArrowExtensionArray(table[at])) for at in table.column_names
    }
    for at, values in floats.items():
        columns[at] = pd.Series(np.frombuffer(values)[header.end :], copy=False)
    return Body(columns, np.concatenate(empty)[header.end :], _tail(last))


def _as_floats(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """With null for any text that is not a number."""
    try:
        return text.cast(pa.float64())
    except pa.ArrowInvalid:
        text = pc.replace_substring(pc.utf8_trim_whitespace(text), ",", ".")
        return pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())


def _blank(table: pa.Table) -> Array:
    """Whether each record holds nothing but spaces in these columns."""
    blank = np.ones(len(table), bool)
    for column in table.columns:
        nothing = pc.or_(pc.equal(pc.binary_length(column), 0), pc.utf8_is_space(column))
        blank &= nothing.fill_null(True).to_numpy()
    return blank


def _refuse_long(block: records.Block, rows: Array, width: int, file: str) -> None:
    """Extra fields are harmless if blank, as where every row ends with a delimiter."""
    if (widest := block.widths[rows].max(initial=0)) <= width:
        return
    if (long := np.flatnonzero(rows & ~_blank(block.columns(range(width, widest))))).size:
        raise ValueError(
            f"{file}, line {block.line_of(long[0])}, has {block.widths[long[0]]} fields but the "
            f"header has {width}. Put quotes around any value that holds the delimiter. If "
            "every row starts with a row name, as from R, add a heading for it."
        )


def _short(block: records.Block, rows: Array, width: int) -> Array:
    """The rows with too few fields, other than notes."""
    short = rows & (block.widths < width)
    if (alone := short & (block.widths == 1)).any():
        short &= ~(alone & pc.match_substring_regex(block.columns([0])[0], r"\S +\S").to_numpy())
    return np.flatnonzero(short)


def _tail(last: list[tuple[records.Block, Array, int]]) -> list[tuple[int, Row]]:
    tail: list[tuple[int, Row]] = []
    for block, places, start in reversed(last):
        if len(tail) < TAIL_ROWS:
            tail[:0] = zip((places + start).tolist(), records.as_rows(block.columns().take(places)))
    return tail
