"""From two samples to confidence bounds, by the method that the user names."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib.designs import diagnostics
from ordinal_lib.identification import wording
from ordinal_lib.identification.result import Identification, identify
from ordinal_lib.samples import Sample, as_independent, link_between, pair_names

from .direct.bounds import confidence_bounds
from .direct.p_values import LEAST_ALPHA
from .monte_carlo.procedures import PROCEDURES
from .monte_carlo.region import ConfidenceRegion
from .projection import SearchWarning, project
from .result import Inference
from .search.warm_starts import Effort
from .settings import DIRECT, METHODS, Settings, check_within_limits

LEAST_SEARCHED_WEIGHT = 1e-11  # below this the search's fixed tolerances would swallow D


def infer(
    x: Sample,
    y: Sample,
    *,
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    cells: bool = True,
    threshold_weights: ArrayLike | None = None,
    nonrandom_share: float = 1,
    method: str = "paper",
    margin: float | None = None,
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Inference:
    """Return simultaneous confidence bounds on the change between two samples.

    The bounds cover the difference between the two CDFs at each threshold, which shows the
    direction of the change, and D, the least average number of thresholds that people must have
    crossed. They allow for both item nonresponse and sampling error. If the samples are
    independent simple random samples, and any `nonrandom_share` below 1 is true of them, the
    coverage is at least 1 - alpha at every sample size. With survey weights or clusters it is
    approximate.

    The direct method also takes the same people twice, a known distribution and published
    percentages, with the same guarantee. It takes replicate weights too, and samples that share
    clusters or some of their people, and is then approximate. docs/kinds_of_data.md shows each.

    The scale must be fixed in advance, with every answer that could have been given. One that is
    inferred from the data may lack an answer that nobody gave, and then D's bound can be too low.

    The paper's method finds D by a search, so ``.discrepancy`` is an inner bound. The outer bound
    has the guarantee, and is ``.certified.discrepancy``. Under a survey design no outer bound is
    computed. In every case, the interval to quote is the one that the result prints.

    Parameters
    ----------
    x, y : Sample
        The source and the target: two samples on one scale.
    B : int, default 999
        The number of simulated samples behind each Monte Carlo p-value.
    alpha : float, default 0.05
        One minus the confidence level.
    seed : int, default 0
        The seed of the simulated samples. With B and alpha it fixes the confidence region, in
        every release.
    cells : bool, default True
        Whether the paper's method also bounds the share who move from each answer to each other
        one in an optimal transport plan. That takes about four times as long.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.
    nonrandom_share : float, default 1
        The share of the nonrespondents who may have any answers. The rest are taken to be
        missing completely at random, so 1 gives the paper's worst-case bounds and 0 a
        complete-case analysis.
    method : {"paper", "direct", "targeted"}, default "paper"
        Choose it before you see any result. "paper" inverts the paper's Monte Carlo
        likelihood-ratio test, and also bounds the cells and individual-level movement. "direct"
        is our own: it is much quicker, usually gives a shorter interval, and needs none of B,
        seed, cells or the options of the search. "targeted" has no cells either, and is not
        recommended.
    margin : float, optional
        The largest D that you would call negligible, in steps, chosen before you see any result.
        ``.equivalent`` then says whether the confidence bound on D is under it.
    budget : int, default 10000
        The number of candidates that each start of the search tries. It also sets how far the
        outer bounds are tightened.
    restarts : int, default 4
        The number of independent starts for each bound.
    search_seed : int, default 0
        The seed of the search, which does not change the region.
    workers : int, optional
        The number of threads, by default one for each core. It never changes the result.
    progress : bool, optional
        Whether to show a progress bar. By default one appears during a long run.

    Returns
    -------
    Inference
        The bounds, as ``.discrepancy`` for D, ``.crossings`` for the CDF differences and
        ``.mean_difference`` for the mean rank. The direct method also gives ``.p_value``. Print
        the result for a summary, and see ``help(result)`` for the rest.

    Raises
    ------
    TypeError
        If x or y is not a Sample.
    ValueError
        If the samples are on different scales or have more than 15 categories, if B is too
        small for alpha, or if only the direct method takes this kind of data.

    Warns
    -----
    SearchWarning
        If the starts of the search disagreed, so that the inner bounds may be too narrow.
    DataWarning
        If a survey design may lead to undercoverage.

    See Also
    --------
    identify : The plug-in bounds, without sampling error.
    compare_means : A shorter interval for one mean or share that was chosen in advance.
    sensitivity : The bounds under a range of assumptions about nonresponse.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Sections 4 and 5.

    docs/direct.md derives the direct method, whose guarantee rests on a theorem of Vlassis and
    Thomas (arXiv 2607.08415) that has been proved formally in Lean. docs/proof.md derives the
    outer bounds.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([60, 40], missing=1), ol.Sample([30, 70])
    >>> result = ol.infer(x, y, method="direct")
    >>> [round(end, 2) for end in result.discrepancy]
    [0.15, 0.44]

    The first answer's share is 15 to 44 percentage points higher in x than in y.

    >>> [round(end, 2) for end in result.crossings[0]]
    [0.15, 0.44]
    """
    checks.choice(method, "method", METHODS)
    found = identify(x, y, threshold_weights=threshold_weights, nonrandom_share=nonrandom_share)
    weights = found.threshold_weights
    margin = checks.margin(margin, sum(weights), wording.unit(weights))
    doubts = warn_of_designs([(None, found.x, found.y)], method)
    if method == DIRECT:
        result = direct_bounds(found, alpha)
    elif max(weights) < LEAST_SEARCHED_WEIGHT:
        raise ValueError(
            f"The search needs the largest of threshold_weights to be {LEAST_SEARCHED_WEIGHT:g} or "
            "more. Multiply them all by one number, which only changes the unit of D."
        )
    else:
        region = region_for(found, B=B, alpha=alpha, seed=seed, method=method)
        found = identify(
            region.x, region.y, threshold_weights=weights, nonrandom_share=nonrandom_share
        )
        effort = Effort(**checks.options(budget=budget, restarts=restarts, search_seed=search_seed))
        result = project(region, found, effort, checks.flag(cells, "cells"), workers, progress)
    return replace(result, settings=replace(result.settings, margin=margin), warnings=doubts)


def region_for(found: Identification, **test: Any) -> ConfidenceRegion:
    """The confidence region of these samples, under the same assumptions."""
    test |= {"threshold_weights": found.threshold_weights, "nonrandom_share": found.nonrandom_share}
    return ConfidenceRegion(found.x, found.y, **test)


def direct_bounds(found: Identification, alpha: float) -> Inference:
    settings = Settings(alpha=checked_direct_alpha(alpha), method=DIRECT)
    check_within_limits(len(found.labels), max(found.x.n, found.y.n))
    bounds = confidence_bounds(found, settings.alpha)
    return Inference(
        found, settings, bounds.discrepancy, bounds.crossings, mean_difference=bounds.mean
    )


def checked_direct_alpha(alpha: float) -> float:
    if (alpha := checks.option(alpha, "alpha")) < LEAST_ALPHA:
        raise ValueError(
            f"The direct method needs alpha of {LEAST_ALPHA:g} or more, not {alpha:g}."
        )
    return alpha


def quietly(x: Sample, y: Sample, **options: Any) -> Inference:
    """`infer`, for a caller that runs it many times and then warns only once."""
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        warnings.simplefilter("ignore", diagnostics.DesignWarning)
        return infer(x, y, **options)


def warn_of_designs(
    pairs: Sequence[tuple[str | None, Sample, Sample]], method: str
) -> tuple[str, ...]:
    """Warn of each subgroup's pair. Return those warnings, and the ones given on reading."""
    messages = (text for group, x, y in pairs for text in design_warnings(x, y, method, group))
    designs = (sample.design for _, *pair in pairs for sample in pair if sample.design)
    earlier = dict.fromkeys(text for design in designs for text in design.warnings)
    return (*diagnostics.warn_of_design(messages), *earlier)


def design_warnings(x: Sample, y: Sample, method: str, group: str | None = None) -> Iterator[str]:
    """The reasons why this method may undercover on these designs."""
    names = [diagnostics.called(name, group) for name in pair_names(x, y)]
    if method in PROCEDURES:
        as_independent(x, y)  # a refusal comes before any warning
        yield from diagnostics.ignored_dependence(link_between(x, y), names)
    for own, other, name in zip((x, y), (y, x), names):
        if (design := own.design) and not own.published:
            yield from diagnostics.barely_seen(design, own.counts, other.shares[1:], x.labels, name)
            yield from diagnostics.rare_in_clusters(design, name)
            if method in PROCEDURES:
                yield from diagnostics.rare_with_large_weights(design, own.n, x.labels, name)


def check_level(alpha: float, B: int, *methods: str) -> None:
    """Refuse an alpha that these methods cannot reach, before any long work."""
    # The strictest method comes first, so that the B which the error advises serves them all.
    places = {checks.choice(method, "method", METHODS) for method in methods}
    for method in (METHODS[place] for place in sorted(places, reverse=True)):
        if method in PROCEDURES:
            PROCEDURES[method].needed_ranks(alpha, checks.option(B, "B"))
        else:
            checked_direct_alpha(alpha)


def compile_ahead(*methods: str) -> None:
    """Run a tiny analysis, so that worker processes find the code compiled, not each compile it."""
    x, y = Sample([9, 1]), Sample([1, 9])
    for method in methods:
        quietly(x, y, method=method, B=99, cells=False, budget=1, workers=1, progress=False)
