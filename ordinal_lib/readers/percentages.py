"""Tables of published percentages, with the base of each column."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import Key, as_list, key, shown
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.counts import Counts
from ordinal_lib.recoding.labels import words
from ordinal_lib.recoding.percentages import published
from ordinal_lib.recoding.scales import MISSING, NOT_ASKED, ROLES
from ordinal_lib.recoding.table_checks import CountTable, is_summary, is_total, names_a_subtotal
from ordinal_lib.recoding.tables import count_table
from ordinal_lib.samples import MAX_COUNT, Sample, from_published

from .cells import figure, holding, text_of, whole_number
from .grids import without_margin
from .layout import Row

KNOWN = "known"  # in place of a base
SCALE = 10**6  # which makes the figures whole, so that the rows are recoded as those of counts are
LEAST_CENSUS = 1000  # whole numbers that add up to more cannot be meant as percentages

NEARLY_100 = 80, 120

_BASE = re.compile(
    r"\b(bases?|basis|n|sample|respondents|interviews|observations|unwtd|(un)?weighted|fallzahl"
    r"|effectifs)\b"
)
_KINDS_OF_BASE = {
    "unweighted": re.compile(r"\b(unweighted|unwtd|ungewichtet)\b"),
    "effective": re.compile(r"\beffective\b"),
    "weighted": re.compile(r"\b(weighted|gewichtet)\b"),
    "plain": _BASE,
}
_AROUND_A_BASE = re.compile(r"(?i)n ?=|[()]")


class Poll:
    """A table's rows, sorted into its answers and its bases."""

    def __init__(
        self, table: CountTable, rows: list[Row], listed: Collection[Key], decimal_comma: bool
    ) -> None:
        self.table, self.decimal_comma = table, decimal_comma
        self.bases: dict[str, list[Row]] = defaultdict(list)
        answers = []
        for row in rows:
            free, label = key(row[0]) not in listed, words(row[0])
            if free and is_summary(row[0]) and _BASE.search(label):
                kind = next(kind for kind, says in _KINDS_OF_BASE.items() if says.search(label))
                self.bases[kind].append(row)
            elif not (free and is_total(row[0])):  # the answers must add up anyway
                answers.append(row)
        # A row such as "NET: Good" goes if the others make up the whole without it.
        rest = [row for row in answers if key(row[0]) in listed or not names_a_subtotal(row[0])]
        whole = all(
            min(abs(t - 100), abs(100 * t - 100)) <= len(rest) / 2 for t in self._sums(rest)
        )
        self.answers = rest if whole else answers

    def _sums(self, rows: list[Row]) -> list[float]:
        columns = range(1, len(self.table.names) + 1)
        return [
            sum(figure(text_of(r, at), self.decimal_comma) or 0 for r in rows) for at in columns
        ]

    def gives_its_base(self) -> bool:
        """Whether it has a row of bases, unless that is plainly just the total of its counts."""
        cells = (text_of(row, at) for row in self.answers for at in range(1, len(row)))
        whole = all(whole_number(cell, self.decimal_comma) is not None for cell in cells)
        percent = all(NEARLY_100[0] <= t <= NEARLY_100[1] for t in self._sums(self.answers))
        return bool(self.bases) and (percent or not whole or len(self.bases) > 1)

    def warn_of_weights(self) -> None:
        if "weighted" in self.bases:
            warn(
                f"{self.table.source} has a weighted base, but its figures were taken as those of "
                "a simple random sample, so the bounds may be too narrow. Give the unweighted base "
                "and the design effect, as base and design_effect."
            )

    def samples(self, classes: tuple[Any, ...], base: Any, design_effect: Any) -> list[Sample]:
        """`classes` are the order, missing and not asked."""
        table = self.table
        if base is None:
            base = self._base_row("unweighted" if "unweighted" in self.bases else "plain")
        bases = [self._base(*each) for each in zip(_per_column(base, "base", table), table.names)]
        effects = _per_column(design_effect, "design_effect", table)
        if set(effects) == {1} and "effective" in self.bases:
            effective = map(self._base, self._base_row("effective"), table.names)
            effects = [max((n or 1) / (size or 1), 1) for n, size in zip(bases, effective)]
        elif set(effects) == {1}:
            self.warn_of_weights()
        figures = np.reshape([list(self._figures(row)) for row in self.answers], (-1, len(bases)))
        if "weighted" in self.bases:  # counts that add up to it are only shares
            weighted, sums = self._sums(self.bases["weighted"][:1]), figures.sum(axis=0)
            are_counts = (abs(sums - weighted) <= len(figures) / 2) & (sums > NEARLY_100[1])
            figures = figures / np.where(are_counts & (sums != bases), sums, 1)
        fractions = (figures <= 1).all(axis=0) & (figures.sum(axis=0) != bases)
        scaled = np.round(figures * np.where(fractions, 100, 1) * SCALE).astype(np.int64)
        table = table._replace(labels=[row[0] for row in self.answers], counts=scaled)
        samples = list(map(_sample, count_table(table, *classes), bases, effects))
        sizes = np.array([[sample.n] for sample in samples])
        kept = without_margin(list(table.names), sizes)[0] if samples[2:] else table.names
        return [sample for sample in samples if sample.name in kept]

    def _base_row(self, kind: str) -> list[str]:
        if len(rows := self.bases.get(kind, [])) != 1:
            named = listing(f'"{shown(row[0])}"' for each in self.bases.values() for row in each)
            raise ValueError(
                f"{self.table.source} has {named}, but percentages need one unweighted base. Call "
                'that row "Unweighted base", or give its numbers as base.'
            )
        return [_AROUND_A_BASE.sub("", str(cell or "")) for cell in rows[0][1:]]

    def _base(self, value: Any, name: str | None) -> int | None:
        if value is None or key(value) == KNOWN:
            return None
        number = (
            whole_number(value.strip(), self.decimal_comma) if isinstance(value, str) else value
        )
        try:
            return checks.whole_number(number, "base", 1, MAX_COUNT)
        except ValueError:
            raise ValueError(
                f'The base of "{name}" must be a whole number of people, or "{KNOWN}" for a known '
                f"distribution such as a census; not {value!r}."
            ) from None

    def _figures(self, row: Row) -> Iterator[float]:
        for at, name in enumerate(self.table.names, 1):
            if (value := figure(text := text_of(row, at), self.decimal_comma)) is None:
                raise ValueError(
                    f"{holding(self.table.source, row[0], name, text)}, which is not a percentage. "
                    "Write 0 for one that rounds to nothing, and delete any row that is not an "
                    "answer."
                )
            yield value


def _per_column(given: Any, option: str, table: CountTable) -> list[Any]:
    if isinstance(given, dict | set) or len(values := as_list(given)) not in (1, len(table.names)):
        raise ValueError(
            f"{option} must be one value, or a list of {counted(len(table.names), 'value')} for "
            f"{listing(map(str, table.names))}, the columns of {table.source}."
        )
    return values * (len(table.names) // len(values))


def _sample(read: Counts, base: int | None, design_effect: Any) -> Sample:
    """From one column, whose counts are its figures times SCALE."""
    assert read.tally
    values, roles, scaled = zip(*read.tally.rows)
    what, as_printed = f'the column "{read.name}"', np.array(scaled) / SCALE
    figures, whole = np.r_[read.missing, read.counts] / SCALE, not (as_printed % 1).any()
    shown_figures = (int(each) if each % 1 == 0 else float(each) for each in as_printed)
    read = replace(read, tally=replace(read.tally, rows=tuple(zip(values, roles, shown_figures))))
    total = figures.sum()
    # A base may leave out the nonrespondents of counts, but never those of percentages.
    bases = (total,) if abs(total - 100) <= len(as_printed) / 2 else (total, total - figures[0])
    are_counts = whole and (base in bases if base else total > LEAST_CENSUS)
    if are_counts and base and design_effect == 1:
        counts = checks.frozen(read.counts // SCALE)
        return Sample(replace(read, counts=counts, missing=read.missing // SCALE))
    if are_counts:
        base, as_printed = base and int(total), as_printed / total
    if ROLES[NOT_ASKED] in roles:
        raise ValueError(
            "Percentages cannot be split into asked and not asked, since that leaves their base "
            "unknown. Give the percentages and the base of those who were asked."
        )
    outcomes = [ROLES[MISSING], *(f"category {k}" for k in range(1, len(figures)))]
    places, effect = list(map(outcomes.index, roles)), design_effect if base else 1
    given = published(as_printed, places, len(outcomes), base, effect, what)
    return from_published(given, read)
