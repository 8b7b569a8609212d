"""Percentages as they were published, and the tables of counts that they may have come from."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils.checks import Array

MOST_DECIMALS = 4  # of a percentage; one with more is taken as rounded to these
SINGLE_PRECISION = 2e-7  # relative
SLACK = 1e-7  # of a point or a person, so that a figure exactly on a limit is inside it


class Published(NamedTuple):
    """A distribution that was given as shares. Each tuple has the missing share first."""

    percent: tuple[float, ...]
    rounding: tuple[float, ...]  # how many points each may be out by
    base: int | None  # None for a known distribution, which is taken as exact
    design_effect: float = 1.0

    @property
    def shares(self) -> Array:
        return np.array(self.percent) / sum(self.percent)

    @property
    def step(self) -> float:
        """The points that the figures were rounded to."""
        return 2 * min(filter(None, self.rounding))

    @property
    def is_exact(self) -> bool:
        """Whether the figures can be those of a simple random sample, so that whole counts fit."""
        low, high = self._whole_limits()
        fit = (low <= high).all() and low.sum() <= (self.base or 0) <= high.sum()
        return bool(fit) and self.design_effect == 1

    def limits(self) -> tuple[Array, Array]:
        """The least and the most people, out of the base, that each figure can stand for."""
        return self._whole_limits() if self.is_exact else self._limits()

    def _limits(self) -> tuple[Array, Array]:
        low, high = (np.add(self.percent, np.multiply(way, self.rounding)) for way in (-1, 1))
        per_point = (self.base or 0) / 100
        return low.clip(0) * per_point, high * per_point

    def _whole_limits(self) -> tuple[Array, Array]:
        low, high = self._limits()
        return np.ceil(low - SLACK).clip(0), np.floor(high + SLACK)

    def counts(self) -> Array:
        """The base divided in proportion to the figures, by the largest remainders."""
        exact = self.shares * (self.base or 0)
        floor = np.floor(exact)
        return least_table(floor - exact, floor, floor + 1, self.base or 0).astype(np.int64)

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"percent": list(self.percent), "rounding": list(self.rounding)}


def least_table(scores: Array, low: Array, high: Array, total: float) -> Array:
    """For each row of scores, the table within these limits that is stochastically the least: each
    outcome starts at its lower limit, and whoever is left goes to the lowest scores first."""
    order = np.argsort(scores, axis=-1, kind="stable")
    room = (high - low)[order]
    given = np.clip(total - low.sum() - (np.cumsum(room, axis=-1) - room), 0, room)
    return low + np.take_along_axis(given, np.argsort(order, axis=-1), axis=-1)


def published(
    figures: Array,
    rows: Sequence[int],
    base: int | None,
    design_effect: Any,
    what: str,
    as_printed: Array | None = None,
) -> Published:
    """Check percentages or fractions, the missing one first. `rows` says how many rounded figures
    were added up to make each, and `as_printed` has those figures if any were."""
    if isinstance(design_effect, bool) or not isinstance(design_effect, Real):
        design_effect = math.nan
    if not 1 <= design_effect <= (base or 1):
        raise ValueError(
            f"design_effect must be a number from 1 to the base, {base:,}."
            if base
            else "design_effect needs the base, n. Without one the shares are known exactly."
        )
    unit = 100 if figures.sum() < 2 else 1
    percent, step = unit * figures, _step(unit * (figures if as_printed is None else as_printed))
    rounding = step / 2 * np.array(rows)
    if abs(percent.sum() - 100) > rounding.sum() + SLACK:
        remedy = (
            "Add any answer that was left out, and give the share who did not answer as missing."
        )
        if percent.sum() > 100:
            remedy = (
                "Leave out any subtotal, and give every figure, missing too, as a share of the "
                "same people."
            )
        raise ValueError(
            f"In {what}, the figures add up to {figures.sum():,.12g}, but percentages must add "
            f"up to 100, and fractions to 1, apart from rounding. {remedy} If these are "
            "counts, divide them by their total."
        )
    if percent[0] + rounding[0] >= 100:
        raise ValueError(f"In {what}, the figures leave nobody who answered. Check missing.")
    percent, rounding = np.round(percent, 12), np.round(rounding, 12)
    return Published(tuple(percent.tolist()), tuple(rounding.tolist()), base, float(design_effect))


def _step(percent: Array) -> float:
    """The coarsest rounding that the figures show. Those under 1% are often printed with a further
    decimal, so they have no say."""
    telling = percent[percent >= 1] if percent.max() >= 1 else percent
    for decimals in range(MOST_DECIMALS):
        if np.allclose(telling, telling.round(decimals), rtol=SINGLE_PRECISION, atol=0):
            return 10.0**-decimals
    return 10.0**-MOST_DECIMALS
