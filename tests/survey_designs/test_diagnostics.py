import warnings

import numpy as np
import pytest
from cases import QUICK
from designs import COLUMNS, DESIGN, ROWS

import ordinal_lib as ol
from ordinal_lib.inference.infer import design_warnings

read = ol.Sample.from_responses
PLAIN = ol.Sample([900, 100])


def warnings_of(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **options)
    return [str(each.message) for each in caught if issubclass(each.category, ol.DataWarning)]


def test_a_lonely_stratum_is_named_and_no_one_is_told_to_drop_the_strata():
    design = DESIGN | {"psu": ROWS.psu.where(ROWS.stratum != 1, 0)}
    lonely, few = warnings_of(read, ROWS.a, name="2010", **design)
    assert '"2010"' in lonely and "stratum 1 " in lonely
    assert "only 7 degrees of freedom" in few and "leave out" not in lonely + few


def test_clusters_that_are_numbered_within_strata_need_them():
    person = np.arange(400)
    answers, psu, stratum = person * 7 % 3, person % 2, person // 10
    (warning,) = warnings_of(read, answers, psu=psu)
    assert "only 1 degree of freedom" in warning and "give the stratum too" in warning
    assert not warnings_of(read, answers, psu=psu, stratum=stratum)
    assert "give the stratum" not in warnings_of(read, answers, psu=psu, stratum=0 * stratum)[0]


def test_a_missing_code_among_the_weights_is_pointed_out():
    (warning,) = warnings_of(read, np.arange(1000) % 3, survey_weight=np.r_[999, np.ones(999)])
    assert "50%" in warning


@pytest.mark.filterwarnings("ignore:.*degrees of freedom")
def test_samples_that_share_clusters_warn_once_if_the_method_ignores_it(tmp_path):
    for name in "ab":
        ROWS.to_csv(tmp_path / f"{name}.csv", index=False)

    def part(name, **where):
        return ol.read_survey(tmp_path / f"{name}.csv", "a", where=where, **COLUMNS)

    def count(call, *arguments):
        assert "in both" not in " ".join(warnings_of(call, *arguments, method="direct"))
        found = warnings_of(call, *arguments, B=19, budget=1, restarts=1, workers=1)
        return sum("ignores that dependence" in warning for warning in found)

    men, women = part("a", keep=0), part("a", keep=1)
    assert count(ol.infer, men, women) == count(ol.sensitivity, men, women) == 1
    assert count(ol.infer_many, [men, women]) == 1
    assert count(ol.infer, men, part("b", keep=1)) == 0
    assert count(ol.infer, part("a", stratum=0), part("a", stratum=1)) == 0


@pytest.mark.filterwarnings("ignore:.*degrees of freedom")
def test_a_rare_answer_that_large_weights_may_hide():
    heavy = np.arange(1000) < 5
    design = {"survey_weight": np.where(heavy, 22, 1), "stratum": heavy}
    sample = read([1] * 1000, order=[1, 2], **design)
    (warning,) = warnings_of(ol.infer, sample, PLAIN, cells=False, **QUICK)
    assert '"2"' in warning and "direct" in warning
    assert not warnings_of(ol.infer, sample, PLAIN, method="direct")


@pytest.mark.parametrize(
    ("here", "there", "warned"), [(0, 10, True), (3, 20, True), (0, 3, False), (0, 300, False)]
)
def test_a_rare_answer_that_the_other_sample_has(here, there, warned):
    answers, other = 1 + (np.arange(1000) < here), ol.Sample([1000 - there, there])
    sample = read(answers, order=[1, 2], survey_weight=2 + np.arange(1000) % 2)
    found = warnings_of(ol.infer, other, sample, method="direct")
    assert ['"2"' in each for each in found] == [True] * warned
    assert not warnings_of(ol.infer, other, read(answers, order=[1, 2]), method="direct")


def test_a_few_nonrespondents_with_large_weights():
    person = np.arange(1500)
    answers = np.where(person < 3, np.nan, 1 + person % 7)
    sample = read(answers, survey_weight=np.where(person < 3, 5, 1))
    (warning,) = design_warnings(sample, ol.Sample([100] * 7), "paper")
    assert "nonresponse" in warning and "direct" in warning


def test_heavy_nonrespondents_whom_the_sample_may_have_missed():
    heavy = np.arange(1000) < 30
    sample = read(1 + np.arange(1000) % 2, survey_weight=np.where(heavy, 11, 1), stratum=heavy)
    (warning,) = design_warnings(sample, PLAIN, "paper")
    assert "nonresponse" in warning and "direct" in warning


def test_rare_answers_on_a_long_scale_and_zero_weights_are_no_cause():
    person = np.arange(1000)
    answers = np.where(person < 20, person % 2, 2 + person % 9)
    for weights in (np.random.default_rng(0).lognormal(0, 0.5, 1000), person % 3 > 0):
        sample = read(answers, survey_weight=1.0 * weights)
        assert not list(design_warnings(sample, sample, "paper"))


@pytest.mark.parametrize(
    ("size", "rare", "warned"),
    [(10, range(6), True), (10, range(0, 60, 10), False), (40, [0], True), (10, [0], False)],
)
def test_a_rare_answer_that_may_be_concentrated_in_a_few_clusters(size, rare, warned):
    person = np.arange(1200)
    answers = np.where(np.isin(person, rare), 3, 1 + person % 2)
    found = warnings_of(read, answers, psu=person // size)
    assert ['"3"' in each for each in found] == [True] * warned


@pytest.mark.filterwarnings("ignore:.*few clusters have")
def test_a_rare_answer_in_clusters():
    person = np.arange(1200)
    (warning,) = design_warnings(read(1 + (person < 9), psu=person // 40), PLAIN, "direct")
    assert "clustering" in warning


@pytest.mark.parametrize("seed", range(5))
def test_an_ordinary_survey_draws_no_warning(seed):
    rng, person = np.random.default_rng(seed), np.arange(1500)
    answers = np.digitize(
        rng.normal(0, 0.25, 100)[person // 15] + rng.normal(size=1500), [-1, 0, 1]
    )
    design = {"survey_weight": rng.lognormal(0, 0.5, 1500), "psu": person // 15}
    answers = np.where(rng.random(1500) < 0.02, np.nan, answers)
    assert not warnings_of(read, answers, stratum=person // 30, **design)
    sample = read(answers, stratum=person // 30, **design)
    assert not list(design_warnings(sample, sample, "paper"))
