"""How much must an ordinal distribution have changed? The public names are in `__all__`.

The paper's method is in three packages, in its order:

    transport        Section 2        two known distributions
    identification   Section 3        nonresponse
    inference        Sections 4, 5    sampling error

`studies` is our addition. The rest brings data in (`samples`, `readers`) and takes results out
(`display`, `plots`, `stored`, `notebook`, `cli`). docs/source.md walks through them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Names load on first use, so that the command's help does not wait for numba.
_HOMES = {
    "checks": ["DataWarning"],
    "samples.sample": ["Sample"],
    "readers.counts": ["read_counts"],
    "readers.survey": ["read_survey"],
    "transport.measures": ["discrepancy", "independent_reassignment", "max_reassignment"],
    "transport.plans": [
        "CellBounds",
        "excess_movement",
        "optimal_plan",
        "plan_bounds",
        "plan_cost",
        "quantile_discrepancy",
    ],
    "identification.identified_set": ["Interval"],
    "identification.identify": ["identify"],
    "inference.monte_carlo.region": ["ConfidenceRegion"],
    "inference.projection": ["SearchWarning"],
    "inference.infer": ["infer"],
    "studies.sensitivity": ["sensitivity"],
    "studies.series": ["infer_many"],
    "studies.coverage": ["coverage_study"],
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
    from .checks import DataWarning
    from .identification.identified_set import Interval
    from .identification.identify import identify
    from .inference.infer import infer
    from .inference.monte_carlo.region import ConfidenceRegion
    from .inference.projection import SearchWarning
    from .readers.counts import read_counts
    from .readers.survey import read_survey
    from .samples.sample import Sample
    from .stored import load_result
    from .studies.coverage import coverage_study
    from .studies.sensitivity import sensitivity
    from .studies.series import infer_many
    from .transport.measures import discrepancy, independent_reassignment, max_reassignment
    from .transport.plans import (
        CellBounds,
        excess_movement,
        optimal_plan,
        plan_bounds,
        plan_cost,
        quantile_discrepancy,
    )


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots"]
