"""A run that fails leaves the earlier results whole, and says which file it could not write."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from filelock import FileLock
from IPython.core.events import EventManager

from ordinal_lib.cli import main
from ordinal_lib.display import Table
from ordinal_lib.notebook import Exhibits, exhibits, reproduce

CELLS = [
    "output = 'output'\nbudget = 1",
    "from ordinal_lib.notebook import Exhibits\nshow = Exhibits(output, '99')",
    "show.path('tables', f'{budget}.txt').write_text('new')\n"
    "show.path('tables', 'same.txt').write_text(str(budget))",
    "assert budget < 3",
]
COMPARE = ["compare", str(Path(__file__).parents[2] / "data/gss_happiness.csv"), "--no-inference"]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def study(tmp_path):
    """A notebook that writes two files, and then fails if its budget is 3."""
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    cells[0].metadata["tags"] = ["parameters"]
    kernel = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
    (tmp_path / "notebooks").mkdir()
    notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
    nbformat.write(notebook, tmp_path / "notebooks/99.ipynb")
    return tmp_path


def test_a_failed_run_changes_nothing_with_our_command_or_with_papermill_alone(study):
    reproduce.reproduce(study, {})
    before = contents(study)
    assert sorted(os.listdir(study / "output/tables")) == ["99_1.txt", "99_same.txt"]
    assert not any(reproduce.DRAFT.encode() in content for content in before.values())
    with pytest.raises(ValueError, match="AssertionError"):
        reproduce.reproduce(study, {"budget": "3"})
    assert contents(study) == before
    with pytest.raises(ValueError, match="AssertionError"):
        reproduce.execute(
            study / "notebooks/99.ipynb", {"budget": 3, "output": str(study / "output")}
        )
    assert contents(study) == before


@pytest.mark.parametrize(
    ("error", "has_table", "restored"),
    [(ValueError(), False, True), (NameError(), False, False), (ValueError(), True, False)],
)
def test_in_jupyter_only_a_refusal_before_the_results_brings_the_earlier_ones_back(
    tmp_path, monkeypatch, error, has_table, restored
):
    Exhibits(str(tmp_path), "08").table("old", table := Table("", [["a"], ["b"]]))
    before = contents(tmp_path)
    events = EventManager(None, ["post_run_cell"])
    monkeypatch.setattr(exhibits, "get_ipython", lambda: SimpleNamespace(events=events))
    rerun = Exhibits(str(tmp_path), "08")
    rerun.path("figures", "new.png").write_text("new")
    if has_table:
        rerun.table("new", table)
    events.trigger("post_run_cell", SimpleNamespace(success=False, error_in_exec=error))
    assert (contents(tmp_path) == before) == restored


def test_a_second_run_in_one_folder_is_refused(study):
    with FileLock(study / "output/.lock"), pytest.raises(ValueError, match="Another run"):
        reproduce.reproduce(study, {})


def fill_the_disk(path, content):
    path.write_text("half")
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("line", [["reproduce", "study"], [*COMPARE, "--report", "study.html"]])
def test_a_full_disk_leaves_no_cut_file_and_names_it(tmp_path, monkeypatch, capsys, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert main(line) == 1 and not contents(tmp_path)
    out, err = capsys.readouterr()
    assert err.startswith("error: study") and err.endswith("No space left on device.\n")
    assert err.count("\n") == 1 and bool(out) == ("compare" in line)


def test_a_copy_that_was_cut_short_is_named(study):
    (study / "notebooks/99.ipynb").write_text('{"cells": [')
    with pytest.raises(ValueError, match="99.ipynb is not a whole notebook"):
        reproduce.reproduce(study, {})


def test_the_report_is_written_before_the_answer_is_printed(tmp_path, monkeypatch):
    class Reader(io.StringIO):
        def write(self, text):
            assert report.exists()
            return super().write(text)

    monkeypatch.setattr(sys, "stdout", Reader())
    assert main([*COMPARE, "--report", str(report := tmp_path / "r.html")]) == 0
    assert sys.stdout.getvalue()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("line", [COMPARE, ["--version"]])
def test_standard_output_on_a_full_disk_gets_one_line(line, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    program = "import sys; from ordinal_lib.cli import main; sys.exit(main())"
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-c", program, *line], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr) == (
        1,
        "error: standard output: No space left on device.\n",
    )
