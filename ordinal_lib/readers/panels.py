"""`paired`, which reads a panel's table of transitions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import key, shown
from ordinal_lib.designs.dependence import Link
from ordinal_lib.display import listing
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.scales import Scale
from ordinal_lib.recoding.table_checks import CountTable, is_total, near_100
from ordinal_lib.recoding.tables import check_names, observed_in, order_of_rows, with_missing_rows
from ordinal_lib.samples import Sample, linked, numbered_labels

from .formats import name_of, read_grid, source_of
from .frames import has_ordered_rows
from .grids import below_titles, numbers_in, whole_number, without_margin
from .layout import Row, refuse_formulas
from .naming import relabelled

ONLY_COUNTS = (
    "is not a number of people. Give it in full, with 0 for none, and not as a percentage."
)
OCCASIONS = ("wave 1", "wave 2")


def paired(
    table: Any,
    *,
    order: Any = None,
    missing: Any = (),
    labels: Sequence[str] | None = None,
    name: Sequence[str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[Sample, Sample]:
    """Read a table of transitions, which counts the same people by their first and second answers.

    The two Samples know that they belong together, so every function that compares them allows
    for that. Inference needs ``method="direct"``. For one row per person, see `read_survey`.

    Parameters
    ----------
    table : array_like, DataFrame, str or Path
        Counts of people, with the first answer in rows and the second in columns. It is a K x K
        array, or else a data frame, CSV or Excel file whose rows and columns are named. These
        may include a row and a column called ``missing``, for dropouts and other nonresponse.
    order : list, optional
        The answers from first to last, if the rows are not in that order. The columns are
        matched to the rows by name.
    missing : list, optional
        Any other rows and columns that are nonresponse.
    labels : list of str, optional
        New names for the answers. They never change the order.
    name : list of str, optional
        What to call the two occasions. By default they are the names of a data frame's axes, or
        come from a first cell such as "2020 by 2022", or else are "wave 1" and "wave 2".
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    x, y : Sample
        The first answers and the second.

    Raises
    ------
    ValueError
        If a cell is not a whole number of people, or the rows and columns are on different scales.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check.

    Examples
    --------
    Of 200 people, 20 moved to the second answer and 4 moved back.

    >>> import ordinal_lib as ol
    >>> x, y = ol.paired([[80, 20], [4, 96]])
    >>> [round(end, 1) for end in ol.compare_means(x, y, scores="last").difference]
    [2.9, 13.4]
    """
    if isinstance(table, pd.DataFrame) and not order and _is_unlabelled(table):
        table = table.to_numpy()
    source = source_of(table) if isinstance(table, pd.DataFrame | str | Path) else None
    file = "table" if source is None else name_of(source)
    grid, comma = (
        (_square_grid(table), False) if source is None else read_grid(source, encoding, sheet)
    )
    header, *rows = below_titles(grid, file)
    refuse_formulas(chain(header, *rows), file)
    whole = partial(whole_number, decimal_comma=comma)
    counts = numbers_in([header, *rows], whole, file, ONLY_COUNTS)
    down, counts = without_margin([row[0] for row in rows], counts)
    across, counts = without_margin(list(header[1:]), counts.T)
    counts = counts.T
    check_names("row", down, file)
    check_names("column", across, file)
    _check_holds_people(counts, down + across, file, named=source is not None)

    names = _occasions(name, source, header[0])
    ordered = isinstance(source, pd.DataFrame) and has_ordered_rows(source)
    first = CountTable(file, down, names[:1], counts.sum(axis=1)[:, None], ordered=ordered)
    second = CountTable(file, across, names[1:], counts.sum(axis=0)[:, None])
    missing = with_missing_rows(missing)
    if order is None:
        order = order_of_rows(first, set(map(key, missing)))
        if strays := [shown(a) for a in across if key(a) not in map(key, order + missing)]:
            raise ValueError(
                f"{file} has columns that are not among its rows: {listing(strays)}. List any that "
                "are dropouts as missing. If they are answers, give the order of them all."
            )
    observed = [*observed_in(first), *observed_in(second)]
    scale = Scale(observed, order, missing, ())
    places, size = list(map(scale.recode, observed)), len(scale.order) + 1
    pairs = np.zeros((size, size), np.int64)
    np.add.at(pairs, np.ix_(places[0] + 1, places[1] + 1), counts)
    about = Provenance(source.stem.replace("_", " ") if isinstance(source, Path) else None)
    x, y = (
        Sample(replace(scale.count(*each, from_table=True), provenance=about))
        for each in zip(observed, places)
    )
    return linked(relabelled(x, labels), relabelled(y, labels), Link(True, x.n, pairs))


def _is_unlabelled(frame: pd.DataFrame) -> bool:
    numbers = pd.RangeIndex(len(frame))
    return all(axis.name is None and axis.equals(numbers) for axis in frame.axes)


def _occasions(given: Any, source: Any, corner: Any) -> list[str]:
    if given and not (isinstance(given, list | tuple) and len(given) == 2):
        raise ValueError(
            f'name must list the two occasions, as in ["2020", "2022"], not {given!r}.'
        )
    own = re.split(r" by |\\", shown(corner))
    if isinstance(source, pd.DataFrame):
        own = [axis.name for axis in source.axes]
    names = given or (own if len(set(own)) == 2 and all(own) else OCCASIONS)
    return [str(name).strip() for name in names]


def _square_grid(table: Any) -> list[Row]:
    counts = checks.nonnegative(table, "table", ndim=2)
    if len(counts) != counts.shape[1]:
        raise ValueError(
            f"table must be square, but has shape {counts.shape}. For nonresponse, give a "
            "DataFrame with a row and a column called missing."
        )
    checks.category_count(len(counts), "table")
    answers = numbered_labels(len(counts))
    return [["", *answers], *([answer, *row] for answer, row in zip(answers, counts.tolist()))]


def _check_holds_people(counts: Array, labels: Sequence[Any], file: str, named: bool) -> None:
    if not counts.any():
        raise ValueError(f"{file} is all zeros: a panel needs at least one person.")
    if totals := list(filter(is_total, labels)):
        raise ValueError(
            f'{file}: "{shown(totals[0])}" is not the sum of the others. Correct it, or delete it. '
            "Any people whom it adds belong in a row or a column called missing."
        )
    sides = (counts, counts.T) if min(counts.shape) > 2 else ()
    as_people = "but they were read as people. Check that they are."
    if any(near_100(s.sum(axis=0), len(s)) for s in sides) or (named and near_100(counts.sum(), 4)):
        warn(f"{file}: the rows, the columns or all the cells add up to about 100, {as_people}")
    if sides and all((2 * side[-1] == side.sum(axis=0)).all() for side in sides):
        warn(f"{file}: the last row and column add up the others, like totals, {as_people}")
