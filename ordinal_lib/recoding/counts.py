"""Counted answers as plain data, and the frequency table that shows how they were recoded."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ordinal_lib._utils.checks import Array
from ordinal_lib.designs.dependence import Origin
from ordinal_lib.designs.variance import Design
from ordinal_lib.display import Block, Printable, Table

from .percentages import Published

if TYPE_CHECKING:  # it loads pandas
    from ordinal_lib.columns import Key

MOST_COLUMNS = 6  # of counts in one table, so that it fits a screen


@dataclass(frozen=True, repr=False)
class FrequencyTable(Printable):
    """A frequency table of the raw values, with what each was recoded as. It is `Sample.tally`.

    Attributes
    ----------
    title : str
        The sample's name, or else the variable's.
    rows : tuple of (str, str, int)
        Each raw value, its class (a category, "nonresponse" or "not asked") and its count, or its
        figure in a table of percentages.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.Sample.from_responses([1, 2, 2, 9], missing=9).tally.rows
    (('1', 'category 1', 1), ('2', 'category 2', 2), ('9', 'nonresponse', 1))
    """

    title: str
    rows: tuple[tuple[str, str, float], ...]
    codes: tuple["Key", ...]  # what each category is called in the data
    inferred: bool  # the scale came from those codes, so another sample may extend it
    from_table: bool = False  # of counts, and not from one answer per person
    labels: tuple[str, ...] = ()  # that the user gave the categories, in place of the data's own

    def describe(self, role: str) -> str:
        # A class with any label that it was given, so that a wrong label can be seen.
        named = {f"category {k}": label for k, label in enumerate(self.labels, 1)}
        return f"{role}: {named[role]}" if role in named else role

    def blocks(self) -> list[Block]:
        rows = [(value, self.describe(role), f"{count:,}") for value, role, count in self.rows]
        return [Table(f"How {self.title} was read", [("value", "class", "count"), *rows])]


class Provenance(NamedTuple):
    """Where a sample came from, in the words that a result prints. It changes no number."""

    question: str | None = None
    where: str | None = None  # the filters that its rows passed
    by: str | None = None  # this and the next three are the names of columns
    survey_weight: str | None = None
    psu: str | None = None
    stratum: str | None = None
    inferred_scale: bool = False  # so that an answer which nobody gave may be absent from it
    person: str | None = None
    replicate_weights: str | None = None  # the columns and the method
    equal_weights: bool = False  # so that the sample was taken as a simple random one


@dataclass(frozen=True, eq=False)
class Counts:
    """Everything that a Sample holds. Its fields are taken on trust.

    An inferred scale may have a single category, until it meets another sample's.
    """

    counts: Array
    missing: int
    labels: tuple[str, ...]
    name: str | None
    tally: FrequencyTable | None = None
    design: Design | None = None
    subgroup: str | None = None  # that a reader added to the name
    provenance: Provenance = Provenance()
    published: Published | None = None  # if it was given as shares, and not as people
    origin: Origin | None = None
    bare_numbers: frozenset[int] = frozenset()  # a Series' index, if it may be only row numbers
    # These two pass from `read_questions` to `track`.
    scores: str | tuple[float, ...] | None = None  # that a codebook chose
    cautions: tuple[tuple[bool, str], ...] = ()  # each warning, and whether it is of all questions


def side_by_side(tables: Sequence[FrequencyTable]) -> list[Table]:
    return [_joined(tables[at : at + MOST_COLUMNS]) for at in range(0, len(tables), MOST_COLUMNS)]


def _joined(tables: Sequence[FrequencyTable]) -> Table:
    """A row for each raw value. An answer that each sample spells in one way gets a single row."""
    by_class: dict[str, list[dict[str, float]]] = defaultdict(lambda: [{} for _ in tables])
    for column, table in enumerate(tables):
        for value, role, count in table.rows:
            people = by_class[role][column]
            people[value] = people.get(value, 0) + count
    rows = [["value", "class", *(table.title for table in tables)]]
    for role in sorted(by_class, key=_place):
        columns, name = by_class[role], tables[0].describe(role)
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
