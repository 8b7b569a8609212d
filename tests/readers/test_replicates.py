from contextlib import nullcontext

import pyreadstat
import pytest
from cases import assert_close
from kinds import FILE, WIDE

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings(
    "error::ordinal_lib.DataWarning", "ignore:.*degrees of freedom"
)

REPLICATES = [f"sdr_{number}" for number in range(1, 17)]
ROWS = WIDE[["id", "pre", "w", *REPLICATES]]
OPTIONS = {"survey_weight": "w", "replicate_weights": "sdr*", "replicate_method": "sdr"}


def read(source, **options):
    return ol.read_survey(source, "pre", missing=0, **OPTIONS | options)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.csv", lambda path: ROWS.to_csv(path, index=False, sep=";", decimal=",")),
        ("a.parquet", ROWS.to_parquet),
        ("a.xlsx", lambda path: ROWS.to_excel(path, index=False)),
        ("a.dta", lambda path: pyreadstat.write_dta(ROWS.assign(note="é"), str(path))),
        ("b.dta", lambda path: ROWS.to_stata(path, version=114)),
        ("a.sav", lambda path: pyreadstat.write_sav(ROWS, str(path))),
    ],
)
def test_every_kind_of_file_gives_one_covariance(tmp_path, name, write):
    write(tmp_path / name)
    assert_close(read(tmp_path / name).design.covariance, read(FILE).design.covariance, 1e-12)


def test_other_ways_to_name_them():
    same = read(ROWS).design
    assert read(ROWS, replicate_weights=REPLICATES).design == same
    assert read(ROWS, replicate_weights="SDR_[0-9]*").design == same
    assert read(ROWS, replicate_method=None, replicate_scale=4 / 16).design == same
    # The pattern fits the survey weight too, as in the American Community Survey.
    assert read(ROWS.rename(columns={"w": "SDR"}), survey_weight="sdr").design == same


def test_rows_outside_the_sample_need_none():
    rows = ROWS.copy()
    rows.loc[rows.id > 100, REPLICATES] = None
    where = {"id": range(1, 101)}
    assert read(rows, where=where) == read(ROWS, where=where)


def test_factors_in_place_of_weights_are_questioned():
    factors = ROWS.assign(**ROWS[REPLICATES].div(ROWS.w, axis=0))
    with pytest.warns(ol.DataWarning, match="do not average to the survey weight"):
        read(factors)


@pytest.mark.parametrize("named", ["jackknife", "BRR", "Fay"])
@pytest.mark.parametrize(("prefix", "made"), [("jk", "jackknife"), ("brr", "BRR"), ("fay", "Fay")])
def test_a_method_that_the_weights_contradict_is_questioned(prefix, made, named):
    warns = pytest.warns(ol.DataWarning, match="do not fit")
    with nullcontext() if named == made else warns:
        assert read(WIDE, replicate_weights=f"{prefix}_*", replicate_method=named).design


def test_a_pattern_that_takes_only_some_of_them_is_questioned():
    with pytest.warns(ol.DataWarning, match="leaves out sdr_2, sdr_3"):
        read(ROWS, replicate_weights="sdr_1*")


def test_a_replicate_with_nobody_in_it_is_left_out():
    with pytest.warns(ol.DataWarning, match="nobody has any weight in 1 replicate"):
        ours = read(ROWS.assign(sdr_16=0))
    rest = read(ROWS.drop(columns="sdr_16"), replicate_scale=4 / 16)
    assert_close(ours.design.covariance, rest.design.covariance, 1e-12)


@pytest.mark.parametrize("prefix", ["rw", "repwt_", "w", "W_FSTURWT", "WTIREP", "bsw"])
def test_a_survey_weight_alone_brings_a_hint(prefix):
    rows = ROWS.rename(columns=lambda name: name.replace("sdr_", prefix))
    with pytest.warns(ol.DataWarning, match=f"{prefix}1 to {prefix}16 look like replicate"):
        ol.read_survey(rows, "pre", survey_weight="w")


@pytest.mark.parametrize("prefix", ["q", "reply", "wave_", "view"])
def test_numbered_questions_bring_none(prefix):
    rows = ROWS.rename(columns=lambda name: name.replace("sdr_", prefix))
    assert ol.read_survey(rows, "pre", survey_weight="w").design


def test_equal_weights_are_said_to_be_a_simple_random_sample():
    x = ol.Sample.from_responses([1, 2, 2], survey_weight=[3, 3, 3], name="2010")
    result = ol.load_result(ol.compare_means(x, ol.Sample([5, 5])).to_dict())
    assert "all equal for 2010, which we take as a simple random" in " ".join(str(result).split())


@pytest.mark.parametrize("method", ["sdr", "brr"])
def test_reading_in_chunks_changes_nothing(method, monkeypatch):
    options = {"replicate_weights": f"{method}_*", "replicate_method": method}
    whole = read(WIDE, **options).design
    monkeypatch.setattr("ordinal_lib.designs.replicates.CHUNK", 7)
    chunked = read(WIDE, **options).design
    assert chunked.layout == whole.layout
    assert_close(chunked.covariance, whole.covariance, 1e-12)
