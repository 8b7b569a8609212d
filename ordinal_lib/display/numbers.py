"""Numbers, intervals and lists, as they are written in a sentence."""

import math
from collections.abc import Iterable, Sequence
from typing import Any


def number(value: float, digits: int = 4) -> str:
    """Fixed decimals, except that a positive value never prints as zero."""
    return f"{value:.1g}" if 0 < value < 0.5 * 10**-digits else f"{value:.{digits}f}"


def span(bounds: Sequence[Any], digits: int = 4) -> str:
    return f"[{number(bounds[0], digits)}, {number(bounds[1], digits)}]"


def outward(bounds: Sequence[Any], digits: int = 4) -> str:
    """As `span`, but rounded outwards, so that a proven bound is still one in print."""
    scale = 10**digits
    return span(
        (math.floor(bounds[0] * scale) / scale, math.ceil(bounds[1] * scale) / scale), digits
    )


def listing(items: Iterable[str], most: int = 12) -> str:
    names = list(items)
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
