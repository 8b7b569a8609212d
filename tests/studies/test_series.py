import pytest
from cases import QUICK

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
WAVES = [ol.Sample([60 - 20 * t, 20, 10 + 20 * t], missing=t, name=f"t{t}") for t in range(3)]


def test_each_row_is_what_infer_gives_whatever_the_workers():
    serial, parallel = (ol.infer_many(WAVES, **QUICK | {"workers": n}) for n in (1, 2))
    assert serial.to_dict() == parallel.to_dict()
    row = serial.to_frame().iloc[1]
    assert (row.source, row.target, row.coverage) == ("t1", "t2", "per comparison")
    assert (row.low, row.high) == ol.infer(*WAVES[1:], cells=False, **QUICK).discrepancy
    assert ol.load_result(serial.to_dict()).to_dict() == serial.to_dict()


def test_joint_coverage_divides_alpha():
    series = ol.infer_many(WAVES, against="first", joint=True, **QUICK)
    assert series.to_frame().source.tolist() == ["t0", "t0"]
    assert [result.settings.alpha for _, result in series.comparisons] == [0.025] * 2
    assert "95% confidence jointly" in str(series)
    with pytest.raises(ValueError, match="B = 39 or more"):
        ol.infer_many(WAVES, joint=True, B=19)


def test_groups_and_their_forest_plot():
    series = ol.infer_many({"Men": WAVES[:2], "Women": WAVES[::2]}, **QUICK)
    axes, _ = ol.plots.forest(series).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == [
        "Men: t1 vs t0",
        "Women: t2 vs t0",
    ]
    drawn = [segment[:, 0].tolist() for segment in axes.collections[0].get_segments()]
    assert drawn == series.to_frame()[["low", "high"]].values.tolist()
    with pytest.raises(ValueError, match="two waves.*Men"):
        ol.infer_many({"Men": WAVES[:1]})


def test_a_joint_series_adjusts_its_p_values_and_says_which_pairs_are_equivalent():
    waves = [ol.Sample([yes, 4000 - yes]) for yes in (2000, 2090, 2090, 2400)]
    single, joint = (
        ol.infer_many(waves, method="direct", joint=each, margin=0.04) for each in (False, True)
    )
    frame, unadjusted = joint.to_frame(), single.to_frame().p_value
    assert unadjusted[0] < 0.05 < frame.p_value[0] == pytest.approx(3 * unadjusted[0])
    assert ((frame.p_value <= 0.05) == (frame.verdict == "changed")).all()
    assert frame.equivalent.tolist() == [False, True, False]
    assert "is shown for wave 3 vs wave 2." in joint.reading()
