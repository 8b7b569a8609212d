"""Tables of counts that are not what they seem."""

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
@pytest.mark.parametrize("name", ["Total 'Satisfied'", "Top 2", "NET: Yes", "T2B", "Elégedett"])
def test_a_subtotal_is_left_out(read, name, place):
    rows = [*ROWS[:place], f"{name},425,375", *ROWS[place:], "Total,591,653"]
    with pytest.warns(ol.DataWarning, match=f"{name}.*left out"):
        assert read(rows) == RIGHT
    assert read(rows, order=ANSWERS) == RIGHT
    assert read(rows[:-1], order=[*ANSWERS, name])["a"] == [*RIGHT["a"], 425]


def test_rows_called_subtotal_may_repeat(read):
    assert read([*ROWS[:2], "Subtotal,425,375", *ROWS[2:], "Subtotal,166,278"]) == RIGHT


def test_round_numbers_may_add_up_by_chance_so_the_row_is_kept(read):
    rows = ["Very,10,20", "Fairly,30,25", "Neither,40,45", "Never,50,60"]
    with pytest.warns(ol.DataWarning, match='"Neither".*kept'):
        assert read(rows)["a"] == [10, 30, 40, 50]


def test_a_box_that_does_not_add_up_draws_a_warning(read):
    with pytest.warns(ol.DataWarning, match="Top 2. looks like a subtotal"):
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
    with pytest.raises(ValueError, match="a summary.*percentages"):
        read([*ROWS, f"{name},1002,998"])
    with pytest.warns(ol.DataWarning, match="left out"):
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
