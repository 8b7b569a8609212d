"""The sheets of a questionnaire's workbook, written for the analyst's readers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from ordinal_lib.excel import Line, Number, Sheet, as_workbook
from ordinal_lib.identification import wording
from ordinal_lib.identification.scores import Score
from ordinal_lib.identification.summary import NONRESPONSE
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.wording import SOURCES
from ordinal_lib.recoding.scales import NOT_ASKED, ROLES
from ordinal_lib.samples import Sample, pair_names

from .changes import Change
from .ranking import TITLE, Ranking

PERCENT, PEOPLE, P_VALUE = "0.0%", "#,##0", '[<0.0001]"<0.0001";0.0000'
NARROW, WIDE = 15, 36  # characters

Field: TypeAlias = tuple[str, int, str | Number | None]  # a column's name and width, and a cell

COLUMNS = {
    "Lower and upper bound": "The confidence interval for the difference. It allows for both "
    "sampling error and nonresponse, so the difference among respondents need not be its centre. "
    "A cell shows it rounded to the nearest digit, and holds it in full.",
    "Significant": "1 if the adjusted p-value is at most the significance level, and 0 if not. "
    "These rows are highlighted.",
    "Only nonresponse in the way": "1 if the result is inconclusive, but would be significant "
    "after the same adjustment if the nonrespondents were like the respondents.",
    "Finding": 'The verdict, and the direction of a significant change. "Multiple testing" marks '
    "a result that would be significant if it were the only test.",
    "Base": "The number of people who were asked, nonrespondents included. It is never weighted.",
    "Effective base": "Under a survey design, the size of a simple random sample that would be "
    "about as precise.",
}


def workbook(table: Ranking) -> bytes:
    heading = [
        table.title or TITLE,
        table.headed(table.compared()),
        table.finding(with_names=False),
    ]
    if table.warnings:
        heading.append("Read with caution: the sheet Method has warnings about these data.")
    sheets = [_changes(table, heading), _answers(table), *_cumulative_shares(table), _method(table)]
    return as_workbook(sheets)


def _sheet(name: str, heading: Sequence[str], rows: list[tuple[list[Field], bool]]) -> Sheet:
    columns = [(name, width) for name, width, _ in rows[0][0]]
    lines = [Line([cell for *_, cell in fields], strong) for fields, strong in rows]
    return Sheet(name, heading, columns, lines, frozen=2, filtered=True)


def _named(table: Ranking, change: Change) -> Iterator[Field]:
    yield "Variable", 16, change.question
    yield "Question", WIDE, change.title
    if table.has_groups:
        yield "Subgroup", 16, change.group
    if not table.wave_names:
        yield from zip(("From", "To"), (NARROW, NARROW), pair_names(*change.result.samples()))


def _levels(table: Ranking, change: Change, score: Score, bounds: Sequence[float]) -> list[Field]:
    first, second = map(score.among_respondents, change.result.samples())
    plain = f"{0:.{score.digits}f}"
    signed, names = f"+{plain};-{plain};{plain}", table.wave_names or ("Level, from", "Level, to")
    numbers = [(names[0], first, plain), (names[1], second, plain)]
    numbers += [("Difference", change.difference_in(score), signed)]
    numbers += [("Lower bound", bounds[0], signed), ("Upper bound", bounds[1], signed)]
    return [(name, NARROW, Number(value, form)) for name, value, form in numbers]


def _changes(table: Ranking, heading: Sequence[str]) -> Sheet:
    rows = []
    for rank, change in enumerate(table.comparisons, 1):
        (score, _, bounds), size, samples = change.row, change.size, change.result.samples()
        assert bounds
        flags = {"Significant": change.significant}
        flags["Only nonresponse in the way"] = change.obstacle == NONRESPONSE
        if table.margin:
            flags["Equivalent"] = bool(change.result.equivalent)
        numbers = {name: Number(int(flag)) for name, flag in flags.items()}
        numbers["Adjusted p-value"] = Number(change.p_adjusted, P_VALUE)
        numbers["Unadjusted p-value"] = Number(change.p_value, P_VALUE)
        numbers |= {"Size": Number(size and size / 100, PERCENT), "Rank by size": Number(rank)}
        for side, end in zip(("lower", "upper"), change.discrepancy or (None, None)):
            numbers[f"D, {side} bound"] = Number(end, "0.000")
        for name, sample in zip(table.wave_names or ("from", "to"), samples):
            numbers[f"Base, {name}"] = Number(sample.n or None, PEOPLE)
            numbers[f"Did not answer, {name}"] = Number(sample.shares[0], PERCENT)
        fields = [*_named(table, change), ("Finding", 32, change.headline())]
        fields += [
            ("Measure", WIDE, _measure(change)),
            *_levels(table, change, score, bounds),
        ]
        fields += [(name, NARROW, number) for name, number in numbers.items()]
        rows.append((fields, change.significant))
    note = f"The largest change comes first. Levels are among respondents. {_level_of(table)}"
    return _sheet("Changes", [*heading, note], rows)


def _measure(change: Change) -> str:
    score = change.row.score
    return (
        wording.capital(f"{score.name.removeprefix('the ')}{score.scale}")
        if score.scale
        else score.heading
    )


def _level_of(table: Ranking) -> str:
    coverage = "all comparisons together" if table.joint else "each comparison"
    return f"The bounds have {table.level()} for {coverage}."


def _cumulative_shares(table: Ranking) -> list[Sheet]:
    rows = []
    for change in table.changes:
        if not isinstance(result := change.result, Inference):
            continue
        for score, _, bounds in result.identified.share_rows(result.finding()):
            fields = [*_named(table, change), ("Answers", WIDE, score.heading)]
            rows.append((fields + _levels(table, change, score, bounds or ()), False))
    note = f"Percent of respondents, with differences in percentage points. {_level_of(table)}"
    heading = ["Where on each scale the answers changed", note]
    return [_sheet("Cumulative shares", heading, rows)] if rows else []


def _answers(table: Ranking) -> Sheet:
    """A block of rows for each question, with a column for each wave of each subgroup."""
    questions: dict[tuple[str, tuple[str, ...]], dict[str, Sample]] = defaultdict(dict)
    for change in table.changes:
        for name, sample in zip(pair_names(*change.result.samples()), change.result.samples()):
            heading = ": ".join(filter(None, [change.group, name]))
            questions[change.question, sample.labels][heading] = sample
    fullest_first = sorted(questions.values(), key=len, reverse=True)
    headings = list(dict.fromkeys(heading for samples in fullest_first for heading in samples))
    lines, titles = [], table.titles
    changes = {(c.question, c.result.samples()[0].labels): c for c in table.changes}
    for (question, labels), samples in questions.items():
        lines.append(Line([question, titles[question]], strong=True))
        columns = {
            heading: _figures(sample, changes[question, labels])
            for heading, sample in samples.items()
        }
        for row in dict.fromkeys(row for figures in columns.values() for row in figures):
            lines.append(Line([None, row[1], *(columns.get(h, {}).get(row) for h in headings)]))
    weighted = any(sample.design for sample in table.samples())
    note = "Percent of those who answered" + (", with any survey weights." if weighted else ".")
    note += " Bases are unweighted. An empty column means that the question was not compared there."
    widths = [("Variable", 16), ("Question and answers", 54), *((h, NARROW + 2) for h in headings)]
    return Sheet("Answers", ["The answers to each question", note], widths, lines, frozen=2)


def _figures(sample: Sample, change: Change) -> dict[tuple[bool, str], Number]:
    """By whether each row is an answer, since an answer may be called anything, and by its name."""
    shares = sample.shares[1:]
    each = shares / shares.sum() if shares.any() else [None] * len(shares)
    answers = {(True, label): Number(share, PERCENT) for label, share in zip(sample.labels, each)}
    score = change.row.score
    level = Number(score.among_respondents(sample), f"{0:.{score.digits}f}")
    rows = {f"Level: {_measure(change)}": level}
    rows["Did not answer, as a share of those asked"] = Number(sample.shares[0], PERCENT)
    if not sample.is_known:
        rows["Base: asked"] = Number(sample.n, PEOPLE)
        rows["Base: answered"] = Number(sample.n - sample.missing, PEOPLE)
    if sample.design:
        rows["Effective base"] = Number(int(sample.effective_size), PEOPLE)
    tally = sample.tally.rows if sample.tally and not sample.published else ()
    if left_out := sum(count for _, role, count in tally if role == ROLES[NOT_ASKED]):
        rows["Not asked, and left out"] = Number(left_out, PEOPLE)
    return answers | {(False, name): number for name, number in rows.items()}


def _method(table: Ranking) -> Sheet:
    lines = [Line(["Result", table.finding()], strong=True)]
    lines += [Line(["Warning", text], strong=True) for text in table.warnings]
    terms = table.explanations() | COLUMNS
    if table.margin:
        terms["Equivalent"] = (
            f"1 if the bounds on what was tested lie within {table.margin_in_words()}, or else 0."
        )
    terms |= {"Sources": SOURCES, "Software": " ".join(table.credit())}
    lines += [Line(pair) for pair in terms.items() if pair[1]]
    return Sheet("Method", ["How to read this workbook"], [("Topic", 30), ("Note", 120)], lines)
