"""A plan as a flow diagram."""

from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ordinal_lib.checks import SUM_TOLERANCE, Array
from ordinal_lib.style import BLUE, ORANGE, RC, Picture, literal

from .grids import checked_plans, percent

GAP = 0.07  # between two categories, where the whole population has height 1
BAR = 0.05  # the width of a category's bar, where the ribbons have length 1
LEAST_NUMBERED = 0.04  # a thinner ribbon has no room for its number
_COLOURS = {1: BLUE, 0: "#BBBBBB", -1: ORANGE}  # by the sign of the move


@mpl.rc_context(RC)
def flow(
    plan: ArrayLike | Mapping[str, ArrayLike],
    *,
    labels: Sequence[str] | None = None,
    title: str | None = None,
) -> Picture:
    """A plan as ribbons from source to target, or several side by side as {title: plan}.

    The first category is at the bottom. A ribbon is as thick as its share of the population.
    """
    panels = plan if isinstance(plan, Mapping) else {"": plan}
    tables, scale = checked_plans(panels, labels)
    for table in tables:
        if abs(table.sum() - 1) > SUM_TOLERANCE:
            raise ValueError(
                f"A plan must sum to 1, but sums to {table.sum():.7g}. Divide by the total."
            )
    figure = Picture(max(6, 4.2 * len(tables)), 3 + 0.25 * len(scale))
    grid = figure.subplots(1, len(tables), squeeze=False, gridspec_kw={"wspace": 0.08})
    for axes, name, table in zip(grid.flat, panels, tables):
        _draw(axes, table, scale)
        axes.set_title(literal(name, 40))
    names = {1: f'Towards "{scale[-1]}"', 0: "Staying put", -1: f'Towards "{scale[0]}"'}
    ways = sorted({np.sign(j - i) for i, j in np.argwhere(sum(tables))}, reverse=True)
    keys = [Patch(color=_COLOURS[way], alpha=0.55, label=literal(names[way], 32)) for way in ways]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    figure.suptitle((f"{literal(title, 60)}\n" if title else "") + "Percent of the population")
    return figure


def _draw(axes: Axes, plan: Array, labels: Sequence[str]) -> None:
    source, target = plan.sum(axis=1), plan.sum(axis=0)
    # Where each ribbon's lower edge leaves its source bar and meets its target bar.
    leaves = _bottoms(source)[:, None] + np.cumsum(plan, axis=1) - plan
    arrives = _bottoms(target) + np.cumsum(plan, axis=0) - plan
    along = np.linspace(0, 1, 41)
    eased = (1 - np.cos(np.pi * along)) / 2
    for i, j in np.argwhere(plan > 0):
        edge = leaves[i, j] + (arrives[i, j] - leaves[i, j]) * eased
        colour = _COLOURS[np.sign(j - i)]
        look = {"facecolor": colour, "edgecolor": "white", "alpha": 0.55, "zorder": 1 + (i != j)}
        axes.fill_between(along, edge, edge + plan[i, j], linewidth=0.4, **look)
        if plan[i, j] >= LEAST_NUMBERED:
            middle = leaves[i, j] + plan[i, j] / 2
            axes.text(0.02, middle, percent(plan[i, j]), va="center_baseline", size=8)
    for side, (totals, left) in enumerate(((source, -BAR), (target, 1))):
        axes.bar(left, totals, BAR, bottom=_bottoms(totals), align="edge", color="#333333")
        place, anchor = (1 + 1.5 * BAR, "left") if side else (-1.5 * BAR, "right")
        for label, total, bottom in zip(labels, totals, _bottoms(totals)):
            text = literal(f"{label}: {percent(total)}", 24)
            axes.text(place, bottom + total / 2, text, ha=anchor, va="center", size=8.5)
    axes.set_xticks([-BAR / 2, 1 + BAR / 2], ["Source", "Target"])
    axes.set(yticks=[], xlim=(-2 * BAR, 1 + 2 * BAR), ylim=(-0.03, 1 + GAP * (len(plan) - 0.7)))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _bottoms(totals: Array) -> Array:
    return np.cumsum(totals + GAP) - totals - GAP
