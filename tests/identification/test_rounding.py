"""Plug-in bounds for rounded percentages, against every table of counts that rounds to them."""

from itertools import product

import numpy as np
import pytest
from cases import assert_close

import ordinal_lib as ol


def behind(figures, n):
    near = product(
        *(range(max(round(f * n / 100) - 2, 0), round(f * n / 100) + 3) for f in figures)
    )
    fits = (c for c in near if sum(c) == n and (abs(np.divide(c, n) * 100 - figures) <= 0.5).all())
    return [ol.Sample(c[1:], missing=c[0]) for c in fits]


def bounds(found):
    return np.array([found.discrepancy, found.movement, found.mean_difference, *found.crossings])


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([4, 18, 49, 29], [5, 31, 33, 31]),
        ([0, 30, 40, 30], [0, 31, 39, 31]),
        ([2, 0, 60, 38], [0, 50, 1, 49]),
    ],
)
def test_the_bounds_are_the_widest_over_those_tables(first, second, share):
    options = {"nonrandom_share": share, "threshold_weights": [1, 2.5]}
    sizes = 303, 290
    tables = list(product(*map(behind, (first, second), sizes)))
    each = np.array([bounds(ol.identify(*pair, **options)) for pair in tables])
    widest = np.c_[each[..., 0].min(axis=0), each[..., 1].max(axis=0)]
    x, y = (ol.Sample.from_shares(f[1:], missing=f[0], n=n) for f, n in zip((first, second), sizes))
    found = ol.identify(x, y, **options)
    spare = (widest - bounds(found)) * [1, -1]
    assert len(tables) > 3 and (spare >= -1e-9).all()
    # A closest pair need not be in whole people, and a milder assumption is bounded more loosely.
    assert spare[2:].max() <= (1e-9 if share == 1 else 0.015) and spare.max() < 0.02
    for endpoint, value in zip(("lower", "upper"), found.discrepancy):
        assert_close(ol.discrepancy(*found.allocation(endpoint), threshold_weights=[1, 2.5]), value)


def test_a_milder_assumption_never_widens_them():
    rng = np.random.default_rng(0)
    for _ in range(10):
        figures = np.round(100 * rng.dirichlet(np.ones(5), 2))
        x, y = (ol.Sample.from_shares(f[1:], missing=f[0], n=5000) for f in figures)
        each = [bounds(ol.identify(x, y, nonrandom_share=share)) for share in (0, 0.5, 1)]
        assert (np.diff(each, axis=0) * [-1, 1] >= -1e-9).all()


def test_a_long_scale_is_sent_to_compare_means():
    x = ol.Sample.from_shares([5] * 20, n=1000)
    with pytest.raises(ValueError, match="up to 15 categories.*compare_means"):
        ol.identify(x, x)
    assert ol.compare_means(x, x).identified.high > 0
