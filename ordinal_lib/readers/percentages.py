"""Tables of published percentages, with the base of each column."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib.columns import Key, as_list, key, shown
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.counts import Counts
from ordinal_lib.recoding.labels import words
from ordinal_lib.recoding.percentages import published
from ordinal_lib.recoding.scales import MISSING, NOT_ASKED, ROLES
from ordinal_lib.recoding.table_checks import CountTable, is_summary, is_total
from ordinal_lib.recoding.tables import count_table
from ordinal_lib.samples import MAX_COUNT, Sample, from_published

from .cells import figure, holding, text_of, whole_number
from .layout import Row

KNOWN = "known"  # in place of a base
SCALE = 10**6  # which makes the figures whole, so that the rows are recoded as those of counts are
LEAST_CENSUS = 1000  # whole numbers that add up to more cannot be meant as percentages

_BASE = re.compile(
    r"\b(bases?|basis|n|sample|respondents|unweighted|weighted|fallzahl|effectifs)\b"
)
_AROUND_A_BASE = re.compile(r"(?i)n ?=|[()]")
_WEIGHTED = re.compile(r"\b(weighted|gewichtet|effective)\b")
_UNWEIGHTED = re.compile(r"\b(unweighted|ungewichtet)\b")


def has_base_row(rows: list[Row], listed: Collection[Key], decimal_comma: bool) -> bool:
    """Whether there is one, unless the table is plainly one of counts, whose base is a total."""
    bases, answers = _split(rows, listed)
    totals = (
        sum(figure(text_of(row, at), decimal_comma) or 0 for row in answers)
        for at in range(1, len(rows[0]))
    )
    is_counts = all(
        whole_number(text_of(row, at), decimal_comma) is not None
        for row in rows
        for at in range(1, len(row))
    )
    return bool(bases) and (not is_counts or all(80 <= total <= 120 for total in totals))


def read(
    table: CountTable,
    rows: list[Row],
    decimal_comma: bool,
    classes: tuple[Any, ...],
    listed: Collection[Key],
    base: Any,
    design_effect: Any,
) -> list[Sample]:
    """`table` has the names of the columns, and `classes` the order, missing and not asked."""
    base_rows, rows = _split(rows, listed)
    if base is None:
        base = [_AROUND_A_BASE.sub("", str(cell or "")) for cell in _base_row(base_rows, table)[1:]]
    bases = [_base(each, decimal_comma) for each in _per_column(base, "base", table)]
    effects = _per_column(design_effect, "design_effect", table)
    figures = np.array([list(_figures(row, table, decimal_comma)) for row in rows], float)
    figures = figures.reshape(len(rows), len(bases))
    fractions = (figures <= 1).all(axis=0) & (
        (figures % 1).any(axis=0) | (figures.sum(axis=0) == 1)
    )
    scaled = np.round(figures * np.where(fractions, 100, 1) * SCALE).astype(np.int64)
    table = table._replace(labels=[row[0] for row in rows], counts=scaled)
    return list(map(_sample, count_table(table, *classes), bases, effects))


def _split(rows: list[Row], listed: Collection[Key]) -> tuple[list[Row], list[Row]]:
    """The rows of bases, and those of answers. Totals go, since the answers must add up anyway."""
    bases, answers = [], []
    for row in rows:
        free = key(row[0]) not in listed
        if free and is_summary(row[0]) and _BASE.search(words(row[0])):
            bases.append(row)
        elif not (free and is_total(row[0])):
            answers.append(row)
    return bases, answers


def _base_row(rows: list[Row], table: CountTable) -> Row:
    chosen = [row for row in rows if _UNWEIGHTED.search(words(row[0]))]
    chosen = chosen or [row for row in rows if not _WEIGHTED.search(words(row[0]))]
    if len(chosen) != 1:
        named = listing(f'"{shown(row[0])}"' for row in rows)
        raise ValueError(
            f"{table.source} has {named}, but percentages need one unweighted base. Call that row "
            '"Unweighted base", or give its numbers as base.'
        )
    return chosen[0]


def _per_column(given: Any, option: str, table: CountTable) -> list[Any]:
    if isinstance(given, dict | set) or len(values := as_list(given)) not in (1, len(table.names)):
        raise ValueError(
            f"{option} must be one value, or a list of {counted(len(table.names), 'value')} for "
            f"{listing(map(str, table.names))}, the columns of {table.source}."
        )
    return values * (len(table.names) // len(values))


def _base(value: Any, decimal_comma: bool) -> int | None:
    if value is None or key(value) == KNOWN:
        return None
    number = whole_number(value.strip(), decimal_comma) if isinstance(value, str) else value
    try:
        return checks.whole_number(number, "base", 1, MAX_COUNT)
    except ValueError:
        raise ValueError(
            f'A base must be a whole number of people, or "{KNOWN}" for a known distribution such '
            f"as a census; not {value!r}."
        ) from None


def _figures(row: Row, table: CountTable, decimal_comma: bool) -> Iterator[float]:
    for at, name in enumerate(table.names, 1):
        if (value := figure(text := text_of(row, at), decimal_comma)) is None:
            raise ValueError(
                f"{holding(table.source, row[0], name, text)}, which is not a percentage. Write 0 "
                "for one that rounds to nothing, and delete any row that is not an answer."
            )
        yield value


def _sample(read: Counts, base: int | None, design_effect: Any) -> Sample:
    """From one column, whose counts are its figures times SCALE."""
    assert read.tally
    values, roles, scaled = zip(*read.tally.rows)
    what, as_printed = f'the column "{read.name}"', np.array(scaled) / SCALE
    figures, whole = np.r_[read.missing, read.counts] / SCALE, not (as_printed % 1).any()
    shown_figures = (int(each) if each % 1 == 0 else float(each) for each in as_printed)
    read = replace(read, tally=replace(read.tally, rows=tuple(zip(values, roles, shown_figures))))
    total = figures.sum()
    are_counts = whole and (base in (total, total - figures[0]) if base else total > LEAST_CENSUS)
    if are_counts and base and design_effect == 1:
        counts = checks.frozen(read.counts // SCALE)
        return Sample(replace(read, counts=counts, missing=read.missing // SCALE))
    if are_counts:
        base, figures, as_printed = base and int(total), figures / total, as_printed / total
    elif ROLES[NOT_ASKED] in roles:
        raise ValueError(
            "Percentages cannot be split into asked and not asked, since that leaves their base "
            "unknown. Give the percentages and the base of those who were asked."
        )
    outcomes = [ROLES[MISSING], *(f"category {k}" for k in range(1, len(figures)))]
    rows = [roles.count(outcome) for outcome in outcomes]
    given = published(figures, rows, base, design_effect if base else 1, what, as_printed)
    return from_published(given, read)
