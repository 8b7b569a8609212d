"""The figures with controls, as stored and in JupyterLab. test_site.py moves them on the site."""

import io
import json
import os
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from browser import CHROMIUM, OFFLINE, move_every_control
from nbformat.sign import NotebookNotary
from playwright.sync_api import sync_playwright

from ordinal_lib.notebook.interactive import MIME_TYPE, Chart, layer, panel

CELLS = [
    cell
    for path in sorted(Path(__file__).parents[2].glob("notebooks/*.ipynb"))
    for cell in nbformat.read(path, as_version=4).cells
    if any(MIME_TYPE in output.get("data", {}) for output in cell.get("outputs", ()))
]


def positions(control):
    return control.get("options") or range(control["min"], control["max"] + 1, control["step"])


@pytest.mark.parametrize("number", range(4))
def test_every_position_of_the_controls_has_one_state(number):
    (output,) = CELLS[number].outputs
    spec = output.data[MIME_TYPE]
    assert output.data["image/png"] and '"url"' not in json.dumps(spec)
    readout = pd.read_csv(io.StringIO(spec["vconcat"][0]["data"]["values"]))
    stored = readout[[control["name"] for control in spec["params"]]].itertuples(index=False)
    assert sorted(stored) == sorted(product(*(positions(c["bind"]) for c in spec["params"])))


def test_what_nbval_compares_follows_a_state_that_the_picture_does_not_show():
    def chart(hidden):
        table = pd.DataFrame({"k": [0, 1], "value": [0.5, hidden], "text": "words"})
        dots = panel("Dots", layer(table, {"type": "point"}, x="value"))
        return Chart({"k": ("k", range(2), 0)}, table, dots)

    assert repr(chart(0.25)) == repr(chart(0.25 + 1e-12)) != repr(chart(0.251))


@pytest.fixture
def lab(tmp_path):
    """The address of a new JupyterLab, on a trusted notebook of the stored figures."""
    cells = [nbformat.v4.new_code_cell(outputs=cell.outputs) for cell in CELLS]
    notebook = nbformat.v4.new_notebook(cells=cells)
    nbformat.write(notebook, tmp_path / "figures.ipynb")
    (tmp_path / "jupyter").mkdir()
    NotebookNotary(data_dir=str(tmp_path / "jupyter")).sign(notebook)
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--port=0"]
    command += ["--ip=127.0.0.1", "--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / "jupyter"))
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            # It writes this page after its address, once it is listening.
            while not any(tmp_path.glob("jupyter/jpserver-*-open.html")):
                assert server.poll() is None
                time.sleep(0.1)
            running = json.loads(next(tmp_path.glob("jupyter/jpserver-*.json")).read_text())
            yield f"{running['url']}lab/tree/figures.ipynb?token={running['token']}"
        finally:
            server.terminate()


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed, so JupyterLab was not opened")
def test_every_control_works_in_jupyterlab(lab):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1280, "height": 2600})
        page.goto(lab)
        page.get_by_role("dialog").get_by_role("button", name="No Kernel").click(timeout=120_000)
        figures = page.locator(".jp-OutputArea-output")
        assert [move_every_control(figures.nth(k)) for k in range(4)] == [4, 2, 2, 2]
