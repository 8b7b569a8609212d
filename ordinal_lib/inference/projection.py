"""From two samples to confidence bounds."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from numpy.typing import ArrayLike

from ordinal_lib import checks
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.identify import identify
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.proof.certificate import certify
from ordinal_lib.inference.search.rounds import Extreme, Search
from ordinal_lib.samples.sample import Sample

from .feasibility import check_feasible
from .goals import CELL, DISCREPANCY, HIGH, LOW, LOWER, MOVEMENT, UPPER, Goal
from .result import SIDES, Inference, Settings, Witness
from .workers import Workers

MAX_BUDGET = 10**9
MAX_RESTARTS = 1000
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
    nonrandom_share: float = 1,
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
    model: dict[str, Any] = {
        "threshold_weights": threshold_weights,
        "nonrandom_share": nonrandom_share,
    }
    region = ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed, method=method, **model)
    identified = identify(region.x, region.y, **model)
    settings = search_settings(region, cells, budget, restarts, search_seed)
    goals = _goals(identified, settings.cells)
    with Workers(workers, progress) as pool:
        extremes = Search(region, goals, pool).run(
            settings.budget, settings.restarts, settings.search_seed
        )
        result = Inference(identified, settings, _witnesses(region, goals, extremes), None)
        if not (x.design or y.design):  # an approximate region has nothing worth proving
            result = replace(result, certified=certify(region, result, pool))
    check_feasible(result)
    warn_if_unsettled(extremes, settings)
    return result


def search_settings(
    region: ConfidenceRegion, cells: bool, budget: int, restarts: int, search_seed: int
) -> Settings:
    return Settings(
        B=region.B,
        alpha=region.alpha,
        seed=region.seed,
        method=region.method,
        cells=checks.flag(cells, "cells") and region.method == "paper",
        budget=checks.whole_number(budget, "budget", 1, MAX_BUDGET),
        restarts=checks.whole_number(restarts, "restarts", 1, MAX_RESTARTS),
        search_seed=checks.whole_number(search_seed, "search_seed"),
    )


def warn_if_unsettled(extremes: Sequence[Extreme], settings: Settings) -> None:
    if leads := [extreme.lead for extreme in extremes if not extreme.settled]:
        warnings.warn(
            f"The search had not settled for {len(leads)} of {len(extremes)} bounds: its two best "
            f"starts differ by up to {max(leads):.2g}. Raise budget (now {settings.budget:,}).",
            SearchWarning,
            stacklevel=3,
        )


def _goals(identified: Identification, cells: bool) -> list[Goal]:
    goals, categories = (
        [*DISCREPANCY_GOALS, Goal(MOVEMENT, UPPER, HIGH)],
        range(len(identified.labels)),
    )
    if cells:
        goals += [
            Goal(CELL, *spec)
            for spec in product((LOWER, UPPER), (LOW, HIGH), categories, categories)
        ]
    return [goal._replace(share=identified.nonrandom_share) for goal in goals]


def _witnesses(
    region: ConfidenceRegion, goals: list[Goal], extremes: list[Extreme]
) -> tuple[Witness, ...]:
    distinct = {extreme.q.tobytes(): extreme.q for extreme in extremes}
    p_values = {key: region.p_value(*q) for key, q in distinct.items()}
    return tuple(
        Witness(
            quantity=("discrepancy", "cell", "movement")[goal.quantity],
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
