"""The largest problems that any method of inference takes."""

from ordinal_lib.samples.sample import Sample

MAX_CATEGORIES = 15
MAX_SIZE = 100_000_000


def check_within_limits(x: Sample, y: Sample) -> None:
    if (K := len(x.counts)) > MAX_CATEGORIES:
        raise ValueError(
            f"Inference covers up to {MAX_CATEGORIES} categories, not {K}. "
            "Merge neighbouring categories, or keep to the plug-in bounds of identify()."
        )
    if (n := max(x.n, y.n)) > MAX_SIZE:
        raise ValueError(
            f"Inference covers samples of up to {MAX_SIZE:,}, not {n:,}. "
            "At that size sampling error is negligible: use identify()."
        )
