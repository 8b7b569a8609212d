"""Every refusal of data gives advice, and following it ends at the right counts."""

import ast
import traceback
import warnings
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import pyreadstat
import pytest
from survey_files import labelled, workbook, written_by_xlsxwriter

import ordinal_lib as ol
from ordinal_lib.digest import Digest
from ordinal_lib.readers.layout import NumberedName
from ordinal_lib.readers.questions import saving_a_draft
from ordinal_lib.readers.request import exactly_two, read_groups
from ordinal_lib.recoding.labels import PhraseOrWords

RIGHT = [2, 4, 1], 1
LEVELS = ["Low", "Mid", "High"]
CODES = [1, 1, 2, 2, 2, 2, 3, None]
WORDS = [code and LEVELS[code - 1] for code in CODES]
ROWS = [["id", "q"], *enumerate(CODES, 1)]
PEOPLE = "id,q,g,w\n" + "".join(f"{i},{q or ''},a,1\n" for i, q in enumerate(CODES, 1))
NINE = PEOPLE.replace(",,", ",9,")
TWO_GROUPS = PEOPLE + "9,1,b,1\n10,2,b,1\n"
TABLE = "category,a,b\nLow,2,9\nMid,4,3\nHigh,1,7\nmissing,1,0\n"
ACROSS = "group,Low,Mid,High,missing\na,2,4,1,1\nb,9,3,7,0\n"
CODED = TABLE.replace("Low", "1").replace("Mid", "2").replace("High", "3")
FRAME = pd.DataFrame({"q": CODES})
PERCENT = "category,a\nLow,25.0\nMid,50.0\nHigh,12.5\nmissing,12.5\n"
POLLS = "category,a,b\nLow,25.0,25\nMid,50.0,25\nHigh,12.5,50\nmissing,12.5,0\n"
COUNTS = "g,q,n\na,1,2\na,2,4\na,3,1\na,,1\n"
MOVES = "then,Low,Mid,High,missing\nLow,1,1,0,0\nMid,0,3,0,1\nHigh,0,0,1,0\nmissing,1,0,0,0\n"
PANEL = FRAME.assign(id=range(8), later=2, g="a", w=1, r1=[0, 2] * 4, r2=[2, 0] * 4, c=[1, 2] * 4)
WAVES = pd.concat([PANEL.assign(t=1), PANEL.assign(t=2)], ignore_index=True)
RENAMED = [FRAME.assign(q2=CODES), FRAME.assign(q2=CODES).rename(columns={"q": "new"})]
REPLICATED = {"survey_weight": "w", "replicate_weights": "r?", "replicate_method": "brr"}


def saved(content, name="s.csv"):
    """`content` is the file's text or bytes, a function that writes it, or else a source."""
    if callable(content):
        content(Path(name))
    elif isinstance(content, str | bytes):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    else:
        return content
    return name


def survey(content=PEOPLE, variable="q", file="s.csv", **options):
    return lambda: ol.read_survey(saved(content, file), variable, **options)


def table(content=TABLE, **options):
    return lambda: next(iter(ol.read_counts(saved(content), **options).values()))


def questionnaire(questions="q*", source=WAVES, by="t", name=None, missing=(), **row):
    codebook = pd.DataFrame([row]) if row else None
    options = {"by": by, "name": name, "missing": missing, "codebook": codebook}
    return lambda: ol.read_questions(source, questions, **options)["q"][0]


def drafting(read):
    return saving_a_draft("s.csv")(read)


def counted(content=COUNTS, **options):
    return survey(content, count="n", **options)


def command(*contents, variables=("q",), **options):
    def read():
        files = [saved(content, f"{at}.csv") for at, content in enumerate(contents)]
        return exactly_two(read_groups(files, variables, **options))[0]

    return read


def first_of(path, variable="q", **options):
    return lambda: ol.read_survey(saved(path), variable, **options)[0]


def waves(rows=WAVES, **options):
    return first_of(rows, **{"by": "t", "person": "id"} | options)


def replicated(rows=PANEL, **options):
    return survey(rows, **REPLICATED | options)


def transitions(content=MOVES, **options):
    return lambda: ol.paired(saved(content), **options)[0]


def shares(values=(25, 50, 12.5), **options):
    return lambda: ol.Sample.from_shares(values, **{"missing": 12.5, "n": 8} | options)


def answers(values=CODES, **options):
    return lambda: ol.Sample.from_responses(values, **options)


def counts(values, index=None, **options):
    return lambda: ol.Sample(values if index is None else pd.Series(values, index), **options)


def compared(x, y):
    return lambda: ol.identify(x(), y()).x


def spss(labels, **options):
    write = partial(labelled, values=CODES, labels=labels)
    return survey(write, "q1", "s.sav", **options)


def cut(write, name):
    def damaged(path):
        write(path)
        path.write_bytes(path.read_bytes()[:-30])

    return survey(damaged, file=name), survey(write, file=name)


def xport(path):
    pyreadstat.write_xport(FRAME, str(path))


def two_members(path):
    xport(path)
    path.write_bytes(path.read_bytes() + path.read_bytes()[240:])


def sav(path):
    pyreadstat.write_sav(FRAME, str(path))


def formula(*result):
    then = lambda sheet: sheet.write_formula("B2", "=A2", None, *result)  # noqa: E731
    return survey(partial(written_by_xlsxwriter, rows=ROWS, then=then), file="s.xlsx")


book = partial(workbook, one=ROWS, two=[["q"], [1]])
polish = PEOPLE.replace(",a,", ",Ť,").encode("cp1250")
items = "id,Rate,\n,q,r\n" + "".join(f"{i},{q or ''},1\n" for i, q in enumerate(CODES))
tallied = pd.Series(CODES).value_counts()
by_year = pd.concat({2010: tallied.sort_index(), 2014: tallied.sort_index()})
panel = pd.concat({2010: pd.DataFrame({"a": [2, 4, 1, 1]}, [*LEVELS, "missing"])})
wide = pd.concat({2010: panel.loc[2010]}, axis=1)
long = pd.DataFrame(
    {"q": [*LEVELS, "missing"] * 2, "year": [2010] * 4 + [2014] * 4, "n": [2, 4, 1, 1, 9, 3, 7, 0]}
)
LONG = long.to_csv(index=False)
two_waves = pd.DataFrame({"q": [*CODES, 1, 2], "year": [2010] * 8 + [2014] * 2, "g": "a"})
with_a_typo = two_waves.assign(g=["a"] * 9 + ["a."])
bare = pd.DataFrame({"a": [2, 4, 1, 1], "b": [9, 3, 7, 0]})
coded = pd.DataFrame({"q": [1, 2, 3, 9], "a": [2, 4, 1, 1]}, [2, 0, 1, 3])
labels = dict(enumerate(LEVELS, 1))

# The advice, what draws it, and then each way of following it.
CASES = [
    # Files
    ("Check its name", survey(Path("absent.csv")), survey()),
    ("use Sample.from_responses", survey(FRAME["q"]), answers(FRAME["q"])),
    ("is empty. Download or save it again", survey(""), survey()),
    ("no rows. Save it again", survey("id,q\n"), survey()),
    ("Unpack it", survey(file="s.csv.gz"), survey()),
    ("In R, load it and write.csv", survey(file="s.RData"), survey(PEOPLE.replace("q", '"q"'))),
    ("Save it as .xlsx or CSV", survey(b"\xd0\xcf\x11\xe0"), survey(book, sheet="one")),
    ("Save it as CSV", survey(b"\x89PNG\0\0" + b"x" * 99), survey()),
    ("such as cp1250", survey(polish, encoding="hex"), survey(polish, encoding="cp1250")),
    ("such as cp1250", survey(sav, encoding="rot13"), survey(sav, encoding="cp1250")),
    ("Give its encoding", survey(polish), survey(polish, encoding="cp1250")),
    ("Give its encoding", spss({1: "é"}, encoding="ascii"), spss({1: "é"}, encoding="utf-8")),
    ("save it again", *cut(xport, "s.xpt")),
    ("save it again", *cut(lambda path: pyreadstat.write_dta(FRAME, str(path)), "s.dta")),
    (
        '"answer" or "sample" in the first cell',
        table("q,1,2,3\n1,2,4,1\n2,9,3,7\n", order=[1, 2, 3]),
        table("sample,1,2,3,missing\n1,2,4,1,1\n2,9,3,7,0\n", order=[1, 2, 3]),
        table("answer,1,2,3\n1,2,9,5\n2,4,3,5\n3,1,7,4\nmissing,1,0,0\n", order=[1, 2, 3]),
    ),
    ("save it again", *cut(sav, "s.sav")),
    ("save it again", *cut(FRAME.to_parquet, "s.parquet")),
    ("Save it again", *cut(partial(workbook, data=ROWS), "s.xlsx")),
    ("Say which sheet", survey(book), survey(book, sheet="one")),
    ("only Sheet, one and two", survey(book, sheet="1"), survey(book, sheet="one")),
    ("Open the file in Excel and save it", formula(), formula(1)),
    ("Put quotes around", survey(PEOPLE.replace("a", "a,b")), survey(PEOPLE.replace("a", '"a,b"'))),
    (
        "Delete it, or put the whole value in quotes",
        survey(PEOPLE.replace("a", '"a')),
        survey(),
        survey(PEOPLE.replace("a", '"""a"')),
    ),
    ("Delete it", survey(PEOPLE.replace("3,a", '3,"a')), survey()),
    # Columns and rows
    ("Its columns are id, q, g and w", survey(variable="Q7"), survey(variable="q")),
    ("Rename all but one", survey(PEOPLE.replace("g", "q")), survey()),
    ('Name one of "Rate - q"', survey(items, "Rate"), survey(items, "Rate - q")),
    ("name of one column", survey(survey_weight=[1] * 8), survey(survey_weight="w")),
    ("name of one column", survey(variable={"q"}), survey()),
    ("where must map", survey(where="g=a"), survey(where={"g": "a"})),
    (
        "Its values are a and b",
        survey(TWO_GROUPS, where={"g": 1}),
        survey(TWO_GROUPS, where={"g": "a"}),
    ),
    (
        "Drop one",
        survey(TWO_GROUPS, where={"g": "a", "id": 9}),
        survey(TWO_GROUPS, where={"g": "a"}),
    ),
    ("single value", survey(pd.DataFrame({"q": [[1], [2]] * 20})), survey(FRAME)),
    ("group it into bands", answers([i / 7 for i in range(1001)]), answers(pd.cut(FRAME["q"], 3))),
    # Scales
    ("If not, put each under missing", survey(NINE), survey(NINE, missing=9)),
    (
        "If they are answers, give the order",
        answers([1, 1, 2, 2, 2, 2, 4, None]),
        answers([1, 1, 2, 2, 2, 2, 4, None], order=[1, 2, 4]),
    ),
    (
        "Put each under missing",
        answers([*CODES[:-1], "No sé"]),
        answers([*CODES[:-1], "No sé"], missing="No sé"),
    ),
    ("Give the order of the answers", answers(WORDS), answers(WORDS, order=LEVELS)),
    ("Add each", survey(NINE, order=[1, 2, 3]), survey(NINE, order=[1, 2, 3], missing=9)),
    ("order must list", answers(order="123"), answers(order=[1, 2, 3])),
    ("Keep one", survey(NINE, missing=9, not_asked=9), survey(NINE, missing=9)),
    ("Take it out", answers(order=[1, 2, 3, None]), answers(order=[1, 2, 3])),
    ("List only one", spss(labels, order=LEVELS, missing=3), spss(labels, order=LEVELS)),
    (
        "order by code",
        spss(labels | {2: "Low"}, order=["Low", 3]),
        spss(labels | {2: "Low"}, order=[1, 2, 3]),
    ),
    ("is unknown. Give the order", answers(missing=[1, 2, 3]), answers(order=[1, 2, 3])),
    ("Check the filters, and not asked", answers(order=[7, 8], not_asked=CODES), answers()),
    (
        "Give the order",
        compared(answers(), answers([5])),
        compared(answers(order=range(1, 4)), answers([5], order=[1, 2, (3, 5)])),
    ),
    ("a count of 0", compared(table(), counts([1, 2])), compared(table(), counts([1, 2, 0]))),
    (
        "same labels",
        compared(table(), counts([1, 2, 9], [*"xzy"])),
        compared(table(), counts([1, 2, 9], LEVELS)),
    ),
    (
        "Wrap counts",
        compared(lambda: RIGHT[0], table()),
        compared(counts(RIGHT[0], missing=1), table()),
    ),
    # Answers and counts in memory
    ("flat list", answers(FRAME), answers(FRAME["q"])),
    ("must be flat", answers(FRAME.to_numpy()), answers(FRAME.to_numpy().ravel())),
    ("at least one person", answers([]), answers()),
    ("at least one person", counts([0, 0, 0]), counts(RIGHT[0], missing=1)),
    ("from the same rows", answers(survey_weight=[1] * 9), answers(survey_weight=[1] * 8)),
    (
        "Align them",
        answers(FRAME["q"], survey_weight=pd.Series(1, range(1, 9))),
        answers(FRAME["q"], survey_weight=pd.Series(1, FRAME.index)),
    ),
    ("whole numbers of people", counts([0.25, 0.5, 0.125]), counts(RIGHT[0], missing=1)),
    (
        "must list 3 names",
        counts(RIGHT[0], labels=["a"]),
        counts(RIGHT[0], missing=1, labels=LEVELS),
    ),
    ("must differ", counts(RIGHT[0], labels=[*"aab"]), counts(RIGHT[0], missing=1, labels=LEVELS)),
    (
        r"Use .sort_index\(\), or give labels",
        counts(tallied, missing=1),
        counts(tallied.sort_index(), missing=1),
        counts(tallied, missing=1, labels=[1, 2, 3]),
    ),
    (r"counts.loc\[2010\]", counts(by_year), counts(by_year.loc[2010], missing=1)),
    ("Drop those", counts([2, 4, 1, 1], [*LEVELS, "NSP"]), counts([2, 4, 1], LEVELS, missing=1)),
    (
        "as the index spells them",
        counts([1, 2, 4, 1], ["High", "Low", "Mid", None], labels=["Low", "Middle", "High"]),
        counts([1, 2, 4, 1], ["High", "Low", "Mid", None], labels=LEVELS),
    ),
    (
        "unknown: give labels",
        counts([1], [None]),
        counts([2, 4, 1, 1], [1, 2, 3, None], labels=[1, 2, 3]),
    ),
    # Tables of counts
    ("name the variable", table(sav), survey(sav)),
    ("name the variable", table("q\n1\n2\n"), survey()),
    ("name the variable", table("who,q\n1,1\n"), survey()),
    ("name the variable", table("who,2020\nx,\nmissing,\nmissing,\n"), survey()),
    ("name the variable", table("id,q\n1,1\n2,1\n"), survey()),
    (
        "the answers in its first column",
        table("code,text,a\n1,Low,2\n2,Mid,4\n3,High,1\n"),
        table(),
    ),
    (
        "the answers in its first column",
        table("b,a,text\n70,2,Low\n31,4,Mid\n12,1,High\n"),
        table(),
    ),
    (r"frame.loc\[2010\] for rows", table(panel), table(panel.loc[2010])),
    (r"frame\[2010\] for columns", table(wide), table(wide[2010])),
    (
        r"give their column as count \(--count\)",
        table(LONG),
        first_of(LONG, by="year", count="n", order=LEVELS, missing="missing"),
    ),
    ("Delete that row", table(TABLE + "Mean,1.9,1.9\n"), table()),
    (
        "no sample, delete it",
        table(TABLE.replace(",b", ",missing"), order=LEVELS),
        table(order=LEVELS),
    ),
    ("one header row", table(ACROSS.replace("missing", "")), table(ACROSS, order=LEVELS)),
    (
        r"If the other \[1, 0\] gave no answer, add them in a row called missing",
        table(TABLE.replace("missing,1,0", "Total,8,19")),
        table(TABLE + "Total,8,19\n"),
    ),
    (
        "add them in a row called missing",
        table(TABLE.replace("missing,1,0", "All,8,19"), order=LEVELS),
        table(TABLE + "All,8,19\n", order=LEVELS),
    ),
    ("with 0 for none", table(TABLE.replace("9", "-")), table(TABLE.replace("9", "0"))),
    ("thousands, delete it", table(TABLE.replace("9", "9.100")), table(TABLE.replace("9", "9100"))),
    (
        "unweighted base: give it as base",
        table(PERCENT),
        table(PERCENT, base=8),
        table(PERCENT + "Base,8\n"),
    ),
    ("Delete it if the counts are there", table(TABLE.replace(",b", ",%")), table()),
    ("Put quotes around", table(TABLE.replace("9", "9,100")), table(TABLE.replace("9", '"9,100"'))),
    ("category,Before,After / Low", table(TABLE.split("\n", 1)[1]), table()),
    ("give those headings as the order", table(ACROSS), table(ACROSS, order=LEVELS), table()),
    (
        "give those headings as the order",
        table("wave,1,2,3\na,2,4,1\nb,9,3,7\n"),
        table("wave,1,2,3,missing\na,2,4,1,1\nb,9,3,7,0\n", order=[1, 2, 3]),
    ),
    (
        "correct the counts, or delete that row",
        table(TABLE + "Total,9,19\n"),
        table(TABLE + "Total,8,19\n"),
    ),
    (
        "Name the samples in column 1",
        table("missing,Low,Mid,High,group\n1,2,4,1,a\n0,9,3,7,b\n", order=LEVELS),
        table(ACROSS, order=LEVELS),
    ),
    ("call them missing", table(TABLE.replace("missing", "")), table()),
    ("its own file", table("Q1,2010,2014\nLow,2,9\nQ2,2010,2014\nYes,1,1\n"), table()),
    (r"codes, use .set_index\('q'\)", table(coded), table(coded.set_index("q"), missing=9)),
    (
        "people, use .rename_axis",
        table(bare),
        table(bare.rename_axis("answer"), missing=3),
    ),
    (
        "has years for its answers. If the table is transposed",
        table("year,Low,Mid,High,DK\n2010,2,4,1,1\n2014,9,3,7,0\n"),
        table("year,Low,Mid,High,DK\n2010,2,4,1,1\n2014,9,3,7,0\n", order=LEVELS, missing="DK"),
        table(),
    ),
    ("add a heading for it", survey(PEOPLE.replace("id,", "")), survey()),
    ("Merge or rename", table(TABLE.replace("Mid,4,3", "Mid,3,3\nmid,1,0")), table()),
    ("but a summary: Mean. Delete them", table(TABLE + "Mean,2,2\n"), table()),
    (
        "Put each under missing",
        table(TABLE.replace("missing", "No sabe")),
        table(TABLE.replace("missing", "No sabe"), missing="no sabe"),
    ),
    (
        "Sort them, or give the order",
        table("category,a\n2,4\n1,2\n3,1\nmissing,1\n"),
        table("category,a\n2,4\n1,2\n3,1\nmissing,1\n", order=[1, 2, 3]),
        table(CODED),
    ),
    (
        "Add a row of zeros, or give the order",
        table(CODED.replace("\n3", "\n4")),
        table(CODED.replace("\n3", "\n4"), order=[1, 2, 4]),
    ),
    (
        "If it is an answer, give the order: Low, Mid and All",
        table("category,a\nLow,2\nMid,4\nAll,6\n"),
        table(TABLE.replace("High", "All"), order=["Low", "Mid", "All"]),
    ),
    (
        "If it is a total, delete it, or give the order without it",
        table(TABLE + "All,8,19\n"),
        table(),
        table(TABLE + "All,8,19\n", order=LEVELS),
    ),
    (
        "add any nonrespondents in a row called missing",
        table("category,a\nLow,200\nMid,400\nHigh,100\nBase,800\n"),
        table(TABLE + "Base,8,19\n"),
    ),
    (
        'We took "N" for a base. If it is an answer, give the order',
        table("category,a\nY,2\nU,4\nN,1\nmissing,1\n"),
        table("category,a\nY,2\nU,4\nN,1\nmissing,1\n", order=[*"YUN"]),
    ),
    ("Export the one you need alone", survey(two_members, file="s.xpt"), survey(xport)),
    ("name is empty", lambda: ol.read_survey("", "q"), survey()),
    (
        "Give each of a.b as a group",
        command(POLLS, variables=(), base=[8, 8], groups=["a|b"]),
        command(POLLS, variables=(), base=[8, 8], groups=["a", "b"]),
    ),
    # Counts in long form
    ("in full, with 0 for none", counted(COUNTS + "a,3,-\n"), counted(COUNTS + "a,3,0\n")),
    (
        "choose the others by where",
        counted(COUNTS + "b,3,12.5\n"),
        counted(COUNTS + "b,3,12.5\n", where={"g": "a"}),
    ),
    (
        "choose among them by where, as in --where g=VALUE",
        counted(COUNTS + COUNTS.replace("a,", "Total,")[6:]),
        counted(COUNTS + COUNTS.replace("a,", "Total,")[6:], where={"g": "Total"}),
    ),
    ("leave out count or person", waves(count="w"), waves(), waves(count="w", person=None)),
    (
        "Use unweighted counts",
        counted(COUNTS.replace("4", "40000000"), stratum="g"),
        counted(stratum="g"),
    ),
    # Survey designs
    (
        "make it 0",
        survey(PEOPLE.replace("3,a,1", "3,a,"), survey_weight="w"),
        survey(PEOPLE.replace("3,a,1", "3,a,0"), survey_weight="w"),
    ),
    (
        "Name the weight",
        survey(PEOPLE.replace("a,", "0,"), survey_weight="g"),
        survey(survey_weight="w"),
    ),
    (
        "form 1234.5000",
        answers(survey_weight=["1.234", "950"] * 4),
        answers(survey_weight=["1234.0000", "950.0000"] * 4),
    ),
    (
        "form 1234.5000",
        answers(survey_weight=["1,5", "2.5"] * 4),
        answers(survey_weight=["1.5000", "2.5000"] * 4),
    ),
    (
        "without this column",
        survey(PEOPLE.replace("a", ""), psu="g"),
        survey(PEOPLE.replace("a", "")),
    ),
    ("Fill it in", survey(PEOPLE.replace("\n2,", "\n,"), psu="id"), survey(psu="id")),
    ("give the stratum too", survey(psu="w"), survey(psu="w", stratum="id")),
    # The command
    ("Name the variable", command(TWO_GROUPS, variables=(), by="g"), command(TWO_GROUPS, by="g")),
    (
        "a column to split by",
        command(TWO_GROUPS),
        command(TWO_GROUPS, by="g"),
        command(PEOPLE, PEOPLE),
    ),
    ("either several files, or one", command(PEOPLE, PEOPLE, by="g"), command(PEOPLE, PEOPLE)),
    (
        "groups needs by",
        command(TWO_GROUPS, groups=[*"ab"]),
        command(TWO_GROUPS, groups=[*"ab"], by="g"),
    ),
    (
        "different people",
        command(TWO_GROUPS, by="g", groups=[*"aa"]),
        command(TWO_GROUPS, by="g", groups=[*"ab"]),
    ),
    (
        "that group, or change the filters",
        command(TWO_GROUPS, by="g", groups=[*"ab"], where={"id": 1}),
        command(TWO_GROUPS, by="g", groups=[*"ab"]),
    ),
    (
        "one for each of the 2 files",
        command(PEOPLE, PEOPLE, variables=[*"qqw"]),
        command(PEOPLE, PEOPLE),
    ),
    ("a list of names", survey(labels=dict(enumerate(LEVELS, 1))), survey(labels=LEVELS)),
    ("a file for each sample", first_of([]), first_of([FRAME, FRAME])),
    (
        "a list in order",
        first_of(TWO_GROUPS, by="g", groups="ab"),
        first_of(TWO_GROUPS, by="g", groups=[*"ab"]),
    ),
    ("needs 2 names", command(PEOPLE, PEOPLE, names=["x"]), command(PEOPLE, PEOPLE, names=[*"xy"])),
    (
        "among a and b",
        command(TABLE, variables=(), groups=[*"ac"]),
        command(TABLE, variables=(), groups=[*"ab"]),
    ),
    (
        "transposed, with the answers across the top, give those headings as the order",
        command("place,Low,Mid,High,Nie wiem\nNorth,2,4,1,1\nSouth,9,3,7,0\n", variables=()),
        command(
            "place,Low,Mid,High,Nie wiem\nNorth,2,4,1,1\nSouth,9,3,7,0\n",
            variables=(),
            order=LEVELS,
            missing="Nie wiem",
        ),
    ),
    (
        "Name another column",
        survey(two_waves.assign(h=None), by="h"),
        first_of(two_waves, by="year"),
    ),
    (
        "list the other subgroups in where",
        survey(with_a_typo, by="year", within="g"),
        lambda: survey(with_a_typo, by="year", within="g", where={"g": ["a"]})()["a"][0],
    ),
    ("table of counts, use read_counts", survey(TABLE, ""), table()),
    (
        "one value or several",
        first_of(TWO_GROUPS.replace(",,", ",Nem tudja,"), by="g", missing=PhraseOrWords(["a b"])),
        first_of(TWO_GROUPS.replace(",,", ",Nem tudja,"), by="g", missing=["Nem tudja"]),
    ),
    (
        "-r in place of -p",
        survey(PEOPLE.replace("id,q", "id,1_2"), NumberedName("12")),
        survey(PEOPLE.replace("id,q", "id,1_2"), "1_2"),
    ),
    # Percentages
    ("did not answer as missing", shares(missing=0), shares()),
    (
        "divide them by their total",
        shares([2, 4, 1], missing=1),
        shares([2 / 8, 4 / 8, 1 / 8], missing=1 / 8),
    ),
    ("Check missing", shares([0, 0, 0], missing=100), shares()),
    ("design_effect needs the base, n", shares(n=None, design_effect=2), shares(design_effect=2)),
    ("design_effect needs base", table(design_effect=2), table(design_effect=2, base=[8, 19])),
    ("a list of 1 value", table(PERCENT, base=[8, 8]), table(PERCENT, base=[8])),
    (
        "must be a whole number of people, or",
        table(PERCENT, base="eight"),
        table(PERCENT, base="8"),
    ),
    (
        'Call that row "Unweighted base"',
        table(PERCENT + "Base,9\nSample size,8\n"),
        table(PERCENT + "Weighted base,9\nUnweighted base,8\n"),
    ),
    (
        "Write 0",
        table(PERCENT + "Top,*\n", base=8),
        table(PERCENT + "Top,0\n", base=8, missing="Top"),
    ),
    (
        "base of those who were asked",
        table("category,a\nLow,20\nMid,40\nHigh,10\nmissing,10\nOut,20", base=10, not_asked="Out"),
        table(PERCENT, base=8),
    ),
    ("not for people", command(PEOPLE, PEOPLE, base=[8]), command(PEOPLE, PEOPLE)),
    (
        "one base for each of the 2 tables",
        command(PERCENT, PERCENT, variables=(), base=[8, 8, 8]),
        command(PERCENT, PERCENT, variables=(), base=[8, 8]),
    ),
    (
        "choose one by where",
        command(PEOPLE, "category,a\n1,5\n2,3\n3,3", variables=["q", ""], within="g"),
        command(PEOPLE, "category,a\n1,5\n2,3\n3,3", variables=["q", ""], where={"g": "a"}),
    ),
    # Panels
    (
        "Use the direct method",
        lambda: ol.infer(*ol.paired(saved(MOVES))),
        lambda: ol.infer(*ol.paired(saved(MOVES)), method="direct").identified.x,
    ),
    (r"read it with paired\(\)", table(MOVES), transitions()),
    ("row and a column called missing", transitions([[1, 2, 3], [4, 5, 6]]), transitions()),
    ("at least one person", transitions([[0, 0], [0, 0]]), transitions()),
    ("name must list the two", transitions(name="then"), transitions(name=["then", "now"])),
    (
        "give the order of them all",
        transitions(MOVES.replace("High,missing", "Top,missing")),
        transitions(
            MOVES.replace("High,missing", "Top,missing"), order=["Low", "Mid", ("High", "Top")]
        ),
    ),
    ("filter out the repeats", waves(WAVES.iloc[[0, *range(16)]]), waves()),
    ("Fill it in", waves(WAVES.assign(id=WAVES.id.mask(WAVES.index == 3))), waves()),
    ("leave person out", waves(WAVES.assign(id=range(16))), waves(WAVES, person=None)),
    ('Give absent="nonresponse"', waves(WAVES.drop(7)), waves(WAVES.drop(7), absent="nonresponse")),
    ("absent needs person", waves(person=None, absent="not_asked"), waves(absent="not_asked")),
    ("person needs waves", waves(by=None), waves()),
    (
        "choose one by where",
        first_of(PANEL, ["q", "later"], by="g"),
        first_of(PANEL, ["q", "later"], where={"g": "a"}),
    ),
    (
        "same psu, stratum and count",
        first_of(PANEL, ["q", "later"], psu=["c", "id"]),
        first_of(PANEL, ["q", "later"], psu="c"),
    ),
    (
        "survey_weight column of every file",
        waves([PANEL, PANEL], by=None, survey_weight=["w", ""]),
        waves([PANEL, PANEL], by=None, survey_weight="w"),
    ),
    (
        "same number of replicate weights",
        waves([PANEL, PANEL.assign(r3=1)], by=None, **REPLICATED),
        waves([PANEL, PANEL], by=None, **REPLICATED),
    ),
    ("Join the parts", waves(person=["g", "id"]), waves()),
    (
        "Correct it, or delete it",
        transitions(MOVES + "Total,2,4,1,9\n"),
        transitions(MOVES + "Total,2,4,1,1\n"),
    ),
    # Questionnaires
    ("Name the questions", questionnaire(None), questionnaire(), questionnaire(None, question="q")),
    ("no column that matches z", questionnaire("z*", WAVES, by=None), questionnaire()),
    ("Rename or delete them", questionnaire(question="q", label="a"), questionnaire(question="q")),
    (
        "Give each question one row",
        questionnaire(question=None, title="a"),
        questionnaire(question="q", title="a"),
    ),
    (
        "Put quotes around any cell",
        lambda: ol.read_questions(WAVES, codebook=saved("question,order\nq,1,2,3")),
        lambda: ol.read_questions(FRAME, codebook=saved('question,order\nq,"1,2,3"'))["q"][0],
    ),
    ("Give each its own name", questionnaire(name=["a", "a"]), questionnaire(name=["a", "b"])),
    (
        "The options took 2 for no answer",
        questionnaire(source=WAVES.replace({"q": {3: 4}}), missing=[2, 3]),
        questionnaire(
            source=WAVES.replace({"q": {3: 4}}), missing=[2], question="q", order="1 2 4"
        ),
    ),
    ("Correct the name", questionnaire("qq"), questionnaire()),
    (
        "Separate the answers by semicolons",
        questionnaire(question="q", order="1|2|3"),
        questionnaire(question="q", order="1; 2; 3"),
    ),
    (
        "list its columns in the codebook",
        questionnaire(source=RENAMED, by=None),
        questionnaire(source=RENAMED, by=None, question="q", columns="q; new"),
    ),
    (
        "A draft is in s_codebook.csv",
        drafting(questionnaire(source=WAVES.assign(q=WORDS * 2))),
        questionnaire(source=WAVES.assign(q=WORDS * 2), question="q", order="Low; Mid; High"),
    ),
    (
        "needs 2 columns",
        questionnaire(source=RENAMED, by=None, question="q", columns="q"),
        questionnaire({"q": ["q", "new"]}, RENAMED, by=None),
    ),
    # Replicate weights
    ("need replicate_weights", replicated(replicate_weights=None), replicated()),
    ("needs a replicate_method", replicated(replicate_method=None), replicated()),
    ("needs survey_weight", replicated(survey_weight=None), replicated()),
    ("Give either replicate_weights, or psu", replicated(psu="c"), survey(PANEL, psu="c")),
    ("must be a pattern", replicated(replicate_weights=2), replicated()),
    ("matches rep\\*. Its columns are", replicated(replicate_weights="rep*"), replicated()),
    (
        "Name them all",
        replicated(replicate_weights="r1"),
        replicated(replicate_weights=["r1", "r2"]),
    ),
    (
        "narrower pattern",
        replicated(PANEL.assign(race=1), replicate_weights="r*"),
        replicated(PANEL.assign(race=1), replicate_weights="r[0-9]*"),
    ),
    ("Rename them", replicated(PANEL.rename(columns={"r2": "r1"})), replicated()),
    (
        "one for each of the 2",
        replicated(replicate_scale=[1] * 3),
        replicated(replicate_scale=[1] * 2),
    ),
    ("r2 is missing or not a number", replicated(PANEL.assign(r2="a")), replicated()),
    ("Name the replicate weights that", replicated(PANEL.assign(r1=0, r2=0)), replicated()),
]
REFUSALS = ValueError, FileNotFoundError, TypeError


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore", category=ol.DataWarning):
        yield


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0][:30])
def test_the_advice_leads_to_the_right_counts(case):
    advice, refused, *followed = case
    with pytest.raises(REFUSALS, match=advice):
        refused()
    samples = [read() for read in followed]
    assert samples and all((s.counts.tolist(), s.missing) == RIGHT for s in samples)


def test_no_refusal_lacks_a_case():
    reached = set()
    for _, refused, *_ in CASES:
        with pytest.raises(REFUSALS) as caught:
            refused()
        frames = traceback.extract_tb(caught.tb)
        if cause := caught.value.__cause__:
            frames += traceback.extract_tb(cause.__traceback__)
        if hasattr(caught.value, "codebook"):  # it gathers other refusals
            with patch.object(Digest, "about"), pytest.raises(REFUSALS) as caught:
                refused()
            frames += traceback.extract_tb(caught.tb)
        reached |= {(Path(at.filename), at.lineno) for at in frames}
    package = Path(ol.__file__).parent
    written = {
        (file, node.lineno)
        for pattern in ("readers/*.py", "recoding/*.py", "designs/*.py", "columns.py", "samples.py")
        for file in package.glob(pattern)
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Raise) and node.exc
    }
    assert written and sorted(f"{file.name}:{line}" for file, line in written - reached) == []
