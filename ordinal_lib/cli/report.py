"""One self-contained HTML page for a result: the finding and the pictures, with the rest folded."""

import base64
from collections.abc import Mapping, Sequence

from ordinal_lib import plots
from ordinal_lib.display import Block, Result, Table, as_html, escape
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.result import Inference, plug_in_of
from ordinal_lib.studies.sensitivity import Sensitivity
from ordinal_lib.studies.series import Comparisons
from ordinal_lib.style import Picture

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ordinal-lib report</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 54rem; margin: auto; padding: 1rem }}
h1 {{ font-size: 1.2rem }}
h1 + p {{ font-size: 1.2rem }}
img {{ display: block; max-width: 100%; margin: 1.5rem 0 }}
table {{ border-collapse: collapse; font-size: 14px; display: block; overflow-x: auto }}
th, td {{ padding: 0.2rem 0.7rem; border-bottom: 1px solid #ddd }}
summary {{ font-weight: bold; cursor: pointer; margin: 0.7rem 0 }}
</style></head><body>
<h1>{title}</h1>
{body}
</body></html>
"""

_TERMS = (
    "A threshold is the boundary between two neighbouring answers, and crossing one is a step. D "
    "is the least average number of steps that turns one distribution into the other. Its lower "
    "and upper endpoints place those who skipped the question so as to make it smallest and "
    "largest. Real movement may include moves that cancel out, so it lies between D and the most "
    "that any plan allows. A move is required if every least-movement plan uses it, excluded if "
    "none does, and permitted otherwise. D and the paper's method are those of Rami V. Tabri, "
    "Ordinal Distributional Change and Conservative Transition Benchmarks (arXiv 2604.12611). "
    "The other methods, and the proven bounds, are ordinal-lib's own."
)


def page(
    result: Result,
    cells: bool,
    warnings: Sequence[str],
    details: Sequence[Block],
    frequencies: Sequence[Table],
) -> bytes:
    title, finding, table, notes, advice = result.answer()
    shown, further = _figures(result, cells)
    folded = {
        "Details": as_html(details) + _images(further),
        escape(frequencies[0].title): as_html(Table("", table.rows) for table in frequencies),
        "Terms": as_html([_TERMS]),
    }
    parts = [as_html([finding, *warnings, table]), _images(shown), as_html([*notes, *advice])]
    parts += [f"<details><summary>{h}</summary>\n{text}</details>" for h, text in folded.items()]
    return _PAGE.format(title=escape(title), body="\n".join(parts)).encode()


def _figures(result: Result, cells: bool) -> tuple[dict[str, Picture], dict[str, Picture]]:
    """Those to show, and those to fold away, each under its description."""
    if isinstance(result, Comparisons):
        return {"The intervals for D in each comparison": plots.forest(result)}, {}
    if isinstance(result, Sensitivity):
        return {"The bounds on D against the nonrandom share": plots.sensitivity(result)}, {}
    assert isinstance(result, Identification | Inference)
    found = plug_in_of(result)
    shown = {
        "Bounds on the net share that crossed each threshold": plots.crossings(result),
        "The two samples' answers": plots.shares(found.x, found.y),
    }
    further = {
        "The intervals for D": plots.intervals(result),
        "Bounds on the cumulative shares": plots.cdf_bounds(found.x, found.y),
    }
    if cells:
        further["Bounds on each move between answers"] = plots.cell_bounds(result)
    return shown, further


def _images(figures: Mapping[str, Picture]) -> str:
    return "\n".join(
        f'<img alt="{description}" width="{round(100 * figure.get_figwidth())}" '
        f'src="data:image/png;base64,{base64.b64encode(figure.render("png")).decode()}">'
        for description, figure in figures.items()
    )
