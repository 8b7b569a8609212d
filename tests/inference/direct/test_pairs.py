"""Each kind of pair against its definition, and its level by listing every sample."""

from itertools import product

import gaffke_oracle
import numpy as np
import pandas as pd
import pytest
from cases import assert_close
from kinds import CENSUS, KINDS, POLLS, PULSE, SURVEY
from scipy.stats import beta, multinomial

import ordinal_lib as ol
from ordinal_lib.datasets import shipped
from ordinal_lib.identification.identified_set import partly_random
from ordinal_lib.inference.direct import bounds
from ordinal_lib.inference.direct.bounds import SignedSums
from ordinal_lib.samples import link_between

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")


def least(x, y, scores, share=1, level=0.05):
    """The lower bound on y's mean score less x's."""
    return SignedSums.of(x, y, share).least(np.diff([scores]).astype(float), np.array([level]))[0]


def panel(pairs):
    names = ["missing", *range(1, len(pairs))]
    return ol.paired(pd.DataFrame(pairs, names, names), order=names[1:])


def tables(n, size):
    return [c for c in product(range(n + 1), repeat=size) if sum(c) == n]


@pytest.mark.parametrize(
    ("pair", "distance", "mean"),
    [
        (lambda: ol.paired(shipped("hrs_health_transitions.csv")), [676, 1164], [726, 1154]),
        (lambda: ol.paired(PULSE), [16, 1980], [-1975, 107]),
        (lambda: ol.paired(pd.read_csv(PULSE).iloc[:4, :5]), [899, 1134], [-1129, -923]),
        (lambda: (SURVEY, CENSUS), [0, 969], [-738, 837]),
        (lambda: POLLS, [118, 5797], [-5751, -338]),
    ],
)
def test_values_from_a_separate_implementation(pair, distance, mean):
    assert_close(ol.infer(*pair(), method="direct").discrepancy, np.divide(distance, 1e4), 1e-4)
    assert_close(ol.compare_means(*pair()).difference, np.divide(mean, 1e4), 1e-4)


@pytest.mark.parametrize("share", [0, 0.4, 1])
@pytest.mark.parametrize("seed", range(4))
def test_a_panel_is_one_sample_of_pairs(seed, share):
    rng = np.random.default_rng(seed)
    pairs, scores = rng.integers(0, 4, (4, 4)), rng.permutation([0, 1, 3.5])
    filled = []
    for values, counts in zip((3.5 - scores, scores), (pairs.sum(axis=1), pairs.sum(axis=0))):
        guard = gaffke_oracle.least_mean((values, counts[1:]), 0.001 * 0.05)
        filled.append(np.r_[(1 - share) * guard, values])
    each = np.add.outer(*filled).ravel(), pairs.ravel()
    exact = gaffke_oracle.least_mean(each, 0.998 * 0.05) - 3.5
    assert 0 <= exact - least(*panel(pairs), scores, share) < 0.006  # the guards' bisections


@pytest.mark.parametrize("yes", [0, 1, 17, 40])
def test_against_a_known_share_the_bounds_are_clopper_and_pearsons(yes):
    result = ol.compare_means(
        ol.Sample.from_shares([70, 30]), ol.Sample([40 - yes, yes]), scores=[0, 1]
    )
    exact = (
        yes and beta.ppf(0.025, yes, 41 - yes),
        1 - (yes < 40 and beta.ppf(0.025, 40 - yes, yes + 1)),
    )
    assert_close(result.difference, np.subtract(exact, 0.3), 2e-4)


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_panels_level_over_every_sample_of_four(share):
    """Those with the first answer drop out, and the few who move do so in one direction."""
    cells, level = ([1, 1, 2, 2, 0], [1, 2, 2, 0, 1]), 0.2
    every, found = tables(4, 5), []
    for counts in every:
        pairs = np.zeros((3, 3), int)
        pairs[cells] = counts
        found.append(least(*panel(pairs), [0, 1], share, level))
    missed = []
    for chances in np.random.default_rng(0).dirichlet([0.5, 2, 0.5, 0.3, 0.3], 400):
        joint = np.zeros((3, 3))
        joint[cells] = chances
        qx, qy = (partly_random(joint.sum(axis=axis), share) for axis in (1, 0))
        truth = qy[2] - qx[2] - qx[0]
        missed.append(multinomial.pmf(every, 4, chances) @ (np.array(found) > truth))
    assert level / 10 < max(missed) <= level


@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize("scores", [(0, 1, 2), (2, 0, 1), (1, 1, 0)])
def test_rounded_figures_are_bounded_for_every_table_behind_them(scores, share):
    n, figures, other = 280, np.array([9, 18, 42, 31]), ol.Sample([40, 30, 20], missing=5)
    near = product(*(range(round(f * n / 100) - 2, round(f * n / 100) + 3) for f in figures))
    fits = [
        c for c in near if sum(c) == n and (abs(np.multiply(c, 100 / n) - figures) <= 0.5).all()
    ]
    each = [least(other, ol.Sample(c[1:], missing=c[0]), scores, share) for c in fits]
    ours = least(other, ol.Sample.from_shares(figures[1:], missing=9, n=n), scores, share)
    assert len(fits) > 10 and -1e-4 <= min(each) - ours <= (1e-4 if share == 1 else 0.02)


def test_figures_with_every_decimal_are_their_counts():
    figures = ol.Sample.from_shares(np.array([11, 46, 27]) / 97, missing=13 / 97, n=97)
    ours, theirs = (
        ol.infer(each, ol.Sample([9, 5, 30]), method="direct", nonrandom_share=0.5)
        for each in (figures, ol.Sample([11, 46, 27], missing=13))
    )
    assert_close(ours.discrepancy, theirs.discrepancy)
    assert not ours.approximate


def test_a_design_effect_or_figures_that_no_counts_give_are_approximate():
    def width(**given):
        result = ol.compare_means(CENSUS, ol.Sample.from_shares([20.1, 30, 29.9, 20], **given))
        return np.ptp(result.difference) - np.ptp(result.identified), result.kind()

    (plain, exact), (doubled, kind) = width(n=4000), width(n=4000, design_effect=4)
    assert doubled / plain == pytest.approx(2, rel=0.03)
    assert (exact, kind, width(n=40)[1]) == ("proven", "approximate", "approximate")


def test_a_panel_with_nearly_equal_weights_is_nearly_an_unweighted_one():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"a": rng.integers(1, 5, 800), "w": rng.uniform(1, 1.001, 800)})
    rows["b"] = (rows.a + rng.choice([-1, 0, 1], 800, p=[0.05, 0.8, 0.15])).clip(1, 4)
    plain, weighted = (
        ol.infer(*ol.read_survey(rows, ["a", "b"], survey_weight=w), method="direct")
        for w in (None, "w")
    )
    assert_close(weighted.crossings, plain.crossings, 5e-4)
    assert_close(weighted.discrepancy, plain.discrepancy, 5e-4)


def test_people_who_all_stay_still_leave_room_for_one_who_was_missed():
    rows = pd.DataFrame({"a": [1, 2] * 250, "w": [50, *[1] * 499]}).assign(b=lambda f: f.a)
    result = ol.compare_means(*ol.read_survey(rows, ["a", "b"], survey_weight="w"))
    assert result.difference.high > 50 / 549 and result.difference.low < -50 / 549


def test_a_missed_member_of_a_heavily_weighted_class_counts_in_both_waves():
    """If 3.6 such people are expected to move, more than 2.5% of samples hold none of them."""
    rows = pd.DataFrame({"a": [1, 2] * 500, "w": [5] * 20 + [1] * 980}).assign(b=lambda f: f.a)
    result = ol.compare_means(*ol.read_survey(rows, ["a", "b"], survey_weight="w"))
    assert_close(result.difference, np.array([-1, 1]) * np.log(40) * 5 / 1080)


@pytest.mark.parametrize("share", [0, 1])
def test_a_dependent_interval_has_the_linearized_standard_error(share):
    """The gradient of the plug-in bound is found by differences, and the samples are large."""
    rng, n = np.random.default_rng(1), 40_000
    rows = pd.DataFrame({"psu": np.arange(n) // 40, "g": rng.integers(0, 2, n)})
    latent = rng.normal(0, 0.6, n // 40)[rows.psu] + rng.normal(0, 0.4, (n, 2))[rows.psu, rows.g]
    rows["a"] = np.digitize(latent + rng.normal(size=n), [-1, 0, 1]) + 1.0
    rows.loc[rng.random(n) < 0.3, "a"] = np.nan
    x, y = ol.read_survey(rows, "a", by="g", psu="psu")

    def low_end(q):
        first, second = (partly_random(half, share) for half in np.split(q, 2))
        return second @ [1, 1, 2, 3, 4] - first @ [4, 1, 2, 3, 4]

    at = np.r_[x.shares, y.shares]
    gradient = np.array([low_end(at + 1e-6 * step) - low_end(at) for step in np.eye(10)]) / 1e-6
    error = (gradient @ link_between(x, y).design.covariance @ gradient) ** 0.5
    margin = low_end(at) - least(x, y, [1, 2, 3, 4], share, 0.025)
    assert margin / error == pytest.approx(1.98, abs=0.03)


@pytest.mark.parametrize("share", [0, 0.4, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_skipped_patterns_could_not_have_raised_the_high_end(kind, share, monkeypatch):
    monkeypatch.setattr(bounds, "TRIED", 1)
    x, y = KINDS[kind]()
    sums, weights = SignedSums.of(x, y, share), np.linspace(1, 0.5, len(x.counts) - 1)
    every = np.array(list(product((-1, 1), repeat=len(weights)))) * weights
    level = np.full(len(every), 0.02)
    each = sums.least(every, level)
    assert_close(bounds.greatest_discrepancy(sums, weights, 0.05), -each.min(), 1e-9)
    assert (sums.rough_least(every, level) <= each + 1e-9).all()
    assert not sums.surely_reaches(every, level, each.max() + 1e-3).any()
