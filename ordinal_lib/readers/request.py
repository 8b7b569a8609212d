"""`read_survey`, and the more general `read_groups`, which the command and the notebooks use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain, compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import frozen, warn
from ordinal_lib.columns import Key, as_list, key
from ordinal_lib.display import listing
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.labels import PhraseOrWords
from ordinal_lib.recoding.responses import count_parts
from ordinal_lib.recoding.scales import order_entries
from ordinal_lib.samples import Sample, align, named_with_group

from .counts import read_counts
from .formats import read_grid, source_of
from .grids import IF_TRANSPOSED
from .naming import relabelled, renamed
from .selection import Occasion, members_of
from .surveys import open_survey

ROLES = "survey_weight", "psu", "stratum", "person", "count"  # of the columns that describe a row
CLASSES = "missing", "not_asked", "labels"  # options that the choice of rows does not need


def read_survey(
    path: str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame],
    variable: str | list[str],
    *,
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
    base: Any = None,
    design_effect: Any = 1,
    name: Any = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Any:
    """Read one question from a survey file with one row per person, or from counts in long form.

    Print a Sample's ``tally`` to see how each raw value was recoded. docs/formats.md has the
    rules. Samples from one file or data frame know which people and clusters they share, and the
    direct method allows for that.

    Parameters
    ----------
    path : str, Path, DataFrame, or a list of them
        A CSV, TSV, Excel, Stata, SPSS, SAS or Parquet file, or a data frame. In a list, each is
        one sample.
    variable : str or list of str
        The column that holds the answers. Several columns of one file, as in ``["pre", "post"]``,
        are the same people on several occasions. With several files, a list has one column for
        each. If it is empty, a list of files is read as tables of counts.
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
        The values of `by` to use, the source first; a nested list joins several. By default each
        value is a sample: numbers in rising order, and text in the file's order.
    within : str, optional
        A column of subgroups, within each of which the samples are formed.
    person : str, optional
        For a panel with a row for each person in each wave, the column that identifies people.
        The waves are the values of `by`, or the files, whose cluster numbers must then mean the
        same places. Identifiers must match exactly, in case too.
    absent : {"nonresponse", "not_asked"}, optional
        What to make of people who have no row in a wave, which must be said if there are any.
        Dropouts are "nonresponse", and keep the weight and cluster of their earliest row. Those
        who were never meant to be in the wave, as in a rotating panel, are "not_asked", and
        inference is then approximate.
    count : str, optional
        For counts in long form, the column that says how many people each row stands for.
    survey_weight, psu, stratum : str, optional
        The columns of sampling weights, clusters (primary sampling units) and strata. Any of
        them makes inference approximate. A list has one for each file, or for each variable.
    replicate_weights : str or list of str, optional
        The columns of replicate weights, by name or by a pattern such as ``"rep*"``. They go with
        `survey_weight`, in place of `psu` and `stratum`.
    replicate_method : {"jackknife", "brr", "fay", "sdr"}, optional
        How they were made, as the survey's documentation says. With R replicates, each squared
        deviation is multiplied by (R - 1) / R for the jackknife, by 1 / R for balanced repeated
        replication, and by 4 / R for Fay's method with k = 0.5 and for successive differences.
    replicate_scale : float or list of float, optional
        That multiplier, for any other method: one for all the replicates, or one for each.
    base, design_effect : optional
        As for `read_counts`, if any of the files is a table of percentages.
    name : str or list of str, optional
        What to call the sample, or each of the samples.
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    Sample, list of Sample, or dict
        One Sample by default. With `by`, or a list of files or of variables, a list of Samples
        on one scale. With `within`, such a list for each subgroup, as `infer_many` takes them.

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
    order = None if order is None else order_entries(order)  # an iterator can be read only once
    options = {k: v for k, v in locals().items() if k not in ("path", "variable", "name")}
    has_table = _describe_percentages(base, design_effect)
    options["groups"], files = listed_groups(groups), listed_files(path)
    split = isinstance(path, list | tuple) or by or options["groups"] or within or person or absent
    if not (split or has_table or isinstance(variable, list)):
        asked = Occasion([variable], {role: options[role] for role in ROLES})
        others = *ROLES, *CLASSES, "base", "design_effect"
        rows = {name: value for name, value in options.items() if name not in others}
        (part,) = open_survey(files, [asked], **rows).answering([variable])
        chosen = ", ".join(f"{column} = {value}" for column, value in (where or {}).items())
        part = part._replace(name=name or chosen or part.name)
        return relabelled(Sample(*count_parts([part], order, missing, not_asked)), labels)

    variables = variable if isinstance(variable, list) else [] if variable == "" else [variable]
    grouped = read_groups(files, variables, **options, names=listed_names(name))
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


def listed_files(path: Any) -> list[Any]:
    if not (files := list(path) if isinstance(path, list | tuple) else [path]):
        raise ValueError("The list of files is empty. Give a file for each sample.")
    return files


def listed_names(name: Any) -> list[Any]:
    return list(name) if isinstance(name, list | tuple) else [name] if name else []


def listed_groups(groups: Any) -> list[Any]:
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
    base: Any = None,
    design_effect: Any = 1,
    groups: Sequence[Any] = (),
    labels: Sequence[str] = (),
    names: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    **rows: Any,
) -> dict[str | None, list[Sample]]:
    """Samples on one scale, from tables of counts or, if `variables` are named, from respondents.

    `rows` may hold `where`, `by`, `within`, `person`, `absent`, `count` and replicate options.
    The keys are the values of `within`, or just None. The variable and the design's columns are
    each named once, or once per file. Among survey files, a table has the variable "".
    """
    classes = {"order": order, "missing": missing, "not_asked": not_asked}
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
    sampling |= {role: rows.pop(role, None) for role in ROLES if role not in sampling}
    opening = {"encoding": encoding, "sheet": sheet}
    if not variables and (given := [name for name, value in (rows | sampling).items() if value]):
        raise ValueError(f"{given[0]} needs a column of answers. Name the variable.")
    # Several variables of one file are the same people on several occasions.
    several = len(files) == 1 and any(each != variables[0] for each in variables)
    occasions = len(variables if several else files)
    columns = _each(list(variables) or [""], "variable", occasions)
    asked = list(map(Occasion, zip(columns), designs_of(sampling, occasions)))
    is_table = [q == "" and (not variables or (not several and any(columns))) for q in columns]
    is_survey = [not table for table in is_table]
    tables, surveys = list(compress(files, is_table)), list(compress(files, is_survey))
    if not tables and _describe_percentages(base, design_effect):
        raise ValueError("base and design_effect are for a table of percentages, not for people.")
    if tables and rows.get("within"):
        raise ValueError("A table has no subgroups, so leave within out, or choose one by where.")

    parts = []
    if surveys:
        asked, rows = list(compress(asked, is_survey)), dict(rows, groups=groups, order=order)
        parts = open_survey(surveys, asked, **rows, **opening).answering(
            list(compress(columns, is_survey))
        )
    answers = {id(part.answers): part.answers for part in parts}.values()
    present = (name for c in answers for value in c.distinct()[0] for name in c.names_of(value))
    grids = (read_grid(source_of(file), encoding, sheet)[0] for file in tables)
    classes = _settled(classes, chain(present, (key(c) for grid in grids for c in chain(*grid))))
    samples = list(map(Sample, count_parts(parts, **classes))) if parts else []
    published = _per_table(base, "base", tables), _per_table(design_effect, "design_effect", tables)
    for at, file, bases, effects in zip(np.flatnonzero(is_table), tables, *published):
        read = read_counts(file, **classes, base=bases, design_effect=effects, **opening)
        # A table's samples go before those of any later survey files, which have equally many.
        place = len(samples) - sum(is_survey[at:]) * len(parts) // max(len(surveys), 1)
        # Beside a survey file, which names the question, the table's own name would only confuse.
        samples[place:place] = (
            s._replace(provenance=Provenance()) if surveys else s for s in read.values()
        )
    samples = samples if surveys else _choose(samples, groups)
    members = [None] * len(samples) if tables else [part.group for part in parts]
    grouped = by_subgroup(members, samples, labels)
    return {group: renamed(waves, names, group) for group, waves in grouped.items()}


def by_subgroup(
    members: Sequence[str | None], samples: list[Sample], labels: Sequence[str]
) -> dict[str | None, list[Sample]]:
    """The samples on one scale, given the subgroup of each."""
    samples = align(*samples) if samples[1:] else samples
    spellings: dict[Any, str | None] = {}
    grouped: dict[str | None, list[Sample]] = {}
    for group, sample in zip(members, samples):
        waves = grouped.setdefault(spellings.setdefault(key(group), group), [])
        waves.append(relabelled(sample, labels))
    return grouped


def _describe_percentages(base: Any, design_effect: Any) -> bool:
    return base is not None or as_list(design_effect) != [1]


def _per_table(given: Any, option: str, tables: Sequence[Any]) -> list[Any]:
    """One table takes a value for each of its columns, and several take one each."""
    if not tables[1:] or len(values := as_list(given)) == 1:
        return [given] * len(tables)
    if len(values) != len(tables):
        raise ValueError(f"Give one {option} for each of the {len(tables)} tables, or one for all.")
    return [[value] for value in values]


def _settled(classes: dict[str, Any], present: Iterable[Key]) -> dict[str, Any]:
    """Let the data say whether a notebook's `missing = "No vino"` is one value or two."""
    open_to_doubt = {name: text for name, text in classes.items() if type(text) is PhraseOrWords}
    values = set(present) if open_to_doubt else ()
    return classes | {name: text.settled_by(values, name) for name, text in open_to_doubt.items()}


def designs_of(sampling: Mapping[str, Any], occasions: int) -> list[dict[str, Any]]:
    each = zip(*(_each(given, role, occasions) for role, given in sampling.items()))
    return [dict(zip(sampling, columns)) for columns in each]


def _each(given: Any, role: str, count: int) -> list[Any]:
    """A column's name for each file, or for each variable of one file."""
    names = (list(given) or [None]) if isinstance(given, list | tuple) else [given]
    if all(name == names[0] for name in names):
        return names[:1] * count
    if count == 1 and role == "person":
        raise ValueError("person must be one column. Join the parts of the identifier into one.")
    if count == 1:  # a script may override a flag by repeating it
        warn(f"One file has one {role}, so only the last one named is used.", minor=True)
        return names[-1:]
    if len(names) != count:
        each = f", or one for each of the {count} files or variables"
        raise ValueError(f"Name one {role.replace('_', ' ')}{each}. You gave {len(names)}.")
    return names


def _choose(samples: list[Sample], groups: Sequence[Any]) -> list[Sample]:
    """The columns of tables that `groups` names, added up where one group joins several."""
    names, taken, chosen = [key(sample.name) for sample in samples], list[Key](), []
    for group in groups:
        taken += (members := list(map(key, members_of(group, names))))
        if any(names.count(name) != 1 or taken.count(name) > 1 for name in members):
            there = listing(str(sample.name) for sample in samples)
            raise ValueError(
                f"Each group must name a different column, among {there}, not {group}."
            )
        joined = [samples[names.index(name)] for name in members]
        if joined[1:] and any(sample.published for sample in joined):
            raise ValueError(f"Percentages cannot be added up. Give each of {group} as a group.")
        chosen.append(reduce(_added_up, align(*joined)) if joined[1:] else joined[0])
    return chosen or samples


def _added_up(x: Sample, y: Sample) -> Sample:
    name, counts = f"{x.name} or {y.name}", frozen(x.counts + y.counts)
    tally = x.tally and y.tally and replace(x.tally, title=name, rows=x.tally.rows + y.tally.rows)
    return x._replace(counts=counts, missing=x.missing + y.missing, name=name, tally=tally)


def exactly_two(grouped: Mapping[str | None, list[Sample]]) -> tuple[Sample, Sample]:
    samples = [sample for waves in grouped.values() for sample in waves]
    if len(samples) != 2:
        remedy = (
            "Choose two groups (or variables), or compare them as a series."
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
