"""Many comparisons at once: a series of waves, or the same waves within each group."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from joblib import Parallel, delayed

from ordinal_lib import checks
from ordinal_lib.display import Block, Printable, Table, listing, outward, sentences, span
from ordinal_lib.identification.result import FORMAT
from ordinal_lib.inference.monte_carlo.region import require_rejections
from ordinal_lib.inference.projection import SearchWarning, compile_ahead, infer
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.workers import progress_bar, worker_count
from ordinal_lib.samples.alignment import align
from ordinal_lib.samples.names import pair_names
from ordinal_lib.samples.sample import Sample, has_design, revised

if TYPE_CHECKING:
    import pandas as pd

AGAINST = ("previous", "first")


class Comparison(NamedTuple):
    group: str | None
    result: Inference

    @property
    def title(self) -> str:
        waves = " to ".join(pair_names(self.result.identified.x, self.result.identified.y))
        return waves if self.group is None else f"{self.group}: {waves}"


@dataclass(frozen=True, repr=False)
class Comparisons(Printable):
    comparisons: tuple[Comparison, ...]
    alpha: float
    joint: bool

    def reading(self) -> str:
        """The result in plain sentences."""
        level, count = self.level(), len(self.comparisons)
        changed = [c.title for c in self.comparisons if c.result.discrepancy.low > 0]
        coverage = (
            f"Coverage is joint: all {count} intervals hold together with {level}."
            if self.joint
            else f"Coverage is per comparison: each interval has {level} on its own."
        )
        return f"{coverage} The interval excludes zero for {listing(changed) or 'none of them'}."

    def to_frame(self) -> "pd.DataFrame":
        """One row per comparison."""
        import pandas as pd

        rows = []
        for group, result in self.comparisons:
            x, y = result.identified.x, result.identified.y
            about = {
                "group": group,
                "source": x.name,
                "target": y.name,
                "n_source": x.n,
                "n_target": y.n,
            }
            bounds = result.frame(cells=False).iloc[0].filter(regex="low|high|kind").to_dict()
            coverage = "joint" if self.joint else "per comparison"
            rows.append(
                about
                | bounds
                | {"coverage": coverage, "alpha": self.alpha, "settled": result.settled}
            )
        return pd.DataFrame(rows)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        each = [{"group": group, "result": result.to_dict()} for group, result in self.comparisons]
        return {
            "format": FORMAT,
            "kind": "series",
            "alpha": self.alpha,
            "joint": self.joint,
            "comparisons": each,
        }

    def level(self) -> str:
        found = [result.identified for _, result in self.comparisons]
        return sentences.level(self.alpha, any(has_design(pair.x, pair.y) for pair in found))

    def blocks(self) -> list[Block]:
        rows = [["", "plug-in", f"{self.level()}, attained", "proven"]]
        for comparison in self.comparisons:
            result = comparison.result
            attained = span(result.discrepancy) + ("" if result.settled else " NOT settled")
            proven = outward(result.certified.discrepancy) if result.certified else ""
            rows.append([comparison.title, span(result.identified.discrepancy), attained, proven])
        first = self.comparisons[0].result
        table = Table("Bounds on D", [row[: 3 + any(r[3] for r in rows[1:])] for row in rows])
        notes = sentences.assumption(first.identified.nonrandom_share)
        return [
            table,
            " ".join([self.reading(), *notes]),
            f"Each comparison: {first.settings.describe()}",
        ]


def infer_many(
    samples: Sequence[Sample] | Mapping[Any, Sample | Sequence[Sample]],
    *,
    against: str = "previous",
    joint: bool = False,
    B: int = 999,
    alpha: float = 0.05,
    cells: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Comparisons:
    """Compare each wave with the "previous" or the "first" one.

    `samples` is the waves in order, or a mapping from each group to its waves. With `joint`, the
    comparisons share `alpha` equally, so that all their intervals hold together. Other options
    go to `infer`.
    """
    to_first = checks.choice(against, "against", AGAINST)
    pairs = [
        (group, waves[0 if to_first else t - 1], waves[t])
        for group, waves in _groups(samples).items()
        for t in range(1, len(waves))
    ]
    alpha, joint = checks.fraction(alpha, "alpha", ends=False), checks.flag(joint, "joint")
    each = alpha / len(pairs) if joint else alpha
    method = options.get("method", "paper")
    require_rejections(each, checks.whole_number(B, "B", 1), method)
    options |= {"B": B, "alpha": each, "cells": cells, "progress": False}
    processes = min(worker_count(workers), len(pairs))
    options["workers"] = worker_count(workers) // processes
    if processes > 1:
        compile_ahead(method)
    runs = Parallel(processes, return_as="generator")(
        delayed(_quietly)(x, y, options) for _, x, y in pairs
    )
    results = progress_bar(progress, iterable=runs, total=len(pairs), desc="Comparisons")
    done = tuple(Comparison(group, result) for result, (group, *_) in zip(results, pairs))
    if unsettled := [comparison.title for comparison in done if not comparison.result.settled]:
        message = f"The search had not settled for {listing(unsettled)}. Raise budget."
        warnings.warn(message, SearchWarning, stacklevel=2)
    return Comparisons(done, alpha, joint)


def _quietly(x: Sample, y: Sample, options: dict[str, Any]) -> Inference:
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        return infer(x, y, **options)


def _groups(samples: Any) -> dict[str | None, list[Sample]]:
    if not isinstance(samples, Mapping):
        samples = {None: samples}
    elif all(isinstance(sample, Sample) for sample in samples.values()):
        samples = {None: [revised(s, name=s.name or str(name)) for name, s in samples.items()]}
    groups = {}
    for group, waves in samples.items():
        if isinstance(waves, Sample) or len(waves := list(waves)) < 2:
            within = "" if group is None else f" in the group {group}"
            raise ValueError(f"samples needs at least two waves{within}.")
        named = [revised(s, name=s.name or f"wave {t + 1}") for t, s in enumerate(align(*waves))]
        groups[None if group is None else str(group)] = named
    return groups
