import numpy as np
import pytest
from cases import BOUNDARY, LEBANON, assert_close

import ordinal_lib as ol
from ordinal_lib import plots


def texts(axes):
    return [text.get_text() for text in axes.texts]


def test_cdf_bounds_draw_the_bands_and_the_gaps():
    (axes,) = plots.cdf_bounds(*LEBANON).axes
    for band, sample in zip(axes.patches, LEBANON, strict=True):
        drawn = band.get_data()
        assert_close([drawn.baseline, drawn.values], 100 * np.array(sample.cdf_bounds))
    assert texts(axes) == ["gap ≥ 6.1", "gap ≥ 13.3", "gap ≥ 15.1"]


def test_cells_have_the_source_in_rows(lebanon):
    upper = plots.cell_bounds(lebanon).axes[1]
    low, high = (100 * bound[3, 1] for bound in lebanon.cells("upper"))
    written = {text.get_position(): text.get_text() for text in upper.texts}
    assert (written[1, 3], written[3, 1]) == (f"{low:.1f}–{high:.1f}", "0")


def test_intervals_draw_the_result(lebanon):
    drawn = {tuple(line.get_xdata()) for line in plots.intervals(lebanon).axes[0].lines}
    assert {lebanon.discrepancy, lebanon.identified.discrepancy} <= drawn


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
    for figure in (plots.cell_bounds(found), plots.intervals(found), plots.cdf_bounds(x, x)):
        assert figure.render("png", dpi=30).startswith(b"\x89PNG")
    assert len(figure.axes[0].get_legend().get_texts()) == 2


@pytest.mark.parametrize("name", BOUNDARY)
def test_boundary_counts_can_be_drawn(name):
    found = ol.identify(*BOUNDARY[name])
    for figure in (plots.cdf_bounds(*BOUNDARY[name]), plots.intervals(found)):
        assert np.isfinite(figure.axes[0].axis()).all()
