import numpy as np
import pytest
from cases import CROSSING, ECONOMY, HAPPINESS, LEBANON, QUICK
from designs import DESIGN, ROWS

import ordinal_lib as ol
from ordinal_lib.inference.direct.p_values import p_value

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAIRS = {
    "happiness": HAPPINESS,
    "economy": ECONOMY,
    "crossing": CROSSING,
    "binary": (ol.Sample([500, 500]), ol.Sample([452, 548])),
    "small": (ol.Sample([15, 9, 4], missing=2), ol.Sample([5, 9, 14], missing=2)),
    "two people against many": (ol.Sample([8, 0, 2]), ol.Sample([90_000, 9000, 100])),
    "one threshold": (ol.Sample([150, 350, 500]), ol.Sample([100, 400, 500])),
    "polarized": (ol.Sample([100, 200, 400, 200, 100]), ol.Sample([125, 205, 340, 205, 125])),
    "design": [
        ol.Sample.from_responses(answers, order=[0, 1, 2], **DESIGN)
        for answers in (ROWS.a, np.minimum(ROWS.a + ROWS.index % 2, 2))
    ],
}


def direct(pair, **options):
    return ol.infer(*pair, method="direct", **options)


def test_the_value_of_a_separate_prototype():
    assert direct(HAPPINESS).p_value == pytest.approx(0.0051, abs=5e-5)


@pytest.mark.parametrize("analysis", [direct, lambda pair, **k: ol.compare_means(*pair, **k)])
@pytest.mark.parametrize("name", PAIRS)
def test_it_is_the_least_alpha_that_rejects(name, analysis):
    def run(alpha):
        result = analysis(PAIRS[name], alpha=alpha, nonrandom_share=0.9)
        low, high = getattr(result, "difference", None) or result.discrepancy
        assert (result.p_value <= alpha) == (low > 0 or high < 0)
        return result.p_value

    p = run(0.05)
    if p < 1:
        assert run(p) == p and run(0.97 * p) == pytest.approx(p, rel=0.012)
    else:
        assert run(0.999) == 1


def test_the_ends_of_the_range():
    assert direct(LEBANON).p_value == 1e-9 and "(p < 0.0001)" in direct(LEBANON).reading()
    assert direct([LEBANON[0]] * 2).p_value == 1
    assert ol.infer(*HAPPINESS, cells=False, **QUICK).p_value is None


@pytest.mark.parametrize("alpha", [0.04999, 0.05001, 0.9999])
@pytest.mark.parametrize("significant", [False, True])
def test_the_verdict_settles_a_close_call(alpha, significant):
    p = p_value(lambda alphas: alphas - 0.05, alpha, significant)
    assert (p <= alpha) == significant and (p == alpha or p > 0.05)


def test_the_printed_value_is_on_the_right_side_of_alpha():
    p = direct(HAPPINESS).p_value
    assert "(p = 0.0052)" in direct(HAPPINESS).reading()
    assert f"(p = {p})" in direct(HAPPINESS, alpha=p).reading()
