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

    def __init__(self, qx: Array, qy: Array, weights: Array) -> None:
        self.qx, self.qy, self.weights = qx, qy, weights

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        if endpoint == "upper":
            return next(self._farthest_pairs())
        return interpreted(allocations.closest_pair)(self.qx, self.qy, self.weights, 0)

    def endpoint(self, endpoint: str) -> float:
        return discrepancy(*self.allocation(endpoint), threshold_weights=self.weights)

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
    discrepancy: Interval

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
        return wording.plug_in(self.discrepancy, pair_names(self.x, self.y), self.threshold_weights)

    def to_frame(self) -> "pd.DataFrame":
        """One row per bounded quantity: D, then each cell at each endpoint."""
        import pandas as pd

        rows: list[tuple[Any, ...]] = [("discrepancy", None, None, None, *self.discrepancy, None)]
        for endpoint in ENDPOINTS:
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
            "settings": {"threshold_weights": list(self.threshold_weights)},
            "samples": [self.x.to_dict(), self.y.to_dict()],
            "identified": {
                "discrepancy": list(self.discrepancy),
                "cells": {endpoint: cells_to_dict(self.cells(endpoint)) for endpoint in ENDPOINTS},
            },
            "confidence": None,
        }

    def _at(self, qx: Array, qy: Array) -> IdentifiedSet:
        return IdentifiedSet(qx, qy, np.array(self.threshold_weights))

    def _table(self, *rows: list[str]) -> Table:
        x, y = self.x, self.y
        source, target = pair_names(x, y)
        title = (
            f"From {source} (n = {x.n:,}, {x.missing:,} missing) "
            f"to {target} (n = {y.n:,}, {y.missing:,} missing)"
        )
        plug_in = ["D, plug-in", span(self.discrepancy), "sharp; ignores sampling error"]
        return Table(title, [["", "bounds", "kind"], plug_in, *rows])

    def _blocks(self) -> list[Block]:
        return [self._table(), self.reading()]


def cells_to_dict(bounds: CellBounds) -> dict[str, Any]:
    tables = {"low": bounds.low, "high": bounds.high, "verdicts": bounds.verdicts}
    return {name: table.tolist() for name, table in tables.items()}


def identify(x: Sample, y: Sample, *, threshold_weights: ArrayLike | None = None) -> Identification:
    """The sharp interval for D, and the cell bounds at its ends, from the samples' own shares.

    >>> identify(Sample([0, 2, 0], missing=2), Sample([2, 0, 2])).discrepancy
    Interval(low=0.5, high=1.0)
    """
    x, y = align(x, y)
    weights = checks.threshold_weights(threshold_weights, len(x.counts))
    found = IdentifiedSet(x.shares, y.shares, weights)
    high = found.endpoint("upper")
    interval = Interval(min(found.endpoint("lower"), high), high)
    return Identification(x, y, tuple(weights.tolist()), interval)
