"""Sheets of plain values as an Excel workbook, in which numbers are numbers and text stays text."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from ordinal_lib.display import printable

LINE = 15  # points
PAGE = 200  # characters across a printed page, at a size that can still be read
font = partial(Font, name="Calibri", size=11)
HEADER = {
    "font": font(bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor="1F4E79"),
}
STRONG = {"font": font(bold=True), "fill": PatternFill("solid", fgColor="DDEBF7")}
RULED = Border(bottom=Side("thin", color="DDDDDD"))
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


class Number(NamedTuple):
    value: float | None
    format: str = "0"


class Line(NamedTuple):
    cells: Sequence[str | Number | None]
    strong: bool = False


class Sheet(NamedTuple):
    name: str
    heading: Sequence[str]  # a title and any lines below it, above the table
    columns: Sequence[tuple[str, int]]  # the name of each, and its width in characters
    lines: Sequence[Line]
    frozen: int = 0  # columns that stay in view
    filtered: bool = False


def as_workbook(sheets: Sequence[Sheet]) -> bytes:
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    book.properties.creator = "ordinal-lib"
    for sheet in sheets:
        _fill(book.create_sheet(sheet.name), sheet)
    book.save(file)
    return file.getvalue()


def _fill(page: Any, sheet: Sheet) -> None:
    for row, text in enumerate(sheet.heading, 1):
        _put(page.cell(row, 1), text).font = font(bold=row == 1, size=14 if row == 1 else 11)
    top, (names, widths) = len(sheet.heading) + 2, zip(*sheet.columns)
    numeric = {at for cells, _ in sheet.lines for at, c in enumerate(cells) if type(c) is Number}
    sides = [
        Alignment("right" if at in numeric else "left", "top", wrap_text=True, indent=1)
        for at in range(len(names))
    ]
    for row, (cells, strong) in enumerate([Line(names), *sheet.lines], top):
        style = {"border": RULED, **(HEADER if row == top else STRONG if strong else {})}
        for at, value in enumerate([*cells, *[None] * (len(names) - len(cells))]):
            cell = _put(page.cell(row, at + 1), value)
            for name, setting in {**style, "alignment": sides[at]}.items():
                setattr(cell, name, setting)
        # Not every spreadsheet fits a row to its wrapped text on opening.
        lines = (len(textwrap.wrap(c, w - 2)) for c, w in zip(cells, widths) if isinstance(c, str))
        page.row_dimensions[row].height = LINE * min(max([1, *lines]), 27)
    for at, width in enumerate(widths, 1):
        page.column_dimensions[get_column_letter(at)].width = width
    if sheet.filtered:
        page.auto_filter.ref = f"A{top}:{get_column_letter(len(names))}{page.max_row}"
    page.freeze_panes = f"{get_column_letter(sheet.frozen + 1)}{top + 1}"
    page.sheet_view.showGridLines = False
    page.print_title_rows = f"{top}:{top}"
    page.print_title_cols = f"A:{get_column_letter(sheet.frozen)}" if sheet.frozen else None
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.page_setup.fitToWidth = math.ceil(sum(widths) / PAGE)
    page.sheet_properties.pageSetUpPr.fitToPage = True


def _put(cell: Any, value: str | Number | None) -> Any:
    if isinstance(value, Number):
        cell.value, cell.number_format = value
    elif value:
        cell.value = _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", printable(value))
        # openpyxl would store =1+1 as a formula, and Excel make it one when the cell is edited.
        cell.data_type, cell.quotePrefix = "s", value.lstrip().startswith(tuple("=+-@"))
    return cell
