"""The confidence region, by test inversion (the paper's Section 4.5), as users meet it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array
from ordinal_lib.inference.settings import DIRECT, MAX_B, check_within_limits
from ordinal_lib.samples import Sample, align, has_design

from .procedures import PROCEDURES, Model
from .simulation import observed_statistic


class ConfidenceRegion:
    """The observable shares that an exact test at level `alpha` does not reject.

    The `B` replicates come from `seed` in a fixed way, so a seed always means the same region.
    `method="targeted"` tests D itself, and only then do the last two options matter. A sample
    with a survey design enters at its effective size, which makes the test approximate.

    >>> x, y = Sample([30, 20], missing=2), Sample([20, 30])
    >>> region = ConfidenceRegion(x, y)
    >>> region.accepts(x.shares, y.shares), region.p_value([0.1, 0.1, 0.8], y.shares)
    (True, 0.001)
    """

    def __init__(
        self,
        x: Sample,
        y: Sample,
        *,
        B: int = 999,
        alpha: float = 0.05,
        seed: int = 0,
        method: str = "paper",
        threshold_weights: ArrayLike | None = None,
        nonrandom_share: float = 1,
    ) -> None:
        self.x, self.y = x, y = align(x, y)
        self.B = checks.whole_number(B, "B", 1, MAX_B)
        self.alpha = checks.fraction(alpha, "alpha", ends=False)
        self.seed = checks.whole_number(seed, "seed")
        self.method = method
        check_within_limits(len(x.counts), max(x.n, y.n))
        model = Model(
            checks.threshold_weights(threshold_weights, len(x.counts)),
            checks.fraction(nonrandom_share, "nonrandom_share", ends=True),
        )
        if isinstance(method, str) and method == DIRECT:
            raise ValueError('The direct method has no region. Call infer(x, y, method="direct").')
        checks.choice(method, "method", tuple(PROCEDURES))
        self.procedure = PROCEDURES[method]((x, y), model, self.B, self.alpha, self.seed)

    def deviance(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """The likelihood-ratio statistic T of the observed counts at these shares."""
        return max(observed_statistic(self.procedure.data, self._candidate(qx, qy)), 0.0)

    def p_value(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """The Monte Carlo p-value of these shares, each with its missing share first.

        For the targeted method, the least of its tests' p-values, each over its share of alpha.
        """
        return self.procedure.p_value(self._candidate(qx, qy))

    def accepts(self, qx: ArrayLike, qy: ArrayLike) -> bool:
        """Whether these shares lie in the region."""
        return self.procedure.accepts(self._candidate(qx, qy))

    def _candidate(self, qx: ArrayLike, qy: ArrayLike) -> Array:
        q = np.empty_like(self.procedure.data.counts)
        for row, (name, values) in enumerate((("qx", qx), ("qy", qy))):
            shares = checks.shares(values, name)
            if len(shares) != q.shape[1]:
                raise ValueError(
                    f"{name} needs {q.shape[1]} shares, the missing share first, not {len(shares)}."
                )
            q[row] = shares
        return q

    def __repr__(self) -> str:
        settings = f"B={self.B}, alpha={self.alpha:g}, seed={self.seed}, method={self.method!r}"
        caveat = ", approximate" if has_design(self.x, self.y) else ""
        return f"ConfidenceRegion({settings}){caveat}"
