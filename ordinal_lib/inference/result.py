"""What `infer` returns."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ordinal_lib import checks
from ordinal_lib.checks import Array
from ordinal_lib.display import Block, Printable, outward, sentences, span
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.result import Identification, cell_table, cells_to_dict
from ordinal_lib.inference.monte_carlo.region import METHODS
from ordinal_lib.samples.sample import has_design
from ordinal_lib.transport.plans import CellBounds, cell_bounds, envelope

if TYPE_CHECKING:
    import pandas as pd

SIDES = ("low", "high")
NO_CELLS = 'This result has no cell bounds. Call infer() with cells=True and method="paper".'


@dataclass(frozen=True)
class Settings:
    B: int
    alpha: float
    seed: int
    method: str
    cells: bool
    budget: int
    restarts: int
    search_seed: int

    def describe(self) -> str:
        test = METHODS[self.method].title
        return f"{test} with alpha = {self.alpha:g}, B = {self.B}, seed = {self.seed}."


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
class Inference(Printable):
    """Confidence bounds that hold together: the extremes that accepted points attain."""

    identified: Identification
    settings: Settings
    witnesses: tuple[Witness, ...]
    certified: Certified | None

    @property
    def discrepancy(self) -> Interval:
        return Interval(self.witness("low").value, self.witness("high").value)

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

    def reading(self) -> str:
        """The result in plain sentences."""
        proof = self.certified
        parts = [
            self.identified.reading(),
            sentences.confidence(
                self.discrepancy, self.level(), proof.discrepancy if proof else None
            ),
        ]
        if self.settings.cells:
            verdicts = _verdicts_at_both_endpoints(self)
            proven = np.array_equal(_verdicts_at_both_endpoints(proof), verdicts) if proof else None
            parts.append(sentences.moves(verdicts, self.identified.labels, proven))
        return " ".join(parts)

    def to_frame(self) -> "pd.DataFrame":
        """One row per bounded quantity, with the plug-in bounds beside the confidence bounds."""
        return self.frame(self.settings.cells)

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

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        record = self.identified.to_dict()
        record["settings"] = asdict(self.settings) | record["settings"]
        record["confidence"] = {
            "kind": sentences.kind(has_design(self.identified.x, self.identified.y)),
            "discrepancy": list(self.discrepancy),
            "movement": list(self.movement),
            "cells": {endpoint: cells_to_dict(self.cells(endpoint)) for endpoint in ENDPOINTS}
            if self.settings.cells
            else None,
            "certified": self.certified and self.certified.to_dict(),
            "settled": self.settled,
            "witnesses": [witness.to_dict() for witness in self.witnesses],
        }
        return record

    def _require_cells(self) -> None:
        if not self.settings.cells:
            raise ValueError(NO_CELLS)

    def level(self) -> str:
        return sentences.level(
            self.settings.alpha, has_design(self.identified.x, self.identified.y)
        )

    def blocks(self) -> list[Block]:
        proof, level, labels = self.certified, self.level(), self.identified.labels
        rows = [[f"D, {level}", span(self.discrepancy), "attained by a search"]]
        if proof:
            rows.append(["", outward(proof.discrepancy), "proven to hold the exact interval"])
        movement = [f"Real movement, {level}", span(self.movement), "attained by a search"]
        blocks: list[Block] = [self.identified.table(rows, [movement])]
        for endpoint in ENDPOINTS if self.settings.cells else ():
            title = f"Cells at the {endpoint} endpoint of D, {level}: attained"
            title += ", with the proven bounds below" if proof else ""
            outer = proof.cells(endpoint) if proof else None
            blocks.append(cell_table(title, self.cells(endpoint), labels, outer))
        state = "settled" if self.settled else "had NOT settled: raise the budget"
        scope = (
            "" if METHODS[self.settings.method].has_cells else " This method gives no cell bounds."
        )
        return [*blocks, self.reading(), f"{self.settings.describe()} The search {state}.{scope}"]


def _verdicts_at_both_endpoints(bounds: Inference | Certified) -> Array:
    return envelope(map(bounds.cells, ENDPOINTS)).verdicts


def _stacked(bounds: Inference | Certified, cells: bool) -> Array:
    """(low, high) in the order of the frame's rows."""
    tables = [np.reshape(bounds.cells(e), (2, -1)).T for e in ENDPOINTS if cells]
    return np.vstack([bounds.discrepancy, bounds.movement, *tables])
