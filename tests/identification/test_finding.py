"""Every sentence claims no more than its table shows, and the table no more than the bounds."""

import numpy as np
import pytest
from cases import HAPPINESS, QUICK, problems, respondents, scaled
from hypothesis import given, settings
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib.display import from_to, outward
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding
from ordinal_lib.inference.result import plug_in_of

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
SCALE = ["A", "B", "C", "D"]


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


@given(st.floats(-9, 9), st.floats(0, 9), st.integers(1, 4))
def test_printed_confidence_bounds_are_rounded_outwards(low, width, digits):
    low, high = round(low, 9), round(low + width, 9)
    printed = [float(end) for end in from_to((low, high), digits, outwards=True).split(" to ")]
    assert -1e-10 <= low - printed[0] <= 10**-digits and -1e-10 <= printed[-1] - high <= 10**-digits
    assert np.sign([printed[0], printed[-1]]).tolist() == np.sign([low, high]).tolist()


def check_the_answer(result, outwards):
    """The table is the bounds, rounded, and the sentence names the significant ones alone."""
    found, finding = plug_in_of(result), result.finding()
    _, sentence, table, *_ = result.answer()
    guaranteed = (getattr(result, "certified", None) or result).discrepancy
    signs = [np.sign(low) if low * high > 0 else 0 for low, high in result.crossings]
    assert (finding.verdict == "changed") == (guaranteed.low > 0 or any(signs))
    assert finding.quoted == guaranteed
    shares = wording.shares(found.labels, result.crossings)
    printed = [from_to(share[1:], 1, outwards=outwards, sign="+") for share in shares]
    assert [row[-1] for row in table.rows[1:]] == [
        from_to(guaranteed, 3, outwards=outwards),
        *printed,
    ]
    named = [f"saying {share.answers} {'rose' if share.low > 0 else 'fell'}" for share in shares]
    named = np.array([words in sentence for words in named])
    if one_way := abs(sum(signs)) == len(signs):
        assert (
            named.sum() == 1 and f'towards "{found.labels[-1 if signs[0] > 0 else 0]}"' in sentence
        )
    else:
        assert named.tolist() == list(map(bool, signs))
    assert ("towards" in sentence) == one_way
    assert ("both directions" in sentence) == ({1, -1} <= set(signs))


def check_the_shares_hold_the_complete_case_change(result, x, y):
    """Every assumption allows the nonrespondents to be missing completely at random."""
    K, change = len(x.counts), 100 * (respondents(y) - respondents(x))
    for cut, share in enumerate(wording.shares(x.labels, result.crossings), 1):
        side = slice(cut) if 2 * cut <= K else slice(cut, K)
        assert all(f'"{x.labels[side][end]}"' in share.answers for end in (0, -1))
        assert share.low - 1e-9 <= change[side].sum() <= share.high + 1e-9


def check_the_moves(result):
    """A move is called required only if the outer bounds require it at both endpoints."""
    blocks = result.details().blocks()
    if result.finding().verdict != "changed":
        assert wording.NO_VERDICT in blocks
        return
    (words,) = [block for block in blocks if isinstance(block, str) and wording.CAVEAT in block]
    outer = getattr(result, "certified", result)
    verdicts = np.array([outer.cells(endpoint).verdicts for endpoint in ("lower", "upper")])
    moves = ~np.eye(verdicts.shape[1], dtype=bool)
    for (i, j), required in np.ndenumerate((verdicts == "required").all(axis=0) & moves):
        assert (f'from "{i + 1}" to "{j + 1}"' in words) == required
    excluded = ((verdicts == "excluded").all(axis=0) & moves).sum()
    assert (f"exclude {excluded} " in words or "exclude every" in words) == (excluded > 0)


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
    result = ol.infer(x, y, method=method, **QUICK | {"budget": 100}, **model)
    check_the_answer(result, outwards=True)
    check_the_answer(result.identified, outwards=False)
    check_the_moves(result.identified)
    if method == "paper":
        check_the_moves(result)
    if x.counts.any() and y.counts.any():
        check_the_shares_hold_the_complete_case_change(result, x, y)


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
        assert ("rule out zero" in result.reading()) == (verdict == "unproven")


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
