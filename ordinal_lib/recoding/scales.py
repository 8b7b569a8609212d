"""Recode every raw value as a category, item nonresponse or not asked, and count them.

Nothing is guessed in silence: a value that the user did not list is refused or warned of.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column, Key, as_list, key, shown
from ordinal_lib.designs.diagnostics import called
from ordinal_lib.display import listing

from .counts import Counts, FrequencyTable, Provenance
from .labels import means_no_answer, means_not_asked, warn_of_doubtful

MISSING, NOT_ASKED = -1, -2
REMEDY = "Put each under missing or not asked. To keep one as an answer, give the order."

ROLES = {MISSING: "nonresponse", NOT_ASKED: "not asked"}


class Observed(NamedTuple):
    """The distinct values of one sample, and how many people gave each."""

    name: str | None
    column: Column
    values: list[Any]
    counts: Sequence[int]


def order_entries(order: Any) -> list[list[Any]]:
    """The spellings of each category."""
    if isinstance(order, str | set | frozenset | dict) or not isinstance(order, Iterable):
        raise ValueError(f"order must list the answers from first to last, not {order!r}.")
    return [as_list(entry) for entry in order]


def listed(order: Any, *others: Any) -> set[Key]:
    """Every value that is in the order, if there is one, or in these other lists."""
    entries = [] if order is None else order_entries(order)
    return set(map(key, chain(*entries, *map(as_list, others))))


def _yaml_hint(order: list[list[Any]]) -> str:
    if any(isinstance(value, bool) for value in chain(*order)):
        return ' The order holds True or False: in YAML, put "Yes" and "No" in quotes.'
    return ""


class Scale:
    """One scale for all the samples observed, from the user's order or else from the data's own."""

    def __init__(
        self,
        observed: Sequence[Observed],
        order: Any,
        missing: Any,
        not_asked: Any,
        inferred: bool = False,
    ) -> None:
        self.observed, self.inferred = observed, inferred
        self.places: dict[Key, int] = {}
        self._assign(as_list(missing), MISSING)
        self._assign(as_list(not_asked), NOT_ASKED)
        self.order = order_entries(self._own_order() if order is None else order)
        # A single code is a scale only until it meets the other sample's.
        checks.category_count(max(len(self.order), 2 * self.inferred), "The scale")
        for category, spellings in enumerate(self.order):
            self._assign(spellings, category)
        if order is None:
            values, column = [entry[0] for entry in self.order], observed[0].column
            warn_of_doubtful(values, column.labels, column.name, REMEDY)
        else:
            self._warn_of_numbered_labels(observed[0].column)
            self._warn_of_listed_non_answers()
        if strays := self._unlisted(with_labels=False):
            raise ValueError(
                f"{observed[0].column.name} has values that are not in the order: "
                f"{listing(strays.values())}. Delete any that are headings or subtotals. Add each "
                f"of the rest to the order, to missing or to not asked.{_yaml_hint(self.order)}"
            )

    def _warn_of_numbered_labels(self, column: Column) -> None:
        given = listed(self.order)
        if given == set(map(key, column.labels.values())) != set(column.labels):
            if not any(isinstance(form, str) for form in given):
                warn(
                    f"The order matches the labels of {column.name}, but numbers were taken as "
                    f"codes: {listing(map(column.describe, column.labels))}. Give it by code."
                )

    def _warn_of_listed_non_answers(self) -> None:
        spelt = [value for value in chain(*self.order) if isinstance(key(value), str)]
        no_answer = self._non_answers() | {key(v) for v in spelt if means_no_answer(v, spelt)}
        if doubtful := [value for value in chain(*self.order) if key(value) in no_answer]:
            column = self.observed[0].column
            warn(
                f"The order of {column.name} puts {listing(map(column.describe, doubtful))} on the "
                "scale. If that means no answer, move it from the order to missing or not asked.",
                minor=all(value in spelt for value in doubtful),
            )

    def _assign(self, values: list[Any], place: int) -> None:
        for value in values:
            if self.places.setdefault(key(value), place) != place:
                raise ValueError(
                    f"{shown(value)} is listed twice among order, missing and not asked. Keep one."
                )

    def place(self, column: Column, value: Any) -> int | None:
        given = {self.places[name] for name in column.names_of(value) if name in self.places}
        no_answer = column.is_missing(value)
        if len(given) > 1:
            raise ValueError(
                f"{column.describe(value)} is listed in one place by its code, and in another by "
                "its label. List only one of the two."
            )
        if no_answer and max(given, default=MISSING) >= 0:
            raise ValueError(
                f"{column.describe(value)} is a missing value, so it cannot be in order. "
                "Take it out of the order."
            )
        return given.pop() if given else MISSING if no_answer else None

    def _unlisted(self, *, with_labels: bool) -> dict[Key, str]:
        return {
            key(value): observed.column.describe(value)
            for observed in self.observed
            for value in chain(observed.values, observed.column.labels if with_labels else ())
            if self.place(observed.column, value) is None
        }

    def _own_order(self) -> list[Any]:
        column, seen = self.observed[0].column, self._unlisted(with_labels=False)
        no_answer = self._non_answers()
        if doubtful := [text for form, text in seen.items() if form in no_answer]:
            raise ValueError(
                f"{column.name} has values that look like no answer: {listing(doubtful)}. {REMEDY}"
            )
        if isinstance(column.data.dtype, pd.CategoricalDtype) and column.data.dtype.ordered:
            scale = list(column.data.dtype.categories)
            unlisted = [each for each in scale if self.place(column, each) is None]
            return [each for each in unlisted if not means_no_answer(each, scale)]
        codes = sorted(form for form in seen if isinstance(form, int))
        if not seen:
            raise ValueError(
                f"{column.name} holds no answers, so its scale is unknown. Give the order."
            )
        if len(codes) < len(seen):
            words = [text for form, text in seen.items() if not isinstance(form, int)]
            raise ValueError(
                f"{column.name} has values with no order of their own: {listing(words)}. "
                "Give the order of the answers, and put any others under missing or not asked."
            )
        self.inferred = True
        return self._run_of_codes(codes, seen, no_answer)

    def _non_answers(self) -> set[Key]:
        """The values, used or only labelled, that look like no answer in any of the files."""
        texts: dict[tuple[Key, str], None] = {}
        for observed in self.observed:
            named = {key(value): shown(value) for value in observed.values} | observed.column.labels
            texts |= dict.fromkeys(named.items())
        scale = [text for _, text in texts]
        return {form for form, text in texts if means_no_answer(text, scale)}

    def _run_of_codes(
        self, codes: list[int], seen: dict[Key, str], no_answer: set[Key]
    ) -> list[int]:
        """The consecutive codes, used or only labelled, that hold every answer."""
        labelled = self._unlisted(with_labels=True)
        known = sorted(c for c in labelled if isinstance(c, int) and c not in no_answer)
        runs = [[known[0]]]
        for last, code in zip(known, known[1:]):
            # Codes for no answer may sit inside the scale, if it plainly goes on after them.
            is_bridged = all(c in self.places or c in no_answer for c in range(last + 1, code))
            goes_on = code - last <= 2 or code + 1 in known or labelled[code] != str(code)
            if is_bridged and goes_on:
                runs[-1].append(code)
            else:
                runs.append([code])
        main = max(runs, key=lambda run: (len(set(run) & set(codes)), -abs(run[0] - 1)))
        lopsided = main[0] < 0 and main[0] != -main[-1]
        if odd := [code for code in codes if code not in main or (lopsided and code < 0)]:
            raise ValueError(
                f"{self.observed[0].column.name} has codes that do not continue its scale: "
                f"{listing(seen[code] for code in odd)}. If they are answers, give the order, with "
                "any codes that nobody chose. If not, put each under missing or not asked."
            )
        return main

    def _labels(self, observed: Observed) -> list[str]:
        """The file's label for each category, or else the user's first spelling in words."""
        labels = []
        for spellings in self.order:
            words = [shown(s) for s in spellings if isinstance(key(s), str)]
            stored = [text for s in spellings if (text := observed.column.labels.get(key(s)))]
            labels.append(next(chain(words, stored), shown(spellings[0])))
        return [
            f"{label} ({shown(spellings[0])})" if labels.count(label) > 1 else label
            for label, spellings in zip(labels, self.order)
        ]

    def recode(self, observed: Observed) -> Array:
        """Each value's place: a category counted from 0, MISSING or NOT_ASKED."""
        column = observed.column
        places = np.array([self.place(column, value) for value in observed.values], np.int64)
        self._check_merges(observed, places)
        return places

    def count(self, observed: Observed, places: Array, from_table: bool = False) -> Counts:
        """Add up the recoded values, with a frequency table that shows what became of each."""
        people, title = np.array(observed.counts), observed.name or observed.column.name
        counts = np.array([people[places == k].sum() for k in range(len(self.order))], np.int64)
        missing = int(people[places == MISSING].sum())
        if not counts.any():
            if not missing:
                raise ValueError(f"Nobody in {title} was asked. Check the filters, and not asked.")
            warn(f"Nobody in {title} gave an answer. Is it the right column?")
        codes = tuple(key(spellings[0]) for spellings in self.order)
        rows = tuple(_frequency_rows(observed, places))
        table = FrequencyTable(title, rows, codes, self.inferred, from_table)
        name = None if observed.name is None else str(observed.name)
        labels, provenance = tuple(self._labels(observed)), Provenance(inferred_scale=self.inferred)
        return Counts(checks.frozen(counts), missing, labels, name, table, provenance=provenance)

    def _check_merges(self, observed: Observed, places: Array) -> None:
        by_label: dict[Key, Any] = {}
        for value, place in zip(observed.values, places):
            if place >= 0 and key(value) not in self.places:
                label = key(observed.column.labels[key(value)])
                if key(other := by_label.setdefault(label, value)) != key(value):
                    both = " and ".join(map(observed.column.describe, (other, value)))
                    raise ValueError(f"{both} share a label. Give the order by code.")


def _frequency_rows(observed: Observed, places: Array) -> Iterator[tuple[str, str, int]]:
    """The categories in order, then nonresponse, then those who were not asked."""
    column = observed.column
    rows = zip(places.tolist(), observed.values, observed.counts)
    for place, value, people in sorted(rows, key=lambda r: (r[0] < 0, abs(r[0]), shown(r[1]))):
        if place == MISSING and people and means_not_asked(column.labels.get(key(value), value)):
            warn(
                f"{column.describe(value)} counts as nonresponse, for {people:,} of the people in "
                f"{called(observed.name)}. If they never got the question, put it under not asked."
            )
        yield column.describe(value), ROLES.get(place, f"category {place + 1}"), int(people)
