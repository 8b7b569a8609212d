"""`read_survey` with `by`, `within` or a list of files."""

import warnings

import pandas as pd
import pyreadstat
import pytest

import ordinal_lib as ol
from ordinal_lib.readers.request import first_pair, read_groups

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")

PEOPLE = pd.DataFrame(
    {
        "year": [2014] * 4 + [2010] * 4 + [2018] * 2,
        "sex": [1, 2] * 5,
        "q": [1, 2, 3, 9, 1, 3, 3, 1, 2, 2],
        "w": [1, 2, 3, 4, 1, 1, 2, 2, 1, 1],
    }
)


def read(source=PEOPLE, **options):
    return ol.read_survey(source, "q", missing=[9], **options)


def summary(samples):
    return [(sample.name, sample.counts.tolist(), sample.missing) for sample in samples]


def test_every_value_is_a_sample_on_one_scale():
    expected = [("2010", [2, 0, 2], 0), ("2014", [1, 1, 1], 1), ("2018", [0, 2, 0], 0)]
    assert summary(read(by="year")) == expected
    assert summary(read(by="year", groups=pd.Series([2018, 2014]))) == expected[:0:-1]


def test_a_group_is_what_a_filter_gives():
    options = {"order": [1, 2, 3], "labels": ["Low", "Mid", "High"], "survey_weight": "w"}
    alone = [read(where={"year": year}, name=str(year), **options) for year in (2010, 2014)]
    assert read(by="year", groups=[2010, 2014], **options) == alone
    assert alone[0].labels == ("Low", "Mid", "High")


def test_files_and_frames_come_in_the_order_given(tmp_path):
    frames = [PEOPLE[PEOPLE.year == year] for year in (2014, 2010)]
    files = [tmp_path / "late.csv", tmp_path / "early.csv"]
    for frame, file in zip(frames, files):
        frame.to_csv(file, index=False)
    assert summary(read(files)) == [("late", [1, 1, 1], 1), ("early", [2, 0, 2], 0)]
    assert summary(read(frames)) == [(None, [1, 1, 1], 1), (None, [2, 0, 2], 0)]


def test_a_subgroup_is_named_once_alone_and_in_a_series():
    waves = read(by="year", groups=[2010, 2014], within="sex")
    assert summary(waves["sex 2"]) == [
        ("2010 (sex 2)", [1, 0, 1], 0),
        ("2014 (sex 2)", [0, 1, 0], 1),
    ]
    series = ol.infer_many(waves, method="direct").to_frame()
    assert series[["group", "source"]].values.tolist() == [["sex 1", "2010"], ["sex 2", "2010"]]


def test_a_series_keeps_a_name_that_the_user_gave():
    men = [ol.Sample([3, 4], name="2010 (Men)"), read(PEOPLE[:2], name="2014 (Men)")]
    series = ol.infer_many({"Men": men}, method="direct").to_frame()
    assert series[["source", "target"]].values.tolist() == [["2010 (Men)", "2014 (Men)"]]


def test_older_copies_of_the_template_read_the_same_pair():
    grouped = read_groups([PEOPLE], ["q"], missing=[9], by="year", within="sex")
    assert list(first_pair(grouped)) == read(by="year", within="sex")["sex 1"][:2]


def test_the_samples_can_be_named():
    assert [s.name for s in read([PEOPLE, PEOPLE[:4]], name=["Old", "New"])] == ["Old", "New"]


def test_every_subgroup_has_its_waves_in_one_order():
    people = pd.DataFrame(
        {"wave": ["pre", "post", "post", "pre"], "place": [*"NNSS"], "q": [1, 2] * 2}
    )
    waves = read(people, by="wave", within="place")
    assert [sample.name for sample in waves["S"]] == ["pre (S)", "post (S)"]


def test_labels_show_in_the_tally_and_may_not_pass_for_an_order():
    people = pd.DataFrame({"q": pd.Categorical(["Good", "Good", "Poor"], ordered=True)})
    with pytest.warns(ol.DataWarning, match='"Good".*"poor".*order'):
        sample = read(people, labels=["poor", "good"])
    assert "category 1: poor" in repr(sample.tally)
    with warnings.catch_warnings(action="error"):
        assert read(people, order=["Poor", "Good"]).counts.tolist() == [1, 2]
        read(people, labels=["GOOD", "Bad"])
        read(labels=[3, 2, 1])


def test_files_that_are_not_comparable_draw_a_warning(tmp_path):
    files = [tmp_path / "a.sav", tmp_path / "b.sav"]
    for file, sexes in zip(files, (["Male", "Female"], ["Female", "Male"])):
        labels = {"sex": dict(enumerate(sexes, 1))}
        pyreadstat.write_sav(PEOPLE, file, variable_value_labels=labels)
    with pytest.warns(ol.DataWarning, match='sex = 1.*"Male".*"Female"'):
        read(files, where={"sex": 1})
    with pytest.warns(ol.DataWarning, match="twice"):
        read([files[0], str(files[0])])
    with warnings.catch_warnings(action="error"):
        men = read(files, where={"sex": "Male"})
    assert summary(men) == [("a", [2, 1, 2], 0), ("b", [1, 2, 1], 1)]


def test_tables_of_counts_need_no_variable(tmp_path):
    (tmp_path / "c.csv").write_text("category,a,b,c\nLow,1,2,3\nHigh,4,5,6\n")
    samples = ol.read_survey([tmp_path / "c.csv"], "", groups=["c", "a"])
    assert summary(samples) == [("c", [3, 6], 0), ("a", [1, 4], 0)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"by": "year", "groups": [2014]},
            "needs two samples, and these data give only one, called 2014",
        ),
        ({"by": "sex", "within": "w"}, "subgroup w 3 has people in only one sample"),
        ({"by": "sex", "groups": [1, 2], "within": "w"}, "No row of the subgroup w 3 has sex = 2"),
        ({"by": "year", "groups": {2010: "a", 2014: "b"}}, "groups must be a list"),
        ({"by": "year", "name": "one"}, "needs 3 names"),
        ({"groups": [2010, 2014]}, "groups needs by"),
        ({"by": "year", "labels": ["Low"]}, "labels must list 3 names"),
    ],
)
def test_what_cannot_be_compared_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        read(**options)
