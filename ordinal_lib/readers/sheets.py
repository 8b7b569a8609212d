"""Excel workbooks."""

import re
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import Column, key
from ordinal_lib.display import listing

from .layout import (
    HEADER_ROWS,
    TAIL_ROWS,
    Body,
    Formula,
    Row,
    columns_of,
    filled,
    find_header,
    is_person,
    refuse_formulas,
)

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


class Workbook:
    """Opened twice, since openpyxl gives either the formulas or their stored results."""

    def __init__(self, file: Any, name: str) -> None:
        self.name = name
        with self._plain_errors():
            self.formulas, self.results = (
                ExcelReader(file, read_only=True, data_only=stored) for stored in (False, True)
            )
            for reader in (self.formulas, self.results):
                reader.read()
                for sheet in reader.wb.worksheets:
                    sheet.reset_dimensions()  # some programs record a wrong size, which cuts rows
            settings = self.formulas.archive.read(self.formulas.parser.workbook_part_name)
        # XlsxWriter stores 0 for every formula, and asks Excel to calculate them on opening.
        self.zeros_are_stale = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # a damaged archive can raise nearly anything
            raise ValueError(
                f"{self.name} is not a readable .xlsx file ({error}). Save it again, or as CSV."
            ) from None

    def titles(self, chosen: str | None) -> list[str]:
        sheets = self.formulas.wb.worksheets
        titles = [s.title for s in sheets if s.sheet_state == "visible"]
        if chosen:
            titles = [s.title for s in sheets if key(s.title) == key(chosen)]
        if not titles:
            there = listing(self.formulas.wb.sheetnames)
            raise ValueError(f"{self.name} has no sheet {chosen or 'in view'}, only {there}.")
        return titles

    def only(self, titles: list[str]) -> str:
        if len(titles) > 1:
            raise ValueError(
                f"{self.name} has data in the sheets {listing(titles)}. Say which sheet to read."
            )
        return titles[0]

    def top(self, title: str) -> list[Row]:
        return list(islice(self.rows(title), HEADER_ROWS))

    def rows(self, title: str) -> Iterator[Row]:
        """Each formula is replaced by the result that Excel stored for it."""
        with self._plain_errors():
            results, position = self.results.wb[title].iter_rows(), 0
            for number, cells in enumerate(self.formulas.wb[title].iter_rows()):
                row = [cell.value for cell in cells]
                if formulas := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
                    stored, position = next(islice(results, number - position, None)), number + 1
                    for at in formulas:
                        row[at] = self._result(cells[at], stored[at])
                yield row

    def _result(self, formula: Any, stored: Any) -> Any:
        absent = stored.value is None and stored.data_type != "str"
        if absent or (self.zeros_are_stale and stored.value == 0):
            return Formula(formula.coordinate, getattr(formula.value, "text", formula.value))
        return stored.value

    def hidden_and_merged(self, title: str) -> tuple[list[int], list[str]]:
        """The numbers of the hidden rows, and the merged ranges. openpyxl tells of neither unless
        it holds every cell in memory."""
        parts = {sheet.name: part.target for sheet, part in self.formulas.parser.find_sheets()}
        hidden, merged = list[int](), list[str]()
        with self._plain_errors(), self.formulas.archive.open(parts[title]) as xml:
            cut = b""
            while chunk := xml.read(1 << 20):
                text, _, cut = (cut + chunk).rpartition(b">")
                hidden += map(int, _HIDDEN_ROW.findall(text))
                merged += map(bytes.decode, _MERGED.findall(text))
        return hidden, merged

    def warn_of_hidden(self, numbers: list[int]) -> None:
        if numbers:
            warn(
                f"{self.name}: the hidden rows {listing(map(str, numbers), 5)} were read like the "
                "rest. Delete them if they do not belong, or else unhide them."
            )


@contextmanager
def _opened(path: Path) -> Iterator[Workbook]:
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we never read
        yield Workbook(file, path.name)


def read_grid(path: Path, sheet: str | None, most: int) -> list[Row]:
    with _opened(path) as book:
        titles = book.titles(sheet)
        tables = [t for t in titles if sum(len(filled(row)) > 1 for row in book.top(t)) > 2]
        title = book.only(tables or titles[:1])
        numbered = ((number, row) for number, row in enumerate(book.rows(title), 1) if filled(row))
        rows = dict(islice(numbered, most))
        book.warn_of_hidden([n for n in book.hidden_and_merged(title)[0] if n in rows])
        return list(rows.values())


def read_columns(path: Path, wanted: Sequence[str], sheet: str | None) -> dict[str, Column]:
    with _opened(path) as book:
        headers = {title: find_header(book.top(title), wanted) for title in book.titles(sheet)}
        holding = [title for title, header in headers.items() if header.shows(wanted)]
        title = book.only(holding or [max(headers, key=lambda each: len(headers[each].names))])
        header = headers[title]
        positions = header.positions(wanted, path.name)
        body = _body(islice(book.rows(title), header.end, None), set(positions.values()))
        hidden, merged = book.hidden_and_merged(title)
    person = is_person(body, header, positions, path.name)
    columns = columns_of(body, header, positions, person)
    refuse_formulas(chain(*(column.data for column in columns.values())), path.name)
    numbers = set((np.flatnonzero(person) + header.end + 1).tolist())
    book.warn_of_hidden([number for number in hidden if number in numbers])
    if spans := [span for span in merged if _covers(span, numbers, positions.values())]:
        warn(
            f"{path.name}: {listing(spans, 5)} are merged cells, which are usually blank below the "
            "first. Unmerge them, and fill each in."
        )
    return columns


def _covers(span: str, rows: set[int], positions: Any) -> bool:
    left, top, right, bottom = range_boundaries(span)
    return any(left <= at + 1 <= right for at in positions) and not rows.isdisjoint(
        range(top, bottom + 1)
    )


def _body(rows: Iterator[Row], positions: set[int]) -> Body:
    cells: dict[int, list[Any]] = {at: [] for at in positions}
    empty = []
    tail: deque[tuple[int, Row]] = deque(maxlen=TAIL_ROWS)
    for place, row in enumerate(rows):
        for at, column in cells.items():
            column.append(row[at] if at < len(row) else None)
        empty.append(not filled(row))
        if not empty[-1]:
            tail.append((place, row))
    columns = {at: pd.Series(column, dtype=object) for at, column in cells.items()}
    return Body(columns, np.array(empty, bool), list(tail))
