"""A questionnaire's codebook: reading the user's, and drafting one (docs/questionnaires.md)."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import pandas as pd

from ordinal_lib.columns import BLANK, Column, Key, as_list, key, shown
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import means_no_answer, means_not_asked

from .formats import name_of, read_columns, source_of
from .layout import Pattern, fits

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
    columns: Sequence[Any] = ()  # one for each wave, if the question's name is not that of a column

    @property
    def listed(self) -> set[Key]:
        """Every value that it gives a place."""
        return set(map(key, chain(*map(as_list, [*self.order, *self.missing, *self.not_asked]))))

    def over(self, general: "Entry") -> "Entry":
        """With what it leaves unsaid taken from a more general entry, value by value."""
        missing, not_asked = (
            [*ours, *(value for value in theirs if key(value) not in self.listed)]
            for ours, theirs in (
                (self.missing, general.missing),
                (self.not_asked, general.not_asked),
            )
        )
        labels = self.labels or (() if self.order else general.labels)
        title, order = self.title or general.title, self.order or general.order
        return Entry(title, order, labels, missing, not_asked, self.columns)


def entry_for(question: str, codebook: Mapping[str, Entry]) -> Entry:
    """Its own row comes first, and then each row whose pattern it fits."""
    rows = sorted((n for n in codebook if fits(question, n)), key=lambda n: key(n) != key(question))
    entry = codebook[rows[0]] if rows else Entry()
    for name in rows[1:]:
        entry = entry.over(codebook[name])
    return entry


def read_codebook(given: Any) -> dict[str, Entry]:
    """Each row's entry, by the question or the pattern that it names."""
    source = source_of(given)
    name = "The codebook" if isinstance(source, pd.DataFrame) else name_of(source)
    read = read_columns(source, ["question", Pattern("*")], encoding=None, sheet=None)
    columns = {str(key(heading)).replace(" ", "_"): each.data for heading, each in read.items()}
    if odd := [
        heading for heading in columns if heading not in ("question", *Entry._fields, *REMARKS)
    ]:
        raise ValueError(
            f"{name} has columns that a codebook cannot have: {listing(odd)}. Rename or delete "
            f"them. Beside question, it may have {listing([*Entry._fields, 'notes'])}."
        )
    codebook: dict[str, Entry] = {}
    for row in (
        pd.DataFrame(columns).drop(columns=list(REMARKS), errors="ignore").to_dict("records")
    ):
        question, title = _text(row.pop("question")), _text(row.pop("title", None))
        entry = Entry(title, **{str(field): _values(cell, field) for field, cell in row.items()})
        if not (question or any(entry)):
            continue
        if not question or key(question) in map(key, codebook):
            fault = f"two rows for {question}" if question else "a row with no question"
            raise ValueError(f"{name} has {fault}. Give each question one row, with its name.")
        codebook[question] = entry
    return codebook


def _text(cell: Any) -> str:
    """Without the mark by which a draft keeps a spreadsheet from running it as a formula."""
    if key(cell) == BLANK:
        return ""
    return re.sub(r"^'(?=\s*[=+\-@])", "", cell).strip() if isinstance(cell, str) else shown(cell)


def _values(cell: Any, field: Any) -> list[Any]:
    """Semicolons separate values, and | joins those that count as one. Bare codes may be separated
    by spaces or commas as well."""
    if pd.api.types.is_list_like(cell):
        return list(cell)
    text = " ".join(_text(cell).split())
    (values,) = csv.reader([text], delimiter=";", skipinitialspace=True)
    values = re.split("[ ,]+", text) if _CODES.fullmatch(text) else [v.strip() for v in values]
    if field in ("labels", "columns"):
        return [BLANK if value == shown(BLANK) else value for value in filter(None, values)]
    joined = [
        [BLANK if part.strip() == shown(BLANK) else part.strip() for part in value.split("|")]
        for value in filter(None, values)
    ]
    return joined if field == "order" else list(chain(*joined))


def draft(
    questions: Mapping[str, tuple[Entry, Sequence[Column]]], problems: Mapping[str, str]
) -> pd.DataFrame:
    """A row for each question, with what the user has said and what its columns hold.

    No order is filled in, since a guess would pass for the user's word. Values whose labels say
    that they are no answers are.
    """
    rows = []
    for question, (entry, columns) in questions.items():
        found = {
            key(value): (value, column)
            for column in columns
            for value in [*column.distinct(most=None)[0][:MOST_VALUES], *column.labels]
        }
        values = [found[form] for form in sorted(found, key=lambda f: (isinstance(f, str), f))]
        title = next((column.wording for column in columns if column.wording), "")
        entry = entry.over(Entry(title, **_non_answers(values, entry)))
        cells = {field: _cell(each) for field, each in entry._asdict().items() if field != "title"}
        seen = "; ".join(column.describe(value) for value, column in values[:MOST_VALUES])
        remarks = {"values": seen, "problem": problems.get(question, "")}
        rows.append({"question": question, "title": entry.title, **cells, **remarks})
    frame = pd.DataFrame(rows)
    return frame if frame["columns"].any() else frame.drop(columns="columns")


def _non_answers(values: Sequence[tuple[Any, Column]], entry: Entry) -> dict[str, list[Any]]:
    labels = [column.labels.get(key(value)) or shown(value) for value, column in values]
    found: dict[str, list[Any]] = {"missing": [], "not_asked": []}
    for (value, column), label in zip(values, labels):
        if key(value) != BLANK and not column.names_of(value) & entry.listed:
            if means_not_asked(label):
                found["not_asked"].append(value)
            elif means_no_answer(label, labels):
                found["missing"].append(value)
    return found


def _cell(values: Iterable[Any]) -> str:
    texts = ("|".join(map(shown, as_list(value))) for value in values)
    return "; ".join('"' + t.replace('"', '""') + '"' if re.search('[;"]', t) else t for t in texts)
