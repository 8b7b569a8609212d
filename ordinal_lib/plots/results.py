"""Figures of two samples, and of the bounds on D and on the CDF differences."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from ordinal_lib._utils.checks import Array
from ordinal_lib.display import number, outward, span
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.settings import PAPER
from ordinal_lib.samples import Sample, align, pair_names, pair_title
from ordinal_lib.studies.sensitivity import Sensitivity, percent_reached
from ordinal_lib.studies.series import Comparisons
from ordinal_lib.style import BLUE, GREY, ORANGE, RC, SKY, Picture, literal, literals

from .kinds import one_comparison, require


class Kind(NamedTuple):
    """How one kind of bound is printed and drawn."""

    printed: Callable[..., str]
    colour: str
    fill: str
    width: int
    order: int


OUTER = Kind(outward, GREY, "#DDDDDD", width=2, order=1)
INNER = Kind(span, SKY, "#C4E4F7", width=4, order=2)
PLUG_IN = Kind(span, BLUE, "#5BA3D0", width=8, order=3)
Layer: TypeAlias = tuple[str, Sequence[Interval], Kind]

MOST_NUMBERED = 12  # with more categories than this, numbers written on the plot would collide
MOST_NAMED = 20  # thresholds; of a longer scale only some are


@mpl.rc_context(RC)
def intervals(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """Plot the plug-in interval for D above any confidence intervals.

    Parameters
    ----------
    result : Identification or Inference
        One comparison, from `identify` or `infer`.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Raises
    ------
    ValueError
        If the result is not a single comparison.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.intervals(ol.infer(x, y, method="direct"))
    """
    found = one_comparison(result)
    rows = [("Plug-in", found.discrepancy, PLUG_IN)]
    if isinstance(result, Inference):
        layers = _layers([result.finding()], result.level(), result.settings.method)
        rows += [(name, ends[0], kind) for name, ends, kind in layers]
    figure = Picture(6.4, 1.2 + 0.4 * len(rows))
    axes = figure.subplots()
    for row, (_, (low, high), kind) in enumerate(rows):
        axes.plot([low, high], [row, row], color=kind.colour, linewidth=7, solid_capstyle="butt")
        axes.plot([low, high], [row, row], "|", color=kind.colour, markersize=11)
        text = kind.printed((low, high), 3)
        axes.annotate(text, (high, row), (6, 0), textcoords="offset points", va="center")
    axes.set_yticks(range(len(rows)), [name for name, *_ in rows])
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, 1.45 * (max(r[1].high for r in rows) or 1)))
    axes.set_xlabel(_d_axis(found.threshold_weights))
    axes.set_title(literal(title or pair_title(found.x, found.y), 50))
    return figure


@mpl.rc_context(RC)
def forest(series: Comparisons, *, title: str | None = None) -> Picture:
    """Plot each comparison's confidence interval for D, and that for the difference in mean rank.

    The first shows the size of each difference, and the second its direction. The plug-in bounds
    are drawn inside them.

    Parameters
    ----------
    series : Comparisons
        The result of `infer_many`.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.forest(ol.infer_many([x, y], method="direct"))
    """
    require(series, Comparisons)
    results = [comparison.result for comparison in series.comparisons]
    figure = Picture(8, 1.9 + 0.35 * len(results))
    sizes, directions = figure.subplots(1, 2, sharey=True)
    level = f"{series.level()} ({'joint' if series.joint else 'per comparison'})"
    layers = _layers([r.finding() for r in results], level, results[0].settings.method)
    _draw_rows(sizes, [*layers, ("Plug-in", [r.identified.discrepancy for r in results], PLUG_IN)])
    means = [r.mean_difference or Interval(np.nan, np.nan) for r in results]
    sharp = [r.identified.mean_difference for r in results]
    _draw_rows(directions, [("", means, layers[-1][2]), ("", sharp, PLUG_IN)])
    sizes.set_yticks(
        range(len(results)), literals((each.heading for each in series.comparisons), 30)
    )
    sizes.set_xlabel(_d_axis(results[0].identified.threshold_weights))
    directions.set_xlabel("Difference in means\n(+ is towards the last answer)")
    figure.suptitle(literal(title or "The size and the direction of each difference", 70))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _draw_rows(axes: Axes, layers: Sequence[Layer], thinner: float = 1) -> None:
    """Each layer's intervals, one to a row from the top, beside a line at zero."""
    for name, ends, (_, colour, _, width, order) in layers:
        rows = range(len(ends))
        style: dict[str, Any] = {"color": colour, "zorder": order}
        axes.hlines(rows, *np.transpose(ends), lw=width * thinner, label=name, **style)
        axes.plot(ends, rows, "|", markersize=8 * thinner, **style)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_ylim(len(rows) - 0.5, -0.5)


@mpl.rc_context(RC)
def sensitivity(curve: Sensitivity, *, title: str | None = None) -> Picture:
    """Plot the bounds on D against the nonrandom share of the nonrespondents.

    Parameters
    ----------
    curve : Sensitivity
        The result of `ol.sensitivity`.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.sensitivity(ol.sensitivity(x, y, method="direct"))
    """
    require(curve, Sensitivity)
    figure = Picture(6.4, 4)
    axes, shares = figure.subplots(), 100 * np.array(curve.nonrandom_shares)
    layers = _layers(curve.findings, curve.level(), curve.settings.method)
    for name, ends, kind in [*layers, ("Plug-in", curve.identified, PLUG_IN)]:
        broken = curve.breakdown.plug_in if kind is PLUG_IN else curve.breakdown.confidence
        band = _band(shares, ends, broken)
        axes.fill_between(*band, fc=kind.fill, ec=kind.colour, label=name, zorder=kind.order / 3)
        axes.plot(shares, ends, ".", color=kind.colour)
    if share := curve.breakdown_to_show():
        inner = ", inner bound" if curve.settings.searched else ""
        label = f"Breakdown{inner}: {percent_reached(share)}"
        axes.axvline(100 * share, color="black", linestyle="--", label=label)
    axes.set(
        xlabel="Nonrespondents who may have any answer (%)", ylabel=_d_axis(curve.threshold_weights)
    )
    axes.set(ylim=(0, None), title=literal(title or pair_title(curve.x, curve.y), 60))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _band(
    percents: Array, ends: Sequence[Interval], breakdown: float | None
) -> tuple[Array, Array, Array]:
    """Straight between the computed shares, with a corner where the low end reaches zero."""
    low, high = np.transpose(ends)
    if breakdown is None:
        return percents, low, high
    across = np.union1d(percents, 100 * breakdown)
    low = np.where(across == 100 * breakdown, 0, np.interp(across, percents, low))
    return across, low, np.interp(across, percents, high)


def _layers(findings: Sequence[Finding], level: str, method: str) -> list[Layer]:
    """The confidence bounds to draw. The level goes to those that have the guarantee."""
    level += "" if method == PAPER else f", {method}"
    found = [finding.discrepancy for finding in findings]
    outer = [finding.outer for finding in findings if finding.outer]
    if not findings[0].searched:
        return [(level, found, OUTER)]
    if len(outer) < len(findings):
        return [(f"{level}, inner bound", found, INNER)]
    return [("Inner bound, from the search", found, INNER), (f"{level}, outer bound", outer, OUTER)]


def _d_axis(weights: Sequence[float]) -> str:
    return f"D ({wording.unit(weights)} per person)"


@mpl.rc_context(RC)
def crossings(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """Plot the bounds on the difference in each cumulative share, as the printed table has them.

    A difference is the second sample's share less the first's, in percentage points. That is -100
    times the CDF difference in ``result.crossings``.

    Parameters
    ----------
    result : Identification or Inference
        One comparison, from `identify` or `infer`.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Raises
    ------
    ValueError
        If the result is not a single comparison.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.crossings(ol.infer(x, y, method="direct"))
    """
    found = one_comparison(result)
    rows = found.share_rows(result.finding())
    layers: list[Layer] = [("Plug-in", [row.plug_in for row in rows], PLUG_IN)]
    if isinstance(result, Inference) and result.crossings:
        layers.insert(0, (result.level(), [row.bounds for row in rows if row.bounds], OUTER))
    named = range(0, len(rows), 1 + (len(rows) - 1) // MOST_NAMED)
    names = [literal(rows[k].score.heading.removesuffix(", %"), 32) for k in named]
    lines = 1 + max(name.count("\n") for name in names)
    figure = Picture(6.8, 1.7 + max(0.45, 0.1 + 0.17 * lines) * len(named))
    axes = figure.subplots()
    _draw_rows(axes, layers, len(named) / len(rows))
    reach = 1.1 * (np.abs(layers[0][1]).max() or 1)
    axes.set_xlim(-reach, reach)
    axes.set_yticks(named, names)
    axes.xaxis.set_major_formatter(
        lambda value, _: f"{value:+g}".replace("-", "\N{MINUS SIGN}") if value else "0"
    )
    first, second = pair_names(found.x, found.y)
    axes.set_xlabel(literal(f"Share for {second} minus {first} (percentage points)"))
    figure.suptitle(literal(title or pair_title(found.x, found.y), 70))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@mpl.rc_context(RC)
def shares(x: Sample, y: Sample, *, title: str | None = None) -> Picture:
    """Plot each sample's answers and its item nonresponse, in percent of everyone asked.

    Parameters
    ----------
    x, y : Sample
        The two samples, on one scale.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.shares(x, y)
    """
    x, y = align(x, y)
    K = len(x.labels)
    places = np.r_[K + 0.3, np.arange(K)]  # the missing share comes first, and is drawn last
    figure = Picture(min(max(6.4, 1.05 * (K + 1)), 14), 3.6)
    axes, keys = figure.subplots(), []
    for sample, shift, colour, hatch in ((x, -0.2, BLUE, ""), (y, 0.2, ORANGE, "//")):
        heights = 100 * sample.shares
        bars = axes.bar(places + shift, heights, 0.4, color=colour, hatch=hatch, edgecolor="white")
        keys.append(bars[0])
        if K <= MOST_NUMBERED:
            axes.bar_label(bars, [number(height, 1) for height in heights], size=8.5, padding=1)
    axes.axvline(K - 0.35, color=GREY, linestyle=":", linewidth=1)
    shown = range(0, K, 1 + K // 16)
    names = literals([*(x.labels[k] for k in shown), "No answer"], 12)
    axes.set_xticks([*shown, places[0]], names, size=8.5)
    axes.margins(y=0.1)
    axes.set(ylabel="Share of those asked (%)", title=literal(title or "The answers", 70))
    figure.legend(keys, literals(pair_names(x, y), 40), loc="outside lower center", ncols=2)
    return figure


@mpl.rc_context(RC)
def cdf_bounds(x: Sample, y: Sample, *, title: str | None = None) -> Picture:
    """Plot each sample's worst-case bounds on its CDF, which allow for item nonresponse.

    Parameters
    ----------
    x, y : Sample
        The two samples, on one scale.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Figure 2.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.cdf_bounds(x, y)
    """
    x, y = align(x, y)
    labels, K = x.labels, len(x.labels)
    figure = Picture(min(max(6.4, 1.2 * K), 14), 3.8)
    axes, keys = figure.subplots(), []
    for sample, colour, dashes in ((x, BLUE, "-"), (y, ORANGE, "--")):
        low, high = (100 * bound for bound in sample.cdf_bounds)
        band = axes.bar(range(K - 1), high - low, 1, low, align="edge", fc=colour, alpha=0.4)
        keys.append(band[0])
        for bound in (low, high):
            staircase = [-0.4, *range(K), K - 0.6], [0, *bound, 100, 100]
            axes.step(*staircase, where="post", color=colour, linestyle=dashes, linewidth=1.2)
    (x_low, x_high), (y_low, y_high) = x.cdf_bounds, y.cdf_bounds
    for k, (bottom, top) in enumerate(zip(np.minimum(x_high, y_high), np.maximum(x_low, y_low))):
        if top > bottom + 1e-12 and K <= MOST_NUMBERED:
            axes.vlines(k + 0.1, 100 * bottom, 100 * top, color=GREY, linewidth=1)
            roomy = top - bottom > 0.07
            height = 50 * (bottom + top) if roomy else 100 * max(x_high[k], y_high[k]) + 3
            axes.text(k + 0.14, height, f"gap {100 * (top - bottom):.1f}", va="center", size=8.5)
    shown = range(0, K, 1 + K // 16)
    axes.set_xticks(shown, literals([labels[k] for k in shown], 12), size=8.5)
    axes.set(ylabel="Share at or below this answer (%)", xlim=(-0.4, K - 0.6), ylim=(-1, 107))
    axes.set_title(literal(title or "Worst-case bounds on the cumulative shares (plug-in)", 70))
    figure.legend(keys, literals(pair_names(x, y), 40), loc="outside lower center", ncols=2)
    return figure
