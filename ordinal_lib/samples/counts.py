"""Counted answers, as plain data."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ordinal_lib.checks import Array
from ordinal_lib.display import Block, Printable, Table

from .design import Design

if TYPE_CHECKING:  # it loads pandas
    from .values import Key


@dataclass(frozen=True, repr=False)
class Tally(Printable):
    """How each raw value was classed: `rows` of (value, class, count)."""

    title: str
    rows: tuple[tuple[str, str, int], ...]
    codes: tuple["Key", ...]  # what each category is called in the data
    inferred: bool  # the scale came from those codes, so another sample may extend it
    from_table: bool = False  # of counts, and not from one answer per person
    labels: tuple[str, ...] = ()  # that the user gave the categories, in place of the data's own

    def describe(self, role: str) -> str:
        """A class with any label that it was given, so that a wrong label can be seen."""
        named = {f"category {k}": label for k, label in enumerate(self.labels, 1)}
        return f"{role}: {named[role]}" if role in named else role

    def blocks(self) -> list[Block]:
        rows = [(value, self.describe(role), f"{count:,}") for value, role, count in self.rows]
        return [Table(f"How {self.title} was read", [("value", "class", "count"), *rows])]


class Origin(NamedTuple):
    """The clusters of a file that hold a sample. It is not stored with a result."""

    source: Hashable  # the file, and the columns that number its clusters
    clusters: frozenset[int]

    def overlaps(self, other: "Origin") -> bool:
        return self.source == other.source and not self.clusters.isdisjoint(other.clusters)


@dataclass(frozen=True, eq=False)
class Counts:
    """Everything that a Sample holds. Its fields are taken on trust.

    An inferred scale may have a single category, until it meets another sample's.
    """

    counts: Array
    missing: int
    labels: tuple[str, ...]
    name: str | None
    tally: Tally | None = None
    design: Design | None = None
    origin: Origin | None = None
    subgroup: str | None = None  # that a reader added to the name
