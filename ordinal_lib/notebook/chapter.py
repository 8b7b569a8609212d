"""How a chapter starts: its parameters are checked, and compared with the book's own run."""

import sys
from typing import Any

from IPython.display import display

from ordinal_lib.display import Text, listing

from .exhibits import Exhibits
from .parameters import COLUMNS, check_parameters

# The runs that the chapters' prose describes. They are kept here, where editing a notebook's
# parameters cannot change them.
_TEST = {"B": 999, "alpha": 0.05, "seed": 0, "budget": 10_000, "restarts": 4, "search_seed": 0}
_STUDY = {"wave4_file": "", "wave7_file": "", "method": "paper", "B_large": 9999, "other_seeds": 7}
_FILE: dict[str, Any] = {
    **dict.fromkeys(["file", "second_file", *COLUMNS, "encoding", "sheet"], ""),
    **{name: [] for name in ("groups", "order", "missing", "not_asked", "labels")},
    "where": {},
}
_MODEL = {"method": "paper", "cells": True, "nonrandom_share": 1, "threshold_weights": []}
_SERIES = {"sensitivity": True, "against": "previous", "joint": False}
DEFAULT_RUNS: dict[str, dict[str, Any]] = {
    "01": {"seed": 0},
    "02": {},
    "03": {"data": "happiness"},
    "04": {**_TEST, "replications": 2000},
    "05": {"data": "lebanon", **_TEST},
    "06": {"data": "lebanon", **_STUDY, **_TEST},
    "07": {},
    "08": {**_FILE, **_MODEL, **_SERIES, **_TEST},
    "09": {"data": "lebanon", **_TEST, "replications": 100},
    "10": _TEST,
    "11": {"alpha": 0.05, "seed": 0, "replications": 50},
}


def start(chapter: str) -> tuple[Exhibits, bool]:
    """Check the running notebook's parameters, and say so if any is not the book's default.

    Gives the place for exhibits, and whether this is the default run that the text describes.
    """
    variables = vars(sys.modules["__main__"])
    # A user's copy may lack a parameter that the chapter gained later.
    defaults = {k: v for k, v in DEFAULT_RUNS[chapter].items() if k in variables}
    check_parameters(variables, " ".join([*defaults, "output"]))
    changed = [name for name in defaults if variables[name] != defaults[name]]
    if changed:
        settings = listing((f"{name} = {variables[name]}" for name in changed), len(changed))
        notice = (
            f"THIS IS NOT THE DEFAULT RUN: it has {settings}. Every figure and table is this "
            'run\'s own. Passages marked "Default run" are not, and may differ from them.'
        )
        display(Text(notice))
    return Exhibits(variables["output"], chapter), not changed
