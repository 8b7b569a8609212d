"""What to warn of in a survey design. docs/survey_practice.md has the failure behind each."""

from collections.abc import Iterable, Iterator

import numpy as np

from ordinal_lib.checks import Array, DataWarning, warn
from ordinal_lib.display import listing

from .counts import Counts
from .design import FEW_DEGREES, Design, Layout

RARE = 10  # effective interviews: with fewer, an outcome's design effect is mostly luck
# Interviews per Kish's effective one from which a rare outcome may be hiding among heavy people.
# The bar is higher for nonresponse, which is rare in most surveys.
UNEQUAL, VERY_UNEQUAL = 1.25, 2


class DesignWarning(DataWarning):
    """The design may keep the bounds from reaching their confidence level."""


def warn_of(cautions: Iterable[str]) -> None:
    for caution in dict.fromkeys(cautions):
        warn(caution, DesignWarning)


def called(name: str | None, group: str | None = None) -> str:
    """In quotes, since a sample's name is often a bare number."""
    return (f'sample "{name}"' if name else "the sample") + (f" ({group})" if group else "")


def few_degrees(design: Design, name: str) -> Iterator[str]:
    layout = design.layout
    if not layout or (df := layout.degrees_of_freedom) >= FEW_DEGREES:
        return
    units = "clusters" if layout.clusters else "people"
    caution = (
        f"In {name}, sampling error is judged from a few {units}: only {df} "
        f"degree{'s' * (df > 1)} of freedom. The bounds will be wide, and their level uncertain."
    )
    if layout.clusters and layout.strata == 1:
        caution += " If the clusters are numbered within strata, give the stratum too."
    yield caution


def shared_clusters(x: Counts, y: Counts, names: tuple[str, str]) -> Iterator[str]:
    if x.origin and y.origin and x.origin.overlaps(y.origin):
        yield (
            f"Some cluster numbers are in both {names[0]} and {names[1]}. If those are the same "
            "places, the samples are not independent, as the method assumes."
        )


def rare_in_clusters(sample: Counts, name: str) -> Iterator[str]:
    """With one common outcome, no other can show how alike a cluster's people are."""
    design = sample.design
    if not (design and design.layout and design.layout.clusters):
        return
    if 0 < (1 - max(design.shares)) * design.effective_size < RARE:
        yield (
            f"In {name}, too few people depart from the commonest response to show how much "
            "clustering matters. The bounds may be too narrow."
        )


def rare_and_heavy(sample: Counts, name: str) -> Iterator[str]:
    """For the methods that give all the outcomes one effective size."""
    if not (sample.design and sample.design.layout):
        return
    people = int(sample.counts.sum()) + sample.missing
    outcomes = np.array(["nonresponse", *(f'"{label}"' for label in sample.labels)])
    doubtful = _may_hide(sample.design, sample.design.layout, people) | _heavy(sample.design)
    if doubtful.any():
        yield (
            f"In {name}, the share of {listing(outcomes[doubtful].tolist())} hangs on a few "
            "heavily weighted people or clusters, so this method's bounds may be too narrow. "
            'Method "direct" allows for that better.'
        )


def _may_hide(design: Design, layout: Layout, people: int) -> Array:
    """Outcomes that two of the heaviest people would outweigh, when the weights are unequal."""
    shares, inequality = np.array(design.shares), people / layout.kish_size
    unequal = np.full(len(shares), inequality >= UNEQUAL)
    unequal[0] = shares[0] > 0 and inequality >= VERY_UNEQUAL
    return unequal & (shares < 2 * layout.heaviest_person)


def _heavy(design: Design) -> Array:
    """Rare outcomes with over 1.5 times the variance that the effective size allows them."""
    shares, variances = np.array(design.shares), np.diag(design.covariance or ())
    binomial = shares * (1 - shares)
    return (shares**2 < RARE * variances) & (variances * design.effective_size > 1.5 * binomial)
