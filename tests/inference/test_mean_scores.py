import json
from itertools import product

import gaffke_oracle
import numpy as np
import pandas as pd
import pytest
from cases import BOUNDARY, HAPPINESS, LEBANON, assert_close, samples, scaled
from designs import DESIGN, ROWS
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multinomial, norm

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.designs.diagnostics.DesignWarning")
PROMOTERS = ol.Sample([9, 2, 3, 5, 6, 30, 25, 60, 90, 70, 100], missing=4)
DETRACTORS = ol.Sample([30, 8, 9, 15, 16, 50, 45, 70, 70, 40, 47])


@pytest.mark.parametrize(
    ("pair", "scores", "expected"),
    [
        (LEBANON, "rank", [-0.4283, -0.2913]),
        (HAPPINESS, "rank", [-0.1114, -0.0231]),
        (HAPPINESS, [1, 0, 0], [0.0169, 0.0766]),
    ],
)
def test_the_values_of_a_separate_prototype(pair, scores, expected):
    assert_close(ol.compare_means(*pair, scores=scores).difference, expected, 1e-4)


@pytest.mark.parametrize("scores", [[1, 2, 3], [5, -1, 0.5], [0, 1, 0]])
def test_the_interval_is_its_definition(scores):
    x, y = ol.Sample([6, 3, 2], missing=1), ol.Sample([1, 4, 9], missing=2)

    def least(s):  # x's nonrespondents get the highest score, and y's the lowest
        first, second = (np.r_[0, s.max() - s], [1, 6, 3, 2]), (np.r_[0, s - s.min()], [2, 1, 4, 9])
        return gaffke_oracle.least_total(first, second, 0.05) - np.ptp(s)

    exact = least(np.array(scores)), -least(-np.array(scores))
    ours = ol.compare_means(x, y, scores=scores, alpha=0.1).difference
    slack = np.subtract(ours, exact) * [-1, 1]
    assert (slack >= 0).all() and (slack < 0.01 * np.ptp(exact)).all()


@given(samples(3), samples(3), st.permutations([-2.0, 0.5, 7.0]))
def test_the_plug_in_bounds_span_every_way_to_fill_in_the_answers(x, y, scores):
    def means(sample):
        fills = product(scores, repeat=sample.missing)
        return [(sample.counts @ scores + sum(fill)) / sample.n for fill in fills]

    result, differences = (
        ol.compare_means(x, y, scores=scores),
        np.subtract.outer(means(y), means(x)),
    )
    assert_close(result.means, [(min(means(s)), max(means(s))) for s in (x, y)])
    assert_close(result.identified, [differences.min(), differences.max()])
    assert result.difference.low <= result.identified.low
    assert result.identified.high <= result.difference.high


def test_a_nonrandom_share_frees_only_some_nonrespondents():
    x = ol.Sample([48, 32], missing=20)  # 40% of the respondents give the last answer
    result = ol.compare_means(x, ol.Sample([5, 5]), scores="last", nonrandom_share=0.25)
    assert_close(result.means, [[32 + 15 * 0.4, 32 + 15 * 0.4 + 5], [50, 50]])
    complete = ol.compare_means(ol.Sample(x.counts), ol.Sample([5, 5]), scores="last")
    ours = ol.compare_means(x, ol.Sample([5, 5]), scores="last", nonrandom_share=0)
    assert_close(ours.difference, complete.difference)


@pytest.mark.parametrize(("scores", "share"), [([0, 1], 1), ([0, 1], 0), ([3, 0, 1], 0.5)])
def test_the_level_over_every_outcome(scores, share):
    alpha, K = 0.8, len(scores)  # at a usual level, such tiny samples hardly ever miss
    n, m = (4, 3) if K == 2 else (2, 2)
    xs, ys = ([c for c in product(range(k + 1), repeat=K + 1) if sum(c) == k] for k in (n, m))
    options = {"scores": scores, "alpha": alpha, "nonrandom_share": share}
    found = [
        ol.compare_means(*(ol.Sample(c[1:], missing=c[0]) for c in pair), **options)
        for pair in product(xs, ys)
    ]
    (low, high), p_values = np.transpose([r.difference for r in found]), [r.p_value for r in found]
    assert (((low > 0) | (high < 0)) == (np.array(p_values) <= alpha)).all()

    def mean(q):
        known = q[1:] @ scores * (1 + (1 - share) * q[0] / q[1:].sum())
        return known + share * q[0] * np.array([min(scores), max(scores)])

    misses = []
    for p, q in np.random.default_rng(0).dirichlet(np.full(K + 1, 0.5), (200, 2)):
        truth = mean(q) - mean(p)[::-1]
        chances = np.outer(multinomial.pmf(xs, n, p), multinomial.pmf(ys, m, q)).ravel()
        misses.append(chances @ ((low > truth[0] + 1e-12) | (high < truth[1] - 1e-12)))
        null = np.outer(multinomial.pmf(xs, n, p), multinomial.pmf(ys, m, p)).ravel()
        assert all(null @ (np.array(p_values) <= at) <= at for at in set(p_values) - {1})
    assert 0.1 < max(misses) <= alpha


@pytest.mark.parametrize("scores", ["rank", "first", "last2"])
@pytest.mark.parametrize("n", [1000, 100_000])
def test_complete_samples_cost_little_more_than_the_normal_interval(n, scores):
    counts = np.random.default_rng(n).multinomial(n, [0.15, 0.25, 0.3, 0.2, 0.1], 2)
    result = ol.compare_means(*map(ol.Sample, counts), scores=scores)
    variance = sum(np.repeat(result.score.values, each).var() / n for each in counts)
    assert 1 < np.ptp(result.difference) / (2 * norm.isf(0.025) * variance**0.5) < 1.06


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("rank", range(1, 12)),
        ("first", [100] + [0] * 10),
        ("first2", [100] * 2 + [0] * 9),
        ("last", [0] * 10 + [100]),
        ("last2", [0] * 9 + [100] * 2),
        ("nps", [-100] * 7 + [0, 0, 100, 100]),
    ],
)
def test_named_scores(name, values):
    named, plain = (ol.compare_means(PROMOTERS, DETRACTORS, scores=s) for s in (name, values))
    assert (named.difference, named.means) == (plain.difference, plain.means)


def test_the_net_promoter_score_is_printed_with_both_levels():
    result = ol.compare_means(PROMOTERS, DETRACTORS, scores="nps")
    assert result.answer().table.rows[1][:3] == ["Net promoter score", "22.5", "-21.5"]
    assert "the net promoter score is lower for y (-21.5 against 22.5" in result.reading().lower()


@pytest.mark.parametrize(("unit", "shift"), [(1e-90, 0), (-3, 1e9), (1e90, 0)])
def test_the_scores_set_the_unit(unit, shift):
    plain = ol.compare_means(*HAPPINESS)
    other = ol.compare_means(*HAPPINESS, scores=shift + unit * np.arange(3))
    for name in ("difference", "identified"):
        assert_close(sorted(np.divide(getattr(other, name), unit)), getattr(plain, name))
    assert other.p_value == plain.p_value


def test_a_design_gives_weighted_means_and_about_the_design_based_interval():
    rng, cluster = np.random.default_rng(0), np.arange(4000) // 20
    pair, means, variance = [], [], 0
    for _ in "xy":
        w = rng.lognormal(0, 0.4, 4000)
        answers = np.digitize(
            rng.normal(0, 0.5, 200)[cluster] + rng.normal(size=4000) + w, [0, 1, 2]
        )
        pair.append(ol.Sample.from_responses(answers, survey_weight=w, psu=cluster))
        means.append(np.average(answers + 1, weights=w))
        variance += 200 * np.bincount(cluster, w * (answers + 1 - means[-1]) / w.sum()).var(ddof=1)
    result = ol.compare_means(*pair)
    assert_close(result.means, np.c_[means, means])
    assert 1 < np.ptp(result.difference) / (2 * 1.96 * variance**0.5) < 1.1
    assert result.to_frame().kind[0] == "approximate" and "approximate" in result.reading()


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("name", BOUNDARY)
def test_extreme_samples_print_and_load(name, share):
    result = ol.compare_means(*BOUNDARY[name], nonrandom_share=share, margin=0.5)
    loaded = ol.load_result(json.loads(json.dumps(result.to_dict(), allow_nan=False)))
    assert (loaded.to_dict(), loaded.reading()) == (result.to_dict(), result.reading())
    assert "nan" not in str(result.details()) and len(result.to_frame()) == 1


def test_the_stored_settings_rerun_the_analysis():
    pair = [ol.Sample.from_responses(each, **DESIGN) for each in (ROWS.a, 2 - ROWS.a)]
    record = ol.compare_means(*pair, scores=np.array([0, 1, 5]), alpha=0.1, margin=2).to_dict()
    assert ol.compare_means(*pair, **record["settings"]).to_dict() == record
    assert ol.load_result(record).to_dict() == record


def test_a_scale_too_long_for_infer_has_a_mean():
    x, y = ol.Sample([5] * 101), ol.Sample([3] * 50 + [7] * 51)
    assert ol.compare_means(x, y).difference.low > 0


def test_equivalence_needs_both_ends_inside_the_margin():
    x, y = scaled((ol.Sample([500, 500]), ol.Sample([510, 490])), 10)
    for pair in ((x, y), (y, x)):
        reach = np.abs(ol.compare_means(*pair, scores="first").difference).max()
        results = [ol.compare_means(*pair, scores="first", margin=m) for m in (None, reach, 2.5)]
        assert [result.equivalent for result in results] == [None, False, True]
        assert ["equivalence is shown" in r.reading() for r in results] == [False, False, True]


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        *((bad, "3 finite numbers") for bad in ("top", [1, 2], [1, 2, np.nan], None, 3)),
        *((bad, "3 finite numbers") for bad in ([[1, 2, 3]], list("123"), {1, 2, 3}, [1, None, 3])),
        ([2, 2, 2], "same score"),
        ([0, 1, 1e300], "range of scores"),
        ([-1e308, 0, 1e308], "range of scores"),
        ("nps", "11 answers from 0 to 10"),
        (pd.Series([3, 2, 1], index=["3", "2", "1"]), "in the order of the answers"),
    ],
)
def test_bad_scores(scores, message):
    with pytest.raises(ValueError, match=message):
        ol.compare_means(*HAPPINESS, scores=scores)


@pytest.mark.parametrize(
    "labels", [["10 Extremely likely", *range(9, -1, -1)], [*range(1, 11), "Never used it"]]
)
def test_another_scale_of_eleven_has_no_net_promoter_score(labels):
    x = ol.Sample(PROMOTERS.counts, labels=labels)
    with pytest.raises(ValueError, match="rising order"):
        ol.compare_means(x, x, scores="nps")


@pytest.mark.parametrize("analysis", [ol.compare_means, ol.infer])
def test_bad_margins(analysis):
    for margin in (0, -0.1, np.nan, np.inf, True, "0.1", (-1, 1)):
        with pytest.raises(ValueError, match="margin must be a positive number"):
            analysis(*HAPPINESS, margin=margin)


def test_a_margin_in_the_wrong_unit_is_noticed():
    with pytest.warns(ol.DataWarning, match="it is in steps"):
        ol.infer(*HAPPINESS, method="direct", margin=5)
