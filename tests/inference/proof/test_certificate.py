"""Attempts to break the proof in docs/proof.md, step by step and as a whole."""

from itertools import product

import numpy as np
import pytest
from cases import BOUNDARY, LEBANON, near, problems, quick_result
from hypothesis import given, settings
from scipy.special import log_ndtr, ndtri, rel_entr
from scipy.stats import binom

import ordinal_lib as ol
from ordinal_lib import reference
from ordinal_lib._utils.jit import compiled
from ordinal_lib.inference.monte_carlo import objectives, simulation
from ordinal_lib.inference.monte_carlo.objectives import objectives_for
from ordinal_lib.inference.proof import enclosure, envelope

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")


@pytest.mark.parametrize("m", [2, 3, 7, 30, 400, 20_000])
def test_the_two_lemmas(m):
    x = np.unique(np.r_[1 : min(m, 40), np.linspace(1, m - 1, 40).astype(int)])[:, None]
    p = 1 / (1 + np.exp(-np.linspace(-14, 14, 600)))
    d = 2 * (rel_entr(x, m * p) + rel_entr(m - x, m * (1 - p)))
    r, tail = np.sign(x - m * p) * np.sqrt(np.abs(d)), binom.logsf(x - 1, m, p)
    kappa = envelope.SKEW * (1 + x / m) / np.sqrt(x * (1 - x / m))
    assert (tail >= log_ndtr(-r) - 1e-9)[r < 30].all()
    assert (tail <= kappa**2 / 2 + log_ndtr(kappa - r))[(r >= 0) & (r < 30)].all()


def test_fewest_is_a_lower_bound_and_close():
    rng = np.random.default_rng(0)
    m, u = np.floor(10 ** rng.uniform(-0.5, 7, 4000)), rng.random(4000)
    p = rng.choice([0, 1, *rng.beta(0.3, 0.3, 50)], 4000)
    fewest = compiled(envelope.fewest)
    found = np.array([fewest(*row) for row in zip(u, ndtri(u), m, p, 1 - p)])
    assert set(binom.ppf(u, m, p) - found) <= {0, 1, 2}


@pytest.mark.parametrize("n", [1, 5, 40, 1500, 10**6])
def test_no_replicate_passes_its_ceiling(n):
    rng, K = np.random.default_rng(n), 3
    region = ol.ConfidenceRegion(*[ol.Sample([n, 0, 0])] * 2, B=299)
    tails, uniforms = (
        envelope.tails_of(region.procedure.draws),
        reference._common_random_numbers(K, 299, 0)[0],
    )
    for _ in range(25):
        centre, width = rng.beta(0.5, 1, K), 10 ** rng.uniform(-3, 1) / np.sqrt(n)
        least, most = np.clip(centre - width, 0, 1), np.clip(centre + width, 0, 1)
        ceiling = envelope.ceilings(tails, 0, float(n), least, most)
        for mix in rng.choice([0, 1, *rng.random(4)], (5, K)):
            q = simulation.to_shares(np.array([least + mix * (most - least)] * 2))[0]
            drawn = reference._multinomial(n, q, uniforms)
            assert (reference.likelihood_ratio(drawn, drawn, q, q) / 2 <= ceiling + 1e-6).all()


@given(problems(largest_K=3, most=8))
def test_no_point_of_ball_and_box_passes_the_linear_bound(problem):
    data, rng = ol.ConfidenceRegion(*problem[:2]).procedure.data, np.random.default_rng(0)
    scores = rng.normal(size=data.counts.shape)
    box = np.sort(rng.choice([0, 1, *rng.random(3)], (2, 2, scores.shape[1] - 1)), axis=0)
    bound, best = enclosure.support(data, scores, box, 12.0)
    trials = np.clip(best + rng.normal(0, 0.1, (300, *best.shape)), *box)
    for q in map(simulation.to_shares, trials):
        assert simulation.observed_statistic(data, q) > 12 or np.sum(scores * q) <= bound + 1e-9


def assert_inside(proof_of, points):
    """Every objective at every point, against the proven bounds of a result."""
    found = proof_of.identified
    region = ol.ConfidenceRegion(found.x, found.y, threshold_weights=found.threshold_weights)
    for goal, witness in zip(
        objectives_for(len(found.labels), True, found.nonrandom_share),
        proof_of.witnesses,
        strict=True,
    ):
        values = np.abs(
            objectives.signed_values(goal, region.procedure.model.weights, np.array(points))
        )
        low, high = proof_of.certified.around(witness)
        assert low - 1e-12 <= values.min() and values.max() <= high + 1e-12, goal


@pytest.mark.parametrize(
    "counts", [([0, 9, 1], [1, 1, 8]), ([3, 40, 5], [0, 6, 44]), ([0, 0, 3], [2, 1, 0])]
)
def test_a_dense_scan_of_a_small_region(counts):
    x, y = (ol.Sample(c[1:], missing=c[0]) for c in counts)
    region = ol.ConfidenceRegion(x, y, B=39)
    grid = product(np.linspace(0, 0.8, 9) ** 2, np.linspace(0, 1, 21), repeat=2)
    points = [simulation.to_shares(np.reshape(point, (2, 2))) for point in grid]
    accepted = [q for q in points if region.procedure.ranks(q)[0] > 2]
    assert len(accepted) > 50
    assert_inside(ol.infer(x, y, B=39, restarts=1), accepted)


def assert_each_inside_all(results):
    """The results share one region, so each one's outer bounds must hold the others' witnesses."""
    points = [(witness.qx, witness.qy) for result in results for witness in result.witnesses]
    for result in results:
        assert_inside(result, points)


@settings(max_examples=12)
@given(problems(largest_K=4, most=60))
def test_two_searches_stay_inside_each_others_outer_bounds(problem):
    x, y, w = problem
    options = {"B": 39, "threshold_weights": w, "restarts": 2, "workers": 1}
    assert_each_inside_all(
        [ol.infer(x, y, budget=b, search_seed=b, **options) for b in (500, 1000)]
    )


@pytest.mark.parametrize("pair", [*BOUNDARY.values(), LEBANON])
def test_boundary_counts_are_bracketed_at_any_nonrandom_share(pair):
    assert_each_inside_all(
        [quick_result(pair), quick_result(pair, 0.4, 1), quick_result(pair, 0, 2)]
    )


def test_lebanons_conclusions_are_proven(lebanon):
    proof = lebanon.certified
    assert proof.discrepancy.low > 0
    assert np.abs(np.subtract(proof.discrepancy, lebanon.discrepancy)).max() <= 0.006
    for endpoint in ("lower", "upper"):
        verdicts = proof.cells(endpoint).verdicts
        assert set(verdicts[np.triu_indices(4, 1)]) == {"excluded"} and verdicts[3, 1] == "required"
    assert "unproven" not in str(lebanon.details())
    assert lebanon.to_frame().verdict_proven.dropna().all()


def test_a_verdict_without_proof_says_so():
    result = ol.infer(*LEBANON, alpha=0.01, budget=1000)
    assert result.cells("upper").low[3, 1] > 0 == result.certified.cells("upper").low[3, 1]
    text = " ".join(str(result.details()).split())
    assert "required (unproven)" in text and "search alone" in text
    assert "No move" in text


@pytest.mark.parametrize("method", ["paper", "targeted"])
@pytest.mark.parametrize("share", [0.3, 1])
def test_the_crossings_hold_every_accepted_point_and_need_no_search(method, share):
    x, y = ol.Sample([20, 3, 9], missing=4), ol.Sample([8, 0, 25], missing=1)
    options = {"B": 99, "method": method, "nonrandom_share": share}
    result, region = ol.infer(x, y, budget=1, **options), ol.ConfidenceRegion(x, y, **options)
    assert result.crossings == ol.infer(x, y, budget=700, search_seed=1, **options).crossings
    rng = np.random.default_rng(0)
    points = ([near(x, rng), near(y, rng)] for _ in range(2000))
    seen = np.array(
        [result.identified.set_at(*q).crossings() for q in points if region.accepts(*q)]
    )
    low, high = np.transpose(result.crossings)
    assert (low <= seen.min(axis=(0, 2))).all() and (seen.max(axis=(0, 2)) <= high).all()
    assert len(seen) > 100 and (low > -0.5).all() and (high < 1).all()


def test_a_change_that_only_splitting_proves_keeps_its_size():
    result = ol.infer(ol.Sample([250] * 4), ol.Sample([300, 200, 200, 300]), cells=False)
    assert result.discrepancy.low / 2 < result.certified.discrepancy.low <= result.discrepancy.low


@pytest.mark.parametrize("yes", [565, 570, 572])
def test_with_two_answers_a_change_has_a_direction(yes):
    result = ol.infer(ol.Sample([500, 500]), ol.Sample([yes, 1000 - yes]), seed=1, cells=False)
    least = result.certified.discrepancy.low
    assert least == pytest.approx(max(-result.crossings[0].high, 0), abs=1e-12)
    assert (least > 0) == (yes > 565)
