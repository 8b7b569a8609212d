import warnings

import pandas as pd
import pytest
from survey_files import counted

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

FRAME = pd.DataFrame(
    {
        "Q1": [1, 2, 2, None, 3, 1] * 40,
        "sex": ["F", "F", "M"] * 80,
        "w": [1, 1.5] * 120,
        "psu": [i // 6 for i in range(240)],
    },
    index=[7] * 240,
)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        FRAME.astype("category"),
        FRAME.astype(object),
        FRAME.set_index("sex"),
    ],
)
def test_a_frame_is_read_as_its_file_is(frame, tmp_path):
    FRAME.to_csv(tmp_path / "s.csv")
    before = frame.copy()
    options = {"where": {"sex": "f"}, "survey_weight": "w", "psu": "psu"}
    ours, theirs = (ol.read_survey(each, "q1", **options) for each in (frame, tmp_path / "s.csv"))
    assert ours == theirs and (ours.counts.tolist(), ours.missing) == ([40, 40, 40], 40)
    pd.testing.assert_frame_equal(frame, before)


def test_an_ordered_column_and_a_numbered_one():
    answers = pd.Categorical(["High", "Low"], ["Low", "Mid", "High"], ordered=True)
    assert counted(pd.DataFrame({"q1": answers})) == ([1, 0, 1], 0)
    assert counted(pd.DataFrame([[5, 1], [5, 2]]), 1) == ([1, 1], 0)


def test_columns_in_two_levels():
    frame = pd.DataFrame([[1, 2], [2, 3]], columns=[["a", "b"], ["First", "Second"]])
    assert ol.read_survey(frame, "b").labels == ol.read_survey(frame, "Second").labels == ("2", "3")


def test_empty_rows_and_totals_are_not_people_in_silence():
    frame = pd.DataFrame({"id": [1, 2, None, "Total"], "q1": [1, 2, None, 3], "c": None})
    with pytest.warns(ol.DataWarning) as caught:
        assert counted(frame) == ([1, 1], 1)
    assert "1 empty row," in str(caught[0].message) and '"Total"' in str(caught[1].message)


def test_the_last_people_of_a_frame_are_no_footer():
    scale = ["Nulle", "Partielle", "Totale"]
    assert counted(pd.DataFrame({"q1": pd.Categorical(scale, scale, ordered=True)})) == (
        [1, 1, 1],
        0,
    )
    assert counted(pd.DataFrame({"day": ["1 Jan 2020"] * 3, "q1": [1, 2, None]})) == ([1, 1], 1)


def test_only_parts_of_one_frame_share_clusters():
    def printed(one, other):
        x, y = (
            ol.read_survey(frame, "q1", where={"sex": sex}, psu="psu", order=[1, 2, 3])
            for frame, sex in ((one, "F"), (other, "M"))
        )
        with warnings.catch_warnings(action="ignore", category=ol.DataWarning):
            return " ".join(str(ol.infer(x, y, method="direct")).split())

    assert "share 40 clusters" in printed(FRAME, FRAME)
    assert "for independent samples" in printed(FRAME, FRAME.copy())


def test_a_crosstab_is_a_table_of_counts():
    table = pd.crosstab(FRAME["Q1"].to_numpy(), FRAME["sex"].to_numpy(), margins=True)
    samples = ol.read_counts(table)
    assert {name: s.counts.tolist() for name, s in samples.items()} == {
        "F": [40, 40, 40],
        "M": [40, 40, 0],
    }
    plain = pd.DataFrame({"category": [1, 2], 2010: [5, 6], 2014: [7, 8]})
    assert ol.read_counts(plain)["2014"].counts.tolist() == [7, 8]


def test_a_crosstab_of_numbered_waves_and_its_nonrespondents():
    table = pd.crosstab(
        FRAME["w"].map({1: 1, 1.5: 2}).to_numpy(), FRAME["Q1"].to_numpy(), dropna=False
    )
    samples = ol.read_counts(table.rename_axis("wave"), order=[1, 2, 3])
    assert [(s.counts.tolist(), s.missing) for s in samples.values()] == [
        ([40, 40, 40], 0),
        ([40, 40, 0], 40),
    ]


def test_an_ordered_index_outranks_the_order_of_frequency():
    scale = pd.CategoricalDtype(["Low", "Mid", "High"], ordered=True)
    tally = pd.Series(["Mid"] * 50 + ["Low"] * 31 + ["High"] * 22, dtype=scale).value_counts()
    samples = [ol.Sample(tally.rename("a")), ol.read_counts(tally.to_frame("a"))["a"]]
    samples.append(ol.read_counts(tally.reset_index())["count"])
    assert [sample.counts.tolist() for sample in samples] == [[31, 50, 22]] * 3
    with pytest.warns(ol.DataWarning, match="order of frequency"):
        ol.read_counts(tally.set_axis(["Mid", "Low", "High"]).reset_index())


@pytest.mark.parametrize("closing", ["Mean,2\nMin,1\nMax,3", "N,3\nAvg.,2\nSD,", "Std Dev,1"])
def test_a_block_of_statistics_is_left_out_whole(closing, save):
    with pytest.warns(ol.DataWarning, match="was left out"):
        assert counted(save(f"id,q1\n1,1\n2,2\n3,3\n{closing}\n")) == ([1, 1, 1], 0)
    assert counted(save("id,q1\n1,1\n2,2\nMax,3\n")) == ([1, 1, 1], 0)
