"""Every sentence claims no more than its table shows, and the table no more than the bounds."""

import re

import numpy as np
import pytest
from cases import HAPPINESS, QUICK, problems, scaled
from hypothesis import given, settings
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib.display import outward
from ordinal_lib.identification.finding import Finding

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
SCALE = ["A", "B", "C", "D"]
STATEMENT = re.compile(r"the share saying (.+?) (rose|fell) by (?:at least )?(\d+\.\d+)")


def finding(*crossings, low=0.0, proven=0.0):
    proof = None if proven is None else ol.Interval(proven, 1)
    crossings = tuple(map(ol.Interval._make, crossings)) or None
    return Finding((1, 1, 1), ol.Interval(low, 1), proof, crossings)


UP, DOWN, EITHER = (0.1, 0.2), (-0.3, -0.05), (-0.1, 0.1)


@pytest.mark.parametrize(
    ("crossings", "words"),
    [
        ((UP, UP, UP), 'moved towards "D" at every threshold, and the share saying "A" fell'),
        ((DOWN, DOWN, DOWN), 'moved towards "A" at every threshold'),
        ((EITHER, UP, EITHER), 'changed: the share saying "A" or "B" fell by at least 10.0'),
        ((UP, UP, (0, 0.2)), "No direction is established at the other threshold."),
        ((DOWN, EITHER, UP), 'both directions: the share saying "A" rose by at least 5.0'),
        ((DOWN, EITHER, UP), '; the share saying "D" rose by at least 10.0.'),
        ((EITHER,) * 3, "no single threshold shows which way"),
        ((), "holds no bounds on the direction"),
        (((4e-6, 0.1), EITHER, EITHER), "fell by at least 0.0004 percentage points"),
    ],
)
def test_the_direction_in_words(crossings, words):
    assert words in finding(*crossings, low=0.2, proven=0.2).sentences(SCALE, "95% confidence")


@pytest.mark.parametrize(
    ("low", "proven", "verdict"),
    [
        (0.1, 0.05, "changed"),
        (0.0005, 0.0004, "changed"),
        (0.1, 0, "unproven"),
        (8e-7, 0, "undecided"),
        (0.1, None, "changed"),
        (8e-7, None, "undecided"),
        (0, None, "undecided"),
    ],
)
def test_the_verdict(low, proven, verdict):
    found = finding(low=low, proven=proven)
    assert found.verdict == verdict and (found.quoted.low > 0) == (verdict == "changed")


def test_a_small_proven_bound_gets_the_digits_that_show_it():
    assert outward([0.00049, 0.0009], 3) == "[0.0004, 0.001]"
    assert outward([-0.2, -0.00049], 3) == "[-0.200, -0.0004]"
    assert finding(low=0.0005, proven=0.00049).bounds_on_d() == "0.0004 to 1.000"


def ends(text):
    numbers = [float(part) for part in text.split(" to ")]
    return numbers[0], numbers[-1]


def assert_sentence_fits_table(result):
    _, sentence, table, *_ = result.answer()
    (low, high), *changes = (ends(row[-1]) for row in table.rows[1:])
    rows = {row[0]: change for row, change in zip(table.rows[2:], changes)}
    assert ("the answers" in sentence) == (low > 0)
    if "confidence" in table.rows[0][-1]:
        assert ("The change takes" in sentence) == (low > 0)
    elif high > 0:
        assert re.search(r"D, is (.+?) (weighted )?steps", sentence)[1] == table.rows[1][-1]
    assert ("do not establish" in sentence or "same shares" in sentence) == (low == 0)
    if least := re.search(r"move of at least (\d+\.\d+)", sentence):
        assert 0 < float(least[1]) <= low
    named = STATEMENT.findall(sentence)
    for answers, verb, amount in named:
        bottom, top = rows[f"Change in {answers}, points"]
        assert 0 < float(amount) <= (bottom if verb == "rose" else -top)
    ways = [np.sign(bottom) if bottom * top > 0 else 0 for bottom, top in result.crossings]
    assert list(map(bool, ways)) == [bottom * top > 0 for bottom, top in changes]
    one_way = abs(sum(ways)) == len(ways)
    assert ("moved towards" in sentence) == one_way
    assert ("both directions" in sentence) == ({1, -1} <= set(ways))
    if one_way:
        assert f'towards "{len(ways) + 1 if ways[0] > 0 else 1}"' in sentence
    else:
        assert len(named) == np.count_nonzero(ways)


def assert_table_holds_the_samples_change(result, x, y):
    """With the nonrespondents spread like the respondents, which every assumption allows."""
    if x.counts.any() and y.counts.any():
        change = 100 * (y.counts / y.counts.sum() - x.counts / x.counts.sum())
        for name, *bounds in result.answer().table.rows[2:]:
            answers = [int(label) for label in re.findall(r'"(\d+)"', name)]
            low, high = ends(bounds[0])
            assert low - 0.051 <= change[answers[0] - 1 : answers[-1]].sum() <= high + 0.051


def assert_moves_fit_their_tables(result):
    *tables, words = [
        block
        for block in result.details().blocks()
        if getattr(block, "rows", [[""]])[0][0] == "from \\ to" or "endpoint" in str(block)
    ]
    if result.finding().verdict != "changed":
        assert "no verdict on moves" in words
        return
    lower, upper = (np.array([row[1:] for row in t.rows[1:] if row[0]]) for t in tables)
    excluded, required = (
        np.char.endswith(lower, word) & np.char.endswith(upper, word)
        for word in ("excluded", "required")
    )
    assert ("plans exclude" in words) == excluded.any()
    if count := re.search(r"exclude (\d+) of", words):
        assert int(count[1]) == excluded.sum()
    needed = re.findall(r'from "(\d)" to "(\d)"', words)
    assert [[int(i) - 1, int(j) - 1] for i, j in needed] == np.argwhere(required).tolist()


@settings(max_examples=60)
@given(
    problems(),
    st.sampled_from([1, 8, 50, 10**5]),
    st.sampled_from([0, 0.1, 1]),
    st.sampled_from(["direct", "paper", "targeted"]),
)
def test_the_sentences_fit_the_table(problem, factor, share, method):
    x, y = scaled(problem[:2], factor)
    model = {"threshold_weights": problem[2], "nonrandom_share": share}
    result = ol.infer(x, y, method=method, B=99, budget=100, restarts=2, **model)
    for each in (result, result.identified):
        assert_sentence_fits_table(each)
    assert_table_holds_the_samples_change(result, x, y)
    assert_moves_fit_their_tables(result.identified)
    if method == "paper":
        assert_moves_fit_their_tables(result)
    low, high = ends(result.answer().table.rows[1][-1])
    sure = (result.certified or result).discrepancy
    assert low <= sure.low + 1e-12 and sure.high <= high + 1e-12


@pytest.mark.parametrize(
    ("method", "verdict"), [("paper", "undecided"), ("targeted", "unproven"), ("direct", "changed")]
)
def test_every_kind_of_result_has_the_same_verdict(method, verdict):
    options = QUICK | {"B": 199, "method": method}
    one = ol.infer(*HAPPINESS, cells=False, **options)
    series = ol.infer_many(HAPPINESS, **options)
    curve = ol.sensitivity(*HAPPINESS, nonrandom_shares=[], **options)
    assert one.finding().verdict == verdict
    assert {*series.to_frame().verdict, *curve.to_frame().verdict} == {verdict}
    for result in (one, series, curve):
        assert ("do not establish" in result.reading()) == (verdict != "changed")
        assert ("proof does not rule out zero" in result.reading()) == (verdict == "unproven")


def test_every_kind_of_result_names_its_threshold_weights():
    options = {"threshold_weights": [1, 2.5], "method": "direct"}
    one, series = ol.infer(*HAPPINESS, **options), ol.infer_many(HAPPINESS, **options)
    for result in (one, one.identified, series, ol.sensitivity(*HAPPINESS, **options)):
        assert "The threshold weights are 1, 2.5." in result.answer().notes[0]
    assert "1, 2.5" in one.reading() and "weights" not in str(ol.identify(*HAPPINESS))


def test_a_verdict_at_both_endpoints_is_not_one_on_the_direction():
    found = ol.identify(
        ol.Sample([3000] * 3, missing=1000), ol.Sample([1000, 4500, 3500], missing=1000)
    )
    assert "towards" not in found.reading() and "fell by 10.0 to 30.0" in found.reading()
    words = found.details().blocks()[-1]
    assert 'exclude every move towards "1"' in words and "two endpoints only" in words


def test_an_exclusion_without_proof_reads_none_found():
    result = ol.infer(ol.Sample([0, 0, 0], missing=50), ol.Sample([30, 40, 30]), **QUICK)
    assert "none found" in str(result.details()) and "excluded" not in str(result.details())
    (legend,) = ol.plots.cell_bounds(result).legends
    assert "none found" in [text.get_text() for text in legend.get_texts()]
