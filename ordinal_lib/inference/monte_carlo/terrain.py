"""What a method tells the search about its region. It can change the effort, never the region."""

from typing import NamedTuple

from ordinal_lib.checks import Array

# Starts this close agree. Less would spend more rounds on digits that are not printed.
AGREEMENT = 0.0004


class Round(NamedTuple):
    """One pass of all the starts."""

    effort: float  # a multiple of the budget
    agreement: float = AGREEMENT  # starts that end this close need no further round


class Terrain(NamedTuple):
    """The region's edge in the direction of one goal, and the moves that suit it."""

    radius: float  # of the likelihood ball that it resembles
    order: Array  # the method's tests, the likeliest to reject first
    steering: int  # how many of them guide each step; the rest are consulted only before a record
    # The paper's method keeps all the defaults below.
    flat: bool = False  # whether it follows the goal's contours, and not the ball's surface
    leap_rate: float = 0.0  # the chance that a step moves two coordinates far
    slide_rate: float = 0.0  # the chance that a step is pushed back to the score that it left
    penalty_rise: float = 1.5  # after a long run of rejections; more returns sooner, explores less
    far_radius: float = 0.0  # if positive, every second start sets out from this larger ball
