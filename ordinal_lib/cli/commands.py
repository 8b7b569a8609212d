"""What the commands compare, series and sensitivity do with their arguments."""

import json
import os
import sys
import warnings
from argparse import Namespace
from itertools import chain
from pathlib import Path
from typing import Any

import ordinal_lib as ol
from ordinal_lib._utils.checks import DataWarning
from ordinal_lib._utils.files import user_path, write_whole
from ordinal_lib.display import Block, Result, Table, as_text, printable
from ordinal_lib.identification.result import MAX_PRINTED_CELLS, Identification
from ordinal_lib.inference.result import Inference
from ordinal_lib.readers.request import exactly_two, read_groups
from ordinal_lib.recoding.counts import side_by_side
from ordinal_lib.samples import Sample


def run(arguments: Namespace) -> None:
    report = _report_path(arguments)
    notes: list[str] = []

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        if (note := f"Warning: {printable(message)}") not in notes:
            notes.append(note)
            print(note, file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = show_warning
        groups = _read(arguments)
        result = _analyse(groups, arguments)
        frequencies = _frequency_tables(arguments.files, groups)
        cells = _has_cells(result, arguments)
        details = _details(result, cells) if arguments.details or report else []
        if arguments.json:
            print(as_text(frequencies), file=sys.stderr)
            print(json.dumps(result.to_dict(), indent=1, allow_nan=False))
        else:
            print(
                as_text([*result.blocks(), *(details if arguments.details else []), *frequencies])
            )
        if report:
            from .report import page

            write_whole(report, page(result, cells, notes, details, frequencies))


def _frequency_tables(files: list[str], groups: dict[str | None, list[Sample]]) -> list[Table]:
    first, *others = side_by_side([s.tally for s in chain(*groups.values()) if s.tally])
    names = ", ".join(Path(file).name for file in files)
    return [Table(f"Read from {names}", first.rows), *others]


def _has_cells(result: Result, arguments: Namespace) -> bool:
    if isinstance(result, Identification):
        return not arguments.no_cells and len(result.labels) <= MAX_PRINTED_CELLS
    return isinstance(result, Inference) and result.settings.cells


def _details(result: Result, cells: bool) -> list[Block]:
    if isinstance(result, Identification):
        return result.further_blocks(cells)
    return result.further_blocks()


def _report_path(arguments: Namespace) -> Path | None:
    """Checked first, so that a long run does not end with nowhere to write."""
    if arguments.report is None:
        return None
    path, inputs = user_path(arguments.report), map(user_path, arguments.files)
    is_input = path.exists() and any(file.exists() and path.samefile(file) for file in inputs)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir() or is_input:
        raise ValueError(f"--report must name an .html file that is not an input, not {path}.")
    folder = Path(os.path.realpath(path)).parent if path.is_symlink() else path.parent
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise ValueError(f"--report: {folder} is not a folder that can be written to.")
    return path


def _given(arguments: Namespace, names: str) -> dict[str, Any]:
    """Those of the named options that this command has."""
    return {name: getattr(arguments, name) for name in names.split() if name in arguments}


def _read(arguments: Namespace) -> dict[str | None, list[Sample]]:
    where = dict(arguments.where)
    if len(where) < len(arguments.where):
        raise ValueError("--where names a column twice. Join its values as COLUMN='1|2'.")
    return read_groups(
        arguments.files,
        arguments.variable,
        order=arguments.order or None,
        missing=list(chain(*arguments.missing)),
        not_asked=list(chain(*arguments.not_asked)),
        where=where,
        **_given(
            arguments, "by within groups survey_weight psu stratum labels names encoding sheet"
        ),
    )


def _analyse(groups: dict[str | None, list[Sample]], arguments: Namespace) -> Result:
    model: dict[str, Any] = {"threshold_weights": arguments.threshold_weights or None} | _given(
        arguments, "nonrandom_share"
    )
    options = _given(
        arguments, "B alpha seed method budget restarts search_seed workers against joint"
    )
    if arguments.command == "series":
        return ol.infer_many(groups, **model, **options)
    x, y = exactly_two(groups)
    if arguments.command == "sensitivity":
        return ol.sensitivity(x, y, **model, **options)
    if arguments.no_inference:
        return ol.identify(x, y, **model)
    return ol.infer(x, y, **model, **options, cells=not arguments.no_cells)
