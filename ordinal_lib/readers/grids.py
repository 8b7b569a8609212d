"""Where the table of counts is among a file's cells, and which way round."""

import re
from collections.abc import Collection
from itertools import zip_longest
from typing import Any

import numpy as np

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Key, key, shown
from ordinal_lib.recoding.labels import means_no_answer
from ordinal_lib.recoding.table_checks import FROM_PERCENTAGES, is_total
from ordinal_lib.recoding.tables import MISSING_ROWS

from .layout import Formula, Row, filled

IF_TRANSPOSED = (
    "If the table is transposed, with the answers across the top, give those headings as the "
    "order. Each row is then a sample."
)

_ANSWERS = re.compile(r"|categor(y|ies)|answers?|responses?|labels?|values?|levels?|codes?")
_SAMPLES = re.compile(r"(group|wave|sample|survey|round|year|region|country|sex|gender|cohort)s?")
_SCALE_WORDS = re.compile(
    r"(very |strongly |somewhat |fairly |not )?(low|mid|middle|medium|high|good|fair|poor|bad|"
    r"yes|no|neutral|never|sometimes|often|always|(dis)?agree|(dis)?satisfied|(un)?happy)"
)
_NUMBER = re.compile(r"[-+\d.,'’%\s]+")


def header_and_body(
    grid: list[Row], order: Collection[Key], file: str, typed: bool
) -> tuple[Row, list[Row]]:
    """The samples' names, and a row for each category. A `typed` table may lack its header."""
    header, *body = below_titles(grid, file)
    while body and not filled(body[-1][1:]) and key(body[-1][0]) not in MISSING_ROWS:
        note = shown(body.pop()[0])
        warn(
            f'{file}: the closing row "{note}" has no counts and was left out. Write 0 to keep it.'
        )
    grid = _without_remarks(_without_empty_columns([header, *body]), file)
    _check_not_transitions(grid, file)
    if _has_answers_across(grid, order, file):
        grid = _transposed(grid)
    else:
        _check_header(grid, typed, file)
        _check_layout(grid, bool(order), file)
    columns = _without_sum_formulas(_transposed(grid))
    header, *body = _without_sum_formulas(_transposed(columns))
    return header, body


def check_holds_counts(header: Row, file: str) -> None:
    if odd := [name for name in header[1:] if _is_not_counts(name)]:
        raise ValueError(
            f'{file}: the column "{shown(odd[0])}" must hold counts of people. Delete it if the '
            f"counts are there too. {FROM_PERCENTAGES}"
        )


def names_the_answers(corner: Any) -> bool:
    return _ANSWERS.fullmatch(str(key(corner))) is not None


def names_a_dimension(corner: Any) -> bool:
    return names_the_answers(corner) or _SAMPLES.fullmatch(str(key(corner))) is not None


def _check_not_transitions(grid: list[Row], file: str) -> None:
    """A panel's table has the same answers across the top as down the side."""
    (corner, *names), (_, *labels) = grid[0], _transposed(grid)[0]
    across, down = (
        {key(cell) for cell in cells if not _is_margin(cell)} - set(MISSING_ROWS)
        for cells in (names, labels)
    )
    # Waves 1 and 2 can also be the answers, and the first cell then says which is which.
    settled = key(corner) != BLANK and names_a_dimension(corner)
    if across != down or len(across) < 2 or (settled and str not in map(type, across)):
        return
    message = (
        f"{file} has the same answers across the top as down the side, like a panel's table of "
        "transitions. If it is one, read it with paired(), or with --paired."
    )
    if any(key(name) in MISSING_ROWS for name in names):
        raise ValueError(message)
    warn(f"{message} Here each column was taken as a sample of different people.")


def _is_margin(label: Any) -> bool:
    return is_total(label) or key(label) == "all"  # pandas' name


def without_margin(labels: list[Any], counts: Array) -> tuple[list[Any], Array]:
    """Leave out a row that is called a total, and is the sum of all the others."""
    for at, label in enumerate(labels):
        if _is_margin(label) and (2 * counts[at] == counts.sum(axis=0)).all():
            return labels[:at] + labels[at + 1 :], np.delete(counts, at, axis=0)
    return labels, counts


def _has_answers_across(grid: list[Row], order: Collection[Key], file: str) -> bool:
    (corner, *names), labels = grid[0], [row[0] for row in grid[1:]]
    across, down = (sum(key(cell) in order for cell in cells) for cells in (names, labels))
    if across < 2 or not down:
        return across > 1
    # Waves 1 and 2 are also answers on a scale from 1 to 5.
    if names_the_answers(corner) or not any(isinstance(key(name), int) for name in names):
        return False
    if across >= down and not _SAMPLES.fullmatch(str(key(corner))):
        raise ValueError(
            f"{file}: the order fits both the rows and the headings. Say what the rows are, with "
            '"answer" or "sample" in the first cell, or as the name of the index.'
        )
    return _SAMPLES.fullmatch(str(key(corner))) is not None


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    return _transposed(list(filter(filled, zip_longest(*rows))))


def _transposed(rows: list[Row]) -> list[Row]:
    return list(zip(*rows))


def below_titles(grid: list[Row], file: str) -> list[Row]:
    """The header is the first row that is as full as any: titles above it are shorter."""
    grid = _without_empty_columns(grid)
    counted = [at for at, cells in enumerate(_transposed(grid)) if at and not _is_remarks(cells)]
    fullness = [len(filled([row[at] for at in counted])) for row in grid]
    line = fullness.index(max(fullness)) if counted else 0
    if len(counted) == 1 and grid[line + 1 :] and key(grid[line + 1][0]) in ("category", "answer"):
        line += 1  # a title with a comma in it is as full as a table of one sample
    if any(len(filled(row)) > 2 or key(row[0]) == "category" for row in grid[:line]):
        raise ValueError(
            f'{file}: the row "{shown(grid[line][0])}" has more columns than the header. Name '
            "every column, in a single row; one of nonrespondents is called missing. Put quotes "
            "around any value that holds the delimiter."
        )
    if not counted or len(grid) - line < 2:
        raise _no_table(file)
    return grid[line:]


def _no_table(file: str) -> ValueError:
    return ValueError(
        f"{file} holds no table of counts. For one row per person, name the variable."
    )


def _is_remarks(cells: Row) -> bool:
    return not any(
        isinstance(c, Formula) or re.match(r"\W?\d", str(c).strip()) for c in filled(cells)
    )


def _without_remarks(rows: list[Row], file: str) -> list[Row]:
    labels, *others = _transposed(rows)
    kept, coded = [labels], not any(isinstance(key(label), str) for label in labels[1:-1])
    for name, *cells in others:
        if not _is_remarks(cells):
            kept.append([name, *cells])
        elif (len(kept) == 1 and filled(cells)) or (coded and filled(cells[:-1]) == cells[:-1]):
            raise ValueError(
                f'{file}: the column "{shown(name)}" holds no counts. If it names the categories, '
                "put it first, in place of any codes; if not, delete it. For one row per person, "
                "name the variable."
            )
        else:
            warn(f'{file}: the column "{shown(name)}" holds no counts, and was left out.')
    if len(kept) < 2:
        raise _no_table(file)
    return _transposed(kept)


def _without_sum_formulas(rows: list[Row]) -> list[Row]:
    """A total that was never calculated cannot be checked, and is not needed."""
    return [
        row
        for row in rows
        if not (
            is_total(row[0]) and all(isinstance(c, Formula) or str(c)[:1] == "=" for c in row[1:])
        )
    ]


def _check_header(grid: list[Row], typed: bool, file: str) -> None:
    """Samples may be named by numbers, and a row of counts must not be taken for those."""
    header, *body = grid
    if len(body) < 2:
        raise _no_table(file)
    names = filled(header[1:])
    numbers = all(_NUMBER.fullmatch(str(name)) for name in names)
    years = all(map(_is_year, names))
    if typed and numbers and not (years or names_the_answers(header[0])):
        raise ValueError(
            f"{file} needs a header that names every column, such as category,Before,After. "
            f"{IF_TRANSPOSED} If numbers name the samples, write category in the first cell."
        )
    if years and names[1:] and (again := [row for row in body if row[1:] == header[1:]]):
        raise ValueError(
            f'{file} has a second table, from "{shown(again[0][0])}" on. Give each its own file.'
        )


def _is_year(value: Any) -> bool:
    return key(value) in range(1900, 2101)


def _counts_rows(cells: Row) -> bool:
    return list(map(key, cells)) in [[*range(start, start + len(cells))] for start in (0, 1)]


def _is_not_counts(name: Any) -> bool:
    return re.search(r"%|per ?cent|^(pct|share|code|value)$", str(key(name))) is not None


def _check_layout(grid: list[Row], ordered: bool, file: str) -> None:
    (corner, *names), (_, *labels), (_, *first) = grid[0], *_transposed(grid)[:2]
    if key(corner) in ("id", "caseid", "respondent"):
        raise ValueError(f"{file} seems to have one row per person. Name the variable.")
    if key(corner) == BLANK and first[2:] and _counts_rows(labels) and _counts_rows(first):
        warn(
            f'{file}: "{shown(names[0])}" was read as a sample, but looks like codes. '
            "If the first column only numbers the rows, delete it."
        )
    if any(key(name) in MISSING_ROWS for name in names):
        raise ValueError(
            f"{file} has a column of missing values, so it seems to have a sample in each row. "
            f"{IF_TRANSPOSED} If that column is people who belong to no sample, delete it."
        )
    if all(map(_is_year, labels)) and not ordered:
        raise ValueError(
            f"{file} seems to have a sample in each row. Put the categories in rows, or give "
            f"the order. {IF_TRANSPOSED}"
        )
    doubtful = _SAMPLES.fullmatch(str(key(corner))) or any(means_no_answer(n, names) for n in names)
    worded = all(_SCALE_WORDS.fullmatch(str(key(name))) for name in names) and names[1:]
    if (doubtful or (worded and not names_the_answers(corner))) and not ordered:
        warn(
            f'{file}: the rows, from "{shown(labels[0])}" on, were taken as the scale. '
            f"{IF_TRANSPOSED} If not, give the rows as the order."
        )
