import numpy as np
import pandas as pd
import pytest
from kinds import WIDE

import ordinal_lib as ol
from ordinal_lib.samples import link_between

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

ANSWERS = WIDE[["id", "sex", "pre", "post"]].replace({"pre": {0: None}, "post": {0: None}})
ANSWERS = ANSWERS.astype(float).dropna(how="all", subset=["pre", "post"])
RIGHT = pd.crosstab(ANSWERS.pre.fillna(0), ANSWERS.post.fillna(0)).to_numpy().tolist()
STACKED = ANSWERS.melt(["id", "sex"], ["pre", "post"], "wave", "q").sample(frac=1, random_state=0)
WAVES = {"by": "wave", "groups": ["pre", "post"], "person": "id"}


def pairs(samples):
    return link_between(*samples).pairs.tolist()


def test_every_layout_of_one_panel_gives_one_table(tmp_path):
    worded = ANSWERS.astype(object).where(ANSWERS.notna(), "missing")
    crosstab = pd.crosstab(worded.pre, worded.post)
    with_margins = crosstab.assign(Total=crosstab.sum(axis=1)).iloc[:, ::-1]
    with_margins.loc["All"] = with_margins.sum()
    with_margins.to_csv(tmp_path / "table.csv")
    ANSWERS.to_csv(tmp_path / "wide.csv", index=False)
    answered = STACKED.dropna()
    # Written differently in each file, and with no row for those who did not answer.
    answered[answered.wave == "pre"].to_csv(tmp_path / "1.csv", index=False)
    second = answered[answered.wave == "post"].astype({"id": int})
    second.to_excel(tmp_path / "2.xlsx", index=False)
    files = [tmp_path / "1.csv", tmp_path / "2.xlsx"]
    for samples in (
        ol.paired(crosstab),
        ol.paired(pd.crosstab(ANSWERS.pre, ANSWERS.post, dropna=False)),
        ol.paired(tmp_path / "table.csv"),
        ol.read_survey(ANSWERS, ["pre", "post"]),
        ol.read_survey(tmp_path / "wide.csv", ["pre", "post"]),
        ol.read_survey(STACKED, "q", **WAVES),
        ol.read_survey(answered, "q", **WAVES, absent="nonresponse"),
        ol.read_survey(files, "q", person="id", absent="nonresponse"),
    ):
        assert pairs(samples) == RIGHT


def test_the_occasions_are_named(tmp_path):
    (file := tmp_path / "t.csv").write_text("2020 by 2022,No,Yes\nNo,5,1\nYes,2,7\n")
    named = [ol.paired(file), ol.paired([[1, 2], [3, 4]]), ol.read_survey(ANSWERS, ["pre", "post"])]
    names = [[sample.name for sample in pair] for pair in named]
    assert names == [["2020", "2022"], ["wave 1", "wave 2"], ["pre", "post"]]


def test_dropouts_are_in_the_frequency_table_and_keep_their_weight():
    rows = pd.DataFrame({"id": [1, 2, 3, 1, 2], "t": [1, 1, 1, 2, 2], "w": [1, 1, 6, 1, 1]})
    with pytest.warns(ol.DataWarning, match="degree"):
        _, y = ol.read_survey(
            rows.assign(q=[1, 2, 1, 2, 2]),
            "q",
            by="t",
            person="id",
            absent="nonresponse",
            survey_weight="w",
        )
    assert y.tally.rows[-1] == ("(no row)", "nonresponse", 1) and y.shares[0] == 0.75


def test_each_subgroup_is_a_panel_of_its_own():
    groups = ol.read_survey(STACKED.dropna(), "q", **WAVES, within="sex", absent="nonresponse")
    assert np.sum([pairs(waves) for waves in groups.values()], axis=0).tolist() == RIGHT


def test_people_who_were_not_asked_once_leave_a_partial_overlap():
    x, y = ol.read_survey(WIDE, ["pre", "post"], not_asked=0)
    link = link_between(x, y)
    assert link.people == ((WIDE.pre > 0) & (WIDE.post > 0)).sum() and not link.is_complete


def test_a_longer_scale_keeps_the_pairs():
    x, y = ol.read_survey(ANSWERS, ["pre", "post"])
    series = ol.infer_many([x, y, ol.Sample.from_responses([0, 1, 2])], method="direct")
    longer = np.array(pairs(series.comparisons[0].result.samples()))
    assert np.delete(np.delete(longer, 1, 0), 1, 1).tolist() == RIGHT


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_samples_are_linked_only_by_rows_that_are_really_the_same():
    frame = ANSWERS.copy()
    x = ol.read_survey(frame, "pre")
    assert pairs((x, ol.read_survey(frame, "post"))) == RIGHT
    assert link_between(x, ol.read_survey(frame, "pre")) is None
    assert link_between(*ol.read_survey(frame, "pre", by="sex")) is None
    assert link_between(x, ol.read_survey(frame.copy(), "post")) is None
    frame.sort_values("post", inplace=True, ignore_index=True)
    assert link_between(x, ol.read_survey(frame, "post")) is None
    for _ in range(20):  # Python hands a dead frame's id to the next
        assert not link_between(*(ol.read_survey(ANSWERS.copy(), q) for q in ("pre", "post")))
    assert link_between(ol.paired([[1, 2], [3, 4]])[0], ol.paired([[1, 2], [3, 4]])[1]) is None


@pytest.mark.parametrize("answers", [["No", "Yes"], ["1", "2", "3"]])
def test_a_table_of_transitions_is_not_taken_for_samples_in_silence(answers):
    table = pd.DataFrame(np.eye(len(answers), dtype=int) * 7 + 2, answers, answers)
    with pytest.warns(ol.DataWarning, match=r"transitions.*paired\(\)"):
        ol.read_counts(table)


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ([[80, 15, 5], [20, 61, 20], [3, 30, 67]], "the rows.*add up to about 100"),
        ([[80, 20, 100], [4, 96, 100], [84, 116, 200]], "like totals"),
        (pd.DataFrame([[40, 10], [5, 45]], [1, 2], [1, 2]).rename_axis("a"), "cells add up"),
        (pd.DataFrame(5, *[["No", "Yes", "Dropped out"]] * 2), "may be no answer"),
    ],
)
def test_a_doubtful_table_is_questioned(table, doubt):
    with pytest.warns(ol.DataWarning, match=doubt):
        ol.paired(table)


def test_identifiers_that_differ_only_in_case_or_notation_are_different_people():
    rows = pd.DataFrame({"id": ["aB3", "Ab3", "1E2", "10E1", "007"], "q": [1, 2, 1, 2, 2]})
    later = rows.assign(id=[*rows.id[:4], 7])[::-1]
    assert pairs(ol.read_survey([rows, later], "q", person="id"))[1:] == [[0, 2, 0], [0, 0, 3]]


def test_dropouts_with_no_weight_are_not_said_to_be_allowed_for():
    rows = WIDE[["post", "w"]].assign(w2=WIDE.w2 * (WIDE.post > 0), pre=1)
    with pytest.warns(ol.DataWarning, match="nonrespondents have a weight of zero"):
        x, y = ol.read_survey(rows, ["pre", "post"], missing=0, survey_weight=["w", "w2"])
    text = " ".join(str(ol.identify(x, y)).split())
    assert "differ" in text and "whatever" not in text


def test_editing_a_frame_after_it_was_read_changes_nothing():
    frame = WIDE[["pre", "post", "w"]].copy()
    first, second = (ol.read_survey(frame, ["pre", "post"], survey_weight="w") for _ in range(2))
    before = pairs(first)
    frame.loc[:50, "w"] = 1000
    assert pairs(second) == before


def test_a_frame_with_no_labels_is_an_array():
    assert ol.paired(pd.DataFrame([[1, 2], [3, 4]])) == ol.paired([[1, 2], [3, 4]])
