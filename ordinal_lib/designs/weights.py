"""A file's column of weights as numbers, however they are written."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array
from ordinal_lib.columns import Column, key, shown

SAMPLED = 2000  # weights, evenly spaced, that show how they are written


def weights_of(column: Column, rows: Array, name: str) -> Array:
    raw = column.data if len(rows) == len(column.data) else column.data.iloc[rows]
    weights = as_numbers(column, raw)
    if (bad := ~np.isfinite(weights) | (weights < 0)).any():
        first = bad.argmax()
        raise ValueError(
            f"The survey weight {column.name} is negative, missing or not a number for "
            f"{bad.sum():,} of the people in {name}, first {shown(raw.iloc[first])} in data row "
            f"{column.row_number(rows[first])}. Correct it, or make it 0 to leave them out of the "
            "shares. If they are a panel's dropouts, name the base weight, which they do have."
        )
    if not weights.any():
        raise ValueError(
            f"The survey weight {column.name} is zero for all of {name}. Name the weight that "
            "was made for that sample."
        )
    return weights


def as_numbers(column: Column, raw: pd.Series) -> Array:
    """Some of a column's values, with NaN for any that is missing or not a number."""
    if raw.dtype == float:  # with no copy, since replicate weights may be large
        numbers = raw.to_numpy()
    elif pd.api.types.is_numeric_dtype(raw):
        numbers = raw.to_numpy(float, na_value=np.nan)
    else:
        numbers = _from_text(raw.astype("string[pyarrow]"), column.name)
    for low, high in column.missing_ranges:
        coded = (
            numbers == key(low) if isinstance(low, str) else (low <= numbers) & (numbers <= high)
        )
        numbers = np.where(coded, np.nan, numbers)
    return numbers


def _from_text(text: pd.Series, name: str) -> Array:
    sampled = text.iloc[:: len(text) // SAMPLED + 1].dropna().str.strip()
    _check_not_grouped(sampled, name)
    if not sampled.str.contains(",").any():
        with suppress(ValueError):
            return _numbers(text)
    if (commas := text.str.contains(",", regex=False, na=False)).any():
        if text.str.contains(".", regex=False).any():
            raise _unclear_mark(text[commas].iloc[0], name)
        text = text.str.replace(",", ".", regex=False)
    try:
        return _numbers(text.str.strip())
    except ValueError:  # the slow way, which shows the values at fault
        return pd.to_numeric(text, errors="coerce").to_numpy(float, na_value=np.nan)


def _numbers(text: pd.Series) -> Array:
    return text.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)


def _check_not_grouped(text: pd.Series, name: str) -> None:
    """Beside 950, the weight 1.234 is more likely a thousand than one."""
    marked = text[text.str.contains("[.,]")]
    grouped = len(marked) and marked.str.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+").all()
    if grouped and text.str.fullmatch(r"\d{2,3}").any():
        raise _unclear_mark(marked.iloc[0], name)


def _unclear_mark(example: str, name: str) -> ValueError:
    return ValueError(
        f"The survey weight {name} holds {example}, whose mark could separate decimals or "
        "thousands. Save all the weights in the form 1234.5000, with no thousands separators."
    )
