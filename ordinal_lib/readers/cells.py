"""The numbers in a table's cells, as people write them."""

import re
from decimal import Decimal
from typing import Any

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib.columns import key, shown
from ordinal_lib.recoding.table_checks import FROM_PERCENTAGES, is_summary
from ordinal_lib.recoding.tables import MISSING_ROWS
from ordinal_lib.samples import MAX_COUNT

from .layout import Row, filled


def counts_in(
    rows: list[Row], header: Row, decimal_comma: bool, file: str, advice: str = ""
) -> Array:
    """The body of a table, whose every cell must be a whole number of people."""
    counts = np.zeros((len(rows), len(header) - 1), np.int64)
    for i, j in np.ndindex(counts.shape):
        label, text = rows[i][0], text_of(rows[i], j + 1)
        if (people := whole_number(text, decimal_comma)) is None:
            remedy = (
                "Delete that row: it is a summary."
                if is_summary(label)
                else advice or _remedy(text)
            )
            raise ValueError(
                f"{holding(file, label, header[j + 1], text)}, which is not plainly a whole number "
                f"of people. {remedy}"
            )
        counts[i, j] = people
    return counts


def text_of(row: Row, column: int) -> str:
    """A blank is zero only in the row of nonrespondents."""
    blank = "0" if key(row[0]) in MISSING_ROWS else ""
    return str(row[column]).strip() if filled([row[column]]) else blank


def holding(file: str, label: Any, name: Any, text: str) -> str:
    return f'{file}, row "{shown(label)}", column "{shown(name)}", holds {text[:40]!r}'


def figure(text: str, decimal_comma: bool) -> float | None:
    """A count, a percentage or a fraction."""
    if (whole := whole_number(text, decimal_comma)) is not None:
        return whole
    match = re.fullmatch(r"(\d{1,3}(?:[.,]\d*)?(?:[eE](?:-\d+|\+?0?[0-2]))?|[.,]\d+)\s*%?", text)
    return float(match[1].replace(",", ".")) if match else None


def whole_number(text: str, decimal_comma: bool) -> int | None:
    point, group = (",", r"\.") if decimal_comma else (r"\.", ",")
    digits = rf"\d{{1,20}}|[1-9]\d{{0,2}}(?:(?:{group}|[\s'’])\d{{3}}){{1,6}}"
    # Three decimals, as in 1.000, could as well be a thousand.
    match = re.fullmatch(rf"\+?({digits})(?:[.,]0{{1,2}}|{point}0{{4,}})?", text)
    number = Decimal(re.sub(r"\D", "", match[1])) if match else None
    # 5.38E+02 is exact, but 1.37E+03 has lost a digit.
    match = re.fullmatch(rf"\d(?:{point}(\d+))?[eE]\+?(\d\d?)", text)
    if match and len(match[1] or "") >= int(match[2]):
        number = Decimal(text.replace(",", "."))
    return int(number) if number is not None and number <= MAX_COUNT and number % 1 == 0 else None


def _remedy(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return (
            f"If that mark separates thousands, delete it. Is it a percentage? {FROM_PERCENTAGES}"
        )
    if re.fullmatch(r"\d*[.,]\d+|.*%.*", text):
        return (
            f"Is it a percentage or a share? {FROM_PERCENTAGES} For weighted counts, read the file "
            "with one row per person, and name its survey weight."
        )
    return "Write the number of people in full, with 0 for none. Delete any column of remarks."
