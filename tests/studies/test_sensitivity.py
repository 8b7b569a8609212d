import re

import numpy as np
import pandas as pd
import pytest
from cases import (
    ECONOMY,
    HAPPINESS,
    LEBANON,
    QUICK,
    assert_close,
    problems,
    reference_p_value,
    respondents,
)
from hypothesis import given
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib import reference

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
FRAGILE = ol.Sample([500, 300, 200], missing=150), ol.Sample([350, 330, 320], missing=120)


def mapped(q, share):
    rest = (1 - share) * q[0] * q[1:] / q[1:].sum() if q[1:].any() else None
    return q if rest is None else np.r_[share * q[0], q[1:] + rest]


@given(problems(), st.sampled_from([0, 0.3, 1]))
def test_bounds_and_movement_match_the_programs(problem, share):
    x, y, w = problem
    found = ol.identify(x, y, threshold_weights=w, nonrandom_share=share)
    q = mapped(x.shares, share), mapped(y.shares, share)
    assert_close(found.discrepancy, reference.endpoints(*q, w))
    assert_close(found.movement, reference.cost_range(*q, w))


def test_zero_gives_the_complete_cases():
    found = ol.identify(*FRAGILE, nonrandom_share=0)
    assert_close(found.discrepancy, [ol.discrepancy(*map(respondents, FRAGILE))] * 2)
    assert "100%" in found.reading()
    with pytest.raises(ValueError, match="nonrandom_share must be"):
        ol.identify(*FRAGILE, nonrandom_share=1.5)


def test_the_same_region_serves():
    result = ol.infer(*FRAGILE, nonrandom_share=0.3, **QUICK)
    witness = result.witness("low")
    assert witness.p_value == reference_p_value(*FRAGILE, witness.qx, witness.qy, B=99)
    assert_close(
        witness.value, reference.endpoints(mapped(witness.qx, 0.3), mapped(witness.qy, 0.3))[0]
    )
    assert result.movement.low == result.discrepancy.low
    assert result.movement.high > result.identified.movement.high


@pytest.mark.parametrize("method", ["paper", "targeted"])
def test_no_change_is_exactly_zero_even_with_no_slack(method):
    x, y = ol.Sample([50, 30, 20, 40], missing=5), ol.Sample([45, 36, 25, 37])
    options = {"nonrandom_share": 0, "cells": False, "budget": 500}
    assert ol.infer(x, y, method=method, **options).discrepancy.low == 0


def test_the_curve_widens_and_breaks_where_it_says():
    curve = ol.sensitivity(*FRAGILE, budget=2000)
    low, high = np.transpose(curve.confidence)
    assert (np.diff(low) <= 0).all() and (np.diff(high) > 0).all()
    plug_in, confidence = curve.breakdown
    assert 0 < confidence < 1 and plug_in is None
    before, after = (
        ol.infer(
            *FRAGILE, cells=False, nonrandom_share=confidence + step, budget=2000
        ).discrepancy.low
        for step in (-0.02, 0.02)
    )
    assert before > 0 == after
    assert ol.load_result(curve.to_dict()) == curve
    (axes,) = ol.plots.sensitivity(curve).axes
    assert axes.lines[0].get_ydata().tolist() == low.tolist()


def test_breakdown_at_the_extremes():
    assert ol.sensitivity(*ECONOMY, **QUICK).breakdown == (None, 0)
    assert ol.sensitivity(*LEBANON, **QUICK).breakdown == (None, None)
    half = ol.sensitivity(ol.Sample([6, 2], missing=2), ol.Sample([4, 2], missing=4), **QUICK)
    assert_close(half.breakdown.plug_in, (3 / 4 - 2 / 3) / (0.2 * 3 / 4 + 0.4 / 3))


@pytest.mark.parametrize("weights", [None, [1, 2], [3, 1]])
def test_a_zero_that_the_test_barely_accepts_is_found(weights):
    options = {"threshold_weights": weights, "nonrandom_share": 0, "cells": False}
    assert ol.infer(*HAPPINESS, **options).discrepancy.low == 0


@pytest.mark.parametrize("method", ["direct", "paper"])
def test_the_sentence_stops_where_the_table_does(method):
    curve = ol.sensitivity(*FRAGILE, method=method, nonrandom_shares=[0.2, 0.4, 0.8], **QUICK)
    assert curve.to_frame().verdict.tolist() == ["changed"] * 3 + ["undecided"] * 2
    assert "40%" in curve.reading() and "80%" not in curve.reading()
    assert 0.4 < curve.breakdown.confidence < 0.8


def test_the_direct_curve_is_what_infer_gives():
    curve = ol.sensitivity(*FRAGILE, method="direct")

    def interval(share):
        return ol.infer(*FRAGILE, method="direct", nonrandom_share=share).discrepancy

    assert curve.confidence == tuple(map(interval, curve.nonrandom_shares))
    broken = curve.breakdown.confidence
    assert interval(broken - 0.002).low > 0 == interval(broken).low


def test_the_change_has_broken_down_at_the_printed_share():
    x, y = ol.Sample([400, 100, 50], missing=230), ol.Sample([200, 150, 200], missing=200)
    curve = ol.sensitivity(x, y, method="direct")
    sure, sharp = (float(p) / 100 for p in re.findall(r"a share of ([\d.]+)%", curve.reading()))
    assert ol.infer(x, y, method="direct", nonrandom_share=sure).discrepancy.low == 0
    assert ol.identify(x, y, nonrandom_share=sharp).discrepancy.low == 0


def test_a_warning_about_the_data_is_given_once(tmp_path):
    for name, (first, people) in {"a": ("Low", 90), "b": ("Poor", 10)}.items():
        answers = pd.DataFrame({"q": [1] * people + [2] * 50})
        answers.to_stata(tmp_path / f"{name}.dta", value_labels={"q": {1: first, 2: "High"}})
    x, y = (ol.read_survey(tmp_path / f"{name}.dta", "q") for name in "ab")
    with pytest.warns(ol.DataWarning, match="labels differ") as given:
        ol.sensitivity(x, y, method="direct")
    assert len(given) == 1


def test_an_unsettled_curve_says_so():
    with pytest.warns(ol.SearchWarning, match="budget"):
        curve = ol.sensitivity(*LEBANON, B=99, budget=3)
    assert "NOT settled" in ol.load_result(curve.to_dict()).reading()
