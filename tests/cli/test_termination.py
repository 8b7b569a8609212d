"""A run that is terminated leaves no process behind."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs SIGTERM")

PATIENCE = 120  # seconds; only a failure waits so long
# Stands in for a long analysis, and says which process runs it.
BUSY = """
import os, pathlib, time
def busy(*_, **__):
    pathlib.Path(f"{os.getpid()}.busy").touch()
    time.sleep(3600)
"""
SERIES = """
from ordinal_lib.cli import main
from ordinal_lib.studies import series
series.quietly, series.compile_ahead = busy, print
main("series waves.csv --workers 2".split())
"""
COVERAGE = """
from ordinal_lib.studies import coverage
coverage.replicate, coverage.compile_ahead = busy, print
# One of the two workers stays idle.
coverage.coverage_study([0, .5, .5], [0, .5, .5], n=9, replications=1, workers=2)
"""
NOTEBOOK = """
from ordinal_lib.notebook.reproduce import execute
execute(pathlib.Path("busy.ipynb"), {})
"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)


def running(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


@pytest.mark.parametrize("script", [SERIES, COVERAGE, NOTEBOOK], ids=["series", "study", "kernel"])
def test_sigterm_leaves_no_process(script, tmp_path):
    (tmp_path / "waves.csv").write_text("category,a,b,c\nlow,30,10,5\nhigh,10,30,9\n")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BUSY + "busy()")])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, tmp_path / "busy.ipynb")
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-c", BUSY + script], cwd=tmp_path, env=environment
    ) as run:
        wait_until(lambda: any(tmp_path.glob("*.busy")) or run.poll() is not None)
        children = psutil.Process(run.pid).children(recursive=True)
        run.terminate()
    wait_until(lambda: not running(children))
    left = running(children)
    for process in left:
        process.kill()
    busy = {int(path.stem) for path in tmp_path.glob("*.busy")}
    assert busy and busy <= {child.pid for child in children} and left == []
