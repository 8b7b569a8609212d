"""What a first run says, and what a poor cache costs. Each run is a new process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import ordinal_lib as ol
from ordinal_lib._utils.jit import NOTICE, UNSAVED
from ordinal_lib.notebook.reproduce import KERNEL, own_kernel

TWO_SMALL_FUNCTIONS = """
import ordinal_lib as ol
from ordinal_lib.inference.monte_carlo.simulation import likelihood_limit
x = ol.Sample([1, 1])
deviance = ol.ConfidenceRegion(x, x).deviance(x.shares, x.shares)
print(round(likelihood_limit(5.0, 5.0, 0.0, 1.0), 3), deviance)
"""
ANSWER = "0.5 0.0\n"


def run(script, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    return done.stdout, done.stderr


def test_only_the_first_run_says_that_it_compiles_and_only_once(tmp_path):
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{NOTICE}\n")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, "")


def zeroed_in_the_middle(data):
    middle = len(data) // 2
    return data[:middle] + bytes(200) + data[middle + 200 :]


def test_a_damaged_cache_is_rebuilt(tmp_path):
    run(TWO_SMALL_FUNCTIONS, tmp_path)
    for pattern, damage in (("*.nbi", lambda _: b""), ("*.nbc", zeroed_in_the_middle)):
        for file in tmp_path.rglob(pattern):
            file.write_bytes(damage(file.read_bytes()))
        assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{NOTICE}\n")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, "")


def test_an_edit_to_a_constant_in_another_file_is_not_ignored(tmp_path, monkeypatch):
    copy = tmp_path / "ordinal_lib"
    shutil.copytree(Path(ol.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    run(TWO_SMALL_FUNCTIONS, tmp_path / "cache")
    with (copy / "inference/search/problem.py").open("a") as file:
        file.write("RESCORE_EVERY = 7\n")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path / "cache") == (ANSWER, f"{NOTICE}\n")


def test_it_runs_with_nowhere_to_cache(tmp_path):
    nowhere = "from numba.core import caching; caching.CacheImpl._locator_classes = []"
    assert run(nowhere + TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{UNSAVED}\n")


def test_plug_in_bounds_compile_nothing(tmp_path):
    script = (
        "import ordinal_lib as ol; x = ol.Sample([1, 1], missing=2)\n"
        "print(ol.identify(x, x).cells('lower').high[0, 0])"
    )
    assert run(script, tmp_path) == ("0.75\n", "")


@pytest.mark.parametrize("attended", [False, True])
def test_a_notebook_shows_the_notice_only_to_a_person(tmp_path, monkeypatch, attended):
    """A stored output must not depend on the cache, or nbval would fail on a new machine."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    client = NotebookClient(nbformat.v4.new_notebook(), kernel_name=KERNEL)
    cell = nbformat.v4.new_code_cell(TWO_SMALL_FUNCTIONS)
    client.nb.cells.append(cell)
    with own_kernel(), client.setup_kernel():
        client.kc.allow_stdin = attended  # as JupyterLab does
        client.execute_cell(cell, 0)
    shown = {output.name: "" for output in cell.outputs}
    for output in cell.outputs:
        shown[output.name] += output.text
    assert shown == {"stdout": ANSWER} | ({"stderr": f"{NOTICE}\n"} if attended else {})
