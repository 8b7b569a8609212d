import dataclasses
import json
import signal
import subprocess
import sys

import numpy as np
import pytest
from cases import (
    BOUNDARY,
    CROSSING,
    HAPPINESS,
    LEBANON,
    QUICK,
    assert_close,
    near,
    quick_result,
    reference_p_value,
)

import ordinal_lib as ol
from ordinal_lib import reference
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.inference.projection import check_feasible

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")


def check_witnesses(result, w=None):
    x, y, settings = result.identified.x, result.identified.y, result.settings
    for witness in {(w.qx.tobytes(), w.qy.tobytes()): w for w in result.witnesses}.values():
        q, side = (witness.qx, witness.qy), ("low", "high").index(witness.side)
        assert witness.p_value == reference_p_value(x, y, *q, settings.B, settings.seed)
        assert witness.p_value > settings.alpha
        if witness.quantity == "movement":
            value = reference.cost_range(*q, w)[1]
        elif witness.cell:
            value = reference.cell_bounds(*q, witness.endpoint, w)[side][witness.cell]
        else:
            value = reference.endpoints(*q, w)[side]
        assert_close(witness.value, value)
    for end, side in enumerate(("low", "high")):
        witness = result.witness(side)
        assert_close(witness.value, reference.endpoints(witness.qx, witness.qy, w)[end])


def test_the_reference_accepts_lebanons_witnesses(lebanon):
    check_witnesses(lebanon)


def test_lebanon_reaches_known_attainable_values(lebanon):
    lower, upper = lebanon.cells("lower"), lebanon.cells("upper")
    lows = np.array([lebanon.discrepancy.low, upper.low[3, 1]])
    highs = np.r_[lebanon.discrepancy.high, upper.high[3, :3], lower.high[[3, 1, 2], [0, 0, 1]]]
    assert (lows <= np.array([0.2395, 0.0091]) + 0.0005).all()
    assert (
        highs >= np.array([0.4791, 0.1001, 0.1325, 0.0641, 0.0904, 0.0546, 0.0477]) - 5e-4
    ).all()
    assert lebanon.settled


def test_lebanon_has_the_papers_pattern(lebanon):
    for endpoint in ("lower", "upper"):
        verdicts = lebanon.cells(endpoint).verdicts
        assert set(verdicts[np.triu_indices(4, 1)]) == {"excluded"}
        assert verdicts[3, :3].tolist() == ["permitted", "required", "permitted"]


@pytest.mark.parametrize("name", BOUNDARY)
def test_boundary_counts_get_an_answer(name):
    result = quick_result(BOUNDARY[name])
    check_witnesses(result)
    plug_in = result.identified.discrepancy
    assert result.discrepancy.low <= plug_in.low <= plug_in.high <= result.discrepancy.high + 1e-12


def test_a_rejected_estimate_does_not_stop_the_search():
    x, y = BOUNDARY["one category"]
    seed = next(
        seed
        for seed in range(500)
        if not ol.ConfidenceRegion(x, y, B=99, seed=seed).accepts(x.shares, y.shares)
    )
    result = ol.infer(x, y, seed=seed, **QUICK)
    assert result.discrepancy.low == 0 < result.discrepancy.high
    check_witnesses(result)


def test_a_missing_share_is_a_parameter_even_when_nobody_is_missing():
    result = ol.infer(ol.Sample([30, 10]), ol.Sample([12, 25]), cells=False, budget=1000)
    assert max(result.witness(side).qx[0] for side in ("low", "high")) > 0


def test_weights_and_their_scale():
    w = np.array([0.5, 2])
    result = ol.infer(*HAPPINESS, threshold_weights=w, **QUICK)
    check_witnesses(result, w)
    rescaled = ol.infer(*HAPPINESS, threshold_weights=4 * w, **QUICK)
    assert_close(rescaled.discrepancy, 4 * np.array(result.discrepancy), 1e-12)


def test_no_sampled_point_of_the_region_beats_the_search():
    result, rng = ol.infer(*CROSSING, cells=False, budget=1000), np.random.default_rng(0)
    region, accepted = ol.ConfidenceRegion(*CROSSING), 0
    for _ in range(300):
        q = [near(sample, rng) for sample in CROSSING]
        if region.accepts(*q):
            accepted += 1
            assert reference._lower_endpoint(*q, np.ones(6)) >= result.discrepancy.low
    assert accepted > 50


def test_workers_do_not_matter_and_the_search_seed_does():
    one, three = (ol.infer(*HAPPINESS, **QUICK | {"workers": n}).to_dict() for n in (1, 3))
    assert one == three
    assert one["confidence"] != ol.infer(*HAPPINESS, search_seed=1, **QUICK).to_dict()["confidence"]


@pytest.mark.parametrize("method", ["paper", "targeted"])
@pytest.mark.parametrize("budget", [1, 2, 100])
def test_starts_that_hardly_moved_have_not_settled(method, budget):
    x, y = ol.Sample([30, 40, 30], missing=2), ol.Sample([40, 40, 20], missing=2)
    with pytest.warns(ol.SearchWarning):
        assert not ol.infer(x, y, B=199, budget=budget, method=method, cells=False).settled


@pytest.mark.parametrize("restarts", [1, 4])
def test_a_starved_search_says_so(restarts):
    with pytest.warns(ol.SearchWarning, match="budget"):
        result = ol.infer(*LEBANON, budget=3, restarts=restarts)
    assert "NOT settled" in str(result)
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("change", "check"),
    [
        ({"value": 0.1}, "outer bounds"),
        ({"value": 0.24}, "attains"),
        ({"p_value": 0.05}, "is accepted"),
    ],
)
def test_the_feasibility_checks_can_fail(lebanon, change, check):
    spoiled = (dataclasses.replace(lebanon.witnesses[0], **change), *lebanon.witnesses[1:])
    with pytest.raises(RuntimeError, match=check):
        check_feasible(dataclasses.replace(lebanon, witnesses=spoiled))


@pytest.mark.parametrize(
    "options", [{"budget": 0}, {"restarts": 1.5}, {"cells": "false"}, {"workers": 0}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        ol.infer(*LEBANON, **options)


def test_ctrl_c_is_raised_only_once_the_pool_has_been_left_alone():
    handed_over = []

    class Jobs(list):
        def __iter__(self):
            signal.raise_signal(signal.SIGINT)
            yield from super().__iter__()
            handed_over.append(True)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), Workers(1, progress=False) as workers:
            workers.map(abs, Jobs([(-1,)]))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert handed_over


def test_ctrl_c_stops_a_search_that_would_take_days():
    script = (
        "import signal, ordinal_lib as ol; x = ol.Sample([50, 30, 20], missing=3)\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "ol.infer(x, x, budget=500, cells=False); print(flush=True)\n"
        "ol.infer(x, x, budget=10**9, progress=True)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-W", "ignore", "-c", script], **pipes) as process:
        try:
            process.stdout.readline()
            assert b"Searching" in process.stderr.read(150)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
