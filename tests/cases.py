"""Counts that many tests share."""

from functools import cache

import numpy as np
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib import reference

LEBANON = (  # reconstructed: see data/README.md
    ol.Sample([32, 49, 41, 1366], missing=12),
    ol.Sample([216, 253, 108, 1816], missing=6),
)
ECONOMY = ol.Sample([10, 139, 644, 705], missing=2), ol.Sample([12, 307, 1059, 1016], missing=6)
HAPPINESS = ol.Sample([538, 1184, 317], missing=5), ol.Sample([786, 1403, 341], missing=8)
CROSSING = (  # made up: K = 7, 5% missing
    ol.Sample([60, 130, 190, 380, 190, 130, 60], missing=60),
    ol.Sample([130, 160, 150, 260, 150, 160, 130], missing=60),
)
BOUNDARY = {
    "equal": (ol.Sample([5, 3, 2], missing=1),) * 2,
    "wholly missing": (ol.Sample([0, 0, 0], missing=7), ol.Sample([2, 0, 5])),
    "both wholly missing": (ol.Sample([0, 0], missing=3),) * 2,
    "binary": (ol.Sample([30, 10]), ol.Sample([12, 25], missing=3)),
    "one person": (ol.Sample([1, 0, 0]), ol.Sample([0, 0, 1])),
    "one category": (ol.Sample([0, 20, 0]),) * 2,
    "empty middle": (ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2])),
}
QUICK = {"B": 99, "budget": 600, "restarts": 2, "workers": 1}  # threads would only add work


@cache
def quick_result(pair, share=1, search_seed=0):
    """For a search that several tests look at."""
    return ol.infer(*pair, **QUICK, nonrandom_share=share, search_seed=search_seed)


def samples(K, most=4):
    """Small counts, where ties and empty categories are the rule."""
    counts = st.lists(st.integers(0, most), min_size=K + 1, max_size=K + 1).filter(any)
    return counts.map(lambda c: ol.Sample(c[1:], missing=c[0]))


@st.composite
def problems(draw, largest_K=5, most=4):
    K = draw(st.integers(2, largest_K))
    weights = st.lists(st.sampled_from([0.1, 0.2, 0.3, 1, 2.5]), min_size=K - 1, max_size=K - 1)
    return draw(samples(K, most)), draw(samples(K, most)), draw(st.none() | weights)


def respondents(sample):
    counts = sample.counts if sample.counts.any() else sample.counts + 1
    return counts / counts.sum()


def all_counts(sample):
    return np.r_[sample.missing, sample.counts]


def reference_p_value(x, y, qx, qy, B=999, seed=0):
    return reference.p_value(all_counts(x), all_counts(y), qx, qy, B=B, seed=seed)


def weights_for(sample, w):
    return np.ones(len(sample.counts) - 1) if w is None else np.asarray(w, float)


def scaled(pair, factor):
    return tuple(ol.Sample(s.counts * factor, missing=s.missing * factor) for s in pair)


def near(sample, rng):
    return rng.dirichlet(0.6 * sample.n * sample.shares + 0.3)


def assert_close(actual, expected, tolerance=1e-7):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
