"""One comparison among many, whose verdict depends on the others through Holm's adjustment."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib.display import Block
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import CHANGED, INCONCLUSIVE
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.scores import Score
from ordinal_lib.identification.summary import NONRESPONSE, Row, Summary
from ordinal_lib.inference.mean_scores import MeanComparison
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.wording import p_value_note, with_equivalence
from ordinal_lib.samples import Sample, is_approximate, pair_names
from ordinal_lib.transport import discrepancy

MULTIPLE_TESTING = "multiple testing"
IF_LIKE_THE_REST = "the result would be significant if the nonrespondents were like the rest"


class Change(NamedTuple):
    """One question's comparison of two waves, as a row of `Tracking`.

    Attributes
    ----------
    question : str
        The question's name.
    group : str or None
        The subgroup, if there are any.
    result : Inference or MeanComparison
        What `infer` or `compare_means` gives for this pair, with no adjustment of its p-value.
    p_adjusted : float
        The p-value after Holm's adjustment.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> table = ol.track({"trust": [ol.Sample([600, 400]), ol.Sample([400, 600])]})
    >>> table.comparisons[0].question
    'trust'
    """

    question: str
    group: str | None
    result: Inference | MeanComparison
    discrepancy: Interval | None  # None if the scale is too long for a bound on D
    p_complete_case: float  # accurate only where it could change a verdict
    p_adjusted: float = 1
    significant_among_respondents: bool = False
    alpha: float = 0  # for all the comparisons together

    @property
    def title(self) -> str:
        return title_of(self.question, self.result.samples()[0])

    @property
    def waves(self) -> str:
        return " to ".join(pair_names(*self.result.samples()))

    @property
    def scores(self) -> str | tuple[float, ...] | None:
        return getattr(self.result, "scores", None)

    @property
    def p_value(self) -> float:
        return self.result.p_value or 1.0

    @property
    def verdict(self) -> str:
        return CHANGED if self.significant else INCONCLUSIVE

    @property
    def significant(self) -> bool:
        return self.p_adjusted <= self.alpha

    @property
    def obstacle(self) -> str | None:
        """What would have to go for an inconclusive result to be significant."""
        if self.significant:
            return None
        if self.significant_among_respondents and any(s.shares[0] for s in self.result.samples()):
            return NONRESPONSE
        return MULTIPLE_TESTING if self.p_value <= self.alpha else None

    @property
    def row(self) -> Row:
        """The bounds on the difference in the chosen score, or else in mean rank."""
        row = self._own_row()
        if (
            self.scores in (None, "rank")
            and (first := _first_number(self.result.samples()[0].labels)) != 1
        ):
            values = tuple(value - 1 + first for value in row.score.values)
            score = Score(values, f"Mean, {first} to {values[-1]:g}", "the mean")
            return row._replace(score=score)
        return row

    def _own_row(self) -> Row:
        if isinstance(result := self.result, MeanComparison):
            return Row(result.score, result.identified, result.difference)
        return result.identified.mean_row(result.finding())

    def difference_in(self, score: Score) -> float | None:
        # Among respondents.
        first, second = map(score.among_respondents, self.result.samples())
        return None if first is None or second is None else second - first

    @property
    def difference(self) -> float | None:
        return self.difference_in(self.row.score)

    @property
    def distance(self) -> float | None:
        """D among respondents."""
        first, second = (sample.shares[1:] for sample in self.result.samples())
        if not (first.any() and second.any()):
            return None
        return discrepancy(first / first.sum(), second / second.sum())

    @property
    def size(self) -> float | None:
        """What was tested, among respondents, in percent of the most that the scale allows."""
        amount = self.distance if self.scores is None else self.difference
        return amount and 100 * abs(amount) / self.row.score.extent

    @property
    def direction(self) -> str | None:
        if not self.significant:
            return None
        if isinstance(self.result, Inference):
            return self.result.finding().direction
        return {1: "up", -1: "down"}.get(self.row.sign)

    def telling_rows(self) -> list[Row]:
        """The largest significant difference in each direction, if there is any."""
        if isinstance(result := self.result, Inference):
            rows = result.identified.telling_rows(result.finding())
            return [row if row.score.symbol else self.row for row in rows]
        return [self.row] if self.row.sign else []

    def headline(self) -> str:
        """The verdict in a few words."""
        result, labels = self.result, self.result.samples()[0].labels
        if not self.significant:
            text = f"inconclusive ({self.obstacle})" if self.obstacle else "inconclusive"
        elif self.direction in (None, "both"):
            text = "both directions" if self.direction else "differ"
        elif self.row.sign and self.scores in (None, "rank"):
            text = f'towards "{labels[-1 if self.row.sign > 0 else 0]}"'
        elif (row := self.telling_rows()[0]).score.symbol:  # a share
            text = f"{'more' if row.sign > 0 else 'fewer'} {row.score.heading.removesuffix(', %')}"
        else:
            text = "higher" if row.sign > 0 else "lower"
        if result.equivalent:
            return f"{text}, but negligible" if self.significant else "equivalent"
        return text

    def sentences(self) -> str:
        result, (x, y), alpha = self.result, self.result.samples(), self.alpha
        adjusted = p_value_note(self.p_adjusted, alpha, "adjusted p")
        if isinstance(result, Inference):
            share, bounds, what = result.identified.nonrandom_share, result.discrepancy, "D"
        else:
            share, bounds, what = result.nonrandom_share, result.difference, "the difference"
        unit = " steps" if isinstance(result, Inference) else result.score.unit
        text = f"The comparison is inconclusive{adjusted}, {wording.NOT_THE_SAME}."
        if self.significant:
            summary = Summary(x, y, share, wording.level(alpha, is_approximate(x, y)))
            text = summary.significant(
                "The difference is significant", adjusted, self.telling_rows()
            )
        elif self.obstacle == NONRESPONSE:
            text += f" But {IF_LIKE_THE_REST}."
        elif self.obstacle:
            alone = p_value_note(self.p_value, alpha)
            text += f" It would be significant if it were the only test{alone}."
        return with_equivalence(text, result.equivalent, bounds, result.settings.margin, unit, what)

    def blocks(self) -> list[Block]:
        compared, _, table, *_ = self.result.answer()
        heading = compared if self.group is None else f"{self.group}: {compared}"
        # The mean's row, with the answers numbered as in the ranking.
        score, own = self.row.score, self._own_row().score.heading
        start = [score.heading, *map(score.level, self.result.samples())]
        rows = [[*start, *row[3:]] if row[0] == own else row for row in table.rows]
        return [heading, self.sentences(), table._replace(rows=rows)]

    def frame_row(self) -> dict[str, Any]:
        (x, y), (score, plug_in, bounds) = self.result.samples(), self.row
        row: dict[str, Any] = {"question": self.question, "title": self.title, "group": self.group}
        row |= {"source": x.name, "target": y.name, "quantity": score.heading}
        row["source_level"], row["target_level"] = map(score.among_respondents, (x, y))
        row |= {"difference": self.difference}
        for name, ends in ("difference", bounds), ("discrepancy", self.discrepancy):
            row[f"{name}_low"], row[f"{name}_high"] = ends or (np.nan, np.nan)
        row |= {"size": self.size, "p_value": self.p_value, "p_adjusted": self.p_adjusted}
        row |= {"verdict": self.verdict}
        row |= {"direction": self.direction, "obstacle": self.obstacle}
        row |= {"equivalent": self.result.equivalent}
        row["difference_plug_in_low"], row["difference_plug_in_high"] = plug_in
        row |= {"n_source": x.n, "n_target": y.n}
        row |= {"missing_source": x.missing, "missing_target": y.missing}
        return row | {"kind": self.result.settings.kind(is_approximate(x, y))}


def _first_number(labels: Sequence[str]) -> int:
    """What to number the first answer: 1, unless most are numbers themselves, as from 0 to 10."""
    numbers = {k: re.match(r"-?\d+(?![\d.,])", label) for k, label in enumerate(labels)}
    firsts = [int(number[0]) - k for k, number in numbers.items() if number]
    return firsts[0] if 2 * len(firsts) > len(labels) and len(set(firsts)) == 1 else 1


def title_of(question: str, sample: Sample) -> str:
    """The question's wording, if the sample came with one, or else its name."""
    described, ending = sample.provenance.question or "", f" ({question})"
    return described.removesuffix(ending) if described.endswith(ending) else question


def holm(p_values: ArrayLike) -> list[float]:
    """The least of m p-values is multiplied by m, the next by m - 1, and so on, and none may come
    out below an earlier one."""
    order = np.argsort(given := np.asarray(p_values, float), kind="stable")
    raised = np.maximum.accumulate(given[order] * np.arange(len(order), 0, -1)).clip(max=1)
    # Rounded, so that m times alpha / m is alpha.
    return [float(f"{p:.12g}") for p in raised[np.argsort(order)]]


def adjusted(changes: Sequence[Change], alpha: float) -> tuple[Change, ...]:
    own = holm([change.p_value for change in changes])
    complete_case = holm([change.p_complete_case for change in changes])
    return tuple(
        change._replace(p_adjusted=p, significant_among_respondents=q <= alpha, alpha=alpha)
        for change, p, q in zip(changes, own, complete_case)
    )
