"""The confidence region, by test inversion (the paper's Section 4.4), as users meet it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array
from ordinal_lib.inference.settings import DIRECT, check_within_limits
from ordinal_lib.samples import Sample, align, as_independent, is_approximate

from .procedures import PROCEDURES, Model
from .simulation import observed_statistic


class ConfidenceRegion:
    """The observable shares that an exact Monte Carlo test does not reject.

    This is the region that `infer` projects. Use it to test a candidate of your own. A sample
    with a survey design enters at its effective size, which makes the test approximate.

    Parameters
    ----------
    x, y : Sample
        The source and the target: two independent samples on one scale.
    B : int, default 999
        The number of simulated samples behind each Monte Carlo p-value.
    alpha : float, default 0.05
        One minus the confidence level.
    seed : int, default 0
        The seed of the simulated samples. With B and alpha it fixes the confidence region, in
        every release.
    method : {"paper", "targeted"}, default "paper"
        The paper's likelihood-ratio test, or our variant that tests D itself.
    threshold_weights : array_like, optional
        As in `identify`. Only the targeted test depends on them.
    nonrandom_share : float, default 1
        As in `identify`. Only the targeted test depends on it.

    Raises
    ------
    ValueError
        If the samples are on different scales, or B is too small to reject anything at alpha.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Proposition 4.1 and Theorem 4.2.

    Dufour (2006), Monte Carlo tests with nuisance parameters, *Journal of Econometrics* 133.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([30, 20], missing=2), ol.Sample([20, 30])
    >>> region = ol.ConfidenceRegion(x, y)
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
        self.x, self.y = x, y = as_independent(*align(x, y))
        self.B: int = checks.option(B, "B")
        self.alpha: float = checks.option(alpha, "alpha")
        self.seed: int = checks.option(seed, "seed")
        self.method = method
        check_within_limits(len(x.counts), max(x.n, y.n))
        weights = checks.threshold_weights(threshold_weights, len(x.counts))
        model = Model(weights, checks.option(nonrandom_share, "nonrandom_share"))
        if isinstance(method, str) and method == DIRECT:
            raise ValueError('The direct method has no region. Call infer(x, y, method="direct").')
        checks.choice(method, "method", tuple(PROCEDURES))
        self.procedure = PROCEDURES[method]((x, y), model, self.B, self.alpha, self.seed)

    def deviance(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """Return the likelihood-ratio statistic T of the observed counts at a candidate.

        Parameters
        ----------
        qx, qy : array_like
            The candidate: each population's K + 1 observable shares, the missing share first.

        Returns
        -------
        float
            T, which is infinite if the candidate rules out something that was observed.
        """
        return max(observed_statistic(self.procedure.data, self._candidate(qx, qy)), 0.0)

    def p_value(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """Return the Monte Carlo p-value of a candidate, with randomized tie-breaking.

        Parameters
        ----------
        qx, qy : array_like
            The candidate: each population's K + 1 observable shares, the missing share first.

        Returns
        -------
        float
            The p-value. For the targeted method it is the least of three, each divided by its share
            of alpha.
        """
        return self.procedure.p_value(self._candidate(qx, qy))

    def accepts(self, qx: ArrayLike, qy: ArrayLike) -> bool:
        """Return whether a candidate lies in the region.

        Parameters
        ----------
        qx, qy : array_like
            The candidate: each population's K + 1 observable shares, the missing share first.

        Returns
        -------
        bool
            Whether its p-value is above alpha.
        """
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
        caveat = ", approximate" if is_approximate(self.x, self.y) else ""
        return f"ConfidenceRegion({settings}){caveat}"
