"""The chance that a weighted sum of gamma variables is at most zero (docs/direct.md, step 5).

Each row of `scales` and `shapes` is one sum. Every error of the method raises the answer, so the
constants here decide how close it is, and never whether it is an upper bound.
"""

import math

import numpy as np

from ordinal_lib._utils.checks import Array

ACCURACY = 1e-6  # relative to Chernoff's bound
SAFETY_MARGIN = 1e-9  # likewise, and far more than the arithmetic can lose
# Large samples need only the first block of nodes. A lone person in a rare answer needs them all.
BLOCKS = (12, 20, 32, 64, 128, *[256] * 15)
TILT_RANGE, TILT_STEPS = 21.0, 11  # on the logit scale, wide enough for shapes of 10^9


def chance_at_most_zero(scales: Array, shapes: Array, level: Array) -> Array:
    """Upper bounds on P(sum of scales * Gamma(shapes) <= 0), refined until it is clear on which
    side of `level` they end."""
    scales = np.where(shapes > 0, scales, 0.0)
    least, chance = scales.min(axis=1, keepdims=True), np.ones(len(scales))
    mixed = (least[:, 0] < 0) & (scales.max(axis=1) > 0)
    chance[mixed] = _inverted(scales[mixed] / -least[mixed], shapes[mixed], level[mixed])
    return np.minimum(chance, 1)


def _inverted(scales: Array, shapes: Array, level: Array) -> Array:
    """The trapezoid rule up the line through the saddle point. Each row's least scale is -1."""
    tilt = _saddle_point(scales, shapes)
    log_chernoff = _log_transform(scales, shapes, tilt)
    tilted = scales / (1 + scales * tilt[:, None])
    step = _step(scales, shapes, tilt, tilted, log_chernoff)
    chernoff = np.exp(log_chernoff)
    chance, total = chernoff * (1 + SAFETY_MARGIN), step / (2 * math.pi * tilt)
    rows, done = np.flatnonzero(chance > level), 0
    for size in BLOCKS:
        if not rows.size:
            break
        heights = step[rows, None] * np.arange(done + 1, done + size + 1)
        terms, rest = _integrand(tilted[rows], shapes[rows], tilt[rows, None], heights)
        total[rows] += step[rows] * terms.sum(axis=1)
        chance[rows] = np.minimum(
            chance[rows], chernoff[rows] * (total[rows] + rest + SAFETY_MARGIN)
        )
        may_fall = (rest > ACCURACY) & (chernoff[rows] * (total[rows] - rest) <= level[rows])
        rows, done = rows[may_fall & (chance[rows] > level[rows])], done + size
    return chance


def _log_transform(scales: Array, shapes: Array, tilt: Array) -> Array:
    """log E exp(-tilt * sum)."""
    return -np.vecdot(shapes, np.log1p(scales * tilt[:, None]))


def _saddle_point(scales: Array, shapes: Array) -> Array:
    """Roughly the tilt between 0 and 1 at which the transform over the tilt is least."""
    # Each sum is a column here, since numpy adds up long rows much faster than short ones.
    means, shifted = (shapes * scales).T.copy(), (1 + scales).T.copy()
    logit, stride = np.zeros(len(scales)), TILT_RANGE
    for _ in range(TILT_STEPS):
        stride /= 2
        # The slope is -(1 + this sum) / tilt, because 1 / tilt = 1 + exp(-logit).
        logit += np.copysign(stride, 1 + (means / (shifted + np.exp(-logit))).sum(axis=0))
    return 1 / (1 + np.exp(-logit))


def _step(scales: Array, shapes: Array, tilt: Array, tilted: Array, log_chernoff: Array) -> Array:
    """A step at which the rule's surplus from either side is about ACCURACY at most."""
    digits = -math.log(ACCURACY)
    further = np.minimum(np.sqrt(2 * digits / np.vecdot(shapes, tilted**2)), 0.8 * (1 - tilt))
    rise = _log_transform(scales, shapes, tilt + further) - log_chernoff
    return 2 * math.pi / np.maximum((digits - log_chernoff) / tilt, (digits + rise) / further)


def _integrand(tilted: Array, shapes: Array, tilt: Array, heights: Array) -> tuple[Array, Array]:
    """Its values at these heights, and a bound on all that lies beyond the last."""
    slopes = heights[:, :, None] * tilted[:, None, :]
    size = np.exp(-np.vecdot(np.log1p(slopes**2), shapes[:, None, :]) / 2) / math.pi
    angle = np.vecdot(np.arctan(slopes), shapes[:, None, :])
    terms = size * (tilt * np.cos(angle) - heights * np.sin(angle)) / (tilt**2 + heights**2)
    last = slopes[:, -1] ** 2
    return terms, size[:, -1] / np.vecdot(shapes, last / (1 + last))
