"""Tables of counts: categories down the first column, one column per sample."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.samples.columns import Column
from ordinal_lib.samples.counting import count
from ordinal_lib.samples.sample import MAX_COUNT, Sample, sample_of
from ordinal_lib.samples.scales import Found, Scale
from ordinal_lib.samples.values import BLANK, as_list, is_tagged, key, means_no_answer, shown

from .doubts import MISSING_ROWS, check_layout, check_order, is_year
from .formats import read_grid
from .layout import Row, filled, is_total

_CORNERS = re.compile(r"|categor(y|ies)|answers?|responses?|labels?|values?|levels?|codes?")
_MAYBE_TOTAL = "", "all", "n", "base", "unweighted base", "overall", "valid"


def read_counts(
    path: str | Path,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Sample]:
    """The samples in a CSV or Excel table of counts, as {name: Sample}.

    The rows are in order unless `order` says otherwise. A row called `missing` is nonresponse,
    and `missing` and `not_asked` class any other rows that are not answers.
    """
    path = Path(path).expanduser()
    grid, decimal_comma = read_grid(path, encoding, sheet)
    header, rows = _header_and_body(_without_empty_columns(grid), path.name)
    labels, counts = _numbers(header, rows, decimal_comma, path.name)
    header, counts = _without_total_column(header, counts)
    _check_names("row", labels, path.name)
    _check_names("column", header[1:], path.name)
    check_layout(header, labels, counts, path.name)
    not_asked = as_list(not_asked)
    missing = as_list(missing) + [row for row in MISSING_ROWS if row not in map(key, not_asked)]
    if order is None:
        classed = set(map(key, missing + not_asked))
        order = [row for row in labels if key(row) not in classed and not is_tagged(key(row))]
        check_order(order, path.name)
    column = Column(path.name, pd.Series(labels, dtype=object))
    names = [shown(name) for name in header[1:]]
    found = [Found(name, column, labels, each.tolist()) for name, each in zip(names, counts.T)]
    scale = Scale(found, order, missing, not_asked)
    return {name: sample_of(count(scale.classed(each))) for name, each in zip(names, found)}


def _without_total_column(header: Row, counts: Array) -> tuple[Row, Array]:
    corner, *names = header
    for at, name in enumerate(names):
        adds_up = (2 * counts[:, at] == counts.sum(axis=1)).all()
        if adds_up and (is_total(name) or key(name) == "all"):
            return [corner, *names[:at], *names[at + 1 :]], np.delete(counts, at, axis=1)
    return header, counts


def _check_names(kind: str, names: Row, file: str) -> None:
    keys = list(map(key, names))
    if BLANK in keys:
        raise ValueError(f"{file} has counts in a {kind} with no name. Name or delete it.")
    if repeated := [shown(name) for name in names if keys.count(key(name)) > 1]:
        raise ValueError(
            f'{file} has more than one {kind} "{repeated[0]}". Merge or rename them; '
            "if the file has one row per person, name the variable."
        )


def _without_empty_columns(grid: list[Row]) -> list[Row]:
    width = max(map(len, grid))
    columns = zip(*([*row, *[None] * (width - len(row))] for row in grid))
    return list(zip(*filter(filled, columns)))


def _header_and_body(grid: list[Row], file: str) -> tuple[Row, list[Row]]:
    """The header is the first row that is as full as any: titles above it are shorter."""
    line = max(range(len(grid)), key=lambda i: len(filled(grid[i][1:])))
    header, body = grid[line], grid[line + 1 :]
    if any(len(filled(row)) > 2 or key(row[0]) == "category" for row in grid[:line]):
        raise ValueError(
            f'{file}: the row "{shown(header[0])}" has more columns than the header. '
            "Name them all, or delete the extra cells."
        )
    if len(header) < 2 or len(body) < 2:
        raise ValueError(
            f"{file} holds no table of counts. For one row per person, name the variable."
        )
    # Samples may be named by numbers, and a row of counts must not be taken for those.
    numbers = all(re.fullmatch(r"[\d.,'’%\s]+", str(cell)) for cell in header[1:])
    years = all(map(is_year, header[1:]))
    if numbers and not (years or _CORNERS.fullmatch(str(key(header[0])))):
        raise ValueError(
            f"{file} needs a header that names every column, such as category,Before,After. "
            "If numbers name the samples, write category in the first cell."
        )
    while body and not filled(body[-1][1:]) and key(body[-1][0]) not in MISSING_ROWS:
        note = shown(body.pop()[0])
        warn(
            f'{file}: the closing row "{note}" has no counts and was left out. Write 0 to keep it.'
        )
    return header, body


def _numbers(header: Row, rows: list[Row], decimal_comma: bool, file: str) -> tuple[list[Any], Any]:
    """The labels and counts of the rows, less any total, which must add up."""

    def counted(row: Row) -> list[int]:
        blank_is_zero, place = key(row[0]) in MISSING_ROWS, f'{file}, row "{shown(row[0])}"'
        cells = zip(row[1:], map(shown, header[1:]))
        return [
            _count(c, decimal_comma, blank_is_zero, f'{place}, column "{n}",') for c, n in cells
        ]

    rows = [r for r in rows if not (is_total(r[0]) and all(str(c).startswith("=") for c in r[1:]))]
    labels, counts = [row[0] for row in rows], np.array(list(map(counted, rows)), np.int64)
    kept = np.array([not is_total(label) for label in labels])
    answers = np.array([not means_no_answer(label) for label in labels])
    for i, label in enumerate(labels):
        others = kept & (np.arange(len(rows)) != i)
        sums = [counts[others & among].sum(0).tolist() for among in (True, answers, ~answers)]
        adds_up, name = counts[i].tolist() in sums[: 2 + is_total(label)], shown(label)
        if is_total(label) and not adds_up:
            raise ValueError(
                f'{file}: the row "{name}" is {counts[i].tolist()}, but the others add up to '
                f"{sums[0]}. Correct the counts, or delete that row."
            )
        if kept[i] and adds_up and others.sum() > 1 and i in (0, len(rows) - 1) and answers[i]:
            # After the nonresponse, a row that adds up can hardly be the last category.
            below_missing = i > 0 and not answers[others].all() and counts[i].tolist() == sums[0]
            kept[i] = key(label) not in _MAYBE_TOTAL and not below_missing
            outcome = ". If a total, call it Total" if kept[i] else " and was left out"
            warn(f'{file}: the row "{name}" adds up the others{outcome}.')
    return [label for label, keep in zip(labels, kept) if keep], counts[kept]


def _count(cell: Any, decimal_comma: bool, may_be_blank: bool, place: str) -> int:
    if not filled([cell]) and may_be_blank:
        return 0
    point, group = (",", r"\.") if decimal_comma else (r"\.", ",")
    text = "" if cell is None else str(cell).strip()
    digits = rf"\d+|[1-9]\d{{0,2}}(?:(?:{group}|[\s'’])\d{{3}})+"
    # Three decimals, as in 1.000, could as well be a thousand.
    match = re.fullmatch(rf"\+?({digits})(?:[.,]0{{1,2}}|{point}0{{4,}})?", text)
    if match and (people := int(re.sub(r"\D", "", match[1]))) <= MAX_COUNT:
        return people
    # 5.38E+02 is exact, but 1.37E+03 has lost a digit.
    match = re.fullmatch(rf"\d{point}(\d+)[eE]\+?(\d\d?)", text)
    if (
        match
        and len(match[1]) >= int(match[2])
        and (number := Decimal(text.replace(",", "."))) % 1 == 0
    ):
        return int(number)
    raise ValueError(
        f"{place} holds {text!r}, which is not plainly a whole number of people. Every column "
        "after the first must hold counts: digits alone, with 0 for none."
    )
