"""`read_survey`: from one row per person to a Sample, or to several that are to be compared."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ordinal_lib.samples.names import named_with_group
from ordinal_lib.samples.relabelling import relabelled
from ordinal_lib.samples.respondents import count_parts
from ordinal_lib.samples.sample import Sample, sample_of

from .parts import file_parts
from .request import exactly_two, read_groups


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
    """Count the answers to `variable` in a DataFrame, or in a file with one row per person: CSV,
    TSV, Excel, Stata, SPSS, SAS or Parquet. It gives a Sample.

    `order`, `missing`, `not_asked` and the values of `where` may be codes or labels. The Sample's
    `tally` shows how each raw value was classed, and `labels` rename its answers. `survey_weight`,
    `psu` and `stratum` name columns. docs/your_data.md has the rules.

    With the column `by`, or with a list of files, it gives a list of two or more Samples on one
    scale, as in `x, y = read_survey(path, "q", by="year", groups=[2010, 2014])`. With no `groups`,
    each value of `by` is one, and `name` may list their names. With the column `within`, it gives
    {value: list}, for `infer_many`. As with the command, a list of files with an empty `variable`
    is read as tables of counts.
    """
    sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
    rows: dict[str, Any] = {"where": where, "encoding": encoding, "sheet": sheet}
    groups = _listed(groups)
    if not (by or groups or within or isinstance(path, list | tuple)):
        (part,) = file_parts(path, variable, sampling, **rows)
        chosen = ", ".join(f"{column} = {value}" for column, value in (where or {}).items())
        part = part._replace(name=name or chosen or part.name)
        (counts,) = count_parts([part], order, missing, not_asked)
        return relabelled(sample_of(counts), labels)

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
