import json

import numpy as np
import pandas as pd
import pytest
from cases import QUICK, assert_close

import ordinal_lib as ol
from ordinal_lib.readers.request import read_groups
from ordinal_lib.samples import design

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
read = ol.Sample.from_responses

i = np.arange(120)
ROWS = pd.DataFrame(
    {
        "stratum": i // 40,
        "psu": i % 40 // (8 + 2 * (i // 40)),  # the numbers repeat across strata
        "w": 1 + i * 7 % 5,
        "a": (i * i + i // 8) % 3,
        "keep": ((i % 3 > 0) & (i >= 8)).astype(int),  # leaves one cluster with nobody
    }
)
DESIGN = {"survey_weight": ROWS.w, "psu": ROWS.psu, "stratum": ROWS.stratum}
COLUMNS = {"survey_weight": "w", "psu": "psu", "stratum": "stratum"}


@pytest.fixture
def file(tmp_path):
    ROWS.to_csv(tmp_path / "rows.csv", index=False)
    return tmp_path / "rows.csv"


@pytest.mark.parametrize(
    ("where", "from_r"),
    [
        ({}, [0.00471906748328189, -0.00161621763545953, 0.00383559099222680]),
        ({"keep": 1}, [0.01148185132598691, -0.00497492487848439, 0.01155464130448337]),
    ],
)
def test_covariances_equal_those_of_rs_survey_package(where, from_r, file, monkeypatch):
    """survey 4.1.1: vcov(svymean(~a, subset(svydesign(~psu, strata=~stratum, weights=~w,
    nest=TRUE), keep)))"""
    found, covariance = [], design.covariance
    monkeypatch.setattr(design, "covariance", lambda *a: found.append(covariance(*a)) or found[0])
    ol.read_survey(file, "a", where=where, **COLUMNS)
    assert_close(found[0][[1, 1, 2], [1, 2, 2]], from_r, 1e-15)


def test_shares_are_weighted_the_missing_one_too(file):
    sample = read(ROWS.a, missing=0, survey_weight=ROWS.w)
    assert_close(sample.shares, ROWS.groupby("a").w.sum() / ROWS.w.sum(), 1e-12)
    assert sample.n == 120 > sample.effective_size
    assert read(ROWS.a, **DESIGN, name="rows") == ol.read_survey(file, "a", **COLUMNS)


def test_rescaled_and_equal_weights():
    assert read(ROWS.a, **DESIGN) == read(ROWS.a, **DESIGN | {"survey_weight": ROWS.w * 0.37})
    assert read(ROWS.a, survey_weight=np.full(120, 2.5)) == read(ROWS.a)


def test_a_weighted_sample_can_grow_to_a_shared_scale():
    x, y = read([2, 2, 3], survey_weight=[1, 1, 2]), read([1, 1])
    assert ol.identify(x, y).discrepancy == (1.5, 1.5)


def test_unanimous_clusters_count_once_each():
    assert read([1] * 40, order=[1, 2], psu=np.arange(40) // 10).effective_size == 4


@pytest.mark.parametrize("method", ["paper", "targeted"])
def test_inference_is_wider_and_never_called_exact_or_proven(method):
    plain, designed = (
        ol.infer(read(ROWS.a, **given), read(2 - ROWS.a, **given), method=method, **QUICK)
        for given in ({}, DESIGN)
    )
    assert designed.discrepancy.high > plain.discrepancy.high and designed.certified is None
    for text in (str(designed), designed.to_frame().to_csv(), json.dumps(designed.to_dict())):
        assert "approximate" in text and "proven" not in text and "exact" not in text
    assert ol.load_result(designed.to_dict()).to_dict() == designed.to_dict()


def test_coverage_when_clusters_shift_along_the_scale():
    """Harder than the study's clusters: the design effect is concentrated in one direction."""
    rng, cluster, runs = np.random.default_rng(0), np.repeat(np.arange(100), 15), 600
    truth, held = [0, 0.25, 0.25, 0.25, 0.25], np.zeros(2)
    for seed in range(runs):
        # A latent correlation of 0.115 is about 0.1 between the ranks.
        latent = 0.115**0.5 * rng.normal(size=(2, 100))[:, cluster] + 0.885**0.5 * rng.normal(
            size=(2, 1500)
        )
        answers = np.digitize(latent, [-0.67449, 0, 0.67449])
        for k, psu in enumerate((cluster, None)):
            region = ol.ConfidenceRegion(*(read(a, psu=psu) for a in answers), B=199, seed=seed)
            held[k] += region.accepts(truth, truth)
    assert held[0] / runs >= 0.93 and held[1] / runs < 0.85


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"survey_weight": ROWS.w.replace(3, -1)}, "negative, missing.*first -1"),
        ({"survey_weight": ROWS.w.replace(3, np.nan)}, "negative, missing"),
        ({"survey_weight": 0 * ROWS.w}, "zero for the whole sample"),
        ({"survey_weight": ["1,250", "980"] * 60}, "decimals or thousands"),
        ({"survey_weight": ["1.250", "980"] * 60}, "decimals or thousands"),
        ({"survey_weight": ROWS.w[::-1]}, "different indexes"),
        ({"survey_weight": [1, 2]}, "has 2 entries"),
        ({"psu": ROWS.psu.where(ROWS.stratum != 1, 0)}, "stratum 1 has only one cluster"),
        ({"psu": ROWS.psu.replace(1, np.nan)}, "psu is missing"),
        ({"psu": [7] * 120, "stratum": None}, "one cluster"),
    ],
)
def test_bad_designs_are_refused_by_name(change, message):
    with pytest.raises(ValueError, match=message):
        read(ROWS.a, **DESIGN | change)


def test_decimal_commas_and_weights_outside_the_sample(tmp_path):
    (tmp_path / "s.csv").write_text("q;w\n1;0,5\n2;1,500\n.i;\n")
    sample = ol.read_survey(tmp_path / "s.csv", "q", not_asked=".i", survey_weight="W")
    assert sample.shares.tolist() == [0, 0.25, 0.75]


def test_samples_that_share_clusters_draw_a_warning(file):
    with pytest.warns(ol.DataWarning, match="not independent"):
        read_groups([file], ["a"], by="keep", **COLUMNS)
