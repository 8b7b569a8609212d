import numpy as np
import pandas as pd
import pytest
from kinds import CENSUS, POLLS, SURVEY

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

TABLE = "category,a,b\n1,18,26\n2,27,33\n3,21,17\n4,29,20\nmissing,4,5\n"
shares = ol.Sample.from_shares


def figures(samples):
    return [sample.published for sample in samples]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TABLE, {"base": [1004, 1012]}),
        (TABLE, {"base": np.array([1004, 1012]), "order": [1, 2, 3, 4]}),
        (TABLE.replace("18,", "1.8E+01,"), {"base": [1004, 1012]}),
        (TABLE + "Total,100,100\nBase,1004,1012\n", {}),
        (TABLE + 'Unwtd base,"(1,004)",n=1012\n', {}),
        (TABLE + "Base,1000,1000\n", {"base": ["1004", "1012"]}),
        (
            "category;a %;b %\n1;18 %;26%\n2;27;33\n3;21;17\n4;29,0;20\nmissing;4;5\nN;1.004;1012",
            {},
        ),
        (
            "answer,a,b\n1,.18,0.26\n2,.27,0.33\n3,.21,0.17\n4,.29,0.2\nmissing,.04,0.05\nn,1004,1012",
            {},
        ),
        (
            "group,1,2,3,4,missing,Base\na,18,27,21,29,4,1004\nb,26,33,17,20,5,1012",
            {"order": range(1, 5)},
        ),
    ],
)
def test_a_table_is_read_as_its_figures(save, text, options):
    assert figures(ol.read_counts(save(text), **options).values()) == figures(POLLS)


def test_merged_rows_add_up_their_rounding(save):
    text = TABLE.replace("missing,4,5", "Don't know,3,5\nRefused,1,0")
    a, _ = ol.read_counts(
        save(text), base=1000, order=[1, 2, (3, 4)], missing=["Don't know", "Refused"]
    ).values()
    assert (a.published.percent, a.published.rounding) == ((4, 18, 27, 50), (1, 0.5, 0.5, 1))
    assert a.tally.rows[0] == ("1", "category 1", 18)


@pytest.mark.parametrize("census", ["20 30 30 20", "0.2 0.3 0.3 0.2", "50000 75000 75000 50000"])
@pytest.mark.parametrize("base", [[1000, None], ["1000", "known"]])
def test_counts_beside_a_known_distribution(save, census, base):
    rows = map("{},{},{}".format, range(1, 5), SURVEY.counts, census.split())
    text = "\n".join(["category,x,y", *rows, "missing,10,"])
    x, y = ol.read_counts(save(text), base=base).values()
    assert x._replace(name=None) == SURVEY
    assert y.is_known and y.shares.tolist() == CENSUS.shares.tolist()


def test_a_hundred_people_are_counts_once_their_base_says_so(save):
    text = "category,a,b\nLow,30,25\nHigh,70,76\n"
    with pytest.warns(ol.DataWarning, match="about 100.*give their totals as the base"):
        ol.read_counts(save(text), order=["Low", "High"])
    assert ol.read_counts(save(text), base=[100, 101])["b"].to_dict() == {
        "name": "b",
        "labels": ["Low", "High"],
        "counts": [25, 76],
        "missing": 0,
        "design": None,
    }


@pytest.mark.parametrize(
    ("given", "steps"),
    [
        ([20, 30, 50], [1] * 3),
        ([0.2, 0.3, 0.5], [1] * 3),
        ([20.1, 30, 49.9], [0.1] * 3),
        ([5, 30.5, 64.5], [0.1] * 3),
        ([0.2011, 0.3, 0.4989], [0.01] * 3),
        ([0.4, 0, 30, 70], [0.1, 1, 1, 1]),
        ([45, 38, 9.5, 7], [1, 1, 0.1, 0.1]),
        (pd.Series({"Good": 85, "Fair": 10, "Poor": 4.9}), [1, 1, 0.1]),
        (np.float32([0.01, 0.004, 0.99]), [1, 0.1, 1]),
        (np.float32([0.1, 0.7, 0.2]), [1] * 3),
        (np.float32([1, 1, 1]) / 3, [1e-4] * 3),
    ],
)
def test_the_decimals_show_the_rounding(given, steps):
    assert shares(given, n=3000).published.rounding == (0, *np.divide(steps, 2))


def test_a_printed_zero_may_hide_some_nonrespondents():
    true, rounded = (
        ol.compare_means(shares([50, 50]), each, scores="first").difference
        for each in (ol.Sample([50100, 49450], missing=450), shares([50, 49], missing=0, n=10**5))
    )
    assert rounded.low <= true.low < 0 < true.high <= rounded.high


def test_a_series_is_read_by_its_index():
    answers = pd.Series([2, 2, 2, 1, 3, None, 3, 2])
    proportions = answers.value_counts(normalize=True, dropna=False)
    with pytest.raises(ValueError, match="order of frequency"):
        shares(proportions)
    assert shares(proportions.sort_index()).shares.tolist() == [0.125, 0.125, 0.5, 0.25]
    named = shares(pd.Series({"No": 18, "Yes": 77, "missing": 4}), n=1004)
    assert repr(named) == (
        "Sample.from_shares([18, 77], n=1004, missing=4, labels=['No', 'Yes'], name=None)"
    )
    assert named.published.rounding == (0.5,) * 3


@pytest.mark.parametrize("row", ["missing", None, "Refused"])
def test_a_zero_for_nonresponse_in_a_series_was_rounded_too(row):
    in_index = shares(pd.Series({"No": 18, "Yes": 82, row: 0}), n=1004)
    assert in_index.published == shares([18, 82], missing=0, n=1004).published


def test_percentages_are_not_counts_because_the_answers_add_up_to_the_base(save):
    (a,) = ol.read_counts(save("category,a\n1,40\n2,31\n3,24\nmissing,5\nBase,95\n")).values()
    assert (a.n, a.published.percent) == (95, (5, 40, 31, 24))


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ([18, 27, 21, 29], {"n": 1004}, "add up to 95.*did not answer as missing"),
        ([0.3, 0.7], {"missing": 4}, "add up to 5"),
        ([180, 330, 290], {}, "counts, divide them by their total"),
        ([0, 0], {}, "add up to 0"),
        ([50, 50], {"n": 10.5}, "n must be a whole number"),
        ([50, 50], {"n": 100, "design_effect": 0.5}, "from 1 to the base"),
        ([50, -50], {}, "not negative"),
        ([100], {}, "2 to 200 categories"),
    ],
)
def test_bad_figures_are_refused(given, options, message):
    with pytest.raises(ValueError, match=message):
        shares(given, **options)


def test_a_published_table_with_nets_and_a_total_column(save):
    text = (
        "category,Total,a,b\nBase,2016,1004,1012\nNET: 1 or 2,52,46,59\n1,22,18,26\n2,30,27,33\n"
        "3,19,21,17\n4,24,29,20\nNET: 3 or 4,44,50,37\nmissing,5,4,5\n"
    )
    for order in (None, [1, 2, 3, 4]):
        assert figures(ol.read_counts(save(text), order=order).values()) == figures(POLLS)


def test_an_answer_that_only_sounds_like_a_net_is_kept(save):
    text = "category,a\nNet loss,20\nEven,50\nNet gain,30\nBase,500\n"
    order = ["Net loss", "Even", "Net gain"]
    assert ol.read_counts(save(text), order=order)["a"].published.percent == (0, 20, 50, 30)
    assert ol.read_counts(save(text))["a"].labels == tuple(order)


def test_a_table_that_says_it_is_weighted_is_not_taken_as_unweighted_in_silence(save):
    bases = "Weighted base,1000,1000\nUnweighted base,1004,1012\n"
    with pytest.warns(ol.DataWarning, match="has a weighted base"):
        ol.read_counts(save(TABLE + bases))
    both = ol.read_counts(save(TABLE + bases + "Effective base,502,253\n")).values()
    assert [sample.effective_size for sample in both] == [502, 253]
    counts = "category,a\nLow,1510\nHigh,3490\nWeighted base,5000\n"
    with pytest.warns(ol.DataWarning, match="has a weighted base"):
        ol.read_counts(save(counts), order=["Low", "High"])
    (a,) = ol.read_counts(save(counts + "Unweighted base,800\n"), design_effect=2).values()
    assert (a.published.percent, a.effective_size) == ((0, 30.2, 69.8), 400)


@pytest.mark.parametrize("row", ["Margin of error,1,1", "Population,52000,53000"])
def test_a_statistic_is_no_answer(save, row):
    with pytest.raises(ValueError, match="a summary"):
        ol.read_counts(save(TABLE + row), base=[1004, None])


def test_a_base_that_is_called_total_gets_the_right_advice(save):
    with pytest.raises(ValueError, match="look like percentages.*a row called Base"):
        ol.read_counts(save(TABLE + "Total,1004,1012"))
