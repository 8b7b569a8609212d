"""A shortcut through the Monte Carlo test: simulate only the replicates that decide it nearby.

A candidate is accepted when enough replicates outrank the observed sample. If enough of a subset
do, so do enough of all B. A screen can therefore miss an accepted point, but admits no other.
"""

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import inner
from ordinal_lib.inference.monte_carlo.kernel import Draws
from ordinal_lib.inference.monte_carlo.method import RATIO, Tests, leads
from ordinal_lib.loops import kth_largest

SPARE = 28  # replicates beyond twice those needed: more miss fewer points, and cost time


@inner
def screens_at(tests: Tests, q: Array) -> list[Draws]:
    """For each test, its most extreme replicates at q."""
    screens = []
    for test in range(len(tests.needed)):
        lead = leads(tests.statistics, tests.data, tests.draws, q, test)
        screens.append(_leaders(tests.draws, lead, min(2 * tests.needed[test] + SPARE, len(lead))))
    return screens


@inner
def room_of(
    tests: Tests, screens: list[Draws], which: Array, q: Array, per_deviance: float, enough: float
) -> float:
    """The least room, in deviance, that the tests in `which` leave q. They accept q if it is
    positive, and stop once it is below `enough`.

    A test other than the likelihood ratio has other units: `per_deviance` of them count as one.
    """
    least = np.inf
    for test in which:
        lead = leads(tests.statistics, tests.data, screens[test], q, test)
        room = kth_largest(lead, tests.needed[test])
        least = min(least, room if test == RATIO else room / per_deviance)
        if least < enough:
            break
    return least


@inner
def _leaders(draws: Draws, lead: Array, size: int) -> Draws:
    """The `size` replicates with the largest leads."""
    cut, K = kth_largest(lead, size), draws.u.shape[1]
    chosen = Draws(np.empty((2, K, size)), np.empty((2, K, size)), np.empty(size))
    filled = 0
    for ties in range(2):  # those at the cut come last, as there may be too many
        for b in range(len(lead)):
            if filled < size and (lead[b] == cut if ties else lead[b] > cut):
                for s in range(2):
                    for k in range(K):
                        chosen.u[s, k, filled] = draws.u[s, k, b]
                        chosen.z[s, k, filled] = draws.z[s, k, b]
                chosen.edge[filled] = draws.edge[b]
                filled += 1
    return chosen
