"""What a result says of the survey designs that it used."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ordinal_lib.display import Table
from ordinal_lib.samples import Sample

HEADINGS = ("clusters", "strata", "degrees of freedom")
NONE, NOT_STORED = "none", "not stored"


class Used(NamedTuple):
    """Of one sample, as text."""

    clusters: str
    strata: str
    degrees_of_freedom: str
    effective_size: str


def used(sample: Sample, sizes: Sequence[float]) -> Used:
    # Rounded down, as the Monte Carlo test takes them.
    ends = dict.fromkeys(f"{math.floor(size):,}" for size in (min(sizes), max(sizes)))
    size = " to ".join(ends)
    if not sample.design:
        return Used(NONE, NONE, "not needed", size)
    if not (layout := sample.design.layout):
        return Used(NOT_STORED, NOT_STORED, NOT_STORED, size)
    clusters = f"{layout.clusters:,}" if layout.clusters else NONE
    strata = f"{layout.strata:,}" if layout.strata > 1 else NONE
    return Used(clusters, strata, f"{layout.degrees_of_freedom:,}", size)


def design_line(pair: Sequence[Used], by_crossing: bool) -> str:
    names = [*HEADINGS, "effective sizes"]
    parts = map(_both, names, *pair)
    return f"Design: {'; '.join(parts)}{', by crossing' * by_crossing}."


def _both(name: str, x: str, y: str) -> str:
    if x == y == NONE:
        return f"no {name}"
    return f"{name} {x}" if x == y == NOT_STORED else f"{name} {x} and {y}"


def design_table(waves: Iterable[tuple[str, Used]], by_crossing: bool) -> Table:
    header = ["design", *HEADINGS, f"effective size{', by crossing' * by_crossing}"]
    return Table("", [header, *([name, *row] for name, row in waves)])
