"""What `identify` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ordinal_lib import checks
from ordinal_lib.checks import Array
from ordinal_lib.display import Block, Printable, Table, outward, sentences, span
from ordinal_lib.samples.names import pair_names, pair_title
from ordinal_lib.samples.sample import Sample
from ordinal_lib.transport.plans import CellBounds

from .identified_set import ENDPOINTS, IdentifiedSet, Interval

if TYPE_CHECKING:
    import pandas as pd


FORMAT = 1

Row: TypeAlias = Sequence[str]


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
        return self.set_at(self.x.shares, self.y.shares).allocation(endpoint)

    def cells(self, endpoint: str) -> CellBounds:
        """Cell bounds over every optimal plan of every allocation that attains this endpoint."""
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        return self.set_at(self.x.shares, self.y.shares).cells(endpoint)

    def reading(self) -> str:
        """The result in plain sentences."""
        bounds = sentences.plug_in(
            self.discrepancy, pair_names(self.x, self.y), self.threshold_weights
        )
        return " ".join([bounds, *sentences.assumption(self.nonrandom_share)])

    def to_frame(self) -> "pd.DataFrame":
        """One row per bounded quantity: D, the movement, then each cell at each endpoint."""
        return self.frame(cells=True)

    def frame(self, cells: bool) -> "pd.DataFrame":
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

    def set_at(self, qx: Array, qy: Array) -> IdentifiedSet:
        """The identified set at other observable shares, under the same assumptions."""
        return IdentifiedSet(qx, qy, np.array(self.threshold_weights), self.nonrandom_share)

    def table(self, discrepancy: Sequence[Row] = (), movement: Sequence[Row] = ()) -> Table:
        """Each plug-in row, followed by any further rows about the same quantity."""
        kind = "sharp; ignores sampling error"
        rows = [
            ["", "bounds", "kind"],
            ["D, plug-in", span(self.discrepancy), kind],
            *discrepancy,
            ["Real movement, plug-in", span(self.movement), kind],
            *movement,
        ]
        return Table(pair_title(self.x, self.y), rows)

    def blocks(self) -> list[Block]:
        return [self.table(), self.reading()]


def cells_to_dict(bounds: CellBounds) -> dict[str, Any]:
    tables = {"low": bounds.low, "high": bounds.high, "verdicts": bounds.verdicts}
    return {name: table.tolist() for name, table in tables.items()}


def cell_table(
    title: str, bounds: CellBounds, labels: Sequence[str], proven: CellBounds | None = None
) -> Table:
    rows = [["from \\ to", *labels]]
    for i, (source, verdicts) in enumerate(zip(labels, bounds.verdicts)):
        ends = zip(bounds.low[i], bounds.high[i])
        rows.append([source, *(f"{span(e, 3)} {verdict}" for e, verdict in zip(ends, verdicts))])
        if proven:
            notes = np.where(proven.verdicts[i] == verdicts, "(proven)", "(unproven)")
            ends = zip(proven.low[i], proven.high[i])
            rows.append(["", *(f"{outward(e, 3)} {note}" for e, note in zip(ends, notes))])
    return Table(title, rows)
