import numpy as np
import pytest
from scipy.special import ndtri
from scipy.stats import binom

from ordinal_lib._utils.jit import compiled
from ordinal_lib.inference.monte_carlo.simulation import quantiles

compiled_quantiles = compiled(quantiles)
SIZES = [1, 2, 7, 24, 30, 60, 200, 1500, 40_000, 10**7, 10**8]


def ours(u, m, p):
    out = np.empty(len(u))
    compiled_quantiles(
        u, ndtri(u), np.broadcast_to(m, len(u)).astype(float), p, out, np.empty((2, len(u)))
    )
    return out


@pytest.mark.parametrize("m", SIZES)
def test_both_sides_of_every_step(m):
    """An expansion that is trusted too far fails first beside a step of the CDF."""
    for rare in np.geomspace(0.01 / m, 0.5, 25):
        for p in (rare, 1 - rare):
            spread = max(np.sqrt(m * p * (1 - p)), 1) * np.linspace(-6, 6, 60)
            steps = binom.cdf(np.unique(np.round(m * p + spread)), m, p)
            steps = steps[(steps > 1e-8) & (steps < 1 - 1e-6)]
            shift = 1e-6 * np.minimum(steps, 1 - steps)
            u = np.r_[steps - shift, steps + shift]
            x = ours(u, m, p)
            assert (binom.cdf(x - 1, m, p) < u).all() and (u <= binom.cdf(x, m, p)).all()


@pytest.mark.parametrize("m", SIZES)
def test_mixed_sizes_match_scipy(m):
    rng = np.random.default_rng(m)
    for p in (0.0, 1e-300, 1e-9, 0.003, 0.4, 0.97, 1 - 1e-16, 1.0):
        u, sizes = rng.random(200), np.r_[0, 1, rng.integers(0, m + 1, 198)]
        assert ours(u, sizes, p).tolist() == binom.ppf(u, sizes, p).tolist()
