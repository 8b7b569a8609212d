"""A panel with a row for each person in each wave: who is who, and who is absent."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ordinal_lib.columns import Column, key
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.designs.variables import DesignVariables, Ids
from ordinal_lib.display import listing
from ordinal_lib.recoding.responses import Part

ABSENT = ("nonresponse", "not_asked")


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
        gaps = listing([f"{len(gap):,} in {at}" for at, gap in zip(names, lacking) if len(gap)], 4)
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
