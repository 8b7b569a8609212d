"""How the bounds depend on the share of nonrespondents who may be anywhere."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib import checks
from ordinal_lib.checks import Array
from ordinal_lib.display import Block, Printable, Table, sentences, span
from ordinal_lib.identification.identified_set import IdentifiedSet, Interval
from ordinal_lib.identification.identify import identify
from ordinal_lib.identification.result import FORMAT
from ordinal_lib.inference.goals import DISCREPANCY, DISCREPANCY_GOALS, LOW, LOWER, Goal
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.projection import Projection, checked_effort, warn_if_unsettled
from ordinal_lib.inference.result import Settings, Witness
from ordinal_lib.inference.workers import Workers
from ordinal_lib.samples.names import pair_title
from ordinal_lib.samples.sample import Sample, has_design

if TYPE_CHECKING:
    import pandas as pd

SEARCHED_BISECTIONS = 5  # each halves the doubt about the breakdown share, and costs a search
EXACT_BISECTIONS = 30


class Breakdown(NamedTuple):
    """The least nonrandom share at which D could be zero; None if not even at 1."""

    plug_in: float | None
    confidence: float | None


@dataclass(frozen=True, repr=False)
class Sensitivity(Printable):
    x: Sample
    y: Sample
    threshold_weights: tuple[float, ...]
    settings: Settings
    nonrandom_shares: tuple[float, ...]
    identified: tuple[Interval, ...]
    confidence: tuple[Interval, ...]
    breakdown: Breakdown

    def reading(self) -> str:
        """The result in plain sentences."""
        level = self.level()
        return " ".join(
            sentences.breakdown(opening, share)
            for opening, share in zip(("In the samples themselves", f"At {level}"), self.breakdown)
        )

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = ["nonrandom_share", "low", "high", "plug_in_low", "plug_in_high"]
        table = np.c_[self.nonrandom_shares, self.confidence, self.identified]
        return pd.DataFrame(table, columns=columns).assign(
            kind=sentences.kind(has_design(self.x, self.y))
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        return {
            "format": FORMAT,
            "kind": "sensitivity",
            "settings": asdict(self.settings) | {"threshold_weights": list(self.threshold_weights)},
            "samples": [self.x.to_dict(), self.y.to_dict()],
            "nonrandom_shares": list(self.nonrandom_shares),
            "identified": list(map(list, self.identified)),
            "confidence": list(map(list, self.confidence)),
            "breakdown": self.breakdown._asdict(),
        }

    def level(self) -> str:
        return sentences.level(self.settings.alpha, has_design(self.x, self.y))

    def blocks(self) -> list[Block]:
        level = self.level()
        rows = [("nonrandom share", "D, plug-in", f"D, {level}, attained")] + [
            (f"{share:g}", span(plug_in), span(confidence))
            for share, plug_in, confidence in zip(
                self.nonrandom_shares, self.identified, self.confidence
            )
        ]
        return [
            Table(pair_title(self.x, self.y), rows),
            self.reading(),
            self.settings.describe(),
        ]


def sensitivity(
    x: Sample,
    y: Sample,
    *,
    nonrandom_shares: ArrayLike = (0, 0.25, 0.5, 0.75, 1),
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    threshold_weights: ArrayLike | None = None,
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Sensitivity:
    """The bounds on D at each nonrandom share, and the share at which a change is no longer
    established. All come from one confidence region, so the whole curve is covered at once.

    The shares 0 and 1 are always included.
    """
    region = ConfidenceRegion(
        x, y, B=B, alpha=alpha, seed=seed, threshold_weights=threshold_weights
    )
    effort = checked_effort(budget, restarts, search_seed)
    given = checks.nonnegative(nonrandom_shares, "nonrandom_shares").tolist()
    shares = sorted({0.0, 1.0, *(checks.fraction(s, "nonrandom_shares", ends=True) for s in given)})
    x, y, weights = region.x, region.y, region.procedure.model.weights
    goals = [goal._replace(share=share) for share in shares for goal in DISCREPANCY_GOALS]
    with Workers(workers, progress) as pool:
        projection = Projection(region, effort, pool)
        witnesses = projection.witnesses(goals)
        lows, highs = witnesses[::2], witnesses[1::2]
        broken = _confidence_breakdown(projection, dict(zip(shares, lows)), weights)
    settings = projection.settings(cells=False)
    warn_if_unsettled(witnesses, settings)
    plug_in = [identify(x, y, threshold_weights=weights, nonrandom_share=s) for s in shares]
    return Sensitivity(
        x,
        y,
        threshold_weights=tuple(weights.tolist()),
        settings=settings,
        nonrandom_shares=tuple(shares),
        identified=tuple(found.discrepancy for found in plug_in),
        confidence=tuple(Interval(low.value, high.value) for low, high in zip(lows, highs)),
        breakdown=Breakdown(_root(x.shares, y.shares, weights), broken),
    )


def _confidence_breakdown(
    projection: Projection, lows: dict[float, Witness], weights: Array
) -> float | None:
    """The least share at which an accepted point has D = 0, by bisection between the shares."""
    roots = [_root(low.qx, low.qy, weights) for low in lows.values()]
    broken = min((root for root in roots if root is not None), default=None)
    safe = max((share for share, low in lows.items() if low.value > 0), default=0.0)
    for _ in range(SEARCHED_BISECTIONS):
        if broken is None or broken <= safe:
            break
        middle = (safe + broken) / 2
        (low,) = projection.witnesses([Goal(DISCREPANCY, LOWER, LOW, share=middle)])
        if low.value > 0:
            safe = middle
        if (root := _root(low.qx, low.qy, weights)) is not None:
            broken = min(broken, root)
    return broken


def _root(qx: Array, qy: Array, weights: Array) -> float | None:
    """The least nonrandom share that brings the lower endpoint at these shares to zero."""

    def is_zero(share: float) -> bool:
        return IdentifiedSet(qx, qy, weights, share).endpoint("lower") == 0

    if is_zero(0.0):
        return 0.0
    if not is_zero(1.0):
        return None
    safe, broken = 0.0, 1.0
    for _ in range(EXACT_BISECTIONS):
        middle = (safe + broken) / 2
        safe, broken = (safe, middle) if is_zero(middle) else (middle, broken)
    return broken
