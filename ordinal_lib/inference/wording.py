"""What every result with confidence bounds says about its method and its survey designs."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ordinal_lib.display import Table
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding
from ordinal_lib.samples import Sample, has_design

from .direct.bounds import effective_sizes_by_threshold
from .monte_carlo.procedures import PROCEDURES
from .settings import PAPER, TITLES, Settings

ADVICE = (
    'If you need no cells, method "direct" is usually shorter. Choose it before looking at results.'
)
HEADINGS = ("clusters", "strata", "degrees of freedom")
NONE, NOT_STORED = "none", "not stored"


def method_note(settings: Settings, finding: Finding, approximate: bool, coverage: str) -> str:
    """What the printed confidence bounds assume, and what kind of number they are."""
    basis, options = "approximate bounds" if approximate else "finite-sample bounds", ""
    if settings.searched:
        options = f", B = {settings.B}, seed = {settings.seed}"
        basis = "proven outer bounds" if finding.outer else "bounds attained by a search alone"
        basis = "approximate bounds (for D, attained by a search)" if approximate else basis
    method = f"{TITLES[settings.method]} (alpha = {settings.alpha:g}{options})"
    return (
        f"{wording.sampling(approximate)} {wording.REFUSALS} "
        f"{method} gives {basis}, which {coverage}."
    )


def advice(settings: Settings) -> list[str]:
    return [ADVICE] if settings.method == PAPER else []


class DesignRow(NamedTuple):
    clusters: str
    strata: str
    degrees_of_freedom: str
    effective_size: str


def design_row(sample: Sample, settings: Settings, shares: Sequence[float]) -> DesignRow:
    """A sample's design, with the effective sizes that the method uses at these nonrandom shares.
    They are rounded down, as the Monte Carlo test takes them."""
    if not (design := sample.design):
        return DesignRow(NONE, NONE, "not needed", f"{sample.n:,}")
    if settings.searched:
        sizes = [PROCEDURES[settings.method].effective_size(design)]
    else:
        sizes = effective_sizes_by_threshold(design, settings.alpha, shares)
    size = " to ".join(dict.fromkeys(f"{math.floor(n):,}" for n in (min(sizes), max(sizes))))
    if not (layout := design.layout):
        return DesignRow(NOT_STORED, NOT_STORED, NOT_STORED, size)
    clusters = f"{layout.clusters:,}" if layout.clusters else NONE
    strata = f"{layout.strata:,}" if layout.strata > 1 else NONE
    return DesignRow(clusters, strata, f"{layout.degrees_of_freedom:,}", size)


def design_note(x: Sample, y: Sample, settings: Settings, shares: Sequence[float]) -> list[str]:
    """One line on both samples' designs, or none if they are simple random samples."""

    def both(name: str, first: str, second: str) -> str:
        if first == second == NONE:
            return f"no {name}"
        return f"{name} {first}" + ("" if first == second == NOT_STORED else f" and {second}")

    if not has_design(x, y):
        return []
    rows = (design_row(sample, settings, shares) for sample in (x, y))
    parts = "; ".join(map(both, [*HEADINGS, "effective sizes"], *rows))
    return [f"Design: {parts}{_per_threshold(settings)}."]


def design_table(waves: Iterable[tuple[str, DesignRow]], settings: Settings) -> Table:
    header = ["design", *HEADINGS, f"effective size{_per_threshold(settings)}"]
    return Table("", [header, *([name, *row] for name, row in waves)])


def _per_threshold(settings: Settings) -> str:
    return "" if settings.searched else ", by crossing"
