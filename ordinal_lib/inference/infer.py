"""From two samples to confidence bounds, by the method that the user names."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib.designs import diagnostics
from ordinal_lib.identification.result import Identification, identify
from ordinal_lib.samples import Sample, pair_names

from .direct.bounds import confidence_bounds
from .monte_carlo.procedures import PROCEDURES
from .monte_carlo.region import ConfidenceRegion
from .projection import SearchWarning, checked_effort, project, warn_if_unsettled
from .result import Inference
from .settings import DIRECT, MAX_B, METHODS, Settings, check_within_limits

LEAST_DIRECT_ALPHA = 1e-9
LEAST_SEARCHED_WEIGHT = 1e-11  # below this the search's fixed tolerances would swallow D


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
) -> Inference:
    """x"""
    checks.choice(method, "method", METHODS)
    model: dict[str, Any] = {"threshold_weights": threshold_weights}
    model["nonrandom_share"] = nonrandom_share
    found = identify(x, y, **model)
    diagnostics.warn_of_design(design_warnings(found.x, found.y, method))
    if method == DIRECT:
        return direct_bounds(found, alpha)
    if max(found.threshold_weights) < LEAST_SEARCHED_WEIGHT:
        raise ValueError(
            f"The search needs the largest of threshold_weights to be {LEAST_SEARCHED_WEIGHT:g} or "
            "more. Multiply them all by one number, which only changes the unit of D."
        )
    region = ConfidenceRegion(found.x, found.y, B=B, alpha=alpha, seed=seed, method=method, **model)
    effort, cells = checked_effort(budget, restarts, search_seed), checks.flag(cells, "cells")
    result = project(region, found, effort, cells, workers, progress)
    warn_if_unsettled(result.witnesses, effort)
    return result


def direct_bounds(found: Identification, alpha: float) -> Inference:
    settings = Settings(alpha=_checked_direct_alpha(alpha), method=DIRECT)
    check_within_limits(len(found.labels), max(found.x.n, found.y.n))
    return Inference(found, settings, *confidence_bounds(found, settings.alpha))


def _checked_direct_alpha(alpha: float) -> float:
    if (alpha := checks.fraction(alpha, "alpha", ends=False)) < LEAST_DIRECT_ALPHA:
        raise ValueError(
            f"The direct method needs alpha of {LEAST_DIRECT_ALPHA:g} or more, not {alpha:g}."
        )
    return alpha


def quietly(x: Sample, y: Sample, options: dict[str, Any]) -> Inference:
    """`infer`, for a caller that runs it many times and then warns only once."""
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        warnings.simplefilter("ignore", diagnostics.DesignWarning)
        return infer(x, y, **options)


def design_warnings(x: Sample, y: Sample, method: str, group: str | None = None) -> Iterator[str]:
    """The reasons why this method may undercover on these designs."""
    names = [diagnostics.called(name, group) for name in pair_names(x, y)]
    yield from diagnostics.shared_clusters(x.design, y.design, names)
    for own, other, name in zip((x, y), (y, x), names):
        if design := own.design:
            yield from diagnostics.barely_seen(design, own.counts, other.shares[1:], x.labels, name)
            yield from diagnostics.rare_in_clusters(design, name)
            if method in PROCEDURES:
                yield from diagnostics.rare_with_large_weights(design, own.n, x.labels, name)


def check_level(alpha: float, B: int, *methods: str) -> None:
    """Refuse an alpha that these methods cannot reach, before any long work."""
    # The strictest method comes first, so that the B which the error advises serves them all.
    places = {checks.choice(method, "method", METHODS) for method in methods}
    for method in (METHODS[place] for place in sorted(places, reverse=True)):
        if method in PROCEDURES:
            PROCEDURES[method].needed_ranks(alpha, checks.whole_number(B, "B", 1, MAX_B))
        else:
            _checked_direct_alpha(alpha)


def compile_ahead(*methods: str) -> None:
    """Run a tiny analysis, so that worker processes find the code compiled, not each compile it."""
    tiny = {"B": 99, "cells": False, "budget": 1, "workers": 1, "progress": False}
    for method in methods:
        quietly(Sample([9, 1]), Sample([1, 9]), tiny | {"method": method})
