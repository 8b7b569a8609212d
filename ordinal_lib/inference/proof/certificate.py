"""Outer bounds that contain the exact projection of the region (docs/proof.md, step 6)."""

import operator
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.identification.finding import least_d_given, least_size, mean_given, mean_within
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.inference.monte_carlo.procedures import MonteCarloTest
from ordinal_lib.inference.result import Certified, Inference
from ordinal_lib.transport import CellBounds, cell_bounds

from .enclosure import LinearForm, OuterRegion

PROPOSALS_PER_SPLIT = 20  # keeps this cheaper than the search
CELL_SPLIT_RATIO = 10  # a cell gets this many times fewer splits than D, as there are many cells
DIFFERENCE_SPLITS = 50  # whatever the budget: ten times as many gain about 0.002
# The descent that picks a convex combination: any is valid, and more steps tighten the bound.
DISCREPANCY_STEPS, MOVEMENT_STEPS, CELL_STEPS = 150, 30, 12
FIRST_STEP, STEP_DECAY = 0.5, 0.03


def certify(
    procedure: MonteCarloTest, inner: Inference, budget: int, workers: Workers
) -> Inference:
    """Add outer bounds on the CDF differences and, unless the region is approximate, on the rest.

    The inner bounds only say where effort is worth spending. No outer bound relies on them.
    """
    outer = OuterBounds(OuterRegion(procedure, workers.stop), inner, budget // PROPOSALS_PER_SPLIT)
    crossings = outer.cdf_differences()
    mean = outer.mean_difference(crossings)
    if inner.approximate:
        return replace(inner, crossings=crossings, mean_difference=mean)
    low, high = workers.map(
        operator.call, [(outer.least_discrepancy,), (outer.greatest_discrepancy,)]
    )
    low = max(low, least_size(mean), least_d_given(crossings, inner.identified.threshold_weights))
    tables = tuple(map(outer.cells, ENDPOINTS)) if inner.settings.cells else None
    certified = Certified(Interval(low, high), Interval(low, outer.greatest_movement()), tables)
    mean = mean_within(mean, high)
    return replace(inner, crossings=crossings, mean_difference=mean, certified=certified)


class OuterBounds:
    def __init__(self, region: OuterRegion, inner: Inference, splits: int) -> None:
        self.region, self.inner, self.splits = region, inner, splits
        self.weights = np.array(inner.identified.threshold_weights)
        K = len(self.weights) + 1
        self.anywhere = np.ones((2, K), bool)
        # The coefficients of C_0 to C_K, and of each single share.
        self.differences = np.stack([np.tri(K + 1, K, -1), -np.tri(K + 1, K, -1)], axis=1)
        self.differences[K] = 0
        self.weighted = self.weights[:, None, None] * self.differences[1:-1]
        self.units = np.eye(2 * K).reshape(2, K, 2, K)
        self.signs = np.array([self._sure_sign(difference) for difference in self.differences])

    def _sure_sign(self, difference: Array) -> int:
        """1 or -1 if this CDF difference has that sign for every accepted point and allocation."""
        negative, positive = (
            self.region.bound(LinearForm(s * difference, self.anywhere)) < 0 for s in (1, -1)
        )
        return int(positive) - int(negative)

    def cdf_differences(self) -> tuple[Interval, ...]:
        # At K = 2 the CDF difference is D with a sign, so it must be significant whenever D is.
        splits = max(DIFFERENCE_SPLITS, self.splits if len(self.weights) == 1 else 0)
        return tuple(
            self._within(Interval(-1.0, 1.0), each, splits) for each in self.differences[1:-1]
        )

    def mean_difference(self, crossings: tuple[Interval, ...]) -> Interval:
        implied = mean_given(crossings, self.weights.tolist())
        if len(crossings) == 1:
            return implied
        return self._within(implied, self.weighted.sum(axis=0), DIFFERENCE_SPLITS)

    def _within(self, known: Interval, coefficients: Array, splits: int) -> Interval:
        """Both bounds on a linear function, no wider than those already known."""
        negated_low, high = (
            self.region.refined([LinearForm(sign * coefficients, self.anywhere)], -np.inf, splits)
            for sign in (-1, 1)
        )
        return Interval(max(-negated_low, known.low), min(high, known.high))

    def greatest_discrepancy(self) -> float:
        patterns = product(*([sign] if sign else [-1, 1] for sign in self.signs[1:-1]))
        pieces = self.weighted
        forms = [LinearForm(_mix(np.array(pattern), pieces), self.anywhere) for pattern in patterns]
        bound = self.region.refined(forms, self.inner.discrepancy.high, self.splits)
        return min(bound, float(self.weights.sum()))

    def least_discrepancy(self) -> float:
        witness = self.inner.witness("low")
        if witness.value == 0:
            return 0.0
        mu, nu = self.inner.identified.set_at(witness.qx, witness.qy).allocation("lower")
        start = np.sign(np.round(np.cumsum(mu - nu)[:-1], 12))
        steps = 1 if self.signs[1:-1].all() else DISCREPANCY_STEPS
        form = self._best_mix(-self.weighted, self.anywhere, start, _on_cube, steps)
        return max(-self.region.refined([form], -witness.value, self.splits), 0.0) + 0.0

    def greatest_movement(self) -> float:
        """M is the sum of the weights, less a weighted sum of the |F + G - 1|."""
        pieces = self.weights[:, None, None] * (0.5 - np.abs(self.differences[1:-1]))
        there = self.inner.identified
        start = np.sign(np.cumsum(there.x.shares[1:-1] + there.y.shares[1:-1]) - 1)
        form = self._best_mix(pieces, self.anywhere, start, _in_cube, MOVEMENT_STEPS)
        return float(self.weights.sum() + min(self.region.bound(form), 0))

    def _best_mix(
        self, pieces: Array, allowed: Array, mix: Array, move: Callable[..., Array], steps: int
    ) -> LinearForm:
        """A combination of the pieces that gives a tight bound, found by subgradient descent."""
        tried = []
        for step in range(steps):
            form = LinearForm(_mix(mix, pieces), allowed)
            bound, place = self.region.bound_and_place(form)
            tried.append((bound, step, form))
            slope = np.sum(pieces * place, axis=(1, 2))
            mix = move(mix, slope, FIRST_STEP * STEP_DECAY ** (step / steps))
        return min(tried)[2]

    def cells(self, endpoint: str) -> CellBounds:
        before, after = self.signs[:-1], self.signs[1:]
        peaks, troughs = (before <= 0) & (after >= 0), (before >= 0) & (after <= 0)
        allowed = np.array([peaks, troughs] if endpoint == "upper" else [troughs, peaks])
        inner = self.inner.cells(endpoint)
        low, high = np.zeros((2, *inner.low.shape))
        for i, j in np.ndindex(low.shape):
            least, most = self._cell_pieces(i, j)
            high[i, j] = self._cell_high(most, allowed, inner.high[i, j] == 0)
            if inner.low[i, j] > 0:
                forms = [LinearForm(-piece, allowed) for piece in least]
                low[i, j] = -self.region.refined(forms, -1e-6, self.splits // CELL_SPLIT_RATIO)
        return cell_bounds(low, high)

    def _cell_pieces(self, i: int, j: int) -> tuple[list[Array], Array]:
        """Linear functions whose least, if positive, is the cell's low bound; and its high one."""
        if i == j:
            base, deductions = self.units[0, i], (self.differences[i + 1], -self.differences[i])
            most = [self.units[0, i], self.units[1, i]]
        else:
            first, last = sorted((i, j))
            differences, receiver = (self.differences, 1) if i < j else (-self.differences, 0)
            base = differences[first + 1] - self.units[receiver, first + 1 : last].sum(axis=0)
            deductions = differences[first], differences[last + 1]
            most = [self.units[0, i], self.units[1, j], *differences[first + 1 : last + 1]]
        least = [base - a * deductions[0] - b * deductions[1] for a, b in product((0, 1), repeat=2)]
        return least, np.array(most)

    def _cell_high(self, pieces: Array, allowed: Array, seems_excluded: bool) -> float:
        singles = [self.region.bound(LinearForm(piece, allowed)) for piece in pieces]
        if min(singles) <= 0:
            return 0.0
        start = np.eye(len(pieces))[np.argmin(singles)]
        form = self._best_mix(pieces, allowed, start, _in_simplex, CELL_STEPS)
        if seems_excluded:
            return self.region.refined([form], 0.0, self.splits // CELL_SPLIT_RATIO)
        return self.region.bound(form)


def _mix(shares: Array, pieces: Array) -> Array:
    return np.sum(shares[:, None, None] * pieces, axis=0)


def _in_cube(mix: Array, slope: Array, step_size: float) -> Array:
    slope = np.where((np.abs(mix) == 1) & (mix * slope < 0), 0, slope)
    return np.clip(mix - step_size * slope / (np.abs(slope).max() + 1e-12), -1, 1)


def _on_cube(mix: Array, slope: Array, step_size: float) -> Array:
    """If zero is excluded only after branching, a descent inside the cube would shrink to zero."""
    moved = _in_cube(mix, slope, step_size)
    return moved / (np.abs(moved).max() or 1)


def _in_simplex(mix: Array, slope: Array, step_size: float) -> Array:
    """Shift weight to the piece that is now least, from the greatest that has any."""
    donor, moved = np.where(mix > 0, slope, -np.inf).argmax(), mix.copy()
    moved[donor] -= min(step_size, mix[donor])
    moved[slope.argmin()] += min(step_size, mix[donor])
    return moved
