"""From a file of many questions to a page and a workbook."""

import json
import re
import shlex
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from browser import CHROMIUM, OFFLINE
from playwright.sync_api import sync_playwright

import ordinal_lib as ol
from ordinal_lib.cli import main
from ordinal_lib.datasets import project_folder

LINE = "track s.csv --by wave --missing 9".split()


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = {"wave": [1] * 200 + [2] * 200, "q1": [1, 2, 2, 9] * 100}
    rows["q2"] = ["<i>Low</i>"] * 150 + ["=High"] * 200 + ["<i>Low</i>"] * 49 + ["Refused"]
    pd.DataFrame(rows).to_csv("s.csv", index=False)


def test_the_manuals_example(capsys):
    manual = (project_folder() / "docs/questionnaires.md").read_text(encoding="utf-8")
    command = re.search(r"^\$ ordinal-lib (track (.*\\\n)*.*)", manual, re.MULTILINE)[1]
    words = shlex.split(command.replace("\\\n", ""))
    assert main([str(project_folder() / w) if w.startswith("data/") else w for w in words]) == 0
    printed = capsys.readouterr().out
    assert printed.count("inconclusive (nonresponse)") == 6 and "No comparison is" in printed
    book = openpyxl.load_workbook("changes.xlsx")
    assert book.sheetnames[0] == "Changes" and book["Changes"].max_row == 6 + 15
    assert str(project_folder()) not in str(list(book["Method"].values)) + Path(
        "changes.html"
    ).read_text("utf-8")


def test_the_draft_codebook_leads_to_a_result_and_overwrites_nothing(capsys):
    for _ in range(2):
        assert main([*LINE, "--questions", "q*"]) == 1
        assert "\n- q2 has values" in (said := capsys.readouterr().err)
        assert said.endswith("--codebook s_codebook.csv.\n")
    draft = pd.read_csv("s_codebook.csv", dtype=str)
    draft.loc[1, "order"] = "<i>Low</i>"
    draft.to_csv("s_codebook.csv", index=False)
    assert main([*LINE, "--codebook", "s_codebook.csv"]) == 1
    assert "s_codebook_2.csv" in capsys.readouterr().err
    assert pd.read_csv("s_codebook.csv", dtype=str).equals(draft)
    draft.loc[1, "order"] += "; =High"
    draft.to_excel("book.xlsx", index=False)
    assert main([*LINE, "--codebook", "book.xlsx", "--report", "book.xlsx"]) == 1
    assert "not an input" in capsys.readouterr().err
    assert main([*LINE, *"--codebook book.xlsx --scores last --json".split()]) == 0
    frame = ol.load_result(json.loads(capsys.readouterr().out)).to_frame()
    assert frame[["question", "verdict", "source_level"]].values[0].tolist() == [
        "q2",
        "changed",
        25,
    ]


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
def test_a_row_of_the_page_opens_its_question():
    Path("b.csv").write_text("question,title,order\nq1,,\nq2,<b>Mood</b>,<i>Low</i>; =High\n")
    assert main([*LINE, *"Refused --codebook b.csv --report r.html".split()]) == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 375, "height": 700})
        page.goto(Path("r.html").resolve().as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        assert not page.query_selector("b, i") and "The share saying" not in page.inner_text("body")
        page.get_by_role("link", name="<b>Mood</b>").click()
        assert 'The share saying "<i>Low</i>" is lower' in page.inner_text("details[open]")
