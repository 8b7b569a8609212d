"""One function per figure. Each returns a matplotlib Figure, to adjust or save as usual."""

from .directions import crossings
from .flows import flow
from .grids import cell_bounds, plan_bounds, plans
from .results import forest, intervals, sensitivity
from .waves import cdf_bounds, shares

__all__ = [
    "cdf_bounds",
    "cell_bounds",
    "crossings",
    "flow",
    "forest",
    "intervals",
    "plan_bounds",
    "plans",
    "sensitivity",
    "shares",
]
