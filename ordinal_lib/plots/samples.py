"""Two samples side by side."""

from __future__ import annotations

import matplotlib as mpl
import numpy as np

from ordinal_lib.display import number
from ordinal_lib.samples import Sample, align, pair_names
from ordinal_lib.style import BLUE, GREY, ORANGE, RC, Picture, literal, literals

MOST_NUMBERED = 12  # with more categories than this, numbers written on the plot would collide


@mpl.rc_context(RC)
def shares(x: Sample, y: Sample, *, title: str | None = None) -> Picture:
    """Each sample's answers, with its nonresponse set apart, in percent of everyone asked."""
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
    """Each sample's worst-case band for the share at or below every category."""
    x, y = align(x, y)
    labels, K = x.labels, len(x.labels)
    figure = Picture(min(max(6.4, 0.9 * K), 14), 3.8)
    axes, at = figure.subplots(), np.arange(K - 1)
    bands = []
    for sample, colour, dashes in ((x, BLUE, "-"), (y, ORANGE, "--")):
        low, high = (100 * bound for bound in sample.cdf_bounds)
        bands.append(axes.bar(at, high - low, 0.8, low, color=colour, alpha=0.45))
        for bound in (low, high):
            axes.hlines(bound, at - 0.4, at + 0.4, color=colour, linestyle=dashes, linewidth=1)
    (x_low, x_high), (y_low, y_high) = x.cdf_bounds, y.cdf_bounds
    for k, (bottom, top) in enumerate(zip(np.minimum(x_high, y_high), np.maximum(x_low, y_low))):
        if top > bottom + 1e-12 and K <= MOST_NUMBERED:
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
