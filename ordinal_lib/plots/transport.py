"""Figures of transport plans, and of the bounds on their cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import SUM_TOLERANCE, Array
from ordinal_lib.display import number
from ordinal_lib.identification import wording
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.result import Inference
from ordinal_lib.samples import checked_labels, pair_names
from ordinal_lib.style import BLUE, GREY, ORANGE, RC, Picture, literal, literals
from ordinal_lib.transport import CellBounds

from .kinds import one_comparison

MOST_CATEGORIES = 20

# Fill and ink. The fills differ in lightness, so they survive printing in grey.
_VERDICTS = {
    "required": (BLUE, "white"),
    "permitted": ("#FBE3B0", "black"),
    "excluded": ("white", GREY),
    "staying put": ("#D4D4D4", "black"),  # the diagonal is no move, so it gets no verdict
}
_DOUBTS = {wording.INNER_REQUIRED: ("#A9D3EC", "black"), wording.NONE_FOUND: ("#FDF5E4", GREY)}

GAP = 0.07  # between two categories, where the whole population has height 1
BAR = 0.05  # the width of a category's bar, where the ribbons have length 1
LEAST_NUMBERED = 0.04  # a thinner ribbon has no room for its number
_COLOURS = {1: BLUE, 0: "#BBBBBB", -1: ORANGE}  # by the sign of the move


@mpl.rc_context(RC)
def cell_bounds(result: Identification | Inference, *, title: str | None = None) -> Picture:
    """Plot the bounds on every cell at both endpoints of D, coloured by verdict.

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
        If the result has no cells, or more than 20 categories.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Figure 3.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> figure = ol.plots.cell_bounds(ol.identify(x, y))
    """
    found = one_comparison(result)
    panels = {f"At the {endpoint} endpoint of D": result.cells(endpoint) for endpoint in ENDPOINTS}
    kind, verdicts = " (plug-in)", _verdicts(panels)
    if isinstance(result, Inference):
        kind = f", inner bounds from the search\n(the full bounds at {result.level()} may be wider)"
        outer = result.certified
        verdicts = [outer.cells(endpoint).verdicts if outer else None for endpoint in ENDPOINTS]
    figure = _verdict_panels(panels, verdicts, found.labels, pair_names(found.x, found.y))
    heading = literal(title or "Cells of the optimal transport plans", 90)
    figure.suptitle(f"{heading}\nPercent of the population{kind}")
    return figure


@mpl.rc_context(RC)
def plans(panels: Mapping[str, ArrayLike], *, labels: Sequence[str] | None = None) -> Picture:
    """Plot transport plans as tables side by side, on one colour scale and with their totals.

    Parameters
    ----------
    panels : dict of str to array_like
        Each K x K plan, under its title.
    labels : list of str, optional
        The names of the answers, by default 1 to K.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Raises
    ------
    ValueError
        If the tables are not square and of one size, or have more than 20 categories.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Figure 1.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> mu, nu = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]
    >>> figure = ol.plots.plans({"Comonotone": ol.optimal_plan(mu, nu)})
    """
    tables, scale = checked_plans(panels, labels)
    K = len(scale)
    figure, grids = _grids(list(panels), [*scale, "Total"], ("source", "target"), 0.6)
    darkest = max(table.max() for table in tables) or 1
    for axes, table in zip(grids, tables):
        for (i, j), share in np.ndenumerate(table):
            colour = mpl.colormaps["Blues"](0.85 * share / darkest) if share else "white"
            _fill(axes, i, j, percent(share), colour, "white" if share > 0.7 * darkest else "black")
        totals = [(K, k, total) for k, total in enumerate(table.sum(axis=1))]
        totals += [(k, K, total) for k, total in enumerate(table.sum(axis=0))]
        for across, down, total in [*totals, (K, K, table.sum())]:
            axes.text(across, down, percent(total), ha="center", va="center", size=9, weight="bold")
    figure.suptitle("Percent of the population")
    return figure


@mpl.rc_context(RC)
def plan_bounds(
    panels: Mapping[str, CellBounds], *, labels: Sequence[str] | None = None
) -> Picture:
    """Plot bounds on the cells of transport plans side by side, coloured by verdict.

    Parameters
    ----------
    panels : dict of str to CellBounds
        Each set of bounds, under its title.
    labels : list of str, optional
        The names of the answers, by default 1 to K.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Raises
    ------
    ValueError
        If the tables are not square and of one size, or have more than 20 categories.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> mu, nu = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]
    >>> figure = ol.plots.plan_bounds({"Optimal plans": ol.plan_bounds(mu, nu)})
    """
    figure = _verdict_panels(panels, _verdicts(panels), labels, ("source", "target"))
    figure.suptitle("Percent of the population")
    return figure


def percent(share: float) -> str:
    """Three digits from 10% up, and two below that."""
    return f"{100 * share:.3g}" if share >= 0.0995 else f"{100 * share:.2g}"


def checked_plans(
    panels: Mapping[str, ArrayLike], labels: Sequence[str] | None
) -> tuple[list[checks.Array], Sequence[str]]:
    tables = [checks.nonnegative(plan, "A plan", ndim=2) for plan in _contents(panels)]
    return tables, _labels(labels, tables)


def _contents(panels: Mapping[str, Any]) -> list[Any]:
    if not isinstance(panels, Mapping):
        raise ValueError('panels must map titles to tables. For just one, give {"Title": it}.')
    return list(panels.values())


def _labels(labels: Sequence[str] | None, tables: Sequence[checks.Array]) -> Sequence[str]:
    if not tables:
        raise ValueError("There is nothing to draw. Give at least one panel.")
    K = len(tables[0])
    if any(table.shape != (K, K) for table in tables):
        raise ValueError(f"Every panel must be square and of one size, here {K} x {K}.")
    if K > MOST_CATEGORIES:
        raise ValueError(f"A plot of {K} categories is unreadable. Merge them, or use to_frame().")
    return checked_labels(labels, K)


def _grids(
    titles: Sequence[str], labels: Sequence[str], names: Sequence[str], cell_width: float
) -> tuple[Picture, list[Axes]]:
    """One empty K x K grid per title: source in rows, target in columns."""
    K = len(labels)
    side = max(2.4, cell_width * K)
    stacked = side > 4
    shape = (len(titles), 1) if stacked else (1, len(titles))
    figure = Picture(max(shape[1] * (side + 0.2) + 1.3, 5.4), shape[0] * (0.72 * side + 0.9) + 0.8)
    grids = list(figure.subplots(*shape, sharey=True, squeeze=False).flat)
    for axes, title in zip(grids, titles):
        axes.set_xticks(range(K), literals(labels, 11), size=8)
        axes.set_yticks(range(K), literals(labels, 14), size=8)
        axes.set(xlim=(-0.5, K - 0.5), ylim=(K - 0.5, -0.5))
        axes.set_title(literal(title, 40), size=9.5, weight="bold")
        axes.set_xlabel(f"To ({literal(names[1], 40)})")
        if stacked or axes is grids[0]:
            axes.set_ylabel(f"From ({literal(names[0], 30)})")
        axes.xaxis.set(ticks_position="top", label_position="top")
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    return figure, grids


def _fill(axes: Axes, i: int, j: int, text: str, colour: object, ink: str) -> None:
    square = Rectangle((j - 0.5, i - 0.5), 1, 1, edgecolor="#BBBBBB", clip_on=False)
    axes.add_patch(square).set(facecolor=colour)
    axes.text(j, i, text, ha="center", va="center", color=ink, size=8.5)


def _verdicts(panels: Mapping[str, CellBounds]) -> list[checks.Array | None]:
    return [bounds.verdicts for bounds in _contents(panels)]


def _verdict_panels(
    panels: Mapping[str, CellBounds],
    verdicts: Sequence[checks.Array | None],
    labels: Sequence[str] | None,
    names: Sequence[str],
) -> Picture:
    scale = _labels(labels, [bounds.low for bounds in panels.values()])
    figure, grids = _grids(list(panels), scale, names, 0.78)
    legend = dict(_VERDICTS)
    for axes, bounds, outer_verdicts in zip(grids, panels.values(), verdicts):
        for (i, j), word in np.ndenumerate(wording.cell_words(bounds.verdicts, outer_verdicts)):
            low, high = (number(100 * float(bound[i, j]), 1) for bound in bounds)
            text = "0" if bounds.high[i, j] == 0 else low if low == high else f"{low}–{high}"
            _fill(axes, i, j, text, *legend.setdefault(word, (_VERDICTS | _DOUBTS)[word]))
    keys = [Patch(fc=fill, ec="#BBBBBB", label=name) for name, (fill, _) in legend.items()]
    columns = 4 if len(keys) == 4 else 3
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, columnspacing=0.8)
    return figure


@mpl.rc_context(RC)
def flow(
    plan: ArrayLike | Mapping[str, ArrayLike],
    *,
    labels: Sequence[str] | None = None,
    title: str | None = None,
) -> Picture:
    """Plot a transport plan as ribbons from the source to the target.

    The first category is at the bottom, and a ribbon is as thick as its share of the
    population.

    Parameters
    ----------
    plan : array_like, or dict of str to array_like
        A K x K plan that sums to 1, or several under their titles.
    labels : list of str, optional
        The names of the answers, by default 1 to K.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Raises
    ------
    ValueError
        If a plan is not square, does not sum to 1 or has more than 20 categories.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> mu, nu = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]
    >>> figure = ol.plots.flow(ol.optimal_plan(mu, nu))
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
