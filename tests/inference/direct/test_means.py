from itertools import product

import gaffke_oracle
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import beta, multinomial

from ordinal_lib.inference.direct import means
from ordinal_lib.inference.direct.means import Scores


def one(sample):
    return Scores(*(np.array([part], float) for part in sample))


@pytest.mark.parametrize("level", [0.2, 0.025, 1e-5])
@pytest.mark.parametrize(
    ("yes", "n"), [(0, 9), (1, 1), (1, 50), (7, 20), (20, 20), (3, 10**8), (3 * 10**7, 10**8)]
)
def test_yes_or_no_answers_give_clopper_and_pearson(yes, n, level):
    theirs = beta.ppf(level, yes, n - yes + 1) if yes else 0
    (ours,) = means.least_mean(one(([0, 1], [n - yes, yes])), np.array([level]), bisections=30)
    assert 0 <= theirs - ours <= 1e-4 * (yes / n - theirs)


samples = st.tuples(
    st.tuples(st.just(0), st.sampled_from([0, 0.3, 1]), st.sampled_from([1, 2])),
    st.lists(st.integers(0, 7), min_size=3, max_size=3).filter(any),
)
levels = st.sampled_from([0.3, 0.02, 0.001])


@settings(max_examples=25)
@given(samples, samples, levels)
def test_the_total_is_its_definition_rounded_down(x, y, level):
    exact = gaffke_oracle.least_total(x, y, level)
    both, level = (one(x), one(y)), np.array([level])
    (ours,), (rough,) = means.least_total(*both, level), means.rough_least_total(*both, level)
    estimate = sum(sample.mean[0] for sample in both)
    guards = sum(gaffke_oracle.least_mean(sample, 0.009 * level[0]) for sample in (x, y))
    one_piece = (exact - guards) / means.PIECES
    assert -1e-9 <= exact - ours <= one_piece + 0.01 * (estimate - exact) + 1e-9
    assert rough <= exact + 1e-9
    assert not means.total_reaches(*both, level, np.array([exact + 1e-6]))


@given(samples, samples, levels, st.sampled_from([3, 100, 10**6]))
def test_the_screens_are_looser_in_larger_samples_too(x, y, level, factor):
    both, level = [one((gains, factor * np.array(n))) for gains, n in (x, y)], np.array([level])
    ours = means.least_total(*both, level)
    assert means.rough_least_total(*both, level) <= ours + 1e-12
    margin = sum(sample.mean for sample in both) - ours
    assert not means.total_reaches(*both, level, ours + 0.05 * margin + 1e-9)


def every_outcome(n, size):
    return np.array([c for c in product(range(n + 1), repeat=size) if sum(c) == n])


@pytest.mark.parametrize(
    ("gains", "n", "m", "level"),
    [([0, 1], 25, 12, 0.025), ([0, 1, 2], 6, 4, 0.1), ([0, 0.2, 1], 1, 9, 0.3)],
)
def test_the_level_by_listing_every_outcome(gains, n, m, level):
    xs, ys = every_outcome(n, len(gains)), every_outcome(m, len(gains))
    pairs = np.array(list(product(xs, ys)), float)
    values = np.tile(gains, (len(pairs), 1)).astype(float)
    x, y = Scores(values, pairs[:, 0]), Scores(values, pairs[:, 1])
    bounds = means.least_total(x, y, np.full(len(pairs), level)).reshape(len(xs), len(ys))
    truths = np.random.default_rng(0).dirichlet(np.full(len(gains), 0.4), (600, 2))
    misses = [
        multinomial.pmf(xs, n, p) @ (bounds > (p + q) @ gains) @ multinomial.pmf(ys, m, q)
        for p, q in truths
    ]
    assert level / 4 < max(misses) <= level
