"""What a first run says, and what a poor cache costs. Each run is a new process."""

import ast
import os
import shutil
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbclient import NotebookClient

from ordinal_lib._utils import jit
from ordinal_lib._utils.jit import NOTICE, UNSAVED
from ordinal_lib.inference.monte_carlo.objectives import extremes
from ordinal_lib.inference.search.annealing import kth_largest
from ordinal_lib.notebook.reproduce import OwnKernel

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


def zeroed_in_the_middle(data):
    middle = len(data) // 2
    return data[:middle] + bytes(200) + data[middle + 200 :]


def test_only_a_run_that_compiles_says_so_and_a_damaged_cache_is_rebuilt(tmp_path):
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{NOTICE}\n")
    for pattern, damage in (("*.nbi", lambda _: b""), ("*.nbc", zeroed_in_the_middle)):
        for file in (files := list(tmp_path.rglob(pattern))):
            file.write_bytes(damage(file.read_bytes()))
        assert files and run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{NOTICE}\n")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, "")


def test_an_edit_to_code_recompiles_and_an_edit_to_prose_does_not(tmp_path, monkeypatch):
    copy = tmp_path / "ordinal_lib"
    shutil.copytree(jit.PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    run(TWO_SMALL_FUNCTIONS, tmp_path / "cache")
    own = copy / "inference/monte_carlo/simulation.py"
    own.write_text("# A comment.\n" + own.read_text().replace(' """The ', ' """Now\n\n    the '))
    assert "Now" in own.read_text()
    assert run(TWO_SMALL_FUNCTIONS, tmp_path / "cache") == (ANSWER, "")
    with (copy / "inference/search/problem.py").open("a") as file:
        file.write("RESCORE_EVERY = 7\n")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path / "cache") == (ANSWER, f"{NOTICE}\n")


def test_compiled_code_reads_nothing_from_a_file_that_the_cache_does_not_watch():
    trees = [ast.parse(path.read_bytes()) for path in jit.compiled_sources()]
    imported, defined, used = set(), set(), set()
    for node in (node for tree in trees for node in tree.body):
        if isinstance(node, ast.ImportFrom) and (node.level or "ordinal_lib" in node.module):
            imported |= {alias.name for alias in node.names}
        names = [getattr(node, "name", None)]
        names += [
            n.id for t in getattr(node, "targets", ()) for n in ast.walk(t) if hasattr(n, "id")
        ]
        defined |= set(names)
        if {"jitable", "compiled"} & set(map(ast.unparse, getattr(node, "decorator_list", ()))):
            used |= {n.id for line in node.body for n in ast.walk(line) if isinstance(n, ast.Name)}
    assert "RESCORE_EVERY" in used & imported and used & imported <= defined


def test_it_runs_with_nowhere_to_cache(tmp_path):
    nowhere = "from numba.core import caching; caching.CacheImpl._locator_classes = []"
    assert run(nowhere + TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{UNSAVED}\n")


def test_it_runs_with_numba_switched_off(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert run(TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, "")


def test_it_runs_when_the_cache_cannot_be_saved(tmp_path):
    full = "import os\ndef refuse(*_): raise OSError(28, 'No space')\nos.replace = refuse"
    assert run(full + TWO_SMALL_FUNCTIONS, tmp_path) == (ANSWER, f"{NOTICE}\n")


def test_only_the_monte_carlo_methods_import_numba(tmp_path):
    script = """
import sys
import ordinal_lib as ol
from ordinal_lib import notebook, plots, reference
from ordinal_lib.cli import commands, report
from ordinal_lib.notebook import reproduce
x, y = ol.Sample(range(40), missing=2), ol.Sample([9] * 40, missing=30)
ol.identify(x, y).to_dict()
x, y, _ = notebook.load("happiness")
direct = {"method": "direct"}
for run in (ol.infer(x, y, **direct), ol.infer_many([x, y], **direct),
            ol.sensitivity(x, y, **direct)):
    ol.load_result(run.to_dict()).details()
plots.cell_bounds(ol.identify(x, y))
ol.coverage_study(x.shares, y.shares, n=8, methods="direct", replications=2, workers=1)
print("numba" in sys.modules)
"""
    assert run(script, tmp_path) == ("False\n", "")


@given(st.lists(st.sampled_from([-np.inf, 0.0, 2.0]) | st.floats(allow_nan=False), min_size=1))
def test_the_loops_that_replace_numpy_calls_agree_with_them(values):
    array = np.array(values)
    descending = [kth_largest(array, k) for k in range(1, len(values) + 1)]
    assert descending == sorted(values, reverse=True)
    assert array.tolist() == values
    assert extremes(array) == (array.min(), array.max())


@pytest.mark.parametrize("attended", [False, True])
def test_a_notebook_shows_the_notice_only_to_a_person(tmp_path, monkeypatch, attended):
    """A stored output must not depend on the cache, or nbval would fail on a new machine."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    client = NotebookClient(nbformat.v4.new_notebook(), kernel_manager_class=OwnKernel)
    cell = nbformat.v4.new_code_cell(TWO_SMALL_FUNCTIONS)
    client.nb.cells.append(cell)
    with client.setup_kernel():
        client.kc.allow_stdin = attended  # as JupyterLab does
        client.execute_cell(cell, 0)
    shown = {output.name: "" for output in cell.outputs}
    for output in cell.outputs:
        shown[output.name] += output.text
    assert shown == {"stdout": ANSWER} | ({"stderr": f"{NOTICE}\n"} if attended else {})
