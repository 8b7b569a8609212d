"""How much must an ordinal distribution have changed? The public names are in `__all__`.

Start with `reference`, which has the paper's whole method in one file. These compute it quickly:

    transport        Section 2        two known distributions
    identification   Section 3        item nonresponse
    inference        Sections 4, 5    sampling error

`studies` and `designs` are our additions. The rest brings data in (`readers`, `recoding`,
`samples`) or takes results out (`results`, `display`, `plots`, `stored`, `notebook`, `cli`).
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _utils

__version__ = _utils.__version__

# Names load on first use, so that nobody waits for pandas or matplotlib who does not need them.
_HOMES = {
    "_utils.checks": "DataWarning",
    "samples": "Sample",
    "readers.counts": "read_counts",
    "readers.panels": "paired",
    "readers.questions": "read_questions",
    "readers.request": "read_survey",
    "transport": "CellBounds discrepancy excess_movement independent_reassignment max_reassignment "
    "optimal_plan plan_bounds plan_cost quantile_discrepancy",
    "identification.identified_set": "Interval",
    "identification.result": "identify",
    "inference.monte_carlo.region": "ConfidenceRegion",
    "inference.projection": "SearchWarning",
    "inference.infer": "infer",
    "inference.mean_scores": "compare_means",
    "studies.sensitivity": "sensitivity",
    "studies.series": "infer_many",
    "studies.questionnaires.tracking": "track",
    "studies.coverage": "coverage_study",
    "stored": "load_result",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from ._utils.checks import DataWarning as DataWarning
    from .identification.identified_set import Interval as Interval
    from .identification.result import identify as identify
    from .inference.infer import infer as infer
    from .inference.mean_scores import compare_means as compare_means
    from .inference.monte_carlo.region import ConfidenceRegion as ConfidenceRegion
    from .inference.projection import SearchWarning as SearchWarning
    from .readers.counts import read_counts as read_counts
    from .readers.panels import paired as paired
    from .readers.questions import read_questions as read_questions
    from .readers.request import read_survey as read_survey
    from .samples import Sample as Sample
    from .stored import load_result as load_result
    from .studies.coverage import coverage_study as coverage_study
    from .studies.questionnaires.tracking import track as track
    from .studies.sensitivity import sensitivity as sensitivity
    from .studies.series import infer_many as infer_many
    from .transport import CellBounds as CellBounds
    from .transport import discrepancy as discrepancy
    from .transport import excess_movement as excess_movement
    from .transport import independent_reassignment as independent_reassignment
    from .transport import max_reassignment as max_reassignment
    from .transport import optimal_plan as optimal_plan
    from .transport import plan_bounds as plan_bounds
    from .transport import plan_cost as plan_cost
    from .transport import quantile_discrepancy as quantile_discrepancy
else:  # a type checker cannot compute this, and would take it to be empty
    __all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name in ("plots", "reference"):
        return import_module(f".{name}", __name__)
    if name in _HOME_OF:
        return getattr(import_module(f".{_HOME_OF[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*_HOME_OF, "plots", "reference", "__version__"]
