"""What a run leaves in its output folder, and the checks that the chapters are written with."""

import sys

import pytest

from ordinal_lib.display import Table
from ordinal_lib.notebook import Exhibits, agree, quoted

TABLE = Table("t", [["", "=1+1"], ["@x", "-0.5"]])


def tables(folder):
    return sorted(path.name for path in (folder / "tables").iterdir())


def test_saved_tables_hold_no_formulas(tmp_path):
    Exhibits(str(tmp_path), "00").table("t", TABLE)
    assert (tmp_path / "tables/00_t.csv").read_text().split() == [",'=1+1", "'@x,-0.5"]


def test_a_run_replaces_its_own_earlier_files_and_no_others(tmp_path):
    Exhibits(str(tmp_path), "08").table("old", TABLE)
    Exhibits(str(tmp_path), "09").table("other", TABLE)
    (tmp_path / "tables/08_mine.csv").write_text("mine")
    rerun = Exhibits(str(tmp_path), "08")
    assert "08_old.csv" in tables(tmp_path)  # it may yet stop on its input
    rerun.table("new", TABLE)
    rerun.table("newer", TABLE)
    assert tables(tmp_path) == ["08_mine.csv", "08_new.csv", "08_newer.csv", "09_other.csv"]


def test_a_folder_without_a_record_loses_its_stale_exhibits(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/08_series.csv").write_text("stale")
    Exhibits(str(tmp_path), "08").table("bounds", TABLE)
    assert tables(tmp_path) == ["08_bounds.csv"]


def test_an_earlier_output_that_is_now_the_input_stays(tmp_path, monkeypatch):
    Exhibits(str(tmp_path), "08").table("rows", TABLE)
    given = str(tmp_path / "tables/08_rows.csv")
    monkeypatch.setattr(sys.modules["__main__"], "file", given, raising=False)
    Exhibits(str(tmp_path), "08").table("bounds", TABLE)
    assert tables(tmp_path) == ["08_bounds.csv", "08_rows.csv"]


def test_agree_shows_every_route_and_can_fail():
    shown = repr(agree("D", by_hand=[0.1 + 0.2, -1e-17], library=[0.3, 0]))
    assert [line.split() for line in shown.splitlines()[1:]] == [
        ["by", "hand", "0.3,", "0"],
        ["library", "0.3,", "0"],
    ]
    for wrong in (0.301, [0.3, 0.3], float("nan")):
        with pytest.raises(AssertionError, match="should agree"):
            agree("D", by_hand=0.3, library=wrong)


def test_quoted_holds_a_number_to_the_digits_that_the_text_gives():
    quoted([0.3454, 12.4], "0.345 12")
    quoted(0.0098, "0.009", slack=0.001)
    for value in (0.3456, 0.3444, float("nan")):
        with pytest.raises(AssertionError, match="The text says 0.345"):
            quoted(value, "0.345")
