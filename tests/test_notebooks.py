"""What nbval cannot see: the pairing, unexecuted cells, and reruns with other parameters."""

import json
import re
from pathlib import Path

import jupytext
import nbformat
import pytest
from stand_ins import release_files

from ordinal_lib import notebook, reproduce

ROOT = Path(__file__).parent.parent
SCRIPTS = sorted((ROOT / "notebooks").glob("*.py"))
SMALL = {"B": "99", "B_large": "0", "other_seeds": "1", "budget": "2000"}
each_notebook = pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)


def executed(script):
    return nbformat.read(script.with_suffix(".ipynb"), as_version=4)


def test_every_notebook_has_its_pair():
    assert [p.stem for p in sorted(ROOT.glob("notebooks/*.ipynb"))] == [p.stem for p in SCRIPTS]


@each_notebook
def test_the_pair_has_the_same_cells(script):
    def cells(document):
        return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in document.cells]

    assert cells(jupytext.read(script)) == cells(executed(script)), "Run make refresh."


@each_notebook
def test_every_cell_ran_once_in_order_and_is_compared(script):
    code = [cell for cell in executed(script).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "nbval" not in script.read_text(encoding="utf-8").lower()
    outputs = [output for cell in code for output in cell.outputs]
    assert {output.output_type for output in outputs} == {"execute_result"}
    text = json.dumps([output.data["text/plain"] for output in outputs])
    assert not re.search(r" at 0x|site-packages|it/s", text)


@each_notebook
def test_parameters_are_documented_and_checked(script):
    (cell,) = [c for c in executed(script).cells if "parameters" in c.metadata.get("tags", ())]
    assert all("  # " in line for line in cell.source.splitlines())
    checked = re.search(
        r'check_parameters\(\s*globals\(\),((?:\s*"[^"]*")+)', script.read_text("utf-8")
    )
    names = checked[1].replace('"', " ").split()
    assert names == list(reproduce.defaults(script.with_suffix(".ipynb")))


def test_committed_figures_are_those_that_the_notebooks_save():
    saved = {
        f"{script.stem[:2]}_{name}.{kind}"
        for script in SCRIPTS
        for name in re.findall(r'show\.figure\(\s*"(\w+)"', script.read_text(encoding="utf-8"))
        for kind in ("png", "pdf")
    }
    saved -= {"08_forest.png", "08_forest.pdf"}  # drawn only for more than two samples
    assert saved == {path.name for path in (ROOT / "figures").iterdir()}


def test_a_rerun_tells_of_its_own_data_only(tmp_path):
    reproduce.reproduce(ROOT, {"data": "happiness", "output": str(tmp_path), **SMALL}, ["06"])
    text = said(tmp_path / "notebooks/06_lebanon.ipynb")
    assert "[0.0616, 0.0728]" in text and "It includes zero" in text
    assert "reconstructed" not in text and "Wave" not in text
    assert (tmp_path / "figures/06_cell_bounds.pdf").exists()


def test_papermill_alone_stops_on_a_misspelt_parameter():
    with pytest.raises(ValueError, match="Unknown parameter budgte. This notebook takes .*budget"):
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


def test_parameters_that_arrive_as_text_are_parsed():
    namespace = {"cells": "false", "B": "199", "alpha": "0.1"}
    notebook.check_parameters(namespace, "cells B alpha")
    assert (namespace["cells"], namespace["B"], namespace["alpha"]) == (False, 199, 0.1)


def test_saved_tables_hold_no_formulas(tmp_path):
    table = notebook.Table("t", [["", "=1+1"], ["@x", "-0.5"]])
    notebook.Exhibits(str(tmp_path), "00").table("t", table)
    assert (tmp_path / "tables/00_t.csv").read_text().split() == [",'=1+1", "'@x,-0.5"]


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "data/README.md", *ROOT.glob("docs/*.md"), *SCRIPTS]
    for page in pages:
        for link in re.findall(r"\]\(([\w./-]+\.\w+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def said(path):
    outputs = [
        o for cell in nbformat.read(path, as_version=4).cells for o in cell.get("outputs", ())
    ]
    return " ".join(" ".join(o.get("data", {}).get("text/plain", "") for o in outputs).split())


def test_the_release_files_replace_the_reconstructed_counts(tmp_path):
    wave4, wave7 = release_files(tmp_path, "csv")
    files = {"wave4_file": wave4, "wave7_file": wave7, "output": str(tmp_path)}
    reproduce.reproduce(ROOT, files | SMALL, ["06"])
    text = said(tmp_path / "notebooks/06_lebanon.ipynb")
    assert "[0.3454, 0.3769]" in text and "reconstructed" not in text


def test_the_template_takes_any_file(tmp_path):
    (tmp_path / "s.csv").write_text("wave;q\n" + "a;Low\na;8\nb;High\nb;Low\nb;9\n" * 8)
    given = {"file": str(tmp_path / "s.csv"), "variable": "q", "by": "wave", "groups": "a b"}
    given |= {"order": '["Low", "High"]', "missing": "[8, 9]", "cells": "false", "B": "99"}
    reproduce.reproduce(ROOT, given | {"output": str(tmp_path)}, ["08"])
    text = said(tmp_path / "notebooks/08_your_data.ipynb")
    assert "We compare a (n = 16, of whom 8 gave no answer)" in text and "happ" not in text.lower()


def test_the_template_takes_a_design_and_many_waves(tmp_path):
    rows = [
        f"{i % 3},{i % 2},{1 + i * i % 7 % 3},{1 + i % 5},{i // 10 * 3 + i % 3}" for i in range(300)
    ]
    (tmp_path / "s.csv").write_text("\n".join(["wave,sex,q,w,psu", *rows]))
    given = {"file": str(tmp_path / "s.csv"), "variable": "q", "by": "wave", "within": "sex"}
    given |= {"survey_weight": "w", "psu": "psu", "method": "targeted", "nonrandom_share": "0.5"}
    reproduce.reproduce(ROOT, given | {"budget": "500", "output": str(tmp_path)}, ["08"])
    text = said(tmp_path / "notebooks/08_your_data.ipynb")
    assert "approximate 95% confidence" in text and "proven" not in text and "0 (sex 0)" in text
    assert len((tmp_path / "tables/08_series.csv").read_text().splitlines()) == 5
