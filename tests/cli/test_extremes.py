"""A number beyond what the arithmetic can take gets one line, with advice that can be followed."""

import re

import pytest

import ordinal_lib as ol
from ordinal_lib.cli import main

HUGE = "9" * 400
EVERY_METHOD = [
    *(f"--alpha={alpha}" for alpha in ("5e-324", "1e-320", "1e-17", "nan", "inf")),
    *(f"--threshold-weights {w} {w}" for w in ("1e-320", "1e-200", "1e308", "nan")),
]
WITH_A_SEARCH = ["--threshold-weights 1e-13 1e-13", f"--B {HUGE}", f"--budget {HUGE}"]


@pytest.mark.parametrize("method", ["paper", "targeted", "direct"])
@pytest.mark.parametrize("command", ["compare", "series", "series --joint", "sensitivity"])
def test_extreme_numbers_get_one_line(command, method, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.csv").write_text("category,a,b\n1,30,10\n2,20,20\n3,10,30\n")
    for flag in EVERY_METHOD + (WITH_A_SEARCH if method != "direct" else []):
        assert main(f"{command} c.csv --method {method} {flag}".split()) == 1
        out, err = capsys.readouterr()
        name = re.match(r"--([\w-]+)", flag)[1].replace("-", "_")
        assert out == "" and re.fullmatch(f"error: .*{name}.*\n", err) and "Use B" not in err


def test_reproduce_refuses_a_tiny_alpha_too(tmp_path, capsys):
    assert main(["reproduce", str(tmp_path), "-p", "alpha", "1e-320"]) == 1
    assert re.fullmatch("error: .*alpha.*\n", capsys.readouterr().err)


@pytest.mark.parametrize("method", ["paper", "targeted"])
def test_the_least_alpha_that_is_advised_works(method):
    x = ol.Sample([1, 1])
    with pytest.raises(ValueError, match="largest B, 199,999") as refusal:
        ol.ConfidenceRegion(x, x, alpha=1e-9, method=method)
    least = float(re.search(r"alpha of (\S+)", str(refusal.value))[1])
    assert ol.ConfidenceRegion(x, x, alpha=least, B=199_999, method=method).alpha == least


@pytest.mark.parametrize(
    ("method", "unit"), [("paper", 1e-11), ("paper", 1e100), ("direct", 1e-100), ("direct", 1e100)]
)
@pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
def test_the_most_extreme_weights_allowed_only_change_the_unit(method, unit):
    x, y = ol.Sample([10, 80, 10], missing=2), ol.Sample([10, 10, 80])
    options = {"method": method, "B": 99, "budget": 500, "restarts": 2, "cells": False}
    plain, scaled = (ol.infer(x, y, threshold_weights=[w, w / 1e5], **options) for w in (1, unit))
    assert [end / unit for end in scaled.discrepancy] == pytest.approx(plain.discrepancy, abs=1e-3)
