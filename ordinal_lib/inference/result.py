"""What `infer` returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array
from ordinal_lib.display import Block, Table, number, outward, span
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import CHANGED, Finding
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.result import (
    Identification,
    cells_to_dict,
    intervals_to_list,
    moves_to_dict,
)
from ordinal_lib.identification.transitions import Transitions
from ordinal_lib.results import Answer, Result
from ordinal_lib.samples import Sample, is_approximate
from ordinal_lib.transport import CellBounds, cell_bounds

from .direct.bounds import p_value_of_equality
from .settings import Settings
from .wording import (
    advice,
    design_note,
    is_equivalent,
    method_notes,
    p_value_note,
    with_equivalence,
)

if TYPE_CHECKING:
    import pandas as pd

SIDES = ("low", "high")
NO_CELLS = 'This result has no cell bounds. Call infer() with cells=True and method="paper".'
NO_SEARCH = 'The direct method gives no cells or witnesses. For those, use method="paper".'


@dataclass(frozen=True, eq=False)
class Witness:
    """A candidate that the Monte Carlo test accepts, and the inner bound that it attains.

    Attributes
    ----------
    qx, qy : ndarray
        Each population's observable shares, the missing share first.
    p_value : float
        The candidate's Monte Carlo p-value.
    value : float
        The bound that it attains.
    quantity : str
        "discrepancy", "movement" or "cell".
    side : str
        "low" or "high".
    endpoint : str or None
        For a cell, "lower" or "upper".
    cell : (int, int) or None
        For a cell, its row and column.
    lead : float
        How far the second-best start of the search fell short of this value.
    settled : bool
        Whether that is within the tolerance, and the budget was at least 500.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([600, 400], missing=10), ol.Sample([300, 700])
    >>> result = ol.infer(x, y, B=99, cells=False)
    >>> result.witness("low").p_value > 0.05
    True
    """

    quantity: str
    side: str
    endpoint: str | None
    cell: tuple[int, int] | None
    value: float
    qx: Array
    qy: Array
    p_value: float
    lead: float
    settled: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as plain JSON types."""
        lists = {"qx": self.qx.tolist(), "qy": self.qy.tolist()}
        return vars(self) | lists | {"cell": self.cell and list(self.cell)}


@dataclass(frozen=True, eq=False)
class Certified:
    """Outer bounds, which contain the exact projection of the confidence region.

    No accepted candidate can pass them, so they have the finite-sample guarantee however well
    the search did.

    Attributes
    ----------
    discrepancy : Interval
        The outer bound on D.
    movement : Interval
        The outer bound on individual-level movement.

    References
    ----------
    docs/proof.md has the proof.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([600, 400], missing=10), ol.Sample([300, 700])
    >>> result = ol.infer(x, y, B=99, cells=False)
    >>> result.certified.discrepancy.high >= result.discrepancy.high
    True
    """

    discrepancy: Interval
    movement: Interval
    _cells: tuple[CellBounds, ...] | None = field(repr=False)

    def cells(self, endpoint: str) -> CellBounds:
        """Return outer confidence bounds on the cells of the optimal transport plans.

        Parameters
        ----------
        endpoint : {"lower", "upper"}
            The endpoint of the identified interval for D.

        Returns
        -------
        CellBounds
            Bounds that contain those of ``Inference.cells``.

        Raises
        ------
        ValueError
            If the result was not computed with ``cells=True`` and ``method="paper"``.
        """
        which = checks.choice(endpoint, "endpoint", ENDPOINTS)
        if self._cells is None:
            raise ValueError(NO_CELLS)
        return self._cells[which]

    def around(self, witness: Witness) -> Interval:
        # The outer bounds on the quantity that this witness attains.
        if witness.cell and witness.endpoint:
            return Interval(*(float(side[witness.cell]) for side in self.cells(witness.endpoint)))
        return self.movement if witness.quantity == "movement" else self.discrepancy

    def to_dict(self) -> dict[str, Any]:
        """Return the bounds as plain JSON types."""
        cells = self._cells and dict(zip(ENDPOINTS, map(cells_to_dict, self._cells)))
        return {
            "discrepancy": list(self.discrepancy),
            "movement": list(self.movement),
            "cells": cells,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Inference(Result):
    """Simultaneous confidence bounds, as `infer` returns them.

    Print the result for a summary. Under a survey design all the bounds are approximate.

    Attributes
    ----------
    discrepancy : Interval
        The confidence interval for D. For the Monte Carlo methods it is an inner bound, from
        the search.
    crossings : tuple of Interval
        Bounds on the CDF difference F_x(k) - F_y(k) at each of the K - 1 thresholds. It is
        positive if y's answers lie later on the scale. These are never inner bounds. They are
        None only in a stored result that has none.
    mean_difference : Interval or None
        Bounds on y's mean rank less x's, simultaneous with the others and never inner bounds.
        With threshold weights, the ranks are replaced by the running sums of the weights.
    p_value : float or None
        The direct method's p-value for "the two distributions are the same". It is at most alpha
        exactly when the result says that they differ. None for the other methods.
    equivalent : bool or None
        Whether the printed confidence bound on D is under the margin. None if none was given.
        Under a survey design a Monte Carlo method has only an inner bound, which must have settled.
    certified : Certified or None
        The outer bounds. None for the direct method, which needs none, and under a survey
        design.
    movement : Interval or None
        Inner bounds on individual-level movement.
    moves : dict of str to Interval, or None
        For an unweighted panel, a confidence interval for each of the shares who moved "up",
        "stayed" and moved "down". They are not simultaneous. Any other panel has only the plug-in
        bounds, ``.identified.moves``.
    identified : Identification
        The plug-in bounds, and the samples.
    settings : Settings
        The arguments that the result was computed with.
    settled : bool
        Whether the starts of the search agreed.
    witnesses : tuple of Witness
        The accepted candidate behind each inner bound. Empty for the direct method.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> result = ol.infer(x, y, method="direct")
    >>> result.discrepancy.low < result.identified.discrepancy.low
    True
    """

    KIND = Identification.KIND

    identified: Identification
    settings: Settings
    discrepancy: Interval
    crossings: tuple[Interval, ...] | None
    witnesses: tuple[Witness, ...] = ()
    certified: Certified | None = None
    mean_difference: Interval | None = None

    @cached_property
    def p_value(self) -> float | None:
        """The least alpha at which the direct method finds that the distributions differ."""
        if self.settings.searched:
            return None
        differ = self.finding().verdict == CHANGED
        return p_value_of_equality(self.identified, self.settings.alpha, differ)

    @property
    def equivalent(self) -> bool | None:
        """Whether the printed confidence bound on D is under the margin, if there is one."""
        finding = self.finding()
        # An inner bound errs towards equivalence, so one that has not settled cannot show it.
        reliable = not finding.by_search_alone or self.witness("high").settled
        return is_equivalent(finding.quoted, self.settings.margin) and reliable

    @property
    def movement(self) -> Interval | None:
        """Inner bounds on individual-level movement, or None for the direct method."""
        most = [witness.value for witness in self.witnesses if witness.quantity == "movement"]
        return Interval(self.discrepancy.low, *most) if self.settings.searched else None

    @property
    def moves(self) -> dict[str, Interval] | None:
        """For an unweighted panel, intervals for the shares who moved up, stayed and moved down."""
        panel = None if self.approximate else Transitions.of(*self.samples())
        return panel.confidence(self.settings.alpha) if panel else None

    @property
    def settled(self) -> bool:
        """Whether a second start of the search came close to every reported extreme."""
        return all(witness.settled for witness in self.witnesses)

    @property
    def approximate(self) -> bool:
        return is_approximate(*self.samples())

    def cells(self, endpoint: str) -> CellBounds:
        """Return inner confidence bounds on the cells of the optimal transport plans.

        Parameters
        ----------
        endpoint : {"lower", "upper"}
            The endpoint of the identified interval for D.

        Returns
        -------
        CellBounds
            The extremes that the search found. ``.certified.cells`` has the outer bounds.

        Raises
        ------
        ValueError
            If the result was not computed with ``cells=True`` and ``method="paper"``.
        """
        self._require_cells(endpoint)
        K = len(self.identified.labels)
        tables = np.full((2, K, K), np.nan)
        for witness in self.witnesses:
            if witness.cell and witness.endpoint == endpoint:
                tables[SIDES.index(witness.side)][witness.cell] = witness.value
        return cell_bounds(*tables)

    def witness(
        self, side: str, *, cell: tuple[int, int] | None = None, endpoint: str | None = None
    ) -> Witness:
        """Return the accepted candidate that attains one bound on D, or on a cell.

        Parameters
        ----------
        side : {"low", "high"}
            Which bound.
        cell : (int, int), optional
            The row and the column of a cell, counted from 0. By default the bound is on D.
        endpoint : {"lower", "upper"}, optional
            For a cell, the endpoint of D at which it is bounded.

        Returns
        -------
        Witness
            The candidate, with its p-value.

        Raises
        ------
        ValueError
            If the result has no such bound, as with the direct method.
        """
        if cell is not None or endpoint is not None or not self.settings.searched:
            self._require_cells(endpoint)
        checks.choice(side, "side", SIDES)
        wanted = side, None if cell is None else tuple(cell), endpoint
        for witness in self.witnesses:
            bound = witness.side, witness.cell, witness.endpoint
            if bound == wanted and witness.quantity != "movement":
                return witness
        last = len(self.identified.labels) - 1
        raise ValueError(f"cell must be a (row, column) pair from 0 to {last}, not {cell!r}.")

    def _require_cells(self, endpoint: str | None) -> None:
        if not self.settings.cells:
            raise ValueError(NO_CELLS if self.settings.searched else NO_SEARCH)
        checks.choice(endpoint, "endpoint", ENDPOINTS)

    def samples(self) -> tuple[Sample, Sample]:
        return self.identified.samples()

    def finding(self) -> Finding:
        searched = self.settings.searched
        outer = self.certified.discrepancy if self.certified else None
        if not (searched or self.approximate):  # the direct bounds are outer bounds already
            outer = self.discrepancy
        weights = self.identified.threshold_weights
        return Finding(
            weights, self.discrepancy, outer, self.crossings, self.mean_difference, searched
        )

    def level(self) -> str:
        return wording.level(self.settings.alpha, self.approximate)

    def reading(self) -> str:
        """Return the result in plain sentences, to start a paragraph from."""
        return self.identified.paragraph(self.answer(), self.finding(), self.level())

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each bounded quantity, with the plug-in bounds beside the confidence
        bounds. Only the direct method has rows for the CDF differences.

        After a search, ``low``, ``high`` and ``verdict`` come from the inner bounds. The outer
        bounds, which are the ones to quote, are ``proven_low`` and ``proven_high``, and
        ``verdict_proven`` says whether they give the same verdict.
        """
        return self.frame(self.settings.cells)

    def frame(self, cells: bool) -> pd.DataFrame:
        frame = _search_frame(self, cells) if self.settings.searched else _direct_frame(self)
        return frame.assign(kind=self.settings.kind(self.approximate))

    def record(self) -> dict[str, Any]:
        record = self.identified.record()
        cells = {e: cells_to_dict(self.cells(e)) for e in ENDPOINTS if self.settings.cells}
        record["settings"] = asdict(self.settings) | record["settings"]
        record["fingerprint"] = self.settings.fingerprint(self.samples())
        record["confidence"] = {
            "kind": self.settings.kind(self.approximate),
            "discrepancy": list(self.discrepancy),
            "crossings": intervals_to_list(self.crossings),
            "mean_difference": self.mean_difference and list(self.mean_difference),
            "p_value": self.p_value,
            "equivalent": self.equivalent,
            "settled": self.settled,
            "movement": self.movement and list(self.movement),
            "moves": moves_to_dict(self.moves),
            "cells": cells or None,
            "certified": self.certified and self.certified.to_dict(),
            "witnesses": [witness.to_dict() for witness in self.witnesses],
        }
        return record

    def answer(self) -> Answer:
        found, finding, settings = self.identified, self.finding(), self.settings
        unit = f" {wording.unit(finding.weights)}"
        verdict = found.sentences(finding, self.level(), p_value_note(self.p_value, settings.alpha))
        verdict = with_equivalence(
            verdict, self.equivalent, finding.quoted, settings.margin, unit, "D"
        )
        notes = [
            found.table_note(),
            *found.moves_note(),
            *design_note(found.x, found.y, settings, [found.nonrandom_share]),
            *method_notes(settings, [self.samples()], "simultaneous", bool(finding.outer)),
        ]
        hints = advice(settings)
        if not self.settled and finding.outer:
            hints.append(f"{wording.UNSETTLED} The outer bounds above hold all the same.")
        elif not self.settled:
            notes.append(wording.UNSETTLED)
        compared, table = found.summary(None).compared(), found.short_table(finding, self.level())
        return Answer(compared, verdict, table, notes, advice=hints)

    def further_blocks(self) -> list[Block]:
        found, outer, level = self.identified, self.certified, self.level()
        blocks: list[Block] = [*found.long_table(self.finding(), level)]
        if not self.settings.searched:
            row = [f"D, {level}", outward(self.discrepancy, 3), "by the direct method"]
            return [*blocks, found.table([row]), *found.moves_table(level, self.moves)]
        movement = _rows(self, "Individual-level movement", "movement")
        blocks.append(found.table(_rows(self, "D", "discrepancy"), movement))
        if self.settings.cells:
            kind = f"inner bounds from the search ({level})"
            kind = f"inner bounds, with the outer bounds ({level}) below" if outer else kind
            inner_cells = list(map(self.cells, ENDPOINTS))
            outer_cells = list(map(outer.cells, ENDPOINTS)) if outer else []
            blocks += found.cell_blocks(kind, self.finding(), inner_cells, outer_cells)
        return [*blocks, _witness_table(self.witnesses)]


def from_witnesses(
    identified: Identification, settings: Settings, witnesses: tuple[Witness, ...]
) -> Inference:
    """The result of a search, before it has any outer bounds."""
    ends = {each.side: each.value for each in witnesses if each.quantity == "discrepancy"}
    return Inference(identified, settings, Interval(ends["low"], ends["high"]), None, witnesses)


def _search_frame(result: Inference, cells: bool) -> pd.DataFrame:
    def stacked(bounds: Any) -> Array:
        tables = [np.reshape(bounds.cells(e), (2, -1)).T for e in ENDPOINTS if cells]
        return np.vstack([bounds.discrepancy, bounds.movement, *tables])

    frame = result.identified.frame(cells)
    frame = frame.assign(plug_in_low=frame.low, plug_in_high=frame.high, kind="")
    frame[list(SIDES)] = inner = stacked(result)
    is_cell, verdicts = frame.quantity == "cell", CellBounds(*inner.T).verdicts
    frame["verdict"] = frame.verdict.mask(is_cell, verdicts)
    if not result.certified:
        return frame
    outer = CellBounds(*stacked(result.certified).T)
    agrees = np.where(is_cell, outer.verdicts == verdicts, np.array(None))
    return frame.assign(proven_low=outer.low, proven_high=outer.high, verdict_proven=agrees)


def _direct_frame(result: Inference) -> pd.DataFrame:
    """D, then each CDF difference, whose threshold lies between `source` and `target`."""
    import pandas as pd

    found, labels = result.identified, result.identified.labels
    rows: list[Any] = [("discrepancy", None, None, *result.discrepancy, *found.discrepancy)]
    each = zip(labels, labels[1:], result.crossings or (), found.crossings)
    rows += [("crossing", before, after, *ends, *sharp) for before, after, ends, sharp in each]
    columns = ["quantity", "source", "target", "low", "high", "plug_in_low", "plug_in_high"]
    return pd.DataFrame(rows, columns=columns)


def _rows(result: Inference, name: str, quantity: str) -> list[list[str]]:
    """The confidence level goes on the row that has the guarantee."""
    inner, with_level = span(getattr(result, quantity), 3), f"{name}, {result.level()}"
    if not result.certified:
        return [[with_level, inner, "inner bound, from the search"]]
    outer = outward(getattr(result.certified, quantity), 3)
    return [
        [f"{name}, inner bound", inner, "from the search; the exact interval is no shorter"],
        [with_level, outer, "outer bound, which contains the exact interval"],
    ]


def _witness_table(witnesses: tuple[Witness, ...]) -> Table:
    rows = [["", "value", "p-value", "search", "shares, the missing one first"]]
    for witness in witnesses:
        if not witness.cell:
            name = "D" if witness.quantity == "discrepancy" else "Movement"
            about = [number(witness.value, 3), f"{witness.p_value:.3g}"]
            state = "settled" if witness.settled else "NOT settled"
            source, target = (" ".join(map("{:.3f}".format, q)) for q in (witness.qx, witness.qy))
            rows += [[f"{name}, {witness.side}", *about, state, source], [*[""] * 4, target]]
    return Table(
        "Accepted points that attain the inner bounds, the first sample above the second", rows
    )
