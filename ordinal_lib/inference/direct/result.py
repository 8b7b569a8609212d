"""The direct method's result, and the call that makes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib.designs.variance import Design
from ordinal_lib.display import Block, outward
from ordinal_lib.identification.finding import Finding, required_by
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.confidence import Confidence, Settings
from ordinal_lib.inference.settings import DIRECT, check_within_limits

from . import bounds
from .differences import ROUNDING, Gaps, answer_gains, effective_sizes

if TYPE_CHECKING:
    import pandas as pd

LEAST_ALPHA = 1e-9
NO_CELLS = 'The direct method gives no cells or witnesses. For those, use method="paper".'


@dataclass(frozen=True, eq=False, repr=False)
class DirectBounds(Confidence):
    interval: Interval  # for D

    # What only a search gives.
    movement = certified = None
    witnesses = ()

    def finding(self) -> Finding:
        weights = self.identified.threshold_weights
        proven = None if self.approximate else self.interval
        return Finding(weights, self.interval, proven, self.crossings, searched=False)

    @staticmethod
    def sizes_used(design: Design, settings: Settings, shares: Sequence[float]) -> list[float]:
        """Those of the crossings."""
        slopes, level = bounds.crossing_problems(len(design.shares) - 2, settings.alpha)
        values = answer_gains(slopes)[0]
        return [size for share in shares for size in effective_sizes(design, values, share, level)]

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
        return pd.DataFrame(rows, columns=columns).assign(kind=self.kind)

    def bounds_to_dict(self) -> dict[str, Any]:
        return {"movement": None, "cells": None, "certified": None, "witnesses": []}

    def further_blocks(self) -> list[Block]:
        kind = f"{self.kind}, by the direct method"
        row = [f"D, {self.level()}", outward(self.interval, 3), kind]
        return [self.identified.table([row]), self.crossings_table(), NO_CELLS]


def direct_bounds(identified: Identification, alpha: float) -> DirectBounds:
    alpha, samples = checked_alpha(alpha), (identified.x, identified.y)
    check_within_limits(*samples)
    counts = [s.n * s.shares if s.design else np.r_[s.missing, s.counts] for s in samples]
    designs, weights = tuple(sample.design for sample in samples), identified.threshold_weights
    gaps = Gaps(np.array(counts, float), identified.nonrandom_share, designs)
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
