import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster

import ordinal_lib as ol
from ordinal_lib.studies import coverage, trials

TRUTH = [0.1, 0.6, 0.3], [0.05, 0.25, 0.7]
SMALL = {"n": (60, 80), "replications": 6, "B": 59, "budget": 200}


@pytest.fixture(scope="module")
def serial():
    return ol.coverage_study(*TRUTH, **SMALL, workers=1)


def assert_same(one, other):
    np.testing.assert_array_equal(one.outcomes, other.outcomes)


def test_replications_differ_and_the_table_follows_from_them(serial):
    low, high, _ = serial.outcomes[:, 0].T
    paper = serial.to_frame().iloc[0]
    assert len(set(high)) == 6 and serial.truth == pytest.approx((0.3, 0.45))
    assert paper.width == pytest.approx(np.mean(high - low))
    assert "B = 59, seed = 0" in str(serial)


def test_a_rate_of_100_percent_is_not_printed_as_certain(serial):
    assert serial.to_frame().coverage[0] == 1
    assert f"100.0% ({np.floor(1000 * 0.025 ** (1 / 6)) / 10} to 100.0)" in str(serial)


def test_a_method_that_fails_is_seen_to_fail():
    equal = [0, 0.5, 0.5]
    study = ol.coverage_study(
        equal, equal, n=5000, replications=30, methods=["bootstrap", "chi-squared"], workers=1
    )
    bootstrap, chi_squared = study.to_frame().coverage
    assert bootstrap < 0.5 < chi_squared


def test_a_dask_cluster_gives_the_serial_result(serial):
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        with joblib.parallel_config(backend="dask"):
            spread = ol.coverage_study(*TRUTH, **SMALL)
        ran = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(ran.values()) > 0
    assert_same(spread, serial)


def test_an_interrupted_study_resumes(serial, tmp_path, monkeypatch):
    path, replicate, calls = tmp_path / "study.jsonl", coverage.replicate, []

    def interrupted(setup, number):
        calls.append(number)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return replicate(setup, number)

    monkeypatch.setattr(coverage, "replicate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        ol.coverage_study(*TRUTH, **SMALL, workers=1, checkpoint=path)
    path.write_text(path.read_text() + "[3, [[0.1")
    for _ in range(2):
        assert_same(ol.coverage_study(*TRUTH, **SMALL, workers=1, checkpoint=path), serial)
    assert calls == [0, 1, 2, 3, 3, 4, 5]
    before = path.read_bytes()
    with pytest.raises(ValueError, match="not from this study"):
        ol.coverage_study(*TRUTH, **SMALL, seed=1, checkpoint=path)
    assert path.read_bytes() == before


def test_false_changes_are_counted_only_where_nothing_need_have_changed(serial):
    equal = [0, 0.25, 0.25, 0.25, 0.25]
    design = {"cluster_size": 50, "icc": 0.2, "n": 1000, "B": 59, "budget": 200, "workers": 1}
    methods = ["direct", "weights ignored", "clusters ignored"]
    study = ol.coverage_study(equal, equal, methods=methods, replications=10, **design)
    direct, weights_ignored, clusters_ignored = study.to_frame().false_change
    assert max(direct, weights_ignored) <= 0.2 < clusters_ignored and "false change" in str(study)
    assert serial.to_frame().false_change.isna().all() and "false change" not in str(serial)


def test_the_direct_method_is_scored_on_what_infer_gives():
    """At this alpha some replications miss, so a miss that went uncounted would show."""
    options = {"n": 400, "methods": "direct", "alpha": 0.9, "replications": 30, "workers": 1}
    study = ol.coverage_study([0, 0.6, 0.4], [0, 0.3, 0.7], **options)
    drawn = (trials.draw(study.setup, number)[0] for number in range(30))
    intervals = np.array([ol.infer(*p, method="direct", alpha=0.9).discrepancy for p in drawn])
    covered = (intervals[:, 0] <= 0.3) & (0.3 <= intervals[:, 1])
    assert np.array_equal(study.outcomes[:, 0, :2], intervals)
    assert 0.1 < study.to_frame().coverage[0] == covered.mean() < 1


@pytest.mark.parametrize("backend", ["multiprocessing", "threading"])
def test_joblibs_other_backends_give_the_serial_result(backend):
    options = {"n": 50, "methods": "normal", "replications": 11}
    waves = [ol.Sample([20 + 5 * t, 30]) for t in range(3)]
    with joblib.parallel_config(backend=backend):
        spread = ol.coverage_study(*TRUTH, **options, workers=2)
        series = ol.infer_many(waves, method="direct")
    assert_same(spread, ol.coverage_study(*TRUTH, **options, workers=1))
    assert series.to_dict() == ol.infer_many(waves, method="direct").to_dict()
