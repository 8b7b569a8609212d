"""P-values by inverting confidence bounds (docs/direct.md, step 8)."""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from ordinal_lib._utils.checks import Array

LEAST_ALPHA, GREATEST_ALPHA = 1e-9, 0.999
RESOLUTION = 1.011  # as a ratio: just over the widest step between values of three digits
FIRST_TRIED = (LEAST_ALPHA, 1e-5, 0.002, 0.05, 0.3, GREATEST_ALPHA)
NEIGHBOURS = 1.008 ** np.arange(-2, 3)  # of each later guess, as multiples of it
NORMAL = NormalDist()


def p_value(bound_at: Callable[[Array], Array], alpha: float, significant: bool) -> float:
    """The least alpha at which a lower confidence bound is seen to be positive, or else 1.

    `bound_at` gives the bound at each of several alphas. Its own rounding could put the p-value
    on the wrong side of an `alpha` that is within a hair of it, so the verdict there settles that.
    """
    least = _least_rejecting(bound_at, FIRST_TRIED)
    if significant:
        return min(least, alpha)
    if least > alpha:
        return least
    above = RESOLUTION * alpha
    return _least_rejecting(bound_at, (above, GREATEST_ALPHA)) if above < GREATEST_ALPHA else 1.0


def _least_rejecting(bound_at: Callable[[Array], Array], alphas: tuple[float, ...]) -> float:
    bounds: dict[float, float] = {}
    while True:
        bounds |= zip(alphas, bound_at(np.array(alphas)).tolist())
        high = min((alpha for alpha in bounds if bounds[alpha] > 0), default=1.0)
        low = max((alpha for alpha in bounds if alpha < high), default=high)
        if high <= RESOLUTION * low:
            return high
        # A bound is nearly linear in the normal quantile. The midpoint is for when it is not.
        ends = [NORMAL.inv_cdf(alpha / 4) for alpha in (low, high)]
        guess = 4 * NORMAL.cdf(float(np.interp(0, [bounds[low], bounds[high]], ends)))
        rounded = {float(f"{alpha:.3g}") for alpha in (*guess * NEIGHBOURS, (low * high) ** 0.5)}
        alphas = tuple(alpha for alpha in rounded if low < alpha < high)
        if not alphas:
            return high
