"""What a pair of samples is called in tables and figures."""

from .sample import Sample


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    source, target = x.name or "source", y.name or "target"
    return (source, target) if source != target else (f"{source} (source)", f"{target} (target)")


def pair_title(x: Sample, y: Sample) -> str:
    source, target = pair_names(x, y)
    skipped = f"{x.missing:,} and {y.missing:,}" if x.missing or y.missing else "nobody"
    return f"{source} to {target} ({x.n:,} and {y.n:,} people; {skipped} skipped the question)"
