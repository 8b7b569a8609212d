"""The shape of every printed result: a short answer, with the rest on request."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .blocks import Block, Printable, Table, Text
from .latex import as_latex


class Answer(NamedTuple):
    title: str
    finding: str
    table: Table
    notes: Sequence[Block]  # the design, the method and its assumptions
    advice: Sequence[str] = ()  # for the analyst, and not for their readers


class Result(Printable):
    def answer(self) -> Answer:
        raise NotImplementedError

    def further_blocks(self) -> list[Block]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def blocks(self) -> list[Block]:
        title, finding, table, notes, advice = self.answer()
        return [title, finding, table, *notes, *advice]

    def details(self) -> Text:
        """The short answer and every other table, to print or to show in Jupyter."""
        return Text(*self.blocks(), *self.further_blocks())

    def to_latex(self) -> str:
        """The printed table with its title and assumptions, for LaTeX with no package."""
        title, _, table, notes, _ = self.answer()
        return as_latex(title, table, notes)
