import numpy as np
import pytest

import ordinal_lib as ol


def test_sizes_are_kept():
    x, y = ol.Sample([6, 3, 1]), ol.Sample([10, 15, 25])
    assert (x.n, y.n) == (10, 50)
    assert ol.identify(x, y).discrepancy == pytest.approx((0.8, 0.8))


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float32])
def test_any_number_type_gives_the_same_answer(dtype):
    x, y = ol.Sample(np.array([3, 1, 0], dtype)), ol.Sample(np.array([0, 1, 3], dtype))
    assert ol.identify(x, y).discrepancy == (1.5, 1.5)


@pytest.mark.parametrize(
    "counts",
    [[1, -1], [1.5, 2], [np.nan, 1], [np.inf, 1], [3], [[1, 2]], ["1", "2"], [0, 0], [1] * 201],
)
def test_bad_counts_are_refused(counts):
    with pytest.raises(ValueError, match="counts"):
        ol.Sample(counts)


@pytest.mark.parametrize(
    ("name", "value"),
    [("missing", v) for v in (-1, 0.5, np.nan, True, "2")]
    + [("labels", v) for v in (["a"], ["a", "a"], "ab", {"a", "b"})],
)
def test_bad_options_are_refused(name, value):
    with pytest.raises(ValueError, match=name):
        ol.Sample([1, 2], **{name: value})


def test_samples_must_share_a_scale():
    x = ol.Sample([1, 2], labels=["no", "yes"])
    with pytest.raises(ValueError, match="labels differ"):
        ol.identify(x, ol.Sample([1, 2], labels=["yes", "no"]))
    with pytest.raises(ValueError, match="x has 2 categories and y has 3"):
        ol.identify(x, ol.Sample([1, 2, 3]))
    with pytest.raises(TypeError, match="y must be a Sample"):
        ol.identify(x, [1, 2])
    assert ol.identify(ol.Sample([1, 2]), x).labels == ("no", "yes")


def test_a_sample_cannot_change():
    counts = np.array([1, 2])
    sample = ol.Sample(counts)
    counts[0] = 9
    assert sample == ol.Sample([1, 2])
    with pytest.raises(ValueError, match="read-only"):
        sample.counts[0] = 9
    with pytest.raises(AttributeError):
        sample.missing = 9


def test_a_users_subclass_comes_through_an_analysis():
    class Wave(ol.Sample):
        def __init__(self, counts, year):
            super().__init__(counts)
            self.year = year

    found = ol.identify(Wave([1, 2], 2010), Wave([2, 1], 2014))
    assert (type(found.x), found.x.year, found.y.year) == (Wave, 2010, 2014)


def test_a_sample_cannot_be_changed_and_a_subclass_keeps_its_own_attributes():
    class Wave(ol.Sample):
        pass

    x = Wave([1, 2])
    x.year = 2010
    for name in ("counts", "missing", "labels", "name", "tally"):
        with pytest.raises(AttributeError):
            setattr(x, name, None)
    with pytest.raises(AttributeError):
        ol.Sample([1, 2]).mising = 4
    aligned = ol.identify(x, ol.Sample([2, 1], labels=["No", "Yes"])).x
    assert (type(aligned), aligned.year, aligned.labels) == (Wave, 2010, ("No", "Yes"))
    assert x.labels == ("1", "2")


def test_warnings_point_at_the_users_line(tmp_path):
    (tmp_path / "s.csv").write_text("id,q\n1,1\n2,2\nTotal,3\n")
    x, y = ol.Sample([30, 10]), ol.Sample([10, 30])
    with pytest.warns(UserWarning) as caught:
        ol.read_survey(tmp_path / "s.csv", "q")
        ol.Sample.from_responses([1, 2] * 4, psu=[1] * 4 + [2] * 4)
        ol.infer(x, y, B=39, budget=2)
        ol.sensitivity(x, y, B=39, budget=2)
    assert {each.filename for each in caught} == {__file__}
    assert len({each.lineno for each in caught}) == 4
