"""One item of a questionnaire: its samples, and signs that its waves are not comparable."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, permutations
from typing import Any

import numpy as np

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import BLANK, key, shown
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.display import listing
from ordinal_lib.recoding.labels import means_no_answer
from ordinal_lib.recoding.responses import Part, count_parts
from ordinal_lib.recoding.scales import MISSING, ROLES
from ordinal_lib.samples import Sample, named_with_group

from .codebook import Entry
from .layout import Header
from .request import by_subgroup
from .surveys import Survey

MANY_BLANKS = 1 / 3  # of a sample, which is more often routing than nonresponse
EXPECTED = 20  # people whom an answer should have had, for its absence not to be chance


@dataclass
class Item:
    name: str
    own: Entry  # from the codebook
    general: Entry  # from the options
    survey: Survey

    def __post_init__(self) -> None:
        self.variables = self.own.columns or [self.name] * self.survey.files
        occasions = range(len(self.survey.columns))
        self.by_occasion = list(map(self.survey.column, occasions, self.variables))
        self.columns = [column for column in self.by_occasion if column]
        self.entry = self.own.over(self.general)

    def samples(self) -> dict[str | None, list[Sample]]:
        self._check_entry()
        entry, first = self.entry, replace(self.columns[0], name=self.name)
        title = f"{entry.title} ({self.name})" if entry.title else first.question
        parts = [
            p._replace(provenance=p.provenance._replace(question=title)) for p in self._asked()
        ]
        try:
            counts = count_parts(parts, entry.order or None, entry.missing, entry.not_asked)
        except ValueError as error:
            raise ValueError(f"{error}{self._gap_in_scale()}") from error
        samples = [Sample(replace(each, scores=entry.scores)) for each in counts]
        grouped = by_subgroup([part.group for part in parts], samples, entry.labels)
        self._warn_of_rewording()
        _warn_of_blanks(self.name, samples)
        _warn_of_changed_scale(self.name, grouped)
        return {group: named_with_group(waves, group) for group, waves in grouped.items()}

    def _check_entry(self) -> None:
        if len(self.variables) != (count := len(self.survey.columns)):
            raise ValueError(
                f"{self.name} needs {count} columns, one for each wave, and has "
                f"{len(self.variables)}. List them in the codebook, with (blank) for a wave that "
                "lacks it."
            )
        each = zip(self.own.columns, self.by_occasion)
        lacking = [shown(name) for name, column in each if not column and key(name) != BLANK]
        if lacking or not self.columns:
            which = f" has {listing(lacking)}, which" if lacking else ""
            raise ValueError(
                f"{self.name}{which} matches no column of answers. Correct the name, or leave the "
                f"question out. The columns are {Header(self.survey.names).listed()}."
            )
        if 1 in (len(self.own.order), len(self.own.labels)):
            raise ValueError(
                f"{self.name} has a single answer as its order or its labels in the codebook. "
                "Separate the answers by semicolons, as in 1; 2; 3."
            )

    def _asked(self) -> list[Part]:
        """The parts in which someone got the question, if their subgroup has two such waves."""
        unasked, asked = {BLANK, *map(key, self.entry.not_asked)}, defaultdict(list)
        for part in self.survey.parts:
            if column := self.by_occasion[part.occasion]:
                if any(not column.names_of(v) & unasked for v in column.distinct(part.rows)[0]):
                    asked[key(part.group)].append(part.answering(column))
        waves = dict.fromkeys(part.name for part in self.survey.parts)
        groups = {key(part.group): part.group for part in self.survey.parts}
        left_out = [
            called(wave, group)
            for form, group in groups.items()
            for wave in waves
            if wave not in (part.name for part in asked[form])
        ]
        kept = [part for each in asked.values() if len(each) >= min(len(waves), 2) for part in each]
        if not kept:
            raise ValueError(
                f"{self.name} was not asked in {listing(left_out, 6)}, which leaves nothing to "
                "compare. Leave it out, or, if it has another name there, list its columns in the "
                "codebook."
            )
        if left_out:
            warn(
                f"{self.name} has no answers in {listing(left_out, len(left_out))}, so it was "
                "taken as not asked, and is not compared there.",
                minor=True,
            )
        return kept

    def _shared_codes(self) -> tuple[list[int], list[int]]:
        """The codes in use that only the options call no answer, and those that nothing does."""
        column, shared = self.columns[0], self.general.listed - self.own.listed
        values = chain(*(each.distinct(most=None)[0] for each in self.columns))
        codes = sorted({c for c in map(key, values) if type(c) is int and not column.is_missing(c)})
        return [c for c in codes if c in shared], [c for c in codes if c not in self.entry.listed]

    def _gap_in_scale(self) -> str:
        shared, others = self._shared_codes()
        inside = [str(c) for c in shared if others and others[0] < c < others[-1]]
        if self.entry.order or not inside:
            return ""
        return f" The options took {listing(inside)} for no answer, which its order would override."

    def warn_of_shared_codes(self, scale: Sequence[Any], mixed: bool) -> None:
        """A code that means no answer on a short scale may be an answer on a longer one. It is in
        doubt if it adjoins this scale, and either has a label or the scales are `mixed`."""
        column = self.columns[0]
        doubtful = [
            column.describe(code)
            for code in self._shared_codes()[0]
            if min(scale) - 1 <= code <= max(scale) + 1
            if (not means_no_answer(column.labels[code]) if code in column.labels else mixed)
        ]
        if doubtful:
            warn(
                f"{self.name} has {listing(doubtful)} on or next to its scale, which was taken for "
                "no answer, as in every question. Give this question's order to say whether it is."
            )

    def _warn_of_rewording(self) -> None:
        wordings = {key(each.wording): each.wording for each in self.columns if each.wording}
        if len(wordings) > 1 and not (self.own.title or self.own.columns):
            first, second, *_ = (text.replace('"', "'") for text in wordings.values())
            warn(
                f'{self.name} is "{first}" in one file and "{second}" in another. If they are the '
                "same question, give it a title in the codebook. If not, leave it out."
            )


def _warn_of_blanks(question: str, samples: Sequence[Sample]) -> None:
    rows = (row for sample in samples if sample.tally for row in sample.tally.rows)
    blanks = sum(n for value, role, n in rows if (value, role) == (shown(BLANK), ROLES[MISSING]))
    if (share := blanks / sum(sample.n for sample in samples)) > MANY_BLANKS:
        warn(
            f"{question} is blank for {share:.0%} of the people, who count as nonrespondents. If "
            "they never got the question, put (blank) under not_asked in the codebook.",
            minor=True,
        )


def _warn_of_changed_scale(question: str, grouped: dict[str | None, list[Sample]]) -> None:
    """An inferred scale spans the codes of all the waves, though some may not have offered all."""
    for group, waves in grouped.items():
        for wave, other in permutations(waves if waves[0].provenance.inferred_scale else (), 2):
            expected = other.counts * wave.counts.sum() / max(other.counts.sum(), 1)
            if unused := np.flatnonzero((wave.counts == 0) & (expected >= EXPECTED)).tolist():
                answers = listing(f'"{wave.labels[k]}"' for k in unused)
                warn(
                    f"{question} has nobody with {answers} in {called(wave.name, group)}, unlike "
                    "in another wave. If its scale changed, the waves cannot be compared. If not, "
                    "give its order."
                )
                return
