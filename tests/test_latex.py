import re
import shutil
import subprocess

import pytest
from cases import HAPPINESS

import ordinal_lib as ol

AWKWARD = [r"\input{x} 50% & up", "$5_a^b ~ #1 <3 | >4 ≥ ≤", "The last"]


def results():
    x = ol.Sample([30, 20, 10], missing=2, labels=AWKWARD, name="[a]")
    y = ol.Sample([10, 20, 30], labels=AWKWARD, name="*b_")
    weighted = [
        ol.Sample.from_responses([1, 2, k] * 20, survey_weight=[1, 2, 3] * 20) for k in (1, 2)
    ]
    return [
        ol.identify(x, y),
        ol.infer(x, y, method="direct"),
        ol.sensitivity(x, y, method="direct"),
        ol.infer_many([x, y, x], method="direct"),
        ol.infer_many(weighted, method="direct"),
        ol.infer(*weighted, method="direct"),
        ol.compare_means(x, y, scores="first2"),
        ol.track({f"{AWKWARD[0]} {k} " * 6: [x, y] for k in range(13)}, scores="rank"),
    ]


def test_the_table_has_the_printed_numbers_and_no_advice():
    result = ol.infer(*HAPPINESS, cells=False, B=99, budget=500, progress=False)
    latex = result.to_latex()
    rows = [
        re.sub(r" \\\\$| \\tabularnewline|\\raggedright ", "", line).split(" & ")
        for line in latex.splitlines()
        if " & " in line
    ]
    numbers = [[cell.replace("$", "") for cell in row[1:]] for row in rows[1:]]
    assert numbers == [list(row[1:]) for row in result.answer().table.rows[1:]]
    assert "$-$0.073 to $-$0.062" in latex and "seed = 0" in " ".join(latex.split())
    assert "Choose a method before you look" in " ".join(repr(result).split())
    assert "Choose" not in latex


def test_users_text_stays_text():
    _, comparison, _, series, *_ = (result.to_latex() for result in results())
    assert r"``\textbackslash{}input\{x\} 50\% \& up''" in comparison
    assert r"\textless{}3 \textbar{} \textgreater{}4" in comparison
    assert "\n{}[a] vs *b\\_ & " in series and "\n{}*b\\_ vs [a] & " in series
    assert not re.search(r"(?<!\\)[%#_]", comparison + series)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_every_kind_of_result_compiles_and_fits_the_page(tmp_path):
    tables = "\n".join(result.to_latex() for result in results())
    document = rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "t.tex").write_text(document)
    run = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(run, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout
