"""The shape of a text file's rows. pandas reads only the needed columns, so it would notice
neither an empty row nor one shifted by a stray delimiter."""

import csv
import io
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, TextIO

import numpy as np

from ordinal_lib.checks import warn

from .layout import FOOTER_ROWS, Row, filled

BLOCK = 1 << 20


class Header(NamedTuple):
    names: list[str]
    delimiter: str
    line: int


class Scan:
    """Reads the rest of `text`. Blocks of plainly regular rows are only counted."""

    def __init__(self, text: TextIO, header: Header, file: str) -> None:
        self.header, self.file = header, file
        self.records, self.line, self.spaced = 0, header.line + 1, False
        self.empty: list[int] = []
        self.short: list[int] = []
        self.tail: deque[tuple[int, Row]] = deque(maxlen=FOOTER_ROWS)
        unread: list[tuple[int, str]] = []
        while block := text.read(BLOCK) + text.readline():
            self.spaced |= '"' in block and f'{header.delimiter} "' in block
            if count := self._regular_rows(block):
                unread = [*unread[-1:], (self.records, block)]
                self.records, self.line = self.records + count, self.line + count
            else:
                self._keep_tail(unread)
                self._parse(block, text)
        self._keep_tail(unread)
        if self.short:
            warn(
                f"{file}: {len(self.short):,} rows, from line {self.short[0]}, are shorter than "
                "the header. Their last columns were read as blank; check that the file is whole."
            )

    def _regular_rows(self, block: str) -> int:
        """The number of rows if each is one line, full width and not empty; otherwise 0."""
        codes = np.frombuffer(f"\n{block}".encode(), np.uint8)
        is_mark = codes == ord("\n")
        if '"' in block:
            is_mark |= codes == ord('"')
        marks = np.flatnonzero(is_mark)
        is_quote = codes[marks] == ord('"')
        quoted = np.cumsum(is_quote) % 2 == 1
        if not block.endswith("\n") or quoted[~is_quote].any():
            return 0
        delimiters = np.add.reduceat(codes == ord(self.header.delimiter), marks, dtype=np.uint32)
        per_line = np.add.reduceat(delimiters * ~quoted, np.flatnonzero(~is_quote))[:-1]
        if (per_line != len(self.header.names) - 1).any():
            return 0
        ends, padding = marks[~is_quote], f'{self.header.delimiter} \t\n"\xa0'.encode()
        pads = np.zeros(256, bool)
        pads[[*padding]] = True
        first, second = (pads[codes.take(ends[:-1] + i, mode="clip")] for i in (1, 2))
        doubtful = np.flatnonzero(first & (second | (codes[ends[:-1] + 1] == ord("\n"))))
        lines = (codes[ends[i] : ends[i + 1]].tobytes() for i in doubtful)
        return len(per_line) if all(line.strip(padding) for line in lines) else 0

    def _reader(self, lines: Iterator[str]) -> Any:
        return csv.reader(lines, delimiter=self.header.delimiter, skipinitialspace=True)

    def _keep_tail(self, unread: list[tuple[int, str]]) -> None:
        for first, block in unread:
            last = deque(enumerate(block.split("\n")[:-1], first), FOOTER_ROWS)
            self.tail.extend((record, next(self._reader(iter([line])))) for record, line in last)
        unread.clear()

    def _parse(self, block: str, rest: TextIO) -> None:
        names, lines = self.header.names, io.StringIO(block)
        named = max(i for i, name in enumerate(names) if name.strip()) + 1
        reader = self._reader(chain(lines, rest))
        while lines.tell() < len(block):
            number, row = self.line + reader.line_num + 1, next(reader)
            if filled(row[len(names) :]):
                raise ValueError(
                    f"{self.file}, line {number}, has {len(row)} fields but the header has "
                    f"{len(names)}. Put quotes around any value that holds the delimiter."
                )
            if "".join(row).strip():
                self.tail.append((self.records, row))
                is_note = len(row) == 1 and " " in row[0].strip()
                self.short += [number] * (len(row) < named and not is_note)
            else:
                self.empty.append(self.records)
            self.records += 1
        self.line += reader.line_num
