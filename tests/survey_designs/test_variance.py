import json

import numpy as np
import pytest
from cases import QUICK, assert_close
from designs import COLUMNS, DESIGN, ROWS

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings(
    "ignore::ordinal_lib.SearchWarning", "ignore::ordinal_lib.designs.diagnostics.DesignWarning"
)
read = ol.Sample.from_responses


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
def test_covariances_equal_those_of_rs_survey_package(where, from_r, file):
    """survey 4.1.1: vcov(svymean(~a, subset(svydesign(~psu, strata=~stratum, weights=~w,
    nest=TRUE), keep)))"""
    design = ol.read_survey(file, "a", where=where, **COLUMNS).design
    assert_close(np.array(design.covariance)[[1, 1, 2], [1, 2, 2]], from_r, 1e-12)


def test_a_lonely_cluster_is_centred_as_in_r():
    """As above, after options(survey.lonely.psu="adjust"), and with degf()."""
    design = read(ROWS.a, **DESIGN | {"psu": ROWS.psu.where(ROWS.stratum != 1, 0)}).design
    from_r = [0.004104355549125514, -0.000970641503772291, 0.002148348193872886]
    assert_close(np.array(design.covariance)[[1, 1, 2], [1, 2, 2]], from_r, 1e-12)
    assert design.layout[:3] == (10, 3, 7)


def test_the_degrees_of_freedom_fall_when_two_clusters_hold_half_the_weight():
    cluster = np.arange(1200) // 40
    answers, heavy = np.random.default_rng(0).integers(1, 4, 1200), cluster < 2
    even, uneven = (
        read(answers, psu=cluster, stratum=heavy, survey_weight=np.where(heavy, weight, 1))
        for weight in (1, 14)
    )
    assert even.design.layout.degrees_of_freedom == 28
    assert uneven.design.layout.degrees_of_freedom == 1


def test_the_degrees_of_freedom_fall_when_one_cluster_holds_many_people():
    cluster = np.repeat(np.arange(141), [600] + [10] * 140)
    assert read(np.arange(2000) % 2, psu=cluster).design.layout.degrees_of_freedom == 1


def test_many_lonely_clusters_count_like_those_of_one_stratum():
    answers, cluster = np.random.default_rng(0).integers(1, 4, 1000), np.arange(1000) // 10
    lonely, pooled = (read(answers, psu=cluster, stratum=s).design for s in (cluster, None))
    assert lonely.layout.degrees_of_freedom == pooled.layout.degrees_of_freedom == 99


def test_one_person_with_all_the_weight_counts_as_one():
    assert read(np.arange(99) % 3, survey_weight=np.r_[1e200, np.ones(98)]).effective_size == 1


def test_a_heavy_stratum_that_shows_no_rare_answer_still_counts():
    heavy = np.arange(1000) >= 950
    sample = read(1 + (np.arange(1000) < 19), survey_weight=np.where(heavy, 19, 1), stratum=heavy)
    assert 180 < sample.design.least_effective_size <= sample.effective_size <= 190


@pytest.mark.parametrize(("size", "rate"), [(50, 0.04), (20, 0.08)])
def test_coverage_with_an_oversample_and_a_rare_answer(size, rate):
    """The two strata have equal populations. Sizes from the variance alone cover 80% to 85%."""
    rng, heavy, runs, held = np.random.default_rng(size), np.arange(1000) < size, 400, 0
    design = {"survey_weight": np.where(heavy, 1000 / size - 1, 1), "stratum": heavy}
    truth = [0, 0.99 - rate / 2, 0.01 + rate / 2]
    for seed in range(runs):
        x = read(1 + (rng.random(1000) < np.where(heavy, rate, 0.02)), order=[1, 2], **design)
        y = ol.Sample(rng.multinomial(5000, truth[1:]))
        held += ol.ConfidenceRegion(x, y, B=199, seed=seed).accepts(truth, truth)
    assert held / runs >= 0.92


@pytest.mark.parametrize("seed", range(5))
def test_one_heavy_nonrespondent_does_not_widen_everything(seed):
    rng = np.random.default_rng(seed)
    weights, answers = rng.lognormal(0, 0.5, 2000), rng.integers(1, 5, 2000)
    blanked = np.where(weights == weights.max(), np.nan, answers)
    before, after = (read(each, survey_weight=weights).design for each in (answers, blanked))
    assert after.least_effective_size > 0.95 * before.least_effective_size
    assert after.shares[0] == pytest.approx(weights.max() / weights.sum())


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
    found = ol.identify(x, y)
    assert found.discrepancy == (1.5, 1.5)
    assert found.x.design == read([2, 2, 3], order=[1, 2, 3], survey_weight=[1, 1, 2]).design


def test_unanimous_clusters_count_once_each():
    assert read([1] * 40, order=[1, 2], psu=np.arange(40) // 10).effective_size == 4


@pytest.mark.parametrize("method", ["paper", "targeted", "direct"])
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
        ({"survey_weight": 0 * ROWS.w}, "zero for all of the sample"),
        ({"survey_weight": ["1,250", "980"] * 60}, "decimals or thousands"),
        ({"survey_weight": ["1.250", "980"] * 60}, "decimals or thousands"),
        ({"survey_weight": ROWS.w[::-1]}, "different indexes"),
        ({"survey_weight": [1, 2]}, "has 2 values"),
        ({"psu": ROWS.psu.replace(1, np.nan)}, "psu is missing for 30 of.*row 9"),
        ({"psu": ROWS.psu.astype(str).replace("1", "NA")}, "psu is missing for 30 of"),
        ({"stratum": [None] * 120}, "missing for all of the sample. Read that sample on its own"),
        ({"psu": [7] * 120, "stratum": None}, "one cluster.*give the stratum too"),
        ({"survey_weight": [1] + [0] * 119, "psu": None}, "Only one person has any weight"),
    ],
)
def test_bad_designs_are_refused_by_name(change, message):
    with pytest.raises(ValueError, match=message):
        read(ROWS.a, **DESIGN | change)


@pytest.mark.parametrize(
    "ids",
    [
        [f"1.{number}" for number in range(1, 13)],
        [10**18 + number for number in range(12)],
        [1234567 + number / 16 for number in range(1, 13)],
    ],
)
def test_cluster_ids_that_look_alike_stay_apart(ids, tmp_path):
    ROWS.assign(psu=ids * 10).to_csv(tmp_path / "s.csv", index=False)
    for sample in (read(ROWS.a, psu=ids * 10), ol.read_survey(tmp_path / "s.csv", "a", psu="psu")):
        assert sample.design.layout.clusters == 12


def test_na_among_named_strata_is_kept_with_a_warning():
    named = ROWS.stratum.map({0: "EU", 1: "NA", 2: "SA"})
    with pytest.warns(ol.DataWarning, match='"NA".*stratum'):
        assert read(ROWS.a, **DESIGN | {"stratum": named}) == read(ROWS.a, **DESIGN)


def test_decimal_commas_and_weights_outside_the_sample(tmp_path):
    (tmp_path / "s.csv").write_text("q;w\n1;0,5\n2;1,500\n.i;\n")
    sample = ol.read_survey(tmp_path / "s.csv", "q", not_asked=".i", survey_weight="W")
    assert sample.shares.tolist() == [0, 0.25, 0.75]
