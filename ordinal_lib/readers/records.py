"""The records of a text file, as pyarrow's parser finds them.

The parser forgives a stray quote, and takes every row up to the next one for a single value. That
would lose rows in silence, so we check the quotes ourselves.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ordinal_lib._utils.checks import Array, warn

BLOCK = 1 << 20  # characters parsed at a time, which bounds the memory that other columns take
LONGEST_RECORD = 1 << 25  # bytes; a longer one is a quote that was never closed

REMEDY = 'Delete it, or put the whole value in quotes and write each quote inside it as "".'


@dataclass
class Block:
    """Whole records, with the chosen columns as text. A short record's last fields are null."""

    text: bytes
    delimiter: str
    width: int  # that most records have; the others take longer
    table: pa.Table
    widths: Array  # how many fields each record has
    unfinished: bytes  # a last record whose quote is still open
    first_line: int = 1

    def columns(self, positions: Sequence[int] | None = None) -> pa.Table:
        """Other columns of the same records, or all of them."""
        return parse(self.text, self.delimiter, self.width, positions).table

    def line_of(self, record: int) -> int:
        earlier = self.columns()[:record].columns
        breaks = sum(pc.sum(pc.count_substring(each, "\n")).as_py() or 0 for each in earlier)
        return int(self.first_line + record + breaks)


def blocks(
    file: TextIO, name: str, delimiter: str, width: int, columns: Sequence[int] | None
) -> Iterator[Block]:
    line, unfinished = 1, b""
    size = BLOCK * min(1 + len(columns or ()) // 10, 8)  # each column has a fixed cost in a block
    while len(unfinished) < LONGEST_RECORD and (text := next_lines(file, size)):
        block = parse(unfinished + text, delimiter, width, columns)
        block.first_line, unfinished = line, block.unfinished
        lines = int(np.count_nonzero(np.frombuffer(block.text, np.uint8) == ord("\n")))
        if lines > len(block.table):
            check_quotes(block.text, delimiter, width, name, line)
        line += lines
        yield block
    if unfinished:
        raise unclosed_quote(name, line)


def next_lines(file: TextIO, size: int) -> bytes:
    text = file.read(size) + file.readline()
    return (text if text.endswith("\n") or not text else f"{text}\n").encode()


def as_rows(table: pa.Table) -> list[list[str]]:
    rows = zip(*(column.to_pylist() for column in table.columns))
    return [[cell for cell in row if cell is not None] for row in rows]


def parse(text: bytes, delimiter: str, width: int, columns: Sequence[int] | None = None) -> Block:
    """`text` starts where a record does, and ends with a line."""
    text = with_standard_quotes(text, delimiter)
    # The parser hands back the text of a record that is too wide. So this probe comes back alone,
    # or else behind the start of a record that the text cut short.
    probe = f'x"{delimiter * width}'
    table, ragged = _parsed(text + probe.encode(), delimiter, width, columns)
    unfinished = ragged.pop().text.removesuffix(probe).encode()
    widths = np.full(len(table) + len(ragged), width)
    by_width = defaultdict(list)
    for record in ragged:
        widths[record.number - 1] = record.actual_columns
        by_width[record.actual_columns].append(f"{record.text}\n")
    if ragged:  # each is parsed again at its own width, and put back in its place
        tables = {width: table} | {
            other: _parsed("".join(texts).encode(), delimiter, other, columns)[0]
            for other, texts in by_width.items()
        }
        table = pa.concat_tables(map(tables.get, sorted(tables)), promote_options="default")
        table = table.take(np.argsort(np.argsort(widths, kind="stable")))
    return Block(text[: len(text) - len(unfinished)], delimiter, width, table, widths, unfinished)


def _parsed(
    text: bytes, delimiter: str, width: int, columns: Sequence[int] | None
) -> tuple[pa.Table, list[csv.InvalidRow]]:
    ragged = []

    def set_aside(record: csv.InvalidRow) -> str:
        ragged.append(record)
        return "skip"

    names = list(map(str, range(width)))
    chosen = names if columns is None else list(map(str, columns))
    table = csv.read_csv(
        pa.BufferReader(text),
        # One thread, or the records set aside would have no numbers.
        csv.ReadOptions(use_threads=False, block_size=len(text) + 1, column_names=names),
        csv.ParseOptions(
            delimiter=delimiter,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        csv.ConvertOptions(
            column_types=dict.fromkeys(chosen, pa.string()),
            include_columns=chosen,
            include_missing_columns=True,
            check_utf8=False,
        ),
    )
    return table, ragged


def unclosed_quote(file: str, line: int) -> ValueError:
    return ValueError(f"{file}, line {line}, opens quotes that are not closed. {REMEDY}")


def check_quotes(text: bytes, delimiter: str, width: int, file: str, first_line: int) -> None:
    """Look at each quoted value that runs over several lines."""
    mark, swallowing = delimiter.encode(), []
    for start, end in _values_over_lines(text, re.escape(mark)):
        last = text.index(b"\n", end)
        if text[end:last].lstrip(b" ")[:1] not in (mark, b""):
            raise unclosed_quote(file, first_line + text.count(b"\n", 0, start))
        first = text.rfind(b"\n", 0, start) + 1
        lines = [line for line in text[first:last].split(b"\n") if line.strip()]
        like_rows = sum(line.count(mark) == width - 1 for line in lines)
        # A comma in prose has a space after it, but so have the delimiters of some files.
        spaced = mark + b" " in text[first:start] + text[end:last]
        unlike_prose = re.search(re.escape(mark) + (rb"." if spaced else rb"\S"), text[start:end])
        if unlike_prose and like_rows > len(lines) / 2:
            swallowing.append(start)
    if swallowing:
        line = first_line + text.count(b"\n", 0, swallowing[0])
        warn(
            f"{file}, line {line}, opens quotes around lines that look like rows of their own, but "
            f"were read as one value. Is the quote a stray one? {REMEDY}"
        )


def _values_over_lines(text: bytes, mark: bytes) -> Iterator[tuple[int, int]]:
    on_one_line = rb'"[^"\n]*+(?:""[^"\n]*+)*+"'
    inside_a_value = rb'(?<=[^%s\n])"' % mark  # as in 5" nails, which opens nothing
    # `find` crosses a long stretch without quotes faster than a pattern does.
    harmless = re.compile(rb'(?:(?:%s|%s)[^"]{0,200}+)++' % (inside_a_value, on_one_line))
    quoted, end = re.compile(rb'"[^"]*+(?:""[^"]*+)*+"'), 0
    while (start := text.find(b'"', end)) >= 0:
        match = harmless.match(text, start) or quoted.match(text, start)
        end = match.end() if match else len(text)
        if match and match.re is quoted:
            yield start, end


def with_standard_quotes(text: bytes, delimiter: str) -> bytes:
    """The parser knows neither a quote that follows a space, nor R's backslash before one."""
    if b'"' not in text:
        return text
    codes, mark = np.frombuffer(text, np.uint8), re.escape(delimiter.encode())
    if ((codes[1:] == ord('"')) & (codes[:-1] == ord(" "))).any():
        text = re.sub(mark + rb' +"(?!")', f'{delimiter}"'.encode(), text)
    if b"\\" in text and re.search(rb'\\"[^%s\n"]' % mark, text):  # no closing quote looks so
        text = text.replace(b'\\"', b'""')
    return text
