"""Files as survey platforms and statistical programs write them."""

import csv
import io
import re
import sys
import time
import warnings
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
from survey_files import counted, labelled, skip_unless_writable, workbook, written_by_xlsxwriter

import ordinal_lib as ol
from ordinal_lib.readers import sheets

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

QUALTRICS = [
    ["StartDate", "Q1", "Team"],
    ["Start Date", "How happy are you,\nall in all?", "Your team"],
    ['{"ImportId":"startDate","timeZone":"Z"}', '{"ImportId":"QID1"}', '{"ImportId":"QID2"}'],
    *(["2026-01-01", answer, "A"] for answer in ("1", "2", "2", "")),
]
SURVEYMONKEY = [
    ["Respondent", "Rate each", "", "Team", ""],
    ["", "Price", "Speed", "Response", "Other (please specify)"],
    ["1", "Good", "Bad", "A", ""],
    ["2", "Good", "Good", "A", ""],
    ["3", "Bad", "Good", "B", ""],
    ["4", "Bad", "Good", "A", ""],
]


@pytest.fixture(params=["csv", "xlsx", "frame"])
def export(request, save, tmp_path):
    def write(rows):
        if request.param == "xlsx":
            return workbook(tmp_path / "export.xlsx", data=rows)
        csv.writer(text := io.StringIO()).writerows(rows)
        path = save(text.getvalue())
        return pd.read_csv(path) if request.param == "frame" else path

    return write


@pytest.mark.parametrize("name", ["Q1", "How happy are you, all in all?"])
@pytest.mark.parametrize(
    "rows", [QUALTRICS, QUALTRICS[:2] + QUALTRICS[3:], [r[1:] for r in QUALTRICS]]
)
def test_qualtrics(export, rows, name):
    with pytest.warns(ol.DataWarning, match="read as Qualtrics headings"):
        assert counted(export(rows), name, where={"team": "A"}) == ([1, 2], 1)


@pytest.mark.parametrize("name", ["Speed", "Rate each - Speed"])
def test_surveymonkey(export, name):
    with pytest.warns(ol.DataWarning, match="read as SurveyMonkey headings"):
        found = counted(export(SURVEYMONKEY), name, order=["Bad", "Good"], where={"Team": "A"})
        assert found == ([1, 2], 0)
        assert counted(export(SURVEYMONKEY), "Team", order=["A", "B"]) == ([3, 1], 0)


def test_a_question_with_several_items_is_not_its_first(export):
    with pytest.raises(ValueError, match='"Rate each - Price" and "Rate each - Speed"'):
        counted(export(SURVEYMONKEY), "Rate each")


def test_surveymonkey_with_only_a_grid(export):
    with pytest.warns(ol.DataWarning, match="SurveyMonkey"):
        rows = [row[:3] for row in SURVEYMONKEY]
        assert counted(export(rows), "Price", order=["Bad", "Good"]) == ([2, 2], 0)


def test_a_first_person_with_blanks_is_not_a_heading(export):
    assert counted(export([["note", "q1", ""], ["", 1, "x"], ["a", 2, "y"]])) == ([1, 1], 0)
    assert counted(export([["note", "q1", ""], ["", "", "x"], ["a", 2, "y"]])) == ([1], 1)
    rows = [["site", "q1", "age"], ["", "Response", 50], ["B", "Stable", 40]]
    assert counted(export(rows), order=["Response", "Stable"]) == ([1, 1], 0)


@pytest.mark.parametrize(
    ("suffix", "kind"),
    [("xpt", "xport"), ("por", "por"), ("sas7bdat", "sas7bdat"), ("parquet", "")],
)
def test_sas_portable_and_parquet(tmp_path, suffix, kind):
    frame = pd.DataFrame({"Q1": [1, 2, 2, None, 3], "SEX": list("FFFFM"), "W": [3.0, 1, 1, 1, 1]})
    path = tmp_path / f"survey.{suffix}"
    skip_unless_writable(suffix)
    getattr(pyreadstat, f"write_{kind}")(frame, str(path)) if kind else frame.to_parquet(path)
    sample = ol.Sample.from_responses([1, 2, 2, None])
    assert counted(path, where={"sex": "f"}) == (sample.counts.tolist(), sample.missing)
    with warnings.catch_warnings(action="ignore"):
        assert ol.read_survey(path, "q1", survey_weight="w").shares[1] == pytest.approx(3 / 7)


def portable_with_a_missing_code(path, answers):
    """The code 4 is user-missing. pyreadstat writes neither that nor labels to a .por."""
    pyreadstat.write_por(pd.DataFrame({"Q1": answers}), str(path))
    formats, declared = "5/8/2/5/8/2/", "84/D1/2/Q14/1/3/Low2/3/Mid3/4/High4/6/Spoilt"
    text = "".join(path.read_text().splitlines()).replace(formats, formats + declared)
    lines = [text[at : at + 80].ljust(80, "Z") for at in range(0, len(text), 80)]
    path.write_text("\r\n".join([*lines, ""]), newline="")
    return path


def test_a_missing_code_that_a_portable_file_loses_may_lengthen_the_scale(tmp_path):
    path = portable_with_a_missing_code(tmp_path / "s.por", [1, 2, 3, 3, 4])
    with pytest.warns(ol.DataWarning, match=r"4 \(Spoilt\) .*order"):
        assert counted(path) == ([1, 1, 2, 0], 1)
    assert counted(path, order=["Low", "Mid", "High"]) == ([1, 1, 2], 1)
    assert counted(path, missing=[4]) == ([1, 1, 2], 1)


def test_people_not_asked_cannot_be_told_among_lost_codes(tmp_path):
    portable = portable_with_a_missing_code(tmp_path / "s.por", [1, 2, 3, 4])
    transport = tmp_path / "s.xpt"
    pyreadstat.write_xport(pd.DataFrame({"Q1": [1, 2, 3, None]}), str(transport))
    transport.write_bytes(transport.read_bytes().replace(b"." + bytes(7), b"I" + bytes(7)))
    assert counted(transport) == ([1, 1, 1], 1)
    for path, code in (portable, 4), (transport, ".I"):
        with pytest.warns(ol.DataWarning, match="nonresponse.*sav"):
            assert counted(path, not_asked=[code]) == ([1, 1, 1], 1)
    assert counted(transport, not_asked=[3]) == ([1, 1], 1)


@pytest.mark.parametrize("suffix", ["sav", "zsav"])
def test_spss_system_files_keep_their_missing_codes(tmp_path, suffix):
    path, frame = tmp_path / f"s.{suffix}", pd.DataFrame({"Q1": [1, 2, 3, 4, 5]})
    pyreadstat.write_sav(frame, str(path), compress=suffix == "zsav", missing_ranges={"Q1": [4, 5]})
    assert counted(path, not_asked=[4]) == ([1, 1, 1], 1)


def test_parquet_keeps_an_ordered_scale(tmp_path):
    answers = pd.Categorical(["Low", "High", None], ["Low", "Mid", "High"], ordered=True)
    pd.DataFrame({"q1": answers}).to_parquet(tmp_path / "s.parquet")
    assert counted(tmp_path / "s.parquet") == ([1, 0, 1], 1)


def recoded(path, words, encoding):
    """A labelled file whose two labels are these words, in that encoding."""
    raw = [word.encode(encoding) for word in words]
    spaces = [letter * len(word) for letter, word in zip("XY", raw)]
    options = {"version": 13} if path.suffix == ".dta" else {}
    content = labelled(path, [1, 2, 2], dict(enumerate(spaces, 1)), **options).read_bytes()
    for space, word in zip(spaces, raw):
        content = content.replace(space.encode(), word)
    path.write_bytes(content)
    return path


@pytest.mark.parametrize("suffix", ["sav", "dta"])
@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("latin-1", ("Très bien", "Médiocre")),
        ("L1", ("Très bien", "Médiocre")),
        ("mac_roman", ("Très bien", "Médiocre")),
        ("windows-1256", ("جيد جدا", "سيء جدا")),
        ("shift_jis", ("とても良い", "とても悪い")),
    ],
)
def test_any_of_pythons_names_for_an_encoding(tmp_path, suffix, encoding, words):
    path = recoded(tmp_path / f"s.{suffix}", words, encoding)
    assert ol.read_survey(path, "q1", encoding=encoding).labels == words


def test_an_old_stata_file_is_not_garbled_in_silence(tmp_path):
    words = "جيد جدا", "سيء جدا"
    with pytest.warns(ol.DataWarning, match="cp1252.*encoding"):
        assert counted(recoded(tmp_path / "s.dta", words, "cp1256")) == ([1, 2], 0)
    assert ol.read_survey(recoded(tmp_path / "s.dta", words, "utf-8"), "q1").labels == words


def test_read_survey_keeps_the_unused_label_that_pandas_drops(tmp_path):
    path = labelled(tmp_path / "s.dta", [1, 3, 3], {1: "Low", 2: "Mid", 3: "High"})
    assert counted(path) == ([1, 0, 2], 0)
    assert counted(pd.read_stata(path)) == ([1, 2], 0)  # as the manual warns


PEOPLE = [["id", "q1", "sex", "twice"], [1, 1, 1, "=2*B2"], [2, 2, 1], [3, 2, 1], [4, 1, 2]]


@pytest.mark.parametrize("cell", ["B4", "C4"])
def test_a_formula_that_was_never_calculated_is_named(tmp_path, cell):
    path = written_by_xlsxwriter(tmp_path / "s.xlsx", PEOPLE, lambda s: s.write(cell, "=A2"))
    with pytest.raises(ValueError, match=f"cell {cell} holds the formula =A2"):
        counted(path, where={"sex": 1})


def test_a_formula_among_counts_is_named_unless_it_is_a_total(tmp_path):
    rows = [["category", "a", "b", "Total"], ["Low", 5, 6, "=B2+C2"], ["High", 7, 9, "=B3+C3"]]
    rows.append(["Total", "=B2+B3", "=C2+C3", "=D2+D3"])
    samples = ol.read_counts(written_by_xlsxwriter(tmp_path / "t.xlsx", rows))
    assert [sample.counts.tolist() for sample in samples.values()] == [[5, 7], [6, 9]]
    with pytest.raises(ValueError, match="cell B3"):
        ol.read_counts(
            written_by_xlsxwriter(tmp_path / "t.xlsx", rows, lambda s: s.write("B3", "=7"))
        )


def test_a_calculated_zero_is_an_answer(tmp_path):
    def as_excel_saves_it(sheet):
        sheet.write_formula("B4", "=A2-1", None, 0)
        sheet.write_formula("B5", "=A3", None, 2)

    path = written_by_xlsxwriter(tmp_path / "s.xlsx", PEOPLE, as_excel_saves_it, calculated=True)
    assert counted(path) == ([1, 1, 2], 0)


def test_escaped_characters_and_errors_keep_their_meaning(tmp_path):
    rows = [[None, "team", "q1"], [None, "A\r", 1], [None, "A", 2], [None, "B", 1]]
    path = written_by_xlsxwriter(tmp_path / "s.xlsx", rows)
    assert counted(path, where={"team": "A"}) == ([1, 1], 0)
    written_by_xlsxwriter(path, rows, lambda s: s.write_formula("C4", "=1/0", None, "#DIV/0!"))
    with pytest.raises(ValueError, match="#DIV/0!"):
        counted(path)


@pytest.mark.parametrize("prefix", [b"", b"x:"])
def test_formulas_and_hidden_rows_are_found_deep_in_a_sheet(tmp_path, prefix):
    def then(sheet):
        sheet.set_row(7000, options={"hidden": True})
        sheet.write_formula("AB8002", "=A2&B2", None, "")

    rows = [["q1", "note", *[None] * 25, "late"], *([1 + i % 2, *[7] * 5] for i in range(8000))]
    plain = zipfile.ZipFile(written_by_xlsxwriter(tmp_path / "plain.xlsx", rows, then))
    with plain, zipfile.ZipFile(path := tmp_path / "s.xlsx", "w") as copy:
        for name in plain.namelist():
            xml = plain.read(name)
            if prefix and "sheet1" in name:
                xml = re.sub(rb"(</?)(?=\w)", rb"\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
            copy.writestr(name, xml)
    with pytest.warns(ol.DataWarning, match="hidden rows 7001 "):
        assert counted(path)[0] == [4000, 4000]
    with pytest.raises(ValueError, match="cell AB8002 holds the formula =A2&B2"):
        counted(path, "late")


def test_a_long_read_shows_that_it_is_going_on(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def slow(*arguments, read=sheets._sheets):
        deadline = time.monotonic() + 20
        while not terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.05)
        return read(*arguments)

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(sheets, "_sheets", slow)
    assert counted(workbook(tmp_path / "s.xlsx", data=PEOPLE), sheet="data") == ([2, 2], 0)
    assert "Reading s.xlsx" in terminal.getvalue()


def test_hidden_rows_and_merged_answers_draw_a_warning(tmp_path):
    path = tmp_path / "s.xlsx"
    written_by_xlsxwriter(path, PEOPLE, lambda sheet: sheet.set_row(2, options={"hidden": True}))
    with pytest.warns(ol.DataWarning, match="hidden rows 3 were read"):
        assert counted(path) == ([2, 2], 0)
    book = openpyxl.load_workbook(workbook(path, data=PEOPLE))
    book["data"].merge_cells("B3:B4")
    book.save(path)
    with pytest.warns(ol.DataWarning, match="B3:B4 are merged"):
        assert counted(path) == ([2, 1], 1)
    assert counted(path, "sex") == ([3, 1], 0)


@pytest.mark.parametrize(
    "rows",
    [
        "How was it?,,Else?/Response,Comments:,Open-Ended Response/1,,/2,slow,",
        "How was it?,And the price?/Response,Response/1,2/2,2",
    ],
)
def test_surveymonkey_without_its_id_columns(export, rows):
    with pytest.warns(ol.DataWarning, match="SurveyMonkey"):
        path = export([row.split(",") for row in rows.split("/")])
        assert counted(path, "How was it?") == ([1, 1], 0)


def test_response_may_be_the_first_persons_answer(export):
    rows = [["arm", "q1"], ["Drug", "Response"], ["Placebo", "Stable"]]
    assert counted(export(rows), order=["Response", "Stable"]) == ([1, 1], 0)


def test_parquet_without_a_dictionary_has_lost_its_order(tmp_path):
    answers = pd.Categorical(["High", "Low", "Low"], ["Low", "Mid", "High"], ordered=True)
    pd.DataFrame({"q1": answers}).to_parquet(path := tmp_path / "s.parquet", use_dictionary=False)
    with pytest.raises(ValueError, match="Give the order"):
        counted(path)
    assert counted(path, order=answers.categories) == ([2, 0, 1], 0)


def test_an_arrow_dictionary_is_a_categorical(tmp_path):
    answers = pd.Categorical(["High", "Low", "Low", None], ["Low", "Mid", "High"], ordered=True)
    pd.DataFrame({"q1": answers, "g": answers.fillna("High")}).to_parquet(tmp_path / "s.parquet")
    frame = pd.read_parquet(tmp_path / "s.parquet", dtype_backend="pyarrow")
    assert counted(frame) == ([2, 0, 1], 1)
    assert ol.Sample.from_responses(frame.q1).counts.tolist() == [2, 0, 1]
    assert counted(frame[:3], where={"g": "Low"}) == ([2, 0, 0], 0)


@pytest.mark.parametrize("version", [117, 118])
@pytest.mark.parametrize("encoding", [None, "utf-8"])
def test_a_stata_file_with_long_strings(tmp_path, version, encoding):
    frame, path = pd.DataFrame({"q1": ["très bien", "mal", "mal"]}), tmp_path / "s.dta"
    frame.to_stata(path, version=version, convert_strl=["q1"])
    assert counted(path, order=["mal", "très bien"], encoding=encoding) == ([2, 1], 0)
