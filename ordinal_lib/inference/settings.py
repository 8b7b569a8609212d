"""The methods by name. This loads nothing, so that the command's help can list them.

The largest problems that any method of inference takes.
"""

from collections.abc import Sequence

from ordinal_lib.samples import Sample

PAPER, DIRECT = "paper", "direct"
TITLES = {
    PAPER: "Tabri's Monte Carlo test",
    DIRECT: "The direct method",
    "targeted": "The targeted Monte Carlo test",
}
METHODS = tuple(TITLES)

MAX_INFERENCE_CATEGORIES = 15
MAX_SIZE = 100_000_000
MAX_B = 199_999
LEAST_SEARCHED_WEIGHT = 1e-11  # below this the search's fixed tolerances would swallow D
_USE_PLUG_IN = "use identify(), or compare with --no-inference"


def check_within_limits(x: Sample, y: Sample) -> None:
    if (K := len(x.counts)) > MAX_INFERENCE_CATEGORIES:
        raise ValueError(
            f"Inference covers up to {MAX_INFERENCE_CATEGORIES} categories, not {K}. "
            f"Merge neighbouring categories, or keep to the plug-in bounds: {_USE_PLUG_IN}."
        )
    if (n := max(x.n, y.n)) > MAX_SIZE:
        raise ValueError(
            f"Inference covers samples of up to {MAX_SIZE:,}, not {n:,}. "
            f"At that size sampling error is negligible: {_USE_PLUG_IN}."
        )


def check_searchable(threshold_weights: Sequence[float]) -> None:
    if max(threshold_weights) < LEAST_SEARCHED_WEIGHT:
        raise ValueError(
            f"The search needs the largest of threshold_weights to be {LEAST_SEARCHED_WEIGHT:g} or "
            "more. Multiply them all by one number, which only changes the unit of D."
        )
