"""One column of a survey, with whatever its file says about the values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing

from .values import BLANK, Key, as_list, factorize, is_tagged, key, shown

MAX_DISTINCT = 1000


@dataclass
class Column:
    name: str
    data: pd.Series
    labels: dict[Key, str] = field(default_factory=dict)
    missing_ranges: Sequence[tuple[Any, Any]] = ()  # SPSS's user-missing values

    def distinct(self, rows: Array | slice = slice(None)) -> tuple[list[Any], Array]:
        chosen = self.data.iloc[rows]
        if (count := chosen.nunique()) > MAX_DISTINCT:
            raise ValueError(
                f"{self.name} has {count:,} different values, and the limit is {MAX_DISTINCT:,}. "
                "If it is a continuous variable, group it into bands first."
            )
        return factorize(chosen)

    def describe(self, value: Any) -> str:
        label = self.labels.get(key(value))
        return f"{shown(value)} ({label})" if label else shown(value)

    def names_of(self, value: Any) -> set[Key]:
        """A value answers to its code, and to its label unless that looks like a code."""
        label = key(self.labels.get(key(value)))
        return {key(value), label} if isinstance(label, str) and label else {key(value)}

    def is_missing(self, value: Any) -> bool:
        """Blank, one of Stata's tagged missing values, or user-missing in SPSS."""
        form = key(value)
        return (
            form == BLANK
            or is_tagged(form)
            or any(
                form == key(low)
                if isinstance(low, str) or isinstance(form, str)
                else low <= form <= high
                for low, high in self.missing_ranges
            )
        )

    def matches(self, wanted: Any) -> Array:
        """The rows that hold the wanted value, or any of several."""
        values, index = factorize(self.data)
        keys = set(map(key, as_list(wanted)))
        hits = np.array([bool(self.names_of(value) & keys) for value in values], bool)
        if not hits.any():
            raise ValueError(
                f"No row has {self.name} = {' or '.join(map(shown, as_list(wanted)))}. "
                f"Its values are {listing(map(self.describe, values))}."
            )
        names = set().union(*map(self.names_of, values))
        kinds = {isinstance(name, str) for name in names}
        if absent := [str(k) for k in sorted(keys - names, key=str) if isinstance(k, str) in kinds]:
            warn(f"No row has {self.name} = {listing(absent)}.")
        return hits[index]


def column_of(values: Any, name: str) -> Column:
    """A list, array or Series as a Column."""
    if isinstance(values, str | bytes | dict | set | pd.DataFrame) or np.isscalar(values):
        raise ValueError(f"{name} must be a flat list, array or Series with one entry per person.")
    data = values if hasattr(values, "dtype") else np.array(list(values), object)
    if data.ndim != 1:
        raise ValueError(f"{name} must be flat, with one entry per person, not {data.shape}.")
    return Column(name, pd.Series(data).reset_index(drop=True))


def find_name(wanted: str, names: Sequence[Any], file: str) -> int:
    """The position of a column, whatever its case and stray spaces."""
    alike = [i for i, name in enumerate(names) if key(name) == key(wanted)]
    found = [i for i in alike if names[i] == wanted] or alike
    if len(found) > 1:
        raise ValueError(f"{file} has {len(found)} columns called {wanted}. Rename all but one.")
    if not found:
        there = listing((shown(name) for name in names if key(name) != ""), 20)
        raise ValueError(f"{file} has no column {wanted}. Its columns are {there or 'none'}.")
    return found[0]
