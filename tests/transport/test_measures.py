import numpy as np
import ot
import pytest
from cases import problems, respondents, weights_for
from hypothesis import given

import ordinal_lib as ol
from ordinal_lib import reference


@given(problems(largest_K=8))
def test_discrepancy_is_the_transport_cost_in_pot(problem):
    x, y, w = problem
    mu, nu = respondents(x), respondents(y)
    cost = reference._ground_cost(weights_for(x, w))
    for found in (ol.discrepancy(mu, nu, threshold_weights=w), reference.discrepancy(mu, nu, w)):
        assert found == pytest.approx(ot.emd2(mu, nu, cost))


def test_known_values():
    assert ol.discrepancy([0.7, 0.2, 0.1], [0.1, 0.2, 0.7]) == pytest.approx(1.2)
    single = np.float32([0.6, 0.4, 0])
    assert ol.discrepancy(single, single[::-1]) == pytest.approx(1.2)


@pytest.mark.parametrize("mu", [[0.5, 0.4], [3, 1], [1.5, -0.5], [np.nan, 1], [0.5, 0.25, 0.25]])
def test_bad_shares_are_refused(mu):
    with pytest.raises(ValueError, match="mu"):
        ol.discrepancy(mu, [0.5, 0.5])


@pytest.mark.parametrize("w", [[1, 0], [0, 0], [1, -1], [1], [1, np.inf], [1, 1e-9]])
def test_bad_weights_are_refused(w):
    with pytest.raises(ValueError, match="threshold_weights"):
        ol.discrepancy([1, 0, 0], [0, 0, 1], threshold_weights=w)


@pytest.mark.parametrize(
    "function", [ol.discrepancy, ol.max_reassignment, ol.optimal_plan, ol.plan_bounds]
)
def test_a_samples_observable_shares_are_not_taken_for_a_distribution_in_silence(function, recwarn):
    a, b = ol.Sample([0, 0, 90], missing=10), ol.Sample([0, 0, 100])
    function(b.shares[1:], b.shares[1:])
    assert not recwarn
    with pytest.warns(ol.DataWarning, match=r"identify\(x, y\)"):
        function(a.shares, b.shares)
