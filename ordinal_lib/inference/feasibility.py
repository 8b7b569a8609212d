"""The checks of the paper's Section 5.3, by other code than the search used."""

import numpy as np

from ordinal_lib.identification.identified_set import ENDPOINTS

from .result import SIDES, Inference


def check_feasible(result: Inference) -> None:
    """The checks of the paper's Section 5.3, by other code than the search used."""
    identified, slop = result.identified, 1e-9
    whole = sum(identified.threshold_weights)
    lows = {(w.endpoint, w.cell): w.value for w in result.witnesses if w.side == "low"}
    tables = {}
    for witness in result.witnesses:
        there, side = identified._at(witness.qx, witness.qy), SIDES.index(witness.side)
        if witness.cell and witness.endpoint:
            key = witness.qx.tobytes(), witness.qy.tobytes(), witness.endpoint
            if key not in tables:
                tables[key] = there.cells(witness.endpoint)
            value, top = tables[key][side][witness.cell], 1.0
        elif witness.quantity == "movement":
            value, top = there.most_movement(), whole
        else:
            value, top = there.endpoint(ENDPOINTS[side]), whole
        q = np.array([witness.qx, witness.qy])
        low = lows[witness.endpoint, witness.cell]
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
