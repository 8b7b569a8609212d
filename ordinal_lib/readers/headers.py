"""The rows that name a file's columns. Survey platforms write two or three of them."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple, TypeAlias

from ordinal_lib.checks import warn
from ordinal_lib.display import listing
from ordinal_lib.samples.values import BLANK, key, shown

Row: TypeAlias = Sequence[Any]

HEADER_ROWS = 50  # the header must be this near the top

# A name and the text under it, without their spaces. The oldest exports name these V1, V2...
_QUALTRICS = re.compile(r"(responseid|startdate|recordeddate)/\1|v\d+/responseid")
_SURVEYMONKEY = "response", "open-ended response"


class Header(NamedTuple):
    names: Row
    others: Sequence[Row] = ()  # for each column, the names that it also answers to
    end: int = 0  # the first row below it
    platform: str = ""  # whose export it is, if that took more than one row

    def positions(self, wanted: Sequence[str], source: str) -> dict[str, int]:
        found = {name: self._position(name, source) for name in wanted}
        if self.platform:
            warn(f"{source}: {self.platform}, and not as people.")
        return found

    def matches(self, wanted: str) -> list[int]:
        """The columns of this name, whatever its case and stray spaces."""
        alike = [at for at, name in enumerate(self.names) if _holds([name], wanted)]
        found = [at for at in alike if self.names[at] == wanted] or alike
        return found or [at for at, names in enumerate(self.others) if _holds(names, wanted)]

    def _position(self, wanted: str, source: str) -> int:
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
            there = listing((shown(name)[:80] for name in filled(self.names)), 20)
            raise ValueError(f"{source} has no column {wanted}. Its columns are {there or 'none'}.")
        return found[0]


def filled(row: Row) -> list[Any]:
    return [cell for cell in row if cell is not None and str(cell).strip()]


def width_of(names: Row) -> int:
    """A table's first heading is often left blank."""
    return len(filled(names)) + (not filled(names[:1]) and bool(filled(names[1:2])))


def _holds(row: Row, name: str) -> bool:
    return key(name) != BLANK and key(name) in map(key, row)


def _header_line(rows: Sequence[Row], name: str) -> int | None:
    """The first row that holds this name, passing over a title that is only the name."""
    holding = (at for at, row in enumerate(rows) if _holds(row, name))
    first = next(holding, None)
    if first is None or width_of(rows[first]) > 1:
        return first
    return next((at for at in holding if width_of(rows[at]) > 1), first)


def find_header(rows: Sequence[Row], name: str) -> Header:
    """The header that has this name, or else the fullest row."""
    line = _header_line(rows, name)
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
