"""A questionnaire's codebook: reading the user's, and drafting one (docs/questionnaires.md)."""

import csv
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ordinal_lib._utils.files import spreadsheet_safe, write_whole
from ordinal_lib.columns import BLANK, Column, Key, as_list, key, shown
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import means_no_answer, means_not_asked
from ordinal_lib.recoding.scales import listed

from .formats import name_of, read_rows, source_of
from .layout import filled, find_header, fits, refuse_formulas

REMARKS = ("values", "problem", "notes")  # columns for people, which are not read
MOST_VALUES = 30  # that a draft shows of one question

_CODE = r"-?\d+(\|-?\d+)*|\.[a-z]"
_CODES = re.compile(rf"({_CODE})([ ,]+({_CODE}))+")


class Entry(NamedTuple):
    """What is said of one question. Each field is a column of the codebook."""

    title: str = ""
    order: Sequence[Any] = ()
    labels: Sequence[Any] = ()
    missing: Sequence[Any] = ()
    not_asked: Sequence[Any] = ()
    scores: str | tuple[float, ...] | None = None
    columns: Sequence[Any] = ()  # one for each wave, if the question's name is not that of a column

    @property
    def listed(self) -> set[Key]:
        """Every value that it gives a place."""
        return listed(self.order, self.missing, self.not_asked)

    def over(self, general: "Entry") -> "Entry":
        """With what it leaves unsaid taken from a more general entry, value by value."""
        missing = [*self.missing, *(v for v in general.missing if key(v) not in self.listed)]
        unasked = [*self.not_asked, *(v for v in general.not_asked if key(v) not in self.listed)]
        labels = self.labels or (() if self.order else general.labels)
        title, order = self.title or general.title, self.order or general.order
        scores = self.scores or general.scores
        return Entry(title, order, labels, missing, unasked, scores, self.columns)


def entry_for(question: str, codebook: Mapping[str, Entry], patterns: Sequence[str] = ()) -> Entry:
    """Its own row comes first, and then those whose patterns it fits, the longest first."""
    alike = (codebook[row] for row in codebook if key(row) == key(question))
    entry = codebook.get(question) or next(alike, Entry())
    for row in sorted(patterns, key=len, reverse=True):
        entry = entry.over(codebook[row]) if fits(question, row) else entry
    return entry


def read_codebook(given: Any) -> dict[str, Entry]:
    """Each row's entry, by the question or the pattern that it names."""
    source = source_of(given)
    name = "The codebook" if isinstance(source, pd.DataFrame) else name_of(source)
    rows = read_rows(source, "question")
    refuse_formulas(chain(*rows), name)
    header = find_header(rows, ["question"])
    header.positions(["question"], name)
    headings = [str(key(heading)).replace(" ", "_") for heading in header.names]
    known = ("", "question", *Entry._fields, *REMARKS)
    if odd := [h for h in headings if h not in known or (h and headings.count(h) > 1)]:
        raise ValueError(
            f"{name} has columns that are unknown or repeated: {listing(odd)}. Rename or delete "
            f"them. Beside question, a codebook may have {listing([*Entry._fields, 'notes'])}."
        )
    codebook: dict[str, Entry] = {}
    for row in rows[header.end :]:
        cells = {field: cell for field, cell in zip(headings, row) if field in Entry._fields}
        question = _text(dict(zip(headings, row)).get("question"))
        if filled(row[len(headings) :]):
            raise ValueError(
                f"In {name}, the row of {question} has more cells than the header. Put quotes "
                "around any cell that holds the file's delimiter."
            )
        title, scores = _text(cells.pop("title", None)), _scores(cells.pop("scores", None))
        entry = Entry(title, scores=scores, **{f: _values(cell, f) for f, cell in cells.items()})
        if not (question or any(entry)):
            continue
        if not question or key(question) in map(key, codebook):
            fault = f"two rows for {question}" if question else "a row with no question"
            raise ValueError(f"{name} has {fault}. Give each question one row, with its name.")
        codebook[question] = entry
    return codebook


def _scores(cell: Any) -> str | tuple[float, ...] | None:
    """Numbers, or else a name, which `track` will check."""
    values = _values(cell, "labels")
    if any(isinstance(key(value), str) for value in values):
        return " ".join(map(str, values)).lower()
    return tuple(float(key(value)) for value in values) or None


def _text(cell: Any) -> str:
    """Without the mark by which a draft keeps a spreadsheet from running it as a formula."""
    if key(cell) == BLANK:
        return ""
    if not isinstance(cell, str):
        return shown(cell)
    return " ".join(re.sub(r"^'(?=\s*[=+\-@])", "", cell).split())


def _values(cell: Any, field: Any) -> list[Any]:
    """Semicolons separate values, and | joins those that count as one. Bare codes may be separated
    by spaces or commas as well."""
    if pd.api.types.is_list_like(cell):
        return list(cell)
    text = _text(cell)
    (values,) = csv.reader([text], delimiter=";", skipinitialspace=True)
    values = re.split("[ ,]+", text) if _CODES.fullmatch(text) else [v.strip() for v in values]
    if field in ("labels", "columns"):
        return [BLANK if key(value) == shown(BLANK) else value for value in filter(None, values)]
    joined = [
        [BLANK if key(part) == shown(BLANK) else part.strip() for part in value.split("|")]
        for value in filter(None, values)
    ]
    return joined if field == "order" else list(chain(*joined))


def prefilled(own: Entry, general: Entry, columns: Sequence[Column]) -> Entry:
    """With the file's wording, and the values whose labels say that they are no answers, unless the
    user has given them a place. No order is filled in: a guess would pass for the user's word."""
    values, listed = _values_in(columns), own.over(general).listed
    labels = [column.labels.get(key(value)) or shown(value) for value, column in values]
    missing, not_asked = [], []
    for (value, column), label in zip(values, labels):
        if key(value) != BLANK and not column.names_of(value) & listed:
            if means_not_asked(label):
                not_asked.append(value)
            elif means_no_answer(label, labels):
                missing.append(value)
    title = next((column.wording for column in columns if column.wording), "")
    return own.over(Entry(title, missing=missing, not_asked=not_asked))


def draft_row(question: str, entry: Entry, columns: Sequence[Column]) -> dict[str, str]:
    """A question's entry as cells, beside the values that its columns hold."""
    seen = [
        " = ".join(filter(None, [shown(value), column.labels.get(key(value))]))
        for value, column in _values_in(columns)
    ]
    cells = {field: _cell(as_list(each or ())) for field, each in entry._asdict().items()}
    return {"question": question, **cells, "title": entry.title, "values": _cell(seen)}


def _values_in(columns: Sequence[Column]) -> list[tuple[Any, Column]]:
    """In order, and only the first and the last few of very many."""
    found = {
        key(value): (value, column)
        for column in columns
        for value in [*column.distinct(most=None)[0], *column.labels]
    }
    values = [found[form] for form in sorted(found, key=lambda f: (isinstance(f, str), f))]
    if (left_out := len(values) - MOST_VALUES) > 0:
        values[MOST_VALUES // 2 : -MOST_VALUES // 2] = [(f"({left_out:,} more)", columns[0])]
    return values


def _cell(values: Iterable[Any]) -> str:
    texts = ("|".join(map(shown, as_list(value))) for value in values)
    return "; ".join('"' + t.replace('"', '""') + '"' if re.search('[;"]', t) else t for t in texts)


def save_draft(draft: pd.DataFrame, survey: str) -> Path:
    """Write a draft codebook in the working folder, and never over another file."""
    content = draft.map(spreadsheet_safe).to_csv(index=False).encode("utf-8-sig", "replace")
    paths = (Path(f"{survey}_codebook{f'_{n}' * (n > 1)}.csv") for n in count(1))
    path = next(
        p for p in paths if not os.path.lexists(p) or (p.is_file() and p.read_bytes() == content)
    )
    write_whole(path, content)
    return path
