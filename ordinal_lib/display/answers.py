"""The shape of every printed result: a short answer, with the rest on request."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .blocks import Block, Printable, Table, Text


class Answer(NamedTuple):
    title: str
    finding: str
    table: Table
    notes: Sequence[Block]  # the design, the method and its assumptions


class Result(Printable):
    def answer(self) -> Answer:
        raise NotImplementedError

    def further_blocks(self) -> list[Block]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def blocks(self) -> list[Block]:
        title, finding, table, notes = self.answer()
        return [title, finding, table, *notes]

    def details(self) -> Text:
        """The short answer and every other table, to print or to show in Jupyter."""
        return Text(*self.blocks(), *self.further_blocks())
