"""Any supported file, told by its first bytes, or else by its suffix."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from ordinal_lib.checks import warn
from ordinal_lib.samples.columns import Column, find_name
from ordinal_lib.samples.values import key

from . import delimited, labelled, sheets
from .layout import Row, filled, footer_length, width_of

MAX_TABLE_BYTES = 2_000_000
MAX_TABLE_ROWS = 1000


def _kind(path: Path) -> str:
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. Check its name and folder.")
    with path.open("rb") as file:
        head = file.read(16)
    if not head:
        raise ValueError(f"{path.name} is empty.")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if path.suffix.lower() in (".zip", ".gz", ".7z", ".rar"):
        raise ValueError(f"{path.name} is an archive. Unpack it first.")
    if head.startswith(b"PK\x03\x04"):
        return "excel"
    if head.startswith((b"$FL2", b"$FL3")):
        return "spss"
    return "stata" if head.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta" else "text"


@contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except UnicodeError:
        raise ValueError(f"{path.name} has bytes that are not text. Give its encoding.") from None
    except (csv.Error, pd.errors.ParserError) as error:
        raise ValueError(f"{path.name} is not well-formed CSV; check its quotes. {error}") from None


def read_grid(path: Path, encoding: str | None, sheet: str | None) -> tuple[list[Row], bool]:
    """The filled rows of a small table, and whether its decimal mark is the comma."""
    kind, rows, delimiter = _kind(path), list[Row](), ","
    if kind == "excel":
        rows = sheets.read_grid(path, sheet, MAX_TABLE_ROWS + 1)
    elif kind == "text" and path.stat().st_size <= MAX_TABLE_BYTES:
        with _plain_errors(path):
            used = delimited.find_encoding(path, encoding)
            lines, delimiter = delimited.read_grid(path, used)
        rows = [row for row in lines if filled(row)]
        if used == delimited.GUESSED_ENCODING and not encoding:
            delimited.warn_of_guess(path.name, (cell for row in rows for cell in row))
    if not 0 < len(rows) <= MAX_TABLE_ROWS:
        raise ValueError(
            f"{path.name} is not a table of counts. For one row per person, name the variable."
        )
    return rows, delimiter == ";"


def read_columns(
    path: Path,
    wanted: Sequence[str],
    *,
    encoding: str | None,
    sheet: str | None,
    as_text: Sequence[str] = (),
) -> dict[str, Column]:
    """The wanted columns, one row per person. The first is the question itself."""
    kind, used = _kind(path), None
    header: Row
    if kind in ("stata", "spss"):
        return labelled.read_columns(path, wanted, kind, encoding)
    if kind == "excel":
        frame, empty, tail, header = sheets.read_columns(path, wanted, sheet)
    else:
        with _plain_errors(path):
            used = delimited.find_encoding(path, encoding)
            frame, empty, tail, header = delimited.read_columns(path, wanted, used, as_text)
    person, width = np.ones(len(frame), bool), width_of(header)
    if width > 1:
        person[empty] = False
    elif empty:
        warn(
            f"{path.name} has one column, so its {len(empty):,} empty rows count as nonresponse. "
            "Delete them if they are not people."
        )
    earlier = (
        set(map(key, frame[0].iloc[: tail[0][0]].unique()[:1000])) if 0 in frame and tail else None
    )
    footer = footer_length([row for _, row in tail], width, earlier, path.name)
    if footer:
        person[tail[-footer][0] :] = False
    columns = {
        name: Column(name, frame[find_name(name, header, path.name)][person].reset_index(drop=True))
        for name in wanted
    }
    if used == delimited.GUESSED_ENCODING and not encoding:
        delimited.warn_of_guess(path.name, iter(columns[wanted[0]].data.unique()))
    return columns
