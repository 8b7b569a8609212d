"""One of the paper's outer problems: a goal, to be pushed as far as the region allows."""

from typing import NamedTuple

from ordinal_lib.checks import Array
from ordinal_lib.inference.goals import Goal

from .chart import Chart

# A walk's score is out of date once the price has risen. Doing this oftener costs time.
RESCORE_EVERY = 32
# The price of a runner-up (see `goals.score`) at which scouts are ranked and starts set out.
STARTING_PRICE = 10.0


class Problem(NamedTuple):
    goal: Goal
    weights: Array
    chart: Chart
    radius: float  # of the likelihood ball that the region resembles
    scale: float  # roughly how far the score moves between the estimate and the region's edge
    stop: Array  # set to 1 from outside to end every loop


class Start(NamedTuple):
    """Where a walk on the ball ended, for the annealing to set out from."""

    z: Array
    shape: Array  # of the steps that suit the goal there
    score: float
