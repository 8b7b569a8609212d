import numpy as np
import pandas as pd
import pytest

import ordinal_lib as ol

read = ol.Sample.from_responses
OFTEN = ["Never", "Sometimes", "Often", "Always"]


def counted(sample):
    return sample.counts.tolist(), sample.missing


@pytest.mark.parametrize("values", [OFTEN, pd.Series(OFTEN, dtype="category")])
def test_text_has_no_order_of_its_own(values):
    with pytest.raises(ValueError, match="no order.*Never, Sometimes, Often and Always"):
        read(values)


def test_empty_categories_keep_their_place():
    x, y = read(["Never"] * 3, order=OFTEN), read(pd.Categorical(["Always"], OFTEN, ordered=True))
    assert ol.identify(x, y).discrepancy == (3, 3)


def test_none_and_na_can_be_answers():
    assert counted(read(["None", "None", "Some", ""], order=["None", "Some", "Plenty"])) == (
        [2, 1, 0],
        1,
    )
    assert counted(read(["NA", "EU", None], order=["EU", "NA"])) == ([1, 1], 1)


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda v: pd.array(v, "Int64")])
def test_samples_read_apart_meet_on_one_scale(form):
    x, y = read(form([1, 1, 2, np.nan])), read(form([3, 3, 3, 3]))
    assert ol.identify(x, y).discrepancy == (1.25, 1.75)


def test_scales_that_cannot_meet_are_refused():
    with pytest.raises(ValueError, match="gap. Give the order"):
        ol.identify(read([1, 2]), read([4, 5]))
    with pytest.raises(ValueError, match="labels differ"):
        ol.identify(read([1, 2], order=[1, 2]), read([1, 2], order=[2, 1]))


@pytest.mark.parametrize(
    ("values", "named"),
    [([1, 2, 3, 4, 98], "98"), ([1, 2, 4], "4"), ([-1, 0, 1, 2, 3], "-1"), ([1, 2, 2.5], "2.5")],
)
def test_odd_codes_are_refused(values, named):
    with pytest.raises(ValueError, match=f": {named}\\. .*order"):
        read(values)


def test_ordered_categoricals():
    assert counted(read(pd.cut(pd.Series([1, 9, None]), [0, 3, 6, 10]))) == ([1, 0, 1], 1)
    with pytest.warns(ol.DataWarning, match="-9 and 98"):
        read(pd.Categorical([1, 2, 98, -9], ordered=True))


def test_counts_in_order_of_frequency_are_refused():
    counts = pd.Series([1, 2, 2]).value_counts()
    with pytest.raises(ValueError, match="order of frequency"):
        ol.Sample(counts)
    assert counted(ol.Sample(counts.sort_index())) == ([1, 2], 0)


def test_codes_that_are_fine():
    assert counted(read([-1, 0, 1, 1])) == ([1, 1, 2], 0)
    assert counted(read([1, 2, 3, 4, 5], missing=3)) == ([1, 1, 1, 1], 1)
    assert counted(read([1, 2, 4], order=range(1, 6))) == ([1, 1, 0, 1, 0], 0)


def test_spellings_of_one_value():
    assert counted(read([1, 1.0, " 1 ", "1", '"1"', "1,0", "01", 2])) == ([7, 1], 0)
    sample = read(["Don’t know", " GOOD\xa0", "bad"], order=["Good", "Bad"], missing="don't know")
    assert counted(sample) == ([1, 1], 1)
    assert counted(read([1, "one", 2], order=[(1, "one"), 2])) == ([2, 1], 0)


def test_not_asked_is_outside_the_sample():
    sample = read([1, 2, ".d", ".i", ".i"], not_asked=".i")
    assert (sample.n, sample.missing) == (3, 1)
    assert sample.tally.rows[-2:] == ((".d", "nonresponse", 1), (".i", "not asked", 2))
    with pytest.warns(ol.DataWarning, match="never got the question"):
        read([1, 2, ".i"])


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 2, 7], {"order": [1, 2]}, "not in the order: 7"),
        ([1, 2], {"order": [1, 2], "missing": [2]}, "listed twice"),
        ([1, ".a"], {"order": [1, ".a"]}, "cannot be in order"),
        ([1, 2], {"order": {1, 2}}, "order must list"),
        ([], {}, "empty"),
        ([[1, 2], [3, 4]], {}, "flat"),
        (np.linspace(0, 1, 5000), {}, "continuous"),
        (
            pd.Categorical(["Low", "Refused"], ["Low", "High", "Refused"], ordered=True),
            {},
            "Refused",
        ),
    ],
)
def test_refusals(values, options, message):
    with pytest.raises(ValueError, match=message):
        read(values, **options)
