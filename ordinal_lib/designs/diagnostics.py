"""Signs that a survey design may lead to undercoverage, each as the text of a warning.

Each is a rule of thumb, and docs/performance.md has the simulations behind them.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import scipy

from ordinal_lib._utils.checks import Array, DataWarning, warn
from ordinal_lib.display import counted, listing

from .dependence import Link
from .variance import FEW_DEGREES, LEVEL, Clusters, Design, Layout

RARE = 10  # effective interviews: with fewer, an outcome's design effect is mostly noise
RARE_SHARE = 0.1
FEW_PEOPLE = 5
FEW_CLUSTERS = 5  # that an outcome is in effect confined to
CONCENTRATION = 3  # people with a rare outcome in one cluster
LARGE_CLUSTER = 20  # people: one missed cluster matters then, even if none shows a concentration
# Kish's design effect, above which we warn of nonrespondents who were missed. A lower one would
# catch most surveys, since so many have next to no nonresponse.
VERY_UNEQUAL = 2


class DesignWarning(DataWarning):
    """The survey design may lead to undercoverage."""


def warn_of_design(messages: Iterable[str]) -> tuple[str, ...]:
    """Give each warning once, and return them."""
    for message in (distinct := tuple(dict.fromkeys(messages))):
        warn(message, DesignWarning)
    return distinct


def called(name: str | None, group: str | None = None) -> str:
    """In quotes, since a sample's name is often a bare number."""
    return (f'sample "{name}"' if name else "the sample") + (f" ({group})" if group else "")


def few_degrees(design: Design, name: str, stratified: bool = False) -> Iterator[str]:
    layout = design.layout
    if not layout or (df := layout.degrees_of_freedom) >= FEW_DEGREES:
        return
    units = "clusters" if layout.clusters else "people"
    cause = f"there are few {units}, or a few outweigh the rest"
    if layout.replicates:
        cause = "few of the replicate weights differ"
    message = (
        f"In {name}, {cause}, which leaves only {counted(df, 'degree')} of freedom. The bounds "
        "will be wide, and their level uncertain."
    )
    if layout.heaviest_person**2 * layout.kish_size > 0.5:  # most of the squared weights
        message += f" One person has {layout.heaviest_person:.0%} of the weight: is that a mistake?"
    if layout.clusters and layout.clusters <= FEW_DEGREES and not stratified:
        message += " If the clusters are numbered within strata, give the stratum too."
    yield message


def concentrated(
    labels: Sequence[str], outcomes: Array, clusters: Clusters, name: str
) -> Iterator[str]:
    """Rare outcomes that are concentrated in a few clusters, so that the sample could have missed
    the clusters where they are commonest.

    An outcome is flagged if under RARE_SHARE of the sample has it, in what amounts to fewer than
    FEW_CLUSTERS clusters, and either CONCENTRATION or more such people share a typical cluster, or
    it is an answer and the median cluster has LARGE_CLUSTER people or more.
    """
    if clusters.are_people:
        return
    people = np.bincount(outcomes, minlength=len(labels) + 1)
    cells = clusters.of_person * len(people) + outcomes
    table = np.bincount(cells, minlength=len(clusters.stratum) * len(people)).reshape(
        -1, len(people)
    )
    # For the average person, how many in their cluster have their outcome.
    together = np.maximum((table**2).sum(axis=0), 1) / np.maximum(people, 1)
    sizes = table.sum(axis=1)
    suspect = together >= CONCENTRATION
    suspect[1:] |= np.median(sizes[sizes > 0]) >= LARGE_CLUSTER
    suspect &= (people < FEW_CLUSTERS * together) & (people < RARE_SHARE * len(outcomes))
    if suspect.any():
        yield (
            f"In {name}, few clusters have anyone with {_outcomes(labels, suspect)}. The sample "
            "may have missed places where that is common, so the bounds may be too narrow."
        )


def weightless_nonrespondents(outcomes: Array, weights: Array, name: str) -> Iterator[str]:
    """A weight that was made for the respondents alone hides the others from the bounds."""
    weightless, missing = weights == 0, outcomes == 0
    if 2 * (count := np.sum(weightless & missing)) > missing.sum():
        yield (
            f"In {name}, {count:,} of the {missing.sum():,} nonrespondents have a weight of zero, "
            "so the bounds do not allow for their answers, and trust the weights to make up for "
            "them. For worst-case bounds, give a weight that they have, such as the base weight."
        )


def ignored_dependence(link: Link | None, names: Sequence[str]) -> Iterator[str]:
    """For a method that takes any two samples as independent."""
    remedy = 'This method ignores that dependence, and method "direct" allows for it.'
    if link and link.people:
        yield f"The same people are in both {names[0]} and {names[1]}. {remedy}"
    elif link and link.design and link.design.clusters:
        yield f"Some cluster numbers are in both {names[0]} and {names[1]}. {remedy}"


def rare_in_clusters(design: Design, name: str) -> Iterator[str]:
    """With one common outcome, the others are too rare to estimate the intraclass correlation."""
    if not (design.layout and (design.layout.clusters or design.layout.replicates)):
        return
    if 0 < (1 - max(design.shares)) * design.effective_size < RARE:
        yield (
            f"In {name}, those who depart from the commonest response count for too few interviews "
            "to show how much clustering matters. The bounds may be too narrow."
        )


def barely_seen(
    design: Design, seen: Array, there: Array, labels: Sequence[str], name: str
) -> Iterator[str]:
    """Rare answers whose counts here, `seen`, fall far short of the other sample's shares, `there`.
    A finding may then rest on people about whose weights and clusters this sample says little."""
    shortfall = there * design.effective_size >= seen + FEW_PEOPLE
    scarce = (seen < FEW_PEOPLE) & (there < RARE_SHARE) & shortfall
    if scarce.any():
        yield (
            f"In {name}, hardly anyone answered {_outcomes(labels, np.r_[False, scarce])}, unlike "
            "in the other sample. If such people were less likely to be drawn, or live close "
            "together, the survey may just have missed them, and the bounds may be too narrow."
        )


def rare_with_large_weights(
    design: Design, people: int, labels: Sequence[str], name: str
) -> Iterator[str]:
    """Outcomes for which one effective size is too large. The Monte Carlo test uses only one."""
    if not design.layout:
        return
    doubtful = _may_hide(design, design.layout, people) | _overdispersed(design)
    if doubtful.any():
        yield (
            f"In {name}, the share of {_outcomes(labels, doubtful)} could depend on a few "
            "people with large weights, in the sample or missed by it. So this method's bounds may "
            'be too narrow. Method "direct" allows for that better.'
        )


def _outcomes(labels: Sequence[str], chosen: Array) -> str:
    names = np.array(["nonresponse", *(f'"{label}"' for label in labels)])
    return listing(names[chosen].tolist())


def _may_hide(design: Design, layout: Layout, people: int) -> Array:
    """Outcomes whose true share the test would be likely to reject, if the sample had missed two
    people with its largest weight."""
    shares, df = np.array(design.shares), 2 * (len(design.shares) - 1)
    statistic = (
        2
        * design.effective_size
        * scipy.special.kl_div(shares, shares + 2 * layout.heaviest_person)
    )
    doubtful = statistic > scipy.special.chdtri(df, 1 - LEVEL) - df
    doubtful[0] &= people >= VERY_UNEQUAL * layout.kish_size
    return doubtful


def _overdispersed(design: Design) -> Array:
    """Rare outcomes with over 1.5 times the variance that the effective size allows them."""
    shares, variances = np.array(design.shares), np.diag(design.covariance or ())
    binomial = shares * (1 - shares)
    return (shares**2 < RARE * variances) & (variances * design.effective_size > 1.5 * binomial)
