"""The likelihood ball {deviance <= radius}, the smooth shape that the ragged region hugs.

In stick-breaking shares the deviance is a sum of binomial deviances, one per share. The
`radius` is a deviance throughout, so it is the square of the distance in the search's coordinates.
"""

import numpy as np

from ordinal_lib.checks import Array
from ordinal_lib.compiled import compiled

from .binomial import deviance

BISECTIONS = 44  # to within 1e-13; fewer would only round further outwards


def later_counts(counts: Array) -> Array:
    """Each stick's misses: the count in the categories after it."""
    return np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]


@compiled
def stick_limit(hits: float, misses: float, radius: float, side: float) -> float:
    """How far towards `side` (0 or 1) a stick can go within the radius, rounded outwards."""
    inside, outside = hits / (hits + misses) if hits + misses > 0 else side, side
    for _ in range(BISECTIONS):
        middle = (inside + outside) / 2
        if middle != side and deviance(hits, misses, middle, 1 - middle) <= radius:
            inside = middle
        else:
            outside = middle
    return outside
