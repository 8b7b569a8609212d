"""Respondent-level data: one row per person."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..checks import Array
from ..display import listing
from ..samples import Sample, warn
from .columns import Column, column_of
from .formats import read_columns
from .scales import Found, Scale
from .values import BLANK, is_tagged, key, shown


class Part(NamedTuple):
    """The rows of one future Sample."""

    name: str | None
    answers: Column
    rows: Array


def read_survey(
    path: str | Path,
    variable: str,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    where: Mapping[str, Any] | None = None,
    name: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sample:
    """Count the answers to `variable` in a CSV, TSV, Excel, Stata or SPSS file.

    `order`, `missing`, `not_asked` and the values of `where` may be codes or labels. The Sample's
    `tally` shows how each raw value was classed. docs/your_data.md has the rules.
    """
    (part,) = file_parts(path, variable, where=where, encoding=encoding, sheet=sheet)
    chosen = ", ".join(f"{column} = {value}" for column, value in (where or {}).items())
    return count([part._replace(name=name or chosen or part.name)], order, missing, not_asked)[0]


def from_responses(
    values: Any, order: Any, missing: Any, not_asked: Any, name: str | None
) -> Sample:
    answers = column_of(values, "values")
    if answers.data.empty:
        raise ValueError("values is empty: a sample needs at least one person.")
    return count(
        [Part(name, answers, np.ones(len(answers.data), bool))], order, missing, not_asked
    )[0]


def count(parts: Sequence[Part], order: Any, missing: Any, not_asked: Any) -> list[Sample]:
    """The parts as Samples on one scale."""
    distinct = [part.answers.distinct(part.rows) for part in parts]
    found = [
        Found(part.name, part.answers, values, np.bincount(index).tolist())
        for part, (values, index) in zip(parts, distinct)
    ]
    scale = Scale(found, order, missing, not_asked)
    return [scale.sample(each)[0] for each in found]


def file_parts(
    path: str | Path,
    variable: str,
    *,
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    groups: Sequence[Any] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Part]:
    """The filtered file as one part, or as one per group of the column `by`."""
    path, where = Path(path).expanduser(), {} if where is None else where
    if not isinstance(where, Mapping):
        raise ValueError(
            f'where must map columns to values, as in {{"year": 2010}}, not {where!r}.'
        )
    wanted = [variable, *where, *filter(None, [by])]
    columns = read_columns(path, wanted, encoding=encoding, sheet=sheet)
    answers = columns[variable]
    if answers.data.empty:
        raise ValueError(f"{path.name} has a header but no rows.")
    rows = np.ones(len(answers.data), bool)
    for column, value in where.items():
        rows &= columns[column].matches(value)
    if not rows.any():
        raise ValueError(f"No row of {path.name} meets all the filters at once.")
    if by is None:
        return [Part(path.stem, answers, rows)]
    return [Part(name, answers, among) for name, among in _split(columns[by], rows, groups)]


def _split(column: Column, rows: Array, groups: Sequence[Any]) -> Iterator[tuple[str, Array]]:
    values, index = column.distinct(rows)
    unknown = [
        key(v) == BLANK or is_tagged(key(v)) or column.is_user_missing(key(v)) for v in values
    ]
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
