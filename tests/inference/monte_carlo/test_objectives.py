import numpy as np
from cases import assert_close, problems
from hypothesis import given, settings

import ordinal_lib as ol
from ordinal_lib.inference.monte_carlo import objectives
from ordinal_lib.inference.monte_carlo.objectives import CELL, DISCREPANCY, Objective


@settings(max_examples=150)
@given(problems(largest_K=7, most=6))
def test_compiled_objectives_equal_identify(problem):
    x, y, w = problem
    found = ol.identify(x, y, threshold_weights=w)
    weights, points = np.array(found.threshold_weights), np.array([[x.shares, y.shares]])

    def value(*goal):
        return abs(objectives.signed_values(Objective(*goal), weights, points)[0])

    assert_close([value(DISCREPANCY, 0, -1), value(DISCREPANCY, 1, 1)], found.discrepancy, 1e-12)
    for e, endpoint in enumerate(("lower", "upper")):
        for side, table in zip((-1, 1), found.cells(endpoint)):
            values = [value(CELL, e, side, *cell) for cell in np.ndindex(table.shape)]
            assert_close(values, table.ravel(), 1e-12)
