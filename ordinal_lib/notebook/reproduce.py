"""Run the notebooks through papermill, on the interpreter that runs this module."""

import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import papermill
from filelock import FileLock, Timeout
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from ordinal_lib._utils.files import user_path, write_whole
from ordinal_lib.datasets import project_folder
from ordinal_lib.display import listing, printable
from ordinal_lib.readers.layout import NumberedName
from ordinal_lib.recoding.labels import PhraseOrWords

from .exhibits import earlier_exhibits, replacement_notice
from .parameters import check_together, parse, refuse_unknown

BAR = "{desc} |{bar:30}| {n_fmt} of {total_fmt} cells, {elapsed}"
DRAFT = ".unfinished-run"  # the folder that a notebook writes to, until it has succeeded


def defaults(notebook: Any) -> dict[str, Any]:
    """The parameters that a notebook declares."""
    declared: dict[str, Any] = {}
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            exec(cell.source, {}, declared)
    return declared


def _opened(path: Path) -> Any:
    try:
        return nbformat.read(path, as_version=4)
    except ValueError:
        raise ValueError(f"{path} is not a whole notebook. Delete it to get a new copy.") from None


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
    declared = {path: defaults(_opened(path)) for path in notebooks}
    valid = sorted({name for names in declared.values() for name in names}, key=str.lower)
    refuse_unknown([name for name in overrides if name not in valid], valid)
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
    if "file" in overrides and len(runs) > 1:
        return {path: run for path, run in runs.items() if _suits(declared[path], overrides)}
    return runs


def _suits(declared: Mapping[str, Any], overrides: Mapping[str, Any]) -> bool:
    """Two notebooks take a file, and the other parameters say which of them it is meant for."""
    many = "questions" in overrides or "codebook" in overrides
    if "questions" in declared:
        return many
    return "variable" not in declared or "variable" in overrides or not many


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
    text = re.sub(rf"[\\/]+{re.escape(DRAFT)}", "", nbformat.writes(executed))
    write_whole(path, f"{text}\n".encode())


def reproduce(folder: Path, overrides: Mapping[str, Any], only: Sequence[str] = ()) -> None:
    """Run the notebooks in `folder`/notebooks, writing everything to the output folder."""
    runs = plan(choose(folder / "notebooks", only), {"output": folder / "output", **overrides})
    output = user_path(next(iter(runs.values()))["output"])
    if output.resolve() in (folder.resolve(), (folder / "notebooks").resolve()):
        raise ValueError(f"output must not be {output}: the run would overwrite the originals.")
    (output / "notebooks").mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(output / ".lock").acquire(timeout=0)
    except Timeout:
        raise ValueError(
            f"Another run is writing to {output}. Wait for it, or give this one another output."
        ) from None
    with lock:
        for number, (notebook, parameters) in enumerate(runs.items(), 1):
            print(f"Running {notebook.stem} ({number} of {len(runs)})", flush=True)
            _run_and_replace(notebook, parameters, output)
    print(f"Notebooks, figures and tables are in {output}")


def _run_and_replace(notebook: Path, parameters: dict[str, Any], output: Path) -> None:
    """The earlier results are not touched until the new ones are whole, even if we are killed."""
    draft, copy = output / DRAFT, output / "notebooks" / notebook.name
    earlier = [copy] * copy.exists() + earlier_exhibits(output, notebook.name[:2], parameters)
    shutil.rmtree(draft, ignore_errors=True)
    (draft / "notebooks").mkdir(parents=True)
    try:
        done = execute(notebook, parameters | {"output": str(draft)}, notebook.stem)
        save(done, draft / "notebooks" / notebook.name)
        new = {output / p.relative_to(draft): p for p in draft.rglob("*") if p.is_file()}
        for target, path in new.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, target)
        for stale in set(earlier) - set(new):
            stale.unlink(missing_ok=True)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    if earlier:
        print(replacement_notice(output, earlier), flush=True)


def copy_and_reproduce(folder: str, overrides: Mapping[str, Any], only: Sequence[str]) -> None:
    """Copy the notebooks, data and docs into a folder, replacing nothing, and run the copies."""
    home, target = project_folder(), user_path(folder)
    plan(choose(home / "notebooks", only), overrides)
    for part in ("notebooks", "data", "docs"):
        (target / part).mkdir(parents=True, exist_ok=True)
        for original in filter(Path.is_file, sorted((home / part).iterdir())):
            copy = target / part / original.name
            if not copy.exists():
                write_whole(copy, original.read_bytes())
            elif copy.read_bytes() != original.read_bytes():
                print(f"Keeping your {copy}, which differs from this release's")
    ours = [path.name for path in choose(home / "notebooks", only)]
    reproduce(target, overrides, ours)
