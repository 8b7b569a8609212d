"""The methods of inference by name, the settings that a result records, and their limits.

This module loads nothing heavy, so that the command's help can list the methods.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

PAPER, DIRECT, TARGETED = "paper", "direct", "targeted"
TITLES = {
    PAPER: "Tabri's Monte Carlo test",
    DIRECT: "The direct method",
    TARGETED: "The targeted Monte Carlo test",
}
METHODS = tuple(TITLES)

MAX_INFERENCE_CATEGORIES = 15
MAX_SIZE = 100_000_000
PLUG_IN = "use identify(), or compare with --no-inference"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `infer` that a result was computed with.

    Attributes
    ----------
    method : str
        "paper", "direct" or "targeted".
    alpha : float
        One minus the confidence level.
    B, seed : int or None
        The size and the seed of the Monte Carlo test. None for the direct method.
    budget, restarts, search_seed : int or None
        How the confidence region was searched. None for the direct method.
    cells : bool
        Whether the result has bounds on the cells.
    margin : float or None
        The equivalence margin for D.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40]), ol.Sample([30, 70])
    >>> ol.infer(x, y, method="direct", alpha=0.1).settings.alpha
    0.1
    """

    B: int | None = None
    alpha: float
    seed: int | None = None
    method: str
    cells: bool = False
    budget: int | None = None
    restarts: int | None = None
    search_seed: int | None = None
    margin: float | None = None

    @property
    def searched(self) -> bool:
        return self.method != DIRECT

    def fingerprint(self, samples: Sequence[Any]) -> str:
        # Loading does not rerun a Monte Carlo test, so this shows whether its inputs were edited.
        counts = [[s.missing, *s.counts.tolist(), bool(s.design)] for s in samples]
        inputs = f"{counts} {self.method} {self.alpha:.12g} {self.B} {self.seed}"
        return hashlib.sha256(inputs.encode()).hexdigest()[:16]

    def kind(self, approximate: bool) -> str:
        # What kind of number `.discrepancy` is, as JSON and `to_frame` have always stored it.
        return "approximate" if approximate else "attained" if self.searched else "proven"


def check_within_limits(K: int, n: int) -> None:
    if K > MAX_INFERENCE_CATEGORIES:
        raise ValueError(
            f"Inference covers up to {MAX_INFERENCE_CATEGORIES} categories, not {K}. "
            f"Merge neighbouring categories, or keep to the plug-in bounds: {PLUG_IN}."
        )
    check_size(n)


def check_size(n: int) -> None:
    if n > MAX_SIZE:
        raise ValueError(
            f"Inference covers samples of up to {MAX_SIZE:,}, not {n:,}. "
            "If that is a census, it is a known population: give its shares to Sample.from_shares "
            "with no n, or its column of a table the base known. Only if both samples are that "
            f"large is sampling error negligible: then {PLUG_IN}."
        )
