import pytest
from cases import QUICK
from designs import DESIGN, ROWS

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings(
    "ignore::ordinal_lib.SearchWarning", "ignore::ordinal_lib.samples.cautions.DesignWarning"
)
read = ol.Sample.from_responses


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("method", ["paper", "targeted"])
def test_the_printed_size_is_the_one_that_the_test_used(method):
    x, y = read(ROWS.a, **DESIGN), read(ROWS.a, survey_weight=ROWS.w)
    n, m = ol.ConfidenceRegion(x, y, method=method).procedure.data.sizes
    assert (
        "Design: clusters 13 and none; strata 3 and none; degrees of freedom 10 and 119; "
        f"effective sizes {n:.0f} and {m:.0f}."
    ) in words(ol.infer(x, y, method=method, cells=False, **QUICK))
    assert int(x.design.least_effective_size) < int(x.effective_size)


def test_curves_and_series_name_their_designs_too():
    x, y = read(ROWS.a, **DESIGN, name="before"), read(2 - ROWS.a, **DESIGN, name="after")
    curve = ol.sensitivity(x, y, method="direct", nonrandom_shares=[0, 1])
    assert "Design: clusters 13 and 13; strata 3 and 3; degrees of freedom 10 and 10" in words(
        curve
    )
    series = ol.infer_many([x, y], method="direct")
    assert "before 13 3 10" in words(series) and "after 13 3 10" in words(series)
    for result in (curve, series):
        assert str(ol.load_result(result.to_dict()).details()) == str(result.details())
        assert "search" not in str(result.details()) and "proven" not in str(result.details())


def test_simple_random_samples_have_no_such_line():
    assert "Design" not in str(ol.infer(read(ROWS.a), read(ROWS.a), method="direct"))
