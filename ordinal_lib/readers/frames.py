"""pandas data frames, and Parquet files, which hold one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import Column, with_categories
from ordinal_lib.display import counted
from ordinal_lib.recoding.tables import has_own_order

from .encodings import unreadable
from .grids import names_the_answers
from .layout import TAIL_ROWS, Body, Header, Row, filled, header_at, people

NAME = "The data frame"


def read_columns(frame: pd.DataFrame, wanted: Sequence[str]) -> dict[str, Column]:
    """A frame made from an export still has its extra headings and its totals."""
    levels = [name for name in frame.index.names if name in wanted and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    header = _header(frame)
    positions = header.positions(wanted, NAME)
    frame = frame.iloc[header.end - 1 :].reset_index(drop=True)
    columns = {at: frame.iloc[:, at] for at in positions.values()}
    blank = next(iter(columns.values())).isna().to_numpy()
    if frame.shape[1] > min(len(columns), 2) and (empty := frame[blank].isna().all(axis=1).sum()):
        warn(
            f"{NAME} has {counted(empty, 'empty row')}, counted as nonresponse. If such rows are "
            'not people, remove them with .dropna(how="all").'
        )
    last = enumerate(_rows(frame.tail(TAIL_ROWS)), max(len(frame) - TAIL_ROWS, 0))
    tail = [(place, row) for place, row in last if filled(row)]
    if isinstance(frame.dtypes.iloc[0], pd.CategoricalDtype):
        tail = []  # its categories are the user's own, so none is a footer
    body = Body(columns, np.zeros(len(frame), bool), tail, typed=False)
    return people(body, header, positions, NAME)


def _header(frame: pd.DataFrame) -> Header:
    levels = [
        list(map(_heading, frame.columns.get_level_values(at)))
        for at in range(frame.columns.nlevels)
    ]
    header = header_at([*levels, *_rows(frame.head(2))], 0)
    if len(levels) == 1:
        return header
    if not header.platform:
        header = Header(list(frame.columns), list(zip(*levels)))
    return replace(header, end=max(header.end - len(levels), 0) + 1)


def _heading(name: Any) -> Any:
    return None if re.fullmatch(r"Unnamed: \d+(_level_\d+)?", str(name)) else name


def _rows(frame: pd.DataFrame) -> list[Row]:
    rows = frame.to_numpy(object).tolist()
    return [[None if pd.isna(cell) is True else cell for cell in row] for row in rows]


def read_grid(frame: pd.DataFrame) -> list[Row]:
    """The categories are in the index, as in a crosstab, or else in the first column."""
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise ValueError(
            f"{NAME} has several levels of rows or columns. Choose one, as in frame.loc[2010] for "
            "rows or frame[2010] for columns."
        )
    frame = _by_category(frame)
    frame = frame.set_axis(with_categories(frame.index))
    if has_own_order(frame.index):
        frame = frame.iloc[frame.index.argsort()]
    names, labels = (["missing" if pd.isna(v) else v for v in axis] for axis in frame.axes[::-1])
    rows = [[label, *row] for label, row in zip(labels, _rows(frame))]
    return [[frame.index.name, *map(_heading, names)], *rows]


def has_ordered_rows(frame: pd.DataFrame) -> bool:
    return has_own_order(with_categories(_by_category(frame).index))


def _by_category(frame: pd.DataFrame) -> pd.DataFrame:
    if frame.empty or frame.index.name is not None or frame.index.dtype.kind not in "iu":
        return frame
    first = frame.columns[0]
    if pd.api.types.is_numeric_dtype(frame.iloc[:, 0]) and not names_the_answers(first):
        raise ValueError(
            f"{NAME} has numbers in both its index and its first column. If that column holds the "
            f"answers' codes, use .set_index({first!r}). If it holds counts of people, use "
            '.rename_axis("answer").'
        )
    return frame.set_index(first)


def read_parquet(path: Path, wanted: Sequence[str]) -> dict[str, Column]:
    import pyarrow as pa
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(path) as file:
            names = file.schema_arrow.names
            positions = Header(names).positions(wanted, path.name)
            table = file.read(sorted({names[at] for at in positions.values()}))
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
        # Without a dictionary, the categories come back in the order in which they first appear.
        for name in {chunk.path_in_schema for chunk in chunks if not chunk.has_dictionary_page}:
            if name in table.column_names and pa.types.is_dictionary(kind := table[name].type):
                plain = table[name].cast(kind.value_type)
                table = table.drop_columns(name).append_column(name, plain)
        return {
            name: Column(name, table[names[at]].to_pandas(), neighbours=names)
            for name, at in positions.items()
        }
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise unreadable(path, error) from None
