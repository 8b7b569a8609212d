"""A notebook's code, run in this process: much quicker than a kernel that saves every figure."""

import ast
import sys
from types import ModuleType
from unittest.mock import patch

import matplotlib as mpl

import ordinal_lib as ol
from ordinal_lib.style import Picture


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
            patch.dict(ol.infer.__kwdefaults__, budget=budget),  # where no parameter sets it
        ):
            for cell in map(ast.parse, cells[1:]):
                last = cell.body.pop().value if isinstance(cell.body[-1], ast.Expr) else None
                exec(compile(cell, "cell", "exec"), variables)
                shown.append(last and eval(ast.unparse(last), variables))
    finally:
        sys.modules["__main__"] = real_main
    return shown
