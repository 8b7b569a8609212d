"""What the chapters call: how they start, checks of their numbers, and small tables and figures.

`parameters` checks what a run is given, `exhibits` saves what it makes, `interactive` makes figures
with controls, and `reproduce` drives papermill. Users' copies of the notebooks import the names in
`__all__` from here, so those stay.
"""

import json
import sys
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import display
from numpy.typing import ArrayLike

from ordinal_lib._utils.checks import Array
from ordinal_lib.datasets import Pair, load
from ordinal_lib.display import Printable, Table, Text, listing
from ordinal_lib.readers.questions import saving_a_draft
from ordinal_lib.samples import Sample
from ordinal_lib.style import Picture

from .exhibits import Exhibits
from .parameters import ABOUT_A_FILE, check_parameters

__all__ = ["Exhibits", "agree", "canvas", "check_parameters", "counts_table", "load", "quoted"]
__all__ += ["respondent_shares", "saving_a_draft", "say", "start"]

# The runs that the chapters' prose describes. `make refresh` copies them here from the notebooks,
# so that a user who edits a notebook's parameters is still told that its run is another one.
DEFAULT_RUNS = Path(__file__).with_name("default_runs.json")
EDITIONS = {"08": 2, "11": 2}  # raised when a chapter's released checks would fail on new wording
TEMPLATES = "08", "12"  # whose text holds for any file
OUTDATED = (
    "This notebook is from an earlier release. Its results are computed as usual, but they are now "
    "worded and signed differently from its text and captions: a difference is always the second "
    "sample's value less the first's."
)


def start(chapter: str, *, edition: int = 1) -> tuple[Exhibits, bool]:
    """Check the running notebook's parameters, and say so if any is not the book's default.

    Parameters
    ----------
    chapter : str
        The chapter's number, such as "08".
    edition : int, default 1
        Which edition of the chapter this is. An earlier one's text quotes printed results that
        have since been reworded, so its run is never the default one.

    Returns
    -------
    show : Exhibits
        Saves figures and tables under the notebook's ``output`` folder.
    default_run : bool
        Whether this is the run that the chapter's text describes.

    Raises
    ------
    ValueError
        If a parameter is misspelt or has a wrong value.

    Examples
    --------
    In the cell after a notebook's parameters:

    >>> from ordinal_lib import notebook
    >>> show, default_run = notebook.start("08")  # doctest: +SKIP
    """
    variables = vars(sys.modules["__main__"])
    # A user's copy may lack a parameter that the chapter gained later.
    declared = json.loads(DEFAULT_RUNS.read_bytes())[chapter]
    defaults = {k: v for k, v in declared.items() if k in variables and k != "output"}
    check_parameters(variables, " ".join([*defaults, "output"]))
    changed = [name for name in defaults if variables[name] != defaults[name]]
    outdated = edition < EDITIONS.get(chapter, 1)
    if chapter in TEMPLATES and not outdated:
        _require_file(variables, changed)
    elif changed:
        settings = listing((f"{name} = {variables[name]}" for name in changed), len(changed))
        notice = (
            f"THIS IS NOT THE DEFAULT RUN: it has {settings}. Whatever the cells produce is this "
            "run's own. The text between them is fixed, and where it quotes a result, that is the "
            "default run's."
        )
        display(Text(notice))
    if outdated:
        display(Text(OUTDATED))
    default_run = not (changed or outdated)
    return Exhibits(variables["output"], chapter, default_run), default_run


def _require_file(variables: dict[str, Any], changed: list[str]) -> None:
    """The example must not pass for the user's data, as it would under the user's own labels."""
    if variables["file"]:
        return
    if misplaced := [name for name in changed if name in ABOUT_A_FILE.split()]:
        raise ValueError(
            f"There is no file for {listing(misplaced)} to describe. Set file to your data, or "
            "leave those out to run the example."
        )
    if changed:
        display(Text("No file is given, so these are the example's results, by the direct method."))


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

    `slack` is for an inner bound, which a better search may pass.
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
