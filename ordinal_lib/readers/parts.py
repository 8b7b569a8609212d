"""Files and data frames with one row per person: the rows that belong to each sample."""

from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib.samples.columns import Column
from ordinal_lib.samples.respondents import Part
from ordinal_lib.samples.sampling import Sampling
from ordinal_lib.samples.values import as_list, key, shown

from .formats import Source, name_of, read_columns, source_of
from .selection import Selector


def file_parts(
    path: str | Path | pd.DataFrame,
    variable: str,
    sampling: Mapping[str, str | None],
    *,
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    within: str | None = None,
    groups: Sequence[Any] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Part]:
    """The filtered file as one part, or as one per value of the columns `within` and `by`."""
    source, where = source_of(path), {} if where is None else where
    if not isinstance(where, Mapping):
        raise ValueError(
            f'where must map columns to values, as in {{"year": 2010}}, not {where!r}.'
        )
    odd = [role for role, name in sampling.items() if not isinstance(name, str | None)]
    if not isinstance(variable, Hashable):
        odd.append("variable")
    if odd:
        raise ValueError(f"{odd[0]} must be the name of one column, in quotes.")
    wanted = [variable, *where, *filter(None, [by, within, *sampling.values()])]
    columns = read_columns(source, wanted, encoding=encoding, sheet=sheet)
    answers = columns[variable]
    if answers.data.empty:
        raise ValueError(f"{name_of(source)} has a header but no rows. Save it again, with them.")
    given = {role: columns[name] for role, name in sampling.items() if name}
    design = Sampling(**given, file=_identity(source, given.get("psu")))
    passing = np.ones(len(answers.data), bool)
    for column, value in where.items():
        passing &= Selector(columns[column]).passes(value)
    if not (rows := np.flatnonzero(passing)).size:
        raise ValueError(f"{name_of(source)} has no row that meets all the filters. Drop one.")
    if first := within or by:
        columns[first].distinct(rows)  # refuses a column of ids at once, before each is looked at
    stem = source.stem if isinstance(source, Path) else None
    filters = tuple(
        (f"{column} = {shown(code)}", label)
        for column, codes in where.items()
        for code in as_list(codes)
        if (label := columns[column].labels.get(key(code)))
    )
    waves, parts = Selector(columns[by], rows) if by else None, []
    for group, members in Selector(columns[within]).split(rows, ()) if within else [(None, rows)]:
        if group and group.isdigit():
            group = f"{within} {group}"
        samples = waves.split(members, groups, group) if waves else [(stem, members)]
        parts += [Part(name, answers, among, design, group, filters) for name, among in samples]
    if not parts:
        split_by = " or ".join(filter(None, [by, within]))
        raise ValueError(
            f"Every chosen row of {name_of(source)} lacks a value of {split_by}. "
            "Name another column, or change the filters."
        )
    return parts


def _identity(source: Source, psu: Column | None) -> Hashable:
    """The same for two readings only if their clusters are numbered alike."""
    if isinstance(source, Path):
        return source.resolve(), source.stat().st_mtime_ns
    # A frame that is gone may hand its id on to another.
    return psu and (id(source), hash(psu.distinct(most=None)[1].tobytes()))
