"""The largest problems that any method of inference takes."""

from ordinal_lib.samples.sample import Sample

MAX_CATEGORIES = 15
MAX_SIZE = 100_000_000
PLUG_IN = "use identify(), or compare with --no-inference"


def check_within_limits(x: Sample, y: Sample) -> None:
    if (K := len(x.counts)) > MAX_CATEGORIES:
        raise ValueError(
            f"Inference covers up to {MAX_CATEGORIES} categories, not {K}. "
            f"Merge neighbouring categories, or keep to the plug-in bounds: {PLUG_IN}."
        )
    if (n := max(x.n, y.n)) > MAX_SIZE:
        raise ValueError(
            f"Inference covers samples of up to {MAX_SIZE:,}, not {n:,}. "
            f"At that size sampling error is negligible: {PLUG_IN}."
        )
