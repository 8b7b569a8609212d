import pandas as pd
import pytest

import ordinal_lib as ol

CLEAN = "category,Wave 4,2021\nNone,32,216\nSomé,1366,1816\nmissing,12,0\n"
SEMICOLONS = CLEAN.replace(",", ";")
EXPECTED = [([32, 1366], 12), ([216, 1816], 0)]
pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")


@pytest.fixture
def read(tmp_path):
    def counts(content, **options):
        path = tmp_path / "counts.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(s.counts.tolist(), s.missing) for s in ol.read_counts(path, **options).values()]

    return counts


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("1366", '"1,366"').replace("1816", "1 816").replace("32", "32.0"),
        SEMICOLONS.replace("1366", "1.366").replace("32", "32,00"),
        CLEAN.replace(",", "\t").replace("1366", "1,366").replace("216", "2.16E+02"),
        "Table 1, by wave\n\n" + CLEAN.replace("\nS", "\n,,\nS") + "Source: a survey\n",
        CLEAN.replace("missing", " Missing ").replace(",0", ","),
        CLEAN + "Total,1410,2032\n",
        CLEAN.replace("missing", "TOTAL,1398,2032\nmissing"),
        CLEAN + ",1410,2032\n",
        CLEAN.replace("None", "Total,1410,2032\nNone"),
        CLEAN.replace("None", "Base,1410,2032\nNone"),
        CLEAN.replace("missing", "Valid total,1398,2032\nmissing"),
        "category,All,a,b\nNone,248,32,216\nSome,3182,1366,1816\nmissing,12,12,0\n",
        "category,a,b,Total\nNone,32,216,248\nSome,1366,1816,3182\nmissing,12,0,12\n",
    ],
)
def test_every_form_gives_the_clean_counts(content, read):
    assert read(content) == EXPECTED


def test_excel(tmp_path):
    rows = [["Title", None, None], [None, 2010, 2014], ["None", 32, 216], ["Some", "1,366", 1816.0]]
    rows += [["missing", 12, None], ["Total", "=SUM(C4:C6)", "=SUM(D4:D6)"]]
    pd.DataFrame(rows).to_excel(
        tmp_path / "t.xlsx", header=False, index=False, startrow=1, startcol=1
    )
    samples = ol.read_counts(tmp_path / "t.xlsx")
    assert list(samples) == ["2010", "2014"]
    assert [(s.counts.tolist(), s.missing) for s in samples.values()] == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (CLEAN.replace("32", bad), 'row "None", column "Wave 4"')
            for bad in ("n/a", "", "-3", "3.5", "32%", "1.366", "1.000", "1.37E+03")
        ),
        (SEMICOLONS.replace("1366", "1,366"), "not plainly a whole number"),
        (CLEAN.replace("1366", "1,366"), "more columns than the one above"),
        (CLEAN.split("\n", 1)[1], "needs a header"),
        (CLEAN + "Total,1,2\n", "the others add up to"),
        (CLEAN + "Razem,1410,2032\n", '"Razem" adds up other rows'),
        (CLEAN + "none,1,2\n", 'more than one row "None"'),
        (CLEAN + "Don't know,1,2\n", "look like no answer: Don't know"),
        ("category,a,b\n1,5,5\n2,5,5\n98,1,1\n", "look like no answer: 98"),
        ("a,b,c\n32,5,5\n49,5,5\n41,1,1\n", "out of order"),
        ("wave,Low,High,missing\na,5,5,1\nb,5,7,0\n", "headings as the order"),
        (CLEAN.replace("Wave 4", "2016 (%)"), "must hold counts of people"),
        (CLEAN + "(blank),1,2\n", "look like no answer"),
        (CLEAN + "NET: Any,1,2\n", "look like no answer"),
        ("category,a,b\n1,5,5\n2,5,6\n3,5,5\n98,1,1\nNA,1,1\n", "look like no answer: 98"),
        ("category,a,b\n1,5,5\n2,5,6\n4,1,1\n", "skip a code"),
        ("year,Low,High\n2010,5,5\n2014,5,7\n", "has years for its answers"),
        ("id,a,b\n1,1,2\n2,2,2\n", "one row per person"),
        ("category,a,b\n", "no table of counts"),
    ],
)
def test_ambiguous_tables_name_the_cause(content, message, read):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("Low,50,40\nHigh,50,60", "not percentages"),
        ("High,5,4\nLow,5,6\nMedium,1,1", "alphabetical"),
        ("Low,5,4\nHigh,5,6\nNA,1,1", "NA was taken as a point"),
        ("Low,5,4\nMiddle,5,6\nHigh,10,10", "If it is a total"),
    ],
)
def test_suspicious_tables_draw_a_warning(rows, warning, read):
    with pytest.warns(ol.DataWarning, match=warning):
        assert len(read(f"category,a,b\n{rows}")[0][0]) == len(rows.splitlines())


def test_other_rows_can_be_classed(read):
    table = CLEAN + "Refused,1,2\nNot asked,7,7\n"
    found = read(table, missing="refused", not_asked="not asked", order=["Somé", "None"])
    assert found == [([1366, 32], 13), ([1816, 216], 2)]


def test_all_can_be_an_answer(read):
    assert read("category,a,b\nNone,1,2\nSome,3,4\nAll,5,6\n") == [([1, 3, 5], 0), ([2, 4, 6], 0)]
