"""Several samples' tallies, side by side."""

from collections import defaultdict
from collections.abc import Sequence

from ordinal_lib.display import Table

from .counts import Tally

MOST_COLUMNS = 6  # of counts in one table, so that it fits a screen


def side_by_side(tallies: Sequence[Tally]) -> list[Table]:
    return [_table(tallies[at : at + MOST_COLUMNS]) for at in range(0, len(tallies), MOST_COLUMNS)]


def _table(tallies: Sequence[Tally]) -> Table:
    """A row for each raw value. An answer that each sample spells in one way gets a single row."""
    by_class: dict[str, list[dict[str, int]]] = defaultdict(lambda: [{} for _ in tallies])
    for column, tally in enumerate(tallies):
        for value, role, count in tally.rows:
            people = by_class[role][column]
            people[value] = people.get(value, 0) + count
    rows = [["value", "class", *(tally.title for tally in tallies)]]
    for role in sorted(by_class, key=_place):
        columns, name = by_class[role], tallies[0].describe(role)
        values = list(dict.fromkeys(value for column in columns for value in column))
        if role.startswith("category") and max(map(len, columns)) == 1:
            rows.append([" / ".join(values), name, *(f"{sum(c.values()):,}" for c in columns)])
        else:
            rows += [[value, name, *(f"{c.get(value, 0):,}" for c in columns)] for value in values]
    return Table("", rows)


def _place(role: str) -> tuple[str, int]:
    """The categories in order, then nonresponse, then those who were not asked."""
    name, _, number = role.partition(" ")
    return name, int(number) if number.isdigit() else 0
