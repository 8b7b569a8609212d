"""What `infer` returns for the Monte Carlo methods."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array
from ordinal_lib.designs.variance import Design
from ordinal_lib.display import Block, Table, number, outward, span
from ordinal_lib.identification.finding import Finding
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.result import cells_to_dict
from ordinal_lib.inference.monte_carlo.region import method_named
from ordinal_lib.transport import CellBounds, cell_bounds

from .confidence import Confidence, Settings

if TYPE_CHECKING:
    import pandas as pd

SIDES = ("low", "high")
NO_CELLS = 'This result has no cell bounds. Call infer() with cells=True and method="paper".'


@dataclass(frozen=True, eq=False)
class Witness:
    """An accepted point, each sample's missing share first, and the bound that it attains."""

    quantity: str
    side: str
    endpoint: str | None
    cell: tuple[int, int] | None
    value: float
    qx: Array
    qy: Array
    p_value: float
    lead: float  # how far the second-best start of the search fell short of `value`
    settled: bool

    def to_dict(self) -> dict[str, Any]:
        lists = {"qx": self.qx.tolist(), "qy": self.qy.tolist()}
        return vars(self) | lists | {"cell": self.cell and list(self.cell)}


@dataclass(frozen=True, eq=False)
class Certified:
    """Bounds that no accepted point can pass, proven as in docs/proof.md."""

    discrepancy: Interval
    movement: Interval
    _cells: tuple[CellBounds, ...] | None = field(repr=False)

    def cells(self, endpoint: str) -> CellBounds:
        which = checks.choice(endpoint, "endpoint", ENDPOINTS)
        if self._cells is None:
            raise ValueError(NO_CELLS)
        return self._cells[which]

    def around(self, witness: Witness) -> Interval:
        """The proven bounds on the quantity that this witness attains."""
        if witness.cell and witness.endpoint:
            return Interval(*(float(side[witness.cell]) for side in self.cells(witness.endpoint)))
        return self.movement if witness.quantity == "movement" else self.discrepancy

    def to_dict(self) -> dict[str, Any]:
        cells = self._cells and dict(zip(ENDPOINTS, map(cells_to_dict, self._cells)))
        return {
            "discrepancy": list(self.discrepancy),
            "movement": list(self.movement),
            "cells": cells,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Inference(Confidence):
    """Bounds on D, movement and the cells that accepted points attain. The crossings are outer
    bounds."""

    witnesses: tuple[Witness, ...]
    certified: Certified | None

    def finding(self) -> Finding:
        attained = Interval(self.witness("low").value, self.witness("high").value)
        proven = self.certified.discrepancy if self.certified else None
        return Finding(self.identified.threshold_weights, attained, proven, self.crossings)

    @staticmethod
    def sizes_used(design: Design, settings: Settings, shares: Sequence[float]) -> list[float]:
        return [method_named(settings.method).effective_size(design)]

    @property
    def movement(self) -> Interval:
        """Confidence bounds on the true average number of thresholds crossed."""
        (most,) = (witness.value for witness in self.witnesses if witness.quantity == "movement")
        return Interval(self.discrepancy.low, most)

    @property
    def settled(self) -> bool:
        """Whether a second start of the search came close to every reported extreme."""
        return all(witness.settled for witness in self.witnesses)

    def cells(self, endpoint: str) -> CellBounds:
        """Confidence bounds on every cell of the optimal plans at one endpoint of D."""
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        self._require_cells()
        K = len(self.identified.labels)
        tables = np.full((2, K, K), np.nan)
        for witness in self.witnesses:
            if witness.cell and witness.endpoint == endpoint:
                tables[SIDES.index(witness.side)][witness.cell] = witness.value
        return cell_bounds(*tables)

    def witness(
        self, side: str, *, cell: tuple[int, int] | None = None, endpoint: str | None = None
    ) -> Witness:
        """The accepted point behind one end of D, or of a cell (counted from 0) at an endpoint."""
        checks.choice(side, "side", SIDES)
        if cell is not None or endpoint is not None:
            checks.choice(endpoint, "endpoint", ENDPOINTS)
            self._require_cells()
        wanted = side, None if cell is None else tuple(cell), endpoint
        for witness in self.witnesses:
            bound = witness.side, witness.cell, witness.endpoint
            if bound == wanted and witness.quantity != "movement":
                return witness
        last = len(self.identified.labels) - 1
        raise ValueError(f"cell must be a (row, column) pair from 0 to {last}, not {cell!r}.")

    def frame(self, cells: bool) -> "pd.DataFrame":
        frame = self.identified.frame(cells)
        frame = frame.assign(plug_in_low=frame.low, plug_in_high=frame.high)
        frame[list(SIDES)] = _stacked(self, cells)
        is_cell = frame.quantity == "cell"
        verdicts = CellBounds(frame.low.to_numpy(), frame.high.to_numpy()).verdicts
        frame["verdict"] = frame.verdict.mask(is_cell, verdicts)
        if self.certified:
            low, high = _stacked(self.certified, cells).T
            proven = np.where(is_cell, CellBounds(low, high).verdicts == verdicts, np.array(None))
            return frame.assign(
                kind="attained", proven_low=low, proven_high=high, verdict_proven=proven
            )
        return frame.assign(kind="approximate")

    def bounds_to_dict(self) -> dict[str, Any]:
        return {
            "movement": list(self.movement),
            "cells": {endpoint: cells_to_dict(self.cells(endpoint)) for endpoint in ENDPOINTS}
            if self.settings.cells
            else None,
            "certified": self.certified and self.certified.to_dict(),
            "witnesses": [witness.to_dict() for witness in self.witnesses],
        }

    def _require_cells(self) -> None:
        if not self.settings.cells:
            raise ValueError(NO_CELLS)

    def further_blocks(self) -> list[Block]:
        found, proof = self.identified, self.certified
        blocks: list[Block] = [
            found.table(self._rows("D", "discrepancy"), self._rows("Real movement", "movement")),
            self.crossings_table(),
        ]
        if self.settings.cells:
            kind = f"attained by a search ({self.level()})"
            if proof:
                kind = f"attained, with the proven bounds ({self.level()}) below"
            proven = list(map(proof.cells, ENDPOINTS)) if proof else []
            attained = list(map(self.cells, ENDPOINTS))
            blocks += found.cell_blocks(kind, self.finding(), attained, proven)
        return [*blocks, self._witness_table()]

    def _rows(self, name: str, quantity: str) -> list[list[str]]:
        """The confidence level goes on the row that has the guarantee."""
        attained, sure = span(getattr(self, quantity), 3), f"{name}, {self.level()}"
        if not self.certified:
            return [[sure, attained, "attained by a search"]]
        proven = outward(getattr(self.certified, quantity), 3)
        return [
            [f"{name}, attained", attained, "by a search; the full interval is no shorter"],
            [sure, proven, "proven to hold the full interval"],
        ]

    def _witness_table(self) -> Table:
        rows = [["", "value", "p-value", "search", "shares, the missing one first"]]
        for witness in self.witnesses:
            if not witness.cell:
                name = "D" if witness.quantity == "discrepancy" else "Real movement"
                about = [number(witness.value, 3), f"{witness.p_value:.3g}"]
                state = "settled" if witness.settled else "NOT settled"
                source, target = (
                    " ".join(map("{:.3f}".format, q)) for q in (witness.qx, witness.qy)
                )
                rows += [[f"{name}, {witness.side}", *about, state, source], [*[""] * 4, target]]
        return Table(
            "Witnesses: accepted points that attain these bounds, source above target", rows
        )


def _stacked(bounds: Inference | Certified, cells: bool) -> Array:
    """(low, high) in the order of the frame's rows."""
    tables = [np.reshape(bounds.cells(e), (2, -1)).T for e in ENDPOINTS if cells]
    return np.vstack([bounds.discrepancy, bounds.movement, *tables])
