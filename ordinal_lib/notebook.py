"""What every notebook needs: checked parameters, the shipped data, and a place for exhibits."""

import ast
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd

from . import checks
from .checks import Array
from .display import Table, Text, listing
from .files import spreadsheet_safe, write_whole
from .inference import projection, region
from .readers.counts import read_counts
from .samples import Sample
from .style import RC, Picture

SHIPPED = {
    "lebanon": (
        "lebanon_remittances_reconstructed.csv",
        "Remittances in Lebanon (reconstructed counts)",
    ),
    "economy": ("lebanon_economy.csv", "Rating of Lebanon's economy (Arab Barometer)"),
    "happiness": ("gss_happiness.csv", "Happiness in the US (General Social Survey)"),
}


class Pair(NamedTuple):
    x: Sample
    y: Sample
    title: str


def data_folder() -> Path:
    """The shipped tables: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).parent
    return package / "data" if (package / "data").is_dir() else package.parent / "data"


def load(data: str) -> Pair:
    """A shipped data set by name, or a table of counts with two samples."""
    if data in SHIPPED:
        path, title = data_folder() / SHIPPED[data][0], SHIPPED[data][1]
    else:
        path = Path(data).expanduser()
        title = dict(SHIPPED.values()).get(path.name, path.stem)
    samples = read_counts(path)
    if len(samples) != 2:
        raise ValueError(f"data must hold two samples, but {path.name} holds {list(samples)}.")
    x, y = samples.values()
    return Pair(x, y, title)


def counts_table(pair: Pair) -> Table:
    rows: list[list[object]] = [["", *pair.x.labels, "missing", "n"]]
    rows += [[s.name, *s.counts.tolist(), s.missing, s.n] for s in (pair.x, pair.y)]
    return Table(pair.title, rows)


def respondent_shares(sample: Sample) -> Array:
    """The shares among those who answered; even shares if nobody did."""
    answered = sample.shares[1:] if sample.counts.any() else np.ones(len(sample.counts))
    return answered / answered.sum()


def say(*blocks: str | Table) -> Text:
    """Sentences and tables made from results, so that they stay true in a rerun."""
    return Text(*blocks)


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


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError(f"{name} must be text, not {value!r}.")
    return str(value)


def _data(value: Any, name: str) -> str:
    if _text(value, name) not in SHIPPED and not Path(value).expanduser().is_file():
        raise ValueError(
            f"{name} must be one of {', '.join(SHIPPED)} or the path of a table of counts, "
            f"not {value!r}."
        )
    return str(value)


def _flag(value: Any, name: str) -> bool:
    return checks.flag({"true": True, "false": False}.get(str(value).lower(), value), name)


def _parsed(value: Any) -> Any:
    """Papermill and the shell hand over numbers and lists as text."""
    try:
        return ast.literal_eval(value) if isinstance(value, str) else value
    except (ValueError, SyntaxError):
        return value


def _whole(least: int, most: int | None = None) -> Callable[[Any, str], int]:
    return lambda value, name: checks.whole_number(_parsed(value), name, least, most)


RULES: dict[str, Callable[[Any, str], Any]] = {
    "data": _data,
    "output": _text,
    "B": _whole(1, region.MAX_B),
    "alpha": lambda value, name: checks.fraction(_parsed(value), name, ends=False),
    "B_large": _whole(0, region.MAX_B),
    "seed": _whole(0),
    "other_seeds": _whole(0, 1000),
    "search_seed": _whole(0),
    "budget": _whole(1, projection.MAX_BUDGET),
    "restarts": _whole(1, projection.MAX_RESTARTS),
    "cells": _flag,
    "replications": _whole(1),
}


def check_together(parameters: dict[str, Any]) -> None:
    for name in ("B", "B_large"):
        if parameters.get(name) and "alpha" in parameters:
            region.require_rejections(parameters["alpha"], parameters[name])


_IPYTHON_NAMES = {"In", "Out", "get_ipython", "exit", "quit", "open"}


def check_parameters(namespace: dict[str, Any], names: str) -> None:
    """Parse a notebook's parameters in place, and stop on a wrong or misspelt one."""
    valid = names.split()
    # Papermill only warns of a misspelt name, and defines it. Before the first check nothing
    # else is defined; after it, an interactive user's own variables are no business of ours.
    if "_parameters_checked" not in namespace:
        strays = [
            name
            for name, value in namespace.items()
            if name not in {*valid, *_IPYTHON_NAMES}
            and not name.startswith(("_", "PAPERMILL_"))
            and isinstance(value, str | int | float | list | dict | None)
        ]
        if strays:
            raise ValueError(
                f"Unknown parameter {listing(strays)}. This notebook takes {listing(valid, 30)}."
            )
    namespace.update({name: RULES[name](namespace[name], name) for name in valid})
    check_together({name: namespace[name] for name in valid})
    namespace["_parameters_checked"] = True
