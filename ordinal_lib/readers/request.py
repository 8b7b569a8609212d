"""`read_survey`, and the more general `read_groups`, which the command and the notebooks use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from ordinal_lib._utils.checks import warn
from ordinal_lib._utils.files import user_path
from ordinal_lib.columns import Key, key
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.labels import PhraseOrWords
from ordinal_lib.recoding.responses import Part, count_parts
from ordinal_lib.samples import Sample, align, checked_labels, named_with_group

from .counts import read_counts
from .formats import read_grid, source_of
from .grids import IF_TRANSPOSED
from .selection import file_parts


def read_survey(
    path: str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame],
    variable: str,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    labels: Sequence[str] = (),
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    groups: Sequence[Any] = (),
    within: str | None = None,
    survey_weight: str | None = None,
    psu: str | None = None,
    stratum: str | None = None,
    name: Any = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Any:
    """Read one question from a survey file with one row per person.

    Print a Sample's ``tally`` to see how each raw value was recoded. docs/your_data.md has the
    rules.

    Parameters
    ----------
    path : str, Path, DataFrame, or a list of them
        A CSV, TSV, Excel, Stata, SPSS, SAS or Parquet file, or a data frame. In a list, each is
        one sample.
    variable : str
        The column that holds the answers. If it is empty, a list of files is read as tables of
        counts.
    order : list, optional
        The answers from first to last, as codes or labels. A nested list, as in ``[1, 2, [3,
        4]]``, joins several values into one category. By default the order is inferred from
        consecutive codes or an ordered categorical, and anything doubtful is refused.
    missing : list, optional
        The values that mean item nonresponse: the person was asked, but gave no answer. Blanks
        always do.
    not_asked : list, optional
        The values that mean that the person was not asked. Those people are left out of the
        sample.
    labels : list of str, optional
        New names for the answers. They never change the order.
    where : dict, optional
        Keep only the rows in which each of these columns has this code or label, or one of a
        list of them.
    by : str, optional
        A column that splits the file into samples, such as the year.
    groups : list, optional
        The values of `by` to use, the source first. By default each value is a sample: numbers in
        rising order, and text in the file's order.
    within : str, optional
        A column of subgroups, within each of which the samples are formed.
    survey_weight, psu, stratum : str, optional
        The columns of sampling weights, clusters (primary sampling units) and strata. Any of
        them makes inference approximate.
    name : str or list of str, optional
        What to call the sample, or each of the samples.
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    Sample, list of Sample, or dict
        One Sample by default. With `by` or a list of files, a list of Samples on one scale.
        With `within`, such a list for each subgroup, as `infer_many` takes them.

    Raises
    ------
    ValueError
        If a column is absent, or a value is neither an answer nor listed as missing or not
        asked.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"year": [2010, 2010, 2010, 2014, 2014], "q": [1, 2, 9, 2, 2]})
    >>> x, y = ol.read_survey(rows, "q", by="year", missing=[9])
    >>> x
    Sample([1, 1], missing=1, labels=['1', '2'], name='2010')
    """
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
    rows: dict[str, Any] = {"where": where, "encoding": encoding, "sheet": sheet}
    groups = _listed(groups)
    if not (by or groups or within or isinstance(path, list | tuple)):
        (part,) = file_parts(path, variable, sampling, **rows)
        chosen = ", ".join(f"{column} = {value}" for column, value in (where or {}).items())
        part = part._replace(name=name or chosen or part.name)
        (counts,) = count_parts([part], order, missing, not_asked)
        return _relabelled(Sample(counts), labels)

    files: Any = path if isinstance(path, list | tuple) else [path]
    if not files:
        raise ValueError("The list of files is empty. Give a file for each sample.")
    names = list(name) if isinstance(name, list | tuple) else [name] if name else []
    rows |= {"by": by, "groups": groups, "within": within, "names": names, **sampling}
    classes = {"order": order, "missing": missing, "not_asked": not_asked, "labels": labels}
    grouped = read_groups(files, [] if variable == "" else [variable], **classes, **rows)
    waves: dict[str | None, list[Sample]] = {}
    for group, samples in grouped.items():
        if within and (by or files[1:]) and not samples[1:]:
            raise ValueError(
                f"The subgroup {group} has people in only one sample. Check its spelling in "
                f"{within}, or list the other subgroups in where."
            )
        waves[group] = named_with_group(samples, group)
        exactly_two({group: waves[group][:2]})  # refuses a sample that stands alone
    return waves if within else waves[None]


def _listed(groups: Any) -> list[Any]:
    if isinstance(groups, str | set | frozenset | Mapping) or not pd.api.types.is_list_like(groups):
        raise ValueError(f"groups must be a list in order, such as [2010, 2014], not {groups!r}.")
    return list(groups)


def read_groups(
    files: Sequence[str | Path],
    variables: Sequence[str] = (),
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    survey_weight: str | Sequence[str] | None = None,
    psu: str | Sequence[str] | None = None,
    stratum: str | Sequence[str] | None = None,
    groups: Sequence[Any] = (),
    labels: Sequence[str] = (),
    names: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    **rows: Any,
) -> dict[str | None, list[Sample]]:
    """Samples on one scale, from tables of counts or, if `variables` are named, from respondents.

    `rows` may hold `where`, `by` and `within`. The keys are the values of `within`, or just None.
    The variable and the design's columns are each named once, or once per file.
    """
    classes = {"order": order, "missing": missing, "not_asked": not_asked}
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
    if not variables:
        if given := [name for name, value in (rows | sampling).items() if value]:
            raise ValueError(f"{given[0]} needs respondent-level data. Name the variable.")
        grids = (read_grid(source_of(file), encoding, sheet)[0] for file in files)
        classes = _settled(classes, (key(cell) for grid in grids for cell in chain(*grid)))
        tables = [read_counts(file, **classes, encoding=encoding, sheet=sheet) for file in files]
        samples = _choose([sample for table in tables for sample in table.values()], groups)
        members: list[str | None] = [None] * len(samples)
    else:
        questions = _per_file(list(variables), "variable", files)
        columns = zip(*(_per_file(given, role, files) for role, given in sampling.items()))
        designs = [dict(zip(sampling, each)) for each in columns]
        if rows.get("by") and len(files) > 1:
            raise ValueError("Give either several files, or one file and a column to split it by.")
        if groups and not rows.get("by"):
            raise ValueError("groups needs by, the column that holds them.")
        parts = [
            part
            for file, variable, design in zip(files, questions, designs)
            for part in file_parts(
                file, variable, design, **rows, groups=groups, encoding=encoding, sheet=sheet
            )
        ]
        _warn_of_mismatches(parts, list(zip(files, questions)))
        answers = {id(part.answers): part.answers for part in parts}.values()
        present = (name for c in answers for value in c.distinct()[0] for name in c.names_of(value))
        classes = _settled(classes, present)
        samples = [Sample(counts) for counts in count_parts(parts, **classes)]
        members = [part.group for part in parts]
    samples = align(*samples) if samples[1:] else samples
    spellings: dict[Any, str | None] = {}
    grouped: dict[str | None, list[Sample]] = {}
    for group, sample in zip(members, samples):
        waves = grouped.setdefault(spellings.setdefault(key(group), group), [])
        waves.append(_relabelled(sample, labels))
    return {group: _named(waves, names, group) for group, waves in grouped.items()}


def _settled(classes: dict[str, Any], present: Iterable[Key]) -> dict[str, Any]:
    """Let the data say whether a notebook's `missing = "No vino"` is one value or two."""
    open_to_doubt = {name: text for name, text in classes.items() if type(text) is PhraseOrWords}
    values = set(present) if open_to_doubt else ()
    return classes | {name: text.settled_by(values, name) for name, text in open_to_doubt.items()}


def _warn_of_mismatches(parts: Sequence[Part], sources: Sequence[tuple[Any, str]]) -> None:
    """Signs that several files do not hold comparable samples."""
    paths = [(user_path(file).resolve(), q) for file, q in sources if isinstance(file, str | Path)]
    if len(set(paths)) < len(paths):
        warn("One file is given twice. The samples must be different people: check the names.")
    meanings: dict[str, str] = {}
    for condition, label in dict.fromkeys(pair for part in parts for pair in part.filters):
        if key(first := meanings.setdefault(condition, label)) != key(label):
            warn(
                f'The filter {condition} means "{first}" in one file and "{label}" in another. '
                "If those differ, filter by the label."
            )


def _per_file(given: Any, role: str, files: Sequence[str | Path]) -> list[Any]:
    names = (list(given) or [None]) if isinstance(given, list | tuple) else [given]
    if all(name == names[0] for name in names):
        return names[:1] * len(files)
    if len(files) == 1 and role != "variable":  # a script may override a flag by repeating it
        warn(
            f"One file has one {role.replace('_', ' ')}, so only the last one named is used.",
            minor=True,
        )
        return names[-1:]
    if len(names) != len(files):
        each = f", or one for each of the {len(files)} files" if files[1:] else " for the one file"
        raise ValueError(f"Name one {role.replace('_', ' ')}{each}. You gave {len(names)}.")
    return names


def _named(waves: list[Sample], names: Sequence[str], group: str | None) -> list[Sample]:
    if names and len(names) != len(waves):
        raise ValueError(
            f"names needs {counted(len(waves), 'name')}, one per sample, not {len(names)}."
        )
    _warn_of_swap("names", [sample.name for sample in waves], names, "sample", "groups")
    named = []
    for at, sample in enumerate(waves):
        tally = sample.tally
        if tally and group is not None:
            tally = replace(tally, title=f"{tally.title} ({group})")
        named.append(sample._replace(name=str(names[at]) if names else sample.name, tally=tally))
    return named


def _choose(samples: list[Sample], groups: Sequence[Any]) -> list[Sample]:
    chosen = []
    for group in groups:
        if len(named := [sample for sample in samples if key(sample.name) == key(group)]) != 1:
            there = listing(str(sample.name) for sample in samples)
            raise ValueError(f"The group {group} must name one column of counts, among {there}.")
        chosen += named
    return chosen or samples


def exactly_two(grouped: Mapping[str | None, list[Sample]]) -> tuple[Sample, Sample]:
    samples = [sample for waves in grouped.values() for sample in waves]
    if len(samples) != 2:
        remedy = (
            "Choose two groups, or compare them as a series."
            if samples[1:]
            else "Give a second file, or a column to split by (by) and two of its values (groups)."
        )
        if samples[1:] and all(sample.tally and sample.tally.from_table for sample in samples):
            remedy = f"{IF_TRANSPOSED} If not, {remedy.lower()}"
        found = listing(str(sample.name) for sample in samples)
        found = found if samples[1:] else f"only one, called {found}"
        raise ValueError(f"A comparison needs two samples, and these data give {found}. {remedy}")
    return samples[0], samples[1]


def first_pair(grouped: Mapping[str | None, list[Sample]]) -> tuple[Sample, Sample]:
    """The first two waves of the first group. Users' copies of notebook 8 import this."""
    group, waves = next(iter(grouped.items()))
    return exactly_two({None: named_with_group(waves[:2], group)})


def _relabelled(sample: Sample, labels: Sequence[str] | None) -> Sample:
    if labels is None or len(labels) == 0:
        return sample
    if isinstance(labels, Mapping):
        raise ValueError("labels must be a list of names, from the first answer to the last.")
    labels = checked_labels(labels, len(sample.counts))
    _warn_of_swap("labels", sample.labels, labels, "answer", "order")
    tally = sample.tally and replace(sample.tally, labels=labels)
    return sample._replace(labels=labels, tally=tally)


def _warn_of_swap(
    option: str, old: Sequence[Any], new: Sequence[str], noun: str, remedy: str
) -> None:
    """Renaming never changes an order, which is easily forgotten."""
    words = {key(own) for own in old if isinstance(key(own), str)}
    for own, name in zip(old, new):
        if key(name) in words - {key(own)}:
            warn(
                f'{option} renames the {noun} "{own}" as "{name}", which is another {noun} in the '
                f"data. To change the order of the {noun}s, give {remedy} in place of {option}."
            )
            break
