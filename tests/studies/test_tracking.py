import json
import warnings
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from kinds import KINDS
from questionnaires import Questionnaire
from statsmodels.stats.multitest import multipletests

import ordinal_lib as ol
from ordinal_lib.studies import series
from ordinal_lib.studies.questionnaires.changes import holm

S = ol.Sample
QUESTIONS = {
    "steady": [S([5000, 5000]), S([5010, 4990])],
    "small on a long scale": [S([900] * 7), S([780, 820, 860, 900, 940, 980, 1020])],
    "large on a short scale": [S([400, 600]), S([550, 450])],
    "hidden": [S([500, 300, 200], missing=150), S([400, 300, 300], missing=150)],
    "one of many": [S([500, 500]), S([452, 548])],
    "polarized": [S([200, 600, 200]), S([280, 440, 280])],
}


@pytest.fixture(scope="module")
def table():
    return ol.track(QUESTIONS, margin=0.05)


def test_holms_adjustment_is_that_of_statsmodels():
    rng = np.random.default_rng(0)
    for count in (1, 2, 7, 60):
        p_values = rng.choice([1e-9, 1, *rng.random(count) ** 4], count)
        assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])
    assert max(holm([0.05 / count] * count)[0] for count in range(1, 200)) == 0.05


def test_the_ranking_and_its_verdicts(table):
    frame = table.to_frame().fillna("")
    assert frame[["question", "verdict", "direction", "obstacle"]].values.tolist() == [
        ["large on a short scale", "changed", "down", ""],
        ["hidden", "undecided", "", "nonresponse"],
        ["polarized", "changed", "both", ""],
        ["one of many", "undecided", "", "multiple testing"],
        ["small on a long scale", "changed", "up", ""],
        ["steady", "undecided", "", ""],
    ]
    assert frame["size"].tolist()[:4] == pytest.approx([15, 10, 8, 4.8])
    assert frame.difference.tolist()[:3] == pytest.approx([-0.15, 0.2, 0])
    assert frame.equivalent.tolist() == [False] * 5 + [True]
    assert frame.p_adjusted.tolist() == holm(frame.p_value)
    assert "covers the 6 tests in this table" in " ".join(str(table).split())


def test_each_row_is_what_infer_gives(table):
    for row in table.to_frame().itertuples():
        alone = ol.infer(*QUESTIONS[row.question], method="direct")
        assert (row.discrepancy_low, row.discrepancy_high) == alone.discrepancy
        assert (row.difference_low, row.difference_high) == alone.mean_difference
        assert row.p_value == alone.p_value


@pytest.mark.parametrize("scores", [None, "rank"])
def test_nonresponse_is_the_obstacle_exactly_when_complete_cases_would_be_significant(scores):
    questions = {
        f"q{gap}": [S([500, 500], missing=20), S([500 - gap, 500 + gap], missing=20)]
        for gap in range(40, 100, 6)
    }
    worst, complete = (ol.track(questions, scores=scores, nonrandom_share=s) for s in (1, 0))
    worst, complete = worst.to_frame(), complete.to_frame()
    expected = (complete.verdict == "changed") & (worst.verdict != "changed")
    assert 1 < expected.sum() < 8 and (worst.obstacle == "nonresponse").equals(expected)


@pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")
@pytest.mark.parametrize("kind", ["dropouts", "polls", "known first", "replicates"])
def test_scores_on_every_kind_of_pair(kind, tmp_path):
    pair = KINDS[kind]()
    table = ol.track({"q": pair}, scores="first", nonrandom_share=0.5)
    row, alone = (
        table.to_frame().iloc[0],
        ol.compare_means(*pair, scores="first", nonrandom_share=0.5),
    )
    assert (row.difference_low, row.difference_high, row.p_value) == (
        *alone.difference,
        alone.p_value,
    )
    assert (
        row.discrepancy_high
        == ol.infer(*pair, method="direct", nonrandom_share=0.5).discrepancy.high
    )
    assert str(ol.load_result(table.to_dict()).details()) == str(table.details())
    table.to_excel(tmp_path / "w.xlsx")


def test_a_row_without_nonresponse_never_has_it_as_its_obstacle():
    hidden = [S([500, 500], missing=200), S([400, 600], missing=200)]
    frame = ol.track({"full": [S([500, 500]), S([449, 551])], "hidden": hidden}).to_frame()
    assert frame.obstacle.tolist() == ["nonresponse", "multiple testing"]


def test_a_codebook_gives_questions_their_own_scores_in_one_family(tmp_path):
    rows = Questionnaire(scales=(5, 2, 11, 11), changed=4).rows(0)
    rows[["q3", "q4"]] -= 1
    codebook = pd.DataFrame({"question": ["q2", "q3"], "scores": ["100; 0", "NPS"]})
    questions = ol.read_questions(rows, "q*", by="wave", codebook=codebook)
    later = rows[rows.wave == 2]
    promoters = 100 * ((later.q3 >= 9).mean() - (later.q3 <= 6).mean())
    expected = [later.q1.mean(), 100 * (later.q2 == 1).mean(), promoters, later.q4.mean()]
    with pytest.raises(ValueError, match="different units"):
        ol.track(questions, margin=0.5)
    table = ol.track(questions)
    assert table.to_frame().sort_values("question").target_level.tolist() == pytest.approx(expected)
    assert "covers the 4 tests" in " ".join(str(table).split()) and "Mean, 0 to 10" in str(table)
    assert str(ol.load_result(table.to_dict()).details()) == str(table.details())
    table.to_excel(tmp_path / "w.xlsx")
    assert {r["Variable"] for r in sheet(tmp_path / "w.xlsx", "Cumulative shares")} == {"q1", "q4"}
    assert len(ol.plots.tracking(table).axes) == 2


def test_scores_on_a_scale_that_may_have_lost_its_end_are_questioned():
    rows = pd.DataFrame({"t": [1, 2] * 44, "box": [2, 3, 4, 5] * 22, "rec": [*range(1, 12)] * 8})
    with warnings.catch_warnings(action="ignore"):
        questions = ol.read_questions(rows, ["box", "rec"], by="t")
    for question, scores, codes in ("box", "first2", "2 to 5"), ("rec", "nps", "1 to 11"):
        with pytest.warns(ol.DataWarning, match=codes):
            assert codes in ol.track({question: questions[question]}, scores=scores).warnings[-1]


def test_waves_of_one_name_stay_apart_in_the_workbook(tmp_path):
    ol.track({"q": [S([t, 9], name="w") for t in (1, 3, 9)]}).to_excel(tmp_path / "w.xlsx")
    assert list(sheet(tmp_path / "w.xlsx", "Answers")[1].values())[2:] == [0.1, 0.25, 0.5]


def test_waves_and_subgroups_are_one_family_and_joint_divides_alpha():
    waves = [S([600 - 60 * t, 400 + 60 * t], name=f"t{t}") for t in range(3)]
    table = ol.track({"q": {"Men": waves, "Women": waves[:2]}}, against="first", joint=True)
    frame = table.to_frame()
    assert frame[["group", "source", "target"]].values.tolist() == [
        ["Men", "t0", "t2"],
        ["Men", "t0", "t1"],
        ["Women", "t0", "t1"],
    ]
    alone = ol.infer(*waves[:2], method="direct", alpha=0.05 / 3)
    assert frame.discrepancy_low[1] == alone.discrepancy.low
    assert frame.p_adjusted[1] == pytest.approx(2 * frame.p_value[1])


def test_the_result_is_the_same_in_several_processes(monkeypatch, capsys):
    monkeypatch.setattr(series, "DIRECT_BATCH", 1)
    survey = Questionnaire(scales=(2, 3), people=200, changed=1, nonresponse=0.02, clusters=40)
    questions = ol.read_questions(survey.rows(0), **survey.options)
    one, two = (ol.track(questions, workers=n, progress=n > 1).to_dict() for n in (1, 2))
    assert one == two and one["comparisons"][0]["result"]["link"]
    assert "Comparisons" in capsys.readouterr().err


def test_the_family_wise_error_holds_where_unadjusted_tests_break_it():
    """At alpha = 0.3, so that few replications can tell the two apart."""
    survey, errors = Questionnaire(scales=(2,) * 6, people=300, panel=True, correlation=0.3), []
    for seed in range(40):
        questions = ol.read_questions(survey.rows(seed), **survey.options)
        changes = ol.track(questions, alpha=0.3).comparisons
        errors.append([min(c.p_adjusted for c in changes), min(c.result.p_value for c in changes)])
    adjusted, unadjusted = np.mean(np.array(errors) <= 0.3, axis=0)
    assert adjusted < 0.3 + 2 * (0.3 * 0.7 / 40) ** 0.5 < unadjusted


def test_every_question_that_cannot_be_compared_is_in_one_error():
    long = [S([5] * 16), S([6] * 16)]
    questions = QUESTIONS | {"long": long, "longer": long, "alone": [S([1, 2])]}
    with pytest.raises(ValueError, match=r"(?s)9 questions, 3 .*16 answers.*for longer.*alone: "):
        ol.track(questions)
    with pytest.raises(ValueError, match="steady: .*same score.*large on a short scale and one"):
        ol.track(QUESTIONS, scores="first2")
    assert np.isnan(ol.track({"long": long}, scores="rank").to_frame().discrepancy_low[0])


def test_a_warning_is_given_once_and_stored():
    rare = [S.from_responses([1] * 98 + [2] * k, psu=np.arange(98 + k) % 20) for k in (2, 3)]
    with pytest.warns(ol.DataWarning) as caught:
        table = ol.track({"a": rare, "b": rare})
    (message,) = (str(each.message) for each in caught)
    assert "every question" in message and message in table.warnings


def test_a_stored_table_comes_back_whole_and_damage_is_noticed(table):
    record = json.loads(json.dumps(table.to_dict(), allow_nan=False))
    loaded = ol.load_result(record)
    assert loaded.to_dict() == record and loaded.to_frame().equals(table.to_frame())
    with pytest.raises(ValueError, match="not an intact"):
        ol.load_result(record | {"comparisons": record["comparisons"][-2:]})


def sheet(path, name):
    rows = list(openpyxl.load_workbook(path)[name].values)
    top = next(at for at, row in enumerate(rows) if row[0] == "Variable")
    return [dict(zip(rows[top], row)) for row in rows[top + 1 :]]


def test_the_workbook_has_the_tables_numbers(table, tmp_path):
    table.to_excel(path := tmp_path / "w.xlsx")
    columns = {"wave 1": "source_level", "wave 2": "target_level", "Difference": "difference"}
    columns |= {"Lower bound": "difference_low", "Upper bound": "difference_high"}
    columns |= {"Adjusted p-value": "p_adjusted", "D, upper bound": "discrepancy_high"}
    columns |= {"Base, wave 2": "n_target", "Equivalent": "equivalent"}
    changes, frame = sheet(path, "Changes"), table.to_frame()
    for name, column in columns.items():
        assert [row[name] for row in changes] == pytest.approx(frame[column].astype(float).tolist())
    assert [row["Significant"] for row in changes] == [1, 0, 1, 0, 1, 0]
    assert [row["Only nonresponse in the way"] for row in changes] == [0, 1, 0, 0, 0, 0]
    answers = sheet(path, "Answers")
    start = [row["Variable"] for row in answers].index("hidden")
    figures = [row["wave 2"] for row in answers[start + 1 : start + 8]]
    assert figures == pytest.approx([0.4, 0.3, 0.3, 1.9, 150 / 1150, 1150, 1000])
    shares = [row for row in sheet(path, "Cumulative shares") if row["Variable"] == "polarized"]
    assert shares[0]["Lower bound"] > 0 > shares[1]["Upper bound"]
    with pytest.raises(ValueError, match="xlsx"):
        table.to_excel(tmp_path / "survey.csv")


def test_users_text_stays_text_in_the_workbook(tmp_path):
    labels = ["=1+1", "#N/A", "Base: asked", "007\x07"]
    waves = [S([5, 5, 5, 5], labels=labels, name=name) for name in ("=A1", "2020")]
    with warnings.catch_warnings(action="ignore"):
        table = replace(ol.track({"@SUM(A1)": {"+x": waves}}), title="=NOW()")
    table.to_excel(path := tmp_path / "w.xlsx")
    cells = [cell for page in openpyxl.load_workbook(path) for row in page.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "#N/A", "007 ", "=NOW()", "@SUM(A1)", "2020"} <= {cell.value for cell in cells}
    assert [row["Question and answers"] for row in sheet(path, "Answers")].count("Base: asked") == 2
