"""When two raw values are the same value."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, time
from numbers import Integral, Real
from typing import Any, TypeAlias

import pandas as pd

Key: TypeAlias = int | float | str
BLANK = ""
LONGEST_NUMBER = 300  # characters; Python refuses to convert thousands of digits

_PUNCTUATION = str.maketrans("‘’ʼ`´“”–—−", "'''''\"\"---", "\u200b\u200e\u200f\ufeff")
# A comma before exactly three digits could be a thousands separator, so it is left as text.
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*(e[+-]?\d+)?|\.\d+|\d+,(?!\d{3}$)\d+)", re.ASCII)


def key(value: Any) -> Key:
    """One form for `1`, `1.0` and `" 1 "`, and for text that differs in case, spaces or quotes."""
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


def id_key(value: Any) -> Key:
    """As `key`, except that 1.1 and 1.10 name different clusters."""
    form = key(value)
    return str(value).strip() if isinstance(form, float) else form


def shown(value: Any) -> str:
    """A value as its owner would recognise it."""
    form = key(value)
    if form == BLANK:
        return "(blank)"
    return " ".join(str(value).split()) if isinstance(form, str) else str(form)


def as_list(values: Any) -> list[Any]:
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if several else [values]


def is_tagged(form: Key) -> bool:
    return isinstance(form, str) and re.fullmatch(r"\.[a-z_]", form) is not None
