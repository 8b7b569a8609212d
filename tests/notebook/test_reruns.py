"""The notebooks run with other parameters: by our command, by papermill alone, or just as code."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from chapters import prose, run_cells
from stand_ins import release_files

import ordinal_lib as ol
from ordinal_lib.notebook import reproduce

ROOT = Path(__file__).parents[2]
SMALL = {"B": "99", "B_large": "0", "other_seeds": "1", "budget": "500"}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def said(path):
    outputs = [
        o for cell in nbformat.read(path, as_version=4).cells for o in cell.get("outputs", ())
    ]
    texts = (o.get("text") or o.data["text/plain"] for o in outputs)
    return " ".join(" ".join(texts).split())


@pytest.fixture
def rerun(tmp_path, capsys):
    """All that a chapter says. Asking a figure for its text also draws it, once."""

    def run(chapter, **parameters):
        (path,) = reproduce.choose(ROOT / "notebooks", [chapter])
        cells = [c.source for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code"]
        shown = run_cells(cells, parameters | {"output": str(tmp_path)})
        return " ".join(" ".join([capsys.readouterr().out, *map(repr, shown)]).split())

    return run


def test_a_rerun_is_a_report_on_its_own_data(tmp_path):
    """Our command only runs papermill and saves the cells, so this holds for papermill alone."""
    given = {"data": "happiness", "output": str(tmp_path), "B": "99", "budget": "500"}
    reproduce.reproduce(ROOT, given | {"other_seeds": "1"}, ["06"])
    path = tmp_path / "notebooks/06_lebanon.ipynb"
    text = said(path) + prose(nbformat.read(path, as_version=4))
    assert "NOT THE DEFAULT RUN" in text and "data = happiness" in text
    assert "B = 999 " in text and "9999" not in text
    assert text.count("**Figure") == text.count("<Figure") == 5
    assert "0.0616" in (tmp_path / "tables/06_bounds.csv").read_text()
    quoted = (tmp_path / "tables/06_result.csv").read_text().splitlines()[-1].split(",")[-1]
    assert text.count(quoted) >= 2 and " to " in quoted  # in the table, and in the conclusion
    assert not re.search("reconstr|Wave|Leban|remittance|famil|Never|Exercise", text)
    assert (tmp_path / "figures/06_cell_bounds.pdf").exists()


def test_a_run_ignores_the_users_kernels_and_stops_on_a_misspelt_parameter(tmp_path, monkeypatch):
    (theirs := tmp_path / "kernels/python3").mkdir(parents=True)
    (theirs / "kernel.json").write_text('{"argv": ["another-python"], "language": "python"}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    with pytest.raises(ValueError, match="budgte.*budget"):
        reproduce.execute(ROOT / "notebooks/06_lebanon.ipynb", {"budgte": 10})


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"budgte": "10"}, "Unknown parameter budgte"),
        ({"B": "many"}, "B must be a whole number"),
        ({"B": "9"}, "nothing can be rejected"),
        ({"alpha": "5"}, "alpha must be"),
        ({"data": "lebanom"}, "data must be one of"),
        ({"output": str(ROOT)}, "would overwrite"),
    ],
)
def test_wrong_overrides_stop_before_anything_runs(overrides, message, capsys):
    with pytest.raises(ValueError, match=message):
        reproduce.reproduce(ROOT, overrides)
    assert "Running" not in capsys.readouterr().out


def test_the_release_files_replace_the_reconstructed_counts(tmp_path, rerun):
    wave4, wave7 = release_files(tmp_path, "csv")
    text = rerun("06", wave4_file=wave4, wave7_file=wave7, **SMALL)
    assert "0.345 to 0.377" in text and "reconstructed" not in text


@pytest.mark.parametrize(
    ("only", "chosen"),
    [(["6"], ["06"]), (["1", "10"], ["01", "10"]), (["6_leb", "02"], ["02", "06"])],
)
def test_a_notebook_is_chosen_by_its_number(only, chosen):
    assert [path.name[:2] for path in reproduce.choose(ROOT / "notebooks", only)] == chosen


@pytest.mark.parametrize("chapter", ["03", "04", "05", "06", "09", "A1", "A2"])
def test_the_lessons_survive_other_settings_and_awkward_counts(tmp_path, rerun, chapter):
    (tmp_path / "c.csv").write_text("category,a,b\n$1,9,0\n$2,0,0\n<b>,2,7\n")
    test = {"B": 19, "alpha": 0.2, "seed": 3, "budget": 50, "replications": 20}
    test |= {"B_large": 39, "other_seeds": 1, "restarts": 1}
    text = rerun(chapter, data=str(tmp_path / "c.csv"), **test)
    assert "NOT THE DEFAULT RUN" in text and "Lebanon" not in text


@pytest.mark.parametrize(
    ("chapter", "default_output"),
    [("10", "+0.54 to +0.84"), ("11", "+2.6 to +16.7"), ("13", "0.040 to 0.105")],
)
def test_a_chapter_on_fixed_data_follows_its_parameters(rerun, chapter, default_output):
    (stored,) = reproduce.choose(ROOT / "notebooks", [chapter])
    text = rerun(chapter, alpha=0.2, seed=3, replications=2, B=19, budget=50, restarts=1)
    assert "NOT THE DEFAULT RUN" in text
    assert default_output in said(stored) and default_output not in text


def test_the_template_on_two_studies_in_one_folder(tmp_path, capsys, monkeypatch):
    """Each run takes a while, so the two of them try as much as they can."""
    monkeypatch.chdir(tmp_path)
    tables, forest = Path("output/tables"), Path("output/figures/08_forest.png")

    # By our command: many waves within subgroups, with a design, and a row that has no wave.
    rows = [
        f"{i % 3},{i % 2},{1 + i * i % 7 % 3},{1 + i % 5},{i // 10 * 3 + i % 3}" for i in range(300)
    ]
    Path("waves.csv").write_text("\n".join(["wave,sex,q,w,psu", *rows, ",0,1,1,0"]))
    given = {"file": "waves.csv", "variable": "q", "by": "wave", "within": "sex", "B": "99"}
    given |= {"survey_weight": "w", "psu": "psu", "method": "targeted", "nonrandom_share": "0.5"}
    reproduce.reproduce(ROOT, given | {"budget": "500", "output": "output"}, ["8"])
    out, err = capsys.readouterr()
    text = said("output/notebooks/08_your_data.ipynb")
    assert "approximate 95%" in text and "proven" not in text and "0 (sex 0)" in text
    assert len((tables / "08_series.csv").read_text().splitlines()) == 5 and forest.exists()
    assert "08_your_data (1 of 1)" in out and "Replacing" not in out
    assert "DataWarning" in err and " cells, " in err

    # By papermill alone, on a copy: two samples in words, with a phrase for no answer.
    shutil.copy(ROOT / "notebooks/08_your_data.ipynb", "mine.ipynb")
    Path("two.csv").write_text("wave;q\n" + "a;Low\na;Ni idea\nb;High\nb;Low\nb;Ni idea\n" * 8)
    given = {"file": "two.csv", "variable": "q", "by": "wave", "groups": "a b", "B": "99"}
    given |= {"order": '["Low", "High"]', "missing": "Ni idea", "cells": "false"}
    given |= {"sensitivity": "false"}
    command = [sys.executable, "-m", "papermill", "mine.ipynb", "done.ipynb"]
    command += [word for name, value in given.items() for word in ("-p", name, value)]
    plain = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "n = 16" in said("done.ipynb") and "tired" not in said("done.ipynb")
    assert "NHANES](" not in prose(nbformat.read("done.ipynb", as_version=4))
    assert ol.load_result(tables / "08_result.json").settings.method == "paper"
    assert "``Low" in (tables / "08_table.tex").read_text()
    assert ol.load_result(tables / "08_result.json").identified.x.missing == 8
    assert not forest.exists() and not (tables / "08_series.csv").exists()
    assert "Replacing" in plain.stderr and "08_forest" in plain.stderr

    monkeypatch.setattr(reproduce, "execute", lambda *_: nbformat.v4.new_notebook())
    reproduce.reproduce(ROOT, {"output": "output"}, ["8"])
    assert "08_result" in capsys.readouterr().out
