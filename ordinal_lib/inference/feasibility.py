"""The checks of the paper's Section 5.3, by other code than the search used."""

from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.transport.plans import CellBounds

from .result import SIDES, Inference, Witness

ROUNDING = 1e-9  # between two routes to one value, relative to the quantity's range
PROOF_ROUNDING = 1e-12


def check_feasible(result: Inference) -> None:
    """Raise unless every witness is an accepted point that attains its bound."""
    lows = {(w.endpoint, w.cell): w.value for w in result.witnesses if w.side == "low"}
    for witness, recomputed in zip(result.witnesses, _recomputed(result)):
        value, low = witness.value, lows[witness.endpoint, witness.cell]
        top = 1.0 if witness.cell else sum(result.identified.threshold_weights)
        slop = ROUNDING * top
        passed = {
            "is within the proven bounds": _within_proof(result, witness, PROOF_ROUNDING * top),
            "is within the crossings": _within_crossings(result, witness),
            "is accepted": witness.p_value > result.settings.alpha,
            "lies in the simplex": _in_simplex(witness),
            "attains its value": abs(recomputed - value) <= slop,
            "is ordered and in range": 0 <= low <= value + slop and value <= top + slop,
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


def _within_proof(result: Inference, witness: Witness, slop: float) -> bool:
    if result.certified is None:
        return True
    low, high = result.certified.around(witness)
    return low - slop <= witness.value <= high + slop


def _within_crossings(result: Inference, witness: Witness) -> bool:
    if result.crossings is None:
        return True
    there = result.identified.set_at(witness.qx, witness.qy).crossings()
    return all(
        outer.low - PROOF_ROUNDING <= inner.low and inner.high <= outer.high + PROOF_ROUNDING
        for outer, inner in zip(result.crossings, there, strict=True)
    )


def _in_simplex(witness: Witness) -> bool:
    return all(q.min() >= 0 and abs(q.sum() - 1) < ROUNDING for q in (witness.qx, witness.qy))
