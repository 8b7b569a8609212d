"""Run the notebooks through papermill, on the interpreter that runs this module."""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
import papermill

from .datasets import project_folder
from .display import listing
from .files import write_whole
from .parameters import RULES, check_together

KERNEL = "ordinal-lib"


def defaults(notebook: Path) -> dict[str, Any]:
    """The parameters that a notebook declares."""
    declared: dict[str, Any] = {}
    for cell in nbformat.read(notebook, as_version=4).cells:
        if "parameters" in cell.metadata.get("tags", ()):
            exec(cell.source, {}, declared)
    return declared


def choose(folder: Path, only: Sequence[str]) -> list[Path]:
    """The notebooks whose names start with any of `only`, or all of them."""
    notebooks = sorted(folder.glob("*.ipynb"))
    for wanted in only:
        if not any(path.name.startswith(wanted) for path in notebooks):
            names = listing(path.stem for path in notebooks)
            raise ValueError(f"No notebook is called {wanted}. There are {names}.")
    return [path for path in notebooks if not only or path.name.startswith(tuple(only))]


def plan(notebooks: Sequence[Path], overrides: Mapping[str, Any]) -> dict[Path, dict[str, Any]]:
    """Each notebook's share of the overrides, all checked before anything runs."""
    declared = {path: defaults(path) for path in notebooks}
    valid = sorted({name for names in declared.values() for name in names}, key=str.lower)
    if unknown := [name for name in overrides if name not in valid]:
        raise ValueError(f"Unknown parameter {listing(unknown)}. Valid are {listing(valid, 40)}.")
    parsed = {name: RULES[name](value, name) for name, value in overrides.items()}
    runs = {
        path: {name: value for name, value in parsed.items() if name in names}
        for path, names in declared.items()
    }
    for path, names in declared.items():
        check_together(names | runs[path])
    return runs


@contextmanager
def own_kernel() -> Iterator[None]:
    """Offer this interpreter as a Jupyter kernel for a while, without registering anything."""
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "kernels", KERNEL, "kernel.json")
        spec.parent.mkdir(parents=True)
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        argv = [*launch, "--log-level=ERROR"]
        spec.write_text(json.dumps({"argv": argv, "display_name": KERNEL, "language": "python"}))
        with patch.dict(os.environ, JUPYTER_PATH=folder):
            yield


def execute(notebook: Path, parameters: Mapping[str, Any]) -> Any:
    """The executed notebook, without the timings and paths that papermill records."""
    source = nbformat.read(notebook, as_version=4)
    kernelspec = dict(source.metadata.kernelspec)
    with own_kernel():
        try:
            done = papermill.execute_notebook(
                source, None, dict(parameters), kernel_name=KERNEL, progress_bar=False
            )
        except papermill.PapermillExecutionError as error:
            raise ValueError(
                f"{notebook.stem} stopped with {error.ename}: {error.evalue}"
            ) from None
    done.metadata = {"kernelspec": kernelspec, "language_info": {"name": "python"}}
    for number, cell in enumerate(done.cells):
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        cell.id = f"cell-{number}"
    return done


def save(executed: Any, path: Path) -> None:
    write_whole(path, (nbformat.writes(executed) + "\n").encode())


def reproduce(folder: Path, overrides: Mapping[str, Any], only: Sequence[str] = ()) -> None:
    """Run the notebooks in `folder`/notebooks, writing everything to the output folder."""
    runs = plan(choose(folder / "notebooks", only), {"output": folder / "output", **overrides})
    output = Path(next(iter(runs.values()))["output"]).expanduser()
    if output.resolve() in (folder.resolve(), (folder / "notebooks").resolve()):
        raise ValueError(f"output must not be {output}: the run would overwrite the originals.")
    (output / "notebooks").mkdir(parents=True, exist_ok=True)
    for notebook, parameters in runs.items():
        print(f"Running {notebook.stem}", flush=True)
        save(execute(notebook, parameters), output / "notebooks" / notebook.name)
    print(f"Notebooks, figures and tables are in {output}")


def copy_and_reproduce(folder: str, overrides: Mapping[str, Any], only: Sequence[str]) -> None:
    """Copy the notebooks, data and docs into a folder, replacing nothing, and run the copies."""
    home, target = project_folder(), Path(folder).expanduser()
    plan(choose(home / "notebooks", only), overrides)
    for part in ("notebooks", "data", "docs"):
        (target / part).mkdir(parents=True, exist_ok=True)
        for original in filter(Path.is_file, sorted((home / part).iterdir())):
            copy = target / part / original.name
            if not copy.exists():
                shutil.copyfile(original, copy)
            elif copy.read_bytes() != original.read_bytes():
                print(f"Keeping your {copy}, which differs from this release's")
    ours = [path.name for path in choose(home / "notebooks", only)]
    reproduce(target, overrides, ours)
