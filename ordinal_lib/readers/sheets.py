"""Excel workbooks."""

import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from ordinal_lib.display import listing
from ordinal_lib.samples.columns import find_name
from ordinal_lib.samples.values import key

from .layout import FOOTER_ROWS, HEADER_ROWS, Row, filled, header_position


@contextmanager
def _open(path: Path, sheet: str | None, *, values: bool) -> Iterator[list[Any]]:
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we never read
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=values)
        except Exception as error:
            raise ValueError(f"{path.name} is not a readable .xlsx file: {error}") from None
        with closing(book):
            visible = [s for s in book.worksheets if s.sheet_state == "visible"]
            chosen = (
                [s for s in book.worksheets if key(s.title) == key(sheet)] if sheet else visible
            )
            if not chosen:
                raise ValueError(
                    f"{path.name} has no sheet {sheet}, only {listing(book.sheetnames)}."
                )
            for each in chosen:
                each.reset_dimensions()  # some programs record a wrong size, which would cut rows
            yield chosen


def _rows(path: Path, sheet: Any) -> Iterator[Row]:
    """The sheet's rows, each formula replaced by the value that Excel stored for it."""
    with _open(path, sheet.title, values=True) as (stored,):
        results, position = stored.iter_rows(), 0
        for number, cells in enumerate(sheet.iter_rows()):
            row = [cell.value for cell in cells]
            if formulas := [i for i, cell in enumerate(cells) if cell.data_type == "f"]:
                computed, position = next(islice(results, number - position, None)), number + 1
                for i in formulas:
                    # A formula that was never calculated stays as text, and so is never a blank.
                    if computed[i].value is not None or computed[i].data_type == "str":
                        row[i] = computed[i].value
            yield row


def _only(sheets: list[Any], path: Path) -> Any:
    if len(sheets) > 1:
        names = listing(sheet.title for sheet in sheets)
        raise ValueError(f"{path.name} has data in the sheets {names}. Say which sheet to read.")
    return sheets[0]


def _top(sheet: Any) -> list[Row]:
    return list(islice(sheet.iter_rows(values_only=True), HEADER_ROWS))


def read_grid(path: Path, sheet: str | None, most: int) -> list[Row]:
    with _open(path, sheet, values=False) as sheets:
        tables = [s for s in sheets if sum(len(filled(row)) > 1 for row in _top(s)) > 2]
        return list(islice(filter(filled, _rows(path, _only(tables or sheets[:1], path))), most))


def read_columns(
    path: Path, wanted: Sequence[str], sheet: str | None
) -> tuple[pd.DataFrame, list[int], list[tuple[int, Row]], Row]:
    """The wanted columns by position, the empty rows, the last filled ones and the header."""
    with _open(path, sheet, values=False) as sheets:
        holding = [s for s in sheets if header_position(_top(s), wanted[0]) is not None]
        top = _top(chosen := _only(holding or sheets[:1], path))
        line = header_position(top, wanted[0]) or 0
        header = top[line] if holding else max(top, key=lambda row: len(filled(row)), default=())
        positions = sorted({find_name(name, header, path.name) for name in wanted})
        kept, empty = [], []
        tail: deque[tuple[int, Row]] = deque(maxlen=FOOTER_ROWS)
        for record, row in enumerate(islice(_rows(path, chosen), line + 1, None)):
            kept.append([row[at] if at < len(row) else None for at in positions])
            if filled(row):
                tail.append((record, row))
            else:
                empty.append(record)
    return pd.DataFrame(kept, columns=positions, dtype=object), empty, list(tail), header
