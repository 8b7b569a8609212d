"""No bad file gives a traceback."""

import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from survey_files import skip_unless_writable

from ordinal_lib.cli import main

FRAME = pd.DataFrame({"g": [1, 1, 2, 2] * 5, "q": [1, 2, 3, 3] * 5, "c": ['é, "x"\ny'] * 20})
WRITERS = {
    "csv": lambda path: FRAME.to_csv(path, index=False),
    "xlsx": lambda path: FRAME.to_excel(path, index=False),
    "parquet": FRAME.to_parquet,
    "sav": lambda path: pyreadstat.write_sav(FRAME, str(path)),
    "dta": lambda path: pyreadstat.write_dta(FRAME, str(path)),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, str(path)),
    "por": lambda path: pyreadstat.write_por(
        FRAME[["g", "q"]].rename(columns=str.upper), str(path)
    ),
    "sas7bdat": lambda path: pyreadstat.write_sas7bdat(FRAME, str(path)),
}


def compare(path, capsys):
    status = main(["compare", str(path), "--variable", "q", "--by", "g", "--no-inference"])
    out, err = capsys.readouterr()
    errors = [line for line in err.splitlines() if not line.startswith("Warning: ")]
    assert len(errors) == status and all(line.startswith("error: ") for line in errors)
    return status


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_file_cut_short_or_overwritten_gives_one_line_at_worst(suffix, tmp_path, capsys):
    skip_unless_writable(suffix)
    WRITERS[suffix](path := tmp_path / f"s.{suffix}")
    whole, rng, statuses = path.read_bytes(), np.random.default_rng(0), []
    assert compare(path, capsys) == 0
    for at in rng.integers(1, len(whole), 8):
        for damaged in (whole[:at], whole[:at] + rng.bytes(4) + whole[at + 4 :]):
            path.write_bytes(damaged)
            statuses.append(compare(path, capsys))
    assert 1 in statuses


def test_a_workbook_whose_sheet_is_cut_short(tmp_path, capsys):
    WRITERS["xlsx"](tmp_path / "whole.xlsx")
    with zipfile.ZipFile(tmp_path / "whole.xlsx") as whole:
        with zipfile.ZipFile(tmp_path / "cut.xlsx", "w") as cut:
            for name in whole.namelist():
                cut.writestr(name, whole.read(name)[: -400 if "sheet1" in name else None])
    assert compare(tmp_path / "cut.xlsx", capsys) == 1
