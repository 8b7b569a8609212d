"""Random surveys, written in each format and layout, must give their own counts back."""

import csv
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from survey_files import skip_unless_writable, written_by_xlsxwriter

import ordinal_lib as ol

WORDS = ["None", "Très peu", "Some, or so", 'A "lot"', "Net gain", "Good", "All", "Average"]
TITLES = [[], [["Our survey"]], [["Table 1, by wave"], []], [["Q"], ["Exported", "2026-01-01"]]]
WAVES = ["a", "b"]
few = settings(max_examples=12)


@st.composite
def surveys(draw):
    """Each wave's counts with the nonrespondents last, and the answers as words or as codes."""
    K = draw(st.integers(2, 6))
    counts = st.lists(st.integers(0, 40), min_size=K + 1, max_size=K + 1).filter(lambda c: c[0])
    first = draw(st.integers(0, 1))
    answers = st.permutations(WORDS).map(lambda words: words[:K])
    order = draw(answers | st.just(list(range(first, first + K))))
    return np.array([draw(counts), draw(counts)]), order


@st.composite
def writers(draw, kind):
    """A function that saves rows, under some titles."""
    titles = draw(st.sampled_from(TITLES))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    dialect = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }

    def write(rows, folder):
        path, frame = Path(folder, f"s.{kind}"), pd.DataFrame(rows[1:], columns=rows[0])
        if kind == "csv":
            with path.open("w", encoding=encoding, newline="") as file:
                csv.writer(file, **dialect).writerows(titles + rows)
        elif kind == "xlsx":
            written_by_xlsxwriter(path, titles + rows)
        elif kind == "parquet":
            frame.to_parquet(path)
        elif kind != "frame":
            frame = frame.replace("Très peu", "Peu") if kind == "por" else frame
            getattr(pyreadstat, f"write_{kind}")(frame, str(path))
        return frame if kind == "frame" else path

    return write


def read_back(write, rows, read):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        return [[*s.counts.tolist(), s.missing] for s in read(write(rows, folder))]


@pytest.mark.parametrize("long", [False, True], ids=["people", "long form"])
@pytest.mark.parametrize(
    "kind", ["csv", "xlsx", "frame", "parquet", "sav", "dta", "por", "xport", "sas7bdat"]
)
def test_rows(kind, long):
    skip_unless_writable(kind)

    @few
    @given(surveys(), writers(kind), st.permutations(range(3)), st.randoms(use_true_random=False))
    def check(survey, write, columns, random):
        counts, order = survey
        cells = [
            (w, a, int(n)) for w, own in zip(WAVES, counts) for a, n in zip([*order, None], own)
        ]
        rows = cells if long else [(w, a, 7) for w, a, n in cells for _ in range(n)]
        rows = [("WAVE", "Q", "N"), *random.sample(rows, len(rows))]
        order = [(a, "Peu") if a == "Très peu" else a for a in order]
        options = {"by": "wave", "groups": WAVES, "order": order, "count": "n" if long else None}
        shuffled = [[row[at] for at in columns] for row in rows]
        found = read_back(write, shuffled, lambda source: ol.read_survey(source, "q", **options))
        assert found == counts.tolist()

    check()


@pytest.mark.parametrize("across", [False, True], ids=["answers down", "answers across"])
@pytest.mark.parametrize("kind", ["csv", "xlsx", "frame"])
def test_tables(kind, across):
    @settings(max_examples=30)
    @given(surveys(), writers(kind), st.booleans())
    def check(survey, write, margins):
        counts, order = survey
        table = pd.DataFrame(counts.T, [*order, "missing"], WAVES)
        if margins:
            table["Total"] = table.sum(axis=1)
            table.loc["Total"] = table.sum()
        table = table.T if across else table
        rows = [["sample" if across else "answer", *table.columns], *map(list, table.itertuples())]
        found = read_back(write, rows, lambda s: ol.read_counts(s, order=order).values())
        assert found == counts.tolist()

    check()


@settings(max_examples=100)
@given(surveys(), st.integers(1, 30))
def test_without_an_order_a_table_is_read_whole_or_refused(survey, size):
    counts, order = survey
    counts = counts * size + counts % 7
    if len(order) > 2:
        counts[:, 2] = counts[:, 0] + counts[:, 1]
    table = pd.DataFrame(counts.T, pd.Index([*order, "missing"], name="answer"), WAVES)
    try:
        found = read_back(lambda *_: table, None, lambda s: ol.read_counts(s).values())
    except ValueError as refusal:
        assert "give the order" in str(refusal)
    else:
        assert found == counts.tolist()
