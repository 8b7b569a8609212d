import numpy as np
import pytest
from cases import BOUNDARY, CROSSING, LEBANON, QUICK, near, reference_p_value, weights_for

import ordinal_lib as ol
from ordinal_lib import reference
from ordinal_lib.inference.monte_carlo.procedures import split_ranks

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")


def reference_ranks(x, y, qx, qy, B, w=None):
    """The three tests as docs/methods.md states them, on the paper's programs."""
    w, K = weights_for(x, w), len(x.counts)
    ux, uy, ties = reference._common_random_numbers(K, B, 0)
    simulated = list(
        zip(reference._multinomial(x.n, qx, ux) / x.n, reference._multinomial(y.n, qy, uy) / y.n)
    )
    s = max(
        reference._sign_vectors(K - 1),
        key=lambda s: reference._upper_endpoint_by_sign(qx, qy, w, s),
    )
    ranks = [round(reference_p_value(x, y, qx, qy, B) * (B + 1))]
    for statistic in (
        lambda *q: reference._lower_endpoint(*q, w),
        lambda *q: -reference._upper_endpoint_by_sign(*q, w, s),
    ):
        values = np.array([statistic(*q) for q in simulated])
        ranks.append(reference._rank(statistic(x.shares, y.shares), values, ties))
    return ranks


@pytest.mark.parametrize(
    ("pair", "w"), [(LEBANON, None), (CROSSING, [1, 2, 1, 3, 1, 1]), (BOUNDARY["equal"], None)]
)
def test_ranks_equal_the_references(pair, w):
    rng = np.random.default_rng(0)
    region = ol.ConfidenceRegion(*pair, B=59, method="targeted", threshold_weights=w)
    for _ in range(3):
        q = [near(sample, rng) for sample in pair]
        assert region.procedure.ranks(np.array(q)) == reference_ranks(*pair, *q, 59, w)
        assert region.accepts(*q) == (region.p_value(*q) > 0.05)


def test_the_split_spends_alpha_and_no_more():
    assert split_ranks(50) == (2, 24, 24)
    assert all(sum(split_ranks(r)) == r and min(split_ranks(r)) > 0 for r in range(3, 600))
    with pytest.raises(ValueError, match="B = 59 or more"):
        ol.infer(*LEBANON, B=39, method="targeted")


@pytest.mark.parametrize("q", [(0.2, 0.5, 0.3), (0, 0.9, 0.1), (0, 1, 0)])
def test_the_level_holds_at_a_tiny_n(q):
    rng, runs, rejected = np.random.default_rng(0), 2000, 0
    for seed in range(runs):
        x, y = (ol.Sample(c[1:], missing=c[0]) for c in rng.multinomial(4, q, 2))
        region = ol.ConfidenceRegion(x, y, B=24, alpha=0.2, seed=seed, method="targeted")
        rejected += not region.accepts(q, q)
    assert 0.05 < rejected / runs < 0.2 + 3 * np.sqrt(0.2 * 0.8 / runs)


def test_lebanon_is_shorter_and_has_witnesses():
    options = {"B": 299, "budget": 2000, "cells": False}
    result, paper = (ol.infer(*LEBANON, method=m, **options) for m in ("targeted", "paper"))
    (low, high), plug_in = result.discrepancy, result.identified.discrepancy
    assert paper.discrepancy.low < low < plug_in.low < plug_in.high < high < paper.discrepancy.high
    assert high - low <= 0.155
    witness = result.witness("low")
    assert all(np.greater(reference_ranks(*LEBANON, witness.qx, witness.qy, 299), (1, 7, 7)))
    assert ol.load_result(result.to_dict()).settings.method == "targeted"
    with pytest.raises(ValueError, match="no cell bounds"):
        result.cells("lower")


@pytest.mark.parametrize("name", BOUNDARY)
def test_boundary_counts_get_an_answer(name):
    result = ol.infer(*BOUNDARY[name], method="targeted", **QUICK)
    plug_in = result.identified.discrepancy
    assert result.discrepancy.low <= plug_in.low <= plug_in.high <= result.discrepancy.high + 1e-12
