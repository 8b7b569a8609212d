"""Bounds that provably contain the exact projection of the region (docs/proof.md, step 6)."""

import operator
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.identification.finding import required_by
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.inference.monte_carlo.procedures import Method
from ordinal_lib.inference.result import Certified, Inference
from ordinal_lib.transport import CellBounds, cell_bounds

from .enclosure import Enclosure, Form

PROPOSALS_PER_SPLIT = 20  # keeps the proof's cost below the search's
CELL_THRIFT = 10  # a cell gets this many times fewer splits than D, as there are many cells
CROSSING_SPLITS = 50  # whatever the budget: ten times as many gain about 0.002
# The descent that picks a mixture: more steps tighten a bound and cost time. Any mixture is valid.
DISCREPANCY_STEPS, MOVEMENT_STEPS, CELL_STEPS = 150, 30, 12
FIRST_REACH, REACH_DECAY = 0.5, 0.03


def certify(method: Method, attained: Inference, budget: int, workers: Workers) -> Inference:
    """The result with its crossings and, unless the region is approximate, its proven bounds.

    The attained values only say where effort is worth spending. No bound relies on them.
    """
    prover = Prover(Enclosure(method, workers.stop), attained, budget // PROPOSALS_PER_SPLIT)
    crossings = prover.crossings()
    if attained.approximate:
        return replace(attained, crossings=crossings)
    low, high = workers.map(
        operator.call, [(prover.least_discrepancy,), (prover.greatest_discrepancy,)]
    )
    low = max(low, required_by(crossings, attained.identified.threshold_weights))
    tables = tuple(map(prover.cells, ENDPOINTS)) if attained.settings.cells else None
    certified = Certified(Interval(low, high), Interval(low, prover.greatest_movement()), tables)
    return replace(attained, crossings=crossings, certified=certified)


class Prover:
    def __init__(self, enclosure: Enclosure, attained: Inference, splits: int) -> None:
        self.enclosure, self.attained, self.splits = enclosure, attained, splits
        self.weights = np.array(attained.identified.threshold_weights)
        K = len(self.weights) + 1
        self.anywhere = np.ones((2, K), bool)
        # The gains of C_0 to C_K, and of each single share.
        self.gaps = np.stack([np.tri(K + 1, K, -1), -np.tri(K + 1, K, -1)], axis=1)
        self.gaps[K] = 0
        self.units = np.eye(2 * K).reshape(2, K, 2, K)
        self.signs = np.array([self._sure_sign(gap) for gap in self.gaps])

    def _sure_sign(self, gap: Array) -> int:
        """1 or -1 if this CDF gap has that sign for every accepted point and allocation."""
        negative, positive = (
            self.enclosure.bound(Form(s * gap, self.anywhere)) < 0 for s in (1, -1)
        )
        return int(positive) - int(negative)

    def crossings(self) -> tuple[Interval, ...]:
        # A lone crossing is D with a sign, so it must be decided whenever D is.
        splits = max(CROSSING_SPLITS, self.splits if len(self.weights) == 1 else 0)

        def most(gap: Array) -> float:
            form = Form(gap, self.anywhere)
            return min(self.enclosure.refined([form], -np.inf, splits), 1.0)

        return tuple(Interval(-most(-gap), most(gap)) for gap in self.gaps[1:-1])

    def _weighted_gaps(self) -> Array:
        return self.weights[:, None, None] * self.gaps[1:-1]

    def greatest_discrepancy(self) -> float:
        patterns = product(*([sign] if sign else [-1, 1] for sign in self.signs[1:-1]))
        pieces = self._weighted_gaps()
        forms = [Form(_mix(np.array(pattern), pieces), self.anywhere) for pattern in patterns]
        bound = self.enclosure.refined(forms, self.attained.discrepancy.high, self.splits)
        return min(bound, float(self.weights.sum()))

    def least_discrepancy(self) -> float:
        witness = self.attained.witness("low")
        if witness.value == 0:
            return 0.0
        mu, nu = self.attained.identified.set_at(witness.qx, witness.qy).allocation("lower")
        start = np.sign(np.round(np.cumsum(mu - nu)[:-1], 12))
        steps = 1 if self.signs[1:-1].all() else DISCREPANCY_STEPS
        form = self._best_mix(-self._weighted_gaps(), self.anywhere, start, _on_cube, steps)
        return max(-self.enclosure.refined([form], -witness.value, self.splits), 0.0) + 0.0

    def greatest_movement(self) -> float:
        """M is the sum of the weights, less a weighted sum of the |F + G - 1|."""
        pieces = self.weights[:, None, None] * (0.5 - np.abs(self.gaps[1:-1]))
        there = self.attained.identified
        start = np.sign(np.cumsum(there.x.shares[1:-1] + there.y.shares[1:-1]) - 1)
        form = self._best_mix(pieces, self.anywhere, start, _in_cube, MOVEMENT_STEPS)
        return float(self.weights.sum() + min(self.enclosure.bound(form), 0))

    def _best_mix(
        self, pieces: Array, hosts: Array, mix: Array, move: Callable[..., Array], steps: int
    ) -> Form:
        """Of the admissible mixtures of the pieces, a tight one, by subgradient descent."""
        tried = []
        for step in range(steps):
            form = Form(_mix(mix, pieces), hosts)
            bound, place = self.enclosure.bound_and_place(form)
            tried.append((bound, step, form))
            slope = np.sum(pieces * place, axis=(1, 2))
            mix = move(mix, slope, FIRST_REACH * REACH_DECAY ** (step / steps))
        return min(tried)[2]

    def cells(self, endpoint: str) -> CellBounds:
        before, after = self.signs[:-1], self.signs[1:]
        peaks, troughs = (before <= 0) & (after >= 0), (before >= 0) & (after <= 0)
        hosts = np.array([peaks, troughs] if endpoint == "upper" else [troughs, peaks])
        attained = self.attained.cells(endpoint)
        low, high = np.zeros((2, *attained.low.shape))
        for i, j in np.ndindex(low.shape):
            least, most = self._cell_pieces(i, j)
            high[i, j] = self._cell_high(most, hosts, attained.high[i, j] == 0)
            if attained.low[i, j] > 0:
                forms = [Form(-piece, hosts) for piece in least]
                low[i, j] = -self.enclosure.refined(forms, -1e-6, self.splits // CELL_THRIFT)
        return cell_bounds(low, high)

    def _cell_pieces(self, i: int, j: int) -> tuple[list[Array], Array]:
        """Linear functions whose least, if positive, is the cell's low bound; and its high one."""
        if i == j:
            base, deductions = self.units[0, i], (self.gaps[i + 1], -self.gaps[i])
            most = [self.units[0, i], self.units[1, i]]
        else:
            first, last = sorted((i, j))
            gaps, receiver = (self.gaps, 1) if i < j else (-self.gaps, 0)
            base = gaps[first + 1] - self.units[receiver, first + 1 : last].sum(axis=0)
            deductions = gaps[first], gaps[last + 1]
            most = [self.units[0, i], self.units[1, j], *gaps[first + 1 : last + 1]]
        least = [base - a * deductions[0] - b * deductions[1] for a, b in product((0, 1), repeat=2)]
        return least, np.array(most)

    def _cell_high(self, pieces: Array, hosts: Array, seems_excluded: bool) -> float:
        singles = [self.enclosure.bound(Form(piece, hosts)) for piece in pieces]
        if min(singles) <= 0:
            return 0.0
        start = np.eye(len(pieces))[np.argmin(singles)]
        form = self._best_mix(pieces, hosts, start, _in_simplex, CELL_STEPS)
        if seems_excluded:
            return self.enclosure.refined([form], 0.0, self.splits // CELL_THRIFT)
        return self.enclosure.bound(form)


def _mix(shares: Array, pieces: Array) -> Array:
    return np.sum(shares[:, None, None] * pieces, axis=0)


def _in_cube(mix: Array, slope: Array, reach: float) -> Array:
    slope = np.where((np.abs(mix) == 1) & (mix * slope < 0), 0, slope)
    return np.clip(mix - reach * slope / (np.abs(slope).max() + 1e-12), -1, 1)


def _on_cube(mix: Array, slope: Array, reach: float) -> Array:
    """Where only splitting proves a change, a descent inside the cube would shrink to nothing."""
    moved = _in_cube(mix, slope, reach)
    return moved / (np.abs(moved).max() or 1)


def _in_simplex(mix: Array, slope: Array, reach: float) -> Array:
    """Shift weight to the piece that is now least, from the greatest that has any."""
    donor, moved = np.where(mix > 0, slope, -np.inf).argmax(), mix.copy()
    moved[donor] -= min(reach, mix[donor])
    moved[slope.argmin()] += min(reach, mix[donor])
    return moved
