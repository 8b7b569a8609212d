"""A table of counts as it was given, with what we know of where it came from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ordinal_lib.checks import Array, warn

from .scales import REMEDY


class CountTable(NamedTuple):
    source: str
    labels: list[Any]
    names: Sequence[str | None]
    counts: Array  # a row for each label, and a column for each name
    tallied: bool = False  # by value_counts(), so these are people, perhaps in order of frequency
    ordered: bool = False  # the rows are an ordered categorical's
    is_series: bool = False  # given to Sample, which has labels in place of an order

    @property
    def give_order(self) -> str:
        if self.is_series:
            return "give labels (all the answers in order, spelt as in the index)"
        return "give the order"

    @property
    def class_rows(self) -> str:
        if self.is_series:
            return (
                "Drop those that are not answers from the Series, and give the number of "
                f"nonrespondents as missing. To keep one, {self.give_order}."
            )
        return REMEDY

    def distrust(self, message: str) -> None:
        """For a row such as "Total" or "N", which in a Series is more often a real answer."""
        if not self.is_series:
            raise ValueError(message)
        warn(message)
