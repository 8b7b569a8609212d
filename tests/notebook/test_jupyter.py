"""Editing the notebooks: the pairing as Jupyter sees it, and `make refresh`."""

import os
import shutil
from pathlib import Path

import jupytext
import nbformat
import pytest
from jupyter_server.services.contents.largefilemanager import LargeFileManager
from jupytext.cli import jupytext as jupytext_command

from tools import notebooks as make

ROOT = Path(__file__).parents[2]
TINY = """# %% [markdown]
# A sentence.

# %% tags=["hide-input"]
1 + 1
"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))  # for its trust database
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    ignore = shutil.ignore_patterns("output", ".*")
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks", ignore=ignore)
    return tmp_path


@pytest.fixture(params=["", "notebooks"], ids=["from the root", "from notebooks"])
def jupyter(clone, request):
    """Jupyter's contents manager as the server builds it, and its path to the notebooks."""
    manager = jupytext.build_sync_jupytext_contents_manager_class(LargeFileManager)
    return manager(root_dir=str(clone / request.param)), "" if request.param else "notebooks/"


def make_older(path):
    then = path.stat().st_mtime - 100
    os.utime(path, (then, then))


def test_every_notebook_opens_with_its_outputs_and_saves_unchanged(clone, jupyter):
    manager, folder = jupyter
    for script in sorted((clone / "notebooks").glob("*.py")):
        make_older(script)  # as a refresh leaves it
        path, stored = f"{folder}{script.stem}.ipynb", script.with_suffix(".ipynb")
        before = nbformat.read(stored, as_version=4).cells
        manager.save(manager.get(path), path)
        assert script.read_bytes() == (ROOT / "notebooks" / script.name).read_bytes()
        for old, new in zip(before, nbformat.read(stored, as_version=4).cells, strict=True):
            assert (new.get("outputs"), new.metadata) == (old.get("outputs"), old.metadata)


def test_a_save_updates_both_files(clone, jupyter):
    manager, folder = jupyter
    model = manager.get(f"{folder}02_example.ipynb")
    model["content"].cells[0].source += "\n\nMy remark."
    manager.save(model, f"{folder}02_example.ipynb")
    for suffix in ("py", "ipynb"):
        assert "My remark." in (clone / f"notebooks/02_example.{suffix}").read_text("utf-8")


def test_an_edit_of_the_script_shows_in_jupyter(clone, jupyter):
    manager, folder = jupyter
    with (clone / "notebooks/02_example.py").open("a", encoding="utf-8") as script:
        script.write("\n# %%\nmine = 1\n")
    cells = manager.get(f"{folder}02_example.ipynb")["content"].cells
    assert cells[-1].source == "mine = 1" and any(cell.get("outputs") for cell in cells)


def sync(clone, file):
    assert jupytext_command(["--sync", str(clone / "notebooks" / file)]) == 0


@pytest.fixture
def tiny(clone):
    script = clone / "notebooks/06_tiny.py"
    for other in (clone / "notebooks").glob("[01]*"):
        other.unlink()
    script.write_text(TINY)
    sync(clone, script.name)
    return script


def edit_the_notebook_alone(script):
    stored = script.with_suffix(".ipynb")
    stored.write_text(stored.read_text().replace("A sentence.", "My edit."))
    make_older(script)


def test_refresh_keeps_a_newer_edit_and_its_advice_works(clone, tiny):
    edit_the_notebook_alone(tiny)
    with pytest.raises(ValueError, match="newer edit.*jupytext --sync notebooks/06_tiny.ipynb"):
        make.refresh(["6"], clone)
    sync(clone, "06_tiny.ipynb")
    make.refresh(["6"], clone)
    words, code = nbformat.read(tiny.with_suffix(".ipynb"), as_version=4).cells
    assert words.source == "My edit." and "My edit." in tiny.read_text()
    assert code.outputs[0].data["text/plain"] == "2" and code.metadata.jupyter.source_hidden


def test_refresh_keeps_an_edit_saved_while_it_runs(clone, tiny, monkeypatch):
    def save_meanwhile(draft, *_):
        edit_the_notebook_alone(tiny)
        sync(clone, "06_tiny.ipynb")
        return nbformat.read(draft, as_version=4)

    monkeypatch.setattr(make.reproduce, "execute", save_meanwhile)
    with pytest.raises(ValueError, match="edited while it ran"):
        make.refresh(["06"], clone)
    assert "My edit." in tiny.with_suffix(".ipynb").read_text()


def test_refresh_refuses_a_notebook_that_is_not_there(clone):
    with pytest.raises(ValueError, match="No notebook is called 60"):
        make.refresh(["60"], clone)
