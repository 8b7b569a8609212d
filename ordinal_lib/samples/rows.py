"""Signs that the rows of a table of counts are not the scale, or that its cells are not people."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing

from .non_answers import leading_code, means_no_answer, warn_of_doubtful
from .scales import REMEDY
from .sums import FROM_PERCENTAGES, is_box, is_summary
from .values import key, shown

_SENTINEL = re.compile(r"-\d+|9*[789]|(\d)\1+")
_LABELLED_CODE = re.compile(r"[(\[]?\d+ ?[.):=\]-]")


class Advice(NamedTuple):
    """What to tell the user to do, in the terms of the door that they came in by."""

    give_order: str = "give the order"
    class_rows: str = REMEDY


class CountTable(NamedTuple):
    source: str
    labels: list[Any]
    names: Sequence[str | None]
    counts: Array  # a row for each label, and a column for each name
    tallied: bool = False  # by pandas, from people's answers: so these are people
    ordered: bool = False  # the rows are an ordered categorical's
    advice: Advice = Advice()


def check_rows(rows: list[Any], table: CountTable) -> None:
    """For the table's `rows` that are about to be taken as the scale, as they stand."""
    _refuse_non_answers(rows, table)
    warn_of_doubtful(rows, {}, table.source, table.advice.class_rows)
    if boxes := [shown(row) for row in rows if is_box(row)]:
        warn(f"{table.source}: {listing(boxes)} was kept as an answer. If a subtotal, delete it.")
    if not table.ordered:
        _check_codes(rows, table)
        _warn_of_order(rows, table)
    if not table.tallied:
        _warn_of_percentages(table)


def _refuse_non_answers(rows: list[Any], table: CountTable) -> None:
    if summaries := [shown(row) for row in rows if is_summary(row)]:
        raise ValueError(
            f"{table.source} has rows that look like no answer, but a summary: "
            f"{listing(summaries)}. Delete them, or {table.advice.give_order} if they are answers. "
            f"Are the other rows percentages? {FROM_PERCENTAGES}"
        )
    doubtful = [shown(row) for row in rows if means_no_answer(row, rows)]
    if doubtful := doubtful + _sentinels(rows):
        raise ValueError(
            f"{table.source} has rows that look like no answer: {listing(doubtful)}. "
            + table.advice.class_rows
        )


def uneven_codes(rows: Sequence[Any]) -> list[int]:
    """The codes, if the rows are codes that do not go up or down in equal steps."""
    codes = [code for code in map(key, rows) if isinstance(code, int)]
    steps = {after - before for before, after in zip(codes, codes[1:])}
    return codes if len(codes) >= len(rows) - 1 and len(steps) > 1 else []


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
    if codes not in (sorted(codes), sorted(codes)[::-1]):
        raise ValueError(
            f"{table.source} has the categories {listing(map(str, codes))}, which are out of "
            f"order. Sort them, or {table.advice.give_order}. If they are counts, add a first "
            "column that names the categories."
        )
    if max(codes) - min(codes) <= len(codes) + 1:
        raise ValueError(
            f"{table.source} skips a code among {codes}. Add a row of zeros, or "
            f"{table.advice.give_order}."
        )


def _warn_of_order(rows: list[Any], table: CountTable) -> None:
    words = [row for row in rows if isinstance(key(row), str)]
    codes = [code for code in map(leading_code, rows) if code is not None]
    if len(rows) < 3 or not words:
        return
    # "1 Low, 2, 3 High" and "1. Low, 2. High" are codes, but "1 day, 2 weeks" is not.
    if len(codes) == len(rows) and (words != rows or all(map(_LABELLED_CODE.match, words))):
        steps = {after - before for before, after in zip(codes, codes[1:])}
        doubt = len(steps) > 1 and "the rows' codes skip, or are out of order"
    else:
        texts = list(map(str, rows))
        alphabetical = texts in (sorted(texts), sorted(texts, key=lambda text: str(key(text))))
        rising = len(codes) == len(rows) and codes == sorted(codes)
        doubt = alphabetical and not rising and "the rows are in alphabetical order"
    if doubt:
        warn(f"{table.source}: {doubt}. To settle the scale, {table.advice.give_order}.")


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
            f"If these are people, {table.advice.give_order}."
        )
