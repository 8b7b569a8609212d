"""From a description of the data, as the command and the notebooks take it, to Samples."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..display import listing
from ..samples import Sample, align
from .counts import read_counts
from .survey import count, file_parts
from .values import key


def read_samples(
    files: Sequence[str | Path],
    variables: Sequence[str] = (),
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    where: Mapping[str, Any] | None = None,
    by: str | None = None,
    groups: Sequence[Any] = (),
    labels: Sequence[str] = (),
    names: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Sample]:
    """Samples on one scale: from tables of counts, or from respondents if `variables` are named."""
    classes = {"order": order, "missing": missing, "not_asked": not_asked}
    if not variables:
        if where or by:
            raise ValueError("Filters and by need respondent-level data. Name the variable.")
        tables = [read_counts(file, **classes, encoding=encoding, sheet=sheet) for file in files]
        samples = _choose([sample for table in tables for sample in table.values()], groups)
    else:
        if len(variables) not in (1, len(files)):
            raise ValueError(f"Name one variable, or one for each of the {len(files)} files.")
        if by and len(files) > 1:
            raise ValueError("Give either several files, or one file and a column to split it by.")
        if groups and not by:
            raise ValueError("groups needs by, the column that holds them.")
        parts = [
            part
            for file, variable in zip(files, list(variables) * len(files))
            for part in file_parts(
                file, variable, where=where, by=by, groups=groups, encoding=encoding, sheet=sheet
            )
        ]
        samples = count(parts, **classes)
    if names and len(names) != len(samples):
        raise ValueError(f"names needs {len(samples)} names, one per sample, not {len(names)}.")
    if names:
        samples = [sample._changed(name=str(name)) for sample, name in zip(samples, names)]
    samples = align(*samples) if samples[1:] else samples
    return [sample._relabelled(labels) for sample in samples] if labels else samples


def _choose(samples: list[Sample], groups: Sequence[Any]) -> list[Sample]:
    chosen = []
    for group in groups:
        if len(named := [sample for sample in samples if key(sample.name) == key(group)]) != 1:
            there = listing(str(sample.name) for sample in samples)
            raise ValueError(f"The group {group} must name one column of counts, among {there}.")
        chosen += named
    return chosen or samples


def exactly_two(samples: Sequence[Sample]) -> tuple[Sample, Sample]:
    if len(samples) != 2:
        remedy = (
            "Choose two groups." if samples[1:] else "Give a second file, or a column to split by."
        )
        found = listing(str(sample.name) for sample in samples)
        raise ValueError(f"A comparison needs two samples, and these data give {found}. {remedy}")
    return samples[0], samples[1]
