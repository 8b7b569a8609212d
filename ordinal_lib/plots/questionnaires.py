"""Figures of a whole questionnaire, which grow taller with the number of questions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array
from ordinal_lib.display import shortened
from ordinal_lib.identification.summary import NONRESPONSE
from ordinal_lib.samples import Sample, printed_name
from ordinal_lib.studies.questionnaires.changes import Change, title_of
from ordinal_lib.studies.questionnaires.ranking import short_titles
from ordinal_lib.studies.questionnaires.tracking import Tracking
from ordinal_lib.studies.series import waves_of
from ordinal_lib.style import BLUE, GREY, ORANGE, RC, RED, Picture, literal

from .kinds import require

# Each verdict has a marker as well as a colour, for print and for colour-blind readers.
VERDICTS = {
    "Significant, after Holm's adjustment": (BLUE, "o"),
    "Only nonresponse stands in the way": (ORANGE, "D"),
    "Equivalent": ("#009E73", "s"),
    "Inconclusive": ("#8C8C8C", "X"),
}
DIVERGING = LinearSegmentedColormap.from_list("", [BLUE, "#9CCBE8", "#E9E5DC", "#F2B88A", RED])
ROW = 0.2  # inches
WIDTH = 9
MOST_KEYS, KEYS_ACROSS = 12, 100  # answers named in a key; characters in one line of it


@mpl.rc_context(RC)
def tracking(table: Tracking, *, top: int | None = None, title: str | None = None) -> Picture:
    """Plot each question's signed difference with its confidence interval, the largest first.

    The colour gives the verdict after Holm's adjustment. If the scales differ in length, the axis
    is in percent of each one's range. A test of whole distributions gets a second panel for D,
    because answers can change with no change in their mean.

    Parameters
    ----------
    table : Tracking
        The result of `track`.
    top : int, optional
        Draw only this many of the largest changes.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([60, 40], missing=1), ol.Sample([30, 70])]
    >>> figure = ol.plots.tracking(ol.track({"trust": waves}))
    """
    require(table, Tracking)
    changes = table.comparisons[: None if top is None else checks.whole_number(top, "top", 1)]
    extents = np.array([change.row.score.extent for change in changes])
    factors = 100 / extents if (mixed := np.ptp(extents) > 0) else np.ones(len(changes))
    figure = Picture(WIDTH, 1.9 + 1.15 * ROW * len(changes))
    ratios = [3, 2] if table.scores is None else [1]
    signed, *sizes = figure.subplots(
        1, len(ratios), sharey=True, width_ratios=ratios, squeeze=False
    )[0]
    _intervals(signed, changes, [(c.difference, *(c.row.bounds or ())) for c in changes], factors)
    unit = "% of the scale" if mixed else changes[0].row.score.unit.strip()
    first, second = table.wave_names or ("earlier", "later")
    quantity = {None: "Mean rank", "rank": "Mean rank", "nps": "Net promoter score"}.get(
        table.scores if not isinstance(table.scores, tuple) else "",
        "Share" if changes[0].row.score.symbol else "Mean score",
    )
    label = f"{quantity}: {second} minus {first}" + (f" ({unit})" if unit else "")
    towards = "\n+ is towards the last answer" if table.scores in (None, "rank") else ""
    signed.set_xlabel(literal(label, 50) + towards)
    for axes in sizes:
        steps = [None if c.size is None else c.size * e / 100 for c, e in zip(changes, extents)]
        _intervals(
            axes, changes, [(d, *(c.discrepancy or ())) for d, c in zip(steps, changes)], factors
        )
        axes.set_xlabel(f"Wasserstein distance D\n({unit if mixed else 'steps'})")
    labels = [literal(shortened(label, 66), 200) for label in table.labels(46)[: len(changes)]]
    signed.set_yticks(range(len(changes)), labels, size=8.5)
    signed.set_ylim(len(changes) - 0.5, -0.5)
    some = (
        f": the {len(changes)} largest of {len(table.changes):,}"
        if top and top < len(table.changes)
        else ", the largest first"
    )
    figure.suptitle(literal(title or f"Changes in the answers{some}", 80))
    keys = [
        Line2D([], [], color=colour, marker=marker, label=verdict)
        for verdict, (colour, marker) in VERDICTS.items()
        if verdict in map(_verdict, changes)
    ]
    coverage = "jointly" if table.joint else "for each comparison"
    meaning = f"Points are among respondents. Lines have {table.level()} {coverage}."
    figure.legend(handles=keys, title=meaning, loc="outside lower center", ncols=4, fontsize=8.5)
    return figure


def _verdict(change: Change) -> str:
    holds = change.significant, change.obstacle == NONRESPONSE, change.result.equivalent, True
    return next(verdict for verdict, true in zip(VERDICTS, holds) if true)


def _intervals(
    axes: Axes, changes: Sequence[Change], values: Sequence[Any], factors: Array
) -> None:
    """Each row of `values` is a point and the two ends of its interval."""
    points, low, high = (np.array(values, float) * factors[:, None]).T
    verdicts, rows = np.array(list(map(_verdict, changes))), np.arange(len(changes))
    axes.hlines(rows, low, high, colors=[VERDICTS[verdict][0] for verdict in verdicts], lw=2)
    for verdict, (colour, marker) in VERDICTS.items():
        axes.plot(
            points[verdicts == verdict], rows[verdicts == verdict], marker, color=colour, ms=5.5
        )
    axes.axvline(0, color="black", linewidth=0.8)
    axes.grid(axis="y", color="#EEEEEE", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.tick_params(left=False, labeltop=len(changes) > 25)
    axes.spines.left.set_visible(False)


@mpl.rc_context(RC)
def likert(questions: Mapping[str, Any], *, title: str | None = None) -> Picture:
    """Plot every question's answers as diverging stacked bars, with item nonresponse beside them.

    Each bar is centred on the middle of its scale. Questions with the same answers are drawn
    together, under one key.

    Parameters
    ----------
    questions : dict
        Each question's waves, as `read_questions` returns them.
    title : str, optional
        A title in place of the default one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, to adjust, show or save as usual.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([60, 40], missing=1), ol.Sample([30, 70])]
    >>> figure = ol.plots.likert({"trust": waves})
    """
    if not isinstance(questions, Mapping) or not questions:
        raise ValueError("This plot needs a dict of questions, as read_questions() returns it.")
    scales: dict[tuple[str, ...], dict[str, list[tuple[str, Sample]]]] = defaultdict(dict)
    titles = {}
    for question, samples in questions.items():
        for group, waves in waves_of(samples).items():
            for wave in waves:
                name = ": ".join(filter(None, [group, printed_name(wave)]))
                scales[wave.labels].setdefault(str(question), []).append((name, wave))
                titles[str(question)] = title_of(str(question), wave)
    titles = short_titles(titles, 110)
    figure = Picture(WIDTH, 1)
    answers, silent = figure.subplots(1, 2, sharey=True, width_ratios=[7, 1])
    depth, names = 0.0, {}  # in rows, from the top
    for labels, battery in scales.items():
        depth += _key(answers, labels, depth)
        bars = {}
        for question, named in battery.items():
            text = literal(titles[question], 300)
            answers.text(
                0,
                depth + 0.7,
                text,
                transform=answers.get_yaxis_transform(),
                va="center",
                size=8.5,
                weight="bold",
                in_layout=False,
            )
            for row, (name, wave) in enumerate(named):
                bars[depth + 1.7 + row], names[depth + 1.7 + row] = wave.shares, name
            depth += 1.4 + len(named)
        _bars(answers, silent, np.array(list(bars)), 100 * np.array(list(bars.values())))
        depth += 0.8
    figure.set_figheight(1.1 + ROW * depth)
    answers.set_yticks(list(names), [literal(shortened(n, 30), 99) for n in names.values()], size=8)
    reach = max(abs(answers.dataLim.intervalx)) + 1
    answers.set(ylim=(depth - 0.6, 0), xlim=(-reach, reach), xlabel="Percent of those who answered")
    answers.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    silent.set(
        xlim=(0, 1.7 * max(silent.dataLim.x1, 5)),
        xticks=[],
        xlabel="Did not answer,\n% of those asked",
    )
    for axes in (answers, silent):
        axes.tick_params(left=False)
        axes.spines.left.set_visible(False)
    silent.set_title("Did not answer, %", size=8.5)
    figure.suptitle(literal(title or "The answers to each question", 80))
    return figure


def _colours(K: int) -> Array:
    return DIVERGING(np.linspace(0, 1, K))


def _key(axes: Axes, labels: Sequence[str], depth: float) -> float:
    """Draw a scale's key at this depth, and return the rows that it takes."""
    named = np.unique(np.linspace(0, len(labels) - 1, MOST_KEYS).round().astype(int))
    texts = [shortened(labels[k], 40) for k in named]
    across = (
        len(texts)
        if sum(len(t) + 6 for t in texts) <= KEYS_ACROSS
        else KEYS_ACROSS // (max(map(len, texts)) + 6)
    )
    lines = -(-len(texts) // across)
    patches = [Patch(color=colour) for colour in _colours(len(labels))[named]]
    place = {"bbox_to_anchor": (0, depth), "bbox_transform": axes.get_yaxis_transform()}
    spacing = {
        "handlelength": 1,
        "handletextpad": 0.4,
        "columnspacing": 1.2,
        "borderpad": 0,
        "borderaxespad": 0,
    }
    options: dict[str, Any] = {
        "loc": "upper left",
        "ncols": -(-len(texts) // lines),
        **place,
        **spacing,
    }
    key = Legend(axes, patches, [literal(text, 99) for text in texts], fontsize=8.5, **options)
    axes.add_artist(key).set_in_layout(False)
    return lines


def _bars(answers: Axes, silent: Axes, rows: Array, shares: Array) -> None:
    """`shares` has a row for each bar, in percent of those asked, with the missing one first."""
    missing, given, K = shares[:, 0], shares[:, 1:], shares.shape[1] - 1
    widths = 100 * given / np.maximum(given.sum(axis=1, keepdims=True), checks.ROUNDING)
    centre = (widths[:, : K // 2].sum(axis=1) + widths[:, : (K + 1) // 2].sum(axis=1)) / 2
    starts = widths.cumsum(axis=1) - widths - centre[:, None]
    for colour, start, width in zip(_colours(K), starts.T, widths.T):
        answers.barh(
            rows,
            width,
            0.86,
            start,
            color=colour,
            edgecolor="white",
            linewidth=0.4,
            in_layout=False,
        )
        style: dict[str, Any] = {
            "color": "white" if colour[:3].mean() < 0.5 else "black",
            "size": 7,
            "in_layout": False,
        }
        for row, middle, percent in zip(rows, start + width / 2, width):
            if percent >= 5:
                answers.text(
                    middle, row, f"{percent:.0f}", ha="center", va="center_baseline", **style
                )
    answers.vlines(0 * rows, rows - 0.5, rows + 0.5, color="black", linewidth=0.6, zorder=0)
    silent.barh(rows, missing, 0.86, color=GREY, in_layout=False)
    for row, percent in zip(rows, missing):
        silent.text(percent, row, f" {percent:.1f}", va="center_baseline", size=7, in_layout=False)
