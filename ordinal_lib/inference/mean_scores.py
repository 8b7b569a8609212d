"""`compare_means` and its result: the direct method, for one score (docs/direct.md, step 9)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib.display import Block, Table
from ordinal_lib.identification import wording
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import intervals_to_list
from ordinal_lib.identification.scores import Score, chosen_score
from ordinal_lib.identification.summary import Row, Summary, printed
from ordinal_lib.results import Answer, Result, samples_to_dict
from ordinal_lib.samples import Sample, align, is_approximate, pair_names

from .direct import p_values
from .direct.bounds import Problems, SignedSums, two_sided
from .infer import checked_direct_alpha, warn_of_designs
from .settings import DIRECT, Settings, check_size
from .wording import design_note, is_equivalent, method_notes, p_value_note, with_equivalence

if TYPE_CHECKING:
    import pandas as pd


def compare_means(
    x: Sample,
    y: Sample,
    *,
    scores: str | ArrayLike = "rank",
    alpha: float = 0.05,
    nonrandom_share: float = 1,
    margin: float | None = None,
) -> MeanComparison:
    """Compare two samples on one mean or share, with a confidence interval and a p-value.

    The interval is for y's mean less x's, and allows for both item nonresponse and sampling error.
    For simple random samples, whether independent or the same people twice, its coverage is at
    least 1 - alpha at every sample size, provided that any `nonrandom_share` below 1 is true of
    them. With survey weights, clusters or samples that partly overlap, it is approximate.

    Choose the scale and the scores before you see any result. To look at several shares and the
    mean rank together, use ``infer(x, y, method="direct")``, whose bounds are simultaneous.

    Parameters
    ----------
    x, y : Sample
        Two samples on one scale, of any kind that the direct method takes: see `infer`.
    scores : str or array_like, default "rank"
        A number for each of the K answers, or one of these names. "rank" is 1 to K. "first",
        "first2", "last" and "last2" are the share who gave the first or the last one or two
        answers, in percent. "nps" is the net promoter score, from -100 to 100, of a scale that
        runs from 0 to 10.
    alpha : float, default 0.05
        One minus the confidence level.
    nonrandom_share : float, default 1
        The share of the nonrespondents who may have any answers. The rest are taken to be
        missing completely at random, so 1 gives worst-case bounds and 0 a complete-case analysis.
    margin : float, optional
        The largest difference that you would call negligible, in the unit of the scores, which for
        a share is percentage points.

    Returns
    -------
    MeanComparison
        The confidence interval is ``.difference``. Print the result for a summary.

    Raises
    ------
    TypeError
        If x or y is not a Sample.
    ValueError
        If the samples are on different scales, the scores do not fit the scale or are all equal,
        or the margin is not a positive number.

    Warns
    -----
    DataWarning
        If a survey design may lead to undercoverage, or the margin spans the whole scale.

    See Also
    --------
    infer : Simultaneous bounds on the whole distribution.

    References
    ----------
    docs/direct.md has the derivation, which rests on a theorem of Vlassis and Thomas (arXiv
    2607.08415).

    Examples
    --------
    The share who give the first answer is 1.7 to 7.7 percentage points higher in y.

    >>> import ordinal_lib as ol
    >>> x, y = ol.Sample([538, 1184, 317], missing=5), ol.Sample([786, 1403, 341], missing=8)
    >>> result = ol.compare_means(x, y, scores="first")
    >>> [round(end, 1) for end in result.difference], round(result.p_value, 3)
    ([1.7, 7.7], 0.001)
    """
    x, y = align(x, y)
    score, alpha = chosen_score(scores, x.labels), checked_direct_alpha(alpha)
    share = checks.option(nonrandom_share, "nonrandom_share")
    margin = checks.margin(margin, score.extent, score.unit.strip() or "the unit of the scores")
    check_size(max(x.n, y.n))
    doubts = warn_of_designs([(None, x, y)], DIRECT)
    sums = SignedSums.of(x, y, share)
    low, negated_high = (score.extent * sums.least(*score_problems(score, alpha))).tolist()
    bound_at = sums.greatest_bound(partial(score_problems, score))
    p_value = p_values.p_value(bound_at, alpha, max(low, negated_high) > 0)
    scores = scores if isinstance(scores, str) else score.values
    settings = Settings(method=DIRECT, alpha=alpha, margin=margin)
    difference = Interval(low, -negated_high)
    return MeanComparison(x, y, scores, share, settings, difference, p_value, warnings=doubts)


def score_problems(score: Score, alpha: float) -> Problems:
    """The difference in means is the sum of the CDF differences, each times the rise in the score
    at its threshold. It is in units of the scores' range, so that nothing can overflow."""
    return two_sided(np.diff(score.values)[None] / score.extent, alpha)


@dataclass(frozen=True, eq=False, repr=False)
class MeanComparison(Result):
    """Two samples compared on one mean or share, as `compare_means` returns them.

    Attributes
    ----------
    difference : Interval
        The confidence interval for y's mean less x's. Under a survey design it is approximate.
    p_value : float
        For "the two means are equal". It is at most alpha exactly when `difference` excludes zero.
    equivalent : bool or None
        Whether `difference` lies within the margin on both sides. None if none was given.
    identified : Interval
        The sharp plug-in bounds on the difference, which allow for item nonresponse alone.
    means : (Interval, Interval)
        The same for x's mean and for y's.
    x, y : Sample
        The samples, on one scale.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> result = ol.compare_means(ol.Sample([30, 60], missing=10), ol.Sample([50, 50]))
    >>> [[round(end, 2) for end in mean] for mean in result.means]
    [[1.6, 1.7], [1.5, 1.5]]
    """

    KIND = "means"

    x: Sample
    y: Sample
    scores: str | tuple[float, ...]
    nonrandom_share: float
    settings: Settings
    difference: Interval
    p_value: float

    @property
    def score(self) -> Score:
        return chosen_score(self.scores, self.x.labels)

    @property
    def means(self) -> tuple[Interval, ...]:
        """Plug-in bounds on x's mean and on y's."""
        return tuple(self.score.mean(sample, self.nonrandom_share) for sample in self.samples())

    @property
    def identified(self) -> Interval:
        """Plug-in bounds on y's mean less x's."""
        return self.score.difference(self.x, self.y, self.nonrandom_share)

    @property
    def equivalent(self) -> bool | None:
        """Whether the confidence interval lies within the margin, if there is one."""
        return is_equivalent(self.difference, self.settings.margin)

    def samples(self) -> tuple[Sample, Sample]:
        return self.x, self.y

    def summary(self) -> Summary:
        level = wording.level(self.settings.alpha, is_approximate(self.x, self.y))
        return Summary(self.x, self.y, self.nonrandom_share, level)

    def kind(self) -> str:
        return self.settings.kind(is_approximate(self.x, self.y))

    def reading(self) -> str:
        """Return the result in plain sentences, to start a paragraph from."""
        answer, summary, score = self.answer(), self.summary(), self.score
        interval = printed(score, self.difference)
        numbers = f"With {summary.level}, the difference is {interval}{score.unit}."
        if not wording.sign(self.difference):  # a significant finding has the levels already
            first, second = pair_names(self.x, self.y)
            before, after = (score.level(sample) + score.symbol for sample in self.samples())
            numbers += (
                f" Among respondents, {score.name} is {after} for {second} and {before} for "
                f"{first}."
            )
        heading = summary.introduction(self.subject())
        assumption = wording.nonresponse(self.nonrandom_share)
        return " ".join([heading, answer.finding, numbers, assumption, *answer.notes[1:]])

    def to_frame(self) -> pd.DataFrame:
        """Return one row: the interval, plug-in bounds, the respondents' levels and the p-value."""
        import pandas as pd

        row: dict[str, Any] = {"quantity": self.score.heading}
        row |= {"source": self.x.name, "target": self.y.name, **self.difference._asdict()}
        each = zip(("plug_in", "source", "target"), (self.identified, *self.means))
        for name, (low, high) in each:
            row |= {f"{name}_low": low, f"{name}_high": high}
        row["source_level"], row["target_level"] = map(self.score.among_respondents, self.samples())
        row |= {"p_value": self.p_value, "equivalent": self.equivalent, "kind": self.kind()}
        return pd.DataFrame([row])

    def record(self) -> dict[str, Any]:
        return {
            "settings": {
                "scores": self.scores if isinstance(self.scores, str) else list(self.scores),
                "alpha": self.settings.alpha,
                "nonrandom_share": self.nonrandom_share,
                "margin": self.settings.margin,
            },
            **samples_to_dict(self.samples()),
            "means": intervals_to_list(self.means),
            "identified": list(self.identified),
            "confidence": {
                "kind": self.kind(),
                "difference": list(self.difference),
                "p_value": self.p_value,
                "equivalent": self.equivalent,
            },
        }

    def answer(self) -> Answer:
        x, y, share, settings = self.x, self.y, self.nonrandom_share, self.settings
        summary = self.summary()
        row = Row(self.score, self.identified, self.difference)
        p_value = p_value_note(self.p_value, settings.alpha)
        verdict = summary.inconclusive(row.plug_in, row, p_value, f" in {row.score.name}")
        if row.sign:
            verdict = summary.significant("The difference is significant", p_value, [row])
        verdict = with_equivalence(
            verdict,
            self.equivalent,
            self.difference,
            settings.margin,
            row.score.unit,
            "the difference",
        )
        notes = [
            f"{summary.note()} {wording.nonresponse(share)}",
            *design_note(x, y, settings, [share], score_problems(row.score, settings.alpha)),
            *method_notes(settings, [(x, y)], ""),
        ]
        return Answer(summary.compared(), verdict, summary.table([row]), notes)

    def further_blocks(self) -> list[Block]:
        scores = zip(self.x.labels, map("{:g}".format, self.score.values))
        return [Table("The score of each answer", [("answer", "score"), *scores])]
