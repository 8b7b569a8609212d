"""`track`, which compares every question of a questionnaire and adjusts for their number."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.files import user_path, write_whole
from ordinal_lib.digest import Digest
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import identify
from ordinal_lib.identification.scores import NAMED_SCORES, chosen_score
from ordinal_lib.inference.direct.bounds import SignedSums, lower_problems
from ordinal_lib.inference.direct.p_values import LEAST_ALPHA, least_rejecting
from ordinal_lib.inference.infer import checked_direct_alpha, direct_bounds, infer, warn_of_designs
from ordinal_lib.inference.mean_scores import MeanComparison, compare_means, score_problems
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.settings import DIRECT, MAX_INFERENCE_CATEGORIES
from ordinal_lib.samples import Sample, link_between, linked
from ordinal_lib.studies.series import AGAINST, compare_all, pairs_of, waves_of

from .changes import Change, adjusted
from .ranking import Ranking

if TYPE_CHECKING:
    import pandas as pd


def track(
    questions: Mapping[str, Any],
    *,
    scores: str | ArrayLike | None = None,
    against: str = "previous",
    joint: bool = False,
    alpha: float = 0.05,
    nonrandom_share: float = 1,
    margin: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Tracking:
    """Compare the waves on every question, and rank the changes by their size.

    Each comparison uses the direct method, and so allows for both item nonresponse and sampling
    error. The p-values are adjusted by Holm's method over all the questions, waves and subgroups
    in this call. So the chance of calling any unchanged one significant is at most alpha, however
    the questions are correlated. Under a survey design that is approximate.

    Parameters
    ----------
    questions : dict
        For each question, its waves in order, or a dict from each subgroup to its waves, as
        `read_questions` returns them. The questions may have different scales.
    scores : str or array_like, optional
        To test one mean or share of each question, its scores as `compare_means` takes them, such
        as "rank" or "first2". By default the whole distribution is tested, as by `infer`. A
        question whose codebook gave it scores is tested on those in any case.
    against : {"previous", "first"}, default "previous"
        The wave that each later one is compared with.
    joint : bool, default False
        Whether to widen the intervals, by dividing alpha among the comparisons (Bonferroni), so
        that they are simultaneous. The verdicts are Holm's either way.
    alpha : float, default 0.05
        The family-wise error rate of the verdicts, and one minus the intervals' confidence level.
    nonrandom_share : float, default 1
        The share of the nonrespondents who may have any answers. The rest are taken to be
        missing completely at random, so 1 gives worst-case bounds and 0 a complete-case analysis.
    margin : float, optional
        The largest change that you would call negligible: D in steps, or with `scores` a
        difference in their unit. The result then says which comparisons are equivalent.
    workers : int, optional
        The number of cores to use in a long run, by default all. It never changes the result.
    progress : bool, optional
        Whether to show a progress bar. By default one appears during a long run.

    Returns
    -------
    Tracking
        The ranked comparisons. Print it, or use ``to_frame()`` or ``to_excel(path)``.

    Raises
    ------
    ValueError
        With every question that cannot be compared, such as one that the scores do not fit.

    Warns
    -----
    DataWarning
        If a survey design may lead to undercoverage. Each kind of warning is given once.

    See Also
    --------
    read_questions : Reads a questionnaire from a file.
    infer_many : Many waves of one question, by any method.

    References
    ----------
    Holm, "A Simple Sequentially Rejective Multiple Test Procedure", *Scandinavian Journal of
    Statistics* 6 (1979).

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> steady = [ol.Sample([500, 500]), ol.Sample([490, 510])]
    >>> rising = [ol.Sample([300, 400, 300]), ol.Sample([200, 400, 400])]
    >>> frame = ol.track({"steady": steady, "rising": rising}).to_frame()
    >>> frame[["question", "verdict", "direction"]].values.tolist()[0]
    ['rising', 'changed', 'up']
    """
    if not isinstance(questions, Mapping) or not questions:
        raise ValueError(
            "questions must be a dict from each question to its waves, as read_questions gives."
        )
    checks.choice(against, "against", AGAINST)
    if isinstance(scores, str):
        checks.choice(scores, "scores", NAMED_SCORES)
    alpha, joint = checks.option(alpha, "alpha"), checks.flag(joint, "joint")
    share = checks.option(nonrandom_share, "nonrandom_share")
    checks.margin(margin, math.inf, "steps" if scores is None else "the unit of the scores")

    digest, rows, jobs, doubts = Digest(), [], [], []
    for question, samples in questions.items():
        with digest.about(question := str(question)):
            pairs = pairs_of({g: _told_apart(w) for g, w in waves_of(samples).items()}, against)
            chosen = pairs[0][1].scores or scores
            for labels in dict.fromkeys(x.labels for _, x, _ in pairs):
                _check_scale(labels, chosen, margin)
            for group, x, y in pairs:
                SignedSums.of(x, y, share)  # refuses two known distributions
                rows.append((question, group))
                jobs.append((*_without_people(x, y), chosen))
            own = [*warn_of_designs(pairs, DIRECT), *_doubts_of_scores(pairs[0][1], chosen)]
            cautions = [*pairs[0][1].cautions, *((False, text) for text in own)]
            doubts += [(None if of_all else question, text) for of_all, text in cautions]
    if digest.problems:
        raise checks.Problems(digest.refusal("cannot be compared"))
    if margin and len({_unit(chosen) for *_, chosen in jobs}) > 1:
        raise ValueError(
            "One margin cannot serve questions that are measured in different units, such as steps "
            "and points. Give them all scores of one kind, or leave the margin out."
        )
    digest.warn()

    each = checked_direct_alpha(alpha / len(rows) if joint else alpha)
    options: dict[str, Any] = {"alpha": each, "nonrandom_share": share, "margin": margin}
    task = partial(_compare, steps=holm_steps(alpha, len(rows)), **options)
    done = compare_all(task, jobs, DIRECT, workers, progress)
    changes = [Change(question, group, *found) for (question, group), found in zip(rows, done)]
    return Tracking(adjusted(changes, alpha), alpha, joint, warnings=digest.merged(doubts))


def _told_apart(waves: list[Sample]) -> list[Sample]:
    """Tables and sheets know a wave by its name."""
    if not waves[1:]:
        raise ValueError(
            "There is only one wave. Give a column to split by (by), or a file for each wave. If "
            "each wave has a column of its own, list those under columns in a codebook."
        )
    if len({wave.name for wave in waves}) == len(waves):
        return waves
    return [wave._replace(name=f"{wave.name} ({t})") for t, wave in enumerate(waves, 1)]


def _doubts_of_scores(sample: Sample, scores: Any) -> list[str]:
    """Named scores are tied to the ends of the scale, which bare codes may not show."""
    first, *_, last = sample.labels
    if not (isinstance(scores, str) and scores != "rank" and sample.provenance.inferred_scale):
        return []
    if not first.isdigit() or int(first) <= (scores != "nps"):
        return []
    checks.warn(
        text := f'The scale was taken to run from code {first} to {last}, which "{scores}" relies '
        "on. If it has a code that nobody chose, or one that is no answer, give its order."
    )
    return [text]


def _unit(scores: Any) -> str:
    if isinstance(scores, str | None):
        return "steps" if scores in (None, "rank") else "points"
    return "the user's own"


def _check_scale(labels: Sequence[str], scores: Any, margin: float | None) -> None:
    if scores is not None:
        try:
            score = chosen_score(scores, labels)
        except ValueError as error:
            raise ValueError(f"{error} A codebook can give a question scores of its own.") from None
        checks.margin(margin, score.extent, score.unit.strip() or "the unit of the scores")
    elif len(labels) <= MAX_INFERENCE_CATEGORIES:
        checks.margin(margin, len(labels) - 1, "steps")
    else:
        raise ValueError(
            f"It has {len(labels)} answers, and a test of the whole distribution takes at most "
            f'{MAX_INFERENCE_CATEGORIES}. Join some in its order, or give scores, such as "rank".'
        )


def _without_people(x: Sample, y: Sample) -> tuple[Sample, Sample]:
    """Their link is all that a comparison needs, and far less to send to another process."""
    link = link_between(x, y)
    return linked(x, y, link) if link else (x._replace(origin=None), y._replace(origin=None))


def _compare(
    x: Sample, y: Sample, scores: Any, *, steps: tuple[float, float], workers: int, **options: Any
) -> tuple[Inference | MeanComparison, Interval | None, float]:
    with warnings.catch_warnings(action="ignore", category=checks.DataWarning):  # given already
        if scores is None:
            return completed(infer(x, y, method=DIRECT, **options), steps)
        return completed(compare_means(x, y, scores=scores, **options), steps)


def completed(
    result: Inference | MeanComparison, steps: tuple[float, float]
) -> tuple[Inference | MeanComparison, Interval | None, float]:
    """The result, the interval for D, and the p-value of a complete-case analysis.

    Only the verdicts of the last are used, so it is sought only between Holm's first and last
    `steps`, which is quicker.
    """
    # The result keeps its p-value, so asking here has a worker process find it.
    (x, y), p_value = result.samples(), result.p_value or 1.0
    respondents = SignedSums.of(x, y, 0)
    distance: Interval | None = None
    if isinstance(result, Inference):
        share, distance = result.identified.nonrandom_share, result.discrepancy
        problems = partial(lower_problems, respondents, np.ones(len(x.labels) - 1))
    else:
        share, problems = result.nonrandom_share, partial(score_problems, result.score)
        if len(x.labels) <= MAX_INFERENCE_CATEGORIES:
            found = identify(x, y, nonrandom_share=share)
            distance = direct_bounds(found, result.settings.alpha).discrepancy
    if not (share and (x.shares[0] or y.shares[0])):
        return result, distance, p_value
    return result, distance, least_rejecting(respondents.greatest_bound(problems), steps)


def holm_steps(alpha: float, count: int) -> tuple[float, float]:
    return max(alpha / count, LEAST_ALPHA), alpha


@dataclass(frozen=True, eq=False, repr=False)
class Tracking(Ranking):
    """The comparisons of a questionnaire, as `track` returns them.

    Attributes
    ----------
    comparisons : tuple of Change
        Each question's comparisons, the largest change first.
    alpha : float
        The family-wise error rate of the verdicts.
    joint : bool
        Whether the intervals are simultaneous over all the comparisons, or for each one.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> waves = [ol.Sample([600, 400]), ol.Sample([590, 410]), ol.Sample([400, 600])]
    >>> ol.track({"trust": waves}).to_frame().verdict.tolist()
    ['changed', 'undecided']
    """

    KIND = "tracking"

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each comparison, the largest change first.

        The levels, ``difference`` and ``size`` are among respondents. The columns that end in
        ``_low`` and ``_high`` are bounds that allow for nonresponse. ``verdict`` is "changed" if
        ``p_adjusted`` is at most alpha, and otherwise "undecided". ``obstacle`` is "nonresponse"
        or "multiple testing" if the row would be significant but for that.
        docs/questionnaires.md has the rest.
        """
        import pandas as pd

        frame = pd.DataFrame([change.frame_row() for change in self.comparisons])
        return frame.assign(coverage="joint" if self.joint else "per comparison", alpha=self.alpha)

    def to_excel(self, path: str | Path) -> None:
        """Write a workbook with the ranking, the percentages and bases, and the method.

        Parameters
        ----------
        path : str or Path
            The .xlsx file to write, or to replace.

        Returns
        -------
        None
        """
        from .workbook import workbook

        if (path := user_path(path)).suffix.lower() != ".xlsx":
            raise ValueError(f"to_excel needs the name of an .xlsx file, not {path.name}.")
        write_whole(path, workbook(self))

    def record(self) -> dict[str, Any]:
        each = [
            {
                "question": change.question,
                "group": change.group,
                "result": change.result.to_dict(),
                "discrepancy": change.discrepancy and list(change.discrepancy),
                "p_adjusted": change.p_adjusted,
                "verdict": change.verdict,
                "obstacle": change.obstacle,
            }
            for change in self.changes
        ]
        return {"alpha": self.alpha, "joint": self.joint, "comparisons": each}
