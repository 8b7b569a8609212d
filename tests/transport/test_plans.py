import numpy as np
import ot
import pytest
from cases import assert_close, problems, respondents, weights_for
from hypothesis import given, settings
from scipy.optimize import LinearConstraint

import ordinal_lib as ol
from ordinal_lib import reference


@given(problems(largest_K=8))
def test_the_plan_has_the_marginals_and_costs_d(problem):
    x, y, w = problem
    mu, nu = respondents(x), respondents(y)
    plan = ol.optimal_plan(mu, nu)
    assert plan.min() >= 0
    assert_close(plan, reference.comonotone_coupling(mu, nu), 1e-12)
    assert_close([plan.sum(axis=1), plan.sum(axis=0)], [mu, nu], 1e-12)
    cost = np.sum(plan * reference._ground_cost(weights_for(x, w)))
    assert cost == pytest.approx(ol.discrepancy(mu, nu, threshold_weights=w))


@settings(max_examples=30)
@given(problems(largest_K=6))
def test_plan_bounds_match_the_programs_whatever_the_weights(problem):
    x, y, w = problem
    mu, nu = respondents(x), respondents(y)
    expected = reference.cell_bounds(np.r_[0, mu], np.r_[0, nu], "lower", w)
    assert_close(ol.plan_bounds(mu, nu), expected)


def test_rounding_makes_no_move_required_or_permitted():
    verdicts = ol.plan_bounds([0.1, 0.2, 0.7], [0.3, 0.0, 0.7]).verdicts
    assert verdicts[1].tolist() == ["required", "excluded", "excluded"]
    assert verdicts[2].tolist() == ["excluded", "excluded", "required"]


@settings(max_examples=40)
@given(problems(largest_K=6))
def test_maximal_plans_and_frechet_bounds_match_the_programs(problem):
    x, y, w = problem
    mu, nu, w = respondents(x), respondents(y), weights_for(x, w)
    most = reference.cost_range(np.r_[0, mu], np.r_[0, nu], w)[1]
    plan = ol.optimal_plan(mu, nu, movement="most")
    assert_close([plan.sum(axis=1), plan.sum(axis=0)], [mu, nu])
    assert_close(ol.plan_cost(plan, threshold_weights=w), most)
    assert_close(ol.max_reassignment(mu, nu, threshold_weights=w), most)
    _, plans, cost, every = reference._transport_polytope(np.r_[0, mu], np.r_[0, nu], w)
    dearest = [*every, LinearConstraint(cost, most, most)]
    assert_close(
        ol.plan_bounds(mu, nu, movement="most"), reference._range_of_cells(plans, [dearest])
    )
    one_cell = np.eye(len(mu) ** 2).reshape(-1, len(mu), len(mu))
    frechet = [(ot.emd2(mu, nu, cell), 1 - ot.emd2(mu, nu, 1 - cell)) for cell in one_cell]
    assert_close(np.reshape(ol.plan_bounds(mu, nu, movement="any"), (2, -1)).T, frechet)


@given(problems(largest_K=8))
def test_independence_and_higher_powers(problem):
    x, y, w = problem
    mu, nu, cost = (
        respondents(x),
        respondents(y),
        reference._ground_cost(weights_for(x, w)),
    )
    assert_close(ol.independent_reassignment(mu, nu, threshold_weights=w), mu @ cost @ nu)
    for p in (1, 2, 3.5):
        assert_close(
            ol.quantile_discrepancy(mu, nu, p=p, threshold_weights=w) ** p, ot.emd2(mu, nu, cost**p)
        )


def test_excess_movement_runs_from_the_cheapest_plan_to_the_dearest():
    mu, nu, w = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2], [1, 5, 2]
    least, most = (ol.optimal_plan(mu, nu, movement=kind) for kind in ("least", "most"))
    for t in (0, 0.3, 1):
        assert_close(ol.excess_movement((1 - t) * least + t * most, threshold_weights=w), t)


def test_refusals():
    with pytest.raises(ValueError, match="undefined"):
        ol.excess_movement([[0.5, 0.5], [0, 0]])
    with pytest.raises(ValueError, match="plan must sum to 1"):
        ol.plan_cost([[5, 1], [2, 3]])
    with pytest.raises(ValueError, match="plan must be square"):
        ol.plan_cost([[0.5, 0.5]])
    with pytest.raises(ValueError, match="p must be"):
        ol.quantile_discrepancy([1, 0], [0, 1], p=0.5)
    with pytest.raises(ValueError, match="movement must be"):
        ol.plan_bounds([1, 0], [0, 1], movement="max")
