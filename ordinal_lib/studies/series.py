"""Many comparisons at once: a series of waves, or the same waves within each group."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ordinal_lib._utils import checks
from ordinal_lib._utils.parallel import in_processes, progress_bar, worker_count
from ordinal_lib.designs.diagnostics import warn_of_design
from ordinal_lib.display import Answer, Block, Result, Table, listing
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import CHANGED, INCONCLUSIVE, UNPROVEN
from ordinal_lib.identification.result import FORMAT
from ordinal_lib.inference.infer import check_level, compile_ahead, design_warnings, quietly
from ordinal_lib.inference.projection import SearchWarning
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.settings import DIRECT, PAPER
from ordinal_lib.inference.wording import advice, design_row, design_table, method_note
from ordinal_lib.samples import Sample, align, named_under_group, pair_names

if TYPE_CHECKING:
    import pandas as pd

AGAINST = ("previous", "first")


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
        waves = " to ".join(pair_names(self.result.identified.x, self.result.identified.y))
        return waves if self.group is None else f"{self.group}: {waves}"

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

    comparisons: tuple[Comparison, ...]
    alpha: float
    joint: bool

    def reading(self) -> str:
        """Return the result in plain sentences."""
        titles = {
            verdict: listing(c.title for c in self.comparisons if c.verdict == verdict)
            for verdict in (CHANGED, UNPROVEN, INCONCLUSIVE)
        }
        level = self.level() + (" jointly" if self.joint else " per comparison")
        if titles[CHANGED]:
            parts = [f"With {level}, a change is established for {titles[CHANGED]}."]
            if titles[INCONCLUSIVE]:
                parts.append(f"The data do not establish one for {titles[INCONCLUSIVE]}.")
        else:
            parts = [f"At {level}, these data do not establish a change in any comparison."]
        if titles[UNPROVEN]:
            parts.append(wording.search_alone(f"for {titles[UNPROVEN]}"))
        parts.append(wording.nonresponse(self.comparisons[0].result.identified.nonrandom_share))
        if unsettled := listing(c.title for c in self.comparisons if not c.result.settled):
            parts.append(wording.unsettled_for(unsettled))
        return " ".join(parts)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each comparison, with its bounds on D and its verdict."""
        import pandas as pd

        rows = []
        for group, result in self.comparisons:
            x, y = result.identified.x, result.identified.y
            row: dict[str, Any] = {"group": group, "source": x.name, "target": y.name}
            row |= {"n_source": x.n, "n_target": y.n}
            row |= result.frame(cells=False).iloc[0].filter(regex="low|high|kind").to_dict()
            row |= {"coverage": "joint" if self.joint else "per comparison", "alpha": self.alpha}
            rows.append(row | {"settled": result.settled, "verdict": result.finding().verdict})
        return pd.DataFrame(rows)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain JSON types, which `load_result` reads back."""
        each = [{"group": group, "result": result.to_dict()} for group, result in self.comparisons]
        return {
            "format": FORMAT,
            "kind": "series",
            "alpha": self.alpha,
            "joint": self.joint,
            "comparisons": each,
        }

    def _least_sure(self) -> Inference:
        """A comparison with a survey design, if any has one: its caveats cover them all."""
        return max((result for _, result in self.comparisons), key=lambda each: each.approximate)

    def level(self) -> str:
        return wording.level(self.alpha, self._least_sure().approximate)

    def answer(self) -> Answer:
        rows = [["", f"D {wording.PLUG_IN}", self.level(), "finding"]]
        for comparison in self.comparisons:
            found, finding = comparison.result.identified, comparison.result.finding()
            bounds = [found.finding().bounds_on_d(outwards=False), finding.bounds_on_d()]
            rows.append([comparison.title, *bounds, finding.headline(found.labels)])
        one, count = self._least_sure(), len(self.comparisons)
        coverage = "hold across all the comparisons together"
        if not self.joint:
            coverage = "hold one comparison at a time"
        note = [
            wording.meaning_of_d(one.identified.threshold_weights),
            method_note(one.settings, one.finding(), one.approximate, coverage),
        ]
        design = [self._designs()] if one.approximate else []
        notes: list[Block] = [*design, " ".join(note)]
        title = f"{count} comparisons" if count > 1 else "One comparison"
        return Answer(title, self.reading(), Table("", rows), notes, advice(one.settings))

    def _designs(self) -> Table:
        waves = []
        for group, result in self.comparisons:
            found = result.identified
            for name, sample in zip(pair_names(found.x, found.y), (found.x, found.y)):
                row = design_row(sample, result.settings, [found.nonrandom_share])
                waves.append((name if group is None else f"{group}: {name}", row))
        return design_table(dict.fromkeys(waves), self._least_sure().settings)

    def further_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for group, result in self.comparisons:
            title, finding, table, *_ = result.answer()
            title = title if group is None else f"{group}: {title}"
            blocks += [title, finding, table, *result.further_blocks()]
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
        Any other arguments of `infer`, such as `method`.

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
    to_first = checks.choice(against, "against", AGAINST)
    pairs = [
        (group, waves[0 if to_first else t - 1], waves[t])
        for group, waves in _groups(samples).items()
        for t in range(1, len(waves))
    ]
    alpha, joint = checks.option(alpha, "alpha"), checks.flag(joint, "joint")
    each = alpha / len(pairs) if joint else alpha
    method = options.get("method", PAPER)
    check_level(each, B, method)
    warn_of_design(text for group, x, y in pairs for text in design_warnings(x, y, method, group))
    options |= {"B": B, "alpha": each, "cells": cells, "progress": False}
    # A direct comparison is over before another process could start.
    processes = min(worker_count(workers), 1 if method == DIRECT else len(pairs))
    options["workers"] = worker_count(workers) // processes
    if processes > 1:
        compile_ahead(method)
    jobs = [(x, y) for _, x, y in pairs]
    runs = in_processes(partial(quietly, **options), jobs, processes, ordered=True)
    results = progress_bar(progress, iterable=runs, total=len(pairs), desc="Comparisons")
    done = tuple(Comparison(group, result) for result, (group, *_) in zip(results, pairs))
    if unsettled := [comparison.title for comparison in done if not comparison.result.settled]:
        checks.warn(wording.unsettled_for(listing(unsettled)), SearchWarning)
    return Comparisons(done, alpha, joint)


def _groups(samples: Any) -> dict[str | None, list[Sample]]:
    if not isinstance(samples, Mapping):
        samples = {None: samples}
    elif all(isinstance(sample, Sample) for sample in samples.values()):
        samples = {None: [s._replace(name=s.name or str(name)) for name, s in samples.items()]}
    groups = {}
    for group, waves in samples.items():
        if isinstance(waves, Sample) or len(waves := list(waves)) < 2:
            within = "" if group is None else f" in the group {group}"
            raise ValueError(f"samples needs at least two waves{within}.")
        group = None if group is None else str(group)
        groups[group] = named_under_group(align(*waves), group)
    return groups
