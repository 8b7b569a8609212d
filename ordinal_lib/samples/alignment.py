"""Several samples on one scale, with one set of labels."""

from dataclasses import replace

from ordinal_lib import checks
from ordinal_lib.checks import warn
from ordinal_lib.display import listing

from .sample import Sample, _numbered


def align(*samples: Sample) -> list[Sample]:
    """The samples on one scale, with one set of labels. Unlabelled ones adopt the others'."""
    for name, sample in zip(("x", *"y" * len(samples)), samples):
        if not isinstance(sample, Sample):
            raise TypeError(
                f"{name} must be a Sample, not {type(sample).__name__}. "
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
        first = first._changed(labels=_merged_labels(first, other))
    return [sample._changed(labels=first.labels) for sample in aligned]


def _on_all_codes(samples: tuple[Sample, ...]) -> list[Sample]:
    """Scales read off the codes grow to hold each other's codes, if that leaves no gap."""
    tallies = [s.tally for s in samples if s.tally and s.tally._inferred]
    if len(tallies) < len(samples) or len({tally._codes for tally in tallies}) == 1:
        return list(samples)
    codes = sorted({int(code) for tally in tallies for code in tally._codes})
    if codes[-1] - codes[0] >= len(codes):
        raise ValueError(f"Together the samples use the codes {codes}, with a gap. Give the order.")
    grown = []
    for sample, tally in zip(samples, tallies):
        counts, labels = (dict(zip(tally._codes, each)) for each in (sample.counts, sample.labels))
        if design := sample._design:
            shares = dict(zip(tally._codes, design.shares[1:]))
            design = design._replace(
                shares=(design.shares[0], *(shares.get(c, 0.0) for c in codes))
            )
        grown.append(
            sample._changed(
                counts=checks.frozen([counts.get(code, 0) for code in codes]),
                labels=tuple(labels.get(code, str(code)) for code in codes),
                _design=design,
                tally=replace(tally, _codes=tuple(codes)),
            )
        )
    return grown


def _merged_labels(x: Sample, y: Sample) -> tuple[str, ...]:
    if x.labels == y.labels:
        return x.labels
    if x.tally and y.tally and x.tally._codes == y.tally._codes:
        from .values import key

        labels, clashes = [], []
        for code, ours, theirs in zip(x.tally._codes, x.labels, y.labels):
            labels.append(theirs if ours == str(code) else ours)
            if key(theirs) not in (code, key(labels[-1])):
                clashes.append(f'{code} is "{ours}" in {x.name} but "{theirs}" in {y.name}')
        if clashes:
            warn(f"The labels differ: {listing(clashes)}. Check that they mean the same.")
        return tuple(labels) if len(set(labels)) == len(labels) else x.labels
    if _numbered(len(x.labels)) in (x.labels, y.labels) and not (x.tally and y.tally):
        return y.labels if x.labels == _numbered(len(x.labels)) else x.labels
    raise ValueError(
        f"The labels differ: x has {list(x.labels)} and y has {list(y.labels)}. "
        "Give both samples the same labels in the same order."
    )


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    source, target = x.name or "source", y.name or "target"
    return (source, target) if source != target else (f"{source} (source)", f"{target} (target)")
