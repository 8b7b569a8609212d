"""Several samples on one scale, with one set of labels."""

from dataclasses import replace

from ordinal_lib import checks
from ordinal_lib.checks import warn
from ordinal_lib.display import listing

from .counts import Tally
from .sample import Sample, numbered_labels, revised


def align(*samples: Sample) -> list[Sample]:
    """The samples on one scale, with one set of labels. Unlabelled ones adopt the others'."""
    for position, sample in enumerate(samples):
        if not isinstance(sample, Sample):
            raise TypeError(
                f"{'y' if position else 'x'} must be a Sample, not {type(sample).__name__}. "
                "Wrap counts as Sample(counts, missing=...)."
            )
    first, *others = aligned = _on_all_codes(samples)
    for other in others:
        if len(other.counts) != len(first.counts):
            raise ValueError(
                f"x has {len(first.counts)} categories and y has {len(other.counts)}. Put both on "
                "one scale: give the same order, or a count of 0 for an empty category."
            )
    checks.category_count(len(first.counts), "The scale")
    for other in others:
        first = revised(first, labels=_merged_labels(first, other))
    return [revised(sample, labels=first.labels) for sample in aligned]


def _on_all_codes(samples: tuple[Sample, ...]) -> list[Sample]:
    """Scales read off the codes grow to hold each other's codes, if that leaves no gap."""
    tallies = [s.tally for s in samples if s.tally and s.tally.inferred]
    if len(tallies) < len(samples) or len({tally.codes for tally in tallies}) == 1:
        return list(samples)
    codes = sorted({int(code) for tally in tallies for code in tally.codes})
    if codes[-1] - codes[0] >= len(codes):
        raise ValueError(f"Together the samples use the codes {codes}, with a gap. Give the order.")
    if all(t.from_table for t in tallies) and sum(len(t.codes) for t in tallies) == len(codes):
        warn(
            "The Series have no code in common, so each was put on its own part of the scale. If "
            "their indexes are only row numbers, drop them with .to_numpy()."
        )
    return [_extended(sample, tally, codes) for sample, tally in zip(samples, tallies)]


def _extended(sample: Sample, tally: Tally, codes: list[int]) -> Sample:
    """The sample with an empty category for each code that it lacks."""
    counts = dict(zip(tally.codes, sample.counts))
    labels = dict(zip(tally.codes, sample.labels))
    if design := sample.design:
        places = [0, *(1 + codes.index(int(code)) for code in tally.codes)]
        design = design.widened(places, 1 + len(codes))
    return revised(
        sample,
        counts=checks.frozen([counts.get(code, 0) for code in codes]),
        labels=tuple(labels.get(code, str(code)) for code in codes),
        tally=replace(tally, codes=tuple(codes)),
        design=design,
    )


def _merged_labels(x: Sample, y: Sample) -> tuple[str, ...]:
    if x.labels == y.labels:
        return x.labels
    if x.tally and y.tally and x.tally.codes == y.tally.codes:
        return _labels_by_code(x, y, x.tally)
    numbers = numbered_labels(len(x.labels))
    if numbers in (x.labels, y.labels) and not (x.tally and y.tally):
        return y.labels if x.labels == numbers else x.labels
    for coded, other in ((x, y), (y, x)):
        if _has_only_codes(coded) and not other.tally and not any(map(str.isdigit, other.labels)):
            return other.labels
    raise ValueError(
        f"The labels differ: x has {list(x.labels)} and y has {list(y.labels)}. "
        "Give both samples the same labels in the same order."
    )


def _has_only_codes(sample: Sample) -> bool:
    return sample.tally is not None and all(map(str.isdigit, sample.labels))


def _labels_by_code(x: Sample, y: Sample, tally: Tally) -> tuple[str, ...]:
    """For two files that use the same codes: x's label for each, or else y's."""
    from .values import key

    labels, clashes = [], []
    for code, ours, theirs in zip(tally.codes, x.labels, y.labels):
        labels.append(theirs if ours == str(code) else ours)
        if key(theirs) not in (code, key(labels[-1])):
            clashes.append(f'{code} is "{ours}" in {x.name} but "{theirs}" in {y.name}')
    if clashes:
        warn(f"The labels differ: {listing(clashes)}. Check that they mean the same.")
    return tuple(labels) if len(set(labels)) == len(labels) else x.labels
