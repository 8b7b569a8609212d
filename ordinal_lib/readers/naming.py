"""The names that a user gives to samples and to answers, which never change an order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import key
from ordinal_lib.display import counted
from ordinal_lib.samples import Sample, checked_labels


def checked_names(own: Sequence[Any], names: Sequence[Any]) -> Sequence[Any]:
    """The user's names for the samples, or else their own."""
    if names and len(names) != len(own):
        raise ValueError(
            f"names needs {counted(len(own), 'name')}, one per sample, not {len(names)}."
        )
    _warn_of_swap("names", own, names, "sample", "groups")
    return list(map(str, names)) or own


def renamed(waves: list[Sample], names: Sequence[str], group: str | None) -> list[Sample]:
    named = []
    for sample, name in zip(waves, checked_names([sample.name for sample in waves], names)):
        tally = sample.tally
        if tally and group is not None:
            tally = replace(tally, title=f"{tally.title} ({group})")
        named.append(sample._replace(name=name, tally=tally))
    return named


def relabelled(sample: Sample, labels: Sequence[str] | None) -> Sample:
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
