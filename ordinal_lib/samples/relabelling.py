"""New names for a sample's answers. They never change the order, which is easily forgotten."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ordinal_lib.checks import warn

from .sample import Sample, checked_labels, revised
from .values import key


def relabelled(sample: Sample, labels: Sequence[str] | None) -> Sample:
    if labels is None or len(labels) == 0:
        return sample
    if isinstance(labels, Mapping):
        raise ValueError("labels must be a list of names, from the first answer to the last.")
    labels = checked_labels(labels, len(sample.counts))
    words = {key(own) for own in sample.labels if isinstance(key(own), str)}
    for own, new in zip(sample.labels, labels):
        if key(new) in words - {key(own)}:
            warn(
                f'labels renames the answer "{own}" as "{new}", which is another answer in the '
                "data. To change the order of the answers, give order in place of labels."
            )
            break
    tally = sample.tally and replace(sample.tally, labels=labels)
    return revised(sample, labels=labels, tally=tally)
