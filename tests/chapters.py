"""A notebook as it is read, and its code run in this process, which is quicker than a kernel."""

import ast
import sys
from types import ModuleType
from unittest.mock import patch

import matplotlib as mpl

import ordinal_lib as ol
from ordinal_lib.notebook.interactive import Chart
from ordinal_lib.style import Picture


def reading_order(notebook):
    """Each piece of prose as a string, whether it is written or printed, and every other output."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield cell.source
        for output in cell.get("outputs", ()):
            yield output.get("data", {}).get("text/markdown", output)


def prose(notebook):
    return "\n\n".join(part for part in reading_order(notebook) if isinstance(part, str))


def run_cells(cells, parameters, budget=500):
    """Return what each cell would show. The first cell is the one that declares the parameters."""
    main, shown = ModuleType("__main__"), []
    variables = vars(main)
    exec(cells[0], variables)
    variables |= {name: value for name, value in parameters.items() if name in variables}
    real_main, sys.modules["__main__"] = sys.modules["__main__"], main
    try:
        with (
            mpl.rc_context(),
            patch.object(Picture, "render", return_value=b""),
            patch.object(Chart, "render", return_value=b""),
            patch.dict(ol.infer.__kwdefaults__, budget=budget),  # where no parameter sets it
        ):
            for cell in map(ast.parse, cells[1:]):
                last = cell.body.pop().value if isinstance(cell.body[-1], ast.Expr) else None
                exec(compile(cell, "cell", "exec"), variables)
                shown.append(last and eval(ast.unparse(last), variables))
    finally:
        sys.modules["__main__"] = real_main
    return shown
