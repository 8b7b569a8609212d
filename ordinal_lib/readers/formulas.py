"""Formulas that a program wrote into a workbook, and no spreadsheet has calculated."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Formula(NamedTuple):
    """A workbook's cell whose result was never calculated."""

    cell: str
    text: str


def refuse_formulas(cells: Iterable[Any], file: str) -> None:
    for cell in cells:
        if isinstance(cell, Formula):
            raise ValueError(
                f"{file}: cell {cell.cell} holds the formula {cell.text}, which was never "
                "calculated. Open the file in Excel and save it, or replace formulas by values."
            )
