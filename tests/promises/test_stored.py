"""What users stored with a release opens, whole, in every later one.

The files in stored/ were written by earlier versions. Never regenerate them.
"""

import json
import shutil
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ordinal_lib as ol
from ordinal_lib.inference.wording import design_row

pytestmark = pytest.mark.filterwarnings("ignore:Some cluster numbers")
STORED = Path(__file__).parent / "stored"


def test_a_result_comes_back_whole(lebanon, tmp_path):
    for result in (lebanon, lebanon.identified):
        (tmp_path / "r.json").write_text(json.dumps(result.to_dict()))
        loaded = ol.load_result(tmp_path / "r.json")
        assert (loaded.to_dict(), str(loaded)) == (result.to_dict(), str(result))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: r.update(format=2), "Upgrade"),
        (lambda r: r.update(format="1"), "its format must be"),
        (lambda r: r.pop("samples"), "lacks 'samples'"),
        (lambda r: r["samples"][0].update(missing=0), "does not follow from its counts"),
        (lambda r: r["confidence"]["witnesses"][5].update(value=0.5), "fails the check"),
        (lambda r: r["confidence"]["witnesses"].pop(), "intact"),
        (lambda r: r["settings"].update(alpha=0.01), "not those that it was computed from"),
        (lambda r: r["confidence"].update(mean_difference=[-0.3, -0.29]), "not those of its"),
        (lambda r: r["confidence"].update(discrepancy=[0, 1]), "not that of its witnesses"),
    ],
)
def test_damage_is_noticed(lebanon, spoil, message):
    spoil(record := lebanon.to_dict())
    with pytest.raises(ValueError, match=message):
        ol.load_result(record)


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_files_from_every_format_open_whole(path):
    def rounded(text):
        return json.loads(text, parse_float=lambda number: round(float(number), 11))

    result = ol.load_result(path)
    then, now = rounded(path.read_text()), rounded(json.dumps(result.to_dict()))
    assert cut_to(then, now) == then
    assert str(ol.load_result(result.to_dict()).details()) == str(result.details())


def cut_to(then, now):
    """`now` without the keys that were added since."""
    if isinstance(then, dict):
        return {key: cut_to(value, now[key]) for key, value in then.items()}
    if isinstance(then, list):
        return [cut_to(*pair) for pair in zip(then, now, strict=True)]
    return now


def test_a_record_without_crossings_prints_what_it_holds():
    result = ol.load_result(STORED / "format1_inference.json")
    assert result.crossings is None and "not stored" in str(result)
    assert len(ol.plots.crossings(result).axes[0].collections) == 1


def test_a_stored_design_keeps_its_sizes_and_serves_the_direct_method():
    record = json.loads((STORED / "format1_design_targeted.json").read_text())
    result, stored = ol.load_result(record), record["samples"][0]["design"]
    assert f"effective sizes {int(stored['least_effective_size']):,} and" in " ".join(
        str(result).split()
    )
    x, y = result.identified.x, result.identified.y
    direct = ol.infer(x, y, method="direct")
    assert design_row(x, direct.settings, [1]) == design_row(x, result.settings, [1])
    assert direct.discrepancy.high > direct.identified.discrepancy.high


def test_a_stored_low_end_within_the_tolerance_is_no_change():
    record = json.loads((STORED / "format1_sensitivity.json").read_text())
    record["confidence"][0][0], record["breakdown"]["confidence"] = 8e-7, 0.0002
    reading = ol.load_result(record).reading()
    assert "inconclusive" in reading and "reaches zero" not in reading


@pytest.mark.parametrize(
    ("name", "path", "value", "message"),
    [
        ("sensitivity", "samples 0 missing", 50, "does not follow from its counts"),
        ("sensitivity", "confidence 1", [9, -1], "out of order"),
        ("sensitivity", "confidence 1", [0, float("nan")], "out of order"),
        ("sensitivity", "confidence", [[0, 0.1]], "intact"),
        ("sensitivity", "nonrandom_shares", [1, 0.5, 0], "rise from 0 to 1"),
        ("sensitivity", "breakdown confidence", None, "breakdown share"),
        ("direct_sensitivity", "breakdown confidence", 0.01, "breakdown share"),
        ("sensitivity", "breakdown plug_in", 7, "breakdown share"),
        ("series", "comparisons", [], "needs comparisons"),
        ("series", "comparisons 0 result confidence", None, "needs comparisons"),
        ("series", "alpha", 0.001, "confidence level"),
        ("direct", "confidence discrepancy 0", 0.05, "do not follow from its counts"),
        ("direct", "confidence crossings 1", [-0.05, -0.01], "do not follow from its counts"),
        ("direct", "settings cells", True, "no cells"),
        ("direct", "confidence crossings", None, "do not follow from its counts"),
        ("direct_sensitivity", "confidence 0 0", 0.06, "do not follow from its counts"),
        ("design_direct", "samples 0 design layout kish_size", 5, "do not follow from its counts"),
        ("design_direct", "samples 0 design covariance", [[1]], "does not fit its shares"),
        ("design_direct", "samples 0 design effective_size", 1e6, "number of people"),
        ("crossings", "confidence crossings 0", [-0.05, -0.04], "CDF differences"),
        ("inference", "settings alpha", 0.0001, "nothing can be rejected"),
        ("means", "confidence difference 0", 3, "do not follow from its counts"),
        ("means", "confidence p_value", 0.0001, "p-value"),
        ("means", "settings margin", 20, "equivalence"),
        ("means", "settings scores", "last", "do not follow from its counts"),
        ("provenance", "confidence mean_difference 1", 0.1, "do not follow from its counts"),
        ("provenance", "confidence p_value", 0.0001, "p-value"),
    ],
)
def test_an_edited_record_is_refused(name, path, value, message):
    record = json.loads((STORED / f"format1_{name}.json").read_text())
    *way, last = (int(key) if key.isdigit() else key for key in path.split())
    reduce(getitem, way, record)[last] = value
    with pytest.raises(ValueError, match=message):
        ol.load_result(record)


@pytest.mark.parametrize("name", ["format1_inference", "format1_crossings", "eee2874_sensitivity"])
def test_a_record_with_its_samples_swapped_is_refused(name):
    record = json.loads((STORED / f"{name}.json").read_text())
    record["samples"].reverse()
    with pytest.raises(ValueError, match="not an intact"):
        ol.load_result(record)


def test_two_answers_keep_the_wider_bounds_that_they_were_stored_with():
    result = ol.load_result(STORED / "eee2874_direct_binary.json")
    assert result.discrepancy.low == 0 and result.p_value > 0.05
    assert result.mean_difference == result.crossings[0]
    assert ol.infer(*result.samples(), method="direct").discrepancy.low > 0


@pytest.mark.parametrize("analysis", [ol.compare_means, ol.infer, ol.sensitivity, ol.infer_many])
def test_design_warnings_are_kept(analysis):
    rows = pd.DataFrame({"q": [1, 2, 2] * 40, "g": [1, 2] * 60, "psu": np.arange(120) // 20})
    with pytest.warns(ol.DataWarning) as given:
        pair = ol.read_survey(rows, "q", by="g", psu="psu")
        options = {} if analysis is ol.compare_means else {"method": "direct"}
        result = analysis(*([pair] if analysis is ol.infer_many else pair), **options)
    with pytest.warns(ol.DataWarning) as again:
        loaded = ol.load_result(json.loads(json.dumps(result.to_dict())))
    messages = {str(each.message) for each in given}
    assert len(messages) == 2 and {str(each.message) for each in again} == messages
    assert all(each in " ".join(str(loaded.details()).split()) for each in messages)
    assert "2 warnings" in str(loaded)


def test_the_stored_settings_rerun_the_analysis():
    result = ol.load_result(STORED / "format1_inference.json")
    x, y, settings = result.identified.x, result.identified.y, result.to_dict()["settings"]
    assert ol.infer(x, y, **settings).discrepancy == pytest.approx(result.discrepancy, abs=0.002)
    region = ol.ConfidenceRegion(x, y, B=settings["B"], seed=settings["seed"])
    assert all(region.p_value(w.qx, w.qy) == w.p_value for w in result.witnesses)


def test_a_table_of_counts_opens_whole():
    path = STORED / "format1_counts.csv"
    header, *answers, missing = (line.split(",") for line in path.read_text().splitlines())
    samples = ol.read_counts(path)
    assert list(samples) == header[1:]
    for column, sample in enumerate(samples.values(), 1):
        assert sample.labels == tuple(row[0] for row in answers)
        assert sample.counts.tolist() == [int(row[column]) for row in answers]
        assert sample.missing == int(missing[column])


def test_a_coverage_checkpoint_is_resumed(tmp_path):
    path = Path(shutil.copy(STORED / "format1_checkpoint.jsonl", tmp_path))
    setup, *lines = map(json.loads, path.read_text().splitlines())
    del setup["format"]
    study = ol.coverage_study(**setup, replications=4, checkpoint=path, workers=1)
    assert len(path.read_text().splitlines()) == 5
    for number, outcomes in lines:
        assert study.outcomes[number, :, :2].tolist() == [outcome[:2] for outcome in outcomes]
