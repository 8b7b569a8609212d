"""Phrases that every kind of result shares."""

import math
from collections.abc import Sequence

PLUG_IN = "in the samples"
UNSETTLED = "The search had NOT settled: raise the budget."
WHATEVER = "whatever those who skipped the question would have said"
REFUSALS = "Nothing here speaks for people who refused the whole survey."


def unit(weights: Sequence[float]) -> str:
    return "steps" if set(weights) == {1} else "weighted steps"


def weighting(weights: Sequence[float]) -> list[str]:
    if set(weights) == {1}:
        return []
    return [f"The threshold weights are {', '.join(f'{weight:g}' for weight in weights)}."]


def meaning_of_d(weights: Sequence[float]) -> str:
    meaning = f"D is the least average move that makes the change, in {unit(weights)} per person."
    return " ".join([meaning, *weighting(weights)])


def level(alpha: float, approximate: bool) -> str:
    hedge = "approximate " if approximate else ""
    digits = 3 - math.floor(math.log10(alpha))  # so that it never rounds to 100
    return f"{hedge}{100 * (1 - alpha):.{digits}g}% confidence"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def search_alone(where: str = "") -> str:
    opening = f"The search points to a change {where}".rstrip()
    return f"{opening}, but the proof does not rule out zero."


def unsettled_for(what: str) -> str:
    return f"The search had not settled for {what}. Raise budget."


def sampling(approximate: bool) -> str:
    if approximate:
        return (
            "The samples are taken to be independent. They enter with any survey weights, at the "
            "effective sizes of their designs."
        )
    return "The data are taken to be independent simple random samples."


def nonresponse(share: float) -> str:
    if share == 1:
        return f"The bounds hold {WHATEVER}."
    rest = f"{100 * (1 - share):.4g}% of those who skipped the question"
    return f"The bounds assume that {rest} resemble those who answered."
