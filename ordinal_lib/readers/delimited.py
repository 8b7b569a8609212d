"""CSV and TSV files as people save them."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from ordinal_lib.checks import warn
from ordinal_lib.samples.columns import find_name

from .layout import HEADER_ROWS, Row, filled, header_position
from .scan import Header, Scan

DELIMITERS = ",;\t|"
WHOLE_LINE = "\x1f"  # as the delimiter of a one-column file, whose answers may hold commas
GUESSED_ENCODING = "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def find_encoding(path: Path, given: str | None) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, encoding in _MARKS.items():
            if head.startswith(mark):
                return encoding
        if given:
            try:
                return codecs.lookup(given).name
            except LookupError:
                raise ValueError(
                    f"encoding must name one, such as cp1250, not {given!r}."
                ) from None
        even, odd = head[::2].count(0), head[1::2].count(0)
        if even + odd > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
            return "utf-16-be" if even > odd else "utf-16-le"
        if even + odd:
            raise ValueError(f"{path.name} is not a text file. Use CSV, .xlsx, .dta or .sav.")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for chunk in chain([head], iter(lambda: file.read(1 << 18), b""), [b""]):
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError:
            return GUESSED_ENCODING
    return "utf-8"


def warn_of_guess(file: str, texts: Iterator[object]) -> None:
    if accented := next((text for text in map(str, texts) if not text.isascii()), None):
        warn(
            f'{file} is not UTF-8 and was read as {GUESSED_ENCODING}. If "{accented}" looks wrong, '
            "give its encoding."
        )


def _records(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def read_grid(path: Path, encoding: str) -> tuple[list[list[str]], str]:
    """All the rows of a small file, split by the delimiter that makes the most regular table."""
    with path.open(encoding=encoding, newline="") as file:
        lines = [line for line in file if not re.fullmatch(r"sep=.\s*", line)]

    def regularity(delimiter: str) -> tuple[int, bool]:
        rows = [row for row in map(filled, _records(iter(lines), delimiter)) if len(row) > 1]
        widths = [len(row) for row in rows if re.search(r"\d", row[-1])]
        # In a tie the commas are the ones inside the numbers or labels.
        return max(map(widths.count, widths), default=0), delimiter != ","

    delimiter = max(DELIMITERS, key=regularity)
    return list(_records(iter(lines), delimiter)), delimiter


def _find_header(top: list[str], name: str, file: str) -> Header:
    def split(delimiter: str) -> list[list[str]]:
        return [next(_records(iter([line]), delimiter), []) for line in top]

    found = [
        Header(rows[line], delimiter, line)
        for delimiter in (WHOLE_LINE, *DELIMITERS)
        if (line := header_position(rows := split(delimiter), name)) is not None
    ]
    if not found:
        widest = max(chain(*map(split, DELIMITERS)), key=lambda row: len(filled(row)), default=[])
        find_name(name, widest, file)
    return max(found, key=lambda header: len(header.names))


def read_columns(
    path: Path, wanted: Sequence[str], encoding: str, as_text: Sequence[str]
) -> tuple[pd.DataFrame, list[int], list[tuple[int, Row]], list[str]]:
    """The wanted columns by position, the empty records, the last filled ones and the header."""
    with path.open(encoding=encoding) as text:
        header = _find_header(list(islice(text, HEADER_ROWS)), wanted[0], path.name)
    positions = {name: find_name(name, header.names, path.name) for name in wanted}

    def parse(spaced: bool) -> pd.DataFrame:
        # pandas is quickest on bytes, but only a text stream can skip any title in any encoding.
        as_is = encoding == "utf-8" and header.line == 0
        with path.open("rb") if as_is else path.open(encoding=encoding) as text:
            deque(islice(text, header.line), 0)
            return pd.read_csv(
                text,
                sep=header.delimiter,
                header=0,
                names=range(len(header.names)),
                usecols=sorted(set(positions.values())),
                index_col=False,
                dtype={
                    at: str if name in as_text else "category" for name, at in positions.items()
                },
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=spaced,  # twice as slow, so only where a quote follows a space
            )

    with ThreadPoolExecutor(1) as helper, path.open(encoding=encoding) as text:
        parsed = helper.submit(parse, False)
        deque(islice(text, header.line + 1), 0)
        scan = Scan(text, header, path.name)
    if not scan.records:
        raise ValueError(f"{path.name} has a header but no rows.")
    frame = parse(True) if scan.spaced else parsed.result()
    if len(frame) != scan.records:
        raise ValueError(f"{path.name} has unbalanced quotes. Save it again from a spreadsheet.")
    return frame, scan.empty, list(scan.tail), header.names
