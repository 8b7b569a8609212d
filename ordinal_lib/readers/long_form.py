"""Files in which a row is not one person: counts in long form, and REDCap's repeated forms."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, key, shown
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import says

from .grids import is_margin, whole_number
from .layout import Pattern

MOST_ROWS, MOST_COLUMNS = 100_000, 60  # of a file that may hold counts, and is cheap to read again
MOST_DIMENSIONS = 4  # since over many columns, the rows of people do not repeat either
REPEATS = "redcap_repeat_instrument"

_COUNTS = re.compile(
    r"_?(n|counts?|freq(uency)?|size|people|respondents|obs_value|observation|0)_?"
)


def people_in(column: Column, rows: Array) -> Column:
    """A column of counts as whole numbers. Outside `rows`, anything else is taken as 0."""
    values, index = column.distinct(most=None, key=str)
    numbers = [whole_number(str(value).strip(), column.decimal_comma) for value in values]
    is_bad = np.array([n is None or column.is_missing(v) for n, v in zip(numbers, values)])[index]
    if (bad := rows[is_bad[rows]]).size:
        raise ValueError(
            f"{column.name} holds {shown(values[index[bad[0]]])} in data row "
            f"{column.row_number(bad[0])}, which is not plainly a whole number of people. Write it "
            "in full, with 0 for none, or leave such rows out by where. Weighted counts and "
            "percentages cannot serve: use the unweighted counts, or a table with its base."
        )
    return replace(column, data=pd.Series(np.array([n or 0 for n in numbers], np.int64)[index]))


@dataclass
class ChosenRows:
    """The rows that will be counted, and what the columns that nobody named say about them."""

    file: str
    rows: Array
    named: Mapping[str, Column]
    read: Callable[[Sequence[str]], dict[str, Column]]

    @cached_property
    def _all(self) -> dict[str, Column]:
        with warnings.catch_warnings(action="ignore"), suppress(ValueError):  # as if names repeat
            if len(next(iter(self.named.values())).neighbours) <= MOST_COLUMNS:
                return self.read([next(iter(self.named)), Pattern("*")])
        return {}

    def _others(self, than: Sequence[Column]) -> list[Column]:
        return [c for c in self._all.values() if key(c.name) not in [key(d.name) for d in than]]

    def _values(self, column: Column) -> list[object]:
        return column.distinct(self.rows, most=None)[0]

    def _patterns(self, columns: Sequence[Column]) -> int:
        """How many different rows these columns have."""
        codes = {at: c.distinct(self.rows, most=None)[1] for at, c in enumerate(columns)}
        return len(pd.DataFrame(codes).drop_duplicates())

    def check_added_up(self, cells: Sequence[Column], count: Column) -> None:
        """Counts that agree in `cells` are added up, which is wrong if they overlap."""
        if (patterns := self._patterns(cells)) == len(self.rows):
            return
        for column in self._others([*cells, count]):
            labels = [column.labels.get(key(value), value) for value in self._values(column)]
            if 2 * len(labels) > len(self.rows) or self._patterns([*cells, column]) == patterns:
                continue
            found = f"{self.file} has a row for each {column.name}: {listing(map(shown, labels))}."
            remedy = f"choose among them by where, as in --where {column.name}=VALUE."
            if any(is_margin(label) or says(label, "overlapping") for label in labels):
                raise ValueError(f"{found} They may count people twice, so {remedy}")
            warn(
                f"{found} They were added up. Unless they are different people, {remedy}",
                minor=True,
            )

    def check_are_people(self, cells: Sequence[Column]) -> None:
        """Among people, some would share both their sample and their answer."""
        names = {key(name) for name in cells[0].neighbours}
        if REPEATS in names - set(map(key, self.named)):
            with warnings.catch_warnings(action="ignore"):
                forms = self._values(self.read([REPEATS])[REPEATS])
            if forms := [shown(form) for form in forms if key(form) != BLANK]:
                warn(
                    f"{self.file} has extra rows for the repeated forms {listing(forms)}, which "
                    f'were read as people. Keep the main rows with where={{"{REPEATS}": ""}} '
                    f"(--where {REPEATS}=), or name there the form that holds the question."
                )
                return
        if not 1 < len(self.rows) <= MOST_ROWS:
            return
        once = self._patterns(cells) == len(self.rows) > 2
        if once or any(_COUNTS.fullmatch(str(name)) for name in names):
            if found := [c.name for c in self._others(cells) if self._may_count(c, cells, once)]:
                name = next(
                    (name for name in found if _COUNTS.fullmatch(str(key(name)))), found[-1]
                )
                warn(
                    f"{self.file}: each row was read as one person, but no two rows are alike, and "
                    f'{name} looks like counts. If so, give count="{name}" (--count {name}).'
                )

    def _may_count(self, column: Column, cells: Sequence[Column], once: bool) -> bool:
        numbers = [whole_number(str(v).strip(), column.decimal_comma) for v in self._values(column)]
        if None in numbers:
            return False
        if not _COUNTS.fullmatch(str(key(column.name))):  # nor the rows' numbers, or a constant
            return once and np.ptp(np.array(numbers)) >= len(numbers)
        varying = [c for c in self._others([column]) if len(self._values(c)) > 1]
        kinds = [c for c in varying if len(self._values(c)) < len(self.rows)]
        return once or 0 < len(kinds) <= MOST_DIMENSIONS and self._patterns(kinds) == len(self.rows)
