import json
from itertools import product

import numpy as np
import pytest
from cases import BOUNDARY, ECONOMY, HAPPINESS, LEBANON, QUICK, assert_close, problems, scaled
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import multinomial

import ordinal_lib as ol
from ordinal_lib.inference.direct import bounds
from ordinal_lib.inference.direct.bounds import SignedSums

LONG = np.eye(15, dtype=int)
EXTREMES = BOUNDARY | {
    "huge": (ol.Sample([4 * 10**7, 1, 6 * 10**7 - 1]), ol.Sample([3 * 10**7, 0, 7 * 10**7])),
    "huge against one": (ol.Sample([0, 10**8]), ol.Sample([1, 0])),
    "long": (ol.Sample(np.arange(15) * 9, missing=9), ol.Sample(np.full(15, 60))),
    "long and unanimous": (ol.Sample(1000 * LONG[7]), ol.Sample(10 * LONG[7])),
}


def direct(x, y, **options):
    return ol.infer(x, y, method="direct", **options)


def all_bounds(result):
    return np.array([result.discrepancy, *result.crossings, result.mean_difference])


def assert_holds_the_plug_in(result):
    ours, inner = all_bounds(result), all_bounds(result.identified)
    assert (ours[:, 0] <= inner[:, 0]).all() and (inner[:, 1] <= ours[:, 1]).all()
    assert ours[0, 0] >= 0 and np.abs(ours[1:-1]).max() <= 1
    assert ours[0, 1] <= sum(result.identified.threshold_weights)


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (LEBANON, [[0.2789, 0.4307], [-0.0922, -0.0386], [-0.1734, -0.1029], [-0.1945, -0.1170]]),
        (ECONOMY, [[0.0156, 0.1331], [-0.0092, 0.0129], [-0.0664, -0.0009], [-0.0959, 0.0038]]),
        (HAPPINESS, [[0.0141, 0.1132], [-0.0870, -0.0063], [-0.0530, 0.0119]]),
    ],
)
def test_the_values_of_a_separate_prototype(pair, expected):
    assert_close(all_bounds(direct(*pair))[:-1], expected, 2e-4)


def test_the_mean_rank_has_the_share_of_alpha_of_the_one_way_patterns():
    assert_close(direct(*HAPPINESS).mean_difference, [-0.1132, -0.0141], 1e-4)
    weighted = direct(*HAPPINESS, threshold_weights=[1, 3])
    alone = ol.compare_means(*HAPPINESS, scores=[0, 1, 4], alpha=2 * bounds.ONE_WAY * 0.05)
    assert alone.difference.low < -weighted.discrepancy.high == weighted.mean_difference.low
    assert_close(weighted.mean_difference.high, alone.difference.high)
    assert_close(weighted.identified.mean_difference, alone.identified)


def test_two_answers_use_all_of_alpha():
    pair = ol.Sample([500, 500]), ol.Sample([452, 548])
    assert_close(all_bounds(direct(*pair)), [[0.003, 0.093]] * 3, 5e-4)
    assert_close(direct(*pair).mean_difference, ol.compare_means(*pair).difference)


@pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
@pytest.mark.parametrize("method", ["direct", "paper"])
@pytest.mark.parametrize("pair", [LEBANON, LEBANON[::-1]])
def test_the_mean_rank_stays_within_the_bound_on_d(pair, method):
    result = ol.infer(*pair, method=method, cells=False)
    assert max(map(abs, result.mean_difference)) == (result.certified or result).discrepancy.high


@pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
@pytest.mark.parametrize("method", ["direct", "paper"])
def test_equivalence_rests_on_the_printed_bound(method):
    options = QUICK | {"method": method, "cells": False}
    plain = ol.infer(*HAPPINESS, **options)
    high = (plain.certified or plain).discrepancy.high
    results = [ol.infer(*HAPPINESS, margin=m, **options) for m in (high, high + 1e-6)]
    assert [each.equivalent for each in (plain, *results)] == [None, False, True]
    assert [ol.load_result(each.to_dict()).equivalent for each in results] == [False, True]
    assert ["equivalence is shown" in each.reading() for each in results] == [False, True]


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_samples(name, share):
    result = direct(*EXTREMES[name], nonrandom_share=share)
    assert_holds_the_plug_in(result)
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_greatest_change_possible_is_not_rounded_away():
    x, y = ol.Sample([9, 0, 0, 0]), ol.Sample([0, 0, 0, 9])
    assert direct(x, y, threshold_weights=[1, 2, 3]).discrepancy.high == 6


def test_a_huge_sample_closes_in_on_the_plug_in():
    x, y = ol.Sample([30, 5, 30, 5, 30], missing=4), ol.Sample([10, 45, 0, 40, 5], missing=2)
    result = direct(*scaled((x, y), 900_000))
    assert_close(all_bounds(result), all_bounds(result.identified), 2e-3)


@settings(max_examples=20)
@given(problems(), st.sampled_from([1, 40]), st.sampled_from([0, 0.3, 1]))
def test_swapping_and_reversing_change_nothing(problem, factor, share):
    (x, y), w = scaled(problem[:2], factor), problem[2]
    result = direct(x, y, threshold_weights=w, nonrandom_share=share)
    assert_holds_the_plug_in(result)
    x, y = (ol.Sample(s.counts[::-1], missing=s.missing) for s in (y, x))
    other = direct(x, y, threshold_weights=w and w[::-1], nonrandom_share=share)
    assert_close(other.crossings[::-1], result.crossings, 1e-3)
    assert_close(other.discrepancy, result.discrepancy, 1e-3 * result.discrepancy.high)


@pytest.mark.parametrize("K", [3, 4, 7])
def test_the_shares_of_alpha_add_up_to_at_most_one(K):
    patterns = np.array(list(product((-1, 0, 1), repeat=K - 1)))
    mixed = bounds.mixed_shares(patterns[np.diff(patterns).any(axis=1)]).sum()
    assert 0.96 < bounds.HIGH_END + 2 * bounds.ONE_WAY + bounds.DIFFERENCES + mixed <= 1


@pytest.mark.parametrize("share", [0.4, 1])
@pytest.mark.parametrize("n", [8, 60, 3000])
def test_skipped_patterns_could_not_have_raised_the_high_end(n, share):
    rng = np.random.default_rng(n)
    tables = rng.multinomial(n, np.full(8, 1 / 8), 2)
    gaps = SignedSums.of(*(ol.Sample(each[1:], missing=each[0]) for each in tables), share)
    weights = rng.uniform(0.5, 1, 6)
    every = np.array(list(product((-1, 1), repeat=6))) * weights
    unscreened = -gaps.least(every, np.full(len(every), 0.02)).min()
    assert_close(bounds.greatest_discrepancy(gaps, weights, 0.05), unscreened, 1e-9)


@pytest.mark.parametrize(("K", "n", "m", "share"), [(2, 3, 2, 1), (2, 3, 2, 0), (3, 2, 1, 0.5)])
def test_all_the_bounds_hold_together_over_every_outcome(K, n, m, share):
    alpha = 0.9  # at a usual level, such tiny samples hardly ever miss
    xs, ys = ([c for c in product(range(k + 1), repeat=K + 1) if sum(c) == k] for k in (n, m))
    found = [
        direct(*(ol.Sample(c[1:], missing=c[0]) for c in pair), alpha=alpha, nonrandom_share=share)
        for pair in product(xs, ys)
    ]
    low, high = np.moveaxis([all_bounds(result) for result in found], -1, 0)
    misses = []
    for p, q in np.random.default_rng(0).dirichlet(np.full(K + 1, 0.4), (200, 2)):
        there = found[0].identified.set_at(p, q)
        D, crossings = (there.endpoint("lower"), there.endpoint("upper")), there.crossings()
        truth = np.array([D, *crossings, np.sum(crossings, axis=0)])
        missed = ((low > truth[:, 0] + 1e-12) | (high < truth[:, 1] - 1e-12)).any(axis=1)
        misses.append(
            np.outer(multinomial.pmf(xs, n, p), multinomial.pmf(ys, m, q)).ravel() @ missed
        )
    assert 0.05 < max(misses) <= alpha


def test_a_milder_assumption_gives_a_shorter_interval():
    x, y = ol.Sample([500, 300, 200], missing=150), ol.Sample([350, 330, 320], missing=120)
    results = [direct(x, y, nonrandom_share=share) for share in (0, 0.01, 0.5, 1)]
    low, high = np.moveaxis([all_bounds(result) for result in results], -1, 0)
    assert (np.diff(low, axis=0) < 0).all() and (np.diff(high, axis=0) > 0).all()
    assert results[0].discrepancy == direct(ol.Sample(x.counts), ol.Sample(y.counts)).discrepancy


@pytest.mark.parametrize("scale", [1e-9, 7, 1e12])
def test_the_weights_set_the_unit(scale):
    plain, other = direct(*LEBANON), direct(*LEBANON, threshold_weights=[scale] * 3)
    assert_close(np.divide(other.discrepancy, scale), plain.discrepancy)
    assert other.crossings == plain.crossings


def test_the_options_of_the_test_and_the_search_do_not_matter():
    record = direct(*HAPPINESS).to_dict()
    assert direct(*HAPPINESS, B=1, seed=5, budget=1, cells=False).to_dict() == record
    assert ol.infer(*HAPPINESS, **record["settings"]).to_dict() == record


def test_what_it_lacks_is_refused_with_the_remedy():
    result = direct(*HAPPINESS)
    for ask in (
        lambda: result.cells("lower"),
        lambda: result.witness("low"),
        lambda: ol.plots.cell_bounds(result),
    ):
        with pytest.raises(ValueError, match='method.?"paper"'):
            ask()
    with pytest.raises(ValueError, match="has no region"):
        ol.ConfidenceRegion(*HAPPINESS, method="direct")
    with pytest.raises(ValueError, match="alpha of 1e-09 or more"):
        direct(*HAPPINESS, alpha=1e-300)
    with pytest.raises(ValueError, match="up to 15 categories"):
        direct(*[ol.Sample([1] * 16)] * 2)
