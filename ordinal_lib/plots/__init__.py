"""One function per figure. Each returns a matplotlib Figure, to adjust or save as usual."""

from .questionnaires import likert, tracking
from .results import cdf_bounds, crossings, forest, intervals, sensitivity, shares
from .transport import cell_bounds, flow, plan_bounds, plans

__all__ = [
    "cdf_bounds",
    "cell_bounds",
    "crossings",
    "flow",
    "forest",
    "intervals",
    "likert",
    "plan_bounds",
    "plans",
    "sensitivity",
    "shares",
    "tracking",
]
