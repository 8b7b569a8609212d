"""Excel workbooks.

calamine reads the values. It tells of neither formulas nor hidden rows, so we find those in the
sheet's XML.
"""

import html
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date, datetime, time
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, CellError

from ordinal_lib._utils.checks import warn
from ordinal_lib._utils.parallel import progress_bar
from ordinal_lib.columns import Column, key
from ordinal_lib.display import listing, printable

from .layout import (
    HEADER_ROWS,
    TAIL_ROWS,
    Body,
    Formula,
    Row,
    filled,
    find_header,
    is_filled,
    people,
    refuse_formulas,
)


class Sheet(NamedTuple):
    title: str
    cells: list[list[Any]]
    hidden: list[int]  # the positions of rows
    merged: list[str]  # ranges, such as B3:B4

    def row(self, at: int) -> Row:
        return list(map(_value, self.cells[at]))

    def top(self) -> list[Row]:
        return list(map(self.row, range(min(len(self.cells), HEADER_ROWS))))


def _value(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    if type(cell) is date:  # which names a sample as it does in pandas
        return datetime.combine(cell, time())
    return cell.value if isinstance(cell, CellError) else cell


def read_grid(path: Path, title: str | None, most: int) -> list[Row]:
    sheet = _chosen(path, title, lambda top: sum(len(filled(row)) > 1 for row in top) > 2)
    used = list(islice((at for at, row in enumerate(sheet.cells) if filled(row)), most))
    _warn_of_hidden(path, sheet, set(used))
    return list(map(sheet.row, used))


def read_columns(path: Path, wanted: Sequence[str], title: str | None) -> dict[str, Column]:
    sheet = _chosen(path, title, lambda top: find_header(top, wanted).shows(wanted))
    header = find_header(sheet.top(), wanted)
    positions, rows = header.positions(wanted, path.name), sheet.cells[header.end :]
    empty = np.array([not any(map(is_filled, row)) for row in rows], bool)
    tail = [(at, sheet.row(header.end + at)) for at in np.flatnonzero(~empty)[-TAIL_ROWS:].tolist()]
    needed = {
        at: pd.Series([_value(row[at]) if at < len(row) else None for row in rows], dtype=object)
        for at in positions.values()
    }
    columns = people(Body(needed, empty, tail), header, positions, path.name)
    refuse_formulas(chain(*(column.data for column in columns.values())), path.name)
    used = set(next(iter(columns.values())).data.index + header.end)
    _warn_of_hidden(path, sheet, used)
    if spans := [span for span in sheet.merged if _covers(span, used, positions.values())]:
        warn(
            f"{path.name}: {listing(spans, 5)} are merged cells, which are usually blank below the "
            "first. Unmerge them, and fill each in."
        )
    return columns


def _warn_of_hidden(path: Path, sheet: Sheet, used: set[int]) -> None:
    if numbers := [str(at + 1) for at in sheet.hidden if at in used]:
        warn(
            f"{path.name}: the hidden rows {listing(numbers, 5)} were read like the rest. Delete "
            "them if they do not belong, or else unhide them."
        )


def _covers(span: str, rows: set[int], columns: Any) -> bool:
    (top, left), (bottom, right) = map(_place, span.split(":"))
    return any(left <= at <= right for at in columns) and any(
        at in rows for at in range(top, bottom + 1)
    )


def _place(cell: str) -> tuple[int, int]:
    """The row and the column of a cell such as AB12, from 0."""
    letters = cell.rstrip("0123456789")
    column = sum(26**power * (ord(letter) - 64) for power, letter in enumerate(letters[::-1]))
    return int(cell[len(letters) :]) - 1, column - 1


def _chosen(path: Path, title: str | None, holds_data: Callable[[list[Row]], bool]) -> Sheet:
    """The sheet that was named, or the only one in view that holds the data, or else the widest."""
    # calamine reads a sheet in one step, so all that we can show is the time that it has taken.
    clock = progress_bar(None, desc=printable(path.name), bar_format="Reading {desc}: {elapsed}")
    with clock, ThreadPoolExecutor(1) as thread:
        reading = thread.submit(_sheets, path, title)
        while wait([reading], 0.5).not_done:
            clock.update()
    if error := reading.exception():  # a damaged archive can raise nearly anything
        raise ValueError(
            f"{path.name} is not a readable .xlsx file ({error}). Save it again, or as CSV."
        )
    sheets, titles = reading.result()
    if not sheets:
        raise ValueError(f"{path.name} has no sheet {title or 'in view'}, only {listing(titles)}.")
    if (holding := [sheet for sheet in sheets if holds_data(sheet.top())])[1:]:
        names = listing(sheet.title for sheet in holding)
        raise ValueError(f"{path.name} has data in the sheets {names}. Say which sheet to read.")
    return max(holding or sheets, key=lambda sheet: max(map(len, sheet.cells[:1]), default=0))


def _sheets(path: Path, title: str | None) -> tuple[list[Sheet], list[str]]:
    """The sheet with this title, or else those in view; and the titles of them all."""
    with ZipFile(path) as archive, path.open("rb") as file:
        names = {name.lower(): name for name in archive.namelist()}
        book = ElementTree.fromstring(archive.read(names["xl/workbook.xml"]))
        links = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
        parts = {link.get("Id"): link.attrib["Target"].lower().split("xl/")[-1] for link in links}
        # XlsxWriter stores 0 for every formula, and asks Excel to calculate them on opening.
        zeros_are_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)
        values, sheets = CalamineWorkbook.from_filelike(file), []
        for entry in book.iterfind(".//{*}sheet"):
            own, link = entry.attrib["name"], next(v for k, v in entry.items() if k.endswith("}id"))
            if key(own) == key(title) if title else entry.get("state", "visible") == "visible":
                read = values.get_sheet_by_name(own, load_merged_cells=False)
                # An error such as #N/A would otherwise arrive as a blank, and so as nonresponse.
                cells = read.to_python(False, preserve_errors=True, empty_as_none=True)
                sheets.append(sheet := Sheet(own, cells, [], []))
                with archive.open(names[f"xl/{parts[link]}"]) as xml:
                    cut = b""
                    for chunk in chain(iter(partial(xml.read, 1 << 20), b""), [b"row>"]):
                        text, end, cut = (cut + chunk).rpartition(b"row>")
                        _scan(text + end, zeros_are_stale, sheet)
    return sheets, values.sheet_names


def _scan(xml: bytes, zeros_are_stale: bool, sheet: Sheet) -> None:
    """Note the hidden rows, the merged cells and the uncalculated formulas in some whole rows."""
    if prefix := re.search(rb"</(\w+:)(row>|worksheet>)", xml[-200:]):  # some programs write one
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    hidden = re.findall(rb"""<row(?=[^>]* hidden=["'](?:1|true))[^>]* r=["'](\d+)""", xml)
    sheet.hidden.extend(int(number) - 1 for number in hidden)
    sheet.merged.extend(map(bytes.decode, re.findall(rb"""<mergeCell ref=["'](\w+:\w+)""", xml)))
    for found in re.finditer(rb"<f\b[^>]*?(?:/>|>([^<]*)</f>)\s*(?:<v\b[^>/]*>([^<]*))?", xml):
        if not found[2] or (zeros_are_stale and found[2] == b"0"):
            tag = xml[xml.rindex(b"<c", 0, found.start()) : found.start()].decode()
            cell = dict(re.findall(r"""(\w+)=["'](\w*)""", tag))
            if found[2] or cell.get("t") != "str":  # a calculated text may be empty
                text = html.unescape((found[1] or b"").decode())
                row, column = _place(cell["r"])
                sheet.cells.extend([] for _ in range(row + 1 - len(sheet.cells)))
                sheet.cells[row] += [None] * (column + 1 - len(sheet.cells[row]))
                sheet.cells[row][column] = Formula(cell["r"], f"={text}")
