"""Any supported source: a data frame, or a file, told by its first bytes or else by its suffix."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ordinal_lib._utils.files import user_path
from ordinal_lib.columns import Column, key
from ordinal_lib.recoding.tables import LAYOUT

from . import delimited, frames
from .layout import Row

Source: TypeAlias = Path | pd.DataFrame

MAX_TABLE_BYTES = 2_000_000
MAX_TABLE_ROWS = 1000

_STARTS = {
    b"PK\x03\x04": "excel",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
    b"HEADER RECORD*******LIB": "xport",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
    b"PAR1\x15": "parquet",
}
_SUFFIXES = {
    ".dta": "dta",
    ".por": "por",
    ".xpt": "xport",
    ".sas7bdat": "sas7bdat",
    ".parquet": "parquet",
}
_ARCHIVE = "is an archive. Unpack it first."
_FROM_R = 'is an R file. In R, load it and write.csv(data, "data.csv", row.names = FALSE, na = "").'
_SPREADSHEET = "is an old, locked or OpenDocument spreadsheet. Save it as .xlsx or CSV."
_TO_CONVERT = {
    **dict.fromkeys([".zip", ".gz", ".bz2", ".xz", ".7z", ".rar"], _ARCHIVE),
    **dict.fromkeys([".rds", ".rda", ".rdata"], _FROM_R),
    **dict.fromkeys([".ods", ".xlsb", ".numbers"], _SPREADSHEET),
}


def source_of(given: Any) -> Source:
    if isinstance(given, pd.DataFrame):
        return given
    if not isinstance(given, str | os.PathLike):
        raise ValueError(
            f"path must name a file or be a DataFrame, not a {type(given).__name__}. For answers "
            "in a list or Series use Sample.from_responses, and for counts, Sample."
        )
    if given == "":
        raise ValueError("A file's name is empty. If '' is for a second file, repeat its flag.")
    return user_path(given)


def name_of(source: Source) -> str:
    return source.name if isinstance(source, Path) else frames.NAME


def _kind(path: Path) -> str:
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. Check its name and folder.")
    with path.open("rb") as file:
        head, suffix = file.read(32), path.suffix.lower()
    if not head:
        raise ValueError(f"{path.name} is empty. Download or save it again.")
    if advice := _SPREADSHEET if head.startswith(b"\xd0\xcf\x11\xe0") else _TO_CONVERT.get(suffix):
        raise ValueError(f"{path.name} {advice}")
    kinds = (kind for start, kind in _STARTS.items() if head.startswith(start))
    return next(kinds, _SUFFIXES.get(suffix, "text"))


def read_grid(source: Source, encoding: str | None, sheet: str | None) -> tuple[list[Row], bool]:
    """The filled rows of a small table, and whether its decimal mark is the comma."""
    rows, delimiter = None, ","
    if isinstance(source, pd.DataFrame):
        rows = frames.read_grid(source.head(MAX_TABLE_ROWS))
    elif (kind := _kind(source)) == "excel":
        from . import sheets

        rows = sheets.read_grid(source, sheet, MAX_TABLE_ROWS + 1)
    elif kind == "text" and source.stat().st_size <= MAX_TABLE_BYTES:
        rows, delimiter = delimited.read_grid(source, encoding)
    if rows is None or len(rows) > MAX_TABLE_ROWS:
        raise ValueError(
            f"{name_of(source)} is not a table of counts, which is CSV or Excel of at most "
            f"{MAX_TABLE_ROWS:,} rows and {MAX_TABLE_BYTES // 10**6} MB. {LAYOUT}"
        )
    return rows, delimiter == ";"


def read_rows(source: Source, heading: str) -> Sequence[Row]:
    """Every filled row of a small table of text, such as a codebook, which has this heading."""
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index() if key(source.index.name) == heading else source
        return [list(frame.columns), *frame.to_numpy(object).tolist()]
    if _kind(source) == "excel":
        from . import sheets

        return sheets.read_grid(source, None, sys.maxsize)
    return delimited.read_grid(source, None, heading)[0]


def read_columns(
    source: Source, wanted: Sequence[str], *, encoding: str | None, sheet: str | None
) -> dict[str, Column]:
    """The wanted columns, one row per person. The first shows which row is the header."""
    if isinstance(source, pd.DataFrame):
        return frames.read_columns(source, wanted)
    kind = _kind(source)
    if kind == "text":
        return delimited.read_columns(source, wanted, encoding)
    if kind == "parquet":
        return frames.read_parquet(source, wanted)
    if kind == "excel":
        from . import sheets

        return sheets.read_columns(source, wanted, sheet)
    from . import labelled

    return labelled.read_columns(source, wanted, kind, encoding)
