"""From classed values to Counts, with a tally that shows what became of each value."""

from collections.abc import Iterator

import numpy as np

from ordinal_lib import checks
from ordinal_lib.checks import warn

from .counts import Counts, Tally
from .non_answers import means_not_asked
from .scales import MISSING, NOT_ASKED, Classed
from .values import key, shown

ROLES = {MISSING: "nonresponse", NOT_ASKED: "not asked"}


def count(classed: Classed, from_table: bool = False) -> Counts:
    found, places = classed.found, classed.places
    people, title = np.array(found.counts), found.name or found.column.name
    counts = np.array([people[places == k].sum() for k in range(len(classed.labels))], np.int64)
    missing = int(people[places == MISSING].sum())
    if not counts.any():
        if not missing:
            raise ValueError(f"Nobody in {title} was asked. Check the filters, and not asked.")
        warn(f"Nobody in {title} gave an answer. Is it the right column?")
    tally = Tally(title, tuple(_tally_rows(classed)), classed.codes, classed.inferred, from_table)
    name = None if found.name is None else str(found.name)
    return Counts(checks.frozen(counts), missing, classed.labels, name, tally)


def _tally_rows(classed: Classed) -> Iterator[tuple[str, str, int]]:
    """The categories in order, then nonresponse, then those who were not asked."""
    found, column = classed.found, classed.found.column
    rows = zip(classed.places.tolist(), found.values, found.counts)
    for place, value, people in sorted(rows, key=lambda r: (r[0] < 0, abs(r[0]), shown(r[1]))):
        if place == MISSING and people and means_not_asked(column.labels.get(key(value), value)):
            warn(
                f"{column.describe(value)} counts as nonresponse, for {people:,} of the people. "
                "If they never got the question, put it under not asked."
            )
        yield column.describe(value), ROLES.get(place, f"category {place + 1}"), int(people)
