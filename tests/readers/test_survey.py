import warnings

import pandas as pd
import pytest
from stand_ins import release_files
from survey_files import counted, labelled, workbook

import ordinal_lib as ol
from ordinal_lib.datasets import arab_barometer, load
from ordinal_lib.readers import records
from ordinal_lib.readers.request import read_groups

ORDER = ["Très bien", "Good, mostly", "None"]
ROWS = [["id", "Q1", "wt"], [1, "Très bien", 1.5], [2, "Good, mostly", 1], [3, "None", 1]]
ROWS += [[4, "None", 2], [5, "", 1], [6, "Don’t know", 1]]
CLEAN = pd.DataFrame(ROWS).to_csv(index=False, header=False, lineterminator="\n")
SEMICOLONS = pd.DataFrame(ROWS).to_csv(index=False, header=False, sep=";").replace("1.5", "1,5")
quiet = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "case and spaces": CLEAN.upper().replace(",NONE", ", NONE "),
    "space before a quote": CLEAN.replace(',"', ', "'),
    "titles": 'Q1\nA "survey, 2020\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n4", '\n\n,,\n"","",""\n4') + ",,\n\n",
    "total": CLEAN + "Total,,7.5\n",
    "statistics": CLEAN + "Average,2,1\nN=6,,\n",
    "note": CLEAN + "\nSource: our own survey\n",
    "line break in a field": CLEAN.replace("\n4,", '\n"4\n\nb",'),
    "trailing delimiter": CLEAN.replace("1\n", "1,\n"),
}


@quiet
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_counts(form, save):
    assert counted(save(FORMS[form]), order=ORDER, missing=["Don't know"]) == ([1, 1, 2], 2)


@quiet
def test_excel_with_titles_gaps_and_a_total(tmp_path):
    rows = [["A survey"], [], *ROWS[:3], [], *ROWS[3:], ["Total", None, "=SUM(C4:C10)"]]
    path = workbook(tmp_path / "s.xlsx", notes=[["About"]], data=rows)
    assert counted(path, order=ORDER, missing="Don't know") == ([1, 1, 2], 2)


@quiet
@pytest.mark.parametrize("form", FORMS)
def test_the_counts_are_the_same_in_blocks_of_any_size(form, save, monkeypatch):
    monkeypatch.setattr(records, "BLOCK", 9)
    assert counted(save(FORMS[form]), order=ORDER, missing=["Don't know"]) == ([1, 1, 2], 2)


def test_a_shifted_row_is_found_deep_in_a_file(save, monkeypatch):
    monkeypatch.setattr(records, "BLOCK", 1000)
    rows = '"a, b",1\nc,2\n' * 2000
    assert counted(save(f"id,q1\n{rows},\n{rows}")) == ([4000, 4000], 0)
    with pytest.raises(ValueError, match="line 4002, has 3 fields"):
        counted(save(f"id,q1\n{rows}1,1,2\n{rows}"))


def test_excel_ambiguities(tmp_path):
    path = workbook(tmp_path / "s.xlsx", a=[["q1"], [1], [2]], b=[["q1"], [1], ["=1+1"]])
    with pytest.raises(ValueError, match="sheets a and b"):
        counted(path)
    assert counted(path, sheet="A") == ([1, 1], 0)
    with pytest.raises(ValueError, match="=1\\+1"):
        counted(path, sheet="b")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,q1\n1,Good, mostly\n", "line 2, has 3 fields"),
        ("id,q1,Q1 \n1,1,2\n".replace("q1", "Q1"), "2 columns called q1"),
        ("id,q2\n1,1\n", "no column q1. Its columns are id and q2"),
        ("id,q1\n", "no rows"),
        ("", "empty"),
        ('id,q1\n1,"2\n2,1\n', "quotes"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
        (b"PK\x03\x04 cut", "not a readable .xlsx"),
        (b"$FL2 cut", "could not be read"),
    ],
)
def test_broken_files_name_the_cause(content, message, save):
    with pytest.raises(ValueError, match=message):
        counted(save(content))


@pytest.mark.parametrize(
    ("content", "warning"),
    [("q1\n1\n\n2\n", "one column"), ("id,q1\n1,1\n2,2\n3\n", "from line 4, had fewer")],
)
def test_doubtful_blanks_draw_a_warning(content, warning, save):
    with pytest.warns(ol.DataWarning, match=warning):
        assert counted(save(content)) == ([1, 1], 1)


def test_a_code_page_is_not_guessed_in_silence(save):
    path = save("id,q1\n1,Źle\n2,Dobrze\n".encode("cp1250"))
    assert counted(path, order=["Źle", "Dobrze"], encoding="cp1250") == ([1, 1], 0)
    with pytest.raises(ValueError, match="encoding"):
        counted(path, order=["Źle", "Dobrze"])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_answer_that_spells_the_variable_is_not_the_header(suffix, tmp_path):
    frame, path = pd.DataFrame({"happy": ["Sad", "Happy", "Sad"]}), tmp_path / f"s.{suffix}"
    (frame.to_csv if suffix == "csv" else frame.to_excel)(path)
    assert counted(path, "happy", order=["Sad", "Happy"]) == ([2, 1], 0)


def test_filters_that_may_lose_people_draw_a_warning(save):
    with pytest.warns(ol.DataWarning, match="No row has c = germny"):
        counted(save("c,q1\nFrance,1\nGermany,2\n"), where={"c": ["France", "Germny"]})
    with pytest.warns(ol.DataWarning, match="merged cells"):
        counted(save("c,q1\nFrance,1\n,2\n"), where={"c": "France"})


def test_numbers_spelt_in_two_ways_are_not_merged_in_silence(save):
    with pytest.warns(ol.DataWarning, match="1.1 and 1.10"):
        counted(save("v,q1\n1.1,1\n1.10,2\n"), where={"v": "1.1"})


def test_many_groups_each_get_their_own_people(save):
    rows = "".join(f"{g},{1 + (i <= g % 3)}\n" for i in range(4) for g in range(300, 0, -1))
    (samples,) = read_groups([save(f"g,q1\n{rows}")], ["q1"], by="g").values()
    expected = [(str(g), [3 - g % 3, 1 + g % 3]) for g in range(1, 301)]
    assert [(sample.name, sample.counts.tolist()) for sample in samples] == expected


def test_filters(save):
    path = save("Country,q1\n10,1\n10.0,2\n11,7\n")
    assert counted(path, where={"country": 10}) == ([1, 1], 0)
    with pytest.raises(ValueError, match="country = 12.*10 and 11"):
        counted(path, where={"country": 12})


def test_spss_user_missing_is_nonresponse_code_by_code(tmp_path):
    labels = {1: "Low", 2: "Middle", 3: "High", 8: "Unsure"}
    ranges = {"Q1": [{"lo": 8, "hi": 9}]}
    path = labelled(tmp_path / "s.sav", [1, 2, 8, 9, 9, None], labels, missing_ranges=ranges)
    sample = ol.read_survey(path, "q1")
    assert (sample.counts.tolist(), sample.labels) == ([1, 1, 0], ("Low", "Middle", "High"))
    assert {row[::2] for row in sample.tally.rows[2:]} == {
        ("8 (Unsure)", 1),
        ("9", 2),
        ("(blank)", 1),
    }
    assert counted(path, order=["high", "middle", "low"]) == ([0, 1, 1], 4)


def test_stata_tags_and_shared_labels(tmp_path):
    labels, tags = {1: "Same", 2: "Same", 3: "More", "b": "Inapplicable"}, {"Q1": ["a", "b"]}
    path = labelled(tmp_path / "s.dta", [1, 2, 2, 3, "a", "b"], labels, missing_user_values=tags)
    assert counted(path, not_asked=[".b"]) == ([1, 2, 1], 1)
    with pytest.warns(ol.DataWarning, match="Inapplicable"):
        assert counted(path) == ([1, 2, 1], 2)
    with pytest.raises(ValueError, match="share a label"):
        counted(path, order=["Same", "More"], not_asked="inapplicable")


def test_a_labelled_dont_know_must_be_classed(tmp_path):
    path = labelled(
        tmp_path / "s.sav", [1, 2, 3], {1: "Yes", 2: "No", 3: "Don’t know", 4: "Refused"}
    )
    with pytest.raises(ValueError, match="3 \\(Don’t know\\)"):
        counted(path)
    assert counted(path, missing=["don't know"]) == ([1, 1], 1)


def test_waves_with_different_labels_draw_a_warning(tmp_path):
    x, y = (
        ol.read_survey(labelled(tmp_path / f"{text}.sav", [1, 2], {1: "Yes", 2: text}), "q1")
        for text in ("Nothing", "No")
    )
    with pytest.warns(ol.DataWarning, match='2 .*"Nothing".*"No"'):
        assert ol.identify(x, y).labels == ("Yes", "Nothing")


@pytest.mark.parametrize("kind", ["csv", "sav", "dta"])
def test_stand_ins_for_the_arab_barometer_files(kind, tmp_path):
    wave4, wave7 = release_files(tmp_path, kind)
    assert arab_barometer(wave4, wave7)[:2] == load("lebanon")[:2]
    with pytest.raises(ValueError, match="Wave 4 has 1500 with 12"):
        arab_barometer(wave7, wave4)


def test_a_chapter_without_options_says_how_to_edit_the_table(tmp_path):
    rows = "category,A,B\nLow,100,80\nMid,100,110\nHigh,50,60\n{},5,6\n"
    (path := tmp_path / "counts.csv").write_text(rows.format("Don't know"))
    with pytest.raises(ValueError, match="(?s)Don't know.*one row named missing"):
        load(str(path))
    path.write_text(rows.format("missing"))
    assert load(str(path)).y.missing == 6


def test_an_order_that_spells_numbered_labels_draws_a_warning(tmp_path):
    path = labelled(tmp_path / "s.sav", [1, 2, 3], {1: "0", 2: "1", 3: "2", 4: "3"})
    with pytest.warns(ol.DataWarning, match="matches the labels"):
        counted(path, order=["0", "1", "2", "3"])


@pytest.mark.parametrize("title", ["", "A survey\n", '"Table 1",by wave,2020\n'])
@pytest.mark.parametrize(
    ("rows", "value"), [("1,2,2\n2,1,1\n3,1,2\n1,1,1\n", "3"), ("a,Good,b\nc,Good,d\n", "good")]
)
def test_a_value_is_not_taken_for_a_heading(save, title, rows, value):
    with pytest.raises(ValueError, match=f"no column {value}"):
        counted(save(f"{title}q1,q2,q3\n{rows}"), value)
    assert counted(save(f"{title}q1,q2,q3\n1,1,1\n2,2,2\n")) == ([1, 1], 0)


def test_a_heading_may_be_a_number(save):
    assert counted(save("A survey\nid,1,2\n7,1,2\n8,2,2\n"), "1") == ([1, 1], 0)


@pytest.mark.parametrize("closing", [",3", "all day,3\nnight,3"])
def test_rows_that_stand_apart_are_not_people_in_silence(save, tmp_path, closing):
    text = f"time,q1\n9:00,2\n10:00,2\n9:30,4\n11:30,4\n,\n,\n{closing}\n"
    book = workbook(tmp_path / "s.xlsx", data=[line.split(",") for line in text.split("\n")])
    for source in (save(text), book, pd.read_csv(save(text))):
        with pytest.warns(ol.DataWarning, match="below an empty one|empty rows"):
            counted(source)


def test_a_long_name_in_an_error_can_be_pasted_back(save):
    path = save(f"id,{'How happy are you? ' * 9}\n1,1\n2,2\n")
    with pytest.raises(ValueError) as refusal:
        counted(path)
    assert counted(path, str(refusal.value).split("id and ")[1][:-1]) == ([1, 1], 0)


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_codes_for_no_answer_inside_a_scale(tmp_path, suffix):
    labels = dict(enumerate(["A", "B", "Don't know", "Refused", "C", "D", "E"], 1))
    path = labelled(tmp_path / f"s.{suffix}", [1, 2, 5, 6, 7], labels)
    with warnings.catch_warnings(action="error"):
        assert counted(path) == counted(path, missing=[3, 4]) == ([1] * 5, 0)
    with pytest.warns(ol.DataWarning, match=r"puts 3 \(Don't know\) and 4 \(Refused\) on the"):
        counted(path, order=range(1, 8))
    with pytest.raises(ValueError, match="do not continue its scale: 9"):
        ol.Sample.from_responses([1, 2, 3, 4, 5, 9], missing=[6, 7, 8])
