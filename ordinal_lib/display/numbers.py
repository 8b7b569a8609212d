"""Numbers, intervals and lists, as they are written in a sentence."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any


def number(value: float, digits: int = 4) -> str:
    """Fixed decimals, except that a positive value never prints as zero."""
    return f"{value:.1g}" if 0 < value < 0.5 * 10**-digits else f"{value:.{digits}f}"


def rounded(value: float, digits: int, way: Callable[[float], int] = round, sign: str = "") -> str:
    """To these decimals, or as many more as it takes not to print as zero what is not."""

    def units(digits: int) -> int:
        return way(round(value * 10**digits, 10))  # 0.3 - 0.2 is not to be rounded down to 0.099

    while value and not units(digits):
        digits += 1
    return f"{units(digits) / 10**digits:{sign if value else ''}.{digits}f}"


def span(bounds: Sequence[Any], digits: int = 4) -> str:
    return f"[{number(bounds[0], digits)}, {number(bounds[1], digits)}]"


def outward(bounds: Sequence[Any], digits: int = 4) -> str:
    """As `span`, but rounded outwards, so that a proven bound is still one in print."""
    return f"[{rounded(bounds[0], digits, math.floor)}, {rounded(bounds[1], digits, math.ceil)}]"


def from_to(bounds: Sequence[float], digits: int, *, outwards: bool, sign: str = "") -> str:
    """Such as "0.062 to 0.073", or one number if the two print alike."""
    ways: Sequence[Callable[[float], int]] = (math.floor, math.ceil) if outwards else (round, round)
    low, high = (rounded(end, digits, way, sign) for end, way in zip(bounds, ways))
    return low if low == high else f"{low} to {high}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listing(items: Iterable[str], most: int = 12) -> str:
    names = list(items)
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
