"""Run the notebooks through papermill, on the interpreter that runs this module."""

import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from ordinal_lib._utils.files import user_path, write_whole
from ordinal_lib.datasets import project_folder
from ordinal_lib.display import listing, printable
from ordinal_lib.readers.layout import NumberedName
from ordinal_lib.recoding.labels import PhraseOrWords

from .exhibits import earlier_exhibits, replacement_notice
from .parameters import check_together, parse

BAR = "{desc} |{bar:30}| {n_fmt} of {total_fmt} cells, {elapsed}"


def defaults(notebook: Any) -> dict[str, Any]:
    """The parameters that a notebook declares."""
    declared: dict[str, Any] = {}
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            exec(cell.source, {}, declared)
    return declared


def choose(folder: Path, only: Sequence[str], suffix: str = ".ipynb") -> list[Path]:
    """The notebooks whose names start with any of `only`, or all of them. 6 means 06."""
    notebooks = sorted(folder.glob(f"*{suffix}"))
    starts = tuple(re.sub(r"^[1-9](?!\d)", r"0\g<0>", wanted) for wanted in only)
    for wanted, start in zip(only, starts):
        if not any(path.name.startswith(start) for path in notebooks):
            names = listing(path.stem for path in notebooks)
            raise ValueError(f"No notebook is called {wanted}. There are {names}.")
    return [path for path in notebooks if not only or path.name.startswith(starts)]


def plan(notebooks: Sequence[Path], overrides: Mapping[str, Any]) -> dict[Path, dict[str, Any]]:
    """Each notebook's share of the overrides, all checked before anything runs."""
    declared = {path: defaults(nbformat.read(path, as_version=4)) for path in notebooks}
    valid = sorted({name for names in declared.values() for name in names}, key=str.lower)
    if unknown := [name for name in overrides if name not in valid]:
        raise ValueError(f"Unknown parameter {listing(unknown)}. Valid are {listing(valid, 40)}.")
    parsed = parse(overrides)
    # What only the data can settle goes to the notebook as it was given.
    doubtful = PhraseOrWords | NumberedName
    parsed |= {name: overrides[name] for name in parsed if isinstance(parsed[name], doubtful)}
    runs = {
        path: {name: value for name, value in parsed.items() if name in names}
        for path, names in declared.items()
    }
    for path, names in declared.items():
        check_together(names | runs[path])
    return runs


class OwnKernel(AsyncKernelManager):
    """A kernel on this interpreter, whichever kernels the user has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=[*launch, "--log-level=ERROR"], language="python")


class _WarningRelay:
    """Takes a notebook's standard error, and repeats each warning in the terminal."""

    def write(self, text: str) -> None:
        for warning in re.findall(r"\b\w*Warning: .*", text):
            tqdm.write(printable(warning), file=sys.stderr)

    def flush(self) -> None:
        sys.stderr.flush()


def execute(notebook: Path, parameters: Mapping[str, Any], heading: str = "") -> Any:
    """The executed notebook, without the timings and paths that papermill records.

    A `heading` labels a progress bar.
    """
    source = nbformat.read(notebook, as_version=4)
    kernelspec = dict(source.metadata.kernelspec)
    # A log gets a line now and then; only a terminal can redraw one.
    bar = {"desc": heading, "bar_format": BAR, "mininterval": 0.1 if sys.stderr.isatty() else 10}
    try:
        done = papermill.execute_notebook(
            source,
            None,
            dict(parameters),
            kernel_manager_class=OwnKernel,
            progress_bar=bar if heading else False,
            stderr_file=_WarningRelay(),
        )
    except papermill.PapermillExecutionError as error:
        raise ValueError(f"{notebook.stem} stopped with {error.ename}: {error.evalue}") from None
    done.metadata = {"kernelspec": kernelspec, "language_info": {"name": "python"}}
    for number, cell in enumerate(done.cells):
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if "hide-input" in (tags or ()):
            cell.metadata["jupyter"] = {"source_hidden": True}  # JupyterLab ignores the tag
        cell.id = f"cell-{number}"
    return done


def save(executed: Any, path: Path) -> None:
    write_whole(path, (nbformat.writes(executed) + "\n").encode())


def reproduce(folder: Path, overrides: Mapping[str, Any], only: Sequence[str] = ()) -> None:
    """Run the notebooks in `folder`/notebooks, writing everything to the output folder."""
    runs = plan(choose(folder / "notebooks", only), {"output": folder / "output", **overrides})
    output = user_path(next(iter(runs.values()))["output"])
    if output.resolve() in (folder.resolve(), (folder / "notebooks").resolve()):
        raise ValueError(f"output must not be {output}: the run would overwrite the originals.")
    (output / "notebooks").mkdir(parents=True, exist_ok=True)
    for number, (notebook, parameters) in enumerate(runs.items(), 1):
        print(f"Running {notebook.stem} ({number} of {len(runs)})", flush=True)
        copy = output / "notebooks" / notebook.name
        earlier = [copy] if copy.exists() else []
        if earlier := earlier + earlier_exhibits(output, notebook.name[:2]):
            print(replacement_notice(output, earlier), flush=True)
        save(execute(notebook, parameters, notebook.stem), copy)
    print(f"Notebooks, figures and tables are in {output}")


def copy_and_reproduce(folder: str, overrides: Mapping[str, Any], only: Sequence[str]) -> None:
    """Copy the notebooks, data and docs into a folder, replacing nothing, and run the copies."""
    home, target = project_folder(), user_path(folder)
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
