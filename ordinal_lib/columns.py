"""One column of a survey with its file's value labels, and when two raw values are the same."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import cached_property, lru_cache
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array

Key: TypeAlias = int | float | str
BLANK = ""
LONGEST_NUMBER = 300  # characters; Python refuses to convert thousands of digits

_PUNCTUATION = str.maketrans("‘’ʼ`´“”–—−", "'''''\"\"---", "\u200b\u200e\u200f\ufeff")
# A comma before exactly three digits could be a thousands separator, so it is left as text.
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*(e[+-]?\d+)?|\.\d+|\d+,(?!\d{3}$)\d+)", re.ASCII)
_WHOLE = re.compile(r"\d+(\.0)?", re.ASCII)

MAX_DISTINCT = 1000


def key(value: Any) -> Key:
    """One form for `1`, `1.0` and `" 1 "`, and for text that differs in case, spaces or quotes."""
    is_plain = isinstance(value, str | int | float)  # so that it can be looked up
    return _known_key(value) if is_plain else _key(value)


def _key(value: Any) -> Key:
    if pd.isna(value) is True:
        return BLANK
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, Integral):  # a float would round a long id
            return int(value)
        number = float(value)
        if not math.isfinite(number):
            return str(number)
        return int(number) if number.is_integer() else float(f"{number:.7g}")
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    text = unicodedata.normalize("NFKC", str(value).translate(_PUNCTUATION)).casefold()
    text = " ".join(text.split())
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1].strip()
    if len(text) <= LONGEST_NUMBER and _NUMBER.fullmatch(text):
        return int(text) if text.isdigit() else key(float(text.replace(",", ".")))
    return BLANK if text == "." else text


# A questionnaire's codes and labels come up thousands of times.
_known_key = lru_cache(4096, typed=True)(_key)


def id_key(value: Any) -> Key:
    """As `key`, except that 1.1 and 1.10 name different clusters."""
    form = key(value)
    return str(value).strip() if isinstance(form, float) else form


def person_key(value: Any) -> Key:
    """Stricter still, since identifiers such as aB3 and Ab3, or 1E2 and 10E1, differ."""
    text = str(value).strip()
    return id_key(value) if not isinstance(value, str) or _WHOLE.fullmatch(text) else text


def shown(value: Any) -> str:
    """A value as its owner would recognise it."""
    form = key(value)
    if form == BLANK:
        return "(blank)"
    return " ".join(str(value).split()) if isinstance(form, str) else str(form)


def as_list(values: Any) -> list[Any]:
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if several else [values]


def with_categories(values: Any) -> Any:
    """A Series or an index, with pandas' own categorical in place of an Arrow dictionary."""
    if not hasattr(getattr(values.dtype, "pyarrow_dtype", None), "ordered"):
        return values
    categorical = values.array.__arrow_array__().to_pandas().array
    if isinstance(values, pd.Index):
        return pd.Index(categorical, name=values.name)
    return pd.Series(categorical, values.index)


def is_tagged(form: Key) -> bool:
    return isinstance(form, str) and re.fullmatch(r"\.[a-z_]", form) is not None


@dataclass
class Column:
    """Raw values, one for each row, with whatever their file says about them."""

    name: str
    data: pd.Series
    labels: dict[Key, str] = field(default_factory=dict)
    missing_ranges: Sequence[tuple[Any, Any]] = ()  # SPSS's user-missing values
    loses_missing_codes: bool = False  # they all arrive as blanks
    wording: str = ""  # of the question
    neighbours: Sequence[Any] = ()  # the names of all the file's columns
    decimal_comma: bool = False

    def __post_init__(self) -> None:
        self.data = with_categories(self.data)

    def row_number(self, position: int) -> int:
        """Counted from 1 in its own file, also where several files' columns were stacked."""
        return int(self.data.index[position]) + 1

    @property
    def question(self) -> str:
        name, wording = str(self.name), " ".join(self.wording.split())
        return f"{wording} ({name})" if key(wording) not in (BLANK, key(name)) else name

    @cached_property
    def _coded(self) -> tuple[Array, Any]:
        """Each row's position among the column's spellings, or -1 for NaN; and the spellings."""
        try:
            return pd.factorize(self.data)
        except (TypeError, NotImplementedError):
            raise ValueError(
                f"{self.name} holds lists or other collections. Give each person a single value."
            ) from None

    def distinct(
        self,
        rows: Array | slice = slice(None),
        *,
        most: int | None = MAX_DISTINCT,
        key: Callable[[Any], Key] = key,
    ) -> tuple[list[Any], Array]:
        """The values in these rows, one per key, and each row's position among them."""
        index, used = self._coded[0], np.arange(len(self._coded[1]))
        everyone = isinstance(rows, slice) or len(rows) == len(index)
        if not everyone or (index < 0).any():
            index, used = pd.factorize(index[rows])
        if most and (count := np.count_nonzero(used >= 0)) > most:
            raise ValueError(
                f"{self.name} has {count:,} different values, and the limit is {most:,}. "
                "If it is a continuous variable, group it into bands first."
            )
        spellings = iter(list(self._coded[1].take(used[used >= 0])))
        places: dict[Key, tuple[int, Any]] = {}
        merged = [
            places.setdefault(key(value), (len(places), value))[0]
            for value in (next(spellings) if code >= 0 else None for code in used)
        ]
        if len(places) < len(merged):
            index = np.array(merged, np.int64)[index]
        return [value for _, value in places.values()], index

    def describe(self, value: Any) -> str:
        label = self.labels.get(key(value))
        return f"{shown(value)} ({label})" if label else shown(value)

    def names_of(self, value: Any) -> set[Key]:
        """The names by which a user may refer to a value: its code, and any label in words."""
        label = key(self.labels.get(key(value))) or (key(value) == BLANK and shown(value))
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


def column_of(values: Any, name: str) -> Column:
    """A list, array or Series as a Column."""
    if isinstance(values, str | bytes | dict | set | pd.DataFrame) or np.isscalar(values):
        raise ValueError(f"{name} must be a flat list, array or Series with one entry per person.")
    data = values if hasattr(values, "dtype") else np.array(list(values), object)
    if data.ndim != 1:
        raise ValueError(f"{name} must be flat, with one entry per person, not {data.shape}.")
    return Column(name, pd.Series(data).reset_index(drop=True))
