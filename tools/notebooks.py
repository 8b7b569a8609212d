"""The Makefile's notebook commands: reproduce and refresh. Arguments are NAME=VALUE."""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat

from ordinal_lib import reproduce

ROOT = Path(__file__).resolve().parent.parent
KERNELSPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}


def refresh(only: list[str]) -> None:
    """Rebuild the committed .ipynb files and figures from the .py files."""
    for script in sorted((ROOT / "notebooks").glob("*.py")):
        if only and not script.name.startswith(tuple(only)):
            continue
        print(f"Refreshing {script.stem}", flush=True)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            draft = Path(f"{script.stem}.ipynb")
            source = jupytext.read(script)
            source.metadata["kernelspec"] = KERNELSPEC
            nbformat.write(source, draft)
            reproduce.save(reproduce.execute(draft, {}), script.with_suffix(".ipynb"))
            for stale in (ROOT / "figures").glob(f"{script.stem[:2]}_*"):
                stale.unlink()
            shutil.copytree("output/figures", ROOT / "figures", dirs_exist_ok=True)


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
