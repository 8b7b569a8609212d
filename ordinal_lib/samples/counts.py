"""Counted answers, as plain data."""

from dataclasses import dataclass

from ordinal_lib.display import Block, Printable, Table


@dataclass(frozen=True, repr=False)
class Tally(Printable):
    """How each raw value was classed: `rows` of (value, class, count)."""

    title: str
    rows: tuple[tuple[str, str, int], ...]
    _codes: tuple[int | float | str, ...]  # what each category is called in the data
    _inferred: bool  # the scale came from those codes, so another sample may extend it

    def _blocks(self) -> list[Block]:
        rows = [(value, role, f"{count:,}") for value, role, count in self.rows]
        return [Table(f"How {self.title} was read", [("value", "class", "count"), *rows])]
