from itertools import product

import numpy as np
import pytest
from cases import BOUNDARY, CROSSING, LEBANON, near, reference_p_value, samples, scaled
from hypothesis import given, settings
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib.inference.monte_carlo.procedures import rejected_ranks


@pytest.mark.parametrize(
    "pair", [LEBANON, CROSSING, scaled(LEBANON, 333), scaled(LEBANON, 4200), *BOUNDARY.values()]
)
def test_p_values_equal_the_references(pair):
    rng = np.random.default_rng(1)
    for seed in range(5):
        qx, qy = (near(s, rng) if seed else s.shares for s in pair)
        region = ol.ConfidenceRegion(*pair, B=399, seed=seed)
        assert region.p_value(qx, qy) == reference_p_value(*pair, qx, qy, 399, seed)


@settings(max_examples=200)
@given(st.integers(2, 4).flatmap(lambda K: st.tuples(*[samples(K, 3)] * 4)), st.integers(0, 99))
def test_p_values_on_the_boundary_and_with_ties(drawn, seed):
    x, y, qx, qy = *drawn[:2], drawn[2].shares, drawn[3].shares
    region = ol.ConfidenceRegion(x, y, B=39, seed=seed)
    assert region.p_value(qx, qy) == reference_p_value(x, y, qx, qy, 39, seed)


def test_the_largest_problem_matches_the_reference():
    rng = np.random.default_rng(0)
    x, y = (ol.Sample(rng.multinomial(10**7, [1 / 12] * 12), missing=3) for _ in range(2))
    qx, qy = near(x, rng), near(y, rng)
    assert ol.ConfidenceRegion(x, y).p_value(qx, qy) == reference_p_value(x, y, qx, qy)
    assert ol.ConfidenceRegion(x, y, B=99_999).p_value(x.shares, y.shares) == 1


@pytest.mark.parametrize("q", [(0.2, 0.5, 0.3), (0, 0.9, 0.1), (0, 1, 0)])
def test_the_level_is_exact_at_a_tiny_n(q):
    rng, runs, rejected = np.random.default_rng(0), 3000, 0
    for seed in range(runs):
        x, y = (ol.Sample(c[1:], missing=c[0]) for c in rng.multinomial(3, q, 2))
        rejected += not ol.ConfidenceRegion(x, y, B=9, alpha=0.2, seed=seed).accepts(q, q)
    assert abs(rejected / runs - 0.2) < 3 * np.sqrt(0.2 * 0.8 / runs)


def test_deviance_with_empty_cells():
    y = ol.Sample([1, 0, 0])
    region = ol.ConfidenceRegion(ol.Sample([4, 0, 4]), y)
    assert region.deviance([0, 0.25, 0.5, 0.25], y.shares) == pytest.approx(16 * np.log(2))
    assert region.deviance([0, 0.5, 0.5, 0], y.shares) == np.inf
    assert region.p_value([0, 0.5, 0.5, 0], y.shares) == 1 / 1000


def test_rounding_does_not_split_ties():
    y, equal = ol.Sample([1, 0, 0]), [0, 1 / 3, 1 / 3, 1 / 3]
    orders = [c for c in product((1, 2, 5), repeat=3) if len(set(c)) == 3]
    assert len({ol.ConfidenceRegion(ol.Sample(c), y).p_value(equal, y.shares) for c in orders}) == 1


def test_ranks_are_floored_safely():
    assert [rejected_ranks(*case) for case in ((0.05, 999), (0.29, 99), (0.05, 998))] == [
        50,
        29,
        49,
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"B": 9}, "nothing can be rejected.*B = 19 or more"),
        ({"B": 10**7}, "B must be"),
        ({"B": 99.5}, "B must be"),
        ({"alpha": 5}, "alpha must be"),
        ({"seed": None}, "seed must be"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ol.ConfidenceRegion(*LEBANON, **options)


def test_limits_and_bad_candidates():
    with pytest.raises(ValueError, match="up to 15 categories"):
        ol.ConfidenceRegion(*[ol.Sample([1] * 16)] * 2)
    with pytest.raises(ValueError, match="up to 100,000,000"):
        ol.ConfidenceRegion(*scaled(LEBANON, 10**5))
    with pytest.raises(ValueError, match="qx needs 5 shares"):
        ol.ConfidenceRegion(*LEBANON).p_value([0.25] * 4, [0.2] * 5)
