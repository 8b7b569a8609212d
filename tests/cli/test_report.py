"""What the command prints and writes for the analyst's readers."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from browser import CHROMIUM, OFFLINE
from playwright.sync_api import sync_playwright

import ordinal_lib as ol
from ordinal_lib.cli import main
from ordinal_lib.datasets import shipped

FLAGS = "--variable trust --by sex --where region=1 --survey-weight wt --psu town --method direct"


@pytest.fixture
def survey(tmp_path):
    rng, n = np.random.default_rng(0), 3000
    columns = {"trust": 4, "sex": 2, "region": 2, "town": 40}
    frame = pd.DataFrame({name: rng.integers(1, most + 1, n) for name, most in columns.items()})
    pyreadstat.write_dta(
        frame.assign(wt=rng.uniform(1, 2, n)),
        path := tmp_path / "survey.dta",
        column_labels={"trust": "Trust in <b>banks</b>"},
        variable_value_labels={"region": {1: "North", 2: "South"}},
    )
    return path


def test_every_form_says_where_the_result_came_from(survey, tmp_path, capsys):
    line = ["compare", str(survey), *FLAGS.split(), "--title", "Spring wave"]
    assert main([*line, "--report", str(tmp_path / "r.html")]) == 0
    printed = capsys.readouterr().out
    assert main([*line, "--json", "--workers=1"]) == 0
    record = json.loads(capsys.readouterr().out)
    loaded = ol.load_result(record)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert printed.startswith(str(loaded)) and len(str(loaded).splitlines()) < 32
    assert "<b>" not in page and str(tmp_path) not in page + printed
    for text in (printed, page.replace("&lt;", "<").replace("&gt;", ">")):
        for words in (
            "Spring wave",
            "Trust in <b>banks</b> (trust), only those with region = North",
            "sex 2 (n = ",
            "weights from the column wt and clusters from town",
            "The samples share 40 clusters",
            f"ordinal-lib {ol.__version__}: ordinal-lib compare survey.dta {FLAGS}",
        ):
            assert words in " ".join(text.split())


def test_only_a_serious_warning_is_shown_to_the_reader(tmp_path):
    rows = [f"{'ab'[i % 2]},{i % 3},{i % 12 // 2}" for i in range(600)]
    (tmp_path / "s.csv").write_text("\n".join(["g,q,psu", *rows]))
    flags = f"--variable q --by g --psu psu --method direct --report {tmp_path / 'r.html'}"
    assert main(["compare", str(tmp_path / "s.csv"), *flags.split()]) == 0
    shown, folded = (tmp_path / "r.html").read_text(encoding="utf-8").split("<details>")
    assert re.search(r'class="caution".*degrees of freedom', shown) and shown.count("<table>") == 1
    assert "Or give groups" in folded and "not the same as unchanged" in shown
    assert not re.search("give groups|witness|plug-in|movement", shown, re.IGNORECASE)


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
def test_the_report_fits_a_phone_and_prints_whole(tmp_path):
    report, counts = tmp_path / "r.html", str(shipped("gss_political_views.csv"))
    with warnings.catch_warnings(action="ignore"):
        main(["compare", counts, *f"--groups 1996 2018 --no-inference --report {report}".split()])
    overflow = """Math.max(...[...document.querySelectorAll('html, table')].map(
        each => each.scrollWidth - Math.min(each.clientWidth, innerWidth)))"""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 375, "height": 700})
        page.goto(report.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        assert "Cells at" not in page.inner_text("body")
        page.set_viewport_size({"width": 670, "height": 1000})  # A4, less its margins
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert "Cells at" in page.inner_text("body") and page.evaluate(overflow) <= 1
