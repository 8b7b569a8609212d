"""From two samples to confidence bounds, by projecting the region. The paper's Sections 4.5-6."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from numpy.typing import ArrayLike

from ordinal_lib import checks
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.identify import identify
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.proof.certificate import certify
from ordinal_lib.inference.search.rounds import Extreme, search
from ordinal_lib.inference.search.scouts import Effort
from ordinal_lib.samples.sample import Sample, has_design

from .feasibility import check_feasible
from .goals import CELL, DISCREPANCY_GOALS, HIGH, LOW, LOWER, MOVEMENT, QUANTITIES, UPPER, Goal
from .result import SIDES, Inference, Settings, Witness
from .workers import Workers

MAX_BUDGET = 10**9
MAX_RESTARTS = 1000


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

    `threshold_weights` and `nonrandom_share` are as in `identify`. `B`, `alpha` and `seed` fix the
    confidence region. `budget` (proposals per start), `restarts` and `search_seed` govern how
    thoroughly it is searched, and `budget` also how far the proven bounds are tightened. `workers`
    (threads; by default one per core) and `progress` (by default a bar for long runs) never change
    the result.
    """
    model: dict[str, Any] = {
        "threshold_weights": threshold_weights,
        "nonrandom_share": nonrandom_share,
    }
    region = ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed, method=method, **model)
    identified = identify(region.x, region.y, **model)
    effort = checked_effort(budget, restarts, search_seed)
    with Workers(workers, progress) as pool:
        projection = Projection(region, effort, pool)
        settings = projection.settings(checks.flag(cells, "cells"))
        witnesses = projection.witnesses(goals_for(identified, settings.cells))
        result = Inference(identified, settings, witnesses, None)
        if not has_design(x, y):  # an approximate region has nothing worth proving
            result = replace(result, certified=certify(region.procedure, result, pool))
    check_feasible(result)
    warn_if_unsettled(witnesses, settings)
    return result


@dataclass(frozen=True)
class Projection:
    """A region, and the means to find how far any goal can go within it."""

    region: ConfidenceRegion
    effort: Effort
    workers: Workers

    def witnesses(self, goals: Sequence[Goal]) -> tuple[Witness, ...]:
        """For each goal, the most extreme accepted point found, with its p-value."""
        extremes = search(self.region.procedure, goals, self.effort, self.workers)
        distinct = {extreme.q.tobytes(): extreme.q for extreme in extremes}
        p_values = {key: self.region.p_value(*q) for key, q in distinct.items()}
        return tuple(
            _witness(goal, extreme, p_values[extreme.q.tobytes()])
            for goal, extreme in zip(goals, extremes)
        )

    def settings(self, cells: bool) -> Settings:
        region, effort = self.region, self.effort
        return Settings(
            B=region.B,
            alpha=region.alpha,
            seed=region.seed,
            method=region.method,
            cells=cells and region.procedure.has_cells,
            budget=effort.budget,
            restarts=effort.restarts,
            search_seed=effort.seed,
        )


def checked_effort(budget: int, restarts: int, search_seed: int) -> Effort:
    return Effort(
        checks.whole_number(budget, "budget", 1, MAX_BUDGET),
        checks.whole_number(restarts, "restarts", 1, MAX_RESTARTS),
        checks.whole_number(search_seed, "search_seed"),
    )


def compile_ahead(*methods: str) -> None:
    """Run a tiny analysis, so that worker processes find the code compiled, not each compile it."""
    x, y = Sample([9, 1]), Sample([1, 9])
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        for method in methods:
            infer(x, y, B=99, cells=False, method=method, budget=1, workers=1, progress=False)


def warn_if_unsettled(witnesses: Sequence[Witness], settings: Settings) -> None:
    if leads := [witness.lead for witness in witnesses if not witness.settled]:
        warnings.warn(
            f"The search had not settled for {len(leads)} of {len(witnesses)} bounds: its two best "
            f"starts differ by up to {max(leads):.2g}. Raise budget (now {settings.budget:,}).",
            SearchWarning,
            stacklevel=3,
        )


def goals_for(identified: Identification, cells: bool) -> list[Goal]:
    """D's two ends and the most movement; with `cells`, four bounds for each cell."""
    goals = [*DISCREPANCY_GOALS, Goal(MOVEMENT, UPPER, HIGH)]
    if cells:
        categories = range(len(identified.labels))
        bounds = product((LOWER, UPPER), (LOW, HIGH), categories, categories)
        goals += [Goal(CELL, endpoint, side, i, j) for endpoint, side, i, j in bounds]
    return [goal._replace(share=identified.nonrandom_share) for goal in goals]


def _witness(goal: Goal, extreme: Extreme, p_value: float) -> Witness:
    is_cell = goal.quantity == CELL
    return Witness(
        quantity=QUANTITIES[goal.quantity],
        side=SIDES[goal.side == HIGH],
        endpoint=ENDPOINTS[goal.endpoint] if is_cell else None,
        cell=(goal.i, goal.j) if is_cell else None,
        value=extreme.value,
        qx=checks.frozen(extreme.q[0]),
        qy=checks.frozen(extreme.q[1]),
        p_value=p_value,
        lead=extreme.lead,
        settled=extreme.settled,
    )
