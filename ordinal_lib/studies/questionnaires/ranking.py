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

from .changes import Change

LONGEST_TITLE, LONGEST_FINDING = 44, 40  # characters, in a printed table
PLACE, SIZE, FINDING = "comparison", "size, %", "finding"  # headings of its columns
LEVELS = {
    "rank": "mean ranks, with each question's answers numbered from 1 in order",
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

    @property
    def scores(self) -> str | tuple[float, ...] | None:
        return getattr(self.changes[0].result, "scores", None)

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

    def level(self) -> str:
        return wording.level(self.alpha, any(is_approximate(*pair) for pair in self._pairs()))

    def place(self, change: Change) -> str:
        # What tells a comparison from the others of its question.
        return ": ".join(filter(None, [change.group, None if self.wave_names else change.waves]))

    def labels(self, most: int) -> list[str]:
        # Of the ranked comparisons.
        titles = short_titles(self.titles, most)
        return [
            titles[change.question] + (f", {place}" if (place := self.place(change)) else "")
            for change in self.comparisons
        ]

    def reading(self) -> str:
        """Return the result in plain sentences."""
        return f"{self.finding()} {self.assumption()}"

    def assumption(self) -> str:
        result = self.changes[0].result
        about = result.identified if isinstance(result, Inference) else result
        return wording.nonresponse(about.nonrandom_share)

    def finding(self) -> str:
        # In a sentence, a question's name is clearer than a title that was cut.
        titles, count = short_titles(self.titles, 60), len(self.changes)
        titles = {
            q: f'"{text}"' if text == self.titles[q] != q else q for q, text in titles.items()
        }

        def named(chosen: Callable[[Change], object]) -> tuple[int, str]:
            names = [
                titles[change.question] + (f" ({place})" if (place := self.place(change)) else "")
                for change in filter(chosen, self.comparisons)
            ]
            return len(names), listing(names, MOST_NAMED)

        level = f"at the {percent(self.alpha)} level, after Holm's adjustment"
        differ, names = named(lambda change: change.significant)
        parts = [f"No comparison is significant {level}."]
        if differ:
            how_many = f"{differ:,} {'is' if differ == 1 else 'are'}"
            parts = [f"Of {counted(count, 'comparison')}, {how_many} significant {level}: {names}."]
        blocked, names = named(lambda change: change.obstacle == NONRESPONSE)
        if blocked:
            how_many = f"{blocked:,} more" if differ else f"{blocked:,} of them"
            parts.append(
                f"For {how_many}, only nonresponse stands in the way, since the result would be "
                f"significant if the nonrespondents were like the rest: {names}."
            )
        if self.margin:
            names = named(lambda change: change.result.equivalent)[1] or "no comparison"
            parts.append(f"Equivalence, within {self.margin_in_words()}, is shown for {names}.")
        if any(not (change.significant or change.result.equivalent) for change in self.changes):
            parts.append("An inconclusive result does not mean that there is no difference.")
        return " ".join(parts)

    def margin_in_words(self) -> str:
        if self.scores is None:
            return f"the margin of {self.margin:g} steps for D"
        return f"the margin of {self.margin:g}{self.changes[0].row.score.unit} for the difference"

    def compared(self) -> str:
        parts = [counted(len(self.titles), "question")]
        if self.wave_names:
            parts.append(" compared with ".join(self.wave_names[::-1]))
        if groups := dict.fromkeys(change.group for change in self.changes if change.group):
            parts.append(f"within {listing(groups, MOST_NAMED)}")
        return ", ".join(parts)

    def table(self, longest: int = LONGEST_TITLE, finding: int = LONGEST_FINDING) -> Table:
        titles, names = short_titles(self.titles, longest), self.wave_names
        places = [PLACE] if any(map(self.place, self.changes)) else []
        numbers = SIZE, "bounds on difference", "bounds on D", "adjusted p"
        rows = [["", *places, *(names or ["levels"]), *numbers, FINDING]]
        for change in self.comparisons:
            (score, _, bounds), distance, size = change.row, change.discrepancy, change.size
            levels = list(map(score.level, change.result.samples()))
            row = [titles[change.question], *(self.place(change) for _ in places)]
            row += levels if names else [" vs ".join(levels[::-1])]
            row += ["none" if size is None else f"{size:.1f}", printed(score, bounds)]
            row += [from_to(distance, 3, outwards=True) if distance else "not computed"]
            row += [printed_p(change.p_adjusted, self.alpha), shortened(change.headline(), finding)]
            rows.append(row)
        return Table("", rows)

    def explanations(self) -> dict[str, str]:
        scores, pairs = self.scores or "rank", self._pairs()
        if isinstance(scores, str):
            levels = LEVELS[scores]
        else:
            levels = f"means of the scores {listing(map('{:g}'.format, scores), len(scores))}"
        names = self.wave_names or ("the earlier one", "the later sample")
        size = "D" if self.scores is None else "the difference"
        reading = (
            f"The levels are {levels}, among respondents, and a difference is {names[1]} minus "
            f"{names[0]}. {wording.meaning_of_d([1])} Rows are ranked by size, which is {size} "
            "among respondents, as a percentage of the most that the question's scale allows."
        )
        settings, coverage = self.changes[0].result.settings, "per-comparison"
        method = method_notes(settings, pairs, "jointly valid" if self.joint else coverage)
        inferred = {c.question: None for c in self.changes if _is_inferred(c.result.samples())}
        if 0 < len(inferred) < len(self.titles):
            method.append(
                f"For {listing(inferred)} the scale was inferred from the data, which assumes "
                "that there are no other answers."
            )
        data = wording.about_the_data(pairs)
        notes = {"Levels and size": reading, "Multiple testing": self._coverage()}
        notes |= {"Nonresponse": self.assumption(), "Data": " ".join(data)}
        return {
            topic: text for topic, text in (notes | {"Method": " ".join(method)}).items() if text
        }

    def _coverage(self) -> str:
        claim = "distributions are the same" if self.scores is None else "levels are equal"
        about = "about " if any(is_approximate(*pair) for pair in self._pairs()) else ""
        text = (
            f"Holm's adjustment covers the {counted(len(self.changes), 'test')} in this table, and "
            f"no others. Each tests whether the two {claim}, and the chance that any is wrongly "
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
        return text if self.scores is None else text + apart

    def answer(self) -> Answer:
        return Answer(
            self.compared(), self.finding(), self.table(), [*self.explanations().values()]
        )

    def to_latex(self) -> str:
        """Return the ranking and its assumptions as LaTeX with no packages."""
        # A page is too narrow for every column, so each title has a line of its own.
        header, *body = self.table().rows
        kept = [at for at, name in enumerate(header) if at and name not in (PLACE, SIZE, FINDING)]
        rows = [["", *(header[at] for at in kept)]]
        for label, row in zip(self.labels(140), body):
            rows += [[f"{label}: {row[-1]}"], ["", *(row[at] for at in kept)]]
        caption = ". ".join(filter(None, [self.title, self.headed(self.compared())]))
        note = " ".join([*self.explanations().values(), *self.warnings])
        return as_latex(caption, [Table("", rows)], note)

    def further_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for change in self.comparisons:
            heading, *rest = change.blocks()
            blocks += [[change.title, str(heading)], *rest]
        return blocks


def _is_inferred(samples: Iterable[Sample]) -> bool:
    return all(sample.provenance.inferred_scale for sample in samples)
