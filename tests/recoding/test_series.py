"""pandas Series of counts."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

LEVELS = ["Low", "Mid", "High"]
WORDS = pd.Series(["Low"] * 2 + ["Mid"] * 5 + ["High"] * 3 + [None])


def counted(sample):
    return sample.counts.tolist(), sample.missing


def tallied(values, **options):
    return pd.Series(values).value_counts(**options).sort_index()


@pytest.mark.parametrize("first", [0, 1, -2])
@pytest.mark.parametrize("tally", [tallied, lambda v: pd.DataFrame({"q": v}).groupby("q").size()])
def test_the_index_holds_the_categories(first, tally):
    x, y = (ol.Sample(tally(np.array([0, 0, 1, 2]) + first + shift)) for shift in (0, 1))
    assert ol.identify(x, y).discrepancy == (1, 1)


@given(*[st.lists(st.sampled_from([1, 2, 3, 4, None]), min_size=1, max_size=9)] * 2)
def test_value_counts_gives_what_the_answers_give_or_says_why_not(xs, ys):
    try:
        x, y = (ol.Sample(tallied(pd.array(v, "Int64"), dropna=False)) for v in (xs, ys))
        found = ol.identify(x, y)
    except (ValueError, ol.DataWarning):
        used = [sorted(set(v) - {None}) for v in (xs, ys, xs + ys)]
        apart = not set(used[0]) & set(used[1])
        assert apart or len(used[2]) < 2 or any(not v or v[-1] - v[0] >= len(v) for v in used)
    else:
        expected = ol.identify(*(ol.Sample.from_responses(v) for v in (xs, ys)))
        assert (found.discrepancy, found.labels) == (expected.discrepancy, expected.labels)


def test_a_default_index_is_positions():
    assert ol.Sample(pd.Series([33, 33, 33], name="count")) == ol.Sample([33, 33, 33])


@pytest.mark.parametrize("name", ["count", "n", "proportion", None])
@pytest.mark.parametrize("first", [0, 1, 2])
def test_the_name_of_a_series_changes_nothing(name, first):
    x, y = (pd.Series([30, 50, 40], np.arange(3) + first + shift, name=name) for shift in (0, 1))
    assert ol.identify(ol.Sample(x), ol.Sample(y)).discrepancy == pytest.approx((1, 1))
    with pytest.raises(ValueError, match="reindex"):
        ol.discrepancy(x / 120, y / 120)


@pytest.mark.parametrize("name", ["count", "n"])
@pytest.mark.parametrize("years", [[1, 1, 2, 2, 3, 3], [1, 2, 3, 1, 2, 3]])
def test_rows_chosen_from_one_frame_keep_their_positions(name, years):
    frame = pd.DataFrame({"year": years, name: 5})
    frame.loc[frame.year == 3, name] = [2, 8]
    x, y = (frame[frame.year == year][name] for year in (2, 3))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = [
            ol.identify(ol.Sample(x), ol.Sample(y)).discrepancy.low,
            ol.identify(*(ol.Sample.from_shares(s / 10) for s in (x, y))).discrepancy.low,
            ol.discrepancy(x / 10, y / 10),
        ]
    assert found == pytest.approx([0.3] * 3)
    assert sum("taken for row numbers" in str(each.message) for each in caught) == 3


def test_the_advice_on_codes_that_pass_for_row_numbers():
    x, y = (pd.Series([5, 5], rows).rename_axis("answer") for rows in ([1, 2], [3, 4]))
    assert ol.identify(ol.Sample(x), ol.Sample(y)).discrepancy == (2, 2)


@pytest.mark.parametrize(
    ("counts", "warning"),
    [
        (tallied(WORDS), "alphabetical"),
        (tallied(WORDS.astype("category")), "alphabetical"),
        (WORDS.value_counts(), "order of frequency"),
    ],
)
def test_words_ask_for_their_order_and_labels_give_it(counts, warning):
    with pytest.warns(ol.DataWarning, match=f"{warning}.*give labels"):
        ol.Sample(counts)
    assert ol.Sample(counts, labels=LEVELS) == ol.Sample([2, 5, 3], labels=LEVELS)


def test_an_order_that_pandas_holds_is_kept():
    ordered = WORDS.astype(pd.CategoricalDtype([*LEVELS, "Top", "Refused"], ordered=True))
    assert counted(ol.Sample(ordered.value_counts(dropna=False))) == ([2, 5, 3, 0], 1)
    assert ol.Sample(WORDS.value_counts().reindex(LEVELS)).labels == tuple(LEVELS)
    assert counted(ol.Sample(pd.Series([1, 8, 9]).value_counts(bins=[0, 3, 6, 9]))) == (
        [1, 0, 2],
        0,
    )


@given(
    st.lists(st.integers(0, 4), min_size=4, max_size=4).filter(lambda p: any(p[:3])),
    st.sampled_from(["first", "last"]),
)
def test_an_ordered_categorical_is_read_whatever_its_frequencies(people, nan):
    scale = ["Ninguna", "Parcial", "Total"]
    answers = pd.Series(pd.Categorical.from_codes(np.repeat([0, 1, 2, -1], people), scale, True))
    counts = answers.value_counts(dropna=False)
    for each in (counts, counts.sort_index(na_position=nan)):
        assert counted(ol.Sample(each)) == (people[:3], people[3])


def test_answers_that_a_table_would_take_for_summaries():
    assert counted(ol.Sample(tallied(["N", "Y", "Y"]))) == ([1, 2], 0)
    with pytest.warns(ol.DataWarning, match="add up to"):
        assert counted(ol.Sample(pd.Series([5, 7, 9], ["Zero", "Partial", "Total"]))) == (
            [5, 7, 9],
            0,
        )


def test_nan_is_nonresponse():
    assert counted(ol.Sample(tallied(WORDS, dropna=False), labels=LEVELS)) == ([2, 5, 3], 1)
    codes = tallied([1, 2, 2, np.nan], dropna=False)
    assert counted(ol.Sample(codes, labels=["No", "Yes"])) == ([1, 2], 1)
    with pytest.warns(ol.DataWarning, match="same people"):
        assert ol.Sample(codes, missing=2).missing == 3


def test_labels_may_add_an_answer_that_nobody_chose_or_rename_them_all():
    assert counted(ol.Sample(tallied([1, 2, 4]), labels=range(1, 6))) == ([1, 1, 0, 1, 0], 0)
    assert ol.Sample(tallied([1, 2, 3]), labels=iter(LEVELS)).labels == tuple(LEVELS)


@pytest.mark.parametrize(
    ("counts", "warning"),
    [
        (pd.Series([33, 33, 33], LEVELS), "rounded percentages"),
        (tallied(range(1, 10)), "7, 8 and 9 were taken as points"),
        (tallied([1, 3, 5]), "one step apart"),
        (pd.Series([2, 1, 1, 3]).value_counts(sort=False), "2, 1 and 3 out of order"),
        (pd.Series([3, 4, 7, 9], ["Great", "Good", "Top 2", "Bad"]), "was left out"),
    ],
)
def test_the_checks_of_a_table_apply(counts, warning):
    with pytest.warns(ol.DataWarning, match=warning):
        ol.Sample(counts)


def test_real_people_may_number_a_hundred_and_add_up_to_their_neighbours():
    answers = pd.Series(np.repeat(["None", "Some", "All"], [20, 30, 50]))
    assert counted(ol.Sample(answers.value_counts(sort=False))) == ([20, 30, 50], 0)


@pytest.mark.parametrize("last", ["High", "Not at all", "Total agreement"])
def test_ten_twenty_thirty_is_no_total(last):
    assert counted(ol.Sample(pd.Series([10, 20, 30], ["Some", "Mid", last]))) == ([10, 20, 30], 0)


def test_codes_adopt_the_labels_of_a_plain_sample():
    found = ol.identify(ol.Sample(tallied([0, 1, 2])), ol.Sample([1, 2, 3], labels=LEVELS))
    assert found.labels == tuple(LEVELS)


def test_shares_on_two_scales_are_not_compared_by_position():
    mu, nu = (tallied(v, normalize=True) for v in ([1, 1, 2, 3], [2, 2, 3, 4]))
    with pytest.raises(ValueError, match="reindex"):
        ol.discrepancy(mu, nu)
    assert ol.discrepancy(*(s.reindex(range(1, 5), fill_value=0) for s in (mu, nu))) == 1
    with pytest.warns(ol.DataWarning, match="High"):
        ol.discrepancy(*[tallied(WORDS, normalize=True)] * 2)
    with pytest.warns(ol.DataWarning, match="one step apart"):
        ol.discrepancy(*[tallied([1, 2, 4], normalize=True)] * 2)


def test_renamed_counts_that_reverse_an_ordered_scale_draw_a_warning():
    answers = pd.Series(pd.Categorical.from_codes([0, 1, 1, 2, 2, 2], LEVELS, True))
    counts = answers.value_counts().rename("2019")
    with pytest.warns(ol.DataWarning, match="reverse"):
        ol.Sample(counts, labels=["Poor", "Fair", "Good"])
    assert counted(ol.Sample(counts.sort_index())) == ([1, 2, 3], 0)
    assert counted(ol.Sample(counts, labels=LEVELS[::-1])) == ([3, 2, 1], 0)
