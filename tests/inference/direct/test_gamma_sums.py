import gaffke_oracle
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.special import betainc

from ordinal_lib.inference.direct.gamma_sums import chance_at_most_zero


def assert_just_above(truth, scales, shapes, accuracy):
    """Asked about a level just above the truth, the bound must get below it and stay above."""
    level = np.array([truth * (1 + accuracy)])
    (bound,) = chance_at_most_zero(np.array([scales], float), np.array([shapes], float), level)
    assert truth * (1 - 1e-11) <= bound <= level[0]


terms = st.lists(st.tuples(st.floats(-2, 1), st.integers(1, 12)), min_size=1, max_size=4)


@given(terms, terms)
def test_against_a_race_of_exponentials(positive, negative):
    scales = [10**size for size, _ in positive] + [-(10**size) for size, _ in negative]
    shapes = [shape for _, shape in positive + negative]
    truth = gaffke_oracle.chance_at_most_zero(scales, shapes)
    assume(truth < 0.9)
    assert_just_above(truth, scales, shapes, 2e-3)


@pytest.mark.parametrize("z", [0.5, 2, 6])
@pytest.mark.parametrize("shapes", [(5, 5), (2.5, 40.5), (500, 9000), (7, 1e8), (5e7, 5e7)])
def test_two_terms_against_the_beta_distribution(shapes, z):
    ratio = shapes[0] / shapes[1] * np.exp(-z * np.sqrt(1 / shapes[0] + 1 / shapes[1]))
    assert_just_above(betainc(*shapes, ratio / (1 + ratio)), [1, -ratio], shapes, 1e-4)


def test_one_person_in_a_hundred_million():
    """The transform decays at its slowest here."""
    assert_just_above(-np.expm1(-1e8 * np.log1p(1e-10)), [1, -1e-10], [1, 1e8], 2e-3)


@pytest.mark.parametrize("level", [0, 1e-9, 0.5])
def test_any_level_gives_an_upper_bound(level):
    scales, shapes = [1, 0.2, -0.3, -0.01], [6, 3, 5, 1]
    (bound,) = chance_at_most_zero(np.array([scales]), np.array([shapes]), np.array([level]))
    assert gaffke_oracle.chance_at_most_zero(scales, shapes) <= bound < 1
