"""What a chapter's cells call: checks of its numbers, and small tables and figures."""

from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib.checks import Array
from ordinal_lib.datasets import Pair
from ordinal_lib.display import Printable, Table, Text
from ordinal_lib.samples.sample import Sample
from ordinal_lib.style import Picture


def agree(what: str, **routes: ArrayLike) -> Text:
    """Show one quantity as reached by several routes, and stop if they differ."""
    values = {name.replace("_", " "): np.asarray(value, float) for name, value in routes.items()}
    first = next(iter(values.values()))
    if not all(v.shape == first.shape and np.allclose(v, first) for v in values.values()):
        raise AssertionError(f"{what}: these should agree, but are {routes}.")
    # Adding zero turns -0.0 into 0.0.
    shown = {name: np.round(value, 4).ravel() + 0.0 for name, value in values.items()}
    rows = [[name, ", ".join(f"{v:g}" for v in value)] for name, value in shown.items()]
    return Text(Table("", [["Check", what], *rows]))


def quoted(values: ArrayLike, text: str, slack: float = 0) -> None:
    """Stop unless the values round to the numbers that the prose quotes, such as "0.35 0.38".

    `slack` is for what a search attains, which a better search may pass.
    """
    for value, word in zip(np.ravel(values), text.split(), strict=True):
        half_a_digit = 0.5 * 10.0 ** -len(word.partition(".")[2])
        if not abs(value - float(word)) <= half_a_digit + slack + 1e-9:
            raise AssertionError(f"The text says {word}, but the value is {value:.6g}.")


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
    return Text(*chain(*(p.blocks() if isinstance(p, Printable) else [p] for p in parts)))


def canvas(width: float, height: float, panels: int = 1, **options: Any) -> tuple[Picture, Any]:
    figure = Picture(width, height)
    return figure, figure.subplots(1, panels, **options)
