"""Signs that the rows of a table of counts are not the scale, or that its cells are not people."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ordinal_lib.checks import warn
from ordinal_lib.display import listing

from .given import CountTable
from .non_answers import leading_code, means_no_answer, warn_of_doubtful
from .sums import FROM_PERCENTAGES, is_summary
from .values import key, shown

_SENTINEL = re.compile(r"-\d+|9*[789]|(\d)\1+")
_LABELLED_CODE = re.compile(r"[(\[]?\d+ ?[.):=\]-]")


def check_rows(rows: list[Any], table: CountTable) -> None:
    """For the table's `rows` that are about to be taken as the scale, as they stand."""
    _refuse_non_answers(rows, table)
    warn_of_doubtful(rows, {}, table.source, table.class_rows)
    if not (table.ordered or _is_by_frequency(rows, table)):
        _check_codes(rows, table)
        _warn_of_order(rows, table)
    if not table.tallied:
        _warn_of_percentages(table)


def _refuse_non_answers(rows: list[Any], table: CountTable) -> None:
    summaries = [shown(row) for row in rows if is_summary(row)]
    if summaries and not (table.tallied or table.ordered):
        table.distrust(
            f"{table.source} has rows that look like no answer, but a summary: "
            f"{listing(summaries)}. Delete them, or {table.give_order} if they are answers. "
            f"Are the other rows percentages? {FROM_PERCENTAGES}"
        )
    doubtful = [shown(row) for row in rows if means_no_answer(row, rows)]
    if doubtful := doubtful + _sentinels(rows):
        raise ValueError(
            f"{table.source} has rows that look like no answer: {listing(doubtful)}. "
            + table.class_rows
        )


def _is_by_frequency(rows: list[Any], table: CountTable) -> bool:
    """value_counts() puts the commonest answer first."""
    counts = [n for row, n in zip(table.labels, table.counts[:, 0].tolist()) if row in rows]
    forms: list[Any] = list(map(key, rows))
    if not table.tallied:
        return False
    if not any(isinstance(form, str) for form in forms):
        if counts == sorted(counts, reverse=True) and forms != sorted(forms):
            raise ValueError(
                f"{table.source} is in order of frequency. Use .sort_index(), or "
                f"{table.give_order}."
            )
        return False
    if doubtful := counts == sorted(counts, reverse=True):
        warn(
            f"{table.source} may be in order of frequency: {listing(map(shown, rows))}. "
            f"To settle the scale, {table.give_order}."
        )
    return doubtful


def _steps(codes: list[int]) -> set[int]:
    return {after - before for before, after in pairwise(codes)}


def is_shuffled(codes: list[int]) -> bool:
    return codes not in (sorted(codes), sorted(codes)[::-1])


def uneven_codes(rows: Sequence[Any]) -> list[int]:
    """The codes, if the rows are codes that do not go up or down in equal steps."""
    codes = [code for code in map(key, rows) if isinstance(code, int)]
    return codes if len(codes) >= len(rows) - 1 and len(_steps(codes)) > 1 else []


def _sentinels(rows: list[Any]) -> list[str]:
    codes = uneven_codes(rows)
    if not codes or min(codes) == -max(codes):
        return []

    def continues(code: int) -> bool:
        return sum(0 < each < code for each in codes) == code - 1 if code > 0 else code - 1 in codes

    return [str(code) for code in codes if _SENTINEL.fullmatch(str(code)) and not continues(code)]


def _check_codes(rows: list[Any], table: CountTable) -> None:
    if not (codes := uneven_codes(rows)):
        return
    if is_shuffled(codes):
        raise ValueError(
            f"{table.source} has the categories {listing(map(str, codes))}, which are out of "
            f"order. Sort them, or {table.give_order}. If they are counts, add a first "
            "column that names the categories."
        )
    if max(codes) - min(codes) <= len(codes) + 1:
        raise ValueError(
            f"{table.source} skips a code among {codes}. Add a row of zeros, or {table.give_order}."
        )


def _warn_of_order(rows: list[Any], table: CountTable) -> None:
    words = [row for row in rows if isinstance(key(row), str)]
    codes = [code for code in map(leading_code, rows) if code is not None]
    if len(rows) < 3 or not words:
        return
    # "1 Low, 2, 3 High" and "1. Low, 2. High" are codes, but "1 day, 2 weeks" is not.
    if len(codes) == len(rows) and (words != rows or all(map(_LABELLED_CODE.match, words))):
        doubt = len(_steps(codes)) > 1 and "the rows' codes skip, or are out of order"
    else:
        texts = list(map(str, rows))
        alphabetical = texts in (sorted(texts), sorted(texts, key=lambda text: str(key(text))))
        numbers = [int(match[1]) for text in texts if (match := re.match(r"\W?(\d{1,9})", text))]
        rising = len(numbers) == len(rows) and numbers == sorted(numbers)
        doubt = alphabetical and not rising and "the rows are in alphabetical order"
    if doubt:
        warn(f"{table.source}: {doubt}. To settle the scale, {table.give_order}.")


def _warn_of_percentages(table: CountTable) -> None:
    counts = table.counts
    rounding = min(max(len(counts) // 2, 1), 5)  # each row may be out by a half
    # A row of bases, by whatever name, may stand above or below the percentages.
    bases = [
        row
        for row in (counts[0], counts[-1])
        if (row > 100).all() and len(row) > 1 and len(counts) > 2
    ]
    totals = [counts.sum(axis=0) - base for base in (0, *bases)]
    if any((abs(total - 100) <= rounding).all() for total in totals):
        warn(
            f"{table.source}: every sample has rows that add up to about 100, like rounded "
            f"percentages, but they were read as people and not percentages. {FROM_PERCENTAGES} "
            f"If these are people, {table.give_order}."
        )
