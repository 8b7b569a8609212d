"""Tables of counts: categories down the first column, one column per sample."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..display import listing
from ..samples import MAX_COUNT, Sample, warn
from .columns import Column
from .formats import read_grid
from .layout import Row, filled, is_total
from .scales import REMEDY, Found, Scale
from .values import BLANK, as_list, is_tagged, key, means_no_answer, shown

_CORNERS = re.compile(r"|categor(y|ies)|answers?|responses?|labels?|values?|levels?|codes?")
_MISSING_ROWS = "missing", "(missing)", "nonresponse", "non-response"


def read_counts(
    path: str | Path,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Sample]:
    """The samples in a CSV or Excel table of counts, by name.

    The rows are in order unless `order` says otherwise. A row called `missing` is nonresponse,
    and `missing` and `not_asked` class any other rows that are not answers.
    """
    path = Path(path).expanduser()
    grid, decimal_comma = read_grid(path, encoding, sheet)
    header, rows = _header_and_body(_without_empty_columns(grid), path.name)
    labels, counts = _numbers(header, rows, decimal_comma, path.name)
    names = [shown(name) for name in header[1:]]
    if len(names) > 1 and is_total(names[-1]) and (counts[:, :-1].sum(1) == counts[:, -1]).all():
        names, counts = names[:-1], counts[:, :-1]
    for kind, texts in (("row", labels), ("column", header[1:])):
        keys = list(map(key, texts))
        if BLANK in keys:
            raise ValueError(f"{path.name} has counts in a {kind} with no name. Name or delete it.")
        if repeated := [shown(text) for text in texts if keys.count(key(text)) > 1]:
            raise ValueError(
                f'{path.name} has more than one {kind} "{repeated[0]}". Merge or rename them; '
                "if the file has one row per person, name the variable."
            )
    if any(key(name) in _MISSING_ROWS for name in names):
        raise ValueError(f"{path.name} has a column of missing counts. Put the categories in rows.")
    not_asked = as_list(not_asked)
    missing = as_list(missing) + [row for row in _MISSING_ROWS if row not in map(key, not_asked)]
    if order is None:
        classed = set(map(key, missing + not_asked))
        order = [row for row in labels if key(row) not in classed and not is_tagged(key(row))]
        _refuse_non_answers(order, path.name)
    column = Column(path.name, pd.Series(labels, dtype=object))
    found = [Found(name, column, labels, each.tolist()) for name, each in zip(names, counts.T)]
    scale = Scale(found, order, missing, not_asked)
    return {name: scale.sample(each)[0] for name, each in zip(names, found)}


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
    years = all(key(cell) in range(1900, 2101) for cell in header[1:])
    if numbers and not (years or _CORNERS.fullmatch(str(key(header[0])))):
        raise ValueError(
            f"{file} needs a header that names every column, such as category,Before,After."
        )
    while body and not filled(body[-1][1:]) and key(body[-1][0]) not in _MISSING_ROWS:
        note = shown(body.pop()[0])
        warn(
            f'{file}: the closing row "{note}" has no counts and was left out. Write 0 to keep it.'
        )
    return header, body


def _numbers(header: Row, rows: list[Row], decimal_comma: bool, file: str) -> tuple[list[Any], Any]:
    """The labels and counts of the rows, less any total, which must add up."""
    labels: list[Any] = []
    counts = np.zeros((0, len(header) - 1), np.int64)
    for row in rows:
        label, last = row[0], row is rows[-1]
        if is_total(label) and all(str(cell).startswith("=") for cell in row[1:]):
            continue
        values = [
            _count(
                cell,
                decimal_comma,
                key(label) in _MISSING_ROWS,
                f'{file}, row "{shown(label)}", column "{shown(name)}",',
            )
            for cell, name in zip(row[1:], header[1:])
        ]
        answers = [not means_no_answer(each) for each in labels]
        adds_up = values in (counts.sum(0).tolist(), counts[answers].sum(0).tolist())
        if is_total(label) and not adds_up:
            raise ValueError(
                f'{file}: the row "{shown(label)}" is {values}, but those above add up to '
                f"{counts.sum(0).tolist()}. Correct the counts, or delete that row."
            )
        if is_total(label) or (last and adds_up and key(label) == BLANK):
            continue
        if last and adds_up and len(labels) > 1:
            if key(label) in ("all", "n", "base", "overall") or not all(answers):
                warn(f'{file}: the row "{shown(label)}" adds up the others and was left out.')
                continue
            warn(f'{file}: the row "{shown(label)}" adds up the others. If a total, call it Total.')
        labels.append(label)
        counts = np.vstack([counts, values])
    return labels, counts


def _count(cell: Any, decimal_comma: bool, may_be_blank: bool, place: str) -> int:
    if not filled([cell]) and may_be_blank:
        return 0
    point, group = (",", r"\.") if decimal_comma else (r"\.", ",")
    text = "" if cell is None else str(cell).strip()
    digits = rf"\d+|[1-9]\d{{0,2}}(?:(?:{group}|[\s'’])\d{{3}})+"
    # Three decimals, as in 1.000, could as well be a thousand.
    match = re.fullmatch(rf"\+?({digits})(?:[.,]0{{1,2}}|{point}0{{4,}})?", text)
    if match and (count := int(re.sub(r"\D", "", match[1]))) <= MAX_COUNT:
        return count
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


def _refuse_non_answers(order: Sequence[Any], file: str) -> None:
    doubtful = [shown(row) for row in order if means_no_answer(row)]
    codes = [code for code in map(key, order) if isinstance(code, int)]
    if len(codes) == len(order):
        doubtful += [
            str(code)
            for code in codes
            if re.fullmatch(r"-\d+|9*[789]|(\d)\1+", str(code))
            and min(codes) != -max(codes)
            and not set(range(1, code) if code > 0 else [code - 1]) <= set(codes)
            and len(set(np.diff(codes))) > 1
        ]
    if doubtful:
        raise ValueError(f"{file} has rows that look like no answer: {listing(doubtful)}. {REMEDY}")
    if len(codes) == len(order) and codes not in (sorted(codes), sorted(codes)[::-1]):
        raise ValueError(
            f"{file} has the categories {listing(map(str, codes))}, which are out of order. "
            "Put the categories in the first column, and sort them or give the order."
        )
