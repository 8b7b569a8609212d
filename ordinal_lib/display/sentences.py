"""Sentences that say what a result means, whatever the data."""

from collections.abc import Sequence

import numpy as np

from ordinal_lib.checks import Array

from .numbers import listing, number, outward, span


def unit(weights: Sequence[float]) -> str:
    return "thresholds" if set(weights) == {1} else "weighted thresholds"


def kind(approximate: bool) -> str:
    return "approximate" if approximate else "attained"


def level(alpha: float, approximate: bool) -> str:
    hedge = "approximate " if approximate else ""
    return f"{hedge}{100 * (1 - alpha):.5g}% confidence"


def assumption(share: float) -> list[str]:
    rest = f"{100 * (1 - share):.4g}% of the nonrespondents"
    return [f"This assumes that {rest} resemble the respondents."] if share < 1 else []


def breakdown(opening: str, share: float | None) -> str:
    if share is None:
        return f"{opening}, the change survives whatever the nonrespondents would have said."
    if share == 0:
        return f"{opening}, no change is established even if nonresponse is wholly random."
    return f"{opening}, the change breaks down once {share:.1%} of nonresponse may be nonrandom."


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


def confidence(interval: Sequence[float], level: str, proven: Sequence[float] | None) -> str:
    opening = (
        "Allowing for sampling error as well as nonresponse, the "
        f"{level} interval for D is {span(interval, 3)}"
    )
    if proven:
        opening += f" as attained by a search, and proven to lie within {outward(proven, 3)}"
    if interval[0] == 0:
        return f"{opening}. It includes zero, so these data do not establish a change."
    if proven and proven[0] == 0:
        return f"{opening}. The search points to a change, but the proof does not rule out zero."
    return f"{opening}. It excludes zero, so the distribution changed."


def moves(verdicts: Array, labels: Sequence[str], proven: bool | None) -> str:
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
        + {
            True: "These verdicts are proven. ",
            False: "Some verdicts rest on the search alone. ",
            None: "",
        }[proven]
        + "These plans are benchmarks, not estimates of who really moved."
    )
