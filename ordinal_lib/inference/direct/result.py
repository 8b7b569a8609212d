"""The direct method's result, and the call that makes it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ordinal_lib import checks
from ordinal_lib.display import Block, outward
from ordinal_lib.identification.finding import Finding, required_by
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.confidence import Confidence, Settings
from ordinal_lib.inference.limits import check_within_limits
from ordinal_lib.inference.methods import DIRECT
from ordinal_lib.samples.sample import has_design

from . import bounds
from .gaps import ROUNDING, Gaps

if TYPE_CHECKING:
    import pandas as pd

LEAST_ALPHA = 1e-9
NO_CELLS = 'The direct method gives no cells or witnesses. For those, use method="paper".'
NO_DESIGNS = (
    'The direct method does not cover survey weights or clusters. Use method "paper", which '
    "allows for them approximately."
)


@dataclass(frozen=True, eq=False, repr=False)
class DirectBounds(Confidence):
    interval: Interval  # for D

    # What only a search gives.
    movement = certified = None
    witnesses = ()

    def finding(self) -> Finding:
        weights = self.identified.threshold_weights
        return Finding(weights, self.interval, self.interval, self.crossings)

    @property
    def settled(self) -> bool:
        return True

    def cells(self, *_: Any, **__: Any) -> NoReturn:
        raise ValueError(NO_CELLS)

    witness = cells

    def frame(self, cells: bool) -> "pd.DataFrame":
        """D, then the crossings, each between the answers `source` and `target`."""
        import pandas as pd

        found, labels = self.identified, self.identified.labels
        rows: list[Any] = [("discrepancy", None, None, *self.interval, *found.discrepancy)]
        each = zip(labels, labels[1:], self.crossings or (), found.crossings)
        rows += [("crossing", before, after, *ends, *sharp) for before, after, ends, sharp in each]
        columns = ["quantity", "source", "target", "low", "high", "plug_in_low", "plug_in_high"]
        return pd.DataFrame(rows, columns=columns).assign(kind="proven")

    def bounds_to_dict(self) -> dict[str, Any]:
        return {"movement": None, "cells": None, "certified": None, "witnesses": []}

    def further_blocks(self) -> list[Block]:
        row = [f"D, {self.level()}", outward(self.interval, 3), "proven, by the direct method"]
        return [self.identified.table([row]), self.crossings_table(), NO_CELLS]


def direct_bounds(identified: Identification, alpha: float) -> DirectBounds:
    alpha, samples = checked_alpha(alpha), (identified.x, identified.y)
    check_within_limits(*samples)
    if has_design(*samples):
        raise ValueError(NO_DESIGNS)
    counts = np.array([np.r_[sample.missing, sample.counts] for sample in samples], float)
    gaps, weights = Gaps(counts, identified.nonrandom_share), identified.threshold_weights
    # In units of the largest weight, so that no scale of weights can overflow.
    unit = max(weights)
    relative = np.array(weights) / unit
    crossings = tuple(map(Interval._make, bounds.crossings(gaps, alpha).tolist()))
    low = unit * bounds.least_discrepancy(gaps, relative, alpha)
    high = unit * bounds.greatest_discrepancy(gaps, relative, alpha)
    # Scaling back can round the greatest possible D inward.
    high = min(high * (1 + ROUNDING), sum(weights))
    interval = Interval(max(low, required_by(crossings, weights)), high)
    return DirectBounds(identified, Settings(alpha=alpha, method=DIRECT), crossings, interval)


def checked_alpha(alpha: float) -> float:
    if (alpha := checks.fraction(alpha, "alpha", ends=False)) < LEAST_ALPHA:
        raise ValueError(
            f"The direct method needs alpha of {LEAST_ALPHA:g} or more, not {alpha:g}."
        )
    return alpha
