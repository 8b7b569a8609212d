"""Many comparisons at once: a series of waves, or the same waves within each group."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ordinal_lib._utils import checks
from ordinal_lib._utils.parallel import in_processes, progress_bar, worker_count
from ordinal_lib.display import Block, Table, counted, listing
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import CHANGED, INCONCLUSIVE, UNPROVEN
from ordinal_lib.identification.result import Identification
from ordinal_lib.identification.summary import printed
from ordinal_lib.inference.infer import check_level, compile_ahead, quietly, warn_of_designs
from ordinal_lib.inference.projection import SearchWarning
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.settings import DIRECT, PAPER
from ordinal_lib.inference.wording import advice, design_row, design_table, method_notes
from ordinal_lib.results import Answer, Result
from ordinal_lib.samples import Sample, align, as_independent, named_under_group, pair_names

if TYPE_CHECKING:
    import pandas as pd

AGAINST = ("previous", "first")
MOST_NAMED = 6  # comparisons in a sentence; the table has them all
DIRECT_BATCH = 12  # direct comparisons take about as long as starting a process does


class Comparison(NamedTuple):
    """One comparison in a series. It unpacks as ``group, result``.

    Attributes
    ----------
    group : str or None
        The subgroup, if there are any.
    result : Inference
        The bounds, as `infer` gives them.
    title : str
        The names of the subgroup and the two waves.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([600, 400]), ol.Sample([590, 410]), ol.Sample([400, 600])]
    >>> ol.infer_many(waves, method="direct").comparisons[0].title
    'wave 1 to wave 2'
    """

    group: str | None
    result: Inference

    @property
    def title(self) -> str:
        """The names of the subgroup and the two waves."""
        return self.in_group(" to ".join(str(sample.name) for sample in self.result.samples()))

    @property
    def heading(self) -> str:
        # As it is printed, with the second sample first, since that is the sign of a difference.
        return self.in_group(" vs ".join(pair_names(*self.result.samples())[::-1]))

    def in_group(self, text: str) -> str:
        return text if self.group is None else f"{self.group}: {text}"

    @property
    def verdict(self) -> str:
        return self.result.finding().verdict


@dataclass(frozen=True, repr=False)
class Comparisons(Result):
    """A series of comparisons, as `infer_many` returns them.

    Attributes
    ----------
    comparisons : tuple of Comparison
        Each pair's subgroup and result.
    alpha : float
        One minus the confidence level.
    joint : bool
        Whether that level is for all the comparisons together, or for each one.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([600, 400]), ol.Sample([590, 410]), ol.Sample([400, 600])]
    >>> len(ol.infer_many(waves, method="direct").comparisons)
    2
    """

    KIND = "series"

    comparisons: tuple[Comparison, ...]
    alpha: float
    joint: bool

    def samples(self) -> list[Sample]:
        return [sample for pair in self._pairs() for sample in pair]

    def _pairs(self) -> list[tuple[Sample, Sample]]:
        return [result.samples() for _, result in self.comparisons]

    def reading(self) -> str:
        """Return the result in plain sentences."""
        return f"{self._finding()} {wording.nonresponse(self._first().nonrandom_share)}"

    def _first(self) -> Identification:
        return self.comparisons[0].result.identified

    def _named(self, chosen: Callable[[Comparison], object]) -> str:
        return listing((each.heading for each in self.comparisons if chosen(each)), MOST_NAMED)

    def _finding(self) -> str:
        level = self.level() + (" jointly" if self.joint else " per comparison")
        parts = [f"With {level}, every result is inconclusive, {wording.NOT_THE_SAME}."]
        if differ := self._named(lambda each: each.verdict == CHANGED):
            parts = [f"With {level}, the distributions differ for {differ}."]
            if any(each.verdict != CHANGED for each in self.comparisons):
                parts.append(f"The rest are inconclusive, {wording.NOT_THE_SAME}.")
        if unproven := self._named(lambda each: each.verdict == UNPROVEN):
            parts.append(wording.search_alone(f" for {unproven}"))
        if margin := self.comparisons[0].result.settings.margin:
            shown = self._named(lambda each: each.result.equivalent) or "no comparison"
            parts.append(
                f"Equivalence, with D under the margin of {margin:g}, is shown for {shown}."
            )
        if unsettled := self._named(lambda each: not each.result.settled):
            parts.append(wording.unsettled_for(unsettled))
        return " ".join(parts)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each comparison, with its bounds on D, its verdict and its direction.

        ``difference_low`` and ``difference_high`` bound the target's mean rank less the source's.
        ``direction`` is "up" if the significant differences all point towards the last answer,
        "down" if towards the first, "both" if they disagree, and missing if there are none. In a
        joint series the p-values are multiplied by the number of comparisons (Bonferroni).
        """
        import pandas as pd

        rows = []
        for group, result in self.comparisons:
            (x, y), finding = result.samples(), result.finding()
            row: dict[str, Any] = {"group": group, "source": x.name, "target": y.name}
            row |= {"n_source": x.n, "n_target": y.n}
            row |= result.frame(cells=False).iloc[0].filter(regex="low|high|kind").to_dict()
            row |= {"coverage": "joint" if self.joint else "per comparison", "alpha": self.alpha}
            row |= {"settled": result.settled, "verdict": finding.verdict}
            row["difference_low"], row["difference_high"] = finding.mean or (None, None)
            p_value = result.p_value and min(result.p_value / result.settings.alpha * self.alpha, 1)
            row |= {"direction": finding.direction, "p_value": p_value}
            rows.append(row | {"equivalent": result.equivalent})
        return pd.DataFrame(rows)

    def record(self) -> dict[str, Any]:
        each = [{"group": group, "result": result.to_dict()} for group, result in self.comparisons]
        return {"alpha": self.alpha, "joint": self.joint, "comparisons": each}

    def _least_sure(self) -> Inference:
        """A comparison with a survey design, if any has one: its caveats cover them all."""
        return max((result for _, result in self.comparisons), key=lambda each: each.approximate)

    def level(self) -> str:
        return wording.level(self.alpha, self._least_sure().approximate)

    def answer(self) -> Answer:
        rows = [["", "means", "bounds on difference", "bounds on D", "finding"]]
        for comparison in self.comparisons:
            found, finding = comparison.result.identified, comparison.result.finding()
            score, _, mean = row = found.mean_row(finding)
            levels = f"{score.level(found.y)} vs {score.level(found.x)}"
            verdict = finding.headline(found.labels)
            cause, *others = found.summary(None).obstacles(found.discrepancy, row)
            if comparison.verdict == INCONCLUSIVE and not others:
                verdict += f" ({cause})"
            rows.append(
                [comparison.heading, levels, printed(score, mean), finding.bounds_on_d(), verdict]
            )
        one, weights = self._least_sure(), self._first().threshold_weights
        note = [
            f"The means are among respondents, with the answers numbered from {score.values[0]:g} "
            f"in order. The bounds have {self.level()}.",
            wording.meaning_of_d(weights),
            *self._first().assumptions(),
        ]
        coverage = "jointly valid" if self.joint else "per-comparison"
        notes = [
            " ".join(note),
            *wording.about_the_data(self._pairs()),
            *method_notes(one.settings, self._pairs(), coverage, bool(one.finding().outer)),
        ]
        compared = counted(len(self.comparisons), "comparison")
        designs = [self._designs()] if any(sample.design for sample in self.samples()) else []
        return Answer(
            compared, self._finding(), Table("", rows), notes, designs, advice(one.settings)
        )

    def _designs(self) -> Table:
        waves = []
        for comparison in self.comparisons:
            result, samples = comparison.result, comparison.result.samples()
            for name, sample in zip(pair_names(*samples), samples):
                row = design_row(sample, result.settings, [result.identified.nonrandom_share])
                waves.append((comparison.in_group(name), row))
        return design_table(dict.fromkeys(waves))

    def further_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for comparison in self.comparisons:
            compared, finding, table, *_ = comparison.result.answer()
            blocks += [comparison.in_group(compared), finding, table]
            blocks += comparison.result.further_blocks()
        return blocks


def infer_many(
    samples: Sequence[Sample] | Mapping[Any, Sample | Sequence[Sample]],
    *,
    against: str = "previous",
    joint: bool = False,
    B: int = 999,
    alpha: float = 0.05,
    cells: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Comparisons:
    """Compare each wave of a survey with an earlier one, within any subgroups.

    Parameters
    ----------
    samples : list of Sample, or dict
        The waves in order, or a dict from each subgroup to its waves.
    against : {"previous", "first"}, default "previous"
        The wave that each later one is compared with.
    joint : bool, default False
        Whether to divide alpha equally among the comparisons (Bonferroni), so that all their
        bounds are simultaneous.
    B : int, default 999
        The number of simulated samples behind each Monte Carlo p-value.
    alpha : float, default 0.05
        One minus the confidence level.
    cells : bool, default False
        Whether the paper's method also bounds the cells.
    workers : int, optional
        The number of cores to use, by default all. It never changes the result.
    progress : bool, optional
        Whether to show a progress bar. By default one appears during a long run.
    **options
        Any other arguments of `infer`, such as `method` or `margin`.

    Returns
    -------
    Comparisons
        One result of `infer` for each pair.

    Raises
    ------
    ValueError
        If a subgroup has fewer than two waves, or B is too small for the divided alpha.

    Warns
    -----
    SearchWarning
        If the starts of the search disagreed, so that the inner bounds may be too narrow.
    DataWarning
        If a survey design may lead to undercoverage.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([600, 400]), ol.Sample([590, 410]), ol.Sample([400, 600])]
    >>> ol.infer_many(waves, method="direct").to_frame().verdict.tolist()
    ['undecided', 'changed']
    """
    pairs = pairs_of(samples, against)
    alpha, joint = checks.option(alpha, "alpha"), checks.flag(joint, "joint")
    each = alpha / len(pairs) if joint else alpha
    method = options.get("method", PAPER)
    check_level(each, B, method)
    doubts = warn_of_designs(pairs, method)
    options |= {"B": B, "alpha": each, "cells": cells, "progress": False}
    jobs = [(x, y) if method == DIRECT else as_independent(x, y) for _, x, y in pairs]
    results = compare_all(partial(quietly, **options), jobs, method, workers, progress)
    done = tuple(Comparison(group, result) for result, (group, *_) in zip(results, pairs))
    if unsettled := [comparison.heading for comparison in done if not comparison.result.settled]:
        checks.warn(wording.unsettled_for(listing(unsettled)), SearchWarning)
    return Comparisons(done, alpha, joint, warnings=doubts)


def compare_all(
    task: Callable[..., Any],
    jobs: Sequence[tuple[Any, ...]],
    method: str,
    workers: int | None,
    progress: bool | None,
) -> list[Any]:
    """`task(*job, workers=)` for each job, in as many processes as are worth starting."""
    cores, batch = worker_count(workers), DIRECT_BATCH if method == DIRECT else 1
    processes = min(cores, max(len(jobs) // batch, 1))
    if processes > 1 and method != DIRECT:
        compile_ahead(method)
    runs = in_processes(partial(task, workers=cores // processes), jobs, processes, ordered=True)
    return list(progress_bar(progress, iterable=runs, total=len(jobs), desc="Comparisons"))


def pairs_of(samples: Any, against: str) -> list[tuple[str | None, Sample, Sample]]:
    """Each wave after the one that it is compared with, and their subgroup."""
    to_first, pairs = checks.choice(against, "against", AGAINST), []
    for group, waves in waves_of(samples).items():
        if not waves[1:]:
            within = "" if group is None else f" in the group {group}"
            raise ValueError(f"samples needs at least two waves{within}.")
        pairs += [(group, waves[0 if to_first else t], wave) for t, wave in enumerate(waves[1:])]
    return pairs


def waves_of(samples: Any) -> dict[str | None, list[Sample]]:
    """Each subgroup's waves, named and on one scale."""
    if not isinstance(samples, Mapping):
        samples = {None: samples}
    elif all(isinstance(sample, Sample) for sample in samples.values()):
        samples = {None: [s._replace(name=s.name or str(name)) for name, s in samples.items()]}
    groups = {}
    for group, waves in samples.items():
        group = None if group is None else str(group)
        waves = [waves] if isinstance(waves, Sample) else list(waves)
        groups[group] = named_under_group(align(*waves), group) if waves else []
    return groups
