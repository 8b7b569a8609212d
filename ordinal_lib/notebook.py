"""What every notebook needs: checked parameters, data, sentences and a place for exhibits."""

from itertools import chain
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from .checks import Array
from .datasets import Pair, load
from .display import Printable, Table, Text
from .files import spreadsheet_safe, write_whole
from .parameters import check_parameters
from .samples import Sample
from .style import RC, Picture

__all__ = [
    "Exhibits",
    "canvas",
    "check_parameters",
    "counts_table",
    "load",
    "respondent_shares",
    "say",
]


def counts_table(pair: Pair) -> Table:
    rows: list[list[object]] = [["", *pair.x.labels, "missing", "n"]]
    rows += [[s.name, *s.counts.tolist(), s.missing, s.n] for s in (pair.x, pair.y)]
    return Table(pair.title, rows)


def respondent_shares(sample: Sample) -> Array:
    """The shares among those who answered; even shares if nobody did."""
    answered = sample.shares[1:] if sample.counts.any() else np.ones(len(sample.counts))
    return answered / answered.sum()


def say(*parts: str | Table | Printable) -> Text:
    """Sentences and tables made from results, so that they stay true in a rerun."""
    return Text(*chain(*(p._blocks() if isinstance(p, Printable) else [p] for p in parts)))


def canvas(width: float, height: float, panels: int = 1, **options: Any) -> tuple[Picture, Any]:
    figure = Picture(width, height)
    return figure, figure.subplots(1, panels, **options)


class Exhibits:
    """Saves a notebook's figures and tables under its output folder, and shows them."""

    def __init__(self, output: str, prefix: str) -> None:
        self.folder, self.prefix = Path(output).expanduser(), prefix
        mpl.rcParams.update(RC)

    def path(self, kind: str, name: str) -> Path:
        (self.folder / kind).mkdir(parents=True, exist_ok=True)
        return self.folder / kind / f"{self.prefix}_{name}"

    def figure(self, name: str, figure: Picture) -> Picture:
        for kind in ("png", "pdf"):
            write_whole(self.path("figures", f"{name}.{kind}"), figure.render(kind))
        return figure

    def table(self, name: str, table: Table | pd.DataFrame) -> Text | None:
        """A Table is shown as well; a data frame is only saved."""
        shown = isinstance(table, Table)
        frame = pd.DataFrame(table.rows) if isinstance(table, Table) else table
        text = frame.map(spreadsheet_safe).to_csv(index=False, header=not shown)
        write_whole(self.path("tables", f"{name}.csv"), text.encode())
        return Text(table) if shown else None
