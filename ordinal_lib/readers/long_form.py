"""Files in which a row is not one person: counts in long form, and REDCap's repeated forms."""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from shlex import quote

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, Key, key, shown
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import says
from ordinal_lib.recoding.table_checks import is_total, near_100

from .grids import is_margin, names_counts, whole_number
from .layout import Pattern

MOST_ROWS, MOST_COLUMNS = 100_000, 60  # of a file that may hold counts, and is cheap to read again
# The share of all combinations that have a row: if no column is named like counts, and if one is.
FULL, SPARSE = 2 / 3, 1 / 5
FEW_PEOPLE = 5  # who may well fall one to a cell by chance
ROUNDING = 0.01  # of a cell, by which a published total may miss the sum of its parts
_REPEATS = re.compile("(?i)(redcap_)?repeat.instrument")


def people_in(column: Column, rows: Array) -> Column:
    """A column of counts as whole numbers. Outside `rows`, anything else is taken as 0."""
    values, index = column.distinct(most=None, key=str)
    numbers = [whole_number(str(value).strip(), column.decimal_comma) for value in values]
    is_bad = np.array([n is None or column.is_missing(v) for n, v in zip(numbers, values)])[index]
    if (bad := rows[is_bad[rows]]).size:
        raise ValueError(
            f"{column.name} holds {str(values[index[bad[0]]] or '')!r} in data row "
            f"{column.row_number(bad[0])}, which is not plainly a whole number of people. Write it "
            "in full, with 0 for none. If it belongs to a group or a measure that you do not need, "
            "choose the others by where. Weighted counts and percentages cannot serve."
        )
    return replace(column, data=pd.Series(np.array([n or 0 for n in numbers], np.int64)[index]))


def _adds_up(value: object, excess: Array, in_cells: Callable[[Array], bool]) -> bool:
    """A blank may hold more than the others, since SQL writes both subtotals and nonresponse so."""
    return in_cells(excess > -ROUNDING) if key(value) == BLANK else all(abs(excess) < ROUNDING)


@dataclass
class ChosenRows:
    """The rows that will be counted, and what the columns that nobody named say about them."""

    file: str
    rows: Array
    questions: list[Column]
    splits: list[Column]  # that choose the rows and make the samples
    read: Callable[[Sequence[str]], dict[str, Column]]

    def check_counts(self, count: Column, design: list[Column], order: set[Key]) -> None:
        """Leave out the rows of totals, and stop or warn if others may count people twice."""
        people = count.data.to_numpy()
        for question in self.questions:
            self._leave_out_total(question, people, order)
        self._check_added_up(cells := self.splits + self.questions, cells + design, count)
        samples = np.bincount(self._cells(self.splits), people[self.rows])
        if near_100(samples, len(self.rows) // len(samples)) and not names_counts(count.name):
            warn(
                f"{count.name} adds up to about 100 in each sample, like percentages, but was read "
                "as people. Percentages must be arranged as a table, with their base."
            )

    def _leave_out_total(self, question: Column, people: Array, order: set[Key]) -> None:
        for value, excess in self._excesses(question, self.splits, people).items():
            if (names := question.names_of(value)) & order:
                continue
            if any(map(is_total, names)) and not excess.any():
                values, index = question.distinct(self.rows)
                self.rows = self.rows[index != values.index(value)]
            elif any(map(is_total, names)) or _adds_up(value, excess, any):
                warn(
                    f"{question.name} = {question.describe(value)} may be a total of the other "
                    "answers, as from SQL's ROLLUP. If so, delete its rows, and give any "
                    "nonrespondents a row of their own."
                )

    def _check_added_up(self, cells: list[Column], seen: list[Column], count: Column) -> None:
        """Rows that agree in `cells` are added up, which is wrong if they overlap. `seen` are the
        columns that are known to tell them apart."""
        for column in self._breakdowns(cells, [*seen, count]):
            labels = [column.labels.get(key(value), value) for value in self._values(column)]
            found = f"{self.file} has a row for each {column.name}: {listing(map(shown, labels))}."
            remedy = f"choose among them by where, as in --where {quote(f'{column.name}=VALUE')}."
            is_new = self._divides(column, seen)  # unlike a label beside its code, or a flag
            excesses = self._excesses(column, cells, count.data.to_numpy()).items()
            if any(is_margin(label) or says(label, "overlapping") for label in labels) or any(
                _adds_up(v, excess, all) for v, excess in excesses if is_new or key(v) != BLANK
            ):
                raise ValueError(f"{found} One looks like a total of the others, so {remedy}")
            if is_new:
                seen.append(column)
                warn(f"{found} They were added up. If they overlap, {remedy}", minor=True)
        if not self._are_unique(seen):
            warn(
                f"{self.file} has several rows for one answer in one sample, which were added up. "
                "Delete any that are copies or subtotals."
            )

    def _excesses(self, column: Column, cells: list[Column], people: Array) -> dict[object, Array]:
        """For each of three or more values, its share of each cell less that of all the others."""
        values, index = column.distinct(self.rows, most=None)
        table = pd.Series(people[self.rows]).groupby([index, self._cells(cells)]).sum()
        counts = table.unstack(fill_value=0).to_numpy()
        excesses = (2 * counts - counts.sum(axis=0)) / counts.sum(axis=0).clip(1)
        return dict(zip(values if values[2:] else (), excesses[:, counts.any(axis=0)]))

    def check_are_people(self, questions: int) -> None:
        """Counts have a row for nearly every combination of some columns, and people do not."""
        names, cells = self.questions[0].neighbours, self.questions[:questions] + self.splits
        for name in filter(_REPEATS.fullmatch, map(str, names)):
            with warnings.catch_warnings(action="ignore"):
                forms = [shown(v) for v in self._values(self.read([name])[name]) if key(v) != BLANK]
            if forms and key(name) not in [key(column.name) for column in cells]:
                return warn(
                    f"{self.file} has extra rows for the repeated forms {listing(forms)}, which "
                    f'were read as people. Keep the main rows with where={{"{name}": ""}} '
                    f"(--where {quote(f'{name}=')}), or name there the form that has the question."
                )
        if not 1 < len(self.rows) <= MOST_ROWS:
            return
        times = np.bincount(self._cells(cells))
        if np.median(times) < times.max() and not any(map(names_counts, names)):
            return
        varying = [column for column in self._others(cells) if self._divides(column, self.splits)]
        named = [column for column in varying if names_counts(column.name)]
        for column in self._breakdowns(cells, cells + named):
            cells = cells + [column] * self._divides(column, cells)
        share = len(self.rows) / math.prod(len(self._values(column)) for column in cells)
        if self._are_unique(cells) and share > (SPARSE if named else FULL):
            if found := [str(c.name) for c in named or self._like_counts(varying, cells)]:
                warn(
                    f"{self.file}: each row was read as one person, but no two rows are alike, and "
                    f"{' or '.join(found)} looks like counts. If so, name that column, as in "
                    f'count="{found[0]}" (--count {quote(found[0])}).'
                )

    def _like_counts(self, columns: list[Column], cells: list[Column]) -> list[Column]:
        """Those whose whole numbers vary more than the rows' numbers would. Failing that, those
        that neither number the rows nor code an answer or a breakdown."""
        wide, narrow, rows = [], [], len(self.rows)
        for column in columns:
            values = self._values(column)
            numbers = (whole_number(str(value).strip(), column.decimal_comma) for value in values)
            whole = [number for number in numbers if number is not None]
            if 2 * len(whole) <= len(values):
                continue
            if max(whole) - min(whole) >= rows > 2:
                wide.append(column)
            elif len(whole) < rows > FEW_PEOPLE and all(self._divides(column, [c]) for c in cells):
                narrow.append(column)
        return wide or narrow

    def _breakdowns(self, cells: list[Column], known: list[Column]) -> list[Column]:
        """The other columns of a few values that tell some rows of a cell apart."""
        others = [] if self._are_unique(cells) else self._others(known)
        few = (column for column in others if 2 * len(self._values(column)) <= len(self.rows))
        return [column for column in few if self._divides(column, cells)]

    @cached_property
    def _all(self) -> dict[str, Column]:
        with warnings.catch_warnings(action="ignore"), suppress(ValueError):  # as if names repeat
            if len(self.questions[0].neighbours) <= MOST_COLUMNS:
                return self.read([self.questions[0].name, Pattern("*")])
        return {}

    def _others(self, than: list[Column]) -> list[Column]:
        return [c for c in self._all.values() if key(c.name) not in [key(d.name) for d in than]]

    def _values(self, column: Column) -> list[object]:
        return column.distinct(self.rows, most=None)[0]

    def _cells(self, columns: list[Column]) -> Array:
        """A number for each row, which is the same where all these columns agree."""
        cells = np.zeros(len(self.rows), np.int64)
        for column in columns:
            cells = pd.factorize(cells * len(cells) + column.distinct(self.rows, most=None)[1])[0]
        return cells

    def _are_unique(self, columns: list[Column]) -> bool:
        return bool(self._cells(columns).max() + 1 == len(self.rows))

    def _divides(self, column: Column, cells: list[Column]) -> bool:
        return bool(self._cells([*cells, column]).max() > self._cells(cells).max())
