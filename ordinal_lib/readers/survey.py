"""Files with one row per person: the rows that belong to each sample."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing
from ordinal_lib.samples.columns import Column
from ordinal_lib.samples.respondents import Part, count_parts
from ordinal_lib.samples.sample import Sample, sample_of
from ordinal_lib.samples.sampling import Sampling
from ordinal_lib.samples.values import BLANK, key, shown

from .formats import read_columns


def read_survey(
    path: str | Path,
    variable: str,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    where: Mapping[str, Any] | None = None,
    survey_weight: str | None = None,
    psu: str | None = None,
    stratum: str | None = None,
    name: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sample:
    """Count the answers to `variable` in a CSV, TSV, Excel, Stata or SPSS file.

    `order`, `missing`, `not_asked` and the values of `where` may be codes or labels. The Sample's
    `tally` shows how each raw value was classed. `survey_weight`, `psu` and `stratum` name
    columns. docs/your_data.md has the rules.
    """
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
    (part,) = file_parts(path, variable, sampling, where=where, encoding=encoding, sheet=sheet)
    chosen = ", ".join(f"{column} = {value}" for column, value in (where or {}).items())
    part = part._replace(name=name or chosen or part.name)
    (counts,) = count_parts([part], order, missing, not_asked)
    return sample_of(counts)


def file_parts(
    path: str | Path,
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
    if isinstance(path, pd.DataFrame | pd.Series):
        raise ValueError("path must name a file. For data in memory, use Sample.from_responses.")
    path, where = Path(path).expanduser(), {} if where is None else where
    if not isinstance(where, Mapping):
        raise ValueError(
            f'where must map columns to values, as in {{"year": 2010}}, not {where!r}.'
        )
    if odd := [role for role, name in sampling.items() if not isinstance(name, str | None)]:
        raise ValueError(f"{odd[0]} must be the name of a column of {path.name}.")
    wanted = [variable, *where, *filter(None, [by, within, *sampling.values()])]
    as_text = list(filter(None, sampling.values()))
    columns = read_columns(path, wanted, encoding=encoding, sheet=sheet, as_text=as_text)
    given = {role: columns[name] for role, name in sampling.items() if name}
    design = Sampling(**given, file=(path.resolve(), path.stat().st_mtime_ns))
    answers = columns[variable]
    if answers.data.empty:
        raise ValueError(f"{path.name} has a header but no rows.")
    rows = _filtered(columns, where, len(answers.data))
    if not rows.any():
        raise ValueError(f"No row of {path.name} meets all the filters at once.")
    parts = []
    for group, members in _split(columns[within], rows, ()) if within else [(None, rows)]:
        if group and group.isdigit():
            group = f"{within} {group}"
        waves = _split(columns[by], members, groups) if by else [(path.stem, members)]
        parts += [Part(name, answers, among, design, group) for name, among in waves]
    return parts


def _filtered(columns: Mapping[str, Column], where: Mapping[str, Any], length: int) -> Array:
    rows = np.ones(length, bool)
    for column, value in where.items():
        rows &= columns[column].matches(value)
        if BLANK in map(key, columns[column].data.unique()):
            warn(f"Rows where {column} is blank, as under merged cells, fail the filter.")
    return rows


def _split(column: Column, rows: Array, groups: Sequence[Any]) -> Iterator[tuple[str, Array]]:
    values, index = column.distinct(rows)
    unknown = [column.is_missing(value) for value in values]
    if left_out := int(np.array(unknown)[index].sum()):
        warn(f"{left_out:,} rows have no value of {column.name}, and belong to no group.")
    if not groups:
        groups = [value for value, skip in zip(values, unknown) if not skip]
        if any(isinstance(key(group), str) for group in groups):
            names = listing(map(column.describe, groups))
            warn(f"The groups of {column.name} are taken in the file's order: {names}.")
        else:
            groups = sorted(groups, key=lambda group: float(key(group)))
    taken = np.zeros(len(rows), bool)
    for group in groups:
        among = rows & column.matches(group)
        spellings = group if isinstance(group, list | tuple) else [group]
        name = " or ".join(column.labels.get(key(each)) or shown(each) for each in spellings)
        if not among.any():
            raise ValueError(f"No row that passes the filters has {column.name} = {name}.")
        if (among & taken).any():
            raise ValueError(
                f"The group {name} is given twice. The samples must be different people."
            )
        taken |= among
        yield name, among
