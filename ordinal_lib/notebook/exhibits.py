"""A notebook's figures and tables on disk. A run replaces the whole of the one before, unless it
fails."""

import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from IPython import get_ipython
from IPython.display import Markdown, display
from traitlets.log import get_logger

from ordinal_lib._utils.checks import DataWarning
from ordinal_lib._utils.files import spreadsheet_safe, user_path, write_whole
from ordinal_lib.display import Table, Text, listing, printable
from ordinal_lib.style import RC, Picture

from .interactive import Chart

KINDS = ("figures", "tables")
# What only some runs write, for output folders that hold no record of their files.
_OCCASIONAL = {
    "06": ["tables/06_beside_the_paper.csv", "tables/06_sensitivity_to_B.csv"],
    "08": [
        "tables/08_example_rows.csv",
        "tables/08_series.csv",
        *(f"figures/08_{name}.{e}" for name in ("forest", "sensitivity") for e in ("png", "pdf")),
    ],
}


def _record(folder: Path, prefix: str) -> Path:
    return folder / f".{prefix}_exhibits"


def earlier_exhibits(folder: Path, prefix: str, parameters: Mapping[str, Any]) -> list[Path]:
    """The files that this notebook's last run left there, apart from any that is now its input."""
    record = _record(folder, prefix)
    names = record.read_text("utf-8").splitlines() if record.exists() else _OCCASIONAL.get(prefix)
    given = (parameters.get(name) for name in ("data", "file", "second_file", "codebook"))
    inputs = [user_path(file).resolve() for file in given if isinstance(file, str)]
    return [
        path
        for kind in KINDS
        for path in sorted((folder / kind).glob("*"))
        if f"{kind}/{path.name}" in (names or ()) and path.resolve() not in inputs
    ]


def replacement_notice(folder: Path, files: list[Path]) -> str:
    names = listing(dict.fromkeys(path.stem for path in files), 20)
    return f"Replacing the earlier results in {folder}: {names}."


class Exhibits:
    """Saves a notebook's figures and tables under its output folder, and shows them.

    `notebook.start` returns one. A run replaces the files of that notebook's earlier run, and puts
    them back if it fails.

    Parameters
    ----------
    output : str
        The folder.
    prefix : str
        The chapter's number, with which every file's name starts.
    default_run : bool, default True
        Whether this is the run that the chapter's text describes.

    Attributes
    ----------
    doubts : list of str
        This run's warnings about the data that could make a finding false.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> from ordinal_lib import notebook
    >>> show, default_run = notebook.start("08")  # doctest: +SKIP
    >>> show.figure("answers", ol.plots.shares(x, y))  # doctest: +SKIP
    """

    def __init__(self, output: str, prefix: str, default_run: bool = True) -> None:
        self.folder, self.prefix, self._default_run = user_path(output), prefix, default_run
        self.doubts: list[str] = []
        self._written: list[str] = []
        self._earlier: dict[Path, bytes] = {}
        self._has_table = False
        if shell := get_ipython():
            for callback in list(shell.events.callbacks["post_run_cell"]):
                if isinstance(getattr(callback, "__self__", None), Exhibits):
                    shell.events.unregister("post_run_cell", callback)
            shell.events.register("post_run_cell", self._restore_if_failed)
        mpl.rcParams.update(RC)
        warnings.simplefilter("always", DataWarning)  # or a rerun in one kernel would not repeat it
        warnings.showwarning = self._show_warning

    def comment(self, text: str = "", on_the_example: str = "") -> None:
        """Show Markdown, and leave what concerns the example out of any other run.

        Parameters
        ----------
        text : str, optional
            What is true of every run.
        on_the_example : str, optional
            What follows it in the default run.

        Returns
        -------
        None
        """
        if shown := f"{text} {on_the_example if self._default_run else ''}".strip():
            display(Markdown(shown))

    def path(self, kind: str, name: str) -> Path:
        """Return the path for another file of this run, and make its folder.

        Parameters
        ----------
        kind : {"figures", "tables"}
            The subfolder.
        name : str
            The file's name, without the prefix.

        Returns
        -------
        Path
            Where to write the file.
        """
        if not self._written:
            self._remove_earlier()
        (self.folder / kind).mkdir(parents=True, exist_ok=True)
        if (file := f"{kind}/{self.prefix}_{name}") not in self._written:
            if (self.folder / file).is_file():  # from a release that kept no record
                self._earlier[self.folder / file] = (self.folder / file).read_bytes()
            self._written.append(file)
            write_whole(_record(self.folder, self.prefix), "\n".join(self._written).encode())
        return self.folder / file

    def figure(self, name: str, figure: Picture | Chart, alt: str = "") -> Picture | Chart:
        """Save a figure as PNG and PDF.

        Parameters
        ----------
        name : str
            The file's name, without the prefix or a suffix.
        figure : matplotlib.figure.Figure
            A figure from ``plots``.
        alt : str, optional
            What the figure shows, for those who cannot see it.

        Returns
        -------
        matplotlib.figure.Figure
            The same figure, so that the cell shows it.
        """
        figure.alt = alt
        for kind in ("png", "pdf"):
            write_whole(self.path("figures", f"{name}.{kind}"), figure.render(kind))
        return figure

    def table(self, name: str, table: Table | pd.DataFrame) -> Text | None:
        """Save a table as CSV.

        Parameters
        ----------
        name : str
            The file's name, without the prefix or a suffix.
        table : DataFrame or Table
            The table.

        Returns
        -------
        Text or None
            Something for the cell to show, unless the table is a DataFrame.
        """
        shown = isinstance(table, Table)
        frame = pd.DataFrame(table.rows) if isinstance(table, Table) else table
        text = frame.map(spreadsheet_safe).to_csv(index=False, header=not shown)
        write_whole(self.path("tables", f"{name}.csv"), text.encode())
        self._has_table = True
        return Text(table) if shown else None

    def _show_warning(self, message: Warning | str, category: Any, *where: Any, **_: Any) -> None:
        """Ours come without the kernel's file and line, which mean nothing to the reader."""
        if not isinstance(message, DataWarning):
            sys.stderr.write(warnings.formatwarning(message, category, *where[:2]))
            return
        print(f"{category.__name__}: {(text := printable(message))}", file=sys.stderr)
        if not message.minor and text not in self.doubts:
            self.doubts.append(text)
            get_logger().warning(text)  # papermill would not show it in the terminal

    def _remove_earlier(self) -> None:
        earlier = earlier_exhibits(self.folder, self.prefix, vars(sys.modules["__main__"]))
        if earlier:
            # The kernel's log goes to the terminal. A cell's output must not depend on the disk.
            get_logger().warning(replacement_notice(self.folder, earlier))
        kept = [*earlier, _record(self.folder, self.prefix)]
        self._earlier = {path: path.read_bytes() for path in kept if path.is_file()}
        for path in earlier:
            path.unlink()

    def _restore_if_failed(self, cell: Any) -> None:
        """Under papermill any error ends the run. In Jupyter the user may be trying things out, so
        only a refusal or an interruption counts, and only until the run has saved a table."""
        if cell is None or cell.success or not self._earlier:
            return
        request = getattr(get_ipython(), "parent_header", {}).get("content", {})
        stopped = isinstance(cell.error_in_exec, ValueError | KeyboardInterrupt)
        if request.get("allow_stdin", True) and (self._has_table or not stopped):
            return
        for name in self._written:
            (self.folder / name).unlink(missing_ok=True)
        for path, content in self._earlier.items():
            write_whole(path, content)
        self._written, self._earlier = [], {}
        print(f"This run failed, so the earlier results were put back in {self.folder}.")
