"""`read_questions`, which takes a whole questionnaire from one reading of its files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import BLANK, Column, as_list, key
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.digest import Digest
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import means_no_answer
from ordinal_lib.recoding.responses import Part, count_parts
from ordinal_lib.recoding.scales import order_entries
from ordinal_lib.samples import Sample, named_with_group

from .codebook import Entry, draft, entry_for, read_codebook
from .layout import Header, Numbers, Pattern, fits
from .naming import checked_names
from .request import by_subgroup, designs_of, listed_files, listed_groups, listed_names
from .selection import Occasion
from .surveys import Survey, open_survey

IN_CODEBOOK = (
    "Give what all the questions share as options, and the rest in a codebook. To leave a question "
    "out, delete its row there, and give the codebook in place of the list of questions."
)
IN_PYTHON = (
    "The error's .codebook is a draft to edit, as a data frame. Keep it with `except ValueError as "
    "error: draft = error.codebook`."
)


class UnreadableQuestions(ValueError):
    """Every question that could not be read, with a draft of a codebook that would mend them."""

    def __init__(self, problems: str, codebook: pd.DataFrame) -> None:
        super().__init__(problems, codebook)
        self.problems, self.codebook = problems, codebook

    def __str__(self) -> str:
        return f"{self.problems} {IN_PYTHON}"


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
        ``order``, ``labels``, ``missing``, ``not_asked`` and ``columns``. In a cell, separate the
        values by semicolons, or give a list.
    order, missing, not_asked, labels : list, optional
        As for `read_survey`, for every question. Whatever the codebook says comes first.
    where, by, groups, within : optional
        As for `read_survey`: a filter, the column of waves, the waves to use, and the column of
        subgroups.
    person, absent : str, optional
        As for `read_survey`, for a panel with a row for each person in each wave.
    survey_weight, psu, stratum : str, optional
        As for `read_survey`, the columns of weights, clusters and strata.
    replicate_weights, replicate_method, replicate_scale : optional
        As for `read_survey`, in place of `psu` and `stratum`.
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
    files, book = listed_files(source), {} if codebook is None else read_codebook(codebook)
    if isinstance(questions, Mapping):
        book |= {q: entry_for(q, book)._replace(columns=as_list(c)) for q, c in questions.items()}
    requested = _requested(questions, book)
    wide = {q: e.columns for q, e in book.items() if e.columns and _among(q, requested)}
    wanted = [Pattern(each) for each in chain(*wide.values(), requested) if key(each) != BLANK]
    count = len(files) if files[1:] else max(map(len, wide.values()), default=1)
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum, "person": person}
    rows: dict[str, Any] = {"where": where, "by": by, "groups": listed_groups(groups)}
    rows |= {"within": within, "absent": absent, "encoding": encoding, "sheet": sheet}
    rows |= {"replicate_weights": replicate_weights, "replicate_method": replicate_method}
    occasions = [Occasion(wanted, design) for design in designs_of(sampling, count)]
    survey = open_survey(files, occasions, **rows, replicate_scale=replicate_scale)
    waves = [f"wave {t + 1}" for t in range(count)] if count > len(files) else []
    survey = survey._replace(parts=_named(survey.parts, listed_names(name) or waves))

    design = {key(c) for c in chain([by, within], *map(as_list, sampling.values()))}
    names = [str(n) for n in chain(*survey.columns) if type(n) is not Numbers]
    found = _expanded(requested, [*wide, *(n for n in names if key(n) not in design)])
    order = () if order is None else order_entries(order)
    general = Entry("", order, as_list(labels), as_list(missing), as_list(not_asked))
    lookups = [{key(n): column for n, column in each.items()} for each in survey.columns]
    digest, read, drafted, tallies = Digest(), {}, {}, {}
    for question in found:
        entry = entry_for(question, book)
        variables = entry.columns or [question] * len(files)
        columns = [lookup.get(key(variable)) for lookup, variable in zip(lookups, variables)]
        drafted[question] = entry, [column for column in columns if column]
        with digest.about(question):
            _check_columns(question, variables, columns, survey)
            grouped = _samples(question, columns, survey.parts, entry, general)
            read[question] = grouped if within else grouped[None]
            tallies[question] = next(chain(*grouped.values())).tally
    if digest.problems:
        problems = f"{digest.refusal('cannot be read')}\n{IN_CODEBOOK}"
        raise UnreadableQuestions(problems, draft(drafted, digest.problems))
    mixed = len({tally.codes for tally in tallies.values() if tally}) > 1
    for question, (entry, (column, *_)) in drafted.items():
        if (tally := tallies[question]) and tally.inferred:
            with digest.about(question):
                shared = general.listed - entry.listed
                _warn_of_shared_codes(question, column, tally.codes, shared, mixed)
    _warn_of_idle_rows(book, survey)
    digest.warn()
    return read


def _requested(questions: Any, codebook: Mapping[str, Entry]) -> list[str]:
    names = list(codebook) if questions is None else as_list(questions)
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise ValueError(
            "Name the questions in quotes, by their columns or by a pattern such as 'q*', or give "
            "a codebook that lists them."
        )
    return names


def _among(name: Any, patterns: Iterable[str]) -> bool:
    return any(fits(name, pattern) for pattern in patterns)


def _expanded(requested: Sequence[str], names: Sequence[str]) -> list[str]:
    """Each question once. A name or a pattern that fits nothing stays, to be refused in turn."""
    found: dict[Any, str] = {}
    for pattern in requested:
        exact = [name for name in names if key(name) == key(pattern)]
        for name in exact or [name for name in names if fits(name, pattern)] or [pattern]:
            found.setdefault(key(name), name)
    return list(found.values())


def _by_group(parts: Sequence[Part]) -> list[list[Part]]:
    groups = defaultdict(list)
    for part in parts:
        groups[key(part.group)].append(part)
    return list(groups.values())


def _named(parts: Sequence[Part], names: Sequence[Any]) -> list[Part]:
    """Waves are named before any is left out, so that each keeps its name in every question."""
    named = []
    for waves in _by_group(parts):
        own = [part.name or f"wave {t}" for t, part in enumerate(waves, 1)]
        named += [p._replace(name=n) for p, n in zip(waves, checked_names(own, names))]
    return named


def _check_columns(
    question: str, variables: Sequence[Any], columns: Sequence[Column | None], survey: Survey
) -> None:
    if len(variables) != len(survey.columns):
        raise ValueError(
            f"{question} needs {len(survey.columns)} columns, one for each wave, and has "
            f"{len(variables)}. List them in the codebook, with (blank) for a wave that lacks it."
        )
    lacking = [v for v, column in zip(variables, columns) if not column and key(v) != BLANK]
    if lacking and (not any(columns) or lacking[0] != question):
        neighbours = next(iter(survey.columns[0].values())).neighbours
        absent = "" if lacking[0] == question else f" has {listing(map(str, lacking))}, which"
        raise ValueError(
            f"{question}{absent} matches no column of answers. Correct the name, or leave the "
            f"question out. The file's columns are {Header(neighbours).listed()}."
        )


def _samples(
    question: str,
    columns: Sequence[Column | None],
    template: Sequence[Part],
    own: Entry,
    general: Entry,
) -> dict[str | None, list[Sample]]:
    if 1 in (len(own.order), len(own.labels)):
        raise ValueError(
            f"{question} has a single answer as its order or its labels in the codebook. Separate "
            "the answers by semicolons, as in 1; 2; 3."
        )
    entry, first = own.over(general), next(filter(None, columns), None)
    parts = _asked(question, columns, template, entry.not_asked)
    assert first
    title = f"{entry.title} ({question})" if entry.title else replace(first, name=question).question
    parts = [part._replace(provenance=part.provenance._replace(question=title)) for part in parts]
    counts = count_parts(parts, entry.order or None, entry.missing, entry.not_asked)
    grouped = by_subgroup([part.group for part in parts], list(map(Sample, counts)), entry.labels)
    return {group: named_with_group(waves, group) for group, waves in grouped.items()}


def _asked(
    question: str, columns: Sequence[Column | None], template: Sequence[Part], not_asked: Any
) -> list[Part]:
    """The parts in which someone got the question, if their subgroup has two such waves."""
    unasked, kept, left_out = {BLANK, *map(key, not_asked)}, [], []

    def answers(part: Part) -> Column | None:
        column = columns[part.occasion]
        values = column.distinct(part.rows)[0] if column else []
        return column if column and any(not column.names_of(v) & unasked for v in values) else None

    least = min(max(map(len, groups := _by_group(template))), 2)
    for waves in groups:
        each = [(part, answers(part)) for part in waves]
        asked = [part.answering(column) for part, column in each if column]
        kept += asked if len(asked) >= least else []
        left_out += [called(part.name, part.group) for part, column in each if not column]
        if len(waves) < least:
            left_out.append(f"the other waves ({waves[0].group})")
    if not kept:
        raise ValueError(
            f"{question} was not asked in {listing(left_out, 6)}, which leaves nothing to compare. "
            "Leave it out, or, if it has another name there, list its columns in the codebook."
        )
    if left_out:
        warn(
            f"{question} was not asked in {listing(left_out)}, so it is not compared there.",
            minor=True,
        )
    return kept


def _warn_of_shared_codes(
    question: str, column: Column, codes: Sequence[Any], shared: set[Any], mixed: bool
) -> None:
    """A code that means no answer on a short scale may be an answer on a longer one. It is in doubt
    if it adjoins this one's `codes`, and either has a label or the questions' scales are `mixed`."""
    doubtful = [
        column.describe(value)
        for value in column.distinct(most=None)[0]
        if isinstance(code := key(value), int) and code in shared and not column.is_missing(value)
        if min(codes) - 1 <= code <= max(codes) + 1
        if (not means_no_answer(column.labels[code]) if code in column.labels else mixed)
    ]
    if doubtful:
        warn(
            f"{question} has {listing(doubtful)} on or next to its scale, which was taken for no "
            "answer, as in every question. Give this question's order to say whether it is one."
        )


def _warn_of_idle_rows(codebook: Mapping[str, Entry], survey: Survey) -> None:
    names = {
        str(n) for each in survey.columns for n in (*each, *next(iter(each.values())).neighbours)
    }
    rows = (row for row, entry in codebook.items() if not entry.columns and row not in names)
    if idle := [row for row in rows if not any(fits(name, row) for name in names)]:
        warn(f"No column has the name of the codebook's {listing(idle)}. Check the spelling.")
