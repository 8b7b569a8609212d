"""From two samples to confidence bounds, by the method that the user names."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib.designs import diagnostics
from ordinal_lib.identification.result import identify
from ordinal_lib.inference.direct.result import DirectBounds, checked_alpha, direct_bounds
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion, require_rejections
from ordinal_lib.samples import Sample, pair_names

from .projection import SearchWarning, checked_effort, project, warn_if_unsettled
from .result import Inference
from .settings import DIRECT, MAX_B, METHODS, check_searchable


def infer(
    x: Sample,
    y: Sample,
    *,
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    cells: bool = True,
    threshold_weights: ArrayLike | None = None,
    nonrandom_share: float = 1,
    method: str = "paper",
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Inference | DirectBounds:
    """Confidence bounds, which hold together, on D and on the net crossing of each threshold.

    Choose the method before seeing any result. `"paper"` also bounds real movement and, with
    `cells`, every cell at both endpoints of D. `"direct"` is usually both shorter and much
    quicker. It has no cells, and ignores the options of the test and the search below.
    `"targeted"` has no cells either, and is not recommended. Under a survey design every method is
    approximate.

    `threshold_weights` and `nonrandom_share` are as in `identify`. `B`, `alpha` and `seed` fix the
    confidence region. `budget` (proposals per start), `restarts` and `search_seed` govern how
    thoroughly it is searched, and `budget` also how far the proven bounds are tightened. `workers`
    (threads; by default one per core) and `progress` (by default a bar for long runs) never change
    the result.

    >>> x, y = Sample([60, 40], missing=1), Sample([30, 70])
    >>> [round(end, 2) for end in infer(x, y, method="direct").crossings[0]]
    [0.13, 0.45]
    """
    checks.choice(method, "method", METHODS)
    model: dict[str, Any] = {
        "threshold_weights": threshold_weights,
        "nonrandom_share": nonrandom_share,
    }
    identified = identify(x, y, **model)
    diagnostics.warn_of(design_cautions(identified.x, identified.y, method))
    if method == DIRECT:
        return direct_bounds(identified, alpha)
    check_searchable(identified.threshold_weights)
    region = ConfidenceRegion(
        identified.x, identified.y, B=B, alpha=alpha, seed=seed, method=method, **model
    )
    effort, cells = checked_effort(budget, restarts, search_seed), checks.flag(cells, "cells")
    result = project(region, identified, effort, cells, workers, progress)
    warn_if_unsettled(result.witnesses, effort)
    return result


def quietly(x: Sample, y: Sample, **options: Any) -> Inference | DirectBounds:
    """`infer`, for a caller that runs it many times, and warns once of the designs and of an
    unsettled search."""
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        warnings.simplefilter("ignore", diagnostics.DesignWarning)
        return infer(x, y, **options)


def design_cautions(x: Sample, y: Sample, method: str, group: str | None = None) -> Iterator[str]:
    """Why this method may fall short of its level on these designs."""
    source, target = (diagnostics.called(name, group) for name in pair_names(x, y))
    yield from diagnostics.shared_clusters(x, y, (source, target))
    for sample, other, name in ((x, y, source), (y, x, target)):
        yield from diagnostics.barely_seen(sample, other.shares, name)
        yield from diagnostics.rare_in_clusters(sample, name)
        if method != DIRECT:
            yield from diagnostics.rare_and_heavy(sample, name)


def check_level(alpha: float, B: int, *methods: str) -> None:
    """Refuse an alpha that these methods cannot reach, before any long work."""
    for method in methods:
        checks.choice(method, "method", METHODS)
    if DIRECT in methods:
        checked_alpha(alpha)
    if simulated := [method for method in methods if method != DIRECT]:
        require_rejections(alpha, checks.whole_number(B, "B", 1, MAX_B), *simulated)


def compile_ahead(*methods: str) -> None:
    """Run a tiny analysis, so that worker processes find the code compiled, not each compile it."""
    x, y = Sample([9, 1]), Sample([1, 9])
    for method in methods:
        quietly(x, y, B=99, cells=False, method=method, budget=1, workers=1, progress=False)
