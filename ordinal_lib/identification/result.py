"""`identify` and its result: what two samples imply if their nonrespondents could be anywhere."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import MAX_UNIT, Array
from ordinal_lib.display import Block, Table, span
from ordinal_lib.results import Answer, Result, samples_to_dict
from ordinal_lib.samples import Sample, align, link_between
from ordinal_lib.transport import CellBounds, envelope

from . import wording
from .finding import CHANGED, UNPROVEN, Finding
from .identified_set import ENDPOINTS, IdentifiedSet, Interval
from .rounding import RoundedSet, is_rounded
from .scores import mean_rank
from .summary import Row, Summary, cumulative_rows
from .transitions import Transitions

if TYPE_CHECKING:
    import pandas as pd

MAX_PRINTED_CELLS = 15  # categories
MAX_PRINTED_SHARES = 10  # in the short answer; the details have them all


def identify(
    x: Sample, y: Sample, *, threshold_weights: ArrayLike | None = None, nonrandom_share: float = 1
) -> Identification:
    """Return sharp plug-in bounds on the change between two samples with item nonresponse.

    The bounds allow for any answers that the nonrespondents might have given, but not for
    sampling error. For that, use `infer`.

    Parameters
    ----------
    x, y : Sample
        The source and the target, on one scale. For published percentages the bounds also allow
        for rounding.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.
    nonrandom_share : float, default 1
        The share of the nonrespondents who may have any answers. The rest are taken to be
        missing completely at random, so 1 gives the paper's worst-case bounds and 0 a
        complete-case analysis.

    Returns
    -------
    Identification
        Bounds on D, on the CDF differences and on the cells of the optimal transport plans.

    Raises
    ------
    TypeError
        If x or y is not a Sample.
    ValueError
        If the samples are on different scales.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Theorems 3.1 and 3.2.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> found = ol.identify(ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2]))
    >>> found.discrepancy
    Interval(low=0.5, high=1.0)
    """
    x, y = align(x, y)
    with np.errstate(over="ignore"):  # weights that overflow are refused just below
        weights = checks.threshold_weights(threshold_weights, len(x.counts))
    if not 1 / MAX_UNIT <= weights.max() <= MAX_UNIT:
        raise ValueError(
            f"The largest of threshold_weights must be from {1 / MAX_UNIT:g} to {MAX_UNIT:g}. "
            "Multiply them all by one number, which only changes the unit of D."
        )
    share = checks.option(nonrandom_share, "nonrandom_share")
    found = _identified_set(x, y, weights, share)
    high = found.endpoint("upper")
    interval = Interval(min(found.endpoint("lower"), high), high)
    movement = Interval(interval.low, max(found.most_movement(), high))
    if (link := link_between(x, y)) and link.is_complete and (panel := Transitions.of(x, y)):
        least, most = np.clip(panel.movement(weights.tolist()), *movement).tolist()
        movement = Interval(least, most)
    return Identification(
        x, y, tuple(weights.tolist()), share, interval, movement, found.crossings()
    )


def _identified_set(x: Sample, y: Sample, weights: Any, share: float) -> IdentifiedSet | RoundedSet:
    if is_rounded(x, y):
        return RoundedSet(x, y, np.array(weights), share)
    return IdentifiedSet(x.shares, y.shares, np.array(weights), share)


@dataclass(frozen=True, repr=False)
class Identification(Result):
    """Sharp plug-in bounds, as `identify` returns them.

    They allow for item nonresponse, but not for sampling error. Print the result for a summary.

    Attributes
    ----------
    discrepancy : Interval
        The identified interval for D.
    crossings : tuple of Interval
        Bounds on the CDF difference F_x(k) - F_y(k) at each of the K - 1 thresholds. It is
        positive if y's answers lie later on the scale.
    mean_difference : Interval
        Bounds on y's mean rank less x's. With threshold weights, the ranks are replaced by the
        running sums of the weights.
    movement : Interval
        Bounds on individual-level movement, the average number of thresholds crossed, from the
        least D to the greatest M. A panel's own transitions narrow them.
    moves : dict of str to Interval, or None
        For the same people twice, bounds on the shares who moved "up" (towards the last answer),
        "stayed" and moved "down", whatever the nonrespondents would have said.
    x, y : Sample
        The samples, on one scale.
    labels : tuple of str
        The names of the answers.
    threshold_weights : tuple of float
        The weights that were used.
    nonrandom_share : float
        The assumption that was made about nonresponse.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> found = ol.identify(ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2]))
    >>> found.crossings[0]
    Interval(low=-0.5, high=0.0)
    """

    KIND = "comparison"

    x: Sample
    y: Sample
    threshold_weights: tuple[float, ...]
    nonrandom_share: float
    discrepancy: Interval
    movement: Interval
    crossings: tuple[Interval, ...]

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the answers."""
        return self.x.labels

    @property
    def mean_difference(self) -> Interval:
        """Sharp bounds on y's mean rank less x's."""
        score = mean_rank(self.labels, self.threshold_weights)
        return score.difference(self.x, self.y, self.nonrandom_share)

    @property
    def moves(self) -> dict[str, Interval] | None:
        """For the same people twice, bounds on the shares who moved up, stayed and moved down."""
        panel = Transitions.of(self.x, self.y)
        return panel.shares() if panel else None

    def allocation(self, endpoint: str) -> tuple[Array, Array]:
        """Return two distributions, nonrespondents included, that attain an endpoint of D.

        Parameters
        ----------
        endpoint : {"lower", "upper"}
            The endpoint of the identified interval for D.

        Returns
        -------
        mu, nu : ndarray
            The source and the target distribution.
        """
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        return self._set().allocation(endpoint)

    def cells(self, endpoint: str) -> CellBounds:
        """Return sharp bounds on the cells of the optimal transport plans at an endpoint of D.

        Parameters
        ----------
        endpoint : {"lower", "upper"}
            The endpoint of the identified interval for D.

        Returns
        -------
        CellBounds
            Bounds over every optimal plan of every allocation that attains the endpoint. For
            rounded percentages they are those of one table of counts that attains it.
        """
        checks.choice(endpoint, "endpoint", ENDPOINTS)
        return self._set().cells(endpoint)

    def _set(self) -> IdentifiedSet | RoundedSet:
        return _identified_set(self.x, self.y, self.threshold_weights, self.nonrandom_share)

    def samples(self) -> tuple[Sample, Sample]:
        return self.x, self.y

    def finding(self) -> Finding:
        D = self.discrepancy
        return Finding(self.threshold_weights, D, D, self.crossings, self.mean_difference)

    def summary(self, level: str | None) -> Summary:
        return Summary(self.x, self.y, self.nonrandom_share, level)

    def share_rows(self, finding: Finding) -> list[Row]:
        return cumulative_rows(self.labels, self.crossings, finding.crossings)

    def mean_row(self, finding: Finding) -> Row:
        score = mean_rank(self.labels, self.threshold_weights)
        return Row(score, self.mean_difference, finding.mean)

    def telling_rows(self, finding: Finding) -> list[Row]:
        # The largest significant difference in a share, in each direction; or else the mean's.
        rows = sorted(self.share_rows(finding), key=lambda row: -row.least_size)
        largest = [next((row for row in rows if row.sign == way), None) for way in (1, -1)]
        return list(filter(None, largest)) or [r for r in [self.mean_row(finding)] if r.sign]

    def sentences(self, finding: Finding, level: str | None, p_value: str = "") -> str:
        summary = self.summary(level)
        if finding.verdict != CHANGED:
            text = summary.inconclusive(self.discrepancy, self.mean_row(finding), p_value)
            return f"{text} {wording.search_alone()}" if finding.verdict == UNPROVEN else text
        claim = "The distributions differ" if level else "The samples differ"
        if finding.dominance:
            claim += " in the same direction at every threshold"
        return summary.significant(claim, p_value, self.telling_rows(finding))

    def short_table(self, finding: Finding, level: str | None) -> Table:
        shares, telling = self.share_rows(finding), self.telling_rows(finding)
        step = math.ceil(len(shares) / MAX_PRINTED_SHARES)
        rows = [row for k, row in enumerate(shares) if k % step == 0 or row in telling]
        name = f"Wasserstein distance D, {wording.unit(finding.weights)}"
        distance = [name, "", "", self.finding().bounds_on_d(False), finding.bounds_on_d()]
        return self.summary(level).table([*rows, self.mean_row(finding)], distance)

    def long_table(self, finding: Finding, level: str | None) -> list[Table]:
        # Every share, if the short table had to leave some out.
        rows = self.share_rows(finding)
        table = self.summary(level).table(rows)._replace(title="Every cumulative share")
        return [table] if len(rows) > MAX_PRINTED_SHARES else []

    def reading(self) -> str:
        """Return the result in plain sentences, to start a paragraph from."""
        return self.paragraph(self.answer(), self.finding(), None)

    def paragraph(self, answer: Answer, finding: Finding, level: str | None) -> str:
        # An answer about these samples, complete without its table.
        kind = ", an inner bound from the search" if finding.by_search_alone else ""
        interval = f" ({level}: {finding.bounds_on_d()}{kind})" if level else ""
        distance = f"In the samples it is {self.finding().bounds_on_d(False)}{interval}."
        meaning = wording.meaning_of_d(self.threshold_weights)
        heading = self.summary(level).introduction(self.subject())
        return " ".join(
            [heading, answer.finding, meaning, distance, *self.assumptions(), *answer.notes[1:]]
        )

    def assumptions(self) -> list[str]:
        return [
            wording.nonresponse(self.nonrandom_share),
            *wording.weighting(self.threshold_weights),
        ]

    def table_note(self) -> str:
        return " ".join([self.summary(None).note(), *self.assumptions()])

    def moves_note(self) -> list[str]:
        panel, weights = Transitions.of(self.x, self.y), self.threshold_weights
        return [panel.sentence(weights, wording.unit(weights))] if panel else []

    def moves_table(self, *confidence: Any) -> list[Table]:
        panel = Transitions.of(self.x, self.y)
        return [panel.table(*confidence)] if panel else []

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each bounded quantity: D, the movement, and then the cells."""
        return self.frame(cells=True)

    def frame(self, cells: bool) -> pd.DataFrame:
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

    def record(self) -> dict[str, Any]:
        return {
            "settings": {
                "threshold_weights": list(self.threshold_weights),
                "nonrandom_share": self.nonrandom_share,
            },
            **samples_to_dict(self.samples()),
            "identified": {
                "discrepancy": list(self.discrepancy),
                "movement": list(self.movement),
                "crossings": intervals_to_list(self.crossings),
                "mean_difference": list(self.mean_difference),
                "moves": moves_to_dict(self.moves),
                "cells": {endpoint: cells_to_dict(self.cells(endpoint)) for endpoint in ENDPOINTS},
            },
            "confidence": None,
        }

    def set_at(self, qx: Array, qy: Array) -> IdentifiedSet:
        # The identified set at other observable shares, under the same assumptions.
        return IdentifiedSet(qx, qy, np.array(self.threshold_weights), self.nonrandom_share)

    def table(
        self, discrepancy: Sequence[list[str]] = (), movement: Sequence[list[str]] = ()
    ) -> Table:
        # Each plug-in row, followed by any further rows about the same quantity.
        kind = "allows for rounding" if is_rounded(self.x, self.y) else "sharp"
        # A panel's own bounds are for the worst case, and are only cut down to the samples'.
        of_movement = "outer bound" if self.moves and self.nonrandom_share < 1 else kind
        rows = [
            ["", "bounds", "kind"],
            ["D, plug-in", span(self.discrepancy), f"{kind}; ignores sampling error"],
            *discrepancy,
            [
                "Individual-level movement, plug-in",
                span(self.movement),
                f"{of_movement}; ignores sampling error",
            ],
            *movement,
        ]
        return Table("D and individual-level movement", rows)

    def answer(self) -> Answer:
        finding, samples = self.finding(), self.samples()
        scope = [*wording.about_the_data([samples]), *wording.inferred_scale(samples)]
        return Answer(
            self.summary(None).compared(),
            self.sentences(finding, None),
            self.short_table(finding, None),
            [self.table_note(), *self.moves_note(), *scope, wording.NO_SAMPLING_ERROR],
        )

    def further_blocks(self, cells: bool = True) -> list[Block]:
        blocks: list[Block] = [*self.long_table(self.finding(), None), self.table()]
        blocks += self.moves_table()
        if cells and len(self.labels) <= MAX_PRINTED_CELLS:
            bounds = list(map(self.cells, ENDPOINTS))
            blocks += self.cell_blocks("plug-in", self.finding(), bounds, bounds)
        return blocks

    def cell_blocks(
        self, kind: str, finding: Finding, found: list[CellBounds], outer: list[CellBounds]
    ) -> list[Block]:
        # A table for each endpoint, and what holds in both. `outer` may be empty.
        tables = [
            wording.cell_table(
                f"Cells at the {endpoint} endpoint of D, {kind}", self.labels, *bounds
            )
            for endpoint, *bounds in zip_longest(ENDPOINTS, found, outer)
        ]
        if is_rounded(self.x, self.y):
            return [*tables, wording.ROUNDED_CELLS]
        if finding.verdict != CHANGED:
            return [*tables, wording.NO_VERDICT]
        named = wording.cell_words(
            envelope(found).verdicts, envelope(outer).verdicts if outer else None
        )
        return [*tables, wording.describe_moves(named, self.labels)]


def intervals_to_list(intervals: Sequence[Interval] | None) -> list[list[float]] | None:
    return None if intervals is None else list(map(list, intervals))


def moves_to_dict(moves: dict[str, Interval] | None) -> dict[str, list[float]] | None:
    return None if moves is None else {name: list(bounds) for name, bounds in moves.items()}


def cells_to_dict(bounds: CellBounds) -> dict[str, Any]:
    tables = {"low": bounds.low, "high": bounds.high, "verdicts": bounds.verdicts}
    return {name: table.tolist() for name, table in tables.items()}
