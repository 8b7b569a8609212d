"""Tables of counts: categories down the first column, one column per sample."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import key, shown
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.scales import order_entries
from ordinal_lib.recoding.table_checks import FROM_PERCENTAGES, CountTable, is_summary, is_total
from ordinal_lib.recoding.tables import MISSING_ROWS, check_names, count_table
from ordinal_lib.samples import MAX_COUNT, Sample

from .formats import name_of, read_grid, source_of
from .frames import has_ordered_rows
from .grids import header_and_body, names_a_dimension
from .layout import Row, filled, refuse_formulas


def read_counts(
    path: str | Path | pd.DataFrame,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Sample]:
    """Read the samples in a table of counts.

    The table has the answers down its first column, in order, and a column for each sample. A
    row called ``missing`` holds the item nonresponse.

    Parameters
    ----------
    path : str, Path or DataFrame
        A CSV or Excel file, or a data frame such as a crosstab.
    order : list, optional
        The answers from first to last, if the rows are not in that order. If it lists the
        column headings, each row is read as a sample.
    missing : list, optional
        Any other rows that are item nonresponse.
    not_asked : list, optional
        The rows of people who were not asked, who are left out of the samples.
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    dict of str to Sample
        The samples, by the headings of their columns.

    Raises
    ------
    ValueError
        If a cell is not a whole number of people, or the table is ambiguous.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import pandas as pd
    >>> counts = {"Before": [40, 55, 7], "After": [62, 31, 0]}
    >>> table = pd.DataFrame(counts, index=["No", "Yes", "missing"])
    >>> ol.read_counts(table)["Before"]
    Sample([40, 55], missing=7, labels=['No', 'Yes'], name='Before')
    """
    source = source_of(path)
    order = None if order is None else order_entries(order)
    (grid, decimal_comma), file = read_grid(source, encoding, sheet), name_of(source)
    header, rows = header_and_body(
        grid, set(map(key, chain(*order or ()))), file, isinstance(source, Path)
    )
    refuse_formulas(chain(header, *rows), file)
    counts = np.array([_counted(row, header, decimal_comma, file) for row in rows], np.int64)
    names = header[1:]
    for at, name in enumerate(names):
        adds_up = (2 * counts[:, at] == counts.sum(axis=1)).all()
        if adds_up and (is_total(name) or key(name) == "all"):
            names, counts = [*names[:at], *names[at + 1 :]], np.delete(counts, at, axis=1)
            break
    check_names("column", names, file)
    table = CountTable(file, [row[0] for row in rows], list(map(shown, names)), counts)
    _warn_of_running_totals(table)
    if isinstance(source, pd.DataFrame):
        table = table._replace(
            from_value_counts=names == ("count",),
            ordered=order is None and has_ordered_rows(source),
        )
    # The first cell may name the question. Failing that, the file's name is the best clue.
    question = source.stem.replace("_", " ") if isinstance(source, Path) else None
    about = Provenance(question if names_a_dimension(header[0]) else shown(header[0]))
    each_sample = count_table(table, order, missing, not_asked)
    return {str(each.name): Sample(replace(each, provenance=about)) for each in each_sample}


def _warn_of_running_totals(table: CountTable) -> None:
    for name, (before, column) in zip(table.names[1:], pairwise(table.counts.T)):
        if np.count_nonzero(before) > 2 and (before.cumsum() == column).all():
            warn(
                f'{table.source}: the column "{name}" is the running total of the one before, but '
                "was read as a sample. Delete it if it is not one."
            )


def _counted(row: Row, header: Row, decimal_comma: bool, file: str) -> list[int]:
    counts = []
    for cell, name in zip(row[1:], header[1:]):
        blank = "0" if key(row[0]) in MISSING_ROWS else ""
        text = str(cell).strip() if filled([cell]) else blank
        if (people := _whole_number(text, decimal_comma)) is None:
            remedy = "Delete that row: it is a summary." if is_summary(row[0]) else _remedy(text)
            raise ValueError(
                f'{file}, row "{shown(row[0])}", column "{shown(name)}", holds {text[:40]!r}, '
                f"which is not plainly a whole number of people. {remedy}"
            )
        counts.append(people)
    return counts


def _whole_number(text: str, decimal_comma: bool) -> int | None:
    point, group = (",", r"\.") if decimal_comma else (r"\.", ",")
    digits = rf"\d{{1,20}}|[1-9]\d{{0,2}}(?:(?:{group}|[\s'’])\d{{3}}){{1,6}}"
    # Three decimals, as in 1.000, could as well be a thousand.
    match = re.fullmatch(rf"\+?({digits})(?:[.,]0{{1,2}}|{point}0{{4,}})?", text)
    number = Decimal(re.sub(r"\D", "", match[1])) if match else None
    # 5.38E+02 is exact, but 1.37E+03 has lost a digit.
    match = re.fullmatch(rf"\d(?:{point}(\d+))?[eE]\+?(\d\d?)", text)
    if match and len(match[1] or "") >= int(match[2]):
        number = Decimal(text.replace(",", "."))
    return int(number) if number is not None and number <= MAX_COUNT and number % 1 == 0 else None


def _remedy(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return (
            f"If that mark separates thousands, delete it. Is it a percentage? {FROM_PERCENTAGES}"
        )
    if re.fullmatch(r"\d*[.,]\d+|.*%.*", text):
        return (
            f"Is it a percentage or a share? {FROM_PERCENTAGES} For weighted counts, read the file "
            "with one row per person, and name its survey weight."
        )
    return "Write the number of people in full, with 0 for none. Delete any column of remarks."
