"""The same people twice: from a table of transitions, or from rows that name the person."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column, key, shown
from ordinal_lib.designs.dependence import Link
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.designs.variables import DesignVariables, Ids
from ordinal_lib.display import listing
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.responses import Part
from ordinal_lib.recoding.scales import Scale
from ordinal_lib.recoding.table_checks import CountTable, is_total
from ordinal_lib.recoding.tables import check_names, observed_in, order_of_rows, with_missing_rows
from ordinal_lib.samples import Sample, linked, numbered_labels

from .cells import counts_in
from .formats import name_of, read_grid, source_of
from .frames import has_ordered_rows
from .grids import below_titles, without_margin
from .layout import Row, refuse_formulas
from .naming import relabelled

ABSENT = ("nonresponse", "not_asked")
ONLY_COUNTS = "Give the number of people in full, with 0 for none, and not a share or a percentage."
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
    file, question, ordered = "table", None, False
    if isinstance(table, pd.DataFrame) and table.index.equals(pd.RangeIndex(table.shape[1])):
        table = table.to_numpy() if table.columns.equals(table.index) and not order else table
    if isinstance(table, pd.DataFrame | str | Path):
        grid, decimal_comma = read_grid(source := source_of(table), encoding, sheet)
        header, *rows = below_titles(grid, file := name_of(source))
        names = re.split(r" by |\\", shown(header[0]))
        if isinstance(source, Path):
            question = source.stem.replace("_", " ")
        else:
            names, ordered = [source.index.name, source.columns.name], has_ordered_rows(source)
    else:
        (header, *rows), decimal_comma, names = _square_grid(table), False, []
    refuse_formulas(chain(header, *rows), file)
    if name:
        names = list(_checked_names(name))
    elif len(set(names)) != 2 or not all(names):
        names = list(OCCASIONS)
    counts = counts_in(rows, header, decimal_comma, file, ONLY_COUNTS)
    down, counts = without_margin([row[0] for row in rows], counts)
    across, counts = without_margin(list(header[1:]), counts.T)
    check_names("row", down, file)
    check_names("column", across, file)
    _check_holds_people(counts := counts.T, down + across, file, named=file != "table")
    first, second = (
        CountTable(
            file, answers, [str(own).strip()], counts.sum(axis=1 - at)[:, None], ordered=ordered
        )
        for at, (answers, own) in enumerate(zip((down, across), names))
    )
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
    x, y = (
        Sample(replace(scale.count(*each, from_table=True), provenance=Provenance(question)))
        for each in zip(observed, places)
    )
    return linked(relabelled(x, labels), relabelled(y, labels), Link(True, x.n, pairs))


def _checked_names(name: Any) -> Sequence[str]:
    if not isinstance(name, list | tuple) or len(name) != 2:
        raise ValueError(f'name must list the two occasions, as in ["2020", "2022"], not {name!r}.')
    return name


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
    doubts = {
        f"every {way} adds up to about 100, like percentages": len(sums) > 2
        and (abs(sums - 100) <= len(sums) // 2).all()
        for way, sums in (("row", counts.sum(axis=1)), ("column", counts.sum(axis=0)))
    }
    doubts["the cells add up to about 100, like percentages"] = (
        named and abs(counts.sum() - 100) < 3
    )
    doubts["the last row and column add up the others, like totals"] = min(
        counts.shape
    ) > 2 and all((2 * side[-1] == side.sum(axis=0)).all() for side in (counts, counts.T))
    for doubt in filter(doubts.get, doubts):
        warn(f"{file}: {doubt}, but they were read as people. Check that they are.")


def matched(parts: list[Part], absent: str | None) -> list[Part]:
    """Check that each wave has a person once, and settle what becomes of those whom it lacks."""
    parts = _stacked(parts)
    people = parts[0].sampling.people
    assert people
    groups = defaultdict(list)
    for part in parts:
        groups[key(part.group)].append(part)
    return [part for waves in groups.values() for part in _with_dropouts(waves, people, absent)]


def _with_dropouts(waves: list[Part], people: Ids, absent: str | None) -> list[Part]:
    names = [called(wave.name, wave.group) for wave in waves]
    rows = [wave.start + wave.rows for wave in waves]
    for name, own in zip(names, rows):
        people.check(own, name)
        if (times := np.bincount(people.of_row[own])).max() > 1:
            raise ValueError(
                f"Some values of {people.name} are repeated in {name}, where "
                f"{people.shown(times.argmax())} has {times.max()} rows. A person needs a single "
                "row in each wave: delete or filter out the repeats, or name a column that tells "
                "people apart."
            )
    every_row = np.concatenate(rows)
    everyone, first = np.unique(people.of_row[every_row], return_index=True)
    if waves[1:] and len(everyone) == len(every_row):
        raise ValueError(
            f"No value of {people.name} is in more than one of {listing(names, 4)}. Check that it "
            "is written alike in each. If these are different people, leave person out."
        )
    lacking = [every_row[first][~np.isin(everyone, people.of_row[own])] for own in rows]
    if absent is None and any(map(len, lacking)):
        gaps = listing(
            (f"{len(gap):,} in {name}" for name, gap in zip(names, lacking) if len(gap)), 4
        )
        raise ValueError(
            f"Of the {len(everyone):,} people, some have no row: {gaps}. Say which they are. Give "
            'absent="nonresponse" if they dropped out or could not be reached, or '
            'absent="not_asked" if they were never meant to be in that wave, as in a rotating '
            "panel. If there are both, give each dropout a row with no answer, and the latter."
        )
    if absent != ABSENT[0]:
        return waves
    return [wave._replace(absent=gap) for wave, gap in zip(waves, lacking)]


def _stacked(parts: list[Part]) -> list[Part]:
    """With the design variables of several files as those of one, so that their people match."""
    files = list({id(part.sampling): part.sampling for part in parts}.values())
    if not files[1:]:
        return parts
    roles = {}
    for role in ("survey_weight", "psu", "stratum", "person"):
        columns = [getattr(file, role) for file in files]
        if any(columns) and not all(columns):
            raise ValueError(f"With person, name the {role} column of every file, or of none.")
        roles[role] = _joined(columns) if all(columns) else None
    if replicates := files[0].replicates:
        each = [file.replicates.columns for file in files if file.replicates]
        if len(set(map(len, each))) > 1:
            raise ValueError("With person, every file needs the same number of replicate weights.")
        replicates = replace(replicates, columns=list(map(_joined, zip(*each))))
    identity = tuple(file.file for file in files)
    whole = DesignVariables(**roles, replicates=replicates, file=identity, declared=True)
    lengths = np.cumsum([0, *(len(file.person.data) for file in files if file.person)])
    starts = dict(zip(map(id, files), lengths.tolist()))
    return [part._replace(sampling=whole, start=starts[id(part.sampling)]) for part in parts]


def _joined(columns: Sequence[Column]) -> Column:
    ranges = [span for column in columns for span in column.missing_ranges]
    return Column(columns[0].name, pd.concat([column.data for column in columns]), {}, ranges)
