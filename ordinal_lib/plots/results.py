"""Intervals for D: of one comparison, of many, and under milder assumptions."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np

from ordinal_lib.display import outward, sentences, span
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.monte_carlo.region import METHODS
from ordinal_lib.inference.result import Inference
from ordinal_lib.samples.names import pair_names
from ordinal_lib.studies.sensitivity import Sensitivity
from ordinal_lib.studies.series import Comparisons
from ordinal_lib.style import BLUE, GREY, RC, SKY, Picture, literal, literals


@mpl.rc_context(RC)
def intervals(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """The intervals for D, one above the other."""
    found = result.identified if isinstance(result, Inference) else result
    rows = [("Plug-in", found.discrepancy, BLUE)]
    if isinstance(result, Inference):
        level = result.level() + METHODS[result.settings.method].tag
        if result.certified:  # the level goes on the row that has the guarantee
            rows.append(("Attained by a search", result.discrepancy, SKY))
            rows.append((f"{level}, proven", result.certified.discrepancy, GREY))
        else:
            rows.append((f"{level}, attained", result.discrepancy, SKY))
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
        ([r.discrepancy for r in results], SKY, 3, f"{series.level()} ({coverage}), attained"),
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
    level = f"{curve.level()}, attained"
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
    return f"D ({sentences.unit(weights)} crossed per person)"
