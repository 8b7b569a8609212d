"""Signs that a well-formed table of counts is not what it seems."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing
from ordinal_lib.samples.scales import REMEDY, warn_of_possible_non_answers
from ordinal_lib.samples.values import key, means_no_answer, shown

from .layout import Row

MISSING_ROWS = "missing", "(missing)", "nonresponse", "non-response"

_SUMMARY = re.compile(r"net\b.*|(un)?weighted\b.*|base|n|valid|year|wave|mean|median")
_SENTINEL = re.compile(r"-\d+|9*[789]|(\d)\1+")


def is_year(value: Any) -> bool:
    return key(value) in range(1900, 2101)


def check_layout(header: Row, labels: Sequence[Any], counts: Array, file: str) -> None:
    corner, *names = (str(key(cell)) for cell in header)
    if any(name in MISSING_ROWS for name in names) or all(map(is_year, labels)):
        raise ValueError(f"{file} seems to have a sample in each row. Put the categories in rows.")
    if corner in ("id", "caseid", "respondent"):
        raise ValueError(f"{file} seems to have one row per person. Name the variable.")
    if odd := [name for name in names if re.search(r"%|per ?cent|^(pct|share|code|value)$", name)]:
        raise ValueError(f'{file}: the column "{odd[0]}" must hold counts of people. Delete it.')
    if (counts.sum(axis=0) == 100).all():
        warn(f"{file}: every column adds up to 100. These must be people, not percentages.")


def check_order(order: Sequence[Any], file: str) -> None:
    """For rows that are about to be taken as the scale, as they stand."""
    keys = list(map(key, order))
    codes = [code for code in keys if isinstance(code, int)]
    uneven = len(codes) >= len(keys) - 1 and len(set(np.diff(codes))) > 1
    doubtful = [
        shown(row) for row in order if means_no_answer(row) or _SUMMARY.fullmatch(str(key(row)))
    ]
    if uneven and min(codes) != -max(codes):
        doubtful += [
            str(code)
            for code in codes
            if _SENTINEL.fullmatch(str(code))
            and not set(range(1, code) if code > 0 else [code - 1]) <= set(codes)
        ]
    if doubtful:
        raise ValueError(f"{file} has rows that look like no answer: {listing(doubtful)}. {REMEDY}")
    if uneven and codes not in (sorted(codes), sorted(codes)[::-1]):
        raise ValueError(
            f"{file} has the categories {listing(map(str, codes))}, which are out of order. "
            "Put the categories in the first column, and sort them or give the order."
        )
    if uneven and max(codes) - min(codes) <= len(codes) + 1:
        raise ValueError(
            f"{file} skips a code among {codes}. Add a row of zeros, or give the order."
        )
    warn_of_possible_non_answers(list(order), file)
    if len(keys) > 2 and not codes and keys == sorted(keys, key=str):
        warn(f"{file}: the rows are in alphabetical order. If the scale is not, give its order.")
