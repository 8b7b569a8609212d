"""Which way the answers moved, threshold by threshold."""

import matplotlib as mpl
import numpy as np
from matplotlib.ticker import FuncFormatter

from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.confidence import Confidence, plug_in_of
from ordinal_lib.samples.names import pair_names
from ordinal_lib.style import BLUE, GREY, RC, Picture, literal

MOST_NAMED = 20  # thresholds; of a longer scale only some are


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
