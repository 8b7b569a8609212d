import json

import pytest
from cases import ECONOMY, QUICK

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")


def test_printing_names_the_settings(lebanon):
    for text in (str(lebanon), lebanon._repr_html_()):
        assert "alpha = 0.05, B = 999, seed = 0" in text
        assert "0.345 to 0.377" in text
    assert f"{lebanon.discrepancy.high:.3f}" in lebanon.details()._repr_html_()


def test_the_reading_follows_the_data(lebanon):
    assert "same direction at every threshold" in lebanon.reading()
    assert 'from "4" to "2"' in " ".join(str(lebanon.details()).split())
    economy = ol.infer(*ECONOMY, **QUICK)
    assert "inconclusive" in economy.reading()
    assert "no verdict on moves" in str(economy.details())


def test_labels_stay_text_in_html():
    x = ol.Sample([30, 5], labels=["<b>x</b>", "$5 to $10"], name="<script>")
    page = ol.infer(x, ol.Sample([5, 30]), **QUICK)._repr_html_()
    assert "<b>" not in page and "<script>" not in page and "$5" not in page


def test_json_and_frame_hold_the_same_bounds(lebanon):
    record = json.loads(json.dumps(lebanon.to_dict(), allow_nan=False))
    assert record == lebanon.to_dict()
    assert record["confidence"]["discrepancy"] == list(lebanon.discrepancy)
    row = lebanon.to_frame().query("endpoint == 'upper' and source == '4' and target == '2'")
    witness = lebanon.witness("high", cell=(3, 1), endpoint="upper")
    assert row.high.item() == record["confidence"]["cells"]["upper"]["high"][3][1] == witness.value
    assert row.plug_in_high.item() == lebanon.identified.cells("upper").high[3, 1]


def test_wrong_requests_are_explained(lebanon):
    with pytest.raises(ValueError, match="endpoint must be"):
        lebanon.witness("low", cell=(0, 0))
    with pytest.raises(ValueError, match="from 0 to 3"):
        lebanon.witness("low", cell=(4, 2), endpoint="lower")
    with pytest.raises(ValueError, match="cells=True"):
        ol.infer(*ECONOMY, cells=False, **QUICK).cells("lower")
