"""The randomized Monte Carlo likelihood-ratio test, and the region of shares that it accepts."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ordinal_lib import checks
from ordinal_lib.checks import Array
from ordinal_lib.inference.goals import Model
from ordinal_lib.samples.alignment import align
from ordinal_lib.samples.sample import Sample

from . import kernel, targeted

METHODS = ("paper", "targeted")
MAX_CATEGORIES = 15
MAX_SIZE = 100_000_000
MAX_B = 199_999
CLEAR_MARGIN = 1e-6  # a lead in deviance that no difference in rounding can undo


def rejected_ranks(alpha: float, B: int) -> int:
    """floor(alpha (B + 1)), safe from products such as 0.29 * 100 = 28.999999999999996."""
    return min(math.floor(alpha * (B + 1) + 1e-9), B)


def require_rejections(alpha: float, B: int, method: str = "paper") -> tuple[int, ...]:
    """For each of the method's tests, how many replicates must outrank the observed sample."""
    tests, ranks = 1 + 2 * checks.choice(method, "method", METHODS), rejected_ranks(alpha, B)
    if ranks < tests:
        raise ValueError(
            f"With B = {B} nothing can be rejected at alpha = {alpha:g}"
            f"{' by some of the three targeted tests' * (tests > 1)}. "
            f"Use B = {max(math.ceil((tests - 1e-9) / alpha) - 1, tests)} or more."
        )
    return targeted.split_ranks(ranks) if tests > 1 else (ranks,)


def _effective_counts(sample: Sample, method: str) -> Array:
    if not (design := sample.design):
        return np.r_[sample.missing, sample.counts]
    size = design.effective_size if method == "paper" else design.least_effective_size
    return sample.shares * math.floor(size)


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
        K = len(x.counts)
        self.B = checks.whole_number(B, "B", 1, MAX_B)
        self.alpha = checks.fraction(alpha, "alpha", ends=False)
        self.seed = checks.whole_number(seed, "seed")
        if K > MAX_CATEGORIES:
            raise ValueError(
                f"Inference covers up to {MAX_CATEGORIES} categories, not {K}. "
                "Merge neighbouring categories, or keep to the plug-in bounds of identify()."
            )
        if max(x.n, y.n) > MAX_SIZE:
            raise ValueError(
                f"Inference covers samples of up to {MAX_SIZE:,}, not {max(x.n, y.n):,}. "
                "At that size sampling error is negligible: use identify()."
            )
        self.method = method
        self._needed = require_rejections(self.alpha, self.B, method)
        self._model = Model(
            checks.threshold_weights(threshold_weights, K),
            checks.fraction(nonrandom_share, "nonrandom_share", ends=True),
        )
        rng = np.random.default_rng(self.seed)
        ux, uy, ties = rng.random((self.B, K)), rng.random((self.B, K)), rng.random(self.B + 1)
        u = np.ascontiguousarray([ux.T, uy.T])
        self._draws = kernel.Draws(u, ndtri(u), np.where(ties[1:] > ties[0], 1, -1) * kernel.TIE)
        counts = np.array([_effective_counts(sample, method) for sample in (x, y)], float)
        logs = kernel.log_table(min(max(x.n, y.n) + 1, kernel.LOG_TABLE))
        self._data = kernel.Data(counts, np.rint(counts.sum(axis=1)), logs)

    def deviance(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """The likelihood-ratio statistic T of the observed counts at these shares."""
        return max(kernel.observed_deviance(self._data, self._candidate(qx, qy)), 0.0)

    def p_value(self, qx: ArrayLike, qy: ArrayLike) -> float:
        """The Monte Carlo p-value of these shares, each with its missing share first.

        For the targeted method, the least of its tests' p-values, each over its share of alpha.
        """
        ranks = self._ranks(self._candidate(qx, qy))
        if self.method == "paper":
            return ranks[0] / (self.B + 1)
        return min(1.0, *(self.alpha * (rank / most) for rank, most in zip(ranks, self._needed)))

    def accepts(self, qx: ArrayLike, qy: ArrayLike) -> bool:
        """Whether these shares lie in the region."""
        ranks = self._ranks(self._candidate(qx, qy))
        return all(rank > most for rank, most in zip(ranks, self._needed))

    def _leads(self, draws: kernel.Draws, q: Array) -> list[Array]:
        if self.method == "paper":
            return [kernel.margins(self._data, draws, q)]
        return [targeted.leads(self._data, self._model, draws, q, test) for test in range(3)]

    def _ranks(self, q: Array) -> list[int]:
        return [1 + int(np.count_nonzero(lead > 0)) for lead in self._leads(self._draws, q)]

    def _accepts_firmly(self, q: Array) -> bool:
        """Whether q is accepted on replicates that rounding cannot turn against it."""
        firm = np.ones((len(self._needed), self.B), bool)
        for shift in (-1e-11, 1e-11):
            draws = self._draws._replace(u=np.clip(self._draws.u + shift, 1e-17, 1 - 1e-16))
            leads = np.array(self._leads(draws, q))
            firm &= (leads > CLEAR_MARGIN) | (np.abs(leads - kernel.TIE) < kernel.TIE / 10)
        return bool((firm.sum(axis=1) >= self._needed).all())

    def _candidate(self, qx: ArrayLike, qy: ArrayLike) -> Array:
        q = np.empty_like(self._data.counts)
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
        return f"ConfidenceRegion({settings})" + ", approximate" * bool(
            self.x.design or self.y.design
        )
