"""What two samples' shares imply when the nonrespondents could be anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import allocations, checks, wording
from .checks import Array
from .compiled import interpreted
from .display import Block, Printable, Table, span
from .measures import discrepancy
from .plans import CellBounds, envelope, plan_bounds
from .samples import Sample, align, pair_names

if TYPE_CHECKING:
    import pandas as pd

ENDPOINTS = ("lower", "upper")
FORMAT = 1


class Interval(NamedTuple):
    low: float
    high: float


class IdentifiedSet:
    """The sharp bounds at one pair of observable shares. Its arguments are taken on trust."""

    def __init__(self, qx: Array, qy: Array, weights: Array, share: float = 1.0) -> None:
        self.qx, self.qy = (interpreted(allocations.partly_random)(q, share) for q in (qx, qy))
        self.weights = weights

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        if endpoint == "upper":
            return next(self._farthest_pairs())
        return interpreted(allocations.closest_pair)(self.qx, self.qy, self.weights, 0)

    def endpoint(self, endpoint: str) -> float:
        return discrepancy(*self.allocation(endpoint), threshold_weights=self.weights)

    def most_movement(self) -> float:
        return float(interpreted(allocations.most_movement)(self.qx, self.qy, self.weights))

    def cells(self, endpoint: str) -> CellBounds:
        pairs = self._closest_pairs() if endpoint == "lower" else self._farthest_pairs()
        distinct = {np.round(pair, 15).tobytes(): pair for pair in pairs}
        return envelope(plan_bounds(mu, nu) for mu, nu in distinct.values())

    def _farthest_pairs(self) -> Iterator[tuple[Array, Array]]:
        table = interpreted(allocations.corner_discrepancies)(self.qx, self.qy, self.weights)
        table = table[: None if self.qx[0] else 1, : None if self.qy[0] else 1]
        corner = interpreted(allocations.corner)
        for i, j in np.argwhere(table >= table.max() - allocations.TIE * self.weights.sum()):
            yield corner(self.qx, i), corner(self.qy, j)

    def _closest_pairs(self) -> Iterator[tuple[Array, Array]]:
        """Enough of the closest pairs to attain every cell's bounds."""
        for k in range(len(self.weights) + 1):
            for first in (k - 1, k):
                for sign in (1, -1):
                    yield allocations.nudged_pair(self.qx, self.qy, self.weights, first, k, sign)


@dataclass(frozen=True, repr=False)
class Identification(Printable):
    """Plug-in bounds: they allow for any nonresponse, but not for sampling error."""

    x: Sample
    y: Sample
    threshold_weights: tuple[float, ...]
    nonrandom_share: float
    discrepancy: Interval
    movement: Interval  # the true average number of thresholds crossed: least D to greatest M

    @property
    def labels(self) -> tuple[str, ...]:
        return self.x.labels

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        """Full distributions (mu, nu), nonrespondents placed, that attain an endpoint of D."""
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        return self._at(self.x.shares, self.y.shares).allocation(endpoint)

    def cells(self, endpoint: str) -> CellBounds:
        """Cell bounds over every optimal plan of every allocation that attains this endpoint."""
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        return self._at(self.x.shares, self.y.shares).cells(endpoint)

    def reading(self) -> str:
        """The result in plain sentences."""
        bounds = wording.plug_in(
            self.discrepancy, pair_names(self.x, self.y), self.threshold_weights
        )
        return " ".join([bounds, *wording.assumption(self.nonrandom_share)])

    def to_frame(self) -> "pd.DataFrame":
        """One row per bounded quantity: D, the movement, then each cell at each endpoint."""
        return self._frame(cells=True)

    def _frame(self, cells: bool) -> "pd.DataFrame":
        import pandas as pd

        rows: list[tuple[Any, ...]] = [
            (name, None, None, None, *getattr(self, name), None)
            for name in ("discrepancy", "movement")
        ]
        for endpoint in ENDPOINTS if cells else ():
            bounds = self.cells(endpoint)
            for (i, j), verdict in np.ndenumerate(bounds.verdicts):
                ends = bounds.low[i, j], bounds.high[i, j]
                rows.append(("cell", endpoint, self.labels[i], self.labels[j], *ends, str(verdict)))
        columns = ["quantity", "endpoint", "source", "target", "low", "high", "verdict"]
        return pd.DataFrame(rows, columns=columns)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        return {
            "format": FORMAT,
            "kind": "comparison",
            "settings": {
                "threshold_weights": list(self.threshold_weights),
                "nonrandom_share": self.nonrandom_share,
            },
            "samples": [self.x.to_dict(), self.y.to_dict()],
            "identified": {
                "discrepancy": list(self.discrepancy),
                "movement": list(self.movement),
                "cells": {endpoint: cells_to_dict(self.cells(endpoint)) for endpoint in ENDPOINTS},
            },
            "confidence": None,
        }

    def _at(self, qx: Array, qy: Array) -> IdentifiedSet:
        return IdentifiedSet(qx, qy, np.array(self.threshold_weights), self.nonrandom_share)

    def _table(self, *rows: list[str]) -> Table:
        kind = "sharp; ignores sampling error"
        plug_in = [
            ["D, plug-in", span(self.discrepancy), kind],
            ["Real movement, plug-in", span(self.movement), kind],
        ]
        return Table(
            wording.pair(self.x, self.y),
            [["", "bounds", "kind"], plug_in[0], *rows[:-1], plug_in[1], *rows[-1:]],
        )

    def _blocks(self) -> list[Block]:
        return [self._table(), self.reading()]


def cells_to_dict(bounds: CellBounds) -> dict[str, Any]:
    tables = {"low": bounds.low, "high": bounds.high, "verdicts": bounds.verdicts}
    return {name: table.tolist() for name, table in tables.items()}


def identify(
    x: Sample, y: Sample, *, threshold_weights: ArrayLike | None = None, nonrandom_share: float = 1
) -> Identification:
    """The sharp interval for D, and the cell bounds at its ends, from the samples' own shares.

    `nonrandom_share` of the nonrespondents may be anywhere; the rest are like the respondents.

    >>> identify(Sample([0, 2, 0], missing=2), Sample([2, 0, 2])).discrepancy
    Interval(low=0.5, high=1.0)
    """
    x, y = align(x, y)
    weights = checks.threshold_weights(threshold_weights, len(x.counts))
    share = checks.fraction(nonrandom_share, "nonrandom_share", ends=True)
    found = IdentifiedSet(x.shares, y.shares, weights, share)
    high = found.endpoint("upper")
    interval = Interval(min(found.endpoint("lower"), high), high)
    movement = Interval(interval.low, max(found.most_movement(), high))
    return Identification(x, y, tuple(weights.tolist()), share, interval, movement)
