"""A whole questionnaire from one reading, with its codebook."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from kinds import LONG, WIDE

import ordinal_lib as ol
from ordinal_lib.datasets import shipped
from ordinal_lib.readers import selection
from ordinal_lib.samples import link_between

ROWS = pd.DataFrame(
    {
        "wave": [1] * 4 + [2] * 4,
        "q1": [1, 2, 2, 99, 1, 1, 2, 2],
        "q2": [1, 2, 3, 3, 3, 3, 99, 2],
        "mood": ["Low", "High", "High", "Refused", "Low", "Low", None, "High"],
    }
)


USUAL = {"by": "wave", "missing": [99]}


def counts(questions):
    return {q: [(s.counts.tolist(), s.missing) for s in waves] for q, waves in questions.items()}


def read(questions="q*", rows=ROWS, **options):
    with warnings.catch_warnings(action="error", category=ol.DataWarning):
        return ol.read_questions(rows, questions, **USUAL | options)


RIGHT = {"q1": [([1, 2], 1), ([2, 2], 0)], "q2": [([1, 1, 2], 0), ([0, 1, 2], 1)]}
MOOD = [([1, 2], 1), ([2, 1], 1)]
WRITERS = {
    "csv": lambda path: ROWS.to_csv(path, index=False, sep=";"),
    "xlsx": lambda path: ROWS.to_excel(path, index=False, startrow=2),
    "parquet": ROWS.to_parquet,
    "sav": lambda path: pyreadstat.write_sav(ROWS, path),
    "dta": lambda path: pyreadstat.write_dta(ROWS, path),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_is_read_once(suffix, tmp_path, monkeypatch):
    WRITERS[suffix](path := str(tmp_path / f"s.{suffix}"))
    readings, original = [], selection.read_columns
    monkeypatch.setattr(
        selection, "read_columns", lambda *a, **k: readings.append(a) or original(*a, **k)
    )
    questions = read(["Q2", "q*"], path)
    assert counts(questions) == RIGHT and list(questions) == ["q2", "q1"] and len(readings) == 1


CLUSTERS = {"survey_weight": "w", "psu": "psu", "stratum": "stratum"}
REPLICATES = {"survey_weight": "w", "replicate_weights": "sdr*", "replicate_method": "sdr"}
DESIGNS = {
    "plain": (WIDE, {"by": "sex"}),
    "clusters": (WIDE, {"by": "sex", **CLUSTERS}),
    "replicates": (WIDE, {"by": "sex", **REPLICATES}),
    "dropouts": (LONG, {"by": "wave", "person": "id", "absent": "nonresponse"}),
    "rotating": (LONG, {"by": "wave", "person": "id", "absent": "not_asked", **CLUSTERS}),
    "files": ([LONG[LONG.wave == t] for t in (1, 2)], {"person": "id", "absent": "nonresponse"}),
    "filtered": (LONG, {"by": "wave", "groups": [2, 1], "where": {"post": [1, 2, 3]}}),
}


def whole(x, y):
    link = link_between(x, y)
    return x.to_dict(), y.to_dict(), x.provenance, link and link.to_dict()


@pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")
@pytest.mark.parametrize("design", DESIGNS)
def test_each_question_is_what_read_survey_gives(design):
    source, options = DESIGNS[design]
    options = options | {"missing": [0], "name": ["a", "b"]}
    questions = ol.read_questions(source, "p[o-r]*", **options)
    assert set(questions) == {"pre", "post"}
    for question, waves in questions.items():
        assert whole(*waves) == whole(*ol.read_survey(source, question, **options))


@pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")
def test_subgroups_and_a_panel_with_a_column_for_each_wave():
    options = {"within": "sex", "missing": [0], "survey_weight": ["w", "w2"], "name": ["a", "b"]}
    expected = ol.read_survey(WIDE, ["pre", "post"], **options)
    codebook = pd.DataFrame({"question": ["mood"], "columns": ["pre; post"]})
    for asked in ({"questions": {"mood": ["pre", "post"]}}, {"codebook": codebook}):
        (groups,) = ol.read_questions(WIDE, **asked, **options).values()
        assert groups == expected
        assert [whole(*w)[3] for w in groups.values()] == [whole(*w)[3] for w in expected.values()]


def test_a_pattern_passes_over_the_waves_and_the_design():
    rows = ROWS.drop(columns="mood").assign(w=1)
    assert counts(read("*", rows, survey_weight="W")) == RIGHT


def test_the_wording_and_the_labels_come_from_the_file_unless_the_codebook_has_them(tmp_path):
    pyreadstat.write_sav(
        ROWS,
        path := str(tmp_path / "s.sav"),
        column_labels={"q1": "Are you well?", "q2": "And now?"},
        variable_value_labels={"q1": {1: "Yes", 2: "No", 99: "Refused"}},
    )
    codebook = pd.DataFrame({"question": ["q2"], "title": ["Trust"], "labels": ["a; b; c"]})
    (first, _), (second, _) = read(rows=path, codebook=codebook).values()
    assert (first.provenance.question, first.labels) == ("Are you well? (q1)", ("Yes", "No"))
    assert (second.provenance.question, second.labels) == ("Trust (q2)", ("a", "b", "c"))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"order": "3; 2; 1"}, ([2, 1, 0], 1)),
        ({"order": "3 2 1"}, ([2, 1, 0], 1)),
        ({"order": "1|2, 3"}, ([1, 2], 1)),
        ({"order": [[1, 2], 3]}, ([1, 2], 1)),
        ({"order": "1; 2; 3; 99"}, ([0, 1, 2, 1], 0)),
        ({"order": "1; 2", "missing": 3.0}, ([0, 1], 3)),
        ({"order": "1; 2", "Not asked": "3,99"}, ([0, 1], 0)),
    ],
)
def test_a_codebooks_cell_comes_before_the_options(cells, expected):
    questions = counts(read(codebook=pd.DataFrame([{"question": "q2"} | cells])))
    assert questions["q2"][1] == expected and questions["q1"] == RIGHT["q1"]


def test_a_codebook_from_a_spreadsheet_with_patterns_and_awkward_text(tmp_path):
    lines = [
        "question;title;order;labels;missing;not_asked;notes",
        '*;;;;99;;"every question; really"',
        'mood;\'=Mood;"Low; High";"""Bad; or worse""; Good";Refused;(Blank);',
    ]
    (path := tmp_path / "book.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
    questions = ol.read_questions(ROWS, codebook=path, by="wave")
    assert counts(questions) == RIGHT | {"mood": [MOOD[0], ([2, 1], 0)]}
    sample = questions["mood"][0]
    assert (sample.provenance.question, sample.labels[0]) == ("=Mood (mood)", "Bad; or worse")


def test_one_error_has_every_problem_and_its_draft_mends_them():
    rows = ROWS.assign(q3=ROWS.q1.replace(99, 1))
    with pytest.raises(ValueError, match="Of 5 questions, 4 cannot be read") as caught:
        read(["q*", "mood", "nood"], rows, missing=())
    lines = str(pickle.loads(pickle.dumps(caught.value))).splitlines()
    assert len(lines) == 5 and lines[1].startswith("- q1 has codes") and "goes for q2" in lines[1]
    assert "Refused" in lines[2] and "nood matches no column" in lines[3]
    draft = caught.value.codebook.set_index("question")
    assert draft.problem.astype(bool).tolist() == [True, True, False, True, True]
    assert draft.missing["mood"] == "Refused" and not draft.order.any()
    assert "Give the order" in draft.problem["mood"] and "Refused" not in draft.problem["mood"]
    draft = draft.drop("nood")
    with pytest.raises(ValueError, match="mood has values with no order"):
        read(None, rows, codebook=draft)
    draft.loc["mood", "order"] = "Low; High"
    questions = counts(read(None, rows, codebook=draft))
    assert questions == RIGHT | {"q3": [([2, 2], 0)] * 2, "mood": MOOD}


def warnings_of(rows=ROWS, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        questions = ol.read_questions(rows, "q*", **USUAL | options)
    assert all(each.filename == __file__ for each in caught)
    return questions, [str(each.message) for each in caught]


def test_a_wave_or_a_subgroup_that_was_not_asked_is_left_out_and_named():
    files = [ROWS.drop(columns="q2"), ROWS.assign(q3=np.nan), ROWS.assign(q3=ROWS.q1)]
    files[0]["q3"] = ROWS.q1
    questions, (message,) = warnings_of(rows=files, by=None, name=["a", "b", "c"])
    assert {q: [s.name for s in waves] for q, waves in questions.items()} == {
        "q1": ["a", "b", "c"],
        "q3": ["a", "c"],
        "q2": ["b", "c"],
    }
    assert all(word in message for word in ("not asked", 'q2 in sample "a"', 'q3 in sample "b"'))
    rows = pd.concat([ROWS.assign(age=20), ROWS.assign(age=70, q2=-1)])
    questions, (message,) = warnings_of(rows=rows, within="age", not_asked=[-1])
    assert list(map(list, questions.values())) == [["age 20", "age 70"], ["age 20"]]
    assert "age 70" in message and "no comparison for q2" in " ".join(
        str(ol.track(questions)).split()
    )


def test_a_warning_that_concerns_many_questions_is_given_once():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(1, 4, (400, 30))).add_prefix("q")
    rows = rows.assign(wave=rows.index % 2, psu=rows.index % 8)
    questions, (message,) = warnings_of(rows=rows, psu="psu")
    assert len(questions) == 30 and "degrees of freedom" in message
    assert all(words in message for words in ("every question", 'sample "0"', 'sample "1"'))


def test_a_shared_code_that_may_be_an_answer_is_questioned():
    rows = ROWS.assign(
        q3=[5, 6, 7, 7, 5, 6, 6, 7], q1=ROWS.q1.replace(99, 7), q2=1 + ROWS.index % 2
    )
    _, (message,) = warnings_of(rows=rows, missing=[7])
    assert message.startswith("q3 has 7") and "q1" not in message
    codebook = pd.DataFrame({"question": ["q3"], "order": ["5; 6; 7"]})
    assert counts(read(rows=rows, missing=[7], codebook=codebook))["q3"][0] == ([1, 1, 2], 0)


def test_a_misspelt_row_of_the_codebook_is_noticed():
    codebook = pd.DataFrame({"question": ["mood", "q22"], "order": ["a; b", "3; 2; 1"]})
    _, (message,) = warnings_of(codebook=codebook)
    assert "q22" in message and "mood" not in message


def test_a_longer_pattern_comes_before_a_shorter():
    codebook = pd.DataFrame({"question": ["*", "q*"], "title": ["Any", "Closer"]})
    assert read(codebook=codebook)["q1"][0].provenance.question == "Closer (q1)"


def test_a_name_with_brackets_is_no_pattern():
    rows = ROWS.rename(columns={"q1": "q1[sq0]", "q2": "q10"})
    codebook = pd.DataFrame({"question": ["q1[sq0]"], "order": ["2; 1"]})
    assert counts(read(rows=rows, codebook=codebook))["q10"] == RIGHT["q2"]
    assert list(read("q1[*]", rows)) == ["q1[sq0]"] and list(read("q[0-9]?", rows)) == ["q10"]


def test_the_draft_keeps_what_the_options_said():
    rows = ROWS.replace({"mood": {"Refused": "Not asked"}})
    with pytest.raises(ValueError) as caught:
        read("mood", rows, missing=["Not asked"])
    codebook = caught.value.codebook.assign(order="Low; High")
    with pytest.warns(ol.DataWarning, match="counts as nonresponse"):
        questions = ol.read_questions(rows, by="wave", codebook=codebook, missing=["Not asked"])
    assert counts(questions) == {"mood": MOOD}


def test_a_codebook_has_no_footer_and_an_answer_is_no_header(tmp_path):
    (book := tmp_path / "b.csv").write_text("question\nq1\n\ntotal\n")
    assert list(read(None, ROWS.rename(columns={"q2": "total"}), codebook=book)) == ["q1", "total"]
    files = [tmp_path / f"{name}.csv" for name in "abc"]
    for file in files:
        ROWS.assign(**{} if file.stem == "c" else {"lowest": ROWS.q2}).to_csv(file, index=False)
    with pytest.warns(ol.DataWarning, match='lowest has no answers in sample "c"'):
        questions = ol.read_questions(files, ["low*", "q1"], missing=[99])
    assert list(map(len, questions.values())) == [2, 3]


def test_files_of_one_name_and_frames_that_lack_a_subgroup_keep_their_waves(tmp_path):
    files = [tmp_path / year / "data.csv" for year in ("2020", "2021", "2022")]
    for file, rows in zip(files, (ROWS[ROWS.wave == 1], ROWS, ROWS)):
        file.parent.mkdir()
        rows.to_csv(file, index=False)
    questions, (message,) = warnings_of(rows=files, by=None, within="wave", order=[1, 2, 3])
    assert [s.name for s in questions["q1"]["wave 2"]] == ["wave 2 (wave 2)", "wave 3 (wave 2)"]
    assert 'sample "wave 1" (wave 2)' in message


def test_signs_that_a_question_changed_or_was_routed(tmp_path):
    files = [str(tmp_path / f"{name}.sav") for name in "ab"]
    for file, K, wording in zip(files, (5, 7), ("Price", "Speed")):
        rows = pd.DataFrame({"q1": np.arange(210) % K + 1, "q2": [1, 2] * 105})
        rows["q3"] = [1, 2, None, None, None] * 42
        pyreadstat.write_sav(rows, file, column_labels={"q2": wording})
    questions, (scale, reworded, routed) = warnings_of(rows=files, by=None)
    assert 'q1 has nobody with "6" and "7" in sample "a"' in scale
    assert 'q2 is "Price" in one file and "Speed"' in reworded and "q3 is blank for 60%" in routed
    assert ol.track(questions).warnings == (scale, reworded)
    assert ol.track({"q2": questions["q2"]}).warnings == (reworded,)


def test_the_shipped_survey_has_its_published_counts():
    file, codebook = shipped("nhanes_adults.csv"), shipped("nhanes_codebook.csv")
    periods = {"by": "period", "groups": ["2017-18", "2021-23"]}
    questions = counts(ol.read_questions(file, codebook=codebook, **periods))
    assert len(questions) == 15
    assert questions["health"][0] == ([590, 1366, 1955, 1123, 225], 6)
    assert questions["phq_down"] == [([3673, 793, 212, 165], 422), ([3547, 1243, 271, 201], 802)]
