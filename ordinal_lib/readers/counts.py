"""Tables of counts or percentages: categories down the first column, one column per sample."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import chain, compress, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Key, as_list, key, shown
from ordinal_lib.display import counted, listing
from ordinal_lib.recoding.counts import Counts, Provenance
from ordinal_lib.recoding.percentages import published
from ordinal_lib.recoding.scales import MISSING, NOT_ASKED, ROLES, listed, order_entries
from ordinal_lib.recoding.table_checks import (
    FROM_PERCENTAGES,
    CountTable,
    is_total,
    names_a_subtotal,
)
from ordinal_lib.recoding.tables import LAYOUT, check_names, count_table
from ordinal_lib.samples import Sample, from_published

from . import grids
from .formats import name_of, read_grid, source_of
from .frames import has_ordered_rows
from .layout import Row, refuse_formulas

KNOWN = "known"  # in place of a base
SCALE = 10**6  # which makes the figures whole, so that the rows are recoded as those of counts are
# Whole numbers that add up to more cannot be meant as percentages: with a base, and without.
MOST_PERCENT, LEAST_CENSUS = 120, 1000


def read_counts(
    path: str | Path | pd.DataFrame,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    base: Any = None,
    design_effect: Any = 1,
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Sample]:
    """Read the samples in a table of counts or of percentages.

    The table has the answers down its first column, in order, and a column for each sample. A
    row called ``missing`` holds the item nonresponse. Percentages need their `base`, and are taken
    as in `Sample.from_shares`.

    Parameters
    ----------
    path : str, Path or DataFrame
        A CSV or Excel file, or a data frame such as a crosstab.
    order : list, optional
        The answers from first to last, if the rows are not in that order. If it lists the
        column headings, each row is read as a sample.
    missing : list, optional
        Any other rows that are item nonresponse.
    not_asked : list, optional
        The rows of people who were not asked, who are left out of the samples.
    base : int, None or list, optional
        For a table of percentages, the unweighted number of people behind each column, or one
        number for all. A row called ``Base`` serves too. In place of a number, "known" (or None
        in a list) marks a known distribution, such as a census. A column of whole numbers that
        add up to its base is read as counts.
    design_effect : float or list, default 1
        The design effect of each column of percentages, or one for all. A row called
        ``Effective base`` gives it too.
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    dict of str to Sample
        The samples, by the headings of their columns.

    Raises
    ------
    ValueError
        If a count is not a whole number, percentages do not add up, or the table is ambiguous.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import pandas as pd
    >>> counts = {"Before": [40, 55, 7], "After": [62, 31, 0]}
    >>> table = pd.DataFrame(counts, index=["No", "Yes", "missing"])
    >>> ol.read_counts(table)["Before"]
    Sample([40, 55], missing=7, labels=['No', 'Yes'], name='Before')
    """
    source, order = source_of(path), None if order is None else order_entries(order)
    (grid, decimal_comma), file = read_grid(source, encoding, sheet), name_of(source)
    classes, typed = (order, as_list(missing), as_list(not_asked)), isinstance(source, Path)
    header, *rows = grids.header_and_body(grid, listed(order), listed(*classes), file, typed)
    refuse_formulas(chain(header, *rows), file)
    check_names("column", header[1:], file)
    table = CountTable(file, [row[0] for row in rows], list(map(shown, header[1:])), np.zeros(0))
    if isinstance(source, pd.DataFrame):
        is_fresh, own_order = table.names == ["count"], order is None and has_ordered_rows(source)
        table = table._replace(from_value_counts=is_fresh, ordered=own_order)
    poll = Poll(table, rows, listed(*classes), decimal_comma)
    is_simple = set(as_list(design_effect)) == {1}
    if base is not None or set(poll.bases) - {"weighted"}:
        samples = poll.samples(classes, base, design_effect)
    elif not is_simple:
        raise ValueError("design_effect needs base, the number of people behind each column.")
    else:
        samples = list(map(Sample, count_table(_counted(table, rows, decimal_comma), *classes)))
    if {"weighted", "effective"} & set(poll.bases) == {"weighted"} and is_simple:
        warn(
            f"{file} has a weighted base, but its figures were taken as those of a simple random "
            "sample, so the bounds may be too narrow. Give the unweighted base and the design "
            "effect, as base and design_effect."
        )
    # The first cell may name the question. Failing that, the file's name is the best clue.
    question = source.stem.replace("_", " ") if isinstance(source, Path) else None
    about = Provenance(question if grids.names_a_dimension(header[0]) else shown(header[0]))
    return {str(sample.name): sample._replace(provenance=about) for sample in samples}


def _counted(table: CountTable, rows: list[Row], decimal_comma: bool) -> CountTable:
    """With the rows' counts of people, and without the margins."""
    for name in table.names:
        if re.search(r"%|per ?cent|^(pct|share|code|value)$", str(key(name))):
            raise ValueError(
                f'{table.source}: the column "{name}" must hold counts of people. Delete it if the '
                f"counts are there too. {FROM_PERCENTAGES} {LAYOUT}"
            )
    whole = partial(grids.whole_number, decimal_comma=decimal_comma)
    counts = grids.numbers_in([["", *table.names], *rows], whole, table.source)
    names, columns = grids.without_margin(list(table.names), counts.T)
    for name, (before, column) in zip(names[1:], pairwise(columns)):
        if np.count_nonzero(before) > 2 and (before.cumsum() == column).all():
            warn(
                f'{table.source}: the column "{name}" is the running total of the one before, but '
                "was read as a sample. Delete it if it is not one."
            )
    labels, counts = table.labels, columns.T
    if key(labels[-1]) == key(table.names[-1]) != key(names[-1]):  # as pandas adds All to both
        labels, counts = grids.without_margin(labels, counts)
    return table._replace(labels=labels, names=names, counts=counts)


class Poll:
    """A table's rows, sorted into its answers and its bases. Its figures are percentages or
    fractions, unless they are whole numbers that add up to their base."""

    def __init__(
        self, table: CountTable, rows: list[Row], listed: Collection[Key], decimal_comma: bool
    ) -> None:
        self.table, self.listed, self.decimal_comma = table, listed, decimal_comma
        self.parse = partial(grids.figure, decimal_comma=decimal_comma)
        self.bases: dict[str, list[Row]] = defaultdict(list)
        self.answers: list[Row] = []
        for row in rows:
            if key(row[0]) not in listed and (kind := grids.kind_of_base(row[0])):
                self.bases[kind].append(row)
            elif key(row[0]) in listed or not is_total(row[0]):  # the answers must add up anyway
                self.answers.append(row)

    def samples(self, classes: tuple[Any, ...], base: Any, design_effect: Any) -> list[Sample]:
        """`classes` are the order, missing and not asked."""
        if base is None:
            base = self._base_row("unweighted" if "unweighted" in self.bases else "plain")
        bases = list(map(self._base, self._per_column(base, "base")))
        effects = self._per_column(design_effect, "design_effect")
        if set(effects) == {1} and "effective" in self.bases:
            effective = map(self._base, self._base_row("effective"))
            effects = [max((n or 1) / (size or 1), 1) for n, size in zip(bases, effective)]
        labels, figures = self._figures()
        if "weighted" in self.bases:  # counts that add up to it are only shares
            weighted = [self.parse(n) or 0 for n in self._base_row("weighted")]
            sums = figures.sum(axis=0)
            are_counts = (abs(sums - weighted) <= len(figures) / 2) & (sums > MOST_PERCENT)
            figures = figures / np.where(are_counts & (sums != bases), sums, 1)
        fractions = (figures <= 1).all(axis=0) & (figures.sum(axis=0) != bases)
        scaled = np.round(figures * np.where(fractions, 100, 1) * SCALE).astype(np.int64)
        table = self.table._replace(labels=labels, counts=scaled, unit=SCALE)
        try:
            samples = list(map(_sample, count_table(table, *classes), bases, effects))
        except ValueError as error:
            hint = f" We took {self._named()} for a base. If it is an answer, give the order."
            raise ValueError(f"{error}{hint * bool(self.bases)}") from error
        sizes = np.array([[sample.n] for sample in samples])
        kept = grids.without_margin(list(table.names), sizes)[0] if samples[2:] else table.names
        return [sample for sample in samples if sample.name in kept]

    def _figures(self) -> tuple[list[Any], Array]:
        """A row such as "NET: Good" goes if the others make up the whole without it."""
        advice = f"is not a percentage. Write 0 for one that rounds to nothing. {LAYOUT}"
        grid, labels = [["", *self.table.names], *self.answers], [row[0] for row in self.answers]
        figures = grids.numbers_in(grid, self.parse, self.table.source, advice)
        rest = np.array([key(r) in self.listed or not names_a_subtotal(r) for r in labels], bool)
        sums = figures[rest].sum(axis=0)
        rest |= (np.minimum(abs(sums - 100), abs(100 * sums - 100)) > rest.sum() / 2).any()
        return list(compress(labels, rest)), figures[rest]

    def _named(self) -> str:
        return listing(f'"{shown(row[0])}"' for row in chain(*self.bases.values()))

    def _base_row(self, kind: str) -> list[str]:
        if len(rows := self.bases.get(kind, [])) != 1:
            raise ValueError(
                f"{self.table.source} has {self._named()}, but percentages need one unweighted "
                'base. Call that row "Unweighted base", or give its numbers as base.'
            )
        return [re.sub(r"(?i)n ?=|[()]", "", str(cell or "")).strip() for cell in rows[0][1:]]

    def _base(self, value: Any) -> int | None:
        if value is None or key(value) == KNOWN:
            return None
        if not (number := grids.whole_number(str(value).strip(), self.decimal_comma)):
            raise ValueError(
                f'A base must be a whole number of people, or "{KNOWN}" for a known distribution '
                f"such as a census; not {value!r}."
            )
        return number

    def _per_column(self, given: Any, option: str) -> list[Any]:
        names, values = self.table.names, as_list(given)
        if isinstance(given, dict | set) or len(values) not in (1, len(names)):
            raise ValueError(
                f"{option} must be one value, or a list of {counted(len(names), 'value')} for "
                f"{listing(map(str, names))}, the columns of {self.table.source}."
            )
        return values * (len(names) // len(values))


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
    bases = [total, as_printed.sum()]
    bases += [total - figures[0]] * bool(abs(total - 100) > len(as_printed) / 2)
    are_counts = whole and (base in bases if base else total > LEAST_CENSUS)
    if are_counts and base and design_effect == 1:
        counts = checks.frozen(read.counts // SCALE)
        return Sample(replace(read, counts=counts, missing=read.missing // SCALE))
    if are_counts:
        base, as_printed = base and int(total), as_printed / total
    elif whole and base and total > MOST_PERCENT:
        raise ValueError(
            f"In {what}, the figures add up to {total:,.0f}, which is neither 100 nor the base, "
            f"{base:,}. Leave out any subtotal, and add any nonrespondents in a row called "
            "missing. If these are weighted counts, give them as percentages."
        )
    if ROLES[NOT_ASKED] in roles:
        raise ValueError(
            "Percentages cannot be split into asked and not asked, since that leaves their base "
            "unknown. Give the percentages and the base of those who were asked."
        )
    outcomes = [ROLES[MISSING], *(f"category {k}" for k in range(1, len(figures)))]
    places, effect = list(map(outcomes.index, roles)), design_effect if base else 1
    return from_published(published(as_printed, places, len(outcomes), base, effect, what), read)
