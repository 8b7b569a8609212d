import pytest
from cases import QUICK
from designs import DESIGN, ROWS

import ordinal_lib as ol
from ordinal_lib.inference.wording import design_row

pytestmark = pytest.mark.filterwarnings(
    "ignore::ordinal_lib.SearchWarning", "ignore::ordinal_lib.designs.diagnostics.DesignWarning"
)
read = ol.Sample.from_responses


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("method", ["paper", "targeted"])
def test_the_printed_size_is_the_one_that_the_test_used(method):
    x, y = read(ROWS.a, **DESIGN), read(ROWS.a, survey_weight=ROWS.w)
    n, m = ol.ConfidenceRegion(x, y, method=method).procedure.data.sizes
    result = ol.infer(x, y, method=method, cells=False, **QUICK)
    rows = [design_row(sample, result.settings, [1]) for sample in (x, y)]
    assert rows == [("13", "3", "10", f"{n:.0f}"), ("none", "none", "119", f"{m:.0f}")]
    assert all(f"{first} and {second}" in words(result) for first, second in zip(*rows))
    assert int(x.design.least_effective_size) < int(x.effective_size)


def test_curves_and_series_name_their_designs_too():
    x, y = read(ROWS.a, **DESIGN, name="before"), read(2 - ROWS.a, **DESIGN, name="after")
    curve = ol.sensitivity(x, y, method="direct", nonrandom_shares=[0, 1])
    assert all(f"{count} and {count}" in words(curve) for count in (13, 3, 10))
    series = ol.infer_many([x, y], method="direct")
    assert "before 13 3 10" in words(series) and "after 13 3 10" in words(series)
    for result in (curve, series):
        assert str(ol.load_result(result.to_dict()).details()) == str(result.details())
        assert "search" not in str(result.details()) and "proven" not in str(result.details())


def test_simple_random_samples_have_no_such_line():
    assert "design" not in str(ol.infer(read(ROWS.a), read(ROWS.a), method="direct"))


def test_an_unsettled_inner_bound_cannot_show_equivalence():
    x = read(ROWS.a, **DESIGN)
    result = ol.infer(x, x, margin=0.5, cells=False, **QUICK | {"budget": 1})
    assert result.discrepancy.high < 0.5 and result.equivalent is False
    assert "Equivalence is not shown" in words(result)


def test_each_samples_own_filter_is_named_once():
    def heading(*names):
        pair = [ol.read_survey(ROWS, "a", where={"keep": k}, name=n) for k, n in enumerate(names)]
        return words(ol.identify(*pair)).partition(" (n = ")[0]

    assert heading(None, None) == "a: keep = 1"
    assert heading("P", "Q") == "a, only those with keep = 0 (for P) and keep = 1 (for Q): Q"
