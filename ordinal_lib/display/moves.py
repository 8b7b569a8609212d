"""The cells of the least-movement plans in words. Only a proven verdict is called one."""

from collections.abc import Sequence

import numpy as np

from ordinal_lib.checks import Array

from .numbers import listing

NONE_FOUND, UNPROVEN = "none found", "required (unproven)"
NO_VERDICT = (
    "D may be 0, and then nobody need move. So there is no verdict on moves: each table only "
    "describes one endpoint of D."
)
CAVEAT = (
    "This holds at the two endpoints only: other answers from those who skipped the question may "
    "need other moves. The direction of change comes from the crossings. These plans are "
    "benchmarks, not estimates of who really moved."
)


def words(found: Array, proven: Array | None) -> Array:
    """What to call each cell, from the verdicts that were found and those that are proven."""
    doubtful = np.select([found == "excluded", found == "required"], [NONE_FOUND, UNPROVEN], found)
    named = doubtful if proven is None else np.where(found == proven, found, doubtful)
    return np.where(np.eye(len(found), dtype=bool), "staying put", named)


def sentences(named: Array, labels: Sequence[str]) -> str:
    """From the `words` that hold at both endpoints of D."""
    K = len(labels)
    upward, excluded = np.triu(np.ones((K, K), bool), 1), named == "excluded"
    ruled_out = f"{excluded.sum()} of the {K * (K - 1)} moves"
    for end, side in ((-1, upward), (0, upward.T)):
        if (excluded == side).all():
            ruled_out = f'every move towards "{labels[end]}"'
    required = np.argwhere(named == "required")
    needed = listing(f'from "{labels[i]}" to "{labels[j]}"' for i, j in required)
    parts = [
        f"At both endpoints of D, the least-movement plans exclude {ruled_out}."
        if excluded.any()
        else "No move is shown to be excluded at both endpoints of D.",
        f"At both, they require some movement {needed}."
        if needed
        else "No move is shown to be required at both.",
    ]
    if np.isin(named, [NONE_FOUND, UNPROVEN]).any():
        parts.append(f'"{NONE_FOUND.capitalize()}" and "unproven" rest on the search alone.')
    return " ".join([*parts, CAVEAT])
