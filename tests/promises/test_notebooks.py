"""Users' copies of the released notebooks still run.

To be quick, their code runs in this process, with small simulations and no figures drawn.
`make test-releases` runs every one as it was released, through papermill.
"""

import json
import os
import sys
from pathlib import Path
from types import ModuleType

import matplotlib as mpl
import nbformat
import pytest
from promises import offer

from ordinal_lib.notebook import reproduce
from ordinal_lib.style import Picture

IN_FULL = bool(os.environ.get("ORDINAL_LIB_FULL_RELEASES"))
CURRENT = offer.notebook_code(Path(__file__).parents[2])
RELEASED = {
    f"{path.parent.name} {name}": cells
    for path in sorted((Path(__file__).parent / "releases").glob("*/notebooks.json"))
    for name, cells in json.loads(path.read_text()).items()
    if IN_FULL or cells != CURRENT.get(name)  # nbval runs the current ones
}
SMALL = {"B": 399, "B_large": 0, "other_seeds": 1, "budget": 100, "restarts": 2, "replications": 2}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", RELEASED)
def test_a_released_notebook_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (run_in_full if IN_FULL else run_quickly)(RELEASED[name], monkeypatch)
    assert list(Path("output/figures").glob("*.png"))


def run_quickly(cells, monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", main := ModuleType("__main__"))
    monkeypatch.setattr(Picture, "render", lambda *_: b"")
    variables = vars(main)
    exec(cells[0], variables)
    variables |= {name: value for name, value in SMALL.items() if name in variables}
    with mpl.rc_context():
        for cell in cells[1:]:
            exec(cell, variables)


def run_in_full(cells, _):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, "copy.ipynb")
    reproduce.execute(Path("copy.ipynb"), {})
