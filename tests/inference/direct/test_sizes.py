from itertools import product

import numpy as np
import pytest
from cases import assert_close
from designs import DESIGN, ROWS
from scipy.stats import beta, norm, t

import ordinal_lib as ol
from ordinal_lib.inference.direct import bounds, means
from ordinal_lib.inference.direct.bounds import SignedSums
from ordinal_lib.inference.direct.pairs import effective_sizes

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.designs.diagnostics.DesignWarning")
read = ol.Sample.from_responses


def direct(x, y, **options):
    return ol.infer(x, y, method="direct", **options)


def korn_and_graubard(gain, level):
    """From each person's gain, without the covariance of the shares."""
    w = ROWS.w / ROWS.w.sum()
    centred = gain - w @ gain
    totals = (w * centred).groupby([ROWS.stratum, ROWS.psu]).sum().groupby(level=0)
    of_mean = (totals.var() * totals.size()).sum()
    df = totals.size().sum() - len(totals)
    size = w @ centred**2 / of_mean
    if_alike = 1 / (w.groupby([ROWS.stratum, ROWS.psu]).sum() ** 2).sum()
    size = max(size * (norm.ppf(level) / t.ppf(level, df)) ** 2, min(size, if_alike))
    return min(size, 1 / (w @ w))


@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize("level", [0.01, 1e-9])
@pytest.mark.parametrize("values", [(0, 1, 1), (1, 0, 0), (2, 0.5, 0), (0, 1, 0)])
def test_each_size_is_its_definition(values, share, level):
    answers = ROWS.a.where(ROWS.index % 11 > 0)
    gain = answers.map(dict(enumerate(values)))
    respondents_mean = (gain * ROWS.w).sum() / ROWS.w[gain.notna()].sum()
    expected = korn_and_graubard(gain.fillna((1 - share) * respondents_mean), level)
    design = read(answers, **DESIGN).design
    ours = effective_sizes(design, np.array([values], float), share, np.array([level]))
    assert_close(ours, [expected], 1e-5)


@pytest.mark.parametrize(("yes", "no"), [(0.3, 40.2), (7.5, 7.25), (120.6, 0.4)])
def test_fractional_counts_give_korn_and_graubards_beta_bound(yes, no):
    sample = means.Scores(np.array([[1.0, 0.0]]), np.array([yes, no]))
    (ours,) = means.least_mean(sample, np.array([0.02]), means.BISECTIONS)
    exact = beta.ppf(0.02, yes, no + 1)
    assert -1e-9 <= exact - ours <= 0.01 * (yes / (yes + no) - exact)


def test_one_person_in_each_cluster_is_nearly_a_simple_random_sample():
    answers = np.random.default_rng(0).integers(1, 5, (2, 3000))
    plain, designed = (
        direct(*(read(each, psu=psu) for each in answers)) for psu in (None, np.arange(3000))
    )
    assert_close(designed.crossings, plain.crossings, 2e-4)
    assert_close(designed.discrepancy, plain.discrepancy, 2e-4)


def test_clustering_in_one_contrast_costs_the_others_little():
    rng, cluster = np.random.default_rng(0), np.arange(3000) // 30
    answers = np.where(rng.random(3000) < 0.3, 1, 2 + cluster % 2)
    plain, designed = (
        np.ptp(direct(*[read(answers, psu=psu)] * 2).crossings, axis=1) for psu in (None, cluster)
    )
    first, second = designed / plain
    assert first < 1.5 and second > 3


def test_one_heavy_nonrespondent_costs_only_their_weight():
    rng = np.random.default_rng(0)
    weights, answers = rng.lognormal(0, 0.8, 2000), rng.integers(1, 5, 2000)
    margins = []
    for each in (answers, np.where(weights == weights.max(), np.nan, answers)):
        result = direct(read(each, survey_weight=weights), ol.Sample([5000] * 4))
        margins.append(np.ptp(result.crossings, axis=1) - np.ptp(result.identified.crossings, 1))
    assert_close(margins[1] / margins[0], 1, 0.05)


def test_one_heavy_person_costs_no_more_than_total_clustering():
    weights, cluster = np.r_[100, np.ones(1999)], np.arange(2000) // 8
    answers = np.random.default_rng(0).integers(1, 4, 2000)
    x = read(answers, survey_weight=weights, psu=cluster)
    assert x.design.layout.degrees_of_freedom < 3
    if_alike = 2099**2 / (107**2 + 249 * 8**2)
    sizes = effective_sizes(x.design, np.eye(3), 1, np.full(3, 0.002))
    assert_close([*sizes, x.design.least_effective_size], if_alike, 1e-3)


def test_a_heavy_stratum_may_hold_an_answer_that_it_did_not_show():
    """If 30% of the small stratum would give it, five interviews miss it one time in six."""
    heavy = np.arange(1000) < 5
    x = read([1] * 1000, order=[1, 2], survey_weight=np.where(heavy, 995 / 45, 1), stratum=heavy)
    assert direct(x, ol.Sample([4850, 150])).discrepancy.low == 0
    assert direct(ol.Sample([1000, 0]), ol.Sample([4850, 150])).discrepancy.low > 0


@pytest.mark.parametrize("share", [0, 0.4, 1])
@pytest.mark.parametrize("n", [24, 1200])
def test_skipped_patterns_could_not_have_raised_the_high_end(n, share):
    rng = np.random.default_rng(n)
    samples = [
        read(
            rng.integers(0, 7, n),
            order=range(1, 7),
            missing=0,
            survey_weight=rng.lognormal(0, 1, n),
            psu=np.arange(n) % 12,
        )
        for _ in "xy"
    ]
    gaps = SignedSums.of(*samples, share)
    weights = rng.uniform(0.5, 1, 5)
    every = np.array(list(product((-1, 1), repeat=5))) * weights
    unscreened = -gaps.least(every, np.full(len(every), 0.02)).min()
    assert_close(bounds.greatest_discrepancy(gaps, weights, 0.05), unscreened, 1e-9)


@pytest.mark.filterwarnings("ignore:Nobody")
@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("answers", [[1, 1, 1, 1], [9, 9, 9, 9], [1, 3, 9, 3], [2, 9, 9, 9]])
def test_extreme_samples(answers, share):
    design = {"order": [1, 2, 3], "missing": 9, "survey_weight": [1e-6, 1, 0, 500]}
    x, y = read(answers, psu=[1, 1, 2, 3], **design), read(ROWS.a + 1, **DESIGN)
    result, swapped = direct(x, y, nonrandom_share=share), direct(y, x, nonrandom_share=share)
    (low, high), (sharp_low, sharp_high) = result.discrepancy, result.identified.discrepancy
    assert 0 <= low <= sharp_low <= sharp_high <= high <= 2
    assert_close(swapped.discrepancy, result.discrepancy, 1e-6)
