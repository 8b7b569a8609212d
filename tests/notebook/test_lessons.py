"""The code that a reader sees: the method of chapters 1 to 4, and the programs in the prose."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from cases import BOUNDARY, LEBANON, assert_close
from chapters import prose, run_cells
from scipy import optimize, special, stats

import ordinal_lib as ol
from ordinal_lib.notebook import TEMPLATES

ROOT = Path(__file__).parents[2]
LESSONS = {p.stem[:2]: nbformat.read(p, 4) for p in sorted(ROOT.glob("notebooks/*.ipynb"))}
PROGRAM = re.compile(r"```python\n(.*?)```\n\n```text\n(.*?)```", re.DOTALL)
METHOD = "discrepancy steps minimize cell_bounds corners endpoints".split()
METHOD += "likelihood_ratio simulate p_value projection".split()


def visible_code(chapter):
    """The parameters, the imports, and every cell that is not folded."""
    code = [cell for cell in LESSONS[chapter].cells if cell.cell_type == "code"]
    shown = [cell for cell in code[2:] if "hide-input" not in cell.metadata.get("tags", ())]
    return [cell.source for cell in code[:2] + shown]


def functions(chapter):
    """Each visible function's code, without its comments or docstring."""
    found = {}
    for node in ast.parse("\n".join(visible_code(chapter))).body:
        if isinstance(node, ast.FunctionDef):
            node.body = node.body[bool(ast.get_docstring(node)) :]
            found[node.name] = ast.unparse(node)
    return found


@pytest.mark.parametrize("chapter", LESSONS)
def test_a_programming_exercise_prints_what_its_solution_says(chapter, tmp_path, capsys):
    text = prose(LESSONS[chapter])
    solutions = PROGRAM.findall(text)
    assert len(solutions) == text.count("```python") > 0
    cells = visible_code(chapter)
    if chapter in TEMPLATES:  # which fold the cell that reads the file
        cells = [cell.source for cell in LESSONS[chapter].cells if cell.cell_type == "code"]
    cells += ["print('Solutions')", *(code for code, _ in solutions)]
    run_cells(cells, {"output": str(tmp_path), "B": 59, "budget": 500, "sensitivity": False})
    printed = capsys.readouterr().out.partition("Solutions\n")[2]
    assert printed == "".join(output for _, output in solutions)
    for code, _ in solutions:
        ruff = [sys.executable, "-m", "ruff", "format", "--diff", "--stdin-filename=solution.py"]
        subprocess.run(ruff, input=code, text=True, check=True, cwd=ROOT)


def test_the_front_page_prints_what_it_says(capsys):
    ((code, output),) = PROGRAM.findall((ROOT / "index.md").read_text("utf-8"))
    exec(code, {})
    assert capsys.readouterr().out.startswith(output)


def test_chapter_4_repeats_the_earlier_code_and_has_the_method_in_about_40_lines():
    whole = functions("04")
    for chapter in ("01", "02", "03"):
        shared = {name: code for name, code in functions(chapter).items() if name in METHOD}
        assert shared and shared.items() <= whole.items()
    assert 35 <= sum(len(whole[name].splitlines()) for name in METHOD) <= 45


@pytest.mark.parametrize("pair", [LEBANON, *BOUNDARY.values()], ids=["Lebanon", *BOUNDARY])
def test_the_readers_code_is_right_beyond_the_chapters_examples(pair):
    theirs = {"np": np, "milp": optimize.milp, "rel_entr": special.rel_entr, "binom": stats.binom}
    exec("\n".join(functions("04").values()), theirs)
    counts = [np.r_[sample.missing, sample.counts] for sample in pair]
    qx, qy = (sample.shares for sample in pair)
    found, last = ol.identify(*pair), len(qx) - 2
    assert_close(theirs["endpoints"](qx, qy), found.discrepancy)
    for i, j in ((0, 0), (0, last), (last, 1)):
        assert_close(
            theirs["cell_bounds"](qx[1:], qy[1:], i, j), np.array(found.cells("lower"))[:, i, j]
        )
    for candidate in ((qx, qy), (qy, qx), (0.98 * qx + 0.02 * qy, qy)):
        expected = ol.reference.p_value(*counts, *candidate, B=99, seed=3)
        assert theirs["p_value"](*counts, *candidate, B=99, seed=3) == expected
