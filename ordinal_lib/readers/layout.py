"""The layout of a file with one row per person: which rows are its header, and which are people.

Survey platforms write two or three header rows, and spreadsheets add totals and notes below.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import chain, pairwise, takewhile, zip_longest
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import BLANK, Column, Key, key, shown
from ordinal_lib.display import listing
from ordinal_lib.recoding.table_checks import is_total
from ordinal_lib.recoding.tables import IF_LONG

Row: TypeAlias = Sequence[Any]

HEADER_ROWS = 50  # the header must be this near the top

# A name and the text under it, without their spaces. The oldest exports name these V1, V2...
_QUALTRICS = re.compile(r"(responseid|startdate|recordeddate)/\1|v\d+/responseid")
_SURVEYMONKEY = "response", "open-ended response"

FOOTER_ROWS = 10
LONG_FORM_COLUMNS = 5  # at most: the answer, its count and a few that name the sample
TAIL_ROWS = 100  # that are read whole, to tell a footer from the people above it

_STATISTIC = re.compile(
    r"((average|avg|mean|median)( score)?|(std\.?|standard) dev\w*|count|base|n ?=.*"
    r"|promedio|moyenne|mittelwert|gemiddelde)[.:]?"
)
_COUNTS = re.compile(r"_?(n|counts?|freq|frequency|size|people|respondents|0)")  # pandas writes 0
_NOTE = re.compile(r"(sources?|notes?|generated|exported|downloaded|printed)\b|[#*©]")


class NumberedName(str):
    """A column's name that arrived as a number. Python, and so papermill, reads 1_2 as 12."""


class Pattern(str):
    """The name of a column, or a pattern for several, such as q*. If a file has no such column, its
    reader returns none, so that the caller can list all that are absent at once."""


class Numbers(Pattern):
    """The same for columns of numbers, such as rep*, which the file must have. They may be many, so
    a reader does not keep them as text."""


class Header(NamedTuple):
    names: Row
    others: Sequence[Row] = ()  # for each column, the names that it also answers to
    end: int = 0  # the first row below it
    platform: str = ""  # whose export it is, if that took more than one row

    def positions(self, wanted: Sequence[str], source: str) -> dict[str, int]:
        """A pattern's columns come under their own names, apart from any that are wanted anyway."""
        found = {n: self._position(n, source) for n in wanted if not isinstance(n, Pattern)}
        forms = list(map(key, self.names))
        for pattern in sorted(filter(is_pattern, wanted), key=lambda p: type(p) is not Numbers):
            taken = set(found.values())
            places = self._expand(pattern, forms, source)
            found |= {name: at for name, at in places if at not in taken}
        if not found:
            raise self._lacks(f"that matches {' or '.join(wanted[:3])}", source)
        if self.platform:
            warn(f"{source}: {self.platform}, and not as people.", minor=True)
        return found

    def wording(self, at: int) -> str:
        """The text of the question, where an export has it under the column's name."""
        others = filled(self.others[at]) if at < len(self.others) else []
        return str(others[0]) if others and "Qualtrics" in self.platform else ""

    def shows(self, wanted: Sequence[str]) -> bool:
        return any(map(self.matches, _signs_of_header(wanted)))

    def matches(self, wanted: str) -> list[int]:
        """The columns of this name, whatever its case and stray spaces."""
        alike = [at for at, name in enumerate(self.names) if _holds([name], wanted)]
        found = [at for at in alike if self.names[at] == wanted] or alike
        return found or [at for at, names in enumerate(self.others) if _holds(names, wanted)]

    def _expand(self, pattern: str, forms: list[Key], source: str) -> list[tuple[str, int]]:
        """`forms` are the keys of the names, in which hundreds of questions can be looked up."""
        kind, form = type(pattern), key(pattern)
        is_unique = forms.count(form) == 1
        if is_unique or self.matches(str(pattern)):
            at = forms.index(form) if is_unique else self._position(str(pattern), source)
            return [(kind(str(self.names[at]).strip()) if forms[at] == form else pattern, at)]
        places = [at for at, name in enumerate(self.names) if _holds([name], pattern)]
        if not places and kind is Numbers:
            raise self._lacks(f"that matches {pattern}", source)
        if len({forms[at] for at in places}) < len(places):
            raise ValueError(f"{source} has two columns of one name among {pattern}. Rename them.")
        return [(kind(str(self.names[at]).strip()), at) for at in places]

    def listed(self) -> str:
        return listing((shown(name)[:80] for name in filled(self.names)), 20) or "none"

    def _lacks(self, column: str, source: str) -> ValueError:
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
        if len(found := self.matches(wanted)) > 1:
            remedy = "Rename all but one"
            if not _holds(self.names, wanted):
                remedy = "Name one of " + listing(f'"{shown(self.names[at])}"' for at in found)
            raise ValueError(f"{source} has {len(found)} columns called {wanted}. {remedy}.")
        if not found and wanted == "":
            raise ValueError(
                f"The variable is empty. Name the column of {source} with the answers, or, for a "
                "table of counts, use read_counts."
            )
        if not found:
            raise self._lacks(wanted, source)
        return found[0]


def is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())


def filled(row: Row) -> list[Any]:
    return list(filter(is_filled, row))


def width_of(names: Row) -> int:
    """A table's first heading is often left blank."""
    return len(filled(names)) + (not filled(names[:1]) and bool(filled(names[1:2])))


def is_pattern(name: Any) -> bool:
    return isinstance(name, Pattern)


def fits(name: Any, pattern: str) -> bool:
    """Whether a column has this name or fits this pattern, whatever its case and stray spaces.

    Brackets stand for themselves, as in LimeSurvey's Q1[SQ001], except around a range like [0-9].
    """
    glob = pattern if type(pattern) is Numbers else re.sub(r"\[(?!(\w-\w)+\])", "[[]", pattern)
    return key(name) == key(pattern) or fnmatchcase(str(name).strip().lower(), glob.lower())


def _holds(row: Row, name: str) -> bool:
    if is_pattern(name):
        return any(fits(cell, name) for cell in filled(row))
    return key(name) != BLANK and key(name) in map(key, row)


def answers_in(columns: Mapping[str, Column], wanted: Sequence[str]) -> Iterator[Any]:
    """The distinct values of the questions: the first wanted column, or those of the patterns."""
    for name, column in columns.items():
        if name == wanted[0] or type(name) is Pattern:
            yield from column.data.unique()


def _header_line(rows: Sequence[Row], names: Sequence[str]) -> int | None:
    """The first row that holds one of these names, passing over a title that is only the name."""
    holding = (at for at, row in enumerate(rows) if any(_holds(row, name) for name in names))
    first = next(holding, None)
    if first is None or width_of(rows[first]) > 1:
        return first
    return next((at for at in holding if width_of(rows[at]) > 1), first)


def _signs_of_header(wanted: Sequence[str]) -> Sequence[str]:
    """The first name will do, unless it is a pattern, which the header need not hold."""
    return wanted if is_pattern(wanted[0]) else wanted[:1]


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> Header:
    """The header of the wanted columns, or else the fullest row."""
    line = _header_line(rows, _signs_of_header(wanted))
    if line is None:
        widest = max(map(len, rows), default=0)
        fullest = max(range(len(rows)), key=lambda at: len(filled(rows[at])), default=0)
        tops = (at for at in range(fullest) if len(rows[at]) == widest and _export(rows, at))
        line = next(tops, fullest)
    return (line and _export(rows, line - 1)) or header_at(rows, line)


def header_at(rows: Sequence[Row], line: int) -> Header:
    return _export(rows, line) or Header(rows[line] if rows else (), end=line + 1)


def _export(rows: Sequence[Row], line: int) -> Header | None:
    upper, lower, third, *_ = [*rows[line : line + 3], (), (), ()]
    if _is_import_ids(lower):
        note = "the ImportId row under the names was read as a Qualtrics heading"
        return Header(upper, (), line + 2, note)
    if _is_import_ids(third) or _is_question_texts(upper, lower):
        extra = 1 + _is_import_ids(third)
        skipped = "the question texts" + " and the ImportId row" * (extra - 1)
        note = f"{skipped} under the names were read as Qualtrics headings"
        return Header(upper, list(zip(lower)), line + 1 + extra, note)
    if _is_subheadings(upper, lower, third):
        note = "the row under the questions was read as SurveyMonkey headings"
        return Header(*_joined(upper, lower), line + 2, note)
    return None


def _is_import_ids(row: Row) -> bool:
    return any(re.match(r"""\s*\{\s*["']ImportId""", str(cell)) for cell in row)


def _is_question_texts(upper: Row, lower: Row) -> bool:
    pairs = (f"{name}/{text}".replace(" ", "").lower() for name, text in zip(upper, lower))
    return any(map(_QUALTRICS.fullmatch, pairs))


def _is_subheadings(upper: Row, lower: Row, third: Row) -> bool:
    """A question heads the first of its columns, and the row below names each of them."""
    if not filled(upper[:1]) or filled(lower[:1]) or len(filled(upper)) < 2:
        return False
    pairs = [(bool(filled([a])), bool(filled([b]))) for a, b in zip_longest(upper, lower)]
    has_items = ((True, True), (False, True)) in pairwise(pairs)
    all_text = all(isinstance(key(cell), str) for cell in lower)
    numbered = bool(third) and not isinstance(key(third[0]), str)  # by a respondent's id
    says_so = any(_holds(lower, name) for name in _SURVEYMONKEY)
    return (says_so and (all_text or numbered)) or (has_items and all_text and numbered)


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


def is_person(body: Body, header: Header, positions: Mapping[str, int], file: str) -> Array:
    person, width = ~body.empty, width_of(header.names)
    if width == 1 and body.empty.any():
        warn(
            f"{file} has one column, so an empty row counts as nonresponse. It has "
            f"{body.empty.sum():,}. Delete any that are not people."
        )
        person[:] = True
    earlier = None
    if 0 in positions.values() and body.tail:
        above = body.columns[0].iloc[: body.tail[-FOOTER_ROWS:][0][0]]
        spread = above.iloc[:: len(above) // 100_000 + 1].dropna().astype(str)
        earlier = set(map(key, spread.unique()[:1000]))
    footer = _footer(body, width, earlier)
    for row in footer:
        warn(
            f'{file}: the closing row "{shown(filled(row)[0])}" was left out, as a total or a '
            "note. If it is a person, move it up."
        )
    if footer:
        person[body.tail[-len(footer)][0] :] = False
    if _is_long_form([row for _, row in body.tail], header.names, next(iter(positions.values()))):
        warn(
            f'{file}: each row was read as one person, but the column "{shown(header.names[-1])}" '
            f"looks like counts. {IF_LONG} If the rows are people, rename that column."
        )
    return person


def _is_long_form(rows: Sequence[Row], names: Row, answers: int) -> bool:
    """A row for each answer in each sample, and then how many gave it. Nobody has an id."""
    last = len(names) - 1
    if not (answers < last < LONG_FORM_COLUMNS and _COUNTS.fullmatch(str(key(names[last])))):
        return False
    cells = [tuple(map(key, row[:last])) for row in rows if len(row) > last]
    others = (each for at, each in enumerate(zip(*cells)) if at != answers and filled([names[at]]))
    return len(set(cells)) == len(cells) > 1 and all(len(set(c)) < len(c) for c in others)


def people(
    body: Body, header: Header, positions: Mapping[str, int], file: str
) -> dict[str, Column]:
    return columns_of(body, header, positions, is_person(body, header, positions, file))


def columns_of(
    body: Body, header: Header, positions: Mapping[str, int], person: Array
) -> dict[str, Column]:
    rows: Any = slice(None) if person.all() else person
    return {
        name: Column(
            name,
            body.columns[at].iloc[rows].reset_index(drop=True),
            wording=header.wording(at),
            neighbours=header.names,
        )
        for name, at in positions.items()
    }


def _is_numbered(row: Row) -> bool:
    return bool(row) and isinstance(key(row[0]), int)


def _footer(body: Body, width: int, first_column: set[Any] | None) -> Sequence[Row]:
    """The last rows, if they are totals or notes. `first_column` holds the keys seen earlier in
    that column, if it is a needed one: a value that people gave is no footer."""

    def is_footer(row: Row, statistics: bool) -> bool:
        if not (cells := filled(row)) or key(cells[0]) in (first_column or ()):
            return False
        text, labelled = str(key(cells[0])), bool(filled(row[:1]))
        wordy = _NOTE.match(text) or (body.typed and len(text.split()) > 2)
        is_note = labelled and width > 1 and len(cells) == 1 and wordy
        is_statistic = labelled and statistics and _STATISTIC.fullmatch(text)
        return bool(is_total(text) or is_note or is_statistic)

    tail = [row for _, row in body.tail]
    last = list(reversed(tail[-FOOTER_ROWS:]))
    # Under numbered people, one statistic that we know vouches for the named rows beside it.
    named = list(takewhile(lambda row: not _is_numbered(row) and filled(row[:1]), last))
    numbered = tail[: len(tail) - len(named)]
    if first_column is None and numbered and all(map(_is_numbered, numbered)):
        if any(_STATISTIC.fullmatch(str(key(row[0]))) for row in named):
            return named
    footer = list(takewhile(lambda row: is_footer(row, first_column is None), last))
    # "Average" is also an answer, and then people above the footer have it too.
    above = {key(row[0]) for row in tail[: len(tail) - len(footer)] if row}
    return list(takewhile(lambda row: is_footer(row, key(row[0]) not in above), footer))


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
