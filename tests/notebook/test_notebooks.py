"""What nbval cannot see in the committed notebooks: the pairing, stale cells, and their form."""

import json
import re
from itertools import pairwise
from pathlib import Path

import jupytext
import nbformat
import pytest
from chapters import prose, reading_order

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.notebook import DEFAULT_RUNS, reproduce

ROOT = Path(__file__).parents[2]
SCRIPTS = sorted((ROOT / "notebooks").glob("*.py"))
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
    assert all("data" in output or output.get("name") == "stdout" for output in outputs)
    text = json.dumps([output.get("text") or output.data["text/plain"] for output in outputs])
    assert not re.search(r" at 0x|site-packages|it/s", text)


@each_notebook
def test_parameters_are_documented_and_checked(script):
    (cell,) = [c for c in executed(script).cells if "parameters" in c.metadata.get("tags", ())]
    assert all("# " in line for line in cell.source.splitlines() if line)
    declared, source = reproduce.defaults(executed(script)), script.read_text("utf-8")
    assert f'notebook.start("{script.stem[:2]}"' in source
    assert declared == json.loads(DEFAULT_RUNS.read_bytes())[script.stem[:2]], "Run make refresh."


@pytest.mark.parametrize("script", [SCRIPTS[7], SCRIPTS[11]], ids=lambda path: path.stem)
def test_a_template_analyses_the_data_by_public_names_alone(script):
    source = "\n".join(c.source for c in executed(script).cells if c.cell_type == "code")
    helpers = re.findall(r"^from ordinal_lib\S* import (.*)", source, re.MULTILINE)
    assert set(helpers) <= {"notebook, plots", "shipped", "Table"}
    for module, public in {"ol": dir(ol), "plots": plots.__all__}.items():
        used = re.findall(rf"\b{module}\.(\w+)", source)
        assert used and set(used) <= set(public)


@each_notebook
def test_a_chapter_has_its_parts(script):
    text = prose(executed(script))
    for part in ("## Recap", "## Exercises", "## Further reading", "arxiv.org/abs/2604.12611"):
        assert part in text
    exercises = re.findall(r"^\*\*\d\.\*\*", text, re.MULTILINE)
    assert len(exercises) == text.count("<summary>Solution</summary>") > 0
    assert "```{" not in text  # only Sphinx would understand it


@each_notebook
def test_every_figure_has_a_caption_and_alternative_text(script):
    pairs = pairwise(reading_order(executed(script)))
    figures = [
        (a, b) for a, b in pairs if not isinstance(a, str) and "image/png" in a.get("data", {})
    ]
    for number, (output, following) in enumerate(figures, 1):
        assert following.startswith(f"**Figure {script.stem[:2].lstrip('0')}.{number}.**")
        assert output.metadata["image/png"]["alt"]
    assert figures


@each_notebook
def test_a_notebook_is_small_enough_to_preview(script):
    assert script.with_suffix(".ipynb").stat().st_size < 2_000_000


@each_notebook
def test_plumbing_is_folded_under_a_label(script):
    for cell in executed(script).cells:
        folded = "hide-input" in cell.metadata.get("tags", ())
        assert folded == cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert cell.source.startswith("# ") if folded else "show.figure" not in cell.source


def test_committed_figures_are_those_that_the_notebooks_save():
    saved = {
        f"{script.stem[:2]}_{name}.{kind}"
        for script in SCRIPTS
        for name in re.findall(r'show\.figure\(\s*"(\w+)"', script.read_text(encoding="utf-8"))
        for kind in ("png", "pdf")
    }
    saved -= {"08_forest.png", "08_forest.pdf"}  # drawn only for more than two samples
    assert saved == {path.name for path in (ROOT / "figures").iterdir()}


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), ROOT / "data/README.md", *ROOT.glob("docs/*.md"), *SCRIPTS]
    pages += ROOT.glob("notebooks/*.md")
    for page in pages:
        for link in re.findall(r"\]\(([\w./-]+\.\w+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"
