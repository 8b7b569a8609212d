"""From one answer per person to Counts, with the survey design if there is one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, as_list, column_of, key, shown
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.designs.variables import DesignVariables
from ordinal_lib.display import counted, listing

from .counts import Counts, Provenance
from .scales import MISSING, NOT_ASKED, ROLES, Observed, Scale

NO_ROW = "(no row)"


class Part(NamedTuple):
    """The rows of one future Sample."""

    name: str | None
    answers: Column
    rows: Array  # their positions in the column
    sampling: DesignVariables
    provenance: Provenance
    group: str | None = None
    filters: tuple[tuple[str, str], ...] = ()  # each filter on a code, and the file's label for it
    start: int = 0  # where its file's rows start in `sampling`, which may stack several files
    absent: Array = np.zeros(0, np.int64)  # in `sampling`, the other rows of a panel's dropouts
    occasion: int = 0  # which of several files it is from, or of several variables in one file

    def answering(self, column: Column) -> "Part":
        about = self.provenance._replace(question=column.question)
        return self._replace(answers=column, provenance=about)


def count_responses(
    values: Any,
    sampling: dict[str, Any],
    name: str | None,
    order: Any,
    missing: Any,
    not_asked: Any,
) -> Counts:
    """Count answers that are in memory, with any design variables in `sampling`."""
    answers = column_of(values, "values")
    if answers.data.empty:
        raise ValueError("values is empty: a sample needs at least one person.")
    columns: dict[str, Any] = {
        role: column_of(given, role) for role, given in sampling.items() if given is not None
    }
    for role, column in columns.items():
        if len(column.data) != len(answers.data):
            raise ValueError(
                f"{role} has {counted(len(column.data), 'value')}, but values has "
                f"{len(answers.data):,}. Take both from the same rows."
            )
        indexes = [v.index for v in (values, sampling[role]) if isinstance(v, pd.Series)]
        if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
            raise ValueError(f"{role} and values have different indexes. Align them first.")
    everyone = np.arange(len(answers.data))
    given = {"question": values, **sampling}
    names = {role: getattr(each, "name", None) for role, each in given.items()}
    named: dict[str, Any] = {role: text for role, text in names.items() if isinstance(text, str)}
    part = Part(name, answers, everyone, DesignVariables(**columns), Provenance(**named))
    return count_parts([part], order, missing, not_asked)[0]


def count_parts(parts: Sequence[Part], order: Any, missing: Any, not_asked: Any) -> list[Counts]:
    """The parts' Counts, on one scale."""
    observed, indexes = zip(*map(_observed, parts))
    scale = Scale(observed, order, missing, not_asked)
    _warn_of_lost_codes(observed, scale, not_asked)
    return [_count_part(part, scale, *each) for part, *each in zip(parts, observed, indexes)]


def _observed(part: Part) -> tuple[Observed, Array]:
    """Its distinct values, and each row's position among them."""
    values, index = part.answers.distinct(part.rows)
    people = np.bincount(index, part.sampling.times(part.rows)).astype(np.int64)
    return Observed(part.name, part.answers, values, people.tolist()), index


def _warn_of_lost_codes(observed: Sequence[Observed], scale: Scale, not_asked: Any) -> None:
    """Where missing codes arrive as blanks, a code that nobody seems to have may be among them."""
    columns = {
        id(each.column): each.column  # the samples of one file share it
        for each in observed
        if each.column.loses_missing_codes and BLANK in map(key, each.values)
    }
    for column in columns.values():
        seen = {name for value in column.distinct()[0] for name in column.names_of(value)}
        cause = f"In this kind of file, the missing codes of {column.name} arrive as blanks"
        if lost := [shown(value) for value in as_list(not_asked) if key(value) not in seen]:
            warn(
                f"{cause}, so anyone with {listing(lost)} counts as nonresponse. To leave them "
                "out, save the data as .sav or .sas7bdat."
            )
        unused = [column.describe(code) for code, *_ in scale.order if key(code) not in seen]
        if unused and scale.inferred and column.labels:
            warn(f"{cause}, so {listing(unused)} may not belong on the scale. Give the order.")


def _count_part(part: Part, scale: Scale, observed: Observed, index: Array) -> Counts:
    """`index` is each person's position among the observed values."""
    recoded = scale.recode(observed)
    counts, rows = scale.count(observed, recoded), part.rows
    rows = part.start + rows if part.start else rows
    outcomes = (recoded + 1)[index]  # numbered as a Sample's shares are, with the missing one first
    if NOT_ASKED in recoded:
        rows, outcomes = rows[outcomes >= 0], outcomes[outcomes >= 0]
    if (dropouts := len(part.absent)) and counts.tally:
        tally = replace(counts.tally, rows=(*counts.tally.rows, (NO_ROW, ROLES[MISSING], dropouts)))
        counts = replace(counts, missing=counts.missing + dropouts, tally=tally)
        rows, outcomes = np.r_[rows, part.absent], np.r_[outcomes, np.zeros(dropouts, np.int64)]
    name, variable = called(counts.name, part.group), key(part.answers.name)
    design, origin = part.sampling.describe(variable, rows, outcomes, counts.labels, name)
    equal_weights = bool(part.sampling.survey_weight) and not design
    about = part.provenance._replace(inferred_scale=scale.inferred, equal_weights=equal_weights)
    return replace(counts, design=design, origin=origin, provenance=about)
