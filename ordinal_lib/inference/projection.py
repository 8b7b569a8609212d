"""Confidence bounds by projecting the region (the paper's Sections 4.5 and 4.6).

This is the fast version of `reference.projection`. Its result must pass the feasibility checks of
Section 5.3, which are made by other code than the search used.
"""

from collections.abc import Sequence
from itertools import product

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import ROUNDING
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.monte_carlo.objectives import (
    CELL,
    DISCREPANCY_OBJECTIVES,
    HIGH,
    LOW,
    LOWER,
    MOVEMENT,
    QUANTITIES,
    UPPER,
    Objective,
)
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.proof.certificate import certify
from ordinal_lib.inference.search.rounds import LEAST_BUDGET, Extreme, search
from ordinal_lib.inference.search.warm_starts import Effort
from ordinal_lib.transport import CellBounds

from .result import SIDES, Inference, Witness, from_witnesses
from .settings import MAX_BUDGET, MAX_RESTARTS, Settings

RECHECK_TOLERANCE = 1e-9  # between two routes to one value, relative to the quantity's range


class SearchWarning(UserWarning):
    """The starts of the search disagreed, so the inner bounds may be too narrow.

    Raise ``budget``, or quote the outer bounds, which hold whatever the search found.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import warnings
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> with warnings.catch_warnings(action="ignore", category=ol.SearchWarning):
    ...     ol.infer(x, y, B=99, budget=10).settled
    False
    """


def project(
    region: ConfidenceRegion,
    identified: Identification,
    effort: Effort,
    cells: bool,
    workers: int | None,
    progress: bool | None,
) -> Inference:
    """Search the region from the inside, bound it from the outside, and check the two."""
    settings = Settings(
        B=region.B,
        alpha=region.alpha,
        seed=region.seed,
        method=region.method,
        cells=cells and region.procedure.has_cells,
        budget=effort.budget,
        restarts=effort.restarts,
        search_seed=effort.seed,
    )
    with Workers(workers, progress) as pool:
        witnesses = find_witnesses(region, objectives_for(identified, settings.cells), effort, pool)
        inner = from_witnesses(identified, settings, witnesses)
        result = certify(region.procedure, inner, effort.budget, pool)
    check_feasible(result)
    return result


def find_witnesses(
    region: ConfidenceRegion, objectives: Sequence[Objective], effort: Effort, workers: Workers
) -> tuple[Witness, ...]:
    """For each objective, the most extreme accepted point found, with its p-value."""
    extremes = search(region.procedure, objectives, effort, workers)
    distinct = {extreme.q.tobytes(): extreme.q for extreme in extremes}
    p_values = {key: region.p_value(*q) for key, q in distinct.items()}
    return tuple(
        _witness(objective, extreme, p_values[extreme.q.tobytes()])
        for objective, extreme in zip(objectives, extremes)
    )


def checked_effort(budget: int, restarts: int, search_seed: int) -> Effort:
    return Effort(
        checks.whole_number(budget, "budget", 1, MAX_BUDGET),
        checks.whole_number(restarts, "restarts", 1, MAX_RESTARTS),
        checks.whole_number(search_seed, "search_seed"),
    )


def warn_if_unsettled(witnesses: Sequence[Witness], effort: Effort) -> None:
    if excesses := [witness.lead for witness in witnesses if not witness.settled]:
        cause = f"its two best starts differ by up to {max(excesses):.2g}"
        if effort.budget < LEAST_BUDGET:
            cause = f"starts of fewer than {LEAST_BUDGET} proposals can agree and yet fall short"
        checks.warn(
            f"The search had not settled for {len(excesses)} of {len(witnesses)} bounds: {cause}. "
            f"Raise budget (now {effort.budget:,}).",
            SearchWarning,
        )


def objectives_for(identified: Identification, cells: bool) -> list[Objective]:
    """The two ends of D, and the maximal reassignment; with `cells`, four bounds for each cell."""
    objectives = [*DISCREPANCY_OBJECTIVES, Objective(MOVEMENT, UPPER, HIGH)]
    if cells:
        categories = range(len(identified.labels))
        bounds = product((LOWER, UPPER), (LOW, HIGH), categories, categories)
        objectives += [Objective(CELL, endpoint, side, i, j) for endpoint, side, i, j in bounds]
    return [objective._replace(share=identified.nonrandom_share) for objective in objectives]


def _witness(objective: Objective, extreme: Extreme, p_value: float) -> Witness:
    is_cell = objective.quantity == CELL
    return Witness(
        quantity=QUANTITIES[objective.quantity],
        side=SIDES[objective.side == HIGH],
        endpoint=ENDPOINTS[objective.endpoint] if is_cell else None,
        cell=(objective.i, objective.j) if is_cell else None,
        value=extreme.value,
        qx=checks.frozen(extreme.q[0]),
        qy=checks.frozen(extreme.q[1]),
        p_value=p_value,
        lead=extreme.lead,
        settled=extreme.settled,
    )


def check_feasible(result: Inference) -> None:
    """Raise unless every witness is an accepted point that attains its bound."""
    lows = {(w.endpoint, w.cell): w.value for w in result.witnesses if w.side == "low"}
    for witness, recomputed in zip(result.witnesses, _recomputed(result)):
        value, low = witness.value, lows[witness.endpoint, witness.cell]
        top = 1.0 if witness.cell else sum(result.identified.threshold_weights)
        tolerance = RECHECK_TOLERANCE * top
        passed = {
            "is within the outer bounds": _within_outer_bounds(result, witness, ROUNDING * top),
            "is within the bounds on the CDF differences": _within_cdf_differences(result, witness),
            "is accepted": witness.p_value > result.settings.alpha,
            "lies in the simplex": _in_simplex(witness),
            "attains its value": abs(recomputed - value) <= tolerance,
            "is ordered and in range": 0 <= low <= value + tolerance and value <= top + tolerance,
        }
        for check, ok in passed.items():
            if not ok:
                raise RuntimeError(f"A {witness.quantity} witness fails the check that it {check}.")


def _recomputed(result: Inference) -> list[float]:
    """Each witness's bound, from the identified set at its shares."""
    values = []
    tables: dict[tuple[bytes, bytes, str], CellBounds] = {}  # many cells share one witness
    for witness in result.witnesses:
        there, side = result.identified.set_at(witness.qx, witness.qy), SIDES.index(witness.side)
        if witness.cell and witness.endpoint:
            key = witness.qx.tobytes(), witness.qy.tobytes(), witness.endpoint
            if key not in tables:
                tables[key] = there.cells(witness.endpoint)
            values.append(tables[key][side][witness.cell])
        elif witness.quantity == "movement":
            values.append(there.most_movement())
        else:
            values.append(there.endpoint(ENDPOINTS[side]))
    return values


def _within_outer_bounds(result: Inference, witness: Witness, tolerance: float) -> bool:
    if result.certified is None:
        return True
    low, high = result.certified.around(witness)
    return low - tolerance <= witness.value <= high + tolerance


def _within_cdf_differences(result: Inference, witness: Witness) -> bool:
    if result.crossings is None:
        return True
    there = result.identified.set_at(witness.qx, witness.qy).crossings()
    return all(
        outer.low - ROUNDING <= inner.low and inner.high <= outer.high + ROUNDING
        for outer, inner in zip(result.crossings, there, strict=True)
    )


def _in_simplex(witness: Witness) -> bool:
    return all(
        q.min() >= 0 and abs(q.sum() - 1) < RECHECK_TOLERANCE for q in (witness.qx, witness.qy)
    )
