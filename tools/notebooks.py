"""The Makefile's notebook commands: reproduce and refresh. Arguments are NAME=VALUE."""

import contextlib
import json
import shutil
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat

from ordinal_lib.notebook import reproduce

ROOT = Path(__file__).resolve().parent.parent
KERNELSPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}


def cells(path: Path) -> list[tuple[str, str, list[str]]]:
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in jupytext.read(path).cells]


def require_no_newer_edit(script: Path) -> None:
    """An editor that knows nothing of the pairing saves the .ipynb alone."""
    stored = script.with_suffix(".ipynb")
    is_newer = stored.exists() and stored.stat().st_mtime_ns > script.stat().st_mtime_ns
    if is_newer and cells(stored) != cells(script):
        raise ValueError(
            f"{stored.name} has a newer edit than {script.name}. To keep that edit, run "
            f".venv/bin/jupytext --sync notebooks/{stored.name}, which rewrites the .py file. "
            f"To drop it, delete {stored.name}. Then refresh again."
        )


def refresh(only: list[str], root: Path = ROOT) -> None:
    """Rebuild the committed .ipynb files and figures from the .py files."""
    scripts = reproduce.choose(root / "notebooks", only, ".py")
    for script in scripts:
        require_no_newer_edit(script)
    record_defaults(root)
    for number, script in enumerate(scripts, 1):
        print(f"Refreshing {script.stem} ({number} of {len(scripts)})", flush=True)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            rebuild(script)
            for stale in (root / "figures").glob(f"{script.stem[:2]}_*"):
                stale.unlink()
            if Path("output/figures").exists():
                shutil.copytree("output/figures", root / "figures", dirs_exist_ok=True)


def record_defaults(root: Path) -> None:
    """Copy each notebook's parameters to the file that `notebook.start` compares a run with."""
    scripts = reproduce.choose(root / "notebooks", [], ".py")
    runs = {script.stem[:2]: reproduce.defaults(jupytext.read(script)) for script in scripts}
    file = root / "ordinal_lib/notebook/default_runs.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(runs, indent=1) + "\n", encoding="utf-8")


def rebuild(script: Path) -> None:
    source, draft = jupytext.read(script), Path(f"{script.stem}.ipynb")
    source.metadata["kernelspec"] = KERNELSPEC
    nbformat.write(source, draft)
    executed = reproduce.execute(draft, {}, script.stem)
    # The run takes a while, and somebody may have saved meanwhile.
    require_no_newer_edit(script)
    if cells(script) != cells(draft):
        raise ValueError(f"{script.name} was edited while it ran. Refresh again.")
    # Jupyter refuses to open a pair whose blank lines differ, and jupytext notes them here.
    for cell, written in zip(executed.cells, source.cells, strict=True):
        cell.metadata.update(written.metadata)
    reproduce.save(executed, script.with_suffix(".ipynb"))


def main(command: str, *assignments: str) -> None:
    overrides = dict(assignment.split("=", 1) for assignment in assignments)
    only = overrides.pop("only", "").replace(",", " ").split()
    if command == "refresh":
        if overrides:
            raise ValueError("refresh runs the defaults; use make reproduce for other parameters.")
        refresh(only)
    else:
        reproduce.reproduce(Path(), overrides, only)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except ValueError as error:
        sys.exit(f"error: {error}")
