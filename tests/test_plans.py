import numpy as np
import oracle
import pytest
from cases import assert_close, problems, respondents
from hypothesis import given, settings

import ordinal_lib as ol


@given(problems(largest_K=8))
def test_the_plan_has_the_marginals_and_costs_d(problem):
    x, y, w = problem
    mu, nu = respondents(x), respondents(y)
    plan = ol.optimal_plan(mu, nu)
    assert plan.min() >= 0
    assert_close([plan.sum(axis=1), plan.sum(axis=0)], [mu, nu], 1e-12)
    cost = np.sum(plan * oracle.ground_cost(oracle.weights_for(x.shares, w)))
    assert cost == pytest.approx(ol.discrepancy(mu, nu, threshold_weights=w))


@settings(max_examples=30)
@given(problems(largest_K=6))
def test_plan_bounds_match_the_programs_whatever_the_weights(problem):
    x, y, w = problem
    mu, nu = respondents(x), respondents(y)
    expected = oracle.endpoint_cells(np.r_[0, mu], np.r_[0, nu], "lower", w)
    assert_close(ol.plan_bounds(mu, nu), expected)


def test_rounding_makes_no_move_required_or_permitted():
    verdicts = ol.plan_bounds([0.1, 0.2, 0.7], [0.3, 0.0, 0.7]).verdicts
    assert verdicts[1].tolist() == ["required", "excluded", "excluded"]
    assert verdicts[2].tolist() == ["excluded", "excluded", "required"]
