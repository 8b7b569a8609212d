"""Which samples a request asks of files with one row per person, and whether it makes sense."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import warn
from ordinal_lib._utils.files import user_path
from ordinal_lib.columns import Column, key
from ordinal_lib.designs.replicates import Replication
from ordinal_lib.recoding.responses import Part

from .matching import ABSENT, matched
from .selection import Occasion, file_parts


class Survey(NamedTuple):
    """Who is in each sample, and the columns from which any question's answers can be taken."""

    parts: list[Part]
    columns: list[dict[str, Column]]  # of each occasion's file
    files: int

    @property
    def names(self) -> list[Any]:
        """Of all the files' columns, whether or not they were read."""
        names = (next(iter(columns.values())).neighbours for columns in self.columns)
        return list(dict.fromkeys(chain(*names)))

    def column(self, occasion: int, name: str) -> Column | None:
        alike = (column for own, column in self.columns[occasion].items() if key(own) == key(name))
        return self.columns[occasion].get(name) or next(alike, None)

    def answering(self, variables: Sequence[str]) -> list[Part]:
        """The parts, with the answers of one variable for each occasion."""
        columns = [each[variable] for each, variable in zip(self.columns, variables)]
        parts = [part.answering(columns[part.occasion]) for part in self.parts]
        if len({part.sampling.file for part in parts}) == 1 and len(set(variables)) > 1:
            return [part._replace(name=str(part.answers.name)) for part in parts]
        return parts


def open_survey(
    files: Sequence[Any],
    occasions: Sequence[Occasion],
    *,
    absent: str | None = None,
    replicate_weights: Any = None,
    replicate_method: str | None = None,
    replicate_scale: Any = None,
    **rows: Any,
) -> Survey:
    """Read each file once. There is an occasion for each file, or else one file for them all."""
    by, people = rows.get("by"), [occasion.sampling["person"] for occasion in occasions]
    if by and files[1:]:
        raise ValueError("Give either several files, or one file and a column to split it by.")
    if by and occasions[1:]:
        raise ValueError(
            "Several variables are the samples, so by cannot make them too. For subgroups, give "
            "that column as within, or choose one by where."
        )
    if rows.get("groups") and not by:
        raise ValueError("groups needs by, the column that holds them.")
    if any(people) and not (all(people) and (by or occasions[1:])):
        raise ValueError("person needs waves: a column to split by, or files that each have it.")
    if any(people) and any(occasion.sampling["count"] for occasion in occasions):
        raise ValueError(
            "A row with a count is not one person, so leave out count or person. For a panel's "
            "counts, name a variable for each occasion."
        )
    if absent and not any(people):
        raise ValueError("absent needs person, the column that identifies people across waves.")
    if absent:
        checks.choice(absent, "absent", ABSENT)
    replication = Replication.of(replicate_weights, replicate_method, replicate_scale)
    numbered = dict(enumerate(occasions))
    asked = [{at: each} for at, each in numbered.items()] if files[1:] else [numbered]
    parts, columns = [], []
    for file, own in zip(files, asked):
        found, read = file_parts(file, own, replication, **rows)
        parts += found
        columns += [read] * len(own)
    _warn_of_mismatches(parts, [(f, tuple(each.variables)) for f, each in zip(files, occasions)])
    if any(people):
        return Survey(matched(parts, absent or None), columns, len(files))
    if not files[1:] and len({part.sampling.source for part in parts}) > 1:
        raise ValueError("The same people need the same psu, stratum and count on every occasion.")
    return Survey(parts, columns, len(files))


def _warn_of_mismatches(parts: Sequence[Part], sources: Sequence[tuple[Any, Any]]) -> None:
    """Signs that several files do not hold comparable samples."""
    paths = [(user_path(file).resolve(), q) for file, q in sources if isinstance(file, str | Path)]
    if len(set(paths)) < len(paths):
        warn("One file is given twice. The samples must be different people: check the names.")
    meanings: dict[str, str] = {}
    for condition, label in dict.fromkeys(pair for part in parts for pair in part.filters):
        if key(first := meanings.setdefault(condition, label)) != key(label):
            warn(
                f'The filter {condition} means "{first}" in one file and "{label}" in another. '
                "If those differ, filter by the label."
            )
