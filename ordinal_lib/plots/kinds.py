"""Which plot draws which kind of result."""

from typing import Any

from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.mean_scores import MeanComparison
from ordinal_lib.inference.result import Inference
from ordinal_lib.studies.questionnaires.tracking import Tracking
from ordinal_lib.studies.sensitivity import Sensitivity
from ordinal_lib.studies.series import Comparisons

# The call that makes each kind, and the plots for it.
KINDS: dict[type, tuple[str, str]] = {
    Identification: ("identify()", "plots.crossings or plots.intervals"),
    Inference: ("infer()", "plots.crossings or plots.intervals"),
    MeanComparison: ("compare_means()", "plots.shares(result.x, result.y)"),
    Comparisons: ("infer_many()", "plots.forest"),
    Tracking: ("track()", "plots.tracking"),
    Sensitivity: ("sensitivity()", "plots.sensitivity"),
}


def require(result: Any, *kinds: type) -> None:
    if isinstance(result, kinds):
        return
    needed = f"This plot needs the result of {' or '.join(KINDS[kind][0] for kind in kinds)}"
    if type(result) not in KINDS:
        raise ValueError(f"{needed}, not a {type(result).__name__}.")
    call, plots = KINDS[type(result)]
    raise ValueError(f"{needed}. For that of {call}, use {plots}.")


def one_comparison(result: Identification | Inference) -> Identification:
    """Its plug-in part."""
    require(result, Identification, Inference)
    return result.identified if isinstance(result, Inference) else result
