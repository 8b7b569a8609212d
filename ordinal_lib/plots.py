"""One function per figure. Each returns a matplotlib Figure, to adjust or save as usual."""

from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle
from numpy.typing import ArrayLike

from . import checks, wording
from .display import number, outward, span
from .identification import ENDPOINTS, Identification
from .inference.result import Inference
from .nonrandom import Sensitivity
from .plans import CellBounds
from .samples import Sample, align, checked_labels, pair_names
from .series import Comparisons
from .style import BLUE, GREY, ORANGE, RC, SKY, Picture, literal, literals

__all__ = [
    "cdf_bounds",
    "cell_bounds",
    "forest",
    "intervals",
    "plan_bounds",
    "plans",
    "sensitivity",
]

# Fill and ink. The fills differ in lightness, so they survive printing in grey.
_VERDICTS = {
    "required": (BLUE, "white"),
    "permitted": ("#FBE3B0", "black"),
    "excluded": ("white", GREY),
}


@mpl.rc_context(RC)
def cdf_bounds(x: Sample, y: Sample, *, title: str | None = None) -> Picture:
    """Each sample's worst-case band for the share at or below every category."""
    x, y = align(x, y)
    labels, K = x.labels, len(x.labels)
    figure = Picture(min(max(6.4, 0.9 * K), 14), 3.8)
    axes, edges = figure.subplots(), np.arange(K) - 0.5
    bands = []
    for sample, colour, dashes in ((x, BLUE, "-"), (y, ORANGE, "--")):
        low, high = (100 * bound for bound in sample.cdf_bounds)
        bands.append(axes.stairs(high, edges, baseline=low, fill=True, color=colour, alpha=0.45))
        for bound in (low, high):
            axes.hlines(bound, edges[:-1], edges[1:], color=colour, linestyle=dashes, linewidth=1)
    (x_low, x_high), (y_low, y_high) = x.cdf_bounds, y.cdf_bounds
    for k, (bottom, top) in enumerate(zip(np.minimum(x_high, y_high), np.maximum(x_low, y_low))):
        if top > bottom + 1e-12 and K <= 12:
            axes.vlines(k - 0.3, 100 * bottom, 100 * top, color=GREY, linewidth=1)
            roomy = top - bottom > 0.06 * max(x_high[-1], y_high[-1])
            height = 50 * (bottom + top) if roomy else 100 * max(x_high[k], y_high[k]) + 2
            axes.text(k - 0.26, height, f"gap ≥ {100 * (top - bottom):.1f}", va="center", size=8.5)
    shown = range(0, K - 1, 1 + K // 16)
    axes.set_xticks(shown, literals([labels[k] for k in shown], 14))
    axes.set(xlabel="Up to and including", ylabel="Share of the sample (%)")
    axes.set_ylim(0, 1.12 * axes.get_ylim()[1])
    axes.set_title(literal(title or "Worst-case bounds on the cumulative shares (plug-in)", 70))
    axes.legend(bands, literals(pair_names(x, y), 40), loc="upper left")
    return figure


@mpl.rc_context(RC)
def cell_bounds(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """The bounds on every cell at both endpoints of D, coloured by verdict."""
    found = result.identified if isinstance(result, Inference) else result
    kind = "plug-in"
    if isinstance(result, Inference):
        kind = f"{result._level()}, attained by a search"
    panels = {f"At the {endpoint} endpoint of D": result.cells(endpoint) for endpoint in ENDPOINTS}
    figure = _verdict_panels(panels, found.labels, pair_names(found.x, found.y))
    heading = literal(title or "Cells of the least-movement plans", 90)
    figure.suptitle(f"{heading}\nPercent of the population ({kind})")
    return figure


@mpl.rc_context(RC)
def intervals(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """The intervals for D, one above the other."""
    found = result.identified if isinstance(result, Inference) else result
    rows = [("Plug-in", found.discrepancy, BLUE)]
    if isinstance(result, Inference):
        level = result._level() + ", targeted" * (result.settings.method == "targeted")
        rows.append((f"{level}, attained", result.discrepancy, SKY))
        if result.certified:
            rows.append(("Proven outer bounds", result.certified.discrepancy, GREY))
    figure = Picture(6.4, 1.2 + 0.4 * len(rows))
    axes = figure.subplots()
    for row, (_, (low, high), colour) in enumerate(rows):
        axes.plot([low, high], [row, row], color=colour, linewidth=7, solid_capstyle="butt")
        axes.plot([low, high], [row, row], "|", color=colour, markersize=11)
        text = (outward if colour == GREY else span)((low, high), 3)
        axes.annotate(text, (high, row), (6, 0), textcoords="offset points", va="center")
    axes.set_yticks(range(len(rows)), [name for name, *_ in rows])
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, 1.45 * (max(r[1].high for r in rows) or 1)))
    axes.set_xlabel(_d_axis(found.threshold_weights))
    axes.set_title(literal(title or " to ".join(pair_names(found.x, found.y)), 50))
    return figure


@mpl.rc_context(RC)
def forest(series: Comparisons, *, title: str | None = None) -> Picture:
    """One line per comparison: its confidence interval, with the plug-in interval inside."""
    results = [comparison.result for comparison in series.comparisons]
    figure = Picture(6.4, 1.6 + 0.35 * len(results))
    axes, rows = figure.subplots(), range(len(results))
    coverage = "joint" if series.joint else "per comparison"
    for ends, colour, width, name in (
        ([r.discrepancy for r in results], SKY, 3, f"{series._level()} ({coverage}), attained"),
        ([r.identified.discrepancy for r in results], BLUE, 8, "Plug-in"),
    ):
        axes.hlines(rows, *np.transpose(ends), color=colour, linewidth=width, label=name)
        axes.plot(ends, rows, "|", color=colour, markersize=8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(rows, literals((comparison.title for comparison in series.comparisons), 36))
    axes.set(
        ylim=(len(results) - 0.5, -0.5), xlabel=_d_axis(results[0].identified.threshold_weights)
    )
    axes.set_title(literal(title or "The least change in each comparison", 50))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@mpl.rc_context(RC)
def sensitivity(curve: Sensitivity, *, title: str | None = None) -> Picture:
    """The bounds on D against the share of nonrespondents who may be anywhere."""
    figure = Picture(6.4, 4)
    axes, shares = figure.subplots(), 100 * np.array(curve.nonrandom_shares)
    level = f"{wording.level(curve.settings.alpha, curve.x, curve.y)}, attained"
    for ends, colour, name in ((curve.confidence, SKY, level), (curve.identified, BLUE, "Plug-in")):
        axes.fill_between(shares, *np.transpose(ends), color=colour, alpha=0.5, label=name)
        axes.plot(shares, ends, ".", color=colour)
    if share := curve.breakdown.confidence:
        axes.axvline(100 * share, color="black", linestyle="--", label=f"Breakdown: {share:.1%}")
    axes.set(
        xlabel="Nonrespondents who may be anywhere (%)", ylabel=_d_axis(curve.threshold_weights)
    )
    axes.set(ylim=(0, None), title=literal(title or " to ".join(pair_names(curve.x, curve.y)), 60))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _d_axis(weights: Sequence[float]) -> str:
    return f"D ({wording.unit(weights)} crossed per person)"


@mpl.rc_context(RC)
def plans(panels: Mapping[str, ArrayLike], *, labels: Sequence[str] | None = None) -> Picture:
    """Plans side by side, by title, on one colour scale."""
    tables = [checks.nonnegative(plan, "A plan", ndim=2) for plan in panels.values()]
    figure, grids = _grids(list(panels), _labels(labels, tables), ("source", "target"))
    darkest = max(table.max() for table in tables) or 1
    for axes, table in zip(grids, tables):
        for (i, j), share in np.ndenumerate(table):
            text = f"{100 * share:.3g}" if share >= 0.1 else f"{100 * share:.2g}"
            colour = mpl.colormaps["Blues"](0.85 * share / darkest) if share else "white"
            _fill(axes, i, j, text, colour, "white" if share > 0.7 * darkest else "black")
    figure.suptitle("Percent of the population")
    return figure


@mpl.rc_context(RC)
def plan_bounds(
    panels: Mapping[str, CellBounds], *, labels: Sequence[str] | None = None
) -> Picture:
    """Cell bounds side by side, by title, coloured by verdict."""
    scale = _labels(labels, [bounds.low for bounds in panels.values()])
    figure = _verdict_panels(panels, scale, ("source", "target"))
    figure.suptitle("Percent of the population")
    return figure


def _labels(labels: Sequence[str] | None, tables: Sequence[checks.Array]) -> Sequence[str]:
    K = len(tables[0])
    if any(table.shape != (K, K) for table in tables):
        raise ValueError(f"Every panel must be {K} x {K}, like the first.")
    return checked_labels(labels, K)


def _grids(
    titles: Sequence[str], labels: Sequence[str], names: Sequence[str]
) -> tuple[Picture, list[Axes]]:
    """One empty K x K grid per title: source in rows, target in columns."""
    K = len(labels)
    if K > 20:
        raise ValueError(f"A grid of {K} categories is unreadable. Merge them, or use to_frame().")
    side = max(2.4, 0.75 * K)
    stacked = K > 5
    shape = (len(titles), 1) if stacked else (1, len(titles))
    figure = Picture(shape[1] * (side + 0.2) + 1.3, shape[0] * (0.72 * side + 0.9) + 0.8)
    grids = list(figure.subplots(*shape, sharey=True, squeeze=False).flat)
    for axes, title in zip(grids, titles):
        axes.set_xticks(range(K), literals(labels, 9), size=8)
        axes.set_yticks(range(K), literals(labels, 14), size=8)
        axes.set(xlim=(-0.5, K - 0.5), ylim=(K - 0.5, -0.5), title=literal(title, 40))
        axes.set_xlabel(f"To ({literal(names[1], 40)})")
        if stacked or axes is grids[0]:
            axes.set_ylabel(f"From ({literal(names[0], 30)})")
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    return figure, grids


def _fill(axes: Axes, i: int, j: int, text: str, colour: object, ink: str) -> None:
    square = Rectangle((j - 0.5, i - 0.5), 1, 1, edgecolor="#BBBBBB", clip_on=False)
    axes.add_patch(square).set(facecolor=colour)
    axes.text(j, i, text, ha="center", va="center", color=ink, size=8)


def _verdict_panels(
    panels: Mapping[str, CellBounds], labels: Sequence[str], names: Sequence[str]
) -> Picture:
    figure, grids = _grids(list(panels), labels, names)
    for axes, bounds in zip(grids, panels.values()):
        for (i, j), verdict in np.ndenumerate(bounds.verdicts):
            low, high = (number(100 * float(bound[i, j]), 1) for bound in bounds)
            text = "0" if verdict == "excluded" else low if low == high else f"{low}–{high}"
            _fill(axes, i, j, text, *_VERDICTS[verdict])
    keys = [Patch(fc=fill, ec="#BBBBBB", label=name) for name, (fill, _) in _VERDICTS.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure
