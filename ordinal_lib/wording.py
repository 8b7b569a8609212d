"""Sentences that say what a result means, whatever the data."""

from collections.abc import Sequence

import numpy as np

from .checks import Array
from .display import Table, listing, number, span
from .plans import CellBounds


def unit(weights: Sequence[float]) -> str:
    return "thresholds" if set(weights) == {1} else "weighted thresholds"


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def plug_in(interval: Sequence[float], names: tuple[str, str], weights: Sequence[float]) -> str:
    low, high = (number(end, 3) for end in interval)
    least, most = (f"{end / sum(weights):.1%}" for end in interval)
    amount = low if low == high else f"{low} to {high}"
    share = least if least == most else f"{least} to {most}"
    return (
        f"Turning the answers of {names[0]} into those of {names[1]} takes an average move of at "
        f"least D = {amount} {unit(weights)} per person, or {share} of the whole scale"
        + ("." if low == high else ", depending on what the nonrespondents would have said.")
    )


def confidence(interval: Sequence[float], alpha: float) -> str:
    opening = (
        "Allowing for sampling error as well as nonresponse, the "
        f"{percent(1 - alpha)} confidence interval for D is {span(interval, 3)}"
    )
    if interval[0] > 0:
        return f"{opening}: it excludes zero, so the distribution changed."
    return f"{opening}: it includes zero, so these data do not establish a change."


def moves(verdicts: Array, labels: Sequence[str]) -> str:
    """What the least-movement plans require and exclude off the diagonal."""
    K = len(labels)
    upward = np.triu(np.ones((K, K), bool), 1)
    excluded = verdicts == "excluded"
    ruled_out = [
        f'every move in the direction of "{labels[end]}"'
        for end, side in ((-1, upward), (0, upward.T))
        if excluded[side].all()
    ]
    if not ruled_out:
        ruled_out = [f"{excluded[upward | upward.T].sum() or 'none'} of the {K * (K - 1)} moves"]
    required = np.argwhere((verdicts == "required") & (upward | upward.T))
    needed = listing(f'from "{labels[i]}" to "{labels[j]}"' for i, j in required)
    return (
        f"At both endpoints of D, the least-movement plans exclude {listing(ruled_out)}, and "
        f"require {f'some movement {needed}' if needed else 'no particular move'}. "
        "These plans are benchmarks, not estimates of who really moved."
    )


def cell_table(title: str, bounds: CellBounds, labels: Sequence[str], notes: Array) -> Table:
    rows = [
        [source]
        + [f"{span((low, high), 3)} {note}" for low, high, note in zip(lows, highs, row_notes)]
        for source, lows, highs, row_notes in zip(labels, bounds.low, bounds.high, notes)
    ]
    return Table(title, [["from \\ to", *labels], *rows])
