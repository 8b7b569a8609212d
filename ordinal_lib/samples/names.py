"""What samples are called in tables and figures."""

from .sample import Sample, revised


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    source, target = x.name or "source", y.name or "target"
    return (source, target) if source != target else (f"{source} (source)", f"{target} (target)")


def pair_title(x: Sample, y: Sample) -> str:
    source, target = pair_names(x, y)
    skipped = f"{x.missing:,} and {y.missing:,}" if x.missing or y.missing else "nobody"
    return f"{source} to {target} ({x.n:,} and {y.n:,} people; {skipped} skipped the question)"


def named_with_group(waves: list[Sample], group: str | None) -> list[Sample]:
    """So that nobody takes one group's samples for everyone."""
    if group is None:
        return waves
    return [
        revised(sample, name=f"{sample.name or f'wave {t}'} ({group})", subgroup=group)
        for t, sample in enumerate(waves, 1)
    ]


def named_under_group(waves: list[Sample], group: str | None) -> list[Sample]:
    """For a series, which says the group itself. A name that the user gave is kept whole."""
    named = []
    for t, sample in enumerate(waves, 1):
        name = sample.name or f"wave {t}"
        if group is not None and sample.subgroup == group:
            name = name.removesuffix(f" ({group})")
        named.append(revised(sample, name=name))
    return named
