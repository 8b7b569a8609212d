import numpy as np
import pandas as pd
import pytest
from cases import assert_close
from kinds import KINDS, SURVEY, WIDE
from scipy.stats import binomtest

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")
WAYS = {"up": np.greater, "stayed": np.equal, "down": np.less}


def extremes(value, weights=None):
    """Each person's least and greatest value over the answers that they may have, averaged."""
    options = [
        [[given] if given else [1, 2, 3] for given in row] for row in zip(WIDE.pre, WIDE.post)
    ]
    each = [[value(b, a) for a in first for b in second] for first, second in options]
    return [np.average(list(map(end, each)), weights=weights) for end in (min, max)]


@pytest.mark.parametrize(("kind", "weights"), [("two columns", None), ("weighted panel", WIDE.w)])
def test_moves_and_movement_person_by_person(kind, weights):
    found = ol.identify(*KINDS[kind]())
    for name, way in WAYS.items():
        assert_close(found.moves[name], extremes(way, weights))
    assert_close(found.movement, extremes(lambda b, a: abs(b - a), weights))
    both = WIDE[(WIDE.pre > 0) & (WIDE.post > 0)]
    up = np.average(both.post > both.pre, weights=None if weights is None else both.w)
    assert f'{up:.1%} moved towards "3"' in " ".join(str(found).split())


def test_the_intervals_are_clopper_and_pearsons():
    result = ol.infer(*ol.paired([[80, 20], [0, 100]]), method="direct", alpha=0.1)
    for name, people in {"up": 20, "stayed": 180, "down": 0}.items():
        assert_close(result.moves[name], binomtest(people, 200).proportion_ci(0.9))


def test_only_the_same_people_have_moves_and_only_an_unweighted_panel_has_intervals():
    assert ol.identify(SURVEY, SURVEY).moves is ol.identify(*KINDS["replicates"]()).moves is None
    result = ol.infer(*KINDS["rotating"](), method="direct")
    assert result.moves is None and set(result.identified.moves) == set(WAYS)


def test_a_panel_in_which_nobody_answered_twice():
    x, y = ol.read_survey(pd.DataFrame({"a": [1, 2, None], "b": [None, None, 2]}), ["a", "b"])
    result = ol.infer(x, y, method="direct")
    assert "Nobody answered both times" in str(result)
    assert_close(result.identified.moves["stayed"], [0, 1])


def test_moves_have_the_weights_that_were_adjusted_for_attrition():
    rows = pd.DataFrame({"a": 1, "b": [1] * 50 + [2] * 10 + [None] * 40, "w": 1})
    rows["later"] = [1] * 50 + [5] * 10 + [0] * 40
    found = ol.identify(*ol.read_survey(rows, ["a", "b"], survey_weight=["w", "later"]))
    assert_close(found.moves["up"], [0.5, 0.5])
    assert "0.500 steps on average" in " ".join(str(found).split())


def test_under_a_milder_assumption_a_panels_movement_is_an_outer_bound():
    rows = pd.DataFrame({"a": [1] * 50 + [2] * 50, "b": [1] * 45 + [2] * 10 + [None] * 45})
    found = ol.identify(*ol.read_survey(rows, ["a", "b"]), nonrandom_share=0)
    assert found.movement.low < 0.05 + 0.45 * 45 / 55 < found.movement.high
    assert "0.5000]  outer bound" in str(found.details())
