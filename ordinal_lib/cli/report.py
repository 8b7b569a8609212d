"""One self-contained HTML page for a result, written for the analyst's readers.

They see the finding, any serious warning, the answers and one table. The rest is in an appendix,
which is folded on a screen and open on paper.
"""

import base64
import html
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ordinal_lib import plots
from ordinal_lib.display import Block, Table, as_html, escape, html_table
from ordinal_lib.identification import wording
from ordinal_lib.identification.result import Identification
from ordinal_lib.inference.mean_scores import MeanComparison
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.wording import SOURCES
from ordinal_lib.results import Result
from ordinal_lib.samples import Sample, pair_names
from ordinal_lib.studies.questionnaires.ranking import TITLE
from ordinal_lib.studies.questionnaires.tracking import Tracking
from ordinal_lib.studies.sensitivity import Sensitivity
from ordinal_lib.studies.series import Comparisons
from ordinal_lib.style import BLUE, ORANGE, Picture

MOST_PIXELS = 30_000  # in the height of a picture, which some browsers limit
LONGEST_CELL = 100  # characters
MOST_DRAWN = 60  # of a questionnaire's comparisons, and of its questions; the ranking has them all

# The handlers are for browsers that cannot open a fold by a style sheet, or for a link into it.
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{plain_title}</title>
<style>
{style}</style></head>
<body class="{kind}"
onbeforeprint="document.querySelectorAll('details').forEach(fold => fold.open = true)"
onhashchange="document.querySelector('details:has(:target)')?.setAttribute('open', '')">
<h1>{title}</h1>
<div class="scope">{scope}</div>
<div class="finding">{finding}</div>
{cautions}
{body}
<footer>{credit}</footer>
<details><summary>Technical appendix</summary>
{appendix}
</details>
</body></html>
"""

_TERMS = (
    "A threshold is the boundary between two neighbouring answers, and crossing one is a step. "
    "Plug-in bounds allow for nonresponse, but not for sampling error. The lower and upper "
    "endpoints of D place the nonrespondents so as to make it smallest and largest. "
    "Individual-level movement may include moves that cancel out, so it lies between D and the "
    "most that any transport plan allows. A move is required if every optimal transport plan uses "
    "it, excluded if none does, and permitted otherwise."
)


def page(
    result: Result,
    cells: bool,
    warnings: Mapping[str, bool],
    details: Sequence[Block],
    frequencies: Sequence[Table],
    questions: Mapping[str, Any],
) -> bytes:
    """`warnings` says of each whether it casts doubt on the result. `questions` are those of a
    questionnaire."""
    compared, finding, table, notes, designs, advice = result.answer()
    heading = result.title
    if isinstance(result, Tracking):  # whose ranking, straight below, has the names
        heading, finding = heading or TITLE, result.finding(with_names=False)
    title, *scope = filter(None, [heading, result.subject(), compared])
    guide = f'<div class="notes">{as_html([_guide(result), *notes])}</div>'
    if isinstance(result, Tracking):
        body, details, further_figures = _questionnaire(result, questions, guide), [], ""
    else:
        figure, further_figures = _figures(result, cells)
        body = f"{figure}\n<h2>The comparison</h2>\n{as_html([table])}\n{guide}"
    serious = as_html(text for text in warnings if warnings[text])
    minor = [text for text in warnings if not warnings[text]]
    terms = [] if isinstance(result, MeanComparison | Tracking) else [_TERMS]
    appendix = {
        "Further results": as_html([*designs, *details]) + further_figures,
        "How the data were read": as_html([*frequencies, *minor]),
        "Method": as_html([*terms, SOURCES, *advice, *result.credit()]),
    }
    return _PAGE.format(
        plain_title=html.escape(title),
        style=Path(__file__).with_suffix(".css").read_text(encoding="utf-8"),
        title=escape(title),
        scope=as_html(scope),
        finding=as_html([finding]),
        cautions=serious and f'<div class="caution"><h2>Read with caution</h2>{serious}</div>',
        kind=result.KIND,
        body=body,
        credit=as_html([f"Computed with ordinal-lib {result.version}."]),
        appendix="\n".join(
            f"<h2>{heading}</h2>\n{text}" for heading, text in appendix.items() if text
        ),
    ).encode()


def _questionnaire(result: Tracking, questions: Mapping[str, Any], guide: str) -> str:
    """The ranking, whose rows are links to the folds that hold each question's comparisons."""
    anchors = {question: f"question-{at}" for at, question in enumerate(result.titles, 1)}
    links = [f"#{anchors[change.question]}" for change in result.comparisons]
    strong = [change.significant for change in result.comparisons]
    ranking = html_table(result.table(LONGEST_CELL, LONGEST_CELL), links, strong)
    folds = []
    for question, title in result.titles.items():
        parts = []
        for change in (each for each in result.changes if each.question == question):
            compared, finding, table = change.blocks()
            parts += [f"<h3>{escape(compared)}</h3>", as_html([finding])]
            parts += [_answers(*change.result.samples()), as_html([table])]
        name = "" if title == question else f" <small>{escape(question)}</small>"
        folds.append(
            f'<details><summary>{escape(title)}{name}</summary><div id="{anchors[question]}">'
            f'{"".join(parts)}<p class="back"><a href="#ranking">Back to the ranking</a></p></div>'
            "</details>"
        )
    largest = set(list(dict.fromkeys(c.question for c in result.comparisons))[:MOST_DRAWN])
    drawn = {question: waves for question, waves in questions.items() if question in largest}
    some = f"The answers to the {len(drawn)} questions that changed most"
    answers = plots.likert(drawn, title=some if len(drawn) < len(questions) else None)
    return "\n".join(
        [
            f'<h2 id="ranking">The changes, ranked by size</h2>{ranking}{guide}',
            _image(plots.tracking(result, top=MOST_DRAWN), "The intervals of the ranking above"),
            _image(answers, "Each question's answers as stacked bars, with its nonresponse"),
            "<h2>Each question</h2>",
            *folds,
        ]
    )


def _guide(result: Result) -> str:
    """How to read the table, for someone who has not met the method."""
    if isinstance(result, Tracking):
        return (
            "Significant rows are in bold. Click a question to see its answers and its own table, "
            "where the difference is a range because it allows for those who did not answer."
        )
    parts = [
        "Bounds that include zero are inconclusive, which is not the same as unchanged or equal."
    ]
    if isinstance(result, Inference | MeanComparison):
        parts.append(
            "The difference describes the samples themselves, and is a range if some people did "
            "not answer or percentages were rounded. The last column also allows for sampling "
            "error."
        )
    if isinstance(result, Identification | Inference):
        first, *_, last = result.samples()[0].labels
        parts.append(f'For the mean, the answers are numbered in order from "{first}" to "{last}".')
        parts.append(wording.meaning_of_d(result.finding().weights))
    return " ".join(parts)


def _figures(result: Result, cells: bool) -> tuple[str, str]:
    """The one to show, and those for the appendix."""
    if isinstance(result, Comparisons):
        return _image(plots.forest(result), "The size and the direction of each difference"), ""
    further = {}
    if isinstance(result, Sensitivity):
        further["The bounds on D against the nonrandom share"] = plots.sensitivity(result)
    if isinstance(result, Identification | Inference):
        further["Bounds on the difference in each cumulative share"] = plots.crossings(result)
        further["The intervals for D"] = plots.intervals(result)
        if cells:
            further["Bounds on each move between answers"] = plots.cell_bounds(result)
    images = (_image(figure, description) for description, figure in further.items())
    return f"<h2>The answers</h2>{_answers(*result.samples())}", "\n".join(images)


def _image(figure: Picture, description: str) -> str:
    picture = figure.render("png", dpi=min(200, int(MOST_PIXELS / figure.get_figheight())))
    return (
        f'<figure><img alt="{description}" width="{round(100 * figure.get_figwidth())}" '
        f'src="data:image/png;base64,{base64.b64encode(picture).decode()}"></figure>'
    )


def _answers(x: Sample, y: Sample) -> str:
    """A bar chart whose words are text, so that it can be read on a phone and in any script."""

    def bar(width: str, colour: str, text: str) -> str:
        shape = f'<rect width="100%" height="100%" fill="{colour}"/>'
        return f'<svg width="{width}" aria-hidden="true">{shape}</svg> {escape(text)}'

    if not (x.shares[1:].any() and y.shares[1:].any()):
        return as_html(["In one of the samples nobody answered."])
    shares = [sample.shares[1:] / sample.shares[1:].sum() for sample in (x, y)]
    longest, colours, rows = max(map(max, shares)), (BLUE, ORANGE), []
    for label, *pair in zip(x.labels, *shares):
        bars = (bar(f"{72 * s / longest:.1f}%", c, f"{s:.1%}") for s, c in zip(pair, colours))
        rows.append(f"<span>{escape(label)}</span><div>{'<br>'.join(bars)}</div>")
    keys = (bar("13", colour, name) for colour, name in zip(colours, pair_names(x, y)))
    key = "".join(f'<span class="key">{each}</span>' for each in keys)
    weighted = ", with any survey weights" if x.design or y.design else ""
    return (
        f'<figure>{key}<div class="answers">{"".join(rows)}</div>'
        f"<figcaption>Percent of those who answered{weighted}.</figcaption></figure>"
    )
