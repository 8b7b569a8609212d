"""What the commands compare, series and sensitivity do with their arguments."""

import json
import os
import sys
import warnings
from argparse import Namespace
from itertools import chain
from pathlib import Path
from typing import Any

from ordinal_lib.checks import DataWarning
from ordinal_lib.display import Block, as_text, printable
from ordinal_lib.files import write_whole
from ordinal_lib.identification.identified_set import ENDPOINTS
from ordinal_lib.identification.identify import identify
from ordinal_lib.identification.result import Identification, cell_table
from ordinal_lib.inference.projection import infer
from ordinal_lib.inference.result import Inference
from ordinal_lib.readers.request import exactly_two, read_groups
from ordinal_lib.samples.names import pair_names
from ordinal_lib.samples.sample import Sample
from ordinal_lib.studies.sensitivity import Sensitivity, sensitivity
from ordinal_lib.studies.series import Comparisons, infer_many

MAX_PRINTED_CELLS = 15

Result = Identification | Inference | Comparisons | Sensitivity


def run(arguments: Namespace) -> None:
    report = _report_path(arguments)
    notes: list[Block] = []

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        if (note := f"Warning: {printable(message)}") not in notes:
            notes.append(note)
            print(note, file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = show_warning
        groups = _read(arguments)
        result = _analyse(groups, arguments)
        samples = list(chain(*groups.values()))
        tallies = [block for s in samples if s.tally for block in s.tally.blocks()]
        blocks, cells = result.blocks(), isinstance(result, Inference) and result.settings.cells
        if isinstance(result, Identification) and len(result.labels) <= MAX_PRINTED_CELLS:
            cells = not arguments.no_cells
            blocks[1:1] = [_plug_in_cells(result, endpoint) for endpoint in ENDPOINTS if cells]
        files = "Read from " + ", ".join(Path(file).name for file in arguments.files)
        if arguments.json:
            print(as_text([files, *tallies]), file=sys.stderr)
            print(json.dumps(result.to_dict(), indent=1, allow_nan=False))
        else:
            print(as_text([files, *tallies, *blocks]))
        if report:
            write_whole(report, _page(result, cells, [*notes, *blocks], [files, *tallies]))


def _report_path(arguments: Namespace) -> Path | None:
    """Checked first, so that a long run does not end with nowhere to write."""
    if arguments.report is None:
        return None
    path = Path(arguments.report).expanduser()
    is_input = path.exists() and any(Path(f).exists() and path.samefile(f) for f in arguments.files)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir() or is_input:
        raise ValueError(f"--report must name an .html file that is not an input, not {path}.")
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise ValueError(f"--report: {path.parent} is not a folder that can be written to.")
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
        return infer_many(groups, **model, **options)
    x, y = exactly_two(groups)
    if arguments.command == "sensitivity":
        return sensitivity(x, y, **model, **options)
    if arguments.no_inference:
        return identify(x, y, **model)
    return infer(x, y, **model, **options, cells=not arguments.no_cells)


def _plug_in_cells(found: Identification, endpoint: str) -> Block:
    bounds, title = found.cells(endpoint), f"Cells at the {endpoint} endpoint of D, plug-in"
    return cell_table(title, bounds, found.labels)


def _page(result: Result, cells: bool, blocks: list[Block], data: list[Block]) -> bytes:
    from ordinal_lib import plots

    from . import report

    if isinstance(result, Comparisons):
        return report.page(
            "Change across waves", blocks, {"The intervals for D": plots.forest(result)}, data
        )
    if isinstance(result, Sensitivity):
        figures = {"The bounds against the nonrandom share": plots.sensitivity(result)}
        return report.page("How much the nonrespondents matter", blocks, figures, data)
    found = result.identified if isinstance(result, Inference) else result
    figures = {
        "The intervals for D": plots.intervals(result),
        "Bounds on the cumulative shares": plots.cdf_bounds(found.x, found.y),
    }
    if cells:
        figures["Bounds on each move between answers"] = plots.cell_bounds(result)
    title = "Change from {} to {}".format(*pair_names(found.x, found.y))
    return report.page(title, blocks, figures, data)
