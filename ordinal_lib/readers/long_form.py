"""Files in which a row is not one person: counts in long form, and REDCap's repeated forms."""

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
MOST_DIMENSIONS = 4  # since over many columns, the rows of people do not repeat either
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
        self._check_added_up([*self.splits, *self.questions, *design], count, people)
        samples = np.bincount(self._cells(self.splits), people[self.rows])
        if near_100(samples, len(self.rows) // len(samples)) and not names_counts(count.name):
            warn(
                f"{count.name} adds up to about 100 in each sample, like percentages, but was read "
                "as people. Percentages must be arranged as a table, with their base."
            )

    def _leave_out_total(self, question: Column, people: Array, order: set[Key]) -> None:
        for value, rows in self._totals(question, self.splits, people).items():
            if (names := question.names_of(value)) & order:
                continue
            if any(map(is_total, names)):
                self.rows = np.setdiff1d(self.rows, rows)
            else:
                warn(
                    f"In each sample, {question.name} = {question.describe(value)} has half of the "
                    "people or more. Delete any such rows that are totals, as from SQL's ROLLUP."
                )

    def _check_added_up(self, cells: list[Column], count: Column, people: Array) -> None:
        """Rows that agree in `cells` are added up, which is wrong if they overlap."""
        if self._are_unique(seen := list(cells)):
            return
        for column in self._others([*cells, count]):
            labels = [column.labels.get(key(value), value) for value in self._values(column)]
            if 2 * len(labels) > len(self.rows) or not self._divides(column, cells):
                continue
            found = f"{self.file} has a row for each {column.name}: {listing(map(shown, labels))}."
            remedy = f"choose among them by where, as in --where {quote(f'{column.name}=VALUE')}."
            is_new = self._divides(column, seen)  # unlike a label beside its code
            named = any(is_margin(label) or says(label, "overlapping") for label in labels)
            if named or (is_new and self._totals(column, cells, people)):
                raise ValueError(f"{found} One looks like a total of the others, so {remedy}")
            if is_new:
                seen.append(column)
                warn(f"{found} They were added up. If they overlap, {remedy}", minor=True)
        if not self._are_unique(seen):
            warn(
                f"{self.file} has several rows for one answer in one sample, which were added up. "
                "Delete any that are copies or subtotals."
            )

    def _totals(self, column: Column, cells: list[Column], people: Array) -> dict[object, Array]:
        """The rows of each value that adds up two or more others in every cell. A blank may hold
        more, since SQL writes both its subtotals and its nonresponse so."""
        values, index = column.distinct(self.rows, most=None)
        table = pd.Series(people[self.rows]).groupby([self._cells(cells), index]).sum().unstack()
        excess = 2 * table.fillna(0).to_numpy() - table.sum(axis=1).to_numpy()[:, None]
        return {
            value: self.rows[index == at]
            for at, value in enumerate(values if values[2:] else ())
            if (excess[:, at] >= 0 if key(value) == BLANK else excess[:, at] == 0).all()
        }

    def check_are_people(self, questions: int) -> None:
        """Among people, some would share their sample and their answers to the first questions."""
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
        once = len(self.rows) > 2 and self._are_unique(cells)
        if once or any(map(names_counts, names)):
            if found := [c.name for c in self._others(cells) if self._may_count(c, once)]:
                name = str(next(filter(names_counts, found), found[-1]))
                warn(
                    f"{self.file}: each row was read as one person, but no two rows are alike, and "
                    f'{name} looks like counts. If so, give count="{name}" (--count {quote(name)}).'
                )

    def _may_count(self, column: Column, once: bool) -> bool:
        numbers = [whole_number(str(v).strip(), column.decimal_comma) for v in self._values(column)]
        if None in numbers:
            return False
        if not names_counts(column.name):  # nor the rows' numbers, or a constant
            return once and np.ptp(np.array(numbers)) >= len(numbers)
        kinds = [c for c in self._others([column]) if 1 < len(self._values(c)) < len(self.rows)]
        return once or (len(kinds) <= MOST_DIMENSIONS and self._are_unique(kinds))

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
