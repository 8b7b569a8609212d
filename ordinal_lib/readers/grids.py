"""A table among a file's cells: where it is, which way round, and the numbers that it holds."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import Any

import numpy as np

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Key, key, shown
from ordinal_lib.recoding.labels import means_no_answer, says, words
from ordinal_lib.recoding.table_checks import FROM_PERCENTAGES, is_summary, is_total
from ordinal_lib.recoding.tables import LAYOUT, MISSING_ROWS
from ordinal_lib.samples import MAX_COUNT

from .layout import Formula, Row, filled, is_filled

IF_TRANSPOSED = (
    "If the table is transposed, with the answers across the top, give those headings as the "
    "order. Each row is then a sample."
)
_KINDS_OF_BASE = {
    "unweighted": "unweighted|unwtd|ungewichtet",
    "effective": "effective",
    "weighted": "weighted|gewichtet",
    "plain": "bases?|basis|n|sample|respondents|interviews|observations|fallzahl|effectifs",
}


def header_and_body(
    grid: list[Row], order: Collection[Key], listed: Collection[Key], file: str, typed: bool
) -> list[Row]:
    """The samples' names, and a row for each category. `listed` holds the order and the values
    that are no answer. A `typed` table may lack its header."""
    header, *body = below_titles(grid, file)
    while body and not filled(body[-1][1:]) and key(body[-1][0]) not in MISSING_ROWS:
        note = shown(body.pop()[0])
        warn(f'{file}: the closing row "{note}" has no counts, and was left out. Or write 0.')
    columns = _transposed([header, *body])
    _check_not_transitions(columns, file)
    if _has_answers_across(columns, order, file):
        if key(header[0]) in (*listed, *MISSING_ROWS):
            raise ValueError(
                f"{file} has its answers across the top. Name the samples in column 1."
            )
        grid = [columns[0], *_picked(columns[1:], listed, file)]
    else:
        grid = _transposed(_without_remarks(columns, file))
        _check_layout(grid, bool(order), typed, file)
    for _ in ("rows", "columns"):  # a total that was never calculated cannot be checked
        grid = _transposed([row for row in grid if not _is_uncalculated_total(row)])
    return grid


def below_titles(grid: list[Row], file: str) -> list[Row]:
    """The header is the first row that is as full as any: titles above it are shorter."""
    columns = _transposed(grid)
    grid = _transposed(columns)
    figures = [cells for cells in columns[1:] if _holds_figures(cells)]
    fullness = [len(filled(row)) for row in zip(*figures)]
    line = fullness.index(max(fullness)) if figures else len(grid)
    if len(figures) == 1 and grid[line + 1 :] and key(grid[line + 1][0]) in ("category", "answer"):
        line += 1  # a title with a comma in it is as full as a table of one sample
    if len(grid) - line < 2:
        raise ValueError(f"{file} holds no table of counts. {LAYOUT}")
    if any(len(filled(row)) > 2 or key(row[0]) == "category" for row in grid[:line]):
        raise ValueError(
            f'{file}: the row "{",".join(map(shown, filled(grid[line])))}" has more columns than '
            f"the one above it. Put quotes around any value that holds the delimiter. {LAYOUT}"
        )
    return grid[line:]


def without_margin(labels: list[Any], counts: Array) -> tuple[list[Any], Array]:
    """Leave out a row that is called a total, and is the sum of all the others."""
    for at, label in enumerate(labels):
        if is_margin(label) and (2 * counts[at] == counts.sum(axis=0)).all():
            return labels[:at] + labels[at + 1 :], np.delete(counts, at, axis=0)
    return labels, counts


def names_the_answers(corner: Any) -> bool:
    return key(corner) == BLANK or says(corner, "answer_heading")


def names_a_dimension(corner: Any) -> bool:
    return names_the_answers(corner) or says(corner, "sample_heading")


def names_counts(name: Any) -> bool:
    return says(name, "counts") or key(name) == 0  # as pandas leaves it


def is_margin(label: Any) -> bool:
    return is_total(label) or says(label, "margin")


def _transposed(rows: Sequence[Row]) -> list[Row]:
    """Without any empty column."""
    return list(filter(filled, zip_longest(*rows)))


def _holds_figures(cells: Row) -> bool:
    return any(isinstance(c, Formula) or re.match(r"\W?\d", str(c).strip()) for c in filled(cells))


def _is_uncalculated_total(row: Row) -> bool:
    return is_total(row[0]) and all(isinstance(c, Formula) or str(c)[:1] == "=" for c in row[1:])


def _check_not_transitions(columns: list[Row], file: str) -> None:
    """A panel's table has the same answers across the top as down the side."""
    (corner, *labels), names = columns[0], [cells[0] for cells in columns[1:]]
    across, down = (
        {key(cell) for cell in cells if not is_margin(cell)} - set(MISSING_ROWS)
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


def _has_answers_across(columns: list[Row], order: Collection[Key], file: str) -> bool:
    (corner, *labels), names = columns[0], [cells[0] for cells in columns[1:]]
    across, down = (sum(key(cell) in order for cell in cells) for cells in (names, labels))
    if across < 2 or not down:
        return across > 1
    # Waves 1 and 2 are also answers on a scale from 1 to 5.
    if names_the_answers(corner) or not any(isinstance(key(name), int) for name in names):
        return False
    if across >= down and not names_a_dimension(corner):
        raise ValueError(
            f"{file}: the order fits both the rows and the headings. Say what the rows are, with "
            '"answer" or "sample" in the first cell, or as the name of the index.'
        )
    return names_a_dimension(corner)


def _picked(columns: list[Row], listed: Collection[Key], file: str) -> Iterator[Row]:
    """The order picks the columns, along with any that bear on the number of people."""
    for name, *cells in columns:
        may_be_people = any(re.fullmatch(r"\d+(\W\d{3})*%?", str(cell).strip()) for cell in cells)
        is_needed = key(name) in MISSING_ROWS or is_margin(name) or kind_of_base(name)
        if key(name) in listed or is_needed or means_no_answer(name):
            yield [name, *cells]
        elif may_be_people:
            warn(
                f'{file}: the column "{shown(name)}" is not in the order, and was left out. If it '
                "counts people, add it to the order or to missing. If not, delete it."
            )


def _without_remarks(columns: list[Row], file: str) -> list[Row]:
    """A column of words is left out, unless it could be the one that names the answers."""
    kept = columns[:1]
    are_codes = not any(isinstance(key(label), str) for label in kept[0][1:-1])
    for name, *cells in columns[1:]:
        if _holds_figures(cells):
            kept.append([name, *cells])
        elif (not kept[1:] and filled(cells)) or (are_codes and filled(cells[:-1]) == cells[:-1]):
            raise ValueError(f'{file}: the column "{shown(name)}" holds no counts. {LAYOUT}')
        else:
            warn(f'{file}: the column "{shown(name)}" holds no counts, and was left out.')
    return kept


def _check_layout(grid: list[Row], has_order: bool, typed: bool, file: str) -> None:
    """Stop or warn at any sign that the rows are not answers, or the columns not samples."""
    (corner, *names), *body = grid
    labels, first = ([key(row[at]) for row in body if row[at:]] for at in (0, 1))
    are_years = [all(key(each) in range(1900, 2101) for each in way) for way in (names, labels)]
    are_numbers = all(re.fullmatch(r"[-+]?[\d.,'’%\s]+", str(name)) for name in filled(names))
    found = ""
    if not (names and body[1:]) or key(corner) in ("id", "caseid", "respondent"):
        found = "holds no table of counts."
    elif typed and are_numbers and not (are_years[0] or names_the_answers(corner)):
        found = "needs a header. If numbers name the samples, write category in the first cell."
        found += f" {IF_TRANSPOSED}"
    elif are_years[0] and names[1:] and any(list(row[1:]) == names for row in body):
        found = "has a second table below the first. Give each its own file."
    elif any(key(name) in MISSING_ROWS for name in names):
        found = f"has a column called missing. {IF_TRANSPOSED} If it is no sample, delete it."
    elif are_years[1] and not has_order:
        found = f"has years for its answers. {IF_TRANSPOSED} If not, give the years as the order."
    if found:
        raise ValueError(f"{file} {found} {LAYOUT}")
    numberings = [list(range(start, start + len(body))) for start in (0, 1)]
    is_long = names[1:] and any(map(names_counts, names))
    if not key(corner) and body[2:] and labels in numberings and (first in numberings or is_long):
        warn(
            f'{file}: "{shown(names[0])}" was read as a sample, but looks like codes. '
            f"If the first column only numbers the rows, delete it. {LAYOUT}"
        )
    across, down = (all(says(c, "common_answers", joined=True) for c in w) for w in (names, labels))
    are_codes = names[2:] and are_numbers and not are_years[0] and isinstance(labels[0], str)
    is_across = ((across and names[1:]) or are_codes) and not down
    if not has_order and (
        says(corner, "sample_heading")
        or any(means_no_answer(name, names) for name in names)
        or (is_across and not says(corner, "answer_heading"))
    ):
        warn(
            f'{file}: the rows, from "{shown(body[0][0])}" on, were taken as the scale. '
            f"{IF_TRANSPOSED} If not, give the rows as the order."
        )


def kind_of_base(label: Any) -> str | None:
    kinds = (k for k, names in _KINDS_OF_BASE.items() if re.search(rf"\b({names})\b", words(label)))
    return next(kinds, None) if is_summary(label) and "average" not in words(label) else None


def numbers_in(grid: list[Row], parse: Callable[[str], Any], file: str, advice: str = "") -> Array:
    """The body of a table. A blank is zero only in the row of nonrespondents."""
    (_, *names), numbers = grid[0], []
    for label, *cells in grid[1:]:
        for name, cell in zip(names, cells):
            text = str(cell).strip() if is_filled(cell) else "0" * (key(label) in MISSING_ROWS)
            numbers.append(parse(text))
            if numbers[-1] is None:
                remedy = "Delete that row: it is a summary." if is_summary(label) else _remedy(text)
                remedy = advice or f"is not plainly a whole number of people. {remedy}"
                raise ValueError(
                    f'{file}, row "{shown(label)}", column "{shown(name)}", holds {text[:40]!r}, '
                    f"which {remedy}"
                )
    return np.reshape(numbers, (-1, len(names)))


def figure(text: str, decimal_comma: bool) -> float | None:
    """A count, a percentage or a fraction."""
    if (whole := whole_number(text, decimal_comma)) is not None:
        return whole
    match = re.fullmatch(r"(\d{1,3}(?:[.,]\d*)?(?:[eE](?:-\d+|\+?0?[0-2]))?|[.,]\d+)\s*%?", text)
    return float(match[1].replace(",", ".")) if match else None


def whole_number(text: str, decimal_comma: bool = False) -> int | None:
    point, group = (",", r"\.") if decimal_comma else (r"\.", ",")
    digits = rf"\d{{1,20}}|[1-9]\d{{0,2}}(?:(?:{group}|[\s'’])\d{{3}}){{1,6}}"
    # Three decimals, as in 1.000, could as well be a thousand.
    match = re.fullmatch(rf"\+?({digits})(?:[.,]0{{1,2}}|{point}0{{4,}})?", text)
    number = Decimal(re.sub(r"\D", "", match[1])) if match else None
    # 5.38E+02 is exact, and so is R's 1e+05, but 1.37E+03 has lost a digit.
    match = re.fullmatch(rf"\d(?:{point}(\d+))?[eE]\+?(\d\d?)", text)
    if match and (len(match[1] or "") >= int(match[2]) or re.fullmatch(r"\de\+\d\d", text)):
        number = Decimal(text.replace(",", "."))
    return int(number) if number is not None and number <= MAX_COUNT and number % 1 == 0 else None


def _remedy(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return f"If that mark separates thousands, delete it. {FROM_PERCENTAGES}"
    if re.fullmatch(r"\d*[.,]\d+|\S* ?%", text):
        return (
            f"Is it a percentage or a share? {FROM_PERCENTAGES} For weighted counts, read the file "
            "with one row per person, and name its survey weight."
        )
    return f"Write the number of people in full, with 0 for none. {LAYOUT}"
