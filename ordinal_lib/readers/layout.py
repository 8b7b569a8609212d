"""The layout of a file with one row per person: which rows are its header, and which are people.

Survey platforms write two or three header rows, and spreadsheets add totals and notes below.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain, pairwise, zip_longest
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, key, shown
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.table_checks import is_total

Row: TypeAlias = Sequence[Any]

HEADER_ROWS = 50  # the header must be this near the top

# A name and the text under it, without their spaces. The oldest exports name these V1, V2...
_QUALTRICS = re.compile(r"(responseid|startdate|recordeddate)/\1|v\d+/responseid")
_IMPORT_ID = re.compile(r"""\s*\{\s*["']ImportId""")
_SURVEYMONKEY = "response", "open-ended response"

FOOTER_ROWS = 10
TAIL_ROWS = 100  # that are read whole, to tell a footer from the people above it

_STATISTIC = re.compile(
    r"((average|avg|mean|median)( score)?|(std\.?|standard) dev\w*|count|base|n ?=.*"
    r"|promedio|moyenne|mittelwert|gemiddelde)[.:]?"
)
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]")


class NumberedName(str):
    """A column's name that arrived as a number. Python, and so papermill, reads 1_2 as 12."""


class Pattern(str):
    """The name of a column, or a pattern for several, such as q*. If a file has no such column, its
    reader returns none, so that the caller can list all that are absent at once."""


class Numbers(Pattern):
    """The same for columns of numbers, such as rep*, which the file must have. They may be many, so
    a reader does not keep them as text."""


@dataclass
class Header:
    names: Row
    others: Sequence[Row] = ()  # for each column, the names that it also answers to
    end: int = 0  # the first row below it
    platform: str = ""  # whose export it is, if that took more than one row

    def __post_init__(self) -> None:
        self._forms = list(map(key, self.names))

    def positions(self, wanted: Sequence[str], source: str) -> dict[str, int]:
        """A pattern's columns come under their own names, apart from any that are wanted anyway."""
        found: dict[str, int] = {}
        for name in sorted(wanted, key=lambda n: (isinstance(n, Pattern), type(n) is Pattern)):
            if not isinstance(name, Pattern):
                found[name] = self._position(name, source)
            else:
                taken = set(found.values())
                found |= {n: at for n, at in self._expand(name, source) if at not in taken}
        if not found:
            raise self._lacks(f"that matches {' or '.join(wanted[:3])}", source)
        if self.platform:
            warn(f"{source}: {self.platform}, and not as people.", minor=True)
        return found

    def wording(self, at: int) -> str:
        """The text of the question, where an export has it under the column's name."""
        is_given = at < len(self.others) and "Qualtrics" in self.platform
        return " ".join(map(str, filled(self.others[at]))) if is_given else ""

    def shows(self, wanted: Sequence[str]) -> bool:
        """The first name will do, unless it is a pattern, which the header need not hold."""
        if not isinstance(wanted[0], Pattern):
            return bool(self._called(wanted[0]))
        return any(self._called(name) or self._fitting(name) for name in wanted)

    def listed(self) -> str:
        return listing(map(shown, filled(self.names)), 20) or "none"

    def _called(self, name: str) -> list[int]:
        """The columns of this name, whatever its case and stray spaces."""
        if (form := key(name)) == BLANK:
            return []
        alike = [at for at, own in enumerate(self._forms) if own == form]
        found = [at for at in alike if self.names[at] == name] or alike
        return found or [at for at, names in enumerate(self.others) if form in map(key, names)]

    def _fitting(self, pattern: str) -> list[int]:
        return [at for at, name in enumerate(self.names) if is_filled(name) and fits(name, pattern)]

    def _expand(self, pattern: str, source: str) -> list[tuple[str, int]]:
        if self._called(pattern) and key(pattern) not in self._forms:  # by its other name
            return [(pattern, self._position(pattern, source))]
        places = self._called(pattern) or self._fitting(pattern)
        if not places and type(pattern) is Numbers:
            raise self._lacks(f"that matches {pattern}", source)
        if len({self._forms[at] for at in places}) < len(places):
            raise ValueError(f"{source} has two columns of one name among {pattern}. Rename them.")
        return [(type(pattern)(str(self.names[at]).strip()), at) for at in places]

    def _lacks(self, column: str, source: str) -> ValueError:
        if column == "":
            return ValueError("Name the variable, or, for a table of counts, use read_counts.")
        return ValueError(f"{source} has no column {column}. Its columns are {self.listed()}.")

    def _position(self, wanted: str, source: str) -> int:
        if isinstance(wanted, NumberedName):
            for name in (str(name).strip() for name in chain(self.names, *self.others)):
                if name != wanted == re.sub(r"(?<=\d)_(?=\d)", "", name):
                    raise ValueError(
                        f"{source} has a column {name}, which papermill reads as the number "
                        f"{wanted}. To name either, write -r in place of -p; in YAML or Python, "
                        "put the name in quotes."
                    )
        if not (found := self._called(wanted)):
            raise self._lacks(wanted, source)
        if found[1:]:
            own = listing(f'"{shown(self.names[at])}"' for at in found)
            remedy = f"Name one of {own}; or, if each is an answer, export them as one column"
            remedy = "Rename all but one" if key(wanted) in self._forms else remedy
            raise ValueError(f"{source} has {len(found)} columns called {wanted}. {remedy}.")
        return found[0]


def is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())


def filled(row: Row) -> list[Any]:
    return list(filter(is_filled, row))


def width_of(names: Row) -> int:
    """A table's first heading is often left blank."""
    return len(filled(names)) + (not filled(names[:1]) and bool(filled(names[1:2])))


def fits(name: Any, pattern: str) -> bool:
    """Whether a column has this name or fits this pattern, whatever its case and stray spaces.

    Brackets stand for themselves, as in LimeSurvey's Q1[SQ001], except around a range like [0-9].
    """
    glob = pattern if type(pattern) is Numbers else re.sub(r"\[(?!(\w-\w)+\])", "[[]", pattern)
    return key(name) == key(pattern) or fnmatchcase(str(name).strip().lower(), glob.lower())


def answers_in(columns: Mapping[str, Column], wanted: Sequence[str]) -> Iterator[Any]:
    """The distinct values of the questions: the first wanted column, or those of the patterns."""
    for name, column in columns.items():
        if name == wanted[0] or type(name) is Pattern:
            yield from column.data.unique()


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> Header:
    """The first row that names the wanted columns and has only titles above it. Failing that it is
    the first of the fullest rows, whose names an error can list."""
    widths = list(map(width_of, rows))
    naming = (at for at, width in enumerate(widths) if width and header_at(rows, at).shows(wanted))
    line = next(naming, None)
    if line is not None and widths[line] == 1:  # either the only column, or a title
        line = next((at for at in naming if widths[at] > 1), line)
    if line is not None:
        if 2 * max(widths[:line], default=0) <= widths[line] or _is_headings(rows, line):
            return header_at(rows, line)
    fullest = widths.index(max(widths)) if rows else 0
    exports = (_export(rows, at) for at in range(fullest) if len(rows[at]) == len(rows[fullest]))
    plain = Header(rows[fullest] if rows else (), end=fullest + 1)
    return next(filter(None, exports), plain)


def _is_headings(rows: Sequence[Row], line: int) -> bool:
    """Unlike a person's row, it is all words, and none of them comes again in its column."""
    columns = zip_longest(*(map(key, row) for row in rows[line:]), fillvalue=BLANK)
    return all(isinstance(top, str) and (not top or top not in rest) for top, *rest in columns)


def header_at(rows: Sequence[Row], line: int) -> Header:
    return _export(rows, line) or Header(rows[line] if rows else (), end=line + 1)


def _export(rows: Sequence[Row], line: int) -> Header | None:
    top: list[Row] = [*rows[line : line + 3], (), (), ()]
    upper, lower, third = top[:3]
    pairs = (f"{name}/{text}".replace(" ", "").lower() for name, text in zip(upper, lower))
    has_ids = [any(_IMPORT_ID.match(str(cell)) for cell in row) for row in (lower, third)]
    if any(has_ids) or any(map(_QUALTRICS.fullmatch, pairs)):
        note = "the question texts or ImportIds under the names were read as Qualtrics headings"
        return Header(upper, [] if has_ids[0] else list(zip(lower)), line + 2 + has_ids[1], note)
    if _is_subheadings(upper, lower, rows[line + 2 :]):
        note = "the row under the questions was read as SurveyMonkey headings"
        return Header(*_joined(upper, lower), line + 2, note)
    return None


def _is_subheadings(upper: Row, lower: Row, below: Sequence[Row]) -> bool:
    """A question heads the first of its columns, and the row below names each of them. It is blank
    under the respondents' numbers, and says "Response" under a question with a single column."""
    if not filled(upper[:1]) or width_of(upper) < 2:
        return False
    pairs = [(is_filled(a), is_filled(b)) for a, b in zip_longest(upper, lower)]
    has_items, has_ids = ((True, True), (False, True)) in pairwise(pairs), not pairs[0][1]
    marks = [at for at, cell in enumerate(lower) if key(cell) in _SURVEYMONKEY]
    if not (marks or has_items):
        return False
    all_text = all(isinstance(key(cell), str) for cell in lower)
    numbered = has_ids and any(map(_is_numbered, below[:1]))
    is_an_answer = any(
        key(lower[at]) in map(key, row[at : at + 1]) for at in marks for row in below
    )
    if marks and not is_an_answer:
        return numbered or (all_text and (has_ids or has_items or len(marks) == len(lower)))
    return has_items and all_text and numbered


def _joined(upper: Row, lower: Row) -> tuple[list[str], list[Row]]:
    """Each column as "question - item", and by either part."""
    names, others, question = [], list[Row](), ""
    for above, item in zip_longest(upper, lower):
        question = shown(above) if filled([above]) else question
        plain = not filled([item]) or key(item) in _SURVEYMONKEY
        names.append(
            (question if filled([above, item]) else "") if plain else f"{question} - {shown(item)}"
        )
        others.append([question, item])
    return names, others


class Body(NamedTuple):
    """The rows under the header."""

    columns: Mapping[int, pd.Series]  # the needed ones, by position
    empty: Array  # whether each row is blank in every column
    tail: Sequence[tuple[int, Row]]  # the last filled rows, whole, with their positions
    typed: bool = True  # so that a few words alone in a closing row are likely to be a note


def _is_person(body: Body, header: Header, positions: Mapping[str, int], file: str) -> Array:
    """Every filled row is a person, apart from totals and notes at the very end."""
    person, width = ~body.empty, width_of(header.names)
    if width == 1 and body.empty.any():
        warn(
            f"{file} has one column, so an empty row counts as nonresponse. It has "
            f"{body.empty.sum():,}. Delete any that are not people."
        )
        person[:] = True
    for place, row in _footer(body, width, body.columns[0] if 0 in positions.values() else None):
        person[place:] = False
        warn(
            f'{file}: the closing row "{shown(filled(row)[0])}" was left out, as a total or a '
            "note. If it is a person, move it up."
        )
    # The lengths of the last two runs of filled rows.
    last = np.flatnonzero(person)[-TAIL_ROWS:]
    *earlier, apart = map(len, np.split(last, np.flatnonzero(np.diff(last) > 1) + 1))
    if earlier and apart < min(earlier[-1], FOOTER_ROWS):
        warn(
            f"{file} ends in {counted(apart, 'row')} below an empty one, which we read like the "
            "rest. Delete any totals or notes there. If there are none, delete the empty row."
        )
    return person


def people(
    body: Body, header: Header, positions: Mapping[str, int], file: str
) -> dict[str, Column]:
    """Each column's index counts the rows under the header, so that an error can point to one."""
    person = _is_person(body, header, positions, file)
    rows: Any = slice(None) if person.all() else person
    return {
        name: Column(
            name, body.columns[at].iloc[rows], wording=header.wording(at), neighbours=header.names
        )
        for name, at in positions.items()
    }


def _is_numbered(row: Row) -> bool:
    return bool(row) and isinstance(key(row[0]), int)


def _footer(body: Body, width: int, needed: pd.Series | None) -> Sequence[tuple[int, Row]]:
    """The last rows, if each starts with the name of a total, a statistic or a note that no other
    row has. Under numbered people, one such row vouches for the unnumbered ones beside it.
    `needed` is the first column, if the user named it."""
    rows = [row for _, row in body.tail]

    def is_named(row: Row) -> bool:
        text, labelled = str(key(filled(row)[0])), is_filled(row[0])
        wordy = _NOTE.match(text) or (body.typed and len(text.split()) > 2)
        is_note = width > 1 and len(filled(row)) == 1 and wordy
        is_statistic = needed is None and _STATISTIC.fullmatch(text)  # "Average" is also an answer
        if not (is_total(text) or (labelled and (is_note or is_statistic))):
            return False
        firsts = pd.Series([each[0] for each in rows], dtype=object) if needed is None else needed
        return (firsts == filled(row)[0]).sum() < 2

    named = list(map(is_named, rows[-FOOTER_ROWS:]))
    for count in range(len(named), 0, -1):
        vouch = needed is None and rows[:-count] and all(map(_is_numbered, rows[:-count]))
        vouch = vouch and all(is_filled(row[0]) and not _is_numbered(row) for row in rows[-count:])
        if (any if vouch else all)(named[-count:]):
            return body.tail[-count:]
    return []


class Formula(NamedTuple):
    """A workbook's cell whose result was never calculated."""

    cell: str
    text: str


def refuse_formulas(cells: Iterable[Any], file: str) -> None:
    for cell in cells:
        if isinstance(cell, Formula):
            raise ValueError(
                f"{file}: cell {cell.cell} holds the formula {cell.text}, which was never "
                "calculated. Open the file in Excel and save it, or replace formulas by values."
            )
