"""How the bounds depend on the share of nonrespondents who may be anywhere."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib import checks
from ordinal_lib.display import sentences
from ordinal_lib.identification.finding import UNDECIDED, Finding
from ordinal_lib.identification.identified_set import IdentifiedSet, Interval
from ordinal_lib.inference.goals import DISCREPANCY, LOW, LOWER, Goal
from ordinal_lib.inference.infer import design_cautions, quietly
from ordinal_lib.inference.methods import DIRECT
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.projection import SearchWarning, checked_effort, find_witnesses
from ordinal_lib.inference.workers import Workers, progress_bar
from ordinal_lib.samples.cautions import warn_of
from ordinal_lib.samples.sample import Sample

from .curve import Breakdown, Sensitivity

# How closely the breakdown share is found. With sampling error, each halving costs an analysis.
RESOLUTION, PLUG_IN_RESOLUTION = 0.002, 1e-9


def sensitivity(
    x: Sample,
    y: Sample,
    *,
    nonrandom_shares: ArrayLike = (0, 0.25, 0.5, 0.75, 1),
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    threshold_weights: ArrayLike | None = None,
    method: str = "paper",
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Sensitivity:
    """The bounds on D at each nonrandom share, and the share at which they reach zero.

    The shares 0 and 1 are always included. The other options are as in `infer`. With the paper's
    method all the bounds come from one region, so the whole curve is covered at once. With the
    others each share's bounds hold on their own.
    """
    given = checks.nonnegative(nonrandom_shares, "nonrandom_shares").tolist()
    shares = sorted({0.0, 1.0, *(checks.fraction(s, "nonrandom_shares", ends=True) for s in given)})
    test: dict[str, Any] = {"B": B, "alpha": alpha, "seed": seed, "method": method}
    test["threshold_weights"] = threshold_weights
    effort = {"budget": budget, "restarts": restarts, "search_seed": search_seed}
    options = test | effort | {"cells": False, "workers": workers, "progress": False}
    bar = progress_bar(progress, iterable=shares, desc="Shares")
    results = [quietly(x, y, nonrandom_share=share, **options) for share in bar]
    findings = [result.finding() for result in results]
    found = results[0].identified
    weights = found.threshold_weights
    warn_of(design_cautions(found.x, found.y, method))

    def undecided(share: float) -> bool:
        if method == DIRECT:
            return quietly(x, y, nonrandom_share=share, **options).finding().verdict == UNDECIDED
        # The low end alone takes a fraction of the time.
        region = ConfidenceRegion(found.x, found.y, nonrandom_share=share, **test)
        goal = Goal(DISCREPANCY, LOWER, LOW, share=share)
        with Workers(workers, False) as pool:
            (low,) = find_witnesses(region, [goal], checked_effort(**effort), pool)
        return Finding(weights, Interval(low.value, np.inf), None, None).verdict == UNDECIDED

    def could_be_equal(share: float) -> bool:
        there = IdentifiedSet(found.x.shares, found.y.shares, np.array(weights), share)
        return there.endpoint("lower") == 0

    if method != DIRECT:
        findings = _nested(findings)
    plug_in = tuple(result.identified.discrepancy for result in results)
    breakdown = Breakdown(
        _first(could_be_equal, shares, [low == 0 for low, _ in plug_in], PLUG_IN_RESOLUTION),
        _first(undecided, shares, [f.verdict == UNDECIDED for f in findings], RESOLUTION),
    )
    if not (settled := all(result.settled for result in results)):
        warnings.warn(sentences.unsettled_for("some of the shares"), SearchWarning, stacklevel=2)
    return Sensitivity(
        found.x,
        found.y,
        threshold_weights=weights,
        settings=results[0].settings,
        nonrandom_shares=tuple(shares),
        identified=plug_in,
        findings=tuple(findings),
        breakdown=breakdown,
        settled=settled,
    )


def _nested(findings: list[Finding]) -> list[Finding]:
    """What a search attained under one assumption is also allowed by every weaker one."""
    lows, highs = np.transpose([finding.discrepancy for finding in findings])
    ends = zip(np.minimum.accumulate(lows).tolist(), np.maximum.accumulate(highs).tolist())
    return [finding._replace(discrepancy=Interval(*pair)) for finding, pair in zip(findings, ends)]


def _first(
    fails: Callable[[float], bool], shares: Sequence[float], failed: list[bool], resolution: float
) -> float | None:
    """The least share that fails, by bisection below the first of `shares` that `failed`."""
    if not any(failed):
        return None
    first = failed.index(True)
    safe, broken = shares[max(first - 1, 0)], shares[first]
    while broken - safe > resolution:
        middle = (safe + broken) / 2
        safe, broken = (safe, middle) if fails(middle) else (middle, broken)
    return broken
