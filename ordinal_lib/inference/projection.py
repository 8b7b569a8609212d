"""Confidence bounds by projecting the region (the paper's Sections 4.5 and 4.6).

This is the fast version of `reference.projection`. Its result must pass the feasibility checks of
Section 5.3, which are made by other code than the search used.
"""

from collections.abc import Sequence

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import ROUNDING
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.identification.finding import mean_given
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.result import Identification
from ordinal_lib.transport import CellBounds

from .monte_carlo.objectives import QUANTITIES, Objective, objectives_for
from .monte_carlo.region import ConfidenceRegion
from .proof.certificate import certify
from .result import SIDES, Inference, Witness, from_witnesses
from .search.rounds import LEAST_BUDGET, Extreme, search
from .search.warm_starts import Effort
from .settings import Settings

RECHECK_TOLERANCE = 1e-9  # between two routes to one value, relative to the quantity's range


class SearchWarning(UserWarning):
    """The starts of the search disagreed, so the inner bounds may be too narrow.

    It is also given whenever ``budget`` is below 500, because such short starts can agree and yet
    fall short. Raise ``budget``, or quote the outer bounds, which hold whatever the search found.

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
    """Search the region for inner bounds, add outer bounds, and check the two."""
    settings = Settings(
        B=region.B,
        alpha=region.alpha,
        seed=region.seed,
        method=region.method,
        cells=cells and region.procedure.has_cells,
        **effort._asdict(),
    )
    objectives = objectives_for(len(identified.labels), settings.cells, identified.nonrandom_share)
    with Workers(workers, progress) as pool:
        extremes = search(region.procedure, objectives, effort, pool)
        distinct = {extreme.q.tobytes(): extreme.q for extreme in extremes}
        p_values = {key: region.p_value(*q) for key, q in distinct.items()}
        witnesses = tuple(
            _witness(objective, extreme, p_values[extreme.q.tobytes()])
            for objective, extreme in zip(objectives, extremes)
        )
        inner = from_witnesses(identified, settings, witnesses)
        result = certify(region.procedure, inner, effort.budget, pool)
    check_feasible(result)
    _warn_if_unsettled(witnesses, effort)
    return result


def _warn_if_unsettled(witnesses: Sequence[Witness], effort: Effort) -> None:
    if leads := [witness.lead for witness in witnesses if not witness.settled]:
        cause = f"its two best starts differ by up to {max(leads):.2g}"
        if effort.budget < LEAST_BUDGET:
            cause = f"starts of fewer than {LEAST_BUDGET} proposals can agree and yet fall short"
        checks.warn(
            f"The search had not settled for {len(leads)} of {len(witnesses)} bounds: {cause}. "
            f"Raise budget (now {effort.budget:,}).",
            SearchWarning,
        )


def _witness(objective: Objective, extreme: Extreme, p_value: float) -> Witness:
    quantity, side = QUANTITIES[objective.quantity], SIDES[objective.side > 0]
    place = ENDPOINTS[objective.endpoint], (objective.i, objective.j)
    endpoint, cell = place if quantity == "cell" else (None, None)
    q, value, lead, settled = extreme
    qx, qy = map(checks.frozen, q)
    return Witness(quantity, side, endpoint, cell, value, qx, qy, p_value, lead, settled)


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
    there = result.identified.set_at(witness.qx, witness.qy).crossings()
    weights = result.identified.threshold_weights
    pairs = [(outer, inner, 1.0) for outer, inner in zip(result.crossings or (), there)]
    if result.mean_difference:
        pairs.append((result.mean_difference, mean_given(there, weights), sum(weights)))
    return all(
        outer.low - ROUNDING * top <= inner.low and inner.high <= outer.high + ROUNDING * top
        for outer, inner, top in pairs
    )


def _in_simplex(witness: Witness) -> bool:
    return all(
        q.min() >= 0 and abs(q.sum() - 1) < RECHECK_TOLERANCE for q in (witness.qx, witness.qy)
    )
