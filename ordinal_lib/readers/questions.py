"""`read_questions`, which takes a whole questionnaire from one reading of its files."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from ordinal_lib._utils.checks import Problems, warn
from ordinal_lib.columns import BLANK, Key, as_list, key
from ordinal_lib.digest import Digest
from ordinal_lib.display import listing
from ordinal_lib.recoding.responses import Part
from ordinal_lib.recoding.scales import order_entries

from .codebook import Entry, draft_row, entry_for, prefilled, read_codebook, save_draft
from .items import Item
from .layout import Numbers, Pattern, fits
from .naming import checked_names
from .request import CLASSES, ROLES, designs_of, listed_files, listed_groups, listed_names
from .selection import Occasion
from .surveys import open_survey

IN_CODEBOOK = (
    "Give what all the questions share as options, and the rest in a codebook. To leave a question "
    "out, delete its row there, and give the codebook in place of the list of questions."
)
IN_PYTHON = (
    "The error's .codebook is a draft to edit, as a data frame. Keep it with `except ValueError as "
    "error: draft = error.codebook`."
)


class UnreadableQuestions(Problems):
    """Every question that could not be read, with a draft of a codebook that would mend them."""

    def __init__(self, problems: str, codebook: pd.DataFrame) -> None:
        super().__init__(problems, codebook)
        self.problems, self.codebook = problems, codebook

    def __str__(self) -> str:
        return f"{self.problems} {IN_PYTHON}"


@contextmanager
def saving_a_draft(file: str | Path, option: str = "codebook set to ") -> Iterator[None]:
    """For a run that ends with its error, save the draft codebook, and say where it is."""
    try:
        yield
    except UnreadableQuestions as error:
        try:
            path = shlex.quote(str(save_draft(error.codebook, Path(file).stem)))
            advice = f"A draft is in {path}: edit it, and run again with {option}{path}."
        except OSError:
            advice = "For a draft codebook, run this in a folder that can be written to."
        raise Problems(f"{error.problems} {advice}") from None


def read_questions(
    source: str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame],
    questions: str | Sequence[str] | Mapping[str, Sequence[str]] | None = None,
    *,
    codebook: str | Path | pd.DataFrame | None = None,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    labels: Sequence[str] = (),
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    groups: Sequence[Any] = (),
    within: str | None = None,
    person: str | None = None,
    absent: str | None = None,
    count: str | None = None,
    survey_weight: str | None = None,
    psu: str | None = None,
    stratum: str | None = None,
    replicate_weights: str | Sequence[str] | None = None,
    replicate_method: str | None = None,
    replicate_scale: Any = None,
    name: Any = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Any]:
    """Read many questions from a survey with one row per person, reading each file only once.

    Each question has a scale of its own, and takes its wording and labels from the file if they
    are there. Where nobody in a wave or a subgroup has any value, the question is taken not to have
    been asked, with a warning. docs/questionnaires.md has an example, and the codebook's format.

    Parameters
    ----------
    source : str, Path, DataFrame, or a list of them
        A file or a data frame, as for `read_survey`. In a list, each is one wave.
    questions : list of str, or dict, optional
        Names of columns, or patterns such as ``"q*"``. A pattern passes over the columns that
        hold the waves, the subgroups and the design. A dict gives each question a column for each
        wave, as in ``{"trust": ["trust_pre", "trust_post"]}``. By default they are the codebook's.
    codebook : str, Path or DataFrame, optional
        A table with a row for each ``question`` or pattern, and any of the columns ``title``,
        ``order``, ``labels``, ``missing``, ``not_asked``, ``scores`` and ``columns``. In a cell,
        separate the values by semicolons, or give a list.
    order, missing, not_asked, labels : list, optional
        As for `read_survey`, for every question. Whatever the codebook says comes first.
    where, by, groups, within, person, absent, count : optional
        As for `read_survey`: which rows make up each wave and subgroup, and whom they stand for.
    survey_weight, psu, stratum, replicate_weights, replicate_method, replicate_scale : optional
        As for `read_survey`, the survey design.
    name : list of str, optional
        What to call the waves.
    encoding, sheet : str, optional
        As for `read_survey`.

    Returns
    -------
    dict
        For each question, a list with a Sample for each wave, as `track` takes them. With
        `within`, each question has a dict with such a list for each subgroup.

    Raises
    ------
    ValueError
        With every question that cannot be read, and its remedy. The error's ``.codebook`` is a
        draft codebook, as a data frame, which shows each question's values.
    OSError
        If a file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check. Each kind of warning is
        given once, and names the questions that it concerns.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"year": [1, 1, 2, 2], "q1": [1, 2, 2, 9], "q2": [1, 3, 2, 3]})
    >>> questions = ol.read_questions(rows, "q*", by="year", missing=[9])
    >>> {question: waves[1].counts.tolist() for question, waves in questions.items()}
    {'q1': [0, 1], 'q2': [0, 1, 1]}
    """
    given = dict(locals(), groups=listed_groups(groups))
    sampling = {role: given[role] for role in ROLES}
    order = () if order is None else order_entries(order)
    others = "source", "questions", "codebook", "name", *ROLES, *CLASSES
    rows = {option: value for option, value in given.items() if option not in others}
    general = Entry("", order, as_list(labels), as_list(missing), as_list(not_asked))
    digest, read = Digest(), {}
    with digest.about_all():
        items = _items(listed_files(source), questions, codebook, general, sampling, rows, name)
    for item in items:
        with digest.about(item.name):
            read[item.name] = item.samples()
    if digest.problems:
        problems = f"{digest.refusal('cannot be read')}\n{IN_CODEBOOK}"
        raise UnreadableQuestions(problems, _draft(items, digest.problems))

    tallies = [next(chain(*grouped.values())).tally for grouped in read.values()]
    mixed = len({tally.codes for tally in tallies if tally}) > 1
    for item, tally in zip(items, tallies):
        if tally and tally.inferred:
            with digest.about(item.name):
                item.warn_of_shared_codes(tally.codes, mixed)
    digest.warn()
    for question, grouped in read.items():
        cautions = digest.serious(question)
        for waves in grouped.values():
            waves[:] = (sample._replace(cautions=cautions) for sample in waves)
    return {question: grouped if within else grouped[None] for question, grouped in read.items()}


def _draft(items: Sequence[Item], problems: Mapping[str, str]) -> pd.DataFrame:
    """A draft codebook, which gives each question the problem that is left once it is filled in."""
    left, rows = Digest(), []
    for item in items:
        entry = prefilled(item.own, item.general, item.columns)
        if item.name in problems:
            with left.about(item.name):
                replace(item, own=entry).samples()
        mended = "Check the values that were filled in." if item.name in problems else ""
        problem = left.problems.get(item.name, mended)
        rows.append(draft_row(item.name, entry, item.columns) | {"problem": problem})
    return pd.DataFrame(rows)


def _items(
    files: Sequence[Any],
    questions: Any,
    codebook: Any,
    general: Entry,
    sampling: Mapping[str, Any],
    rows: Mapping[str, Any],
    names: Any,
) -> list[Item]:
    """Read the files, and find each question's columns in them."""
    book = {} if codebook is None else read_codebook(codebook)
    if isinstance(questions, Mapping):
        book |= {q: entry_for(q, book)._replace(columns=as_list(c)) for q, c in questions.items()}
    requested = _requested(questions, book)
    wide = {
        q: e.columns for q, e in book.items() if e.columns if any(fits(q, r) for r in requested)
    }
    wanted = [Pattern(each) for each in chain(*wide.values(), requested) if key(each) != BLANK]
    count = len(files) if files[1:] else max(map(len, wide.values()), default=1)
    rows = dict(rows, order=[*chain(*(entry.order for entry in (general, *book.values())))])
    survey = open_survey(files, [Occasion(wanted, d) for d in designs_of(sampling, count)], **rows)
    survey = survey._replace(parts=_named(survey.parts, listed_names(names)))

    roles = [rows["by"], rows["within"], *chain(*map(as_list, sampling.values()))]
    columns = [str(name) for name in chain(*survey.columns) if type(name) is not Numbers]
    found = _expanded(requested, [*wide, *columns], passed_over=set(map(key, roles)))
    in_files = survey.names
    present = set(map(key, [*in_files, *columns]))
    patterns = [row for row, entry in book.items() if key(row) not in present and not entry.columns]
    if idle := [row for row in patterns if not any(fits(name, row) for name in in_files)]:
        warn(f"No column has the name of the codebook's {listing(idle)}. Check the spelling.")
    return [Item(name, entry_for(name, book, patterns), general, survey) for name in found]


def _requested(questions: Any, codebook: Mapping[str, Entry]) -> list[str]:
    names = list(codebook) if questions is None else as_list(questions)
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise ValueError(
            "Name the questions in quotes, by their columns or by a pattern such as 'q*', or give "
            "a codebook that lists them."
        )
    return names


def _expanded(requested: Sequence[str], names: Sequence[str], passed_over: set[Key]) -> list[str]:
    """Each question once. A name or a pattern that fits nothing stays, to be refused in turn."""
    known, found = dict[Key, str](), dict[Key, str]()
    for name in names:
        known.setdefault(key(name), name)
    for pattern in requested:
        exact = [known[key(pattern)]] if key(pattern) in known else []
        fitting = (n for form, n in known.items() if form not in passed_over and fits(n, pattern))
        for name in exact or list(fitting) or [pattern]:
            found.setdefault(key(name), name)
    return list(found.values())


def _named(parts: Sequence[Part], names: Sequence[Any]) -> list[Part]:
    """Waves are named before any is left out, so that each keeps its name in every question.
    Those that their files do not tell apart are numbered."""
    own = {part.occasion: part.name for part in parts}
    numbered = len(set(own.values())) < len(own) or None in own.values()
    groups, named = defaultdict(list), []
    for part in parts:
        wave = f"wave {part.occasion + 1}" if numbered else part.name
        groups[key(part.group)].append(part._replace(name=wave))
    for waves in groups.values():
        given = checked_names([part.name for part in waves], names)
        if len(set(given)) < len(given):
            raise ValueError(f"The waves are called {listing(given)}. Give each its own name.")
        named += [part._replace(name=name) for part, name in zip(waves, given)]
    return named
