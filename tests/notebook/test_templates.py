"""Chapters 8 and 12 on a user's files: each kind of parameter reaches the result that is saved."""

import json
from pathlib import Path

import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest
from chapters import run_cells

import ordinal_lib as ol
from ordinal_lib.notebook import reproduce

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
REPLICATES = {"survey_weight": "w", "replicate_weights": "rep*", "replicate_method": "jackknife"}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    wide = pd.DataFrame({name: rng.integers(1, 4, 240) for name in ("pre", "post", "w")})
    wide = wide.assign(id=range(240), g=np.arange(240) % 3, word=["Low", "High"] * 120)
    wide = wide.assign(**{f"rep{r}": wide.w * (wide.id // 20 != r) * 12 / 11 for r in range(12)})
    wide.to_csv("wide.csv", index=False)
    wide.melt("id", ["pre", "post"], "wave", "q")[:-30].to_csv("long.csv", index=False)
    pd.crosstab(wide.pre, wide.post).to_csv("moves.csv")
    Path("poll.csv").write_text("category,a,b\nLow,20,30\nMid,50,45\nHigh,30,25\n")


def saved(chapter, **parameters):
    (path,) = reproduce.choose(NOTEBOOKS, [chapter])
    cells = [c.source for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code"]
    run_cells(cells, {"sensitivity": False, "method": "direct"} | parameters)
    return json.loads(Path(f"output/tables/{chapter}_result.json").read_text())


@pytest.mark.parametrize(
    ("parameters", "read"),
    [
        (
            {"file": "wide.csv", "variable": '["pre", "post"]'},
            lambda: ol.read_survey("wide.csv", ["pre", "post"]),
        ),
        (
            {"file": "long.csv", "variable": "q", "by": "wave", "person": "id"}
            | {"absent": "nonresponse"},
            lambda: ol.read_survey("long.csv", "q", by="wave", person="id", absent="nonresponse"),
        ),
        ({"file": "moves.csv", "paired": "true"}, lambda: ol.paired("moves.csv")),
        (
            {"file": "poll.csv", "base": "1000 known", "design_effect": "1.5 1"},
            lambda: ol.read_counts("poll.csv", base=[1000, None], design_effect=[1.5, 1]).values(),
        ),
        (
            {"file": "wide.csv", "variable": "pre", "by": "g", "groups": "0 1", **REPLICATES},
            lambda: ol.read_survey("wide.csv", "pre", by="g", groups=[0, 1], **REPLICATES),
        ),
    ],
    ids=["wide panel", "long panel", "transitions", "percentages", "replicate weights"],
)
def test_chapter_8_reads_each_kind_of_data(parameters, read):
    expected = ol.infer(*read(), method="direct", margin=0.5).to_dict()
    assert saved("08", **parameters, margin="0.5")["confidence"] == expected["confidence"]


def test_chapter_8_compares_the_scores_whatever_the_method_and_in_every_wave():
    given = {"file": "wide.csv", "variable": "pre", "by": "g", "method": "paper"}
    record = saved("08", **given, scores="0 25 100", sensitivity=True)
    x, y, _ = ol.read_survey("wide.csv", "pre", by="g")
    expected = ol.compare_means(x, y, scores=[0, 25, 100])
    assert record["confidence"] == expected.to_dict()["confidence"]
    assert len(pd.read_csv("output/tables/08_series.csv")) == 2


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"paired": True, "by": "g"}, "paired cannot be used with by"),
        ({"scores": "rank", "threshold_weights": [1, 2]}, "scores cannot be used with"),
        ({"scores": "top2"}, "scores must be.*first2"),
        ({"margin": "-1"}, "margin must be a positive"),
        ({"variable": "pre", "base": 1000}, "for a table of percentages"),
    ],
)
def test_chapter_8_refuses_a_parameter_that_would_have_no_effect(parameters, message):
    with pytest.raises(ValueError, match=message):
        saved("08", file="wide.csv", **parameters)


@pytest.mark.parametrize(("chapter", "name"), [("08", "names"), ("12", "missing")])
def test_the_example_cannot_pass_for_a_file_that_was_forgotten(chapter, name):
    with pytest.raises(ValueError, match=f"no file for {name}"):
        saved(chapter, **{name: "2010 2014"})


def test_the_saved_paragraph_covers_every_wave_and_repeats_any_doubt():
    saved("08", file="wide.csv", variable="pre", by="g")
    paragraph = Path("output/tables/08_paragraph.txt")
    assert paragraph.read_text().count("(n = 80)") == 3
    assert "Check this" not in paragraph.read_text()
    saved("08", file="poll.csv")  # percentages without their base
    assert paragraph.read_text().startswith("Check this before you quote the paragraph")


def test_chapter_12_leads_through_a_draft_codebook_to_a_workbook():
    given = {"file": "wide.csv", "by": "g", "scores": "last", "against": "first", **REPLICATES}
    with pytest.raises(ValueError, match="codebook set to wide_codebook.csv"):
        saved("12", **given, questions="p* word")
    draft = pd.read_csv("wide_codebook.csv", dtype=str)
    draft.loc[draft.question == "word", "order"] = "Low; High"
    draft.to_csv("wide_codebook.csv", index=False)

    found = ol.load_result(saved("12", **given, codebook="wide_codebook.csv")).to_frame()
    questions = ol.read_questions("wide.csv", codebook=draft, by="g", **REPLICATES)
    expected = ol.track(questions, scores="last", against="first").to_frame()
    pd.testing.assert_frame_equal(found, expected)
    assert set(found.question) == {"pre", "post", "word"}
    assert "Changes" in openpyxl.load_workbook("output/tables/12_changes.xlsx").sheetnames
