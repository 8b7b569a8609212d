"""Users' copies of the released notebooks still run.

To be quick, their code runs in this process, with small simulations and no figures drawn.
`make test-releases` runs every one as it was released, through papermill.
"""

import json
import os
from pathlib import Path

import nbformat
import pytest
from chapters import run_cells
from promises import offer

from ordinal_lib.notebook import reproduce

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
    if IN_FULL:
        run_in_full(RELEASED[name])
    else:
        # Chapter 9 checks two searches that it runs at the library's default budget.
        run_cells(RELEASED[name], SMALL, budget=10_000 if name.startswith("eee2874 09") else 500)
    assert list(Path("output/figures").glob("*.png"))


def run_in_full(cells):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, "copy.ipynb")
    reproduce.execute(Path("copy.ipynb"), {})


@pytest.mark.parametrize("chapter", ["08_your_data", "11_composition"])
def test_a_copy_that_checks_the_old_wording_is_not_the_default_run(chapter, tmp_path, monkeypatch):
    """Small simulations are never the default run, so the test above cannot show this."""
    monkeypatch.chdir(tmp_path)
    for cells, expected in ((RELEASED[f"eee2874 {chapter}"], False), (CURRENT[chapter], True)):
        assert run_cells([*cells[:2], "default_run"], {})[-1] is expected
