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


def p_value(
    bound_at: Callable[[Array], Array], alpha: float, significant: bool, costly: bool = False
) -> float:
    """The least alpha at which a lower confidence bound is seen to be positive, or else 1.

    `bound_at` gives the bound at each of several alphas. Its own rounding could put the p-value
    on the wrong side of an `alpha` that is within a hair of it, so the verdict there settles that.
    """
    least = least_rejecting(bound_at, FIRST_TRIED, costly)
    if significant:
        return min(least, alpha)
    if least > alpha:
        return least
    above = RESOLUTION * alpha
    return least_rejecting(bound_at, (above, GREATEST_ALPHA)) if above < GREATEST_ALPHA else 1.0


def least_rejecting(
    bound_at: Callable[[Array], Array], grid: tuple[float, ...], costly: bool = False
) -> float:
    """Try the rising grid, and then close in between two of its values. The answer is the first of
    them if that rejects, and 1 if the last does not. Few large batches of alphas are quicker than
    many small ones, unless each alpha is `costly`."""
    bounds: dict[float, float] = {}
    while True:
        high = min((alpha for alpha in bounds if bounds[alpha] > 0), default=1.0)
        low = max((alpha for alpha in bounds if alpha < high), default=0.0)
        if between := [alpha for alpha in grid if low < alpha < high]:
            alphas = [between[len(between) // 2]] if costly else between
        elif low == 0 or high == 1 or high <= RESOLUTION * low:
            return high
        else:
            # A bound is nearly linear in the normal quantile. The midpoint is for when it is not.
            ends = [NORMAL.inv_cdf(alpha / 4) for alpha in (low, high)]
            guess = 4 * NORMAL.cdf(float(np.interp(0, [bounds[low], bounds[high]], ends)))
            spread = max((high / low) ** 0.02, 1.004) ** np.array([-1, 1]) if costly else NEIGHBOURS
            near = {float(f"{alpha:.3g}") for alpha in (*guess * spread, (low * high) ** 0.5)}
            if not (alphas := [alpha for alpha in near if low < alpha < high]):
                return high
        bounds |= zip(alphas, bound_at(np.array(alphas)).tolist())
