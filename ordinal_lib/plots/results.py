"""Intervals for D: of one comparison, of many, and under milder assumptions.

Which way the answers moved, threshold by threshold.
"""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.ticker import FuncFormatter

from ordinal_lib._utils.checks import Array
from ordinal_lib.display import outward, span
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.confidence import Confidence, plug_in_of
from ordinal_lib.inference.settings import DIRECT, PAPER
from ordinal_lib.samples import pair_names
from ordinal_lib.studies.sensitivity import Sensitivity, percent_reached
from ordinal_lib.studies.series import Comparisons
from ordinal_lib.style import BLUE, GREY, RC, SKY, Picture, literal, literals

MOST_NAMED = 20  # thresholds; of a longer scale only some are


@mpl.rc_context(RC)
def intervals(result: Identification | Confidence, *, title: str | None = None) -> Picture:
    """The intervals for D, one above the other."""
    found = plug_in_of(result)
    rows = [("Plug-in", found.discrepancy, BLUE)]
    if isinstance(result, Confidence):
        layers = _layers([result.finding()], result.level(), result.settings.method)
        rows += [(name, ends[0], colour) for name, ends, colour in layers]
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
    level = f"{series.level()} ({'joint' if series.joint else 'per comparison'})"
    layers = _layers([r.finding() for r in results], level, results[0].settings.method)
    layers.append(("Plug-in", [r.identified.discrepancy for r in results], BLUE))
    for name, ends, colour in layers:
        width, order = {GREY: (2, 1), SKY: (4, 2), BLUE: (8, 3)}[colour]
        axes.hlines(rows, *np.transpose(ends), color=colour, lw=width, label=name, zorder=order)
        axes.plot(ends, rows, "|", color=colour, markersize=8, zorder=order)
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
    layers = _layers(curve.findings, curve.level(), curve.settings.method)
    for name, ends, colour in [*layers, ("Plug-in", list(curve.identified), BLUE)]:
        fill, order = {GREY: ("#DDDDDD", 0), SKY: ("#C4E4F7", 1), BLUE: ("#5BA3D0", 1)}[colour]
        broken = curve.breakdown.plug_in if colour == BLUE else curve.breakdown.confidence
        band = _band(shares, ends, broken)
        axes.fill_between(*band, facecolor=fill, edgecolor=colour, label=name, zorder=order)
        axes.plot(shares, ends, ".", color=colour)
    if share := curve.breakdown_to_show():
        kind = "" if curve.settings.method == DIRECT else ", attained"
        label = f"Breakdown{kind}: {percent_reached(share)}"
        axes.axvline(100 * share, color="black", linestyle="--", label=label)
    axes.set(
        xlabel="Nonrespondents who may be anywhere (%)", ylabel=_d_axis(curve.threshold_weights)
    )
    axes.set(ylim=(0, None), title=literal(title or " to ".join(pair_names(curve.x, curve.y)), 60))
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


def _layers(
    findings: Sequence[Finding], level: str, method: str
) -> list[tuple[str, list[Interval], str]]:
    """The intervals to draw, each with a name and a colour. The level goes to those that have the
    guarantee."""
    level += "" if method == PAPER else f", {method}"
    if method == DIRECT:
        return [(level, [finding.discrepancy for finding in findings], GREY)]
    attained = [finding.discrepancy for finding in findings]
    proven = [finding.proven for finding in findings if finding.proven]
    if len(proven) < len(findings):
        return [(f"{level}, attained", attained, SKY)]
    return [("Attained by a search", attained, SKY), (f"{level}, proven", proven, GREY)]


def _d_axis(weights: Sequence[float]) -> str:
    return f"D ({wording.unit(weights)} per person)"


@mpl.rc_context(RC)
def crossings(result: Identification | Confidence, *, title: str | None = None) -> Picture:
    """Bounds on the net share that crossed each threshold, towards either end of the scale."""
    found = plug_in_of(result)
    layers = [(found.crossings, BLUE, 9.0, "Plug-in")]
    if isinstance(result, Confidence) and result.crossings:
        layers.insert(0, (result.crossings, GREY, 2.5, result.level()))
    labels, rows = found.labels, np.arange(len(found.crossings))
    named = rows[:: 1 + (len(rows) - 1) // MOST_NAMED]
    names = [literal(f"{labels[k]} | {labels[k + 1]}", 32) for k in named]
    lines = 1 + max(name.count("\n") for name in names)
    figure = Picture(6.8, 1.9 + max(0.45, 0.1 + 0.17 * lines) * len(named))
    axes = figure.subplots()
    for bounds, colour, width, name in layers:
        ends = 100 * np.array(bounds)
        thinner = len(named) / len(rows)
        axes.hlines(rows, *ends.T, color=colour, linewidth=width * thinner, label=name)
        axes.plot(ends, rows, "|", color=colour, markersize=9 * thinner)
    axes.axvline(0, color="black", linewidth=0.8)
    reach = 110 * (np.abs(layers[0][0]).max() or 0.01)
    axes.set(xlim=(-reach, reach), ylim=(len(rows) - 0.5, -0.5))
    axes.set_yticks(named, names)
    # The side says which way, so a minus sign would only read as a fall.
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    axes.set_xlabel("Net share that crossed the threshold (%)")
    axes.set_title(literal(f"← towards {labels[0]}", 26), loc="left", size=9)
    axes.set_title(literal(f"towards {labels[-1]} →", 26), loc="right", size=9)
    figure.suptitle(literal(title or " to ".join(pair_names(found.x, found.y)), 70))
    figure.legend(loc="outside lower center", ncols=2)
    return figure
