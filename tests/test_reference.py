"""The reference is the oracle of the other tests, so it is checked by independent means here."""

import ast
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from cases import all_counts, assert_close
from scipy.stats import multinomial, power_divergence

import ordinal_lib as ol
from ordinal_lib import reference

MU, NU = [0.4, 0.3, 0.2, 0.1], [0.2, 0.3, 0.3, 0.2]


def test_the_papers_example():
    assert_close(reference.discrepancy(MU, NU), 0.5)
    assert_close(reference.cost_range(np.r_[0, MU], np.r_[0, NU]), [0.5, 1.7])
    plan = reference.comonotone_coupling(MU, NU)
    assert_close([plan.sum(axis=1), plan.sum(axis=0)], [MU, NU])


def test_the_endpoints_are_the_extremes_over_every_allocation():
    nx, ny, w = np.array([2, 0, 3, 1]), np.array([1, 3, 0, 2]), [1, 2.5]
    values = [
        reference.discrepancy(
            (nx[1:] + np.bincount([a, b], minlength=3)) / 6, (ny[1:] + np.eye(3)[c]) / 6, w
        )
        for a, b, c in product(range(3), repeat=3)
    ]
    assert_close(reference.endpoints(nx / 6, ny / 6, w), [min(values), max(values)])


def test_the_statistic_is_the_sum_of_two_g_statistics():
    counts, q = np.array([[3, 0, 9], [1, 5, 6]]), np.array([[0.2, 0.1, 0.7], [0.3, 0.3, 0.4]])
    g = power_divergence(counts, 12 * q, axis=1, lambda_="log-likelihood").statistic
    assert_close(reference.likelihood_ratio(*counts, *q), g.sum())


def test_conditional_binomials_give_the_multinomial_law():
    q, steps = np.array([0.25, 0.375, 0.375]), (np.arange(64) + 0.5) / 64
    drawn = reference._multinomial(2, q, np.array(list(product(steps, steps))))
    tables, times = np.unique(drawn, axis=0, return_counts=True)
    assert len(tables) == 6
    assert_close(times / len(drawn), multinomial.pmf(tables, 2, q), 1e-12)


@pytest.mark.parametrize("seed", [0, 7, 2**70])
def test_the_uniforms_are_those_that_numpy_gave_the_first_release(seed):
    rng = np.random.default_rng(seed)
    theirs = rng.random((9, 3)), rng.random((9, 3)), rng.random(10)
    assert all(map(np.array_equal, reference._common_random_numbers(3, 9, seed), theirs))


def test_brute_force_lies_inside_the_outer_bounds_and_near_the_search():
    x, y, steps = ol.Sample([16, 3], missing=1), ol.Sample([3, 16], missing=1), 10
    grid = reference.grid(2, steps)
    likely = [q for q in grid if reference.likelihood_ratio(all_counts(x), all_counts(y), *q) < 20]
    low, high = reference.projection(all_counts(x), all_counts(y), likely, B=99)
    result = ol.infer(x, y, B=99, cells=False)
    assert result.certified.discrepancy.low <= low < high <= result.certified.discrepancy.high
    assert_close([low, high], result.discrepancy, 2 / steps)


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="exactly 1"):
        reference.discrepancy([3, 1], [0.5, 0.5])
    with pytest.raises(ValueError, match="positive weights"):
        reference.discrepancy([1, 0, 0], [0, 0, 1], [1, -3])
    with pytest.raises(ValueError, match="not shares"):
        reference.p_value(*[[0, 0.5, 0.5]] * 4)
    with pytest.raises(ValueError, match="endpoint"):
        reference.cell_bounds([0, 1, 0], [0, 0, 1], "low")
    with pytest.raises(ValueError, match="finer grid"):
        reference.projection([0, 9, 0], [0, 9, 0], [([0, 0, 1], [0, 0, 1])])
    with pytest.raises(ValueError, match="exactly 1"):  # no allocation fits these
        reference.endpoints([0, *[0.3333333333] * 3], [0, 0.5, 0.25, 0.25])
    with pytest.raises(ValueError, match="missing share"):
        reference.endpoints([0.5, 0.5], [0.2, 0.8])
    q = [0.1, 0.45, 0.45]
    for counts, cause in ((20, "3 counts"), ([20], "3 counts"), ([0, 0, 0], "zero")):
        with pytest.raises(ValueError, match=cause):
            reference.p_value(counts, [2, 9, 9], q, q)
    for level in ({"alpha": 5}, {"B": 9}):
        with pytest.raises(ValueError, match="alpha"):
            reference.projection([2, 9, 9], [2, 9, 9], [(q, q)], **level)


@pytest.mark.parametrize("unit", [1e-11, 1e11])
def test_the_weights_may_have_any_unit(unit):
    q, w = ([0.1, 0.4, 0.2, 0.3], [0.2, 0.1, 0.5, 0.2]), np.array([1, 2])
    for bounds in (reference.endpoints, reference.cost_range):
        assert_close(bounds(*q, unit * w) / unit, bounds(*q, w))
    for end in ("lower", "upper"):
        assert_close(reference.cell_bounds(*q, end, unit * w), reference.cell_bounds(*q, end, w))


def test_it_stands_alone_and_every_function_cites_the_paper():
    tree = ast.parse(Path(reference.__file__).read_text(encoding="utf-8"))
    imports = [ast.unparse(n) for n in ast.walk(tree) if isinstance(n, ast.Import | ast.ImportFrom)]
    assert not [line for line in imports if re.search(r"ordinal_lib|from \.", line)]
    for name in reference.__all__:
        assert re.search(r"Theorem|Proposition|Section|equation", getattr(reference, name).__doc__)
