"""How the bounds depend on the share of nonrespondents who may be anywhere."""

from collections.abc import Sequence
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
from ordinal_lib.inference.monte_carlo.region import ConfidenceRegion
from ordinal_lib.inference.projection import DISCREPANCY_GOALS, search_settings, warn_if_unsettled
from ordinal_lib.inference.result import Settings
from ordinal_lib.inference.search.rounds import Search
from ordinal_lib.inference.workers import Workers
from ordinal_lib.samples.names import pair_title
from ordinal_lib.samples.sample import Sample, has_design

if TYPE_CHECKING:
    import pandas as pd

BISECTIONS = 5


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
        level = sentences.level(self.settings.alpha, has_design(self.x, self.y))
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

    def blocks(self) -> list[Block]:
        level = sentences.level(self.settings.alpha, has_design(self.x, self.y))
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
    established. All come from one confidence region, so the whole curve is covered at once."""
    region = ConfidenceRegion(
        x, y, B=B, alpha=alpha, seed=seed, threshold_weights=threshold_weights
    )
    settings = search_settings(region, False, budget, restarts, search_seed)
    given = checks.nonnegative(nonrandom_shares, "nonrandom_shares").tolist()
    shares = sorted({0.0, 1.0, *(checks.fraction(s, "nonrandom_shares", ends=True) for s in given)})
    x, y, weights = region.x, region.y, region._model.weights
    effort = settings.budget, settings.restarts, settings.search_seed
    with Workers(workers, progress) as pool:
        goals = [goal._replace(share=share) for share in shares for goal in DISCREPANCY_GOALS]
        extremes = Search(region, goals, pool).run(*effort)
        lows = extremes[::2]
        roots = [_root(low.q, weights) for low in lows]
        broken = min((root for root in roots if root is not None), default=None)
        safe = max((share for share, low in zip(shares, lows) if low.value > 0), default=0.0)
        for _ in range(BISECTIONS):
            if broken is None or broken <= safe:
                break
            middle = (safe + broken) / 2
            (low,) = Search(region, [goals[0]._replace(share=middle)], pool).run(*effort)
            safe = middle if low.value > 0 else safe
            root = _root(low.q, weights)
            broken = broken if root is None else min(broken, root)
    warn_if_unsettled(extremes, settings)
    return Sensitivity(
        x,
        y,
        tuple(weights.tolist()),
        settings,
        tuple(shares),
        tuple(
            identify(x, y, threshold_weights=weights, nonrandom_share=s).discrepancy for s in shares
        ),
        tuple(Interval(low.value, high.value) for low, high in zip(lows, extremes[1::2])),
        Breakdown(_root([x.shares, y.shares], weights), broken),
    )


def _root(q: Sequence[Array] | Array, weights: Array) -> float | None:
    """The least nonrandom share that brings the lower endpoint at these shares to zero."""

    def is_zero(share: float) -> bool:
        return IdentifiedSet(q[0], q[1], weights, share).endpoint("lower") == 0

    if is_zero(0.0) or not is_zero(1.0):
        return 0.0 if is_zero(0.0) else None
    safe, broken = 0.0, 1.0
    for _ in range(30):
        middle = (safe + broken) / 2
        safe, broken = (safe, middle) if is_zero(middle) else (middle, broken)
    return broken
