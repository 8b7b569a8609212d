"""Tables of counts that are not what they seem."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

ANSWERS = ["Very", "Fairly", "Neither", "Hardly", "Never"]
ROWS = ["Very,121,98", "Fairly,304,277", "Neither,88,143", "Hardly,61,90", "Never,17,45"]
RIGHT = {"a": [121, 304, 88, 61, 17], "b": [98, 277, 143, 90, 45]}


@pytest.fixture
def read(save):
    def counts(rows, header="category,a,b", **options):
        samples = ol.read_counts(save("\n".join([header, *rows])), **options)
        return {name: sample.counts.tolist() for name, sample in samples.items()}

    return counts


@pytest.mark.parametrize("place", [0, 2, 5])
@pytest.mark.parametrize("name", ["Total 'Satisfied'", "Top 2", "NET: Yes", "T2B", "Yes (net)"])
def test_a_subtotal_is_left_out(read, name, place):
    rows = [*ROWS[:place], f"{name},425,375", *ROWS[place:], "Total,591,653"]
    with pytest.warns(ol.DataWarning, match=f"{re.escape(name)}.*left out"):
        assert read(rows) == RIGHT
    assert read(rows, order=ANSWERS) == RIGHT
    assert read(rows[:-1], order=[*ANSWERS, name])["a"] == [*RIGHT["a"], 425]


@pytest.mark.parametrize("name", ["Good", "Net gain", "NET GAIN", "Elégedett"])
@pytest.mark.parametrize("last", [[], ["Excellent,35,29"]])
def test_counts_that_add_up_do_not_delete_an_answer(read, name, last):
    rows = ["Poor,41,53", "Fair,62,71", f"{name},103,124", *last]
    with pytest.raises(
        ValueError, match=f"adds up other rows.*give the order: Poor, Fair.* {name}"
    ):
        read(rows)
    order = [row.partition(",")[0] for row in rows]
    assert read(rows, order=order)["a"][:3] == [41, 62, 103]
    assert read(rows, order=order[:2] + order[3:])["a"] == [41, 62, *[35] * len(last)]


def test_a_name_does_not_delete_an_answer(read):
    assert read(["Net loss,41,53", "Even,62,71", "Net gain,90,80"])["a"] == [41, 62, 90]
    with pytest.warns(ol.DataWarning, match="Total blindness.*kept"):
        assert read(["Sighted,41,53", "Partial,62,71", "Total blindness,9,8"])["a"] == [41, 62, 9]


def test_the_order_picks_the_columns(save):
    path = save("country,share_low,low,mid,high,note\nX,0.5,100,60,40,a\nY,0.2,40,60,100,b\n")
    order = ["low", "mid", "high"]
    samples = ol.read_counts(path, order=order)
    assert ol.identify(*samples.values()).discrepancy == pytest.approx((0.6, 0.6))
    path = save("country,year,low,mid,high\nX,2020,100,60,40\nY,2021,40,60,100\n")
    with pytest.warns(ol.DataWarning, match='"year" is not in the order.*delete it'):
        assert ol.read_counts(path, order=order)["Y"].counts.tolist() == [40, 60, 100]
    assert ol.read_counts(path, order=order, not_asked="year")["Y"].n == 200
    with pytest.raises(ValueError, match="not in the order: refused"):
        ol.read_counts(save("c,low,mid,high,refused\nX,1,6,4,2\nY,4,6,1,3\n"), order=order)


@pytest.mark.parametrize("options", [{}, {"order": ["Low", "High"]}])
@pytest.mark.parametrize(
    "text",
    [
        "      |    year\nhappy |  2010   2014 | Total\n------+--------------+------\n"
        "  Low |   538    786 | 1,324\n High | 1,184  1,403 | 2,587\n------+--------------+------\n"
        "Total | 1,722  2,189 | 3,911\n",
        "happy | Freq.  Percent    Cum.\n------+-----------------------\n"
        "  Low |   538    31.24   31.24\n"
        " High | 1,184    68.76  100.00\n------+-----------------------\nTotal | 1,722   100.00\n",
        "happy * year Crosstabulation,,,,\nCount,,,,\n,,year,,Total\n,,2010,2014,\n"
        "happy,Low,538,786,1324\n,High,1184,1403,2587\nTotal,,1722,2189,3911\n",
        ",2010,,2014,\n,%,n,%,n\nLow,31,538,36,786\nHigh,69,1184,64,1403\n",
        ",2010,,2014,\nLow,31.2%,538,35.9%,786\nHigh,68.8%,1184,64.1%,1403\n",
        "happy,2010,2014\nLow,31% (538),36% (786)\nHigh,69% (1184),64% (1403)\n",
        "happy,2010,2014\nLow,538,786\n,31,36\nHigh,1184,1403\n,69,64\n",
    ],
)
def test_a_table_made_for_print_is_refused_with_the_layout_that_we_need(save, text, options):
    with warnings.catch_warnings(action="ignore"), pytest.raises(ValueError, match="Before,After"):
        ol.read_counts(save(text), **options)


def test_rows_called_subtotal_may_repeat(read):
    assert read([*ROWS[:2], "Subtotal,425,375", *ROWS[2:], "Subtotal,166,278"]) == RIGHT


def test_round_numbers_may_add_up_by_chance_so_the_row_is_kept(read):
    rows = ["Very,10,20", "Fairly,30,25", "Neither,40,45", "Never,50,60"]
    with pytest.warns(ol.DataWarning, match='"Neither".*kept'):
        assert read(rows)["a"] == [10, 30, 40, 50]


def test_a_box_that_does_not_add_up_is_refused(read):
    with pytest.raises(ValueError, match="a summary: Top 2"):
        read([*ROWS, "Top 2,426,375"])


@pytest.mark.parametrize("n", [30, 300])
def test_random_tables_keep_every_row_and_seldom_warn(n):
    rng, warned = np.random.default_rng(0), 0
    for _ in range(100):
        counts = rng.multinomial(n, rng.dirichlet([4] * 5), 2)
        with warnings.catch_warnings(record=True, action="always") as caught:
            samples = ol.read_counts(pd.DataFrame(counts.T, ANSWERS, ["a", "b"]))
        assert [sample.counts.tolist() for sample in samples.values()] == counts.tolist()
        warned += bool(caught)
    assert warned <= 5


@pytest.mark.parametrize("more", [[], ["missing,1,0"]])
def test_rounded_percentages(read, more):
    rows = ["Low,33,25", "Mid,33,38", "High,33,38", *more]
    with pytest.warns(ol.DataWarning, match="rounded percentages.*unweighted base"):
        read(rows)
    with pytest.warns(ol.DataWarning, match="rounded percentages.*unweighted base"):
        assert read(rows, order=["Low", "Mid", "High"])["b"] == [25, 38, 38]


@pytest.mark.parametrize("cell", ["33.3", "33%", "0.333"])
def test_the_refusal_of_percentages_says_how_to_get_counts(read, cell):
    with pytest.raises(ValueError, match="base") as refusal:
        read([f"Low,{cell},25", "High,66,75"])
    assert "digits" not in str(refusal.value)


@pytest.mark.parametrize("corner", ["group", "Site"])
def test_a_transposed_table(save, corner):
    path = save(f"{corner},Low,Middle,High\nNorth,30,20,10\nSouth,10,20,30\n")
    with pytest.warns(ol.DataWarning, match="transposed"):
        ol.read_counts(path)
    samples = ol.read_counts(path, order=["Low", "Middle", "High"])
    assert ol.identify(samples["North"], samples["South"]).discrepancy == pytest.approx([2 / 3] * 2)


@pytest.mark.parametrize("rows", [["2017-18", "2021-23"], ["Male", "Female"]])
def test_a_crosstab_with_codes_across_the_top(rows):
    frame = pd.DataFrame([[30, 20, 11], [10, 20, 31]], rows, [1, 2, 3])
    with pytest.warns(ol.DataWarning, match="transposed"):
        ol.read_counts(frame)
    assert ol.read_counts(frame, order=[1, 2, 3])[rows[1]].counts.tolist() == [10, 20, 31]


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
def test_dates_may_name_the_samples(save, name):
    frame = pd.DataFrame([[30, 20], [11, 20]], ["Low", "High"], pd.to_datetime(["2020", "2021"]))
    path, write = save("", name), "to_csv" if name == "s.csv" else "to_excel"
    getattr(frame.rename_axis("Rating"), write)(path)
    assert [sample.n for sample in ol.read_counts(path).values()] == [41, 40]
    assert name == "s.csv" or list(ol.read_counts(path)) == list(ol.read_counts(frame))


@pytest.mark.parametrize("cells", [("<5", "30"), ("2.500", "-"), ("1%", "2%")])
def test_a_heading_that_the_order_lacks_is_not_dropped_in_silence(save, cells):
    with pytest.warns(ol.DataWarning, match='"Hihg" is not in the order'):
        path = save("g;Low;Mid;Hihg\nA;12;30;{}\nB;19;41;{}\n".format(*cells))
        ol.read_counts(path, order=["Low", "Mid", "High"])


def test_a_margin_is_left_out_of_some_columns_of_a_crosstab(read):
    with pytest.warns(ol.DataWarning, match='"All" adds up others, and was left out'):
        assert read(["Low,12,19", "High,55,48", "All,67,67"]) == read(["Low,12,19", "High,55,48"])


def test_the_order_passes_over_a_column_of_averages(save):
    path = save(",Low,Mid,High,Total,Weighted Average\nA,30,20,11,61,1.69\nB,10,20,31,61,2.34\n")
    assert ol.read_counts(path, order=["Low", "Mid", "High"])["B"].counts.tolist() == [10, 20, 31]


@pytest.mark.parametrize("heading", ["Remarks", ""])
@pytest.mark.parametrize("remarks", [["", "see note 2", "", "", ""], ["fine"] * 5])
def test_a_column_of_remarks_is_left_out(read, heading, remarks):
    with pytest.warns(ol.DataWarning, match="no counts.*left out"):
        assert read(map(",".join, zip(ROWS, remarks)), f"category,a,b,{heading}") == RIGHT


def test_the_limit_on_rows_is_named(read):
    with pytest.raises(ValueError, match="at most 1,000 rows"):
        read([f"{i},1,2" for i in range(1001)])


@pytest.mark.parametrize("name", ["Base: all adults", "Sample size", "N =", "Basis (ungewichtet)"])
def test_a_base_is_no_answer(read, name):
    assert read(["Low,31,28", "Mid,40,45", "High,29,27", f"{name},1000,200"])["b"] == [56, 90, 54]
    with pytest.raises(ValueError, match="neither 100 nor the base"):
        read([*ROWS, f"{name},1002,998"])
    assert read([f"{name},591,653", *ROWS]) == RIGHT


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (["Low,31,28", "Mid,40,45", "High,29,27", "Próba,1002,998"], "rounded percentages"),
        ([*ROWS, "Positive,426,374"], '"Positive" looks like a subtotal'),
        ([*ROWS, "Total 'Satisfied',427,375"], "looks like a subtotal"),
        (["Very,0,0", "Fairly,30,12", "Total satisfied,30,12", "Not,7,9"], "left out"),
        (["Libre,10,20", "Dependencia parcial,20,10", "Dependencia total,30,30"], "was kept"),
        (["0 - None,5,6", "1,7,9", "10 - All,4,2", "2,8,3"], "out of order"),
        (["1 Low,5,6", "2,7,9", "4,4,2", "5 High,8,3"], "skip"),
        (["2. Good,5,6", "1. Great,7,9", "3. Fair,4,2"], "out of order"),
        (["1,1,31", "2,2,52", "3,3,27"], "only numbers the rows"),
    ],
)
def test_other_doubts(read, rows, warning):
    with pytest.warns(ol.DataWarning, match=warning):
        read(rows, ",a,b")


@pytest.mark.parametrize(
    "rows",
    [
        ["Never,113,121", "Sometimes,247,262", "Often,134,141"],
        ["0,5,6", "1,7,9", "2+,4,2"],
        ["6 months,5,6", "1 year,7,9", "5 years,4,2"],
        ["1 Low,5,6", "2,7,9", "3 High,4,2"],
    ],
)
def test_tables_that_only_look_odd(read, rows):
    assert len(read(rows)["a"]) == 3


def test_a_title_with_a_comma_above_one_sample(read):
    assert read(["category,2010", "Yes,3", "No,40"], "Table 1, by wave") == {"2010": [3, 40]}


def test_a_title_to_the_left_of_the_table(read):
    assert read([",category,a,b", *(f",{row}" for row in ROWS)], "A title") == RIGHT


@pytest.mark.parametrize("row", ["NaN,3,4", "Fieldwork,2019,2023"])
def test_more_rows_that_are_no_answers(read, row):
    with pytest.raises(ValueError, match="look like no answer"):
        read([*ROWS, row])


def test_a_running_total_is_no_sample_in_silence(read):
    with pytest.warns(ol.DataWarning, match='"Cum.".*running'):
        read(["Low,200,200", "Mid,511,711", "High,300,1011"], "q,Freq.,Cum.")
