"""Counts in long form must give what the same people give, one by one."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from survey_files import counted

import ordinal_lib as ol
from ordinal_lib.cli import main
from ordinal_lib.samples import link_between

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

TEAMS = ",team,rating,n,share\n1,A,1,60,0.6\n2,A,2,30,0.3\n3,A,3,10,0.1\n"
TEAMS += "4,B,1,10,0.1\n5,B,2,30,0.3\n6,B,3,60,0.6\n"
COUNTS = "g,q1,n\nA,1,60\nA,2,30\nA,3,15\nB,1,10\nB,2,35\nB,3,70\n"
RNG = np.random.default_rng(0)
LONG = pd.DataFrame(
    {
        "g": RNG.integers(1, 3, 300),
        "q": RNG.choice([1, 2, 3, 9], 300),
        "later": RNG.integers(1, 4, 300),
        "w": RNG.uniform(1, 2, 300),
        "c": RNG.integers(1, 60, 300),
        "r1": RNG.uniform(1, 2, 300),
        "r2": RNG.uniform(1, 2, 300),
        "n": RNG.integers(0, 5, 300),
    }
)
PEOPLE = LONG.loc[LONG.index.repeat(LONG.n)]
REPLICATED = {"survey_weight": "w", "replicate_weights": "r?", "replicate_method": "brr"}


def stored(x, y):
    link = link_between(x, y)
    return x.to_dict(), y.to_dict(), x.tally.rows, link and link.to_dict()


@pytest.mark.parametrize(
    "design", [{}, {"survey_weight": "w"}, {"survey_weight": "w", "psu": "c"}, REPLICATED]
)
@pytest.mark.parametrize(
    "read",
    [
        lambda rows, **o: ol.read_survey(rows, "q", by="g", missing=9, **o),
        lambda rows, **o: ol.read_survey(rows, ["q", "later"], missing=9, **o),
        lambda rows, **o: ol.read_survey(rows, ["q", "later"], not_asked=9, **o),
        lambda rows, **o: ol.read_questions(rows, ["later", "q"], by="g", missing=9, **o)["q"],
    ],
    ids=["groups", "panel", "partial panel", "questionnaire"],
)
def test_a_row_stands_for_its_people(read, design):
    with warnings.catch_warnings(action="ignore"):
        assert stored(*read(LONG, count="n", **design)) == stored(*read(PEOPLE, **design))


def test_the_command_takes_counts_in_every_analysis(save, capsys):
    for command, question in (("compare", "--variable"), ("track", "--questions")):
        flags = [question, "rating", "--by", "team", "--groups", "A", "B", "--count", "n", "--json"]
        flags += ["--no-inference"] * (command == "compare")
        assert main([command, str(save(TEAMS)), *flags]) == 0
        out, err = capsys.readouterr()
        assert '"counts":[60,30,10]' in "".join(out.split()) and "Warning" not in err


def test_a_census_takes_no_room_and_an_empty_cell_is_on_the_scale(save):
    path = save('pre,post,n\n1,1,"250,000,000,000"\n1,2,7\n2,2,5\n3,3,0\n')
    x, y = ol.read_survey(path, ["pre", "post"], count="n")
    assert (x.counts.tolist(), link_between(x, y).pairs[1, 2]) == ([250_000_000_007, 5, 0], 7)


@pytest.mark.parametrize("bad", ["", "-1", "2.5", "1.366", "12%", "many"])
def test_a_count_is_a_whole_number(save, bad):
    with pytest.raises(ValueError, match="n holds .* in data row 2"):
        counted(save(f"q1,n\n1,5\n2,{bad}\n"), count="n")


def test_the_mark_for_thousands_follows_the_delimiter(save):
    assert counted(save("q1;n\n1;5\n2;1.366\n"), count="n") == ([5, 1366], 0)
    with pytest.raises(ValueError, match="1,366"):
        counted(save("q1;n\n1;5\n2;1,366\n"), count="n")


def test_totals_are_not_counted_twice(save):
    rows = "sex,q1,n\nF,Total,12\nF,1,5\nF,2,7\nM,Total,4\nM,1,1\nM,2,3\n"
    with pytest.warns(ol.DataWarning, match="each sex: F and M. They were added up"):
        assert counted(save(rows), count="n") == ([6, 10], 0)
    rows += "Both sexes,Total,16\nBoth sexes,1,6\nBoth sexes,2,10\n"
    with pytest.raises(ValueError, match="looks like a total"):
        counted(save(rows), count="n")
    assert counted(save(rows), count="n", where={"sex": ["F", "M"]}) == ([6, 10], 0)
    assert (
        counted(save(rows), count="n", where={"sex": "F"}, order=iter([1, 2, "Total"]))[0][2] == 12
    )


def test_the_margins_of_a_panel_are_left_out_on_both_occasions():
    table = pd.crosstab(PEOPLE.q.array, PEOPLE.later.array, margins=True, margins_name="Total")
    long = table.stack().rename_axis(["q", "later"]).reset_index(name="n")
    read = partial(ol.read_survey, variable=["q", "later"], missing=9)
    assert stored(*read(long, count="n")) == stored(*read(PEOPLE))


@pytest.mark.parametrize("total", ["T", "_T", "Canada", "NULL", "0"])
def test_a_total_by_any_name_stops_the_reading(save, total):
    rows = f"Age group,q1,n\nF,1,5\nF,2,7\nM,1,1\nM,2,3\n{total},1,6\n{total},2,10\n"
    with pytest.raises(ValueError, match="looks like a total.*--where 'Age group=VALUE'"):
        counted(save(rows), count="n")
    for wanted in (total, ["F", "M"]):
        assert counted(save(rows), count="n", where={"Age group": wanted}) == ([6, 10], 0)


@pytest.mark.parametrize(
    ("variable", "split"), [("q", {"by": "g"}), (["q", "later"], {}), (["later", "q"], {})]
)
@pytest.mark.parametrize("nonresponse", [False, True])
def test_subtotals_from_rollup_are_not_nonrespondents_in_silence(variable, split, nonresponse):
    people = PEOPLE.assign(q=PEOPLE.q.replace(9, None if nonresponse else 3))
    levels = ["g", "q"] if split else variable
    each = [people.groupby(levels[:n], dropna=False).size().reset_index(name="n") for n in (2, 1)]
    with pytest.warns(ol.DataWarning) as caught:
        ol.read_survey(pd.concat(each), variable, count="n", **split)
    assert any("If so, delete its rows" in str(w.message) for w in caught)
    mended = ol.read_survey(each[0], variable, count="n", **split)
    assert stored(*mended) == stored(*ol.read_survey(people, variable, **split))


@pytest.mark.parametrize(
    "totals", ["A,,105\nB,,114\n", "A,0,105\nB,0,116\n", "A,,105\n", "A,Total,105\nB,Total,120\n"]
)
def test_totals_that_do_not_quite_add_up_are_questioned(save, totals):
    with pytest.warns(ol.DataWarning, match="may be a total of the other answers"):
        counted(save(COUNTS + totals), count="n", where={"g": ["A", "B"]}, missing="Total")


def test_a_weight_does_not_hide_a_total(save):
    rows = "sex,q1,n,w\nF,1,5,1.2\nF,2,7,1.2\nM,1,1,0.9\nM,2,3,0.9\nT,1,6,1\nT,2,10,1\n"
    with pytest.raises(ValueError, match="each sex.* looks like a total"):
        counted(save(rows), count="n", survey_weight="w")


def test_a_total_that_the_codebook_lists_is_an_answer(save):
    path = save("g,q,n\nA,None,5\nA,Some,5\nA,Total,10\nB,None,3\nB,Total,7\nB,Some,4\n")
    codebook = pd.DataFrame({"question": ["q"], "order": ["None; Some; Total"]})
    read = ol.read_questions(path, codebook=codebook, by="g", groups=[*"AB"], count="n")
    assert read["q"][0].counts.tolist() == [5, 5, 10]


def test_an_extract_that_was_appended_twice_warns(save):
    with pytest.warns(ol.DataWarning, match="Delete any that are copies"):
        assert counted(save("q1,n\n" + "1,5\n2,7\n" * 2), count="n") == ([10, 14], 0)


def test_percentages_are_not_people_in_silence(save):
    with pytest.warns(ol.DataWarning, match="pct adds up to about 100"):
        counted(save("q1,pct\n1,33\n2,68\n"), count="pct")


def test_r_writes_a_round_count_with_an_exponent(save):
    assert counted(save("q1,n\n1,1e+05\n2,7\n"), count="n") == ([100_000, 7], 0)
    with pytest.raises(ValueError, match=r"holds '1.37E\+03'"):
        counted(save("q1,n\n1,1.37E+03\n2,7\n"), count="n")


def test_long_form_with_row_names_is_not_a_table_in_silence(save):
    with pytest.warns(ol.DataWarning, match="--count"):
        ol.read_counts(save(",g,q,n\n1,1,1,50\n2,1,2,31\n3,2,1,12\n4,2,2,70\n"))


@pytest.mark.parametrize("name", ["n", "OBS_VALUE", "Observation", "Anzahl"])
@pytest.mark.parametrize("kind", ["csv", "parquet", "dta"])
@pytest.mark.parametrize("turn", [1, -1])
def test_counts_are_not_taken_for_people_in_silence(save, name, kind, turn):
    frame = pd.read_csv(save(TEAMS)).set_axis(["row", "team", "rating", name, "share"], axis=1)
    path, write = save("", f"s.{kind}"), "to_stata" if kind == "dta" else f"to_{kind}"
    getattr(frame.iloc[:, ::turn], write)(path)
    options = {"by": "team", "groups": ["A", "B"]}
    with pytest.warns(ol.DataWarning, match=f'as in count="{name}"'):
        ol.read_survey(path, "rating", **options)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "[OA].* adds up to about 100")
        assert [s.n for s in ol.read_survey(path, "rating", count=name, **options)] == [100, 100]


@pytest.mark.parametrize("name", ["n", "Freq", 0])
def test_nor_are_counts_with_more_columns_than_were_named(name):
    counts = PEOPLE.groupby(["g", "later", "q"]).size().reset_index(name=name)
    with pytest.warns(ol.DataWarning, match="looks like counts"):
        ol.read_survey(counts, "later", by="g")


@pytest.mark.parametrize("name", ["n", "VALUE"])
@pytest.mark.parametrize("suppressed", ["10", "<5", ""])
def test_nor_are_an_offices_counts_with_codes_and_labels(save, name, suppressed):
    rows = COUNTS.replace("10", suppressed).splitlines()[1:]
    lines = [f"{at},{sex},{row},220\n" for at, sex in enumerate("FM") for row in rows]
    path = save(f"code,sex,g,q1,{name},respondents\n" + "".join(lines))
    with pytest.warns(ol.DataWarning, match=f'as in count="{name}"'):
        ol.read_survey(path, "q1", by="g", groups=[*"AB"])


@pytest.mark.parametrize("groups, answers, least, most", [(2, 3, 33, 34), (20, 5, 5, 80)])
@pytest.mark.parametrize("turn", [1, -1])
def test_nor_are_counts_that_vary_less_than_the_row_numbers(groups, answers, least, most, turn):
    grid = [(f"g{g}", q, q + 10) for g in range(groups) for q in range(1, answers + 1)]
    counts = [least + 7 * at % (most - least + 1) for at in range(len(grid))]
    frame = pd.DataFrame(grid, columns=["g", "q", "code"]).assign(zahl=counts).reset_index()
    options = {"by": "g", "groups": list(frame.g.unique())}
    with pytest.warns(ol.DataWarning, match='and zahl looks like counts.*count="zahl"'):
        ol.read_survey(frame.iloc[:, ::turn], "q", **options)
    assert {s.n for s in ol.read_survey(frame.drop(columns="zahl"), "q", **options)} == {answers}


def test_a_few_people_with_different_answers_are_people():
    frame = pd.DataFrame({"age": [34, 51, 27, 45, 33], "pre": [1, 2, 1, 3, 4]})
    assert ol.read_survey(frame.assign(post=[2, 2, 3, 4, 5]), ["pre", "post"])[0].n == 5


@pytest.mark.parametrize("more", [{}, {"id": [1, 2, 3, 4]}])
def test_people_may_have_a_column_called_size(more):
    frame = pd.DataFrame({**more, "q1": [1, 2, 2, 3], "size": [4, 1, 2, 2]})
    assert counted(frame) == ([1, 2, 1], 0)
    assert counted(pd.DataFrame({"id": [7, 8, 9], "year": 2020, "q1": [1, 2, 3]})) == ([1] * 3, 0)


@pytest.mark.parametrize("name", ["redcap_repeat_instrument", "Repeat Instrument"])
def test_redcap_repeats_are_not_nonrespondents_in_silence(save, name):
    header = f"record_id,redcap_event_name,{name},q1\n"
    path = save(header + "1,base,,1\n1,base,meds,\n2,base,,2\n")
    with pytest.warns(ol.DataWarning, match=f"meds.*--where '?{name}="):
        counted(path)
    for blank in ("", "(blank)", None):
        assert counted(path, where={name: blank}) == ([1, 1], 0)
    with warnings.catch_warnings(action="error"):
        assert counted(save(header + "1,base,,1\n2,base,,2\n")) == ([1, 1], 0)
