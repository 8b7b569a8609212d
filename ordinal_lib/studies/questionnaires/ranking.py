"""The comparisons of a questionnaire, ranked by size, and what is said of them together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from ordinal_lib.display import (
    Block,
    Table,
    as_latex,
    counted,
    from_to,
    listing,
    percent,
    shortened,
)
from ordinal_lib.identification import wording
from ordinal_lib.identification.summary import NONRESPONSE, printed
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.wording import method_notes, printed_p
from ordinal_lib.results import Answer, Result, shared_fact
from ordinal_lib.samples import Sample, is_approximate, pair_names
from ordinal_lib.studies.series import MOST_NAMED

from .changes import IF_LIKE_THE_REST, Change

TITLE = "Changes in the answers"  # of a report that has no other
LONGEST_TITLE, LONGEST_FINDING = 44, 40  # characters, in a printed table
LEVELS = {
    "rank": "means, with each question's answers numbered from 1 unless they are numbers already",
    "first": "the percentages who gave the first answer",
    "first2": "the percentages who gave one of the first two answers",
    "last": "the percentages who gave the last answer",
    "last2": "the percentages who gave one of the last two answers",
    "nps": "net promoter scores",
}


def short_titles(titles: dict[str, str], most: int) -> dict[str, str]:
    """Each question's title, followed by its name if the title is cut or another has it too."""
    times = Counter(titles.values())
    return {
        question: title
        if title == question or (len(title) <= most and times[title] == 1)
        else f"{shortened(title, max(most - len(question) - 3, most // 2))} ({question})"
        for question, title in titles.items()
    }


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Result):
    changes: tuple[Change, ...]  # in the questionnaire's order
    alpha: float
    joint: bool

    @cached_property
    def comparisons(self) -> tuple[Change, ...]:
        """Each question's comparisons, the largest change first."""
        return tuple(sorted(self.changes, key=lambda change: -round(change.size or 0, 9)))

    @property
    def titles(self) -> dict[str, str]:
        return {change.question: change.title for change in self.changes}

    @cached_property
    def measures(self) -> set[str | tuple[float, ...]]:
        # The scores of the rows' levels.
        return {change.scores or "rank" for change in self.changes}

    def tested(self, distributions: str, scores: str) -> str:
        # The words for a test of whole distributions, or those for a test of scores, or both.
        kinds = {change.scores is None for change in self.changes}
        if len(kinds) > 1:
            return f"{distributions}, or for a question with scores {scores}"
        return distributions if kinds.pop() else scores

    @property
    def margin(self) -> float | None:
        return self.changes[0].result.settings.margin

    @cached_property
    def has_groups(self) -> bool:
        return any(change.group for change in self.changes)

    @cached_property
    def wave_names(self) -> tuple[str, str] | None:
        # If every comparison is of the same two.
        first, *others = {pair_names(*pair) for pair in self._pairs()}
        return None if others else first

    def samples(self) -> list[Sample]:
        return [sample for pair in self._pairs() for sample in pair]

    def _pairs(self) -> list[tuple[Sample, Sample]]:
        return [change.result.samples() for change in self.changes]

    def subject(self) -> str:
        where = shared_fact(self.samples(), "where")
        return where and f"Only those with {where}"

    @cached_property
    def approximate(self) -> bool:
        return any(is_approximate(*pair) for pair in self._pairs())

    def level(self) -> str:
        return wording.level(self.alpha, self.approximate)

    def difference_in_words(self) -> str:
        first, second = self.wave_names or ("the first", "the second wave")
        return f"{second} minus {first}"

    def place(self, change: Change) -> str:
        # What tells a comparison from the others of its question.
        return ": ".join(filter(None, [change.group, None if self.wave_names else change.waves]))

    def labels(self, most: int) -> list[str]:
        # Of the ranked comparisons.
        titles = short_titles(self.titles, most)
        return [
            titles[change.question] + (f" [{place}]" if (place := self.place(change)) else "")
            for change in self.comparisons
        ]

    def reading(self) -> str:
        """Return the result in plain sentences."""
        return f"{self.finding()} {self.assumption()}"

    def assumption(self) -> str:
        result = self.changes[0].result
        about = result.identified if isinstance(result, Inference) else result
        return wording.nonresponse(about.nonrandom_share)

    def finding(self, with_names: bool = True) -> str:
        # In a sentence, a question's name is clearer than a title that was cut.
        titles, whole = short_titles(self.titles, 100), self.titles
        titles = {q: f'"{text}"' if text == whole[q] != q else q for q, text in titles.items()}

        def named(chosen: Callable[[Change], object]) -> tuple[int, str]:
            names = [
                titles[change.question] + (f" ({place})" if (place := self.place(change)) else "")
                for change in filter(chosen, self.comparisons)
            ]
            most = MOST_NAMED + (len(names) == MOST_NAMED + 1)
            return len(names), f": {listing(names, most)}." if names and with_names else "."

        level = f"at the {percent(self.alpha)} level, after Holm's adjustment"
        differ, names = named(lambda change: change.significant)
        total = counted(len(self.changes), "comparison")
        parts = [f"No comparison is significant {level}."]
        if differ:
            how_many = f"{differ:,} {'are' if differ > 1 else 'is'}"
            parts = [f"Of {total}, {how_many} significant {level}{names}"]
        blocked, names = named(lambda change: change.obstacle == NONRESPONSE)
        if blocked:
            how_many = f"{blocked:,} more" if differ else f"{blocked:,} of them"
            ending = f", since {IF_LIKE_THE_REST}{names}" if with_names else "."
            parts.append(f"For {how_many}, only nonresponse stands in the way{ending}")
        if self.margin and with_names:
            alike, names = named(lambda change: change.result.equivalent)
            margin = self.margin_in_words()
            parts.append(f"Equivalence, within {margin}, is shown for {alike or 'none'}{names}")
        if with_names and not all(c.significant or c.result.equivalent for c in self.changes):
            parts.append("An inconclusive result does not mean that there is no difference.")
        return " ".join(parts)

    def margin_in_words(self) -> str:
        unit = " steps" if self.measures == {"rank"} else self.changes[0].row.score.unit
        return f"the margin of {self.margin:g}{unit}"

    def compared(self) -> str:
        parts = [counted(len(self.titles), "question")]
        if self.wave_names:
            parts.append(" compared with ".join(self.wave_names[::-1]))
        if groups := dict.fromkeys(change.group for change in self.changes if change.group):
            parts.append(f"within {listing(groups, MOST_NAMED)}")
        return ", ".join(parts)

    def table(self, longest: int = LONGEST_TITLE, finding: int = LONGEST_FINDING) -> Table:
        titles, names = short_titles(self.titles, longest), self.wave_names or ("first", "second")
        has_places, rows = any(map(self.place, self.changes)), []
        headings = {change.row.score.heading for change in self.changes}
        has_measures = len(headings) > 1 and self.measures != {"rank"}
        for change in self.comparisons:
            (score, _, bounds), distance = change.row, change.discrepancy
            difference, size = change.difference, change.size
            row = [("", titles[change.question])]
            row += [("comparison", self.place(change))] * has_places
            row += [("finding", shortened(change.headline(), finding))]
            row += [("measure", shortened(score.heading, finding))] * has_measures
            row += zip(names, map(score.level, change.result.samples()))
            row += [
                (
                    "difference",
                    "none" if difference is None else f"{difference:+z.{score.digits}f}",
                ),
                ("bounds on difference", printed(score, bounds)),
                ("bounds on D", from_to(distance, 3, outwards=True) if distance else "none"),
                ("adjusted p", printed_p(change.p_adjusted, self.alpha)),
                ("size", "none" if size is None else f"{size:.1f}%"),
            ]
            rows.append([cell for _, cell in row])
        return Table("", [[heading for heading, _ in row], *rows])

    def explanations(self) -> dict[str, str]:
        (scores, *others), pairs = self.measures, self._pairs()
        if others:
            levels = "those of each row's measure"
        elif isinstance(scores, str):
            levels = LEVELS[scores]
        else:
            levels = f"means of the scores {listing(map('{:g}'.format, scores), len(scores))}"
        difference = self.difference_in_words()
        reading = (
            f"The levels, among respondents, are {levels}. A difference is {difference}. "
            f"{wording.meaning_of_d([1])} Rows are ranked by size, which is "
            f"{self.tested('D', 'the difference')}, among respondents and as a percentage of the "
            "most that the question's scale allows."
        )
        settings, coverage = self.changes[0].result.settings, "per-comparison"
        method = method_notes(settings, pairs, "jointly valid" if self.joint else coverage)
        inferred = {c.question: None for c in self.changes if _is_inferred(c.result.samples())}
        if 0 < len(inferred) < len(self.titles):
            method.append(
                f"For {listing(inferred)} the scale was inferred from the data, which assumes "
                "that there are no other answers."
            )
        notes = {"Levels and size": reading, "Multiple testing": self._coverage()}
        data, times = wording.about_the_data(pairs), Counter(c.question for c in self.changes)
        if fewer := [question for question in times if times[question] < max(times.values())]:
            data.append(f"Some waves or subgroups have no comparison for {listing(fewer)}.")
        notes |= {"Nonresponse": self.assumption(), "Data": " ".join(data)}
        notes["Method"] = " ".join(method)
        return {topic: text for topic, text in notes.items() if text}

    def cautions(self) -> list[str]:
        count = counted(len(self.warnings), "warning")
        return [f"See the details for {count} about the data."] if self.warnings else []

    def _coverage(self) -> str:
        claim = self.tested(
            "that the two distributions are the same", "that the two levels are equal"
        )
        about = "about " if self.approximate else ""
        text = (
            f"Holm's adjustment covers the {counted(len(self.changes), 'test')} in this table, and "
            f"no others. Each tests {claim}. The chance that any is wrongly "
            f"called significant is at most {about}{percent(self.alpha)}, however the questions "
            "are correlated. It does not cover the ranking"
        )
        rest = f"the directions{', equivalence' if self.margin else ''} or the bounds"
        if self.joint:
            text += (
                f". The bounds have {self.level()} for all the comparisons together (Bonferroni), "
                "so a significant row can have bounds that include zero."
            )
        else:
            text += (
                f", {rest}. The bounds have {self.level()} for each comparison alone, so an "
                "inconclusive row can have bounds that exclude zero."
            )
        apart = " That level holds for the difference and for D separately."
        return text + apart * any(change.scores is not None for change in self.changes)

    def answer(self) -> Answer:
        return Answer(
            self.compared(), self.finding(), self.table(), [*self.explanations().values()]
        )

    def to_latex(self) -> str:
        """Return the ranking and its assumptions as LaTeX with no packages."""
        # A page is too narrow for every column, so each title has a line of its own.
        header, *body = self.table().rows
        kept = [-7, -6, -4, -3, -2]  # the two levels, the two pairs of bounds, and the p-value
        rows = [["", *(header[at] for at in kept)]]
        for label, change, row in zip(self.labels(140), self.comparisons, body):
            measure = f" ({change.row.score.heading})" * ("measure" in header)
            rows += [[f"{label}{measure}: {change.headline()}"], ["", *(row[at] for at in kept)]]
        note = " ".join([*self.explanations().values(), *self.warnings])
        return as_latex(self.caption(self.compared()), [Table("", rows)], note)

    def further_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for change in self.comparisons:
            heading, *rest = change.blocks()
            blocks += [[change.title, str(heading)], *rest]
        return blocks


def _is_inferred(samples: Iterable[Sample]) -> bool:
    return all(sample.provenance.inferred_scale for sample in samples)
