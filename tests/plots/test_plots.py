import io

import numpy as np
import pytest
from cases import BOUNDARY, LEBANON, assert_close
from matplotlib.image import imread
from matplotlib.legend import Legend

import ordinal_lib as ol
from ordinal_lib import fonts, plots
from ordinal_lib.style import Picture


def texts(axes):
    return [text.get_text() for text in axes.texts]


def test_cdf_bounds_draw_the_bands_and_the_gaps():
    (axes,) = plots.cdf_bounds(*LEBANON).axes
    for band, sample in zip(axes.containers, LEBANON, strict=True):
        drawn = np.transpose([bar.get_bbox().intervaly for bar in band])
        assert_close(drawn, 100 * np.array(sample.cdf_bounds))
    assert texts(axes) == ["gap 6.1", "gap 13.3", "gap 15.1"]


@pytest.mark.skipif(not fonts.SHAPES_TEXT, reason="This matplotlib cannot, and a warning says so")
def test_arabic_reads_from_the_right():
    """A thin letter, a long gap and a wide letter: the wide one belongs on the left."""
    figure = Picture(4, 1)
    figure.text(
        0.5, 0.5, "\N{ARABIC LETTER ALEF}        \N{ARABIC LETTER SHEEN}", ha="center", size=30
    )
    ink = 1 - imread(io.BytesIO(figure.render("png")))[..., 0]
    left, right = (half.sum() for half in np.array_split(ink, 2, axis=1))
    assert left > 2 * right > 0


def test_cells_have_the_source_in_rows(lebanon):
    upper = plots.cell_bounds(lebanon).axes[1]
    low, high = (100 * bound[3, 1] for bound in lebanon.cells("upper"))
    written = {text.get_position(): text.get_text() for text in upper.texts}
    assert (written[1, 3], written[3, 1]) == (f"{low:.1f}–{high:.1f}", "0")


def test_intervals_draw_the_result(lebanon):
    (axes,) = plots.intervals(lebanon).axes
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert {names[line.get_ydata()[0]]: tuple(line.get_xdata()) for line in axes.lines} == {
        "Plug-in": lebanon.identified.discrepancy,
        "Inner bound, from the search": lebanon.discrepancy,
        "95% confidence, outer bound": lebanon.certified.discrepancy,
    }


def test_the_text_that_nbval_compares_follows_the_data():
    x, y = LEBANON
    other = ol.Sample(y.counts, missing=y.missing + 1)
    assert repr(plots.cdf_bounds(x, y)) == repr(plots.cdf_bounds(x, y))
    assert repr(plots.cdf_bounds(x, y)) != repr(plots.cdf_bounds(x, other))


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_files_are_byte_stable(kind):
    first, second = (plots.plans({"A": np.eye(2) / 2}).render(kind) for _ in range(2))
    assert first == second and b"CreationDate" not in first


def test_labels_are_not_formulas():
    x = ol.Sample([3, 1], labels=[r"$\oops to $10", "<b>x</b>"], name="_$a^^b$")
    found = ol.identify(x, ol.Sample([1, 3]))
    flow = plots.flow({x.name: np.ones((2, 2)) / 4}, labels=x.labels, title=x.name)
    for figure in (
        flow,
        plots.shares(x, x),
        plots.cell_bounds(found),
        plots.intervals(found),
        plots.cdf_bounds(x, x),
    ):
        assert figure.render("png", dpi=30).startswith(b"\x89PNG")
    assert len(figure.legends[0].get_texts()) == 2


@pytest.mark.parametrize("draw", [plots.shares, plots.cdf_bounds])
def test_a_name_that_starts_with_an_underscore_stays_in_the_legend(draw):
    figure = draw(ol.Sample([3, 1], name="_before"), ol.Sample([1, 3], name="_nolegend_"))
    (legend,) = figure.findobj(Legend)
    assert [text.get_text() for text in legend.get_texts()] == ["_before", "_nolegend_"]


@pytest.mark.parametrize("name", BOUNDARY)
def test_boundary_counts_can_be_drawn(name):
    found = ol.identify(*BOUNDARY[name])
    pair = BOUNDARY[name]
    for figure in (plots.cdf_bounds(*pair), plots.shares(*pair), plots.intervals(found)):
        assert np.isfinite(figure.axes[0].axis()).all()


@pytest.mark.parametrize(
    "change",
    [
        lambda figure: figure.axes[0].set_title("Another"),
        lambda figure: figure.suptitle("Another"),
        lambda figure: figure.axes[0].set_ylabel("Another"),
        lambda figure: figure.axes[0].set_xticklabels("abcde"),
        lambda figure: figure.axes[0].yaxis.set_major_formatter("{x}%"),
        lambda figure: figure.legends[0].get_texts()[0].set_text("Another"),
    ],
)
def test_the_text_that_nbval_compares_follows_every_word(change):
    figure = plots.shares(*LEBANON)
    before = repr(figure)
    figure.render("png", dpi=30)
    assert repr(figure) == before
    change(figure)
    assert repr(figure) != before


def test_shares_draw_everyone_asked_with_nonresponse_last():
    (axes,) = plots.shares(ol.Sample([6, 3], missing=1), ol.Sample([1, 3])).axes
    bars = [sorted(group, key=lambda bar: bar.get_x()) for group in axes.containers]
    assert_close([[bar.get_height() for bar in row] for row in bars], [[60, 30, 10], [25, 75, 0]])
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1", "2", "No answer"]


PLAN = np.array([[0.1, 0.3, 0.05], [0, 0, 0], [0.15, 0, 0.4]])


def test_each_ribbon_joins_its_source_to_its_target_at_its_own_thickness():
    (axes,) = plots.flow(PLAN).axes
    drawn = np.zeros((3, 3))
    for ribbon in axes.collections:
        points, cell = ribbon.get_paths()[0].vertices, []
        for side, bars in enumerate(axes.containers):
            edge = points[points[:, 0] == side, 1]
            (k,) = [
                k
                for k, bar in enumerate(bars)
                if bar.get_y() - 1e-9 <= edge.min() and edge.max() <= bar.get_bbox().y1 + 1e-9
            ]
            cell.append(k)
        drawn[tuple(cell)] += np.ptp(edge)
    assert_close(drawn, PLAN)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (100 * PLAN, "Divide by the total"),
        (PLAN[:2], "must be square"),
        (-PLAN, "not negative"),
        ({}, "nothing to draw"),
        (np.eye(21) / 21, "Merge them"),
    ],
)
def test_flow_refuses_what_is_no_plan(plan, message):
    with pytest.raises(ValueError, match=message):
        plots.flow(plan)


def test_a_plan_shows_its_margins():
    written = {t.get_position(): t.get_text() for t in plots.plans({"A": PLAN}).axes[0].texts}
    assert [written[3, k] for k in range(4)] == ["45", "0", "55", "100"]
    assert [written[k, 3] for k in range(3)] == ["25", "30", "45"]


def test_staying_put_is_not_drawn_as_a_required_move():
    figure = plots.plan_bounds({"A": ol.plan_bounds([0.8, 0.2], [0.5, 0.5])})
    stays, moves, *_ = (square.get_facecolor() for square in figure.axes[0].patches)
    keys = {key.get_label(): key.get_facecolor() for key in figure.legends[0].legend_handles}
    assert (stays, moves) == (keys["staying put"], keys["required"])


def test_panels_need_titles():
    for draw, one in ((plots.plans, PLAN), (plots.plan_bounds, ol.plan_bounds([1, 0], [0, 1]))):
        with pytest.raises(ValueError, match="must map titles"):
            draw(one)
        assert draw({"Title": one}).axes[0].get_title() == "Title"


def test_the_crossings_are_drawn_where_they_are(lebanon):
    (axes,) = ol.plots.crossings(lebanon).axes
    for lines, bounds in zip(axes.collections, (lebanon, lebanon.identified), strict=True):
        drawn = [segment[:, 0] for segment in lines.get_segments()]
        np.testing.assert_allclose(drawn, -100 * np.fliplr(bounds.crossings))
    rows = [row[0].removesuffix(", %") for row in lebanon.answer().table.rows[1:4]]
    assert [label.get_text() for label in axes.get_yticklabels()] == rows
    assert {"+10", "\N{MINUS SIGN}10"} <= {label.get_text() for label in axes.get_xticklabels()}


def test_a_rise_and_a_fall_lie_on_opposite_sides_of_a_forest_plot():
    low, high = ol.Sample([600, 400]), ol.Sample([400, 600])
    series = ol.infer_many([low, high, low, low], method="direct")
    frame, lines = series.to_frame(), ol.plots.forest(series).axes[1].collections[0]
    drawn = [segment[:, 0] for segment in lines.get_segments()]
    np.testing.assert_allclose(drawn, frame[["difference_low", "difference_high"]])
    assert np.sign(drawn).tolist() == [[1, 1], [-1, -1], [-1, 1]]
    assert frame.direction.fillna("none").tolist() == ["up", "down", "none"]


def test_the_wrong_kind_of_result_is_sent_to_its_own_plot(lebanon):
    for plot in (ol.plots.forest, ol.plots.sensitivity):
        with pytest.raises(ValueError, match=r"use plots\.crossings"):
            plot(lebanon)
        with pytest.raises(ValueError, match="not a list"):
            plot([lebanon])
    with pytest.raises(ValueError, match=r"use plots\.shares"):
        ol.plots.intervals(ol.compare_means(*lebanon.samples()))


def test_the_bands_reach_zero_at_their_breakdown_shares():
    curve = ol.sensitivity(
        ol.Sample([8, 0], missing=30), ol.Sample([0, 8], missing=30), method="direct"
    )
    (axes,) = ol.plots.sensitivity(curve).axes
    for band, share in zip(axes.collections, curve.breakdown[::-1], strict=True):
        corners = band.get_paths()[0].vertices
        assert corners[corners[:, 1] == 0, 0].min() == pytest.approx(100 * share)
    with pytest.raises(ValueError, match=r"plots\.sensitivity"):
        ol.plots.crossings(curve)


def test_long_labels_of_the_crossings_do_not_overlap():
    x = ol.Sample([5] * 6, labels=[f"{k} " + "some long words " * 5 for k in "ABCDEF"])
    figure = ol.plots.crossings(ol.identify(x, x))
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_yticklabels()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
