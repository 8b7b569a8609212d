import json
from itertools import combinations_with_replacement

import numpy as np
import pytest
from cases import BOUNDARY, ECONOMY, HAPPINESS, LEBANON, assert_close, problems, weights_for
from hypothesis import given, settings

import ordinal_lib as ol
from ordinal_lib import reference
from ordinal_lib.identification import identified_set

ENDPOINTS = ("lower", "upper")


def check_against_the_programs(x, y, w=None):
    found = ol.identify(x, y, threshold_weights=w)
    ends = reference.endpoints(x.shares, y.shares, w)
    assert_close(found.discrepancy, ends)
    for endpoint, end in zip(ENDPOINTS, ends):
        assert_close(found.cells(endpoint), reference.cell_bounds(x.shares, y.shares, endpoint, w))
        mu, nu = found.allocation(endpoint)
        assert_close(ol.discrepancy(mu, nu, threshold_weights=w), end)
        assert min((mu - x.shares[1:]).min(), (nu - y.shares[1:]).min()) >= 0


@settings(max_examples=50)
@given(problems())
def test_small_tables_match_the_programs(problem):
    check_against_the_programs(*problem)


@pytest.mark.parametrize("pair", [*BOUNDARY.values(), LEBANON, ECONOMY])
def test_boundary_and_survey_tables_match_the_programs(pair):
    check_against_the_programs(*pair)


@pytest.mark.parametrize("seed", range(8))
def test_zigzags_with_little_nonresponse_match_the_programs(seed):
    rng = np.random.default_rng(seed)
    check_against_the_programs(
        *(ol.Sample(rng.multinomial(40, [1 / 7] * 7), missing=2) for _ in range(2))
    )


@pytest.mark.parametrize(
    ("pair", "interval"),
    [
        (LEBANON, (0.345386, 0.376889)),
        (ECONOMY, (0.078083, 0.085750)),
        (HAPPINESS, (0.061615, 0.072812)),
        (BOUNDARY["empty middle"], (0.5, 1)),
        ((ol.Sample([2, 1, 0], missing=1), ol.Sample([0, 0, 4])), (1.25, 1.75)),
    ],
)
def test_known_intervals(pair, interval):
    assert_close(ol.identify(*pair).discrepancy, interval, 5e-7)


@given(problems(largest_K=9, most=12))
def test_swapping_reversing_and_rescaling(problem):
    x, y, w = problem
    w = weights_for(x, w)
    found = ol.identify(x, y, threshold_weights=w)
    swapped = ol.identify(y, x, threshold_weights=w)
    flipped = (ol.Sample(s.counts[::-1], missing=s.missing) for s in (x, y))
    reverse = ol.identify(*flipped, threshold_weights=w[::-1])
    rescaled = ol.identify(x, y, threshold_weights=1e4 * w)
    for other, factor in ((swapped, 1), (reverse, 1), (rescaled, 1e4)):
        assert_close(np.divide(other.discrepancy, factor), found.discrepancy, 1e-12)
    for endpoint in ENDPOINTS:
        cells = np.array(found.cells(endpoint))
        assert_close(swapped.cells(endpoint), cells.transpose(0, 2, 1), 1e-12)
        assert_close(reverse.cells(endpoint), cells[:, ::-1, ::-1], 1e-12)
        assert_close(rescaled.cells(endpoint), cells, 1e-12)


def test_a_101_point_scale():
    rng = np.random.default_rng(0)
    x, y = (ol.Sample(rng.integers(0, 50, 101), missing=60) for _ in range(2))
    low, high = ol.identify(x, y).discrepancy
    assert_close(low, reference._lower_endpoint(x.shares, y.shares, np.ones(100)))
    assert (
        high
        >= reference._upper_endpoint_by_sign(x.shares, y.shares, np.ones(100), np.ones(100)) - 1e-9
    )


def test_frame_json_and_printing():
    x = ol.Sample([3, 1], missing=1, labels=["<b>x</b>", "$5 to $10"], name="a\x1b[2J")
    found = ol.identify(x, ol.Sample([1, 3]))
    assert json.loads(json.dumps(found.to_dict()))["confidence"] is None
    assert len(found.to_frame().query("quantity == 'cell'")) == 8
    assert "0.350 to 0.550" in str(found) and "[0.3500, 0.5500]" in str(found.details())
    assert "\x1b" not in str(found)
    with pytest.raises(ValueError, match="'lower' or 'upper'"):
        found.cells("low")


@given(problems(largest_K=12, most=6))
def test_many_closest_pairs_at_once_are_those_found_one_by_one(problem):
    x, y, w = problem
    w, K = weights_for(x, w), len(x.counts)
    cases = [identified_set.perturbed(w, k - 1, k, sign) for k in range(K) for sign in (1, -1)]
    together = identified_set.closest_pairs(x.shares, y.shares, *map(np.array, zip(*cases)))
    alone = [identified_set.closest_pair(x.shares, y.shares, *case) for case in cases]
    assert np.array_equal(together, alone)


@given(problems())
def test_the_crossings_are_the_extremes_over_every_allocation(problem):
    x, y, w = problem

    def cdfs(sample):
        homes = combinations_with_replacement(range(len(sample.counts)), sample.missing)
        filled = (sample.counts + np.bincount(np.array(h, int), None, len(x.counts)) for h in homes)
        return np.cumsum(list(filled), axis=1)[:, :-1] / sample.n

    gaps = cdfs(x)[:, None] - cdfs(y)
    extremes = np.c_[gaps.min(axis=(0, 1)), gaps.max(axis=(0, 1))]
    assert_close(ol.identify(x, y, threshold_weights=w).crossings, extremes, 1e-12)
