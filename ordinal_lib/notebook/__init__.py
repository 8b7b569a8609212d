"""What the notebooks need, and how they are run. Not in the paper.

`parameters` checks what a run is given, `exhibits` saves what it makes, and `reproduce` drives
papermill. Users' notebooks import the names below from here, so those stay.
"""

from ordinal_lib.datasets import load

from .chapter import agree, canvas, counts_table, quoted, respondent_shares, say, start
from .exhibits import Exhibits
from .parameters import check_parameters

__all__ = [
    "Exhibits",
    "agree",
    "canvas",
    "check_parameters",
    "counts_table",
    "load",
    "quoted",
    "respondent_shares",
    "say",
    "start",
]
