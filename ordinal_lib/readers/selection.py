"""The rows of a file that belong to each sample: those that pass the filters, group by group."""

import weakref
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, Key, as_list, id_key, key, shown
from ordinal_lib.designs.replicates import Replication, hint_at_replicates
from ordinal_lib.designs.variables import DesignVariables
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.responses import Part
from ordinal_lib.recoding.scales import listed

from .formats import Source, name_of, read_columns, source_of
from .layout import Numbers, Pattern
from .long_form import ChosenRows, people_in

# A name for each data frame that was read and still exists.
_FRAMES: dict[tuple[int, int], str] = {}
UNASKED = Column("", pd.Series([], dtype=float))


class Occasion(NamedTuple):
    """The columns of answers to read, and those of their design by their roles."""

    variables: Sequence[str]
    sampling: Mapping[str, Any]


def file_parts(
    path: str | Path | pd.DataFrame,
    occasions: Mapping[int, Occasion],
    replication: Replication,
    *,
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    within: str | None = None,
    groups: Sequence[Any] = (),
    order: Any = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[list[Part], dict[str, Column]]:
    """A part of the filtered file for each occasion, and each value of `within` and of `by`; and
    the columns that were read. The parts have no answers yet, so they serve for any question."""
    source, where = source_of(path), {} if where is None else where
    if not isinstance(where, Mapping):
        raise ValueError(
            f'where must map columns to values, as in {{"year": 2010}}, not {where!r}.'
        )
    asked = [variable for variables, _ in occasions.values() for variable in variables]
    wanted = asked + (splitting := [*where, *filter(None, [by, within])])
    for variables, sampling in occasions.values():
        odd = [role for role, name in sampling.items() if not isinstance(name, str | None)]
        if odd := odd + ["variable" for each in variables if not isinstance(each, Hashable)]:
            raise ValueError(f"{odd[0]} must be the name of one column, in quotes.")
        replication.check(sampling)
        wanted += filter(None, sampling.values())
    wanted += map(Numbers, replication.names)
    read = partial(read_columns, source, encoding=encoding, sheet=sheet)
    columns = read(wanted)
    if not (length := len(next(iter(columns.values())).data)):
        raise ValueError(f"{name_of(source)} has a header but no rows. Save it again, with them.")
    passing = np.ones(length, bool)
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
    conditions = ", ".join(_condition(columns[name], value) for name, value in where.items())
    waves, samples = Selector(columns[by], rows) if by else None, []
    for group, members in Selector(columns[within]).split(rows, ()) if within else [(None, rows)]:
        if group and group.isdigit():
            group = f"{within} {group}"
        each = waves.split(members, groups, group) if waves else [(stem, members)]
        samples += [(group, name, among) for name, among in each]
    if not samples:
        split_by = " or ".join(filter(None, [by, within]))
        raise ValueError(
            f"Every chosen row of {name_of(source)} lacks a value of {split_by}. "
            "Name another column, or change the filters."
        )
    questions = [c for name, c in columns.items() if type(name) is Pattern or name in asked]
    rows, splits = np.sort(np.hstack([s[2] for s in samples])), [columns[c] for c in splitting]
    chosen = ChosenRows(name_of(source), rows, questions or [*columns.values()], splits, read)
    replicates = replication.among([c for n, c in columns.items() if type(n) is Numbers], wanted)
    file, parts = (_identity(source), sheet), list[Part]()
    for at, (_, sampling) in occasions.items():
        given = {role: columns[name] for role, name in sampling.items() if name}
        others = {role: column for role, column in given.items() if role != "count"}
        if "count" in given:
            given["count"] = people_in(given["count"], rows)
        if "count" in given and not parts:  # every occasion has the same rows
            chosen.check_counts(given["count"], list(others.values()), listed(order))
            samples = [(g, name, among[np.isin(among, chosen.rows)]) for g, name, among in samples]
        if "survey_weight" in given and not ("psu" in given or replicates):
            hint_at_replicates(given["survey_weight"])
        declared = len(occasions) > 1 or "person" in given
        design = DesignVariables(**given, replicates=replicates, file=file, declared=declared)
        named: dict[str, Any] = {role: c.name for role, c in others.items()}
        named["replicate_weights"] = replicates and replicates.description
        about = Provenance(None, conditions or None, str(by) if by else None, **named)
        parts += [
            Part(name, UNASKED, among, design, about, group, filters, occasion=at)
            for group, name, among in samples
        ]
    if not given.keys() & {"count", "person"}:
        chosen.check_are_people(1 if type(asked[0]) is Pattern else len(asked))
    return parts, columns


def _condition(column: Column, wanted: Any) -> str:
    names = (column.labels.get(key(value)) or shown(value) for value in as_list(wanted))
    return f"{column.name} = {' or '.join(dict.fromkeys(names))}"


def _identity(source: Source) -> Hashable:
    """The same for two readings only if they have the same rows."""
    if isinstance(source, Path):
        return source.resolve(), source.stat().st_mtime_ns
    # A frame that is gone may hand its id on to another, and one sorted in place has a new index.
    place = id(source), id(source.index)
    if place not in _FRAMES:
        _FRAMES[place] = uuid4().hex
        for holder in (source, source.index):
            weakref.finalize(holder, _FRAMES.pop, place, None)
    return _FRAMES[place]


def members_of(group: Any, present: Collection[Key]) -> list[Any]:
    """The values that a group joins, in a list or as in "a|b", unless that is itself a value."""
    is_joined = isinstance(group, str) and key(group) not in present
    return group.split("|") if is_joined else as_list(group)


class Selector:
    """A column by which people are chosen."""

    def __init__(self, column: Column, everyone: Array | slice = slice(None)) -> None:
        self.column, self.everyone = column, everyone
        self.values, self.index = column.distinct(most=None)
        self.places: dict[Key, list[int]] = defaultdict(list)
        for place, value in enumerate(self.values):
            for name in column.names_of(value):
                self.places[name].append(place)
        self.is_text = {isinstance(name, str) for name in self.places}  # True, False or both
        # As numbers 1.1 and 1.10 are the same, but as versions or districts they are not.
        if any(isinstance(name, float) for name in self.places):
            texts = [v for v in column.distinct(most=None, key=id_key)[0] if isinstance(v, str)]
            times = Counter(map(key, texts))
            if same := [text for text in texts if times[key(text)] > 1]:
                warn(
                    f"In {column.name}, {listing(same)} were taken as one number. If they differ, "
                    "put a letter before each."
                )

    def _matching(self, wanted: Any) -> list[int]:
        """The places of the wanted value, or of any of several."""
        column, keys = self.column, set(map(key, as_list(wanted)))
        places = sorted({place for form in keys for place in self.places.get(form, ())})
        if not places:
            raise ValueError(
                f"No row has {column.name} = {' or '.join(map(shown, as_list(wanted)))}. "
                f"Its values are {listing(map(column.describe, self.values))}."
            )
        # A label is not missed in a file of codes, nor a code in a file of labels.
        absent = [k for k in keys if k not in self.places and isinstance(k, str) in self.is_text]
        if absent:
            warn(f"No row has {column.name} = {listing(sorted(map(str, absent)))}.")
        return places

    def passes(self, wanted: Any) -> Array:
        chosen = np.zeros(len(self.values), bool)
        chosen[self._matching(wanted)] = True
        if BLANK in self.places and not chosen[self.places[BLANK]].all():
            warn(
                f"Rows where {self.column.name} is blank, as under merged cells, fail the filter.",
                minor=True,
            )
        return chosen[self.index]

    def split(
        self, rows: Array, groups: Sequence[Any], within: str | None = None
    ) -> Iterator[tuple[str, Array]]:
        """Each group's name and rows, among `rows`. With no `groups`, every value there is one."""
        groups = self._groups(rows, groups)
        of_place, names = np.full(len(self.values), len(groups), np.uint16), []
        for number, group in enumerate(groups):
            spellings = members_of(group, self.places)
            names.append(" or ".join(self.column.labels.get(key(s)) or shown(s) for s in spellings))
            if (of_place[places := self._matching(spellings)] < len(groups)).any():
                raise ValueError(
                    f"The group {names[-1]} is given twice. The samples must be different people."
                )
            of_place[places] = number
        of_row = of_place[self.index[rows]]
        ends = np.cumsum(np.bincount(of_row, minlength=len(groups)))
        for name, members in zip(names, np.split(rows[np.argsort(of_row, kind="stable")], ends)):
            if not members.size:
                among = "that passes the filters" if within is None else f"of the subgroup {within}"
                raise ValueError(
                    f"No row {among} has {self.column.name} = {name}. "
                    "Leave out that group, or change the filters."
                )
            yield name, members

    def _groups(self, rows: Array, given: Sequence[Any]) -> Sequence[Any]:
        column = self.column
        values, index = column.distinct(rows)
        unknown = [column.is_missing(value) for value in values]
        if left_out := int(np.array(unknown)[index].sum()):
            warn(
                f"No group holds the {counted(left_out, 'row')} with no value of {column.name}.",
                minor=True,
            )
        if given:
            return given
        groups = [value for value, skip in zip(values, unknown) if not skip]
        if not any(isinstance(key(group), str) for group in groups):
            return sorted(groups, key=lambda group: float(key(group)))
        names, present = listing(map(column.describe, self._in_order)), set(map(key, groups))
        warn(
            f"The groups of {column.name} are taken in the file's order: {names}. Or give groups.",
            minor=True,
        )
        return [value for value in self._in_order if key(value) in present]

    @cached_property
    def _in_order(self) -> list[Any]:
        """As the values first come among everyone, so that all subgroups have one order."""
        values = self.column.distinct(self.everyone, most=None)[0]
        return [value for value in values if not self.column.is_missing(value)]
