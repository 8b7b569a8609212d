"""Figures of a whole questionnaire, which grow taller with the number of questions."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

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
from ordinal_lib.style import BLUE, GREEN, GREY, ORANGE, RC, RED, Picture, literal, literals

from .kinds import require

# Each verdict has a marker as well as a colour, for print and for colour-blind readers.
VERDICTS = {
    "Significant, after Holm's adjustment": (BLUE, "o"),
    "Only nonresponse stands in the way": (ORANGE, "D"),
    "Equivalent": (GREEN, "s"),
    "Inconclusive": ("#8C8C8C", "X"),
}
DIVERGING = LinearSegmentedColormap.from_list("", [BLUE, "#9CCBE8", "#E9E5DC", "#F2B88A", RED])
WIDTH, ROW = 9, 0.2  # inches
ACROSS = 80  # characters in a line of a question's title
MOST_KEYS = 12  # answers that a key names

Scale: TypeAlias = tuple[str, ...]
Battery: TypeAlias = dict[str, list[tuple[str, Sample]]]  # each question's samples, with names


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
    labels = literals(table.labels(85)[: len(changes)], 50)
    lines = 1 + max(label.count("\n") for label in labels)
    figure = Picture(WIDTH, 2 + (0.09 + 0.13 * lines) * len(changes))
    ratios = [3, 2] if any(change.scores is None for change in changes) else [1]
    panels = figure.subplots(1, len(ratios), sharey=True, width_ratios=ratios, squeeze=False)
    signed, *sizes = panels[0]
    extents = np.array([change.row.score.extent for change in changes])
    units = {change.row.score.unit.strip() for change in changes}  # blank, unless it is points
    mixed = not all(units) and (np.ptp(extents) > 0 or len(table.measures) > 1)
    unit = "% of the scale" if mixed else min(units, key=len)
    differences = [(change.difference, *(change.row.bounds or ())) for change in changes]
    _intervals(signed, changes, differences, 100 / extents if mixed else np.ones(len(changes)))
    signed.set_xlabel(_difference_axis(table, unit))
    for axes in sizes:
        steps = np.array([len(change.row.score.values) - 1 for change in changes])
        distances = [(c.distance, *(c.discrepancy or (None, None))) for c in changes]
        _intervals(axes, changes, distances, 100 / steps if mixed else np.ones(len(changes)))
        axes.set_xlabel(f"Wasserstein distance D\n({unit or 'steps'})")
    signed.set_yticks(range(len(changes)), labels, size=8)
    signed.set_ylim(len(changes) - 0.5, -0.5)
    default = "Changes in the answers, the largest first"
    if len(changes) < len(table.changes):
        default = f"The {len(changes):,} largest of {len(table.changes):,} changes in the answers"
    figure.suptitle(literal(title or default, 80))
    keys = [
        Line2D([], [], color=colour, marker=marker, label=verdict)
        for verdict, (colour, marker) in VERDICTS.items()
        if verdict in map(_verdict, changes)
    ]
    coverage = "jointly" if table.joint else "for each comparison"
    meaning = f"Points are among respondents. Lines have {table.level()} {coverage}."
    figure.legend(handles=keys, title=meaning, loc="outside lower center", ncols=4, fontsize=8.5)
    return figure


def _difference_axis(table: Tracking, unit: str) -> str:
    quantity, hint = "Share" if all(c.row.score.symbol for c in table.changes) else "Difference", ""
    if table.measures == {"rank"}:
        quantity, hint = "Mean rank", "\n+ is towards the last answer"
    lines = [f"{quantity} ({unit})" if unit else quantity, literal(table.difference_in_words(), 36)]
    return ",\n".join(lines) + hint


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
    scales, titles = _by_scale(questions)
    figure = Picture(WIDTH, 1)
    answers, silent = figure.subplots(1, 2, sharey=True, width_ratios=[7, 1])
    heading: dict[str, Any] = {"transform": answers.get_yaxis_transform(), "weight": "bold"}
    depth, names = 0.0, {}  # in rows, from the top
    for labels, battery in scales.items():
        depth += _key(answers, labels, depth) + 0.3
        bars = {}
        for question, named in battery.items():
            text = literal(titles[question], ACROSS)
            answers.text(0, depth, text, va="top", size=8.5, in_layout=False, **heading)
            depth += 1.3 + 0.75 * text.count("\n")
            for name, wave in named:
                bars[depth], names[depth] = wave.shares, literal(shortened(name, 30), 60)
                depth += 1
        _bars(answers, silent, np.array(list(bars)), 100 * np.array(list(bars.values())))
        depth += 0.6
    figure.set_figheight(1.3 + ROW * depth)
    answers.set_yticks(list(names), list(names.values()), size=8)
    reach = max(abs(answers.dataLim.intervalx)) + 1
    answers.set(ylim=(depth - 0.6, 0), xlim=(-reach, reach), xlabel="Percent of those who answered")
    answers.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    silent.set(xlim=(0, 1.7 * max(silent.dataLim.x1, 5)), xticks=[], frame_on=False)
    silent.set_title("No answer,\n% of all asked", size=8, loc="left")
    answers.spines.left.set_visible(False)
    for axes in (answers, silent):
        axes.tick_params(left=False)
    figure.suptitle(literal(title or "The answers to each question", 80))
    return figure


def _by_scale(questions: Mapping[str, Any]) -> tuple[dict[Scale, Battery], dict[str, str]]:
    """The questions that share each scale, and the title of each."""
    scales: dict[Scale, Battery] = defaultdict(lambda: defaultdict(list))
    titles = {}
    for question, samples in zip(map(str, questions), questions.values()):
        for group, waves in waves_of(samples).items():
            for wave in waves:
                name = ": ".join(filter(None, [group, printed_name(wave)]))
                scales[wave.labels][question].append((name, wave))
                titles[question] = title_of(question, wave)
    return scales, short_titles(titles, 3 * ACROSS)


def _colours(K: int) -> Array:
    return DIVERGING(np.linspace(0, 1, K))


def _key(axes: Axes, labels: Scale, depth: float) -> int:
    """Draw a scale's key at this depth, and return the rows that it takes."""
    named = np.unique(np.linspace(0, len(labels) - 1, MOST_KEYS).round().astype(int))
    texts = [shortened(labels[k], 36) for k in named]
    widths = [len(text) + 5 for text in texts]  # in characters, with the patch and the gap
    lines = (
        1 if sum(widths) <= 1.2 * ACROSS else math.ceil(len(texts) / (1.2 * ACROSS // max(widths)))
    )
    columns = math.ceil(len(texts) / lines)
    order = sorted(range(len(texts)), key=lambda k: k % columns)  # a legend fills column by column
    key = Legend(
        axes,
        [Patch(color=colour) for colour in _colours(len(labels))[named[order]]],
        [literal(texts[k], 99) for k in order],
        loc="upper left",
        bbox_to_anchor=(0, depth),
        bbox_transform=axes.get_yaxis_transform(),
        ncols=columns,
        fontsize=8.5,
        handlelength=1,
        handletextpad=0.4,
        columnspacing=1.2,
        borderpad=0,
        borderaxespad=0,
    )
    axes.add_artist(key).set(in_layout=False, clip_on=False)
    return lines


def _bars(answers: Axes, silent: Axes, rows: Array, shares: Array) -> None:
    """`shares` has a row for each bar, in percent of those asked, with the missing one first."""
    missing, given, K = shares[:, 0], shares[:, 1:], shares.shape[1] - 1
    widths = 100 * given / np.maximum(given.sum(axis=1, keepdims=True), checks.ROUNDING)
    centre = (widths[:, : K // 2].sum(axis=1) + widths[:, : (K + 1) // 2].sum(axis=1)) / 2
    starts = widths.cumsum(axis=1) - widths - centre[:, None]
    # Measuring thousands of these for the layout would take most of the time.
    bar: dict[str, Any] = {"height": 0.86, "edgecolor": "white", "lw": 0.4, "in_layout": False}
    number: dict[str, Any] = {"va": "center_baseline", "size": 7, "in_layout": False}
    for colour, start, width in zip(_colours(K), starts.T, widths.T):
        answers.barh(rows, width, left=start, color=colour, **bar)
        ink = "white" if colour[:3].mean() < 0.5 else "black"
        for row, middle, percent in zip(rows, start + width / 2, width):
            if percent >= 5:
                answers.text(middle, row, f"{percent:.0f}", ha="center", color=ink, **number)
    silent.barh(rows, missing, color=GREY, **bar)
    for row, percent in zip(rows, missing):
        silent.text(percent, row, f" {percent:.1f}", **number)
