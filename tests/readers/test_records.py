"""Where a record ends."""

import csv
import io
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from survey_files import counted

import ordinal_lib as ol
from ordinal_lib.readers import records

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")


@pytest.fixture(params=[5, 40, records.BLOCK])
def any_block(request, monkeypatch):
    monkeypatch.setattr(records, "BLOCK", request.param)


@given(
    st.lists(st.lists(st.text('a1,;"\né', max_size=5), min_size=1, max_size=4), min_size=1),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(1, 60),
    st.integers(1, 4),
)
def test_the_records_are_those_that_python_wrote(rows, quoting, block, width):
    text = io.StringIO(newline=None)
    csv.writer(text, quoting=quoting, lineterminator="\n").writerows(rows)
    text.seek(0)
    # Some quoted values rightly warn, and the module's mark would override one on this test.
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(records, "BLOCK", block)
        blocks = list(records.blocks(text, "f", ",", width, None))
    assert [row for each in blocks for row in records.as_rows(each.table)] == rows


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("title", ["", "A survey\n\n", '"A title\non two lines"\n'])
def test_a_line_break_in_a_heading_shifts_no_column(save, any_block, end, title):
    text = title + 'id,"Age\ngroup",sex,q,comments\n1,3,1,1,\n2,4,2,3,\n3,4,2,3,\n4,1,1,2,\n'
    path = save(text.replace("\n", end))
    assert counted(path, "q") == ([1, 1, 2], 0)
    assert counted(path, "age group", order=[1, 3, 4]) == ([1, 1, 2], 0)


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ('1\t"great\t1\n2\tx\t2\n3\ty\t1\n4\t"fine\t2\n5\tz\t1\n', 2),
        ('1\t"a\nb"\t1\n2\t"x\t2\n3\ty\t1\n', 4),
        ('1\t5" nail\t1\n2\tx\t"2\n3\ty\t1\n', 3),
    ],
)
def test_a_stray_quote_is_refused_with_its_line(save, any_block, rows, line):
    with pytest.raises(ValueError, match=f"line {line},.*not closed"):
        counted(save(f"id\tc\tq1\n{rows}"))


@pytest.mark.parametrize(
    ("middle", "mark"), [("2,x,2", ","), ("2,x,2", ", "), ("2,x\n\n2,x,2", ",")]
)
def test_two_stray_quotes_that_happen_to_pair_draw_a_warning(save, any_block, middle, mark):
    with pytest.warns(ol.DataWarning, match="line 3,.*stray"):
        counted(save(f'id,c,q1\n0,a,1\n1,"great,1\n{middle}\n3,size 5",2\n'.replace(",", mark)))


def test_honest_quotes_draw_nothing(save, any_block):
    rows = '1,"One, two\nthree, four, five\n\n""six""",1\n2,5" nail,2\n3,"Fine" he said,2\n'
    assert counted(save(f"id,c,q1\n{rows}")) == ([1, 2], 0)


def test_a_quote_that_never_closes_does_not_take_the_whole_file(save, monkeypatch):
    monkeypatch.setattr(records, "BLOCK", 20)
    monkeypatch.setattr(records, "LONGEST_RECORD", 100)
    with pytest.raises(ValueError, match="line 3, opens quotes"):
        counted(save('c,q1\na,1\n"b,2\n' + "c,1\n" * 100 + 'd",2\n'))


def test_lines_are_counted_through_titles_and_line_breaks(save, any_block):
    top = 'Title\n\nid,"c\nc",q1\n1,"a\nb",1\n\n2,b,2\n'
    with pytest.raises(ValueError, match="line 9,.* 4 fields.* 3"):
        counted(save(f"{top}3,a,b,1\n"))
    with pytest.warns(ol.DataWarning, match="2 rows.*line 9.*fewer"):
        assert counted(save(f"{top}3,a\n4,a,1\n5,a\n")) == ([2, 1], 2)


def test_a_person_with_one_filled_cell_is_not_an_empty_row(save, any_block):
    assert counted(save("id,q1,c\n1,1,\n2,2,\n,,x\n,,\n \n")) == ([1, 1], 1)


@pytest.mark.parametrize("space", [" ", "\n"])
def test_a_wide_header_and_a_long_comment(save, space):
    headings = [
        f'"How do you rate,{space}all in all, item {i}?{" Really?" * 9}"' for i in range(2000)
    ]
    rows = [[*headings, "q1"], *(["3"] * 2000 + [answer] for answer in "122")]
    rows[2][5] = "x" * 200_000
    assert counted(save("".join(",".join(row) + "\n" for row in rows))) == ([1, 2], 0)


def test_a_blank_extra_field_is_doubtful_unless_every_row_has_one(save, any_block):
    assert counted(save("id,c,q1\n1,a,1,\n2,b,2,\n")) == ([1, 1], 0)
    with pytest.warns(ol.DataWarning, match="1 row.*line 4.*blank"):
        counted(save("id,c,q1\n1,a,1\n2,b,2\n3,flat 4,2,\n4,c,3\n"))


def test_a_backslash_may_escape_a_quote_or_end_a_value(save):
    assert counted(save('c,q1\n"said \\"no\\", twice",1\nb,2\n')) == ([1, 1], 0)
    assert counted(save('c,q1\n"C:\\",1\nb,2\n')) == ([1, 1], 0)


def test_average_is_a_person_where_others_gave_it(save):
    rows = "service,q1\nGood,1\nAverage,2\nPoor,3\nAverage,2\nAverage,3\n"
    assert counted(save(rows)) == ([1, 2, 2], 0)
    with pytest.warns(ol.DataWarning, match="Mittelwert"):
        assert counted(save(rows + "Mittelwert,2\n")) == ([1, 2, 2], 0)
