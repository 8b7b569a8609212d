"""Sensitivity analysis: how the bounds depend on the assumption about item nonresponse."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.parallel import Workers, progress_bar
from ordinal_lib.display import Block, Table, from_to, listing, outward, percent, rounded, span
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import CHANGED, INCONCLUSIVE, UNPROVEN, Finding
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification, identify, intervals_to_list
from ordinal_lib.identification.scores import mean_rank
from ordinal_lib.identification.summary import Summary, cumulative_rows, printed
from ordinal_lib.inference.infer import quietly, region_for, warn_of_designs
from ordinal_lib.inference.monte_carlo.objectives import DISCREPANCY, LOW, LOWER, Objective
from ordinal_lib.inference.projection import SearchWarning
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.search.rounds import search
from ordinal_lib.inference.search.warm_starts import Effort
from ordinal_lib.inference.settings import PAPER, Settings
from ordinal_lib.inference.wording import advice, design_note, method_notes
from ordinal_lib.results import Answer, Result, samples_to_dict
from ordinal_lib.samples import Sample, align, is_approximate, pair_names

# How closely the breakdown share is found. With sampling error, each halving costs an analysis.
RESOLUTION, PLUG_IN_RESOLUTION = 0.002, 1e-9

if TYPE_CHECKING:
    import pandas as pd


def sensitivity(
    x: Sample,
    y: Sample,
    *,
    nonrandom_shares: ArrayLike = (0, 0.25, 0.5, 0.75, 1),
    B: int = 999,
    alpha: float = 0.05,
    seed: int = 0,
    threshold_weights: ArrayLike | None = None,
    method: str = "paper",
    budget: int = 10_000,
    restarts: int = 4,
    search_seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Sensitivity:
    """Return the bounds on D under a range of assumptions about item nonresponse.

    Each assumption lets some share of the nonrespondents, the *nonrandom share*, have any
    answers, and takes the rest to be missing completely at random. With the paper's method all
    the bounds come from one region, so they are simultaneous along the whole curve. With the
    others they are pointwise.

    Parameters
    ----------
    x, y : Sample
        The source and the target: two samples on one scale, as in `infer`.
    nonrandom_shares : array_like, default (0, 0.25, 0.5, 0.75, 1)
        The shares at which to compute the bounds. 0 and 1 are always included.
    B : int, default 999
        The number of simulated samples behind each Monte Carlo p-value.
    alpha : float, default 0.05
        One minus the confidence level.
    seed : int, default 0
        The seed of the simulated samples. With B and alpha it fixes the confidence region, in
        every release.
    threshold_weights : array_like, optional
        The K - 1 positive costs of moving between neighbouring categories, by default all 1.
    method : {"paper", "direct", "targeted"}, default "paper"
        As in `infer`.
    budget : int, default 10000
        The number of proposals in each start of the search. It also sets how far the outer
        bounds are tightened.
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
    Sensitivity
        The bounds at each share, and the breakdown point at which they reach zero, which is None
        if they never do.

    Raises
    ------
    ValueError
        If a share is outside 0 to 1, or for the reasons that `infer` gives.

    Warns
    -----
    SearchWarning
        If the starts of the search disagreed, so that the inner bounds may be too narrow.
    DataWarning
        If a survey design may lead to undercoverage.

    Examples
    --------
    This change stays significant until about 80% of the nonrespondents may have any answers.

    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([500, 500], missing=150), ol.Sample([350, 650], missing=120)
    >>> round(ol.sensitivity(x, y, method="direct").breakdown.confidence, 1)
    0.8
    """
    given = checks.nonnegative(nonrandom_shares, "nonrandom_shares").tolist()
    shares = sorted({0.0, 1.0, *(checks.fraction(s, "nonrandom_shares", ends=True) for s in given)})
    x, y = align(x, y)  # once, since it may warn
    test = {"B": B, "alpha": alpha, "seed": seed, "method": method}
    effort = {"budget": budget, "restarts": restarts, "search_seed": search_seed}
    options = test | effort | {"cells": False, "workers": workers, "progress": False}

    def identified_at(share: float) -> Identification:
        return identify(x, y, threshold_weights=threshold_weights, nonrandom_share=share)

    def inferred_at(share: float) -> Inference:
        return quietly(x, y, threshold_weights=threshold_weights, nonrandom_share=share, **options)

    results = list(map(inferred_at, progress_bar(progress, iterable=shares, desc="Shares")))
    findings = _nested([result.finding() for result in results])
    weights, settings = results[0].identified.threshold_weights, results[0].settings
    doubts = warn_of_designs([(None, x, y)], method)

    def inconclusive(share: float) -> bool:
        if not settings.searched:
            return inferred_at(share).finding().verdict == INCONCLUSIVE
        # The low end alone takes a fraction of the time.
        procedure = region_for(identified_at(share), **test).procedure
        objective = Objective(DISCREPANCY, LOWER, LOW, share=share)
        with Workers(workers, False) as pool:
            (low,) = search(procedure, [objective], Effort(**checks.options(**effort)), pool)
        return Finding(weights, Interval(low.value, np.inf), None).verdict == INCONCLUSIVE

    def could_be_equal(share: float) -> bool:
        return identified_at(share).discrepancy.low == 0

    plug_in = tuple(result.identified.discrepancy for result in results)
    breakdown = Breakdown(
        _first(could_be_equal, shares, [low == 0 for low, _ in plug_in], PLUG_IN_RESOLUTION),
        _first(inconclusive, shares, [f.verdict == INCONCLUSIVE for f in findings], RESOLUTION),
    )
    if not (settled := all(result.settled for result in results)):
        checks.warn(wording.unsettled_for("some of the shares"), SearchWarning)
    return Sensitivity(
        *results[0].samples(),
        threshold_weights=weights,
        settings=settings,
        nonrandom_shares=tuple(shares),
        identified=plug_in,
        findings=findings,
        breakdown=breakdown,
        settled=settled,
        warnings=doubts,
    )


def _nested(findings: list[Finding]) -> tuple[Finding, ...]:
    """An inner bound under one assumption is also one under every weaker assumption."""
    if not findings[0].searched:
        return tuple(findings)
    lows, highs = np.transpose([finding.discrepancy for finding in findings])
    ends = zip(np.minimum.accumulate(lows).tolist(), np.maximum.accumulate(highs).tolist())
    return tuple(each._replace(discrepancy=Interval(*pair)) for each, pair in zip(findings, ends))


def _first(
    fails: Callable[[float], bool], shares: Sequence[float], failed: list[bool], resolution: float
) -> float | None:
    """The least share that fails, by bisection below the first of `shares` that `failed`."""
    if not any(failed):
        return None
    first = failed.index(True)
    safe, broken = shares[max(first - 1, 0)], shares[first]
    while broken - safe > resolution:
        middle = (safe + broken) / 2
        safe, broken = (safe, middle) if fails(middle) else (middle, broken)
    return broken


class Breakdown(NamedTuple):
    """The breakdown point: the least nonrandom share at which D could be zero.

    Attributes
    ----------
    plug_in : float or None
        For the plug-in bounds. None if they exclude zero at every share.
    confidence : float or None
        The same for the confidence bounds, found to within 0.002. For a Monte Carlo method it is
        where the inner bound reaches zero, and the outer bound, which has the guarantee, may do
        so at a much smaller share.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([500, 500], missing=150), ol.Sample([350, 650], missing=120)
    >>> ol.sensitivity(x, y, method="direct").breakdown.plug_in is None
    True
    """

    plug_in: float | None
    confidence: float | None


@dataclass(frozen=True, repr=False)
class Sensitivity(Result):
    """The bounds on D at each nonrandom share, as `sensitivity` returns them.

    Attributes
    ----------
    nonrandom_shares : tuple of float
        The shares, rising from 0 to 1.
    identified : tuple of Interval
        The plug-in bounds at each share.
    confidence : tuple of Interval
        The confidence bounds at each share. For a Monte Carlo method they are inner bounds, and
        ``to_frame()`` has the outer ones as ``proven_low`` and ``proven_high``.
    breakdown : Breakdown
        The least share at which D could be zero.
    settled : bool or None
        Whether the starts of every search agreed. None in a stored result that does not say.
    x, y : Sample
        The samples, on one scale.
    threshold_weights : tuple of float
        The weights that were used.
    settings : Settings
        The other arguments that the result was computed with.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([500, 500], missing=150), ol.Sample([350, 650], missing=120)
    >>> curve = ol.sensitivity(x, y, method="direct")
    >>> [round(end, 2) for end in curve.identified[0]]
    [0.15, 0.15]
    """

    KIND = "sensitivity"

    x: Sample
    y: Sample
    threshold_weights: tuple[float, ...]
    settings: Settings
    nonrandom_shares: tuple[float, ...]
    identified: tuple[Interval, ...]
    findings: tuple[Finding, ...]
    breakdown: Breakdown
    settled: bool | None

    @property
    def confidence(self) -> tuple[Interval, ...]:
        """The confidence bounds at each share, which for a Monte Carlo method are inner bounds."""
        return tuple(finding.discrepancy for finding in self.findings)

    @property
    def approximate(self) -> bool:
        return is_approximate(self.x, self.y)

    def samples(self) -> tuple[Sample, Sample]:
        return self.x, self.y

    def level(self) -> str:
        return wording.level(self.settings.alpha, self.approximate)

    def reading(self) -> str:
        """Return the result in plain sentences."""
        parts = [self._significant(), *self._limits(), self._in_the_samples()]
        if self.settled is False:
            parts.append(wording.UNSETTLED)
        return " ".join(parts)

    def _shares_with(self, verdict: str) -> list[float]:
        each = zip(self.nonrandom_shares, self.findings)
        return [share for share, finding in each if finding.verdict == verdict]

    def _significant(self) -> str:
        changed, level = self._shares_with(CHANGED), self.level()
        if not changed:
            return f"The comparison is inconclusive at {level}, {_EVEN_IF}, {wording.NOT_THE_SAME}."
        when = f"at {_nonrandom(changed)}"
        if len(changed) == len(self.findings):
            when = wording.WHATEVER
        elif changed[1:] and tuple(changed) == self.nonrandom_shares[: len(changed)]:
            when = f"at each nonrandom share in the table up to {percent(changed[-1])}"
        unproven = ", as far as a search can tell" if self.findings[0].by_search_alone else ""
        return f"With {level}, the distributions differ {when}{unproven}."

    def _limits(self) -> list[str]:
        parts = []
        if unproven := self._shares_with(UNPROVEN):
            parts.append(wording.search_alone(f" at {_nonrandom(unproven)}"))
        if (share := self.breakdown_to_show()) is not None:
            bound = "The inner bound on D" if self.settings.searched else "The interval for D"
            parts.append(f"{bound} reaches zero by a share of {percent_reached(share)}.")
        return parts

    def breakdown_to_show(self) -> float | None:
        return None if self.findings[0].verdict == INCONCLUSIVE else self.breakdown.confidence

    def _in_the_samples(self) -> str:
        if (share := self.breakdown.plug_in) is None:
            return "Leaving out sampling error, the samples differ at every nonrandom share."
        if share == 0:
            return f"Leaving out sampling error, D can be zero {_EVEN_IF}."
        return (
            f"Leaving out sampling error, D can be zero from a share of {percent_reached(share)}."
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each nonrandom share, with its bounds and its verdict."""
        import pandas as pd

        columns = ["nonrandom_share", "low", "high", "plug_in_low", "plug_in_high"]
        table = np.c_[self.nonrandom_shares, self.confidence, self.identified]
        frame = pd.DataFrame(table, columns=columns)
        frame["kind"] = self.settings.kind(self.approximate)
        if self.findings[0].outer:
            frame[["proven_low", "proven_high"]] = [finding.outer for finding in self.findings]
        return frame.assign(verdict=[finding.verdict for finding in self.findings])

    def record(self) -> dict[str, Any]:
        return {
            "settings": asdict(self.settings) | {"threshold_weights": list(self.threshold_weights)},
            **samples_to_dict(self.samples()),
            "fingerprint": self.settings.fingerprint(self.samples()),
            "nonrandom_shares": list(self.nonrandom_shares),
            "identified": intervals_to_list(self.identified),
            "confidence": intervals_to_list(self.confidence),
            "certified": [finding.outer and list(finding.outer) for finding in self.findings],
            "crossings": [intervals_to_list(finding.crossings) for finding in self.findings],
            "mean_difference": [finding.mean and list(finding.mean) for finding in self.findings],
            "breakdown": self.breakdown._asdict(),
            "settled": self.settled,
        }

    def answer(self) -> Answer:
        score, level = mean_rank(self.x.labels, self.threshold_weights), self.level()
        rows = [
            ["nonrandom share", "D in the samples", f"D, {level}", "difference in means", "finding"]
        ]
        for share, plug_in, finding in zip(self.nonrandom_shares, self.identified, self.findings):
            distances = from_to(plug_in, 3, outwards=False), finding.bounds_on_d()
            verdict = finding.headline(self.x.labels)
            rows.append([percent(share), *distances, printed(score, finding.mean), verdict])
        first, second = pair_names(self.x, self.y)
        note = [
            "The nonrandom share of the nonrespondents may have any answers, and the rest are like "
            f"the respondents. Among respondents, {score.name} is {score.level(self.x)} for "
            f"{first} and {score.level(self.y)} for {second}. The difference in means is {second} "
            f"minus {first}, with {level}.",
            wording.meaning_of_d(self.threshold_weights),
            *wording.weighting(self.threshold_weights),
        ]
        coverage = "simultaneous" if self.settings.method == PAPER else "pointwise"
        notes = [
            " ".join(note),
            *design_note(self.x, self.y, self.settings, self.nonrandom_shares),
            *method_notes(self.settings, [self.samples()], coverage, bool(self.findings[0].outer)),
        ]
        compared = Summary(self.x, self.y, 1, level).compared()
        return Answer(
            compared, self.reading(), Table("", rows), notes, advice=advice(self.settings)
        )

    def further_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        if self.findings[0].searched:
            rows = [["nonrandom share", "inner bound, from the search", "outer bound"]]
            for share, finding in zip(self.nonrandom_shares, self.findings):
                outer = outward(finding.outer, 3) if finding.outer else "none"
                rows.append([percent(share), span(finding.discrepancy, 3), outer])
            blocks.append(Table(f"D, {self.level()}", rows))
        columns = []
        for share, finding in zip(self.nonrandom_shares, self.findings):
            if crossings := finding.crossings:
                shares = cumulative_rows(self.x.labels, crossings, crossings)
                headings = ["", *(row.score.heading for row in shares)]
                columns.append([percent(share), *(printed(r.score, r.bounds) for r in shares)])
        if columns:
            title = f"Differences in the cumulative shares at each nonrandom share, {self.level()}"
            blocks.append(Table(title, list(zip(headings, *columns))))
        return blocks


_EVEN_IF = "even if answers are missing completely at random"


def percent_reached(share: float) -> str:
    """A breakdown share, rounded up so that the change has broken down at the printed one."""
    # Rounded first, because the bisection overshoots an exact share.
    return rounded(100 * round(share, 8), 1, math.ceil).removesuffix(".0") + "%"


def _nonrandom(shares: list[float]) -> str:
    opening = "nonrandom shares" if shares[1:] else "a nonrandom share"
    return f"{opening} of {listing(map(percent, shares))}"
