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
    outcomes: Sequence[int],
    size: int,
    base: int | None,
    design_effect: Any,
    what: str,
) -> Published:
    """Check percentages or fractions. Each belongs to one of `size` outcomes, which are numbered
    from 0 for nonresponse. Several may be added up, and then so is their rounding."""
    if isinstance(design_effect, bool) or not isinstance(design_effect, Real):
        design_effect = math.nan
    if not 1 <= design_effect <= (base or 1):
        raise ValueError(
            f"design_effect must be a number from 1 to the base, {base:,}."
            if base
            else "design_effect needs the base, n. Without one the shares are known exactly."
        )
    printed = (100 if figures.sum() < 2 else 1) * figures
    percent = np.bincount(outcomes, printed, size)
    rounding = np.bincount(outcomes, _steps(printed) / 2, size)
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


def _steps(percent: Array) -> Array:
    """What each figure was rounded to. Small ones are often printed with more decimals, so those
    under 10% say nothing of the ones above, and those under 1% nothing of the rest."""
    decimals = np.full(len(percent), MOST_DECIMALS)
    for fewer in reversed(range(MOST_DECIMALS)):
        decimals[np.isclose(percent, percent.round(fewer), rtol=SINGLE_PRECISION, atol=0)] = fewer
    size = np.where(percent > 0, np.digitize(percent * (1 + SINGLE_PRECISION), [1, 10]), 2)
    return 10.0 ** -np.array([decimals[size >= own].max() for own in size])
