"""From two samples to confidence bounds."""

import os
import warnings
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..identification import ENDPOINTS, Identification, identify
from ..samples import Sample
from .certificate import certify
from .objectives import CELL, DISCREPANCY, HIGH, LOW, LOWER, UPPER, Goal
from .region import ConfidenceRegion
from .result import SIDES, Inference, Settings, Witness
from .search import Extreme, Search
from .workers import Workers

MAX_BUDGET = 10**9
MAX_RESTARTS = 1000
MAX_WORKERS = 256
DISCREPANCY_GOALS = Goal(DISCREPANCY, LOWER, LOW), Goal(DISCREPANCY, UPPER, HIGH)


class SearchWarning(UserWarning):
    """The search's starts disagreed, so the reported bounds may be too narrow."""


def infer(
    x: Sample,
    y: Sample,
    *,
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    cells: bool = True,
    threshold_weights: ArrayLike | None = None,
    method: str = "paper",
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Inference:
    """Confidence bounds for D and, with `cells`, for every cell at both of its endpoints.

    `method="targeted"` gives a shorter interval for D, and no cells. Choose the method before
    seeing either result.

    `B`, `alpha` and `seed` fix the confidence region. `budget` (proposals per start), `restarts`
    and `search_seed` only govern how thoroughly it is searched. `workers` (threads; by default
    one per core) and `progress` (by default a bar for long runs) never change the result.
    """
    region = ConfidenceRegion(
        x, y, B=B, alpha=alpha, seed=seed, method=method, threshold_weights=threshold_weights
    )
    identified = identify(region.x, region.y, threshold_weights=threshold_weights)
    settings = Settings(
        B=region.B,
        alpha=region.alpha,
        seed=region.seed,
        method=method,
        cells=checks.flag(cells, "cells") and method == "paper",
        budget=checks.whole_number(budget, "budget", 1, MAX_BUDGET),
        restarts=checks.whole_number(restarts, "restarts", 1, MAX_RESTARTS),
        search_seed=checks.whole_number(search_seed, "search_seed"),
    )
    shown = None if progress is None else checks.flag(progress, "progress")
    with Workers(worker_count(workers), shown) as pool:
        result = attain(region, identified, settings, pool)
        result = replace(result, certified=certify(region, result, pool))
    check_feasible(result)
    if not result.settled:
        leads = [witness.lead for witness in result.witnesses if not witness.settled]
        warnings.warn(
            f"The search had not settled for {len(leads)} of {len(result.witnesses)} bounds: its two best "
            f"starts differ by up to {max(leads):.2g}. Raise budget (now {settings.budget:,}).",
            SearchWarning,
            stacklevel=2,
        )
    return result


def attain(
    region: ConfidenceRegion, identified: Identification, settings: Settings, workers: Workers
) -> Inference:
    """The search's part of a result, with nothing proven yet."""
    goals = _goals(len(identified.labels), settings.cells)
    search = Search(region, goals, workers)
    extremes = search.run(settings.budget, settings.restarts, settings.search_seed)
    return Inference(identified, settings, _witnesses(region, goals, extremes), None)


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return checks.whole_number(workers, "workers", 1, MAX_WORKERS)
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MAX_WORKERS)


def _goals(K: int, cells: bool) -> list[Goal]:
    goals = list(DISCREPANCY_GOALS)
    if cells:
        goals += [
            Goal(CELL, *spec) for spec in product((LOWER, UPPER), (LOW, HIGH), *[range(K)] * 2)
        ]
    return goals


def _witnesses(
    region: ConfidenceRegion, goals: list[Goal], extremes: list[Extreme]
) -> tuple[Witness, ...]:
    distinct = {extreme.q.tobytes(): extreme.q for extreme in extremes}
    p_values = {key: region.p_value(*q) for key, q in distinct.items()}
    return tuple(
        Witness(
            quantity="cell" if goal.quantity == CELL else "discrepancy",
            side=SIDES[goal.side == HIGH],
            endpoint=ENDPOINTS[goal.endpoint] if goal.quantity == CELL else None,
            cell=(goal.i, goal.j) if goal.quantity == CELL else None,
            value=extreme.value,
            qx=checks.frozen(extreme.q[0]),
            qy=checks.frozen(extreme.q[1]),
            p_value=p_values[extreme.q.tobytes()],
            lead=extreme.lead,
            settled=extreme.settled,
        )
        for goal, extreme in zip(goals, extremes)
    )


def check_feasible(result: Inference) -> None:
    """The checks of the paper's Section 5.3, by other code than the search used."""
    identified, slop = result.identified, 1e-9
    whole = sum(identified.threshold_weights)
    lows = {(w.quantity, w.endpoint, w.cell): w.value for w in result.witnesses if w.side == "low"}
    tables = {}
    for witness in result.witnesses:
        there, side = identified._at(witness.qx, witness.qy), SIDES.index(witness.side)
        if witness.cell and witness.endpoint:
            key = witness.qx.tobytes(), witness.qy.tobytes(), witness.endpoint
            if key not in tables:
                tables[key] = there.cells(witness.endpoint)
            value, top = tables[key][side][witness.cell], 1.0
        else:
            value, top = there.endpoint(ENDPOINTS[side]), whole
        q = np.array([witness.qx, witness.qy])
        low = lows[witness.quantity, witness.endpoint, witness.cell]
        proven = result.certified and result.certified._around(witness)
        passed = {
            "is within the proven bounds": not proven
            or proven[0] - 1e-12 * top <= witness.value <= proven[1] + 1e-12 * top,
            "is accepted": witness.p_value > result.settings.alpha,
            "lies in the simplex": q.min() >= 0 and np.abs(q.sum(axis=1) - 1).max() < slop,
            "attains its value": abs(value - witness.value) <= slop * top,
            "is ordered and in range": 0
            <= low
            <= witness.value + slop * top
            <= top * (1 + 2 * slop),
        }
        for check, ok in passed.items():
            if not ok:
                raise RuntimeError(f"A {witness.quantity} witness fails the check that it {check}.")
