"""What a pair of samples is called in tables and figures."""

from .sample import Sample


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    source, target = x.name or "source", y.name or "target"
    return (source, target) if source != target else (f"{source} (source)", f"{target} (target)")


def pair_title(x: Sample, y: Sample) -> str:
    source, target = pair_names(x, y)
    return f"From {source} ({_sizes(x)}) to {target} ({_sizes(y)})"


def _sizes(sample: Sample) -> str:
    design = f"; effective size {sample.effective_size:,.0f}" if sample.design else ""
    return f"n = {sample.n:,}, {sample.missing:,} missing{design}"
