"""How much must an ordinal distribution have changed? The public names are in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Names load on first use, so that the command's help does not wait for numba.
_HOMES = {
    "samples": ["DataWarning", "Sample"],
    "measures": ["discrepancy", "independent_reassignment", "max_reassignment"],
    "plans": [
        "CellBounds",
        "excess_movement",
        "optimal_plan",
        "plan_bounds",
        "plan_cost",
        "quantile_discrepancy",
    ],
    "identification": ["Interval", "identify"],
    "inference.region": ["ConfidenceRegion"],
    "inference.projection": ["SearchWarning", "infer"],
    "readers.counts": ["read_counts"],
    "readers.survey": ["read_survey"],
    "coverage": ["coverage_study"],
    "nonrandom": ["sensitivity"],
    "series": ["infer_many"],
    "stored": ["load_result"],
}

__all__ = [
    "CellBounds",
    "ConfidenceRegion",
    "DataWarning",
    "Interval",
    "Sample",
    "SearchWarning",
    "coverage_study",
    "discrepancy",
    "excess_movement",
    "identify",
    "independent_reassignment",
    "infer",
    "infer_many",
    "load_result",
    "max_reassignment",
    "optimal_plan",
    "plan_bounds",
    "plan_cost",
    "quantile_discrepancy",
    "read_counts",
    "read_survey",
    "sensitivity",
]

if TYPE_CHECKING:
    from .coverage import coverage_study
    from .identification import Interval, identify
    from .inference.projection import SearchWarning, infer
    from .inference.region import ConfidenceRegion
    from .measures import discrepancy, independent_reassignment, max_reassignment
    from .nonrandom import sensitivity
    from .plans import (
        CellBounds,
        excess_movement,
        optimal_plan,
        plan_bounds,
        plan_cost,
        quantile_discrepancy,
    )
    from .readers.counts import read_counts
    from .readers.survey import read_survey
    from .samples import DataWarning, Sample
    from .series import infer_many
    from .stored import load_result


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots"]
